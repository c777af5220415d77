# SPDX-License-Identifier: GPL-2.0-only
"""
Runs orchard-localization, or a program of your own, for every combination of the listed values,
with the same RngRun values for each. Writes DIR/runs.csv and DIR/means.csv. Started again,
it keeps the finished runs.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .campaign import Campaign
from .cli import UserError, positive_integer, run_command
from .dispatch import Machines
from .gis import readable
from .own_files import PAGE, discard_page
from .program import LOCALIZATION, find_own_program, find_program, flag_names
from .settings import MOST_RUNS, Job, parse_lists, product
from .sweep_tables import MEANS, RUNS, SweepResults, aligned, write_runs

DEFAULT_RUNS = 10

LISTS = """\
Every flag of the program takes a list: --landmarks=4,6,8. A repeated flag adds to its
list. --landmarkIds, --columns and the name of an existing file are never split; elsewhere, write
a comma within a value as \\,
"""


def add_machine_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive_integer, metavar="N",
                        help="runs at once on each machine (default: one for each core)")
    parser.add_argument("--hosts", metavar="LIST",
                        help="ssh logins as GNU parallel takes them, such as 8/me@big,4/small,: "
                             "where : is this machine")


def report_failures(failures: Sequence[str], total: int) -> None:
    print(f"\nerror: {len(failures)} of {total} runs failed; the same command tries them again",
          *failures, sep="\n  ", file=sys.stderr)


def _replications(runs: int | None, listed: list[str] | None) -> Sequence[int]:
    if listed is None:
        if (runs or 0) > MOST_RUNS:
            raise UserError(f"--runs={runs}: the limit is {MOST_RUNS}")
        return range(1, (runs or DEFAULT_RUNS) + 1)
    if runs is not None:
        raise UserError("give --runs or a list for --RngRun, not both")
    if not all(text.isascii() and text.isdigit() for text in listed):
        raise UserError(f"--RngRun={','.join(listed)}: expected whole numbers")
    return sorted(map(int, listed))


def _runs_in(folder: Path) -> bytes:
    return (folder / RUNS).read_bytes() if (folder / RUNS).is_file() else b""


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="orchard sweep", description=__doc__, epilog=LISTS, allow_abbrev=False,
        usage="%(prog)s --outputDir=DIR [--program=PATH] [--runs=N] [--jobs=N] [--hosts=LIST] "
              "[--FLAG=A,B,...] ...")
    parser.add_argument("--outputDir", required=True, metavar="DIR", help="folder for the results")
    parser.add_argument("--runs", type=positive_integer, metavar="N",
                        help=f"RngRun 1 to N for each setting (default: {DEFAULT_RUNS})")
    parser.add_argument("--program", metavar="PATH",
                        help="a program built on RunScenario; in an ns-3 tree, also its source")
    add_machine_flags(parser)
    options, flags = parser.parse_known_args(arguments)
    if not options.outputDir:
        raise UserError("--outputDir: the name is empty")

    program = (find_program(LOCALIZATION) if options.program is None
               else find_own_program(options.program))
    lists = parse_lists(flags, flag_names(program))
    for name in lists:
        lists[name] = [readable(name, value) for value in lists[name]]
    replications = _replications(options.runs, lists.pop("RngRun", None))
    folder = Path(options.outputDir)
    campaign = Campaign(folder, program, product(lists, len(replications)),
                        Machines(options.jobs, options.hosts))
    # One replication of all settings before the next: a bad setting fails early, and the pace so
    # far predicts the rest.
    jobs = [Job(index + 1, run) for run in replications for index in range(len(campaign.settings))]

    with campaign.opened([RUNS, MEANS]):
        failures = campaign.run(jobs)
        if len(failures) < len(jobs):
            earlier = _runs_in(folder)
            write_runs(campaign, jobs)
            if _runs_in(folder) != earlier:
                discard_page(folder / PAGE)
            results = SweepResults(folder)
            results.write_means(folder / MEANS)
            print(f"\nMeans with 95% intervals\n{aligned(results.overview())}\n")
            for warning in results.warnings():
                print(f"Warning: {warning}")
            print(f"Runs:  {folder / RUNS}\nMeans: {folder / MEANS}", flush=True)
    if failures:
        report_failures(failures, len(jobs))
    return 1 if failures else 0


if __name__ == "__main__":
    run_command(main)
