# SPDX-License-Identifier: GPL-2.0-only
"""The gateway's fit, `locate` and `plan`, on a site whose channel is written here."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tools import call, contents

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "site"
GATEWAYS = {"A": (0, 0), "B": (300, 0), "C": (300, 240), "D": (0, 240), "E": (140, 110)}
MOVES = {3: (60, 0), 20: (0, 45), 41: (-90, 30)}
OUTLINE = ("block,x,y,row_bearing,is_line\n"
           "Old,0,0,0,\nOld,150,0,,\nOld,150,240,,\nOld,0,240,,\n"
           "Young,150,0,90,\nYoung,300,0,,\nYoung,300,240,,\nYoung,150,240,,\n"
           "Hedge,0,120,,1\nHedge,300,120,,1\n")


class Estate:
    """Two blocks with different trees and rows, and a hedge of 9 dB across both."""

    def __init__(self, folder, seed=1):
        self.folder, self.random = folder, np.random.default_rng(seed)
        spots = np.array([(x, y) for x in np.arange(19, 300, 37.5) for y in np.arange(15, 240, 30)])
        self.hung = self.random.permutation(len(spots))
        self.ids = [*GATEWAYS, *(f"s{i}" for i in range(len(spots)))]
        self.at = np.vstack([list(GATEWAYS.values()), spots[self.hung]]).astype(float)
        self.shadow = self.noise(4.5)
        (folder / "outline.csv").write_text(OUTLINE)
        self.write("spots", [f"t{i}" for i in range(len(spots))], spots)
        self.write("gateways", list(GATEWAYS), self.at[:5])
        self.log("may", self.at, self.shadow)

    def noise(self, deviation):
        upper = np.triu(self.random.normal(0, deviation, (len(self.at),) * 2), 1)
        return upper + upper.T

    def write(self, name, ids, at):
        pd.DataFrame({"id": ids, "x": at[:, 0], "y": at[:, 1]}).to_csv(
            self.folder / f"{name}.csv", index=False)

    def log(self, name, at, shadow, leaves=0.0):
        x, y = at.T
        dx, dy = x - x[:, None], y - y[:, None]
        old = np.mean([x[:, None] + t * dx < 150 for t in np.linspace(0.02, 0.98, 25)], 0)
        north = np.cos(2 * np.arctan2(dx, dy))
        trees = leaves + old * (0.3 - 0.3 * north) + (1 - old) * (-0.6 + 0.2 * north)
        high = (np.arange(len(at)) < 5) | (np.arange(len(at)) < 5)[:, None]
        exponent = np.where(high, 2.9 + trees / 3, 3.6 + trees)
        loss = (np.where(high, 72, 75) + 10 * exponent * np.log10(np.hypot(dx, dy).clip(1) / 10)
                + 9 * ((y > 120) != (y > 120)[:, None]) + shadow)
        rssi = np.rint(10 - loss + self.random.normal(0, 1.5, (4, *loss.shape)))
        (self.folder / f"{name}.csv").write_text("tx,rx,rssi\n" + "".join(
            f"{self.ids[a]},{self.ids[b]},{rssi[k, a, b]:.0f}\n"
            for k, a, b in zip(*(rssi >= -101).nonzero()) if a != b))

    def flags(self, log="may"):
        return [f"--nodes={self.folder}/gateways.csv", f"--links={self.folder}/{log}.csv",
                f"--field={self.folder}/outline.csv", "--txPower=10"]

    def score(self, folder):
        """2DRMS, the share inside the radius, and the radii over the RMS error."""
        found = pd.read_csv(folder / "gateway.csv").set_index("id").loc[self.ids[5:]]
        error = np.hypot(*(found[["est_x_m", "est_y_m"]].to_numpy() - self.at[5:]).T)
        rms = np.sqrt(np.mean(error ** 2))
        return 2 * rms, np.mean(error <= found.radius95_m), np.sqrt(
            np.mean(found.radius95_m ** 2)) / rms


@pytest.fixture
def estate(tmp_path):
    return Estate(tmp_path)


def start(programs, tool, folder, *flags):
    return subprocess.run([programs / f"orchard-{tool}", f"--outputDir={folder}", *flags],
                          capture_output=True, text=True)


def locate(programs, estate, name, *flags, log="may"):
    done = start(programs, "locate", estate.folder / name, *estate.flags(log), *flags)
    assert done.returncode == 0, done.stderr
    return estate.folder / name


def test_a_fit_that_knows_the_drawing_beats_the_sensors_and_one_that_does_not(estate, run):
    nodes = estate.folder / "nodes.csv"
    estate.write("nodes", estate.ids, estate.at)
    flags = " ".join([*estate.flags(), f"--nodes={nodes}", "--landmarkIds=A,B,C,D,E"])
    plain, told = run(flags + " --collect"), run(flags + " --refine")
    blind = run(flags + " --refine --field=none")
    drms2, inside, ratio = estate.score(told.folder)
    assert told.summary.gateway_drms2_m == pytest.approx(drms2, abs=0.01)
    assert told.summary.gateway_inside95 == pytest.approx(inside, abs=0.001)
    assert plain.summary.gateway_drms2_m == pytest.approx(plain.summary.drms2_m, rel=0.05)
    assert drms2 < 0.7 * plain.summary.drms2_m
    assert drms2 < 0.9 * blind.summary.gateway_drms2_m
    assert inside >= 0.9 and ratio <= 3
    # Each line of a table takes at least 11 bits.
    lines = len(told.table("heard").query("rx not in @GATEWAYS"))
    assert told.summary.air_bytes - plain.summary.air_bytes > lines * 11 / 8


@pytest.mark.parametrize("flags", [
    "--period=120 --sleep=auto --compress", "--routing=tree --mac=lpl --period=120",
    "--routing=tree --mac=tsch", "--movedSensors=0.15 --period=30", "--lateSensors=0.2 --sinks=1"])
def test_tables_arrive_and_help_beside_other_features(run, flags):
    result = run(f"--field={EXAMPLE}/site.geojson --density=8 --landmarks=6 --refine {flags}")
    summary = result.summary
    assert summary.gateway_sensors == summary.sensors
    assert summary.gateway_drms2_m < 0.9 * summary.drms2_m
    assert summary.gateway_inside95 >= 0.9


def test_a_table_too_long_for_a_frame_goes_in_several_reports(run):
    flags = "--hectares=2 --density=45 --discoveries=4 "
    plain, refined = run(flags + "--collect"), run(flags + "--refine --frameLog")
    assert len(refined.reports) - 4 >= 2 * (len(plain.reports) - 4)
    assert refined.summary.delivery_ratio == 1
    assert refined.summary.gateway_drms2_m < 1.1 * refined.summary.drms2_m


def test_locate_finds_the_spots_and_gives_the_same_answer_every_time(programs, estate):
    spots = f"--spots={estate.folder}/spots.csv"
    first = locate(programs, estate, "first", spots)
    found = pd.read_csv(first / "gateway.csv").set_index("id").loc[estate.ids[5:]]
    right = found.spot == [f"t{spot}" for spot in estate.hung]
    assert right.mean() >= 0.95
    assert right[found.spot_probability >= 0.95].all()
    assert (found.spot_probability >= 0.95).mean() > 0.7

    header, *lines = (estate.folder / "may.csv").read_text().splitlines()
    (estate.folder / "backwards.csv").write_text("\n".join([header, *reversed(lines)]))
    again = locate(programs, estate, "again", spots, "--RngRun=7", log="backwards")
    assert (again / "gateway.csv").read_text() == (first / "gateway.csv").read_text()


def test_locate_needs_no_model_of_the_radios(programs, estate):
    usual = estate.score(locate(programs, estate, "usual"))
    for power in (-2, 22):  # The log was sent at 10 dBm
        drms2, inside, _ = estate.score(locate(programs, estate, "off", f"--txPower={power}"))
        assert drms2 < 1.25 * usual[0] and inside >= 0.9


def test_moves_are_told_from_the_season(programs, estate):
    earlier = f"--earlier={locate(programs, estate, 'spring')}"
    drifted = 0.87 * estate.shadow + estate.noise(2.2)
    estate.log("still", estate.at, drifted, leaves=0.3)
    at, fresh = estate.at.copy(), estate.noise(4.5)
    for sensor, step in MOVES.items():
        at[5 + sensor] = np.abs(at[5 + sensor] + step) % (300, 240)
        drifted[5 + sensor] = drifted[:, 5 + sensor] = fresh[5 + sensor]
    estate.log("august", at, drifted, leaves=0.3)
    for log, moved in (("still", set()), ("august", {f"s{sensor}" for sensor in MOVES})):
        found = pd.read_csv(locate(programs, estate, log, earlier, log=log) / "gateway.csv")
        assert set(found.id[found.moved == 1]) == moved
        assert set(found.moved) <= {0, 1}


def test_bad_input_is_refused_and_loses_nothing(programs, estate):
    folder = locate(programs, estate, "kept")
    (estate.folder / "other.csv").write_text("tx,rx,rssi\nA,u,-70\nB,u,-80\n")
    before = contents(estate.folder)
    places, spots = f"--nodes={estate.folder}/gateways.csv", f"--spots={estate.folder}/spots.csv"
    for tool, target, flags, cause in [
        ("locate", folder, [*estate.flags(), f"--earlier={folder}"], "heard.csv"),
        ("locate", folder, [*estate.flags(), "--earlier=/nowhere"], "--earlier"),
        ("locate", folder, [*estate.flags("other"), f"--earlier={folder}"], "in common"),
        ("locate", folder, [places], "--links is needed"),
        ("locate", estate.folder, estate.flags(), "outline.csv"),
        ("plan", folder, [places, spots, "--landmarks=4"], "is not"),
        ("plan", folder, [places, spots, "--landmarks=6"], "--landmarks"),
        ("plan", folder, [places, spots], "--landmarks"),
        ("localization", folder, ["--refine", "--estimator=recursive"], "keeps none"),
        ("localization", folder, ["--refine", "--collect=false"], "--refine needs"),
        ("localization", folder, ["--layout=spots"], "--spots"),
        ("localization", folder, ["--hectares=1"], "gateway.csv"),
    ]:
        done = start(programs, tool, target, *flags)
        assert done.returncode != 0 and cause in done.stderr, (flags, done.stderr)
    assert contents(estate.folder) == before


def test_a_plan_is_simulated_and_beats_the_first_places(tool_environment, tmp_path, run):
    site = [f"--field={EXAMPLE}/site.geojson", f"--spots={EXAMPLE}/spots.csv", "--txPower=8"]
    done = call(tool_environment, "plan", *site, f"--nodes={EXAMPLE}/places.csv", "--landmarks=5",
                f"--outputDir={tmp_path}/plan")
    assert done.returncode == 0, done.stderr
    places, chosen = pd.read_csv(EXAMPLE / "places.csv"), pd.read_csv(tmp_path / "plan/nodes.csv")
    assert len(chosen) == 5 and len(chosen.round(7).merge(places)) == 5
    curve = pd.read_csv(tmp_path / "plan/plan.csv").set_index("landmarks").expected_drms2_m
    assert list(curve.index) == [3, 4, 5, 6, 7, 8, 9] and curve.is_monotonic_decreasing
    assert (tmp_path / "plan/figures/landmarks.png").is_file()

    places[:5].to_csv(tmp_path / "first.csv", index=False)
    flags = " ".join([*site, "--layout=spots", "--nodes="])
    planned, first = ([run(f"{flags}{tmp_path}/{name}.csv --RngRun={seed}") for seed in (1, 2, 3)]
                      for name in ("plan/nodes", "first"))
    assert planned[0].sensors == list(pd.read_csv(EXAMPLE / "spots.csv").id)
    assert (np.mean([result.summary.drms2_m for result in planned])
            < 0.9 * np.mean([result.summary.drms2_m for result in first]))


def test_a_crew_gets_files_that_gdal_opens_and_a_page_with_coordinates(tool_environment, tmp_path,
                                                                       run):
    site = [f"--field={EXAMPLE}/site.geojson", f"--nodes={EXAMPLE}/places.csv", "--txPower=8"]
    spots = pd.read_csv(EXAMPLE / "spots.csv")
    spots.loc[0, "id"] = "a<&'b"
    spots.to_csv(tmp_path / "before.csv", index=False)
    spots.loc[0, ["lat", "lon"]] += (0.001, 0.0006)
    spots.to_csv(tmp_path / "after.csv", index=False)
    before, after = (run(" ".join(site) + f" --layout=spots --spots={tmp_path}/{name}.csv").folder
                     for name in ("before", "after"))
    folder = tmp_path / "crew"
    done = call(tool_environment, "locate", *site[:2], f"--links={after}/heard.csv", "--txPower=8",
                f"--spots={tmp_path}/before.csv", f"--earlier={before}", f"--outputDir={folder}")
    assert done.returncode == 0, done.stderr

    def features(name, *layer):
        text = subprocess.check_output(
            ["ogr2ogr", "-f", "GeoJSON", "/vsistdout/", folder / name, *layer])
        return pd.DataFrame([{**feature["properties"], "at": feature["geometry"]["coordinates"]}
                             for feature in json.loads(text)["features"]])

    table = pd.read_csv(folder / "gateway.csv").set_index("id")
    points = features("estimates.geojson").set_index("id").loc[table.index]
    assert list(points.spot.fillna("")) == list(table.spot.fillna(""))
    assert list(points.spot_probability) == list(table.spot_probability)
    assert list(points.index[points.moved == 1]) == ["a<&'b"]
    walk = features("walk.gpx", "waypoints").set_index("name")
    doubtful = (table.spot_probability < 0.95) | table.spot.isna() | (table.moved == 1)
    assert set(walk.index) == set(table.index[doubtful])
    assert walk["at"]["a<&'b"] == pytest.approx([spots.lon[0], spots.lat[0]], abs=3e-4)
    page = (folder / "report.html").read_text()
    assert f"{table.est_lat_deg[spots.id[0]]:.6f}" in page
    assert "Pink Lady" in (folder / "outline.csv").read_text()
    assert call(tool_environment, "report", folder).returncode == 0
