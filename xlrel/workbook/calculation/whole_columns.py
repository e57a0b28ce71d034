"""Gives one end to the whole columns that a formula uses as arrays.

The engine would cut each at its own last value, so that two columns no longer pair up.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from xlrel.workbook.addresses import LAST_ROW, Area
from xlrel.workbook.book import Book, Formula, Sheet
from xlrel.workbook.calculation.references import NO_SHEET, Reference, prefix, resolve
from xlrel.workbook.calculation.takers import MEASURING, TAKING_RANGES, is_all, taker_of
from xlrel.workbook.formula_text import Call, Span, calls, columns_and_names

_COLUMNS = r":\$?[a-z]{1,3}(?![\w$(])"


class _Columns(NamedTuple):
    span: Span
    sheet: Sheet
    area: Area


class WholeColumns:
    """`areas` are the ranges of the dynamic arrays that have changed size."""

    def __init__(self, book: Book, areas: Mapping[Formula, Area], ours: Collection[str]) -> None:
        self._book, self._areas, self._taking_ranges = book, areas, TAKING_RANGES | set(ours)
        self._last_rows: dict[Sheet, dict[int, int]] = {}
        words = [re.escape(n.name) for n in book.names.values() if self._whole(n.name, n.scope)]
        self._may_have_columns = re.compile("|".join([_COLUMNS, *words]), re.IGNORECASE).search
        self._has_numbered_name = re.search("[0-9]", "".join(words)) is not None
        self._as_they_are: set[tuple[Sheet | None, str]] = set()

    def with_ends(self, text: str, sheet: Sheet | None, least_row: int = 1) -> str:
        """End the columns together, on the first row from which all of them are blank."""
        if not self._may_have_columns(text):
            return text
        # A formula that is filled down is looked at once.
        key = (sheet, text if self._has_numbered_name else text.replace(str(least_row), "\0"))
        if key in self._as_they_are:
            return text
        found, columns = calls(text), list(self._columns(text, sheet))
        if not any(self._is_an_array(each.span, found, text) for each in columns):
            self._as_they_are.add(key)
            return text
        cut, bottom = [], least_row
        for each in columns:
            taker = taker_of(each.span, found, text)
            if taker and _measures(taker, each.span, text):
                continue
            cut.append(each)
            is_moved = taker and taker.name == "OFFSET"
            for column, row in self._last_rows_of(each.sheet).items():
                if is_moved or each.area.left <= column <= each.area.right:
                    bottom = max(bottom, min(row + 1, LAST_ROW))
        for (start, end), owner, area in reversed(cut):
            address = prefix(owner, sheet) + area._replace(bottom=bottom).absolute
            text = text[:start] + address + text[end:]
        return text

    def _columns(self, text: str, sheet: Sheet | None) -> Iterator[_Columns]:
        for start, end in columns_and_names(text):
            if found := self._whole(text[start:end], sheet):
                yield _Columns((start, end), *found)

    def _whole(self, text: str, sheet: Sheet | None) -> Reference | None:
        found = resolve(text, self._book, sheet or NO_SHEET, (1, 1))
        return found if found and found[0] is not NO_SHEET and found[1].height == LAST_ROW else None

    def _is_an_array(self, span: Span, found: list[Call], text: str) -> bool:
        taker = taker_of(span, found, text)
        if taker and (taker.name == "OFFSET" or _is_a_slice(taker, text)):
            return self._is_an_array(taker.span, found, text)
        return taker.name not in self._taking_ranges if taker else not is_all(span, text)

    def _last_rows_of(self, sheet: Sheet) -> dict[int, int]:
        if sheet not in self._last_rows:
            ends = [*sheet.values, *sheet.formulas]
            for formula in sheet.formulas.values():
                if area := self._areas.get(formula, formula.area):
                    ends += [(area.bottom, column) for column in range(area.left, area.right + 1)]
            self._last_rows[sheet] = {column: row for row, column in sorted(ends)}
        return self._last_rows[sheet]


def _measures(call: Call, span: Span, text: str) -> bool:
    is_first = is_all(span, text, call.arguments[0])
    return is_first and call.name in MEASURING and not _is_a_slice(call, text)


def _is_a_slice(call: Call, text: str) -> bool:
    rows = [text[start:end].strip() for start, end in call.arguments[1:2]]
    return call.name == "INDEX" and rows in ([""], ["0"])
