"""Maximum likelihood for laws in which ln t has a location and a scale: Weibull and lognormal.

With z = τ · ln t − location · τ, the log-likelihood is concave in (location · τ, τ), unless units
enter late. So Newton's method, with exact derivatives, finds the maximum or shows that there is
none.
"""

from __future__ import annotations

import math

import numpy as np

from xlrel.engine.arrays import BoolArray, FloatArray
from xlrel.engine.estimates import Peak
from xlrel.engine.lifedata.observations import LifeData
from xlrel.engine.lifedata.stresses import Design

Triple = tuple[FloatArray, FloatArray, FloatArray]

_MOST_STEPS = 100


def log_density(z: FloatArray, is_normal: bool) -> Triple:
    """Return ln f and its two derivatives, for the normal or the smallest-extreme-value law."""
    if is_normal:
        return -(z * z + math.log(math.tau)) / 2, -z, np.full_like(z, -1)
    growth = np.exp(z)
    return z - growth, 1 - growth, -growth


def log_survival(z: FloatArray, is_normal: bool) -> Triple:
    if not is_normal:
        spent = -np.exp(z)
        return spent, spent, spent
    from scipy.special import log_ndtr

    value = log_ndtr(-z)
    hazard = np.exp(log_density(z, True)[0] - value)
    return value, -hazard, hazard * (z - hazard)


class _Problem:
    """Each block holds, as columns, the vectors whose product with the parameters is z."""

    def __init__(self, data: LifeData, design: Design, is_normal: bool) -> None:
        self.is_normal, self.design = is_normal, design
        counted = data.count > 0
        failed = np.log(data.high[data.has_failed & counted])
        self.centre, self.spread = float(failed.mean()), float(failed.std())
        self.spread = self.spread if self.spread > 1e-12 else 1.0
        exact, interval = data.is_exact & counted, data.is_interval & counted
        running, late = ~data.has_failed & (data.low > 0) & counted, (data.entry > 0) & counted
        self.exact, self.exact_count = self._block(data.low, exact), data.count[exact]
        self.alive = np.hstack([self._block(data.low, running), self._block(data.entry, late)])
        self.alive_count = np.concatenate([data.count[running], -data.count[late]])
        self.has_start = data.low[interval] > 0
        self.starts = self._block(np.where(data.low > 0, data.low, data.high), interval)
        self.ends, self.interval_count = self._block(data.high, interval), data.count[interval]
        self.seen = float(self.exact_count.sum())
        self.constant = -float(self.exact_count @ np.log(data.low[exact])) - self.seen * math.log(
            self.spread
        )

    def _block(self, times: FloatArray, chosen: BoolArray) -> FloatArray:
        rows = np.flatnonzero(chosen)
        block = np.empty((self.design.size + 2, len(rows)))
        block[0], block[1:-1] = -1, -self.design.columns[:, rows]
        block[-1] = (np.log(times[rows]) - self.design.offset[rows] - self.centre) / self.spread
        return block

    def start(self, tau: float | None) -> FloatArray:
        logs = np.concatenate([self.exact[-1], self.alive[-1], self.ends[-1]])
        counts = np.concatenate(
            [self.exact_count, np.maximum(self.alive_count, 0), self.interval_count]
        )
        tau = tau or min(1.0, 4 / max(float(logs.max()), 1e-9))
        failures, top = self.seen + self.interval_count.sum(), float(logs.max())
        location = tau * top + math.log(counts @ np.exp(tau * (logs - top)) / failures)
        return np.array([0.0 if self.is_normal else location, *[0.0] * self.design.size, tau])

    def derivatives(self, theta: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        value = self.seen * math.log(theta[-1]) + self.constant
        slope, curvature = np.zeros(len(theta)), np.zeros((len(theta), len(theta)))
        slope[-1], curvature[-1, -1] = self.seen / theta[-1], -self.seen / theta[-1] ** 2
        for block, count, terms in (
            (self.exact, self.exact_count, log_density),
            (self.alive, self.alive_count, log_survival),
        ):
            level, first, second = terms(theta @ block, self.is_normal)
            value += float(count @ level)
            slope += block @ (count * first)
            curvature += (block * (count * second)) @ block.T
        if len(count := self.interval_count):
            early, late = theta @ self.starts, theta @ self.ends
            before = log_survival(early, self.is_normal)[0] * self.has_start
            level = before + np.log(-np.expm1(log_survival(late, self.is_normal)[0] - before))
            pulls = np.zeros_like(self.ends)
            for block, z, sign in (
                (self.starts, early, -1.0 * self.has_start),
                (self.ends, late, 1.0),
            ):
                density, bend, _ = log_density(z, self.is_normal)
                pull = sign * np.exp(density - level)
                pulls += block * pull
                curvature += (block * (count * np.where(pull, pull * bend, 0))) @ block.T
            value += float(count @ level)
            slope += pulls @ count
            curvature -= (pulls * count) @ pulls.T
        return float(value), slope, curvature


def solve(
    data: LifeData, design: Design, is_normal: bool, sigma: float | None = None
) -> Peak | None:
    """Return the peak in (location, ln σ, the design's slopes), or None if there is none."""
    with np.errstate(all="ignore"):
        problem = _Problem(data, design, is_normal)
        theta = problem.start(problem.spread / sigma if sigma else None)
        free = len(theta) - (sigma is not None)
        value, slope, curvature = problem.derivatives(theta)
        for _ in range(_MOST_STEPS):
            sizes = np.sqrt(np.abs(curvature.diagonal()[:free]))
            if not (math.isfinite(value) and np.isfinite(curvature).all() and sizes.all()):
                return None
            bends, axes = np.linalg.eigh(-curvature[:free, :free] / np.outer(sizes, sizes))
            axes /= sizes[:, None]
            step = np.zeros_like(theta)
            step[:free] = axes @ (slope[:free] @ axes / np.maximum(np.abs(bends), 1e-14))
            # Towards a supremum the gains vanish but the steps do not, so it is they that count.
            if np.abs(step).max() < 1e-7 * theta[-1] + 1e-9 and abs(step[-1]) < 1e-7 * theta[-1]:
                break
            for _ in range(60):
                if theta[-1] + step[-1] > 0:
                    trial = problem.derivatives(theta + step)
                    if trial[0] >= value - 1e-12 * abs(value):
                        break
                step /= 2
            else:
                return None
            theta, (value, slope, curvature) = theta + step, trial
        else:
            return None
    if bends[0] < 1e-11:
        return None
    return _natural(problem, theta + step, value, axes / np.sqrt(bends))


def _natural(problem: _Problem, theta: FloatArray, value: float, root: FloatArray) -> Peak:
    size, sigma = len(theta), problem.spread / theta[-1]
    natural = np.append(theta[:-1] * sigma, math.log(sigma))
    jacobian = np.eye(size) * sigma
    jacobian[:, -1] = -np.append(natural[:-1], 1) / theta[-1]
    natural[0] += problem.centre
    order = [0, size - 1, *range(1, size - 1)]
    pinned = (np.arange(size) == 1) & (len(root) < size)
    return Peak(natural[order], value, (jacobian[:, : len(root)] @ root)[order], pinned)
