"""The structure of a formula's text: its function calls, its names and its references."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, column_letters, column_number

_STRING = r'"(?:[^"]|"")*+"'
_QUOTED = r"'(?:[^']|'')*+'"
_IN_BRACKETS = r"'.|[^\[\]']"
_BRACKETS = rf"\[(?:{_IN_BRACKETS}|\[(?:{_IN_BRACKETS})*+\])*+\]"
_OPAQUE = f"{_STRING}|{_QUOTED}|{_BRACKETS}"
_NAME = r"(?:[^\W\d]|\\)[\w.\\?]*+"
_START = r"(?<![\w.\\?$#])"
# A function of an add-in is stored behind the add-in's link number, its path or its file name.
_OWNER = rf"(?:{_QUOTED}|\[[^\[\]]*+\][\w.]*+|[\w.]++)!"

_STRUCTURE = re.compile(
    rf"{_START}({_OWNER})?({_NAME})\(|{_OPAQUE}|\{{(?:{_STRING}|[^}}\"])*+\}}|[(),]"
)
_WORD = re.compile(rf"{_START}({_OWNER})?({_NAME})(?![\[!$])|{_OPAQUE}")
_REFERENCE = re.compile(
    rf"{_OPAQUE}|{_START}(?:"
    r"(\$?)([A-Za-z]{1,3})(\$?)([0-9]{1,7})"
    r"|(\$?)([A-Za-z]{1,3}):(\$?)([A-Za-z]{1,3})"
    r"|(\$?)([0-9]{1,7}):(\$?)([0-9]{1,7})"
    r")(?![\w.\\?(\[!$])"
)
_COLUMNS_OR_NAME = re.compile(
    rf"{_START}(?<![:!])((?:{_OWNER})?(?:\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|{_NAME}))"
    rf"(?![\w.\\?(\[!$:])|{_OPAQUE}"
)
_TABLE_REFERENCE = re.compile(rf"{_START}(?<!!)((?:{_NAME})?{_BRACKETS})(?![\w!])|{_OPAQUE}")
_PREFIXES = re.compile(r"^(?:_XL[A-Z]*\.|XLREL\.)+")

Span = tuple[int, int]


@dataclass(slots=True, eq=False)
class Call:
    """One function call. `name` is in capitals, without `_xlfn.`, `_xll.`, `[1]!` and the like."""

    name: str
    start: int
    parent: Call | None
    end: int = 0
    arguments: list[Span] = field(default_factory=list)

    @property
    def span(self) -> Span:
        return self.start, self.end

    def argument_holding(self, inner: Call) -> int:
        return next(
            n for n, (start, end) in enumerate(self.arguments) if start <= inner.start < end
        )

    def ancestors(self) -> list[Call]:
        """Return the calls around this one, nearest first."""
        chain, call = [], self.parent
        while call:
            chain.append(call)
            call = call.parent
        return chain


def calls(text: str) -> list[Call]:
    """Return a formula's calls in the order in which they open; none if it is unbalanced.

    >>> [(c.name, len(c.arguments)) for c in calls('SUM([1]!f(A1,",",{1,2}),T[[a],[b]])')]
    [('SUM', 2), ('F', 3)]
    """
    found: list[Call] = []
    outer: list[tuple[Call | None, int]] = []
    innermost: Call | None = None
    current: Call | None = None  # None inside plain brackets, where a comma is a union
    argument_start = 0
    for token in _STRUCTURE.finditer(text):
        mark = token[0]
        if mark == ",":
            if current:
                current.arguments.append((argument_start, token.start()))
                argument_start = token.end()
        elif mark == ")":
            if not outer:
                return []
            if current:
                if current.arguments or text[argument_start : token.start()].strip():
                    current.arguments.append((argument_start, token.start()))
                current.end, innermost = token.end(), current.parent
            current, argument_start = outer.pop()
        elif token[2]:
            outer.append((current, argument_start))
            name = token[2].upper()
            if "." in name:
                name = _PREFIXES.sub("", name)
            current = innermost = Call(name, token.start(), innermost)
            found.append(current)
            argument_start = token.end()
        elif mark == "(":
            outer.append((current, argument_start))
            current = None
    return [] if outer else found


def mentions(names: Iterable[str]) -> Callable[[str], bool]:
    """Return a quick test for formulas that may call one of the functions. It never misses one.

    >>> [mentions(["TEXT"])(text) for text in ("1+text(A1,0)", "_xlfn.TEXT(A1,0)", "ISTEXT(A1)")]
    [True, True, False]
    """
    whole = (rf"{name}\((?<![A-Z]{name}\()" for name in map(re.escape, names))
    pattern = re.compile("|".join(whole) or "(?!)")
    return lambda text: "(" in text and pattern.search(text.upper()) is not None


def words(text: str) -> set[str]:
    """Return the names in a formula, those of functions too, in lower case."""
    return {match[2].casefold() for match in _WORD.finditer(text) if match[2]}


def columns_and_names(text: str) -> list[Span]:
    """Find whole columns and bare words, with their sheet, but not as one end of a wider range.

    >>> text = "SUM('a b'!A:B,$C:$C,Rates,Jan:Dec!A:A,A1:B2)"
    >>> [text[start:end] for start, end in columns_and_names(text)]
    ["'a b'!A:B", '$C:$C', 'Rates']
    """
    return [match.span() for match in _COLUMNS_OR_NAME.finditer(text) if match[1]]


def replace_words(text: str, replacement: Callable[[str, str], str | None]) -> str:
    """Rewrite names. `replacement` takes the sheet before a word, or "", and the word."""

    def rewrite(match: re.Match[str]) -> str:
        if not match[2]:
            return match[0]
        return replacement(unquoted((match[1] or "!")[:-1]), match[2]) or match[0]

    return _WORD.sub(rewrite, text)


def replace_table_references(text: str, replacement: Callable[[str], str | None]) -> str:
    """Rewrite references such as `Parts[[#This Row],[Stress]]` and `[@Stress]`."""
    return _TABLE_REFERENCE.sub(
        lambda match: (match[1] and replacement(match[1])) or match[0], text
    )


def unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def with_bounded_rows(text: str, last_column: int) -> str:
    """Rewrite whole rows, such as `5:5`, to stop at a column."""

    def rewrite(match: re.Match[str]) -> str:
        if not match[10]:
            return match[0]
        return f"$A{match[9]}{match[10]}:${column_letters(last_column)}{match[11]}{match[12]}"

    return _REFERENCE.sub(rewrite, text)


class Movable:
    """A formula that can be written for another cell, as when it is filled down.

    >>> Movable('SUM(A1:B$2,C:C)&"A1"&LOG10($A1)').moved(2, 1)
    'SUM(B3:C$2,D:D)&"A1"&LOG10($A3)'
    """

    def __init__(self, text: str) -> None:
        self._pieces: list[str] = []
        self._rows: list[tuple[int, int]] = []
        self._columns: list[tuple[int, int]] = []
        done = 0
        for match in _REFERENCE.finditer(text):
            groups = [
                (match[n], match[n + 1], match.span(n + 1)) for n in range(1, 12, 2) if match[n + 1]
            ]
            if any(word.isalpha() and column_number(word) > LAST_COLUMN for _, word, _ in groups):
                continue
            for dollar, word, (start, end) in groups:
                if not dollar:
                    self._pieces += [text[done:start], word]
                    index = len(self._pieces) - 1
                    if word.isdigit():
                        self._rows.append((index, int(word)))
                    else:
                        self._columns.append((index, column_number(word)))
                    done = end
        self._pieces.append(text[done:])

    @property
    def is_relative(self) -> bool:
        return len(self._pieces) > 1

    def moved(self, rows: int, columns: int) -> str:
        """References wrap around the sheet's edges, as those of defined names do."""
        pieces = self._pieces.copy()
        for index, row in self._rows:
            pieces[index] = str((row + rows - 1) % LAST_ROW + 1)
        if columns:
            for index, column in self._columns:
                pieces[index] = column_letters((column + columns - 1) % LAST_COLUMN + 1)
        return "".join(pieces)
