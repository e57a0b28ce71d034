"""Tests of a fixed length that demonstrate an MTBF or a reliability."""

from __future__ import annotations

import bisect
from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.data import data_rows
from xlrel.engine.testplans.constant_rate import FAILURES, TEST_HOURS, mtbf_lower
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.limits import CONFIDENCE, Bounds, fraction, positive
from xlrel.words import Vocabulary

MTBF = positive(Text("the MTBF", "le MTBF"), "h")
RELIABILITY = fraction(Text("the reliability", "la fiabilité"))
RISK = Bounds(
    Text("the risk", "le risque"),
    0,
    0.5,
    exclusive=True,
    hint=Text("For 10 %, enter 0.1.", "Pour 10 %, saisissez 0,1."),
)
SHAPE = positive(Text("the shape", "le paramètre de forme"))
_LIFETIMES = positive(Text("the test's length in missions", "la durée d'essai en missions"))
_LARGEST = 2**50

_STANDARD = {row["plan"]: row for row in data_rows(__package__, "fixed_plans.csv")}
FIXED_PLANS = Vocabulary(
    "fixed_plans",
    Text("fixed-length plan", "plan à durée fixe"),
    {k: Text(k, k) for k in _STANDARD},
)
RECALLED_PLAN = Remark(
    "warning",
    "unverified_figure",
    Text(
        "This plan's name and figures have not been checked against MIL-HDBK-781. Its true risks "
        "are computed from them: check them in the handbook.",
        "Le nom et les chiffres de ce plan n'ont pas été vérifiés dans le MIL-HDBK-781. Ses "
        "risques vrais en sont déduits : vérifiez-les dans le document.",
    ),
)


@dataclass(frozen=True)
class FixedPlan:
    """Run `hours` in all, and accept with at most `failures`. θ0 is a good MTBF, θ1 a bad one."""

    theta0: float
    theta1: float
    hours: float
    failures: int

    def acceptance(self, mtbf: float) -> float:
        return float(acceptance(mtbf, self.hours, self.failures))


def acceptance(mtbf: ArrayLike, hours: ArrayLike, failures: ArrayLike) -> FloatArray:
    """Return the chance of at most `failures` in `hours`, by Poisson's law."""
    from scipy.special import gammaincc

    expected = checked(hours, TEST_HOURS) / checked(mtbf, MTBF)
    chance: FloatArray = gammaincc(checked(failures, FAILURES) + 1, expected)
    return chance


def hours_to_show(mtbf: ArrayLike, failures: ArrayLike, confidence: ArrayLike) -> FloatArray:
    """Return the cumulative hours after which `failures` or fewer show the MTBF.

    >>> round(float(hours_to_show(1, 8, 0.9)), 4)
    12.9947
    """
    return checked(mtbf, MTBF) / mtbf_lower(1, failures, confidence)


def failures_allowed(mtbf: float, hours: float, confidence: float) -> int:
    """Return the most failures with which `hours` still show the MTBF."""
    hours = TEST_HOURS.check(hours) * (1 + 1e-12)
    refused = least(lambda count: hours_to_show(mtbf, count, confidence) > hours)
    if not refused:
        cause = Text(
            "even with no failure, the test needs {hours} h. Lengthen it.",
            "même sans défaillance, l'essai demande {hours} h. Allongez-le.",
        )
        needed = float(f"{float(hours_to_show(mtbf, 0, confidence)):.6g}")
        raise InputError("out_of_range", cause.format(hours=needed))
    return refused - 1


def units_to_show(
    reliability: float,
    confidence: float,
    failures: float = 0,
    lifetimes: float = 1,
    shape: float = 1,
) -> int:
    """Return the units to test, each for `lifetimes` missions, to show a mission's reliability.

    The count of failures is binomial. A longer test counts through the Weibull `shape`.

    >>> units_to_show(0.9, 0.9), units_to_show(0.9, 0.9, failures=1)
    (22, 38)
    """
    from scipy.special import betainc

    survival = RELIABILITY.check(reliability) ** (_LIFETIMES.check(lifetimes) ** SHAPE.check(shape))
    risk, allowed = (1 - CONFIDENCE.check(confidence)) * (1 + 1e-12), int(FAILURES.check(failures))
    return allowed + 1 + least(lambda more: betainc(more + 1, allowed + 1, survival) <= risk)


def fixed_plan(theta0: float, theta1: float, alpha: float, beta: float) -> FixedPlan:
    """Return the shortest plan whose risks are at most α (the producer's) and β (the consumer's).

    >>> plan = fixed_plan(240, 100, 0.1, 0.1)
    >>> round(plan.hours), plan.failures
    (1299, 8)
    """
    ratio = discrimination(theta0, theta1)
    RISK.check(alpha)
    RISK.check(beta)
    count = least(lambda failures: least_discrimination(failures, alpha, beta) <= ratio)
    return FixedPlan(theta0, theta1, float(hours_to_show(theta1, count, 1 - beta)), count)


def standard_fixed_plan(name: str, theta1: float) -> FixedPlan:
    """Return a plan of MIL-HDBK-781A. Its figures are unverified: see `RECALLED_PLAN`."""
    row, theta1 = _STANDARD[FIXED_PLANS.key(name)], MTBF.check(theta1)
    return FixedPlan(
        float(row["ratio"]) * theta1,
        theta1,
        float(row["length"]) * theta1,
        int(row["accept_at_most"]),
    )


def least_discrimination(failures: int, alpha: float, beta: float) -> float:
    """Return the θ0 / θ1 that a plan with so many failures tells apart at those risks."""
    return float(hours_to_show(1, failures, 1 - beta) / hours_to_show(1, failures, alpha))


def discrimination(theta0: float, theta1: float) -> float:
    if MTBF.check(theta0) <= MTBF.check(theta1):
        cause = Text(
            "θ0, the MTBF to accept, must be above θ1, the MTBF to reject. Check their order.",
            "θ0, le MTBF à accepter, doit dépasser θ1, le MTBF à rejeter. Vérifiez leur ordre.",
        )
        raise InputError("out_of_range", cause)
    return theta0 / theta1


def least(holds: Callable[[int], object]) -> int:
    """Return the first whole number from which a condition holds."""
    top = 1
    while not holds(top):
        top *= 2
        if top > _LARGEST:
            cause = Text(
                "no test is large enough for these figures. Check them.",
                "aucun essai n'est assez grand pour ces valeurs. Vérifiez-les.",
            )
            raise InputError("out_of_range", cause)
    return bisect.bisect_left(range(top), True, key=lambda count: bool(holds(count)))
