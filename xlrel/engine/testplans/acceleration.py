"""Acceleration laws: how much use one hour of test stands for."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.data import data_rows
from xlrel.engine.estimates import Estimate, straight_line
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import CONFIDENCE, Bounds, positive
from xlrel.words import Vocabulary

BOLTZMANN_EV = 8.617333e-5
ZERO_DEGC_K = 273.15

# Hot-carrier wear has a negative activation energy. Ten electronvolts is far beyond any bond, so
# a larger figure is in kJ/mol or is Ea / k.
EA = Bounds(Text("the activation energy", "l'énergie d'activation"), -10, 10, "eV")
TEMPERATURE = Bounds(Text("temperature", "la température"), -ZERO_DEGC_K, unit="°C", exclusive=True)
EXPONENT = Bounds(Text("the exponent", "l'exposant"), 0, 100)
STRESS = positive(Text("the stress", "la contrainte"))
HUMIDITY = Bounds(
    Text("humidity", "l'humidité"),
    1,
    100,
    "%",
    hint=Text("For 85 %, enter 85.", "Pour 85 %, saisissez 85."),
)
VOLTS = Bounds(Text("the voltage", "la tension"), 0, unit="V")
_THERMAL = Bounds(
    Text("the power or thermal resistance", "la puissance ou la résistance thermique"), 0
)

# From the Framatech course "AMDEC et fiabilité des équipements électroniques".
ESD_FIT = 23.3
# The tin-lead figures that FIDES uses for solder joints.
SOLDER_EXPONENT, SOLDER_FREQUENCY_EXPONENT, SOLDER_ACTIVATION_K = 1.9, 1 / 3, 1414.0

_ENERGIES = {row["mechanism"]: row for row in data_rows(__package__, "activation_energies.csv")}
FAILURE_MECHANISMS = Vocabulary(
    "failure_mechanisms",
    Text("failure mechanism", "mécanisme de défaillance"),
    {key: Text(row["en"], row["fr"]) for key, row in _ENERGIES.items()},
)


def kelvin(degc: ArrayLike) -> FloatArray:
    return checked(degc, TEMPERATURE) + ZERO_DEGC_K


def arrhenius_factor(ea_ev: ArrayLike, use_degc: ArrayLike, test_degc: ArrayLike) -> FloatArray:
    """Return the hours at `use_degc` that age a part as much as one hour at `test_degc`.

    AF = exp(Ea / k · (1 / T_use − 1 / T_test)), temperatures in kelvin. The law assumes one
    failure mechanism, the same at both temperatures.

    >>> round(float(arrhenius_factor(0.5, 40, 125)), 4)
    52.2292
    """
    inverse_gap = 1 / kelvin(use_degc) - 1 / kelvin(test_degc)
    return np.exp(checked(ea_ev, EA) / BOLTZMANN_EV * inverse_gap)


def power_factor(exponent: ArrayLike, use_stress: ArrayLike, test_stress: ArrayLike) -> FloatArray:
    """Return (test / use)^exponent: Coffin-Manson for swings and Basquin for loads, per cycle.

    >>> round(float(power_factor(2, 45, 170)), 4)
    14.2716
    """
    ratio = checked(test_stress, STRESS) / checked(use_stress, STRESS)
    return ratio ** checked(exponent, EXPONENT)


def voltage_factor(
    use_volts: ArrayLike, test_volts: ArrayLike, per_volt: ArrayLike = 1
) -> FloatArray:
    """Return exp(γ · (V_test − V_use)). The default γ of 1 per volt is the Framatech course's."""
    gap = checked(test_volts, VOLTS) - checked(use_volts, VOLTS)
    return np.exp(checked(per_volt, EXPONENT) * gap)


def peck_factor(
    ea_ev: ArrayLike,
    exponent: ArrayLike,
    use_degc: ArrayLike,
    use_percent: ArrayLike,
    test_degc: ArrayLike,
    test_percent: ArrayLike,
    use_volts: ArrayLike | None = None,
    test_volts: ArrayLike | None = None,
) -> FloatArray:
    """Return Arrhenius × (RH_test / RH_use)^n, times V_test / V_use if both are given."""
    damp = power_factor(exponent, checked(use_percent, HUMIDITY), checked(test_percent, HUMIDITY))
    return arrhenius_factor(ea_ev, use_degc, test_degc) * damp * _of_pair(1, use_volts, test_volts)


def eyring_factor(
    ea_ev: ArrayLike,
    use_degc: ArrayLike,
    test_degc: ArrayLike,
    exponent: ArrayLike = 0,
    use_stress: ArrayLike | None = None,
    test_stress: ArrayLike | None = None,
    temperature_power: ArrayLike = 1,
) -> FloatArray:
    """Return (T_test / T_use)^m × Arrhenius × (S_test / S_use)^n. Eyring's own law has m = 1."""
    warmth = power_factor(temperature_power, kelvin(use_degc), kelvin(test_degc))
    return (
        warmth
        * arrhenius_factor(ea_ev, use_degc, test_degc)
        * _of_pair(exponent, use_stress, test_stress)
    )


def norris_landzberg_factor(
    use_swing: ArrayLike,
    test_swing: ArrayLike,
    use_frequency: ArrayLike,
    test_frequency: ArrayLike,
    use_peak_degc: ArrayLike,
    test_peak_degc: ArrayLike,
    exponent: ArrayLike = SOLDER_EXPONENT,
    frequency_exponent: ArrayLike = SOLDER_FREQUENCY_EXPONENT,
    ea_ev: ArrayLike = SOLDER_ACTIVATION_K * BOLTZMANN_EV,
) -> FloatArray:
    """Return the cycles of use that one cycle of test stands for, in a solder joint.

    AF = (ΔT_test / ΔT_use)^n · (f_use / f_test)^m × Arrhenius at the peaks: a fast cycle leaves the
    solder less time to creep.
    """
    return (
        power_factor(exponent, use_swing, test_swing)
        / power_factor(frequency_exponent, use_frequency, test_frequency)
        * arrhenius_factor(ea_ev, use_peak_degc, test_peak_degc)
    )


def esd_lambda_fit(field_volts: ArrayLike, threshold_volts: ArrayLike) -> FloatArray:
    """Return 23.3 FIT × the voltage about the part / its threshold in the human-body model."""
    threshold = checked(threshold_volts, positive(Text("the threshold", "le seuil"), "V"))
    return ESD_FIT * checked(field_volts, VOLTS) / threshold


def junction_degc(
    ambient_degc: ArrayLike, kelvin_per_watt: ArrayLike, watts: ArrayLike
) -> FloatArray:
    rise = checked(kelvin_per_watt, _THERMAL) * checked(watts, _THERMAL)
    return checked(ambient_degc, TEMPERATURE) + rise


def junction_humidity(
    percent: ArrayLike, ambient_degc: ArrayLike, junction: ArrayLike, ea_ev: ArrayLike
) -> FloatArray:
    """Return the relative humidity at the junction, which falls as the junction warms.

    RH_j = RH_a · exp(Ea / k · (1 / T_j − 1 / T_a)), where Ea is water's heat of vaporisation.
    """
    return np.minimum(
        100, checked(percent, HUMIDITY) / arrhenius_factor(ea_ev, ambient_degc, junction)
    )


def usual_activation_ev(mechanism: str) -> tuple[float, float]:
    row = _ENERGIES[FAILURE_MECHANISMS.key(mechanism)]
    return float(row["low_ev"]), float(row["high_ev"])


def arrhenius_line(
    degc: ArrayLike, lives: ArrayLike, confidence: float = 0.9
) -> tuple[Estimate, float]:
    """Return Ea and the intercept of ln life against 1 / kT, by least squares.

    >>> round(arrhenius_line([100, 125, 150], [4000, 1000, 310])[0].value, 6)
    0.696283
    """
    from scipy.special import stdtrit

    x = 1 / (BOLTZMANN_EV * kelvin(degc))
    y = np.log(checked(lives, positive(Text("a life", "une durée de vie"))))
    if len(np.unique(x)) < 2:
        cause = Text(
            "lives at two temperatures or more are needed.",
            "il faut des durées de vie à deux températures au moins.",
        )
        raise InputError("too_little_data", cause)
    slope, intercept = straight_line(x, y)
    if len(x) == 2:
        return Estimate(slope), intercept
    variance = np.sum((y - intercept - slope * x) ** 2) / (len(x) - 2) / (len(x) * x.var())
    margin = float(stdtrit(len(x) - 2, (1 + CONFIDENCE.check(confidence)) / 2) * np.sqrt(variance))
    return Estimate(slope, slope - margin, slope + margin), intercept


def _of_pair(exponent: ArrayLike, use: ArrayLike | None, test: ArrayLike | None) -> FloatArray:
    if use is None and test is None:
        return np.ones(())
    if use is None or test is None:
        cause = Text(
            "a stress is given for use or for the test alone. Enter both, or neither.",
            "une contrainte n'est donnée qu'en utilisation ou qu'en essai. Saisissez les deux, ou "
            "aucune.",
        )
        raise InputError("missing_input", cause)
    return power_factor(exponent, use, test)
