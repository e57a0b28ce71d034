"""Reliability growth from stages of trials that pass or fail: Gompertz, and Lloyd-Lipow."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.estimates import Estimate, Peak
from xlrel.engine.maximising import highest
from xlrel.engine.testplans.demonstration import RELIABILITY, least
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

STAGED_MODELS = Vocabulary(
    "growth_models",
    Text("growth model", "modèle de croissance"),
    {"lloyd_lipow": Text("Lloyd-Lipow", "Lloyd-Lipow"), "gompertz": Text("Gompertz", "Gompertz")},
)
TRIALS = Bounds(Text("the number of trials", "le nombre d'essais"), 1, whole=True)
SUCCESSES = Bounds(Text("the number of successes", "le nombre de succès"), 0, whole=True)
_EDGE = 12.0


@dataclass(frozen=True)
class StagedGrowth:
    """Stages count from 1. Lloyd-Lipow is R∞ − α / k; Gompertz is R∞ · b^(c^(k − 1))."""

    model: str
    peak: Peak
    deviance: float
    stages: int

    def reliability(self, stage: float, confidence: float = 0.9) -> Estimate:
        return self.peak.estimate(
            lambda theta: _curve(self.model, theta, stage), confidence, "logit"
        )

    def estimates(self, confidence: float = 0.9) -> dict[str, Estimate]:
        from scipy.special import chdtrc

        def share(index: int) -> Estimate:
            return self.peak.estimate(lambda theta: _expit(theta[index]), confidence, "logit")

        found = {"limit": Estimate(1.0) if self.peak.pinned[0] else share(0)}
        if self.model == "gompertz":
            found |= {"gompertz_b": share(1), "gompertz_c": share(2)}
        else:
            found["lloyd_alpha"] = self.peak.estimate(
                lambda theta: _expit(theta[0]) * _expit(-theta[1]), confidence
            )
        found["last_stage"] = self.reliability(self.stages, confidence)
        if freedom := self.stages - len(self.peak.theta):
            found["p_value"] = Estimate(float(chdtrc(freedom, max(self.deviance, 0))))
        return found

    def stage_reaching(self, target: float) -> int | None:
        """Return the first stage whose reliability is the target, or None if that is beyond R∞."""
        if RELIABILITY.check(target) >= _expit(self.peak.theta[0]):
            return None
        return 1 + least(lambda more: _curve(self.model, self.peak.theta, 1 + more) >= target)


def staged_growth(
    trials: ArrayLike, successes: ArrayLike, model: str = "lloyd_lipow"
) -> StagedGrowth:
    """Fit a curve to the stages in order, by binomial maximum likelihood."""
    from scipy.special import xlogy

    model, tried = STAGED_MODELS.key(model), checked(trials, TRIALS)
    passed = checked(successes, SUCCESSES)
    if (passed > tried).any():
        cause = Text(
            "stage {n} has more successes than trials.",
            "l'étape {n} a plus de succès que d'essais.",
        )
        raise InputError("out_of_range", cause.format(n=int(np.argmax(passed > tried)) + 1))
    size = 3 if model == "gompertz" else 2
    if tried.size < size:
        cause = Text(
            "this model needs at least {n} stages.", "ce modèle demande au moins {n} étapes."
        )
        raise InputError("too_little_data", cause.format(n=size))

    def binomial(chance: FloatArray) -> FloatArray:
        total: FloatArray = (xlogy(passed, chance) + xlogy(tried - passed, 1 - chance)).sum(axis=-1)
        return total

    stages = np.arange(1.0, len(tried) + 1)
    top = highest(
        lambda theta: binomial(_curve(model, theta, stages)),
        itertools.product((0.5, 3.0), *[(-1.0, 1.0)] * (size - 1)),
        [-_EDGE] * size,
        [_EDGE] * size,
    )
    if top.peak is None or top.pinned[1:].any():
        cause = Text(
            "the likelihood has no maximum: these stages do not show this model's growth. Add "
            "stages, or try the other model.",
            "la vraisemblance n'a pas de maximum : ces étapes ne montrent pas la croissance de ce "
            "modèle. Ajoutez des étapes, ou essayez l'autre modèle.",
        )
        raise InputError("no_maximum", cause)
    return StagedGrowth(
        model, top.peak, 2 * (float(binomial(passed / tried)) - top.height), len(tried)
    )


def _expit(x: FloatArray) -> FloatArray:
    return 1 / (1 + np.exp(-x))


def _curve(model: str, theta: FloatArray, stage: FloatArray | float) -> FloatArray:
    limit, first = _expit(theta[0]), _expit(theta[1])
    if model == "gompertz":
        return limit * first ** (_expit(theta[2]) ** (stage - 1))
    return limit * (1 - (1 - first) / stage)
