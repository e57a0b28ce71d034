"""The adapter to cellrune, which calculates ordinary formulas. No other module imports it."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import cellrune

from xlrel.findings import Refusal
from xlrel.language import Text
from xlrel.workbook.addresses import Area, Position, a1, quoted
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.calculation.working_copy import Content, Expression, known_error, working_copy
from xlrel.workbook.reader import serial_number
from xlrel.workbook.values import CellError, Grid, Scalar

RANDOM_SEED = 1
_BATCH = 10_000
_AMPLE = 1 << 31
_READ_LIMITS: Any = dict.fromkeys(
    (
        "max_archive_bytes",
        "max_entries",
        "max_entry_uncompressed_bytes",
        "max_total_uncompressed_bytes",
        "max_sheets",
        "max_cells_per_sheet",
        "max_total_cells",
        "max_total_cell_text_bytes",
        "max_formula_bytes",
        "max_total_formula_bytes",
        "max_tables",
    ),
    _AMPLE,
)
_CALCULATION_LIMITS: Any = {
    "max_array_cells": 5_000_000,
    "max_function_iterations": 50_000_000,
    "max_dependency_edges": 200_000_000,
}


@dataclass(frozen=True, slots=True)
class Unavailable:
    """Why a formula has no value: one of the engine's codes, or one of ours."""

    code: str
    detail: str | None = None

    @property
    def is_cause(self) -> bool:
        """False when the formula is only waiting for another cell."""
        return self.code != WAITING.code


WAITING = Unavailable("blocked_by_upstream")
Reading = Scalar | Unavailable


class FormulaEngine:
    """A working copy of a book, with one more sheet for the values that we feed in.

    It is loaded at the first `calculate`, from `constants`. Edits take effect at the next one.
    """

    def __init__(self, book: Book, now: datetime, respell: Callable[[str], str]) -> None:
        name = next(
            n for n in (f"xlrel_{k}" for k in range(len(book.sheets) + 1)) if not book.sheet(n)
        )
        self.scratch = Sheet(name, "")
        self._book = book
        self._sheets = {sheet.name: sheet for sheet in (*book.sheets, self.scratch)}
        self._now = serial_number(now, book.date_1904)
        self._respell = respell
        self._queued: dict[Sheet, dict[Position, Content]] = {}
        self._workbook: cellrune.Workbook | None = None
        self._revision = 0
        self._slots = 1
        self._next_block = (1, 8)
        self._block_width = 0
        self.generation = 0
        self.constants: Mapping[Sheet, Mapping[Position, Reading]] = {}
        self.put(self.scratch, (1, 1), Expression("XLREL_PENDING()"))
        self.pending = self.reference((1, 1))

    @property
    def is_loaded(self) -> bool:
        return self._workbook is not None

    @property
    def has_edits(self) -> bool:
        return bool(self._queued)

    def close(self) -> None:
        if self._workbook:
            self._workbook.close()

    def put(self, sheet: Sheet, position: Position, content: Content) -> None:
        self._queued.setdefault(sheet, {})[position] = content

    def new_slot(self, content: Content) -> Position:
        """Put a value in a new scratch cell. Numbers typed into a formula would lose digits."""
        column, row = divmod(self._slots, 1_000_000)
        self._slots += 1
        self.put(self.scratch, (row + 1, column + 1), content)
        return row + 1, column + 1

    def reference(self, slot: Position) -> str:
        return f"{quoted(self.scratch.name)}!{a1(slot)}"

    def array(self, grid: Grid) -> str:
        """Put a grid in scratch cells, and return an expression that gives it as an array."""
        height, width = grid.shape
        if self._next_block[0] + height > 1_048_577:
            self._next_block, self._block_width = (1, self._next_block[1] + self._block_width), 0
        area = Area.at(self._next_block, height, width)
        self._next_block = (area.bottom + 1, area.left)
        self._block_width = max(self._block_width, width)
        values = (value for row in grid.rows for value in row)
        self._queued.setdefault(self.scratch, {}).update(zip(area.positions(), values, strict=True))
        return f"_xlfn.VSTACK({quoted(self.scratch.name)}!{area})"

    def calculate(self) -> None:
        try:
            if self._workbook is None:
                self._workbook = self._load()
            else:
                self._apply(
                    _change(s, p, c) for s in self._queued for p, c in self._queued[s].items()
                )
            self._queued = {}
            self._workbook.calculate(
                today_serial=float(int(self._now)),
                now_serial=self._now,
                random_seed=RANDOM_SEED,
                calculation_limits=_CALCULATION_LIMITS,
            )
        except cellrune.CellRuneError as error:
            text = Text(
                "The formulas of this workbook cannot be loaded ({error}): save it again from "
                "Excel.",
                "Les formules de ce classeur sont illisibles ({error}) : réenregistrez-le avec "
                "Excel.",
            )
            raise Refusal("damaged_file", text.format(error=error)) from None
        self.generation += 1

    def cell(self, sheet: Sheet, position: Position) -> Reading:
        address = a1(position)
        return _reading(self._loaded.read_values(sheet.name, address, address)[0][0])

    def read(self, sheet: Sheet, area: Area) -> list[list[Reading]]:
        rows: list[list[Reading]] = []
        step = max(1, _BATCH // area.width)
        for top in range(area.top, area.bottom + 1, step):
            end = a1((min(top + step - 1, area.bottom), area.right))
            block = self._loaded.read_values(sheet.name, a1((top, area.left)), end)
            rows.extend([_reading(item) for item in row] for row in block)
        return rows

    def precedents(self, sheet: Sheet, position: Position) -> list[tuple[Sheet, Area]]:
        """Return the ranges that a formula reads, those found through INDIRECT or OFFSET too."""
        found = []
        offset: int | None = 0
        while offset is not None:
            page = self._loaded.precedents(sheet.name, a1(position), offset=offset)
            for entry in page["entries"]:
                if area := Area.parse(entry["range"]):
                    found.append((self._sheets[entry["sheet_name"]], area))
            offset = page["next_offset"]
        return found

    def dropped_tables(self) -> list[str]:
        """Return the tables that the engine left out, which it does without a word."""
        if not self._book.tables:
            return []
        sheets = self._loaded.summary()["sheets"]
        loaded = {table["display_name"] for sheet in sheets for table in sheet["tables"]}
        return [table.name for table in self._book.tables.values() if table.name not in loaded]

    @property
    def _loaded(self) -> cellrune.Workbook:
        assert self._workbook is not None, "calculate() comes before any reading"
        return self._workbook

    def _load(self) -> cellrune.Workbook:
        cells: dict[Sheet, dict[Position, Content]] = {}
        for sheet in self._sheets.values():
            known = self.constants.get(sheet, {}).items()
            cells[sheet] = {at: value for at, value in known if not isinstance(value, Unavailable)}
            cells[sheet].update(self._queued.get(sheet, {}))
        content = working_copy(self._book, cells)
        self._workbook = cellrune.Workbook.from_bytes(content, read_limits=_READ_LIMITS)
        names = [
            {
                "kind": "set_defined_name",
                "name": name.name,
                "formula": f"={self._respell(name.text)}",
                "scope_sheet": name.scope.name if name.scope else None,
                "hidden": False,
            }
            for name in self._book.names.values()
        ]
        try:
            self._apply(names)
        except cellrune.CellRuneError:
            # A formula that uses a refused name is reported; the others must not suffer for it.
            for name in names:
                with contextlib.suppress(cellrune.CellRuneError):
                    self._apply([name])
        return self._workbook

    def _apply(self, changes: Iterable[Any]) -> None:
        every = list(changes)
        for start in range(0, len(every), _BATCH):
            receipt = self._loaded.apply_changes(self._revision, every[start : start + _BATCH])
            self._revision = receipt["result_revision"]


def _reading(item: Any) -> Reading:
    kind = item["kind"]
    if kind == "error":
        return CellError(item["value"])
    if kind == "unavailable":
        return Unavailable(item["code"].removeprefix("calculation."), item["detail"])
    if kind == "unsupported":
        return Unavailable("unsupported_expression")
    value: Scalar = item.get("value")
    return value


def _change(sheet: Sheet, position: Position, content: Content) -> dict[str, object]:
    cell = {"sheet": sheet.name, "address": a1(position)}
    if content is None:
        return {"kind": "clear_cell", **cell}
    if isinstance(content, Expression):
        spill = {"dynamic_range": str(content.area)} if content.area else {}
        return {"kind": "set_formula", "formula": f"={content.text}", **cell, **spill}
    if isinstance(content, CellError):
        return {
            "kind": "set_value",
            "value": {"kind": "error", "value": known_error(content)},
            **cell,
        }
    kind = (
        "logical" if isinstance(content, bool) else "text" if isinstance(content, str) else "number"
    )
    return {"kind": "set_value", "value": {"kind": kind, "value": content}, **cell}
