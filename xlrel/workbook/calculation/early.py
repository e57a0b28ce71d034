"""Settles plain formulas before the formula engine is loaded. Often it is then not needed."""

from __future__ import annotations

from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Book, Kind, Sheet
from xlrel.workbook.calculation.cells import Cell
from xlrel.workbook.calculation.formula_engine import WAITING, FormulaEngine, Reading
from xlrel.workbook.calculation.plain import Plain, PlainFormulas
from xlrel.workbook.calculation.ranges import Ranges, Unusual
from xlrel.workbook.values import Grid, Scalar


class Early:
    """A formula is settled once all that it reads is, so its value is final.

    `known` has every cell of each sheet, with `WAITING` for those that are not settled.
    """

    def __init__(self, book: Book, cells: list[Cell], engine: FormulaEngine) -> None:
        self.known: dict[Sheet, dict[Position, Reading]] = {
            sheet: dict(sheet.values) for sheet in (*book.sheets, engine.scratch)
        }
        self.last_rows = {sheet: sheet.last[0] for sheet in self.known}
        self.formulas = PlainFormulas(book, engine.scratch)
        self.values: dict[Cell, Scalar] = {}
        self.kept: list[Cell] = []
        self.on_xlrel: list[Cell] = []
        self._engine = engine
        self._trusts_stored = book.stores_excels_values
        self._marked: dict[Sheet, set[Position]] = {sheet: set() for sheet in self.known}
        self._ours = {sheet for sheet in book.sheets if sheet.is_ours}
        self._waiting: list[tuple[Cell, Plain]] = []
        for cell in cells:
            sheet = cell.sheet
            if cell.area:
                self.known[sheet].update(dict.fromkeys(cell.area.positions(), WAITING))
                self.last_rows[sheet] = max(self.last_rows[sheet], cell.area.bottom)
            else:
                self.known[sheet][cell.position] = WAITING
                if not cell.sites and cell.formula.kind is Kind.PLAIN:
                    self._queue(cell, cell.text)

    def take_calls(self, cell: Cell) -> None:
        """Take up a formula whose calls of our functions have all been made."""
        values = [site.outcome.value for site in cell.sites if site.outcome]
        if cell.formula.kind is not Kind.PLAIN or Grid in map(type, values):
            return
        if cell.sites[0].is_whole_formula:
            assert not isinstance(values[0], Grid)
            self._settle(cell, values[0], on_xlrel=True)
            return
        for site, value in zip(cell.sites, values, strict=True):
            assert not isinstance(value, Grid)
            slot = self._engine.new_slot(value)
            self.known[self._engine.scratch][slot] = value
            self.last_rows[self._engine.scratch] = max(
                slot[0], self.last_rows[self._engine.scratch]
            )
            site.result = self._engine.reference(slot)
        self._queue(cell, cell.expression().text)

    def sweep(self) -> bool:
        """Go once through the formulas that wait, and tell whether any was settled."""
        waiting, self._waiting, before = self._waiting, [], len(self.values)
        ranges = Ranges(self._read, self.last_rows, self._marked)
        for item in waiting:
            try:
                if not self._tried(*item, ranges):
                    self._waiting.append(item)
            except Unusual:
                continue
        return len(self.values) > before

    def _queue(self, cell: Cell, text: str) -> None:
        if plain := self.formulas.read(text, cell.sheet, cell.position[0]):
            self._waiting.append((cell, plain))

    def _read(self, sheet: Sheet, area: Area) -> list[Reading]:
        return list(map(self.known[sheet].get, area.positions()))

    def _tried(self, cell: Cell, plain: Plain, ranges: Ranges) -> bool:
        row, on_xlrel, inputs = cell.position[0], bool(cell.sites), list[object]()
        for read in plain.reads:
            sheet, top, left, _, _, is_range = read
            if is_range:
                span = ranges.span(sheet, read.area(row))
                if span.among(span.strip.waiting):
                    return False
                inputs.append(span)
                on_xlrel = on_xlrel or bool(span.among(span.strip.marked)) or sheet in self._ours
            else:
                position = (top or row, left)
                if (value := self.known[sheet].get(position)) is WAITING:
                    return False
                inputs.append(value)
                on_xlrel = on_xlrel or position in self._marked[sheet] or sheet in self._ours
        if cell.has_stored and self._trusts_stored and not on_xlrel:
            self.kept.append(cell)
            self._settle(cell, cell.formula.stored, on_xlrel)
        else:
            self._settle(cell, plain.value(inputs), on_xlrel)
        return True

    def _settle(self, cell: Cell, value: Scalar, on_xlrel: bool) -> None:
        self.known[cell.sheet][cell.position] = self.values[cell] = value
        if on_xlrel:
            self.on_xlrel.append(cell)
            self._marked[cell.sheet].add(cell.position)
