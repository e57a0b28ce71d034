"""Reliability tests: acceleration, a constant failure rate, demonstration plans and growth."""

from xlrel.engine.testplans.acceleration import (
    arrhenius_factor,
    arrhenius_line,
    esd_lambda_fit,
    eyring_factor,
    junction_degc,
    junction_humidity,
    norris_landzberg_factor,
    peck_factor,
    power_factor,
    usual_activation_ev,
    voltage_factor,
)
from xlrel.engine.testplans.constant_rate import (
    cumulative_hours,
    lambda_upper_fit,
    mtbf_estimate,
    mtbf_lower,
    mtbf_upper,
    posterior_lambda_fit,
)
from xlrel.engine.testplans.demonstration import (
    acceptance,
    failures_allowed,
    fixed_plan,
    hours_to_show,
    units_to_show,
)
from xlrel.engine.testplans.growth import amsaa_shape, crow_amsaa, duane, duane_hours
from xlrel.engine.testplans.sequential import sequential_plan
from xlrel.engine.testplans.stages import staged_growth

__all__ = [
    "acceptance",
    "amsaa_shape",
    "arrhenius_factor",
    "arrhenius_line",
    "crow_amsaa",
    "cumulative_hours",
    "duane",
    "duane_hours",
    "esd_lambda_fit",
    "eyring_factor",
    "failures_allowed",
    "fixed_plan",
    "hours_to_show",
    "junction_degc",
    "junction_humidity",
    "lambda_upper_fit",
    "mtbf_estimate",
    "mtbf_lower",
    "mtbf_upper",
    "norris_landzberg_factor",
    "peck_factor",
    "posterior_lambda_fit",
    "power_factor",
    "sequential_plan",
    "staged_growth",
    "units_to_show",
    "usual_activation_ev",
    "voltage_factor",
]
