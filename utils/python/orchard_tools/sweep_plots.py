# SPDX-License-Identifier: GPL-2.0-only
"""Draws a sweep's measures against its swept flags."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .files import is_number
from .intervals import Interval
from .settings import TEXT_FLAGS, Setting
from .style import COLORS, draw_intervals, literal, new_figure, series_style

MOST_PANELS = 12  # In one figure
UNITS = {
    "hectares": "ha", "density": "sensors/ha", "txPower": "dBm", "cutoff": "dBm",
    "cellSize": "m", "jitter": "ms", "battery": "J", "background": "reports/s",
    "landmarkPower": "dBm", "commands": "commands/s", "period": "s", "alarm": "s",
    "wakeInterval": "ms", "slotframe": "slots",
    **dict.fromkeys(("reportInterval", "hello", "killTime", "lateTime"), "s"),
    **dict.fromkeys(("fading", "gainError", "lossOffset"), "dB"),
    **dict.fromkeys(("weakLinks", "killSensors", "lateSensors"), "share"),
}


@dataclass(frozen=True)
class Panel:
    flag: str
    values: list[str]
    # For each combination of the other flags: from this flag's value to the setting's index.
    lines: dict[str, dict[str, int]]


@dataclass(frozen=True)
class Abscissa:
    """A measure that takes the place of a panel's flag."""

    label: str
    values: list[float]  # By setting


def plan_panels(settings: Sequence[Setting], swept: Sequence[str],
                only: str | None = None) -> list[Panel]:
    """
    Panels for each flag or for only one, with as many lines as there are colors. Nothing is
    averaged over a flag.

    Each flag's panels show all settings, so a large sweep keeps to its longest lists.
    """
    values = {flag: list(dict.fromkeys(s[flag] for s in settings)) for flag in swept}
    panels: list[Panel] = []
    for flag in [only] if only else sorted(swept, key=lambda name: -len(values[name])):
        lines: dict[str, dict[str, int]] = {}
        for index, setting in enumerate(settings):
            label = ", ".join(f"{name} {setting[name]}" for name in swept if name != flag)
            lines.setdefault(label, {})[setting[flag]] = index
        count = math.ceil(len(lines) / len(COLORS))
        if panels and len(panels) + count > MOST_PANELS:
            break
        size = math.ceil(len(lines) / count)
        items = list(lines.items())
        panels += [Panel(flag, values[flag], dict(items[start:start + size]))
                   for start in range(0, len(items), size)]
    return panels


def _draw_against_flag(axes: Axes, panel: Panel, intervals: Sequence[Interval]) -> None:
    numeric = panel.flag not in TEXT_FLAGS and all(map(is_number, panel.values))
    places = {value: float(value) if numeric else float(index)
              for index, value in enumerate(panel.values)}
    ordered = sorted(places, key=places.__getitem__)
    # Lines step aside a little, so that their intervals do not hide one another.
    aside = (places[ordered[-1]] - places[ordered[0]]) / 100 if numeric else 0.08
    for index, (name, line) in enumerate(panel.lines.items()):
        shift = aside * (index - (len(panel.lines) - 1) / 2)
        shown = [value for value in ordered if value in line]
        draw_intervals(axes, [places[value] + shift for value in shown],
                       [intervals[line[value]] for value in shown], label=literal(name),
                       linestyle="-" if numeric else "none", **series_style(index))
    if not numeric:
        long = sum(map(len, ordered)) > 45
        axes.set_xticks(list(places.values()), map(literal, places), rotation=25 * long,
                        ha="right" if long else "center")
        axes.set_xlim(-0.5, len(places) - 0.5)
    elif len(places) <= 8:
        axes.set_xticks(list(places.values()), list(places))
    unit = f" ({UNITS[panel.flag]})" if panel.flag in UNITS else ""
    axes.set_xlabel(literal(panel.flag) + unit)


def _draw_against_measure(axes: Axes, panel: Panel, intervals: Sequence[Interval],
                          x: Abscissa) -> None:
    for index, (name, line) in enumerate(panel.lines.items()):
        shown = sorted(line.values(), key=x.values.__getitem__)
        draw_intervals(axes, [x.values[setting] for setting in shown],
                       [intervals[setting] for setting in shown], label=literal(name),
                       **series_style(index))
    axes.set_xlabel(literal(x.label))


def measure_figure(panels: Sequence[Panel], intervals: Sequence[Interval], label: str,
                   x: Abscissa | None = None) -> Figure:
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    legend_lines = max(len(panel.lines) for panel in panels)
    figure = new_figure(4.6 * columns, rows * (2.9 + 0.16 * legend_lines))
    first = None
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number, sharey=first)
        first = first or axes
        if x:
            _draw_against_measure(axes, panel, intervals, x)
        else:
            _draw_against_flag(axes, panel, intervals)
        axes.set_ylabel(literal(label))
        axes.grid()
        if any(panel.lines):
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1))
    return figure
