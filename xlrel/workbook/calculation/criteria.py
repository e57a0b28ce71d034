"""The rows that COUNTIFS, SUMIFS and their kin select. A column is grouped and sorted once."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from xlrel.workbook.calculation.ranges import (
    MAY_BE_A_NUMBER,
    Span,
    Unusual,
    aligned,
    as_compared,
    checked_sum,
    fault,
)
from xlrel.workbook.values import CellError

_BOUND = re.compile(r"([<>]=?)(-?\d{1,9}(?:\.\d{1,6})?)")
_WORD = re.compile(r"[^\W\d][^*?~]*(?<!\s)")


class Bound(NamedTuple):
    """The criterion `">"&A1`."""

    operator: str
    number: float


class Selection:
    """`tests` are ranges and their criteria, in turn: numbers, plain words, and one bound at most.

    Indices are those of the first range's strip, which also keeps what is worked out.
    """

    def __init__(self, tests: Sequence[object]) -> None:
        if len(tests) % 2:
            raise Unusual
        spans = aligned(tests[::2])
        self._first, self._strip = spans[0], spans[0].strip
        self._bounds: list[tuple[Span, Bound]] = []
        equal, wanted = [], []
        for span, criterion in zip(spans, tests[1::2], strict=True):
            if type(criterion) is str and (typed := _BOUND.fullmatch(criterion)):
                criterion = Bound(typed[1], float(typed[2]))
            if isinstance(criterion, Bound):
                self._bounds.append((span, criterion))
            else:
                equal.append(span)
                wanted.append(_key(span, criterion))
        if len(self._bounds) > 1:
            raise Unusual
        self._indices = self._groups(equal).get(tuple(wanted), [])
        self._part = self._first.among(self._indices)
        self._name = (*map(self._first.towards, equal), *wanted, self._part)

    def count(self) -> float:
        return float(self._beyond(None)[0] if self._bounds else len(self._part))

    def sum(self, summed: object) -> float:
        values = aligned([self._first, summed])[1]
        if self._bounds:
            return self._beyond(values)[1]
        key, results = (self._name, self._first.towards(values)), self._strip.results
        if key not in results:
            cells = self._cells(values)
            if error := next((cell for cell in cells if isinstance(cell, CellError)), None):
                raise fault(error)
            results[key] = checked_sum([cell for cell in cells if type(cell) is float])
        return results[key]

    def _cells(self, span: Span) -> list[object]:
        cells, shift = span.strip.cells, span.start - self._first.start
        return [cells[self._indices[n] + shift] for n in self._part]

    def _groups(self, spans: list[Span]) -> dict[tuple[object, ...], list[int]]:
        way = tuple(map(self._first.towards, spans))
        if way not in self._strip.groups:
            self._strip.admit(way)
            shifts = [(span.strip.keys, span.start - self._first.start) for span in spans]
            groups = self._strip.groups[way] = {}
            for n in range(len(self._strip.cells)):
                key = tuple(keys.get(n + shift) for keys, shift in shifts)
                groups.setdefault(key, []).append(n)
        return self._strip.groups[way]

    def _beyond(self, values: Span | None) -> tuple[int, float]:
        """Return how many rows pass the bound, and their sum."""
        ((span, (operator, number)),) = self._bounds
        is_below, first = operator[0] == "<", self._first
        way = (first.start, first.stop, first.towards(span), values and first.towards(values))
        key = (self._name, way, is_below)
        if key not in self._strip.cumulated:
            self._strip.admit(way)
            cells = self._cells(span)
            terms = map(_term, self._cells(values)) if values else [0.0] * len(cells)
            rows = sorted(
                (as_compared(cell), term)
                for cell, term in zip(cells, terms, strict=True)
                if type(cell) is float
            )
            from_the_end = (term for _, term in (rows if is_below else reversed(rows)))
            sums = list(accumulate(from_the_end, initial=0.0))
            self._strip.cumulated[key] = [cell for cell, _ in rows], sums
        numbers, sums = self._strip.cumulated[key]
        find = bisect_left if operator in ("<", ">=") else bisect_right
        cut = find(numbers, as_compared(number))
        count = cut if is_below else len(numbers) - cut
        return count, sums[count]


def _key(span: Span, wanted: object) -> str | float:
    if type(wanted) is float and not span.strip.has_numeric_text:
        return as_compared(wanted)
    if (
        type(wanted) is str
        and _WORD.fullmatch(wanted)
        and wanted.lower() not in ("true", "false")
        and not MAY_BE_A_NUMBER.match(wanted)
    ):
        return wanted.lower()
    raise Unusual


def _term(cell: object) -> float:
    """Errors and terms that may cancel depend on the order of the rows, which sorting loses."""
    if isinstance(cell, CellError) or (type(cell) is float and cell < 0):
        raise Unusual
    return cell if type(cell) is float else 0.0
