# SPDX-License-Identifier: GPL-2.0-only
"""Makes the programs and the orchard_tools package available to the tests."""

import itertools
import os
import sys
from pathlib import Path

import pytest

from tools import Run

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ROOT / "utils" / "python"
sys.path.insert(0, str(PACKAGES))


@pytest.fixture(scope="session")
def programs() -> Path:
    """The folder of the built programs."""
    folder = Path(os.environ.get("ORCHARD_PROGRAMS", ROOT / "build")).resolve()
    if not (folder / "orchard-localization").is_file():
        pytest.fail(f"no programs in {folder}: run ./orchard build, or set ORCHARD_PROGRAMS")
    return folder


@pytest.fixture(scope="session")
def tool_environment(programs: Path) -> dict[str, str]:
    """The environment in which the launcher starts the Python commands."""
    return {**os.environ, "PYTHONPATH": str(PACKAGES), "ORCHARD_PROGRAMS": str(programs)}


@pytest.fixture
def run(programs, tmp_path):
    numbers = itertools.count()
    return lambda flags: Run(programs, tmp_path / str(next(numbers)), flags)
