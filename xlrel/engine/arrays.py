"""The array type of the engine, and the checks of its arguments."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]


def within(values: FloatArray, bounds: Bounds) -> BoolArray:
    """Tell for each value whether the bounds allow it."""
    if bounds.exclusive:
        inside = (values > bounds.low) & (values < bounds.high)
    else:
        inside = (values >= bounds.low) & (values <= bounds.high) & np.isfinite(values)
    return inside & (values == np.floor(values)) if bounds.whole else inside


def checked(values: ArrayLike, bounds: Bounds) -> FloatArray:
    """Return the values as floats, or raise for the first one outside the bounds."""
    array = np.asarray(values, dtype=np.float64)
    if array.ndim == 0:
        bounds.check(float(array))
    elif not (inside := within(array, bounds)).all():
        raise bounds.error(float(array[~inside][0]))
    return array


def as_columns(*arguments: object) -> list[Sequence[Any]]:
    """Return the arguments as lists of one length, with None for whatever is not given."""
    columns = [
        _cells(argument)
        if isinstance(argument, Iterable) and not isinstance(argument, str)
        else None
        for argument in arguments
    ]
    lengths = {len(column) for column in columns if column is not None} or {1}
    if len(lengths) > 1:
        cause = Text(
            "the columns have different lengths. Give one value for each part.",
            "les colonnes n'ont pas la même longueur. Donnez une valeur par composant.",
        )
        raise InputError("unreadable_input", cause)
    (length,) = lengths
    return [
        _cells([argument]) * length if column is None else column
        for argument, column in zip(arguments, columns, strict=True)
    ]


def _cells(column: Iterable[object]) -> list[object]:
    items = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if item != item or item == "" else item for item in items]
