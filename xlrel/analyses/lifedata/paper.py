"""The probability plot: Weibull or lognormal paper, with the points of each stress level."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlrel.analyses.forms.results import Results
from xlrel.analyses.lifedata.shown import level_name
from xlrel.engine.lifedata import Fit, Law, LifeData, Stress, plotting_points
from xlrel.engine.lifedata.empirical import paper_height
from xlrel.functions.figures import LABELS
from xlrel.language import Text
from xlrel.presentation import Plot, Trace

_RULING = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.9999)
_MOST_POINTS = 200
_MOST_LEVELS = 5


def in_use(data: LifeData, fit: Fit) -> LifeData:
    """Return the data with each age turned into its equivalent at the stresses of use."""
    slopes = fit.slopes()
    return data.retimed(fit.design.stretch_at(slopes) / fit.design.stretch(slopes))


def _groups(
    data: LifeData, fit: Fit, stresses: Mapping[str, Stress]
) -> list[tuple[Text, LifeData | None, Law]]:
    """Too many levels to tell apart are all brought back to use."""
    if not stresses:
        return [(Text("Failures", "Défaillances"), data, fit.law)]
    levels, index = np.unique(
        [stress.levels for stress in stresses.values()], axis=1, return_inverse=True
    )
    use = Text("In use", "En utilisation")
    if levels.shape[1] > _MOST_LEVELS:
        return [(use, in_use(data, fit), fit.law)]
    each = [
        (level_name(stresses, at), data.rows(np.ravel(index) == n), fit.law_at(at))
        for n, at in enumerate(levels.T.tolist())
    ]
    return [(use, None, fit.law), *(group for group in each if group[1].failures)]


def show_paper(
    results: Results,
    data: LifeData,
    fit: Fit,
    stresses: Mapping[str, Stress],
    method: str,
    class_ends: Sequence[float],
) -> None:
    is_normal, groups = fit.model == "lognormal", _groups(data, fit, stresses)
    points = []
    for _, part, law in groups:
        ages, shares = (
            plotting_points(part, method, class_ends) if part else (np.zeros(0), np.zeros(0))
        )
        if part:
            shares = 1 - (1 - shares) * law.reliability(part.entry.min())
        kept = np.unique(
            np.linspace(0, len(ages) - 1, min(len(ages), _MOST_POINTS)).round().astype(int)
        )
        points.append((ages[kept], shares[kept]))
    every = np.concatenate([shares for _, shares in points])
    if not len(every):
        return
    ticks = _RULING[
        max(int(np.searchsorted(_RULING, every.min())) - 1, 0) : int(
            np.searchsorted(_RULING, every.max())
        )
        + 1
    ]
    along = np.geomspace(-math.log1p(-ticks[0]), -math.log1p(-ticks[-1]), 25)
    lines = []
    for _, _, law in groups:
        ages = law.age_at(along)
        lines.append((ages[np.isfinite(ages)], -np.expm1(-along[np.isfinite(ages)])))
    traces = []
    for key, title, curves in (
        ("points", Text("Points of the plot", "Points du diagramme"), points),
        ("lines", Text("Lines of the plot", "Droites du diagramme"), lines),
    ):
        rows = [
            (name, *row)
            for (name, _, _), (ages, shares) in zip(groups, curves, strict=True)
            for row in zip(ages, shares, paper_height(shares, is_normal), strict=True)
        ]
        listing, start = results.listing(key, title, ["level", "time", "failed", "height"], rows), 0
        for number, ((name, _, _), (ages, _)) in enumerate(zip(groups, curves, strict=True)):
            trace = Trace(
                listing,
                "time",
                "height",
                None,
                "points",
                number,
                range(start, start := start + len(ages)),
            )
            traces.append(
                trace
                if key == "points"
                else replace(trace, name=name if stresses else None, style="line")
            )
    least = min((x for trace in traces for x, _ in trace.points() if x > 0), default=1)
    left = 10.0 ** math.floor(math.log10(least))
    rows_of_ruling = [
        (Text("{x} %", "{x} %").format(x=100 * tick), left, paper_height(tick, is_normal))
        for tick in ticks
    ]
    ruling = results.listing(
        "ruling", LABELS["label"].name, ["label", "time", "height"], rows_of_ruling
    )
    title = (
        Text("Lognormal paper", "Papier log-normal")
        if is_normal
        else Text("Weibull paper", "Papier de Weibull")
    )
    results.charts.append(
        Plot(
            title, results.heading("time"), LABELS["failed"].name, traces, log_x=True, ruling=ruling
        )
    )
