# SPDX-License-Identifier: GPL-2.0-only
"""Logs and GIS files in the forms in which people have them."""

import itertools
import json
import subprocess
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tools import call, rows, write_network

QUICK = ["--quiet", "--discoveries=1"]
PLACES = [(0, 0), (100, 0), (100, 100), (0, 100), (30, 40), (70, 55)]
ROLES = ["landmark"] * 4 + ["sensor"] * 2


def fit(programs, folder, text, *flags):
    (folder / "samples.csv").write_text(text)
    done = subprocess.run([programs / "orchard-fit", "--samples=samples.csv", "--txPower=0",
                           *flags], cwd=folder, capture_output=True, text=True)
    return done.stdout + done.stderr


def exponent(folder):
    return float(rows(folder / "path-loss.csv")[0]["exponent"])


def test_the_readings_of_one_spot_are_one_sample(programs, tmp_path):
    distances, means = np.array([8, 15, 30, 55, 90]), np.array([-57, -66, -69, -82, -84])
    printed = fit(programs, tmp_path, "distance,rssi\n" + "".join(
        f"{d},{mean + step}\n" for step in (-1, 0, 1) * 7 for d, mean in zip(distances, means)))
    line = stats.linregress(10 * np.log10(distances), -means)
    margin = stats.t.ppf(0.975, 3) * line.stderr
    assert f"{line.slope - margin:.2f} to {line.slope + margin:.2f}" in printed


def interval(folder):
    model = rows(folder / "path-loss.csv")[0]
    return float(model["exponent_low95"]), float(model["exponent_high95"])


@pytest.mark.parametrize("jitter, order", [(0, np.repeat), (1, np.repeat), (1, np.tile)])
def test_a_spot_is_one_sample_in_both_directions_and_under_a_gps(programs, tmp_path, jitter, order):
    distances, means = np.array([20, 40, 70, 110, 160]), np.array([-66, -82, -80, -96, -94])
    random = np.random.default_rng(1)
    lines = []
    for spot in order(np.arange(5), 20):
        ends = ["0,0", "{:.2f},{:.2f}".format(*random.normal((distances[spot], 0), jitter))]
        rssi = means[spot] + random.normal(0, 1)
        lines.append(",".join([*random.permutation(ends), f"{rssi:.0f}"]))
    printed = fit(programs, tmp_path, "\n".join(["tx_x,tx_y,rx_x,rx_y,rssi", *lines]))
    line = stats.linregress(10 * np.log10(distances), -means)
    margin = stats.t.ppf(0.975, 3) * line.stderr
    assert "from 5 spots" in printed
    assert interval(tmp_path) == pytest.approx((line.slope - margin, line.slope + margin), abs=0.2)


@pytest.mark.parametrize("decimals", [0, 5])
def test_a_sensitivity_cuts_single_readings(programs, tmp_path, decimals):
    random = np.random.default_rng(1)
    distances = random.uniform(5, 150, 3000).round(decimals)
    rssi = np.rint(-30 - 30 * np.log10(distances) + random.normal(0, 5, len(distances)))
    fit(programs, tmp_path, "distance,rssi\n" + "".join(
        f"{d},{dbm}\n" for d, dbm in zip(distances, rssi) if dbm >= -90), "--sensitivity=-90")
    assert exponent(tmp_path) == pytest.approx(3, abs=0.13)
    assert (int(rows(tmp_path / "path-loss.csv")[0]["samples"]) > 2000) == (decimals > 0)


@pytest.mark.parametrize("header, flags", [
    ("distance,rssi\nft,dBm", []), ("distance,rssi\n# [ft],dBm", []), ("Distance ('),rssi", []),
    ("y,x,rssi\nft,ft,", ["--receiver=-100,0"]), ("y (ft),x (ft),rssi", ["--receiver=-100,0"])])
def test_feet_are_converted_wherever_the_unit_stands(programs, tmp_path, header, flags):
    cells = "0,{1:.3f},{2:.3f}\n" if flags else "{0:.3f},{2:.3f}\n"
    fit(programs, tmp_path, header + "\n" + "".join(
        cells.format(d / 0.3048, d / 0.3048 - 100, -35 - 25 * np.log10(d))
        for d in (10, 20, 40, 80)), *flags)
    model = rows(tmp_path / "path-loss.csv")[0]
    assert float(model["reference_loss_db"]) == pytest.approx(60, abs=0.01)
    assert exponent(tmp_path) == pytest.approx(2.5, abs=0.002)


def test_a_walk_from_a_fixed_receiver(programs, tmp_path):
    north = [10, 20, 40, 80, 160]
    text = "lat,lon,rssi\n" + "".join(
        f"{d / 110574.3:.9f},12,{-40 - 25 * np.log10(d):.3f}\n" for d in north)
    assert "--receiver=LAT,LON" in fit(programs, tmp_path, text)
    fit(programs, tmp_path, text, "--receiver=0,12")
    assert exponent(tmp_path) == pytest.approx(2.5, abs=0.002)


@pytest.mark.parametrize("form", [
    lambda lines: ["Distance, RSSI", "", *(line.replace(",", ";") for line in lines)],
    lambda lines: [*lines[:4], "DISTANCE,Rssi", *lines[4:]],
    lambda lines: [lines[0], "-,-", *lines[1:]],
    lambda lines: ["Walk, day 1", *lines[:4], "Walk, day 2", lines[0], "m,dBm", *lines[4:]],
    lambda lines: [line.replace(",-130", ",126").replace(",-136", ",120") for line in lines]])
def test_a_table_as_people_save_it_gives_the_clean_result(programs, tmp_path, form):
    lines = ["distance,rssi", *(f"{10 * 2 ** (i / 2):.1f},{-100 - 6 * i}" for i in range(7))]
    lines.append("70,-122")
    fit(programs, tmp_path, "\n".join(lines))
    clean = exponent(tmp_path)
    assert "Read 8 rows" in fit(programs, tmp_path, "\n".join(form(lines)), "--output=other.csv")
    assert float(rows(tmp_path / "other.csv")[0]["exponent"]) == clean


@pytest.mark.parametrize("header, good, poor, share", [
    ("pdr", ["-60,1"], ["-60,0.3"], 0.3), ("PDR (%)", ["-60,100"], ["-60,30"], 0.3),
    ("prr", ["-60,100"], ["-60,30"], 0.3), ("packet loss", ["-60,0%"], ["-60,70%"], 0.3),
    ("tx_count,rx_count", ["-60,50,50"], ["-60,50,15"], 0.3),
    ("pdr", ["-60,1.02"], ["-60,0.3"], 0.3), ("Loss (%)", ["-60,0"], ["-60,70"], 0.3),
    ("per\n,,dBm,%", ["-60,0"], ["-60,0.7"], 0.993),
    ("numTx,numRx", ["-60,50,51"], ["-60,50,15"], 0.3),
    ("sent,lost", ["-60,50,0"], ["-60,50,35"], 0.3),
    ("received,lost", ["-60,50,0"], ["-60,15,35"], 0.3),
    ("expected,received", ["-60,50,50"], ["-60,2,2", "-60,48,13"], 0.3),
    ("note", ["-60,"], ["-60,", "timeout,", "NaN,"], 1 / 3),
    ("sent,received", ["-60,1000,1002"], ["-60,2000,2003"], 1),
    ("pdr", ["-60,1"], [",0"], 0), ("note", ["-60,"], ["n/a,"], 0)])
def test_a_logged_delivery_ratio_is_replayed(run, tmp_path, header, good, poor, share):
    flags = write_network(tmp_path, 4, [])
    (tmp_path / "links.csv").write_text(f"tx,rx,rssi,{header}\n" + "".join(
        f"{a},{b},{cells}\n" for a, b in itertools.permutations((1, 2, 3, 4), 2)
        for cells in (poor if (a, b) == (2, 4) else good)))
    result = run(flags + " --period=1 --duration=500 --frameLog")
    links = result.table("link_quality").set_index(["tx", "rx"])
    assert links.decoded[4, 2] > 0.97 * links.sent[4, 2]
    assert links.decoded.get((2, 4), 0) / links.sent[2, 1] == pytest.approx(share, abs=0.07)
    assert links.power_dbm.get((2, 4), -60) == pytest.approx(-60)


@pytest.mark.parametrize("header, cells, said", [
    ("etx", "1.5", "looks like a measure of lost frames"), ("pdr,etx", "1,1", "Read 12 rows"),
    ("PDR (%)", "0.9", "fractions and not percent")])
def test_doubtful_delivery_is_named(programs, tmp_path, header, cells, said):
    flags = write_network(tmp_path, 4, []).split()
    (tmp_path / "links.csv").write_text(f"tx,rx,rssi,{header}\n" + "".join(
        f"{a},{b},-60,{cells}\n" for a, b in itertools.permutations((1, 2, 3, 4), 2)))
    done = subprocess.run([programs / "orchard-localization", *flags, "--discoveries=1"],
                          cwd=tmp_path, capture_output=True, text=True)
    assert said in done.stdout + done.stderr
    assert ("looks like" in done.stdout + done.stderr) == (header == "etx")
    assert (done.returncode != 0) == ("%" in header)


def launch(environment, folder, *flags):
    environment = {**environment, "XDG_CACHE_HOME": str(folder / "cache")}
    return call(environment, "run", *QUICK, f"--outputDir={folder}/run", *flags, cwd=folder)


def write_features(path, shapes, ids=None):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": properties, **({"id": ids[i]} if ids else {}),
         "geometry": {"type": kind, "coordinates": coordinates}}
        for i, (kind, coordinates, properties) in enumerate(shapes)]}))


def degrees(x, y):
    """Near 46.5° N, where WGS 84 has so many meters in a degree."""
    return [-120.5 + x / 76763.0, 46.5 + y / 111161.1]


POINTS = [("Point", degrees(*place), {"role": role}) for place, role in zip(PLACES, ROLES)]
BLOCK = ("Polygon", [[degrees(*place) for place in [*PLACES[:4], PLACES[0]]]], {})


@pytest.mark.parametrize("system, titles", [
    ("EPSG:2286", "X,Y"), ("EPSG:2286", "X (ft),Y (ft)"), ("EPSG:3857", "X,Y"),
    ("EPSG:32610", "X,Y")])
def test_projected_units_are_not_taken_for_meters(tool_environment, tmp_path, system, titles):
    write_features(tmp_path / "block.geojson", [BLOCK])
    write_features(tmp_path / "points.geojson", POINTS)
    subprocess.run(["ogr2ogr", "-t_srs", system, "field.geojson", "block.geojson"], cwd=tmp_path,
                   check=True)
    subprocess.run(["ogr2ogr", "-t_srs", system, "-lco", "GEOMETRY=AS_XY", "nodes.csv",
                    "points.geojson"], cwd=tmp_path, check=True)
    nodes = tmp_path / "nodes.csv"
    nodes.write_text(nodes.read_text().replace("X,Y", titles))
    done = launch(tool_environment, tmp_path, "--field=field.geojson", "--nodes=nodes.csv")
    assert done.returncode == 0, done.stderr
    assert float(rows(tmp_path / "run/summary.csv")[0]["field_ha"]) == pytest.approx(1, abs=0.003)
    at = pd.read_csv(tmp_path / "run/estimates.csv")[["x_m", "y_m"]].to_numpy()
    assert np.hypot(*(at[4] - at[0])) == pytest.approx(50, abs=0.1)

    (tmp_path / "links.csv").write_text("tx,rx,rssi\n" + "".join(
        f"{a},{b},{-20 - 25 * np.log10(np.hypot(*np.subtract(one, other))):.2f}\n"
        for (a, one), (b, other) in itertools.combinations(enumerate(PLACES, 1), 2)))
    done = call({**tool_environment, "XDG_CACHE_HOME": str(tmp_path / "cache")}, "fit",
                "--field=field.geojson", "--nodes=nodes.csv", "--links=links.csv",
                "--output=path-loss.csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert float(rows(tmp_path / "path-loss.csv")[0]["reference_loss_db"]) == pytest.approx(
        15 + 20 + 25, abs=0.05)


@pytest.mark.parametrize("ids", [
    [17, 18, 19, 20, 40, 41], [0, 1, 2, 3, 4, 5], list("abcdef"), None])
def test_ids_come_from_the_features_or_from_their_order(tool_environment, tmp_path, ids):
    write_features(tmp_path / "points.geojson", POINTS, ids)
    done = launch(tool_environment, tmp_path, "--nodes=points.geojson")
    assert done.returncode == 0, done.stderr
    found = [row["id"] for row in rows(tmp_path / "run/estimates.csv")]
    assert found == [str(name) for name in ids or range(1, 7)]


@pytest.mark.parametrize("name", ["points.gpkg", "points.shp"])
def test_a_layers_own_numbering_yields_to_a_column(tool_environment, tmp_path, name):
    write_features(tmp_path / "points.geojson", [
        (*point[:2], {"Baum": 9 - i, "antenna_height": 1.5, **point[2]})
        for i, point in enumerate(POINTS)])
    subprocess.run(["ogr2ogr", name, "points.geojson"], cwd=tmp_path, check=True)
    done = launch(tool_environment, tmp_path, f"--nodes={name}")
    assert done.returncode == 0, done.stderr
    found = pd.read_csv(tmp_path / "run/estimates.csv")
    assert (list(found.id), set(found.height_m)) == ([9, 8, 7, 6, 5, 4], {1.5})


def test_a_name_that_repeats_yields_to_the_features_ids(tool_environment, tmp_path):
    write_features(tmp_path / "points.geojson",
                   [(*point[:2], {"name": "probe", **point[2]}) for point in POINTS], "abcdef")
    done = launch(tool_environment, tmp_path, "--nodes=points.geojson")
    assert done.returncode == 0, done.stderr
    assert [row["id"] for row in rows(tmp_path / "run/estimates.csv")] == list("abcdef")


def test_a_zipped_folder_with_names_that_a_shapefile_has_cut(tool_environment, tmp_path):
    line = ("LineString", [degrees(0, 50), degrees(100, 50)], {"windbreak_loss": 12})
    with zipfile.ZipFile(tmp_path / "site.zip", "w") as archive:
        for name, shape in (("block", (*BLOCK[:2], {"exponent_offset": 0.5})), ("line", line)):
            write_features(tmp_path / "shape.geojson", [shape])
            subprocess.run(["ogr2ogr", f"{name}.shp", "shape.geojson"], cwd=tmp_path, check=True)
            for path in tmp_path.glob(f"{name}.*"):
                archive.write(path, f"My site/{path.name}")
                archive.writestr(f"__MACOSX/My site/._{path.name}", "")
    done = launch(tool_environment, tmp_path, "--field=site.zip")
    assert done.returncode == 0, done.stderr
    outline = pd.read_csv(tmp_path / "run/outline.csv")
    assert (outline.exponent_offset.max(), outline.windbreak_loss.max()) == (0.5, 12)


@pytest.mark.parametrize("header, line, first_id, height", [
    ("Baum,x,y,role", "B{i},{x},{y},{role}", "B0", 4),
    ("x,y,role,height", "{x},{y},{role},6", "1", 6),
    ("id,x,y,role,height,species", "{i},{x},{y},{role},14,walnut", "0", 4),
    ("id,x,y,role,Height (m),Variety", "{i},{x},{y},{role},14,Gala", "0", 4),
    ("x,y,role,height,DevEUI\n,,,ft,", "{x},{y},{role},25,7{i}", "70", 7.62),
    ("id,x,y,role,antenna height,species", "{i},{x},{y},{role},5,walnut", "0", 5)])
def test_ids_and_heights_of_a_table(run, tmp_path, header, line, first_id, height):
    (tmp_path / "nodes.csv").write_text("\n".join([header, *(
        line.format(i=i, x=x, y=y, role=ROLES[i]) for i, (x, y) in enumerate(PLACES))]))
    result = run(f"--nodes={tmp_path}/nodes.csv --discoveries=1")
    first = rows(result.folder / "estimates.csv")[0]
    assert (first["id"], float(first["height_m"])) == (first_id, height)
    assert ("looks like a height" in result.printed) == (",14," in line)


@pytest.mark.parametrize("flag, name, text", [
    ("nodes", "list.json", '[{"id": 1, "x": 0, "y": 0}]'),
    ("nodes", "motes.csc", '<?xml version="1.0"?>\n<simconf/>'),
    ("links", "wide.csv", "hour;RSSI_2;RSSI_3;RSSI_4\n0;-70;-71;-72\n")])
def test_what_is_not_read_gets_one_line_on_what_is_needed(tool_environment, tmp_path, flag, name,
                                                          text):
    (tmp_path / name).write_text(text)
    network = write_network(tmp_path, 4, [(1, 2)]).split()
    done = launch(tool_environment, tmp_path, *network, f"--{flag}={name}")
    assert done.returncode != 0
    message, = done.stderr.splitlines()
    assert name in message and "What is needed is a table" in message
