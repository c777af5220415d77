# SPDX-License-Identifier: GPL-2.0-only
"""Starts one program on a user's flags, for the commands that then draw its result."""

import os
import re
import subprocess
import sys
import time

from .gis import readable
from .program import find_program


def only_asks(arguments: list[str]) -> bool:
    """Whether the program will print help, and do nothing else."""
    return any(re.match(r"--?(Print[A-Za-z]+|help|version)(=|$)", text) for text in arguments)


def with_output(arguments: list[str], flag: str, pattern: str) -> tuple[list[str], str]:
    """The arguments and the value of a flag, which by default is a new name under results/."""
    given = [found[1] for text in arguments if (found := re.match(f"(?s)--?{flag}=(.*)", text))]
    if given:
        return arguments, given[-1]
    name = "results/" + pattern.format(f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}")
    return [*arguments, f"--{flag}={name}"], name


def launch(program: str, arguments: list[str]) -> None:
    """Ends this process too if the program fails."""
    def converted(text: str) -> str:
        flag, equals, value = text.partition("=")
        return flag + equals + readable(flag.lstrip("-"), value)

    with subprocess.Popen([find_program(program), *map(converted, arguments)]) as process:
        try:
            status = process.wait()
        finally:
            process.terminate()
    if status != 0:
        sys.exit(status if status > 0 else 128 - status)
