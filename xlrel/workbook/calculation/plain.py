"""Reads plain formulas, those of arithmetic, conditions, sums and ranks, into Python functions.

A formula that is filled down a column is read once, with a mark in place of its row's number.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.calculation import plain_functions
from xlrel.workbook.calculation.plain_functions import ARITHMETIC, FUNCTIONS, finite, number, truth
from xlrel.workbook.calculation.ranges import Faulted, Unusual, fault
from xlrel.workbook.calculation.references import resolve
from xlrel.workbook.formula_text import unquoted
from xlrel.workbook.values import CellError, Scalar

Step = Callable[[Sequence[Any]], Any]

_OWN_ROW = "\0"
_LONGEST = 1000
_CELL = r"\$?([A-Za-z]{1,3})\$?(\0|[1-9][0-9]*)"
_TOKEN = re.compile(
    r'\s*(?:(?P<text>"(?:[^"\0]|"")*")'
    r"|(?:_xlfn\.)?(?P<function>[A-Za-z.]+)\("
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]{1,2})?)(?![\w.:!\0])"
    r"|(?P<reference>(?:(?:'(?:[^'\0]|'')+'|[\w.]+)!)?[\w.$:\0]+)"
    r"|(?P<sign><[=>]|>=|[-+*/^&%<>=(),])|(?P<other>.))",
    re.DOTALL,
)
_AREA = re.compile(f"{_CELL}(?::{_CELL})?")
_LEVELS = dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 1) | {
    "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5,
}  # fmt: skip


class Read(NamedTuple):
    """What a formula reads. A row of 0 is the formula's own."""

    sheet: Sheet
    top: int
    left: int
    bottom: int
    right: int
    is_range: bool

    def area(self, row: int) -> Area:
        top, bottom = self.top or row, self.bottom or row
        return Area(min(top, bottom), self.left, max(top, bottom), self.right)


class Plain(NamedTuple):
    """`step` takes what each of `reads` holds: a value, or a `Span` for a range."""

    reads: list[Read]
    step: Step

    def value(self, inputs: Sequence[object]) -> Scalar:
        try:
            result = self.step(inputs)
        except Faulted as faulted:
            return faulted.error
        except OverflowError:
            raise Unusual from None
        if type(result) is float:
            return finite(result)
        if isinstance(result, tuple):
            raise Unusual
        scalar: Scalar = 0.0 if result is None else result
        return scalar


class PlainFormulas:
    def __init__(self, book: Book, scratch: Sheet) -> None:
        self._book, self._scratch = book, scratch
        self._known: dict[tuple[Sheet, str], Plain | None] = {}

    def read(self, text: str, sheet: Sheet, row: int) -> Plain | None:
        """Return None for a formula that is not plain."""
        for spelling in (text.replace(str(row), _OWN_ROW), text):
            key = (sheet, spelling)
            if key not in self._known:
                try:
                    self._known[key] = _Parser(spelling, sheet, self._book, self._scratch).whole()
                except (Unusual, RecursionError):
                    self._known[key] = None
            if found := self._known[key]:
                return found
        return None


class _Parser:
    def __init__(self, text: str, sheet: Sheet, book: Book, scratch: Sheet) -> None:
        if len(text) > _LONGEST:
            raise Unusual
        self.sheet, self.book, self.scratch = sheet, book, scratch
        self.tokens: list[tuple[str, str]] = []
        for match in _TOKEN.finditer(text.rstrip()):
            kind = match.lastgroup or "other"
            word = match[kind].upper() if kind == "function" else match[kind]
            if kind == "function" and word not in FUNCTIONS and word not in ("IF", "IFERROR"):
                raise Unusual
            self.tokens.append((kind, word))
        self.tokens = [("end", ""), ("end", ""), *reversed(self.tokens)]
        self.reads: list[Read] = []

    def whole(self) -> Plain:
        step = self.expression()
        if self.tokens[-1][0] != "end":
            raise Unusual
        return Plain(self.reads, step)

    def takes(self, sign: str) -> bool:
        return self.tokens[-1] == ("sign", sign) and bool(self.tokens.pop())

    def expression(self, above: int = 0) -> Step:
        step = self.operand()
        while self.tokens[-1][0] == "sign" and _LEVELS.get(self.tokens[-1][1], 0) > above:
            sign = self.tokens.pop()[1]
            step = _operation(sign, step, self.expression(_LEVELS[sign]))
        return step

    def operand(self) -> Step:
        if self.takes("-"):
            negated = self.operand()
            return lambda inputs: -number(negated(inputs))
        step = self.primary()
        return _operation("/", step, lambda _: 100.0) if self.takes("%") else step

    def primary(self) -> Step:
        kind, word = self.tokens.pop()
        if kind == "text":
            return _constant(word[1:-1].replace('""', '"'))
        if kind == "number" and len(word) <= 15:  # Excel drops any further digit
            return _constant(float(word))
        if kind == "reference" and word.upper() in ("TRUE", "FALSE"):
            return _constant(word.upper() == "TRUE")
        if kind == "reference":
            return self.reference(word, is_range=False)
        if kind == "function":
            return self.call(word)
        if word == "(":
            step = self.expression()
            if self.takes(")"):
                return step
        raise Unusual

    def reference(self, text: str, is_range: bool) -> Step:
        owner, _, address = text.rpartition("!")
        sheet = self.book.sheet(unquoted(owner)) if owner else self.sheet
        sheet = self.scratch if unquoted(owner) == self.scratch.name else sheet
        corners = _AREA.fullmatch(address)
        if corners and sheet and (area := Area.parse(address.replace(_OWN_ROW, "1"))):
            top, bottom = (
                0 if n == _OWN_ROW else int(n) for n in (corners[2], corners[4] or corners[2])
            )
            read = Read(sheet, top, area.left, bottom, area.right, is_range)
        elif "\0" not in text and (found := resolve(text, self.book, self.sheet, (1, 1))):
            read = Read(found[0], *found[1], is_range)
        else:
            raise Unusual
        is_one_cell = (read.top, read.left) == (read.bottom, read.right)
        if not (read.sheet.is_worksheet and (is_range or is_one_cell)):
            raise Unusual
        index = len(self.reads)
        self.reads.append(read)
        return lambda inputs: inputs[index]

    def call(self, name: str) -> Step:
        function, steps = FUNCTIONS.get(name), list[Step]()
        while not steps or self.takes(","):
            is_alone = self.tokens[-1][0] == "reference" and self.tokens[-2][1] in (",", ")")
            if function and len(steps) in function.ranges and is_alone:
                steps.append(self.reference(self.tokens.pop()[1], is_range=True))
            elif function and function.ranges:
                steps.append(_without_fault(self.expression()))
            else:
                steps.append(self.expression())
        if not self.takes(")"):
            raise Unusual
        if function and len(steps) in function.counts:
            return lambda inputs: function.apply(*[step(inputs) for step in steps])
        if name == "IF" and len(steps) in (2, 3):
            test, yes, no = (*steps, _constant(False))[:3]
            return lambda inputs: yes(inputs) if truth(test(inputs)) else no(inputs)
        if name == "IFERROR" and len(steps) == 2:
            return _if_error(*steps)
        raise Unusual


def _constant(value: Scalar) -> Step:
    return lambda _: value


def _operation(sign: str, left: Step, right: Step) -> Step:
    if apply := ARITHMETIC.get(sign):
        return lambda inputs: finite(apply(number(left(inputs)), number(right(inputs))))
    if sign == "&":
        return lambda inputs: plain_functions.join(_sound(left(inputs)), right(inputs))
    return lambda inputs: plain_functions.compare(sign, _sound(left(inputs)), right(inputs))


def _sound(value: object) -> object:
    if type(value) is CellError:
        raise fault(value)
    return value


def _without_fault(inner: Step) -> Step:
    """COUNTIF, for one, takes an error as a criterion like any other."""

    def step(inputs: Sequence[Any]) -> Any:
        try:
            return inner(inputs)
        except Faulted:
            raise Unusual from None

    return step


def _if_error(tried: Step, instead: Step) -> Step:
    def step(inputs: Sequence[Any]) -> Any:
        try:
            value = _sound(tried(inputs))
        except Faulted:
            value = instead(inputs)
        if value is None:
            raise Unusual
        return value

    return step
