# SPDX-License-Identifier: GPL-2.0-only
"""Draws DIR/map.png: true and estimated positions, the landmarks, and one sensor's pmf."""

import argparse
from pathlib import Path

from .cli import run_command
from .field_plots import map_figure
from .run_folder import Run
from .style import save


def draw_map(folder: Path) -> None:
    save(map_figure(Run(folder)), folder / "map.png", dpi=130)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python3 -m orchard_tools.map", description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="the --outputDir of a run")
    folder = parser.parse_args(arguments).folder
    draw_map(folder)
    print(f"Map: {folder / 'map.png'}")
    return 0


if __name__ == "__main__":
    run_command(main)
