"""Worksheet functions for system models that a table describes."""

from __future__ import annotations

import math
from dataclasses import astuple

from xlrel.engine import systems
from xlrel.engine.arrays import FloatArray
from xlrel.engine.systems.diagram import Diagram
from xlrel.engine.systems.simulation import DEFAULT_HISTORIES, Tally
from xlrel.findings import InputError, Remark
from xlrel.functions.figures import LABELS, tabled
from xlrel.functions.models import graphs
from xlrel.functions.models.blocks import BLOCKS, read_blocks
from xlrel.functions.models.nets import NET, read_net
from xlrel.functions.models.rows import Names, locating
from xlrel.functions.models.trees import TREE, read_tree
from xlrel.functions.registry import (
    Answer,
    Hours,
    Reply,
    Rows,
    Series,
    worksheet_function,
)
from xlrel.functions.series import remembered
from xlrel.language import Text
from xlrel.limits import AGE, DEFAULT_SEED, Bounds, positive
from xlrel.workbook.tables import read_table
from xlrel.workbook.values import Grid

CATEGORY = "Systems"

IMPORTANCES = (
    "event",
    "probability",
    "birnbaum",
    "criticality",
    "diagnosis",
    "achievement_worth",
    "reduction_worth",
)
_MISSION = positive(Text("the mission time", "la durée de mission"), "h")
_NEVER = InputError(
    "out_of_range",
    Text(
        "the system may never fail, so its MTTF is infinite.",
        "le système peut ne jamais défaillir : son MTTF est infini.",
    ),
)


def _diagram(table: Grid, block: str | None) -> tuple[Diagram, list[Remark]]:
    def work_out() -> tuple[Diagram, list[Remark]]:
        read = read_blocks(read_table(table, BLOCKS), block)
        with locating(read.records):
            return Diagram(read.top), [
                remark for remark in read.remarks if remark.code != "row_ignored"
            ]

    return remembered(table, (BLOCKS, block), work_out)


def _tree(
    table: Grid, top: str | None, hours: float | None, needs_time: bool = True
) -> tuple[systems.FaultTree, float, list[Remark]]:
    read = remembered(table, (TREE, top), lambda: read_tree(read_table(table, TREE), top))
    if hours is None and needs_time and read.tree.depends_on_time:
        raise InputError(
            "missing_input",
            Text(
                "hours is blank, and some events have a rate. Enter it.",
                "hours est vide, et certains événements ont un taux. Saisissez-le.",
            ),
        )
    return (
        read.tree,
        hours or 0.0,
        [remark for remark in read.remarks if remark.code != "row_ignored"],
    )


def _graph(table: Grid, initial: str | None) -> graphs.Graph:
    return remembered(
        table,
        (graphs.TRANSITIONS, initial),
        lambda: graphs.graph_of(graphs.read_either(table), initial),
    )


def _by_state(graph: graphs.Graph, chances: FloatArray, states: str | None) -> Answer:
    if states is not None:
        return Answer(float(chances @ graph.states(states)), graph.remarks)
    rows: Rows = [[LABELS["state"].name, LABELS["probability"].name]]
    return Answer(
        rows + [[name, float(p)] for name, p in zip(graph.chain.names, chances, strict=True)],
        graph.remarks,
    )


@worksheet_function(CATEGORY)
def rbd_r(table: Series, hours: Hours, block: str | None = None) -> Reply:
    """Exact reliability of a block diagram, without repair.

    Args:
        table: The diagram, with its heading row.
        hours: Mission time.
        block: A block's name. Blank means the whole.

    Example:
        =RBD_R(Blocks, 43800) gives 0.998163
    """
    diagram, remarks = _diagram(table, block)
    return Answer(float(diagram.reliability(AGE.check(hours))), remarks)


@worksheet_function(CATEGORY)
def rbd_mttf(table: Series, block: str | None = None) -> Reply:
    """Mean time to failure of a block diagram, in hours, without repair.

    Args:
        table: The diagram, with its heading row.
        block: A block's name. Blank means the whole.

    Example:
        =RBD_MTTF(Blocks)/1000 gives 1500
    """
    diagram, remarks = _diagram(table, block)
    return Answer(hours, remarks) if math.isfinite(hours := diagram.mean()) else _NEVER


@worksheet_function(CATEGORY)
def rbd_simulate(
    table: Series,
    hours: Hours,
    quantity: str | None = None,
    repairers: float | None = None,
    histories: float = DEFAULT_HISTORIES,
    confidence: float = 0.9,
    seed: float = DEFAULT_SEED,
) -> Reply:
    """Table of the simulated reliability and availability of a repaired block diagram.

    Args:
        table: The diagram, with its heading row.
        hours: Mission time.
        quantity: For one figure: "reliability", "availability", "mean_availability lower"…
        repairers: How many repairs can go on at once. Blank means no limit.
        histories: How many missions to simulate.
        confidence: Of the two-sided bounds.
        seed: Of the random draws.

    Example:
        =ROUND(RBD_SIMULATE(Blocks, 43800, "mean_availability"), 5) gives 1
    """
    crew = (
        None
        if repairers is None
        else int(Bounds(Text("repairers", "repairers"), 1, whole=True).check(repairers))
    )

    def work_out() -> tuple[Tally, list[Remark]]:
        read = read_blocks(read_table(table, BLOCKS))
        with locating(read.records):
            return systems.simulate(
                read.top, _MISSION.check(hours), int(histories), crew, int(seed)
            ).tally, read.remarks

    tally, remarks = remembered(table, (BLOCKS, hours, crew, histories, seed), work_out)
    return Answer(tabled(tally.figures(confidence), quantity), remarks)


@worksheet_function(CATEGORY)
def fta_probability(table: Series, hours: Hours | None = None, top: str | None = None) -> Reply:
    """Exact probability of a fault tree's top event.

    Args:
        table: The tree, with its heading row.
        hours: The time. It is needed if an event has a rate.
        top: A gate's name. Blank means the top.

    Example:
        =FTA_PROBABILITY(Tree) gives 0.02
    """
    tree, time, remarks = _tree(table, top, hours)
    return Answer(float(tree.probability(time)), remarks)


@worksheet_function(CATEGORY)
def fta_cut_set_count(table: Series, top: str | None = None) -> Reply:
    """Number of minimal cut sets of a fault tree.

    Args:
        table: The tree, with its heading row.
        top: A gate's name. Blank means the top.

    Example:
        =FTA_CUT_SET_COUNT(Tree) gives 1
    """
    tree, _, remarks = _tree(table, top, None, needs_time=False)
    return Answer(float(tree.cut_set_count), remarks)


@worksheet_function(CATEGORY)
def fta_cut_sets(
    table: Series, hours: Hours | None = None, most: float = 20, top: str | None = None
) -> Reply:
    """Table of a fault tree's most probable minimal cut sets.

    Args:
        table: The tree, with its heading row.
        hours: The time. It is needed if an event has a rate.
        most: How many to list.
        top: A gate's name. Blank means the top.

    Example:
        =INDEX(FTA_CUT_SETS(Tree), 2, 1) gives A; B
    """
    tree, time, remarks = _tree(table, top, hours)
    found = tree.cut_sets(
        time, int(Bounds(Text("most", "most"), 1, 10_000, whole=True).check(most))
    )
    rows: Rows = [[LABELS[key].name for key in ("cut_set", "order", "probability")]]
    return Answer(
        rows + [["; ".join(sorted(names)), len(names), chance] for chance, names in found], remarks
    )


@worksheet_function(CATEGORY)
def fta_importance(
    table: Series,
    hours: Hours | None = None,
    event: str | None = None,
    quantity: str = "criticality",
) -> Reply:
    """Table of the importance of each basic event, or one measure of one event.

    Args:
        table: The tree, with its heading row.
        hours: The time. It is needed if an event has a rate.
        event: An event's name.
        quantity: "birnbaum", "criticality", "diagnosis", "achievement_worth" or "reduction_worth".

    Example:
        =FTA_IMPORTANCE(Tree, , "A", "birnbaum") gives 0.2
    """
    tree, time, remarks = _tree(table, None, hours)
    found = {each.event: astuple(each)[1:] for each in tree.importances(time)}
    if event is not None:
        return Answer(
            tabled(
                dict(zip(IMPORTANCES[1:], found[Names(found).one(event)], strict=True)), quantity
            ),
            remarks,
        )
    rows: Rows = [[LABELS[key].name for key in IMPORTANCES]]
    return Answer(
        rows
        + [[name, *(x if math.isfinite(x) else "" for x in row)] for name, row in found.items()],
        remarks,
    )


@worksheet_function(CATEGORY)
def markov_p(
    table: Series, hours: Hours, states: str | None = None, initial: str | None = None
) -> Reply:
    """Chance that a Markov graph is in some states at a time, or the table of every state's.

    Args:
        table: The list of transitions or the matrix, with its headings.
        hours: The time.
        states: Names, separated by semicolons.
        initial: The state at time 0. Blank means the first.

    Example:
        =MARKOV_P(Graph, 90, "Down") gives 0.0632121
    """
    graph = _graph(table, initial)
    return _by_state(graph, graph.chain.probabilities(hours)[0], states)


@worksheet_function(CATEGORY)
def markov_steady(table: Series, states: str | None = None, initial: str | None = None) -> Reply:
    """Long-run chance that a Markov graph is in some states, or the table of every state's.

    Args:
        table: The list of transitions or the matrix, with its headings.
        states: Names, separated by semicolons.
        initial: The state at time 0. Blank means the first.

    Example:
        =MARKOV_STEADY(Graph, "Up") gives 0.9
    """
    graph = _graph(table, initial)
    return _by_state(graph, graph.chain.steady, states)


@worksheet_function(CATEGORY)
def markov_mttf(table: Series, failed: str, initial: str | None = None) -> Reply:
    """Mean time until a Markov graph first enters a failed state, in hours.

    Args:
        table: The list of transitions or the matrix, with its headings.
        failed: The failed states, separated by semicolons.
        initial: The state at time 0. Blank means the first.

    Example:
        =MARKOV_MTTF(Graph, "Down") gives 900
    """
    graph = _graph(table, initial)
    hours = graph.chain.mttf(graph.states(failed))
    return Answer(hours, graph.remarks) if math.isfinite(hours) else _NEVER


@worksheet_function(CATEGORY)
def markov_solve(
    table: Series,
    failed: str,
    hours: Hours | None = None,
    quantity: str | None = None,
    initial: str | None = None,
) -> Reply:
    """Table of a Markov graph's reliability, availability, MTTF, MUT, MDT and MTBF.

    Args:
        table: The list of transitions or the matrix, with its headings.
        failed: The failed states, separated by semicolons.
        hours: Mission time, for the reliability and the availability then.
        quantity: For one figure: "reliability", "steady_availability", "mut", "mdt", "mtbf"…
        initial: The state at time 0. Blank means the first.

    Example:
        =MARKOV_SOLVE(Graph, "Down", , "mtbf") gives 1000
    """
    graph = _graph(table, initial)
    down = graph.states(failed)
    return Answer(
        tabled(graphs.dependability(graph.chain, down, hours), quantity),
        [*graph.remarks, *graph.dead_ends(down)],
    )


@worksheet_function(CATEGORY)
def petri_solve(
    table: Series,
    failed: str,
    hours: Hours | None = None,
    quantity: str | None = None,
    histories: float | None = None,
    confidence: float = 0.9,
    seed: float = DEFAULT_SEED,
) -> Reply:
    """Table of a Petri net's reliability and availability: exact if it can be, else simulated.

    Args:
        table: The net, with its heading row.
        failed: The condition that means failure, or its name.
        hours: Mission time. A simulation needs it.
        quantity: For one figure: "reliability", "availability", "mttf", "reliability lower"…
        histories: How many missions to simulate. If given, the net is simulated.
        confidence: Of a simulation's two-sided bounds.
        seed: Of the random draws.

    Example:
        =PETRI_SOLVE(Net, "Up = 0", , "steady_availability") gives 0.9
    """
    read = remembered(table, NET, lambda: read_net(read_table(table, NET)))
    is_down = read.net.expression(failed, "failed")
    with locating(read.records):
        if read.net.is_markovian and histories is None:
            graph = remembered(table, read.net, lambda: systems.marking_graph(read.net))
            return Answer(
                tabled(
                    graphs.dependability(graph.chain, is_down(graph.markings) != 0, hours), quantity
                ),
                read.remarks,
            )
        count = int(DEFAULT_HISTORIES if histories is None else histories)
        found = systems.simulate_net(
            read.net, _MISSION.check(hours or 0), is_down, [], count, int(seed)
        )
    return Answer(tabled(found.tally.figures(confidence), quantity), read.remarks)
