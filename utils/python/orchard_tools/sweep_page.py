# SPDX-License-Identifier: GPL-2.0-only
"""The page of a sweep."""

import difflib
from collections.abc import Sequence

from .cli import UserError
from .measures import describe_measure
from .page import Page
from .settings import describe
from .sweep_plots import MOST_PANELS, Abscissa, Panel, measure_figure, plan_panels
from .sweep_tables import SweepResults


def _require(flag: str, name: str, known: Sequence[str], what: str) -> None:
    if name not in known:
        close = difflib.get_close_matches(name, known, 1)
        raise UserError(f"{flag}={name}: the sweep has no such {what}"
                        + (f"; did you mean {close[0]}?" if close else ""))


def _plan_axis(results: SweepResults, x: str | None) -> tuple[list[Panel], Abscissa | None]:
    """Against a measure, the lines follow the flag with the most values."""
    if x is None or x in results.swept:
        return plan_panels(results.settings, results.swept, x), None
    swept = " and ".join(results.swept) or "no flag"
    _require("--x", x, [*results.swept, *results.measures], f"measure, and it varies {swept}")
    if not results.swept:
        raise UserError(f"--x={x}: the sweep has only one setting")
    flag = plan_panels(results.settings, results.swept)[0].flag
    means = [interval.mean for interval in results.intervals(x)]
    return (plan_panels(results.settings, results.swept, flag),
            Abscissa(describe_measure(x).label, means))


def _add_introduction(page: Page, results: SweepResults) -> None:
    summary = dict(zip(results.table.header, results.table.rows[0]))
    fixed = {name: value for name, value in results.settings[0].items()
             if name not in results.swept}
    page.paragraph(f"{sum(results.counts)} runs of {len(results.settings)} settings, orchard "
                   f"{summary.get('orchard_version')} on ns-{summary.get('ns3_version')}. "
                   f"All have {describe(fixed) or 'the default flags'}. "
                   "Figures are means over the replications with 95% Student intervals, which end "
                   "where a measure's range does; a single replication has no interval.")
    if len(set(results.counts)) > 1:
        page.paragraph("The settings differ in their numbers of finished runs, so not all "
                       "replications are paired.")
    page.table(results.overview())
    page.warnings(results.warnings())


def sweep_page(results: SweepResults, x: str | None = None, y: Sequence[str] = ()) -> Page:
    """With a flag or a measure for x, or measures for y, it has only those figures."""
    if not results.table.rows:
        raise UserError(f"{results.table.path}:2: no runs")
    for column in y:
        _require("--y", column, results.measures, "measure")
        if not any(results.table.texts(column)):
            raise UserError(f"--y={column}: no run of the sweep measured that")
    panels, abscissa = _plan_axis(results, x)
    page = Page("An orchard sweep")
    _add_introduction(page, results)

    constant = [["measure", "value"]]
    for column in dict.fromkeys(y or results.shown_measures()):
        label = describe_measure(column).label
        intervals = results.intervals(column)
        if not panels or (not y and len(set(results.table.texts(column))) == 1):
            fullest = max(range(len(intervals)), key=lambda setting: intervals[setting].count)
            constant.append([label, results.texts(column)[fullest]])
            continue
        page.heading(label if label == column else label[0].upper() + label[1:])
        for part, start in enumerate(range(0, len(panels), MOST_PANELS), 1):
            some = panels[start:start + MOST_PANELS]
            flags = " and ".join(dict.fromkeys(panel.flag for panel in some))
            against = f"{abscissa.label} as {flags} varies" if abscissa else flags
            page.figure(column if part == 1 else f"{column}-{part}",
                        measure_figure(some, intervals, label, abscissa),
                        f"Means with 95% intervals, against {against}.")
    if len(constant) > 1:
        page.heading("The same in every run" if panels else "Measures")
        page.table(constant)
    return page
