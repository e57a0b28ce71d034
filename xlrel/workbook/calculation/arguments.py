"""Where each argument of a call comes from, and its value at this point of the calculation."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Position, a1
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.calculation.cells import Cell, Site
from xlrel.workbook.calculation.formula_engine import WAITING, FormulaEngine, Reading, Unavailable
from xlrel.workbook.calculation.probes import Probe, Probes
from xlrel.workbook.calculation.references import Reference, resolve
from xlrel.workbook.formula_text import Call, Span
from xlrel.workbook.reader import MAX_CELLS
from xlrel.workbook.values import Grid, Scalar, Value

_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]{1,2})?")
_STRING = re.compile(r'"(?:[^"]|"")*"')


@dataclass(frozen=True, slots=True)
class Constant:
    value: Scalar


Source = Constant | Reference | Site | Probe


@lru_cache(maxsize=4096)
def _constant(text: str) -> Constant | None:
    if not text:
        return Constant(None)
    if _NUMBER.fullmatch(text):
        return Constant(float(text))
    if _STRING.fullmatch(text):
        return Constant(text[1:-1].replace('""', '"'))
    return Constant(text.upper() == "TRUE") if text.upper() in ("TRUE", "FALSE") else None


class Arguments:
    """Reads constants from the book, and asks the engine only for what formulas give."""

    def __init__(
        self,
        book: Book,
        known: Mapping[Sheet, Mapping[Position, Reading]],
        engine: FormulaEngine,
        probes: Probes,
    ) -> None:
        self._book = book
        self._engine = engine
        self._probes = probes
        self._known = known
        self._references: dict[tuple[str, Sheet], Reference | None] = {}
        self._grids: dict[Reference, tuple[int | None, Grid | Unavailable]] = {}

    def source(self, cell: Cell, call: Call, span: Span, as_array: bool) -> Source:
        text = cell.text[span[0] : span[1]].strip()
        if text[:1].isalpha() and (area := Area.parse(text)):
            return cell.sheet, area
        if constant := _constant(text):
            return constant
        if not (call.parent and _is_variable(text, cell, call)) and (
            found := self._resolve(text, cell)
        ):
            return found
        for site in cell.sites:
            if span[0] <= site.call.start < span[1] and site.call.end - site.call.start == len(
                text
            ):
                return site

        def spell() -> str:
            # A formula turns a blank into 0, but a function must see that nothing was entered.
            name = "_xlpm.xlrel_value"
            piece = cell.rendered(span)
            if as_array:
                return cell.in_scope(
                    f'_xlfn.LET({name},{piece},IF(ISBLANK({name}),"",{name}))', call
                )
            return cell.in_scope(f'IF(ISBLANK({piece}),"",{piece})', call)

        return self._probes.add(cell, spell, as_array)

    def reference(self, cell: Cell, span: Span) -> Reference | None:
        return self._resolve(cell.text[span[0] : span[1]].strip(), cell)

    @staticmethod
    def hides_blanks(source: Source) -> bool:
        """Tell whether an empty text from this source may stand for an empty cell."""
        return isinstance(source, Probe)

    def value(self, source: Source) -> Value | Unavailable:
        if isinstance(source, tuple):
            sheet, area = source
            top, left, bottom, right = area
            if top == bottom and left == right:
                return self._cell(sheet, (top, left))
            return self._grid(sheet, area)
        if isinstance(source, Constant):
            return source.value
        if isinstance(source, Site):
            return source.outcome.value if source.outcome else source.obstacle or WAITING
        return self._probes.read(source) if self._engine.is_loaded else WAITING

    def forget_waiting(self) -> None:
        """Cells were settled without the engine."""
        self._grids = {key: each for key, each in self._grids.items() if each[0] is None}

    def _resolve(self, text: str, cell: Cell) -> Reference | None:
        key = (text, cell.sheet)
        if key not in self._references:
            self._references[key] = resolve(text, self._book, cell.sheet, cell.position)
        return self._references[key]

    def _cell(self, sheet: Sheet, position: Position) -> Reading:
        value = self._known[sheet].get(position)
        if value is WAITING:
            value = self._engine.cell(sheet, position) if self._engine.is_loaded else WAITING
            if isinstance(value, Unavailable):
                return WAITING
        if sheet.formats and type(value) is float and position in sheet.formats:
            return sheet.formats[position](value)
        return value

    def _grid(self, sheet: Sheet, area: Area) -> Grid | Unavailable:
        """Give the same object while the values stay the same, so that a table is parsed once."""
        generation, known = self._grids.get((sheet, area), (-1, WAITING))
        if generation is None or generation == self._engine.generation:
            return known
        used = self._used_part(sheet, area)
        if used.size > MAX_CELLS:
            return Unavailable("resource_limit_exceeded")
        columns = range(used.left, used.right + 1)
        rows = [
            [self._cell(sheet, (row, c)) for c in columns]
            for row in range(used.top, used.bottom + 1)
        ]
        if any(value is WAITING for row in rows for value in row):
            known = WAITING
        elif not (isinstance(known, Grid) and known.rows == rows):
            known = Grid(cast("list[list[Scalar]]", rows), sheet.name, used.corner)
        constant = all(self._known[sheet].get(at) is not WAITING for at in used.positions())
        self._grids[sheet, area] = (None if constant else self._engine.generation, known)
        return known

    def _used_part(self, sheet: Sheet, area: Area) -> Area:
        """Cut whole columns and rows down to the cells in use."""
        if area.size < 100_000 and area.width < LAST_COLUMN // 4:
            return area
        # A spill elsewhere must not count: it may be this very call's result.
        waiting = (at for at, value in self._known[sheet].items() if value is WAITING)
        spilled = (at for at in waiting if area.overlaps(Area.at(at)))
        rows, columns = zip((1, 1), *sheet.values, *sheet.formulas, *spilled, strict=True)
        if area.height == LAST_ROW or area.size > MAX_CELLS:
            area = area._replace(bottom=max(area.top, min(area.bottom, max(rows))))
        if area.width >= LAST_COLUMN // 4:
            area = area._replace(right=max(area.left, min(area.right, max(columns))))
        return area


def filled_down(site: Site) -> list[Source | int] | None:
    """Return the sources that the call has on any row; a number is a column of the row itself."""
    pattern: list[Source | int] = []
    row = site.cell.position[0]
    for (start, end), source in zip(site.call.arguments, site.sources, strict=True):
        text = site.cell.text[start:end].strip()
        if isinstance(source, Constant | tuple) and str(row) not in text:
            pattern.append(source)
        elif isinstance(source, tuple) and text.replace("$", "") == a1((row, source[1].left)):
            pattern.append(source[1].left)
        else:
            return None
    return pattern


def _is_variable(word: str, cell: Cell, call: Call) -> bool:
    lets = [outer for outer in call.ancestors() if outer.name == "LET"]
    variables = (cell.text[start:end] for let in lets for start, end in let.arguments[:-1:2])
    return word.casefold() in (variable.strip().casefold() for variable in variables)
