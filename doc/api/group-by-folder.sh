#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Doxygen's filter: prints a header with its namespace's content in the group of its folder, so that
# no header needs a tag. It adds no line, which keeps the line numbers true.
set -euo pipefail
path=$(realpath --relative-to=. "$1")
folder=$(dirname "$path")
open="/** @addtogroup ${folder//[^a-z0-9]/_} $folder */ /** @{ */"
# The last rule keeps the first word of a one-line @file comment from being taken for a name.
sed -E -e "/^namespace ns3/{n;s|\$| $open|}" -e 's|^\} // namespace ns3|/** @} */ &|' \
    -e "s|@file |&$path |" "$1"
