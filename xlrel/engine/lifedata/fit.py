"""A fitted law, and the figures that follow from it with their intervals."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.estimates import Estimate, Link, Peak
from xlrel.engine.lifedata.laws import Law
from xlrel.engine.lifedata.stresses import Design
from xlrel.findings import Remark
from xlrel.language import Text
from xlrel.limits import AGE, Bounds

PERCENT_FAILED = Bounds(
    Text("the percentage failed", "le pourcentage de défaillants"), 0, 100, "%", exclusive=True
)


@dataclass(frozen=True)
class Fit:
    """Figures are at the stresses of use.

    Intervals are two-sided Wald intervals, on a scale that keeps them in range; a fit by regression
    has none. The last parameters of `peak` are the slopes of the design, and `central` makes the
    law from it.
    """

    model: str
    peak: Peak
    design: Design
    central: Callable[[FloatArray], Law]
    hidden: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()
    r_squared: float | None = None

    @property
    def law(self) -> Law:
        return self.law_at(None)

    def law_at(self, levels: Sequence[float] | None, theta: FloatArray | None = None) -> Law:
        theta = self.peak.theta if theta is None else theta
        return self.central(theta).stretched(self.design.stretch_at(self.slopes(theta), levels))

    def slopes(self, theta: FloatArray | None = None) -> FloatArray:
        theta = self.peak.theta if theta is None else theta
        return theta[len(theta) - self.design.size :]

    @property
    def log_likelihood(self) -> float:
        """With the density of t, not of ln t."""
        return self.peak.log_likelihood

    @property
    def aic(self) -> float:
        fixed = (
            self.peak.pinned.sum() if self.model in ("exponential", "weibull", "lognormal") else 0
        )
        return float(2 * (len(self.peak.theta) - fixed) - 2 * self.log_likelihood)

    def _values(self, theta: FloatArray) -> dict[str, FloatArray | float]:
        return {
            **self.law_at(None, theta).parameters(),
            **self.design.coefficients(self.slopes(theta)),
        }

    def estimates(self, confidence: float = 0.9) -> dict[str, Estimate]:
        """Return each parameter. A `rate` is in FIT, and `ea` in eV."""

        def value(key: str, theta: FloatArray) -> FloatArray | float:
            return self._values(theta)[key]

        def link(key: str) -> Link:
            return "linear" if key in self.design.names else "logit" if key == "share" else "log"

        return {
            key: self.peak.estimate(partial(value, key), confidence, link(key))
            for key in self._values(self.peak.theta)
            if key not in self.hidden
        }

    def of_law(
        self, figure: Callable[[Law], FloatArray | float], confidence: float = 0.9
    ) -> Estimate:
        """Return any positive figure of the law."""
        return self.peak.estimate(lambda theta: figure(self.law_at(None, theta)), confidence)

    def b_life(self, percent: float = 10, confidence: float = 0.9) -> Estimate:
        """Return the age by which a percentage of the units has failed."""
        return self.of_law(
            lambda law: law.quantile(PERCENT_FAILED.check(percent) / 100), confidence
        )

    def mean(self, confidence: float = 0.9) -> Estimate:
        return self.of_law(lambda law: law.mean(), confidence)

    def reliability(self, hours: float, confidence: float = 0.9) -> Estimate:
        """The bounds are taken on ln(−ln R)."""
        spent = self.of_law(
            lambda law: np.maximum(law.cumulative_hazard(AGE.check(hours)), 0), confidence
        )
        return spent.through(lambda hazard: math.exp(-hazard))
