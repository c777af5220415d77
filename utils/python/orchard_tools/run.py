# SPDX-License-Identifier: GPL-2.0-only
"""Simulates one orchard, and draws its map."""

import os
import sys
from pathlib import Path

from .cli import run_command
from .launch import launch, only_asks, with_output
from .program import LOCALIZATION


def main(arguments: list[str]) -> int:
    arguments, name = with_output(arguments, "outputDir", "run-{}")
    # The program has the map drawn before it publishes its files, so that all appear together.
    os.environ["ORCHARD_MAP_PYTHON"] = sys.executable
    launch(LOCALIZATION, arguments)
    if not only_asks(arguments):
        print(f"\nThe map is {Path(name, 'map.png')}, beside the CSV files.")
    return 0


if __name__ == "__main__":
    run_command(main)
