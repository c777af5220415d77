# SPDX-License-Identifier: GPL-2.0-only
"""The plain answers with which a run's page opens."""

import math
from typing import NamedTuple

from .measures import rounded, sleeps
from .run_folder import Ledgers, Run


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
            detail += " This estimator's radii are not calibrated."
    elif known < len(sensors):
        detail += f" Not counted, for want of a true position: {len(sensors) - known}."
    if lost := (sensors.located == 0).sum():
        detail += f" Without any fix: {lost}."
    return Answer("How closely are the sensors placed?", headline, detail)


def _fit(run: Run) -> Answer:
    detail = (f"That is for the {run.text('gateway_sensors')} sensors that it has heard from, of "
              f"which {percent(run.number('gateway_inside95'), 1)} are within their radius. "
              f"The sensors' own map has {run.number('drms2_m'):.1f} m.")
    return Answer("How good is the gateway's fit?", f"2DRMS {run.number('gateway_drms2_m'):.1f} m",
                  detail)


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


def _reports(ledgers: Ledgers, more: str) -> Answer:
    reports = ledgers.reports
    sent, arrived = len(reports), reports.delay_s.count()
    detail = f"That is {percent(arrived, sent)}, with {sent - arrived} lost."
    if reports.kind.nunique() > 1:
        kinds = reports.groupby("kind", sort=False).delay_s
        detail += " By kind: " + ", ".join(
            f"{kind} {delays.count()} of {len(delays)}" for kind, delays in kinds) + "."
    return Answer("How many reports arrived?", f"{arrived} of {sent}", detail + more)


def _delays(ledgers: Ledgers, more: str) -> Answer:
    delays = sorted(ledgers.reports.delay_s.dropna())
    half, most = (delays[math.ceil(share * len(delays) - 1e-9) - 1] for share in (0.5, 0.95))
    detail = f"That is the median from when a report was due, and 95% took up to {rounded(most)} s."
    if ledgers.reports.hops.count():
        detail += f" They made {ledgers.reports.hops.mean():.2f} hops on average."
    return Answer("How long did they take?", f"{rounded(half)} s", detail + more)


def _collisions(ledgers: Ledgers) -> list[Answer]:
    outcomes = ["rx_lost_locked", "rx_lost_interference", "rx_ok", "rx_lost_noise"]
    counts = ledgers.frame("receptions.csv", outcomes).sum()
    if not counts.sum():
        return []
    return [Answer("How many frames collided?", f"{counts.iloc[:2].sum() / counts.sum():.1%}",
                   f"That is of the {counts.sum():.0f} that were audible at a listening receiver.")]


def traffic_answers(ledgers: Ledgers, on_reports: str = "", on_delays: str = "") -> list[Answer]:
    """Leaves out what did not happen."""
    found = [_reports(ledgers, on_reports)] if len(ledgers.reports) else []
    if ledgers.reports.delay_s.count():
        found.append(_delays(ledgers, on_delays))
    return found + _collisions(ledgers)


def _traffic(run: Run) -> list[Answer]:
    on_reports = on_delays = ""
    if run.summary.get("offered_per_s"):
        on_reports = (f" The throughput was {rounded(run.number('delivered_per_s'))} of "
                      f"{rounded(run.number('offered_per_s'))} a second.")
    if run.summary.get("gateway_sensors"):
        on_reports += (f" The gateway has heard from {run.text('gateway_sensors')} of the "
                       f"{len(run.sensors)} sensors.")
    if run.summary.get("event_wait_s"):
        on_delays = (f" An event at a random time waits {rounded(run.number('event_wait_s'))} s "
                     "on average for the next window.")
    return traffic_answers(run, on_reports, on_delays)


def _energy(run: Run) -> Answer:
    detail = (f"The sensors used {rounded(run.number('sensor_energy_j'))} J in the whole run, idle "
              "listening included. The landmarks have mains power, and are not counted.")
    if run.summary.get("steady_energy_per_report_j"):
        detail += (" Once the network has formed, a report costs "
                   f"{rounded(run.number('steady_energy_per_report_j'))} J.")
    return Answer("What does a delivered report cost?",
                  f"{rounded(run.number('energy_per_report_j'))} J", detail)


def _battery(run: Run) -> Answer:
    question = "How long does the worst battery last?"
    days = run.number("lifetime_days")
    amount, unit = ((days, "days") if days >= 2 else (24 * days, "hours") if 24 * days >= 2
                    else (86400 * days, "seconds"))
    cells = "two AA cells" if run.text("battery") == "none" else f"{run.text('battery')} J"
    loaded = (run.summary.get("loadCurrent", "auto") not in ("auto", "0")
              or "LoadCurrent=" in run.summary.get("attributes", ""))
    detail = f"That is for the radio {'and the given load' if loaded else 'alone'}, on {cells}."
    if run.summary.get("worst_sensor"):
        detail += f" The worst sensor is {run.text('worst_sensor')}."
    if not sleeps(run.summary):
        detail += " The radio never sleeps in this run; sleep would save most of its energy."
    return Answer(question, f"{amount:.{0 if amount >= 10 else 1}f} {unit}", detail)


def answers(run: Run) -> list[Answer]:
    found = _traffic(run)
    if run.summary.get("energy_per_report_j"):
        found.append(_energy(run))
    if run.summary.get("lifetime_days"):
        found.append(_battery(run))
    if run.localizes:
        found.append(_positions(run))
    if run.summary.get("refine") == "true" and run.text("gateway_drms2_m"):
        found.append(_fit(run))
    return found + ([_spots(run)] if run.has_spots else [])
