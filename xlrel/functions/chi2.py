"""Worksheet functions for the results of a test at a constant failure rate."""

from __future__ import annotations

from xlrel.engine import testplans
from xlrel.functions.registry import Hours, worksheet_function

CATEGORY = "Test results"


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
