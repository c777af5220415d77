# SPDX-License-Identifier: GPL-2.0-only
"""A whole run against a replay of its frames.pcap, which shares no code with the module."""

import math
import struct

import numpy as np
import pandas as pd
import pytest

from tools import simulate

SENSITIVITY = 10 ** (-103 / 10)
# Thermal noise over 5 MHz, in mW. With that alone, ns-3 gives the sensitivity as -106.58 dBm.
NOISE = 1.3803e-23 * 290 * 5e6 * 1000 * 10 ** ((106.58 - 103) / 10)
TURNAROUND = 192  # Microseconds, as all times here


def bit_error_rate(sinr):
    """IEEE 802.15.4-2006, annex E."""
    return sum((-1) ** k * math.comb(16, k) * np.exp(20 * sinr * (1 / k - 1))
               for k in range(2, 17)) / 30


def write_world(folder, count=70, side=330):
    """Returns the power of each link in mW."""
    random = np.random.default_rng(1)
    at = random.uniform(0, side, (count, 2))
    distance = np.linalg.norm(at[:, None] - at, axis=2) + 1
    shadowing = np.triu(random.normal(0, 5, (count, count)))
    dbm = np.round(15 - 75 - 36 * np.log10(distance / 10) + shadowing + shadowing.T, 3)
    heard = (dbm > -116) & ~np.eye(count, dtype=bool)
    pd.DataFrame({"id": range(count), "x_m": at[:, 0], "y_m": at[:, 1],
                  "role": ["landmark"] * 6 + ["sensor"] * (count - 6)}
                 ).to_csv(folder / "nodes.csv", index=False)
    tx, rx = np.nonzero(heard)
    pd.DataFrame({"tx": tx, "rx": rx, "rssi_dbm": dbm[heard]}
                 ).to_csv(folder / "links.csv", index=False)
    return np.where(heard, 10 ** (dbm / 10), 0)


def read_frames(path):
    """The start, the end and the sender of each frame."""
    data, at, frames, owed = path.read_bytes(), 24, [], {}
    while at < len(data):
        seconds, micros, size, _ = struct.unpack_from("<IIII", data, at)
        psdu, at = data[at + 16:at + 16 + size], at + 16 + size
        start = seconds * 10 ** 6 + micros
        end = start + 32 * (size + 6)
        if psdu[0] & 7 == 2:  # An ACK comes from the node that the frame just ended was for
            sender = owed[start, psdu[2]]
        else:
            destination, sender = struct.unpack_from("<HH", psdu, 5)
            owed[end + TURNAROUND, psdu[2]] = destination
        frames.append((start, end, sender - 1))
    return np.array(frames).T


def replay(receiver, start, end, sender, power):
    own = sender == receiver
    deaf_from, deaf_until = start[own] - TURNAROUND, end[own] + TURNAROUND
    keep = power[sender, receiver] > 0
    start, end, watts = start[keep], end[keep], power[sender[keep], receiver]
    counts = dict.fromkeys(["audible", "locked", "not_listening", "corrupted"], 0.0)
    locked_until = 0
    for i in np.nonzero(watts > NOISE / 4)[0]:
        audible = watts[i] >= SENSITIVITY * (1 - 1e-9)
        counts["audible"] += audible
        if np.any((deaf_from <= start[i]) & (start[i] < deaf_until)):
            counts["not_listening"] += audible
        elif start[i] < locked_until:
            counts["locked"] += audible
        elif watts[i] <= 10 ** -0.5 * (NOISE + watts[:i][end[:i] > start[i]].sum()):
            counts["corrupted"] += audible
        else:
            locked_until = np.min(deaf_from[deaf_from > start[i]], initial=end[i])
            if locked_until < end[i]:
                counts["not_listening"] += audible
            elif audible:
                other = (start < end[i]) & (end > start[i]) & (np.arange(len(start)) != i)
                edges = np.unique(np.clip([*start[other], *end[other], start[i], end[i]],
                                          start[i], end[i]))
                on = (start[other] <= edges[:-1, None]) & (end[other] > edges[:-1, None])
                errors = bit_error_rate(watts[i] / (NOISE + on @ watts[other]))
                counts["corrupted"] += 1 - np.prod((1 - errors) ** (np.diff(edges) / 4))
    return counts


@pytest.mark.parametrize("jitter", ["0", "150"])
def test_the_ledger_agrees_with_a_replay(programs, tmp_path, jitter):
    power = write_world(tmp_path)
    run = simulate(programs, tmp_path / "run", f"--nodes={tmp_path}/nodes.csv", "--pcap",
                   f"--links={tmp_path}/links.csv", f"--jitter={jitter}", "--estimator=none")
    frames = read_frames(run / "frames.pcap")
    replayed = pd.DataFrame(replay(node, *frames, power) for node in range(len(power))).sum()
    ledger = pd.read_csv(run / "summary.csv").iloc[0]
    corrupted = ledger.rx_lost_interference + ledger.rx_lost_noise
    print(dict(replayed), "; the ledger has", corrupted, "corrupted")
    assert replayed.audible == ledger.rx_audible
    assert replayed.locked == ledger.rx_lost_locked > 1000
    assert replayed.not_listening == ledger.rx_lost_not_listening
    assert corrupted == pytest.approx(replayed.corrupted, rel=0.025)
