#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Checks that the last release's examples, as they were, build and run with a finished build of today.
set -euo pipefail
build=$(readlink -f "${1:?usage: releases.sh BUILD_FOLDER}")
source=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/..")
release=4d86f74
work=$(mktemp -d)
standard=$(sed -n 's/.* \(-std=[^ ]*\) .*/\1/p' "$build/compile_commands.json" | sort -u)
trap 'rm -rf "$work"' EXIT

cd "$work"
git -C "$source" archive "$release" examples | tar -x
# These are tools, which use the module's private headers.
rm examples/orchard-{ablation,calibration,collisions,fit}.cc
find examples -name '*.cc' -printf '%f\n' | sed 's/[.]cc$//' |
    xargs -P "$(nproc)" -I NAME c++ "$standard" -Wall -Wextra -Werror -I"$build/include" \
        examples/NAME.cc -o NAME -L"$build" -Wl,-rpath,"$build" -lorchard \
        -lns3-{aodv,applications,dsdv,olsr,sixlowpan,wifi,lr-wpan,energy,spectrum,propagation,internet,mobility,network,core}
test "$(./orchard-minimal | grep -c 'from its estimate')" = 21
./orchard-passive
./orchard-own-estimator --hectares=2 --discoveries=2 --quiet --outputDir=own >/dev/null
./orchard-flooding --hectares=2 --discoveries=2 >/dev/null
