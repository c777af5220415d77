# SPDX-License-Identifier: GPL-2.0-only
"""Draws DIR/map.png: true and estimated positions, the landmarks, and one sensor's pmf."""

import argparse
from pathlib import Path

from .cli import run_command
from .field_plots import map_figure
from .own_files import is_marked, is_matplotlibs, require_room
from .run_folder import Run
from .style import save


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python3 -m orchard_tools.map", description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="the --outputDir of a run")
    parser.add_argument("--quiet", action="store_true", help="do not print the map's path")
    options = parser.parse_args(arguments)
    run = Run(options.folder)
    picture = options.folder / "map.png"
    unmarked = "connected_sensors" not in run.summary and is_matplotlibs(picture)
    require_room([picture], [picture] if unmarked or is_marked(picture) else [])
    save(map_figure(run), picture, dpi=130)
    if not options.quiet:
        print(f"Map: {picture}")
    return 0


if __name__ == "__main__":
    run_command(main)
