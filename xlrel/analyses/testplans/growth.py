"""Reliability growth, from failure times or from stages of trials."""

from __future__ import annotations

import math
import re
from dataclasses import astuple

import numpy as np

from xlrel.analyses.forms.form import Example, Filled, Form
from xlrel.analyses.forms.results import Results, banded
from xlrel.engine import testplans
from xlrel.engine.testplans.growth import ESTIMATORS, Growth
from xlrel.engine.testplans.stages import STAGED_MODELS
from xlrel.functions import growth, measures
from xlrel.functions.life_table import STATES
from xlrel.language import NOTHING, Text
from xlrel.presentation import Trace
from xlrel.workbook.tables import Table, TableKind, column, read_each

GROWTH_WORDS = re.compile(r"growth|croissance|duane|amsaa", re.IGNORECASE)
_POOR_FIT = Text(
    "The data depart from this model (p < 0.05). Do not extrapolate it.",
    "Les données s'écartent de ce modèle (p < 0,05). Ne l'extrapolez pas.",
)
_MOST_POINTS = 300


def _target(sheet: Filled, results: Results, key: str, fit: Growth) -> None:
    if (target := sheet.optional("target")) is None:
        return
    if fit.shape.value < 1:
        results.figure(
            key,
            fit.hours_to(target),
            Text("Cumulative, if the growth goes on.", "Cumulé, si la croissance se poursuit."),
        )
    elif fit.mtbf.value < target:
        sheet.say(
            "warning",
            "objective_missed",
            Text(
                "The failures show no growth, so no time reaches the target.",
                "Les défaillances ne montrent aucune croissance : aucune durée n'atteint "
                "l'objectif.",
            ),
            "target",
        )


def _continuous(sheet: Filled, results: Results) -> None:
    sheet.needed_table()
    rows = read_each(sheet.records, lambda record: (record.needed("time"), record.choice("failed")))
    times = np.sort([time for time, state in rows if state != "running"])
    end = sheet.optional("end") or max(
        (time for time, state in rows if state == "running"), default=None
    )
    if end is None:
        sheet.note_default("end", Text("the last failure", "la dernière défaillance"))
    results.confidence = confidence = sheet.number("confidence", 0.9)
    amsaa = testplans.crow_amsaa(
        times, end, confidence, sheet.choice("estimator", "likelihood"), sheet.seed
    )
    results.figure(
        "mtbf",
        amsaa.mtbf,
        Text(
            "Instantaneous, at the end, by Crow-AMSAA.",
            "Instantané, en fin d'essai, selon Crow-AMSAA.",
        ),
    )
    unproved = Text(
        "Growth is not shown at this confidence.",
        "La croissance n'est pas établie à cette confiance.",
    )
    results.figure(
        "growth_rate",
        amsaa.growth_rate,
        NOTHING if (amsaa.growth_rate.lower or 0) > 0 else unproved,
    )
    _target(sheet, results, "target_hours", amsaa)
    for key, value in {
        "shape": amsaa.shape,
        "intensity": amsaa.intensity,
        **amsaa.goodness,
    }.items():
        results.figure(key, value, shown_first=False)  # type: ignore[arg-type]
    if "p_value" in amsaa.goodness and amsaa.goodness["p_value"].value < 0.05:
        sheet.say("warning", "poor_fit", _POOR_FIT)
    line = np.full(len(times), math.nan)
    if len(times) > 2:
        duane = testplans.duane(times, confidence, sheet.seed)
        results.figure("duane_mtbf", duane.mtbf)
        results.figure("duane_growth_rate", duane.growth_rate)
        _target(sheet, results, "duane_target_hours", duane)
        results.figure("r_squared", duane.goodness["r_squared"], shown_first=False)
        line = duane.mtbf_at(times) * duane.shape.value
    counts, step = np.arange(1, len(times) + 1), math.ceil(len(times) / _MOST_POINTS)
    table = np.column_stack(
        [
            times,
            counts,
            times / counts,
            line,
            amsaa.mtbf_at(times),
            amsaa.intensity * times**amsaa.shape.value,
        ]
    )
    columns = ["hours", "failures", "cumulative_mtbf", "duane_line", "mtbf", "expected_failures"]
    listing = results.listing(
        "growth", Text("Failure by failure", "Défaillance par défaillance"), columns, table[::step]
    )
    observed = Text("Observed", "Observé")
    results.plot(
        Text("Duane plot", "Diagramme de Duane"),
        Trace(
            listing,
            "hours",
            "mtbf",
            Text("Instantaneous (AMSAA)", "Instantané (AMSAA)"),
            "dashed",
            4,
        ),
        Trace(listing, "hours", "cumulative_mtbf", Text("Cumulative", "Cumulé"), "points"),
        Trace(listing, "hours", "duane_line", Text("Duane", "Duane"), colour=1),
        log_x=True,
        log_y=True,
    )
    results.plot(
        Text("Cumulative failures", "Défaillances cumulées"),
        Trace(listing, "hours", "failures", observed, "points"),
        Trace(listing, "hours", "expected_failures", Text("Crow-AMSAA", "Crow-AMSAA"), colour=1),
    )


def _is_growth(table: Table) -> bool:
    """Hours and a state are life data, unless the sheet's name or the heading says otherwise."""
    heading = table.header.headings["time"]
    return bool(GROWTH_WORDS.search(table.grid.sheet or "")) or (
        "cumul" in heading.text.lower() and heading.spelling.rank == 0
    )


EXAMPLE = Example(
    Text(
        "Example from the NIST/SEMATECH e-Handbook, 8.4.5.2.",
        "Exemple du NIST/SEMATECH e-Handbook, 8.4.5.2.",
    ),
    {"end": 1500, "target": 500, "confidence": 0.8, "estimator": "unbiased"},
    ("time",),
    [(t,) for t in (5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478)],
)
FORM = Form(
    "growth",
    "xlrel Growth",
    Text("Growth", "Croissance"),
    Text("Reliability growth", "Croissance de fiabilité"),
    growth.CATEGORY,
    (
        column(
            "end",
            "End of the test",
            "Fin de l'essai",
            measures.DURATION,
            "Cumulative. Blank if the last failure ended it.",
            "Cumulée. Vide si la dernière défaillance l'a arrêté.",
        ),
        column(
            "target",
            "Target MTBF",
            "MTBF visé",
            measures.DURATION,
            "Optional, instantaneous.",
            "Facultatif, instantané.",
        ),
        measures.CONFIDENCE,
        column(
            "estimator",
            "Estimator",
            "Estimateur",
            ESTIMATORS,
            "Of the Crow-AMSAA shape.",
            "De la forme de Crow-AMSAA.",
        ),
        measures.SEED,
    ),
    _continuous,
    TableKind(
        Text("growth test", "essai de croissance"),
        (
            growth.CUMULATIVE_TIMES,
            column(
                "failed",
                "Failed|State",
                "Défaillance|État",
                STATES,
                "0 marks the end of the test.",
                "0 marque la fin de l'essai.",
            ),
        ),
        least=1,
    ),
    ("end", "target"),
    _is_growth,
)


def _staged(sheet: Filled, results: Results) -> None:
    sheet.needed_table()
    trials, successes = np.array(
        read_each(sheet.records, lambda r: (r.needed("trials"), r.needed("successes")))
    ).T
    results.confidence = confidence = sheet.number("confidence", 0.9)
    fit = testplans.staged_growth(trials, successes, sheet.choice("model", "lloyd_lipow"))
    results.lines.append(STAGED_MODELS.labels[fit.model])
    estimates = fit.estimates(confidence)
    for key in sorted(estimates, key=lambda key: key != "last_stage"):
        results.figure(key, estimates[key], shown_first=key in ("last_stage", "limit"))
    if "p_value" in estimates and estimates["p_value"].value < 0.05:
        sheet.say("warning", "poor_fit", _POOR_FIT)
    if (target := sheet.optional("target")) is not None:
        if stage := fit.stage_reaching(target):
            results.figure("target_stage", stage)
        else:
            sheet.say(
                "warning",
                "objective_missed",
                Text(
                    "The target is above the curve's limit.",
                    "L'objectif dépasse la limite de la courbe.",
                ),
                "target",
            )
    observed = [*(successes / trials), *[None] * 3]
    rows = (
        (n, share, *astuple(fit.reliability(n, confidence))) for n, share in enumerate(observed, 1)
    )
    title = Text("Reliability by stage", "Fiabilité par étape")
    listing = results.listing(
        "stages", title, ["stage", "observed", "reliability", "lower", "upper"], rows
    )
    results.plot(
        title,
        *banded(listing, "stage", "reliability"),
        Trace(listing, "stage", "observed", style="points", colour=1),
    )


STAGED_EXAMPLE = Example(
    Text("An invented example.", "Exemple inventé."),
    {"model": "lloyd_lipow", "target": 0.88, "confidence": 0.9},
    ("stage", "trials", "successes"),
    [(n, 20, passed) for n, passed in enumerate((9, 13, 16, 15, 17, 18), 1)],
)
STAGED = Form(
    "staged_growth",
    "xlrel Stages",
    Text("Stages", "Étapes"),
    Text("Reliability growth by stages", "Croissance de fiabilité par étapes"),
    growth.CATEGORY,
    (
        column(
            "model",
            "Growth model",
            "Modèle de croissance",
            STAGED_MODELS,
            "Gompertz needs three stages or more.",
            "Gompertz demande au moins trois étapes.",
        ),
        column(
            "target",
            "Target reliability",
            "Fiabilité visée",
            measures.FRACTION,
            "Optional.",
            "Facultatif.",
        ),
        measures.CONFIDENCE,
    ),
    _staged,
    TableKind(
        Text("stages", "étapes"),
        (
            column(
                "stage",
                "Stage",
                "Étape",
                None,
                "Its name. Stages are taken in the order of the rows.",
                "Son nom. Les étapes sont prises dans l'ordre des lignes.",
                required=True,
            ),
            growth.TRIALS,
            growth.SUCCESSES,
        ),
    ),
    claims=lambda table: True,
)
