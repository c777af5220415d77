# SPDX-License-Identifier: GPL-2.0-only
"""The map and the report: what the figures show is what the files hold."""

import base64
import math
import re
import shutil
from pathlib import Path

import pytest
from matplotlib.image import imread
from matplotlib.text import Text
from scipy import stats

from orchard_tools import map as map_command, report, run_plots, sweep
from orchard_tools.cli import UserError
from orchard_tools.field_plots import map_figure
from orchard_tools.run_folder import Run
from orchard_tools.settings import product
from orchard_tools.sweep_plots import measure_figure, plan_panels
from orchard_tools.sweep_tables import SweepResults
from orchard_tools.style import save
from tools import TINY, call, contents, rows, simulate

ODD_NODES = ("id,x_m,y_m,role\n=1+1,0,0,landmark\n$x^$,99,0,landmark\nNA,0,99,landmark\n"
             "007,99,99,landmark\n<b>,,,sensor\n")
ODD_LINKS = "tx,rx,rssi_dbm\n=1+1,<b>,-75\n$x^$,<b>,-80\nNA,<b>,-82\n007,<b>,-85\n"


@pytest.fixture(scope="module")
def folder(programs: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    return simulate(programs, tmp_path_factory.mktemp("run"), "--hectares=4", "--discoveries=2",
                    "--jitter=0")


def test_the_map_joins_truth_and_estimate(folder: Path, tool_environment: dict[str, str]) -> None:
    assert call(tool_environment, "map", folder).returncode == 0
    assert imread(folder / "map.png").std() > 0.05
    lines, heat = map_figure(Run(folder)).axes[0].collections
    assert [list(segment.flat) for segment in lines.get_segments()] == [
        [float(node[column]) for column in ("x_m", "y_m", "est_x_m", "est_y_m")]
        for node in rows(folder / "estimates.csv") if node["role"] == "sensor"]
    assert heat.get_array().sum() == pytest.approx(1, abs=1e-4)


def test_the_figures_agree_with_the_summary(folder: Path) -> None:
    run = Run(folder)

    def bars(figure_name: str, panel: int = 0) -> list[float]:
        figure = getattr(run_plots, f"{figure_name}_figure")(run)
        return [bar.get_width() for bar in figure.axes[panel].patches]

    lost = 100 * (1 - run.number("rx_ok") / run.number("rx_audible"))
    assert lost > 0 and sum(bars("losses")) == pytest.approx(lost)
    for panel in (0, 1):
        assert sum(bars("bytes", panel)) == pytest.approx(run.number("air_bytes") / 1000)
    assert sum(bars("energy")) == pytest.approx(run.number("sensor_energy_j") / 28, abs=1e-5)
    errors = run_plots.errors_figure(run).axes[1].lines[0].get_xdata()[1:]
    assert 2 * math.sqrt(sum(e * e for e in errors) / 28) == pytest.approx(
        run.number("drms2_m"), abs=1e-3)


def test_the_bound_is_drawn_only_if_there_is_one(folder: Path, tmp_path: Path) -> None:
    shutil.copy(folder / "timeline.csv", tmp_path)
    for bound, drawn in (("12.5", [12.5]), ("", [])):
        (tmp_path / "summary.csv").write_text(f"estimator,crlb_drms2_m\nper-link,{bound}\n")
        lines = run_plots.timeline_figure(Run(tmp_path)).axes[0].lines
        assert [line.get_ydata()[0] for line in lines[1:]] == drawn


def test_a_runs_page_is_self_contained(folder: Path) -> None:
    assert report.main([str(folder)]) == 0
    page = (folder / "report.html").read_text()
    names = ["delays", "map", "pmf", "errors", "timeline", "losses", "bytes", "energy"]
    assert re.findall(r'(?:src|href)="([^"]*)"', page) == [
        "data:image/png;base64,"
        + base64.b64encode((folder / "figures" / f"{name}.png").read_bytes()).decode()
        for name in names]
    assert all((folder / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
               for name in names)
    assert f"2DRMS {float(rows(folder / 'summary.csv')[0]['drms2_m']):.1f} m" in page


def test_ids_stay_text_and_truth_may_be_missing(programs: Path, tmp_path: Path) -> None:
    (tmp_path / "nodes.csv").write_text(ODD_NODES)
    (tmp_path / "links.csv").write_text(ODD_LINKS)
    folder = simulate(programs, tmp_path / "run", f"--nodes={tmp_path}/nodes.csv",
                      f"--links={tmp_path}/links.csv", "--pmfId=<b>", "--discoveries=1")
    shown = {text.get_text() for text in map_figure(Run(folder)).findobj(Text)}
    assert {"=1+1", r"\$x^\$", "NA", "007", "pmf of node <b>"} <= shown

    (folder / "figures").mkdir()
    save(map_figure(Run(folder)), folder / "figures" / "errors.png")  # Of an earlier page
    assert report.main([str(folder)]) == 0
    page = (folder / "report.html").read_text()
    assert "&lt;b&gt;" in page and "<b>" not in page and "errors are unknown" in page
    assert not (folder / "figures" / "errors.png").exists()


@pytest.mark.parametrize("name, old, new, message", [
    ("estimates.csv", "\n2,landmark,", "\n2,landmark,x", r"estimates.csv:3: x_m is 'x200"),
    ("estimates.csv", "\n2,landmark,", "\n2,", "estimates.csv:3: expected"),
    ("pmf.csv", "probability", "p", "pmf.csv:1: no column probability"),
])
def test_a_damaged_file_is_named(folder: Path, tmp_path: Path, name: str, old: str, new: str,
                                 message: str) -> None:
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / name).write_text((copy / name).read_text().replace(old, new))
    before = contents(copy)
    for tool in (map_command, report):
        with pytest.raises(UserError, match=message):
            tool.main([str(copy)])
    assert contents(copy) == before


def test_a_folder_without_results_is_refused(tool_environment: dict[str, str],
                                             tmp_path: Path) -> None:
    done = call(tool_environment, "report", tmp_path)
    assert done.returncode == 1 and done.stderr.startswith(f"error: {tmp_path}: no summary.csv")


def test_a_sweeps_figures_show_its_intervals(programs: Path, tmp_path: Path,
                                             monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("ORCHARD_PROGRAMS", str(programs))
    sweep.main([*TINY, "--txPower=10,0", "--runs=2", f"--outputDir={tmp_path}"])
    results = SweepResults(tmp_path)
    axes, = measure_figure(plan_panels(results.settings, results.swept),
                           results.intervals("drms2_m"), "2DRMS (m)").axes
    assert axes.get_xlabel() == "txPower (dBm)"
    for power, bar in zip((0, 10), axes.collections[0].get_segments(), strict=True):
        values = [float(run["drms2_m"]) for run in rows(tmp_path / "runs.csv")
                  if run["txPower"] == str(power)]
        low, high = stats.t.interval(0.95, 1, sum(values) / 2, stats.sem(values))
        assert list(bar.flat) == pytest.approx([power, max(low, 0), power, high])

    assert report.main([str(tmp_path)]) == 0
    assert "4 runs of 2 settings" in (tmp_path / "report.html").read_text()
    assert (tmp_path / "figures" / "drms2_m.pdf").is_file()


def test_each_flags_panels_show_every_setting_once() -> None:
    settings = product({"a": list("123"), "b": list("1234"), "c": list("123")})
    panels = plan_panels(settings, ["a", "b", "c"])
    for flag in "abc":
        assert sorted(index for panel in panels if panel.flag == flag
                      for line in panel.lines.values() for index in line.values()) == [*range(36)]
