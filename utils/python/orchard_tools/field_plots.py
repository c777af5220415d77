# SPDX-License-Identifier: GPL-2.0-only
"""Draws the field of a run from above."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .outline_plot import draw_landmarks, draw_north_and_scale, draw_outline
from .run_folder import Mapped, Run
from .style import BLACK, BLUE, GRAY, ORANGE, SKY, VERMILION, literal, new_figure

MOST_NAMED_DOUBTS = 50
# The scale starts at white, like the cells that pmf.csv leaves out.
HEAT = LinearSegmentedColormap.from_list("heat", ["white", "#F6CF65", ORANGE, "#B84A00"])


def draw_field(axes: Axes, run: Run) -> None:
    """The outline and the landmarks."""
    draw_outline(axes, run.outline)
    draw_landmarks(axes, run.landmarks)


def _marker_size(run: Mapped) -> float:
    count = len(run.nodes) if isinstance(run, Run) else len(run.matches)
    return float(np.clip(60 / np.sqrt(count), 1.2, 4))


def draw_truth(axes: Axes, run: Run) -> None:
    known = run.sensors.dropna(subset=["x_m", "y_m"])
    if len(known):
        axes.plot(known.x_m, known.y_m, "o", color=BLACK, markersize=0.8 * _marker_size(run),
                  markeredgewidth=0, label="true position", zorder=5)


def draw_estimates(axes: Axes, run: Run, by_radius: bool = False) -> None:
    sensors = run.sensors
    known = sensors.dropna(subset=["x_m", "y_m"])
    ends = known[["x_m", "y_m", "est_x_m", "est_y_m"]].to_numpy().reshape(-1, 2, 2)
    axes.add_collection(LineCollection(ends, colors=GRAY, linewidths=0.6, zorder=3))
    draw_truth(axes, run)
    kinds = [(sensors.located == 0, "x", VERMILION, "no fix")]
    if by_radius:
        _draw_radii(axes, run)
    else:
        kinds.insert(0, (sensors.located != 0, "o", BLUE, "estimate"))
    for chosen, marker, color, label in kinds:
        if chosen.any():
            axes.plot(sensors.est_x_m[chosen], sensors.est_y_m[chosen], marker, color=color,
                      markerfacecolor="none", markersize=1.2 * _marker_size(run),
                      markeredgewidth=0.8, label=label, zorder=4)


def _draw_radii(axes: Axes, run: Run) -> None:
    """Colors each estimate by its own 95% radius, and marks those that are further off."""
    sensors = run.sensors[run.sensors.located != 0]
    if sensors.empty:
        return
    size = (1.4 * _marker_size(run)) ** 2
    dots = axes.scatter(sensors.est_x_m, sensors.est_y_m, s=size, c=sensors.radius95_m, vmin=0,
                        cmap="viridis_r", linewidths=0, zorder=4.5, label="estimate")
    axes.figure.colorbar(dots, ax=axes, label="the sensor's own 95% radius (m)", shrink=0.6)
    missed = sensors[sensors.error_m > sensors.radius95_m]
    if len(missed):
        axes.scatter(missed.est_x_m, missed.est_y_m, s=2.2 * size, marker="s", facecolors="none",
                     edgecolors=VERMILION, linewidths=0.8, zorder=4.5,
                     label="further off than its radius")


def draw_doubts(axes: Axes, run: Mapped) -> None:
    """Each doubtful match at its spot, and each sensor without a spot at its estimate."""
    doubts = run.doubtful[run.doubtful.moved == 0]
    x, y = doubts.spot_x_m.fillna(doubts.est_x_m), doubts.spot_y_m.fillna(doubts.est_y_m)
    for chosen, marker, color, label in ((doubts.spot != "", "D", ORANGE, "doubtful match"),
                                         (doubts.spot == "", "X", VERMILION, "given no spot")):
        if chosen.any():
            axes.plot(x[chosen], y[chosen], marker, color=color, markeredgecolor=BLACK,
                      markeredgewidth=0.5, markersize=2 + 1.2 * _marker_size(run), label=label,
                      zorder=5.5)
    if len(doubts) <= MOST_NAMED_DOUBTS:
        for name, *place in zip(doubts.id, x, y):
            axes.annotate(literal(name), place, xytext=(4, 4), textcoords="offset points",
                          fontsize=7, zorder=7)


def draw_matches(axes: Axes, run: Mapped) -> None:
    sure = run.matches.drop(run.doubtful.index).query("moved == 0")
    if len(sure):
        axes.plot(sure.spot_x_m, sure.spot_y_m, "o", color=SKY, markeredgewidth=0,
                  markersize=1.3 * _marker_size(run), label="sure match", zorder=4)
    draw_doubts(axes, run)


def field_figure(run: Run) -> Figure:
    """A figure in the shape of the field, and larger for many nodes."""
    width, height = (np.ptp([*run.outline[column], *run.landmarks[column]])
                     for column in ("x_m", "y_m"))
    spacing = np.sqrt(1e4 * run.number("field_ha") / len(run.nodes))
    longest = max(width, height)
    scale = float(np.clip(0.4 * longest / spacing, 6, 8.4)) / longest  # Inches for a meter
    return new_figure(max(scale * width, 4) + 1.2, max(scale * height, 2) + 0.5)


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
    if run.has_spots:
        draw_doubts(whole, run)
    draw_north_and_scale(whole, run.outline)
    whole.set_title(literal(run.describe()), pad=30)
    draw_pmf_close_up(close, run)
    legend_below(figure, whole, 5)
    return figure
