"""Reads the rows of an example, in whose cells `English|French` is one text."""

from __future__ import annotations

import csv
import re
from importlib.resources import files

from xlrel.language import Text
from xlrel.workbook.tables.template import Content


def example_rows(path: str) -> list[dict[str, Content]]:
    text = files(__package__).joinpath(path).read_text(encoding="utf-8")
    return [
        {key: content(cell) for key, cell in row.items()}
        for row in csv.DictReader(text.splitlines())
    ]


def content(cell: str) -> Content:
    if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", cell):
        return float(cell)
    return Text(*cell.split("|")) if "|" in cell else cell or None
