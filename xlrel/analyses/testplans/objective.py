"""The test that demonstrates an MTBF or a reliability."""

from __future__ import annotations

import math

import numpy as np

from xlrel.analyses.forms.form import Example, Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.engine import testplans
from xlrel.functions import measures
from xlrel.functions.demonstration import CATEGORY
from xlrel.language import Text
from xlrel.presentation import Trace
from xlrel.workbook.tables import column

ALLOWED = column(
    "failures",
    "Failures allowed",
    "Défaillances admises",
    measures.COUNT,
    "0 gives the shortest test.",
    "0 donne l'essai le plus court.",
)
_SETTINGS = (
    column(
        "mtbf",
        "MTBF to show",
        "MTBF à démontrer",
        measures.DURATION,
        "For a constant failure rate. Give this, or a reliability.",
        "Pour un taux constant. Donnez ceci, ou une fiabilité.",
    ),
    column(
        "reliability",
        "Reliability to show",
        "Fiabilité à démontrer",
        measures.FRACTION,
        "Over one mission, such as 0.95.",
        "Sur une mission, par exemple 0,95.",
    ),
    measures.MISSION,
    measures.CONFIDENCE,
    ALLOWED,
    column(
        "units",
        "Units available",
        "Unités disponibles",
        measures.SOME,
        "Optional: gives the time for each.",
        "Facultatif : donne la durée par unité.",
    ),
    column(
        "unit_hours",
        "Time available",
        "Durée disponible",
        measures.DURATION,
        "Optional, for each unit: gives the number of units.",
        "Facultatif, par unité : donne le nombre d'unités.",
    ),
    column(
        "factor",
        "Acceleration factor",
        "Facteur d'accélération",
        measures.POSITIVE,
        "Of the test. Blank means 1.",
        "De l'essai. Vide : 1.",
    ),
    column(
        "shape",
        "Weibull shape",
        "Forme de Weibull",
        measures.POSITIVE,
        "By which a longer test counts towards a reliability. Blank means 1.",
        "Selon laquelle un essai plus long compte pour une fiabilité. Vide : 1.",
    ),
)


def _for_mtbf(sheet: Filled, confidence: float, allowed: float, factor: float) -> dict[str, float]:
    hours = float(testplans.hours_to_show(sheet.number("mtbf"), allowed, confidence)) / factor
    units, each = sheet.optional("units"), sheet.optional("unit_hours")
    return (
        {"hours": hours}
        | ({"unit_hours": hours / units} if units else {})
        | ({"units": math.ceil(hours / each)} if each else {})
    )


def _for_reliability(
    sheet: Filled, confidence: float, allowed: float, factor: float
) -> dict[str, float]:
    from scipy.special import betaincinv

    reliability, units, each = (
        sheet.number("reliability"),
        sheet.optional("units"),
        sheet.optional("unit_hours"),
    )
    shape = sheet.number("shape", 1.0) if units or each else 1.0
    lifetimes = each * factor / sheet.number("mission") if each else 1.0
    figures = {
        "reliability_units": float(
            testplans.units_to_show(reliability, confidence, allowed, lifetimes, shape)
        )
    }
    if units:
        survival = (
            betaincinv(units - allowed, allowed + 1, 1 - confidence) if units > allowed else 0.0
        )
        figures["reliability_hours"] = (
            sheet.number("mission")
            / factor
            * float(np.log(survival) / math.log(reliability)) ** (1 / shape)
        )
    return figures


def _objective(sheet: Filled, results: Results) -> None:
    ways = [
        way
        for key, way in (("mtbf", _for_mtbf), ("reliability", _for_reliability))
        if sheet.optional(key)
    ]
    if not ways:
        raise sheet.lacks("mtbf")
    confidence, factor = sheet.number("confidence"), sheet.number("factor", 1.0)

    def figures(allowed: float) -> dict[str, float]:
        return {
            key: value
            for way in ways
            for key, value in way(sheet, confidence, allowed, factor).items()
        }

    allowed = sheet.number("failures", 0.0)
    plan = figures(allowed)
    for key, value in plan.items():
        results.figure(key, value)
    units, each, mtbf = (sheet.optional(key) for key in ("units", "unit_hours", "mtbf"))
    if units and each and mtbf:
        if units * each >= plan["hours"]:
            most = testplans.failures_allowed(mtbf, units * each * factor, confidence)
            results.figure(
                "failures_allowed",
                most,
                Text(
                    "With the units and the time available.",
                    "Avec les unités et la durée disponibles.",
                ),
            )
        else:
            sheet.say(
                "warning",
                "objective_missed",
                Text(
                    "The units and the time available are too few for this plan.",
                    "Les unités et la durée disponibles ne suffisent pas à ce plan.",
                ),
                "units",
            )
    results.lines.append(
        Text(
            "Failures allowed: {n}. Times are those of the test; an MTBF's plan replaces "
            "failed units.",
            "Défaillances admises : {n}. Les durées sont celles de l'essai ; le plan d'un MTBF "
            "remplace les unités défaillantes.",
        ).format(n=int(allowed))
    )
    title = Text("By the failures allowed", "Selon les défaillances admises")
    listing = results.listing(
        "plans", title, ["failures_allowed", *plan], ([n, *figures(n).values()] for n in range(11))
    )
    results.plot(title, Trace(listing, "failures_allowed", next(iter(plan))))


EXAMPLE = Example(
    Text("An invented example.", "Exemple inventé."),
    {
        "mtbf": 50_000,
        "confidence": 0.9,
        "failures": 1,
        "units": 20,
        "unit_hours": 1000,
        "factor": 15,
    },
)
FORM = Form(
    "demonstration",
    "xlrel Demonstration",
    Text("Objective", "Objectif"),
    Text("Test that demonstrates an objective", "Essai qui démontre un objectif"),
    CATEGORY,
    _SETTINGS,
    _objective,
    signature=("mtbf", "confidence", "failures"),
)
