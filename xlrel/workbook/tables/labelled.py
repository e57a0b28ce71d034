"""Single values that stand to the right of their label, read like one row of a table."""

from __future__ import annotations

from dataclasses import dataclass, field

from xlrel.findings import Place
from xlrel.workbook.tables.declaration import TableKind
from xlrel.workbook.tables.headings import Header, Heading, recognise
from xlrel.workbook.tables.records import Record, Table
from xlrel.workbook.values import Grid


@dataclass(eq=False)
class _Scattered(Grid):
    places: list[Place | None] = field(default_factory=list)

    def place(self, row: int, column: int) -> Place | None:
        return self.places[column]


def labelled_values(grid: Grid, kind: TableKind, last_row: int) -> Record:
    """Return the values whose labels start a row, down to `last_row`."""
    values, header = _Scattered([[]], grid.sheet), Header(0)
    for number, row in enumerate(grid.rows[:last_row]):
        index, label = next(
            ((n, cell) for n, cell in enumerate(row) if cell is not None), (0, None)
        )
        found = recognise(label, kind) if isinstance(label, str) else None
        if found and found[0].column.key not in header.headings:
            heading = Heading(len(values.places), str(label), *found)
            header.headings[found[0].column.key] = heading
            header.every[found[0].column.key] = [heading]
            # A label that is merged over several columns has its number further to the right.
            beside = next((n for n in range(index + 1, len(row)) if row[n] is not None), 0)
            at = beside if isinstance(row[beside], float) and beside <= index + 4 else index + 1
            values.rows[0].append(row[at] if at < len(row) else None)
            values.places.append(grid.place(number, at))
    return Record(Table(kind, values, header), header, 0)
