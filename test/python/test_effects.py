# SPDX-License-Identifier: GPL-2.0-only
"""
Every flag, and every column of an input, changes the output that it should. A new one fails here
until it has a row.
"""

import json
import re
import subprocess
from pathlib import Path

import pytest

from tools import rows

BASE = "--hectares=2 --discoveries=2"
NODES = "--nodes=nodes.csv"
LOG = f"{NODES} --links=links.csv"
CROWD = "--hectares=5 --jitter=0"
SLEEP = "--period=60 --sleep=auto"
HEARD, ESTIMATES = "heard.csv", "estimates.csv"
RECEIVED, ENERGY = "receptions.csv", "energy.csv"
REFUSED = "the exit status"

# A flag with a value, the flags that it needs beside it, and the file or file:column that changes.
RUN_FLAGS = [
    ("--hectares=3", "", "outline.csv"),
    ("--density=9", "", "summary.csv:sensors"),
    ("--layout=grid", "", "estimates.csv:x_m"),
    ("--landmarks=4", "", "summary.csv:landmark_count"),
    ("--landmarkLayout=center", "", "estimates.csv:x_m"),
    ("--txPower=5", "", HEARD),
    (NODES, "", "estimates.csv:id"),
    ("--landmarkIds=a,b,d", NODES, "estimates.csv:role"),
    ("--field=field.csv", "", "outline.csv"),
    ("--links=links.csv", NODES, HEARD),
    ("--columns=rssi=other", LOG, HEARD),
    ("--rssiOffset=-5", LOG, HEARD),
    ("--pathLoss=model.csv", "", HEARD),
    ("--discoveries=3", "", "summary.csv:reports_sent"),
    ("--reportInterval=30", "", "reports.csv:sent_s"),
    ("--background=0.2", "", "summary.csv:background_sent"),
    ("--estimator=recursive", "", ESTIMATES),
    ("--cellSize=20", "", "pmf.csv:width_m"),
    ("--codec=lossless", "--estimator=recursive --link=ideal", "summary.csv:belief_bytes"),
    ("--connectedOnly=false", "--estimator=recursive --hectares=6", "estimates.csv:radius95_m"),
    ("--tuning=off", "--exponentOffset=0.5 --discoveries=8", "summary.csv:exponent_estimate"),
    ("--shadowing=per-packet", "", HEARD),
    ("--fading=3", "", HEARD),
    ("--gainError=3", "", HEARD),
    ("--weakLinks=0.3", "", HEARD),
    ("--exponentOffset=0.5", "", HEARD),
    ("--lossOffset=5", "", HEARD),
    ("--link=ideal", "", "summary.csv:ack_frames"),
    ("--channel=stock", f"{CROWD} --txPower=0 --cutoff=-109", RECEIVED),
    ("--cutoff=-109", f"{CROWD} --txPower=0", RECEIVED),
    ("--jitter=5", "", "floods.csv:duration_s"),
    ("--hello=5", "", "summary.csv:hello_frames"),
    ("--expandingRing=true", "", "floods.csv:frames"),
    ("--minBe=5", "", "reports.csv:delay_s"),
    ("--maxBe=8", CROWD, "summary.csv:cca_failures"),
    ("--maxBackoffs=0", CROWD, "summary.csv:cca_failures"),
    ("--maxRetries=0", "--period=10 --killLandmark=1", "summary.csv:retries"),
    ("--battery=1", "", "estimates.csv:alive"),
    ("--txCurrent=50", "", "summary.csv:energy_traffic_j"),
    ("--rxCurrent=5", "", "summary.csv:energy_idle_j"),
    ("--sleepCurrent=1", SLEEP, "summary.csv:lifetime_days"),
    ("--loadCurrent=1", "", "summary.csv:energy_j"),
    ("--voltage=2", "", "summary.csv:energy_j"),
    ("--killSensors=0.3", "", "estimates.csv:alive"),
    ("--killLandmark=1", "", "estimates.csv:alive"),
    ("--killTime=5", "--killSensors=0.3", "energy.csv:off_s"),
    ("--lateSensors=0.3", "", "energy.csv:off_s"),
    ("--lateTime=5", "--lateSensors=0.3", "energy.csv:off_s"),
    ("--pmfId=12", "", "pmf.csv:id"),
    ("--timelineFrames=10", "", "timeline.csv"),
    ("--yardsticks=true", "", "summary.csv:dv_hop_drms2_m"),
    ("--pcap=true", "", "frames.pcap"),
    ("--netanim=true", "", "netanim.xml"),
    ("--quiet=true", "", "stderr"),
    ("--outputDir=other", "", "other/summary.csv"),
    ("--sensitivity=-90", "", "summary.csv:rx_audible"),
    ("--radioChannel=20", "--sniffer=1", "sniffer.pcap"),
    ("--phy=stock", CROWD, RECEIVED),
    ("--capture=3", CROWD, "summary.csv:rx_lost_locked"),
    ("--cca=-110", CROWD, "summary.csv:cca_busy"),
    ("--rssiFloor=-80", "", "heard.csv:rssi_dbm"),
    ("--rssiStep=5", "", "heard.csv:rssi_dbm"),
    ("--aodv=stock", "--hello=0", "summary.csv:aodv_hints"),
    ("--compress=true", "", "summary.csv:ip_udp_bytes"),
    ("--mac=lpl", "", "energy.csv:sleeping_s"),
    ("--wakeInterval=250", "--mac=lpl", "summary.csv:duty_cycle"),
    ("--schedule=minimal", "--mac=tsch", "summary.csv:duty_cycle"),
    ("--slotframe=11", "--mac=tsch", "summary.csv:duty_cycle"),
    ("--routing=tree", "", "summary.csv:control_frames"),
    ("--carrier=beacons", "", "summary.csv:beacon_frames"),
    ("--traffic=poisson", "--period=20", "reports.csv:sent_s"),
    ("--alarm=30", "", "reports.csv:kind"),
    ("--commands=0.5", "", "summary.csv:commands_delivered"),
    ("--sinks=1", "--period=20", "reports.csv:destination"),
    ("--landmarkPower=5", NODES, HEARD),
    ("--duration=200", "", "summary.csv:duration_s"),
    ("--period=20", "", "summary.csv:reports_sent"),
    ("--sleep=auto", "--period=60", "energy.csv:sleeping_s"),
    ("--collect=true", "", "summary.csv:gateway_sensors"),
    ("--refine", "--collect", "gateway.csv:est_x_m"),
    ("--spots=spots.csv", f"{NODES} --collect=true", "gateway.csv"),
    ("--movedSensors=0.3", "", "estimates.csv:x_m"),
    ("--sigmaFactor=2", "", HEARD),
    ("--rowBearing=40", "--rowStrength=0.4", HEARD),
    ("--rowStrength=0.4", "", HEARD),
    ("--patchShare=0.5", "", HEARD),
    ("--patchSize=10", "--patchShare=0.5", HEARD),
    ("--blockOffset=1", "", HEARD),
    ("--blockShare=0.2", "--blockOffset=1", HEARD),
    ("--antennaLobes=3", "", HEARD),
    ("--forwarding=counter", "", "summary.csv:rreq_suppressed"),
    ("--forwardingLevel=6", "--forwarding=counter", "summary.csv:rreq_suppressed"),
    ("--frameLog=true", "", "frames.csv"),
    ("--sniffer=1", "", "sniffer.pcap"),
]

SAMPLES, FITTED = "--samples=samples.csv", "path-loss.csv"
FIT_FLAGS = [
    ("--nodes=spots-apart.csv", LOG, FITTED),
    ("--field=projected.geojson", LOG, "path-loss.csv:reference_loss_db"),
    ("--links=other-links.csv", LOG, FITTED),
    ("--landmarkIds=1,2,3,4,5", "--nodes=many.csv --links=many-links.csv", FITTED),
    ("--samples=losses.csv", SAMPLES, FITTED),
    ("--columns=rssi=other", LOG, FITTED),
    ("--receiver=1,2", "--samples=one-end.csv --receiver=0,0", FITTED),
    ("--rssiOffset=-5", SAMPLES, "path-loss.csv:reference_loss_db"),
    ("--txPower=3", LOG, "path-loss.csv:reference_loss_db"),
    ("--sensitivity=-85", SAMPLES, "path-loss.csv:exponent"),
    ("--referenceDistance=1", SAMPLES, "path-loss.csv:reference_loss_db"),
    ("--output=other.csv", SAMPLES, "other.csv"),
]

PLACES = [("a", 0, 0), ("b", 90, 5), ("c", 10, 80), ("d", 40, 30), ("e", 60, 60), ("f", 85, 75),
          ("g", 25, 50), ("h", 70, 25)]
RANGES = [(5, -58), (10, -66), (20, -73), (40, -83), (80, -90)]


def table(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)]) + "\n"


def log(shift):
    return [(a, b, *(shift + other - round(50 + 0.4 * (abs(x - u) + abs(y - v)))
                     for other in (0, -4)))
            for a, x, y in PLACES for b, u, v in PLACES if a < b]


def square(scale):
    return {"type": "Polygon", "coordinates": [[(scale * x, scale * y) for x, y in SQUARE]]}


SQUARE = [(-5, -5), (100, -5), (100, 100), (-5, 100)]
FILES = {
    "nodes.csv": table("id,x,y,role", [(*p, "landmark" if p[0] < "d" else "sensor")
                                       for p in PLACES]),
    "flagged.csv": table("id,x,y,landmark,height,tx_power",
                         [(*p, int(p[0] < "d"), 2, 10) for p in PLACES]),
    "degrees.csv": table("id,lat,lon,landmark,z",
                         [(name, 47 + y * 1e-5, 8 + x * 1e-5, int(name < "d"), 2)
                          for name, x, y in PLACES]),
    "spots.csv": table("id,x,y", [("spot-" + name, x, y) for name, x, y in PLACES[3:]]),
    "spots-apart.csv": table("id,x,y", [(name, 2 * x, 2 * y) for name, x, y in PLACES]),
    "links.csv": table("tx,rx,rssi,other", log(0)),
    "other-links.csv": table("tx,rx,rssi,other", log(-3)),
    "many.csv": table("id,x,y", [(i, 7 * i, i * i % 50) for i in range(16)]),
    "many-links.csv": table("tx,rx,rssi", [(a, b, -55 - 2 * (b - a) - a % 3)
                                           for b in range(16) for a in range(b)]),
    "powers.csv": table("tx,rx,rssi,tx_power", [(a, b, rssi, 5) for a, b, rssi, _ in log(0)]),
    "field.csv": table("x,y,block,ring,row_bearing,row_strength,exponent_offset,windbreak_loss", [
        *((*p, 0, 0, 20, 0.3, 0.2, "") for p in SQUARE),
        *((*p, 0, 1, "", "", "", "") for p in [(45, 5), (55, 5), (50, 15)]),
        *((*p, 1, 0, "", "", "", 6) for p in [(-5, 40), (100, 40)])]),
    "two-blocks.csv": table("x,y,block", [*((*p, 0) for p in SQUARE),
                                          *((x + 110, y, 1) for x, y in SQUARE)]),
    "samples.csv": table("distance,rssi,tx_power", [(*r, 5) for r in RANGES]),
    "one-end.csv": table("x,y,rssi", [(d, d, rssi) for d, rssi in RANGES]),
    "pdr.csv": table("tx,rx,rssi,pdr", [(*line[:3], 1) for line in log(0)]),
    "per.csv": table("tx,rx,rssi,per", [(*line[:3], 0) for line in log(0)]),
    "counts.csv": table("tx,rx,rssi,sent,received", [(*line[:3], 9, 8) for line in log(0)]),
    "lost.csv": table("tx,rx,rssi,sent,lost", [(*line[:3], 9, 1) for line in log(0)]),
    "projected.geojson": json.dumps({"projected": square(1), **square(3e-6)}),
    "drawn.csv": table("x,y,block,name,is_line", [
        *((*p, 0, "Gala", 0) for p in SQUARE), *((*p, 1, "Hedge", 1) for p in SQUARE[:2])]),
    "losses.csv": table("distance,loss", [(d, -rssi) for d, rssi in RANGES]),
    "ends.csv": table("tx_x,tx_y,rx_x,rx_y,rssi", [(0, 0, d, d, rssi) for d, rssi in RANGES]),
    "walk.csv": table("tx_lat,tx_lon,rx_lat,rx_lon,rssi",
                      [(47, 8, 47 + d * 1e-5, 8 + d * 1e-5, rssi) for d, rssi in RANGES]),
    "model.csv": table("format_version,mode,exponent,reference_loss_db,sigma_db,"
                       "reference_distance_m,assumed_tx_power_dbm",
                       [(1, "below", 3, 70, 4, 10, 15), (1, "above", 2.5, 65, 3, 10, 15)]),
}

FIELD, MODEL = f"{NODES} --field=field.csv", "--pathLoss=model.csv"

# A column, its file, the program's flags, what its cells become, and the output that changes.
COLUMNS = [
    ("id", "nodes.csv", NODES, {"h": "z"}, "estimates.csv:id"),
    ("x", "nodes.csv", NODES, {"70": "50"}, HEARD),
    ("y", "nodes.csv", NODES, {"25": "45"}, HEARD),
    ("role", "nodes.csv", NODES, {"sensor": "landmark"}, "summary.csv:landmark_count"),
    ("landmark", "flagged.csv", "--nodes=flagged.csv", {"1": "0"}, "summary.csv:landmark_count"),
    ("height", "flagged.csv", "--nodes=flagged.csv", {"2": "5"}, HEARD),
    ("tx_power", "flagged.csv", "--nodes=flagged.csv", {"10": "0"}, HEARD),
    ("lat", "degrees.csv", "--nodes=degrees.csv", {"47.0": "47.0004"}, HEARD),
    ("lon", "degrees.csv", "--nodes=degrees.csv", {"8.0": "8.0005"}, HEARD),
    ("z", "degrees.csv", "--nodes=degrees.csv", {"2": "5"}, HEARD),
    ("id", "spots.csv", f"{NODES} --spots=spots.csv", {"spot-d": "z"}, "gateway.csv:spot"),
    ("x", "spots.csv", f"{NODES} --spots=spots.csv", {"40": "42"}, "gateway.csv:spot_x_m"),
    ("y", "spots.csv", f"{NODES} --spots=spots.csv", {"30": "32"}, "gateway.csv:spot_y_m"),
    ("x", "field.csv", FIELD, {"100": "120"}, "summary.csv:field_ha"),
    ("y", "field.csv", FIELD, {"100": "120"}, "summary.csv:field_ha"),
    ("ring", "field.csv", FIELD, {"1": "0"}, REFUSED),
    ("block", "two-blocks.csv", "--field=two-blocks.csv", {"1": "0"}, REFUSED),
    ("row_bearing", "field.csv", FIELD, {"20": "90"}, HEARD),
    ("row_strength", "field.csv", FIELD, {"0.3": "0.8"}, HEARD),
    ("exponent_offset", "field.csv", FIELD, {"0.2": "0.8"}, HEARD),
    ("windbreak_loss", "field.csv", FIELD, {"6": "12"}, HEARD),
    ("tx", "links.csv", LOG, {"a": "c"}, HEARD),
    ("rx", "links.csv", LOG, {"b": "h"}, HEARD),
    ("rssi", "links.csv", LOG, {"-88": "-60"}, HEARD),
    ("tx_power", "powers.csv", f"{NODES} --links=powers.csv", {"5": "0"}, ENERGY),
    ("pdr", "pdr.csv", f"{NODES} --links=pdr.csv", {"1": "0.5"}, HEARD),
    ("per", "per.csv", f"{NODES} --links=per.csv", {"0": "0.5"}, HEARD),
    ("sent", "counts.csv", f"{NODES} --links=counts.csv", {"9": "20"}, HEARD),
    ("received", "counts.csv", f"{NODES} --links=counts.csv", {"8": "3"}, HEARD),
    ("lost", "lost.csv", f"{NODES} --links=lost.csv", {"1": "6"}, HEARD),
    ("name", "drawn.csv", "--field=drawn.csv", {"Gala": "Fuji"}, "outline.csv:name"),
    ("is_line", "drawn.csv", "--field=drawn.csv", {"1": "0"}, REFUSED),
    ("format_version", "model.csv", MODEL, {"1": "2"}, REFUSED),
    ("mode", "model.csv", MODEL, {"below": "above", "above": "below"}, HEARD),
    ("exponent", "model.csv", MODEL, {"3": "3.5"}, HEARD),
    ("reference_loss_db", "model.csv", MODEL, {"70": "75"}, HEARD),
    ("sigma_db", "model.csv", MODEL, {"4": "7"}, HEARD),
    ("reference_distance_m", "model.csv", MODEL, {"10": "5"}, HEARD),
    ("assumed_tx_power_dbm", "model.csv", f"{LOG} {MODEL}", {"15": "5"}, REFUSED),
    ("distance", "samples.csv", SAMPLES, {"5": "3"}, FITTED),
    ("rssi", "samples.csv", SAMPLES, {"-58": "-50"}, FITTED),
    ("tx_power", "samples.csv", SAMPLES, {"5": "0"}, FITTED),
    ("loss", "losses.csv", "--samples=losses.csv", {"58": "50"}, FITTED),
    ("tx_x", "ends.csv", "--samples=ends.csv", {"0": "-3"}, FITTED),
    ("tx_y", "ends.csv", "--samples=ends.csv", {"0": "-3"}, FITTED),
    ("rx_x", "ends.csv", "--samples=ends.csv", {"5": "2"}, FITTED),
    ("rx_y", "ends.csv", "--samples=ends.csv", {"5": "2"}, FITTED),
    ("tx_lat", "walk.csv", "--samples=walk.csv", {"47": "46.9999"}, FITTED),
    ("tx_lon", "walk.csv", "--samples=walk.csv", {"8": "7.9999"}, FITTED),
    ("rx_lat", "walk.csv", "--samples=walk.csv", {"47.0008": "47.001"}, FITTED),
    ("rx_lon", "walk.csv", "--samples=walk.csv", {"8.0008": "8.001"}, FITTED),
]
# In these, only the first such cell changes.
ONE_CELL = {"role", "landmark"}


def observe(program, folder, flags, output, files=FILES):
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text)
    if program.name == "orchard-localization":
        flags = f"{BASE} {flags}"
    done = subprocess.run([program, *flags.split()], cwd=folder, capture_output=True, text=True)
    if output == REFUSED:
        return done.returncode
    assert done.returncode == 0, done.stderr
    name, _, column = output.partition(":")
    if column:
        return [row[column] for row in rows(folder / name)]
    if name == "stderr":
        return "discovery" in done.stderr
    return (folder / name).read_bytes() if (folder / name).exists() else None


@pytest.mark.parametrize("program, flag, beside, output", [
    *(("orchard-localization", *row) for row in RUN_FLAGS),
    *(("orchard-fit", *row) for row in FIT_FLAGS)])
def test_a_flag_changes_its_output(programs, tmp_path, program, flag, beside, output):
    without = observe(programs / program, tmp_path / "without", beside, output)
    changed = observe(programs / program, tmp_path / "with", f"{beside} {flag}", output)
    assert changed is not None and changed != without


@pytest.mark.parametrize("column, name, flags, changes, output", COLUMNS)
def test_a_column_changes_its_output(programs, tmp_path, column, name, flags, changes, output):
    header, *lines = (line.split(",") for line in FILES[name].splitlines())
    at = header.index(column)
    concerned = [line for line in lines if line[at] in changes]
    for line in concerned[:1] if column in ONE_CELL else concerned:
        line[at] = changes[line[at]]
    edited = {**FILES, name: table(",".join(header), lines)}
    program = programs / ("orchard-fit" if output == FITTED else "orchard-localization")
    assert (observe(program, tmp_path / "before", flags, output)
            != observe(program, tmp_path / "after", flags, output, edited))


@pytest.mark.parametrize("program, table_rows", [("orchard-localization", RUN_FLAGS),
                                                 ("orchard-fit", FIT_FLAGS)])
def test_every_flag_has_a_row(programs, program, table_rows):
    usage = subprocess.check_output([programs / program, "--PrintHelp"], text=True)
    flags = re.findall(r"^ +(--\w+):", usage.partition("General Arguments:")[0], re.MULTILINE)
    assert sorted(flags) == sorted(flag.partition("=")[0] for flag, *_ in table_rows)


def test_every_column_has_a_row():
    readers = Path(__file__).resolve().parents[2] / "helper" / "files"
    vocabulary = (readers / "orchard-vocabulary.cc").read_text()
    model = (readers / "orchard-path-loss-file.cc").read_text().partition("ModelColumns()")[2]
    names = re.findall(r'^ +\{"(\w+)", "', vocabulary, re.MULTILINE)
    known = {*names, *(end + axis for end in ("tx_", "rx_") for axis in names[:4]),
             *re.findall(r'\{"(\w+)"', model.partition("return")[0])}
    assert known == {re.sub("_(m|db|dbm)$", "", column) for column, *_ in COLUMNS}
