# SPDX-License-Identifier: GPL-2.0-only
"""The collection tree: its choice of parents, its timer, its repairs, and its commands."""

import numpy as np
import pytest

from tools import write_network

TREE = "--routing=tree --estimator=none"
MACS = ["", "--sleep=auto", "--link=ideal", "--mac=lpl", "--mac=tsch",
        "--mac=tsch --schedule=minimal"]


def test_trickle_doubles_eight_times_from_its_shortest_interval(run, tmp_path):
    frames = run(f"{write_network(tmp_path, 2, [(1, 2)])} {TREE} --period=5000 --duration=9000 "
                 "--ns3::orchard::LocalizationApplication::Advertisements=0 --frameLog"
                 ).table("frames")
    times = frames.start_s[(frames.sender == 1) & (frames.kind == "control")].to_numpy()
    lengths = 4.096 * 2 ** np.minimum(np.arange(len(times)), 8)
    shares = 1 - (lengths.cumsum() - times) / lengths
    assert len(times) >= 15 and 0.5 <= shares.min() and shares.max() <= 1.001


def test_two_good_links_beat_one_that_loses_frames(run, tmp_path):
    network = write_network(tmp_path, 3, [(1, 2), (2, 3)])
    with open(tmp_path / "links.csv", "a") as links:
        links.write("1,3,-60\n3,1,-112\n")  # The RSSI promises much, and the way back is dead
    reports = run(f"{network} {TREE} --period=10 --duration=600").reports
    assert reports.delay_s.notna().all() and set(reports.hops[reports.source == 3]) == {2}


@pytest.mark.parametrize("mac", MACS)
def test_a_line_is_mended_after_its_sink_dies(run, tmp_path, mac):
    """The two sinks stand at the ends of a line, so half of the nodes must turn around."""
    pairs = [(1, 3), (3, 4), (4, 5), (5, 6), (6, 7), (7, 2)]
    result = run(f"{write_network(tmp_path, 7, pairs, landmarks=2)} {TREE} {mac} --period=60 "
                 "--duration=3000 --killLandmark=1 --killTime=1000 --commands=0.05")
    reports = result.of_kind("scheduled")
    before, after = reports[reports.sent_s < 900], reports[reports.sent_s > 1500]
    assert set(before.destination[before.source == 3]) == {1}
    assert set(after.destination) == {2} and list(after.hops) == list(8 - after.source)
    commands = result.of_kind("command")
    late = commands[commands.sent_s.between(1500, 2800)]
    assert len(late) > 40 and late.delay_s.notna().all() and set(late.source) == {2}


@pytest.mark.parametrize("mac", ["", "--mac=lpl", "--mac=tsch"])
def test_nodes_that_are_cut_off_fall_silent(run, tmp_path, mac):
    pairs = [(1, 2), (2, 3), (3, 4), (4, 2)]
    result = run(f"{write_network(tmp_path, 4, pairs)} {TREE} {mac} --period=60 --duration=9000 "
                 "--killLandmark=1 --killTime=1000 --frameLog")
    late = result.table("frames").query("start_s > 5000 and copy == 0 and kind != 'mac_beacon'")
    assert set(late.kind) == {"control"} and len(late) < 20
    assert set(result.reports.fate[result.reports.sent_s > 5000]) == {"no_route"}


@pytest.mark.parametrize("mac", MACS)
def test_it_delivers_beside_fading_deaths_late_starts_and_an_alarm(run, mac):
    power = "" if "ideal" in mac else "--txPower=0 --landmarkPower=0"  # Its range is shorter
    result = run(f"{TREE} {mac} {power} --hectares=6 --sinks=2 --fading=3 "
                 "--period=120 --duration=4000 --killSensors=0.2 --lateSensors=0.2 --alarm=3000 "
                 "--background=0.05")
    assert result.summary.delivery_ratio > 0.98 and result.summary.hops_mean > 1.1
    assert set(result.reports.destination) == {1, 2}


@pytest.mark.parametrize("mac", ["", "--mac=lpl", "--mac=tsch"])
def test_commands_reach_sensors_that_have_never_reported(run, mac):
    result = run(f"{TREE} {mac} --hectares=4 --txPower=0 --landmarkPower=0 --sinks=2 "
                 "--discoveries=0 --duration=3000 --commands=0.1")
    commands = result.reports[result.reports.sent_s > 600]
    assert len(commands) > 150 and commands.delay_s.notna().all() and commands.hops.max() > 1


def test_its_announcements_carry_the_beliefs(run):
    result = run("--routing=tree --hectares=6 --collect")
    sent = result.table("transmissions").groupby("kind").belief_bytes.sum()
    assert sent.control == sent.sum() > 0 and result.summary.carrier == "tree"
    assert result.summary.gateway_sensors == 42 and result.summary.drms2_m < 24


def test_with_few_retries_it_shows_the_loss(run):
    flags = f"{TREE} --hectares=4 --sinks=1 --period=1 --duration=80 --maxRetries=0"
    once, again = run(flags), run(f"{flags} --ns3::orchard::TreeTransport::Resends=5")
    assert once.summary.delivery_ratio < 0.999 < again.summary.delivery_ratio
