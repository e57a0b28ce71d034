"""Worksheet functions that fit a law of life to data."""

from __future__ import annotations

import math

from xlrel.engine.estimates import Estimate
from xlrel.engine.lifedata import Fit, fit_life
from xlrel.findings import InputError, Remark
from xlrel.functions import measures
from xlrel.functions.figures import tabled
from xlrel.functions.life_table import (
    LIFE_DATA,
    USUAL_LAWS,
    Conditions,
    read_lives,
    read_stresses,
    time_unit,
)
from xlrel.functions.registry import (
    Answer,
    Celsius,
    Hours,
    MayBeZero,
    Percent,
    Reply,
    Series,
    worksheet_function,
)
from xlrel.functions.series import numbers, remembered, side_by_side
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.workbook.tables import Table, column, read_table
from xlrel.workbook.tables.headings import best_header
from xlrel.workbook.values import Grid

CATEGORY = "Life data"

_CLASS_ENDS = column("ends", "class_ends", "class_ends", measures.DURATION, "", "")
_PLAIN = Conditions(USUAL_LAWS, {})


def fit_figures(
    fit: Fit, confidence: float, hours: float | None = None
) -> dict[str, Estimate | float]:
    """A life that is never reached is left out."""
    lives = {"mean": fit.mean(confidence)} | {
        f"b{n}": fit.b_life(n, confidence) for n in (1, 10, 50)
    }
    figures: dict[str, Estimate | float] = {
        **fit.estimates(confidence),
        **{key: life for key, life in lives.items() if math.isfinite(life.value)},
    }
    if hours is not None:
        figures["reliability"] = fit.reliability(hours, confidence)
    if fit.r_squared is not None:
        figures["r_squared"] = fit.r_squared
    elif math.isfinite(fit.log_likelihood):
        figures |= {"log_likelihood": fit.log_likelihood, "aic": fit.aic}
    return figures


def _table(times: Grid, failed: Grid | None, counts: Grid | None) -> Table:
    """`times` may be a whole table, with its headings."""
    header = best_header(times.rows[:20], LIFE_DATA) if min(times.shape) > 1 else None
    if header and not header.lacks(LIFE_DATA):
        if failed or counts:
            cause = Text(
                "with a whole table, leave failed and counts blank.",
                "avec un tableau entier, laissez failed et counts vides.",
            )
            raise InputError("unreadable_input", cause)
        return read_table(times, LIFE_DATA)
    return side_by_side(LIFE_DATA, {"time": times, "failed": failed, "count": counts})


def _fitted(
    ranges: tuple[Grid, Grid | None, Grid | None],
    model: str,
    method: str = "likelihood",
    shape: float | None = None,
    onset: float | None = None,
    class_ends: Grid | None = None,
    conditions: Conditions = _PLAIN,
) -> tuple[Fit, list[Remark], str]:
    def work_out() -> tuple[Fit, list[Remark], str]:
        table = _table(*ranges)
        data, (stresses, remarks) = read_lives(table), read_stresses(table, conditions)
        ends = numbers((_CLASS_ENDS, class_ends))[0] if class_ends else []
        fit = fit_life(
            data,
            model,
            method,
            shape=shape,
            onset=onset,
            stresses=list(stresses.values()),
            class_ends=ends,
        )
        return fit, [*remarks, *fit.remarks], time_unit(table)

    return remembered(
        ranges[0], (ranges[1:], model, method, shape, onset, class_ends, repr(conditions)), work_out
    )


def _answer(
    fitted: tuple[Fit, list[Remark], str],
    confidence: float,
    quantity: str | None,
    hours: float | None = None,
) -> Answer:
    fit, remarks, unit = fitted
    return Answer(tabled(fit_figures(fit, confidence, hours), quantity, unit), remarks)


@worksheet_function(CATEGORY)
def weibull_shape(
    times: Series, failed: Series | None = None, counts: Series | None = None
) -> Reply:
    """Weibull shape, by maximum likelihood.

    As text, +22000 or 22000+ is a unit still running, and <50 one found failed at 50. `times` may
    also be a whole [table of life data](life-data.md#the-table).

    Args:
        times: A range of ages at failure, or at the end for units still running.
        failed: For each, 1 if it failed and 0 if it is still running.
        counts: How many units each row stands for.

    Example:
        =WEIBULL_SHAPE({3;7;8;12;13}, {1;1;1;1;0}, {1;1;1;1;2000}) gives 1.50971
    """
    fit, remarks, _ = _fitted((times, failed, counts), "weibull")
    return Answer(float(fit.law.parameters()["shape"]), remarks)


@worksheet_function(CATEGORY)
def weibull_scale(
    times: Series, failed: Series | None = None, counts: Series | None = None
) -> Reply:
    """Weibull scale, the age by which 63.2 % fail, by maximum likelihood.

    Args:
        times: A range of ages, as for WEIBULL_SHAPE.
        failed: For each, 1 if it failed and 0 if it is still running.
        counts: How many units each row stands for.

    Example:
        =WEIBULL_SCALE({3;7;8;12;13}, {1;1;1;1;0}, {1;1;1;1;2000}) gives 797.905
    """
    fit, remarks, _ = _fitted((times, failed, counts), "weibull")
    return Answer(float(fit.law.parameters()["scale"]), remarks)


@worksheet_function(CATEGORY)
def weibull_b_life(
    times: Series,
    failed: Series | None = None,
    counts: Series | None = None,
    percent: Percent = 10,
    confidence: float | None = None,
) -> Reply:
    """The age by which a percentage of the units fail, by a Weibull fit.

    Args:
        times: A range of ages, as for WEIBULL_SHAPE.
        failed: For each, 1 if it failed and 0 if it is still running.
        counts: How many units each row stands for.
        percent: 10 for the B10 life.
        confidence: For its one-sided lower bound, above 0.5.

    Example:
        =WEIBULL_B_LIFE({3;7;8;12;13}, {1;1;1;1;0}, {1;1;1;1;2000}, 63.212056) gives 797.905
    """
    fit, remarks, _ = _fitted((times, failed, counts), "weibull")
    if confidence is None:
        return Answer(fit.b_life(percent).value, remarks)
    one_sided = Bounds(Text("confidence", "la confiance"), 0.5, 1, exclusive=True)
    return Answer(
        fit.b_life(percent, 2 * one_sided.check(confidence) - 1).lower or math.nan, remarks
    )


@worksheet_function(CATEGORY)
def weibull_fit(
    times: Series,
    failed: Series | None = None,
    counts: Series | None = None,
    confidence: float = 0.9,
    quantity: str | None = None,
    shape: float | None = None,
) -> Reply:
    """Table of a Weibull fit by maximum likelihood: parameters, mean and B-lives, with bounds.

    Args:
        times: A range of ages, as for WEIBULL_SHAPE.
        failed: For each, 1 if it failed and 0 if it is still running.
        counts: How many units each row stands for.
        confidence: Of the two-sided bounds.
        quantity: For one figure: "shape", "scale lower", "mean", "b10", "log_likelihood"…
        shape: A shape to hold fixed.

    Example:
        =WEIBULL_FIT({25;48;71;30;60;90}, {1;1;1;0;0;0}, {1;1;1;200;400;300}, 0.95,
        "shape upper") gives 5.24058
    """
    return _answer(_fitted((times, failed, counts), "weibull", shape=shape), confidence, quantity)


@worksheet_function(CATEGORY)
def life_fit(
    times: Series,
    failed: Series | None = None,
    counts: Series | None = None,
    distribution: str = "Weibull",
    method: str = "likelihood",
    confidence: float = 0.9,
    quantity: str | None = None,
    shape: float | None = None,
    hours: Hours | None = None,
    class_ends: Series | None = None,
) -> Reply:
    """Table of any law of life fitted to data, by maximum likelihood or by regression.

    Args:
        times: A range of ages, or a table with its headings, which may hold intervals and late
            entry.
        failed: For each, 1 if it failed and 0 if it is still running.
        counts: How many units each row stands for.
        distribution: One of XLREL_LIST("distributions").
        method: "likelihood", "median ranks", "mean ranks" or "class ends".
        confidence: Of the two-sided bounds. A regression has none.
        quantity: For one figure, such as "scale", "b10 lower" or "aic".
        shape: A Weibull shape or lognormal sigma to hold fixed.
        hours: An age, for the reliability then.
        class_ends: A range of ages, for the method "class ends".

    Example:
        =LIFE_FIT({210;340;395;520;610;700}, , , "Weibull", "median ranks", , "scale", 2.5)
        gives 524.502
    """
    return _answer(
        _fitted((times, failed, counts), distribution, method, shape, None, class_ends),
        confidence,
        quantity,
        hours,
    )


@worksheet_function(CATEGORY)
def alt_fit(
    data: Series,
    use_temp: MayBeZero[Celsius] | None = None,
    use_stress: float | None = None,
    use_stress_2: float | None = None,
    distribution: str = "Weibull",
    confidence: float = 0.9,
    quantity: str | None = None,
    temp_law: str = "Arrhenius",
    stress_law: str = "power",
    stress_law_2: str = "power",
    hours: Hours | None = None,
) -> Reply:
    """Table of an accelerated life fit, with the law of life at the stresses of use.

    Args:
        data: A table of life data with its headings, and Temperature, Stress or Second stress.
        use_temp: Temperature in use, in °C.
        use_stress: The stress in use.
        use_stress_2: The second stress in use.
        distribution: "Weibull", "lognormal", "exponential", "Bertholon" or "bathtub".
        confidence: Of the two-sided bounds.
        quantity: For one figure, such as "ea", "exponent upper" or "b10".
        temp_law: "Arrhenius" or "Eyring".
        stress_law: "power" or "exponential".
        stress_law_2: The same, for the second stress.
        hours: An age, for the reliability then.

    Example:
        =ALT_FIT(Lives, , 20010, , , , "scale", , "exponential") gives 1069.7
    """
    conditions = Conditions(
        {"temperature": temp_law, "stress": stress_law, "stress_2": stress_law_2},
        {"temperature": use_temp, "stress": use_stress, "stress_2": use_stress_2},
    )
    return _answer(
        _fitted((data, None, None), distribution, conditions=conditions),
        confidence,
        quantity,
        hours,
    )


@worksheet_function(CATEGORY)
def bertholon_fit(
    times: Series,
    failed: Series | None = None,
    counts: Series | None = None,
    onset: MayBeZero[Hours] | None = None,
    confidence: float = 0.9,
    quantity: str | None = None,
) -> Reply:
    """Table of Bertholon's law, a constant rate plus Weibull wear, fitted to data.

    Args:
        times: A range of ages, as for WEIBULL_SHAPE.
        failed: For each, 1 if it failed and 0 if it is still running.
        counts: How many units each row stands for.
        onset: The age at which wear starts, to hold it fixed. Blank to fit it.
        confidence: Of the two-sided bounds.
        quantity: For one figure, such as "rate", "onset lower" or "mean".

    Example:
        =BERTHOLON_FIT({30;140;290;480;700;810;870;920;960;1010;1050;1090;1100},
        {1;1;1;1;1;1;1;1;1;1;1;1;0}, {1;1;1;1;1;1;1;1;1;1;1;1;4}, 0, , "scale")
        gives 1116.63
    """
    return _answer(_fitted((times, failed, counts), "bertholon", onset=onset), confidence, quantity)
