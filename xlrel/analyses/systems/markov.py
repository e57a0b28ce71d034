"""A Markov graph, from a list of transitions or from a matrix."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from xlrel.analyses.forms.form import Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.systems import shown
from xlrel.analyses.systems.links import linker, mission_of
from xlrel.engine.systems import Transition
from xlrel.engine.systems.simulation import CURVE_STEPS
from xlrel.findings import InputError
from xlrel.functions import measures, systems
from xlrel.functions.figures import LABELS
from xlrel.functions.models import graphs
from xlrel.functions.models.rows import at, raw_text
from xlrel.language import Text
from xlrel.presentation import Field, Plot, Toned, Trace
from xlrel.workbook.tables import Table, column

_MOST_CURVES = 6


@dataclass(frozen=True)
class Drawn:
    """What the report needs to draw the graph."""

    transitions: list[Transition]
    failed: set[str]


def _solve(sheet: Filled, results: Results) -> None:
    if sheet.form.table:
        written = graphs.read_list(sheet.needed_table(), linker(sheet))
    elif found := graphs.read_matrix(
        next(s for s in sheet.workspace.sheets if s.name == sheet.sheet).grid
    ):
        written = found
    else:
        cause = Text(
            "no matrix was found. The states must head its columns and, in the same order, start "
            "its rows.",
            "aucune matrice n'a été trouvée. Les états doivent titrer ses colonnes et, dans le "
            "même ordre, ses lignes.",
        )
        raise InputError("missing_input", cause)
    with at(sheet.settings, "initial"):
        graph = graphs.graph_of(written, sheet.settings.text("initial"))
    chain, hours = graph.chain, mission_of(sheet)
    with at(sheet.settings, "failed"):
        down = graph.states(raw_text(sheet.settings, "failed"))
    if sheet.settings.cell("initial") is None:
        sheet.note_default("initial", written.transitions[0].source)
    sheet.adopt(graph.remarks)
    results.lines += [shown.at_time(hours)] if hours else []
    results.model = Drawn(written.transitions, set(chain.named(down)))
    if down.any():
        sheet.adopt(graph.dead_ends(down))
        shown.show_chain(sheet, results, chain, down, hours)
    else:
        sheet.say(
            "note",
            "input_ignored",
            Text(
                "No state is named as failed, so only the states' probabilities are given.",
                "Aucun état de panne n'est nommé : seules les probabilités des états sont données.",
            ),
            "failed",
        )
    results.figure("states", len(chain.names))
    times = np.linspace(0, hours or 0, CURVE_STEPS + 1)
    chances, failed = chain.probabilities(times), Toned(Text("failed", "panne"), "bad")
    fields = [Field(key, LABELS[key].name, "probability", 15) for key in ("at_end", "long_run")]
    rows = zip(
        chain.names,
        chances[-1] if hours else [None] * len(down),
        chain.steady,
        (failed if x else None for x in down),
        strict=True,
    )
    results.listing("states", LABELS["states"].name, ["state", *fields, "note"], rows)
    if hours:
        likeliest = sorted(np.argsort(-chances.max(axis=0), kind="stable")[:_MOST_CURVES])
        fields = [
            Field(f"state_{n + 1}", Text(chain.names[n], chain.names[n]), "probability", 15)
            for n in likeliest
        ]
        title = Text(
            "The likeliest states over time", "Les états les plus probables au cours du temps"
        )
        listing = results.listing(
            "probabilities",
            title,
            ["time", *fields],
            np.column_stack([times, chances[:, likeliest]]),
        )
        traces = [
            Trace(listing, "time", each.key, each.heading, colour=n)
            for n, each in enumerate(fields)
        ]
        results.charts.append(
            Plot(title, results.heading("time"), LABELS["probability"].name, traces)
        )


def _is_graph(table: Table) -> bool:
    """A price list has From, To and Rate too, but its rates have no unit of failure."""
    heading = table.header.headings.get("rate")
    has_unit = (
        heading is None
        or heading.conversion[0] != 1
        or re.search("fit|lambda|λ|fail|défail", heading.text, re.IGNORECASE)
    )
    sources, targets = (
        {text for record in table.records for text in record.texts(key)} for key in ("from", "to")
    )
    return bool(has_unit and sources & targets)


FORM = Form(
    "markov",
    "xlrel Markov",
    Text("Markov graph", "Graphe de Markov"),
    Text("Markov graph", "Graphe de Markov"),
    systems.CATEGORY,
    (
        column(
            "failed",
            "Failed states|Down states",
            "États de panne",
            None,
            "Names, separated by ;",
            "Des noms, séparés par ;",
        ),
        column(
            "initial",
            "Initial state",
            "État initial",
            None,
            "Blank means the first.",
            "Vide : le premier.",
        ),
        measures.MISSION,
        *shown.OBJECTIVES,
    ),
    _solve,
    graphs.TRANSITIONS,
    ("failed",),
    _is_graph,
)
_MATRIX_TITLE = Text("Markov matrix", "Matrice de Markov")
MATRIX = replace(FORM, name=_MATRIX_TITLE, title=_MATRIX_TITLE, table=None, claims=None)
