# SPDX-License-Identifier: GPL-2.0-only
"""Means over replications, with their confidence intervals."""

import functools
import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass

from scipy.special import stdtrit

CSV_COLUMNS = ("runs", "mean", "low95", "high95")


@functools.cache
def _student(count: int) -> float:
    return float(stdtrit(count - 1, 0.975))


@dataclass(frozen=True)
class Interval:
    """
    A mean and its 95% Student interval, which ends where the measure's range does. What the values
    cannot tell is NaN.
    """

    count: int
    mean: float
    half_width: float
    least: float = -math.inf
    most: float = math.inf

    @staticmethod
    def of(values: Iterable[float]) -> "Interval":
        """Leaves out NaN, which stands for a run without this measure."""
        known = [float(value) for value in values if not math.isnan(value)]
        count = len(known)
        mean = statistics.fmean(known) if known else math.nan
        if count < 2 or math.isinf(mean):
            return Interval(count, mean, math.nan)
        return Interval(count, mean, _student(count) * statistics.stdev(known) / math.sqrt(count))

    @property
    def low(self) -> float:
        return max(self.mean - self.half_width, self.least)

    @property
    def high(self) -> float:
        return min(self.mean + self.half_width, self.most)

    def cells(self) -> list[str]:
        """The columns of CSV_COLUMNS."""
        return [str(self.count), *("" if math.isnan(value) else f"{value:.10g}"
                                   for value in (self.mean, self.low, self.high))]

    def text(self, decimals: int = 1) -> str:
        if self.count == 0:
            return "none"
        if self.half_width > min(self.mean - self.least, self.most - self.mean):
            return "{1:.{0}f} [{2:.{0}f}, {3:.{0}f}]".format(decimals, self.mean, self.low,
                                                             self.high)
        spread = "" if math.isnan(self.half_width) else f" ± {self.half_width:.{decimals}f}"
        return f"{self.mean:.{decimals}f}{spread}"
