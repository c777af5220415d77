# SPDX-License-Identifier: GPL-2.0-only
"""The frame log against the ledgers and the pcap files, and the studies that build on it."""

import io
import subprocess

import numpy as np
import pandas as pd
import pytest

from orchard_tools.frame_plots import SENSITIVITY_SNR_DB, success_rate
from tools import call, simulate

OUTCOMES = ["rx_ok", "rx_lost_locked", "rx_lost_interference", "rx_lost_not_listening",
            "rx_lost_noise"]
RUNS = {"crowded": ["--jitter=0", "--capture=3"],
        "thin": ["--txPower=0", "--compress", "--fading=3", "--forwarding=counter"],
        "ring": ["--expandingRing", "--background=0.2", "--phy=stock", "--channel=stock"],
        "sleep": ["--period=60", "--sleep=auto", "--duration=200", "--killSensors=0.2"],
        "ideal": ["--link=ideal", "--txPower=5"],
        "strobes": ["--mac=lpl", "--wakeInterval=30", "--txPower=0", "--sinks=1", "--fading=4"],
        "slots": ["--mac=tsch", "--routing=tree", "--txPower=0", "--sinks=1", "--period=30",
                  "--commands=0.1", "--killSensors=0.2"]}


class Log:
    def __init__(self, folder):
        self.folder = folder
        for path in folder.glob("*.csv"):
            setattr(self, path.stem, pd.read_csv(path))
        self.summary = self.summary.iloc[0]


@pytest.fixture(scope="module", params=RUNS)
def log(request, programs, tmp_path_factory):
    flags = ["--hectares=3", "--discoveries=3", *RUNS[request.param]]
    folder = tmp_path_factory.mktemp("log")
    plain = simulate(programs, folder / "plain", *flags)
    logged = simulate(programs, folder / "logged", *flags, "--frameLog", "--sniffer=9")
    for path in plain.glob("*.csv"):
        if path.name != "summary.csv":
            assert path.read_bytes() == (logged / path.name).read_bytes(), path.name
    return Log(logged)


def test_the_log_agrees_with_the_ledgers(log):
    frames = log.frames.assign(retries=(log.frames.attempt > 1) & (log.frames["copy"] == 0))
    sent = frames.groupby(["sender", "kind"]).agg(
        frames_sent=("frame", "size"), air_bytes=("bytes", "sum"), retries=("retries", "sum"))
    ledger = log.transmissions.query("frames_sent > 0").set_index(["id", "kind"]).sort_index()
    assert sent.to_dict("index") == ledger[sent.columns].to_dict("index")
    arrived = pd.crosstab(log.arrivals.receiver, log.arrivals.outcome)
    arrived = arrived.reindex(log.receptions.id, fill_value=0).reindex(
        columns=OUTCOMES, fill_value=0)
    assert arrived.values.tolist() == log.receptions[OUTCOMES].values.tolist()
    assert log.link_quality.decoded.sum() == log.summary.rx_ok + log.summary.rx_below_sensitivity
    assert (log.link_quality.sent == log.link_quality.tx.map(frames.sender.value_counts())).all()
    assert frames.backoffs.sum() <= log.summary.backoffs
    assert (log.link_quality.power_dbm.min() < -108) == (log.summary.link != "ideal")


def test_each_collision_names_a_frame_that_overlapped(log):
    frames = log.frames.set_index("frame")
    lost = log.arrivals[log.arrivals.outcome.isin(OUTCOMES[1:3])]
    own, rival = (frames.loc[lost[column]].reset_index() for column in ("frame", "rival"))
    assert ((own.start_s < rival.end_s) & (rival.start_s < own.end_s)).all()
    assert (own.sender != rival.sender).all()
    deaf = log.arrivals[log.arrivals.outcome == "rx_lost_not_listening"].dropna()
    assert frames.sender[deaf.rival].tolist() == deaf.receiver.tolist()


def test_a_report_is_followed_over_its_hops_and_its_delay_adds_up(log):
    delays = log.delays
    assert len(delays) == log.reports.delay_s.count() > 0
    parts = delays[["search_s", "queue_s", "backoff_s", "air_s"]]
    assert parts.min().min() >= 0
    assert np.allclose(parts.sum(axis=1), delays.delay_s, atol=3e-6)
    for report in delays.itertuples():
        hops = log.frames[log.frames.packet == report.packet].query("attempt == 1 & copy == 0")
        if log.summary.routing == "tree":  # It gives a packet to the MAC again after a failure
            hops = hops.drop_duplicates("sender", keep="last")
        path = [report.source, *hops.destination.astype(int)]
        assert (hops.sender.tolist(), path[-1]) == (path[:-1], report.destination)
        assert len(hops) == report.hops
        assert report.air_s == pytest.approx(32e-6 * hops.bytes.mean() * report.frames, rel=0.1)


def test_a_flood_is_one_packet_and_its_row_follows_from_the_log(log):
    requests = log.frames[log.frames.kind == "rreq"].groupby("start_s")
    decoded = log.arrivals[log.arrivals.outcome == "rx_ok"]
    assert (len(log.floods) > 0) == (log.summary.routing == "aodv")
    for flood in log.floods.itertuples():
        first = requests.get_group(flood.start_s).set_index("sender").loc[flood.originator]
        copies = log.frames[log.frames.packet == first.packet]
        assert (len(copies), copies.end_s.max()) == (flood.frames, flood.last_s)
        known = {*copies.sender, *decoded[decoded.frame.isin(copies.frame)].receiver}
        assert len(known) <= flood.reached <= len(log.receptions)
    assert log.floods.suppressed.sum() == log.summary.rreq_suppressed


def test_wireshark_reads_the_sniffers_rssi(log):
    fields = ["wpan.src16", "wpan-tap.rss", "wpan-tap.ch_num", "wpan.fcs_ok"]
    text = subprocess.run(["tshark", "-r", log.folder / "sniffer.pcap", "-T", "fields",
                           *(f"-e{field}" for field in fields)],
                          check=True, capture_output=True, text=True).stdout
    sniffed = pd.read_table(io.StringIO(text), names=["tx", "rssi", "channel", "intact"])
    assert set(sniffed.channel) == set(log.frames.channel) and sniffed.intact.all()
    assert set(sniffed.channel) == (set(range(11, 27)) if log.summary.mac == "tsch" else {11})
    assert len(sniffed) == log.link_quality.query("rx == 9").decoded.sum()
    means = sniffed.groupby("tx").rssi.mean().rename(lambda address: int(address, 16))
    heard = log.heard.query("rx == 9").set_index("tx").rssi_dbm
    assert means.to_dict() == pytest.approx(heard.to_dict(), abs=0.006)


def test_the_report_shows_a_collision_that_the_log_has(programs, tool_environment, tmp_path):
    simulate(programs, tmp_path, "--hectares=2", "--discoveries=1", "--jitter=0", "--frameLog")
    done = call(tool_environment, "report", tmp_path)
    assert done.returncode == 0, done.stderr
    arrivals = pd.read_csv(tmp_path / "arrivals.csv")
    worst = arrivals[arrivals.outcome.isin(OUTCOMES[1:3])].groupby(["frame", "rival"]).size()
    assert f"lost at {worst.max()} receivers" in (tmp_path / "report.html").read_text()
    assert (tmp_path / "figures/reception.png").stat().st_size > 0
    simulate(programs, tmp_path, "--hectares=1", "--discoveries=1")
    assert not (tmp_path / "frames.csv").exists()


def test_the_plotted_curve_loses_one_percent_at_the_sensitivity():
    assert success_rate(np.array([SENSITIVITY_SNR_DB]), 160)[0] == pytest.approx(0.99, abs=0.001)


@pytest.mark.parametrize("estimator", ["per-link", "recursive"])
def test_tdma_has_no_collision_and_locates_as_well_as_aodv(programs, tmp_path, estimator):
    flags = ["--hectares=4", f"--estimator={estimator}"]
    aodv = Log(simulate(programs, tmp_path / "aodv", *flags)).summary
    tdma = Log(simulate(programs, tmp_path / "tdma", *flags, "--carrier=tdma", "--discoveries=0",
                        "--duration=30", "--frameLog"))
    assert tdma.summary[OUTCOMES[1:4]].sum() == tdma.summary.cca_busy == 0
    slots = np.floor(tdma.frames[["start_s", "end_s"]] / 0.01) % len(tdma.receptions)
    assert slots.eq(tdma.frames.sender % len(tdma.receptions), axis=0).all().all()
    assert tdma.summary.drms2_m < 1.25 * aodv.drms2_m


def test_the_flooding_example_compares_every_policy(programs, tmp_path):
    subprocess.run([programs / "orchard-flooding", "--hectares=3", "--discoveries=20"],
                   cwd=tmp_path, check=True, capture_output=True)
    table = pd.read_csv(tmp_path / "flooding.csv").set_index("forwarding")
    assert set(table.index) == {"flood", "gossip", "counter", "rssi", "distance", "news"}
    assert (table.rreq_suppressed > 0).tolist() == [False] + 5 * [True]
    assert table.air_bytes.idxmax() == "flood"


@pytest.mark.parametrize("flags, named", [
    (["--forwarding=gossip", "--forwardingLevel=1.5"], "--forwardingLevel=1.5"),
    (["--forwarding=counter", "--forwardingLevel=2.5"], "--forwardingLevel=2.5"),
    (["--forwarding=rssi", "--forwardingLevel=-70",
      "--ns3::orchard::RssiForwarding::Threshold=-75"], "disagree"),
    (["--forwarding=news", "--aodv=stock"], "--forwarding"),
    (["--sniffer=nobody"], "--sniffer=nobody")])
def test_what_cannot_be_obeyed_is_refused(programs, tmp_path, flags, named):
    done = subprocess.run([programs / "orchard-localization", *flags], cwd=tmp_path,
                          capture_output=True, text=True)
    assert done.returncode == 1 and named in done.stderr


def test_wifi_harms_the_channels_under_it(programs):
    text = subprocess.check_output([programs / "orchard-coexistence", "--hectares=0.5",
                                    "--discoveries=1"], text=True)
    table = pd.read_csv(io.StringIO(text))
    loss = table[table.wifi_mbps > 0].set_index("channel").loss_share
    assert loss[[11, 25, 26]].tolist() == 3 * [table.loss_share[0]]
    assert loss[[17, 18]].mean() > table.loss_share[0] + 0.03


def test_news_reaches_as_much_of_a_thin_network_as_a_full_flood(programs, tmp_path):
    flags = ["--hectares=6", "--txPower=0", "--discoveries=20",
             "--ns3::orchard::NewsForwarding::Rounds=0"]
    flood, news = (Log(simulate(programs, tmp_path / name, *flags, f"--forwarding={name}"))
                   for name in ("flood", "news"))
    assert news.summary.rreq_suppressed > 0
    assert news.floods.reached.mean() >= 0.998 * flood.floods.reached.mean()
