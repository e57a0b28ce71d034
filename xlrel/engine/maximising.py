"""Climbs a likelihood inside limits, by Newton's method with numerical derivatives.

The likelihood takes many points at once, as an array (parameter, point, 1), so that a whole
gradient and Hessian cost one call.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import BoolArray, FloatArray
from xlrel.engine.estimates import Peak

Likelihood = Callable[[FloatArray], FloatArray]

_MOST_STEPS = 150
_STRIDES = 2.0 ** np.arange(1, -13, -1)
_LONGEST_STEP = 1.5
_DEEPEST = 5.5  # a drop in log-likelihood, enough for an interval at 99.9 %
# Parameters are logarithms or are scaled to about 1: a larger error means that one is not known.
_WIDEST_ERROR = 1e3


@dataclass(frozen=True)
class Climb:
    """Where a climb ended. `peak` is None unless that is a true top."""

    theta: FloatArray
    height: float
    pinned: BoolArray
    peak: Peak | None


def heights(likelihood: Likelihood, points: FloatArray) -> FloatArray:
    with np.errstate(all="ignore"):
        values = likelihood(points.T[:, :, None])
    return np.where(np.isfinite(values), values, -np.inf)


def highest(
    likelihood: Likelihood, starts: Iterable[ArrayLike], low: ArrayLike, high: ArrayLike
) -> Climb:
    """Climb from each start, and return the highest end. A true top wins a tie."""
    climbs = [climb(likelihood, start, low, high) for start in starts]
    return max(climbs, key=lambda end: end.height + 1e-6 * (end.peak is not None))


def climb(likelihood: Likelihood, start: ArrayLike, low: ArrayLike, high: ArrayLike) -> Climb:
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    theta = np.clip(np.asarray(start, dtype=float), low, high)
    nudges = np.full(len(theta), 1e-4)
    for _ in range(_MOST_STEPS):
        height, slope, curvature = _derivatives(likelihood, theta, nudges)
        pinned = (low == high) | ((theta <= low) & (slope < 0)) | ((theta >= high) & (slope > 0))
        if not np.isfinite(curvature).all():
            return Climb(theta, height, pinned, None)
        nudges = np.clip(0.005 / np.sqrt(np.abs(np.diag(curvature)) + 1e-12), 1e-8, 1e-3)
        free = np.flatnonzero(~pinned)
        bends, axes = np.linalg.eigh(-curvature[np.ix_(free, free)])
        step = np.zeros_like(theta)
        step[free] = axes @ (axes.T @ slope[free] / np.maximum(np.abs(bends), 1e-9))
        gain = slope @ step
        if gain < 1e-11:
            break
        step /= max(1, np.abs(step).max() / _LONGEST_STEP)
        trials = np.clip(theta + _STRIDES[:, None] * step, low, high)
        reached = heights(likelihood, trials)
        if reached.max() <= height:
            break
        theta = trials[reached.argmax()]
    if gain > 1e-4 or (bends < _WIDEST_ERROR**-2).any():
        return Climb(theta, height, pinned, None)
    root = np.zeros((len(theta), len(free)))
    root[free] = axes / np.sqrt(bends)
    return Climb(theta, height, pinned, Peak(theta, height, root, pinned))


def with_ridge(
    likelihood: Likelihood, top: Peak, index: int, low: ArrayLike, high: ArrayLike
) -> Peak:
    """Follow the likelihood down both ways from its top, along one parameter with finite limits."""
    low, high = np.array(low, dtype=float), np.array(high, dtype=float)
    limits, error = (low[index], high[index]), float(np.linalg.norm(top.root[index]))
    widest = (limits[1] - limits[0]) / 60

    def held(start: FloatArray, value: float) -> Peak | None:
        low[index] = high[index] = value
        return climb(likelihood, start, low, high).peak

    ridge = [held(top.theta, top.theta[index])]
    for step in np.array([-1, 1]) * min(error / 10 or widest / 4, widest):
        theta, value = top.theta, top.theta[index]
        for number in range(_MOST_STEPS):
            if value == limits[int(step > 0)]:
                break
            value = np.clip(value + step * 1.03**number, *limits)
            peak = held(theta, value)
            if peak is None or not -1e-6 < top.log_likelihood - peak.log_likelihood < _DEEPEST:
                break
            ridge.append(peak)
            theta = peak.theta
    return replace(top, root=top.root[:, :0], ridge=tuple(filter(None, ridge)))


def _derivatives(
    likelihood: Likelihood, theta: FloatArray, nudges: FloatArray
) -> tuple[float, FloatArray, FloatArray]:
    size, steps = len(theta), np.diag(nudges)
    pairs = list(itertools.combinations(range(size), 2))
    moves = np.array([*steps, *(steps[i] + steps[j] for i, j in pairs)])
    values = heights(likelihood, np.vstack([theta, theta + moves, theta - moves]))
    with np.errstate(invalid="ignore"):
        ahead, behind = np.split(values[1:] - values[0], 2)
        bends = ahead + behind
        curvature = np.diag(bends[:size])
        for (i, j), both in zip(pairs, bends[size:], strict=True):
            curvature[i, j] = curvature[j, i] = (both - bends[i] - bends[j]) / 2
        slope = (ahead - behind)[:size] / (2 * nudges)
    return float(values[0]), slope, curvature / np.outer(nudges, nudges)
