"""The rows of a table, whose cells are read as their columns declare."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from xlrel.findings import InputError, InputErrors, InputFault, Place
from xlrel.language import Text, listing, located
from xlrel.quantities import Quantity, common_decimal_mark, tidy
from xlrel.words import Vocabulary, nearest
from xlrel.workbook.entries import ErrorEntry, as_number, as_text, is_blank
from xlrel.workbook.tables.declaration import TableKind
from xlrel.workbook.tables.headings import Header, best_header, header_at, with_unit_row
from xlrel.workbook.values import CellError, Grid, Scalar

_TOTAL = re.compile(
    r"\W*(?:(?:sub|sous|grand)[ -]?)?(?:totals?|totaux|sum|somme|cumul|σ)\b", re.IGNORECASE
)
SEARCHED_ROWS = 300
ENTER_IT = Text("Enter it.", "Renseignez cette cellule.")
T = TypeVar("T")
_NO_VALUE = ("-", "–", "—")


@dataclass(eq=False)
class Table:
    kind: TableKind
    grid: Grid
    header: Header
    records: list[Record] = field(default_factory=list)

    @cached_property
    def decimal_mark(self) -> str | None:
        numeric = [
            key for key in self.header.headings if isinstance(self.kind[key].holds, Quantity)
        ]
        return common_decimal_mark(record.cell(key) for record in self.records for key in numeric)


@dataclass(slots=True, eq=False)
class Record:
    """One row. `row` counts from 0 in the grid."""

    table: Table
    header: Header
    row: int

    def cell(self, key: str) -> Scalar:
        """Return a cell as it is stored; None if it is blank or its column is absent."""
        heading, cells = self.header.headings.get(key), self.table.grid.rows[self.row]
        value = cells[heading.index] if heading and heading.index < len(cells) else None
        return None if isinstance(value, str) and tidy(value) in ("", *_NO_VALUE) else value

    def texts(self, key: str) -> list[str]:
        """Return the text of each cell under a heading of this column, the surest first."""
        cells = self.table.grid.rows[self.row]
        headings = sorted(self.header.every.get(key, ()), key=lambda other: other.spelling.rank)
        return [
            text for h in headings if h.index < len(cells) and (text := as_text(cells[h.index]))
        ]

    def filled(self) -> list[str]:
        return [key for key in self.header.headings if self.cell(key) is not None]

    def place(self, key: str | None = None) -> Place | None:
        heading = self.header.headings.get(key or "")
        heading = heading or min(self.header.headings.values(), key=lambda h: h.index, default=None)
        return self.table.grid.place(self.row, heading.index) if heading else None

    @property
    def is_total(self) -> bool:
        """Tell whether the row is labelled as a total."""
        first = next((c for c in self.table.grid.rows[self.row] if not is_blank(c)), None)
        return isinstance(first, str) and bool(_TOTAL.match(first))

    def text(self, key: str) -> str | None:
        value = self._entry(key)
        return None if value is None else as_text(value)

    def choice(self, key: str) -> str | None:
        """Return the key of the word in a cell."""
        word, vocabulary = self.text(key), self.table.kind[key].holds
        assert isinstance(vocabulary, Vocabulary)
        try:
            return None if word is None else vocabulary.key(word)
        except InputError as error:
            raise self.error(key, error.code, error.cause) from None

    def number(self, key: str) -> float | None:
        """Return a cell in xlrel's unit, checked against its column's bounds."""
        value, column = self._entry(key), self.table.kind[key]
        if value is None:
            return None
        assert isinstance(column.holds, Quantity)
        mark = self.table.decimal_mark if isinstance(value, str) else None
        try:
            number = as_number(value, column.holds, mark, self.header.headings[key].conversion)
            return column.bounds.check(number) if column.bounds else number
        except InputError as error:
            raise self.error(key, error.code, error.cause) from None

    def needed(self, key: str) -> float:
        if (number := self.number(key)) is None:
            raise self.blank(key, ENTER_IT)
        return number

    def error(self, key: str | None, code: InputFault, cause: Text) -> InputError:
        """Return an error that names a cell of this row."""
        place = self.place(key)
        if place is None:
            row = Text("row {row} of the table", "ligne {row} du tableau").format(row=self.row + 1)
            cause = located(row, cause)
        return InputError(code, cause, place)

    def blank(self, key: str, remedy: Text) -> InputError:
        cause = Text("{heading} is blank.", "{heading} est vide.")
        return self.error(
            key, "missing_input", cause.format(heading=self.table.kind[key].heading) + remedy
        )

    def _entry(self, key: str) -> Scalar:
        value = self.cell(key)
        if isinstance(value, CellError):
            raise ErrorEntry.of(self.table.kind[key].heading, value, self.place(key))
        return value


def first_to_state(records: Iterable[Record], key: str) -> Record | None:
    return next((record for record in records if record.cell(key) is not None), None)


def read_each(records: Iterable[Record], read: Callable[[Record], T]) -> list[T]:
    """Read every row, and raise all their faults together."""
    values, errors = [], []
    for record in records:
        try:
            values.append(read(record))
        except InputError as error:
            errors.append(error if error.place else record.error(None, error.code, error.cause))
    if errors:
        raise InputErrors(errors)
    return values


def read_table(grid: Grid, kind: TableKind) -> Table:
    """Read the table in a grid. Blank rows and repeated headings are passed over."""
    header = best_header(grid.rows, kind)
    if header is None or header.lacks(kind):
        raise _not_found(grid, kind, header)
    return _with_records(grid, kind, header)


def find_table(grid: Grid, kind: TableKind) -> Table | None:
    """Return the table of a kind on a sheet, if its headings are in the sheet's first rows."""
    header = best_header(grid.rows[:SEARCHED_ROWS], kind)
    return None if header is None or header.lacks(kind) else _with_records(grid, kind, header)


def _with_records(grid: Grid, kind: TableKind, header: Header) -> Table:
    table = Table(kind, grid, header)
    for number in range(header.row + 1, len(grid.rows)):
        if number <= header.row:
            continue
        again = header_at(grid.rows[number : number + 1], 0, kind)
        if again and not again.lacks(kind):
            again.row = number
            header = with_unit_row(grid.rows, again)
        elif (record := Record(table, header, number)).filled():
            table.records.append(record)
    return table


def check_unambiguous(table: Table) -> None:
    """Refuse a table in which two headings name the same column."""
    for rival in table.header.rivals:
        cause = Text(
            'two columns are headed "{heading}". Rename the one that xlrel must not read.',
            "deux colonnes s'intitulent « {heading} ». Renommez celle que xlrel ne doit pas lire.",
        ).format(heading=rival.spelling.column.heading)
        raise InputError("unreadable_input", cause, table.grid.place(table.header.row, rival.index))


def _not_found(grid: Grid, kind: TableKind, header: Header | None) -> InputError:
    if header is None:
        cause = Text(
            "no heading row was found for the {name}. Select the table with its headings "
            "({headings}); for an Excel table, write Name[#All].",
            "aucune ligne d'en-têtes n'a été trouvée pour : {name}. Sélectionnez le tableau avec "
            "ses en-têtes ({headings}) ; pour un tableau Excel, écrivez Nom[#Tout].",
        )
        headings = listing(column.heading for column in kind.columns if column.required)
        return InputError(
            "missing_input", cause.format(name=kind.name, headings=headings), grid.place(0, 0)
        )
    missing = header.lacks(kind)
    cause = Text(
        "the {name} has no column for: {missing}. Add it, or widen the range.",
        "{name} : il manque la colonne {missing}. Ajoutez-la, ou élargissez la plage.",
    ).format(name=kind.name, missing=listing(column.heading for column in missing))
    used = {heading.index for heading in header.headings.values()}
    unknown = [
        c for n, c in enumerate(grid.rows[header.row]) if isinstance(c, str) and n not in used
    ]
    if near := _misspelt(unknown, [column.heading for column in missing]):
        cause += Text('Is "{near}" meant for it?', "Est-ce « {near} » ?").format(near=near)
    return InputError("missing_input", cause, grid.place(header.row, min(used)))


def _misspelt(unknown: Sequence[str], wanted: Sequence[Text]) -> str | None:
    found = (nearest(heading, unknown, most=1) for text in wanted for heading in (text.en, text.fr))
    return next((near[0] for near in found if near), None)
