# SPDX-License-Identifier: GPL-2.0-only
"""One HTML page that needs no other file, with a PNG and a PDF file for each of its figures."""

import base64
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from matplotlib.figure import Figure

from .files import write_together
from .own_files import FIGURES, files_of_page, require_room
from .style import render

DPI = 200
PIXELS_PER_INCH = 110  # On the page

CSS = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem }
h2 { font-size: 1.2rem; margin-top: 2.5rem; border-bottom: 1px solid #ccc }
figure { margin: 1.5rem 0 }
img { max-width: 100% }
figcaption, p { max-width: 48rem }
figcaption { color: #444; font-size: 0.9rem }
div { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.7rem; text-align: left; border-bottom: 1px solid #ddd }
td + td { white-space: nowrap }
summary { cursor: pointer }
.answers { display: grid; grid-template-columns: repeat(auto-fit, minmax(14rem, 1fr)); gap: 1rem }
.answers section { background: #f1f6fa; border-radius: 6px; padding: 0.8rem 1rem }
.answers h3 { font-size: 0.9rem; font-weight: normal; margin: 0 }
.answers strong { font-size: 1.35rem }
.answers p { font-size: 0.9rem; margin: 0.3rem 0 0 }
.warnings { background: #fff4e0; border-left: 4px solid #D55E00; padding: 0.6rem 1rem 0.6rem 2rem }
"""


class Page:
    """All text is escaped. Nothing is written before write(), so bad input changes no file."""

    def __init__(self, title: str) -> None:
        self._html = Element("html", lang="en")
        head = SubElement(self._html, "head")
        SubElement(head, "meta", charset="utf-8")
        SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
        SubElement(head, "meta", name="generator", content="orchard")
        SubElement(head, "title").text = title
        SubElement(head, "style").text = CSS
        self._body = SubElement(self._html, "body")
        SubElement(self._body, "h1").text = title
        self._figures: dict[str, tuple[Figure, Element]] = {}

    def heading(self, text: str) -> None:
        SubElement(self._body, "h2").text = text

    def paragraph(self, text: str) -> None:
        SubElement(self._body, "p").text = text

    def answers(self, answers: Sequence[tuple[str, str, str]]) -> None:
        """Each is a question, a short answer and more about it."""
        row = SubElement(self._body, "div", {"class": "answers"})
        for answer in answers:
            card = SubElement(row, "section")
            for tag, text in zip(("h3", "strong", "p"), answer):
                SubElement(card, tag).text = text

    def warnings(self, texts: Sequence[str]) -> None:
        if texts:
            box = SubElement(self._body, "ul", {"class": "warnings"})
            for text in texts:
                SubElement(box, "li").text = f"Warning: {text}"

    def table(self, rows: Sequence[Sequence[str]], folded_under: str | None = None,
              unfolded: bool = False) -> None:
        """The first row is the heading."""
        parent = self._body
        if folded_under:
            parent = SubElement(parent, "details", {"open": ""} if unfolded else {})
            SubElement(parent, "summary").text = folded_under
        table = SubElement(SubElement(parent, "div"), "table")
        for index, row in enumerate(rows):
            line = SubElement(table, "tr")
            for cell in row:
                SubElement(line, "td" if index else "th").text = cell

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        frame = SubElement(self._body, "figure")
        self._figures[name] = figure, SubElement(frame, "img", alt=caption)
        SubElement(frame, "figcaption").text = f"{caption} ({FIGURES}/{name}.png, .pdf)"

    def write(self, path: Path) -> None:
        """Replaces an earlier page and all its figures, once every new figure is drawn."""
        folder = path.parent / FIGURES
        earlier = files_of_page(path)
        require_room([path, *(folder / f"{name}.{suffix}" for name in self._figures
                              for suffix in ("png", "pdf"))], earlier)
        contents: dict[Path, bytes] = {}
        for name, (figure, image) in self._figures.items():
            for target in (folder / f"{name}.png", folder / f"{name}.pdf"):
                contents[target] = render(figure, target, DPI)
            png = contents[folder / f"{name}.png"]
            width = int.from_bytes(png[16:20], "big")  # In the IHDR chunk
            image.set("width", str(width * PIXELS_PER_INCH // DPI))
            image.set("src", "data:image/png;base64," + base64.b64encode(png).decode())
        text = "<!DOCTYPE html>\n" + tostring(self._html, encoding="unicode", method="html")
        contents[path] = text.encode(errors="replace")
        folder.mkdir(exist_ok=True)
        write_together(contents)
        for stale in set(earlier) - set(contents):
            stale.unlink()
        print(f"Page:    {path}")
        if self._figures:
            print(f"Figures: {folder}")
