# SPDX-License-Identifier: GPL-2.0-only
"""The figures of a run with --frameLog: a lane for each node, and reception against power."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .cli import UserError
from .page import Page
from .run_folder import Ledgers
from .style import BLACK, BLUE, GRAY, GREEN, ORANGE, SKY, VERMILION, literal, new_figure

COLLISIONS = ["rx_lost_locked", "rx_lost_interference"]
FRAME_COLUMNS = {"frame": float, "start_s": float, "end_s": float, "sender": str, "kind": str}
TIMED_COLUMNS = {**FRAME_COLUMNS, "packet": float, "destination": str, "channel": float,
                 "copy": float}
SLOT_S = 0.01
ARRIVAL_COLUMNS = {"frame": float, "receiver": str, "power_dbm": float, "outcome": str,
                   "rival": float}
# One percent of 20-byte frames are lost this far over the noise.
SENSITIVITY_SNR_DB = 0.4
MOST_LANES_CLOSE_UP = 16


def _read(path: Path, columns: dict[str, type], key: str, low: float, high: float) -> pd.DataFrame:
    """The rows with a key in a range. A log can be far larger than memory."""
    try:
        with pd.read_csv(path, usecols=list(columns), dtype=columns, chunksize=200_000,
                         keep_default_na=False, na_values=[""]) as chunks:
            return pd.concat(chunk[chunk[key].between(low, high)] for chunk in chunks)
    except (OSError, ValueError) as error:
        raise UserError(f"{path}: {error}") from error


def success_rate(snr_db: NDArray[np.float64], bits: float) -> NDArray[np.float64]:
    """By IEEE 802.15.4-2006, annex E."""
    snr = 10 ** (snr_db / 10)
    terms = [(-1) ** k * math.comb(16, k) * np.exp(20 * snr * (1 / k - 1)) for k in range(2, 17)]
    return np.asarray((1 - np.sum(terms, axis=0) / 30) ** bits, dtype=np.float64)


def _draw_lanes(axes: Axes, frames: pd.DataFrame, arrivals: pd.DataFrame, nodes: list[str],
                origin: float, width: float, stagger: float = 0.3) -> None:
    lane = {node: index for index, node in enumerate(nodes)}
    collided = arrivals.outcome.isin(COLLISIONS)
    decoded = arrivals.outcome == "rx_ok"
    for rows, node, color, label in (
            (arrivals[decoded], "receiver", SKY, "decoded"),
            (arrivals[~decoded & ~collided], "receiver", ORANGE, "lost to noise, or not listening"),
            (arrivals[collided], "receiver", VERMILION, "lost in a collision"),
            (frames, "sender", BLACK, "sent")):
        rows = rows[rows[node].isin(nodes)]
        start, end = (1000 * (rows[time] - origin) for time in ("start_s", "end_s"))
        # Close up, two frames at one receiver lie one under the other.
        shift = stagger * (rows.frame % 2 - 0.5) if width > 2 else 0
        axes.hlines(rows[node].map(lane) + shift, start, end, color, label=label, linewidth=width,
                    capstyle="butt" if width > 2 else "projecting")
    axes.set(xlabel=f"ms after {origin:.3f} s", ylim=(len(nodes), -1))


def lanes_figure(frames: pd.DataFrame, arrivals: pd.DataFrame) -> tuple[Figure, str]:
    """Returns a sentence on the collision that it shows close up, too."""
    arrivals = arrivals.merge(frames, on="frame")
    lost = arrivals[arrivals.outcome.isin(COLLISIONS) & arrivals.rival.isin(frames.frame)]
    figure = new_figure(9.5, 5)
    whole, close = figure.subplots(1, 2, width_ratios=[3, 2]) if len(lost) else (
        figure.subplots(), None)
    origin = frames.start_s.min()
    nodes = list(dict.fromkeys([*frames.sender, *arrivals.receiver]))
    _draw_lanes(whole, frames, arrivals, nodes, origin, min(2, 200 / len(nodes)))
    whole.set(ylabel="nodes, in the order in which they first send", yticks=[])
    figure.legend(*whole.get_legend_handles_labels(), loc="upper center", ncols=4,
                  bbox_to_anchor=(0.5, 0))
    if close is None:
        return figure, "No frame was lost in a collision here."

    pair = lost.groupby(["frame", "rival"]).size().idxmax()
    both = frames[frames.frame.isin(pair)]
    victims = lost[(lost.frame == pair[0]) & (lost.rival == pair[1])].receiver
    start, end = both.start_s.min() - 0.002, both.end_s.max() + 0.002
    others = arrivals[arrivals.frame.isin(pair) & (arrivals.outcome == "rx_ok")].receiver
    nodes = list(dict.fromkeys([*both.sender, *victims[:MOST_LANES_CLOSE_UP // 2], *others]))
    nodes = nodes[:MOST_LANES_CLOSE_UP]
    sent, heard = (rows[(rows.end_s > start) & (rows.start_s < end)] for rows in (frames, arrivals))
    _draw_lanes(close, sent, heard, nodes, origin, 4)
    close.set(xlim=(1000 * (start - origin), 1000 * (end - origin)), ylabel="node",
              title="the worst collision, close up")
    close.set_yticks(range(len(nodes)), [literal(node) for node in nodes])
    close.grid(axis="y")
    whole.axvline(1000 * (both.start_s.max() - origin),
                  color=GRAY, linestyle=":", linewidth=0.8)
    sender = both.set_index("frame").sender
    return figure, (f"At the dotted line, frame {pair[0]:.0f} of node {sender[pair[0]]} was lost "
                    f"at {len(victims)} receivers to frame {pair[1]:.0f} of node "
                    f"{sender[pair[1]]}.")


def _find_timing(path: Path) -> str | None:
    """Whether the frames come in "strobes" or in "slots", by the start of the log."""
    frames = pd.read_csv(path, nrows=20_000)
    if "copy" in frames and frames["copy"].any():
        return "strobes"
    beacons = frames.start_s[frames.kind == "mac_beacon"]
    return "slots" if set((beacons % SLOT_S).round(6)) == {0.00212} else None


def journey_figure(frames: pd.DataFrame, arrivals: pd.DataFrame, packet: float,
                   slots: bool) -> Figure:
    """The lanes of the nodes that passed a packet on, and its first hop close up."""
    own = frames[frames.packet == packet]
    nodes = list(dict.fromkeys([*own.sender, *own.destination]))
    arrivals = arrivals[arrivals.outcome != "rx_lost_not_listening"].merge(frames, on="frame")
    origin = own.start_s.min() // SLOT_S * SLOT_S
    hop_end = own.end_s[own.sender == nodes[0]].max() - origin
    close_up = hop_end // SLOT_S * SLOT_S if slots else hop_end - 0.008
    figure = new_figure(9.5, 1.6 + 0.35 * len(nodes))
    both = figure.subplots(1, 2, width_ratios=[3, 2], sharey=True)
    spans = ((-0.005, own.end_s.max() - origin + 0.01), (close_up, close_up + SLOT_S))
    for axes, (start, end) in zip(both, spans):
        _draw_lanes(axes, frames[frames["copy"] == 0], arrivals, nodes, origin, 9, stagger=0)
        shown = frames[frames.sender.isin(nodes)]
        for rows, color, label in ((shown[shown["copy"] > 0], GRAY, "repeated in a strobe"),
                                   (shown[shown.kind == "ack"], GREEN, "ACK")):
            if len(rows):
                axes.hlines(rows.sender.map(nodes.index), 1000 * (rows.start_s - origin),
                            1000 * (rows.end_s - origin), color, label=label, linewidth=9)
        axes.set(xlim=(1000 * start, 1000 * end), ylim=(len(nodes) - 0.4, -0.8))
        if slots:
            axes.vlines(1000 * np.arange(0, end, SLOT_S), -1, len(nodes), GRAY, linewidth=0.2)
            for frame in own[(own.start_s - origin).between(start, end)].itertuples():
                axes.text(1000 * (frame.start_s - origin), nodes.index(frame.sender) - 0.3,
                          f"channel {frame.channel:.0f}", fontsize=7, ha="center")
    both[0].set_yticks(range(len(nodes)), [literal(node) for node in nodes])
    both[0].set_ylabel("node")
    both[1].set_title("the end of the first hop, close up")
    handles = zip(*both[0].get_legend_handles_labels())
    drawn = [(lines, label) for lines, label in handles if len(lines.get_segments())]
    figure.legend(*zip(*drawn), loc="upper center", ncols=5, bbox_to_anchor=(0.5, 0))
    return figure


def _add_journey(page: Page, run: Ledgers, timing: str) -> None:
    delays = run.frame("delays.csv", ["packet", "hops", "sent_s", "delay_s"])
    if delays.empty:
        page.paragraph("No report arrived, whose way the lanes could show.")
        return
    farthest = delays[delays.hops == delays.hops.max()].sort_values("delay_s")
    report = farthest.iloc[len(farthest) // 2]
    frames = _read(run.folder / "frames.csv", TIMED_COLUMNS, "start_s", report.sent_s,
                   report.sent_s + report.delay_s + SLOT_S)
    arrivals = _read(run.folder / "arrivals.csv", ARRIVAL_COLUMNS, "frame", frames.frame.min(),
                     frames.frame.max())
    how = ("The thin lines part the slots." if timing == "slots"
           else "Each strobe goes on until the next node wakes and answers.")
    page.figure("lanes", journey_figure(frames, arrivals, report.packet, timing == "slots"),
                f"A lane for each node on the way of one report of the most hops. {how}")


def reception_figure(links: pd.DataFrame, sensitivity: float) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    axes.plot(links.power_dbm, links.decoded / links.sent, ".", color=SKY, markersize=2,
              rasterized=True, label="one directed link")
    totals = links.groupby(links.power_dbm.round())[["decoded", "sent"]].sum()
    axes.plot(totals.index, totals.decoded / totals.sent, "o", color=BLUE,
              label="all links, by whole dB")
    size = (links.mean_bytes * links.sent).sum() / links.sent.sum()
    power = np.linspace(sensitivity - 12, sensitivity + 30, 400)
    axes.plot(power, success_rate(power - sensitivity + SENSITIVITY_SNR_DB, 8 * size),
              color=BLACK, label=f"the standard, for {size:.0f} bytes")
    axes.axvline(sensitivity, color=GRAY, linestyle=":", label="sensitivity")
    axes.set(xlabel="mean power at the receiver (dBm)", ylabel="frames decoded of those sent",
             xlim=(power[0], power[-1]))
    axes.legend(loc="lower right", frameon=True)
    return figure


def add_frame_figures(page: Page, run: Ledgers, sensitivity: float | None) -> None:
    """For a run with a frame log. Reception against power needs the radios' sensitivity."""
    page.heading("Frames")
    if timing := _find_timing(run.folder / "frames.csv"):
        _add_journey(page, run, timing)  # A radio that sleeps misses frames of any power
        return
    floods = run.frame("floods.csv", ["start_s", "last_s", "frames"])
    start, end, what = 0.0, 3.0, "the first three seconds"
    if len(floods):
        flood = floods.loc[floods.frames.idxmax()]
        start, end, what = flood.start_s - 1e-6, flood.last_s, "the flood with the most frames"
    frames = _read(run.folder / "frames.csv", FRAME_COLUMNS, "start_s", start, end)
    if frames.empty:
        page.paragraph(f"No frame was sent in {what}.")
    else:
        arrivals = _read(run.folder / "arrivals.csv", ARRIVAL_COLUMNS, "frame",
                         frames.frame.min(), frames.frame.max())
        figure, collision = lanes_figure(frames, arrivals)
        page.figure("lanes", figure, f"A lane for each node during {what}. {collision}")
    if sensitivity is None:
        return
    links = run.frame("link_quality.csv", ["power_dbm", "sent", "decoded", "mean_bytes"])
    if links.empty:
        page.paragraph("No frame reached another node.")
    else:
        page.figure("reception", reception_figure(links, sensitivity),
                    "The curve is for noise alone, and frames of the mean length. Links lie under "
                    "it by what they lose in collisions, and fading flattens its edge.")
