# SPDX-License-Identifier: GPL-2.0-only
"""The result files of one run."""

import math
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import pandas as pd

from .cli import UserError
from .files import Table

SURE_MATCH = 0.95


def warnings_in(cell: str) -> list[str]:
    return [] if cell in ("none", "") else cell.split(" | ")


class Ledgers:
    """The files that Statistics::Write() gives a script, which every run has too."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def frame(self, name: str, numbers: Sequence[str], texts: Sequence[str] = ()) -> pd.DataFrame:
        table = Table.read(self.folder / name)
        return pd.DataFrame({
            **{column: pd.Series(table.texts(column), dtype=object) for column in texts},
            **{column: pd.Series(table.numbers(column), dtype=float) for column in numbers}})

    @cached_property
    def reports(self) -> pd.DataFrame:
        """Releases up to 0.3.0 wrote no hops, and knew two kinds."""
        with open(self.folder / "reports.csv", "rb") as file:
            if b"hops" in file.readline():
                return self.frame("reports.csv", ["delay_s", "hops"], ["kind"])
        reports = self.frame("reports.csv", ["delay_s", "background"])
        kinds = reports.background.map({0: "scheduled", 1: "background"})
        return reports.assign(hops=math.nan, kind=kinds)


class Mapped(Ledgers):
    """A folder with an outline, and perhaps the gateway's map."""

    def padded(self, name: str, numbers: Sequence[str], texts: Sequence[str],
               defaults: dict[str, float | str]) -> pd.DataFrame:
        """Like frame(), with further columns that the file may lack."""
        header = Table.read(self.folder / name).header
        for column in defaults.keys() & header:
            if isinstance(defaults[column], str):
                texts = [*texts, column]
            else:
                numbers = [*numbers, column]
        return self.frame(name, numbers, texts).assign(
            **{column: value for column, value in defaults.items() if column not in header})

    @cached_property
    def outline(self) -> pd.DataFrame:
        """Releases up to 0.3.0 wrote no planting and no names, and the first only one block."""
        return self.padded("outline.csv", ["ring", "x_m", "y_m"], [], {
            "block": 0, "row_bearing": math.nan, "windbreak_loss": math.nan, "is_line": 0,
            "name": ""})

    @cached_property
    def matches(self) -> pd.DataFrame:
        """Without spots, the columns for them are empty."""
        unknown = ("est_lat_deg", "est_lon_deg", "spot_x_m", "spot_y_m", "spot_lat_deg",
                   "spot_lon_deg", "spot_probability")
        return self.padded("gateway.csv", ["est_x_m", "est_y_m", "radius95_m"], ["id"],
                           {**dict.fromkeys(unknown, math.nan), "spot": "", "moved": 0})

    @property
    def doubtful(self) -> pd.DataFrame:
        """The sensors that reported and are not sure of a spot, the least sure first."""
        matches = self.matches
        sure = (matches.spot != "") & (matches.spot_probability >= SURE_MATCH)
        return matches[~sure].sort_values("spot_probability", kind="stable", na_position="first")


class Run(Mapped):
    def __init__(self, folder: Path) -> None:
        # summary.csv is written last, so without it the other files may be of two runs.
        if not (folder / "summary.csv").is_file():
            raise UserError(f"{folder}: no summary.csv; expected the --outputDir of a finished run")
        super().__init__(folder)
        self._summary = Table.read(folder / "summary.csv")
        self.summary = self._summary.only_row()

    def number(self, column: str) -> float:
        return self._summary.numbers(column)[0]

    def text(self, column: str) -> str:
        return self._summary.texts(column)[0]

    @property
    def bound(self) -> float:
        """The Cramér-Rao bound on 2DRMS, or NaN if the run has none."""
        return self.number("crlb_drms2_m") if "crlb_drms2_m" in self.summary else math.nan

    @property
    def warnings(self) -> list[str]:
        return warnings_in(self.summary.get("warnings", "none"))

    @property
    def flags(self) -> list[str]:
        """The columns of the summary that are flags."""
        columns = list(self.summary)
        return columns[:columns.index("RngRun")] if "RngRun" in columns else []

    @property
    def settings(self) -> dict[str, str]:
        """The flags that had an effect on the results."""
        idle = ["outputDir", "quiet", *self.summary.get("idle_flags", "").split()]
        if "idle_flags" not in self.summary:  # Releases up to 0.2.0 did not list them.
            if self.text("nodes") != "none":
                idle += ["hectares", "density", "layout", "landmarks", "landmarkLayout"]
            elif self.text("field") != "none":
                idle += ["hectares"]
        return {name: self.summary[name] for name in self.flags if name not in idle}

    @property
    def has_spots(self) -> bool:
        return self.summary.get("spots", "none") != "none"

    @property
    def localizes(self) -> bool:
        return self.summary.get("estimator") != "none"

    @cached_property
    def nodes(self) -> pd.DataFrame:
        return self.frame("estimates.csv",
                          ["x_m", "y_m", "est_x_m", "est_y_m", "error_m", "radius95_m", "located"],
                          ["id", "role"])

    @property
    def sensors(self) -> pd.DataFrame:
        return self.nodes[self.nodes.role == "sensor"]

    @property
    def landmarks(self) -> pd.DataFrame:
        return self.nodes[self.nodes.role == "landmark"]

    @cached_property
    def pmf(self) -> pd.DataFrame:
        return self.frame("pmf.csv", ["x_m", "y_m", "width_m", "height_m", "probability"], ["id"])

    @cached_property
    def timeline(self) -> pd.DataFrame:
        return self.frame("timeline.csv", ["time_s", "frames_sent", "drms2_m"])

    def describe(self) -> str:
        drms2 = self.number("drms2_m")
        accuracy = "no true positions" if math.isnan(drms2) else f"2DRMS {drms2:.1f} m"
        return (f"{len(self.sensors)} sensors, {len(self.landmarks)} landmarks, "
                f"{self.text('estimator')} estimator: {accuracy}")
