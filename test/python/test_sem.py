# SPDX-License-Identifier: GPL-2.0-only
"""SEM learns a program's flags from --PrintHelp, and passes all of them on every run."""

import re
import subprocess
from pathlib import Path

import pytest

from tools import TINY, contents, rows, simulate


@pytest.fixture(scope="module")
def lines(programs: Path) -> list[str]:
    text = subprocess.check_output([programs / "orchard-localization", "--PrintHelp"], text=True)
    return text.split("Program Options:")[1].split("General Arguments:")[0].strip().splitlines()


def as_python_value(text: str) -> bool | float | str:
    if text in ("true", "false"):
        return text == "true"
    try:
        return float(text)
    except ValueError:
        return text


def test_each_flag_is_one_line_with_one_name_and_one_default(lines: list[str]) -> None:
    assert len(lines) > 30
    for line in lines:
        assert re.fullmatch(r"\s*--\w+:[^\[\]]+\[[^\[\]]+\]", line)
        assert not re.search(r"--.*[:=?|]", line.split(":", 1)[1]), line


def test_the_defaults_fed_back_change_nothing(programs: Path, lines: list[str],
                                              tmp_path: Path) -> None:
    defaults = {line.split(":")[0].strip(): as_python_value(line[line.index("[") + 1:-1])
                for line in lines}
    flags = [f"{name}={value}" for name, value in defaults.items()]
    assert {"--landmarks=8.0", "--discoveries=auto", "--pcap=False", "--outputDir=."} <= set(flags)

    # A campaign runs in a folder of its own and has next to no environment.
    (tmp_path / "fed").mkdir()
    subprocess.run([programs / "orchard-localization", *flags, "--RngRun=0"], check=True,
                   cwd=tmp_path / "fed", env={"LD_LIBRARY_PATH": str(programs)},
                   capture_output=True)
    summary, = rows(tmp_path / "fed" / "summary.csv")
    in_effect = {"--discoveries": 12, "--cutoff": -116, "--hello": 0, "--expandingRing": False,
                 "--collect": False, "--carrier": "aodv"}
    assert {defaults[name] for name in in_effect} == {"auto"}
    assert {name: as_python_value(summary[name[2:]]) for name in defaults} == defaults | in_effect
    assert (summary["sensors"], summary["reports_sent"]) == ("140", "12")

    assert (contents(simulate(programs, tmp_path / "all", *flags, *TINY))
            == contents(simulate(programs, tmp_path / "few", *TINY)))
