# SPDX-License-Identifier: GPL-2.0-only
"""The figures of one run."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import field_plots
from .outline_plot import draw_north_and_scale, draw_outline
from .run_folder import Ledgers, Run
from .style import BLACK, BLUE, GRAY, VERMILION, literal, new_figure, series_style

LOSSES = {
    "rx_lost_locked": "receiver locked on another frame",
    "rx_lost_interference": "interference",
    "rx_lost_not_listening": "receiver not listening",
    "rx_lost_noise": "noise",
}
BYTE_PARTS = {
    "phy_bytes": "PHY",
    "mac_bytes": "MAC",
    "ip_udp_bytes": "network headers",
    "aodv_bytes": "routing messages",
    "belief_bytes": "beliefs",
    "tuning_bytes": "tuning",
    "payload_bytes": "payload",
}


def regions_figure(run: Run) -> Figure:
    figure = field_plots.field_figure(run)
    axes = figure.subplots()
    field_plots.draw_field(axes, run)
    field_plots.draw_estimates(axes, run, by_radius=True)
    axes.set_title(literal(run.describe()))
    field_plots.legend_below(figure, axes, 3)
    return figure


def spots_figure(run: Run) -> Figure:
    figure = field_plots.field_figure(run)
    axes = figure.subplots()
    field_plots.draw_field(axes, run)
    field_plots.draw_matches(axes, run)
    draw_north_and_scale(axes, run.outline)
    field_plots.legend_below(figure, axes, 4)
    return figure


def pmf_figure(run: Run) -> Figure:
    figure = new_figure(9, 4)
    whole, close = figure.subplots(1, 2)
    field_plots.draw_field(whole, run)
    field_plots.draw_truth(whole, run)
    field_plots.draw_pmf(whole, run)
    field_plots.draw_pmf_close_up(close, run)
    field_plots.legend_below(figure, close, 3)
    return figure


def errors_figure(run: Run) -> Figure:
    errors = np.sort(run.sensors.error_m.dropna())
    figure = new_figure(8, 3)
    counts, shares = figure.subplots(1, 2, sharex=True)
    counts.hist(errors, bins=20, range=(0, max(errors[-1], 1e-3)), color=BLUE, edgecolor="white")
    counts.set(xlabel="position error (m)", ylabel="sensors")
    counts.yaxis.get_major_locator().set_params(integer=True)
    shares.step([0, *errors], np.linspace(0, 100, len(errors) + 1), where="post", color=BLUE)
    drms2 = run.number("drms2_m")
    shares.axvline(drms2, color=VERMILION, linestyle="--", label=f"2DRMS, {drms2:.1f} m")
    shares.set(xlabel="position error (m)", ylabel="sensors with at most this error (%)")
    shares.set_xlim(left=0)
    shares.grid()
    shares.legend(loc="lower right", frameon=True)
    return figure


def timeline_figure(run: Run) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    steps = run.timeline
    axes.plot(steps.frames_sent, steps.drms2_m, "o-" if len(steps) < 60 else "-", color=BLUE,
              label=f"{run.text('estimator')} estimator")
    if math.isfinite(run.bound):
        axes.axhline(run.bound, color=BLACK, linestyle="--",
                     label=f"Cramér-Rao bound, {run.bound:.1f} m")
    axes.set(xlabel="messages sent (frames)", ylabel="2DRMS (m)")
    axes.set_ylim(bottom=0)
    axes.grid()
    axes.legend()
    return figure


def delays_figure(ledgers: Ledgers) -> Figure:
    reports = ledgers.reports
    figure = new_figure(8, 3) if reports.hops.count() else new_figure()
    axes = figure.add_subplot(1, 2 if reports.hops.count() else 1, 1)
    for index, (kind, some) in enumerate(reports.groupby("kind", sort=False)):
        delays = np.sort(some.delay_s.dropna())
        shares = 100 * np.arange(len(delays) + 1) / len(some)
        if len(delays):
            axes.step([delays[0], *delays], shares, where="post", label=literal(kind),
                      color=series_style(index)["color"])
    axes.set(xscale="log", ylim=(0, 102), xlabel="delay (s)",
             ylabel="reports delivered within it (%)")
    axes.grid()
    axes.legend()
    if reports.hops.count():
        counts = reports.hops.value_counts()
        ways = figure.add_subplot(1, 2, 2)
        ways.bar(counts.index, counts, color=BLUE, width=0.6)
        ways.set(xlabel="hops", ylabel="reports delivered", xlim=(0.3, counts.index.max() + 0.7))
        for axis in (ways.xaxis, ways.yaxis):
            axis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    return figure


def _by_node(axes: Axes, run: Ledgers, values: pd.Series, label: str) -> None:
    """On the map, if there is one."""
    if isinstance(run, Run):
        _by_place(axes, run, values, label)
        return
    axes.bar(range(len(values)), values, color=BLUE)
    step = math.ceil(len(values) / 12)
    axes.set_xticks(range(0, len(values), step), map(literal, values.index[::step]))
    axes.set(xlabel="node", ylabel=label)


def _by_place(axes: Axes, run: Run, values: pd.Series, label: str) -> None:
    """Colors the nodes that have a value. One without a true position stands at its estimate."""
    draw_outline(axes, run.outline)
    nodes = run.nodes.assign(value=run.nodes.id.map(values))
    top = nodes.value.max()
    for role, marker, size in (("sensor", "o", 1), ("landmark", "^", 2.5)):
        chosen = nodes[nodes.role == role]
        x, y = chosen.x_m.fillna(chosen.est_x_m), chosen.y_m.fillna(chosen.est_y_m)
        look = {"marker": marker, "zorder": 3, "edgecolors": GRAY, "linewidths": 0.3,
                "s": size * np.clip(4000 / len(nodes), 5, 30)}
        known = chosen.value.notna()
        axes.scatter(x[~known], y[~known], color="white", **look)
        dots = axes.scatter(x[known], y[known], c=chosen.value[known], cmap="viridis", vmin=0,
                            vmax=top if top > 0 else 1, **look)
    axes.figure.colorbar(dots, ax=axes, label=label, shrink=0.85)


def _bars(axes: Axes, labels: Sequence[str], values: Sequence[float], form: str) -> None:
    bars = axes.barh(labels, values, color=BLUE, height=0.6)
    axes.bar_label(bars, [form.format(value) for value in values], padding=3)
    axes.set_xlim(0, 1.25 * max(values) or 1)
    axes.invert_yaxis()


def losses_figure(run: Ledgers) -> Figure:
    nodes = run.frame("receptions.csv", ["rx_audible", *LOSSES], ["id"]).set_index("id")
    figure = new_figure(9.4, 3.6)
    causes, places = figure.subplots(1, 2, gridspec_kw={"width_ratios": (1, 1.3)})
    audible = max(nodes.rx_audible.sum(), 1)
    _bars(causes, list(LOSSES.values()), [100 * nodes[c].sum() / audible for c in LOSSES],
          "{:.2f}%")
    causes.set_xlabel("audible frames lost (%)")
    _by_node(places, run, 100 * nodes[list(LOSSES)].sum(axis=1) / nodes.rx_audible,
             "audible frames lost (%)")
    return figure


LOWER_CASE_KINDS = ("data", "hello", "beacon", "control")


def bytes_figure(run: Ledgers) -> Figure:
    kinds = run.frame("transmissions.csv", list(BYTE_PARTS), ["kind"]).groupby(
        "kind", sort=False).sum() / 1000
    figure = new_figure(8.4, 3)
    by_content, by_frame = figure.subplots(1, 2)
    _bars(by_content, list(BYTE_PARTS.values()), list(kinds.sum()), "{:.1f}")
    _bars(by_frame, [kind if kind in LOWER_CASE_KINDS else kind.upper() for kind in kinds.index],
          list(kinds.sum(axis=1)), "{:.1f}")
    by_content.set(xlabel="on the air (kB)", title="by content")
    by_frame.set(xlabel="on the air (kB)", title="by kind of frame")
    return figure


def lifetime_figure(run: Run) -> Figure:
    nodes = run.frame("energy.csv", ["steady_power_w"], ["id"]).set_index("id")
    periods = run.frame("periods.csv", ["start_s", "reports_sent", "reports_delivered"])
    figure = new_figure(9.4, 3.6)
    over_time, places = figure.subplots(1, 2, gridspec_kw={"width_ratios": (1, 1.3)})
    lost = 100 * (1 - periods.reports_delivered / periods.reports_sent)
    over_time.plot(periods.start_s / 3600, lost, marker=".", color=VERMILION, clip_on=False)
    over_time.set(xlabel="time (h)", ylabel="reports lost (%)", ylim=(0, max([1, *1.1 * lost])))
    over_time.grid()
    power = 1000 * nodes.steady_power_w.where(nodes.index.isin(run.sensors.id))
    _by_place(places, run, power, "steady power from the battery (mW)")
    return figure


def energy_figure(run: Ledgers) -> Figure:
    nodes = run.frame("energy.csv", ["energy_idle_j", "energy_traffic_j"], ["id"]).set_index("id")
    figure = new_figure(9.4, 3.6)
    parts, places = figure.subplots(1, 2, gridspec_kw={"width_ratios": (1, 1.3)})
    who = "node"
    if isinstance(run, Run):  # Landmarks have mains power
        nodes, who = nodes[nodes.index.isin(run.sensors.id)], "sensor"
    _bars(parts, ["idle listening", "added by traffic"], list(nodes.mean()), "{:.4g}")
    parts.set_xlabel(f"mean energy of a {who} (J)")
    _by_node(places, run, 1000 * nodes.energy_traffic_j, "energy added by traffic (mJ)")
    return figure
