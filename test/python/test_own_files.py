# SPDX-License-Identifier: GPL-2.0-only
"""A run and its page touch only the files that they wrote, and leave none that is stale."""

import shutil
import subprocess
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from tools import TINY, call, contents, simulate

# Its page is without its inline pictures, and only one of its figures is kept.
RELEASED = Path(__file__).resolve().parents[1] / "releases" / "0.3.0" / "run"
TRACES = ["--pcap", "--frameLog", "--sniffer=1"]


def run(environment, folder, *flags):
    return call(environment, "run", *TINY, *flags, f"--outputDir={folder}")


def plant(folder, *names):
    """The user's own files. Their pictures are from Matplotlib too."""
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        if name.endswith(".png"):
            Figure((1, 1)).savefig(folder / name, dpi=130)
        else:
            (folder / name).write_text("source,destination\nmine,too\n")
    return {Path(name): (folder / name).read_bytes() for name in names}


def test_a_rerun_and_its_page_leave_a_users_files_alone(tool_environment, programs, tmp_path):
    simulate(programs, tmp_path, *TINY)
    mine = plant(tmp_path, "delays.csv", "frames.csv", "sniffer.pcap", "ip.pcap", "netanim.xml",
                 "estimates.geojson", "map.png", "figures/spots.png", "figures/notes.txt")
    assert call(tool_environment, "report", tmp_path).returncode == 0
    shutil.copy(tmp_path / "figures/map.png", tmp_path / "figures/kept.png")
    mine |= plant(tmp_path, "figures/energy.png")
    simulate(programs, tmp_path, *TINY)
    assert contents(tmp_path).items() >= mine.items()
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == [
        "energy.png", "kept.png", "notes.txt", "spots.png"]


def test_so_it_does_with_those_that_took_the_place_of_its_traces(programs, tmp_path):
    mine = plant(simulate(programs, tmp_path, *TINY, *TRACES), "sniffer.pcap", "delays.csv")
    assert contents(simulate(programs, tmp_path, *TINY)).items() >= mine.items()


@pytest.mark.parametrize("name", ["delays.csv", "sniffer.pcap", "gateway.csv", "map.png"])
def test_a_run_that_needs_the_name_of_a_users_file_is_refused(tool_environment, programs, tmp_path,
                                                              name):
    plant(simulate(programs, tmp_path, *TINY), name)
    before = contents(tmp_path)
    done = run(tool_environment, tmp_path, *TRACES)
    assert done.returncode == 1 and name in done.stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["report.html", "figures/map.png", "figures/errors.pdf"])
def test_so_is_a_page(tool_environment, programs, tmp_path, name):
    plant(simulate(programs, tmp_path, *TINY), name)
    before = contents(tmp_path)
    done = call(tool_environment, "report", tmp_path)
    assert done.returncode == 1 and name in done.stderr
    assert contents(tmp_path) == before


def test_nothing_of_an_earlier_run_stays(tool_environment, programs, tmp_path):
    assert run(tool_environment, tmp_path / "used", *TRACES).returncode == 0
    assert call(tool_environment, "report", tmp_path / "used").returncode == 0
    assert (contents(simulate(programs, tmp_path / "used", *TINY, "--RngRun=2"))
            == contents(simulate(programs, tmp_path / "new", *TINY, "--RngRun=2")))


def test_nor_of_one_from_a_release_that_marked_nothing(tool_environment, programs, tmp_path):
    for name in ("rerun", "redrawn"):
        shutil.copytree(RELEASED, tmp_path / name)
    assert (contents(simulate(programs, tmp_path / "rerun", *TINY))
            == contents(simulate(programs, tmp_path / "new", *TINY)))
    for tool in ("report", "map"):
        done = call(tool_environment, tool, tmp_path / "redrawn")
        assert done.returncode == 0, done.stderr


def test_a_sweep_that_grows_loses_its_page(tool_environment, tmp_path):
    def sweep(runs):
        done = call(tool_environment, "sweep", *TINY, f"--runs={runs}", f"--outputDir={tmp_path}")
        assert done.returncode == 0, done.stderr

    sweep(1)
    assert call(tool_environment, "report", tmp_path).returncode == 0
    sweep(1)
    assert (tmp_path / "report.html").exists()
    sweep(2)
    assert not (tmp_path / "report.html").exists()


@pytest.fixture
def broken(tool_environment, tmp_path_factory):
    """An environment in which Matplotlib fails on the third picture, or on the map."""
    folder = tmp_path_factory.mktemp("broken")
    (folder / "sitecustomize.py").write_text(
        "import itertools, matplotlib.figure as m\n"
        "real, count = m.Figure.savefig, itertools.count()\n"
        "def savefig(*args, **options):\n"
        "    assert next(count) < 2 and options['dpi'] != 130\n"
        "    real(*args, **options)\n"
        "m.Figure.savefig = savefig\n")
    return {**tool_environment, "PYTHONPATH": f"{folder}:{tool_environment['PYTHONPATH']}"}


def test_a_failure_while_drawing_leaves_the_earlier_run_whole(tool_environment, broken, tmp_path):
    assert run(tool_environment, tmp_path).returncode == 0
    assert call(tool_environment, "report", tmp_path).returncode == 0
    (tmp_path / "figures/map.png").unlink()
    before = contents(tmp_path)
    done = run(broken, tmp_path, "--RngRun=2")
    assert done.returncode == 1 and "keeps its earlier run" in done.stderr
    assert call(broken, "report", tmp_path).returncode == 1
    assert contents(tmp_path) == before


def test_a_first_run_keeps_its_results_without_a_map(broken, tmp_path):
    done = run(broken, tmp_path)
    assert done.returncode == 1 and "cannot draw the map" in done.stderr
    assert (tmp_path / "summary.csv").exists() and not (tmp_path / "map.png").exists()


@pytest.mark.parametrize("name", ["model-samples.csv", "model-checks.csv"])
def test_a_fit_spares_a_users_file_beside_its_model(programs, tmp_path, name):
    mine = plant(tmp_path, name)
    (tmp_path / "log.csv").write_text("d,rssi\n5,-58\n10,-66\n20,-73\n40,-83\n")
    done = subprocess.run([programs / "orchard-fit", "--samples=log.csv", "--output=model.csv"],
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and name in done.stderr
    assert contents(tmp_path).items() >= mine.items()
