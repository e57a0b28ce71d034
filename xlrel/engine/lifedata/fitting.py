"""Fits a law of life to data: the choice of model and method, and the models of two parameters."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.estimates import Peak, straight_line
from xlrel.engine.lifedata import empirical, location_scale, wear_out
from xlrel.engine.lifedata.fit import Fit
from xlrel.engine.lifedata.laws import Exponential, Law, Lognormal, Weibull
from xlrel.engine.lifedata.observations import LifeData
from xlrel.engine.lifedata.stresses import Design, Stress
from xlrel.engine.maximising import climb, with_ridge
from xlrel.engine.testplans.demonstration import SHAPE
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.words import Vocabulary

MODELS = Vocabulary(
    "distributions",
    Text("distribution", "loi"),
    {
        "weibull": Text("Weibull", "Weibull"),
        "exponential": Text("exponential", "exponentielle"),
        "lognormal": Text("lognormal", "log-normale"),
        "weibull3": Text("Weibull with onset", "Weibull décalée"),
        "limited": Text("limited population", "population limitée"),
        "bertholon": Text("Bertholon", "Bertholon"),
        "bathtub": Text("bathtub", "baignoire"),
    },
    {
        "weibull": ["weibull2", "weibull 2P"],
        "weibull3": ["weibull 3P"],
        "exponential": ["exp"],
        "bertholon": ["additive", "additif"],
    },
)
METHODS = Vocabulary(
    "fit_methods",
    Text("fitting method", "méthode d'ajustement"),
    {
        "likelihood": Text("maximum likelihood", "maximum de vraisemblance"),
        "median_ranks": Text("median ranks", "rangs médians"),
        "mean_ranks": Text("mean ranks", "rangs moyens"),
        "classes": Text("class ends", "fins de classe"),
    },
    {
        "likelihood": ["mle", "ml", "mv"],
        "median_ranks": ["regression", "rank regression", "rry"],
        "classes": ["classe"],
    },
)
_NO_MAXIMUM = Text(
    "the likelihood has no maximum, so no {model} law fits best. This happens when the failures "
    "all fall at one time and no unit ran longer. Add data, or fix the shape.",
    "la vraisemblance n'a pas de maximum : aucune loi ({model}) n'est la meilleure. Cela arrive "
    "quand les défaillances tombent toutes au même instant et qu'aucune unité n'a duré plus. "
    "Ajoutez des données, ou fixez la forme.",
)
_NO_ONSET = Text(
    "the fit has no maximum: it keeps improving as the onset nears the first failure. Use the "
    "Weibull law without onset.",
    "l'ajustement n'a pas de maximum : il s'améliore tant que le décalage approche de la première "
    "défaillance. Prenez la loi de Weibull sans décalage.",
)
_GAPS = np.linspace(0, -12, 49)


def fit_life(
    data: LifeData,
    model: str = "weibull",
    method: str = "likelihood",
    *,
    shape: float | None = None,
    onset: float | None = None,
    stresses: Sequence[Stress] = (),
    class_ends: Sequence[float] = (),
) -> Fit:
    """Fit one of `MODELS` by one of `METHODS`. `shape` fixes a Weibull shape or a lognormal σ.

    `onset` fixes that of Bertholon's law or the bathtub, at the stresses of use.

    >>> from xlrel.engine.lifedata import life_data
    >>> fit = fit_life(life_data([210, 340, 395, 520, 610, 700]), shape=2.5)
    >>> round(fit.estimates()["scale"].value, 4)
    503.8594
    """
    model, method = MODELS.key(model), METHODS.key(method)
    data.require_failures(1)
    design = Design(stresses, data.has_failed & (data.count > 0))
    is_plain = model in ("weibull", "exponential", "lognormal")
    if shape is not None and model not in ("weibull", "lognormal"):
        raise _unsuited(Text("a fixed shape", "une forme fixée"), model)
    if onset is not None and model not in ("bertholon", "bathtub"):
        raise _unsuited(Text("a fixed onset", "un début d'usure fixé"), model)
    sigma = 1.0 if model == "exponential" else None
    if shape is not None:
        sigma = SHAPE.check(shape) ** (1 if model == "lognormal" else -1)
    if method != "likelihood":
        if stresses or not (is_plain or model == "weibull3"):
            cause = Text(
                "regression fits neither stresses nor several causes. Use maximum likelihood.",
                "la régression n'ajuste ni contraintes ni causes multiples. Prenez le maximum de "
                "vraisemblance.",
            )
            raise InputError("out_of_range", cause)
        return _by_regression(
            data, design, model, empirical.plotting_points(data, method, class_ends), sigma
        )
    if model == "weibull3":
        return _with_onset(data, design)
    if not is_plain:
        return wear_out.fit_causes(data, design, model, onset)
    peak = location_scale.solve(data, design, model == "lognormal", sigma)
    if peak is None:
        raise InputError("no_maximum", _NO_MAXIMUM.format(model=MODELS.labels[model]))
    return Fit(model, peak, design, lambda theta: _plain_law(model, theta), ("onset",))


def compare_models(data: LifeData, stresses: Sequence[Stress] = ()) -> dict[str, Fit | InputError]:
    """Fit the usual laws by maximum likelihood. The lowest `aic` is the best supported."""
    fits: dict[str, Fit | InputError] = {}
    for model in ("exponential", "weibull", "lognormal", *([] if stresses else ["weibull3"])):
        try:
            fits[model] = fit_life(data, model, stresses=stresses)
        except InputError as error:
            fits[model] = error
    return fits


def _unsuited(option: Text, model: str) -> InputError:
    cause = Text(
        "{option} does not apply to this distribution ({model}). Leave it blank.",
        "{option} ne vaut pas pour cette loi ({model}). Laissez vide.",
    )
    return InputError("out_of_range", cause.format(option=option, model=MODELS.labels[model]))


def _plain_law(model: str, theta: FloatArray, onset: FloatArray | float = 0.0) -> Law:
    if model == "exponential":
        return Exponential(np.exp(-theta[0]))
    if model == "lognormal":
        return Lognormal(np.exp(theta[0]), np.exp(theta[1]))
    return Weibull(np.exp(-theta[1]), np.exp(theta[0]), onset)


def _with_onset(data: LifeData, design: Design) -> Fit:
    """This likelihood always soars as the onset meets the first failure; its local top is used."""
    if design.size:
        raise _unsuited(Text("a stress", "une contrainte"), "weibull3")
    data.require_failures(3)
    first = float(data.high[data.count > 0].min())

    def law(theta: FloatArray) -> Law:
        return _plain_law("weibull", theta, -first * np.expm1(theta[2]) + 0.0)

    few = data.rows(wear_out.thinned(data))
    plain = Design((), few.has_failed)
    peaks = [
        location_scale.solve(few.retimed(shift=-first * math.expm1(gap)), plain, False)
        for gap in _GAPS
    ]
    best = _local_top([peak.log_likelihood if peak else math.nan for peak in peaks])
    start = peaks[best]
    assert start is not None
    limits = [-np.inf, -np.inf, _GAPS[-1]], [np.inf, np.inf, 0]

    def likelihood(theta: FloatArray) -> FloatArray:
        return data.log_likelihood(law(theta))

    top = climb(likelihood, [*start.theta, _GAPS[best]], *limits)
    if top.peak is None or top.theta[2] == _GAPS[-1]:
        raise InputError("no_maximum", _NO_ONSET)
    return Fit("weibull3", with_ridge(likelihood, top.peak, 2, *limits), design, law)


def _local_top(heights: Sequence[float]) -> int:
    padded = [-math.inf, *heights]
    tops = [n for n in range(len(heights) - 1) if padded[n] < heights[n] >= heights[n + 1]]
    if not tops:
        raise InputError("no_maximum", _NO_ONSET)
    return max(tops, key=heights.__getitem__)


def _by_regression(
    data: LifeData,
    design: Design,
    model: str,
    points: tuple[FloatArray, FloatArray],
    sigma: float | None,
) -> Fit:
    """The line of the probability paper: the transformed share failed, on ln t."""
    from scipy.optimize import minimize_scalar

    if data.entry.min() > 0:
        cause = Text(
            "every unit enters late, so the share failed is unknown. Use maximum likelihood.",
            "toutes les unités entrent tard : la part de défaillants est inconnue. Prenez le "
            "maximum de vraisemblance.",
        )
        raise InputError("too_little_data", cause)
    times, heights = points[0], empirical.paper_height(points[1], model == "lognormal")
    least = 1 if sigma else 3 if model == "weibull3" else 2
    if min(len(np.unique(times)), len(np.unique(heights))) < least:
        cause = Text(
            "this regression needs failures at {n} different times or more.",
            "cette régression demande des défaillances à {n} instants différents au moins.",
        )
        raise InputError("too_little_data", cause.format(n=least))

    def straightness(gap: float) -> float:
        return float(np.corrcoef(np.log(times + times[0] * math.expm1(gap)), heights)[0, 1] ** 2)

    gap = 0.0
    if model == "weibull3":
        best = _local_top([straightness(each) for each in _GAPS])
        span = _GAPS[best + 1], _GAPS[max(best - 1, 0)]
        found = minimize_scalar(lambda x: -straightness(x), bounds=span, options={"xatol": 1e-10})
        gap = max((0.0, float(found.x)), key=straightness)
    onset = float(-times[0] * math.expm1(gap)) + 0.0
    logs = np.log(times - onset)
    sigma = sigma or 1 / straight_line(logs, heights)[0]
    theta = np.array([np.mean(logs - sigma * heights), math.log(sigma)])
    with np.errstate(all="ignore"):
        likelihood = float(data.log_likelihood(_plain_law(model, theta, onset)))
    return Fit(
        model,
        Peak(theta, likelihood, np.zeros((2, 0)), np.array([False, least == 1])),
        design,
        lambda theta: _plain_law(model, theta, onset),
        () if model == "weibull3" else ("onset",),
        r_squared=straightness(gap) if np.ptp(times) and np.ptp(heights) else None,
    )
