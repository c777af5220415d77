# SPDX-License-Identifier: GPL-2.0-only
"""Follows the advice of the readers and of the manual, and converts GIS files by the launcher."""

import gzip
import json
import re
import struct
import subprocess
from pathlib import Path

import pytest

from orchard_tools.cli import UserError
from orchard_tools.gis import readable
from conftest import ROOT
from tools import rows

SAMPLES = [(5, -58), (10, -66), (20, -73), (40, -83), (80, -90)]
GPX = ('<?xml version="1.0"?><gpx version="1.1" creator="t" '
       'xmlns="http://www.topografix.com/GPX/1/1">{}<trk><trkseg><trkpt lat="45.0002" lon="9"/>'
       '<trkpt lat="45.0003" lon="9"/></trkseg></trk></gpx>')


class Shell:
    """Runs the programs, and the commands that they advise, in one folder."""

    def __init__(self, programs: Path, folder: Path) -> None:
        self.programs, self.folder = programs, folder

    def run(self, program: str, *flags: str, status: int = 0) -> str:
        done = subprocess.run([self.programs / f"orchard-{program}", *flags], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        assert done.returncode == status, done.stdout
        return done.stdout

    def simulate(self, *flags: str, status: int = 0) -> str:
        return self.run("localization", "--discoveries=0", "--outputDir=out", *flags, status=status)

    def follow(self, start: str) -> None:
        """Runs the manual's command that starts so."""
        page = (ROOT / "doc/real-fields.rst").read_text()
        command = re.findall(rf"\$ ({start} (?:.*\\\n)*.*)", page)[0]
        subprocess.run(command, shell=True, check=True, cwd=self.folder)

    def write(self, name: str, header: str, row: str) -> str:
        lines = [row.format(d=d, rssi=rssi, other=rssi - 7) for d, rssi in SAMPLES]
        (self.folder / name).write_text("\n".join([header, *lines]).lstrip())
        return f"--samples={name}"

    def model(self, *flags: str) -> list[str]:
        return re.findall(r"^all .*", self.run("fit", *flags), re.MULTILINE)


@pytest.fixture
def shell(programs: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Shell:
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return Shell(programs, tmp_path)


@pytest.fixture
def layers(tmp_path: Path) -> Path:
    """Two blocks, landmarks and sensors, each in a layer with columns of its own."""
    def block(west: float) -> dict[str, object]:
        east = west + 0.001
        return {"type": "Polygon", "coordinates": [
            [[west, 45], [east, 45], [east, 45.001], [west, 45.001], [west, 45]]]}

    def point(lon: float) -> dict[str, object]:
        return {"type": "Point", "coordinates": [lon, 45.0005]}

    path = tmp_path / "my farm.gpkg"
    for name, shape, cells in [
            ("west", block(9), {"crop": "apple"}),
            ("east", block(9.001), {"exponent_offset": 0.5}),
            ("landmarks", point(9.0002), {"id": 7, "role": "landmark"}),
            ("sensors", point(9.0012), {"id": "s1", "height": 1.5, "tx_power_dbm": 3})]:
        source = tmp_path / "layer.geojson"
        source.write_text(json.dumps({"type": "Feature", "geometry": shape, "properties": cells}))
        subprocess.run(["ogr2ogr", *["-update"] * path.exists(), "-nln", name, "-lco", "FID=fid",
                        path, source], check=True)
    return path


def check_layers(shell: Shell, nodes: str, field: str) -> None:
    assert "the trees of 1 block" in shell.simulate(f"--nodes={nodes}", f"--field={field}")
    assert [(row["id"], row["role"], float(row["height_m"]), float(row["tx_power_dbm"]))
            for row in rows(shell.folder / "out/estimates.csv")] == [
        ("7", "landmark", 4, 15), ("s1", "sensor", 1.5, 3)]


def test_the_launcher_keeps_the_columns_of_every_layer(shell: Shell, layers: Path) -> None:
    check_layers(shell, readable("nodes", str(layers)), readable("field", str(layers)))


def test_the_programs_leave_a_gis_file_to_the_launcher(shell: Shell, layers: Path) -> None:
    for flag in ("nodes", "field"):
        assert "orchard command converts" in shell.simulate(f"--{flag}={layers}", status=1)


def test_the_geometry_counts_where_a_property_repeats_it(shell: Shell) -> None:
    path = shell.folder / "nodes.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [9 + step, 45 + step]},
         "properties": {"id": name, "Lat": 45 + step, "Lon": 9 + step}}
        for name, step in (("a", 0), ("b", 0.001))]}))
    assert "Read 2 rows" in shell.simulate(f"--nodes={readable('nodes', str(path))}",
                                           "--landmarkIds=a")


def test_a_track_is_not_taken_for_nodes(shell: Shell) -> None:
    path = shell.folder / "walk.gpx"
    path.write_text(GPX.format('<wpt lat="45" lon="9"><name>a</name></wpt>'
                               '<wpt lat="45.001" lon="9.001"><name>b</name></wpt>'))
    nodes = readable("nodes", str(path))
    assert "Read 2 rows" in shell.simulate(f"--nodes={nodes}", "--landmarkIds=a")
    path.write_text(GPX.format(""))
    with pytest.raises(UserError, match="only a track"):
        readable("nodes", str(path))


def test_meters_are_brought_into_degrees(shell: Shell) -> None:
    (shell.folder / "utm.csv").write_text("id,Easting,Northing\na,500010,4982960\n"
                                          "b,500050,4982990\n")
    (shell.folder / "field.csv").write_text("lon,lat\n9,45\n9.001,45\n9.001,45.001\n9,45.001\n")
    flags = ["--field=field.csv", "--landmarkIds=a"]
    assert "ogr2ogr" in shell.simulate("--nodes=utm.csv", *flags, status=1)
    shell.follow("ogr2ogr")
    shell.simulate("--nodes=degrees.csv", *flags)
    assert float(rows(shell.folder / "out/estimates.csv")[1]["x_m"]) == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize("form", ["pcap", "nsecpcap", "pcapng"])
def test_a_capture_becomes_a_table_of_links(shell: Shell, form: str) -> None:
    capture = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 256, 283)
    for distance, rssi in SAMPLES:
        tap = struct.pack("<HHHHIHHf", 0, 20, 0, 1, 0, 1, 4, rssi)
        for mac in (struct.pack("<HBHHH", 0x8841, 0, 1, 0xffff, distance), b"\2\0\0"):  # And an ACK
            capture += struct.pack("<IIII", 0, 0, *[len(tap + mac)] * 2) + tap + mac
    subprocess.run(["tshark", "-r", "-", "-F", form, "-w", shell.folder / "air.pcap"], check=True,
                   input=capture)
    shell.write("nodes.csv", "id,x,y\nhub,0,0", "{d},{d},0")
    assert "not UTF-8" in shell.run("fit", "--nodes=nodes.csv", "--links=air.pcap", status=1)
    shell.follow("tshark")
    assert shell.model("--nodes=nodes.csv", "--links=links.csv") == shell.model(
        shell.write("clean.csv", "d,rssi", "{d},{rssi}"))


def test_a_compressed_file_is_to_be_unpacked(shell: Shell) -> None:
    (shell.folder / "my log.gz").write_bytes(gzip.compress(b"d,rssi\n5,-58\n10,-66\n20,-73\n"))
    assert "unpack an archive" in shell.run("fit", "--samples=my log.gz", status=1)


@pytest.mark.parametrize("header, row, flags, status", [
    ("d,rssi,rssi", "{d},{rssi},{other}", [], 1),
    ("d;RSSI, north;RSSI, south", "{d};{rssi};{other}", [], 1),
    ("Weg,RSSI A,RSSI B", "{d},{rssi},{other}", ["--columns=distance=Weg"], 1),
    ("Weg,rssi,PA level", "{d},{other},8", ["--columns=distance=Weg"], 0)])
def test_an_advised_choice_of_columns_gives_the_clean_fit(shell: Shell, header: str, row: str,
                                                          flags: list[str], status: int) -> None:
    samples = shell.write("log.csv", header, row)
    message = shell.run("fit", samples, *flags, status=status)
    advice = re.findall(r"--columns=(\S+)", message)[0]
    chosen = ",".join([*(flag.removeprefix("--columns=") for flag in flags), advice])
    assert shell.model(samples, f"--columns={chosen}") == shell.model(
        shell.write("clean.csv", "d,rssi", "{d},{rssi}"))
