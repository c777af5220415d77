# SPDX-License-Identifier: GPL-2.0-only
"""The manual builds, its short commands run, and it names all of the interface."""

import os
import re
import subprocess
import textwrap
from pathlib import Path

import pytest

from tools import rows

ROOT = Path(__file__).resolve().parents[2]
PAGES = {page.name: page.read_text() for page in sorted((ROOT / "doc").glob("*.rst"))}
MANUAL = "\n".join(PAGES.values())


def ns3_version(run):
    return rows(run / "summary.csv")[0]["ns3_version"]


def blocks(text, language):
    pattern = rf"^( *)\.\. code-block:: {language}\n\n((?:\1 +.*\n|\n)+)"
    found = re.findall(pattern, text, re.MULTILINE)
    return "".join(textwrap.dedent(block) for _, block in found)


def commands(text):
    """Blocks marked `console` take long or need outside files, and are not run."""
    return blocks(text, "bash")


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if commands(text)])
def test_the_commands_of_a_page_run(programs, tmp_path, page):
    for name in ("orchard", "examples", "doc"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "build").symlink_to(programs)
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", commands(PAGES[page])], cwd=tmp_path,
                          env={**os.environ, "ORCHARD_BUILD_DIR": str(programs)},
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    if page == "tutorial.rst" and ns3_version(tmp_path / "results/first") == "3.37":
        promised = blocks(PAGES[page], "text").splitlines()
        assert len(promised) > 20
        assert [line for line in promised if line.strip() not in done.stdout] == []


def test_no_table_has_run_into_a_paragraph():
    assert re.findall(r"^.*(?:==== +\w|\w +====).*", MANUAL, re.MULTILINE) == []


def test_every_flag_file_and_column_is_in_the_manual(programs, tmp_path):
    program = programs / "orchard-localization"
    usage = subprocess.check_output([program, "--PrintHelp"], text=True)
    flags = re.findall(r"^ +--(\w+):", usage.partition("General Arguments:")[0], re.MULTILINE)
    assert "hectares" in flags
    assert [flag for flag in flags if f"``--{flag}``" not in PAGES["flags.rst"]] == []

    subprocess.run([program, "--hectares=1", "--discoveries=1"], cwd=tmp_path, check=True)
    names = {name for path in tmp_path.iterdir()
             for name in [path.name, *path.read_text().partition("\n")[0].split(",")]}
    assert "drms2_m" in names
    assert [name for name in names - set(flags) if f"``{name}``" not in MANUAL] == []


def test_every_attribute_trace_source_and_example_is_in_the_manual():
    source = "".join(path.read_text() for folder in ("model", "helper")
                     for path in (ROOT / folder).rglob("*.cc"))
    names = re.findall(r'\.Add(?:Attribute|TraceSource)\(\s*"(\w+)"', source)
    assert "Cutoff" in names
    names += [path.stem for folder in ("examples", "utils/tools")
              for path in (ROOT / folder).glob("*.cc")]
    assert [name for name in names if f"``{name}``" not in MANUAL] == []
