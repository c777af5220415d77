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
