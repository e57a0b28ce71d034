"""Estimates and bounds of a constant failure rate, from cumulative test hours and failures."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import AGE, CONFIDENCE, Bounds, positive
from xlrel.words import Vocabulary

FIT_HOURS = 1e9

ENDINGS = Vocabulary(
    "ended_by",
    Text("way of ending a test", "fin d'essai"),
    {"time": Text("time", "temps"), "failures": Text("failures", "défaillances")},
    {
        "time": ["truncated", "time terminated", "hours", "tronqué", "durée", "heures"],
        "failures": ["failure", "failure terminated", "censuré", "défaillance", "panne", "pannes"],
    },
)
CONVENTIONS = Vocabulary(
    "conventions",
    Text("convention", "convention"),
    {"2r": Text("2r", "2r"), "2r+2": Text("2r+2", "2r+2")},
)
DIVISORS = Vocabulary(
    "divisors", Text("divisor", "diviseur"), {"r": Text("r", "r"), "r+1": Text("r+1", "r+1")}
)

TEST_HOURS = Bounds(Text("the test time", "la durée d'essai"), 0, unit="h", exclusive=True)
FAILURES = Bounds(Text("the number of failures", "le nombre de défaillances"), 0, whole=True)
_SIDES = Bounds(Text("sides", "sides"), 1, 2, whole=True)
UNITS = Bounds(Text("the number of units", "le nombre d'unités"), 1, whole=True)
_PRIOR_RATE = positive(Text("the prior rate", "le taux a priori"), "FIT")
_PRIOR_WEIGHT = positive(Text("the prior's weight", "le poids de l'a priori"))


def cumulative_hours(
    units: float, end_hours: float | None, failure_hours: ArrayLike = (), replaced: bool = False
) -> float:
    """Return the hours run by all the units. With no `end_hours`, the last failure ends the test.

    >>> cumulative_hours(10, 1000, [200, 700]), cumulative_hours(10, None, [200, 700], True)
    (8900.0, 7000.0)
    """
    times, count = checked(failure_hours, AGE), UNITS.check(units)
    if end_hours is None and not times.size:
        cause = Text(
            "the test has no end. Enter its length, or its failure times.",
            "l'essai n'a pas de fin. Saisissez sa durée, ou ses instants de défaillance.",
        )
        raise InputError("missing_input", cause)
    end = TEST_HOURS.check(float(times.max()) if end_hours is None else end_hours)
    checked(times, Bounds(Text("a failure time", "un instant de défaillance"), 0, end, "h"))
    if replaced:
        return float(count * end)
    if times.size > count:
        cause = Text(
            "there are more failures than units. Check both, or say that failed units were "
            "replaced.",
            "il y a plus de défaillances que d'unités. Vérifiez, ou indiquez que les unités "
            "défaillantes ont été remplacées.",
        )
        raise InputError("out_of_range", cause)
    return float(times.sum() + (count - times.size) * end)


def mtbf_estimate(hours: ArrayLike, failures: ArrayLike, divisor: str = "r") -> FloatArray:
    """Return T / r, the likeliest MTBF. Some courses take T / (r + 1) for a test ended by time."""
    count = checked(failures, FAILURES) + (DIVISORS.key(divisor) == "r+1")
    if np.any(count == 0):
        cause = Text(
            "with no failure the MTBF has no estimate. Use its lower bound.",
            "sans défaillance, le MTBF n'a pas d'estimation. Utilisez sa borne inférieure.",
        )
        raise InputError("too_little_data", cause)
    return checked(hours, TEST_HOURS) / count


def posterior_lambda_fit(
    prior_fit: float,
    prior_failures: float,
    hours: float,
    failures: float,
    confidence: float | None = None,
) -> float:
    """Return the mean of the rate after the data, or its upper bound at a confidence, in FIT.

    The prior is a gamma law of mean `prior_fit`, worth `prior_failures` failures (its shape).

    >>> posterior_lambda_fit(100, 2, 2e7, 0)
    50.0
    """
    from scipy.special import gammaincinv

    shape = _PRIOR_WEIGHT.check(prior_failures) + FAILURES.check(failures)
    exposure = prior_failures * FIT_HOURS / _PRIOR_RATE.check(prior_fit) + AGE.check(hours)
    count = shape if confidence is None else gammaincinv(shape, CONFIDENCE.check(confidence))
    return float(FIT_HOURS * count / exposure)


def mtbf_lower(
    hours: ArrayLike,
    failures: ArrayLike,
    confidence: ArrayLike,
    ended_by: str = "time",
    sides: float = 1,
) -> FloatArray:
    """Return the lower confidence bound on the MTBF, in hours.

    θ = 2T / χ²(1 − risk; ν), with ν = 2r + 2 for a test ended by time and 2r for one ended by its
    r-th failure. The risk is 1 − confidence, halved for a two-sided interval.

    >>> round(float(mtbf_lower(3000, 8, 0.8)), 3)
    263.626
    """
    from scipy.special import gammainccinv

    count, ending = _failures_and_ending(failures, ended_by)
    half_degrees = count + 1 if ending == "time" else count
    half_chi2: FloatArray = gammainccinv(half_degrees, _risk(confidence, sides))
    return checked(hours, TEST_HOURS) / half_chi2


def mtbf_upper(
    hours: ArrayLike,
    failures: ArrayLike,
    confidence: ArrayLike,
    ended_by: str = "time",
    sides: float = 1,
    convention: str = "2r",
) -> FloatArray:
    """Return the upper confidence bound on the MTBF, in hours.

    θ = 2T / χ²(risk; 2r). Some courses take 2r + 2 degrees of freedom for a test ended by time,
    which gives an interval narrower than its stated confidence: `convention="2r+2"` reproduces it.

    >>> round(float(mtbf_upper(3000, 8, 0.8, sides=2)), 3)
    644.314
    """
    from scipy.special import gammaincinv

    count, ending = _failures_and_ending(failures, ended_by)
    one_more = CONVENTIONS.key(convention) == "2r+2" and ending == "time"
    half_degrees = count + 1 if one_more else count
    if np.any(half_degrees == 0):
        raise InputError(
            "out_of_range",
            Text(
                "with no failure the MTBF has no upper bound. Use the lower bound alone.",
                "sans défaillance, le MTBF n'a pas de borne supérieure. "
                "Utilisez la seule borne inférieure.",
            ),
        )
    half_chi2: FloatArray = gammaincinv(half_degrees, _risk(confidence, sides))
    return checked(hours, TEST_HOURS) / half_chi2


def lambda_upper_fit(
    hours: ArrayLike, failures: ArrayLike, confidence: ArrayLike = 0.6
) -> FloatArray:
    """Return the one-sided upper bound on the failure rate of a test ended by time, in FIT.

    λ = χ²(confidence; 2r + 2) / 2T. The default of 60 % is that of RNC-CNES-Q-30-504, annex 5.

    >>> round(float(lambda_upper_fit(1e6, 0)), 1)
    916.3
    """
    return FIT_HOURS / mtbf_lower(hours, failures, confidence)


def _failures_and_ending(
    failures: ArrayLike, ended_by: str
) -> tuple[FloatArray, Literal["time", "failures"]]:
    count = checked(failures, FAILURES)
    if ENDINGS.key(ended_by) == "time":
        return count, "time"
    if np.any(count == 0):
        raise InputError(
            "out_of_range",
            Text(
                'a test ended by a failure has at least one. With none, ended_by is "time".',
                "un essai arrêté sur défaillance en compte au moins une. "
                "Sans défaillance, ended_by vaut « temps ».",
            ),
        )
    return count, "failures"


def _risk(confidence: ArrayLike, sides: float) -> FloatArray:
    return (1 - checked(confidence, CONFIDENCE)) / _SIDES.check(sides)
