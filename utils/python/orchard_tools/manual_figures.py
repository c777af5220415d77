# SPDX-License-Identifier: GPL-2.0-only
"""Redraws the manual's figures that come from many runs, and prints their tables."""

import argparse
import math
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

from .cli import positive_integer, run_command
from .intervals import Interval
from .program import LOCALIZATION, find_program
from .style import BLUE, VERMILION, draw_intervals, new_figure, save, series_style

RADIOS = ("--phy=exact", "--phy=stock", "--capture=3", "--capture=9", "--cca=-93", "--cca=-77",
          "--cca=-77, energy only", "--sensitivity=-95")
ENERGY_ONLY = " --ns3::orchard::Radio::CcaEnergyOnly=true"
RADIO_MEASURES = {"lost": "audible frames lost (%)",
                  "hidden": "collisions by hidden terminals (%)", "drms2_m": "2DRMS (m)"}


def replicate(program: str, table: str, runs: int, *flags: str) -> pd.DataFrame:
    tables = []
    for run in range(1, runs + 1):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([find_program(program), *flags, f"--RngRun={run}"], cwd=folder,
                           check=True, capture_output=True)
            tables.append(pd.read_csv(Path(folder, table)))
    return pd.concat(tables)


def draw_radios(runs: int, path: Path) -> None:
    table = pd.concat(
        replicate(LOCALIZATION, "summary.csv", runs, f"--jitter={jitter}",
                  *radio.replace(", energy only", ENERGY_ONLY).split())
        .assign(radio=radio, jitter=jitter) for radio in RADIOS for jitter in ("0", "auto"))
    table["lost"] = 100 * (1 - table.rx_ok / table.rx_audible)
    collided = table.rx_lost_locked + table.rx_lost_interference
    table["hidden"] = 100 * table.rx_hidden_terminal / collided
    means = table.groupby(["radio", "jitter"])[list(RADIO_MEASURES)].mean().unstack()
    means = means.loc[list(RADIOS)]
    print(means.round(1).to_csv())

    figure = new_figure(8.6, 2.8)
    for axes, (measure, label) in zip(figure.subplots(1, 3, sharey=True), RADIO_MEASURES.items()):
        for jitter, color, marker in (("0", VERMILION, "s"), ("auto", BLUE, "o")):
            axes.plot(means[measure, jitter], RADIOS, marker, color=color,
                      label=f"--jitter={jitter}")
        axes.set(xlabel=label, xlim=(0, 1.1 * means[measure].max().max()))
        axes.grid()
    figure.axes[0].invert_yaxis()
    figure.axes[1].legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    save(figure, path, 110)


def draw_load(runs: int, path: Path) -> None:
    table = replicate("orchard-load", "load.csv", runs)
    table["delay_ms"] = 1000 * table.delay_p50_s
    labels = {"delivery_ratio": "share of the reports delivered",
              "collision_ratio": "share of the frames that collide",
              "delay_ms": "median delay (ms)", "delivered_per_s": "throughput (reports/s)"}
    print(table.groupby(["csma", "load"], sort=False)[list(labels)].mean().round(3).to_csv())

    figure = new_figure(7.6, 5)
    for axes, (measure, label) in zip(figure.subplots(2, 2, sharex=True).flat, labels.items()):
        for index, (csma, own) in enumerate(table.groupby("csma", sort=False)):
            loads = own.groupby("load")
            most = 1 if measure.endswith("ratio") else math.inf
            intervals = [replace(Interval.of(values), least=0, most=most)
                         for _, values in loads[measure]]
            draw_intervals(axes, list(loads.offered_per_s.mean()), intervals, label=csma,
                           **series_style(index))
        axes.set(ylabel=label, yscale="log" if measure == "delay_ms" else "linear")
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=1 if measure == "delay_ms" else 0)
        axes.grid()
    figure.supxlabel("offered load (reports/s)", fontsize=9)
    figure.axes[0].legend(loc="lower left")
    save(figure, path, 110)


def draw_macs(runs: int, path: Path) -> None:
    field = ("--hectares=6", "--txPower=0", "--sinks=1", "--routing=tree", "--duration=86400")
    curves = {
        "low-power listening (ms)": ("--mac=lpl --period=900 --wakeInterval", 31, 62, 125, 250, 500,
                                     1000),
        "TSCH, minimal (slots)": ("--mac=tsch --schedule=minimal --period=900 --slotframe", 3, 7,
                                  17, 47, 101),
        "TSCH, Orchestra (slots)": ("--mac=tsch --period=900 --slotframe", 7, 17, 47, 101),
        "sleep window (period, s)": ("--sleep=auto --period", 60, 300, 900)}
    figure = new_figure(6.8, 4.2)
    axes = figure.subplots()
    for index, (name, (flags, *values)) in enumerate(curves.items()):
        points = []
        for value in values:
            setting = f"{flags}={value}".split()
            table = replicate(LOCALIZATION, "summary.csv", runs, *field, *setting)
            delay = (table.report_delay_s + table.event_wait_s.fillna(0)).mean()
            points.append((table.lifetime_days.mean(), delay))
            axes.annotate(str(value), points[-1], (4, -9), textcoords="offset points", fontsize=7)
            print(f"{name}, {value}: {points[-1][0]:.0f} days, {delay:.3f} s, "
                  f"{table.delivery_ratio.mean():.4f} delivered")
        axes.plot(*zip(*points), label=name, **series_style(index))
    axes.set(xlabel="battery life of the worst sensor (days)", yscale="log",
             ylabel="mean delay of an event (s)")
    axes.margins(x=0.08)
    axes.set_xlim(left=0)
    axes.grid()
    axes.legend(loc="lower right")
    save(figure, path, 110)


def main(arguments: list[str]) -> int:
    drawers = {"radios": draw_radios, "load": draw_load, "macs": draw_macs}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=drawers)
    parser.add_argument("output", type=Path, help="the PNG or PDF file to write")
    parser.add_argument("--runs", type=positive_integer, default=4, help="replications (4)")
    options = parser.parse_args(arguments)
    drawers[options.figure](options.runs, options.output)
    return 0


if __name__ == "__main__":
    run_command(main)
