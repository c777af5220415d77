# SPDX-License-Identifier: GPL-2.0-only
"""The example programs, run as a user runs them."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tools import rows

SMALL = ["--hectares=3", "--discoveries=3"]
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def run(programs, name, *flags, **options):
    return subprocess.run([programs / name, *flags], capture_output=True, text=True, **options)


def simulate(programs, folder, *flags):
    done = run(programs, "orchard-localization", *SMALL, f"--outputDir={folder}", *flags)
    assert done.returncode == 0, done.stderr
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_run_repeats_byte_for_byte_and_another_differs(programs, tmp_path):
    first = simulate(programs, tmp_path / "a", "--pcap")
    assert first == simulate(programs, tmp_path / "b c", "--pcap")
    other = simulate(programs, tmp_path / "d", "--RngRun=2")
    for name in ("summary.csv", "estimates.csv", "timeline.csv", "heard.csv"):
        assert other[name] != first[name]


@pytest.mark.parametrize("flag, cause, cure", [
    ("--rowBearing=30", "--rowStrength=0", "--ns3::orchard::OrchardPropagationLossModel::"
     "RowStrength=0.2"),
    ("--killTime=30", "--killSensors=0", "--killLandmark=1"),
    ("--maxRetries=1", "--link=ideal", "--link=lr-wpan")])
def test_a_flag_without_effect_gets_a_warning(programs, tmp_path, flag, cause, cure):
    idle, used = (run(programs, "orchard-localization", *SMALL, "--quiet", flag, other,
                      cwd=tmp_path) for other in (cause, cure))
    assert idle.stderr == f"warning: {flag.partition('=')[0]} has no effect with {cause}\n"
    assert (idle.returncode, used.returncode, used.stderr) == (0, 0, "")


def test_every_warning_is_printed_and_in_the_summary(programs, tmp_path):
    (tmp_path / "nodes.csv").write_text(
        "id,x,y,role,EIRP guess\na,0,0,landmark,4\nb,90,0,landmark,4\n"
        "c,0,90,landmark,4\nd,40,40,sensor,2\n")

    def warnings(*flags):
        done = run(programs, "orchard-localization", "--discoveries=1", *flags, cwd=tmp_path)
        summary, = rows(tmp_path / "summary.csv")
        printed = [line.removeprefix("Warning: ") for line in done.stdout.splitlines()
                   if line.startswith("Warning: ")]
        assert summary["warnings"].removeprefix("'") == (" | ".join(printed) or "none")
        assert ("hectares" in summary["idle_flags"].split()) == ("--nodes=nodes.csv" in flags)
        return summary["warnings"]

    assert warnings("--hectares=6", "--discoveries=12") == "none"
    several = warnings("--hectares=2", "--nodes=nodes.csv", "--tuning=cayley-menger")
    for part in ("--hectares has no effect", "was not read", "exponent too low"):
        assert part in several
    assert "fits badly" in warnings("--hectares=6", "--discoveries=6", "--sigmaFactor=2")


def test_a_run_leaves_no_trace_files_of_an_earlier_one(programs, tmp_path):
    assert "netanim.xml" in simulate(programs, tmp_path, "--pcap", "--netanim")
    assert (tmp_path / "netanim.xml").read_text().count("<wpr ") > 100
    assert all(name.endswith(".csv") for name in simulate(programs, tmp_path))


@pytest.mark.parametrize("name", ["outline.csv", "summary.csv", "frames.pcap", "sweep.json"])
def test_a_run_spares_files_that_no_run_wrote(programs, tmp_path, name):
    (tmp_path / name).write_text("mine")
    done = run(programs, "orchard-localization", *SMALL, "--pcap", cwd=tmp_path)
    assert done.returncode == 1 and "--outputDir" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_summary_agrees_with_the_other_files(programs, tmp_path):
    simulate(programs, tmp_path, "--estimator=recursive")
    summary = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    sensors = pd.read_csv(tmp_path / "estimates.csv").query("role == 'sensor'")
    errors = np.hypot(sensors.x_m - sensors.est_x_m, sensors.y_m - sensors.est_y_m)
    assert summary.sensors == len(sensors) == 21
    assert summary.drms2_m == pytest.approx(2 * np.sqrt(np.mean(errors ** 2)), abs=1e-3)
    assert summary.inside95 == pytest.approx(np.mean(errors <= sensors.radius95_m), abs=1e-4)
    last = pd.read_csv(tmp_path / "timeline.csv").iloc[-1]
    assert (last.drms2_m, last.air_bytes) == (summary.drms2_m, summary.air_bytes)
    for name in ("transmissions.csv", "receptions.csv"):
        totals = pd.read_csv(tmp_path / name).drop(columns="id").sum(numeric_only=True)
        assert dict(totals) == pytest.approx(dict(summary[totals.index]), abs=1e-4)
    assert pd.read_csv(tmp_path / "pmf.csv").probability.sum() == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("flags", [
    "--hectares=-1", "--hectares=nan", "--hectares=20x", "--landmarks=0", "--landmarks=2.5",
    "--estimator=x", "--density=50000", "--density=0.001", "--cellSize=0.001", "--jitter=-5",
    "--minBe=6", "--codec=lossless", "--killLandmark=99", "--pmfId=nobody", "--pcap=maybe",
    "--outputDir=", "--outputDir=/proc/orchard", "--outputDir=/proc", "--noSuchFlag=1",
    "--RngRun=x", "--RngRun=-1", "--RngRun=1x", "--RngSeed=0", "stray", "--sleep=auto",
    "--radioChannel=27", "--sensitivity=-120", "--cutoff=-100", "--carrier=x", "--period=0",
    "--duration=0", "--capture=-1",
])
def test_nonsense_is_refused_by_name_before_any_simulation(programs, tmp_path, flags):
    done = run(programs, "orchard-localization", flags, cwd=tmp_path)
    assert done.returncode == 1
    assert flags.partition("=")[0] in done.stderr.splitlines()[0]
    assert "discovery 0" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_the_comparison_has_the_rows_that_single_runs_give(programs, tmp_path):
    done = run(programs, "orchard-collisions", *SMALL, f"--outputDir={tmp_path}")
    table = pd.read_csv(tmp_path / "collisions.csv", dtype=str)
    assert len(table.groupby(["link", "jitter", "estimator", "carrier"])) == len(table) == 14
    simulate(programs, tmp_path / "one", "--estimator=recursive")
    single = pd.read_csv(tmp_path / "one" / "summary.csv", dtype=str)
    assert table[11:12].reset_index(drop=True).equals(single)
    assert done.stdout.splitlines()[14].endswith(f" {float(single.drms2_m[0]):.1f}")
    riding = int(table.belief_bytes[10]) + int(table.tuning_bytes[10])
    carriers = {line.split()[0]: line.split()[1:] for line in done.stdout.splitlines()[-4:-1]}
    assert int(carriers["aodv"][1]) <= int(carriers["aodv"][2]) == riding
    assert float(carriers["tdma"][0]) < float(carriers["beacons"][0])


def test_a_pcap_changes_no_result(programs, tmp_path):
    plain, traced = simulate(programs, tmp_path / "a"), simulate(programs, tmp_path / "b", "--pcap")
    assert [name for name in plain if plain[name] != traced[name]] == ["summary.csv"]


def test_the_summary_records_attributes_and_the_flags_that_yield(programs, tmp_path):
    simulate(programs, tmp_path, "--ns3::orchard::Radio::TxPower=3",
             "--ns3::aodv::RoutingProtocol::RreqRetries=5")
    summary = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    assert summary.txPower == 3
    assert (pd.read_csv(tmp_path / "estimates.csv").tx_power_dbm == 3).all()
    assert summary.attributes == ("ns3::aodv::RoutingProtocol::RreqRetries=5;"
                                  "ns3::orchard::Radio::TxPower=3")


def test_the_sixlowpan_example_delivers_and_tells_the_kinds_apart(programs):
    lines = run(programs, "orchard-sixlowpan", check=True).stdout.splitlines()
    value = {name: float(number) for name, number in (line.split(": ") for line in lines)}
    assert value["datagrams arrived"] >= 133
    assert 2 * 133 <= value["data frames"] < 2 * 160
    assert value["control frames"] > 0 < value["beacon frames"]
    assert value["joules at the landmark"] == pytest.approx(300 * 3 * 0.0188, rel=0.01)
    assert value["meters that the last sensor is off"] < 30


def test_three_routing_protocols_deliver_on_a_hectare(programs):
    table = pd.read_csv(io.StringIO(run(programs, "orchard-routing", "--largest=1").stdout))
    assert list(table.protocol) == ["aodv", "olsr", "dsdv"]
    assert (table.reports_delivered >= 18).all()
    assert table.routing_bytes.idxmin() == 0


def test_localization_costs_battery_and_beacons_the_most_bytes(programs, tmp_path):
    run(programs, "orchard-battery-life", "--hectares=3", "--duration=9000", cwd=tmp_path)
    table = pd.read_csv(tmp_path / "battery.csv")
    assert table.air_bytes.is_monotonic_increasing
    assert table.lifetime_days[0] > table.lifetime_days[2] > 365
    assert (table.drms2_m[1:] < 30).all()


def test_the_path_loss_samples_fit_the_papers_table(programs):
    samples = pd.read_csv(io.StringIO(run(programs, "orchard-path-loss", "--samples=2000").stdout))
    for mode, exponent, loss in (("below", 3.61, 75), ("above", 2.91, 72)):
        part = samples[samples["mode"] == mode]
        fit = stats.linregress(10 * np.log10(part.distance_m / 10), part.loss_db)
        assert fit.slope == pytest.approx(exponent, abs=0.05)
        assert fit.intercept == pytest.approx(loss, abs=0.4)


def test_the_minimal_example_is_short_and_localizes(programs):
    assert len((EXAMPLES / "orchard-minimal.cc").read_text().splitlines()) <= 60
    errors = [int(line.split()[3]) for line in run(programs, "orchard-minimal").stdout.splitlines()]
    assert len(errors) == 21
    # A guess at the center of the 3 ha would be 66 m off on average.
    assert np.mean(errors) < 15


def test_the_benchmark_reports_its_nine_figures(tool_environment):
    done = subprocess.run([sys.executable, "-m", "orchard_tools.bench", "--scale=2", "--repeats=1"],
                          env={**tool_environment, "BENCHMARK_MIN_TIME": "0.001"},
                          capture_output=True, text=True, check=True)
    assert sum(line.endswith(("x", " MB")) for line in done.stdout.splitlines()) == 9


def test_the_report_of_a_sleeping_network_gives_its_battery_life(programs, tool_environment,
                                                                 tmp_path):
    simulate(programs, tmp_path, "--period=900", "--sleep=auto")
    subprocess.run([sys.executable, "-m", "orchard_tools.report", tmp_path], env=tool_environment,
                   check=True)
    days = pd.read_csv(tmp_path / "summary.csv").lifetime_days[0]
    assert f"lasts {days:.0f} days" in (tmp_path / "report.html").read_text()
