"""Has the engine evaluate a piece of a formula, in a spare cell of the formula's own row.

Staying on that row and sheet keeps `[#This Row]`, ROW(), INDIRECT and local names right.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Position
from xlrel.workbook.book import Kind, Sheet
from xlrel.workbook.calculation.cells import Cell
from xlrel.workbook.calculation.formula_engine import WAITING, FormulaEngine, Unavailable
from xlrel.workbook.calculation.working_copy import Expression
from xlrel.workbook.values import SPILL_ERROR, Grid, Scalar, Value

FIRST_SPARE_COLUMN = 8193
_SINGLE_COLUMNS = 2048
_SHAPE_BASE = 32768
_OWN_COLUMN = re.compile(r'("(?:[^"]|"")*")|(?<![\w.])COLUMN\(\s*\)', re.IGNORECASE)
_NO_ROOM = Unavailable("resource_limit_exceeded")


@dataclass(slots=True, eq=False)
class Probe:
    cell: Cell
    spell: Callable[[], str]
    as_array: bool
    area: Area | None
    shape: Probe | None = None


class Probes:
    """Hands out the spare cells, from `first_column` on."""

    def __init__(self, engine: FormulaEngine, first_column: int) -> None:
        self._engine = engine
        self._first_column = first_column
        self._used: dict[tuple[Sheet, int], int] = {}
        self._free_from_row: dict[Sheet, list[int]] = {}

    def add(self, cell: Cell, spell: Callable[[], str], as_array: bool = False) -> Probe:
        """`spell` gives the expression; it is asked again whenever the cell is rewritten."""
        row = cell.position[0]
        used = self._used[cell.sheet, row] = self._used.get((cell.sheet, row), 0) + 1
        column = self._first_column + used - 1
        fits = used <= _SINGLE_COLUMNS and column <= LAST_COLUMN
        probe = Probe(cell, spell, as_array, Area.at((row, column)) if fits else None)
        cell.probes += (probe,)
        self.write(probe)
        return probe

    def add_shape(self, cell: Cell, spell: Callable[[], str]) -> Probe:
        return self.add(cell, lambda: f"ROWS({spell()})*{_SHAPE_BASE}+COLUMNS({spell()})", True)

    def write(self, probe: Probe) -> None:
        if probe.area is None:
            return
        column = str(probe.cell.position[1])
        text = _OWN_COLUMN.sub(lambda match: match[1] or column, probe.spell())
        expression = (
            Expression(text, Kind.DYNAMIC, probe.area) if probe.as_array else Expression(text)
        )
        self._engine.put(probe.cell.sheet, probe.area.corner, expression)

    def shape(self, probe: Probe) -> tuple[int, int] | Unavailable:
        """Read a probe made by `add_shape`. An error value has one row and one column."""
        code = self._engine.cell(probe.cell.sheet, probe.area.corner) if probe.area else _NO_ROOM
        if isinstance(code, Unavailable):
            return code
        return divmod(int(code), _SHAPE_BASE) if isinstance(code, float) else (1, 1)

    def read(self, probe: Probe) -> Value | Unavailable:
        """Return the value. An array of a new size is given room first, and read next time."""
        if probe.area is None:
            return _NO_ROOM
        rows = self._engine.read(probe.cell.sheet, probe.area)
        first = rows[0][0]
        if probe.as_array and first == SPILL_ERROR:
            if probe.shape is None:
                probe.shape = self.add_shape(probe.cell, probe.spell)
                return WAITING
            shape = self.shape(probe.shape)
            if isinstance(shape, Unavailable):
                return shape
            if shape != (probe.area.height, probe.area.width):
                self._engine.put(probe.cell.sheet, probe.area.corner, None)
                probe.area = self._block(probe.cell.sheet, probe.cell.position, *shape)
                self.write(probe)
                return WAITING if probe.area else _NO_ROOM
        if probe.area.size == 1 or isinstance(first, Unavailable):
            return first
        return Grid(cast("list[list[Scalar]]", rows))

    def _block(self, sheet: Sheet, position: Position, height: int, width: int) -> Area | None:
        row, first = position[0], self._first_column + _SINGLE_COLUMNS
        free_from = self._free_from_row.setdefault(sheet, [1] * max(0, LAST_COLUMN - first + 1))
        run = 0
        for index, free_row in enumerate(free_from if row + height - 1 <= LAST_ROW else []):
            run = run + 1 if free_row <= row else 0
            if run == width:
                free_from[index - width + 1 : index + 1] = [row + height] * width
                return Area.at((row, first + index - width + 1), height, width)
        return None
