"""A Petri net: solved through its marking graph if it can be, and simulated otherwise."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np

from xlrel.analyses.forms.form import Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.systems import shown
from xlrel.analyses.systems.links import linker, mission_of, needed_mission
from xlrel.engine.estimates import mean_of
from xlrel.engine.systems import marking_graph, simulate_net
from xlrel.engine.systems.expressions import Expression
from xlrel.functions import measures, systems
from xlrel.functions.figures import LABELS
from xlrel.functions.models.nets import NET, ReadNet, read_net
from xlrel.functions.models.rows import at, locating
from xlrel.language import Text, listing
from xlrel.presentation import Chart
from xlrel.workbook.tables import column

_VALUES = Text("Mean of each condition and place", "Moyenne de chaque condition et place")
_FIRINGS = Text("Transitions", "Transitions")


def _solve(sheet: Filled, results: Results) -> None:
    read = read_net(sheet.needed_table(), linker(sheet))
    sheet.adopt(read.remarks)
    net, text = read.net, sheet.settings.text("failed")
    with at(sheet.settings, "failed"):
        failed = (
            net.expression(
                text, sheet.form.labels["failed"].heading.render(sheet.workspace.language)
            )
            if text
            else None
        )
    watched = {name: net.expression(name, name) for name in (*net.conditions, *net.places)}
    with locating(read.records):
        is_exact = net.is_markovian and sheet.optional("histories") is None
        idle = (_exact if is_exact else _simulated)(sheet, results, read, failed, watched)
    if idle:
        warning = Text(
            "These transitions never fire: {names}. Check their arcs.",
            "Ces transitions ne tirent jamais : {names}. Vérifiez leurs arcs.",
        )
        sheet.workspace.say(
            "warning" if is_exact else "note",
            "state_unreachable",
            warning.format(names=listing(idle, 10)),
            read.records[idle[0]].place(),
        )


def _exact(
    sheet: Filled,
    results: Results,
    read: ReadNet,
    failed: Expression | None,
    watched: dict[str, Expression],
) -> list[str]:
    graph, hours = marking_graph(read.net), mission_of(sheet)
    chain = graph.chain
    results.lines += [
        Text("Solved exactly.", "Résolution exacte."),
        *([shown.at_time(hours)] if hours else []),
    ]
    if failed:
        down = failed(graph.markings) != 0
        if not down.any():
            sheet.say(
                "warning",
                "state_unreachable",
                Text(
                    "No marking meets this condition. Check it.",
                    "Aucun marquage ne vérifie cette condition. Vérifiez-la.",
                ),
                "failed",
            )
        shown.show_chain(sheet, results, chain, down, hours)
    results.figure("states", len(chain.names))
    values = np.array([each(graph.markings) for each in watched.values()])
    final = values @ chain.probabilities(hours)[0] if hours else [None] * len(watched)
    table = results.listing(
        "values",
        _VALUES,
        ["name", "at_end", "long_run"],
        zip(watched, final, values @ chain.steady, strict=True),
    )
    results.data["long_run"] = {row[0]: row[2] for row in table.rows}
    results.listing(
        "transitions",
        _FIRINGS,
        ["transition", "throughput"],
        zip((each.name for each in read.net.transitions), graph.throughputs, strict=True),
    )
    results.charts += (
        []
        if failed and hours
        else [Chart("bar", LABELS["long_run"].name, table, "name", ["long_run"], 15)]
    )
    return graph.dead


def _simulated(
    sheet: Filled,
    results: Results,
    read: ReadNet,
    failed: Expression | None,
    watched: dict[str, Expression],
) -> list[str]:
    hours = needed_mission(sheet)
    results.lines.append(shown.at_time(hours))
    found = simulate_net(
        read.net,
        hours,
        failed,
        list(watched.values()),
        shown.histories_of(sheet, results),
        sheet.seed,
    )
    if failed:
        figures = shown.show_tally(
            results,
            found.tally,
            {
                key: key
                for key in ("reliability", "availability", "mean_availability", "expected_failures")
            },
        )
        shown.judge(sheet, results, "objective", figures["reliability"])
        shown.judge(sheet, results, "availability_objective", figures["mean_availability"])
    rows = (
        (name, *astuple(mean_of(means, results.confidence or 0.9)), finals.mean())
        for name, means, finals in zip(watched, found.means, found.finals, strict=True)
    )
    table = results.listing(
        "values", _VALUES, ["name", "mission_mean", "lower", "upper", "at_end"], rows
    )
    results.data["mission_mean"] = {row[0]: row[1] for row in table.rows}
    names = [each.name for each in read.net.transitions]
    results.listing(
        "transitions",
        _FIRINGS,
        ["transition", "throughput"],
        zip(names, found.firings / hours, strict=True),
    )
    results.charts += (
        []
        if failed
        else [Chart("bar", LABELS["mission_mean"].name, table, "name", ["mission_mean"], 15)]
    )
    return [name for name, count in zip(names, found.firings, strict=True) if not count]


FORM = Form(
    "petri_net",
    "xlrel Petri",
    Text("Petri net", "Réseau de Petri"),
    Text("Stochastic Petri net", "Réseau de Petri stochastique"),
    systems.CATEGORY,
    (
        column(
            "failed",
            "Failure condition",
            "Condition de panne",
            None,
            "A condition such as Up = 0, or the name of one.",
            "Une condition comme Marche = 0, ou le nom de l'une d'elles.",
        ),
        measures.MISSION,
        *shown.OBJECTIVES,
        *shown.SIMULATION,
    ),
    _solve,
    NET,
    claims=lambda table: True,
)
