"""A workbook's cells, formulas, names and tables, as read from its package."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from operator import itemgetter

from xlrel.findings import Place
from xlrel.workbook.addresses import Area, Position, a1
from xlrel.workbook.values import Scalar

RESULT_PREFIX = "xlrel "


class Kind(Enum):
    """How a formula gives its result."""

    PLAIN = "one value"
    ARRAY = "a fixed range, entered with Ctrl+Shift+Enter"
    DYNAMIC = "a range that follows the size of the result"
    DATA_TABLE = "a what-if table"


@dataclass(slots=True, eq=False)
class Formula:
    """A formula without its `=`. `followers` has the stored values of an array's other cells."""

    text: str
    stored: Scalar
    kind: Kind = Kind.PLAIN
    area: Area | None = None
    followers: dict[Position, Scalar] | None = None


@dataclass(eq=False)
class Sheet:
    name: str
    part: str
    is_worksheet: bool = True
    visible: bool = True
    values: dict[Position, Scalar] = field(default_factory=dict)
    formulas: dict[Position, Formula] = field(default_factory=dict)
    formats: dict[Position, type[float]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)
    filtered: Area | None = None

    @property
    def is_ours(self) -> bool:
        return self.name.casefold().startswith(RESULT_PREFIX)

    @cached_property
    def last(self) -> Position:
        """The last row and the last column in use."""
        ends = [(f.area.bottom, f.area.right) for f in self.formulas.values() if f.area]
        used = [(1, 1), *self.values, *self.formulas, *ends]
        return max(map(itemgetter(0), used)), max(map(itemgetter(1), used))

    def place(self, position: Position) -> Place:
        return Place(self.name, a1(position))


@dataclass(frozen=True)
class Table:
    """An Excel table, which formulas name as in `Parts[Stress]`."""

    name: str
    sheet: Sheet
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int
    filtered: bool


@dataclass(frozen=True)
class Name:
    """A defined name, of the whole workbook or of one sheet."""

    name: str
    text: str
    scope: Sheet | None


@dataclass(eq=False)
class Book:
    part: str
    sheets: list[Sheet]
    names: dict[tuple[str, Sheet | None], Name] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    date_1904: bool = False
    manual: bool = False
    iterative: bool = False
    asks_full_calculation: bool = False
    rounds_to_display: bool = False

    @property
    def stores_excels_values(self) -> bool:
        return not (self.manual or self.asks_full_calculation)

    @cached_property
    def _by_name(self) -> dict[str, Sheet]:
        return {sheet.name.casefold(): sheet for sheet in self.sheets}

    def sheet(self, name: str) -> Sheet | None:
        return self._by_name.get(name.casefold())

    def name(self, name: str, seen_from: Sheet | None) -> Name | None:
        key = name.casefold()
        return self.names.get((key, seen_from)) or self.names.get((key, None))
