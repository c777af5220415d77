# SPDX-License-Identifier: GPL-2.0-only
"""Measures the simulator's CPU time and peak memory, as ratios within one run of this command."""

import argparse
import csv
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

from .cli import UserError, positive_integer, run_command
from .program import LOCALIZATION, find_program

BASELINE = ["--estimator=none", "--channel=stock", "--phy=stock"]


@dataclass(frozen=True)
class Cost:
    seconds_per_frame: float
    megabytes: float
    seconds: float


def measure(program: Path, flags: list[str]) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        # GNU time starts the program: a child of Python would begin with Python's peak memory.
        usage = Path(folder, "usage")
        done = subprocess.run(["time", "-o", usage, "-f", "%U %S %M", program, "--quiet",
                               f"--outputDir={folder}", *flags], stdout=subprocess.DEVNULL)
        if done.returncode != 0:
            raise UserError(f"{program.name} {' '.join(flags)} failed")
        user, system, kibibytes = map(float, usage.read_text().split())
        with open(Path(folder, "summary.csv"), newline="") as file:
            frames = int(next(csv.DictReader(file))["frames_sent"])
    cost = Cost((user + system) / frames, kibibytes * 1024 / 1e6, user + system)
    print(f"{user + system:7.2f} s {frames:7} frames {1000 * cost.seconds_per_frame:7.3f} ms/frame "
          f"{cost.megabytes:5.0f} MB  {' '.join(flags)}", file=sys.stderr, flush=True)
    return cost


def cheapest(program: Path, variants: list[list[str]], repeats: int) -> list[Cost]:
    """Runs the variants in turn, so that a busy spell hits them alike; keeps the best of each."""
    rounds = [[measure(program, flags) for flags in variants] for _ in range(repeats)]
    return [min(costs, key=attrgetter("seconds_per_frame")) for costs in zip(*rounds)]


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="orchard bench", description=__doc__)
    parser.add_argument("--repeats", type=positive_integer, default=3,
                        help="runs of each scenario, of which the fastest counts (3)")
    parser.add_argument("--scale", type=positive_integer, default=100, metavar="PERCENT",
                        help="scales the fields' areas and the day, for a quick trial (100)")
    options = parser.parse_args(arguments)
    program = find_program(LOCALIZATION)

    small = [f"--hectares={20 * options.scale / 100:g}"]
    large = [f"--hectares={200 * options.scale / 100:g}", "--landmarks=24", "--discoveries=2"]
    logged = small + ["--frameLog"]
    baseline, default, recursive, log, large_default, large_baseline = cheapest(
        program,
        [small + BASELINE, small, small + ["--estimator=recursive"], logged, large,
         large + BASELINE],
        options.repeats)
    day = small + ["--period=900", f"--duration={max(864 * options.scale, 3000)}"]
    tree = day + ["--routing=tree"]
    window, lpl, tsch = (measure(program, flags).seconds for flags in (
        day + ["--sleep=auto", "--compress"], tree + ["--mac=lpl"], tree + ["--mac=tsch"]))
    long_run = measure(program, logged + ["--discoveries=120"])

    def ratio(a: Cost, b: Cost) -> str:
        return f"{a.seconds_per_frame / b.seconds_per_frame:.2f}x"

    print(f"\nCPU time per frame sent. B is {' '.join(BASELINE)} on the same field.")
    for label, figure in [
        ("default run against B", ratio(default, baseline)),
        ("default run with recursive against B", ratio(recursive, baseline)),
        ("with the frame log against without", ratio(log, default)),
        ("large field: faster than B by", ratio(large_baseline, large_default)),
        ("large field against the default run", ratio(large_default, default)),
        ("large field: peak memory", f"{large_default.megabytes:.0f} MB"),
        ("memory with the log, 120 floods against 12",
         f"{long_run.megabytes / log.megabytes:.2f}x"),
        ("whole day, lpl against the sleep window", f"{lpl / window:.2f}x"),
        ("whole day, tsch against the sleep window", f"{tsch / window:.2f}x"),
    ]:
        print(f"  {label:44}{figure:>8}")
    print(flush=True)
    try:
        benchmarks = find_program("orchard-benchmarks")
    except UserError:
        print("No figures for the update and the codec: build with -DORCHARD_BENCHMARKS=ON.")
        return 0
    return subprocess.run([benchmarks]).returncode


if __name__ == "__main__":
    run_command(main)
