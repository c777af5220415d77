# SPDX-License-Identifier: GPL-2.0-only
"""Turns the lists on a sweep's command line into settings."""

import difflib
import itertools
import math
import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from .cli import UserError
from .files import is_number

# The flags of one run, without RngRun: names without dashes, and values as text.
Setting = dict[str, str]

FILE_FLAGS = ("nodes", "links", "field", "pathLoss", "spots")
LIST_FLAGS = ("landmarkIds", "columns")
# 007 and 7 are one number, but two ids.
TEXT_FLAGS = (*FILE_FLAGS, *LIST_FLAGS, "pmfId", "killLandmark")
MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class Job:
    """One run: a setting, by its position from 1, with a replication."""

    setting: int
    rng_run: int

    @property
    def name(self) -> str:
        return f"{self.setting}-{self.rng_run}"


def as_flags(setting: Setting) -> list[str]:
    return [f"--{name}={value}" for name, value in setting.items()]


def describe(setting: Setting) -> str:
    return shlex.join(as_flags(setting))


def _is_file(name: str, value: str) -> bool:
    if name in FILE_FLAGS:
        return value != "none" and (name, value) != ("spots", "grid")
    # A flag of a user's own program can name a file too.
    pathlike = ("." in value or "/" in value) and not is_number(value)
    return pathlike and name not in TEXT_FLAGS and os.path.isfile(value)


def input_files(setting: Setting) -> dict[str, str]:
    return {name: value for name, value in setting.items() if _is_file(name, value)}


def varying_flags(settings: Sequence[Setting]) -> list[str]:
    names = dict.fromkeys(name for setting in settings for name in setting)
    return [name for name in names if len({setting.get(name) for setting in settings}) > 1]


def _split(name: str, text: str) -> list[str]:
    if name in LIST_FLAGS or (name in FILE_FLAGS and os.path.exists(text)):
        return [text]
    return [value.replace("\\,", ",") for value in re.split(r"(?<!\\),", text)]


def _check(name: str, values: list[str]) -> None:
    if "" in values:
        raise UserError(f"--{name}: a value is empty")
    seen: set[object] = set()
    for value in values:
        key = float(value) if is_number(value) and name not in TEXT_FLAGS else value
        if key in seen:
            raise UserError(f"--{name}: {value} is given twice")
        seen.add(key)
        if _is_file(name, value) and not os.path.isfile(value):
            raise UserError(f"--{name}: no file {value}")


def parse_lists(arguments: Sequence[str], known: Sequence[str]) -> dict[str, list[str]]:
    """The values of each flag. A repeated flag adds to its list, and a bare one is true."""
    lists: dict[str, list[str]] = {}
    for argument in arguments:
        if not argument.startswith("--"):
            raise UserError(f"unexpected {argument!r}: write each flag as --name=value,value")
        name, equals, text = argument[2:].partition("=")
        if name not in known and not name.startswith("ns3::"):
            close = difflib.get_close_matches(name, [*known, "runs", "jobs", "hosts", "program"], 1)
            raise UserError(f"--{name}: no such flag"
                            + (f"; did you mean --{close[0]}?" if close else ""))
        lists.setdefault(name, []).extend(_split(name, text) if equals else ["true"])
    for name, values in lists.items():
        _check(name, values)
    return lists


def product(lists: dict[str, list[str]], replications: int = 1) -> list[Setting]:
    """Every combination; the last flag varies fastest."""
    runs = math.prod(map(len, lists.values())) * replications
    if runs > MOST_RUNS:
        raise UserError(f"the lists and --runs give {runs} runs; the limit is {MOST_RUNS}")
    return [dict(zip(lists, values)) for values in itertools.product(*lists.values())]
