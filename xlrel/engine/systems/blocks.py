"""The description of a block diagram, and its unfolding into single parts and groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray
from xlrel.engine.lifedata.laws import Additive, Exponential, Law
from xlrel.engine.systems.redundancy import DORMANT_RATIO, DUTY, SWITCH
from xlrel.engine.systems.structure import ModelError, bottom_up, only_top, too_large
from xlrel.findings import InputError
from xlrel.language import Text

MOST_BLOCKS = 5000
DEEPEST = 200


@dataclass(frozen=True)
class Constant(Law):
    """A block that works, or not, from the start."""

    working: float

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.full(np.shape(hours), -np.log(self.working))

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return np.where(np.asarray(cumulative_hazard) <= self.cumulative_hazard(0), 0, np.inf)


@dataclass(frozen=True)
class Block:
    """A part with a `law`, or a group of `inputs`. `kind` is "series", "hot" or "cold".

    `installed` makes a group of so many copies of the part, or of the one input. Spares follow the
    `needed` members in order, and each is switched in with the chance `switch`. `dormant` is a rate
    per hour; without it, `dormant_ratio` of the constant rate. That ratio and `duty` apply to all
    the parts below.
    """

    name: str
    kind: str = "series"
    inputs: Sequence[str] = ()
    law: Law | None = None
    needed: int = 1
    installed: int | None = None
    switch: float = 1.0
    duty: float = 1.0
    dormant: float | None = None
    dormant_ratio: float | None = None
    repair: Law | None = None
    spares: int | None = None
    resupply_hours: float | None = None


@dataclass(eq=False)
class Node:
    """One part or group. `law` has the duty in it. Copies have the same `block`."""

    name: str
    block: Block
    members: list[Node] = field(default_factory=list)
    law: Law | None = None
    dormant: float = 0.0

    @property
    def needed(self) -> int:
        return len(self.members) if self.block.kind == "series" else self.block.needed

    @property
    def is_cold(self) -> bool:
        return self.block.kind == "cold" and self.needed < len(self.members)

    def below(self) -> list[Node]:
        """Return the nodes under it, then itself, each after its members."""
        found: dict[Node, None] = {}

        def visit(node: Node) -> None:
            if node not in found:
                for member in node.members:
                    visit(member)
                found[node] = None

        visit(self)
        return list(found)


def constant_part(law: Law) -> float:
    law = law.chance if isinstance(law, Additive) else law
    return float(law.per_hour) if isinstance(law, Exponential) else 0.0


def unfolded(blocks: Sequence[Block], top: str | None = None) -> tuple[Node, list[str]]:
    """Return the top node, and the names of the blocks that are not under it."""
    by_name = {block.name: _checked(block) for block in blocks}
    inputs = {name: block.inputs for name, block in by_name.items()}
    top = top or only_top(inputs)
    used = bottom_up(inputs, [top])
    uses = Counter(child for name in used for child in inputs[name])
    for block in (by_name[name] for name in used):
        if block.installed and block.inputs:
            inside = bottom_up(inputs, [block.name])
            inner = Counter(child for name in inside for child in inputs[name])
            if shared := next((name for name in inner if inner[name] != uses[name]), None):
                cause = Text(
                    'it copies "{name}", which is used elsewhere too. List its members one by one.',
                    "il copie « {name} », qui sert aussi ailleurs. Listez ses membres un à un.",
                )
                raise ModelError(block.name, cause.format(name=shared))
    made: dict[str, tuple[Node, float, float]] = {}

    def unfold(block: Block, suffix: str, duty: float, ratio: float, depth: int) -> Node:
        name, duty = block.name + suffix, duty * block.duty
        ratio = ratio if block.dormant_ratio is None else block.dormant_ratio
        if name in made:
            if made[name][1:] != (duty, ratio):
                raise ModelError(
                    block.name,
                    Text(
                        "it is in two places, with different duties or dormant ratios.",
                        "il est à deux endroits, avec des taux d'utilisation ou rapports dormants "
                        "différents.",
                    ),
                )
            return made[name][0]
        if len(made) >= MOST_BLOCKS:
            raise too_large(block.name, MOST_BLOCKS, Text("blocks", "blocs"))
        if depth > DEEPEST:
            raise too_large(block.name, DEEPEST, Text("levels", "niveaux"))
        node = Node(name, block)
        made[name] = node, duty, ratio
        if block.installed:
            single = replace(block, kind="series", installed=None, switch=1.0, duty=1.0)
            copied = by_name[block.inputs[0]] if block.inputs else single
            node.members = [
                unfold(copied, f"{suffix} ({n})", duty, ratio, depth + 1)
                for n in range(1, block.installed + 1)
            ]
        elif block.law:
            node.dormant = (
                ratio * constant_part(block.law) if block.dormant is None else block.dormant
            )
            node.law = _with_duty(block.law, duty, node.dormant)
        else:
            node.members = [
                unfold(by_name[child], suffix, duty, ratio, depth + 1) for child in block.inputs
            ]
        return node

    return unfold(by_name[top], "", 1.0, 0.1, 1), [
        name for name in by_name if name != top and name not in uses
    ]


def _with_duty(law: Law, duty: float, dormant: float) -> Law:
    """A part ages only while it is on."""
    if duty == 1 or isinstance(law, Constant):
        return law
    if isinstance(law, Exponential) or not duty:
        return Exponential(constant_part(law) * duty + dormant * (1 - duty))
    return Additive(Exponential(dormant * (1 - duty)), law.stretched(1 / duty))


def _checked(block: Block) -> Block:
    try:
        (
            SWITCH.check(block.switch),
            DUTY.check(block.duty),
            DORMANT_RATIO.check(block.dormant_ratio or 0),
        )
    except InputError as error:
        raise ModelError(block.name, error.cause, error.code) from None
    count = block.installed or len(block.inputs) or 1
    faults = (
        (
            block.kind not in ("series", "hot", "cold"),
            Text("its kind is series, hot or cold.", "son type est série, chaude ou froide."),
        ),
        (
            block.law and block.inputs,
            Text(
                "it has both members and a rate of its own. Put that rate in a block of its own.",
                "il a des membres et un taux propre. Mettez ce taux dans un bloc à part.",
            ),
        ),
        (
            not block.law and not block.inputs,
            Text(
                "it has neither members nor a rate. Enter one or the other.",
                "il n'a ni membres ni taux. Saisissez l'un ou l'autre.",
            ),
        ),
        (
            block.installed and len(block.inputs) > 1,
            Text(
                "it has several members, so leave the number installed blank.",
                "il a plusieurs membres : laissez vide le nombre installé.",
            ),
        ),
        (
            len(set(block.inputs)) < len(block.inputs),
            Text(
                "a member is listed twice. For like units, name it once and give the number "
                "installed.",
                "un membre est cité deux fois. Pour des unités identiques, citez-le une fois et "
                "donnez le nombre installé.",
            ),
        ),
        (
            block.kind != "series" and count < 2,
            Text(
                "a redundancy needs two members or more, or the number installed.",
                "une redondance demande au moins deux membres, ou le nombre installé.",
            ),
        ),
        (
            block.kind != "series" and not 1 <= block.needed <= count,
            Text("it needs more members than it has.", "il demande plus de membres qu'il n'en a."),
        ),
        (
            block.kind == "series" and block.switch < 1,
            Text("only a redundancy has a switch.", "seule une redondance a un commutateur."),
        ),
    )
    for is_wrong, cause in faults:
        if is_wrong:
            raise ModelError(block.name, cause)
    return block
