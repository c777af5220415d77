# SPDX-License-Identifier: GPL-2.0-only
"""Prints the manual's table of how many sensors are matched to the right spot."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from .cli import positive_integer, run_command
from .files import write_csv
from .program import LOCALIZATION, find_program, output_of
from .run_folder import SURE_MATCH, Run

HARD = ["--rowStrength=0.3", "--antennaLobes=2", "--patchShare=0.3", "--gainError=2"]
ORCHARDS = [("plain, 85%", 0.85, list[str]()), ("hard, all", 1.0, HARD), ("hard, 85%", 0.85, HARD)]


def plant(folder: Path, seed: int, in_use: float, side: float = 447.2) -> dict[str, str]:
    """Writes spots.csv and nodes.csv, both shuffled, and returns each sensor's true spot."""
    random = np.random.default_rng(seed)
    lines = [np.arange(0, side - 10, spacing) for spacing in random.uniform(35, 40, 2)]
    xs, ys = (line + (side - line[-1]) / 2 for line in lines)
    spots = random.permutation([x + 1j * y for x in xs for y in ys])
    used = random.permutation(len(spots))[:round(in_use * len(spots))]
    slips = 2 * np.sqrt(random.random(len(used))) * np.exp(2j * np.pi * random.random(len(used)))
    landmarks = side * np.array([0, 1, 1j, 1 + 1j, 0.5, 0.5 + 1j, 0.5j, 1 + 0.5j])

    def rows(prefix: str, places: list[complex], *role: str) -> list[list[str]]:
        return [[f"{prefix}{i}", f"{at.real:.2f}", f"{at.imag:.2f}", *role]
                for i, at in enumerate(places)]

    write_csv(folder / "spots.csv", ["id", "x", "y"], rows("tree", list(spots)))
    write_csv(folder / "nodes.csv", ["id", "x", "y", "role"],
              rows("L", list(landmarks), "landmark")
              + rows("s", list(spots[used] + slips), "sensor"))
    return {f"s{sensor}": f"tree{spot}" for sensor, spot in enumerate(used)}


def trial(seed: int, in_use: float, flags: list[str]) -> pd.DataFrame:
    """A row for each sensor. One whose report did not arrive is neither right nor sure."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        truth = pd.Series(plant(folder, seed, in_use))
        output_of(find_program(LOCALIZATION), f"--nodes={folder}/nodes.csv", f"--RngRun={seed}",
                  f"--spots={folder}/spots.csv", f"--outputDir={folder}/run", *flags)
        matches = Run(folder / "run").matches.set_index("id").reindex(truth.index)
        spots = pd.read_csv(folder / "spots.csv")
    gaps = np.hypot(matches.est_x_m.to_numpy()[:, None] - spots.x.to_numpy(),
                    matches.est_y_m.to_numpy()[:, None] - spots.y.to_numpy())
    arrived = matches.est_x_m.notna()
    return pd.DataFrame({"run": seed, "arrived": arrived, "right": matches.spot == truth,
                         "nearest": arrived & (spots.id.to_numpy()[gaps.argmin(axis=1)] == truth),
                         "sure": matches.spot_probability >= SURE_MATCH})


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python3 -m orchard_tools.spot_table",
                                     description=__doc__)
    parser.add_argument("--first", type=positive_integer, default=101, help="first RngRun (101)")
    parser.add_argument("--runs", type=positive_integer, default=12, help="for each row (12)")
    options = parser.parse_args(arguments)
    print("orchard     arrived  nearest    right  worst 4     sure  sure and right")
    for label, in_use, flags in ORCHARDS:
        sensors = pd.concat(trial(options.first + run, in_use, flags)
                            for run in range(options.runs))
        shares = (sensors.arrived.mean(), sensors.nearest.mean(), sensors.right.mean(),
                  sensors.groupby("run").right.mean().nsmallest(4).mean(), sensors.sure.mean(),
                  sensors.right[sensors.sure].mean())
        print(label.ljust(10) + "".join(f"{share:9.1%}" for share in shares), flush=True)
    return 0


if __name__ == "__main__":
    run_command(main)
