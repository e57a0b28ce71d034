"""Worksheet functions that plan a demonstration test."""

from __future__ import annotations

from xlrel.engine import testplans
from xlrel.engine.testplans.demonstration import FixedPlan, least_discrimination
from xlrel.engine.testplans.sequential import SequentialPlan
from xlrel.functions.figures import tabled
from xlrel.functions.registry import Hours, MayBeZero, Reply, worksheet_function

CATEGORY = "Test plans"


def plan_figures(plan: FixedPlan | SequentialPlan) -> dict[str, float]:
    if isinstance(plan, FixedPlan):
        figures = {"hours": plan.hours, "failures_allowed": plan.failures}
    else:
        figures = dict(zip("abc", plan.lines or (), strict=False))
        figures |= {"max_failures": plan.most_failures, "max_hours": plan.most_hours}
    return figures | {
        "alpha": 1 - plan.acceptance(plan.theta0),
        "beta": plan.acceptance(plan.theta1),
    }


@worksheet_function(CATEGORY)
def test_hours(mtbf: Hours, failures: float, confidence: float) -> float:
    """Cumulative hours of test that show an MTBF, if at most so many units fail.

    Args:
        mtbf: The MTBF to show, in hours.
        failures: Failures allowed; 0 for the shortest test.
        confidence: Confidence level, between 0 and 1.

    Example:
        =TEST_HOURS(1000, 8, 0.9) gives 12994.7
    """
    return float(testplans.hours_to_show(mtbf, failures, confidence))


@worksheet_function(CATEGORY)
def test_failures(mtbf: Hours, hours: Hours, confidence: float) -> float:
    """The most failures with which a test still shows an MTBF.

    Args:
        mtbf: The MTBF to show, in hours.
        hours: Cumulative test time.
        confidence: Confidence level, between 0 and 1.

    Example:
        =TEST_FAILURES(1000, 13000, 0.9) gives 8
    """
    return testplans.failures_allowed(mtbf, hours, confidence)


@worksheet_function(CATEGORY)
def test_sample_size(
    reliability: float,
    confidence: float,
    failures: MayBeZero[float] = 0,
    lifetimes: float = 1,
    shape: float = 1,
) -> float:
    """Units to test in order to show a reliability over one mission.

    Args:
        reliability: The reliability to show, between 0 and 1.
        confidence: Confidence level, between 0 and 1.
        failures: Failures allowed.
        lifetimes: How many missions each unit is tested for.
        shape: The Weibull shape, by which a longer test counts.

    Example:
        =TEST_SAMPLE_SIZE(0.9, 0.9) gives 22
    """
    return testplans.units_to_show(reliability, confidence, failures, lifetimes, shape)


@worksheet_function(CATEGORY)
def test_plan(
    theta0: Hours, theta1: Hours, alpha: float, beta: float, quantity: str | None = None
) -> Reply:
    """Table of the shortest fixed-length test for two risks, with its true risks.

    Args:
        theta0: The MTBF to accept, in hours.
        theta1: The MTBF to reject, which is lower.
        alpha: Producer's risk: of rejecting at theta0.
        beta: Consumer's risk: of accepting at theta1.
        quantity: For one figure: "hours", "failures_allowed", "alpha", "beta" or "discrimination".

    Example:
        =TEST_PLAN(240, 100, 0.1, 0.1, "discrimination") gives 2.39205
    """
    plan = testplans.fixed_plan(theta0, theta1, alpha, beta)
    ratio = least_discrimination(plan.failures, alpha, beta)
    return tabled(plan_figures(plan) | {"discrimination": ratio}, quantity)


@worksheet_function(CATEGORY)
def test_acceptance(mtbf: Hours, hours: Hours, failures: float) -> float:
    """Chance that a product of a given MTBF passes a fixed-length test.

    Args:
        mtbf: The true MTBF, in hours.
        hours: Cumulative test time.
        failures: Failures allowed.

    Example:
        =ROUND(TEST_ACCEPTANCE(100, 1880, 13), 4) gives 0.1062
    """
    return float(testplans.acceptance(mtbf, hours, failures))


@worksheet_function(CATEGORY)
def sprt_plan(
    theta0: Hours, theta1: Hours, alpha: float, beta: float, quantity: str | None = None
) -> Reply:
    """Table of a truncated sequential test: its lines, its limits and its true risks.

    The test goes on while a + b·t < failures < c + b·t.

    Args:
        theta0: The MTBF to accept, in hours.
        theta1: The MTBF to reject, which is lower.
        alpha: Producer's risk: of rejecting at theta0.
        beta: Consumer's risk: of accepting at theta1.
        quantity: For one figure: "a", "b", "c", "max_failures", "max_hours", "alpha" or "beta".

    Example:
        =SPRT_PLAN(200, 100, 0.1, 0.1, "max_hours") gives 2059.92
    """
    return tabled(plan_figures(testplans.sequential_plan(theta0, theta1, alpha, beta)), quantity)


@worksheet_function(CATEGORY)
def sprt_decision(
    hours: Hours, failures: float, theta0: Hours, theta1: Hours, alpha: float, beta: float
) -> str:
    """Where a truncated sequential test stands: "accept", "reject" or "continue".

    The three words are the same in every language, so that formulas can test them.

    Args:
        hours: Cumulative test time so far.
        failures: Failures so far.
        theta0: The MTBF to accept, in hours.
        theta1: The MTBF to reject, which is lower.
        alpha: Producer's risk: of rejecting at theta0.
        beta: Consumer's risk: of accepting at theta1.

    Example:
        =SPRT_DECISION(440, 0, 200, 100, 0.1, 0.1) gives accept
    """
    return testplans.sequential_plan(theta0, theta1, alpha, beta).decision(hours, failures)
