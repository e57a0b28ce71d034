"""The life of a unit whose wear is a random process: the time at which it first passes a threshold.

Both processes follow m(t) = p · t^q.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray
from xlrel.engine.estimates import Estimate, mean_of, straight_line
from xlrel.engine.lifedata.laws import Law, Numbers, Weibull
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import DEFAULT_SEED, SEED, positive
from xlrel.words import Vocabulary

PROCESSES = Vocabulary(
    "processes",
    Text("degradation process", "processus de dégradation"),
    {"gamma": Text("gamma", "gamma"), "wiener": Text("Wiener", "Wiener")},
)
THRESHOLD = positive(Text("the threshold", "le seuil"))
POWER = positive(Text("q", "q"))
_GRID = 801
_FAR_TAIL = 8.5


@dataclass(frozen=True)
class GammaProcess(Law):
    """The wear at t follows a gamma law of shape m(t) and scale `spread`."""

    p: Numbers
    q: Numbers
    spread: Numbers
    threshold: float

    def mean_wear(self, hours: ArrayLike) -> FloatArray:
        return self.spread * self.p * np.asarray(hours, dtype=float) ** self.q

    def log_density(self, start: FloatArray, end: FloatArray, rise: FloatArray) -> FloatArray:
        from scipy.special import gammaln

        shape = self.p * (end**self.q - start**self.q)
        density: FloatArray = (
            shape * np.log(rise / self.spread) - rise / self.spread - np.log(rise) - gammaln(shape)
        )
        return density

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        from scipy.special import gammainc, gammaincc

        shape, limit = self.mean_wear(hours) / self.spread, self.threshold / self.spread
        failed = gammaincc(shape, limit)
        with np.errstate(divide="ignore"):
            return np.where(failed < 0.5, -np.log1p(-failed), -np.log(gammainc(shape, limit)))

    def stretched(self, factor: Numbers) -> GammaProcess:
        return GammaProcess(self.p / factor**self.q, self.q, self.spread, self.threshold)

    def parameters(self) -> dict[str, Numbers]:
        return {"p": self.p, "q": self.q, "gamma_scale": self.spread}


@dataclass(frozen=True)
class WienerProcess(Law):
    """The wear at t is normal, of mean m(t) and standard deviation `spread` · √t."""

    p: Numbers
    q: Numbers
    spread: Numbers
    threshold: float

    def mean_wear(self, hours: ArrayLike) -> FloatArray:
        return self.p * np.asarray(hours, dtype=float) ** self.q

    def log_density(self, start: FloatArray, end: FloatArray, rise: FloatArray) -> FloatArray:
        variance = self.spread**2 * (end - start)
        surprise = rise - self.mean_wear(end) + self.mean_wear(start)
        return -(surprise**2 / variance + np.log(math.tau * variance)) / 2

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        """A linear drift gives the inverse Gaussian law; any other, an integral equation."""
        from scipy.special import log_ndtr, ndtr

        ages = np.asarray(hours, dtype=float)
        with np.errstate(divide="ignore"):
            if self.q == 1:
                width, drift = self.spread * np.sqrt(ages), self.mean_wear(ages)
                mirror = 2 * self.p * self.threshold / self.spread**2 + log_ndtr(
                    -(self.threshold + drift) / width
                )
                failed = ndtr((drift - self.threshold) / width) + np.exp(mirror)
            else:
                from scipy.interpolate import PchipInterpolator

                logs, passed = self._passage
                failed = PchipInterpolator(logs, passed)(np.clip(np.log(ages), logs[0], logs[-1]))
            return -np.log1p(-np.clip(failed, 0, 1))

    @cached_property
    def _passage(self) -> tuple[FloatArray, FloatArray]:
        """Solve Buonocore, Nobile and Ricciardi's equation for the density of the first passage."""
        from scipy.integrate import cumulative_simpson
        from scipy.linalg import solve_triangular

        scan = np.linspace(-100, 100, 200_001)
        with np.errstate(over="ignore"):
            margins = (self.threshold - self.mean_wear(np.exp(scan))) / (
                self.spread * np.exp(scan / 2)
            )
        first = scan[max(int(np.argmax(margins < _FAR_TAIL)) - 1, 0)]
        is_certain = margins[scan < first + 20].min() < -_FAR_TAIL
        logs = np.linspace(
            first, scan[np.argmax(margins < -_FAR_TAIL)] if is_certain else first + 20, _GRID
        )
        ages = np.exp(logs)
        wear = self.mean_wear(ages)
        speed = self.q * wear / ages

        def kernel(gap: FloatArray, time: FloatArray, slope: FloatArray) -> FloatArray:
            variance = self.spread**2 * time
            return (
                (gap / time + slope)
                * np.exp(-(gap**2) / (2 * variance))
                / np.sqrt(math.tau * variance)
            )

        lags = np.tril(ages[:, None] - ages, -1)
        returns = kernel(np.tril(wear - wear[:, None], -1), np.where(lags, lags, 1), speed[:, None])
        system = np.eye(_GRID) + np.tril(returns, -1) * ages * (logs[1] - logs[0])
        density = solve_triangular(system, kernel(self.threshold - wear, ages, speed), lower=True)
        passed = np.maximum.accumulate(
            cumulative_simpson(np.maximum(density, 0) * ages, x=logs, initial=0)
        )
        return logs, passed / passed[-1] if is_certain else passed

    def simulated_reliability(
        self,
        hours: float,
        confidence: float = 0.9,
        seed: int = DEFAULT_SEED,
        paths: int = 20_000,
        steps: int = 100,
    ) -> Estimate:
        """Simulate paths, each weighted by its chance of not crossing between two steps."""
        generator = np.random.default_rng(int(SEED.check(seed)))
        variance = float(self.spread) ** 2 * hours / steps
        margin, alive = np.full(paths, self.threshold, dtype=float), np.ones(paths)
        for drift in np.diff(self.mean_wear(np.linspace(0, hours, steps + 1))):
            after = np.maximum(margin - generator.normal(drift, math.sqrt(variance), paths), 0)
            alive *= -np.expm1(-2 * margin * after / variance)
            margin = after
        return mean_of(alive, confidence).through(lambda share: min(max(share, 0.0), 1.0))

    def stretched(self, factor: Numbers) -> WienerProcess:
        return WienerProcess(
            self.p / factor**self.q, self.q, self.spread / factor**0.5, self.threshold
        )

    def parameters(self) -> dict[str, Numbers]:
        return {"p": self.p, "q": self.q, "wiener_sigma": self.spread}


KINDS: dict[str, type[GammaProcess | WienerProcess]] = {
    "gamma": GammaProcess,
    "wiener": WienerProcess,
}


def process(
    kind: str, p: float, q: float, spread: float, threshold: float
) -> GammaProcess | WienerProcess:
    """Return the law of life of a "gamma" or "wiener" process.

    >>> round(float(process("wiener", 0.002, 1, 0.05, 10).reliability(4000)), 6)
    0.680701
    """
    spread = positive(Text("the spread", "la dispersion")).check(spread)
    return KINDS[PROCESSES.key(kind)](
        positive(Text("p", "p")).check(p), POWER.check(q), spread, THRESHOLD.check(threshold)
    )


def equivalent_weibull(law: Law) -> Weibull:
    """Return the least-squares line on Weibull paper, from 1 % to 99 % failed."""
    failed = np.linspace(0.01, 0.99, 99)
    ages = law.quantile(failed)
    if not np.isfinite(ages).all():
        cause = Text(
            "many units never reach the threshold, so no Weibull law is equivalent.",
            "beaucoup d'unités n'atteignent jamais le seuil : aucune loi de Weibull n'est "
            "équivalente.",
        )
        raise InputError("out_of_range", cause)
    shape, intercept = straight_line(np.log(ages), np.log(-np.log1p(-failed)))
    return Weibull(shape, math.exp(-intercept / shape))
