# SPDX-License-Identifier: GPL-2.0-only
"""
Writes DIR/report.html for a run, a sweep, a site or the ledgers of a script, and its figures as PNG
and PDF in DIR/figures.
"""

import argparse
import math
from pathlib import Path

from . import run_plots
from .answers import answers, traffic_answers
from .campaign import MANIFEST
from .cli import UserError, run_command
from .frame_plots import add_frame_figures
from .measures import decimals_for, describe_measure, is_measured, listed_measures
from .own_files import PAGE
from .page import Page
from .paper import PAGE as PAPER_PAGE
from .run_folder import SURE_MATCH, Ledgers, Run
from .site_page import SITE_SUMMARY, Site, add_walk, site_page
from .sweep_page import sweep_page
from .sweep_tables import SweepResults


def _add_spots(page: Page, run: Run) -> None:
    page.heading("Spots")
    page.figure("spots", run_plots.spots_figure(run),
                "The spots to which the gateway matched the sensors. A match is sure if its "
                f"probability is {SURE_MATCH:.0%} or more.")
    if len(run.doubtful):
        add_walk(page, run, run.doubtful)
    silent = run.sensors.id[~run.sensors.id.isin(run.matches.id)]
    if len(silent):
        page.table([("sensor",), *zip(silent)], f"The sensors never heard from: {len(silent)}")


def _add_figures_in_full(page: Page, run: Run) -> None:
    page.heading("Figures and settings")
    page.paragraph(f"{run.describe()}. RngRun {run.text('RngRun')}, orchard "
                   f"{run.summary.get('orchard_version')} on ns-{run.summary.get('ns3_version')}.")
    rows = [("measure", "value")]
    for column in listed_measures(list(run.summary)):
        if is_measured(run.summary, column):
            value, measure = run.number(column), describe_measure(column)
            decimals = 0 if value.is_integer() else decimals_for(value, measure.decimals)
            rows.append((measure.label, f"{value:.{decimals}f}"))
    page.table(rows)
    page.table([("flag", "value"), *run.settings.items()], "The settings that had an effect")
    shown = {*run.flags, "idle_flags", "warnings"}
    page.table([("column", "value"), *(item for item in run.summary.items()
                                       if item[0] not in shown)], "All results")


def _add_positions(page: Page, run: Run) -> None:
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


def _add_traffic(page: Page, ledgers: Ledgers) -> None:
    if ledgers.reports.delay_s.count():
        page.heading("Traffic")
        page.figure("delays", run_plots.delays_figure(ledgers),
                    "A delay runs from the moment that a report was due. Each curve ends at the "
                    "share of its kind that arrived.")


def _add_cost(page: Page, ledgers: Ledgers, placed: str = "") -> None:
    page.heading("Cost")
    page.figure("losses", run_plots.losses_figure(ledgers),
                "Frames that were audible at a receiver but lost, by cause and by receiver."
                + placed)
    page.figure("bytes", run_plots.bytes_figure(ledgers), "All bytes sent, retries included.")
    if len(ledgers.frame("energy.csv", ["energy_j"])):
        page.figure("energy", run_plots.energy_figure(ledgers),
                    "The radio's energy over the whole run." + placed)


def _add_battery_life(page: Page, run: Run, placed: str) -> None:
    caption = f"The worst sensor lasts {run.number('lifetime_days'):.0f} days."
    if run.summary.get("steady_duty_cycle"):
        nodes = run.frame("energy.csv", ["steady_duty_cycle"], ["id"]).set_index("id")
        worst = run.text("worst_sensor")
        caption = (f"Once the network has formed, the sensors are awake for "
                   f"{run.number('steady_duty_cycle'):.2%} of the time. The worst one, {worst}, "
                   f"lasts {run.number('lifetime_days'):.0f} days")
        duty = nodes.steady_duty_cycle.get(worst, math.nan)
        caption += "." if math.isnan(duty) else f" at {duty:.2%}."
    page.heading("Battery life")
    page.figure("lifetime", run_plots.lifetime_figure(run), caption + placed)


def run_page(run: Run) -> Page:
    page = Page(f"An orchard of {run.number('field_ha'):.4g} ha with {len(run.sensors)} sensors")
    page.answers(answers(run))
    page.warnings(run.warnings)
    if "warnings" not in run.summary:
        page.paragraph("The release that made this run did not keep its warnings.")
    _add_traffic(page, run)
    if run.has_spots:
        _add_spots(page, run)
    if run.localizes:
        _add_positions(page, run)

    placed = " Triangles are landmarks."
    if run.sensors.error_m.count() < len(run.sensors):
        placed += " A sensor without a true position is drawn at its estimate."
    _add_cost(page, run, placed)
    if run.summary.get("period", "none") != "none" and run.summary.get("lifetime_days"):
        _add_battery_life(page, run, placed)
    if run.summary.get("frameLog") == "true" and (run.folder / "frames.csv").is_file():
        add_frame_figures(page, run, run.number("sensitivity"))
    _add_figures_in_full(page, run)
    return page


def script_page(ledgers: Ledgers) -> Page:
    page = Page(f"A network of {len(ledgers.frame('receptions.csv', [], ['id']))} radios")
    page.answers(traffic_answers(ledgers))
    _add_traffic(page, ledgers)
    _add_cost(page, ledgers)
    if (ledgers.folder / "frames.csv").is_file():
        add_frame_figures(page, ledgers, None)
    return page


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="orchard report", description=__doc__,
                                     allow_abbrev=False)
    parser.add_argument("folder", metavar="DIR", type=Path,
                        help="the --outputDir of a run or of a sweep, or a script's folder")
    parser.add_argument("--x", metavar="FLAG",
                        help="of a sweep: draw only against this flag, or against a measure")
    parser.add_argument("--y", metavar="MEASURE,...", type=lambda text: text.split(","),
                        action="extend", default=[],
                        help="of a sweep: draw only these columns of summary.csv")
    options = parser.parse_args(arguments)
    folder = options.folder
    if (folder / PAPER_PAGE).is_file():
        raise UserError(f"{folder}: the paper's evaluation has its own page, {PAPER_PAGE}")
    if (folder / MANIFEST).is_file():
        page = sweep_page(SweepResults(folder), options.x, options.y)
    elif options.x is not None or options.y:
        raise UserError(f"--x and --y are for a sweep, and {folder} has no {MANIFEST}")
    elif (folder / "summary.csv").is_file():
        page = run_page(Run(folder))
    elif (folder / SITE_SUMMARY).is_file():
        page = site_page(Site(folder))
    elif (folder / "receptions.csv").is_file() and not (folder / "estimates.csv").exists():
        page = script_page(Ledgers(folder))
    else:
        raise UserError(f"{folder}: no summary.csv and no {MANIFEST}; expected the --outputDir of "
                        "a finished run or of a sweep, or what Statistics::Write() wrote")
    page.write(folder / PAGE)
    return 0


if __name__ == "__main__":
    run_command(main)
