# SPDX-License-Identifier: GPL-2.0-only
"""A run's figures of accuracy follow from its estimates, its radii hold, and it has no cliffs."""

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


@pytest.mark.parametrize("flags, widest", [
    ("", 2.6), ("--hectares=3", 2.6), ("--blockOffset=-0.8 --blockShare=0.33", 3.5),
    ("--patchShare=0.5", 3.5), ("--hectares=6 --tuning=off --sigmaFactor=2", 3.5),
    ("--hectares=6 --shadowing=per-packet", 3.5), ("--discoveries=1", 3.5),
    ("--landmarks=4 --txPower=0 --rowStrength=0.3 --antennaLobes=2 --gainError=2", 3.5),
    ("--forwarding=counter", 3.5)])
def test_the_radius_holds_without_a_warning(run, flags, widest):
    results = [run(f"{flags} --RngRun={seed}") for seed in range(1, 5)]
    inside = [result.summary.inside95 for result in results]
    assert np.mean(inside) >= 0.9 and min(inside) >= 0.75
    sensors = [result.table("estimates").query("role == 'sensor'") for result in results]
    assert np.mean([np.linalg.norm(table.radius95_m) / np.linalg.norm(table.error_m)
                    for table in sensors]) <= widest
    for result in results:
        assert result.summary.radius_trusted == 1 and "radi" not in result.summary.warnings


def test_only_an_estimator_without_a_calibrated_radius_is_distrusted(run):
    assert run("--hectares=2 --discoveries=2 --estimator=recursive").summary.radius_trusted == 0


@pytest.mark.parametrize("flags", ["--rssiFloor=-85", "--rssiFloor=-75 --hectares=8",
                                   "--rssiFloor=-91 --sensitivity=-106", "--hectares=0.5"])
def test_tuning_costs_little_where_the_model_is_right(run, flags):
    tuned, untuned = (sum(run(f"{flags} --tuning={tuning} --RngRun={seed}").summary.drms2_m
                          for seed in (1, 2)) for tuning in ("auto", "off"))
    assert tuned <= 1.2 * untuned


def test_tuning_is_advised_where_it_helps(run):
    untuned, tuned = (run(f"--hectares=10 --exponentOffset=0.6 --lossOffset=5 --tuning={tuning}")
                      for tuning in ("off", "auto"))
    assert "--tuning=auto" in untuned.summary.warnings and tuned.summary.warnings == "none"
    assert tuned.summary.drms2_m < 0.7 * untuned.summary.drms2_m


@pytest.mark.parametrize("policy", ["counter", "gossip", "rssi", "distance"])
def test_moved_sensors_are_found_under_a_forwarding_policy(run, policy):
    moved, still = (sum(run(f"--forwarding={policy} --movedSensors={share} --RngRun={seed}")
                        .summary.drms2_m for seed in (1, 2, 3)) for share in (0.1, 0))
    assert moved < 1.4 * still


def test_small_plain_fields_are_not_blamed(run):
    warnings = [run(f"--hectares={hectares} --RngRun={seed}").summary.warnings
                for hectares in (0.3, 1, 1.5, 2.5) for seed in range(1, 11)]
    assert sum(text != "none" for text in warnings) <= len(warnings) / 20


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


@pytest.mark.parametrize("flag, most", [("--fading=6", 1.25), ("--shadowing=per-packet", 0.7)])
def test_fading_does_not_bend_the_map(run, flag, most):
    """Frames that fade cost little, and shadowing that is drawn anew averages out."""
    plain, faded = (np.mean([run(f"{flags} --RngRun={seed}").summary.drms2_m for seed in (4, 6, 8)])
                    for flags in ("", flag))
    assert faded <= most * plain
