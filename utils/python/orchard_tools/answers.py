# SPDX-License-Identifier: GPL-2.0-only
"""The plain answers with which a run's page opens."""

import math
from typing import NamedTuple

from .run_folder import Run


class Answer(NamedTuple):
    question: str
    headline: str
    detail: str


def percent(part: float, whole: float) -> str:
    """Rounds down, so that only the whole is 100%."""
    return f"{math.floor(1000 * part / whole + 1e-9) / 10:g}%"


def _meters(value: float) -> str:
    """Rounds up, so that "within" stays true."""
    return f"{math.ceil(value) if value >= 10 else math.ceil(10 * value) / 10:g} m"


def _positions(run: Run) -> Answer:
    sensors = run.sensors
    known = sensors.error_m.count()
    ranked = sorted(sensors.error_m.dropna() if known else sensors.radius95_m)
    most, half = math.ceil(0.95 * len(ranked)), math.ceil(len(ranked) / 2)
    headline = f"{most} of {len(ranked)} within {_meters(ranked[most - 1])}"
    detail = (f"Half are within {_meters(ranked[half - 1])}, "
              f"and all within {_meters(ranked[-1])}.")
    if not known:
        headline += ", they say"
        detail += " These are the sensors' own 95% radii: no true position is known to check them."
        if run.summary.get("radius_trusted") == "0":
            detail += " In this run the radii cannot be trusted."
    elif known < len(sensors):
        detail += f" Not counted, for want of a true position: {len(sensors) - known}."
    if lost := (sensors.located == 0).sum():
        detail += f" Without any fix: {lost}."
    return Answer("How closely are the sensors placed?", headline, detail)


def _spots(run: Run) -> Answer:
    sensors, doubts = len(run.sensors), len(run.doubtful)
    detail = f"Doubtful or at no spot, and worth a walk: {doubts}."
    if silent := sensors - len(run.matches):
        detail += f" Never heard from: {silent}."
    if run.text("spots_correct"):
        known = run.sensors.x_m.count()
        right = round(run.number("spots_correct") * known)
        detail += f" By the true positions, {right} of {known} answers are right."
    return Answer("Which spot is each one at?",
                  f"{len(run.matches) - doubts} of {sensors} are sure", detail)


def _reports(run: Run) -> Answer:
    sent, arrived = (int(run.number(f"reports_{what}")) for what in ("sent", "delivered"))
    detail = f"That is {percent(arrived, sent)}, with {sent - arrived} lost." if sent else ""
    if "gateway_sensors" in run.summary:
        detail += (f" The gateway has heard from {run.text('gateway_sensors')} of the "
                   f"{len(run.sensors)} sensors.")
    return Answer("How many reports arrived?",
                  f"{arrived} of {sent}" if sent else "None were sent", detail.strip())


def _battery(run: Run) -> Answer:
    question = "How long does the worst battery last?"
    if not run.summary.get("lifetime_days"):
        return Answer(question, "Not known", "This run gave no figure for it.")
    days = run.number("lifetime_days")
    amount, unit = ((days, "days") if days >= 2 else (24 * days, "hours") if 24 * days >= 2
                    else (86400 * days, "seconds"))
    cells = "two AA cells" if run.text("battery") == "none" else f"{run.text('battery')} J"
    loaded = (run.summary.get("loadCurrent", "auto") not in ("auto", "0")
              or "LoadCurrent=" in run.summary.get("attributes", ""))
    detail = f"That is for the radio {'and the given load' if loaded else 'alone'}, on {cells}."
    if run.summary.get("sleep", "none") == "none":
        detail += " The radio never sleeps in this run; sleep would save most of its energy."
    return Answer(question, f"{amount:.{0 if amount >= 10 else 1}f} {unit}", detail)


def answers(run: Run) -> list[Answer]:
    return [_positions(run), *([_spots(run)] if run.has_spots else []), _reports(run),
            _battery(run)]
