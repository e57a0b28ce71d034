"""Fits laws with several causes of failure, whose likelihoods have several tops or none."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlrel.engine.arrays import FloatArray
from xlrel.engine.lifedata import location_scale
from xlrel.engine.lifedata.fit import Fit
from xlrel.engine.lifedata.laws import ONSET, Additive, Exponential, Law, Limited, Weibull
from xlrel.engine.lifedata.observations import LifeData
from xlrel.engine.lifedata.stresses import Design
from xlrel.engine.maximising import climb, highest, with_ridge
from xlrel.findings import InputError, Remark
from xlrel.language import Text

STEEPEST_WEAR = 60.0
_MOST_ROWS = 1500
# Each parameter's limits. Times are in units of the mean failure time, and all but the onset are
# logarithms.
_LIMITS = {
    "shape": (math.log(1.01), math.log(STEEPEST_WEAR)),
    "scale": (-12.0, 12.0),
    "rate": (-14.0, 8.0),
    "onset": (0.0, math.inf),
    "early_shape": (math.log(0.03), math.log(0.97)),
    "early_level": (-14.0, 6.0),
}
_NO_MAXIMUM = Text(
    "the likelihood has no maximum for this model: the data do not set its causes apart, or it "
    "grows without end as a failure falls on the last time. Add data, fix the onset, or use the "
    "Weibull law.",
    "la vraisemblance n'a pas de maximum pour ce modèle : les données ne séparent pas ses causes, "
    "ou elle croît sans fin car une défaillance tombe au dernier instant. Ajoutez des données, "
    "fixez le début d'usure, ou prenez la loi de Weibull.",
)
_NO_RATE = Remark(
    "warning",
    "interval_doubtful",
    Text(
        "The best constant rate is 0, its limit. It has no interval, and the others take it as "
        "known.",
        "Le meilleur taux constant est 0, sa limite. Il n'a pas d'intervalle, et les autres le "
        "supposent connu.",
    ),
)
_LOCAL = Remark(
    "note",
    "local_maximum",
    Text(
        "No unit outlived the last failure, so an ever steeper wear-out at that time is ever more "
        "likely. The fit is the best with a shape under 60.",
        "Aucune unité n'a survécu à la dernière défaillance : une usure toujours plus brutale à "
        "cet instant est toujours plus vraisemblable. L'ajustement est le meilleur dont la forme "
        "est sous 60.",
    ),
)


def thinned(data: LifeData) -> NDArray[np.intp]:
    """Return rows enough to find where to start, spread over the order of the times."""
    order = np.argsort(data.high, kind="stable")
    is_large = len(order) > _MOST_ROWS and np.ptp(data.count) == 0
    step = min(len(order) // _MOST_ROWS, int(data.has_failed.sum()) // 300) if is_large else 1
    return order[:: max(step, 1)]


def fit_causes(data: LifeData, design: Design, model: str, onset: float | None) -> Fit:
    """Fit "bertholon", "bathtub" or "limited", with one acceleration for all the causes."""
    names = [
        name
        for name in _LIMITS
        if (model == "bathtub" or "early" not in name) and (onset is None or name != "onset")
    ]
    data.require_failures((3 if model == "limited" else len(names) + 1) + design.size)
    plain = location_scale.solve(data, design, False, 1.0)
    slopes = plain.theta[2:] if plain else np.zeros(design.size)
    central = data.retimed(1 / design.stretch(slopes))
    weights = central.count * central.has_failed
    unit = float(weights @ central.last_seen / weights.sum())
    ages = np.sort(central.high[weights > 0]) / unit

    if model == "limited":
        law = partial(_limited, unit)
        odds = math.log(data.failures / (data.units - data.failures + 0.5))
        starts = [[shape, 0.0, odds + more] for shape in (-0.7, 0.0, 1.0) for more in (0.0, 2.0)]
        limits = [(-5.0, 6.0), (-30.0, 30.0), (-30.0, 12.0)]
    else:
        law = partial(_additive, unit, names, design, None if onset is None else ONSET.check(onset))
        rate = data.failures / float(central.count @ (central.last_seen - central.entry)) * unit
        starts = [
            [start[name] for name in names]
            for start in _starts(ages, rate, "onset" in names, model == "bathtub")
        ]
        limits = [
            (0.0, float(ages[-3:][0])) if name == "onset" else _LIMITS[name] for name in names
        ]
    low, high = np.array([*limits, *[(-np.inf, np.inf)] * design.size]).T

    def likelihood(rows: NDArray[np.intp], part: LifeData, theta: FloatArray) -> FloatArray:
        return part.log_likelihood(law(theta).stretched(design.stretch(theta[len(limits) :], rows)))

    rows, every = thinned(data), np.arange(len(data.low))
    top = highest(
        partial(likelihood, rows, data.rows(rows)),
        ([*start, *slopes] for start in starts),
        low,
        high,
    )
    if len(rows) < len(every):
        top = climb(partial(likelihood, every, data), top.theta, low, high)
    edges = {
        name
        for name, pinned, x, least in zip(names, top.pinned, top.theta, low, strict=False)
        if pinned and x == least
    }
    zeros = set() if model == "limited" else edges & {"rate", "onset"}
    if top.peak is None or top.pinned.sum() > len(zeros):
        raise InputError("no_maximum", _NO_MAXIMUM)
    if model == "limited":
        return Fit(model, top.peak, design, law, ("onset",))
    peak, remarks = top.peak, [_NO_RATE] * ("rate" in zeros)
    if onset is None:
        peak = with_ridge(partial(likelihood, every, data), peak, names.index("onset"), low, high)
    if (central.is_exact & (central.low >= central.last_seen.max())).any():
        remarks.append(_LOCAL)
    law = partial(law, has_rate="rate" not in zeros)
    return Fit(model, peak, design, law, remarks=tuple(remarks))


def _limited(unit: float, theta: FloatArray) -> Law:
    return Limited(1 / (1 + np.exp(-theta[2])), Weibull(np.exp(theta[0]), unit * np.exp(theta[1])))


def _additive(
    unit: float,
    names: list[str],
    design: Design,
    fixed_onset: float | None,
    theta: FloatArray,
    has_rate: bool = True,
) -> Law:
    given = dict(zip(names, theta, strict=False))
    if fixed_onset is None:
        onset = unit * given["onset"]
    else:
        onset = fixed_onset / design.stretch_at(theta[len(names) :]) if fixed_onset else 0.0
    early = None
    if "early_shape" in given:
        shape = np.exp(given["early_shape"])
        early = Weibull(shape, unit * np.exp(-given["early_level"] / shape))
    wear = Weibull(np.exp(given["shape"]), unit * np.exp(given["scale"]), onset)
    return Additive(Exponential(has_rate * np.exp(given["rate"]) / unit), wear, early)


def _starts(
    ages: FloatArray, rate: float, has_onset: bool, has_early: bool
) -> Iterator[dict[str, float]]:
    """Wear that is gentle or steep, that comes in the midst of the failures or at their end."""
    for shape, worn, delay, early in itertools.product(
        (2.5, 8.0),
        np.quantile(ages, [0.7, 1.0]),
        (0.1, 0.6) if has_onset else (0.0,),
        (0.3, 0.7) if has_early else (0.5,),
    ):
        yield {
            "shape": math.log(shape),
            "scale": math.log(worn * (1 - delay)),
            "rate": math.log(rate / 3),
            "onset": worn * delay,
            "early_shape": math.log(early),
            "early_level": math.log(rate / 5),
        }
