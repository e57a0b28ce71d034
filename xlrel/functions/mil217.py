"""Worksheet functions for MIL-HDBK-217F."""

from __future__ import annotations

from xlrel.engine import mil217
from xlrel.engine.systems.redundancy import duty_factor
from xlrel.functions.registry import (
    Answer,
    Celsius,
    Each,
    MayBeZero,
    Rate,
    Reply,
    worksheet_function,
)
from xlrel.limits import RATE

CATEGORY = "MIL-HDBK-217F"


def _replies(rates: mil217.Rates) -> list[Reply]:
    pairs = enumerate(zip(rates.lambda_fit.tolist(), rates.groups, strict=True))
    return [
        Answer(fit, group.trail.remarks) if group else rates.errors[n] for n, (fit, group) in pairs
    ]


@worksheet_function(CATEGORY)
def mil217_count(
    part: Each[str], environment: Each[str], quality: Each[float | str | None] = ()
) -> list[Reply]:
    """Failure rate by the parts count of MIL-HDBK-217F Notice 2, in FIT per operating hour.

    A rate that is derived rather than printed, or disputed, has a finding.

    Args:
        part: One of XLREL_LIST("mil_parts").
        environment: Such as "GB", "GF" or "AIC".
        quality: A level such as "JANTX", "commercial" or "SCC B", or πQ. Blank means 1, with a
            warning.

    Example:
        =MIL217_COUNT("ic_mos_digital_100", "ARW", "B") gives 52
    """
    return _replies(mil217.parts_count(part, environment, quality, errors="collect"))


@worksheet_function(CATEGORY)
def mil217_stress(
    part: Each[str],
    environment: Each[str],
    quality: Each[float | str],
    temperature: Each[Celsius],
    options: Each[str | None] = (),
) -> list[Reply]:
    """Failure rate by the part stress of MIL-HDBK-217F Notice 2, in FIT per operating hour.

    Each family needs [its own options](mil217.md#part-stress), and one that is missing is an error.

    Args:
        part: One of XLREL_LIST("mil_parts").
        environment: Such as "GB", "GF" or "AIC".
        quality: A level such as "JANTX", "commercial" or "SCC B", or πQ.
        temperature: In °C: the junction of a semiconductor, the case of a resistor, the hot spot of
            a wound part, or else the ambient.
        options: Such as "stress=0.5; capacitance=100 nF".

    Example:
        =ROUND(MIL217_STRESS("capacitor_cq", "GF", "non-ER", 50,
        "stress=0.6768; capacitance=0.015"), 1) gives 46.6
    """
    return _replies(
        mil217.part_stress(part, environment, quality, temperature, options, errors="collect")
    )


@worksheet_function(CATEGORY)
def duty_lambda(fit: Rate, duty: float, dormant_ratio: MayBeZero[float] = 0.1) -> float:
    """Mean failure rate of a part that is not always on, by RNC-CNES-Q-30-504.

    Args:
        fit: The rate when on, in FIT.
        duty: The share of the time that it is on, from 0 to 1.
        dormant_ratio: The rate when off, over the rate when on.

    Example:
        =DUTY_LAMBDA(1000, 0.5) gives 550
    """
    return RATE.check(fit) * duty_factor(duty, dormant_ratio)
