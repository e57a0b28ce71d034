"""Takes sums and ranks over tall ranges away from the engine, which would redo them on each row."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass

from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Kind, Sheet
from xlrel.workbook.calculation.cells import Cell
from xlrel.workbook.calculation.early import Early
from xlrel.workbook.calculation.formula_engine import WAITING, FormulaEngine, Reading, Unavailable
from xlrel.workbook.calculation.plain import Plain
from xlrel.workbook.calculation.plain_functions import FUNCTIONS
from xlrel.workbook.calculation.ranges import Ranges, Span, Unusual
from xlrel.workbook.calculation.references import Reference
from xlrel.workbook.calculation.working_copy import Expression
from xlrel.workbook.formula_text import calls, mentions

MANY = 150
_MOST_ROUNDS = 12
_NAMES = [name for name, function in FUNCTIONS.items() if function.ranges]
_has_total, _has_variables = mentions(_NAMES), mentions(["LET", "LAMBDA"])


@dataclass(slots=True)
class _Total:
    plain: Plain
    sheet: Sheet
    position: Position
    value: Reading = WAITING


class Totals:
    """The formula, or a scratch cell in place of the call, is filled in once its ranges are.

    A formula that this does not suit is given back to the engine as it was written.
    """

    def __init__(self, engine: FormulaEngine, early: Early, fixed: Container[Cell]) -> None:
        self._engine, self._early, self._fixed = engine, early, fixed
        self._totals: dict[Cell, list[_Total]] = {}
        self._generation = self._rounds = 0

    def take(self, cells: Iterable[Cell]) -> None:
        candidates = [
            cell
            for cell in cells
            if not cell.sites and cell.formula.kind is Kind.PLAIN
            if _has_total(cell.text) and not _has_variables(cell.text)
        ]
        for cell in candidates if len(candidates) >= MANY else ():
            if plain := self._tall(cell.text, cell):
                self._totals[cell] = [_Total(plain, cell.sheet, cell.position)]
                self._engine.put(cell.sheet, cell.position, Expression(self._engine.pending))
            else:
                self._take_calls(cell)

    def _take_calls(self, cell: Cell) -> None:
        engine, pieces, done = self._engine, list[str](), 0
        for call in calls(cell.text):
            if call.name not in _NAMES or call.start < done:
                continue
            if plain := self._tall(cell.text[call.start : call.end], cell):
                slot = engine.new_slot(Expression(engine.pending))
                self._totals.setdefault(cell, []).append(_Total(plain, engine.scratch, slot))
                pieces += [cell.text[done : call.start], engine.reference(slot)]
                done = call.end
        if pieces:
            engine.put(cell.sheet, cell.position, Expression("".join(pieces) + cell.text[done:]))

    def _tall(self, text: str, cell: Cell) -> Plain | None:
        plain = self._early.formulas.read(text, cell.sheet, row := cell.position[0])
        return plain if plain and any(r.area(row).height >= MANY for r in plain.reads) else None

    def reads(self, cell: Cell) -> list[Reference]:
        """Return the ranges that the engine no longer knows this formula to read."""
        totals, row = self._totals.get(cell, ()), cell.position[0]
        return [(read.sheet, read.area(row)) for total in totals for read in total.plain.reads]

    def advance(self) -> None:
        if self._generation == self._engine.generation:
            return
        self._generation = self._engine.generation
        ranges, has_moved = Ranges(self._read, self._early.last_rows, {}), False
        for cell, totals in list(self._totals.items()):
            try:
                for total in totals if self._is_open(cell) else ():
                    value = self._value(total.plain, cell.position[0], ranges)
                    if value != total.value or type(value) is not type(total.value):
                        total.value, has_moved = value, True
                        content = (
                            Expression(self._engine.pending)
                            if isinstance(value, Unavailable)
                            else value
                        )
                        self._engine.put(total.sheet, total.position, content)
            except Unusual:
                self.give_back(cell)
        self._rounds += has_moved
        if self._rounds > _MOST_ROUNDS:  # each row waits for the one before
            for cell in list(self._totals):
                self.give_back(cell)

    def waiting(self) -> list[Cell]:
        return [
            cell
            for cell, totals in self._totals.items()
            if self._is_open(cell) and any(total.value is WAITING for total in totals)
        ]

    def _is_open(self, cell: Cell) -> bool:
        return cell not in self._fixed and not cell.obstacle

    def give_back(self, cell: Cell) -> None:
        if self._is_open(cell):
            del self._totals[cell]
            self._engine.put(cell.sheet, cell.position, Expression(cell.text))

    def _value(self, plain: Plain, row: int, ranges: Ranges) -> Reading:
        inputs: list[Reading | Span] = []
        for read in plain.reads:
            area = read.area(row)
            each = (
                ranges.span(read.sheet, area) if read.is_range else self._read(read.sheet, area)[0]
            )
            if isinstance(each, Unavailable) or (
                isinstance(each, Span) and each.among(each.strip.waiting)
            ):
                return WAITING
            inputs.append(each)
        return plain.value(inputs)

    def _read(self, sheet: Sheet, area: Area) -> list[Reading]:
        cells = list(map(self._early.known[sheet].get, area.positions()))
        if any(cell is WAITING for cell in cells):
            return [cell for row in self._engine.read(sheet, area) for cell in row]
        return cells
