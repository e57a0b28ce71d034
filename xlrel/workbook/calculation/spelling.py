"""Rewrites a formula into one that means the same and that the engine gets right."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import cache

from xlrel.workbook import formula_text
from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Book, Formula, Kind, Name, Sheet
from xlrel.workbook.calculation.doubts import may_be_wrong
from xlrel.workbook.calculation.reference_calls import ReferenceCalls
from xlrel.workbook.calculation.references import prefix, resolve
from xlrel.workbook.calculation.whole_columns import WholeColumns
from xlrel.workbook.formula_text import Movable

MAX_LENGTH = 100_000
_MAX_DEPTH = 20
_WHOLE_ROWS = re.compile(r":\$?\d")
_FRENCH_NUMBER = re.compile(
    r'"(?P<whole>[#0]+|#+[ \u00a0\u202f]##[#0])'
    r'(?:,(?P<decimals>[#0]+))?(?P<end>(?:[Ee][+-]0+)? ?%?)"'
)
_FRENCH_DATE = re.compile(r'"(?:jj?|mm?|aa|aaaa|hh?|ss|[-/.: ])+"', re.IGNORECASE)
_mentions_text = formula_text.mentions(["TEXT"])


class Speller:
    """Spells the formulas of one book for the engine."""

    def __init__(
        self,
        book: Book,
        function_names: Collection[str],
        last_column: int,
        areas: Mapping[Formula, Area],
    ) -> None:
        self.book = book
        # A LAMBDA that the user named like one of our functions is the one that Excel calls.
        own = {name.name.upper() for name in book.names.values() if _lambda(name.text)}
        self.function_names = frozenset(function_names) - own
        self.mentions_function = formula_text.mentions(function_names)
        texts = [formula.text for sheet in book.sheets for formula in sheet.formulas.values()]
        texts += [name.text for name in book.names.values()]
        self._last_column = last_column if any(map(self.mentions_function, texts)) else None
        self._columns = WholeColumns(book, areas, self.function_names)
        self._calls = ReferenceCalls(book, self.function_names)
        self._inlined = self._names_to_inline()
        words = sorted({re.escape(name.name) for name in self._inlined})
        self._mentions_inlined = re.compile("|".join(words) or "(?!)", re.IGNORECASE).search

    def in_cell(self, formula: Formula, sheet: Sheet, position: Position) -> str:
        text = formula.text
        if self._inlined and self._mentions_inlined(text):
            text = self._inline(text, sheet, position, 0)
        if "[" in text and self.book.tables:
            text = formula_text.replace_table_references(
                text, lambda reference: self._as_range(reference, sheet, position)
            )
        is_array = formula.kind is not Kind.PLAIN
        # A formula that is no array may pick its own row out of a column.
        text = self._columns.with_ends(self._anywhere(text), sheet, 1 if is_array else position[0])
        return self._calls.spelt(text, sheet, is_array)

    def in_name(self, text: str) -> str:
        return self._calls.spelt(self._columns.with_ends(self._anywhere(text), None), None, True)

    def _as_range(self, reference: str, sheet: Sheet, position: Position) -> str | None:
        """The engine cannot read every column name that Excel allows."""
        found = resolve(reference, self.book, sheet, position)
        if found is None:
            return None
        return f"{prefix(found[0], sheet)}{found[1]}"

    def _anywhere(self, text: str) -> str:
        if self._last_column and _WHOLE_ROWS.search(text):
            # The arguments of our functions are calculated at the far end of their row.
            text = formula_text.with_bounded_rows(text, self._last_column)
        if '"' in text and _mentions_text(text):
            text = _with_english_formats(text)
        return text

    def _names_to_inline(self) -> set[Name]:
        """Names that call our functions, may need a warning, move with the cell or read a table."""
        names = set(self.book.names.values())
        inlined = {
            name
            for name in names
            if self.mentions_function(name.text)
            or may_be_wrong(name.text)
            or _movable(name.text).is_relative
            or ("[" in name.text and self.book.tables)
        }
        added = inlined
        while added:
            words = {name.name.casefold() for name in added}
            added = {name for name in names - inlined if words & formula_text.words(name.text)}
            inlined |= added
        return inlined

    def _inline(self, text: str, sheet: Sheet, position: Position, depth: int) -> str:
        if depth > _MAX_DEPTH or len(text) > MAX_LENGTH:
            return text

        def definition(owner: str, word: str) -> str | None:
            name = self.book.name(word, self.book.sheet(owner) if owner else sheet)
            if name not in self._inlined or name is None:
                return None
            if word.casefold() in formula_text.words(name.text):
                return None  # a recursive LAMBDA
            moved = _movable(name.text).moved(position[0] - 1, position[1] - 1)
            return self._inline(moved, sheet, position, depth + 1)

        for call in reversed(formula_text.calls(text)):
            body = definition("", call.name)
            if body and _lambda(body):
                arguments = [text[start:end] for start, end in call.arguments]
                applied = _applied(body, arguments, f"{depth}_{call.start}")
                text = text[: call.start] + applied + text[call.end :]
                return self._inline(text, sheet, position, depth + 1)
        return formula_text.replace_words(
            text, lambda owner, word: f"({body})" if (body := definition(owner, word)) else None
        )


@cache
def _movable(text: str) -> Movable:
    return Movable(text)


def _lambda(text: str) -> formula_text.Call | None:
    outermost = formula_text.calls(text)[:1]
    whole = outermost and (outermost[0].name, outermost[0].start, outermost[0].end) == (
        "LAMBDA",
        0,
        len(text),
    )
    return outermost[0] if whole and outermost[0].arguments else None


def _applied(function: str, arguments: list[str], tag: str) -> str:
    """Write a call of a LAMBDA as a LET, whose variables cannot collide with the caller's."""
    call = _lambda(function)
    assert call is not None
    *parameters, body = (function[start:end].strip() for start, end in call.arguments)
    if len(parameters) != len(arguments) or not all(map(str.strip, arguments)):
        return f"{function}({','.join(arguments)})"
    renamed = {p.casefold(): f"_xlpm.xlrel_{tag}_{n}" for n, p in enumerate(parameters)}
    body = formula_text.replace_words(body, lambda _, word: renamed.get(word.casefold()))
    bindings = "".join(
        f"{new},{value}," for new, value in zip(renamed.values(), arguments, strict=False)
    )
    return f"_xlfn.LET({bindings}{body})" if bindings else f"({body})"


def _with_english_formats(text: str) -> str:
    """A file keeps the format of TEXT as it was typed, and the engine reads only English ones."""
    for call in reversed(formula_text.calls(text)):
        if call.name != "TEXT" or len(call.arguments) != 2:
            continue
        value, code = (text[start:end].strip() for start, end in call.arguments)
        if english := _english_text_call(value, code):
            return _with_english_formats(text[: call.start] + english + text[call.end :])
    return text


def _english_text_call(value: str, code: str) -> str | None:
    if _FRENCH_DATE.fullmatch(code) and re.search("[ja]", code, re.IGNORECASE):
        return f"TEXT({value},{code.lower().replace('j', 'd').replace('a', 'y')})"
    number = _FRENCH_NUMBER.fullmatch(code)
    if number is None:
        return None
    space = number["whole"].strip("#0")
    decimals = number["decimals"] or ""
    if not space and (len(decimals) in (0, 3) and "e" not in number["end"].lower()):
        return None  # "0" is the same in English, where "0,000" is a thousand
    english = ("#,##" + number["whole"][-1] if space else number["whole"]) + f".{decimals}".rstrip(
        "."
    )
    call = f'TEXT({value},"{english}{number["end"]}")'
    return f'SUBSTITUTE(SUBSTITUTE({call},",","{space}"),".",",")'
