"""Respells the calls that measure or make a reference. Left as they are, the engine would

- take `ROWS(A$1:A5)` or `OFFSET(A5,-1,0)`, in A5, for a loop;
- give only the first number of `ROW(A1:A9)` or `COLUMN(A1:D1)`;
- refuse what `OFFSET` and `INDIRECT` give, where it needs an array.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.calculation.references import NO_SHEET, Reference, prefix, resolve
from xlrel.workbook.calculation.takers import TAKING_RANGES, is_all, taker_of
from xlrel.workbook.formula_text import Call, calls, mentions

_SIZES, _MADE = ("ROWS", "COLUMNS"), ("OFFSET", "INDIRECT")
_SEQUENCES = {"ROW": "_xlfn.SEQUENCE({},1,{})", "COLUMN": "_xlfn.SEQUENCE(1,{},{})"}
_OWN_PLACE = re.compile(r"(?:ROW|COLUMN)\(\)\s*-\s*$", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,7}")
_LONGEST = 50_000
_mentions_one = mentions([*_SIZES, *_MADE, *_SEQUENCES])


class ReferenceCalls:
    def __init__(self, book: Book, ours: Collection[str]) -> None:
        self._book, self._taking_ranges = book, {*TAKING_RANGES, *_SEQUENCES, *ours}

    def spelt(self, text: str, sheet: Sheet | None, is_array: bool) -> str:
        """The text of a defined name has no sheet."""
        found = calls(text) if _mentions_one(text) else []
        # Last first: a change adds or removes calls only after those that are still to be seen.
        for number in reversed(range(len(found))):
            call, spelt = found[number], None
            if call.name in _MADE:
                spelt = self._moved(call, text, sheet) or self._made(call, found, text, is_array)
            elif call.name in (*_SIZES, *_SEQUENCES) and len(call.arguments) == 1:
                spelt = self._measured(call, text, sheet, is_array)
            if spelt and len(text) + len(spelt) < _LONGEST:
                found = calls(text := text[: call.start] + spelt + text[call.end :])
        return text

    def _measured(self, call: Call, text: str, sheet: Sheet | None, is_array: bool) -> str | None:
        name, argument = call.name.removesuffix("S"), text[slice(*call.arguments[0])]
        # ROW()-ROW(Table) counts from the table's first row.
        is_all_used = is_array or (call.parent and not _OWN_PLACE.search(text, 0, call.start))
        if reference := self._fixed(argument, sheet):
            area = reference[1]
            size, first = (area.height, area.top) if name == "ROW" else (area.width, area.left)
            if call.name in _SIZES:
                return str(size)
            return _SEQUENCES[name].format(size, first) if is_all_used and size > 1 else str(first)
        if call.name in _SIZES or not is_all_used:
            return None
        count, start = f"{name}S({argument})", f"{name}({argument})"
        return f"IF({count}=1,{start},{_SEQUENCES[name].format(count, start)})"

    def _made(self, call: Call, found: list[Call], text: str, is_array: bool) -> str | None:
        taker = taker_of(call.span, found, text)
        is_alone = not is_array and is_all(call.span, text)
        if is_alone or (taker and taker.name in self._taking_ranges):
            return None
        return f"INDEX({text[call.start : call.end]},0,0)"

    def _moved(self, call: Call, text: str, sheet: Sheet | None) -> str | None:
        """Return the address that an OFFSET by typed numbers gives."""
        words = [text[start:end].strip() for start, end in call.arguments]
        is_an_end = ":" in (text[call.start - 1 : call.start], text[call.end : call.end + 1])
        if call.name != "OFFSET" or sheet is None or is_an_end or len(words) not in (3, 4, 5):
            return None
        reference = self._fixed(words[0], sheet)
        if not (reference and all(map(_WHOLE_NUMBER.fullmatch, words[1:]))):
            return None
        (owner, area), (down, right, *sizes) = reference, map(int, words[1:])
        height, width = (*sizes, *(area.height, area.width)[len(sizes) :])
        area = Area.at((area.top + down, area.left + right), height, width)
        has_rows = 1 <= area.top <= area.bottom <= LAST_ROW and area.height < LAST_ROW
        has_columns = 1 <= area.left <= area.right <= LAST_COLUMN
        return f"{prefix(owner, sheet)}{area}" if has_rows and has_columns else None

    def _fixed(self, text: str, sheet: Sheet | None) -> Reference | None:
        """A table's own row was resolved before, and a name that moves was put in its place."""
        return None if "[" in text else resolve(text.strip(), self._book, sheet or NO_SHEET, (1, 1))
