# SPDX-License-Identifier: GPL-2.0-only
"""The launcher, with stand-ins for the package manager."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tools import rows

LAUNCHER = Path(__file__).resolve().parents[2] / "orchard"


@pytest.fixture
def launch(programs, tmp_path):
    """Runs the launcher in an empty folder; `fakes` replaces commands with shell scripts."""
    def launch(*arguments, fakes=None, system=None):
        stubs = tmp_path / "stubs"
        stubs.mkdir(exist_ok=True)
        for name, script in (fakes or {}).items():
            (stubs / name).write_text(f"#!/bin/sh\n{script}\n")
            (stubs / name).chmod(0o755)
        environment = {**os.environ, "ORCHARD_BUILD_DIR": str(programs),
                       "XDG_CACHE_HOME": str(tmp_path / "cache"),
                       "PATH": f"{stubs}:{os.environ['PATH']}"}
        if system:
            (stubs / "os-release").write_text(f"ID={system}\n")
            environment["ORCHARD_OS_RELEASE"] = str(stubs / "os-release")
            environment["ORCHARD_PYTHON"] = "false"
            environment["ORCHARD_PREFIXES"] = str(tmp_path / "prefix")
        return subprocess.run([LAUNCHER, *arguments], cwd=tmp_path, env=environment,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return launch


def test_run_shows_progress_and_leaves_the_files_and_a_map(launch, tmp_path):
    done = launch("run", "--hectares=2", "--discoveries=2")
    assert "discovery 2 of 2" in done.stderr
    [folder] = (tmp_path / "results").iterdir()
    assert f"results/{folder.name}/map.png" in done.stdout
    assert (folder / "map.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "summary.csv").is_file()


@pytest.mark.parametrize("arguments, status, message", [
    (["run", "--hectares=-1"], 1, "--hectares"),
    (["run", "--PrintHelp"], 0, "--estimator"),
    (["walk"], 1, "'walk'"),
    (["test", "--fast"], 1, "--fast"),
])
def test_without_a_run_there_is_no_folder(launch, tmp_path, arguments, status, message):
    done = launch(*arguments)
    assert done.returncode == status
    assert message in done.stdout + done.stderr
    assert not (tmp_path / "results").exists()


def test_installs_only_what_is_missing(launch, tmp_path):
    launch("report", system="debian", fakes={
        "id": "echo 0", "dpkg-query": "echo installed:python3-pandas; echo installed:python3-scipy",
        "apt-get": f'echo "$@" >>"{tmp_path}/apt"'})
    assert (tmp_path / "apt").read_text().endswith("--no-install-recommends python3-matplotlib\n")


def test_without_the_right_to_install_it_names_the_packages(launch):
    done = launch("build", system="ubuntu", fakes={
        "id": "echo 1000", "dpkg-query": "true", "sudo": "false", "apt-get": "false",
        "apt-cache": "echo '  Candidate: 3.41-1build2'"})
    assert done.returncode == 1
    assert "As root, run: apt-get install g++ cmake" in done.stderr


@pytest.mark.parametrize("system, candidate, said", [
    ("ubuntu", "3.35+dfsg-1ubuntu1", "has only ns-3.35"),
    ("debian", "(none)", "offers no ns-3"),
    ("fedora", "3.43-1", "has no ns-3"),
])
def test_without_a_fit_ns3_it_installs_nothing(launch, tmp_path, system, candidate, said):
    (tmp_path / "apt").touch()
    done = launch("run", system=system, fakes={
        "id": "echo 0", "dpkg-query": "true", "apt-get": f'echo "$@" >>"{tmp_path}/apt"',
        "apt-cache": f"echo '  Candidate: {candidate}'"})
    assert done.returncode == 1
    assert said in done.stderr and "ns-3-dev/contrib/orchard" in done.stderr
    assert "install" not in (tmp_path / "apt").read_text()


def test_an_ns3_of_the_users_own_is_not_installed_again(launch, tmp_path):
    config = tmp_path / "prefix/lib/cmake/ns3/ns3ConfigVersion.cmake"
    config.parent.mkdir(parents=True)
    config.write_text('set(PACKAGE_VERSION "3.45")')
    done = launch("build", system="debian", fakes={
        "id": "echo 1000", "dpkg-query": "true", "sudo": "false"})
    assert "apt-get install g++" in done.stderr and "ns3" not in done.stderr


@pytest.mark.parametrize("command, said", [("help", "Usage"), ("run", "contrib/orchard")])
def test_help_and_the_way_to_ns3_need_only_the_shell(tmp_path, command, said):
    done = subprocess.run([shutil.which("bash"), LAUNCHER, command], capture_output=True, text=True,
                          env={"PATH": str(tmp_path), "BASH_COMPAT": "32",
                               "ORCHARD_OS_RELEASE": str(tmp_path / "none"),
                               "ORCHARD_PREFIXES": str(tmp_path)})
    assert said in done.stdout + done.stderr and "not found" not in done.stderr


def test_in_an_ns3_tree_it_builds_and_runs_that_trees_program(programs, tmp_path):
    tree = tmp_path / "ns-3"
    (tree / "src/core").mkdir(parents=True)
    (tree / "contrib").mkdir()
    (tree / "contrib/orchard").symlink_to(LAUNCHER.parent)
    (tree / "VERSION").write_text("3.99")
    built = tree / "out/contrib/orchard/examples/ns3.99-orchard-localization-debug"
    built.parent.mkdir(parents=True)
    (tree / ".lock-ns3_linux_build").write_text(
        f"out_dir = '{tree}/out'\nVERSION = '3.99'\nBUILD_PROFILE = 'debug'\n"
        f"ns3_runnable_programs = ['{built}']\n")
    (tree / "ns3").write_text(
        "import os, sys\nassert sys.argv[1:] == ['build', 'orchard-localization']\n"
        f"os.symlink('{programs}/orchard-localization', '{built}')\n")
    environment = {name: value for name, value in os.environ.items() if name[:8] != "ORCHARD_"}
    done = subprocess.run([tree / "contrib/orchard/orchard", "run", "--hectares=1",
                           "--discoveries=1", "--outputDir=out"],
                          cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert built.exists() and (tmp_path / "out/map.png").exists()


def test_on_another_system_it_names_what_is_missing(launch):
    done = launch("report", system="fedora", fakes={"apt-get": "echo apt-get was called"})
    assert done.returncode == 1
    assert "matplotlib" in done.stderr and "apt-get was called" not in done.stderr


def test_a_step_is_one_line_and_its_log_shows_only_on_failure(launch):
    def install(status):
        return launch("report", "--help", system="debian", fakes={
            "id": "echo 0", "dpkg-query": "true",
            "apt-get": f"echo chatter; echo pmstatus:gcc:80.0000:Unpacking; exit {status}"}).stderr
    [line] = install(0).splitlines()
    assert line.startswith("orchard: installing python3-") and " 90% done" in line
    assert "failed:\nchatter" in install(1)


def placemark(name: str, shape: str) -> str:
    return f"<Folder><name>{name}</name><Placemark><name>{name}</name>{shape}</Placemark></Folder>"


@pytest.fixture
def farm(tmp_path: Path) -> Path:
    """Two blocks of 0.876 ha and four nodes in one KML file, each in a layer of its own."""
    blocks = [placemark(f"block{west}", "<Polygon><outerBoundaryIs><LinearRing><coordinates>"
                        f"{west},45 {east},45 {east},45.001 {west},45.001 {west},45"
                        "</coordinates></LinearRing></outerBoundaryIs></Polygon>")
              for west, east in ((9, 9.001), (9.0012, 9.0022))]
    points = [placemark(name, f"<Point><coordinates>{at}</coordinates></Point>")
              for name, at in (("a", "9.0001,45.0001"), ("b", "9.0003,45.0002"),
                               ("c", "9.0009,45.0009"), ("d", "9.002,45.0005"))]
    path = tmp_path / "my farm.kml"
    path.write_text('<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
                    f"{''.join(blocks + points)}</Document></kml>")
    return path


def test_run_and_fit_read_a_kml_file(launch, farm, tmp_path):
    done = launch("run", f"--field={farm}", f"--nodes={farm}", "--landmarkIds=a,d",
                  "--discoveries=0", "--outputDir=out")
    assert done.returncode == 0, done.stderr
    assert {row["block"] for row in rows(tmp_path / "out/outline.csv")} == {"0", "1"}
    assert {row["id"]: float(row["lon_deg"]) for row in rows(tmp_path / "out/estimates.csv")} == (
        pytest.approx({"a": 9.0001, "b": 9.0003, "c": 9.0009, "d": 9.002}, abs=1e-8))
    (tmp_path / "links.csv").write_text("tx,rx,rssi\na,b,-60\na,c,-84\na,d,-88\n")
    assert "Read 4 rows" in launch("fit", f"--nodes={farm}", "--links=links.csv").stdout


@pytest.mark.parametrize("name", ["utm.shp", "utm.gpkg", "utm.geojson"])
def test_a_projected_outline_serves_nodes_in_meters_and_in_degrees(launch, farm, tmp_path, name):
    subprocess.run(["ogr2ogr", tmp_path / name, farm, "block9", "-t_srs", "EPSG:32632"],
                   check=True, capture_output=True)
    (tmp_path / "m.csv").write_text("id,x,y\na,500010,4982960\nb,500050,4982990\n")
    (tmp_path / "d.csv").write_text("id,lon,lat\na,9.0001,45.0001\nb,9.0005,45.0005\n")
    done = launch("sweep", f"--field={name}", "--nodes=m.csv,d.csv", "--landmarkIds=a", "--runs=1",
                  "--discoveries=0", "--jobs=1", "--outputDir=out")
    assert done.returncode == 0, done.stderr
    assert len(rows(tmp_path / "out/runs.csv")) == 2


def test_a_damaged_gis_file_is_named(launch, tmp_path):
    (tmp_path / "bad.gpkg").write_text("no database")
    done = launch("run", "--field=bad.gpkg")
    assert done.returncode == 1
    assert "--field: GDAL's ogr2ogr could not convert bad.gpkg" in done.stderr


def test_docs_builds_the_manual_and_a_group_for_each_folder(launch, programs):
    done = launch("docs")
    assert done.returncode == 0, done.stderr
    assert 'href="api/index.html"' in (programs / "docs/index.html").read_text()
    groups = "".join(page.read_text() for page in (programs / "docs/api").glob("group__*.html"))
    build = (LAUNCHER.parent / "CMakeLists.txt").read_text()
    public = re.findall(r"(\S+)/(orchard-\S+[.]h)", build)
    assert 0 < len(public) + len(["config", "module"]) <= 30
    for folder, _ in public:
        assert f"orchard: {folder}</title>" in groups
    listed = re.findall(r">(orchard-[a-z-]+[.]h)<", (programs / "docs/api/files.html").read_text())
    assert sorted(listed) == sorted(name for _, name in public)


def test_fit_tests_and_plots_a_log(launch, tmp_path):
    field = LAUNCHER.parent / "examples/field"
    (tmp_path / "links.csv").write_text("tx,rx,rssi\n" + "".join(
        f"{row['tx']},{row['rx']},{max(-92, float(row['rssi_dbm']))}\n"
        for row in rows(field / "links.csv")))
    done = launch("fit", f"--nodes={field}/nodes.csv", "--links=links.csv", "--output=m.csv")
    assert "FOUND: readings pile up at -92 dBm" in done.stdout, done.stderr
    assert {row["test"]: row["found"] for row in rows(tmp_path / "m-checks.csv")} == {
        "direction": "0", "node gains": "0", "floor": "1", "correlation": "0"}
    assert (tmp_path / "m.png").stat().st_size > 0
