# SPDX-License-Identifier: GPL-2.0-only
"""Reads and writes files by the conventions of the C++ programs."""

import csv
import io
import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .cli import UserError


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Each file appears whole, also if the power fails, and none until all are written."""
    unfinished = {path: path.with_name(f".{path.name}.{os.getpid()}") for path in contents}
    try:
        for path, content in contents.items():
            with open(unfinished[path], "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path in contents:
            unfinished[path].replace(path)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from error
    finally:
        for path in unfinished.values():
            if path.exists():
                path.unlink()


def write_whole(path: Path, content: str | bytes) -> None:
    write_together({path: content.encode(errors="surrogateescape") if isinstance(content, str)
                    else content})


def write_json(path: Path, value: object) -> None:
    write_whole(path, json.dumps(value, indent=1) + "\n")


def is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text)) and "_" not in text
    except ValueError:
        return False


def guard(text: str) -> str:
    """Keeps a spreadsheet from taking a cell for a formula."""
    return "'" + text if text.startswith(tuple("=+-@'\t\r")) and not is_number(text) else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([guard(cell) for cell in row] for row in rows)
    write_whole(path, text.getvalue())


@dataclass(frozen=True)
class Table:
    """A CSV file with every cell as text, so that ids such as NA or 007 survive."""

    path: Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]

    @staticmethod
    def read(path: Path) -> "Table":
        raw = path.read_bytes()
        if b"\0" in raw:
            raise UserError(f"{path}:1: not UTF-8 text")
        # Ids come from the user's own files, in any encoding.
        text = raw.decode("utf-8-sig", errors="replace")
        reader = csv.reader(io.StringIO(text, newline=""), strict=True)
        try:
            records = [(reader.line_num, row) for row in reader if any(row)]
        except csv.Error as error:
            raise UserError(f"{path}:{reader.line_num}: {error}") from error
        if not records:
            raise UserError(f"{path}:1: the file is empty")
        (_, header), *body = records
        for line, row in body:
            if len(row) != len(header):
                raise UserError(f"{path}:{line}: expected {len(header)} comma-separated cells "
                                f"as in the header, found {len(row)}")
        return Table(path, header, [[cell.removeprefix("'") for cell in row] for _, row in body],
                     [line for line, _ in body])

    def texts(self, column: str) -> list[str]:
        if column not in self.header:
            raise UserError(f"{self.path}:1: no column {column} in the comma-separated header")
        index = self.header.index(column)
        return [row[index] for row in self.rows]

    def numbers(self, column: str) -> list[float]:
        """An empty cell gives NaN."""
        texts = self.texts(column)
        for line, text in zip(self.lines, texts):
            if text and not is_number(text) and text != "inf":
                raise UserError(f"{self.path}:{line}: {column} is {text!r}, not a number")
        return [float(text or "nan") for text in texts]

    def only_row(self) -> dict[str, str]:
        if len(self.rows) != 1:
            raise UserError(f"{self.path}:2: expected one row, found {len(self.rows)}")
        return dict(zip(self.header, self.rows[0]))
