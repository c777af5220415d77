# SPDX-License-Identifier: GPL-2.0-only
"""ZigBee: Wireshark's reading of its frames, and orchard-zigbee as a user runs it."""

import re
import struct
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from tools import call, contents, simulate

SAMPLES = Path(__file__).resolve().parents[1] / "zigbee" / "orchard-zigbee-frames-test.cc"
KINDS = {"0x01": "RREQ", "0x02": "RREP", "0x03": "RERR", "0x08": "HELLO"}


def dissect(path, *fields):
    command = ["tshark", "-n", "-r", path, "-T", "fields", "-E", "occurrence=f",
               *(part for field in fields for part in ("-e", field))]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return pd.DataFrame([line.split("\t") for line in text.splitlines()], columns=fields)


def run(programs, folder, *flags):
    return subprocess.run([programs / "orchard-zigbee", "--quiet", f"--outputDir={folder}", *flags],
                          capture_output=True, text=True)


@pytest.fixture(scope="module")
def built(programs):
    return b"ZigbeeShim" in subprocess.check_output([programs / "orchard-zigbee", "--PrintTypeIds"])


@pytest.fixture
def zigbee(programs, built, tmp_path):
    """Runs the program into tmp_path, and gives its summary."""
    if not built:
        pytest.skip("this ns-3 has no zigbee module")

    def summary(*flags):
        done = run(programs, tmp_path, *flags)
        assert done.returncode == 0, done.stderr
        return pd.read_csv(tmp_path / "summary.csv").iloc[0]
    return summary


def test_tshark_reads_the_unit_tests_frames_as_they_expect(tmp_path):
    samples = re.findall(r'\{"([0-9a-f ]+)", FrameKind::(\w+), (\d+), (\w+), (\w+), \d+\}',
                         SAMPLES.read_text())
    assert len(samples) == SAMPLES.read_text().count('", FrameKind::') > 10
    path = tmp_path / "samples.pcap"
    with open(path, "wb") as file:
        file.write(struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 127, 230))  # Without checksums
        for text, *_ in samples:
            frame = bytes.fromhex("41 88 01 0c 0a ff ff 03 00" + text)
            file.write(struct.pack("<IIII", 0, 0, len(frame), len(frame)) + frame)
    fields = ["frame_type", "cmd.id", "src", "cmd.route.dest", "cmd.route.orig", "cmd.route.resp"]
    frames = dissect(path, *(f"zbee_nwk.{field}" for field in fields))
    layers = subprocess.check_output(["tshark", "-n", "-r", path, "-T", "pdml"], text=True)
    for (text, kind, header, originator, target), read, packet in zip(
            samples, frames.values, layers.split("<packet>")[1:], strict=True):
        frame_type, command, source, sought, origin, responder = read
        assert kind == ("DATA" if int(frame_type, 16) == 0 else KINDS.get(command, "CONTROL")), text
        if kind in ("RREQ", "RREP"):
            assert (originator, target) == (origin or source, responder or sought), text
        after = re.search(r'name="(?:zbee_nwk.cmd.id|zbee.sec.field|zbee_aps)".*? pos="(\d+)"',
                          packet)
        assert int(after[1]) == 9 + int(header), text


def test_without_the_module_it_says_which_ns3_is_needed(programs, built, tmp_path):
    if built:
        pytest.skip("this ns-3 has the zigbee module")
    done = run(programs, tmp_path / "run")
    assert done.returncode == 1
    assert "ns-3.44" in done.stderr
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("number", [1, 2, 3])
def test_six_hectares_localize_as_well_as_on_aodv(programs, zigbee, tmp_path, number):
    flags = ["--hectares=6", f"--RngRun={number}"]
    ours = zigbee(*flags)
    aodv = pd.read_csv(simulate(programs, tmp_path / "aodv", *flags) / "summary.csv").iloc[0]
    assert ours.joined == 50
    assert ours.reports_delivered >= 0.97 * ours.reports_sent > 40
    assert ours.drms2_m <= 1.15 * aodv.drms2_m
    assert ours.inside95 >= 0.9


def test_tshark_counts_what_the_ledger_counts(zigbee, tmp_path):
    ledger = zigbee("--hectares=4", "--discoveries=3", "--pcap")
    frames = dissect(tmp_path / "frames.pcap", "frame.len", "wpan.frame_type", "zbee_nwk.cmd.id")
    assert (frames["frame.len"].astype(int) + 6).sum() == ledger.air_bytes
    assert (frames["zbee_nwk.cmd.id"] == "0x01").sum() == ledger.rreq_frames > 0
    assert (frames["wpan.frame_type"] == "0x0000").sum() == ledger.mac_beacon_frames > 0
    assert (frames["wpan.frame_type"] == "0x0003").sum() == ledger.control_frames > 0
    assert ledger.aodv_bytes == 6 * ledger.rreq_frames
    assert ledger.pending == 0
    assert pd.read_csv(tmp_path / "floods.csv").frames.sum() == ledger.rreq_frames


def test_a_run_repeats_and_is_drawn(zigbee, tool_environment, tmp_path):
    zigbee("--hectares=2")
    first = contents(tmp_path)
    zigbee("--hectares=2")
    assert contents(tmp_path) == first
    done = call(tool_environment, "report", tmp_path)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "figures/map.png").stat().st_size > 0


def test_each_report_has_its_hops_in_delays(zigbee, tmp_path):
    summary = zigbee("--hectares=3", "--txPower=0", "--landmarkPower=0", "--sinks=1", "--frameLog")
    delays = pd.read_csv(tmp_path / "delays.csv")
    reports = pd.read_csv(tmp_path / "reports.csv")
    assert len(delays) == summary.reports_delivered > 15
    assert sorted(delays.delay_s) == pytest.approx(sorted(reports.delay_s.dropna()), abs=1e-6)
    assert delays.hops.min() == 1 < delays.hops.max()


def test_one_sink_takes_all_reports(zigbee, tmp_path):
    summary = zigbee("--hectares=3", "--txPower=0", "--landmarkPower=0", "--sinks=1")
    assert set(pd.read_csv(tmp_path / "reports.csv").destination) == {1}
    assert summary.delivery_ratio > 0.9 and summary.hops_mean > 1.5
    assert summary.delivered_per_s > 0


def test_the_three_ways_to_ask_for_it_give_one_run(programs, zigbee, tmp_path):
    zigbee("--hectares=1")
    for flag in ("--routing=zigbee", "--carrier=zigbee"):
        other = simulate(programs, tmp_path / flag[2:], "--hectares=1", flag)
        assert (other / "reports.csv").read_text() == (tmp_path / "reports.csv").read_text()


def test_the_gateway_learns_each_sensors_position(zigbee, tmp_path):
    summary = zigbee("--hectares=2", "--layout=grid", "--spots=grid")
    assert summary.gateway_sensors == summary.sensors
    assert summary.spots_correct > 0.5
    told, own = (pd.read_csv(tmp_path / name, index_col="id")
                 for name in ("gateway.csv", "estimates.csv"))
    assert (told.est_x_m - own.est_x_m[told.index]).abs().max() <= 0.051


def test_reports_arrive_long_after_the_first_routes_have_lapsed(zigbee, tmp_path):
    summary = zigbee("--hectares=3", "--discoveries=100", "--txPower=5", "--estimator=none")
    assert summary.duration_s > 2 * 127.5
    assert len(pd.read_csv(tmp_path / "floods.csv")) == 100
    assert summary.reports_delivered == summary.sensors


def test_a_node_out_of_reach_is_counted_and_warned_of(zigbee, tmp_path):
    nodes = tmp_path / "nodes.csv"
    nodes.write_text("id,x,y,role\nnear,30,30,sensor\nfar,9000,0,sensor\n"
                     "a,0,0,landmark\nb,60,0,landmark\nc,0,60,landmark\n")
    summary = zigbee(f"--nodes={nodes}")
    assert (summary.joined, summary.reports_sent, summary.reports_delivered) == (4, 2, 1)
    assert "did not join" in summary.warnings and "no route" in summary.warnings
    assert list(pd.read_csv(tmp_path / "reports.csv").fate) == ["arrived", "no_route"]
    assert summary.connected_sensors == 1


@pytest.mark.parametrize("channel", [25, 26])
def test_it_runs_on_the_last_channels(zigbee, channel):
    summary = zigbee("--hectares=1", f"--radioChannel={channel}")
    assert summary.reports_delivered == summary.sensors


@pytest.mark.parametrize("flag", ["--period=60", "--link=ideal", "--jitter=5000", "--discoveries=0",
                                  "--discoveries=9999", "--collect=false", "--hello=1",
                                  "--alarm=50", "--commands=1",
                                  "--ns3::orchard::ZigbeeShim::KeepAddress=false"])
def test_what_it_cannot_obey_is_refused(programs, zigbee, tmp_path, flag):
    done = subprocess.run([programs / "orchard-localization", "--carrier=zigbee", "--hectares=1",
                           flag], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert flag[2:].partition("=")[0] in done.stderr
