# SPDX-License-Identifier: GPL-2.0-only
"""The files in test/releases, which each release wrote, still open."""

import re
import shutil
from pathlib import Path

import pytest

from tools import TINY, call, rows, simulate

RELEASES = sorted((Path(__file__).resolve().parents[1] / "releases").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_a_model_file_gives_the_nodes_its_exponent(programs, tmp_path, release):
    simulate(programs, tmp_path, *TINY, f"--pathLoss={release / 'model.csv'}", "--tuning=off")
    below, = (row for row in rows(release / "model.csv") if row["mode"] == "below")
    assert rows(tmp_path / "summary.csv")[0]["exponent_estimate"] == below["exponent"]


def test_a_sweep_and_its_runs_are_reported(tool_environment, tmp_path, release):
    sweep = shutil.copytree(release / "sweep", tmp_path / "sweep")
    for folder in (sweep, sweep / "runs" / "1-1"):
        done = call(tool_environment, "report", folder)
        assert done.returncode == 0, done.stderr
    mean = next(row["mean"] for row in rows(sweep / "means.csv") if row["measure"] == "drms2_m")
    assert re.search(rf"<td>{float(mean):.1f} [±\[]", (sweep / "report.html").read_text())


def test_a_run_has_every_file_and_column_that_it_had(programs, tmp_path, release):
    simulate(programs, tmp_path, *TINY)
    files = list((release / "sweep" / "runs" / "1-1").glob("*.csv"))
    assert len(files) > 10
    for old in files:
        assert set(rows(old)[0]) <= set(rows(tmp_path / old.name)[0]), old.name
