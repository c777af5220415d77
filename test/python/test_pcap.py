# SPDX-License-Identifier: GPL-2.0-only
"""Wireshark's reading of the pcap files, against the ledger."""

import io
import subprocess

import pandas as pd
import pytest


def dissect(path, *fields):
    command = ["tshark", "-n", "-r", path, "-o", "ip.check_checksum:TRUE",
               "-o", "udp.check_checksum:TRUE", "-T", "fields", "-E", "header=y",
               "-E", "occurrence=f", *(part for field in fields for part in ("-e", field))]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return pd.read_csv(io.StringIO(text), sep="\t")


@pytest.mark.parametrize("flags", [["--estimator=recursive", "--jitter=0", "--txPower=0"],
                                   ["--hello=10"], ["--link=ideal"], ["--compress"]])
def test_tshark_counts_what_the_ledger_counts(programs, tmp_path, flags):
    subprocess.run([programs / "orchard-localization", "--hectares=4", "--discoveries=4", "--pcap",
                    "--tuning=off", f"--outputDir={tmp_path}", *flags], check=True)
    ledger = pd.read_csv(tmp_path / "summary.csv").iloc[0]

    frames = dissect(tmp_path / "frames.pcap", "frame.len", "wpan.frame_type", "wpan.fcs_ok",
                     "_ws.malformed")
    assert len(frames) == ledger.frames_sent
    assert (frames["frame.len"] + 6).sum() == ledger.air_bytes
    assert frames["frame.len"].max() <= 127
    assert (frames["wpan.frame_type"] == "0x0002").sum() == ledger.ack_frames
    assert (frames["wpan.fcs_ok"] == 1).all()
    assert frames["_ws.malformed"].isna().all()

    packets = dissect(tmp_path / "ip.pcap", "frame.len", "ip.len", "udp.length", "aodv.type",
                      "aodv.ext_length", "ip.checksum.status", "udp.checksum.status",
                      "_ws.malformed")
    assert (packets["aodv.type"] == 1).sum() == ledger.rreq_frames > 0
    assert (packets["aodv.type"] == 2).sum() == ledger.rrep_frames + ledger.hello_frames > 0
    assert (packets["aodv.type"] == 3).sum() == ledger.rerr_frames
    assert (packets["aodv.ext_length"] + 2).sum() == ledger.belief_bytes > 0
    assert (packets["ip.len"] == packets["frame.len"]).all()
    assert (packets["udp.length"] == packets["ip.len"] - 20).all()
    assert (packets[["ip.checksum.status", "udp.checksum.status"]] == 1).all(axis=None)
    assert packets["_ws.malformed"].isna().all()


@pytest.mark.parametrize("routing", ["aodv", "tree"])
@pytest.mark.parametrize("mac", ["lpl", "tsch"])
def test_tshark_decodes_the_other_macs(programs, tmp_path, mac, routing):
    subprocess.run([programs / "orchard-localization", "--hectares=1", "--discoveries=2", "--pcap",
                    "--period=30", "--duration=400", "--commands=0.1", "--sniffer=1", "--frameLog",
                    f"--mac={mac}", f"--routing={routing}", f"--outputDir={tmp_path}"], check=True)
    ledger = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    frames = dissect(tmp_path / "frames.pcap", "frame.time_epoch", "frame.len", "wpan.frame_type",
                     "wpan.fcs_ok", "wpan.tsch.asn", "wpan.header_ie.time_correction.value",
                     "_ws.malformed")
    assert (frames["frame.len"] + 6).sum() == ledger.air_bytes
    assert (frames["wpan.fcs_ok"] == 1).all() and frames["_ws.malformed"].isna().all()
    acks, beacons = (frames[frames["wpan.frame_type"] == kind] for kind in ("0x0002", "0x0000"))
    assert (len(acks), len(beacons)) == (ledger.ack_frames, ledger.mac_beacon_frames)
    assert set(acks["frame.len"]) == {19 if mac == "tsch" else 5}
    assert acks["wpan.header_ie.time_correction.value"].notna().all() == (mac == "tsch")
    assert list(beacons["wpan.tsch.asn"]) == list(100 * beacons["frame.time_epoch"] // 1)
    sniffed = dissect(tmp_path / "sniffer.pcap", "wpan-tap.ch_num")
    assert sniffed["wpan-tap.ch_num"].nunique() == (16 if mac == "tsch" else 1)
