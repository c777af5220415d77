# SPDX-License-Identifier: GPL-2.0-only
"""Converts the GIS files of a run's flags, with GDAL, to forms that the programs read."""

import csv
import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

from .cli import UserError

ENDINGS = (".kml", ".kmz", ".shp", ".shp.zip", ".shz", ".gpkg", ".gml", ".fgb", ".gpx", ".topojson")
# The layers may differ in their columns, and in the type of a column that they share.
ALL_LAYERS = ["-f", "GeoJSON", "-nln", "all", "-addfields", "-fieldTypeToString", "All",
              "-nlt", "GEOMETRY", "-dim", "XY", "-preserve_fid"]


def _zipped(path: Path) -> str:
    """What GDAL is to open in an archive: the folder of its Shapefiles, or its first GIS file."""
    if not zipfile.is_zipfile(path):
        return ""
    with zipfile.ZipFile(path) as archive:
        members = [PurePosixPath(name) for name in sorted(archive.namelist())
                   if name.lower().endswith((*ENDINGS, ".geojson")) and "__MACOSX" not in name]
    places = {member.parent if member.suffix.lower() == ".shp" else member for member in members}
    if len(places) > 1:
        raise UserError(f"{path} holds {', '.join(sorted(map(str, places)))}; unpack it, and give "
                        "the one that is meant")
    return "".join(f"/vsizip/{path.resolve() / place}" for place in places)


def _needs_gdal(flag: str, path: Path) -> bool:
    name = path.name.lower()
    if name.endswith(ENDINGS):
        return True
    if name.endswith(".zip"):
        return bool(_zipped(path))
    if name.endswith((".geojson", ".json")):
        text = path.read_bytes()
        projected = re.search(rb'"crs"\s*:\s*\{', text) and not re.search(rb'(CRS84|:4326)"', text)
        return bool(projected) or (flag != "field" and b'"coordinates"' in text)
    return False


def _have_gdal() -> bool:
    """Installs it if need be, in a checkout."""
    checkout = os.environ.get("ORCHARD_CHECKOUT")
    if checkout and not shutil.which("ogr2ogr"):
        subprocess.run(["bash", "-c", 'source "$0/utils/packages.sh" && need_packages gis',
                        checkout])
    return bool(shutil.which("ogr2ogr"))


def _ogr2ogr(*arguments: str | Path, check: bool = True) -> bool:
    return subprocess.run(["ogr2ogr", *arguments], check=check, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace").returncode == 0


def _settle_feature_ids(path: Path, points: list[dict[str, object]]) -> None:
    """The programs take the first column, "feature", for the ids if no other has them."""
    ids = [cells["feature"] for cells in points]
    # GDAL numbers features that have no id of their own from 0, and a GeoPackage from 1.
    counted = any(ids == list(range(first, first + len(ids))) for first in (0, 1))
    counted &= b'"id"' not in path.read_bytes()
    names = [cells["name"] for cells in points if "name" in cells]
    repeated = len(set(map(str, names))) < len(names)
    for cells in points:
        if counted:
            del cells["feature"]
        elif repeated and "id" not in map(str.lower, cells):
            cells["id"] = cells["feature"]


def _table_of_points(flag: str, path: Path, layers: Path, titles: list[str]) -> bytes:
    """The points of tracks and routes count only if they have names, and there are no others."""
    points: list[tuple[list[float], dict[str, object]]] = []
    for feature in json.loads(layers.read_text(encoding="utf-8", errors="replace"))["features"]:
        shape = feature["geometry"] or {}
        shapes = shape.get("geometries", [shape])
        cells = {name: value for name, value in feature["properties"].items() if value is not None}
        cells = {"feature": feature.get("id"), **cells}
        points += [(part["coordinates"], cells) for part in shapes if part.get("type") == "Point"]
        points += [(at, cells) for part in shapes if part.get("type") == "MultiPoint"
                   for at in part["coordinates"]]
    kept = ([point for point in points if not point[1].keys() & {"track_fid", "route_fid"}]
            or [point for point in points if "name" in point[1]])
    if not kept:
        raise UserError(f"--{flag}: {path} has no points" + ", only a track" * bool(points))
    if len(kept) < len(points):
        print(f"orchard: left out the {len(points) - len(kept)} points of tracks and routes in "
              f"{path}", file=sys.stderr)
    _settle_feature_ids(path, [cells for _, cells in kept])
    # The geometry counts, where a property repeats it.
    names = list(dict.fromkeys(name for _, cells in kept for name in cells
                               if name.lower() not in map(str.lower, titles)))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [names + titles, *([*(cells.get(name) for name in names), *at] for at, cells in kept)])
    return text.getvalue().encode()


def _translate(flag: str, path: Path, work: Path) -> bytes:
    """Gives a table of points, or a GeoJSON outline."""
    source = _zipped(path) if path.suffix.lower() == ".zip" else str(path.resolve())
    own, degrees = work / "own.geojson", work / "degrees.geojson"
    _ogr2ogr(*ALL_LAYERS, own, source)
    # Without a stated system, the coordinates can only be taken as they are.
    known = _ogr2ogr(*ALL_LAYERS, "-t_srs", "EPSG:4326", degrees, source, check=False)
    layers = degrees if known else own
    if flag == "field" and not known:
        return own.read_bytes()
    if flag == "field":
        # Nodes in meters need the outline in its own system, so the file holds both.
        return b'{"projected": ' + own.read_bytes() + b"," + layers.read_bytes()[1:]
    return _table_of_points(flag, path, layers, ["lon", "lat"] if known else ["X", "Y"])


def readable(flag: str, value: str) -> str:
    """A flag's value, or for a GIS file the path of one with the same content."""
    path = Path(value)
    if flag not in ("field", "nodes", "spots") or not (os.path.isfile(path)
                                                       and _needs_gdal(flag, path)):
        return value
    if not _have_gdal():
        return value  # The program reads it if it can, and else says what it needs
    with tempfile.TemporaryDirectory() as work:
        try:
            content = _translate(flag, path, Path(work))
        except subprocess.CalledProcessError as error:
            cause = " ".join(error.output.partition("with the following drivers")[0].split())
            raise UserError(f"--{flag}: GDAL's ogr2ogr could not convert {value}: {cause}")
    # The name follows from the content, so that a sweep that is started again finds its runs.
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "orchard")
    folder = cache / hashlib.sha256(content).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{path.name.replace(',', '_')}.{'geojson' if flag == 'field' else 'csv'}"
    unfinished = folder / f"{target.name}.{os.getpid()}"
    unfinished.write_bytes(content)
    unfinished.replace(target)
    print(f"orchard: converted {value} with ogr2ogr", file=sys.stderr)
    return str(target)
