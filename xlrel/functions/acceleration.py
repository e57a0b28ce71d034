"""Worksheet functions for accelerated tests."""

from __future__ import annotations

from xlrel.engine import testplans
from xlrel.engine.testplans import acceleration, campaign
from xlrel.findings import InputError, Remark
from xlrel.functions import measures
from xlrel.functions.figures import tabled
from xlrel.functions.life_profile import Profile
from xlrel.functions.registry import (
    Answer,
    Celsius,
    CelsiusGap,
    Electronvolts,
    Hours,
    MayBeZero,
    Percent,
    Reply,
    Series,
    Volts,
    worksheet_function,
)
from xlrel.functions.series import numbers
from xlrel.language import Text
from xlrel.workbook.tables import column

CATEGORY = "Acceleration"

TEMPERATURES = column(
    "temperature",
    "Temperature",
    "Température",
    measures.TEMPERATURE,
    "Of the test, at the junction.",
    "De l'essai, à la jonction.",
    required=True,
    width=34,
)
LIVES = column(
    "life",
    "Mean life|MTTF|Median life",
    "Vie moyenne|Vie médiane",
    measures.DURATION,
    "The same measure of life at each temperature.",
    "La même mesure de la vie à chaque température.",
    required=True,
)
_WATER_EV = 0.42
_WATER = Remark(
    "warning",
    "unverified_figure",
    Text(
        "ea was not given: 0.42 eV, the heat of vaporisation of water, is used. xlrel's sources "
        "do not give it; check it.",
        "ea n'est pas donné : 0,42 eV, la chaleur de vaporisation de l'eau, est utilisé. Les "
        "sources de xlrel ne la donnent pas ; vérifiez-la.",
    ),
)
TIN_LEAD = Remark(
    "note",
    "default_applied",
    Text(
        "Norris-Landzberg coefficients that are not given are those of tin-lead solder: 1.9, 1/3 "
        "and 1414 K.",
        "Les coefficients de Norris-Landzberg non donnés sont ceux de l'étain-plomb : 1,9, 1/3 et "
        "1414 K.",
    ),
)


class _Given(dict[str, float]):
    def __missing__(self, key: str) -> float:
        cause = Text(
            "{name} is needed for this stress. Enter it.",
            "{name} est nécessaire pour cette contrainte. Saisissez-le.",
        )
        raise InputError("missing_input", cause.format(name=key))


@worksheet_function(CATEGORY)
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


@worksheet_function(CATEGORY)
def voltage_af(use_volts: Volts, test_volts: Volts, per_volt: float = 1) -> float:
    """Acceleration factor of a raised voltage: exp(per_volt · (test_volts − use_volts)).

    Args:
        use_volts: Voltage in use.
        test_volts: Voltage in the test.
        per_volt: The law's constant, per volt.

    Example:
        =VOLTAGE_AF(6, 7.5) gives 4.48169
    """
    return float(testplans.voltage_factor(use_volts, test_volts, per_volt))


@worksheet_function(CATEGORY)
def peck_af(
    ea: Electronvolts,
    exponent: float,
    use_temp: Celsius,
    use_rh: Percent,
    test_temp: Celsius,
    test_rh: Percent,
    use_volts: Volts | None = None,
    test_volts: Volts | None = None,
) -> float:
    """Acceleration factor of a damp, hot test, by Peck's law.

    It is Arrhenius × (test_rh / use_rh)^exponent, times the ratio of the voltages if they are
    given.

    Args:
        ea: Activation energy, in eV.
        exponent: Exponent of humidity.
        use_temp: Temperature in use, in °C.
        use_rh: Relative humidity in use, in percent.
        test_temp: Temperature in the test, in °C.
        test_rh: Relative humidity in the test, in percent.
        use_volts: Voltage in use.
        test_volts: Voltage in the test.

    Example:
        =PECK_AF(0.6, 2.7, 65, 65, 85, 85) gives 6.51524
    """
    return float(
        testplans.peck_factor(
            ea, exponent, use_temp, use_rh, test_temp, test_rh, use_volts, test_volts
        )
    )


@worksheet_function(CATEGORY)
def coffin_manson_af(exponent: float, use_swing: CelsiusGap, test_swing: CelsiusGap) -> float:
    """The thermal cycles of use that one cycle of test stands for: (test / use)^exponent.

    Args:
        exponent: About 2 for solder joints.
        use_swing: Temperature swing in use, in °C.
        test_swing: Temperature swing in the test, in °C.

    Example:
        =COFFIN_MANSON_AF(2, 45, 170) gives 14.2716
    """
    return float(testplans.power_factor(exponent, use_swing, test_swing))


@worksheet_function(CATEGORY)
def basquin_af(exponent: float, use_stress: float, test_stress: float) -> float:
    """The load cycles of use that one cycle of test stands for: (test / use)^exponent.

    Args:
        exponent: The material's; often 8 for aluminium alloys.
        use_stress: Stress in use.
        test_stress: Stress in the test, in the same unit.

    Example:
        =BASQUIN_AF(8, 100, 150) gives 25.6289
    """
    return float(testplans.power_factor(exponent, use_stress, test_stress))


@worksheet_function(CATEGORY)
def eyring_af(
    ea: Electronvolts,
    use_temp: Celsius,
    test_temp: Celsius,
    exponent: float | None = None,
    use_stress: float | None = None,
    test_stress: float | None = None,
    temp_power: float = 1,
) -> float:
    """Acceleration factor of heat and a second stress, by Eyring's law.

    It is (T_test / T_use)^temp_power × Arrhenius × (test_stress / use_stress)^exponent.

    Args:
        ea: Activation energy, in eV.
        use_temp: Temperature in use, in °C.
        test_temp: Temperature in the test, in °C.
        exponent: Exponent of the second stress.
        use_stress: The second stress in use, such as a current.
        test_stress: The second stress in the test.
        temp_power: 0 leaves Arrhenius' law alone for the heat.

    Example:
        =EYRING_AF(0.5, 40, 125, 2, 1, 3, 0) gives 470.063
    """
    if (exponent is None) != (use_stress is None and test_stress is None):
        cause = Text(
            "a second stress needs its exponent and both its levels.",
            "une seconde contrainte demande son exposant et ses deux niveaux.",
        )
        raise InputError("missing_input", cause)
    return float(
        testplans.eyring_factor(
            ea, use_temp, test_temp, exponent or 0, use_stress, test_stress, temp_power
        )
    )


@worksheet_function(CATEGORY)
def norris_landzberg_af(
    use_swing: CelsiusGap,
    test_swing: CelsiusGap,
    use_frequency: float,
    test_frequency: float,
    use_peak: Celsius,
    test_peak: Celsius,
    exponent: float | None = None,
    frequency_exponent: float | None = None,
    ea: Electronvolts | None = None,
) -> Reply:
    """The thermal cycles of use that one cycle of test stands for, in a solder joint.

    It is Coffin-Manson × (use_frequency / test_frequency)^frequency_exponent × Arrhenius at the
    peaks. The defaults are for tin-lead.

    Args:
        use_swing: Temperature swing in use, in °C.
        test_swing: Temperature swing in the test, in °C.
        use_frequency: Cycles a day in use.
        test_frequency: Cycles a day in the test.
        use_peak: Highest temperature in use, in °C.
        test_peak: Highest temperature in the test, in °C.
        exponent: Of the swing. Blank means 1.9.
        frequency_exponent: Blank means 1/3.
        ea: Activation energy, in eV. Blank means Ea / k = 1414 K.

    Example:
        =NORRIS_LANDZBERG_AF(50, 100, 3, 24, 85, 85, 2) gives 2
    """
    coefficients = {"exponent": exponent, "frequency_exponent": frequency_exponent, "ea_ev": ea}
    given = {name: value for name, value in coefficients.items() if value is not None}
    factor = testplans.norris_landzberg_factor(
        use_swing, test_swing, use_frequency, test_frequency, use_peak, test_peak, **given
    )
    return Answer(float(factor), [TIN_LEAD] * (len(given) < len(coefficients)))


@worksheet_function(CATEGORY)
def esd_lambda(field_volts: Volts, threshold_volts: Volts) -> float:
    """Failure rate from electrostatic discharge, in FIT: 23.3 × field_volts / threshold_volts.

    Args:
        field_volts: Electrostatic voltage about the part.
        threshold_volts: The part's threshold, in the human-body model.

    Example:
        =ESD_LAMBDA(4000, 1800) gives 51.7778
    """
    return float(testplans.esd_lambda_fit(field_volts, threshold_volts))


@worksheet_function(CATEGORY)
def junction_temp(ambient: Celsius, thermal_resistance: float, watts: float) -> float:
    """Junction temperature, in °C: ambient + thermal_resistance × watts.

    Args:
        ambient: Ambient temperature, in °C.
        thermal_resistance: From junction to ambient, in K/W.
        watts: Power dissipated.

    Example:
        =JUNCTION_TEMP(65, 40, 0.5) gives 85
    """
    return float(testplans.junction_degc(ambient, thermal_resistance, watts))


@worksheet_function(CATEGORY)
def junction_rh(
    rh: Percent, ambient: Celsius, junction: Celsius, ea: Electronvolts | None = None
) -> Reply:
    """Relative humidity at the junction, in percent. It falls as the junction warms.

    Args:
        rh: Ambient relative humidity, in percent.
        ambient: Ambient temperature, in °C.
        junction: Junction temperature, in °C.
        ea: Water's heat of vaporisation, in eV. Blank means 0.42, with a warning.

    Example:
        =JUNCTION_RH(52.2292, 40, 125, 0.5) gives 1
    """
    damp = testplans.junction_humidity(rh, ambient, junction, _WATER_EV if ea is None else ea)
    return Answer(float(damp), [_WATER] * (ea is None))


@worksheet_function(CATEGORY)
def arrhenius_ea(temperatures: Series, lives: Series) -> float:
    """Activation energy, in eV, from the lives at several temperatures, by least squares.

    Args:
        temperatures: A range of temperatures, in °C.
        lives: The mean or median life at each.

    Example:
        =ARRHENIUS_EA({100;125;150}, {4000;1000;310}) gives 0.696283
    """
    degc, hours = numbers((TEMPERATURES, temperatures), (LIVES, lives))
    return testplans.arrhenius_line(degc, hours)[0].value


@worksheet_function(CATEGORY)
def activation_energy(mechanism: str, quantity: str | None = None) -> Reply:
    """Table of the usual range of a failure mechanism's activation energy, in eV.

    The ranges are those of the course FQ05, "Essais de fiabilité".

    Args:
        mechanism: One of XLREL_LIST("failure_mechanisms").
        quantity: "low" or "high", for that end alone.

    Example:
        =ACTIVATION_ENERGY("electromigration", "high") gives 1.2
    """
    low, high = acceleration.usual_activation_ev(mechanism)
    return tabled({"low": low, "high": high}, quantity)


@worksheet_function(CATEGORY)
def fides_test_hours(
    profile: Profile,
    mechanism: str,
    life: Hours,
    temperature: MayBeZero[Celsius] | None = None,
    humidity: Percent | None = None,
    swing: CelsiusGap | None = None,
    cycle_hours: Hours | None = None,
    grms: float | None = None,
    ea: Electronvolts = 0.7,
    temp_rise: MayBeZero[CelsiusGap] = 0,
) -> float:
    """Hours of test that do the damage of a whole life under a FIDES life profile, for one stress.

    It uses the laws of FIDES_ACCELERATION: heat acts in powered phases, and humidity in unpowered
    ones.

    Args:
        profile: The life profile, with its heading row.
        mechanism: "thermal", "humidity", "case", "solder" or "mechanical".
        life: The life to stand for, in calendar hours.
        temperature: Of the test, in °C: at the junction, or the peak of a cycle.
        humidity: Of the test, in percent.
        swing: Of the test's cycles, in °C.
        cycle_hours: Length of one cycle of the test.
        grms: Vibration of the test.
        ea: Activation energy of the thermal stress, in eV.
        temp_rise: Of the junction in use, in °C.

    Example:
        =FIDES_TEST_HOURS(Profile, "thermal", 87600, 125) gives 233.405
    """
    test = {
        "temperature": temperature,
        "humidity": humidity,
        "swing": swing,
        "cycle_hours": cycle_hours,
        "grms": grms,
    }
    given = _Given({key: value for key, value in test.items() if value is not None})
    return campaign.hours_for_profile(profile, mechanism, life, given, ea, temp_rise)
