# SPDX-License-Identifier: GPL-2.0-only
"""Writes DIR/report.html for a run or a sweep, and its figures as PNG and PDF in DIR/figures."""

import argparse
import math
from collections import Counter
from pathlib import Path

from . import run_plots
from .answers import answers, percent
from .campaign import MANIFEST
from .cli import UserError, run_command
from .frame_plots import add_frame_figures
from .own_files import PAGE
from .page import Page
from .paper import PAGE as PAPER_PAGE
from .run_folder import SURE_MATCH, Run, warnings_in
from .settings import describe
from .sweep_plots import MOST_PANELS, measure_figure, plan_panels
from .sweep_tables import MEASURES, SweepResults


def _versions(summary: dict[str, str]) -> str:
    return f"orchard {summary.get('orchard_version')} on ns-{summary.get('ns3_version')}"


def _add_spots(page: Page, run: Run) -> None:
    page.heading("Spots")
    page.figure("spots", run_plots.spots_figure(run),
                "The spots to which the gateway matched the sensors. A match is sure if its "
                f"probability is {SURE_MATCH:.0%} or more.")
    if len(run.doubtful):
        page.table([("sensor", "likeliest spot", "probability"), *(
            (match.id, "unknown", "it has no fix") if math.isnan(match.spot_probability)
            else (match.id, match.spot or "none of them", percent(match.spot_probability, 1))
            for match in run.doubtful.itertuples())],
            f"The sensors that are worth a walk: {len(run.doubtful)}")
    silent = run.sensors.id[~run.sensors.id.isin(run.matches.id)]
    if len(silent):
        page.table([("sensor",), *zip(silent)], f"The sensors never heard from: {len(silent)}")


def _add_figures_in_full(page: Page, run: Run) -> None:
    page.heading("Figures and settings")
    page.paragraph(f"{run.describe()}. RngRun {run.text('RngRun')}, {_versions(run.summary)}.")
    page.table([("measure", "value"), *(
        (label, f"{value:.{0 if value.is_integer() else decimals}f}")
        for column, label, decimals in MEASURES
        if column in run.summary and not math.isnan(value := run.number(column)))])
    page.table([("flag", "value"), *run.settings.items()], "The settings that had an effect")
    shown = {*run.flags, "idle_flags", "warnings"}
    page.table([("column", "value"), *(item for item in run.summary.items()
                                       if item[0] not in shown)], "All results")


def run_page(run: Run) -> Page:
    page = Page(f"An orchard of {run.number('field_ha'):.4g} ha with {len(run.sensors)} sensors")
    page.answers(answers(run))
    page.warnings(run.warnings)
    if "warnings" not in run.summary:
        page.paragraph("The release that made this run did not keep its warnings.")
    if run.has_spots:
        _add_spots(page, run)

    page.heading("Positions")
    page.figure("map", run_plots.regions_figure(run),
                "Each colored dot is where a sensor believes itself to be, and its color the "
                "distance within which it is 95% sure of that. A line leads to the true position, "
                "if that is known.")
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
        page.paragraph("No sensor has a true position, so the errors are unknown. So is 2DRMS "
                       "against the messages sent.")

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
    _add_figures_in_full(page, run)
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
    if "warnings" in summary:
        counts = Counter(text for cell in results.table.texts("warnings")
                         for text in warnings_in(cell))
        page.warnings([f"{text} (in {count} of the runs)" for text, count in counts.most_common()])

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
    page.write(folder / PAGE)
    return 0


if __name__ == "__main__":
    run_command(main)
