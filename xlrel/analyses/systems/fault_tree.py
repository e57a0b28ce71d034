"""A fault tree: on a sheet, and to and from Open-PSA."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np

from xlrel.analyses.forms.form import Example, Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.forms.template import write_form
from xlrel.analyses.systems import shown
from xlrel.analyses.systems.links import linker, needed_mission
from xlrel.engine.lifedata import Exponential, Weibull
from xlrel.engine.systems.open_psa import Model
from xlrel.engine.systems.structure import roots
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError, Remark
from xlrel.functions import measures, systems
from xlrel.functions.figures import LABELS
from xlrel.functions.models.rows import locating
from xlrel.functions.models.trees import GATES, TREE, ReadTree, read_tree
from xlrel.language import NOTHING, Language, Text, listing
from xlrel.limits import Bounds
from xlrel.presentation import Chart, Trace
from xlrel.quantities import NUMBER
from xlrel.workbook.tables import column
from xlrel.workbook.tables.template import Content, Template

_INPUTS_A_ROW = 100
NEGATED = Text(
    "The tree has NOT or XOR gates. Its probability is exact; its cut sets leave out the events "
    "that must not occur.",
    "L'arbre a des portes NON ou OU exclusif. Sa probabilité est exacte ; ses coupes omettent les "
    "événements qui ne doivent pas survenir.",
)
FROZEN = Text(
    "These events are given as their probability at {hours} h, and hold at that time alone: "
    "{names}.",
    "Ces événements sont donnés par leur probabilité à {hours} h, et ne valent qu'à cet instant : "
    "{names}.",
)


def tree_of(sheet: Filled) -> tuple[ReadTree, float | None]:
    read = read_tree(sheet.needed_table(), sheet.settings.text("top"), linker(sheet))
    return read, needed_mission(sheet) if read.tree.depends_on_time else None


def _solve(sheet: Filled, results: Results) -> None:
    read, mission = tree_of(sheet)
    sheet.adopt(read.remarks)
    tree, hours, labels = read.tree, mission or 0.0, read.labels
    results.model, results.data["top"] = tree, tree.top
    results.lines.append(
        Text("Top event: {name}.", "Événement redouté : {name}.").format(
            name=labels.get(tree.top, tree.top)
        )
    )
    chance = float(tree.probability(hours))
    results.figure("probability", chance, shown.at_time(hours) if mission else NOTHING)
    if mission:
        results.figure("mean_probability", tree.mean_probability(hours))
    if (most := sheet.optional("most_probable")) is not None:
        results.data["objective_met"] = chance <= most
        results.figure(
            "margin",
            most / chance if chance else np.inf,
            Text(
                "The probability allowed, over that computed.",
                "La probabilité admise, sur celle calculée.",
            ),
            "good" if chance <= most else "bad",
        )
        if chance > most:
            sheet.say(
                "warning",
                "objective_missed",
                Text(
                    "The top event is more probable than allowed.",
                    "L'événement redouté est plus probable qu'admis.",
                ),
                "most_probable",
            )
    if not tree.logic.is_coherent:
        sheet.say("note", "negation_dropped", NEGATED)
    try:
        with locating(read.records):
            results.figure("minimal_cut_sets", tree.cut_set_count)
            sets = tree.cut_sets(hours, int(sheet.optional("listed") or 50))
        rows = (("; ".join(sorted(names)), len(names), each) for each, names in sets)
        results.listing(
            "cut_sets",
            Text("The most probable cut sets", "Les coupes les plus probables"),
            ["cut_set", "order", "probability"],
            rows,
        )
    except InputError as error:
        results.data["minimal_cut_sets"] = None
        sheet.workspace.report(error, sheet.place())
    found = ((*astuple(each), labels.get(each.event)) for each in tree.importances(hours))
    table = results.listing(
        "importances",
        Text("Importance of the events", "Importance des événements"),
        [*systems.IMPORTANCES, "description"],
        found,
    )
    results.charts.append(
        Chart("bar", LABELS["criticality"].name, table, "event", ["criticality"], 12)
    )
    if mission:
        tests = tree.test_times(hours)
        tests = tests if tests is not None and len(tests) <= 200 else np.zeros(0)
        times = np.unique([*np.linspace(0, hours, 41), *tests, *(tests * (1 + 1e-9))])
        curve = results.listing(
            "curve",
            shown.OVER_TIME,
            ["time", "probability"],
            zip(times, tree.probability(times), strict=True),
        )
        results.plot(shown.OVER_TIME, Trace(curve, "time", "probability"))


FORM = Form(
    "fault_tree",
    "xlrel Tree",
    Text("Fault tree", "Arbre"),
    Text("Fault tree analysis", "Arbre de défaillances"),
    systems.CATEGORY,
    (
        measures.MISSION,
        shown.TOP,
        column(
            "most_probable",
            "Probability allowed",
            "Probabilité admise",
            measures.FRACTION,
            "Optional, of the top event.",
            "Facultatif, de l'événement redouté.",
        ),
        column(
            "listed",
            "Cut sets to list",
            "Coupes à lister",
            (NUMBER, Bounds(NOTHING, 1, 100_000, whole=True)),
            "Blank means 50.",
            "Vide : 50.",
        ),
    ),
    _solve,
    TREE,
    claims=lambda table: any(
        GATES.find(word) for record in table.records for word in record.texts("kind")
    ),
    keys=("probability", "minimal_cut_sets"),
)


def as_workbook(model: Model, name: str, language: Language) -> tuple[bytes, list[Remark]]:
    """Return a workbook that holds an Open-PSA model, which can then be edited like any other."""
    rows: list[dict[str, Content]] = []
    for gate_name, gate in model.gates.items():
        inputs = [
            "; ".join(gate.inputs[n : n + _INPUTS_A_ROW])
            for n in range(0, len(gate.inputs), _INPUTS_A_ROW)
        ]
        row: dict[str, Content] = {
            "kind": gate.kind,
            "inputs": next(iter(inputs), None),
            "k": gate.k or None,
        }
        if gate.kind in ("true", "false"):
            row = {"kind": "house", "probability": int(gate.kind == "true")}
        rows += [
            row | {"name": gate_name, "description": model.labels.get(gate_name)},
        ]
        rows += [{"inputs": more} for more in inputs[1:]]
    for event_name, event in model.events.items():
        law = event.law
        row = {
            "name": event_name,
            "description": model.labels.get(event_name),
            "probability": event.probability or (None if law else 0),
            "rate": float(law.per_hour) * FIT_HOURS if isinstance(law, Exponential) else None,
            "repair": event.repair_hours,
            "test": event.test_hours,
            "first_test": event.first_test_hours,
            "group": event.group,
            "beta": event.beta if event.group else None,
        }
        rows.append(
            row
            | (
                {key: float(value) for key, value in law.parameters().items()}
                if isinstance(law, Weibull)
                else {}
            )
        )
    tops = sorted(
        roots({key: gate.inputs for key, gate in model.gates.items()}),
        key=lambda key: not model.gates[key].inputs,
    )
    keys = [each.key for each in TREE.columns]
    origin = Text("Read from {name}.", "Lu dans {name}.").format(name=name)
    example = Example(
        origin,
        {"mission": model.mission_hours, "top": next(iter(tops), None)},
        keys,
        [[row.get(key) for key in keys] for row in rows],
    )
    template = Template(language)
    write_form(template, FORM, example, ("parent", "mtbf", "source"), has_checks=False)
    frozen = FROZEN.format(hours=model.mission_hours, names=listing(model.frozen, 10))
    remarks = [Remark("warning", "input_assumed", frozen)] * bool(model.frozen)
    if any(event.law for event in model.events.values()):
        text = Text(
            "The mission time is taken as {hours} h. Change it on the sheet, and compute that.",
            "La durée de mission est prise à {hours} h. Changez-la sur la feuille, puis "
            "recalculez celle-ci.",
        )
        remarks.append(Remark("note", "default_applied", text.format(hours=model.mission_hours)))
    return template.finish(), remarks
