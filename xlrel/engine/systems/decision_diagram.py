"""Boolean logic as a binary decision diagram, built by OxiDD and evaluated on arrays."""

from __future__ import annotations

import heapq
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.systems.structure import bottom_up, too_large
from xlrel.language import Text

T = TypeVar("T")

MOST_VARIABLES = 5000
# Each try has more room: the manager's caches cost time to set up.
NODE_BUDGETS = (1 << 15, 1 << 20, 1 << 23)
MOST_KEPT_NODES = 2_000_000
_CELLS_AT_ONCE = 8_000_000
_NODES = Text("decision-diagram nodes", "nœuds de diagramme de décision")
_SPLIT = Text("Split it into independent parts.", "Découpez-le en parties indépendantes.")


@dataclass(frozen=True)
class Gate:
    """`kind` is "and", "or", "at_least" (`k`), "not", "xor" (an odd number), "true" or "false"."""

    kind: str
    inputs: Sequence[str] = ()
    k: int = 0


class Nodes:
    """A diagram as lists. Nodes 0 and 1 are false and true."""

    def __init__(self, functions: Sequence[Any], name: str) -> None:
        manager = functions[0].manager
        self.functions = [manager.false(), manager.true()]
        numbers = {function: n for n, function in enumerate(self.functions)}
        self.level, self.high, self.low = [manager.num_vars()] * 2, [0, 1], [0, 1]

        def number(function: Any) -> int:
            found = numbers.setdefault(function, len(numbers))
            if found == len(self.functions):
                self.functions.append(function)
            return found

        self.roots = [number(function) for function in functions]
        if max(function.node_count() for function in functions[:1]) > MOST_KEPT_NODES:
            raise too_large(name, MOST_KEPT_NODES, _NODES, _SPLIT)
        walk = iter(self.functions)
        next(walk), next(walk)
        for function in walk:
            high, low = function.cofactors()
            self.level.append(function.node_var())
            self.high.append(number(high))
            self.low.append(number(low))

    @cached_property
    def layers(self) -> list[tuple[int, Any, Any, Any]]:
        """For each variable, the last first: its nodes, and their high and low children."""
        level, high, low = map(np.array, (self.level, self.high, self.low))
        order = np.argsort(-level, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(level[order])) + 1)[1:]
        return [(int(level[group[0]]), group, high[group], low[group]) for group in groups]

    def values(self, true: FloatArray, false: FloatArray, wanted: bool = True) -> FloatArray:
        """Return each node's chance of being `wanted`. The inputs have a row for each variable."""
        values = np.empty((len(self.level), true.shape[1]))
        values[int(wanted)], values[int(not wanted)] = 1, 0
        for level, nodes, high, low in self.layers:
            values[nodes] = true[level] * values[high] + false[level] * values[low]
        return values


class Logic:
    """The function `top` of the gates. Names that are not gates are its `variables`."""

    def __init__(self, gates: Mapping[str, Gate], top: str, watched: Sequence[str] = ()) -> None:
        self.gates, self.top, self.watched = gates, top, [top, *watched]
        inputs: dict[str, Sequence[str]] = {
            name: () for gate in gates.values() for name in gate.inputs
        }
        inputs |= {top: ()} | {name: gate.inputs for name, gate in gates.items()}
        self.order = bottom_up(inputs, [top])
        self.is_coherent = all(
            gates[n].kind not in ("not", "xor") for n in self.order if n in gates
        )
        self.variables = [name for name in self.order if name not in gates]
        if len(self.variables) > MOST_VARIABLES:
            raise too_large(top, MOST_VARIABLES, Text("basic events", "événements de base"), _SPLIT)
        weights: dict[str, float] = {}
        for name in self.order:
            weights[name] = sum(weights[child] for child in inputs[name]) or 1.0
        self._orders = [
            [name for name in bottom_up(arranged, [top]) if name not in gates]
            for arranged in (
                inputs,
                {
                    name: sorted(inputs[name], key=lambda child: -weights[child])
                    for name in self.order
                },
                {name: sorted(inputs[name], key=weights.__getitem__) for name in self.order},
            )
        ]
        self.nodes = self._built()

    def _built(self) -> Nodes:
        """No one order of the variables suits every tree, so each budget tries three."""
        for budget in NODE_BUDGETS:
            for variables in self._orders:
                if functions := self._attempt(budget, variables, lambda found: found):
                    self.variables = variables
                    return Nodes(functions, self.top)
        raise too_large(self.top, NODE_BUDGETS[-1], _NODES, _SPLIT)

    def _attempt(
        self, budget: int, variables: list[str], use: Callable[[list[Any]], T]
    ) -> T | None:
        from oxidd.bdd import BDDManager
        from oxidd.util import DDMemoryError

        # By default each manager reserves 1 GiB, and aborts the process if it cannot have it.
        os.environ.setdefault("OXIDD_STACK_SIZE", str(32 << 20))
        manager = BDDManager(budget, budget // 8, 1)
        built = {
            name: manager.var(n)
            for name, n in zip(variables, manager.add_vars(len(variables)), strict=True)
        }
        try:
            for name in self.order:
                if gate := self.gates.get(name):
                    built[name] = _apply(manager, gate, [built[child] for child in gate.inputs])
            return use([built[name] for name in self.watched])
        except DDMemoryError:
            return None

    def chances(self, true: FloatArray, false: FloatArray, wanted: bool = True) -> FloatArray:
        """Return a row for the top and for each watched name, and a column for each case.

        Nothing is subtracted, so a tiny chance keeps its digits.
        """
        step = max(1, _CELLS_AT_ONCE // len(self.nodes.level))
        parts = (slice(start, start + step) for start in range(0, max(true.shape[1], 1), step))
        return np.hstack(
            [
                self.nodes.values(true[:, part], false[:, part], wanted)[self.nodes.roots]
                for part in parts
            ]
        )

    def conditionals(self, true: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the top's chance with each variable in turn true, and with each false."""
        nodes, size = self.nodes, len(true)
        values, level = nodes.values(true[:, None], 1 - true[:, None])[:, 0], np.array(nodes.level)
        reach, top = np.zeros(len(values)), nodes.roots[0]
        reach[top] = 1
        # What reaches true through an edge that ends at each level, having passed over the present
        # one.
        passing = np.zeros(size + 1)
        passing[level[top]] = values[top]
        layers, found = {layer[0]: layer[1:] for layer in nodes.layers}, np.zeros((2, size))
        for variable in range(size):
            found[:, variable] = passing[variable + 1 :].sum()
            here, *children = layers.get(variable, ((),))
            for side, (child, chance) in enumerate(
                zip(children, (true[variable], 1 - true[variable]), strict=False)
            ):
                found[side, variable] += reach[here] @ values[child]
                np.add.at(reach, child, chance * reach[here])
                np.add.at(passing, level[child], chance * reach[here] * values[child])
        return found[0], found[1]

    @cached_property
    def cut_sets(self) -> CutSets:
        for budget in NODE_BUDGETS:
            if budget > 8 * len(self.nodes.level) or budget == NODE_BUDGETS[-1]:
                found = self._attempt(
                    budget, self.variables, lambda functions: _minimal(functions[0], self)
                )
                if found:
                    return found
        raise too_large(self.top, NODE_BUDGETS[-1], _NODES, _SPLIT)


def _apply(manager: Any, gate: Gate, inputs: list[Any]) -> Any:
    # From the last variable up, each step adds to the top of the diagram.
    inputs = sorted(inputs, key=lambda function: -(function.node_var() or 0))
    if gate.kind == "at_least":
        counts = [manager.true()] + [manager.false()] * gate.k
        for done, function in enumerate(inputs, 1):
            for n in range(min(done, gate.k), max(gate.k - len(inputs) + done - 1, 0), -1):
                counts[n] = function.ite(counts[n - 1], counts[n])
        return counts[-1]
    if gate.kind == "not":
        return ~inputs[0]
    if gate.kind in ("and", "true"):
        return reduce(lambda a, b: a & b, inputs, manager.true())
    return reduce(lambda a, b: a ^ b if gate.kind == "xor" else a | b, inputs, manager.false())


@dataclass(frozen=True)
class CutSets:
    """The minimal sets of true variables that make the top true; negated ones are dropped."""

    count: int
    nodes: Nodes

    def likeliest(self, true: FloatArray) -> Iterator[tuple[float, list[int]]]:
        """Yield each set's probability and variables, the most probable first."""
        nodes, best = self.nodes, np.full(len(self.nodes.level), -np.inf)
        best[1], logs = 0, np.log(np.maximum(true, 1e-300))
        for level, here, high, low in nodes.layers:
            best[here] = np.maximum(logs[level] + best[high], best[low])
        waiting: list[tuple[float, int, tuple[int, ...]]] = [(0.0, nodes.roots[0], ())]
        while waiting and self.count:
            _, node, chosen = heapq.heappop(waiting)
            spent = float(logs[list(chosen)].sum())
            while node > 1:
                level, high, low = nodes.level[node], nodes.high[node], nodes.low[node]
                ways = sorted(
                    [(spent + logs[level], high, (*chosen, level)), (spent, low, chosen)],
                    key=lambda way: way[0] + best[way[1]],
                )
                if ways[0][1]:
                    heapq.heappush(waiting, (-ways[0][0] - best[ways[0][1]], *ways[0][1:]))
                spent, node, chosen = ways[1]
            yield float(true[list(chosen)].prod()), list(chosen)


def _minimal(top: Any, logic: Logic) -> CutSets:
    """A set with x is minimal if the rest is minimal where x holds, and no solution alone."""
    manager, nodes = top.manager, Nodes([top], logic.top)
    size, never = manager.num_vars(), manager.false()
    variables = [manager.var(n) for n in range(size)]
    solutions, minimal = list(nodes.functions), {(1, size): manager.true()}

    def from_level(node: int, level: int) -> Any:
        """The variables that the diagram passes over are false in a minimal set."""
        known = level
        while node and (node, known) not in minimal:
            known += 1
        for n in range(known - 1, level - 1, -1):
            minimal[node, n] = variables[n].ite(never, minimal[node, n + 1])
        return minimal[node, level] if node else never

    for level, here, _, _ in nodes.layers:
        for node in here.tolist():
            high, low = nodes.high[node], nodes.low[node]
            with_it = solutions[low].imp_strict(from_level(high, level + 1))
            minimal[node, level] = variables[level].ite(with_it, from_level(low, level + 1))
            if not logic.is_coherent:
                solutions[node] = variables[level].ite(
                    solutions[high] | solutions[low], solutions[low]
                )
    found = from_level(nodes.roots[0], 0)
    return CutSets(found.sat_count(size), Nodes([found], logic.top))
