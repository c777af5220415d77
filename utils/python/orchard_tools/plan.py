# SPDX-License-Identifier: GPL-2.0-only
"""Chooses where the landmarks of a site should stand."""

from functools import partial

from .cli import run_command
from .site_command import run_and_draw

if __name__ == "__main__":
    run_command(partial(run_and_draw, "plan"))
