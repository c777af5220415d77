# SPDX-License-Identifier: GPL-2.0-only
"""The look of all figures, and how they are saved."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .files import write_whole
from .intervals import Interval
from .own_files import mark_for

# The palette of Okabe and Ito, which color-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GRAY = "#CC79A7", "#56B4E9", "#000000", "#777777"
COLORS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)
MARKERS = "osD^vPX"

matplotlib.rcParams.update({
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.markersize": 4,
    "lines.linewidth": 1.2,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "text.usetex": False,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
})


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def series_style(index: int) -> dict[str, Any]:
    """Markers differ along with colors, for print in gray."""
    return {"color": COLORS[index % len(COLORS)],
            "marker": MARKERS[(index + index // len(COLORS)) % len(MARKERS)]}


def draw_intervals(axes: Axes, x: Sequence[float], intervals: Sequence[Interval],
                   **style: Any) -> None:
    known = [interval.half_width > 0 for interval in intervals]
    below = [i.mean - i.low if wide else 0 for i, wide in zip(intervals, known)]
    above = [i.high - i.mean if wide else 0 for i, wide in zip(intervals, known)]
    axes.errorbar(x, [interval.mean for interval in intervals], [below, above], elinewidth=0.8,
                  **style)


def new_figure(width: float = 5.2, height: float = 3.4) -> Figure:
    """Sizes are in inches."""
    return Figure(figsize=(width, height), constrained_layout=True)


def render(figure: Figure, path: Path, dpi: int = 200) -> bytes:
    """The content of a PNG or PDF file, marked as ours and without a date in it."""
    content = io.BytesIO()
    mark = mark_for(path).encode(errors="replace").decode()
    metadata = ({"Creator": mark, "CreationDate": None} if path.suffix == ".pdf"
                else {"Software": mark})
    figure.savefig(content, format=path.suffix[1:], dpi=dpi, bbox_inches="tight", metadata=metadata)
    return content.getvalue()


def save(figure: Figure, path: Path, dpi: int = 200) -> None:
    write_whole(path, render(figure, path, dpi))
