# SPDX-License-Identifier: GPL-2.0-only
"""Writes DIR/report.html for a run or a sweep, and its figures as PNG and PDF in DIR/figures."""

import argparse
import math
from pathlib import Path

from . import run_plots
from .campaign import MANIFEST
from .cli import UserError, run_command
from .frame_plots import add_frame_figures
from .page import Page
from .paper import PAGE as PAPER_PAGE
from .run_folder import Run
from .settings import describe
from .sweep_plots import MOST_PANELS, measure_figure, plan_panels
from .sweep_tables import MEASURES, SweepResults


def _versions(summary: dict[str, str]) -> str:
    return f"orchard {summary.get('orchard_version')} on ns-{summary.get('ns3_version')}"


def run_page(run: Run) -> Page:
    page = Page("An orchard run")
    page.paragraph(f"{run.describe()}. RngRun {run.text('RngRun')}, {_versions(run.summary)}.")
    page.table([("measure", "value"), *(
        (label, f"{value:.{0 if value.is_integer() else decimals}f}")
        for column, label, decimals in MEASURES
        if column in run.summary and not math.isnan(value := run.number(column)))])
    page.table([("column", "value"), *run.summary.items()], "All settings and results")

    page.heading("Positions")
    page.figure("map", run_plots.regions_figure(run),
                "Lines join true and estimated positions. Each circle is the region in which a "
                "sensor believes itself to be with a probability of 95%.")
    page.figure("pmf", run_plots.pmf_figure(run),
                "One node's final pmf, on the whole field and close up.")

    page.heading("Accuracy")
    known = run.sensors.error_m.count()
    if known:
        page.figure("errors", run_plots.errors_figure(run),
                    f"The errors of the {known} sensors that have a true position, those without "
                    "a fix included.")
        page.figure("timeline", run_plots.timeline_figure(run),
                    "2DRMS as the messages go out."
                    + ("" if math.isfinite(run.bound) else " This run has no Cramér-Rao bound."))
    else:
        page.no_figure("errors", "No sensor has a true position, so the errors are unknown.")
        page.no_figure("timeline", "So is 2DRMS against the messages sent.")

    page.heading("Cost")
    placed = " Triangles are landmarks."
    if known < len(run.sensors):
        placed += " A sensor without a true position is drawn at its estimate."
    page.figure("losses", run_plots.losses_figure(run),
                "Frames that were audible at a receiver but lost, by cause and by receiver."
                + placed)
    page.figure("bytes", run_plots.bytes_figure(run), "All bytes sent, retries included.")
    page.figure("energy", run_plots.energy_figure(run),
                f"The radio's energy over {run.number('duration_s'):.0f} s." + placed)
    if run.summary.get("period", "none") != "none":
        page.heading("Battery life")
        page.figure("lifetime", run_plots.lifetime_figure(run),
                    f"The sensors are awake for {100 * run.number('duty_cycle'):.2f}% of the time, "
                    f"and the worst one lasts {run.number('lifetime_days'):.0f} days." + placed)
    add_frame_figures(page, run)
    return page


def sweep_page(results: SweepResults) -> Page:
    if not results.table.rows:
        raise UserError(f"{results.table.path}:2: no runs")
    summary = dict(zip(results.table.header, results.table.rows[0]))
    fixed = {name: value for name, value in results.settings[0].items()
             if name not in results.swept}
    page = Page("An orchard sweep")
    page.paragraph(f"{sum(results.counts)} runs of {len(results.settings)} settings, "
                   f"{_versions(summary)}. All have {describe(fixed) or 'the default flags'}. "
                   "Figures are means over the replications with 95% Student intervals; "
                   "a single replication has no interval.")
    if len(set(results.counts)) > 1:
        page.paragraph("The settings differ in their numbers of finished runs, so not all "
                       "replications are paired.")
    page.table(results.overview())

    panels = plan_panels(results.settings, results.swept)
    constant = [["measure", "value"]]
    for column, label, decimals in MEASURES:
        if column not in results.measures or not any(results.table.texts(column)):
            continue
        intervals = results.intervals(column)
        if not panels or len(set(results.table.texts(column))) == 1:
            shown = max(intervals, key=lambda interval: interval.count)
            constant.append([label, shown.text(decimals)])
            continue
        page.heading(label[0].upper() + label[1:])
        for part, start in enumerate(range(0, len(panels), MOST_PANELS), 1):
            some = panels[start:start + MOST_PANELS]
            flags = " and ".join(dict.fromkeys(panel.flag for panel in some))
            page.figure(column if part == 1 else f"{column}-{part}",
                        measure_figure(some, intervals, label),
                        f"Means with 95% intervals, against {flags}.")
    if len(constant) > 1:
        page.heading("The same in every run" if panels else "Measures")
        page.table(constant)
    return page


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="orchard report", description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path,
                        help="the --outputDir of a run or of a sweep")
    folder = parser.parse_args(arguments).folder
    if (folder / PAPER_PAGE).is_file():
        raise UserError(f"{folder}: the paper's evaluation has its own page, {PAPER_PAGE}")
    if (folder / MANIFEST).is_file():
        page = sweep_page(SweepResults(folder))
    elif (folder / "summary.csv").is_file():
        page = run_page(Run(folder))
    else:
        raise UserError(f"{folder}: no summary.csv and no {MANIFEST}; expected the --outputDir of "
                        "a finished run or of a sweep")
    page.write(folder / "report.html")
    return 0


if __name__ == "__main__":
    run_command(main)
