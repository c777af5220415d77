# SPDX-License-Identifier: GPL-2.0-only
"""Fits the path loss model to measurements, and plots it."""

from pathlib import Path

from .cli import run_command
from .launch import launch, only_asks, with_output


def main(arguments: list[str]) -> int:
    if only_asks(arguments):
        launch("orchard-fit", arguments)
        return 0
    flags, model = with_output(arguments, "output", "fit-{}.csv")
    if flags != arguments:
        Path(model).parent.mkdir(exist_ok=True)
    launch("orchard-fit", flags)
    from . import fit_plot  # Loading matplotlib would hold up a refusal of the flags
    return fit_plot.main(["--", model])


if __name__ == "__main__":
    run_command(main)
