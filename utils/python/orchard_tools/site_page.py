# SPDX-License-Identifier: GPL-2.0-only
"""The pages of `orchard locate` and `orchard plan`."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure

from .answers import percent
from .field_plots import draw_matches, legend_below
from .files import Table
from .outline_plot import draw_landmarks, draw_north_and_scale, draw_outline
from .page import Page
from .run_folder import SURE_MATCH, Mapped, warnings_in
from .style import BLUE, VERMILION, literal, new_figure

SITE_SUMMARY = "site.csv"


class Site(Mapped):
    """The folder that one of the two commands wrote."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.summary = Table.read(folder / SITE_SUMMARY).only_row()
        self.places = self.frame("landmarks.csv", ["x_m", "y_m", "chosen"], ["id"])
        self.landmarks = self.places[self.places.chosen == 1]
        self.is_plan = "plan_version" in self.summary
        self.has_spots = not self.is_plan and "spot" in Table.read(folder / "gateway.csv").header


def add_walk(page: Page, folder: Mapped, sensors: pd.DataFrame) -> None:
    """A moved sensor is sought at its estimate, and a doubtful one at its likeliest spot."""
    rows = [("sensor", "likeliest spot", "probability", "where to look", "95% radius")]
    for sensor in sensors.itertuples():
        at = "spot" if sensor.spot and not sensor.moved else "est"
        lat, lon, x, y = (getattr(sensor, f"{at}_{axis}")
                          for axis in ("lat_deg", "lon_deg", "x_m", "y_m"))
        place = f"x {x:.1f} m, y {y:.1f} m" if math.isnan(lat) else f"{lat:.6f}, {lon:.6f}"
        name = sensor.id + (" (moved)" if sensor.moved else "")
        if math.isnan(sensor.spot_probability):
            match = ("unknown", "it has no fix" if folder.matches.spot.any() else "")
        else:
            match = (sensor.spot or "none of them", percent(sensor.spot_probability, 1))
        known = ("", "") if math.isnan(x) else (place, f"{sensor.radius95_m:.0f} m")
        rows.append((name, *match, *known))
    page.table(rows, f"The sensors that are worth a walk: {len(sensors)}", unfolded=True)


def _new_map(site: Site) -> tuple[Figure, Axes]:
    width, height = (np.ptp([*site.outline[axis], *site.places[axis]]) for axis in ("x_m", "y_m"))
    scale = 7 / max(width, height)  # Inches for a meter
    figure = new_figure(max(scale * width, 4) + 1.2, max(scale * height, 2) + 0.8)
    axes = figure.subplots()
    draw_outline(axes, site.outline)
    draw_landmarks(axes, site.landmarks, label="chosen" if site.is_plan else "gateway")
    draw_north_and_scale(axes, site.outline)
    return figure, axes


def located_figure(site: Site) -> Figure:
    figure, axes = _new_map(site)
    sensors = site.matches
    moved = sensors[sensors.moved == 1]
    if site.has_spots:
        draw_matches(axes, site)
    else:
        axes.plot(sensors.est_x_m, sensors.est_y_m, "o", color=BLUE, label="sensor", zorder=4)
    if len(moved):
        axes.plot(moved.est_x_m, moved.est_y_m, "*", color=VERMILION, markersize=11, zorder=6,
                  label="moved, with its 95% radius")
        axes.add_collection(EllipseCollection(
            2 * moved.radius95_m, 2 * moved.radius95_m, 0, units="xy", facecolors="none",
            offsets=moved[["est_x_m", "est_y_m"]], offset_transform=axes.transData,
            edgecolors=VERMILION, linewidths=0.7), autolim=False)
        for sensor in moved.itertuples():
            axes.annotate(literal(sensor.id), (sensor.est_x_m, sensor.est_y_m), xytext=(5, -10),
                          textcoords="offset points", fontsize=8, color=VERMILION, zorder=7)
    legend_below(figure, axes, 3)
    return figure


def planned_figure(site: Site) -> Figure:
    figure, axes = _new_map(site)
    spots = site.frame("expected.csv", ["x_m", "y_m", "expected_rms_m"])
    dots = axes.scatter(spots.x_m, spots.y_m, c=spots.expected_rms_m, cmap="viridis_r", zorder=3,
                        s=np.clip(9000 / len(spots), 6, 90), linewidths=0)
    figure.colorbar(dots, ax=axes, label="expected RMS error at a spot (m)", shrink=0.6)
    others = site.places[site.places.chosen == 0]
    if len(others):
        draw_landmarks(axes, others, "white", "has power, and not chosen")
    legend_below(figure, axes, 3)
    return figure


def _count_figure(site: Site, choices: pd.DataFrame) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    axes.plot(choices.landmarks, choices.expected_drms2_m, "o-", color=BLUE)
    chosen = choices[choices.landmarks == len(site.landmarks)]
    axes.plot(chosen.landmarks, chosen.expected_drms2_m, "o", color=VERMILION, markersize=9)
    axes.set(xlabel="landmarks", ylabel="expected 2DRMS (m)",
             ylim=(0, 1.1 * choices.expected_drms2_m.max()))
    axes.locator_params("x", integer=True)
    axes.grid()
    return figure


def _add_plan(page: Page, site: Site) -> None:
    choices = site.frame("plan.csv", ["landmarks", "expected_drms2_m"], ["ids"])
    page.answers([
        ("Where should the landmarks stand?", f"At {len(site.landmarks)} of {len(site.places)} "
         "places", ", ".join(site.landmarks.id) + ". They are in nodes.csv."),
        ("How good will the map be?", f"2DRMS {float(site.summary['expected_drms2_m']):.0f} m",
         "For the gateway's fit in a typical orchard, before any matching to spots.")])
    page.warnings(warnings_in(site.summary["warnings"]))
    page.figure("plan", planned_figure(site), "The error to expect at each spot.")
    page.figure("landmarks", _count_figure(site, choices),
                "The error with the best choice that was found for each number of landmarks. It "
                "leaves out that a part of the map can fold over where landmarks are few, so "
                "simulate the plan.")
    page.table([("landmarks", "expected 2DRMS (m)", "places"),
                *((f"{row.landmarks:.0f}", f"{row.expected_drms2_m:.1f}", row.ids)
                  for row in choices.itertuples())])


def _add_located(page: Page, site: Site) -> None:
    sensors = site.matches
    walk = sensors[sensors.moved == 1]
    answers = [("How sure are the positions?", f"Within {sensors.radius95_m.median():.0f} m",
                "That is the median of the 95% radii.")]
    if site.has_spots:
        walk = pd.concat([walk, site.doubtful[site.doubtful.moved == 0]])
        answers.append(("How many are sure of their spot?",
                        f"{len(sensors) - len(site.doubtful)} of {len(sensors)}",
                        f"A match is sure if its probability is {SURE_MATCH:.0%} or more."))
    if "moved" in Table.read(site.folder / "gateway.csv").header:
        answers.append(("How many were moved?", f"{sensors.moved.sum():.0f}",
                        "Their links have changed more than the season explains."))
    page.answers(answers)
    page.warnings(warnings_in(site.summary["warnings"]))
    page.figure("site", located_figure(site), "Where the sensors are.")
    if len(walk):
        add_walk(page, site, walk)


def site_page(site: Site) -> Page:
    page = Page(f"A site of {float(site.summary['field_ha']):.3g} ha with "
                f"{site.summary['sensors']} sensors")
    if site.is_plan:
        _add_plan(page, site)
    else:
        _add_located(page, site)
    return page
