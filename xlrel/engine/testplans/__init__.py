"""Reliability tests: acceleration, and bounds on a constant failure rate."""

from xlrel.engine.testplans.acceleration import arrhenius_factor
from xlrel.engine.testplans.constant_rate import lambda_upper_fit, mtbf_lower, mtbf_upper

__all__ = ["arrhenius_factor", "lambda_upper_fit", "mtbf_lower", "mtbf_upper"]
