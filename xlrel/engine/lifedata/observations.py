"""What is known of each unit's life."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import BoolArray, FloatArray, checked
from xlrel.engine.lifedata.laws import Law
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds

COUNT = Bounds(Text("the count", "l'effectif"), 0, whole=True)
TIME = Bounds(Text("the time", "le temps"), 0)
_FAILED = Bounds(Text("failed", "failed"), 0, 1, whole=True)


@dataclass(frozen=True, eq=False)
class LifeData:
    """Each row is `count` units, watched from age `entry`, that fail after `low` and by `high`.

    `high` equals `low` for a failure seen as it happened, and is infinite for a running unit.
    """

    low: FloatArray
    high: FloatArray
    count: FloatArray
    entry: FloatArray

    @cached_property
    def is_exact(self) -> BoolArray:
        exact: BoolArray = self.low == self.high
        return exact

    @cached_property
    def has_failed(self) -> BoolArray:
        return np.isfinite(self.high)

    @property
    def is_interval(self) -> BoolArray:
        return self.has_failed & ~self.is_exact

    @property
    def last_seen(self) -> FloatArray:
        return np.where(self.has_failed, self.high, self.low)

    @property
    def failures(self) -> int:
        return int(self.count @ self.has_failed)

    @property
    def units(self) -> int:
        return int(self.count.sum())

    def rows(self, chosen: ArrayLike) -> LifeData:
        index = np.asarray(chosen)
        return LifeData(self.low[index], self.high[index], self.count[index], self.entry[index])

    def retimed(self, factor: FloatArray | float = 1.0, shift: float = 0.0) -> LifeData:
        """Return the data with `shift` taken off every age, which is then multiplied."""
        low, high, entry = (
            np.maximum(t - shift, 0) * factor for t in (self.low, self.high, self.entry)
        )
        return LifeData(low, high, self.count, entry)

    def log_likelihood(self, law: Law) -> FloatArray:
        """Sum over the last axis, against which the law's parameters broadcast."""
        spent = law.cumulative_hazard(self.low)
        terms = np.where(self.is_exact, np.log(law.hazard(self.last_seen)), 0) - spent
        if self.is_interval.any():
            within = np.log(-np.expm1(spent - law.cumulative_hazard(self.last_seen)))
            terms += np.where(self.is_interval, within, 0)
        if self.entry.any():
            terms += law.cumulative_hazard(self.entry)
        return np.where(self.count > 0, terms, 0) @ self.count

    def require_failures(self, least: int) -> None:
        if self.failures >= least:
            return
        cause = Text(
            "this model needs at least {least} failures, and the data have {n}. Choose a simpler "
            "one.",
            "ce modèle demande au moins {least} défaillances, et les données en ont {n}. "
            "Choisissez-en un plus simple.",
        )
        if not self.failures:
            cause = Text(
                "no unit has failed, so no law can be fitted. CHI2_MTBF_LOW bounds a constant "
                "rate without failures.",
                "aucune unité n'a défailli : aucune loi ne peut être ajustée. CHI2_MTBF_LOW borne "
                "un taux constant sans défaillance.",
            )
        raise InputError("too_little_data", cause.format(least=least, n=self.failures))


def life_data(
    times: ArrayLike,
    failed: ArrayLike = 1,
    counts: ArrayLike = 1,
    *,
    until: ArrayLike | None = None,
    entry: ArrayLike = 0,
) -> LifeData:
    """`failed` is 1 or 0. Where `until` is not NaN, the unit failed between `times` and it.

    A unit found failed at its first inspection has a time of 0, and that inspection as `until`.
    """
    low = np.ravel(checked(times, TIME))
    ends = np.nan if until is None else np.asarray(until, dtype=float)
    try:
        has_failed, count, entered, ends = (
            np.broadcast_to(column, low.shape)
            for column in (
                checked(failed, _FAILED),
                checked(counts, COUNT),
                checked(entry, TIME),
                ends,
            )
        )
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            "unreadable_input",
            Text(
                "the columns are of different lengths.",
                "les colonnes sont de longueurs différentes.",
            ),
        ) from None
    high = np.where(np.isnan(ends), np.where(has_failed, low, np.inf), ends)
    low = np.where((low == 0) & (high > 0) & np.isfinite(high), entered, low)
    for is_wrong, cause in faults(low, high, entered):
        if np.any(is_wrong):
            row = Text("row {n}:", "ligne {n} :").format(n=int(np.argmax(is_wrong)) + 1)
            raise InputError("out_of_range", row + cause)
    return LifeData(low, high, count, entered)


def faults(
    low: FloatArray | float, high: FloatArray | float, entry: FloatArray | float
) -> list[tuple[BoolArray | bool, Text]]:
    return [
        (high == 0, _AT_ZERO),
        ((low < entry) | (high <= entry), _BEFORE_ENTRY),
        (high < low, _BACKWARDS),
    ]


_AT_ZERO = Text(
    "a failure at time 0 fits no law of life. Leave it out, or enter the time by which it was "
    "found, as <1.",
    "une défaillance au temps 0 n'entre dans aucune loi. Ôtez-la, ou saisissez l'instant où elle "
    "fut constatée, comme <1.",
)
_BEFORE_ENTRY = Text(
    "the time must come after the age at entry.", "le temps doit suivre l'âge d'entrée."
)
_BACKWARDS = Text("the interval ends before it starts.", "l'intervalle finit avant de commencer.")
