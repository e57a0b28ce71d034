"""Ranges given side by side to a function, read as the columns of one table."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from xlrel.findings import InputError, Place
from xlrel.functions.coercion import UNEVEN
from xlrel.language import Text
from xlrel.workbook.entries import is_blank
from xlrel.workbook.tables import Column, Record, Table, TableKind, read_each
from xlrel.workbook.tables.declaration import Spelling
from xlrel.workbook.tables.headings import Header, Heading, recognise
from xlrel.workbook.values import Grid

T = TypeVar("T")

_STARTS_AS_NUMBER = re.compile(r"\W*\d")


@dataclass(eq=False)
class _SideBySide(Grid):
    sources: list[Grid] = field(default_factory=list)

    def place(self, row: int, column: int) -> Place | None:
        source = self.sources[column]
        return source.place(*divmod(row if source.shape != (1, 1) else 0, source.shape[1] or 1))


def side_by_side(kind: TableKind, ranges: Mapping[str, Grid | None]) -> Table:
    """The first range rules: its heading, if it has one, is passed over in all of them."""
    given = {key: grid for key, grid in ranges.items() if grid is not None}
    first, *others = ([cell for row in grid.rows for cell in row] for grid in given.values())
    if any(len(cells) not in (1, len(first)) for cells in others):
        raise InputError("unreadable_input", UNEVEN)
    top = next((n for n, cell in enumerate(first) if not is_blank(cell)), 0)
    title = first[top] if first else None
    has_heading = isinstance(title, str) and not _STARTS_AS_NUMBER.match(title) and len(first) > 1
    rows = [
        [
            cell,
            *(
                cells[n] if len(cells) > 1 else None if is_blank(cell) else cells[0]
                for cells in others
            ),
        ]
        for n, cell in enumerate(first)
    ]
    header = Header(top if has_heading else -1)
    for index, key in enumerate(given):
        text = rows[top][index] if has_heading else None
        known = recognise(text, kind) if isinstance(text, str) else None
        unit = known[1] if known and known[0].column.holds is kind[key].holds else (1.0, 0.0)
        if known and known[0].column.key == "censored" and key == "failed":
            key = "censored"
        header.headings[key] = Heading(index, str(text or ""), Spelling(kind[key], 0, None), unit)
        header.every[key] = [header.headings[key]]
    table = Table(kind, _SideBySide(rows, sources=list(given.values())), header)
    records = (Record(table, header, row) for row in range(header.row + 1, len(rows)))
    table.records = [record for record in records if record.filled()]
    return table


def numbers(*ranges: tuple[Column, Grid]) -> list[list[float]]:
    """Return the numbers of each range. A row is blank in all of them, or in none."""
    kind = TableKind(Text("", ""), tuple(column for column, _ in ranges))
    table = side_by_side(kind, {column.key: grid for column, grid in ranges})
    rows = read_each(table.records, lambda record: [record.needed(c.key) for c in kind.columns])
    return [[row[n] for row in rows] for n in range(len(ranges))]


def remembered(grid: Grid, key: Hashable, work_out: Callable[[], T]) -> T:
    """Many cells may ask one fit or one model for one figure each."""
    if key not in grid.readings:
        grid.readings[key] = work_out()
    result: T = grid.readings[key]
    return result
