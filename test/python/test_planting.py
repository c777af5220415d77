# SPDX-License-Identifier: GPL-2.0-only
"""An outline's blocks and windbreaks are in the channel, and in all that describes it."""

import math

import pytest

from orchard_tools.field_plots import map_figure
from orchard_tools.run_folder import Run
from tools import rows, simulate

NODES = ("id,x,y,role\nG1,5,5,landmark\nG2,195,5,landmark\nG3,100,195,landmark\n"
         "a,100,80,sensor\nb,100,120,sensor\nc,60,80,sensor\n")
HEADER = "block,x,y,row_bearing,row_strength,exponent_offset,windbreak_loss\n"
WINDBREAK = "line,0,100,,,,9\nline,200,100,,,,9\n"


def block(name, north, traits=",,"):
    return "".join(f"{name},{x},{y},{traits},\n"
                   for x, y in ((0, 0), (200, 0), (200, north), (0, north)))


def run_on(programs, folder, outline, *flags):
    folder.mkdir()
    (folder / "nodes.csv").write_text(NODES)
    (folder / "field.csv").write_text(outline)
    return simulate(programs, folder, f"--nodes={folder}/nodes.csv", f"--field={folder}/field.csv",
                    "--frameLog", "--yardsticks", *flags)


def powers(folder):
    return {row["tx"] + row["rx"]: float(row["power_dbm"])
            for row in rows(folder / "link_quality.csv")}


DECADES = math.log10(40 / 10)  # a is 40 m south of b, and 40 m east of c


@pytest.mark.parametrize("flags", [[], ["--channel=stock"], ["--link=ideal"],
                                   ["--period=60", "--sleep=auto", "--killLandmark=G1"]])
@pytest.mark.parametrize("outline, north_db, east_db", [
    (block("whole", 200) + WINDBREAK, 9, 0),
    (block("whole", 200, ",,0.5"), 5 * DECADES, 5 * DECADES),
    (block("whole", 200, "0,0.4,"), -4 * DECADES, 4 * DECADES),
    (block("whole", 200) + block("south", 100, ",,1"), 5 * DECADES, 10 * DECADES)])
def test_a_link_loses_what_the_outline_says(programs, tmp_path, flags, outline, north_db, east_db):
    bare = powers(run_on(programs, tmp_path / "bare", HEADER + block("whole", 200), *flags))
    planted = powers(run_on(programs, tmp_path / "planted", HEADER + outline, *flags))
    assert bare["ab"] - planted["ab"] == pytest.approx(north_db, abs=0.011)
    assert bare["ac"] - planted["ac"] == pytest.approx(east_db, abs=0.011)


@pytest.mark.parametrize("outline", [
    block("whole", 200, "30,0.3,-0.5") + WINDBREAK,
    block("whole", 200, ",,0.3") + block("south", 100, "90,0.2,1"),
    block("south", 100, ",,1") + block("whole", 200, ",,0.3")])
def test_a_runs_own_outline_gives_the_same_channel(programs, tmp_path, outline):
    first = run_on(programs, tmp_path / "first", HEADER + outline)
    second = run_on(programs, tmp_path / "second", (first / "outline.csv").read_text())
    assert powers(second) == powers(first)


def test_the_yardsticks_and_the_map_know_of_a_windbreak(programs, tmp_path):
    bare = run_on(programs, tmp_path / "bare", HEADER + block("whole", 200))
    planted = run_on(programs, tmp_path / "planted", HEADER + block("whole", 200) + WINDBREAK)
    assert rows(bare / "summary.csv")[0]["crlb_drms2_m"] != ""
    assert rows(planted / "summary.csv")[0]["crlb_drms2_m"] == ""
    for folder in (bare, planted):
        assert float(rows(folder / "summary.csv")[0]["centralized_drms2_m"]) > 0
    line, = (line for line in map_figure(Run(planted)).axes[0].lines
             if line.get_label() == "windbreak")
    assert line.get_xydata().tolist() == [[0, 100], [200, 100]]
