# SPDX-License-Identifier: GPL-2.0-only
"""Runs the program of `orchard locate` or `orchard plan`, and draws its page."""

from pathlib import Path

from .launch import launch, only_asks, with_output
from .own_files import PAGE


def run_and_draw(command: str, arguments: list[str]) -> int:
    arguments, folder = with_output(arguments, "outputDir", command + "-{}")
    launch(f"orchard-{command}", arguments)
    if not only_asks(arguments):
        from .site_page import Site, site_page  # Loading matplotlib would hold up a refusal
        print(f"\nTables:  {folder}")
        site_page(Site(Path(folder))).write(Path(folder, PAGE))
    return 0
