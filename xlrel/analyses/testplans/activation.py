"""An activation energy, from the lives at several temperatures."""

from __future__ import annotations

import math

from xlrel.analyses.forms.form import OF_THE_COURSE, Example, Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.testplans.campaign_columns import USE_TEMPERATURE
from xlrel.engine import testplans
from xlrel.engine.testplans.acceleration import BOLTZMANN_EV, FAILURE_MECHANISMS, kelvin
from xlrel.functions import acceleration, measures
from xlrel.language import Text
from xlrel.presentation import Trace
from xlrel.workbook.tables import TableKind, column, read_each


def _activation(sheet: Filled, results: Results) -> None:
    sheet.needed_table()
    rows = sorted(read_each(sheet.records, lambda r: (r.needed("temperature"), r.needed("life"))))
    results.confidence = sheet.number("confidence", 0.9)
    energy, intercept = testplans.arrhenius_line(
        [t for t, _ in rows], [life for _, life in rows], results.confidence
    )

    def fitted(degc: float) -> float:
        return math.exp(intercept + energy.value / (BOLTZMANN_EV * kelvin(degc)))

    results.figure("ea", energy)
    if (use := sheet.optional("temperature")) is not None:
        results.figure("use_life", fitted(use))
    if mechanism := sheet.settings.choice("mechanism"):
        low, high = testplans.usual_activation_ev(mechanism)
        usual = Text(
            "The usual range for this mechanism is {low} to {high} eV.",
            "La plage usuelle pour ce mécanisme va de {low} à {high} eV.",
        ).format(low=low, high=high)
        results.lines.append(usual)
        if not low <= energy.value <= high:
            sheet.say(
                "warning",
                "unusual_input",
                usual + Text("The fit is outside it.", "L'ajustement en sort."),
                "mechanism",
            )
    points = [*([] if use is None else [(use, None)]), *rows]
    title = Text("Life against temperature", "Vie selon la température")
    listing = results.listing(
        "lives",
        title,
        ["temperature", "life", "fitted"],
        [(*p, fitted(p[0])) for p in sorted(points, key=lambda p: p[0])],
    )
    results.plot(
        title,
        Trace(listing, "temperature", "life", style="points"),
        Trace(listing, "temperature", "fitted", colour=1),
        log_y=True,
    )


EXAMPLE = Example(
    OF_THE_COURSE,
    {"temperature": 55, "confidence": 0.9},
    ("temperature", "life"),
    ((100, 4000), (125, 1000), (150, 310)),
)
FORM = Form(
    "activation_energy",
    "xlrel Activation",
    Text("Activation energy", "Énergie d'activation"),
    Text(
        "Activation energy from several temperatures",
        "Énergie d'activation d'après plusieurs températures",
    ),
    acceleration.CATEGORY,
    (
        USE_TEMPERATURE,
        column(
            "mechanism",
            "Failure mechanism",
            "Mécanisme de défaillance",
            FAILURE_MECHANISMS,
            "Optional: to compare with its usual range.",
            "Facultatif : pour comparer à sa plage usuelle.",
        ),
        measures.CONFIDENCE,
    ),
    _activation,
    TableKind(
        Text("lives by temperature", "vies par température"),
        (acceleration.TEMPERATURES, acceleration.LIVES),
    ),
    ("temperature", "mechanism"),
)
