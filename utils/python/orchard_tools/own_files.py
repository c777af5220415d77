# SPDX-License-Identifier: GPL-2.0-only
"""
Tells the pages and pictures that these tools wrote from a user's own files of the same names.

A picture carries a mark with its own name, so that a copy under another name is the user's.
Releases up to 0.3.0 marked nothing: their figures are those of Matplotlib that their page lists.
helper/scenario/orchard-run-folder.cc goes by the same signs, when a run replaces an earlier one.
"""

from collections.abc import Iterable
from pathlib import Path

from .cli import UserError

PAGE = "report.html"
FIGURES = "figures"

_PAGE_SIGN = b"td + td { white-space: nowrap }"  # In the style of every release's pages
_MARKING_PAGE_SIGN = b'name="generator"'
_UNMARKED_IMAGE_SIGN = b"atplotlib"


def mark_for(path: Path) -> str:
    return f"Drawn by orchard as {path.name};"


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def is_marked(path: Path) -> bool:
    return mark_for(path).encode(errors="replace") in _content(path)


def is_matplotlibs(path: Path) -> bool:
    return _UNMARKED_IMAGE_SIGN in _content(path)


def files_of_page(page: Path) -> list[Path]:
    """The page, if it is ours, and the figures beside it that are."""
    text = _content(page)
    ours = _PAGE_SIGN in text[:4096]
    unmarking = ours and _MARKING_PAGE_SIGN not in text[:4096]
    found = [page] if ours else []
    for path in sorted((page.parent / FIGURES).glob("*.p[nd][gf]")):
        listed = unmarking and f"({FIGURES}/{path.stem}.png, .pdf)".encode(errors="replace") in text
        if is_marked(path) or (listed and is_matplotlibs(path)):
            found.append(path)
    return found


def discard_page(page: Path) -> None:
    for path in files_of_page(page):
        path.unlink()


def require_room(paths: Iterable[Path], ours: Iterable[Path]) -> None:
    for path in sorted(set(paths) - set(ours)):
        if path.exists():
            raise UserError(f"{path} is not from orchard and would be replaced; move it away first")
