# SPDX-License-Identifier: GPL-2.0-only
"""Draws the field of a run from above."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from .run_folder import Run
from .style import BLACK, BLUE, GRAY, GREEN, ORANGE, SKY, VERMILION, literal, new_figure

MOST_NAMED_LANDMARKS = 16
# The scale starts at white, like the cells that pmf.csv leaves out.
HEAT = LinearSegmentedColormap.from_list("heat", ["white", "#F6CF65", ORANGE, "#B84A00"])


def draw_outline(axes: Axes, run: Run) -> None:
    """Holes are hatched."""
    for (_, ring), points in run.outline.groupby(["block", "ring"]):
        axes.add_patch(Polygon(points[["x_m", "y_m"]].to_numpy(), fill=False, edgecolor=GRAY,
                               linewidth=0.8, hatch="////" if ring > 0 else None, zorder=2))
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")


def draw_field(axes: Axes, run: Run) -> None:
    """The outline and the landmarks."""
    draw_outline(axes, run)
    landmarks = run.landmarks
    axes.plot(landmarks.x_m, landmarks.y_m, "^", color=GREEN, markeredgecolor=BLACK, markersize=8,
              markeredgewidth=0.6, label="landmark", zorder=6)
    if len(landmarks) <= MOST_NAMED_LANDMARKS:
        for node in landmarks.itertuples():
            axes.annotate(literal(node.id), (node.x_m, node.y_m), xytext=(4, 4),
                          textcoords="offset points", fontsize=7, zorder=7)


def _marker_size(run: Run) -> float:
    return float(np.clip(45 / np.sqrt(len(run.nodes)), 1.2, 4))


def draw_truth(axes: Axes, run: Run) -> None:
    known = run.sensors.dropna(subset=["x_m", "y_m"])
    if len(known):
        axes.plot(known.x_m, known.y_m, "o", color=BLACK, markersize=0.8 * _marker_size(run),
                  markeredgewidth=0, label="true position", zorder=5)


def draw_estimates(axes: Axes, run: Run) -> None:
    sensors = run.sensors
    known = sensors.dropna(subset=["x_m", "y_m"])
    ends = known[["x_m", "y_m", "est_x_m", "est_y_m"]].to_numpy().reshape(-1, 2, 2)
    axes.add_collection(LineCollection(ends, colors=GRAY, linewidths=0.6, zorder=3))
    draw_truth(axes, run)
    for chosen, marker, color, label in ((sensors.located != 0, "o", BLUE, "estimate"),
                                         (sensors.located == 0, "x", VERMILION, "no fix")):
        if chosen.any():
            axes.plot(sensors.est_x_m[chosen], sensors.est_y_m[chosen], marker, color=color,
                      markerfacecolor="none", markersize=1.2 * _marker_size(run),
                      markeredgewidth=0.8, label=label, zorder=4)


def draw_regions(axes: Axes, run: Run) -> None:
    """Each located sensor's own 95% circle, marked if it misses the true position."""
    sensors = run.sensors[run.sensors.located != 0]
    missed = sensors.error_m > sensors.radius95_m
    for chosen, color, dashes, label in (
            (~missed, SKY, "-", "95% region"),
            (missed, VERMILION, "--", "95% region that misses the truth")):
        if chosen.any():
            circles = [Circle((node.est_x_m, node.est_y_m), node.radius95_m)
                       for node in sensors[chosen].itertuples()]
            axes.add_collection(PatchCollection(circles, facecolors="none", edgecolors=color,
                                                linewidths=0.7, linestyles=dashes, zorder=2),
                                autolim=False)
            axes.plot([], [], dashes, color=color, label=label)


def draw_pmf(axes: Axes, run: Run) -> PatchCollection:
    """The heat map, with a star where its sensor really is."""
    pmf = run.pmf
    cells = PatchCollection(
        [Rectangle((c.x_m - c.width_m / 2, c.y_m - c.height_m / 2), c.width_m, c.height_m)
         for c in pmf.itertuples()], cmap=HEAT, linewidths=0, antialiased=False, zorder=1)
    cells.set_array(pmf.probability.to_numpy())
    cells.set_clim(0, pmf.probability.max())
    axes.add_collection(cells)
    owner = run.nodes[run.nodes.id.isin(pmf.id)].dropna(subset=["x_m", "y_m"])
    if len(owner):
        axes.plot(owner.x_m, owner.y_m, "*", color=BLACK, markerfacecolor="none", markersize=12,
                  markeredgewidth=0.8, label="true position of the pmf's node", zorder=8)
    return cells


def draw_pmf_close_up(axes: Axes, run: Run, least_reach: float = 0) -> None:
    """The cells that hold 99.9% of the pmf, and the true position."""
    draw_field(axes, run)
    cells = draw_pmf(axes, run)
    axes.figure.colorbar(cells, ax=axes, label="probability of a cell", shrink=0.7)
    if run.pmf.empty:
        return
    pmf = run.pmf.sort_values("probability", ascending=False)
    likely = pmf[pmf.probability.cumsum() - pmf.probability < 0.999]
    owner = run.nodes[run.nodes.id.isin(pmf.id)]
    axes.plot(owner.est_x_m, owner.est_y_m, "o", color=BLUE, markerfacecolor="none", markersize=8,
              markeredgewidth=1.5, label="estimate", zorder=7)
    points = np.vstack([likely[["x_m", "y_m"]], owner[["x_m", "y_m"]].dropna()])
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = (low + high) / 2
    reach = (high - low).max() / 2 + 1.5 * max(pmf.width_m.max(), pmf.height_m.max())
    reach = max(reach, least_reach)
    axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach),
             title=literal(f"pmf of node {pmf.id.iloc[0]}"))
    axes.locator_params(nbins=5)


def legend_below(figure: Figure, axes: Axes, columns: int) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center",
                  bbox_to_anchor=(0.5, 0), ncol=columns)


def map_figure(run: Run) -> Figure:
    figure = new_figure(9.6, 5.6)
    whole, close = figure.subplots(1, 2, gridspec_kw={"width_ratios": (1.9, 1)})
    draw_field(whole, run)
    draw_estimates(whole, run)
    draw_pmf(whole, run)
    whole.set_title(literal(run.describe()))
    draw_pmf_close_up(close, run)
    legend_below(figure, whole, 5)
    return figure
