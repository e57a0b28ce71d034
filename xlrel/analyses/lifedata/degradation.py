"""Readings of wear, fitted by a process; and the sharing of units among stress levels."""

from __future__ import annotations

import itertools
import math

import numpy as np

from xlrel.analyses.forms.form import Example, Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.lifedata.shown import (
    LAW_SETTINGS,
    USE_SETTINGS,
    level_name,
    show_fit,
    show_reliability,
    stresses_of,
)
from xlrel.engine.lifedata import allocate
from xlrel.engine.lifedata.processes import PROCESSES, WienerProcess
from xlrel.functions import measures, wear_out
from xlrel.functions.figures import LABELS
from xlrel.functions.life_table import (
    READINGS,
    STRESS_COLUMNS,
    fit_readings,
    read_readings,
    rows_of,
    time_unit,
)
from xlrel.language import Text
from xlrel.presentation import Chart, Trace
from xlrel.workbook.tables import Table, TableKind, column, read_each

_MOST_UNITS = 40


def _solve(sheet: Filled, results: Results) -> None:
    table = sheet.needed_table()
    results.time_unit, stresses = time_unit(table), stresses_of(sheet, results)
    results.confidence = confidence = sheet.number("confidence", 0.9)
    threshold = abs(sheet.number("threshold"))
    fit = fit_readings(
        table, sheet.choice("process", "gamma"), threshold, sheet.optional("q"), stresses
    )
    results.lines.append(
        Text(
            "Process: {name}, with m(t) = p·t^q.", "Processus : {name}, avec m(t) = p·t^q."
        ).format(name=PROCESSES.labels[fit.model])
    )
    results.data["process"] = fit.model
    show_fit(sheet, results, fit, confidence)
    law = fit.law
    if math.isfinite(law.quantile(0.99)):
        for key, value in wear_out.weibull_figures(law).items():
            results.figure(key, value)
    if isinstance(law, WienerProcess) and law.q != 1 and (mission := sheet.optional("mission")):
        note = Text(
            "A check by 20,000 paths, with the fitted parameters.",
            "Un contrôle par 20 000 trajectoires, avec les paramètres ajustés.",
        )
        results.figure(
            "simulated_reliability",
            law.simulated_reliability(mission, confidence, sheet.seed),
            note,
        )
    show_reliability(results, fit, confidence, _trajectories(results, table, threshold))


def _trajectories(results: Results, table: Table, threshold: float) -> float:
    """Plot each unit's change since its first reading. Return the last age."""
    readings = sorted(zip(*read_readings(table), strict=True))
    rows: list[tuple[str | Text, float, float]] = []
    spans = []
    for _, group in itertools.islice(
        itertools.groupby(readings, key=lambda row: row[0]), _MOST_UNITS
    ):
        own = list(group)
        spans.append(range(len(rows), len(rows) + len(own)))
        rows += [(unit, age, value - own[0][2]) for unit, age, value in own]
    last, limit = (
        max(age for _, age, _ in readings),
        math.copysign(threshold, sum(row[2] for row in rows)),
    )
    rows += [(LABELS["threshold"].name, age, limit) for age in (0, last)]
    listing = results.listing(
        "trajectories", Text("Trajectories", "Trajectoires"), ["unit", "time", "change"], rows
    )
    traces = [Trace(listing, "time", "change", colour=2, rows=span) for span in spans]
    results.plot(
        listing.title,
        *traces,
        Trace(
            listing,
            "time",
            "change",
            LABELS["threshold"].name,
            "dashed",
            5,
            range(len(rows) - 2, len(rows)),
        ),
    )
    return last


FORM = Form(
    "degradation",
    "xlrel Degradation",
    Text("Degradation", "Dégradation"),
    Text("Degradation measured over time", "Dégradation mesurée au cours du temps"),
    wear_out.CATEGORY,
    (
        column(
            "process",
            "Process",
            "Processus",
            PROCESSES,
            "Gamma if the wear always grows, Wiener if it may recede.",
            "Gamma si l'usure croît toujours, Wiener si elle peut reculer.",
        ),
        column(
            "threshold",
            "Threshold",
            "Seuil",
            measures.LEVEL,
            "The change since time 0 that is a failure.",
            "La variation depuis le temps 0 qui est une défaillance.",
        ),
        column(
            "q",
            "Fixed power q",
            "Puissance q fixée",
            measures.POSITIVE,
            "1 for a steady drift. Blank to fit it.",
            "1 pour une dérive régulière. Vide : elle est ajustée.",
        ),
        measures.CONFIDENCE,
        measures.MISSION,
        *USE_SETTINGS,
        *LAW_SETTINGS,
        measures.SEED,
    ),
    _solve,
    READINGS,
    ("threshold",),
    lambda table: table.header.headings["reading"].spelling.rank > 0,
)


def _allocate(sheet: Filled, results: Results) -> None:
    stresses = stresses_of(sheet, results, has_use=False)
    shares = read_each(
        rows_of(sheet.needed_table()), lambda record: record.number("failing") or 1.0
    )
    plan = allocate(sheet.number("units"), list(stresses.values()), shares)
    note = Text(
        "The information that equal shares would give, against this plan's.",
        "L'information que donneraient des parts égales, rapportée à celle de ce plan.",
    )
    results.figure("units", sum(plan.units))
    results.figure("even_efficiency", plan.even_efficiency, note)
    results.data["allocation"] = plan.units
    results.lines.append(
        Text(
            "The plan trusts the stress law. Keep a few units at a middle level to check it.",
            "Le plan se fie à la loi de contrainte. Gardez quelques unités à un niveau moyen pour "
            "la vérifier.",
        )
    )
    levels = np.array([stress.levels for stress in stresses.values()]).T.tolist()
    rows = (
        (level_name(stresses, at), n, n * share)
        for at, n, share in zip(levels, plan.units, shares, strict=True)
    )
    listing = results.listing(
        "allocation",
        Text("Units by level", "Unités par niveau"),
        ["level", "units", "expected_failures"],
        rows,
    )
    results.charts.append(Chart("bar", listing.title, listing, "level", ["units"]))


ALLOCATION_EXAMPLE = Example(
    Text("An invented example.", "Exemple inventé."),
    {"units": 60},
    ("temperature", "failing"),
    ((70, 0.02), (85, 0.15), (100, 0.45), (125, 0.95)),
)
ALLOCATION = Form(
    "allocation",
    "xlrel Allocation",
    Text("Allocation", "Répartition"),
    Text(
        "D-optimal sharing of units among stress levels",
        "Répartition D-optimale des unités entre niveaux de contrainte",
    ),
    wear_out.CATEGORY,
    (
        column(
            "units", "Units to share", "Unités à répartir", measures.SOME, "In all.", "En tout."
        ),
        *LAW_SETTINGS,
    ),
    _allocate,
    TableKind(
        Text("stress levels", "niveaux de contrainte"),
        (*STRESS_COLUMNS, wear_out.FAILING_SHARE),
        (("temperature",), ("stress",)),
        least=1,
    ),
    ("units",),
)
