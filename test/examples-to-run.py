# SPDX-License-Identifier: GPL-2.0-only
"""The examples that ns-3's test.py runs: the command, whether to run it, and under valgrind."""

cpp_examples = [
    ("orchard-minimal", "True", "True"),
    ("orchard-path-loss", "True", "True"),
    ("orchard-passive", "True", "True"),
    ("orchard-own-estimator --hectares=3 --outputDir=testpy-output/orchard-own", "True", "False"),
    ("orchard-localization --hectares=3 --outputDir=testpy-output/orchard", "True", "True"),
    ("orchard-ablation --runs=1 --discoveries=1", "True", "False"),
    ("orchard-calibration --orchards=2", "True", "False"),
    ("orchard-collisions --hectares=2 --discoveries=2", "True", "False"),
    ("orchard-aloha --hectares=2 --outputDir=testpy-output/orchard-aloha", "True", "False"),
    ("orchard-load --duration=14 --outputDir=testpy-output/orchard-load", "True", "False"),
    ("orchard-flooding --hectares=2 --discoveries=2", "True", "False"),
    ("orchard-sixlowpan", "True", "False"),
    ("orchard-routing --largest=1", "True", "False"),
    ("orchard-battery-life --hectares=2 --duration=9000 --outputDir=testpy-output/orchard-life",
     "True", "False"),
]

python_examples = []
