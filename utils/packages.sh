# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What each job needs, as Debian packages; sourced by the launcher and by .ci/run.
#
# Each entry is PACKAGE:KIND:NAME. Off Debian, NAME is looked for as a command, a header or a
# Python module; an entry without it matters only to Debian's own packaging.
packages_of() {
    case $1 in
    compile) echo g++:command:c++ cmake:command:cmake ninja-build:command:ninja \
        libboost-dev:header:boost/version.hpp libc6-dev ;;
    # ns-3's CMake files refer to files of ns3, GSL, libxml2 and SQLite.
    ns3) echo libns3-dev ns3 libgsl-dev libxml2-dev libsqlite3-dev ;;
    plot) echo python3-matplotlib:python:matplotlib python3-pandas:python:pandas \
        python3-scipy:python:scipy ;;
    gis) echo gdal-bin:command:ogr2ogr ;;
    docs) echo python3-sphinx:python:sphinx doxygen:command:doxygen ;;
    sweep) echo parallel:command:parallel openssh-client:command:ssh rsync:command:rsync ;;
    bench) echo libbenchmark-dev:header:benchmark/benchmark.h time:command:/usr/bin/time ;;
    test) echo libgtest-dev:header:gtest/gtest.h python3-pytest:python:pytest \
        python3-pytest-xdist:python:xdist tshark:command:tshark openssh-server:command:sshd \
        time:command:/usr/bin/time ;;
    ci) echo clang-format:command:clang-format clang-tidy:command:clang-tidy flake8:python:flake8 \
        mypy:python:mypy shellcheck:command:shellcheck debootstrap:command:debootstrap ;;
    package) echo git:command:git dpkg-dev file ;;
    esac
}

# The first ns-3 with a CMake package is 3.36, and the newest that the module knows is 3.48.
OLDEST_NS3=36
NEWEST_NS3=48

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

# Sets `as_root` to what runs a command as root, or fails if nothing can.
find_root() {
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    (($(id -u) != 0)) || return 0
    as_root=(sudo "${as_root[@]}")
    sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v 2>/dev/null; }
}

apt_update() {
    # One unreachable source fails the update, though the others may be enough.
    [[ -n ${apt_updated:-} ]] || "${as_root[@]}" apt-get update -qq || true
}

apt_install() {
    apt_update
    "${as_root[@]}" apt-get install -y -qq -o APT::Status-Fd=1 --no-install-recommends "$@"
}

on_debian() {
    local line release=${ORCHARD_OS_RELEASE:-/etc/os-release} debian='^ID(_LIKE)?=.*(debian|ubuntu)'
    [[ -f $release ]] || return 1
    while read -r line; do
        [[ ! $line =~ $debian ]] || return 0
    done <"$release"
    return 1
}

# find_installed PATTERN...: prints the first file of that name under a prefix.
find_installed() {
    local prefix prefixes pattern file
    IFS=: read -ra prefixes \
        <<<"${ORCHARD_PREFIXES:-${CMAKE_PREFIX_PATH:-}:/usr/local:/opt/homebrew:/opt/local:/usr}"
    for prefix in "${prefixes[@]}"; do
        for pattern; do
            for file in "$prefix"/$pattern; do
                [[ -z $prefix || ! -f $file ]] || { echo "$file" && return; }
            done
        done
    done
    return 1
}

is_present() {
    case $1 in
    command) PATH=$PATH:/usr/sbin command -v "$2" >/dev/null ;;
    python) python -c "import $2" 2>/dev/null ;;
    header) find_installed "include/$2" >/dev/null ;;
    esac
}

# need_packages GROUP...: installs what is missing, or names it and exits.
need_packages() {
    local group entry package kind name installed="" missing=() debian=false as_root
    if on_debian; then
        debian=true
        installed=$(dpkg-query -W -f '${db:Status-Status}:${Package}\n')
    fi
    for group; do
        for entry in $(packages_of "$group"); do
            IFS=: read -r package kind name <<<"$entry"
            if $debian; then
                [[ $'\n'$installed$'\n' == *$'\n'"installed:$package"$'\n'* ]] || missing+=("$package")
            elif ! is_present "$kind" "$name"; then
                missing+=("$name (Debian's $package)")
            fi
        done
    done
    ((${#missing[@]} > 0)) || return 0

    if ! $debian; then
        printf 'orchard: please install what is missing:\n' >&2
        printf '  %s\n' "${missing[@]}" >&2
        exit 1
    fi
    if ! find_root; then
        echo "orchard: packages are missing. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    if ! step "installing ${missing[*]}" apt_install "${missing[@]}"; then
        echo "orchard: could not install ${missing[*]}" >&2
        exit 1
    fi
}

# Prints the minor version of the ns-3 that apt would install, if it knows of one.
offered_ns3() {
    local candidate='Candidate: ([0-9]+:)?3\.([0-9]+)'
    [[ ! $(LC_ALL=C apt-cache policy libns3-dev 2>/dev/null) =~ $candidate ]] ||
        echo "${BASH_REMATCH[2]}"
}

# need_ns3 GROUP...: as need_packages, with an ns-3 to build against. If there is none to be had, it
# installs nothing, and says how to get one.
need_ns3() {
    local config minor="" version='PACKAGE_VERSION "3\.([0-9]+)' as_root found="has no ns-3"
    if config=$(find_installed {lib,lib64,'lib/*'}/cmake/ns3/ns3ConfigVersion.cmake); then
        minor=$NEWEST_NS3 # A version between releases has no number
        [[ ! $(<"$config") =~ $version ]] || minor=${BASH_REMATCH[1]}
        [[ $config != /usr/lib/* ]] || set -- "$@" ns3
    elif on_debian; then
        minor=$(offered_ns3)
        if [[ -z $minor ]] && find_root; then
            step "looking for ns-3" apt_update
            apt_updated=true minor=$(offered_ns3)
        fi
        found="offers no ns-3 (if its package lists are old, run apt-get update as root)"
        set -- "$@" ns3
    fi
    if ((${minor:-0} >= OLDEST_NS3)); then
        need_packages "$@"
        return
    fi
    [[ -z $minor ]] || found="has only ns-3.$minor"
    printf '%s\n' "orchard: this system $found." \
        "The launcher needs ns-3.$OLDEST_NS3 or later, so it has installed nothing." \
        "Build the module in an ns-3 source tree instead:" "" \
        "  git clone --depth 1 --branch ns-3.$NEWEST_NS3 https://gitlab.com/nsnam/ns-3-dev.git" \
        "  cp -R $(printf %q "$ORCHARD_CHECKOUT/.") ns-3-dev/contrib/orchard" \
        "  cd ns-3-dev/contrib/orchard && ./orchard run" "" \
        "For an ns-3 that you installed elsewhere, set CMAKE_PREFIX_PATH." >&2
    exit 1
}
