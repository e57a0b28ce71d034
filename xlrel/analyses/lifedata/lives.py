"""Life data: a fitted law, its rivals, the probability plot and the table by class."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import astuple

from xlrel.analyses.forms.form import Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.lifedata.paper import in_use, show_paper
from xlrel.analyses.lifedata.shown import (
    LAW_SETTINGS,
    USE_SETTINGS,
    show_fit,
    show_reliability,
    stresses_of,
)
from xlrel.engine.lifedata import Fit, LifeData, Stress, by_class, compare_models, fit_life
from xlrel.engine.lifedata.fit import PERCENT_FAILED
from xlrel.engine.lifedata.fitting import METHODS, MODELS
from xlrel.findings import InputError
from xlrel.functions import lifedata, measures
from xlrel.functions.life_table import LIFE_DATA, LIFE_WORDS, STATES, read_lives, time_unit
from xlrel.language import Text, listing
from xlrel.presentation import Trace
from xlrel.quantities import HOURS, PERCENT, read_number
from xlrel.words import fold
from xlrel.workbook.tables import Table, column

_SETTINGS = (
    column(
        "model",
        "Distribution",
        "Loi",
        MODELS,
        "Blank means Weibull. The usual laws are compared anyway.",
        "Vide : Weibull. Les lois usuelles sont de toute façon comparées.",
    ),
    column(
        "method",
        "Fitting method",
        "Méthode d'ajustement",
        METHODS,
        "Maximum likelihood, which gives bounds, or a regression as on probability paper.",
        "Le maximum de vraisemblance, qui donne des bornes, ou une régression comme sur papier.",
    ),
    measures.CONFIDENCE,
    measures.MISSION,
    column(
        "percent",
        "B-life",
        "Durée B",
        (PERCENT, PERCENT_FAILED),
        "Optional: another percentage than 1, 10 and 50.",
        "Facultatif : un autre pourcentage que 1, 10 et 50.",
    ),
    column(
        "shape",
        "Fixed shape",
        "Forme fixée",
        measures.POSITIVE,
        "Optional: a Weibull shape or lognormal sigma known from experience.",
        "Facultatif : une forme de Weibull ou un sigma connus par expérience.",
    ),
    column(
        "onset",
        "Fixed onset",
        "Début d'usure fixé",
        measures.AGE,
        "Optional, for Bertholon's law and the bathtub. Blank to fit it.",
        "Facultatif, pour la loi de Bertholon et la baignoire. Vide : il est ajusté.",
    ),
    column(
        "classes",
        "Class ends",
        "Fins de classe",
        None,
        "Optional, such as 20; 40; 80.",
        "Facultatif, par exemple 20 ; 40 ; 80.",
    ),
    *USE_SETTINGS,
    *LAW_SETTINGS,
)
# Burnham and Anderson's gap in AIC, beyond which a model has next to no support.
_CLEAR_GAP = 10


def _class_ends(sheet: Filled) -> list[float]:
    words = re.split(r";|,\s", sheet.settings.text("classes") or "")
    try:
        return [
            measures.DURATION[1].check(read_number(word, HOURS)[0])
            for word in words
            if word.strip()
        ]
    except InputError as error:
        cause = error.cause + Text("Separate the ends with ;", "Séparez les fins par ;")
        raise sheet.settings.error("classes", error.code, cause) from None


def _solve(sheet: Filled, results: Results) -> None:
    table = sheet.needed_table()
    data, ends = read_lives(table), _class_ends(sheet)
    results.time_unit, stresses = time_unit(table), stresses_of(sheet, results)
    results.confidence = confidence = sheet.number("confidence", 0.9)
    method = sheet.choice("method", "likelihood")
    fit = fit_life(
        data,
        sheet.choice("model", "weibull"),
        method,
        shape=sheet.optional("shape"),
        onset=sheet.optional("onset"),
        stresses=list(stresses.values()),
        class_ends=ends,
    )
    summary = Text(
        "{how}. Units: {units}, of which failed: {failures}.",
        "{how}. Unités : {units}, dont défaillantes : {failures}.",
    )
    how = listing([MODELS.labels[fit.model].capitalised(), METHODS.labels[method]])
    results.lines.append(summary.format(how=how, units=data.units, failures=data.failures))
    results.data |= {
        "model": fit.model,
        "method": method,
        "units": data.units,
        "failures": data.failures,
        "time_unit": results.time_unit,
    }
    show_fit(sheet, results, fit, confidence)
    if (percent := sheet.optional("percent")) is not None:
        results.figure(
            "b_life", fit.b_life(percent, confidence), Text("B{n}.", "B{n}.").format(n=percent)
        )
    if data.failures < 10 and method == "likelihood":
        text = Text(
            "With under 10 failures, the intervals are only approximate.",
            "Avec moins de 10 défaillances, les intervalles ne sont qu'approchés.",
        )
        sheet.say("note", "interval_doubtful", text)
    _compare(sheet, results, data, fit, stresses)
    at_use = in_use(data, fit)
    classes = by_class(at_use, ends)
    columns = ["from", "to", "failures", "withdrawn", "failed", "density", "hazard", "fitted"]
    rows = ((*astuple(each), fit.law.hazard((each.start + each.end) / 2)) for each in classes)
    by_age = results.listing("classes", Text("By class of age", "Par classe d'âge"), columns, rows)
    show_reliability(results, fit, confidence, float(at_use.last_seen.max()))
    show_paper(results, data, fit, stresses, method, ends)
    results.charts.reverse()
    observed = Trace(by_age, "to", "hazard", Text("Observed", "Observé"), "points")
    results.plot(
        Text("Hazard by class", "Taux par classe"),
        observed,
        Trace(by_age, "to", "fitted", Text("Fitted", "Ajusté"), colour=1),
    )


def _compare(
    sheet: Filled, results: Results, data: LifeData, chosen: Fit, stresses: Mapping[str, Stress]
) -> None:
    rivals = compare_models(data, list(stresses.values()))
    rivals.setdefault(chosen.model, chosen)
    fits = {model: fit for model, fit in rivals.items() if isinstance(fit, Fit)}
    best = min(fits, key=lambda model: fits[model].aic, default=None)
    if best is None:
        return
    rows = [
        (
            MODELS.labels[model],
            fit.log_likelihood,
            fit.aic,
            fit.aic - fits[best].aic,
            fit.law.quantile(0.1),
        )
        for model, fit in sorted(fits.items(), key=lambda item: item[1].aic)
    ]
    unfitted = Text("{model}: no fit", "{model} : sans ajustement")
    nothing = [
        (unfitted.format(model=MODELS.labels[model]), *[None] * 4)
        for model in rivals
        if model not in fits
    ]
    title = Text(
        "Models by maximum likelihood, the best first",
        "Modèles par maximum de vraisemblance, le meilleur en tête",
    )
    results.listing(
        "models", title, ["model", "log_likelihood", "aic", "aic_gap", "b10"], [*rows, *nothing]
    )
    results.data["best_model"] = best
    if chosen.model in fits and fits[chosen.model].aic > fits[best].aic + _CLEAR_GAP:
        text = Text(
            "Another law fits clearly better: {model}.",
            "Une autre loi s'ajuste nettement mieux : {model}.",
        )
        sheet.say("warning", "poor_fit", text.format(model=MODELS.labels[best]), "model")


def _is_life_data(table: Table) -> bool:
    """Hours alone could be a time sheet: it takes a heading of life, or states of units."""
    headings, sample = table.header.headings, table.records[:50]
    key = "time" if "time" in headings else "from"
    ages = [
        cell
        for record in sample
        if isinstance(cell := record.cell(key), float)
        or re.fullmatch(r"[+<>]?\s*\d[\d\s.,．]*(?:[eE][+-]?\d+)?\s*(?:h\w*)?\+?", str(cell))
    ]
    if len(ages) < max(2, 0.8 * len(sample)):
        return False
    if key == "from":
        return (
            "count" in headings
            or "(" in headings["from"].text
            or headings["from"].conversion[0] != 1
        )
    states = [text for record in sample for text in record.texts("failed")]
    words = [fold(word) for word in f"{LIFE_WORDS.en}|{LIFE_WORDS.fr}".split("|")]
    return (
        "censored" in headings
        or any(fold(headings["time"].text).startswith(word) for word in words)
        or any("+" in age for age in ages if isinstance(age, str))
        or (
            sum(map(bool, map(STATES.find, states))) > 0.8 * len(states)
            and bool({fold(s) for s in states} - {"ok", "x"})
        )
    )


FORM = Form(
    "life_data",
    "xlrel Life",
    Text("Life data", "Durées de vie"),
    Text("Analysis of life data", "Analyse de durées de vie"),
    lifedata.CATEGORY,
    _SETTINGS,
    _solve,
    LIFE_DATA,
    ("model", "confidence"),
    _is_life_data,
)
