#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Runs the README's two commands on a Debian that is made from nothing, with warnings as errors.
# With `everything` it runs the slowest tests, and checks ZigBee and the packages there too.
# It needs root, and debootstrap.
set -euo pipefail
suite=${1:?usage: fresh-system.sh SUITE [everything]}
source=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/..")
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT

bootstrap() {
    debootstrap --variant=minbase "$@" >"$work/log" 2>&1 || { cat "$work/log" && false; }
}

bootstrap trixie "$work/trixie"
if [[ $suite != trixie ]]; then
    # Debian 12 does not have the keys of the suites after 13.
    bootstrap --keyring="$work/trixie/usr/share/keyrings/debian-archive-keyring.gpg" "$suite" \
        "$work/$suite"
fi
root=$work/$suite
cp /etc/hosts "$root/etc/"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/scratch"
git clone -q --no-hardlinks "$source" "$root/orchard"
git -C "$source" diff --binary HEAD | git -C "$root/orchard" apply --allow-empty

commands='cd /orchard
./orchard run
./orchard run --quiet --nodes=examples/field/nodes.csv --links=examples/field/links.csv --outputDir=field
test -s field/map.png
./orchard test'
if [[ ${2:-} == everything ]]; then
    commands+='
build/orchard-zigbee --hectares=6 --quiet --outputDir=zigbee
./orchard report zigbee
source utils/packages.sh
need_packages package
test/packaging.sh build'
else
    # These take half of the tests' time, and CI has run them on its own system.
    slow=(--ignore=test/python/test_{accuracy,delivery,manual,own_program,traffic}.py)
    commands="export PYTEST_ADDOPTS='${slow[*]}'
$commands"
fi
# The mounts end with the namespace.
# shellcheck disable=SC2016
unshare --mount bash -ec 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 CXXFLAGS=-Werror \
        ${http_proxy:+"http_proxy=$http_proxy"} bash -ec "$1"' "$root" "$commands"
