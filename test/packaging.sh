#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Checks, from a finished build, each way in which the module reaches a user's own project.
set -euo pipefail
build=$(readlink -f "${1:?usage: packaging.sh BUILD_FOLDER}")
source=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset ORCHARD_BUILD_DIR ORCHARD_PROGRAMS PYTHONPATH

# The main job runs from a prefix, which holds no path of the checkout or the build.
check_prefix() {
    if grep -rlP "(?<!\w)(\Q$source/\E|\Q$build\E)" "$1"/{bin,include,share} "$1"/lib*/ -I ||
        readelf -d "$1"/bin/orchard-* | grep -F "$build"; then
        echo "the installed files refer to the checkout" >&2
        exit 1
    fi
    "$1/bin/orchard" run --hectares=2 --discoveries=2 --quiet --outputDir="$1-run"
    "$1/bin/orchard" report "$1-run"
    test -s "$1-run/map.png"
}

# An outside project gets the module with the given CMake lines, and builds two programs.
check_project() {
    mkdir "$1"
    cp "$source/examples/orchard-minimal.cc" "$1"
    cp "$source/test/python/own-program.cc" "$1"
    cat >"$1/CMakeLists.txt" <<END
cmake_minimum_required(VERSION 3.20)
project(outside CXX)
$2
add_executable(minimal orchard-minimal.cc)
target_link_libraries(minimal orchard::orchard)
add_executable(own own-program.cc)
target_link_libraries(own orchard::orchard)
END
    cmake -S "$1" -B "$1/build" -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$work/moved"
    cmake --build "$1/build" --parallel "$(nproc)" | tail -n 20
    test "$("$1/build/minimal" | grep -c 'from its estimate')" = 21
}

cmake --install "$build" --prefix "$work/installed" >/dev/null
mv installed moved
check_prefix "$work/moved"

cpack --config "$build/CPackConfig.cmake" -B "$work/cpack"
dpkg-deb --field cpack/orchard_*.deb Depends | grep libns3
dpkg-deb --extract cpack/orchard_*.deb deb
check_prefix "$work/deb/usr"

check_project found "find_package(orchard REQUIRED)"
# A user's own program, built against the installed module, goes into an installed sweep.
moved/bin/orchard sweep --program=found/build/own --hectares=1 --period=30 --valves=0,60 --runs=1 \
    --outputDir=swept | grep valve_balance
check_project fetched "include(FetchContent)
FetchContent_Declare(orchard GIT_REPOSITORY \"file://$source\"
                     GIT_TAG $(git -C "$source" rev-parse HEAD))
FetchContent_MakeAvailable(orchard)"
