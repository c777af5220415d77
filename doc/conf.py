# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings, for ./orchard docs."""

from pathlib import Path

project = "orchard"
release = (Path(__file__).resolve().parents[1] / "VERSION").read_text().strip()
html_show_copyright = False
html_theme_options = {
    "page_width": "1100px",
    "extra_nav_links": {"API reference": "api/index.html"},
}
