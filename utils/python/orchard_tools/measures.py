# SPDX-License-Identifier: GPL-2.0-only
"""The columns of summary.csv that are shown, and what values they can have."""

import math
from collections.abc import Mapping
from typing import NamedTuple


class Measure(NamedTuple):
    label: str  # With the unit
    decimals: int | None = None  # By default, enough for three digits
    heading: str = ""  # If it is in a sweep's table


MEASURES = {
    "delivery_ratio": Measure("share of the reports delivered", 3, "delivery"),
    "collision_ratio": Measure("share of the frames lost in a collision", 3, "collisions"),
    "delivered_per_s": Measure("throughput (reports/s)", None, "reports/s"),
    "delay_p50_s": Measure("median delay (s)", None, "delay (s)"),
    "hops_mean": Measure("hops of a report", 2, "hops"),
    "energy_per_report_j": Measure("sensors' energy for each delivered report (J)", None,
                                   "J/report"),
    "drms2_m": Measure("2DRMS (m)", 1, "2DRMS (m)"),
    "offered_per_s": Measure("offered load (reports/s)"),
    "delay_p95_s": Measure("95th percentile of the delay (s)"),
    "event_wait_s": Measure("mean wait of an event for the next window (s)"),
    "command_delay_p95_s": Measure("95th percentile of a command's delay (s)"),
    "sensor_energy_j": Measure("energy of the sensors (J)"),
    "steady_energy_per_report_j": Measure("sensors' energy for each report, once formed (J)"),
    "lifetime_days": Measure("battery life of the worst sensor (days)", 1),
    "steady_duty_cycle": Measure("share of the time that a sensor is awake, once formed", 5),
    "inside95": Measure("share inside own 95% region", 3),
    "crlb_drms2_m": Measure("Cramér-Rao bound on 2DRMS (m)", 1),
    "centralized_drms2_m": Measure("2DRMS of the centralized estimate (m)", 1),
    "dv_hop_drms2_m": Measure("2DRMS of DV-Hop (m)", 1),
    "unlocated": Measure("sensors without a fix", 1),
    "gateway_sensors": Measure("sensors known at the gateway", 1),
    "gateway_drms2_m": Measure("2DRMS of the gateway's map (m)", 1),
    "gateway_inside95": Measure("share inside the 95% radius of the gateway's map", 3),
    "spots_correct": Measure("share of sensors given the right spot", 3),
    "landmark_degree": Measure("landmarks that a sensor hears", 2),
    "sensor_degree": Measure("sensors that a sensor hears", 1),
    "exponent_estimate": Measure("path loss exponent in use", 3),
    "frames_sent": Measure("frames sent", 0),
    "air_bytes": Measure("bytes on the air", 0),
    "belief_bytes": Measure("belief bytes on the air", 0),
    "cca_failures": Measure("channel access failures (packets)", 1),
}

# What stands in for those in the files of 0.3.0 and before, which lack delivery_ratio.
EARLIER_MEASURES = {
    "reports_delivered": Measure("scheduled reports delivered", 1, "scheduled reports delivered"),
    "report_delay_s": Measure("delay of a scheduled report (s)", 3),
    "rx_lost_locked": Measure("frames lost at a locked receiver", 0),
    "rx_lost_interference": Measure("frames lost to interference", 0),
    "duty_cycle": Measure("share of the time that a sensor is awake, formation included", 5),
}

LOCALIZATION = ("drms2_m", "inside95", "crlb_drms2_m", "unlocated", "exponent_estimate",
                "belief_bytes")
RANGES = {
    **dict.fromkeys(("delivery_ratio", "collision_ratio", "inside95", "spots_correct",
                     "gateway_inside95", "duty_cycle", "steady_duty_cycle", "radius_trusted"),
                    (0.0, 1.0)),
    "hops_mean": (1.0, math.inf),
    "link_correlation": (-1.0, 1.0),
    "energy_traffic_j": (-math.inf, math.inf),  # Sending can draw less than listening
}
# The first of each pair is a part of the second.
WHOLES = {
    "delivered_per_s": "offered_per_s",
    "reports_delivered": "reports_sent",
    "background_delivered": "background_sent",
    "commands_delivered": "commands_sent",
    "discoveries_answered": "discoveries_started",
    **dict.fromkeys(("unlocated", "gateway_sensors", "connected_sensors", "tuned_sensors"),
                    "sensors"),
}


def own_columns(header: list[str]) -> list[str]:
    """Those that a user's program has added, which follow orchard's last."""
    return header[header.index("warnings") + 1:] if "warnings" in header else []


def describe_measure(column: str) -> Measure:
    return MEASURES.get(column) or EARLIER_MEASURES.get(column) or Measure(column, None, column)


def listed_measures(header: list[str]) -> list[str]:
    """Those of a summary that are worth showing, the main ones first."""
    earlier = [] if "delivery_ratio" in header else list(EARLIER_MEASURES)
    return [column for column in (*MEASURES, *earlier, *own_columns(header)) if column in header]


def sleeps(summary: Mapping[str, str]) -> bool:
    """Whether a run's radios sleep, in a window or by their MAC."""
    awake = float(summary.get("steady_duty_cycle") or 1)
    return summary.get("sleep", "none") != "none" or awake < 1


def is_measured(summary: Mapping[str, str], column: str) -> bool:
    """False for an empty cell, and for one that the run's settings alone decide."""
    if column in LOCALIZATION and summary.get("estimator") == "none":
        return False
    if column.endswith("duty_cycle") and not sleeps(summary):
        return False
    if column.startswith("gateway_"):
        if summary.get(column, "") == "" or (column != "gateway_sensors"
                                             and summary.get("refine") != "true"):
            return False
        return summary.get("period", "none") != "none" or summary.get("collect") == "true"
    return summary.get(column, "") != ""


def decimals_for(value: float, decimals: int | None = None) -> int:
    if decimals is not None:
        return decimals
    if value == 0 or not math.isfinite(value):
        return 0
    return max(0, 2 - math.floor(math.log10(abs(value))))


def rounded(value: float) -> str:
    return f"{value:.{decimals_for(value)}f}"
