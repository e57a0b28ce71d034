"""Acceleration laws: how much use one hour of test stands for."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.language import Text
from xlrel.limits import Bounds

BOLTZMANN_EV = 8.617333e-5
ZERO_DEGC_K = 273.15

# Hot-carrier wear has a negative activation energy. Ten electronvolts is far beyond any bond, so
# a larger figure is in kJ/mol or is Ea / k.
_EA = Bounds(Text("the activation energy", "l'énergie d'activation"), -10, 10, "eV")
_TEMPERATURE = Bounds(
    Text("temperature", "la température"), -ZERO_DEGC_K, unit="°C", exclusive=True
)


def kelvin(degc: ArrayLike) -> FloatArray:
    return checked(degc, _TEMPERATURE) + ZERO_DEGC_K


def arrhenius_factor(ea_ev: ArrayLike, use_degc: ArrayLike, test_degc: ArrayLike) -> FloatArray:
    """Return the hours at `use_degc` that age a part as much as one hour at `test_degc`.

    AF = exp(Ea / k · (1 / T_use − 1 / T_test)), temperatures in kelvin. The law assumes one
    failure mechanism, the same at both temperatures.

    >>> round(float(arrhenius_factor(0.5, 40, 125)), 4)
    52.2292
    """
    inverse_gap = 1 / kelvin(use_degc) - 1 / kelvin(test_degc)
    return np.exp(checked(ea_ev, _EA) / BOLTZMANN_EV * inverse_gap)
