# SPDX-License-Identifier: GPL-2.0-only
"""A run's results are whole or absent, and say so where they could mislead."""

import resource
import signal
import subprocess
from pathlib import Path

import pytest

from tools import contents, rows, simulate

SMALL = ["--hectares=1", "--discoveries=2", "--estimator=none"]
SLEEPY = ["--hectares=2", "--estimator=none", "--period=60"]


def summary(programs: Path, folder: Path, *flags: str) -> dict[str, str]:
    return rows(simulate(programs, folder, *flags) / "summary.csv")[0]


def everything(folder: Path) -> tuple[list[Path], dict[Path, bytes]]:
    return sorted(folder.rglob("*")), contents(folder)


@pytest.mark.parametrize("flag, name, limit", [
    ("--pcap", "frames.pcap", None), ("--netanim", "netanim.xml", None),
    ("--sniffer=1", "sniffer.pcap", None), ("--frameLog", "arrivals.csv", None),
    ("--quiet", "summary.csv", 0), ("--frameLog", "arrivals.csv", 4096)])
def test_a_failed_write_is_named_and_spares_the_earlier_run(
        programs: Path, tmp_path: Path, flag: str, name: str, limit: int | None) -> None:
    flags = ["--hectares=1", "--discoveries=12", "--estimator=none", flag]
    size = (simulate(programs, tmp_path, *flags) / name).stat().st_size
    most = size - 1 if limit is None else limit
    before = everything(simulate(programs, tmp_path, *SMALL, "--pcap"))
    done = subprocess.run(
        [programs / "orchard-localization", *flags, f"--outputDir={tmp_path}"], text=True,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)))
    assert done.returncode == 1
    assert f"cannot write {tmp_path}/{name if limit is None else ''}" in done.stderr
    assert "File too large" in done.stderr and "unfinished" not in done.stderr
    assert everything(tmp_path) == before


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_an_interrupted_run_spares_the_earlier_run(programs: Path, tmp_path: Path,
                                                   ending: signal.Signals) -> None:
    before = everything(simulate(programs, tmp_path, *SMALL, "--netanim"))
    with subprocess.Popen([programs / "orchard-localization", *SMALL, "--discoveries=10000",
                           "--pcap", "--frameLog", f"--outputDir={tmp_path}"],
                          stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) as run:
        assert run.stderr and b"discovery 0" in run.stderr.readline()
        run.send_signal(ending)
        assert run.wait() == -ending
    assert contents(tmp_path).items() > before[1].items()
    simulate(programs, tmp_path, *SMALL, "--netanim")  # It removes the hidden folder
    assert everything(tmp_path) == before


@pytest.mark.parametrize("flags, cure, words", [
    (["--killSensors=0.3", "--killTime=999"], "--duration=1100", "--killTime=999 is after"),
    (["--lateSensors=0.3", "--lateTime=999"], "--lateTime=20", "--lateTime=999 is after"),
    (["--killLandmark=1", "--killSensors=0.05"], "--killSensors=0.1", "rounds to none of 7"),
    (["--lateSensors=0.05"], "--lateSensors=0.1", "rounds to none"),
    (["--movedSensors=0.05"], "--movedSensors=0.1", "rounds to none"),
    (["--landmarks=2"], "--landmarks=3", "stand in a line"),
    ([*SLEEPY, "--discoveries=12", "--sleep=0.05"], "--sleep=auto", "The window is short")])
def test_what_would_mislead_gets_a_warning(programs: Path, tmp_path: Path, flags: list[str],
                                           cure: str, words: str) -> None:
    assert words in summary(programs, tmp_path, *SMALL, *flags)["warnings"]
    assert summary(programs, tmp_path, *SMALL, *flags, cure)["warnings"] == "none"


def test_a_repair_is_paid_for_once(programs: Path, tmp_path: Path) -> None:
    flags = [*SLEEPY, "--sleep=auto", "--compress"]
    calm = summary(programs, tmp_path, *flags)
    repaired = summary(programs, tmp_path, *flags, "--lateSensors=0.2", "--lateTime=400")
    assert int(repaired["discoveries_started"]) > int(calm["discoveries_started"])
    assert float(repaired["lifetime_days"]) == pytest.approx(float(calm["lifetime_days"]), rel=0.02)
    assert repaired["warnings"] == "none"


def test_the_duty_cycle_counts_the_time_that_a_radio_was_off(programs: Path,
                                                             tmp_path: Path) -> None:
    row = summary(programs, tmp_path, *SMALL, "--killSensors=1", "--killTime=25", "--duration=100")
    assert float(row["duty_cycle"]) == pytest.approx(0.25, abs=1e-4)


@pytest.mark.parametrize("battery", ["none", "100"])
def test_flags_describe_a_radio(programs: Path, tmp_path: Path, battery: str) -> None:
    simulate(programs, tmp_path, *SLEEPY, "--sleep=auto", "--txPower=4", "--txCurrent=0:5/8:15",
             "--rxCurrent=6", "--sleepCurrent=0.003", "--loadCurrent=0.05", "--voltage=3.6",
             f"--battery={battery}")
    row = {name: float(cell) for name, cell in rows(tmp_path / "energy.csv")[-1].items()}
    milliamperes = {"listening_s": 6, "receiving_s": 6, "transmitting_s": 10, "sleeping_s": 0.003}
    assert row["energy_j"] == pytest.approx(
        sum(3.6e-3 * (current + 0.05) * row[state] for state, current in milliamperes.items()),
        abs=5e-6)


@pytest.mark.parametrize("flags, words", [
    (["--txCurrent=0:17.4"], "a sensor sends at 15 dBm"),
    (["--txCurrent=17mA"], "--txCurrent=17mA: expected"),
    (["--rxCurrent=5", "--ns3::orchard::RadioEnergyModel::ListenCurrent=0.01"], "set only one")])
def test_a_radio_that_cannot_be_obeyed_is_refused(programs: Path, tmp_path: Path,
                                                  flags: list[str], words: str) -> None:
    done = subprocess.run([programs / "orchard-localization", *flags], cwd=tmp_path, text=True,
                          capture_output=True)
    assert done.returncode == 1 and words in done.stderr
