"""One call from a live cell. A table is read once, however many cells name it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from xlrel.functions import Caller
from xlrel.workbook.values import Grid, Scalar, Value

Decoder = Callable[[Any], Scalar]

_CALLER = Caller()


def value_of(raw: object, decode: Decoder) -> Value:
    """Return a host's argument, which is one cell or rows of cells, as the functions take it."""
    if not isinstance(raw, list | tuple):
        return decode(raw)
    if len(raw) == 1 and len(raw[0]) == 1:
        return decode(raw[0][0])
    # TRUE equals 1 as a key, so the types are part of it.
    return _grid(tuple(map(tuple, raw)), tuple(map(type, itertools.chain(*raw))), decode)


@lru_cache(maxsize=32)
def _grid(rows: tuple[tuple[object, ...], ...], _: tuple[type, ...], decode: Decoder) -> Grid:
    return Grid([[decode(cell) for cell in row] for row in rows])


def call(name: str, arguments: Sequence[Value]) -> Value:
    given = list(arguments)
    while given and given[-1] is None:
        given.pop()
    return _CALLER.call(name, *given).value
