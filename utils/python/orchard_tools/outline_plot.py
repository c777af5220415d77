# SPDX-License-Identifier: GPL-2.0-only
"""Draws a site as a map: its named blocks and lines, its landmarks, north and a scale."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon
from matplotlib.patheffects import withStroke
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from .style import BLACK, GRAY, GREEN, PURPLE, literal

MOST_NAMED_LANDMARKS = 16
HALO = [withStroke(linewidth=2.5, foreground="white")]


def _draw_rows(axes: Axes, edge: Polygon, bearing: float) -> None:
    """The lines show the direction alone, and not the rows' spacing."""
    corners = edge.get_xy()
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    reach = np.hypot(*np.ptp(corners, axis=0)) / 2
    along = reach * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    across = np.array([along[1], -along[0]])
    starts = [middle + share * across for share in np.linspace(-1, 1, 21)]
    rows = LineCollection([(start - along, start + along) for start in starts], colors=GREEN,
                          linewidths=0.5, alpha=0.25, zorder=1.5)
    axes.add_collection(rows, autolim=False)
    rows.set_clip_path(edge)


def _draw_line(axes: Axes, points: pd.DataFrame, label: str | None) -> None:
    first = points.iloc[0]
    axes.plot(points.x_m, points.y_m, color=PURPLE, linewidth=3, solid_capstyle="butt",
              label=label, zorder=2)
    loss = "" if math.isnan(first.windbreak_loss) else f" {first.windbreak_loss:g} dB"
    axes.annotate(literal(first["name"] + loss).strip(), points[["x_m", "y_m"]].iloc[-1],
                  xytext=(0, 4), textcoords="offset points", ha="right", fontsize=8, color=PURPLE,
                  path_effects=HALO, zorder=6.5)


def draw_outline(axes: Axes, outline: pd.DataFrame) -> None:
    """Holes are hatched, and a block's rows are faint lines."""
    label: str | None = "windbreak"
    for (_, ring), points in outline.groupby(["block", "ring"]):
        first = points.iloc[0]
        if first.is_line:
            _draw_line(axes, points, label)
            label = None
            continue
        corners = points[["x_m", "y_m"]].to_numpy()
        edge = Polygon(corners, fill=False, edgecolor=GRAY, linewidth=0.8,
                       hatch="////" if ring > 0 else None, zorder=2)
        axes.add_patch(edge)
        if ring == 0 and not math.isnan(first.row_bearing):
            _draw_rows(axes, edge, first.row_bearing)
        if ring == 0 and first["name"]:
            # Off the middle, where a landmark often stands.
            place = corners.min(axis=0) + (0.5, 0.72) * np.ptp(corners, axis=0)
            axes.annotate(literal(first["name"]), place,
                          ha="center", va="center", fontsize=11, fontstyle="italic", color=GREEN,
                          path_effects=HALO, zorder=3.5)
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")


def draw_landmarks(axes: Axes, landmarks: pd.DataFrame, color: str = GREEN,
                   label: str = "landmark") -> None:
    axes.plot(landmarks.x_m, landmarks.y_m, "^", color=color, markeredgecolor=BLACK, markersize=8,
              markeredgewidth=0.6, label=label, zorder=6)
    if len(landmarks) <= MOST_NAMED_LANDMARKS:
        for node in landmarks.itertuples():
            axes.annotate(literal(node.id), (node.x_m, node.y_m), xytext=(4, 4),
                          textcoords="offset points", fontsize=7, zorder=7)


def draw_north_and_scale(axes: Axes, outline: pd.DataFrame) -> None:
    """Both stand above the frame, where they cover nothing."""
    most = np.ptp(outline.x_m.to_numpy()) / 4
    meters = max(length for digit in (1, 2, 5)
                 if (length := digit * 10.0 ** math.floor(math.log10(most))) <= most)
    axes.add_artist(AnchoredSizeBar(
        axes.transData, meters, f"{meters:g} m", "lower left", frameon=False, label_top=True,
        size_vertical=meters / 40, borderpad=0.3, bbox_to_anchor=(0, 1),
        bbox_transform=axes.transAxes))
    axes.annotate("N", (0.98, 1), (0, 22), xycoords="axes fraction", textcoords="offset points",
                  ha="center", fontweight="bold", arrowprops={"arrowstyle": "<|-", "color": BLACK})
