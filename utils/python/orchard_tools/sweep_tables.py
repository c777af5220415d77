# SPDX-License-Identifier: GPL-2.0-only
"""A sweep's runs.csv and means.csv."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .campaign import Campaign, Manifest
from .cli import UserError
from .files import Table, is_number, write_csv
from .intervals import CSV_COLUMNS, Interval
from .measures import (MEASURES, RANGES, WHOLES, decimals_for, describe_measure, is_measured,
                       listed_measures, own_columns)
from .run_folder import warnings_in
from .settings import Job, describe, input_files, varying_flags

RUNS, MEANS = "runs.csv", "means.csv"


def write_runs(campaign: Campaign, jobs: Sequence[Job]) -> None:
    """The summaries of the finished jobs, by setting and then by RngRun."""
    given = list(dict.fromkeys(name for setting in campaign.settings for name in setting))
    header: list[str] = []
    rows: list[list[str]] = []
    for job in sorted(filter(campaign.is_finished, jobs), key=lambda j: (j.setting, j.rng_run)):
        setting = campaign.settings[job.setting - 1]
        summary = Table.read(campaign.folder_of(job) / "summary.csv")
        if rows and summary.header != header[:len(summary.header)]:
            raise UserError(f"{summary.path}:1: other columns than the other runs have")
        # A summary has no column for an attribute, and it names the copies of the input files.
        row = summary.only_row() | input_files(setting)
        row |= {name: setting.get(name, "") for name in given if name not in row}
        row["setting"] = str(job.setting)
        header = list(row)
        rows.append(list(row.values()))
    write_csv(campaign.folder / RUNS, header, rows)


class SweepResults:
    """The runs of a sweep's folder, grouped by setting."""

    def __init__(self, folder: Path) -> None:
        if not (folder / RUNS).is_file():
            raise UserError(f"{folder}: no {RUNS} yet; start the sweep again to finish it")
        manifest = Manifest.read(folder)
        self.settings = manifest.settings
        self.swept = varying_flags(self.settings)
        self.table = Table.read(folder / RUNS)
        self._rows: list[list[int]] = [[] for _ in self.settings]
        for row, number in enumerate(self.table.numbers("setting")):
            if not (number.is_integer() and 1 <= number <= len(self.settings)):
                raise UserError(f"{self.table.path}:{self.table.lines[row]}: no such setting")
            self._rows[int(number) - 1].append(row)
        self.counts = [len(rows) for rows in self._rows]
        others = {"setting", "orchard_version", "ns3_version", "worst_sensor", *manifest.flags,
                  *self.swept, *self.settings[0]}
        self.measures = [
            column for column in self.table.header if column not in others
            and (column in MEASURES or all(is_number(t) for t in self.table.texts(column) if t))]

    def shown_measures(self) -> list[str]:
        """Those that are worth a figure, and that some run measured."""
        runs = [dict(zip(self.table.header, row)) for row in self.table.rows]
        return [column for column in listed_measures(self.table.header)
                if column in self.measures and any(is_measured(run, column) for run in runs)]

    def intervals(self, measure: str) -> list[Interval]:
        """One for each setting."""
        values = self.table.numbers(measure)
        usual = -math.inf if measure in own_columns(self.table.header) else 0.0
        least, most = RANGES.get(measure, (usual, math.inf))
        limits = [most] * len(self.settings)
        if WHOLES.get(measure) in self.measures:
            limits = [whole.high if whole.count > 1 else most
                      for whole in self.intervals(WHOLES[measure])]
        return [replace(Interval.of(values[row] for row in rows), least=least, most=limit)
                for rows, limit in zip(self._rows, limits)]

    def texts(self, measure: str) -> list[str]:
        """The intervals as a table shows them."""
        decimals = describe_measure(measure).decimals
        return [interval.text(decimals_for(interval.mean, decimals))
                for interval in self.intervals(measure)]

    def warnings(self) -> list[str]:
        """Each kind of warning once, whatever its numbers, with the runs that gave it."""
        cells = self.table.texts("warnings") if "warnings" in self.table.header else []
        firsts: dict[str, tuple[str, str]] = {}
        counts: Counter[str] = Counter()
        for setting, rows in zip(self.settings, self._rows):
            flags = describe({name: setting[name] for name in self.swept})
            for text in (text for row in rows if cells for text in warnings_in(cells[row])):
                kind = re.sub(r"\d+(\.\d+)?", "", text)
                firsts.setdefault(kind, (text, f", as here with {flags}" if flags else ""))
                counts[kind] += 1
        return ["{0} (in {2} of the runs{1})".format(*firsts[kind], count)
                for kind, count in counts.most_common()]

    def write_means(self, path: Path) -> None:
        columns = {measure: self.intervals(measure) for measure in self.measures}
        write_csv(path, ["setting", *self.swept, "measure", *CSV_COLUMNS], (
            [str(index + 1), *(setting[name] for name in self.swept), measure,
             *column[index].cells()]
            for index, setting in enumerate(self.settings) for measure, column in columns.items()))

    def overview(self) -> list[list[str]]:
        """A heading row, then the main measures of each setting."""
        columns = [[name, *(s.get(name, "") for s in self.settings)] for name in self.swept]
        columns.append(["runs", *map(str, self.counts)])
        columns += [[heading, *self.texts(measure)] for measure in self.shown_measures()
                    if (heading := describe_measure(measure).heading)]
        return [list(row) for row in zip(*columns)]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)
