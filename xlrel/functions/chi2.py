"""Worksheet functions for the results of a test at a constant failure rate."""

from __future__ import annotations

from xlrel.engine import testplans
from xlrel.functions import measures
from xlrel.functions.registry import Hours, Rate, Series, worksheet_function
from xlrel.functions.series import numbers
from xlrel.workbook.tables import column

CATEGORY = "Test results"

FAILURE_TIMES = column(
    "time",
    "Failure time|Time of failure",
    "Instant de défaillance|Temps de défaillance",
    measures.AGE,
    "Counted from the start of the test.",
    "Compté depuis le début de l'essai.",
    required=True,
    width=34,
)


@worksheet_function(CATEGORY)
def chi2_mtbf_low(
    hours: Hours, failures: float, confidence: float, ended_by: str = "time", sides: float = 1
) -> float:
    """Lower confidence bound on the MTBF, in hours, for a constant failure rate.

    It is 2T / χ², with 2r + 2 degrees of freedom for a test ended by time and 2r for a test ended
    by its r-th failure.

    Args:
        hours: Cumulative test time T of all the units, in hours.
        failures: Number of failures r.
        confidence: Confidence level, between 0 and 1.
        ended_by: "time" or "failures".
        sides: 1 for a bound alone, 2 for the lower end of an interval.

    Example:
        =CHI2_MTBF_LOW(3000, 8, 0.8) gives 263.626
    """
    return float(testplans.mtbf_lower(hours, failures, confidence, ended_by, sides))


@worksheet_function(CATEGORY)
def chi2_mtbf_high(
    hours: Hours,
    failures: float,
    confidence: float,
    ended_by: str = "time",
    sides: float = 1,
    convention: str = "2r",
) -> float:
    """Upper confidence bound on the MTBF, in hours, for a constant failure rate.

    It is 2T / χ², with 2r degrees of freedom, so it needs at least one failure. Some courses take
    2r + 2 for a test ended by time; that interval is narrower than its stated confidence.

    Args:
        hours: Cumulative test time T of all the units, in hours.
        failures: Number of failures r.
        confidence: Confidence level, between 0 and 1.
        ended_by: "time" or "failures".
        sides: 1 for a bound alone, 2 for the upper end of an interval.
        convention: Degrees of freedom for a test ended by time: "2r" or "2r+2".

    Example:
        =CHI2_MTBF_HIGH(3000, 8, 0.8, "time", 2) gives 644.314
    """
    return float(testplans.mtbf_upper(hours, failures, confidence, ended_by, sides, convention))


@worksheet_function(CATEGORY)
def chi2_lambda_high(hours: Hours, failures: float, confidence: float = 0.6) -> float:
    """One-sided upper bound on a constant failure rate, in FIT, for a test ended by time.

    It is χ² / 2T, with 2r + 2 degrees of freedom. The default of 60 % is that of the CNES
    procedure RNC-CNES-Q-30-504.

    Args:
        hours: Cumulative test time T of all the units, in hours.
        failures: Number of failures r.
        confidence: Confidence level, between 0 and 1.

    Example:
        =CHI2_LAMBDA_HIGH(1000000, 0) gives 916.291
    """
    return float(testplans.lambda_upper_fit(hours, failures, confidence))


@worksheet_function(CATEGORY)
def mtbf_estimate(hours: Hours, failures: float, divisor: str = "r") -> float:
    """Point estimate of the MTBF, in hours: T / r.

    Args:
        hours: Cumulative test time T of all the units, in hours.
        failures: Number of failures r.
        divisor: "r", or "r+1" as some courses take for a test ended by time.

    Example:
        =MTBF_ESTIMATE(3000, 8) gives 375
    """
    return float(testplans.mtbf_estimate(hours, failures, divisor))


@worksheet_function(CATEGORY)
def test_cumulative_hours(
    units: float,
    end_hours: Hours | None = None,
    failure_times: Series | None = None,
    replaced: str = "no",
) -> float:
    """Cumulative hours of all the units in a test.

    Args:
        units: Number of units at the start.
        end_hours: Length of the test. Blank if its last failure ended it.
        failure_times: A range of the times of failure, in hours.
        replaced: "yes" if each failed unit was replaced at once.

    Example:
        =TEST_CUMULATIVE_HOURS(10, 1000, {200;700}) gives 8900
    """
    times = numbers((FAILURE_TIMES, failure_times))[0] if failure_times else []
    return testplans.cumulative_hours(
        units, end_hours, times, measures.YES_NO.key(replaced) == "yes"
    )


@worksheet_function(CATEGORY)
def bayes_lambda(
    prior_fit: Rate,
    prior_failures: float,
    hours: Hours,
    failures: float,
    confidence: float | None = None,
) -> float:
    """Failure rate, in FIT, from a prior rate updated by test or field data.

    The prior is a gamma law. The result is the mean after the data, or an upper bound.

    Args:
        prior_fit: Mean of the prior, such as a prediction, in FIT.
        prior_failures: How many failures the prior is worth: its shape.
        hours: Cumulative hours of the data.
        failures: Number of failures in them.
        confidence: For the one-sided upper bound, between 0 and 1.

    Example:
        =BAYES_LAMBDA(100, 2, 20000000, 0) gives 50
    """
    return testplans.posterior_lambda_fit(prior_fit, prior_failures, hours, failures, confidence)
