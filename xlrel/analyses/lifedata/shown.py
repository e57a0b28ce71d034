"""What the sheets of life data and of degradation share: stresses, and the figures of a fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np

from xlrel.analyses.forms.form import Filled
from xlrel.analyses.forms.results import Results, banded, figure_text
from xlrel.engine.lifedata import Fit, Stress
from xlrel.engine.lifedata.stresses import STRESS_LAWS
from xlrel.functions import measures
from xlrel.functions.figures import LABELS
from xlrel.functions.life_table import USUAL_LAWS, Conditions, read_stresses
from xlrel.functions.lifedata import fit_figures
from xlrel.language import NOTHING, Text, listing
from xlrel.words import Vocabulary
from xlrel.workbook.tables import column


def _laws(*keys: str) -> Vocabulary:
    return Vocabulary("", STRESS_LAWS.subject, {key: STRESS_LAWS.labels[key] for key in keys})


_OF_USE = "The results are given there.", "Les résultats y sont donnés."
_POWER = (
    "Life goes as a power of the stress, or as its exponential.",
    "La vie suit une puissance de la contrainte, ou son exponentielle.",
)
USE_SETTINGS = (
    column(
        "temperature",
        "Temperature in use",
        "Température d'utilisation",
        measures.TEMPERATURE,
        *_OF_USE,
    ),
    column("stress", "Stress in use", "Contrainte d'utilisation", measures.LEVEL, *_OF_USE),
    column(
        "stress_2",
        "Second stress in use",
        "Seconde contrainte d'utilisation",
        measures.LEVEL,
        *_OF_USE,
    ),
)
LAW_SETTINGS = (
    column(
        "temperature_law",
        "Law of temperature",
        "Loi en température",
        _laws("arrhenius", "eyring"),
        "Blank means Arrhenius.",
        "Vide : Arrhenius.",
    ),
    column(
        "stress_law",
        "Law of the stress",
        "Loi de la contrainte",
        _laws("power", "exponential"),
        *_POWER,
    ),
    column(
        "stress_2_law",
        "Law of the second stress",
        "Loi de la seconde contrainte",
        _laws("power", "exponential"),
        *_POWER,
    ),
)
STRESS_KEYS = {each.key for each in (*USE_SETTINGS, *LAW_SETTINGS)}
_DETAILS = ("b1", "b50", "log_likelihood", "aic")


def stresses_of(sheet: Filled, results: Results, has_use: bool = True) -> dict[str, Stress]:
    laws = {key: sheet.settings.choice(f"{key}_law") or law for key, law in USUAL_LAWS.items()}
    use = {key: sheet.optional(key) for key in USUAL_LAWS if has_use}
    stresses, remarks = read_stresses(sheet.needed_table(), Conditions(laws, use))
    for key in stresses:
        sheet.choice(f"{key}_law", USUAL_LAWS[key])
    if stresses and has_use:
        sheet.adopt(remarks)
        levels = level_name(stresses, [stress.use_level for stress in stresses.values()])
        results.lines.append(
            Text("In use: {levels}.", "En utilisation : {levels}.").format(levels=levels)
        )
    return stresses


def level_name(stresses: Mapping[str, Stress], levels: list[float]) -> Text:
    return listing(
        figure_text(level) + (Text("°C", "°C") if key == "temperature" else NOTHING)
        for key, level in zip(stresses, levels, strict=True)
    )


def show_fit(sheet: Filled, results: Results, fit: Fit, confidence: float) -> None:
    sheet.adopt(fit.remarks)
    mission = sheet.optional("mission")
    at = Text("At {age} {unit}.", "À {age} {unit}.").format(
        age=figure_text(mission or 0), unit=results.time_unit
    )
    for key, value in fit_figures(fit, confidence, mission).items():
        results.figure(
            key, value, at if key == "reliability" else NOTHING, shown_first=key not in _DETAILS
        )
    results.model = fit.law


def show_reliability(results: Results, fit: Fit, confidence: float, longest: float) -> None:
    end = float(fit.law.quantile(0.99))
    end = end if 1e-300 < end < 1e300 and (fit.design.size or end < 3 * longest) else 3 * longest
    if not 1e-300 < end < 1e300:
        raise OverflowError
    step = float(f"{end / 25:.1g}")
    rows = [
        (0, 1.0, None, None),
        *(
            (age, *astuple(fit.reliability(age, confidence)))
            for age in np.arange(step, end + step, step)
        ),
    ]
    curve = results.listing(
        "reliability", LABELS["reliability"].name, ["time", "reliability", "lower", "upper"], rows
    )
    results.plot(curve.title, *banded(curve, "time", "reliability"))
