# SPDX-License-Identifier: GPL-2.0-only
"""Ordinary settings deliver their reports in any mixture, and a run says why others do not."""

import random
import subprocess
from collections import Counter

import pytest

from tools import rows, simulate

# Half the sensors of this field are several weak and fading hops from a landmark.
WEAK = ["--hectares=5", "--landmarks=3", "--txPower=0", "--exponentOffset=0.3", "--fading=2",
        "--gainError=2", "--estimator=none", "--compress", "--sleep=auto"]
SLEEPY = ["--hectares=3", "--period=300", "--estimator=none"]


def summary(folder):
    return rows(folder / "summary.csv")[0]


def arrived(folder, after=0):
    fates = [row["fate"] for row in rows(folder / "reports.csv") if float(row["sent_s"]) > after]
    return fates.count("arrived") / len(fates)


def mixture(seed):
    draw = random.Random(seed)
    period = draw.choice([None, 30, 60, 300])
    ideal = draw.random() < 0.1
    chances = {
        "sleep": (0.6 if period else 0, ["auto"]), "collect": (0 if period else 1, ["true"]),
        "background": (0.4, [0.02, 0.1, 0.3]), "hello": (0.2, [2, 10, 60]),
        "compress": (0.5, ["true"]), "expandingRing": (0.15, ["true"]),
        "carrier": (0.3, ["beacons", "tdma"]), "forwarding": (0.15, ["counter", "news"]),
        "fading": (0.3, [2, 4]), "gainError": (0.2, [2]), "exponentOffset": (0.15, [0.3]),
        "cca": (0 if ideal else 0.15, [-77, -90]), "capture": (0 if ideal else 0.15, [3]),
        "sensitivity": (0 if ideal else 0.1, [-97]), "link": (ideal, ["ideal"]),
        "killSensors": (0.15, [0.1]), "killLandmark": (0.15, [1]), "lateSensors": (0.15, [0.2]),
        "movedSensors": (0.1, [0.1]), "layout": (0.1, ["grid"]), "discoveries": (0.1, [1, 4]),
        "hectares": (1, [2, 3, 4]), "landmarks": (1, [2, 3, 4, 8]), "txPower": (1, [0, 5, 15])}
    return [f"--RngRun={seed}", f"--period={period or 'none'}",
            *(f"--{name}={draw.choice(values)}" for name, (chance, values) in chances.items()
              if draw.random() < chance)]


@pytest.mark.parametrize("seed", range(1, 61))
def test_a_mixture_of_ordinary_settings_delivers_or_is_refused(programs, tmp_path, seed):
    flags = mixture(seed)
    done = subprocess.run([programs / "orchard-localization", *flags], cwd=tmp_path, text=True,
                          capture_output=True)
    if "--sleep=auto" in flags and any(flag.startswith("--hello") for flag in flags):
        assert done.returncode == 1 and "--hello cannot work with --sleep" in done.stderr
        return
    assert done.returncode == 0, done.stderr
    alive = sum(row["alive"] == "1" for row in rows(tmp_path / "estimates.csv")
                if row["role"] == "sensor")
    # A sensor that is cut off excuses its own share of the reports, and no more.
    assert arrived(tmp_path) >= 0.95 * int(summary(tmp_path)["connected_sensors"]) / alive, flags


@pytest.mark.parametrize("sleep", ["auto", "2"])
def test_background_reports_wait_for_the_window(programs, tmp_path, sleep):
    simulate(programs, tmp_path, *SLEEPY, f"--sleep={sleep}", "--background=0.1")
    delays = [float(row["delay_s"]) for row in rows(tmp_path / "reports.csv")
              if row["background"] == "1" and row["fate"] == "arrived"]
    assert arrived(tmp_path) >= 0.99 and len(delays) > 200
    assert sum(delays) / len(delays) == pytest.approx(300 / 2, rel=0.15)


@pytest.mark.parametrize("sleep", ["0.3", "2", "auto"])
def test_no_node_forwards_a_request_twice_under_sleep(programs, tmp_path, sleep):
    simulate(programs, tmp_path, *SLEEPY, f"--sleep={sleep}", "--background=0.1", "--txPower=0",
             "--landmarks=1", "--discoveries=0", "--duration=3000", "--frameLog")
    copies = Counter((row["packet"], row["sender"]) for row in rows(tmp_path / "frames.csv")
                     if row["kind"] == "rreq")
    assert len(copies) > 30 and max(copies.values()) == 1


@pytest.mark.parametrize("run", [1, 2, 3])
def test_a_weak_network_mends_within_five_periods_of_a_landmarks_death(programs, tmp_path, run):
    flags = [*WEAK, "--period=60", "--duration=1900", "--killLandmark=1", f"--RngRun={run}"]
    never = simulate(programs, tmp_path / "never", *flags, "--killTime=0")
    dies = simulate(programs, tmp_path / "dies", *flags, "--killTime=300")
    assert arrived(never, after=600) > 0.9
    assert arrived(dies, after=600) >= arrived(never, after=600) - 0.02


@pytest.mark.parametrize("run", [1, 2])
def test_the_lifetime_is_that_of_a_long_run(programs, tmp_path, run):
    flags = [*WEAK, "--landmarks=1", "--period=30", f"--RngRun={run}"]
    short = summary(simulate(programs, tmp_path, *flags))
    long = summary(simulate(programs, tmp_path, *flags, "--duration=15000"))
    assert float(short["lifetime_run_s"]) > 20 * float(short["duration_s"])
    assert float(short["lifetime_days"]) == pytest.approx(float(long["lifetime_days"]), rel=0.15)
    typed = summary(simulate(programs, tmp_path, *flags, f"--duration={short['duration_s']}"))
    assert typed["lifetime_run_s"] == typed["duration_s"] and "either way" in typed["warnings"]
    assert typed["frames_sent"] == short["frames_sent"]


def test_a_battery_that_runs_out_in_the_longer_run_keeps_its_power(programs, tmp_path):
    simulate(programs, tmp_path, *WEAK, "--landmarks=1", "--period=30", "--battery=15")
    assert float(summary(tmp_path)["lifetime_days"]) * 86400 < float(
        summary(tmp_path)["lifetime_run_s"]) / 2
    assert all(float(row["steady_power_w"]) > 0 for row in rows(tmp_path / "energy.csv"))


def test_a_calm_network_needs_no_second_run(programs, tmp_path):
    calm = summary(simulate(programs, tmp_path, *SLEEPY, "--sleep=auto"))
    assert calm["lifetime_run_s"] == calm["duration_s"]


@pytest.mark.parametrize("flags", [
    ["--period=60", "--sleep=0.05"],
    ["--period=10", "--sleep=auto", "--aodv=stock", "--discoveries=0", "--duration=40"],
    ["--jitter=0", "--discoveries=1", "--background=40", "--reportInterval=3", "--hectares=8"],
    ["--period=0.1", "--duration=45", "--background=100", "--maxRetries=0", "--maxBackoffs=0"]])
def test_a_study_of_loss_shows_it_and_names_the_main_cause(programs, tmp_path, flags):
    simulate(programs, tmp_path, "--hectares=3", "--estimator=none", *flags)
    reports = rows(tmp_path / "reports.csv")
    assert all((row["fate"] == "arrived") == (row["delay_s"] != "") for row in reports)
    lost = Counter(row["fate"] for row in reports if row["fate"] != "arrived")
    (fate, count), = lost.most_common(1)
    assert arrived(tmp_path) < 0.95
    warning = summary(tmp_path)["warnings"]
    assert f"for {count}: " in warning and f"({fate} in reports.csv)" in warning


def test_no_second_chance_makes_up_for_retries_that_were_cut(programs, tmp_path):
    flags = ["--hectares=6", "--estimator=none", "--txPower=0", "--fading=4", "--discoveries=60"]
    usual = simulate(programs, tmp_path / "usual", *flags)
    cut = simulate(programs, tmp_path / "cut", *flags, "--maxRetries=0")
    assert summary(cut)["aodv_resent"] == "0"
    assert arrived(cut) < 0.95 <= arrived(usual)


def test_a_death_after_the_last_report_is_not_the_cause_of_any_loss(programs, tmp_path):
    simulate(programs, tmp_path, *SLEEPY, "--landmarks=1", "--period=60", "--sleep=0.05",
             "--killLandmark=1", "--killTime=630")
    assert summary(tmp_path)["connected_sensors"] == "0"
    assert "(busy_channel in reports.csv)" in summary(tmp_path)["warnings"]


def test_a_field_that_is_cut_in_two_is_not_blamed_on_the_model(programs, tmp_path):
    simulate(programs, tmp_path, "--hectares=6", "--period=300", "--txPower=0", "--landmarks=1",
             "--sensitivity=-95", "--cca=-77", "--compress", "--cutoff=none", "--frameLog")
    # The log of every signal gives the links apart from the run's own account of them.
    works = {(row["tx"], row["rx"]) for row in rows(tmp_path / "link_quality.csv")
             if float(row["power_dbm"]) >= -95}
    reached = {"1"}
    for _ in range(42):
        reached |= {b for a, b in works if a in reached and (b, a) in works}
    result = summary(tmp_path)
    assert int(result["connected_sensors"]) == len(reached) - 1 < 21
    assert "not connected" in result["warnings"] and "model" not in result["warnings"]
