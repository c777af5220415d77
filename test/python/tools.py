# SPDX-License-Identifier: GPL-2.0-only
"""Starts the Python commands as the launcher does, and reads what they wrote."""

import csv
import subprocess
import sys
from pathlib import Path

import pandas as pd

TINY = ["--hectares=2", "--discoveries=2"]


def command(tool: str, *arguments: object) -> list[str]:
    return [sys.executable, "-m", f"orchard_tools.{tool}", *map(str, arguments)]


def call(environment: dict[str, str], tool: str, *arguments: object,
         cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command(tool, *arguments), env=environment, cwd=cwd,
                          capture_output=True, text=True)


def simulate(programs: Path, folder: Path, *flags: str) -> Path:
    subprocess.run([programs / "orchard-localization", *flags, f"--outputDir={folder}"],
                   check=True, capture_output=True)
    return folder


def rows(path: Path) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def contents(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def write_network(folder, count, pairs, rssi=-60, landmarks=1):
    """Nodes from 1 on, of which only these pairs hear each other. Returns the flags for them."""
    (folder / "nodes.csv").write_text("id,x,y,role\n" + "".join(
        f"{i},{30 * ((i - 1) % 5)},{30 * ((i - 1) // 5)},"
        f"{'landmark' if i <= landmarks else 'sensor'}\n" for i in range(1, count + 1)))
    (folder / "links.csv").write_text("tx,rx,rssi\n" + "".join(
        f"{a},{b},{rssi}\n{b},{a},{rssi}\n" for a, b in pairs))
    return f"--nodes={folder}/nodes.csv --links={folder}/links.csv"


class Run:
    def __init__(self, programs, folder, flags):
        self.folder = folder
        self.printed = subprocess.check_output(
            [programs / "orchard-localization", "--quiet", f"--outputDir={folder}", *flags.split()],
            text=True)
        self.summary = self.table("summary").iloc[0]
        self.reports = self.table("reports")
        nodes = self.table("estimates")
        self.sensors = list(nodes.id[nodes.role == "sensor"])

    def table(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")

    def of_kind(self, kind):
        return self.reports[self.reports.kind == kind]
