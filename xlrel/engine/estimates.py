"""An estimate with its interval, and Wald intervals for any function of fitted parameters."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import BoolArray, FloatArray
from xlrel.limits import CONFIDENCE

Link = Literal["linear", "log", "logit"]

_NUDGE = 1e-4


@dataclass(frozen=True, slots=True)
class Estimate:
    """A value and its two-sided interval. A bound is None where there is none."""

    value: float
    lower: float | None = None
    upper: float | None = None

    def through(self, function: Callable[[float], float]) -> Estimate:
        """Return the estimate of a monotonic function of this one."""
        if self.lower is None or self.upper is None:
            return Estimate(function(self.value))
        return Estimate(function(self.value), *sorted(map(function, (self.lower, self.upper))))


@dataclass(frozen=True)
class Peak:
    """The top of a likelihood. The covariance of `theta` is `root @ root.T`.

    A parameter that is `pinned` lies on a limit, and has no variance. Where the likelihood is far
    from normal in one parameter, `ridge` has the peaks with that one held at a series of values,
    and an interval spans theirs: a profile likelihood in that parameter, and Wald's in the others.
    """

    theta: FloatArray
    log_likelihood: float
    root: FloatArray
    pinned: BoolArray
    ridge: tuple[Peak, ...] = ()

    def standard_error(self, function: Callable[[FloatArray], ArrayLike]) -> float:
        """The delta method, along the axes of the covariance so that no scale matters."""
        slopes = [
            np.subtract(function(self.theta + step), function(self.theta - step))
            for step in _NUDGE * self.root.T
        ]
        return math.hypot(*slopes) / (2 * _NUDGE)

    def estimate(
        self, function: Callable[[FloatArray], ArrayLike], confidence: float, link: Link = "log"
    ) -> Estimate:
        """The interval is taken on the `link` of the value, which keeps it in range."""
        z = normal_bound(confidence)
        with np.errstate(all="ignore"):
            value, ends = self._ends(function, z, link)
            for other in self.ridge:
                if (room := z**2 - 2 * (self.log_likelihood - other.log_likelihood)) > 0:
                    ends += other._ends(function, math.sqrt(min(room, z**2)), link)[1]
        if np.isnan(ends).any() or min(ends) == max(ends):
            return Estimate(value)
        return Estimate(value, min(ends), max(ends))

    def _ends(
        self, function: Callable[[FloatArray], ArrayLike], z: float, link: Link
    ) -> tuple[float, list[float]]:
        value = np.float64(np.asarray(function(self.theta)))
        margins = np.array([-z, z]) * self.standard_error(function)
        if link == "linear" or not margins.any() or value == 0:
            ends = value + margins * (value != 0 or link == "linear")
        elif link == "log":
            ends = value * np.exp(margins / value)
        else:
            ends = 1 / (1 + (1 - value) / value * np.exp(margins / value / (1 - value)))
        return float(value), ends.tolist()


def normal_bound(confidence: float) -> float:
    """Return the standard deviations on each side of a two-sided interval."""
    return -NormalDist().inv_cdf((1 - CONFIDENCE.check(confidence)) / 2)


def straight_line(x: FloatArray, y: FloatArray) -> tuple[float, float]:
    """Return the least-squares slope and intercept of y on x."""
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    return slope, float(y.mean() - slope * x.mean())


def mean_of(samples: FloatArray, confidence: float) -> Estimate:
    """Return the mean of simulated values, with its interval."""
    mean = float(samples.mean())
    margin = normal_bound(confidence) * float(samples.std(ddof=1)) / math.sqrt(len(samples))
    return Estimate(mean, mean - margin, mean + margin)


def share_of(hits: int, trials: int, confidence: float) -> Estimate:
    """Return a proportion with its exact (Clopper-Pearson) interval, which holds at 0 and 1."""
    from scipy.special import betaincinv

    risk = (1 - CONFIDENCE.check(confidence)) / 2
    return Estimate(
        hits / trials,
        float(betaincinv(hits, trials - hits + 1, risk)) if hits else 0.0,
        float(betaincinv(hits + 1, trials - hits, 1 - risk)) if hits < trials else 1.0,
    )
