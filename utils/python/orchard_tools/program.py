# SPDX-License-Identifier: GPL-2.0-only
"""Finds a built program, its flags and its libraries."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from .cli import UserError
from .tree import build_own

LOCALIZATION = "orchard-localization"

# ns-3 takes settings from these as it does from flags.
SETTING_VARIABLES = ("NS_GLOBAL_VALUE", "NS_ATTRIBUTE_DEFAULT")


def find_program(name: str) -> Path:
    folder = Path(os.environ.get("ORCHARD_PROGRAMS", "build")).absolute()
    if not os.access(folder / name, os.X_OK):
        raise UserError(f"no program {name} in {folder}; build it, or set ORCHARD_PROGRAMS")
    return folder / name


def find_own_program(text: str) -> Path:
    """By its path or its name. An ns-3 tree also builds it, from the name of its source."""
    if not text:
        raise UserError("--program: the name is empty")
    folders = os.environ.get("ORCHARD_PROGRAMS", "build") + os.pathsep + os.environ.get("PATH", "")
    found = shutil.which(text, path=os.curdir + os.pathsep + folders)
    source = text.endswith(".cc")
    if (source or not found) and (tree := os.environ.get("ORCHARD_TREE")):
        found = str(build_own(Path(tree), text))
    elif source:
        raise UserError(f"--program: {text} is a source file; compile it, and give the program")
    if not found:
        raise UserError(f"--program: {text} is no program that can be run")
    program = Path(found).absolute()
    if "outputDir" not in flag_names(program):
        raise UserError(f"--program: {text} has no flag --outputDir; build it on RunScenario")
    return program


def output_of(program: Path, *arguments: str) -> str:
    done = subprocess.run([program, *arguments], stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, errors="replace")
    if done.returncode != 0:
        raise UserError(f"{program} {' '.join(arguments)} failed: {done.stderr.strip()}")
    return done.stdout


def flag_names(program: Path) -> list[str]:
    """The program's own flags, and the global values of ns-3."""
    own = output_of(program, "--PrintHelp").partition("General Arguments:")[0]
    return re.findall(r"^ {4}--([\w.-]+)[:=]", own + output_of(program, "--PrintGlobals"),
                      re.MULTILINE)


def simulator_libraries(program: Path) -> dict[str, Path]:
    """The shared libraries of this module and of ns-3 that the program loads, by name."""
    if not shutil.which("ldd"):
        return {}
    listing = subprocess.run(["ldd", program], capture_output=True).stdout
    return {name: Path(path) for name, path in re.findall(
        r"^\s*(lib(?:orchard|ns3)\S*) => (.+) \(0x", os.fsdecode(listing), re.MULTILINE)}


def setting_variables() -> dict[str, str]:
    return {name: os.environ[name] for name in SETTING_VARIABLES if os.environ.get(name)}
