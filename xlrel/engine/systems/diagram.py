"""The exact reliability of a block diagram that is not repaired."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray
from xlrel.engine.lifedata.laws import Exponential, Law, gauss_points
from xlrel.engine.systems.blocks import Block, Constant, Node, unfolded
from xlrel.engine.systems.decision_diagram import Gate, Logic
from xlrel.engine.systems.redundancy import Member, cold_group, hazard_of
from xlrel.engine.systems.structure import ModelError
from xlrel.language import Text


class NeedsSimulation(ModelError):
    """A cold redundancy that has no exact solution here."""

    def __init__(self, node: Node, reason: Text) -> None:
        cause = (
            Text(
                "this cold redundancy can only be simulated:",
                "cette redondance froide ne peut qu'être simulée :",
            )
            + reason
        )
        super().__init__(node.block.name, cause)


@dataclass(frozen=True)
class BlockResult:
    """`criticality` is the share of the system's unreliability that goes if the block never fails.

    A member of a cold redundancy is taken as always on; its group has the importance.
    """

    name: str
    reliability: float
    birnbaum: float | None = None
    criticality: float | None = None
    is_single_point: bool = False


class Diagram(Law):
    """A diagram is a law of life.

    A block that is in several places is one variable of its logic.
    """

    def __init__(self, top: Node, uses: Counter[Node] | None = None) -> None:
        self.top, self.laws = top, dict[str, Law]()
        self._uses = uses or Counter(member for node in top.below() for member in node.members)
        self._gates: dict[str, Gate] = {}
        self._standby: dict[str, Diagram] = {}
        self._add(top)
        self.logic = Logic(self._gates, top.name, list(self._gates))

    def _add(self, node: Node) -> None:
        if node.name in self.laws or node.name in self._gates:
            return
        if node.law:
            self.laws[node.name] = node.law
        elif node.is_cold:
            self.laws[node.name] = self._cold(node)
        else:
            names = [member.name for member in node.members]
            for number, member in enumerate(node.members):
                self._add(member)
                if number >= node.needed and node.block.switch < 1:
                    switch = f"{node.name} ⇄ {member.name}"
                    self.laws[switch], names[number] = Constant(node.block.switch), f"{switch} +"
                    self._gates[names[number]] = Gate("or", [switch, member.name])
            self._gates[node.name] = Gate("at_least", names, len(names) - node.needed + 1)

    def _cold(self, node: Node) -> Law:
        members = []
        for number, member in enumerate(node.members):
            inside = member.below()
            inner = Counter([member, *(child for each in inside for child in each.members)])
            if shared := next((each for each in inside if inner[each] != self._uses[each]), None):
                raise NeedsSimulation(
                    node,
                    Text(
                        '"{name}" is used elsewhere too.', "« {name} » sert aussi ailleurs."
                    ).format(name=shared.name),
                )
            dormant, is_series = (
                sum(each.dormant for each in inside),
                all(each.needed == len(each.members) for each in inside),
            )
            if number >= node.needed and dormant and not is_series:
                raise NeedsSimulation(
                    node,
                    Text("a spare is itself redundant.", "une rechange est elle-même redondante."),
                )
            self._standby[member.name] = diagram = Diagram(member, self._uses)
            law: Law = member.law or diagram
            if is_series and all(isinstance(part, Exponential) for part in diagram.laws.values()):
                law = Exponential(sum(float(part.hazard(1.0)) for part in diagram.laws.values()))
            members.append(Member(law, dormant))
        if not (group := cold_group(node.needed, members, node.block.switch)):
            raise NeedsSimulation(
                node,
                Text(
                    "it has too many spares that differ or age.",
                    "il a trop de rechanges différentes ou qui s'usent.",
                ),
            )
        return group

    def _spent(self, hours: ArrayLike) -> FloatArray:
        ages = np.ravel(np.asarray(hours, dtype=float))
        return np.array([self.laws[name].cumulative_hazard(ages) for name in self.logic.variables])

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        spent = self._spent(hours)
        chances = (
            self.logic.chances(-np.expm1(-spent), np.exp(-spent), wanted)[0]
            for wanted in (True, False)
        )
        return hazard_of(*chances).reshape(np.shape(hours))

    def mean(self) -> float:
        """Integrate R over ln t, halving each panel until it settles."""
        scan = np.arange(-30.0, 61)
        areas = self.reliability(np.exp(scan)) * np.exp(scan)
        if not areas.any() or areas[-1] > 1e-12 * areas.max():
            return math.inf if areas.any() else 0.0
        matters = np.flatnonzero(areas > 1e-13 * areas.max())
        starts, width, total = scan[matters[0] : matters[-1] + 1], 1.0, 0.0
        points, weights = gauss_points(np.array([0, 0.5, 1.0]))
        coarse, coarse_weights = gauss_points(np.array([0, 1.0]))
        while len(starts):
            ages = np.exp(starts[:, None] + width * np.concatenate([points, coarse]))
            values = width * ages * self.reliability(ages)
            fine, rough = (
                values[:, : len(points)] @ weights,
                values[:, len(points) :] @ coarse_weights,
            )
            again = (np.abs(fine - rough) > 1e-9 * areas.max()) & (width > 1e-4)
            total, width = total + float(fine[~again].sum()), width / 2
            starts = np.concatenate([starts[again], starts[again] + width])
        return total

    def blocks(self, hours: float) -> dict[str, BlockResult]:
        spent, names = self._spent(hours), self.logic.variables
        failed = -np.expm1(-spent)
        groups = self.logic.chances(failed, np.exp(-spent), False)[:, 0].tolist()
        found = {
            name: BlockResult(name, value)
            for name, value in zip(self.logic.watched, groups, strict=True)
        }
        for diagram in self._standby.values():
            found |= {
                name: BlockResult(name, each.reliability)
                for name, each in diagram.blocks(hours).items()
            }
        top = float(self.unreliability(hours))
        birnbaum = np.subtract(*self.logic.conditionals(failed[:, 0]))
        alone = self.logic.conditionals(np.zeros(len(names)))[0]
        singles = {node.name for node in self.top.below() if node.law}
        for n, name in enumerate(names):
            share = birnbaum[n] * failed[n, 0] / top if top else None
            found[name] = BlockResult(
                name,
                math.exp(-spent[n, 0]),
                float(birnbaum[n]),
                share,
                bool(alone[n]) and name in singles,
            )
        return found


def block_diagram(blocks: Sequence[Block], top: str | None = None) -> Diagram:
    """Return the law of life of the top block, by default the one that no other contains.

    >>> pair = Block("pair", "cold", law=Exponential(1e-6), installed=2)
    >>> round(float(block_diagram([pair]).reliability(43_800)), 6)
    0.998977
    """
    return Diagram(unfolded(blocks, top)[0])
