# SPDX-License-Identifier: GPL-2.0-only
"""What the gateway knows, its matches to spots, and the page that shows them."""

import html
import math
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from orchard_tools import report, run_plots
from orchard_tools.answers import answers, percent
from orchard_tools.run_folder import Run
from orchard_tools.settings import input_files, parse_lists
from orchard_tools.spot_table import plant
from tools import TINY, rows, simulate

ROOT = Path(__file__).resolve().parents[2]
GRID = ["--hectares=3", "--layout=grid", "--spots=grid", "--discoveries=2"]


def summary(folder):
    return rows(folder / "summary.csv")[0]


def by_id(path):
    return {row["id"]: row for row in rows(path)}


@pytest.fixture(scope="module")
def planted(programs, tmp_path_factory):
    """A run that leaves doubts, some dead sensors, and the true spots."""
    folder = tmp_path_factory.mktemp("planted")
    truth = plant(folder, 1, 0.85, side=220)
    flags = [f"--nodes={folder}/nodes.csv", "--discoveries=2", "--killSensors=0.1", "--killTime=1",
             "--estimator=landmarks", "--hectares=7"]
    return simulate(programs, folder / "run", f"--spots={folder}/spots.csv", *flags), truth, flags


def test_the_gateway_knows_just_the_sensors_whose_reports_arrived(programs, tmp_path):
    simulate(programs, tmp_path, "--hectares=8", "--txPower=-14", "--discoveries=10")
    reports = rows(tmp_path / "reports.csv")
    arrived = {row["source"]: float(row["sent_s"]) + float(row["delay_s"])
               for row in reports if row["delay_s"]}
    assert arrived and {row["source"] for row in reports} > set(arrived)
    known = rows(tmp_path / "gateway.csv")
    assert {row["id"]: float(row["reported_s"]) for row in known} == pytest.approx(arrived)
    assert int(summary(tmp_path)["gateway_sensors"]) == len(arrived)
    for row in known:
        assert float(row["reported_s"]) + float(row["age_s"]) == pytest.approx(
            float(summary(tmp_path)["duration_s"]), abs=1e-3)
    # A report tells what its sensor believed then, and not what it learned afterwards.
    final = by_id(tmp_path / "estimates.csv")
    assert any(abs(float(row["est_x_m"]) - float(final[row["id"]]["est_x_m"])) > 1 for row in known)


def test_a_collection_reaches_everyone_without_a_search(programs, tmp_path):
    before, after = (simulate(programs, tmp_path / flag, "--discoveries=2", "--estimator=none",
                              f"--collect={flag}") for flag in ("false", "true"))
    added = {name: int(summary(after)[name]) - int(summary(before)[name])
             for name in ("reports_sent", "discoveries_started", "data_frames", "frames_sent")}
    assert int(summary(after)["gateway_sensors"]) >= 0.99 * 140
    assert added["reports_sent"] == 140 <= added["data_frames"]
    assert added["discoveries_started"] <= 4 + 1 and added["frames_sent"] < 12 * 140
    assert rows(after / "reports.csv")[:2] == rows(before / "reports.csv")


def test_a_collection_keeps_within_the_duration(programs, tmp_path):
    simulate(programs, tmp_path, "--hectares=2", "--collect", "--duration=100")
    assert (summary(tmp_path)["duration_s"], summary(tmp_path)["gateway_sensors"]) == (
        "100.000", "14")


def test_the_share_that_is_right_counts_every_sensor(planted):
    folder, truth, _ = planted
    matches = rows(folder / "gateway.csv")
    right = sum(truth[row["id"]] == row["spot"] for row in matches)
    assert len(truth) / 2 < right <= len(matches) < len(truth)
    assert float(summary(folder)["spots_correct"]) == pytest.approx(right / len(truth), abs=1e-4)
    given = [row["spot"] for row in matches if row["spot"]]
    assert len(set(given)) == len(given)


def test_neither_the_names_nor_the_order_of_spots_matter(programs, planted, tmp_path):
    folder, truth, flags = planted
    header, *lines = (folder.parent / "spots.csv").read_text().splitlines()
    random.Random(1).shuffle(lines)
    # Now each spot has the name of a sensor, and mostly that of a wrong one.
    (tmp_path / "plan.csv").write_text("\n".join([header, *lines]).replace("tree", "s") + "\n")
    other = simulate(programs, tmp_path / "run", f"--spots={tmp_path}/plan.csv", *flags)
    assert (other / "gateway.csv").read_text() == (
        folder / "gateway.csv").read_text().replace("tree", "s")


def test_a_grid_gives_nothing_away_to_sensors_without_a_fix(programs, tmp_path):
    simulate(programs, tmp_path / "none", *GRID, "--estimator=none")
    assert {row["spot"] for row in rows(tmp_path / "none" / "gateway.csv")} == {""}
    assert float(summary(tmp_path / "none")["spots_correct"]) == 0

    simulate(programs, tmp_path / "real", *GRID)
    nodes = by_id(tmp_path / "real" / "estimates.csv")
    matches = rows(tmp_path / "real" / "gateway.csv")
    right = sum((row["spot_x_m"], row["spot_y_m"]) == (nodes[row["id"]]["x_m"],
                                                       nodes[row["id"]]["y_m"]) for row in matches)
    assert float(summary(tmp_path / "real")["spots_correct"]) == right / 25 > 0.9


def test_a_log_without_coordinates_is_matched_in_degrees(programs, tmp_path):
    field = ROOT / "examples" / "field"
    surveyed = simulate(programs, tmp_path / "surveyed", f"--nodes={field}/nodes.csv",
                        f"--field={field}/outline.geojson", "--discoveries=0")
    sensors = [row for row in rows(surveyed / "estimates.csv") if row["role"] == "sensor"]
    (tmp_path / "plan.csv").write_text("id,lat,lon\n" + "".join(
        f"at {row['id']},{row['lat_deg']},{row['lon_deg']}\n" for row in sensors))
    folder = simulate(programs, tmp_path / "run", f"--nodes={field}/nodes-unsurveyed.csv",
                      f"--links={field}/links.csv", f"--field={field}/outline.geojson",
                      f"--spots={tmp_path}/plan.csv")
    matches = by_id(folder / "gateway.csv")
    right = [row for row in sensors if matches[row["id"]]["spot"] == f"at {row['id']}"]
    assert len(right) > len(sensors) / 2 and summary(folder)["spots_correct"] == ""
    for row in right:
        match = matches[row["id"]]
        assert float(match["spot_lat_deg"]) == pytest.approx(float(row["lat_deg"]), abs=1e-8)
        assert float(match["est_lon_deg"]) == pytest.approx(float(row["lon_deg"]), abs=2e-3)
    assert "own 95% radii" in answers(Run(folder))[-2].detail


@pytest.mark.parametrize("flags, message", [
    (["--spots=grid"], "--spots=grid needs --layout=grid"),
    (["--spots=absent.csv"], "absent.csv"),
    (["--spots=bad.csv"], "bad.csv, line 3"),
    (["--spots=gateway.csv"], "gateway.csv"),
    (["--collect", "--duration=30"], "--duration is too short for --collect")])
def test_bad_input_is_named(programs, tmp_path, flags, message):
    (tmp_path / "bad.csv").write_text("id,x,y\na,1,1\na,50,50\n")
    (tmp_path / "gateway.csv").write_text("id,x,y\na,1,1\n")
    done = subprocess.run([programs / "orchard-localization", *TINY, *flags], cwd=tmp_path,
                          capture_output=True, text=True)
    assert done.returncode == 1 and message in done.stderr


def test_reports_without_room_for_a_position_get_a_warning(programs, tmp_path):
    simulate(programs, tmp_path, *TINY, "--ns3::orchard::ReportApplication::Size=8")
    assert summary(tmp_path)["reports_delivered"] == "2" and rows(tmp_path / "gateway.csv") == []
    assert "too short" in summary(tmp_path)["warnings"]


def test_a_sweep_takes_grid_for_a_word_and_not_a_file():
    assert parse_lists(["--spots=none,grid"], ["spots"]) == {"spots": ["none", "grid"]}
    assert input_files({"spots": "grid"}) == {} != input_files({"spots": "plan.csv"})


def test_the_page_has_the_answers_the_warnings_and_the_doubts(planted, tmp_path):
    folder = shutil.copytree(planted[0], tmp_path / "run")
    assert report.main([str(folder)]) == 0
    page = html.unescape((folder / "report.html").read_text())
    opening = page.partition("<img")[0]
    warnings = summary(folder)["warnings"].removeprefix("'").split(" | ")
    assert len(warnings) >= 2 and all(text in opening for text in warnings)
    assert "<td>hectares<" not in page and "<td>killSensors</td><td>0.1<" in page

    errors = [float(row["error_m"]) for row in rows(folder / "estimates.csv")
              if row["role"] == "sensor"]
    count, total, meters = map(float, re.search(r"(\d+) of (\d+) within (\S+) m", opening).groups())
    assert total == len(errors) and count >= 0.95 * total
    assert sum(e <= meters - 1 for e in errors) < count <= sum(e <= meters for e in errors)
    assert f"{summary(folder)['reports_delivered']} of {summary(folder)['reports_sent']}" in opening
    assert f"{float(summary(folder)['lifetime_days']):.1f} days" in opening

    doubts = [row for row in rows(folder / "gateway.csv")
              if row["spot"] and float(row["spot_probability"]) < 0.95]
    drawn, = (line for line in run_plots.spots_figure(Run(folder)).axes[0].lines
              if line.get_label() == "doubtful match")
    assert sorted(map(tuple, drawn.get_xydata())) == sorted(
        (float(row["spot_x_m"]), float(row["spot_y_m"])) for row in doubts)
    assert all(f"<td>{row['id']}</td><td>{row['spot']}</td>" in page for row in doubts)


def test_a_small_loss_does_not_look_like_none(programs, tmp_path):
    assert [percent(part, 10000) for part in (10000, 9999, 9800)] == ["100%", "99.9%", "98%"]
    simulate(programs, tmp_path, *TINY, "--period=60", "--loadCurrent=0.05")
    assert "the given load" in answers(Run(tmp_path))[-2].detail
    (tmp_path / "periods.csv").write_text(
        "start_s,reports_sent,reports_delivered\n0,100,100\n60,100,98\n")
    axes = run_plots.lifetime_figure(Run(tmp_path)).axes[0]
    low, high = axes.get_ylim()
    first, second = axes.lines[0].get_ydata()
    assert math.fabs(second - first) > (high - low) / 2


def test_greedy_forwarding_needs_the_estimates(programs):
    def delivered(*flags):
        lines = subprocess.check_output([programs / "orchard-greedy", *flags],
                                        text=True).splitlines()
        return [int(line.split(",")[2]) for line in lines[1:]]

    assert min(delivered("--txPower=4")) > 0.9 * 140
    true, estimated = delivered("--ns3::orchard::LocalizationApplication::Estimator=recursive")
    assert estimated < 0.9 * true
