"""Worksheet functions for wear-out and degradation."""

from __future__ import annotations

import numpy as np

from xlrel.engine import lifedata
from xlrel.engine.estimates import Estimate
from xlrel.engine.lifedata import Law
from xlrel.engine.lifedata.allocation import FAILING
from xlrel.engine.lifedata.laws import Additive
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import Remark
from xlrel.functions.figures import LABELS, tabled
from xlrel.functions.life_table import (
    READINGS,
    STRESS_COLUMNS,
    USUAL_LAWS,
    Conditions,
    fit_readings,
    read_stresses,
    time_unit,
)
from xlrel.functions.lifedata import fit_figures
from xlrel.functions.registry import (
    Answer,
    Celsius,
    Hours,
    MayBeZero,
    Rate,
    Reply,
    Rows,
    Series,
    worksheet_function,
)
from xlrel.functions.series import numbers, remembered
from xlrel.language import Text
from xlrel.limits import AGE, fraction, positive
from xlrel.quantities import NUMBER
from xlrel.workbook.tables import column, read_table

CATEGORY = "Wear-out"

FAILING_SHARE = column(
    "failing",
    "Share expected to fail",
    "Part attendue de défaillants",
    (NUMBER, FAILING),
    "Before the test ends, such as 0.3. Blank means 1, as for readings of degradation.",
    "Avant la fin de l'essai, par exemple 0,3. Vide : 1, comme pour des mesures de dégradation.",
)


def weibull_figures(law: Law) -> dict[str, float]:
    weibull = lifedata.equivalent_weibull(law)
    return {"weibull_shape": float(weibull.shape), "weibull_scale": float(weibull.scale)}


def _aged(
    fit: float,
    shape: float,
    eta: float,
    onset: float,
    early_shape: float | None,
    early_eta: float | None,
) -> Additive:
    if early_shape is None and early_eta is None:
        return lifedata.bertholon(fit, shape, eta, onset)
    return lifedata.bathtub(fit, early_shape or 0, early_eta or 0, shape, eta, onset)


@worksheet_function(CATEGORY)
def bertholon_r(
    hours: Hours, fit: Rate, shape: float, eta: Hours, onset: MayBeZero[Hours] = 0
) -> float:
    """Reliability under a constant rate plus Weibull wear: exp(−λt − ((t − onset) / eta)^shape).

    Args:
        hours: Age.
        fit: The constant rate λ, in FIT.
        shape: Shape of the wear.
        eta: Scale of the wear, in hours.
        onset: Age at which wear starts.

    Example:
        =BERTHOLON_R(50000, 1000, 3, 60000, 20000) gives 0.839457
    """
    return float(lifedata.bertholon(fit, shape, eta, onset).reliability(AGE.check(hours)))


@worksheet_function(CATEGORY)
def bertholon_hazard(
    hours: Hours, fit: Rate, shape: float, eta: Hours, onset: MayBeZero[Hours] = 0
) -> float:
    """Failure rate at an age under Bertholon's law, in FIT.

    Args:
        hours: Age.
        fit: The constant rate, in FIT.
        shape: Shape of the wear.
        eta: Scale of the wear, in hours.
        onset: Age at which wear starts.

    Example:
        =BERTHOLON_HAZARD(50000, 1000, 3, 60000, 20000) gives 13500
    """
    return FIT_HOURS * float(lifedata.bertholon(fit, shape, eta, onset).hazard(AGE.check(hours)))


@worksheet_function(CATEGORY)
def bathtub_r(
    hours: Hours,
    fit: Rate,
    shape: float,
    eta: Hours,
    onset: Hours,
    early_shape: float,
    early_eta: Hours,
    burn_in: MayBeZero[Hours] = 0,
) -> float:
    """Reliability under the whole bathtub: Bertholon's law, plus Weibull early failures.

    Args:
        hours: Time in service.
        fit: The constant rate, in FIT.
        shape: Shape of the wear.
        eta: Scale of the wear, in hours.
        onset: Age at which wear starts.
        early_shape: Shape of the early failures, below 1.
        early_eta: Their scale, in hours.
        burn_in: Hours that the unit has survived before its service.

    Example:
        =-LN(BATHTUB_R(50000, 1000, 3, 60000, 20000, 0.5, 5000000)) gives 0.275
    """
    law = _aged(fit, shape, eta, onset, early_shape, early_eta)
    return float(lifedata.after_burn_in(law, AGE.check(burn_in), hours))


@worksheet_function(CATEGORY)
def bathtub_hazard(
    hours: Hours,
    fit: Rate,
    shape: float,
    eta: Hours,
    onset: Hours,
    early_shape: float,
    early_eta: Hours,
) -> float:
    """Failure rate at an age under the whole bathtub, in FIT.

    Args:
        hours: Age, above 0.
        fit: The constant rate, in FIT.
        shape: Shape of the wear.
        eta: Scale of the wear, in hours.
        onset: Age at which wear starts.
        early_shape: Shape of the early failures, below 1.
        early_eta: Their scale, in hours.

    Example:
        =BATHTUB_HAZARD(50000, 1000, 3, 60000, 20000, 0.5, 5000000) gives 14500
    """
    return FIT_HOURS * float(
        _aged(fit, shape, eta, onset, early_shape, early_eta).hazard(AGE.check(hours))
    )


@worksheet_function(CATEGORY)
def wearout_mttf(
    fit: Rate,
    shape: float,
    eta: Hours,
    onset: MayBeZero[Hours] = 0,
    early_shape: float | None = None,
    early_eta: Hours | None = None,
) -> float:
    """Mean life under Bertholon's law, or under the bathtub if early failures are given.

    Args:
        fit: The constant rate, in FIT.
        shape: Shape of the wear.
        eta: Scale of the wear, in hours.
        onset: Age at which wear starts.
        early_shape: Shape of the early failures, below 1.
        early_eta: Their scale, in hours.

    Example:
        =WEAROUT_MTTF(1000, 3, 60000, 20000) gives 70761.1
    """
    return _aged(fit, shape, eta, onset, early_shape, early_eta).mean()


@worksheet_function(CATEGORY)
def wearout_life(
    failed: float,
    fit: Rate,
    shape: float,
    eta: Hours,
    onset: MayBeZero[Hours] = 0,
    early_shape: float | None = None,
    early_eta: Hours | None = None,
) -> float:
    """Age by which a share has failed under Bertholon's law or the bathtub. RAND() draws a life.

    Args:
        failed: The share failed, between 0 and 1.
        fit: The constant rate, in FIT.
        shape: Shape of the wear.
        eta: Scale of the wear, in hours.
        onset: Age at which wear starts.
        early_shape: Shape of the early failures, below 1.
        early_eta: Their scale, in hours.

    Example:
        =WEAROUT_LIFE(0.160543, 1000, 3, 60000, 20000) gives 50000
    """
    share = fraction(Text("the share failed", "la part de défaillants")).check(failed)
    return float(_aged(fit, shape, eta, onset, early_shape, early_eta).quantile(share))


@worksheet_function(CATEGORY)
def degradation_r(
    hours: Hours,
    process: str,
    p: float,
    q: float,
    spread: float,
    threshold: float,
    acceleration: float = 1,
) -> float:
    """Chance that wear has not yet passed a threshold, for a process with m(t) = p·t^q.

    Args:
        hours: Age.
        process: "gamma" (m is its shape) or "Wiener" (m is its mean).
        p: Factor of m(t).
        q: Power of m(t); 1 for a steady drift.
        spread: The gamma scale, or the Wiener sigma per √h.
        threshold: The wear that is a failure.
        acceleration: Factor by which the stress speeds time up.

    Example:
        =DEGRADATION_R(3000, "gamma", 0.002, 1.1, 0.5, 10) gives 0.952398
    """
    age = AGE.check(hours) * positive(Text("the acceleration", "l'accélération")).check(
        acceleration
    )
    return float(lifedata.process(process, p, q, spread, threshold).reliability(age))


@worksheet_function(CATEGORY)
def degradation_fit(
    data: Series,
    process: str,
    threshold: float,
    q: float | None = None,
    use_temp: MayBeZero[Celsius] | None = None,
    use_stress: float | None = None,
    confidence: float = 0.9,
    quantity: str | None = None,
    hours: Hours | None = None,
) -> Reply:
    """Table of a gamma or Wiener process fitted to readings, with its lives and equivalent Weibull.

    Temperature acts by Arrhenius' law, and a stress by a power law.

    Args:
        data: A table with its headings: Unit, Time, Reading, and any Temperature or Stress.
        process: "gamma" or "Wiener".
        threshold: The change since time 0 that is a failure.
        q: The power of m(t), to hold it fixed; 1 for a steady drift.
        use_temp: Temperature in use, in °C.
        use_stress: The stress in use.
        confidence: Of the two-sided bounds.
        quantity: For one figure, such as "p", "ea", "b10 lower" or "weibull_shape".
        hours: An age, for the reliability then.

    Example:
        =DEGRADATION_FIT(Readings, "Wiener", 10, 1, , , , "p") gives 0.002
    """

    def work_out() -> tuple[dict[str, Estimate | float], list[Remark], str]:
        table = read_table(data, READINGS)
        stresses, remarks = read_stresses(
            table, Conditions(USUAL_LAWS, {"temperature": use_temp, "stress": use_stress})
        )
        fit = fit_readings(table, process, threshold, q, stresses)
        figures = fit_figures(fit, confidence, hours)
        if np.isfinite(fit.law.quantile(0.99)):
            figures |= weibull_figures(fit.law)
        return figures, [*remarks, *fit.remarks], time_unit(table)

    figures, remarks, unit = remembered(
        data, (process, threshold, q, use_temp, use_stress, confidence, hours), work_out
    )
    return Answer(tabled(figures, quantity, unit), remarks)


@worksheet_function(CATEGORY)
def test_allocation(
    units: float, levels: Series, law: str = "Arrhenius", failing: Series | None = None
) -> Reply:
    """Table of the units to put at each stress level of an accelerated test: a D-optimal plan.

    Args:
        units: Units in all.
        levels: A range of the levels that could be used.
        law: "Arrhenius" or "Eyring" (in °C), "power" or "exponential".
        failing: The share expected to fail at each level before the test ends. Blank means all.

    Example:
        =INDEX(TEST_ALLOCATION(30, {60;90;120}), 2, 2) gives 15
    """
    stresses, *shares = numbers(
        (STRESS_COLUMNS[1], levels), *([(FAILING_SHARE, failing)] if failing else [])
    )
    plan = lifedata.allocate(units, [lifedata.Stress(stresses, law)], shares[0] if shares else 1)
    rows: Rows = [[LABELS["level"].name, LABELS["units"].name]]
    return rows + [[level, count] for level, count in zip(stresses, plan.units, strict=True)]
