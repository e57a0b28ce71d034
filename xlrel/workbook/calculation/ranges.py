"""Sums, ranks and counts over ranges. A column is read once, however many formulas name it."""

from __future__ import annotations

import itertools
import re
from bisect import bisect_left
from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Sheet
from xlrel.workbook.calculation.formula_engine import Reading, Unavailable
from xlrel.workbook.values import CLASSIC_ERRORS, CellError

_SMALL, _LARGEST, _MOST_KEPT, _MOST_WAYS = 64, 2_000_000, 16, 64
_SERIALS = itertools.count()
MAY_BE_A_NUMBER = re.compile(
    r"[\W_]*(\d|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d|inf|nan$)", re.I
)


class Unusual(Exception):
    """A case that has rules of its own in Excel. It is left to the formula engine."""


class Faulted(Exception):
    """Carries an error value up through a formula."""

    def __init__(self, error: CellError) -> None:
        self.error = error


def fault(error: CellError) -> Exception:
    return Faulted(error) if error.code in CLASSIC_ERRORS else Unusual()


def as_compared(number: float) -> float:
    """A criterion sees 15 digits."""
    return float(f"{number:.15g}")


def checked_sum(terms: Sequence[float], lows: Sequence[float] | None = None) -> float:
    """Excel has its own rule for terms that nearly cancel. Subtotals come with their `lows`."""
    total = float(sum(terms))
    if 0 < abs(total) < -1e-9 * min(lows or terms, default=0.0):
        raise Unusual
    return total


class Strip:
    """Cells in reading order, and what is worked out of them. The lists of indices are sorted."""

    def __init__(self, cells: Sequence[Reading], marked: list[int]) -> None:
        self.cells, self.marked, self.serial = cells, marked, next(_SERIALS)
        self.numeric: list[int] = []
        self.numbers: list[float] = []
        self.waiting: list[int] = []
        self.errors: list[int] = []
        for index, cell in enumerate(cells):
            if type(cell) is float:
                self.numeric.append(index)
                self.numbers.append(cell)
            elif type(cell) is Unavailable:
                self.waiting.append(index)
            elif type(cell) is CellError:
                self.errors.append(index)
        self.results: dict[tuple[object, ...], float] = {}
        self.running: dict[tuple[object, int], tuple[int, float]] = {}
        self.ordered: dict[tuple[object, ...], list[float]] = {}
        self.groups: dict[tuple[object, ...], dict[tuple[object, ...], list[int]]] = {}
        self.cumulated: dict[tuple[object, ...], tuple[list[float], list[float]]] = {}
        self._ways: set[tuple[object, ...]] = set()

    def admit(self, way: tuple[object, ...]) -> None:
        """Allow one more way of reading it. Ranges that move with the row share no work."""
        if way not in self._ways and len(self._ways) >= _MOST_WAYS:
            raise Unusual
        self._ways.add(way)

    @cached_property
    def keys(self) -> dict[int, str | float]:
        """Its texts and numbers by index, as a criterion sees them."""
        return {
            index: cell.lower() if isinstance(cell, str) else as_compared(cell)
            for index, cell in enumerate(self.cells)
            if type(cell) is float or type(cell) is str
        }

    @cached_property
    def has_numeric_text(self) -> bool:
        return any(type(key) is str and MAY_BE_A_NUMBER.match(key) for key in self.keys.values())


class Span(NamedTuple):
    """A range, as a part of a strip. `shape` is the range's, before its empty end was cut off."""

    strip: Strip
    start: int
    stop: int
    shape: tuple[int, int]

    def among(self, indices: list[int]) -> range:
        return range(bisect_left(indices, self.start), bisect_left(indices, self.stop))

    def checked(self) -> range:
        """Return the indices of its numbers, or raise its first error."""
        if self.strip.errors and (errors := self.among(self.strip.errors)):
            error = self.strip.cells[self.strip.errors[errors[0]]]
            assert isinstance(error, CellError)
            raise fault(error)
        return self.among(self.strip.numeric)

    def folded(self, fold: Callable[[Sequence[float]], float]) -> float | None:
        """Apply sum, min or max. A range that grows from row to row goes on from the row before."""
        part, strip = self.checked(), self.strip
        if not part:
            return None
        key = (fold, part.start, part.stop)
        if key not in strip.results:
            done, before = strip.running.get((fold, part.start), (part.stop, 0.0))
            numbers = strip.numbers[done if done < part.stop else part.start : part.stop]
            strip.results[key] = fold([before, *numbers] if done < part.stop else numbers)
            strip.running[fold, part.start] = part.stop, strip.results[key]
        return strip.results[key]

    def in_order(self) -> list[float]:
        part, ordered = self.among(self.strip.numeric), self.strip.ordered
        key = (part.start, part.stop)
        if key not in ordered:
            if len(ordered) > _MOST_KEPT:
                ordered.clear()
            ordered[key] = sorted(self.strip.numbers[part.start : part.stop])
        return ordered[key]

    def towards(self, other: Span) -> tuple[int, int]:
        """Name another range by its strip and its shift, which last while both ranges grow."""
        return other.strip.serial, other.start - self.start


def aligned(values: Sequence[object]) -> list[Span]:
    """Return ranges that are read side by side. Each must have the shape of the first."""
    spans = [value for value in values if isinstance(value, Span)]
    if len(spans) < len(values) or len({(s.shape, s.stop - s.start) for s in spans}) != 1:
        raise Unusual
    return spans


class Ranges:
    """The ranges of a book at one moment. `read` gives the cells of an area in reading order."""

    def __init__(
        self,
        read: Callable[[Sheet, Area], list[Reading]],
        last_rows: Mapping[Sheet, int],
        marked: Mapping[Sheet, Container[Position]],
    ) -> None:
        self._read, self._last_rows, self._marked = read, last_rows, marked
        self._columns: dict[tuple[Sheet, int], Strip] = {}
        self._blocks: dict[tuple[Sheet, Area], Strip] = {}

    def span(self, sheet: Sheet, area: Area) -> Span:
        top, left, bottom, right = area
        shape, last = (bottom - top + 1, right - left + 1), self._last_rows[sheet]
        bottom = max(top - 1, min(bottom, last))
        if left == right and bottom - top >= _SMALL:
            strip = self._columns.get((sheet, left))
            if strip is None or len(strip.cells) < bottom:
                wanted = Area(1, left, min(2 * bottom, last), left)
                strip = self._columns[sheet, left] = self._strip(sheet, wanted)
            return Span(strip, top - 1, bottom, shape)
        used = Area(top, left, bottom, right)
        if used.size > _LARGEST:
            raise Unusual
        strip = self._blocks.get((sheet, used)) or self._strip(sheet, used)
        if used.size > _SMALL:
            if len(self._blocks) > _MOST_KEPT:
                self._blocks.clear()
            self._blocks[sheet, used] = strip
        return Span(strip, 0, used.size, shape)

    def _strip(self, sheet: Sheet, area: Area) -> Strip:
        marked = self._marked.get(sheet)
        indices = [n for n, at in enumerate(area.positions()) if at in marked] if marked else []
        return Strip(self._read(sheet, area), indices)
