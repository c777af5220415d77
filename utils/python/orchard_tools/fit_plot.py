# SPDX-License-Identifier: GPL-2.0-only
"""Draws the model that orchard-fit wrote over its samples, and what its tests found, as a PNG."""

import argparse
import csv
import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from .cli import UserError, run_command
from .own_files import is_marked, is_matplotlibs, require_room
from .style import BLUE, GRAY, GREEN, VERMILION, new_figure, save

FORMAT_VERSION = "1"
MODES = {
    "all": ("All links", BLUE),
    "below": ("Below the canopy", GREEN),
    "above": ("Above the canopy", VERMILION),
}
AXIS_LABELS = {
    "direction": ("Bearing (degrees east of north)", "Loss above the fit (dB)"),
    "node gains": ("Nodes, from weakest to strongest", "Gain (dB)"),
    "floor": ("RSSI (dBm)", "Samples"),
    "correlation": ("Separation of two links (m)", "Correlation"),
}
MAX_DOTS = 20_000
Rows = list[dict[str, str]]


def read_rows(path: Path) -> Rows:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def draw_fit(axes: Axes, models: Rows, samples: Rows) -> None:
    """One cloud of samples for each mode, with its line and a band of one sigma either side."""
    if not samples or any(model["format_version"] != FORMAT_VERSION for model in models):
        raise ValueError(f"expected samples and a model of format version {FORMAT_VERSION}")
    for model in models:
        own = [sample for sample in samples if sample["mode"] == model["mode"]]
        if not own:
            continue
        name, color = MODES[model["mode"]]
        exponent, reference_loss, sigma, reference_distance = (
            float(model[column])
            for column in ("exponent", "reference_loss_db", "sigma_db", "reference_distance_m")
        )
        distances = [float(sample["distance_m"]) for sample in own]
        losses = [float(sample["loss_db"]) for sample in own]
        ends = [min(distances), max(distances)]
        line = [reference_loss + 10 * exponent * math.log10(d / reference_distance) for d in ends]
        step = 1 + len(own) // MAX_DOTS
        axes.plot(distances[::step], losses[::step], ".", color=color, alpha=0.5, markersize=4)
        axes.fill_between(ends, [loss - sigma for loss in line], [loss + sigma for loss in line],
                          color=color, alpha=0.15, linewidth=0)
        axes.plot(ends, line, color=color,
                  label=f"{name}: n = {exponent:.2f}, PL0 = {reference_loss:.1f} dB at "
                        f"{reference_distance:g} m, σ = {sigma:.2f} dB")
    axes.set(xscale="log", xlabel="Distance (m)", ylabel="Path loss (dB)",
             title="Measured path loss, and the fitted mean ± σ")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    axes.legend(loc="lower right")


def draw_check(axes: Axes, test: str, points: Rows) -> None:
    found = points[0]["found"] == "1"
    color = VERMILION if found else GRAY
    x, y = ([float(point[axis]) for point in points] for axis in "xy")
    if test == "floor":
        axes.bar(x, y, width=1, color=color)
    else:
        if test == "node gains":
            axes.plot(range(1, len(y) + 1), sorted(y), ".", color=color)
        else:
            axes.plot(x, y, "o-", color=color)
        axes.axhline(0, color=GRAY, linewidth=0.6)
        # A least range keeps mere noise from filling the panel.
        reach = max(0.2 if test == "correlation" else 2, 1.1 * max(max(y), -min(y)))
        axes.set_ylim(-reach, reach)
    axes.set(xlabel=AXIS_LABELS[test][0], ylabel=AXIS_LABELS[test][1],
             title=f"{test.capitalize()}: {'found' if found else 'none found'}")


def draw(models: Rows, samples: Rows, checks: Rows) -> Figure:
    """The fit, and beneath it a panel for each test that could be made."""
    tests = list(dict.fromkeys(point["test"] for point in checks))
    rows = math.ceil(len(tests) / 2)
    figure = new_figure(6.4, 4.2 + 2.1 * rows)
    grid = figure.add_gridspec(2 + rows, 2)
    draw_fit(figure.add_subplot(grid[:2, :]), models, samples)
    for index, test in enumerate(tests):
        draw_check(figure.add_subplot(grid[2 + index // 2, index % 2]), test,
                   [point for point in checks if point["test"] == test])
    return figure


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the file given to orchard-fit as --output")
    model: Path = parser.parse_args(arguments).model
    checks = model.with_name(f"{model.stem}-checks.csv")  # Version 0.1 wrote none
    try:
        figure = draw(read_rows(model), read_rows(model.with_name(f"{model.stem}-samples.csv")),
                      read_rows(checks) if checks.exists() else [])
    except (KeyError, TypeError, ValueError) as error:
        raise UserError(f"{model} is not as orchard-fit writes it: {error}") from error
    picture = model.with_suffix(".plot.png" if model.suffix.lower() == ".png" else ".png")
    require_room([picture], [picture] if is_marked(picture) or is_matplotlibs(picture) else [])
    save(figure, picture)
    print(f"Plot written to {picture}")
    return 0


if __name__ == "__main__":
    run_command(main)
