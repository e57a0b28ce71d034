"""Worksheet functions for accelerated tests."""

from __future__ import annotations

from xlrel.engine import testplans
from xlrel.functions.registry import Celsius, Electronvolts, worksheet_function


@worksheet_function("Acceleration")
def arrhenius_af(ea: Electronvolts, use_temp: Celsius, test_temp: Celsius) -> float:
    """Acceleration factor of a hot test: the hours of use that one hour of test stands for.

    It is exp(Ea / k · (1/T_use − 1/T_test)), with 273.15 K and k = 8.617333e-5 eV/K. Courses that
    round these constants get up to 2 % more or less.

    Args:
        ea: Activation energy of the failure mechanism, in eV.
        use_temp: Temperature in use, in °C.
        test_temp: Temperature in the test, in °C.

    Example:
        =ARRHENIUS_AF(0.5, 40, 125) gives 52.2292
    """
    return float(testplans.arrhenius_factor(ea, use_temp, test_temp))
