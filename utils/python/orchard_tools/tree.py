# SPDX-License-Identifier: GPL-2.0-only
"""
Builds programs in the user's ns-3 tree, as it is configured: tree FOLDER PROGRAM...

The tree puts its version and profile into their names, so they get links under their plain names.
Without a program, this prints the folder of those links.
"""

import re
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

from .cli import UserError, run_command


def _state(tree: Path) -> dict[str, Any]:
    """What ns-3 notes when it is configured, which is nothing before the first time."""
    lock = tree / f".lock-ns3_{sys.platform}_build"
    return runpy.run_path(str(lock)) if lock.is_file() else {}


def _runnable(tree: Path) -> list[tuple[str, Path]]:
    """Every program of the tree, with its plain name."""
    state = _state(tree)
    name = rf"ns{re.escape(state.get('VERSION', ''))}-(.+?)(-{state.get('BUILD_PROFILE')})?"
    return [(found[1], path) for path in map(Path, state.get("ns3_runnable_programs", []))
            if (found := re.fullmatch(name, path.name))]


def _programs(tree: Path) -> dict[str, Path]:
    return {name: path for name, path in _runnable(tree)
            if path.parent.name == "examples" and name.startswith("orchard-")}


def _ns3(tree: Path, *arguments: str) -> None:
    if subprocess.run([sys.executable, "ns3", *arguments], cwd=tree).returncode != 0:
        raise UserError(f"./ns3 {' '.join(arguments)} failed in {tree}")


def build_own(tree: Path, source: str) -> Path:
    """Builds a program that is named as `./ns3 run` would take it, such as scratch/mine.cc."""
    def find() -> list[Path]:
        return [path for name, path in _runnable(tree) if name == Path(source).stem]

    if not find():
        _ns3(tree, "configure")  # The source may be new
    paths = find()
    if len(paths) != 1:
        raise UserError(f"--program: {tree} has {len(paths) or 'no'} programs named "
                        f"{Path(source).stem}; give the path of the one that it built")
    _ns3(tree, "build", Path(source).stem)
    return paths[0]


def _links(tree: Path) -> Path:
    return Path(_state(tree)["out_dir"], "orchard-programs")


def main(arguments: list[str]) -> int:
    tree, names = Path(arguments[0]), arguments[1:]
    if not names:
        print(_links(tree))
        return 0
    if not _programs(tree):
        _ns3(tree, "configure")  # Without flags it keeps the user's settings
    programs = _programs(tree)
    if not programs:
        raise UserError(f"{tree} is configured without orchard's programs. Add orchard to "
                        "--enable-modules, and to --filter-module-examples-and-tests if you use it")
    names = list(programs) if names == ["orchard-programs"] else names
    _ns3(tree, "build", *names)
    _links(tree).mkdir(exist_ok=True)
    for name in names:
        link = _links(tree) / name
        if link.resolve() != programs[name].resolve():
            link.unlink(missing_ok=True)
            link.symlink_to(programs[name])
    return 0


if __name__ == "__main__":
    run_command(main)
