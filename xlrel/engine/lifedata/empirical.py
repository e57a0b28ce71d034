"""What the data say with no law: ranks, the share failed at each age, and the table by class."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.lifedata.observations import LifeData
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import positive

CLASS_END = positive(Text("a class end", "une fin de classe"))
_MOST_RANKED = 2_000_000
_MOST_ROUNDS = 5000


@dataclass(frozen=True)
class AgeClass:
    """The ages above `start`, up to `end`. `hazard` is its failures over the time spent in it."""

    start: float
    end: float
    failures: float
    withdrawn: float
    failed: float
    density: float
    hazard: float | None


def paper_height(failed: ArrayLike, is_normal: bool) -> FloatArray:
    """Return the height of a share failed on lognormal or Weibull paper."""
    from scipy.special import ndtri

    shares = np.asarray(failed, dtype=float)
    height: FloatArray = ndtri(shares) if is_normal else np.log(-np.log1p(-shares))
    return height


def plotting_points(
    data: LifeData, method: str = "median_ranks", class_ends: Sequence[float] = ()
) -> tuple[FloatArray, FloatArray]:
    """Return ages, and the shares failed by then that are strictly between 0 and 1.

    Ranks are Johnson's, as (i − 0.3) / (n + 0.4) or i / (n + 1). Intervals and late entry have no
    ranks: their points are those of `share_failed`.
    """
    if method == "classes":
        if not len(class_ends):
            cause = Text(
                "a regression on class ends needs those ends. Enter them.",
                "une régression sur les fins de classe demande ces fins. Saisissez-les.",
            )
            raise InputError("missing_input", cause)
        classes = by_class(data, class_ends)
        ages, shares = np.array([(each.end, each.failed) for each in classes]).T
    elif data.is_interval.any() or data.entry.any() or data.failures > _MOST_RANKED:
        ages, shares = share_failed(data)
    else:
        ordered = data.rows(np.lexsort((~data.has_failed, data.low)))
        left = data.units - np.cumsum(ordered.count) + ordered.count
        repeats = (ordered.count * ordered.has_failed).astype(int)
        ages = np.repeat(ordered.low, repeats)
        left = np.repeat(left + np.cumsum(repeats) - repeats, repeats) - np.arange(len(ages))
        ranks = (data.units + 1) * -np.expm1(np.cumsum(-np.log1p(1 / left)))
        shares = (
            ranks / (data.units + 1)
            if method == "mean_ranks"
            else (ranks - 0.3) / (data.units + 0.4)
        )
    inside = (shares > 1e-12) & (shares < 1 - 1e-9)
    return ages[inside], shares[inside]


def share_failed(data: LifeData) -> tuple[FloatArray, FloatArray]:
    """Return the ages at which the share failed rises, and that share.

    It is Kaplan and Meier's estimate, or Turnbull's if there are intervals. With late entry it
    holds for the units that reach the earliest entry.
    """
    data = data.rows(data.count > 0)
    if data.is_interval.any():
        return _turnbull(data)
    ages, index = np.unique(data.low[data.is_exact], return_inverse=True)
    failures = np.bincount(index, data.count[data.is_exact])
    at_risk = _count_below(data.entry, data.count, ages) - _count_below(data.low, data.count, ages)
    return ages, 1 - np.cumprod(1 - failures / at_risk)


def _count_below(times: FloatArray, counts: FloatArray, ages: FloatArray) -> FloatArray:
    order = np.argsort(times)
    below: FloatArray = np.concatenate([[0], np.cumsum(counts[order])])[
        np.searchsorted(times[order], ages)
    ]
    return below


def _turnbull(data: LifeData) -> tuple[FloatArray, FloatArray]:
    low = np.where(data.is_exact, np.nextafter(data.low, 0), data.low)
    closing = np.concatenate([data.high, data.entry[data.entry > data.entry.min()]])
    edges = np.unique(np.concatenate([low, closing]))
    ends = edges[1:][np.isin(edges[:-1], low) & np.isin(edges[1:], closing)]
    first, last, entered = (np.searchsorted(ends, t, "right") for t in (low, data.high, data.entry))
    size = len(ends) + 1
    masses = np.full(len(ends), 1 / len(ends))
    for _ in range(_MOST_ROUNDS):
        beyond = np.append(np.cumsum(masses[::-1])[::-1], 0)
        seen = data.count / np.maximum(beyond[first] - beyond[last], 1e-300)
        # Each unit that entered late stands for others, which failed unseen before.
        unseen = data.count / np.maximum(beyond[entered], 1e-300)
        weights = (
            np.bincount(first, seen, size)
            - np.bincount(last, seen, size)
            - np.bincount(entered, unseen, size)
        )
        previous, masses = masses, masses * np.maximum(np.cumsum(weights)[:-1] + unseen.sum(), 0)
        masses /= masses.sum()
        if np.abs(masses - previous).max() < 1e-10:
            break
    kept = np.isfinite(ends) & (masses > 1e-8)
    return ends[kept], np.cumsum(masses)[kept]


def by_class(data: LifeData, class_ends: Sequence[float] = ()) -> list[AgeClass]:
    """Return the table by class. With no ends, they are the inspections, or else round and even.

    A failure in an interval counts in the class where it was found, at the interval's middle for
    the time spent.
    """
    ends = np.unique(checked(class_ends, CLASS_END)) if len(class_ends) else _usual_ends(data)
    ages, shares = share_failed(data)
    reached = np.concatenate([[0], shares])[np.searchsorted(ages, ends, "right")]
    left_at, classes = (data.low + data.last_seen) / 2, []
    for start, end, before, after in zip(
        [0.0, *ends], ends, [0.0, *reached], reached, strict=False
    ):
        inside = data.count * ((data.last_seen > start) & (data.last_seen <= end))
        failures = float(inside @ data.has_failed)
        spent = float(
            data.count @ np.maximum(np.minimum(left_at, end) - np.maximum(data.entry, start), 0)
        )
        density, hazard = (
            float((after - before) / (end - start)),
            failures / spent if spent else None,
        )
        classes.append(
            AgeClass(
                float(start),
                float(end),
                failures,
                float(inside.sum()) - failures,
                float(after),
                density,
                hazard,
            )
        )
    return classes


def _usual_ends(data: LifeData) -> FloatArray:
    inspections = np.unique(data.high[data.has_failed])
    if not data.is_exact.any() and len(inspections) <= 30:
        return inspections
    rough = inspections[-1] / (2 + math.log2(data.failures))
    decade = 10.0 ** math.floor(math.log10(rough))
    width = decade * next(step for step in (1, 2, 2.5, 5, 10) if step * decade >= rough)
    ends: FloatArray = width * np.arange(1.0, math.ceil(inspections[-1] / width) + 1)
    return ends
