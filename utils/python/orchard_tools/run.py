# SPDX-License-Identifier: GPL-2.0-only
"""Simulates one orchard, and draws its map."""

from pathlib import Path

from .cli import UserError, run_command
from .launch import launch, only_asks, with_output
from .program import LOCALIZATION


def main(arguments: list[str]) -> int:
    arguments, name = with_output(arguments, "outputDir", "run-{}")
    picture = Path(name, "map.png")
    if picture.exists() and not Path(name, "summary.csv").exists():
        raise UserError(f"--outputDir: the map would replace {picture}, which is not from an "
                        "earlier run")
    launch(LOCALIZATION, arguments)
    if not only_asks(arguments):
        from .map import draw_map  # Loading matplotlib would hold up a refusal of the flags
        draw_map(Path(name))
        print(f"\nThe map is {picture}, beside the CSV files.")
    return 0


if __name__ == "__main__":
    run_command(main)
