"""What the analyses share: the computed sheets, what was read from them, and what was found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from xlrel.findings import InputError, InputErrors, Level, Place, Remark
from xlrel.language import Language, Text
from xlrel.presentation import Figure, Listing, Page, as_data
from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.calculation import Calculation
from xlrel.workbook.package import too_large
from xlrel.workbook.store import Changes, current_values
from xlrel.workbook.tables import Table, TableKind, find_table
from xlrel.workbook.tables.headings import stems
from xlrel.workbook.tables.records import SEARCHED_ROWS
from xlrel.workbook.values import Grid, Scalar

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

_MOST_LAID_OUT = 25_000_000
_TOO_WIDE = Text(
    "25 million cells in a table's sheet, with the empty ones to the left of a value",
    "25 millions de cellules sur la feuille d'un tableau, avec les vides à gauche d'une valeur",
)


@dataclass(frozen=True)
class Request:
    """The options of a run. `profile` is a preset's name, or the workspace of another file."""

    language: Language | None = None
    profile: str | Workspace | None = None
    library: Workspace | None = None
    threshold: float | None = None
    checks_live_values: bool = False
    methods: tuple[str, ...] = ()
    environment: str | None = None
    is_uniform: bool = False  # no assembly keeps a method of its own


class SheetData:
    """One of the user's sheets. Only its first rows are laid out until a table is found there."""

    def __init__(
        self,
        name: str,
        rows: Callable[[int | None], list[list[Scalar]]],
        calls: frozenset[str] = frozenset(),
        merged: Sequence[Area] = (),
        formulas: Container[Position] = (),
    ) -> None:
        self.name = name
        self.calls = calls
        self.merged = merged
        self.formulas = formulas
        self._rows = rows

    @classmethod
    def of_grid(cls, grid: Grid) -> SheetData:
        return cls(grid.sheet or "", lambda last: grid.rows[:last])

    @classmethod
    def of_sheet(cls, sheet: Sheet, change: Changes | None, calls: set[str]) -> SheetData:
        def rows(last: int | None) -> list[list[Scalar]]:
            lines, room = dict[int, list[Scalar]](), _MOST_LAID_OUT
            for (row, column), value in current_values(sheet, change, last).items():
                if value is not None:
                    line = lines.setdefault(row, [])
                    if (room := room - max(0, column - len(line))) < 0:
                        raise too_large(sheet.name, _TOO_WIDE)
                    line.extend([None] * (column - len(line)))
                    shown_as = sheet.formats.get((row, column))
                    line[column - 1] = (
                        shown_as(value) if shown_as and type(value) is float else value
                    )
            return [lines.get(row, []) for row in range(1, max(lines, default=0) + 1)]

        return cls(sheet.name, rows, frozenset(calls), sheet.merged, sheet.formulas)

    @cached_property
    def head(self) -> Grid:
        return Grid(self._rows(SEARCHED_ROWS), self.name)

    @cached_property
    def words(self) -> set[str]:
        """Whatever its first rows could be a heading for."""
        texts = {cell for row in self.head.rows for cell in row if isinstance(cell, str)}
        return {stem for text in texts for stem in stems(text)}

    @cached_property
    def grid(self) -> Grid:
        return Grid(self._rows(None), self.name)


class Workspace:
    def __init__(self, name: str, sheets: Sequence[SheetData], request: Request) -> None:
        self.name = name
        self.sheets = sheets
        self.request = request
        self.remarks: list[Remark] = []
        self.languages: Counter[Language] = Counter()
        self._read: dict[object, Any] = {}

    @classmethod
    def of_book(
        cls, name: str, book: Book, calculation: Calculation, request: Request
    ) -> Workspace:
        sheets = [
            SheetData.of_sheet(
                sheet, calculation.changes.get(sheet), calculation.calls.get(sheet, set())
            )
            for sheet in book.sheets
            if sheet.is_worksheet and not sheet.is_ours
        ]
        workspace = cls(name, sheets, request)
        workspace.remarks += calculation.remarks
        workspace.languages += calculation.languages
        return workspace

    @property
    def language(self) -> Language:
        """The language asked for, or else that of most of the headings read so far."""
        return self.request.language or (
            "fr" if self.languages["fr"] > self.languages["en"] else "en"
        )

    def get(self, reader: Callable[[Workspace], T]) -> T:
        """Return what a reader makes of the workbook. It runs, and reports, only once."""
        if reader not in self._read:
            self._read[reader] = reader(self)
        result: T = self._read[reader]
        return result

    def fork(self, known: Mapping[object, object], forgetting: Container[object]) -> Workspace:
        """Return a copy in which some readers have other results. Its findings go nowhere."""
        other = Workspace(self.name, self.sheets, self.request)
        other._read = {
            key: value for key, value in self._read.items() if key not in forgetting
        } | dict(known)
        return other

    def tables(self, kind: TableKind, besides: Container[str | None] = ()) -> list[Table]:
        """Return the tables of a kind, but not on the sheets named in `besides`."""
        sheets = [sheet for sheet in self.sheets if sheet.name not in besides]
        for sheet in sheets:
            if (kind, sheet) not in self._read:
                self._read[kind, sheet] = find_table(sheet.head, kind) and find_table(
                    sheet.grid, kind
                )
        return [table for sheet in sheets if (table := self._read[kind, sheet])]

    def note_language(self, table: Table) -> None:
        """Count a table that is being analysed towards the language of the results."""
        if language := table.header.language:
            self.languages[language] += len(table.header.headings)

    def say(self, level: Level, code: str, text: Text, place: Place | None = None) -> None:
        self.remarks.append(Remark(level, code, text.capitalised(), place))

    def report(self, error: InputError, place: Place | None = None) -> None:
        for each in error.errors if isinstance(error, InputErrors) else [error]:
            self.say("error", each.code, each.cause, each.place or place)

    def adopt(self, remark: Remark, place: Place | None) -> None:
        self.say(remark.level, remark.code, remark.text, remark.place or place)


@dataclass(frozen=True, eq=False)
class Analysis(Mapping[str, Any]):
    """The results of one analysis. As a mapping, it is its object in the JSON.

    `listings` are its own tables, if it shares its pages with other analyses. `model` is what
    it solved, for the report to draw.
    """

    kind: str
    sheet: str | None
    figures: Mapping[str, Any]
    pages: Sequence[Page] = field(default=(), repr=False)
    headline: Sequence[Figure] = field(default=(), repr=False)
    language: Language = "en"
    listings: Sequence[Listing] | None = field(default=None, repr=False)
    model: object = field(default=None, repr=False)

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "sheet": self.sheet, **self.figures}

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables of the result sheets, as data frames."""
        import pandas as pd

        on_pages = [listing for page in self.pages for listing in page.listings]
        return {
            listing.key: pd.DataFrame(
                [[as_data(item, self.language) for item in row] for row in listing.rows],
                columns=[column.key for column in listing.fields],
            )
            for listing in (on_pages if self.listings is None else self.listings)
        }

    def __getitem__(self, key: str) -> Any:
        return self.to_json()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.to_json())

    def __len__(self) -> int:
        return len(self.to_json())
