"""A Markov graph, as a list of transitions or as a matrix."""

from __future__ import annotations

import itertools
import math
import re
from dataclasses import dataclass

from xlrel.engine.arrays import BoolArray
from xlrel.engine.fmeca.names import same
from xlrel.engine.lifedata.laws import Exponential
from xlrel.engine.systems import Transition, markov_chain
from xlrel.engine.systems.markov import Chain
from xlrel.engine.systems.structure import ModelError
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError, Place, Remark
from xlrel.functions import measures
from xlrel.functions.models import rows
from xlrel.language import Text, listing
from xlrel.limits import RATE
from xlrel.quantities import FIT
from xlrel.workbook.entries import as_number, as_text, is_blank
from xlrel.workbook.tables import (
    Record,
    Table,
    TableKind,
    check_unambiguous,
    column,
    find_table,
    read_each,
    read_table,
)
from xlrel.workbook.tables.records import ENTER_IT
from xlrel.workbook.values import Grid

TRANSITIONS = TableKind(
    Text("Markov transitions", "transitions de Markov"),
    (
        column(
            "from",
            "From|Source|From state",
            "De|Origine|État de départ",
            None,
            "A state's name. Blank means the row above's.",
            "Le nom d'un état. Vide : celui de la ligne du dessus.",
            required=True,
        ),
        column(
            "to",
            "To|Target|To state",
            "Vers|À|Destination|État d'arrivée",
            None,
            "A state's name.",
            "Le nom d'un état.",
            required=True,
        ),
        rows.RATE,
        column(
            "mean",
            "Mean time|MTTF|MTTR",
            "Durée moyenne|Temps moyen",
            measures.DURATION,
            "In place of a rate: a repair time, for instance.",
            "À la place d'un taux : une durée de réparation, par exemple.",
        ),
        rows.SOURCE,
        column(
            "probability",
            "Probability|Branch|Factor",
            "Probabilité|Facteur",
            measures.NOT_NEGATIVE,
            "It multiplies the rate. With no rate, the state is left at once by this branch.",
            "Elle multiplie le taux. Sans taux, l'état est quitté aussitôt par cette branche.",
        ),
        rows.DESCRIPTION,
    ),
    one_of=(("rate",), ("mean",), ("source",)),
)
_NO_RATE = ("-", "–", "—", "x", "X")


@dataclass(frozen=True)
class Written:
    """A graph as it was typed. `places` has where each state first stands."""

    transitions: list[Transition]
    places: dict[str, Place | None]
    remarks: list[Remark]


@dataclass(frozen=True)
class Graph:
    written: Written
    chain: Chain
    remarks: list[Remark]

    def states(self, text: str) -> BoolArray:
        return self.chain.marked(rows.Names(self.chain.names).several(text))

    def dead_ends(self, down: BoolArray) -> list[Remark]:
        """A working state with no way out is usually a misspelt one."""
        text = Text(
            "These states work and are never left: {names}. Check their names.",
            "Ces états sont en marche et ne sont jamais quittés : {names}. Vérifiez leurs noms.",
        )
        return self._about(
            (self.chain.rates.sum(axis=1) == 0) & ~down & self.chain.reachable,
            "unusual_input",
            text,
        )

    def _about(self, chosen: BoolArray, code: str, text: Text) -> list[Remark]:
        names = self.chain.named(chosen)
        return [
            Remark(
                "warning", code, text.format(names=listing(names, 10)), self.written.places[name]
            )
            for name in names[:1]
        ]


def graph_of(written: Written, initial: str | None = None) -> Graph:
    try:
        graph = Graph(
            written,
            markov_chain(written.transitions, initial and rows.Names(written.places).one(initial)),
            list(written.remarks),
        )
    except ModelError as error:
        raise InputError(error.code, error.cause, written.places.get(error.element)) from None
    text = Text(
        "These states cannot be reached from the initial one: {names}. Check their names.",
        "Ces états sont inaccessibles depuis l'état initial : {names}. Vérifiez leurs noms.",
    )
    graph.remarks.extend(graph._about(~graph.chain.reachable, "state_unreachable", text))
    return graph


def read_either(grid: Grid) -> Written:
    table = find_table(grid, TRANSITIONS)
    return (
        read_list(table) if table else read_matrix(grid) or read_list(read_table(grid, TRANSITIONS))
    )


def read_list(table: Table, linked: rows.Linker | None = None) -> Written:
    check_unambiguous(table)
    names, places, sources = dict[str, str](), dict[str, Place | None](), list[str]()

    def state(record: Record, key: str) -> str:
        if (text := record.text(key)) is None:
            raise record.blank(key, ENTER_IT)
        name = names.setdefault(same(text), text)
        places.setdefault(name, record.place(key))
        return name

    def read(record: Record) -> Transition:
        sources.append(
            sources[-1] if sources and record.cell("from") is None else state(record, "from")
        )
        rows.only_one(record, "rate", "mean", "source")
        law, mean, factor = (
            rows.read_law(record, linked),
            record.number("mean"),
            record.number("probability"),
        )
        if law and not isinstance(law, Exponential):
            raise record.error(
                "source",
                "faulty_model",
                Text(
                    "a Markov graph needs a constant rate.",
                    "un graphe de Markov demande un taux constant.",
                ),
            )
        if not (law or mean) and factor is None:
            raise record.blank("rate", ENTER_IT)
        rate = float(law.hazard(1.0)) if law else 1 / mean if mean else None
        return Transition(sources[-1], state(record, "to"), rate, 1.0 if factor is None else factor)

    records = [record for record in table.records if record.filled() != ["description"]]
    return Written(read_each(records, read), places, rows.doubtful_rates(table))


def read_matrix(grid: Grid) -> Written | None:
    """The states head the columns and, in the same order, start the rows.

    The corner may name the unit.
    """
    texts = [[as_text(cell) for cell in row] for row in grid.rows]
    for top, row in enumerate(texts):
        for left in range(min(len(row), 10)):
            names = list(itertools.takewhile(bool, row[left + 1 :]))
            side = [
                line[left] for line in texts[top + 1 : top + 1 + len(names)] if left < len(line)
            ]
            if (
                len(names) > 1
                and list(map(same, side)) == list(map(same, names))
                and len(set(names)) == len(names)
            ):
                return _matrix(grid, top, left, names)
    return None


def _matrix(grid: Grid, top: int, left: int, names: list[str]) -> Written:
    corner = as_text(grid.rows[top][left])
    unit = FIT.conversion(re.sub(r".*[(\[]", "", corner)) or (1.0, 0.0)
    transitions, typed = [Transition(name, name, 0.0) for name in names], []
    for i, source in enumerate(names):
        rates = [0.0] * len(names)
        for j, cell in enumerate(grid.rows[top + 1 + i][left + 1 : left + 1 + len(names)]):
            try:
                if not is_blank(cell) and cell not in _NO_RATE:
                    rates[j] = as_number(cell, FIT, None, unit)
                    rates[j] = rates[j] if i == j else RATE.check(rates[j])
            except InputError as error:
                raise InputError(
                    error.code, error.cause, grid.place(top + 1 + i, left + 1 + j)
                ) from None
        if rates[i] and not math.isclose(-rates[i], sum(rates) - rates[i], rel_tol=1e-3):
            cause = Text(
                "the diagonal is blank, or minus the sum of its row. Rates go from the row's "
                "state to the column's.",
                "la diagonale est vide, ou vaut l'opposé de la somme de sa ligne. Les taux vont "
                "de l'état de la ligne à celui de la colonne.",
            )
            raise InputError("faulty_model", cause, grid.place(top + 1 + i, left + 1 + i))
        typed += [rate for rate in rates if rate > 0]
        transitions += [
            Transition(source, names[j], rate / FIT_HOURS)
            for j, rate in enumerate(rates)
            if rate > 0
        ]
    is_small = unit[0] == 1 and min(typed, default=1) < 0.01
    remarks = [Remark("warning", "unusual_input", rows.IN_FIT, grid.place(top, left))] * is_small
    return Written(
        transitions, {name: grid.place(top + 1 + i, left) for i, name in enumerate(names)}, remarks
    )


def dependability(chain: Chain, down: BoolArray, hours: float | None) -> dict[str, float]:
    """A time that is infinite is left out."""
    figures = {}
    if hours is not None:
        failed = float(chain.unreliability(down, hours)[0])
        figures = {
            "reliability": 1 - failed,
            "unreliability": failed,
            "availability": float(chain.probabilities(hours)[0] @ ~down),
        }
    figures |= {"mttf": chain.mttf(down)} | chain.long_run_figures(down)
    return {key: value for key, value in figures.items() if math.isfinite(value)}
