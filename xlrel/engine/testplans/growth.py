"""Reliability growth of one repaired system: Duane's line, and the Crow-AMSAA power law."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.estimates import Estimate, normal_bound, share_of, straight_line
from xlrel.engine.testplans.constant_rate import TEST_HOURS
from xlrel.engine.testplans.demonstration import MTBF
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import CONFIDENCE, DEFAULT_SEED, SEED, Bounds, fraction, positive
from xlrel.words import Vocabulary

ESTIMATORS = Vocabulary(
    "estimators",
    Text("estimator", "estimateur"),
    {
        "likelihood": Text("maximum likelihood", "maximum de vraisemblance"),
        "unbiased": Text("unbiased", "sans biais"),
    },
    {"likelihood": ["mle", "ml", "mv"]},
)
GROWTH_RATE = fraction(Text("the growth rate", "le taux de croissance"))
FAILURE_TIME = positive(Text("a failure time", "un instant de défaillance"), "h")
_TRIALS = 20_000
_MOST_DRAWS = 4_000_000


@dataclass(frozen=True)
class Growth:
    """By time t, `intensity` · t^`shape` failures are expected. `mtbf` is reached at `hours`.

    `goodness` has the figures of fit of each method.
    """

    shape: Estimate
    intensity: float
    hours: float
    mtbf: Estimate
    goodness: dict[str, Estimate]

    @property
    def growth_rate(self) -> Estimate:
        return self.shape.through(lambda shape: 1 - shape)

    def mtbf_at(self, hours: ArrayLike) -> FloatArray:
        """Return the instantaneous MTBF."""
        return self.mtbf.value * (checked(hours, TEST_HOURS) / self.hours) ** self.growth_rate.value

    def hours_to(self, target_mtbf: float) -> float:
        """Return the cumulative hours at which the instantaneous MTBF is the target."""
        if self.shape.value >= 1:
            cause = Text(
                "the failures show no growth, so no time reaches the target.",
                "les défaillances ne montrent aucune croissance : aucune durée n'atteint "
                "l'objectif.",
            )
            raise InputError("out_of_range", cause)
        gap = MTBF.check(target_mtbf) / self.mtbf.value
        return float(self.hours * np.power(gap, 1 / self.growth_rate.value))


def duane_hours(
    target_mtbf: float, initial_hours: float, initial_failures: float, growth_rate: float
) -> float:
    """Return the cumulative hours at which the instantaneous MTBF reaches the target.

    T = T0 · (θ · (1 − α) / θ0)^(1/α), where θ0 is the cumulative MTBF after T0.

    >>> round(duane_hours(500, 600, 11, 0.5), 1)
    12604.2
    """
    failures = Bounds(Text("the number of failures", "le nombre de défaillances"), 1, whole=True)
    initial = TEST_HOURS.check(initial_hours) / failures.check(initial_failures)
    gap = MTBF.check(target_mtbf) * (1 - GROWTH_RATE.check(growth_rate)) / initial
    return initial_hours * math.pow(gap, 1 / growth_rate)


def amsaa_shape(
    failure_hours: ArrayLike, end_hours: float | None = None, estimator: str = "likelihood"
) -> float:
    """Return n / Σ ln(T / t). Unbiased, n becomes n − 1, or n − 2 if a failure ends the test."""
    times, end = _times(failure_hours, end_hours)
    lost = (ESTIMATORS.key(estimator) == "unbiased") * (1 if end_hours is not None else 2)
    if len(times) <= lost:
        raise _too_few(lost + 1)
    return (len(times) - lost) / float(np.log(end / times).sum())


def crow_amsaa(
    failure_hours: ArrayLike,
    end_hours: float | None = None,
    confidence: float = 0.9,
    estimator: str = "likelihood",
    seed: int = DEFAULT_SEED,
) -> Growth:
    """Fit the power law to cumulative failure times. With no `end_hours`, the last ends the test.

    The shape's bounds are exact. So are the MTBF's for a test ended by a failure; ended by time,
    they are the normal approximation of the NIST e-Handbook, 8.4.5.2. The fit's test is Cramér-von
    Mises'.
    """
    from scipy.special import gammaincinv

    times, end = _times(failure_hours, end_hours)
    count, logs = len(times), np.log(end / times)
    inside = logs if end_hours is not None else logs[:-1]
    shape, total = amsaa_shape(times, end_hours, estimator), float(logs.sum())
    tails = _tails(confidence)
    if end_hours is None:
        products = np.array([_product_quantile(count, tail) for tail in tails])
    else:
        z = normal_bound(confidence)
        fewest = max(count - z * math.sqrt(count / 2), 0)
        most = count + z**2 / 4 + math.sqrt(count * z**2 / 2 + z**4 / 16)
        products = np.array([fewest, most]) ** 2
    goodness = {}
    if len(inside) >= 3:
        statistic = float(_cramer_von_mises(inside))
        draws = _generator(seed).exponential(
            size=(_TRIALS, min(len(inside), _MOST_DRAWS // _TRIALS))
        )
        worse = int(np.sum(_cramer_von_mises(draws) >= statistic))
        goodness = {
            "cramer_von_mises": Estimate(statistic),
            "p_value": share_of(worse, _TRIALS, confidence),
        }
    return Growth(
        Estimate(shape, *(gammaincinv(len(inside), tails) / total).tolist()),
        float(count * np.exp(-shape * math.log(end))),
        end,
        Estimate(
            end / (count * shape),
            *(end * total / x if x else math.inf for x in products[::-1].tolist()),
        ),
        goodness,
    )


def duane(failure_hours: ArrayLike, confidence: float = 0.9, seed: int = DEFAULT_SEED) -> Growth:
    """Fit ln(cumulative MTBF) to ln t by least squares, and give the MTBF at the last failure.

    The points are not independent, so a regression's own bounds would be far too narrow. These come
    from simulating the power law, under which the ratios of estimate to truth have one law.
    """
    times, end = _times(failure_hours, None)
    if len(times) < 3:
        raise _too_few(3)
    logs, ranks = np.log(times), np.log(np.arange(1, len(times) + 1))
    shape, intercept = straight_line(logs, ranks)
    mtbf = end / (shape * math.exp(intercept + shape * logs[-1]))
    trials = max(200, min(_TRIALS, _MOST_DRAWS // len(times)))
    drawn = np.log(_generator(seed).exponential(size=(trials, len(times))).cumsum(axis=1))
    centred = drawn - drawn.mean(axis=1, keepdims=True)
    slopes = centred @ ranks / (centred**2).sum(axis=1)
    ratios = slopes * np.exp(ranks.mean() + slopes * centred[:, -1] - drawn[:, -1])
    cumulative, tails = logs - ranks, _tails(confidence)
    is_flat = np.ptp(cumulative) < 1e-12
    return Growth(
        Estimate(shape, *(shape / np.quantile(slopes, tails[::-1])).tolist()),
        float(np.exp(intercept)),
        end,
        Estimate(mtbf, *(mtbf * np.quantile(ratios, tails)).tolist()),
        {
            "r_squared": Estimate(
                1.0 if is_flat else float(np.corrcoef(logs, cumulative)[0, 1] ** 2)
            )
        },
    )


def _times(failure_hours: ArrayLike, end_hours: float | None) -> tuple[FloatArray, float]:
    times = np.ravel(checked(failure_hours, FAILURE_TIME))
    if len(np.unique(times)) < 2:
        raise _too_few(2)
    times = np.sort(times)
    if end_hours is None:
        return times, float(times[-1])
    return times, Bounds(
        Text("the end of the test", "la fin de l'essai"), times[-1], unit="h"
    ).check(end_hours)


def _too_few(count: int) -> InputError:
    cause = Text(
        "at least {n} different failure times are needed.",
        "il faut au moins {n} instants de défaillance différents.",
    )
    return InputError("too_little_data", cause.format(n=count))


def _tails(confidence: float) -> FloatArray:
    return 0.5 + np.array([-0.5, 0.5]) * CONFIDENCE.check(confidence)


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(int(SEED.check(seed)))


def _product_quantile(count: int, probability: float) -> float:
    """Of the product of two gamma variables, of shapes n − 1 and n."""
    from scipy.optimize import brentq
    from scipy.special import gammainc, gammainccinv, gammaincinv

    logs = np.log(np.geomspace(gammaincinv(count, 1e-14), gammainccinv(count, 1e-14), 400))
    weights = np.exp(count * (logs - math.log(count) + 1) - np.exp(logs))
    weights /= weights.sum()
    return math.exp(
        brentq(lambda x: weights @ gammainc(count - 1, np.exp(x - logs)) - probability, -80, 80)
    )


def _cramer_von_mises(logs: FloatArray) -> FloatArray:
    count = logs.shape[-1]
    shares = np.sort(np.exp(-(count - 1) * logs / logs.sum(axis=-1, keepdims=True)), axis=-1)
    statistic: FloatArray = 1 / (12 * count) + (
        (shares - (np.arange(count) + 0.5) / count) ** 2
    ).sum(axis=-1)
    return statistic
