#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Checks that programs written against each release build and run with a finished build of today.
set -euo pipefail
build=$(readlink -f "${1:?usage: releases.sh BUILD_FOLDER}")
source=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/..")
releases=(a97ea83 263e736 4d86f74)
work=$(mktemp -d)
standard=$(sed -n 's/.* \(-std=[^ ]*\) .*/\1/p' "$build/compile_commands.json" | sort -u)
flags=("$standard" -Wall -Wextra -Werror -I"$build/include")
trap 'rm -rf "$work"' EXIT

for release in "${releases[@]}"; do
    mkdir "$work/$release"
    cd "$work/$release"
    git -C "$source" archive "$release" examples | tar -x
    find examples -name '*.cc' -printf '%f\n' | sed 's/[.]cc$//' |
        xargs -P "$(nproc)" -I NAME c++ "${flags[@]}" examples/NAME.cc -o NAME \
            -L"$build" -Wl,-rpath,"$build" -lorchard \
            -lns3-{aodv,applications,dsdv,olsr,sixlowpan,wifi,lr-wpan,energy,spectrum,propagation,internet,mobility,network,core}
    test "$(./orchard-minimal | grep -c 'from its estimate')" = 21
    ./orchard-passive
    ./orchard-own-estimator --hectares=2 --discoveries=2 --quiet --outputDir=own >/dev/null
    ./orchard-fit --nodes=examples/field/nodes.csv --links=examples/field/links.csv >/dev/null
done
