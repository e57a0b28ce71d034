"""The operators and functions of plain formulas.

Each takes only the cases that have one evident answer, and raises `Unusual` for any other.
"""

from __future__ import annotations

import math
import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xlrel.workbook.calculation.criteria import Bound, Selection
from xlrel.workbook.calculation.ranges import Faulted, Span, Unusual, aligned, checked_sum, fault
from xlrel.workbook.values import NA_ERROR, CellError

_DIVISION_BY_ZERO = CellError("#DIV/0!")
# Excel takes numbers that differ in their last digits for equal.
_NEAR = 1e-12
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def number(value: object) -> float:
    if type(value) is float:
        return value
    if value is None:
        return 0.0
    raise fault(value) if isinstance(value, CellError) else Unusual


def truth(value: object) -> bool:
    return value if type(value) is bool else number(value) != 0


def finite(result: float) -> float:
    if 1e-300 < abs(result) < 1e300 or result == 0:
        return result + 0.0
    raise Unusual


def _add(a: float, b: float) -> float:
    if 0 < abs(total := a + b) < _NEAR * abs(a):
        raise Unusual
    return total


def _divide(a: float, b: float) -> float:
    if not b:
        raise Faulted(_DIVISION_BY_ZERO)
    return a / b


def _power(a: float, b: float) -> float:
    if a <= 0:
        raise Unusual
    return math.pow(a, b)


ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": _add,
    "-": lambda a, b: _add(a, -b),
    "*": operator.mul,
    "/": _divide,
    "^": _power,
}


def compare(sign: str, a: object, b: object) -> bool:
    if type(a) is str or type(b) is str:
        if sign in _ORDERS or isinstance(a, Bound) or isinstance(b, Bound):
            raise Unusual
        one, other = (_word(each) for each in (a, b))
        return (one == other) == (sign == "=")
    x, y = number(a), number(b)
    if 0 < abs(x - y) < _NEAR * abs(x):
        raise Unusual
    return _ORDERS[sign](x, y) if sign in _ORDERS else (x == y) == (sign == "=")


def _word(value: object) -> object:
    if isinstance(value, CellError):
        raise fault(value)
    if isinstance(value, str) and not value.isascii():
        raise Unusual
    return value.lower() if isinstance(value, str) else "" if value is None else value


def join(a: object, b: object) -> str | Bound:
    if type(a) is str and a in _ORDERS and type(b) is float:
        return Bound(a, b)
    if all(each is None or (type(each) is str and len(each) < 9999) for each in (a, b)):
        return f"{a or ''}{b or ''}"
    raise Unusual


def _round(value: object, digits: object) -> float:
    x, places = number(value), number(digits)
    if places not in range(13):
        raise Unusual
    scaled = abs(x) * 10**places
    if scaled > 1e11 or abs(scaled % 1 - 0.5) < 1e-3:
        raise Unusual
    return round(x, int(places))


def _of_positive(function: Callable[[float], float]) -> Callable[[object], float]:
    def checked(value: object) -> float:
        if (x := number(value)) <= 0:
            raise Unusual
        return function(x)

    return checked


def _folded(fold: Callable[[Sequence[float]], float], items: Sequence[object]) -> list[float]:
    results = (each.folded(fold) if isinstance(each, Span) else _given(each) for each in items)
    return [result for result in results if result is not None]


def _given(value: object) -> float:
    if value is None:
        raise Unusual
    return number(value)


def _sum(*items: object) -> float:
    return checked_sum(_folded(sum, items), lows=_folded(min, items))


def _count(*items: object) -> float:
    spans = [_span(each) for each in items]
    return float(sum(len(span.among(span.strip.numeric)) for span in spans))


def _span(value: object) -> Span:
    if isinstance(value, Span):
        return value
    raise Unusual


def _rank(value: object, cells: object, order: object = 0.0) -> float:
    x, span = _given(value), _span(cells)
    span.checked()
    numbers = span.in_order()
    below, above = bisect_left(numbers, x), bisect_right(numbers, x)
    is_rising = number(order) != 0
    if below == above:
        raise Faulted(NA_ERROR)
    return 1.0 + (below if is_rising else len(numbers) - above)


def _kth(sign: int) -> Callable[[object, object], float]:
    def kth(cells: object, rank: object) -> float:
        span, k = _span(cells), rank if type(rank) is float else 0.0
        if not (1 <= k <= len(span.checked()) and k.is_integer()):
            raise Unusual
        return span.in_order()[int(k) - 1 if sign > 0 else -int(k)]

    return kth


def _count_ifs(*tests: object) -> float:
    return Selection(tests).count()


def _sum_if(cells: object, criterion: object, *summed: object) -> float:
    return Selection([cells, criterion]).sum(summed[0] if summed else cells)


def _sum_product(*ranges: object) -> float:
    first, *_ = spans = aligned(ranges)
    key = ("product", first.start, first.stop, *map(first.towards, spans))
    if key not in first.strip.results:
        first.strip.admit(key)
        if any(s.among(s.strip.errors) for s in spans):
            raise Unusual
        rows = zip(*(span.strip.cells[span.start : span.stop] for span in spans), strict=True)
        factors = ([x if type(x) is float else 0.0 for x in row] for row in rows)
        first.strip.results[key] = checked_sum([finite(math.prod(row)) for row in factors])
    return first.strip.results[key]


def _logical(fold: Callable[[list[bool]], bool]) -> Callable[..., bool]:
    def folded(*values: object) -> bool:
        if None in values:
            raise Unusual
        return fold([truth(each) for each in values])

    return folded


class Function(NamedTuple):
    """`ranges` are the positions of the arguments that are ranges, not values."""

    apply: Callable[..., Any]
    counts: range
    ranges: Sequence[int] = ()


_ONE, _TWO, _MANY, _ALL = range(1, 2), range(2, 3), range(1, 31), range(30)
FUNCTIONS = {
    "ABS": Function(lambda x: abs(number(x)), _ONE),
    "EXP": Function(lambda x: math.exp(number(x)), _ONE),
    "LN": Function(_of_positive(math.log), _ONE),
    "LOG10": Function(_of_positive(math.log10), _ONE),
    "POWER": Function(lambda x, y: finite(_power(number(x), number(y))), _TWO),
    "SQRT": Function(_of_positive(math.sqrt), _ONE),
    "ROUND": Function(_round, _TWO),
    "NOT": Function(lambda x: not truth(x), _ONE),
    "AND": Function(_logical(all), _MANY),
    "OR": Function(_logical(any), _MANY),
    "SUM": Function(_sum, _MANY, _ALL),
    "MIN": Function(lambda *items: min(_folded(min, items), default=0.0), _MANY, _ALL),
    "MAX": Function(lambda *items: max(_folded(max, items), default=0.0), _MANY, _ALL),
    "COUNT": Function(_count, _MANY, _ALL),
    "AVERAGE": Function(lambda *items: _divide(_sum(*items), _count(*items)), _MANY, _ALL),
    "RANK": Function(_rank, range(2, 4), [1]),
    "RANK.EQ": Function(_rank, range(2, 4), [1]),
    "LARGE": Function(_kth(-1), _TWO, [0]),
    "SMALL": Function(_kth(1), _TWO, [0]),
    "COUNTIF": Function(_count_ifs, _TWO, [0]),
    "COUNTIFS": Function(_count_ifs, _MANY, _ALL[::2]),
    "SUMIF": Function(_sum_if, range(2, 4), [0, 2]),
    "SUMIFS": Function(lambda x, *tests: Selection(tests).sum(x), _MANY, [0, *_ALL[1::2]]),
    "SUMPRODUCT": Function(_sum_product, _MANY, _ALL),
}
