"""Plans made from two risks: of a fixed length, and sequential."""

from __future__ import annotations

import numpy as np

from xlrel.analyses.forms.form import OF_THE_COURSE, Example, Filled, Form
from xlrel.analyses.forms.results import Results, figure_text
from xlrel.analyses.testplans.objective import ALLOWED
from xlrel.engine import testplans
from xlrel.engine.testplans import demonstration, sequential
from xlrel.engine.testplans.demonstration import FixedPlan
from xlrel.engine.testplans.sequential import DECISIONS, SequentialPlan
from xlrel.findings import InputError
from xlrel.functions import measures
from xlrel.functions.demonstration import CATEGORY, plan_figures
from xlrel.functions.figures import LABELS
from xlrel.functions.growth import CUMULATIVE_TIMES
from xlrel.language import Text
from xlrel.presentation import Tone, Trace
from xlrel.workbook.tables import TableKind, column, read_each

_RISKS = (
    column(
        "theta0",
        "MTBF to accept, θ0|θ0",
        "MTBF à accepter, θ0",
        measures.DURATION,
        "The upper one.",
        "Le plus élevé.",
    ),
    column(
        "theta1",
        "MTBF to reject, θ1|θ1",
        "MTBF à rejeter, θ1",
        measures.DURATION,
        "The lower one.",
        "Le plus bas.",
    ),
    column(
        "alpha",
        "Producer's risk",
        "Risque fournisseur",
        measures.RISK,
        "Of rejecting at θ0, such as 0.1.",
        "De rejeter à θ0, par exemple 0,1.",
    ),
    column(
        "beta",
        "Consumer's risk",
        "Risque client",
        measures.RISK,
        "Of accepting at θ1.",
        "D'accepter à θ1.",
    ),
)
_STANDARD_HELP = (
    "Optional: a plan of MIL-HDBK-781, in place of θ0 and the risks.",
    "Facultatif : un plan du MIL-HDBK-781, à la place de θ0 et des risques.",
)


def _risks(sheet: Filled) -> tuple[float, float, float, float]:
    return (
        sheet.number("theta0"),
        sheet.number("theta1"),
        sheet.number("alpha"),
        sheet.number("beta"),
    )


def _standard(sheet: Filled) -> str | None:
    if name := sheet.settings.choice("standard"):
        sheet.adopt([demonstration.RECALLED_PLAN])
        if unused := [
            key
            for key in sheet.settings.filled()
            if key in ("theta0", "alpha", "beta", "hours", "failures")
        ]:
            sheet.say(
                "warning",
                "input_ignored",
                Text(
                    "A standard plan is named, so only θ1 is used.",
                    "Un plan normalisé est nommé : seul θ1 est utilisé.",
                ),
                unused[0],
            )
    return name


def _describe(plan: FixedPlan | SequentialPlan, results: Results) -> None:
    for key, value in plan_figures(plan).items():
        results.figure(key, value)
    span = Text("θ0 = {high} h, θ1 = {low} h.", "θ0 = {high} h, θ1 = {low} h.")
    results.lines.append(span.format(high=figure_text(plan.theta0), low=figure_text(plan.theta1)))
    mtbfs = np.linspace(0.4 * plan.theta1, 2 * plan.theta0 - plan.theta1 + 0.4 * plan.theta0, 30)
    title, columns = Text("Acceptance curve", "Courbe d'efficacité"), ["mtbf", "acceptance"]
    if isinstance(plan, FixedPlan):
        listing = results.listing(
            "acceptance", title, columns, ((x, plan.acceptance(x)) for x in mtbfs)
        )
    else:
        listing = results.listing(
            "acceptance", title, [*columns, "mean_hours"], ((x, *plan.outcome(x)) for x in mtbfs)
        )
    results.plot(title, Trace(listing, "mtbf", "acceptance"))


def _fixed(sheet: Filled, results: Results) -> None:
    if name := _standard(sheet):
        plan = demonstration.standard_fixed_plan(name, sheet.number("theta1"))
    elif (sheet.optional("hours"), sheet.optional("failures")) != (None, None):
        plan = FixedPlan(
            sheet.number("theta0"),
            sheet.number("theta1"),
            sheet.number("hours"),
            int(sheet.number("failures")),
        )
        demonstration.discrimination(plan.theta0, plan.theta1)
    else:
        plan = testplans.fixed_plan(*_risks(sheet))
    _describe(plan, results)


FIXED_EXAMPLE = Example(
    OF_THE_COURSE,
    {"theta0": 553, "theta1": 231, "alpha": 0.1, "beta": 0.1},
)
FIXED = Form(
    "fixed_plan",
    "xlrel Plan",
    Text("Fixed length", "Durée fixe"),
    Text("Fixed-length test plan", "Plan d'essai à durée fixe"),
    CATEGORY,
    (
        *_RISKS,
        column(
            "standard",
            "Standard plan",
            "Plan normalisé",
            demonstration.FIXED_PLANS,
            *_STANDARD_HELP,
        ),
        column(
            "hours",
            "Length of your own plan",
            "Durée de votre propre plan",
            measures.DURATION,
            "Optional, cumulative: gives its true risks.",
            "Facultatif, cumulée : donne ses risques vrais.",
        ),
        ALLOWED,
    ),
    _fixed,
    signature=("theta0", "theta1", "alpha", "beta"),
)


def _sequential(sheet: Filled, results: Results) -> None:
    name = _standard(sheet)
    plan = (
        sequential.standard_sequential_plan(name, sheet.number("theta1"))
        if name
        else testplans.sequential_plan(*_risks(sheet))
    )
    times = sorted(read_each(sheet.records, lambda record: record.needed("time")))
    now = sheet.optional("so_far") or max(times, default=0.0)
    if times and now < times[-1]:
        cause = Text(
            "a failure is listed after this time. Update it.",
            "une défaillance est listée après ce temps. Mettez-le à jour.",
        )
        raise InputError("out_of_range", cause, sheet.place("so_far"))
    decision, hours, count = plan.first_decision(times, now)
    note = Text("At {hours} h, with {n} failures.", "À {hours} h, avec {n} défaillances.").format(
        hours=figure_text(hours), n=count
    )
    if decision == "continue":
        note += Text(
            "With no more, accept at {hours} h.", "Sans autre, accepter à {hours} h."
        ).format(hours=figure_text(plan.accept_hours[count]))
    tones: dict[str, Tone] = {"accept": "good", "reject": "bad", "continue": "warning"}
    results.word("decision", decision, DECISIONS[decision], note, tones[decision])
    results.data |= {"decision_hours": hours, "failures": count}

    most, end = plan.most_failures, plan.most_hours
    rows = [
        *zip(range(most), [x or None for x in plan.reject_hours], plan.accept_hours, strict=True),
        (most, end, end),
    ]
    limits = results.listing(
        "limits", Text("Limits", "Limites"), ["failures", "reject_hours", "accept_hours"], rows
    )
    steps = [
        (0.0, 0),
        *((time, n + up) for n, time in enumerate(times) for up in (0, 1)),
        (now, len(times)),
    ]
    path = results.listing(
        "path", Text("The test so far", "L'essai à ce jour"), ["hours", "failures"], steps
    )
    results.plot(
        Text("Sequential test", "Essai séquentiel"),
        Trace(path, "hours", "failures", LABELS["test"].name),
        Trace(
            limits,
            "reject_hours",
            "failures",
            DECISIONS["reject"],
            colour=5,
            rows=range(int(np.sum(plan.reject_hours == 0)), most + 1),
        ),
        Trace(limits, "accept_hours", "failures", DECISIONS["accept"], colour=4),
    )
    _describe(plan, results)


SEQUENTIAL_EXAMPLE = Example(
    Text(
        "The plan is that of the course FQ05; the failures are invented.",
        "Le plan est celui du cours FQ05 ; les défaillances sont inventées.",
    ),
    {"theta0": 200, "theta1": 100, "alpha": 0.1, "beta": 0.1, "so_far": 900},
    ("time",),
    ((130,), (310,), (420,), (700,), (810,)),
)
SEQUENTIAL = Form(
    "sequential_test",
    "xlrel Sequential",
    Text("Sequential", "Séquentiel"),
    Text("Truncated sequential test", "Essai séquentiel tronqué"),
    CATEGORY,
    (
        *_RISKS,
        column(
            "standard",
            "Standard plan",
            "Plan normalisé",
            sequential.SEQUENTIAL_PLANS,
            *_STANDARD_HELP,
        ),
        column(
            "so_far",
            "Test time so far",
            "Temps d'essai à ce jour",
            measures.AGE,
            "Cumulative. Blank means that of the last failure.",
            "Cumulé. Vide : celui de la dernière défaillance.",
        ),
    ),
    _sequential,
    TableKind(Text("sequential test", "essai séquentiel"), (CUMULATIVE_TIMES,), least=1),
    ("theta1", "so_far"),
)
