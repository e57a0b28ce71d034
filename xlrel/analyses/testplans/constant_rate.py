"""A test at a constant failure rate: its MTBF, with bounds."""

from __future__ import annotations

import math

from xlrel.analyses.forms.form import OF_THE_COURSE, Example, Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.engine import testplans
from xlrel.engine.estimates import Estimate
from xlrel.engine.testplans.constant_rate import CONVENTIONS, DIVISORS, ENDINGS, FIT_HOURS
from xlrel.findings import InputError
from xlrel.functions import chi2, measures
from xlrel.language import Text
from xlrel.presentation import Trace
from xlrel.workbook.tables import TableKind, column, read_each

FAILURE_LOG = TableKind(
    Text("failure times", "instants de défaillance"), (chi2.FAILURE_TIMES,), least=1
)
_SETTINGS = (
    column(
        "hours",
        "Cumulative time|Cumulative hours",
        "Temps cumulé|Heures cumulées",
        measures.DURATION,
        "Of all the units. Or leave it blank, and give the units and the length.",
        "De toutes les unités. Ou laissez vide, et donnez les unités et la durée.",
    ),
    column(
        "failures",
        "Number of failures|Failures",
        "Nombre de défaillances|Défaillances",
        measures.COUNT,
        "Or leave it blank, and list their times below.",
        "Ou laissez vide, et listez leurs instants ci-dessous.",
    ),
    column(
        "units", "Units on test", "Unités en essai", measures.SOME, "At the start.", "Au départ."
    ),
    column(
        "length",
        "Length of the test",
        "Durée de l'essai",
        measures.DURATION,
        "Blank if its last failure ended it.",
        "Vide si sa dernière défaillance l'a arrêté.",
    ),
    column(
        "replaced",
        "Failed units replaced",
        "Unités défaillantes remplacées",
        measures.YES_NO,
        "Blank means no.",
        "Vide : non.",
    ),
    column(
        "ended_by",
        "Ended by",
        "Arrêté par",
        ENDINGS,
        "A time, or a number of failures, set beforehand.",
        "Un temps, ou un nombre de défaillances, fixé d'avance.",
    ),
    measures.CONFIDENCE,
    column(
        "divisor",
        "Divisor of the estimate",
        "Diviseur de l'estimation",
        DIVISORS,
        "Blank means r. Some courses take r+1.",
        "Vide : r. Certains cours prennent r+1.",
    ),
    column(
        "convention",
        "Degrees of the upper bound",
        "Degrés de la borne supérieure",
        CONVENTIONS,
        "Blank means 2r. Some courses take 2r+2.",
        "Vide : 2r. Certains cours prennent 2r+2.",
    ),
    column(
        "prior_fit",
        "Prior rate",
        "Taux a priori",
        (measures.RATE[0], measures.POSITIVE[1]),
        "Optional: a prediction for the data to update.",
        "Facultatif : une prévision que les données mettent à jour.",
    ),
    column(
        "prior_failures",
        "Weight of the prior",
        "Poids de l'a priori",
        measures.POSITIVE,
        "How many failures it is worth.",
        "Le nombre de défaillances qu'il vaut.",
    ),
)
EXAMPLE = Example(
    OF_THE_COURSE,
    {"hours": 3000, "failures": 8, "ended_by": "time", "confidence": 0.8},
)


def _test(sheet: Filled) -> tuple[float, float, str]:
    times = read_each(sheet.records, lambda record: record.needed("time"))
    hours, failures = sheet.optional("hours"), sheet.optional("failures")
    if times and failures not in (None, len(times)):
        cause = Text(
            "{n} failure times are listed below. Make the two agree.",
            "{n} instants de défaillance sont listés ci-dessous. Accordez les deux.",
        )
        raise InputError("out_of_range", cause.format(n=len(times)), sheet.place("failures"))
    failures = len(times) or sheet.number("failures")
    if hours is not None:
        if sheet.optional("units") is not None:
            sheet.say(
                "note",
                "input_ignored",
                Text(
                    "The cumulative time is given, so the units and the length are not used.",
                    "Le temps cumulé est donné : les unités et la durée ne servent pas.",
                ),
                "units",
            )
        return hours, failures, sheet.choice("ended_by", "time")
    length, replaced = sheet.optional("length"), sheet.choice("replaced", "no") == "yes"
    if failures and not times and not replaced:
        cause = Text(
            "list the failure times below: a unit that is not replaced stops counting.",
            "listez les instants de défaillance ci-dessous : une unité non remplacée cesse de "
            "compter.",
        )
        raise InputError("missing_input", cause, sheet.place("failures"))
    hours = testplans.cumulative_hours(sheet.number("units"), length, times, replaced)
    return hours, failures, sheet.choice("ended_by", "failures" if length is None else "time")


def _solve(sheet: Filled, results: Results) -> None:
    hours, failures, ending = _test(sheet)
    results.confidence = confidence = sheet.number("confidence", 0.9)
    convention = sheet.settings.choice("convention") or "2r"

    def bounds(level: float) -> tuple[float, float]:
        upper = (
            testplans.mtbf_upper(hours, failures, level, ending, 2, convention)
            if failures
            else math.inf
        )
        return float(testplans.mtbf_lower(hours, failures, level, ending, 2)), float(upper)

    divisor = sheet.settings.choice("divisor") or "r"
    if failures or divisor != "r":
        mtbf = Estimate(
            float(testplans.mtbf_estimate(hours, failures, divisor)), *bounds(confidence)
        )
        results.figure("mtbf", mtbf)
        results.figure("rate", mtbf.through(lambda each: FIT_HOURS / each))
    least = float(testplans.mtbf_lower(hours, failures, confidence, ending))
    level = Text("At {level} %.", "À {level} %.").format(level=100 * confidence)
    results.figure("mtbf_one_sided", least, level)
    results.figure("rate_one_sided", FIT_HOURS / least, level)
    if (sheet.optional("prior_fit"), sheet.optional("prior_failures")) != (None, None):
        data = sheet.number("prior_fit"), sheet.number("prior_failures"), hours, failures
        tails = None, (1 - confidence) / 2, (1 + confidence) / 2
        results.figure(
            "posterior_rate",
            Estimate(*(testplans.posterior_lambda_fit(*data, tail) for tail in tails)),
        )
    results.figure("hours", hours)
    results.figure("failures", failures)
    rows = [
        (x, testplans.mtbf_lower(hours, failures, x, ending), *bounds(x))
        for x in (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
    ]
    title = Text("MTBF against confidence", "MTBF selon la confiance")
    listing = results.listing(
        "bounds", title, ["confidence", "mtbf_one_sided", "lower", "upper"], rows
    )
    results.plot(title, Trace(listing, "confidence", "mtbf_one_sided"))


FORM = Form(
    "constant_rate",
    "xlrel Rate",
    Text("Constant rate", "Taux constant"),
    Text("Test at a constant failure rate", "Essai à taux de défaillance constant"),
    chi2.CATEGORY,
    _SETTINGS,
    _solve,
    FAILURE_LOG,
    ("failures", "ended_by", "replaced"),
)
