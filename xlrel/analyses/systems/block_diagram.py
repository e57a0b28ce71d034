"""A block diagram: exact without repair, and simulated with it."""

from __future__ import annotations

import math

import numpy as np

from xlrel.analyses.forms.form import Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.systems import shown
from xlrel.analyses.systems.links import linker, needed_mission
from xlrel.engine.estimates import Estimate, mean_of
from xlrel.engine.systems import simulate
from xlrel.engine.systems.diagram import Diagram, NeedsSimulation
from xlrel.engine.systems.simulation import CURVE_STEPS
from xlrel.functions import measures, systems
from xlrel.functions.figures import LABELS
from xlrel.functions.models.blocks import ARRANGEMENTS, BLOCKS, read_blocks
from xlrel.functions.models.rows import locating
from xlrel.language import NOTHING, Text, listing
from xlrel.presentation import Chart, Toned, Trace
from xlrel.workbook.tables import column


def _solve(sheet: Filled, results: Results) -> None:
    read = read_blocks(sheet.needed_table(), sheet.settings.text("top"), linker(sheet))
    sheet.adopt(read.remarks)
    hours, top = needed_mission(sheet), read.top
    results.lines.append(shown.at_time(hours))
    results.model, results.data["top"] = top, top.name
    is_repaired = any(node.block.repair for node in top.below())
    reached: Estimate | float | None = None
    available = None
    with locating(read.records):
        try:
            reached = _exact(results, Diagram(top), hours, is_repaired)
        except NeedsSimulation as error:
            sheet.workspace.say(
                "note", "simulated", error.cause, read.records[error.element].place()
            )
        if is_repaired or reached is None or sheet.optional("histories"):
            count, crew = shown.histories_of(sheet, results), sheet.optional("repairers")
            found = simulate(top, hours, count, int(crew) if crew else None, sheet.seed)
            names = {"reliability": "reliability" if reached is None else "simulated_reliability"}
            if is_repaired:
                names = {"reliability": "repaired_reliability"} | {
                    key: key for key in ("availability", "mean_availability", "expected_failures")
                }
                title = Text("Availability of each part", "Disponibilité de chaque élément")
                results.listing("parts", title, ["block", "mean_availability"], found.parts.items())
            figures = shown.show_tally(results, found.tally, names)
            if not is_repaired and reached is None:
                lives = simulate(top, math.inf, count, seed=sheet.seed).tally.first_failure
                results.figure(
                    "mttf",
                    mean_of(lives, results.confidence or 0.9)
                    if np.isfinite(lives).all()
                    else math.inf,
                )
            reached = figures["reliability"] if is_repaired or reached is None else reached
            available = figures["mean_availability"]
    shown.judge(sheet, results, "objective", reached)
    shown.judge(sheet, results, "availability_objective", available)


def unreliability(sheet: Filled) -> float:
    read = read_blocks(sheet.needed_table(), sheet.settings.text("top"), linker(sheet))
    return float(Diagram(read.top).unreliability(needed_mission(sheet)))


def _exact(results: Results, diagram: Diagram, hours: float, is_repaired: bool) -> float:
    note = Text("Without repair.", "Sans réparation.") if is_repaired else NOTHING
    reliability, blocks = float(diagram.reliability(hours)), diagram.blocks(hours)
    results.figure("reliability", reliability, note)
    results.figure("mttf", diagram.mean(), note)
    results.data["unreliability"] = float(diagram.unreliability(hours))
    singles = [name for name, each in blocks.items() if each.is_single_point]
    results.figure("single_points", len(singles), listing(singles, 8), "warning" if singles else "")
    results.data["single_point_names"] = singles
    yes = Toned(Text("yes", "oui"), "warning")
    ranked = sorted(
        blocks.values(),
        key=lambda each: -1 if each.criticality is None else each.criticality,
        reverse=True,
    )
    rows = (
        (
            each.name,
            each.reliability,
            each.birnbaum,
            each.criticality,
            yes if each.is_single_point else None,
        )
        for each in ranked
    )
    table = results.listing(
        "blocks",
        Text("By block", "Par bloc"),
        ["block", "reliability", "birnbaum", "criticality", "single_point"],
        rows,
    )
    times = np.linspace(0, hours, CURVE_STEPS + 1)
    curve = results.listing(
        "reliability",
        shown.OVER_TIME,
        ["time", "reliability"],
        zip(times, diagram.reliability(times), strict=True),
    )
    results.plot(LABELS["reliability"].name, Trace(curve, "time", "reliability"))
    if count := sum(each.criticality is not None for each in ranked):
        results.charts.append(
            Chart(
                "bar", LABELS["criticality"].name, table, "block", ["criticality"], min(count, 12)
            )
        )
    return reliability


FORM = Form(
    "block_diagram",
    "xlrel Diagram",
    Text("Block diagram", "Diagramme"),
    Text("Reliability block diagram", "Bloc diagramme de fiabilité"),
    systems.CATEGORY,
    (
        measures.MISSION,
        *shown.OBJECTIVES,
        shown.TOP,
        column(
            "repairers",
            "Repairers",
            "Réparateurs",
            measures.SOME,
            "How many repairs can go on at once. Blank means no limit.",
            "Le nombre de réparations simultanées. Vide : sans limite.",
        ),
        *shown.SIMULATION,
    ),
    _solve,
    BLOCKS,
    claims=lambda table: any(
        record.texts("kind") and ARRANGEMENTS.find(record.texts("kind")[0])
        for record in table.records
    ),
)
