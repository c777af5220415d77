# SPDX-License-Identifier: GPL-2.0-only
"""A sweep's runs.csv and means.csv."""

from collections.abc import Sequence
from pathlib import Path

from .campaign import Campaign, Manifest
from .cli import UserError
from .files import Table, is_number, write_csv
from .intervals import CSV_COLUMNS, Interval
from .settings import Job, input_files, varying_flags

RUNS, MEANS = "runs.csv", "means.csv"

# Column, label with unit, decimals. The terminal shows the first few, the report all.
MEASURES = (
    ("drms2_m", "2DRMS (m)", 1),
    ("inside95", "share inside own 95% region", 3),
    ("reports_delivered", "reports delivered", 1),
    ("frames_sent", "frames sent", 0),
    ("crlb_drms2_m", "Cramér-Rao bound on 2DRMS (m)", 1),
    ("centralized_drms2_m", "2DRMS of the centralized estimate (m)", 1),
    ("dv_hop_drms2_m", "2DRMS of DV-Hop (m)", 1),
    ("unlocated", "sensors without a fix", 1),
    ("gateway_sensors", "sensors known at the gateway", 1),
    ("spots_correct", "share of sensors given the right spot", 3),
    ("landmark_degree", "landmarks that a sensor hears", 2),
    ("sensor_degree", "sensors that a sensor hears", 1),
    ("report_delay_s", "delay of a report (s)", 3),
    ("air_bytes", "bytes on the air", 0),
    ("belief_bytes", "belief bytes on the air", 0),
    ("rx_ok", "frames received", 0),
    ("rx_lost_locked", "frames lost at a locked receiver", 0),
    ("rx_lost_interference", "frames lost to interference", 0),
    ("cca_failures", "channel access failures (packets)", 1),
    ("energy_traffic_j", "energy of traffic, all nodes (J)", 3),
    ("lifetime_days", "battery life of the worst sensor (days)", 1),
    ("duty_cycle", "share of the time that a sensor is awake", 5),
    ("report_delay_p99_s", "99th percentile of a report's delay (s)", 3),
    ("exponent_estimate", "path loss exponent in use", 3),
)
PRINTED_MEASURES = 4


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
        others = {"setting", "orchard_version", "ns3_version", *manifest.flags, *self.swept,
                  *self.settings[0]}
        named = [column for column, _, _ in MEASURES]
        self.measures = [
            column for column in self.table.header if column not in others
            and (column in named or all(is_number(t) for t in self.table.texts(column) if t))]

    def intervals(self, measure: str) -> list[Interval]:
        """One for each setting."""
        values = self.table.numbers(measure)
        return [Interval.of(values[row] for row in rows) for rows in self._rows]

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
        columns += [[label, *(interval.text(decimals) for interval in self.intervals(measure))]
                    for measure, label, decimals in MEASURES[:PRINTED_MEASURES]
                    if measure in self.measures]
        return [list(row) for row in zip(*columns)]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)
