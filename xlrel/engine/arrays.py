"""The array type of the engine, and the check of an array's values."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
