# SPDX-License-Identifier: GPL-2.0-only
"""A run's figures of accuracy follow from its estimates, and its radii are right or disowned."""

from pathlib import Path

import numpy as np
import pytest

from tools import rows, simulate


def test_percentiles_and_coverage_follow_from_the_estimates(programs, tmp_path):
    summary = rows(simulate(programs, tmp_path, "--hectares=6") / "summary.csv")[0]
    sensors = [row for row in rows(tmp_path / "estimates.csv") if row["role"] == "sensor"]
    errors, radii = (np.array([float(row[name]) for row in sensors])
                     for name in ("error_m", "radius95_m"))
    for share in (50, 95):
        low, high = (np.percentile(errors, share, method=side) for side in ("lower", "higher"))
        assert low - 0.01 <= float(summary[f"error_p{share}_m"]) <= high + 0.01
    assert summary["radius_trusted"] == "1"
    assert float(summary["inside95"]) == pytest.approx(np.mean(errors <= radii), abs=0.001)
    assert np.mean(errors <= radii) >= 0.88
    assert np.mean(radii ** 2) <= 2.8 ** 2 * np.mean(errors ** 2)


@pytest.mark.parametrize("flags, advice", [
    (["--blockOffset=-0.8", "--blockShare=0.33"], "place landmarks"),
    (["--hectares=6", "--tuning=off", "--sigmaFactor=2"], "--tuning=auto"),
    (["--hectares=6", "--shadowing=per-packet"], "several runs"),
    (["--discoveries=1"], "add discoveries"),
    (["--hectares=2", "--discoveries=2", "--estimator=recursive"], "--estimator=per-link")])
def test_an_untrusted_radius_comes_with_advice(programs, tmp_path, flags, advice):
    summary = rows(simulate(programs, tmp_path, *flags) / "summary.csv")[0]
    assert summary["radius_trusted"] == "0"
    assert advice in summary["warnings"]


def logged_site(folder: Path, fading_db: float) -> list[str]:
    """Six hectares of the default model, with 20 readings for each link."""
    random = np.random.default_rng(1)
    corners = [[x, y] for x in (0, 122, 244) for y in (0, 122, 244) if (x, y) != (122, 122)]
    at = np.vstack([corners, random.uniform(0, 244, (42, 2))])
    nodes = [f"{i + 1},{x:.1f},{y:.1f},{'landmark' if i < 8 else 'sensor'}\n"
             for i, (x, y) in enumerate(at)]
    links = []
    for a, b in zip(*np.triu_indices(len(at), 1)):
        loss, exponent, sigma = (72, 2.91, 4.14) if a < 8 else (75, 3.61, 5.27)
        decades = np.log10(np.hypot(*(at[a] - at[b])) / 10)
        mean = 15 - loss - 10 * exponent * decades + sigma * random.normal()
        links += [f"{a + 1},{b + 1},{rssi:.0f}\n"
                  for rssi in mean + fading_db * random.normal(size=20) if rssi > -108]
    folder.mkdir()
    (folder / "nodes.csv").write_text("id,x,y,role\n" + "".join(nodes))
    (folder / "links.csv").write_text("tx,rx,rssi_dbm\n" + "".join(links))
    return [f"--{name}={folder / name}.csv" for name in ("nodes", "links")]


def test_logged_fading_costs_little_and_leaves_the_exponent_right(programs, tmp_path):
    steady, fading = (
        rows(simulate(programs, tmp_path / f"run{db}", *logged_site(tmp_path / str(db), db))
             / "summary.csv")[0] for db in (0, 5))
    assert float(fading["drms2_m"]) < 1.4 * float(steady["drms2_m"])
    assert float(fading["exponent_estimate"]) == pytest.approx(3.61, abs=0.25)
