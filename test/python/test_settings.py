# SPDX-License-Identifier: GPL-2.0-only
"""A typed value is obeyed, also where it is the one that `auto` would usually give."""

import subprocess

import pytest

from tools import TINY, rows, simulate


def summary(programs, folder, *flags):
    return rows(simulate(programs, folder, *TINY, "--estimator=none", *flags) / "summary.csv")[0]


def test_stock_aodv_has_hellos_unless_they_are_switched_off(programs, tmp_path):
    assert int(summary(programs, tmp_path, "--aodv=stock")["hello_frames"]) > 100
    assert summary(programs, tmp_path, "--aodv=stock", "--hello=0")["hello_frames"] == "0"


def test_stock_aodv_searches_in_rings_unless_they_are_switched_off(programs, tmp_path):
    def first_flood(*flags):
        summary(programs, tmp_path, "--aodv=stock", "--hello=0", *flags)
        return int(rows(tmp_path / "floods.csv")[0]["frames"])

    assert first_flood() == 1
    assert first_flood("--expandingRing=false") > 5


@pytest.mark.parametrize("flags, column, automatic, typed", [
    (["--sensitivity=-90"], "cutoff", "-103", "-116"),
    (["--layout=grid", "--spots=grid"], "collect", "true", "false")])
def test_only_auto_follows_other_flags(programs, tmp_path, flags, column, automatic, typed):
    followed = summary(programs, tmp_path, *flags)
    obeyed = summary(programs, tmp_path, *flags, f"--{column}={typed}")
    assert (followed[column], obeyed[column]) == (automatic, typed)


@pytest.mark.parametrize("flags, words", [
    (["--discoveries=12", "--duration=60"], "too short for --discoveries"),
    (["--txPower=15", "--ns3::orchard::Radio::TxPower=3"], "disagree"),
    (["--cutoff=-116", "--ns3::orchard::CulledSpectrumChannel::Cutoff=-130"], "disagree"),
    (["--hello=0", "--ns3::aodv::RoutingProtocol::EnableHello=true"], "disagree"),
    (["--link=ideal", "--ns3::orchard::Radio::CcaEnergyOnly=true"], "need --link=lr-wpan")])
def test_one_that_cannot_be_obeyed_is_refused(programs, tmp_path, flags, words):
    done = subprocess.run([programs / "orchard-localization", "--hectares=1", *flags], text=True,
                          cwd=tmp_path, capture_output=True)
    assert done.returncode == 1 and words in done.stderr
    assert not list(tmp_path.iterdir())
