# SPDX-License-Identifier: GPL-2.0-only
"""A user's own program in a run, a sweep and a report, and figures on request."""

import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from tools import call, contents, rows

SMALL = ["--hectares=2", "--period=30"]


@pytest.fixture(scope="module")
def mine(programs, tmp_path_factory):
    program = tmp_path_factory.mktemp("own") / "my program"
    standard = re.search(r"-std=\S+", (programs / "compile_commands.json").read_text())[0]
    subprocess.run(["c++", standard, f"-I{programs}/include", "-o", program,
                    Path(__file__).with_name("own-program.cc"), f"-L{programs}",
                    f"-Wl,-rpath,{programs}", "-lorchard",
                    *(f"-lns3-{name}" for name in ("lr-wpan", "network", "core"))], check=True)
    return program


@pytest.fixture(scope="module")
def swept(mine, tool_environment, tmp_path_factory):
    top = tmp_path_factory.mktemp("swept")
    (top / "offset.txt").write_text("1000\n")
    done = call(tool_environment, "sweep", f"--program={mine}", *SMALL, "--estimator=none",
                "--valves=0,60,30", "--maxRetries=0,3", "--fading=8", "--txPower=-10",
                "--offset-file=offset.txt", "--runs=3", "--outputDir=out", cwd=top)
    assert done.returncode == 0, done.stderr
    return top / "out", done.stdout


@pytest.fixture
def report(swept, tool_environment, tmp_path):
    folder = shutil.copytree(swept[0], tmp_path / "out")

    def figures(*flags):
        done = call(tool_environment, "report", folder, *flags)
        return done.stderr if done.returncode else {p.stem for p in folder.glob("figures/*.png")}
    return figures


@pytest.mark.parametrize("beside", [[], ["--sleep=auto", "--killSensors=0.2", "--killTime=0"]])
def test_its_traffic_flags_and_columns_are_in_the_files(mine, tmp_path, beside):
    printed = subprocess.check_output([mine, *SMALL, "--traffic=Bursts", "--valves=100", *beside],
                                      cwd=tmp_path, text=True)
    summary, = rows(tmp_path / "summary.csv")
    living = 11 if beside else 14
    assert (summary["traffic"], summary["valves"], summary["column"]) == (
        "Bursts", "100", "valve_balance")
    assert list(summary).index("valves") < list(summary).index("RngRun")
    assert int(summary["reports_sent"]) >= 3 * 9 * living
    assert int(summary["commands_delivered"]) >= 2 * living
    assert int(summary["valve_balance"]) == int(summary["commands_sent"]) - 22
    assert re.search(rf"valve_balance +{summary['valve_balance']}\n", printed)


@pytest.mark.parametrize("flag, cause", [("--column=drms2_m", "'drms2_m' must be a new name"),
                                         ("--column=a,b", "must be a new name"),
                                         ("--valve=3", "the nearest is --valves,")])
def test_its_mistakes_are_refused_before_the_run(mine, tmp_path, flag, cause):
    done = subprocess.run([mine, *SMALL, flag], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and cause in done.stderr
    assert contents(tmp_path) == {}


def test_a_sweep_varies_its_flags_and_leads_with_the_measures(swept):
    folder, printed = swept
    runs = pd.read_csv(folder / "runs.csv")
    assert list(runs.valve_balance) == list(1000 + runs.commands_sent - 22)
    assert list(runs.groupby("valves").commands_sent.mean()) == [0, 140, 70]
    assert set(runs["offset-file"]) == {"offset.txt"}
    assert re.search(r"runs +delivery +collisions +reports/s +delay \(s\) +hops +J/report "
                     r"+valve_balance\n", printed)
    lossy = runs.warnings.str.contains("reports arrived").sum()
    shown = re.findall(r"Warning: only \d+ of \d+ reports arrived.*\(in (\d+) of the runs", printed)
    assert sum(map(int, shown)) == lossy > len(shown)


def test_intervals_stay_within_what_a_measure_can_be(swept):
    means = pd.read_csv(swept[0] / "means.csv")
    shares = means[means.measure.isin(["delivery_ratio", "collision_ratio"])]
    assert shares.low95.min() >= 0 and shares.high95.max() == 1
    assert means[means.measure == "hops_mean"].low95.min() >= 1
    assert means[means.measure != "energy_traffic_j"].low95.min() == 0
    highs = means.pivot(index="setting", columns="measure", values="high95")
    assert (highs.reports_delivered <= highs.reports_sent).all()
    assert "worst_sensor" not in highs


def test_a_page_leaves_out_what_was_not_measured(report):
    figures = report()
    assert {"delivery_ratio", "delay_p50_s", "energy_per_report_j", "valve_balance"} <= figures
    assert not figures & {"drms2_m", "inside95", "steady_duty_cycle", "event_wait_s"}


def test_figures_on_request_are_the_only_ones(report, tmp_path):
    assert report("--x=valves", "--y=delivery_ratio,retries") == {"delivery_ratio", "retries"}
    assert "against valves." in (tmp_path / "out/report.html").read_text()
    assert report("--x=offered_per_s", "--y=hops_mean") == {"hops_mean"}
    assert "against offered load (reports/s) as valves varies" in (
        tmp_path / "out/report.html").read_text()
    assert "did you mean delivery_ratio?" in report("--y=delivery_rate")
    assert "it varies valves and maxRetries" in report("--x=hectares")
    assert "no run of the sweep measured that" in report("--y=event_wait_s")


@pytest.mark.parametrize("program, cause", [("nowhere", "is no program that can be run"),
                                            ("mine.cc", "is a source file"),
                                            ("orchard-path-loss", "build it on RunScenario")])
def test_a_sweep_refuses_what_is_no_such_program(tool_environment, tmp_path, program, cause):
    done = call(tool_environment, "sweep", f"--program={program}", "--outputDir=out", cwd=tmp_path)
    assert done.returncode == 1 and cause in done.stderr
    assert contents(tmp_path) == {}


def test_a_scripts_folder_gets_a_page_that_goes_with_its_ledgers(mine, tool_environment, tmp_path):
    subprocess.run([mine, "script", tmp_path], check=True)
    done = call(tool_environment, "report", tmp_path)
    assert done.returncode == 0, done.stderr
    arrived = pd.read_csv(tmp_path / "reports.csv").delay_s.count()
    assert f"<strong>{arrived} of 14</strong>" in (tmp_path / "report.html").read_text()
    assert {path.stem for path in tmp_path.glob("figures/*.png")} == {
        "delays", "losses", "bytes", "lanes"}
    assert "are for a sweep" in call(tool_environment, "report", tmp_path, "--y=hops_mean").stderr
    subprocess.run([mine, "script", tmp_path], check=True)
    assert not (tmp_path / "report.html").exists()
