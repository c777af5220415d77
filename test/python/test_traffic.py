# SPDX-License-Identifier: GPL-2.0-only
"""The kinds of traffic, the sinks, and the measures, each worked out anew from a run's files."""

import itertools
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import saturation
from tools import simulate

SLEEP = "--period=120 --sleep=auto"
WEAK = "--hectares=6 --txPower=0"
# The PHY's 6 bytes, the MAC's 11, the dispatch byte, 5 of compressed headers, and the report's 16.
AIR_BYTES = 39


def test_awake_sensors_report_at_random_once_a_period_and_so_collide(run):
    flags = "--hectares=6 --period=0.4 --duration=60 --compress"
    default, slotted = run(flags), run(f"{flags} --traffic=slotted")
    assert default.summary.traffic == "random"
    assert slotted.summary.retries < 5 and default.summary.retries > 20
    periods = (default.reports.sent_s - default.table("periods").start_s[0]) / 0.4
    assert not pd.concat([default.reports.source, periods // 1], axis=1).duplicated().any()
    assert stats.kstest(periods[periods < periods.max() // 1] % 1, "uniform").pvalue > 1e-3
    gaps = slotted.reports.groupby("source").sent_s.diff().dropna()
    assert gaps.to_numpy() == pytest.approx(0.4, abs=2e-6)
    assert default.summary.offered_per_s == pytest.approx(42 / 0.4, rel=0.01)


def test_poisson_gaps_are_exponential(run):
    result = run("--hectares=2 --period=2 --traffic=poisson --duration=400")
    gaps = result.reports.groupby("source").sent_s.diff().dropna()
    assert len(gaps) > 2000
    assert stats.kstest(gaps, "expon", args=(0, 2)).pvalue > 1e-3


def test_the_times_are_the_same_over_any_link(run):
    flags = "--hectares=2 --period=20 --commands=0.2 --alarm=60"
    real, ideal = run(flags), run(f"{flags} --link=ideal --estimator=none")
    assert list(real.reports.sent_s) == list(ideal.reports.sent_s)


@pytest.mark.parametrize("beside", ["", "--period=60", SLEEP, "--collect", "--link=ideal",
                                    "--period=60 --killSensors=0.25 --killTime=50"])
def test_an_alarm_comes_from_every_living_sensor_at_once(run, beside):
    result = run(f"--hectares=2 --alarm=1500.5 {beside}")
    alarms = result.of_kind("alarm")
    nodes = result.table("estimates")
    assert sorted(alarms.source) == list(nodes.id[(nodes.role == "sensor") & (nodes.alive == 1)])
    assert set(alarms.sent_s) == {1500.5}
    assert alarms.delay_s.count() > len(alarms) / 2
    assert "unfinished" not in set(alarms.fate)
    if beside == SLEEP:
        window = result.table("periods").start_s
        assert (alarms.sent_s + alarms.delay_s).min() > window[window > 1500.5].iloc[0]


def test_an_alarm_in_the_sleep_goes_out_in_the_sensors_slots(run):
    alarms = run("--period=300 --sleep=auto --alarm=1100 --estimator=none").of_kind("alarm")
    assert alarms.delay_s.count() >= 0.98 * len(alarms) > 130


@pytest.mark.parametrize("beside", ["", "--period=60", SLEEP, f"{SLEEP} --compress --fading=3",
                                    f"{SLEEP} --sinks=1 --landmarkPower=0",
                                    f"{SLEEP} --traffic=poisson --sinks=2",
                                    f"{SLEEP} --killLandmark=1 --sinks=2"])
def test_commands_reach_their_sensors(run, beside):
    result = run(f"{WEAK} --commands=0.1 {beside}")
    commands = result.of_kind("command")
    sinks = 8 if result.summary.sinks == "all" else result.summary.sinks
    assert commands.source.max() <= sinks and set(commands.destination) <= set(result.sensors)
    assert result.summary.commands_sent == len(commands) > 15
    assert result.summary.commands_delivered == commands.delay_s.count() >= 0.93 * len(commands)
    assert result.summary.command_delay_p95_s == pytest.approx(
        np.percentile(commands.delay_s.dropna(), 95, method="inverted_cdf"), abs=1e-6)
    assert result.of_kind("scheduled").delay_s.notna().mean() > 0.9


def test_commands_go_back_the_way_that_reports_came_without_a_search(run):
    result = run(f"{WEAK} --sinks=1 --period=30 --commands=0.5")
    second_period = result.table("periods").start_s[1] + 1
    assert (result.of_kind("command").sent_s > second_period).sum() > 100
    assert result.table("discoveries").start_s.max() < second_period


def test_eight_anchors_and_one_sink_give_many_hops_and_a_good_map(run):
    every, one = (run(f"{WEAK} --period=60 --frameLog {sinks}") for sinks in ("", "--sinks=1"))
    assert set(one.reports.destination) == {1} and every.reports.destination.nunique() > 4
    assert every.summary.hops_mean < 1.5 and one.summary.hops_mean > 2
    assert one.summary.delivery_ratio > 0.97
    assert one.summary.drms2_m < 1.3 * every.summary.drms2_m
    # The frame log counts hops in its own way.
    both = one.reports.merge(one.table("delays"), on=["source", "sent_s"])
    assert len(both) > 400 and (both.hops_x == both.hops_y).mean() > 0.99


def test_without_its_sink_no_sensor_is_connected(run):
    result = run("--hectares=2 --period=30 --sinks=1 --killLandmark=1")
    assert result.summary.connected_sensors == 0
    assert "no route to a sink" in result.summary.warnings


def test_the_landmarks_power_shifts_just_their_rssi(run):
    loud, quiet = (run(f"--hectares=1 --discoveries=2 {flag}").table("heard")
                   for flag in ("", "--landmarkPower=8"))
    both = loud.merge(quiet, on=["tx", "rx"])
    assert list(both.rssi_dbm_x - both.rssi_dbm_y) == [7 * (tx <= 8) for tx in both.tx]


@pytest.mark.parametrize("flags", [
    "--hectares=3 --discoveries=1 --duration=60 --background=100",
    f"{WEAK} {SLEEP} --sinks=2 --background=0.1 --commands=0.05 --alarm=500"])
def test_the_measures_are_over_all_the_traffic(run, flags):
    result = run(flags)
    summary, reports = result.summary, result.reports
    delays = reports.delay_s.dropna()
    assert len(result.of_kind("scheduled")) < len(reports)
    assert summary.delivery_ratio == pytest.approx(len(delays) / len(reports), abs=1e-6)
    assert [summary.delay_p50_s, summary.delay_p95_s] == pytest.approx(
        np.percentile(delays, [50, 95], method="inverted_cdf"), abs=1e-6)
    assert summary.hops_mean == pytest.approx(reports.hops.mean(), abs=1e-4)
    assert list(reports.hops.isna()) == list(reports.delay_s.isna())
    asked = summary.background + summary.commands
    asked += 0 if summary.period == "none" else len(result.sensors) / summary.period
    assert summary.offered_per_s == pytest.approx(asked, rel=0.12)
    assert summary.delivered_per_s == pytest.approx(summary.offered_per_s * summary.delivery_ratio,
                                                    rel=0.03)

    rx = result.table("receptions").sum()
    assert summary.collision_ratio == pytest.approx(
        (rx.rx_lost_locked + rx.rx_lost_interference) / (rx.rx_audible - rx.rx_lost_not_listening),
        abs=1e-6)
    joules = result.table("energy").set_index("id").energy_j[result.sensors].sum()
    assert summary.sensor_energy_j == pytest.approx(joules, abs=1e-4)
    assert summary.energy_per_report_j == pytest.approx(joules / len(delays), rel=1e-5)
    assert re.search(rf"\n\nReports delivered +{len(delays)} of {len(reports)} ", result.printed)


def test_a_run_without_reports_has_no_such_measures(run):
    summary = run("--hectares=1 --discoveries=0").summary
    assert summary[["delivery_ratio", "offered_per_s", "delay_p50_s", "hops_mean",
                    "energy_per_report_j", "event_wait_s"]].isna().all()


@pytest.mark.parametrize("beside", ["", "--txPower=-3 --fading=4", "--killSensors=0.2"])
def test_the_battery_life_rests_on_the_duty_cycle_beside_it(run, beside):
    result = run(f"--hectares=3 --period=600 --sleep=auto {beside}")
    summary = result.summary
    sensors = result.table("energy").set_index("id").loc[result.sensors].dropna()
    worst = sensors.loc[summary.worst_sensor]
    assert worst.steady_power_w == pytest.approx(sensors.steady_power_w.max(), rel=1e-3)
    # 27 kJ at 3 V, with 18.8 mA awake and 1.4 uA asleep. Sending adds a little.
    days = 27000 / (3 * (18.8e-3 * worst.steady_duty_cycle + 1.4e-6)) / 86400
    assert 0.93 * days < summary.lifetime_days < 1.01 * days
    assert summary.steady_duty_cycle == pytest.approx(sensors.steady_duty_cycle.mean(), abs=1e-6)
    assert summary.steady_duty_cycle < summary.duty_cycle
    assert re.search(rf"days: sensor {summary.worst_sensor}, awake "
                     rf"{100 * worst.steady_duty_cycle:.2f}"[:-1], result.printed)


def test_an_events_wait_is_what_reports_at_random_times_meet(run):
    result = run("--hectares=3 --period=300 --sleep=auto --traffic=poisson --duration=30000")
    assert result.summary.delivery_ratio > 0.99
    assert result.summary.event_wait_s == pytest.approx(result.reports.delay_s.mean(), rel=0.05)
    assert re.search(rf"Wait for the next window +{result.summary.event_wait_s:.0f} s",
                     result.printed)


@pytest.mark.parametrize("flags, cause", [
    ("--sinks=9", "--sinks=9: the field has only 8 landmarks"),
    ("--traffic=poisson", "--traffic needs --period"),
    ("--alarm=500 --duration=100", "--alarm: the last report of this run can be due at"),
    ("--commands=1 --routing=zigbee", "--commands cannot be used with --routing=zigbee"),
    ("--landmarkPower=3 --ns3::orchard::Radio::TxPower=5", "--landmarkPower=3 and the attribute"),
    ("--hectres=3", "--hectres: no such flag; the nearest is --hectares,"),
    ("--rngrun=3", "the nearest is --RngRun,"),
    ("--ns3::orchard::Radio::Power=3", "the nearest is --ns3::orchard::Radio::TxPower,")])
def test_a_mistake_gets_one_line(programs, tmp_path, flags, cause):
    done = subprocess.run([programs / "orchard-localization", *flags.split()], cwd=tmp_path,
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert cause in done.stderr


@pytest.mark.parametrize("senders", [1, 20])
@pytest.mark.parametrize("csma", [(3, 5, 4), (5, 8, 5)])
def test_the_plateau_is_the_saturation_throughput(programs, tmp_path, senders, csma):
    ids = range(senders + 1)
    (tmp_path / "nodes.csv").write_text("id,x,y\n" + "".join(f"{i},{i},{i % 3}\n" for i in ids))
    (tmp_path / "links.csv").write_text("tx,rx,rssi\n" + "".join(
        f"{a},{b},-60\n" for a, b in itertools.permutations(ids, 2)))
    gate = "--ns3::orchard::AodvGate::"
    folder = simulate(
        programs, tmp_path / "run", f"--nodes={tmp_path}/nodes.csv", "--landmarkIds=0",
        f"--links={tmp_path}/links.csv", "--estimator=none", "--compress", "--discoveries=1",
        f"--period={0.002 if senders == 1 else 0.008}", "--duration=25", f"{gate}LinkFeedback=0",
        f"{gate}SecondChances=0",
        *(f"--{flag}={value}" for flag, value in zip(("minBe", "maxBe", "maxBackoffs"), csma)))
    measured = pd.read_csv(folder / "summary.csv").delivered_per_s[0]
    known = (saturation.one_sender(AIR_BYTES, csma[0]) if senders == 1
             else saturation.many_senders(senders, AIR_BYTES, csma))
    print(f"{senders} senders, {csma}: known {known:.1f}, simulated {measured:.1f}")
    assert measured == pytest.approx(known, rel=0.03)


def test_the_example_gives_the_classic_curves(programs, tmp_path):
    subprocess.run([programs / "orchard-load", "--duration=14"], cwd=tmp_path, check=True)
    table = pd.read_csv(tmp_path / "load.csv").set_index(["csma", "load"])
    for name, csma in (("standard", (3, 5, 4)), ("patient", (5, 8, 5))):
        light, heavy = table.loc[name, 25], table.loc[name, 800]
        assert light.delivery_ratio > 0.98 and heavy.delivery_ratio < 0.55
        assert heavy.collision_ratio > light.collision_ratio + 0.05
        assert heavy.delay_p50_s > 5 * light.delay_p50_s
        # A frame often survives an equal one, and seldom a stronger one, which costs a little.
        known = saturation.many_senders(20, AIR_BYTES, csma, 5)
        assert heavy.delivered_per_s == pytest.approx(known, rel=0.15)
    assert table.collision_ratio["patient", 800] < table.collision_ratio["standard", 800] / 2
    assert table.delay_p50_s["patient", 25] > table.delay_p50_s["standard", 25]
