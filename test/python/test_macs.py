# SPDX-License-Identifier: GPL-2.0-only
"""Low-power listening, TSCH and a user's own MAC, against closed forms, their rules and a peer."""

import math
import re
import subprocess

import numpy as np
import pandas as pd
import pytest

from tools import call, write_network

HOPPING = [16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21]
TSCH = "--ns3::orchard::TschMac::"
TREE = "--routing=tree"
MACS = ["--mac=lpl", "--mac=tsch", "--mac=tsch --schedule=minimal"]


def line(folder, count=5, rssi=-60):
    return write_network(folder, count, [(i, i + 1) for i in range(1, count)], rssi)


def grid(folder):
    pairs = [(i, i + 1) for i in range(1, 26) if i % 5] + [(i, i + 5) for i in range(1, 21)]
    return write_network(folder, 25, pairs)


def tsch_duty(*slotframes):
    """A cell is on for the ramp of 192 us and the wait of 2,200 us."""
    return 0.2392 * (1 - math.prod(1 - 1 / length for length in slotframes))


@pytest.mark.parametrize("flags, duty", [
    *((f"--mac=lpl --wakeInterval={ms}", 0.64 / ms) for ms in (10, 62.5, 125, 1000)),
    ("--mac=tsch", tsch_duty(397, 17, 31)),
    *((f"--mac=tsch --slotframe={n}", tsch_duty(397, n, 31)) for n in (3, 101)),
    ("--mac=tsch --slotframe=62", tsch_duty(397) + 0.2392 * 396 / 397 * 3 / 62),
    *((f"--mac=tsch --schedule=minimal --slotframe={n}", tsch_duty(n)) for n in (1, 7, 16, 101))])
def test_the_idle_duty_cycle_is_the_closed_form(run, tmp_path, flags, duty):
    quiet = (f"{TSCH}BeaconPeriod=1000000s {TSCH}KeepAlive=1000000s "
             "--ns3::orchard::TreeTransport::Doublings=20")
    result = run(f"{line(tmp_path, 2)} {flags} --routing=tree --estimator=none --period=200000 "
                 f"--duration=2000000 {quiet}")
    assert result.summary.steady_duty_cycle == pytest.approx(duty, rel=2e-3)


@pytest.mark.parametrize("routing", ["aodv", "tree"])
@pytest.mark.parametrize("mac", MACS)
def test_counting_idle_wake_ups_gives_what_simulating_them_does(run, mac, routing):
    flags = (f"{mac} --routing={routing} --hectares=2 --txPower=-5 --sinks=2 --period=40 "
             "--fading=3 --discoveries=2 --duration=600 --killSensors=0.2 --lateSensors=0.2 "
             "--commands=0.1 --alarm=400 --frameLog")
    counted, simulated = run(flags), run(f"{flags} --ns3::orchard::PlainMac::SimulateIdle=true")
    assert counted.summary.delivery_ratio > 0.7
    assert counted.summary.drop("attributes").equals(simulated.summary.drop("attributes"))
    for path in counted.folder.glob("*.csv"):
        if path.name != "summary.csv":
            assert path.read_bytes() == (simulated.folder / path.name).read_bytes(), path.name


@pytest.mark.parametrize("mac", MACS)
def test_a_battery_pays_for_the_counted_wake_ups(run, mac):
    result = run(f"{mac} --routing=tree --hectares=1 --period=300 --duration=20000 --battery=3")
    sensors = result.table("energy").set_index("id").loc[result.sensors]
    assert sensors.off_s.min() > 0
    assert list(sensors.energy_j) == pytest.approx([3] * len(sensors), abs=0.02)


@pytest.mark.parametrize("network, schedule, known", [
    (line, "minimal", 0.144), (line, "orchestra", 0.325),
    (grid, "minimal", 0.295), (grid, "orchestra", 0.562)])
def test_the_mean_delay_is_that_of_tsch_sim(run, tmp_path, network, schedule, known):
    """The known values are from TSCH-Sim at 20890b2: five hours, after half an hour each."""
    flags = (f"{network(tmp_path)} --mac=tsch --schedule={schedule} --routing=tree --period=60 "
             "--estimator=none --duration=5400 --ns3::orchard::ReportApplication::Size=30")
    reports = pd.concat(run(f"{flags} --RngRun={seed}").reports for seed in range(1, 6))
    delays = reports.delay_s[reports.sent_s > 1800]
    print(f"{network.__name__}, {schedule}: TSCH-Sim {known}, simulated {delays.mean():.3f}")
    assert delays.notna().all() and delays.mean() == pytest.approx(known, rel=0.1)


@pytest.mark.parametrize("schedule", ["orchestra", "minimal"])
def test_tsch_keeps_to_its_slots_cells_and_channels(run, tmp_path, schedule):
    frames = run(f"{line(tmp_path)} --mac=tsch --schedule={schedule} --routing=tree --period=20 "
                 "--duration=1000 --frameLog").table("frames")
    frames["slot"] = (frames.start_s * 100).astype(int)
    acks, sent = frames[frames.kind == "ack"], frames[frames.kind != "ack"]
    assert np.allclose(sent.start_s - sent.slot / 100, 0.00212)
    answered = acks.merge(sent, left_on=["slot", "sender"], right_on=[
        sent.slot, pd.to_numeric(sent.destination, errors="coerce").fillna(0).astype(int)])
    assert np.allclose(answered.start_s_x - answered.end_s_y, 0.001) and len(answered) > 300

    for frame in sent.itertuples():
        length, slot, offset = 7, 0, 0
        if schedule == "orchestra" and frame.kind == "mac_beacon":
            length, slot = 397, frame.sender
        elif schedule == "orchestra" and frame.destination == "broadcast":
            length, offset = 31, 1
        elif schedule == "orchestra":
            length, slot, offset = 17, int(frame.destination), 2 + int(frame.destination)
        assert (frame.slot % length, frame.channel) == (slot, HOPPING[(frame.slot + offset) % 16])
    gaps = sent[sent.kind == "mac_beacon"].groupby("sender").start_s.diff().dropna()
    assert gaps.mean() == pytest.approx(14, rel=0.02)


def test_tsch_backs_off_ever_longer_and_asks_a_silent_time_source(run, tmp_path):
    frames = run(f"{line(tmp_path, 2)} --mac=tsch --routing=tree --period=5 --duration=3000 "
                 f"--killLandmark=1 --killTime=2500 --frameLog {TSCH}BeaconPeriod=1000000s "
                 "--ns3::orchard::TreeTransport::Resends=0").table("frames")
    failed = frames[(frames.start_s > 2500) & (frames.kind == "data")]
    skipped = (failed.groupby("packet").start_s.diff() / 0.17).round() - 1
    assert failed.attempt.max() == 8 and skipped.max() > 7
    assert (skipped < 2 ** failed.attempt.clip(upper=5)).sum() == skipped.count()

    def keep_alives(flags):
        frames = run(f"{line(tmp_path, 2)} --mac=tsch --routing=tree --period=10000 --frameLog "
                     f"--duration=3000 {flags}").table("frames")
        return frames[(frames.kind == "control") & (frames.destination == "1")].start_s

    assert keep_alives("").empty  # The parent's beacons are enough
    gaps = keep_alives(f"{TSCH}BeaconPeriod=1000000s").diff().dropna()
    assert len(gaps) > 30 and 54 < gaps.median() < 61


def test_a_strobe_is_one_packet_of_many_frames_and_is_heard_once(run, tmp_path):
    result = run(f"{line(tmp_path, 3)} --mac=lpl --routing=tree --period=10 --duration=600 "
                 "--frameLog")
    frames = result.table("frames").query("kind != 'ack'")
    strobes = frames.groupby((frames["copy"] == 0).groupby(frames.sender).cumsum()
                             + 100000 * frames.sender)
    assert strobes.ngroups == result.summary.completed + result.summary.retries < len(frames) / 5
    pauses = (frames.start_s - strobes.end_s.shift()).dropna()
    assert pauses.median() == pytest.approx(0.0004)
    lengths = strobes.end_s.max() - strobes.start_s.min()
    broadcast = strobes.destination.first() == "broadcast"
    assert lengths[broadcast].between(0.125, 0.135).all()
    assert lengths[~broadcast].median() == pytest.approx(0.018, abs=0.004)  # By the phase lock
    assert result.reports.delay_s[result.reports.hops == 1].mean() == pytest.approx(0.08, abs=0.02)

    free = run(f"{line(tmp_path, 3)} --mac=lpl --routing=tree --period=10 --duration=600 "
               "--ns3::orchard::LplMac::PhaseLock=false")
    assert free.summary.data_frames > 2.5 * result.summary.data_frames


def test_the_weakest_links_wake_a_listener(run, tmp_path):
    result = run(f"{line(tmp_path, 3, -101)} --mac=lpl --routing=tree --period=10 --duration=600")
    assert result.summary.delivery_ratio == 1 and result.summary.retries < 5


@pytest.mark.parametrize("flags", [*(f"{mac} --routing=tree" for mac in ("", *MACS)), "--mac=lpl"])
def test_the_default_orchard_delivers_and_makes_its_map(run, flags):
    result = run(f"{flags} --period=300 --duration=4800")
    summary = result.summary
    assert summary.delivery_ratio >= 0.999 and summary.drms2_m < 1.15 * 18.8
    assert summary.inside95 > 0.9
    assert summary.warnings.startswith("lifetime_days" if flags == f"{MACS[0]} {TREE}" else "none")
    assert summary.rx_audible == summary[["rx_ok", "rx_lost_locked", "rx_lost_interference",
                                          "rx_lost_not_listening", "rx_lost_noise"]].sum()
    assert result.table("energy").transmitting_s.sum() == pytest.approx(summary.airtime_s, abs=1e-3)


@pytest.mark.parametrize("mac", MACS)
def test_aodv_makes_one_search_for_a_report_on_any_mac(run, mac):
    summary = run(f"{mac} --hectares=3").summary
    assert summary.reports_delivered == 12 <= summary.discoveries_started <= 14


@pytest.mark.parametrize("flags, cause", [
    ("--mac=tsch --radioChannel=15", "--radioChannel cannot be used with --mac=tsch"),
    ("--mac=lpl --phy=stock", "--phy needs --mac=csma"),
    ("--mac=lpl --period=60 --sleep=auto", "--sleep needs --mac=csma"),
    ("--mac=lpl --carrier=tdma", "--carrier=tdma needs --mac=csma"),
    ("--mac=lpl --wakeInterval=250 --ns3::orchard::LplMac::WakeInterval=1s", "disagree"),
    ("--routing=tree --jitter=5", "--jitter needs --routing=aodv"),
    ("--routing=tree --carrier=aodv", "--carrier names a routing's own messages"),
    ("--carrier=tree", "--carrier names a routing's own messages")])
def test_what_cannot_work_is_refused(programs, tmp_path, flags, cause):
    done = subprocess.run([programs / "orchard-localization", *flags.split()], cwd=tmp_path,
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and cause in done.stderr


@pytest.mark.parametrize("mac, words", [("lpl", "strobe"), ("tsch", "slots")])
def test_the_page_shows_strobes_and_slots(run, tool_environment, mac, words):
    folder = run(f"--mac={mac} --routing=tree --hectares=2 --txPower=-5 --sinks=1 --period=60 "
                 "--duration=900 --frameLog").folder
    done = call(tool_environment, "report", folder)
    assert done.returncode == 0, done.stderr
    page = (folder / "report.html").read_text()
    assert re.search(rf"the way of one report[^<]*{words}", page) and "never sleeps" not in page
    assert not (folder / "figures/reception.png").exists()


def test_slotted_aloha_keeps_the_ledgers_and_follows_its_formula(programs, tmp_path):
    printed = subprocess.check_output([programs / "orchard-aloha", "--quiet", "--frameLog"],
                                      cwd=tmp_path, text=True)
    table = np.array(printed.partition("G exp(-G)\n")[2].split(), dtype=float).reshape(-1, 3)
    assert len(table) == 5
    assert table[:, 1] == pytest.approx(table[:, 0] * np.exp(-table[:, 0]), abs=0.025)
    summary = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    assert (summary.mac, summary.reports_delivered) == ("AlohaMac", 12)
    assert summary.drms2_m < 25 and summary.energy_traffic_j > 0
    frames = pd.read_csv(tmp_path / "frames.csv").query("kind != 'ack'")
    assert set((frames.start_s * 1e6).round() % 5200) == {192}


def test_the_example_shows_what_each_mac_buys(programs, tmp_path):
    subprocess.run([programs / "orchard-macs", "--hectares=1", "--duration=30000"], cwd=tmp_path,
                   check=True)
    table = pd.read_csv(tmp_path / "macs.csv").set_index(["trial", "contender"])
    assert len(table) == 15 and table.trial_delivery.min() > 0.9
    steady = table.loc["steady"]
    assert list(steady.lifetime_days.sort_values().index) == [
        "CSMA/CA, awake", "TSCH, minimal", "TSCH, Orchestra", "low-power listening",
        "CSMA/CA, sleep window"]
    assert steady.trial_delay_s["CSMA/CA, sleep window"] == pytest.approx(450, rel=0.01)
    for name in ("low-power listening", "TSCH, Orchestra"):
        assert table.trial_delay_s["alarm", name] > 2 * steady.trial_delay_s[name]
        assert table.trial_delay_s["Wi-Fi", name] > 1.2 * steady.trial_delay_s[name]
