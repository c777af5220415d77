# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What each job needs, as Debian packages; sourced by the launcher and by .ci/run.
#
# Each entry is PACKAGE:KIND:NAME. Off Debian, NAME is looked for as a command, a header or a
# Python module; an entry without it matters only to Debian's own packaging.
declare -A ORCHARD_PACKAGES=(
    # ns-3's CMake files refer to files of ns3, GSL, libxml2 and SQLite.
    [build]="g++:command:c++ cmake:command:cmake ninja-build:command:ninja
             libns3-dev:header:ns3/aodv-module.h libboost-dev:header:boost/version.hpp
             libc6-dev:header:iconv.h ns3 libgsl-dev libxml2-dev libsqlite3-dev"
    [plot]="python3-matplotlib:python:matplotlib python3-pandas:python:pandas
            python3-scipy:python:scipy"
    [gis]="gdal-bin:command:ogr2ogr"
    [docs]="python3-sphinx:python:sphinx doxygen:command:doxygen"
    [sweep]="parallel:command:parallel openssh-client:command:ssh rsync:command:rsync"
    [bench]="libbenchmark-dev:header:benchmark/benchmark.h time:command:/usr/bin/time"
    [test]="libgtest-dev:header:gtest/gtest.h python3-pytest:python:pytest
            python3-pytest-xdist:python:xdist tshark:command:tshark
            openssh-server:command:sshd time:command:/usr/bin/time"
    [ci]="clang-format:command:clang-format clang-tidy:command:clang-tidy flake8:python:flake8
          mypy:python:mypy shellcheck:command:shellcheck git:command:git dpkg-dev file"
)

# percent_of LINE: sets `percent` if a line of Ninja, Make or apt tells of progress.
percent_of() {
    if [[ $1 =~ ^\[([0-9]+)/([0-9]+)\]\ (Building|Linking) ]]; then
        percent=$((100 * BASH_REMATCH[1] / BASH_REMATCH[2]))
    elif [[ $1 =~ ^\[\ *([0-9]+)%\]\ (Building|Linking) ]]; then
        percent=${BASH_REMATCH[1]}
    elif [[ $1 =~ ^(dl|pm)status:.*:([0-9]+)\.[0-9]+: ]]; then
        percent=$((BASH_REMATCH[2] / 2)) # Downloading is the first half
        [[ ${BASH_REMATCH[1]} == dl ]] || percent=$((percent + 50))
    fi
}

# step [--if-busy] LABEL COMMAND...: shows one line with the progress, and the output on failure.
# With --if-busy there is no line unless the command turns out to have work.
step() {
    local lazy=false started=false start=$SECONDS log="" line percent shown=0 status=1
    if [[ $1 == --if-busy ]]; then
        lazy=true
        shift
    fi
    local label="orchard: $1 ..."
    shift
    $lazy || { printf %s "$label" >&2 && started=true; }
    while IFS= read -r line; do
        if [[ $line == "orchard-step-status "* ]]; then
            status=${line#* }
            continue
        fi
        log+=$line$'\n' percent=""
        percent_of "$line"
        [[ -n $percent ]] || continue
        $started || { printf %s "$label" >&2 && started=true; }
        if [[ -t 2 ]]; then
            ((shown == 0)) || printf '\b\b\b\b\b' >&2
            shown=1
            printf ' %3d%%' "$percent" >&2
        elif ((percent >= shown + 20)); then
            shown=$percent
            printf ' %d%%' "$percent" >&2
        fi
    done < <("$@" 2>&1 && printf '\norchard-step-status 0\n')
    if ((status != 0)); then
        $started || printf %s "$label" >&2
        printf ' failed:\n%s' "$log" >&2
    elif $started; then
        printf ' done in %d s\n' $((SECONDS - start)) >&2
    fi
    return "$status"
}

# apt_install PACKAGE...: runs as the caller's `as_root` says.
apt_install() {
    # One unreachable source fails the update, though the others may be enough.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq -o APT::Status-Fd=1 --no-install-recommends "$@"
}

on_debian() {
    grep -qsE '^ID(_LIKE)?=.*(debian|ubuntu)' "${ORCHARD_OS_RELEASE:-/etc/os-release}"
}

is_present() {
    local kind=$1 name=$2 prefix prefixes
    case $kind in
    command) PATH=$PATH:/usr/sbin command -v "$name" >/dev/null ;;
    python) python -c "import $name" 2>/dev/null ;;
    header)
        IFS=: read -ra prefixes <<<"/usr:/usr/local:${CMAKE_PREFIX_PATH:-}"
        for prefix in "${prefixes[@]}"; do
            [[ ! -f $prefix/include/$name ]] || return 0
        done
        return 1
        ;;
    esac
}

# need_packages GROUP...: installs what is missing, or names it and exits.
need_packages() {
    local group entry package kind name installed="" missing=() as_root=()
    if on_debian; then
        installed=$(dpkg-query -W -f '${db:Status-Status}:${Package}\n')
    fi
    for group; do
        for entry in ${ORCHARD_PACKAGES[$group]}; do
            IFS=: read -r package kind name <<<"$entry"
            if on_debian; then
                [[ $'\n'$installed$'\n' == *$'\n'"installed:$package"$'\n'* ]] || missing+=("$package")
            elif ! is_present "$kind" "$name"; then
                missing+=("$name (Debian's $package)")
            fi
        done
    done
    ((${#missing[@]} > 0)) || return 0

    if ! on_debian; then
        printf 'orchard: please install what is missing:\n' >&2
        printf '  %s\n' "${missing[@]}" >&2
        exit 1
    fi
    if (($(id -u) != 0)); then
        as_root=(sudo)
        if ! sudo -n true 2>/dev/null && ! { [[ -t 0 ]] && sudo -v 2>/dev/null; }; then
            echo "orchard: packages are missing. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
    fi
    if ! step "installing ${missing[*]}" apt_install "${missing[@]}"; then
        echo "orchard: could not install ${missing[*]}" >&2
        exit 1
    fi
}
