"""Laws of a time to failure. Parameters may be arrays, which broadcast against the times."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.engine.testplans.demonstration import SHAPE
from xlrel.language import Text
from xlrel.limits import AGE, RATE, Bounds, positive

Numbers = FloatArray | float

SCALE = positive(Text("the scale", "le paramètre d'échelle"), "h")
ONSET = Bounds(Text("the onset", "le début de l'usure"), 0, unit="h")


class Law(ABC):
    @abstractmethod
    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        """Return −ln R."""

    def hazard(self, hours: ArrayLike) -> FloatArray:
        """Return the failure rate at an age, per hour."""
        ages = np.asarray(hours, dtype=float)
        rise = self.cumulative_hazard(ages * (1 + 1e-6)) - self.cumulative_hazard(ages * (1 - 1e-6))
        return rise / (2e-6 * ages)

    def stretched(self, factor: Numbers) -> Law:
        """Return the law of lives `factor` times as long."""
        return Stretched(self, factor)

    def parameters(self) -> dict[str, Numbers]:
        return {}

    def reliability(self, hours: ArrayLike) -> FloatArray:
        return np.exp(-self.cumulative_hazard(hours))

    def unreliability(self, hours: ArrayLike) -> FloatArray:
        return -np.expm1(-self.cumulative_hazard(hours))

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        """Invert the cumulative hazard. The age is infinite if that is never reached."""
        target = np.asarray(cumulative_hazard, dtype=float)
        low, high = np.full(target.shape, -128.0), np.full(target.shape, 128.0)
        with np.errstate(all="ignore"):
            for _ in range(60):
                middle = (low + high) / 2
                is_early = self.cumulative_hazard(np.exp(middle)) < target
                low, high = np.where(is_early, middle, low), np.where(is_early, high, middle)
        return np.where(high < 128, np.exp(high), np.inf)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        """Return the age by which a share of the units has failed."""
        return self.age_at(-np.log1p(-np.asarray(failed, dtype=float)))

    def sample(self, generator: np.random.Generator, size: int) -> FloatArray:
        return self.age_at(generator.standard_exponential(size))

    def mean(self) -> float:
        return self.residual_life(0.0)

    def residual_life(self, age: float) -> float:
        """Return the mean life left to a unit that has reached an age."""
        spent = float(self.cumulative_hazard(age))
        edges = np.maximum(self.age_at(spent + np.geomspace(1e-9, 200, 300)), age)
        if not np.isfinite(edges).all():
            return math.inf
        ages, weights = gauss_points(np.concatenate([[age], edges]))
        return float(weights @ np.exp(spent - self.cumulative_hazard(ages)))


def gauss_points(edges: FloatArray, order: int = 8) -> tuple[FloatArray, FloatArray]:
    """Return the points and weights that integrate a function, smooth between the edges."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


@dataclass(frozen=True)
class Exponential(Law):
    per_hour: Numbers

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        return self.per_hour * np.asarray(hours, dtype=float)

    def hazard(self, hours: ArrayLike) -> FloatArray:
        return self.per_hour + np.zeros(np.shape(hours))

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.asarray(cumulative_hazard, dtype=float) / self.per_hour

    def stretched(self, factor: Numbers) -> Law:
        return Exponential(self.per_hour / factor)

    def parameters(self) -> dict[str, Numbers]:
        return {"rate": self.per_hour * FIT_HOURS}

    def mean(self) -> float:
        return 1 / float(self.per_hour) if self.per_hour else math.inf


@dataclass(frozen=True)
class Weibull(Law):
    """R = exp(−((t − onset) / scale)^shape)."""

    shape: Numbers
    scale: Numbers
    onset: Numbers = 0.0

    def _reduced(self, hours: ArrayLike) -> FloatArray:
        return np.maximum(np.asarray(hours, dtype=float) - self.onset, 0) / self.scale

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return self._reduced(hours) ** self.shape

    def hazard(self, hours: ArrayLike) -> FloatArray:
        with np.errstate(divide="ignore", over="ignore"):
            rate = self.shape / self.scale * self._reduced(hours) ** (self.shape - 1)
        return np.where(np.asarray(hours) < self.onset, 0, rate)

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return self.onset + self.scale * np.asarray(cumulative_hazard, dtype=float) ** (
            1 / self.shape
        )

    def stretched(self, factor: Numbers) -> Law:
        return Weibull(self.shape, self.scale * factor, self.onset * factor)

    def parameters(self) -> dict[str, Numbers]:
        return {"shape": self.shape, "scale": self.scale, "onset": self.onset}

    def mean(self) -> float:
        return float(self.onset + self.scale * np.exp(math.lgamma(1 + 1 / float(self.shape))))


@dataclass(frozen=True)
class Lognormal(Law):
    """`sigma` is the standard deviation of ln t."""

    median: Numbers
    sigma: Numbers

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        from scipy.special import log_ndtr

        with np.errstate(divide="ignore"):
            spent: FloatArray = -log_ndtr(-np.log(np.asarray(hours) / self.median) / self.sigma)
        return spent

    def hazard(self, hours: ArrayLike) -> FloatArray:
        ages = np.maximum(np.asarray(hours, dtype=float), 1e-200)
        z = np.log(ages / self.median) / self.sigma
        return np.exp(self.cumulative_hazard(ages) - z**2 / 2) / (
            math.sqrt(math.tau) * self.sigma * ages
        )

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        from scipy.special import ndtri_exp

        age: FloatArray = self.median * np.exp(
            -self.sigma * ndtri_exp(-np.asarray(cumulative_hazard))
        )
        return age

    def stretched(self, factor: Numbers) -> Law:
        return Lognormal(self.median * factor, self.sigma)

    def parameters(self) -> dict[str, Numbers]:
        return {"median": self.median, "sigma": self.sigma}

    def mean(self) -> float:
        return float(self.median * np.exp(self.sigma**2 / 2))


@dataclass(frozen=True)
class Additive(Law):
    """Hazards that add up: chance, wear and, for a whole bathtub, early failures."""

    chance: Law
    wear: Law
    early: Law | None = None

    @property
    def _causes(self) -> list[Law]:
        return [self.chance, self.wear, *filter(None, [self.early])]

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        return sum((law.cumulative_hazard(hours) for law in self._causes), np.zeros(()))

    def hazard(self, hours: ArrayLike) -> FloatArray:
        return sum((law.hazard(hours) for law in self._causes), np.zeros(()))

    def sample(self, generator: np.random.Generator, size: int) -> FloatArray:
        first: FloatArray = np.min([law.sample(generator, size) for law in self._causes], axis=0)
        return first

    def stretched(self, factor: Numbers) -> Law:
        return Additive(*(law.stretched(factor) for law in self._causes))

    def parameters(self) -> dict[str, Numbers]:
        early = self.early.parameters() if self.early else {}
        early = {f"early_{key}": value for key, value in early.items() if key != "onset"}
        return self.chance.parameters() | self.wear.parameters() | early


@dataclass(frozen=True)
class Limited(Law):
    """Only a `share` of the units can fail at all."""

    share: Numbers
    law: Law

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        return -np.log1p(-self.share * self.law.unreliability(hours))

    def hazard(self, hours: ArrayLike) -> FloatArray:
        density = self.share * self.law.hazard(hours) * self.law.reliability(hours)
        return density / self.reliability(hours)

    def stretched(self, factor: Numbers) -> Law:
        return Limited(self.share, self.law.stretched(factor))

    def parameters(self) -> dict[str, Numbers]:
        return {"share": self.share} | self.law.parameters()


@dataclass(frozen=True)
class Stretched(Law):
    law: Law
    factor: Numbers

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        return self.law.cumulative_hazard(np.asarray(hours, dtype=float) / self.factor)


def bertholon(rate_fit: float, shape: float, scale: float, onset: float = 0.0) -> Additive:
    """Return a constant rate, plus Weibull wear that starts at `onset`.

    >>> law = bertholon(1000, 3, 60_000, 20_000)
    >>> round(float(law.reliability(50_000)), 6), round(law.mean(), 2)
    (0.839457, 70761.07)
    """
    wear = Weibull(SHAPE.check(shape), SCALE.check(scale), ONSET.check(onset))
    return Additive(Exponential(RATE.check(rate_fit) / FIT_HOURS), wear)


def bathtub(
    rate_fit: float,
    early_shape: float,
    early_scale: float,
    shape: float,
    scale: float,
    onset: float = 0.0,
    early_onset: float = 0.0,
) -> Additive:
    """Return Bertholon's law, plus a Weibull law of early failures, whose shape is below 1."""
    falling = Bounds(Text("the early shape", "la forme de jeunesse"), 0, 1, exclusive=True)
    early = Weibull(falling.check(early_shape), SCALE.check(early_scale), ONSET.check(early_onset))
    rest = bertholon(rate_fit, shape, scale, onset)
    return Additive(rest.chance, rest.wear, early)


def after_burn_in(law: Law, burn_in_hours: ArrayLike, mission_hours: float) -> FloatArray:
    """Return the reliability over a mission of the units that survive a burn-in."""
    ages = np.asarray(burn_in_hours, dtype=float)
    return np.exp(
        law.cumulative_hazard(ages) - law.cumulative_hazard(ages + AGE.check(mission_hours))
    )


def best_burn_in(law: Law, mission_hours: float) -> float:
    """Return the burn-in that makes a mission most reliable; 0 if none helps."""
    from scipy.optimize import minimize_scalar

    ages = np.concatenate([[0], np.geomspace(1e-7, 1, 400) * law.quantile(0.999)])
    reached = after_burn_in(law, ages, mission_hours)
    best = int(np.argmax(reached >= reached.max() * (1 - 1e-14)))
    if best in (0, len(ages) - 1):
        return float(ages[best])
    found = minimize_scalar(
        lambda age: -after_burn_in(law, age, mission_hours), bounds=(ages[best - 1], ages[best + 1])
    )
    return float(found.x)
