"""Lays out block diagrams, fault trees and Markov graphs as boxes, lines and labels."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from xlrel.engine.systems import FaultTree, Transition
from xlrel.engine.systems.blocks import Node
from xlrel.language import NOTHING, Text

_WIDTH, _HEIGHT, _GAP = 104, 44, 16
_MOST_BOXES, _MOST_STATES = 60, 16
_GATES = {
    "and": Text("AND", "ET"),
    "or": Text("OR", "OU"),
    "not": Text("NOT", "NON"),
    "xor": Text("XOR", "OU excl."),
    "true": Text("true", "vrai"),
    "false": Text("false", "faux"),
}
_CUT = Text(
    "… marks a part that is not drawn again, or not drawn in full. The data tables have the whole "
    "model.",
    "… marque une partie déjà dessinée, ou non détaillée. Les tableaux de données ont tout le "
    "modèle.",
)


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    look: str = ""
    rounding: float = 0


@dataclass
class Drawing:
    width: float = 0
    height: float = 0
    boxes: list[Box] = field(default_factory=list)
    paths: list[str] = field(default_factory=list)
    texts: list[tuple[float, float, str | Text]] = field(default_factory=list)
    note: Text = NOTHING

    def box(
        self,
        x: float,
        y: float,
        name: str,
        below: str | Text = "",
        look: str = "",
        rounding: float = 0,
    ) -> None:
        lines: list[str | Text] = [
            *textwrap.wrap(name, 17, max_lines=2, placeholder="…"),
            *filter(None, [below]),
        ]
        self.boxes.append(Box(x, y, _WIDTH, _HEIGHT, look, rounding))
        top = y + _HEIGHT / 2 + 4 - 6.5 * (len(lines) - 1)
        self.texts += [(x + _WIDTH / 2, top + 13 * n, line) for n, line in enumerate(lines)]


def block_diagram(top: Node) -> Drawing:
    """Series run left to right, and redundancies top to bottom."""
    drawing, opened, count = Drawing(), set[Node](), 1
    for node in (queue := [top]):
        if node.members and node not in opened and count + len(node.members) <= _MOST_BOXES:
            opened.add(node)
            queue += node.members
            count += len(node.members)
    if count == 1 and top.members:
        opened.add(top)
    sizes: dict[Node, tuple[float, float]] = {}

    def members(node: Node) -> list[Node]:
        return node.members[:_MOST_BOXES]

    def size(node: Node) -> tuple[float, float]:
        if node not in opened:
            return _WIDTH, _HEIGHT
        if node not in sizes:
            widths, heights = zip(*map(size, members(node)), strict=True)
            gaps = _GAP * (len(widths) - 1)
            sizes[node] = (
                (sum(widths) + gaps, max(heights))
                if node.block.kind == "series"
                else (max(widths) + 4 * _GAP, sum(heights) + gaps + 3 * _GAP)
            )
        return sizes[node]

    def draw(node: Node, x: float, middle: float) -> None:
        width, height = size(node)
        if node not in opened or len(drawing.boxes) > 4 * _MOST_BOXES:
            drawing.box(x, middle - _HEIGHT / 2, node.name, "…" * bool(node.members))
            drawing.note = _CUT if node.members else drawing.note
        elif node.block.kind == "series":
            for number, member in enumerate(members(node)):
                drawing.paths += [f"M{x - _GAP} {middle}h{_GAP}"] * bool(number)
                draw(member, x, middle)
                x += size(member)[0] + _GAP
        else:
            y = middle - height / 2
            drawing.boxes.append(Box(x + 4, y, width - 8, height, "frame", 4))
            kind = Text("cold", "froide") if node.block.kind == "cold" else Text("hot", "chaude")
            label = Text("{name}: {k} of {n}, {kind}", "{name} : {k} parmi {n}, {kind}")
            drawing.texts.append(
                (
                    x + width / 2,
                    y + 14,
                    label.format(
                        name=node.name[:14], k=node.needed, n=len(node.members), kind=kind
                    ),
                )
            )
            y += 1.5 * _GAP
            for member in members(node):
                wide, high = size(member)
                left, level = x + (width - wide) / 2, y + high / 2
                drawing.paths.append(
                    f"M{x} {middle}h{_GAP}V{level}H{left}"
                    f"M{left + wide} {level}H{x + width - _GAP}V{middle}h{_GAP}"
                )
                draw(member, left, level)
                y += high + _GAP

    width, drawing.height = size(top)
    drawing.width = width + 2 * _GAP
    drawing.paths.append(f"M0 {drawing.height / 2}h{_GAP}m{width} 0h{_GAP}")
    draw(top, _GAP, drawing.height / 2)
    drawing.note = _CUT if len(top.members) > _MOST_BOXES else drawing.note
    return drawing


def fault_tree(tree: FaultTree) -> Drawing:
    """The top is on the left, so that a wide tree fits the height of a page."""
    drawing, opened, count = Drawing(), set[str](), 1
    for name in (queue := [tree.top]):
        gate = tree.gates.get(name)
        if gate and name not in opened and (count + len(gate.inputs) <= _MOST_BOXES or count == 1):
            opened.add(name)
            queue += gate.inputs
            count += len(gate.inputs)

    def draw(name: str, x: float) -> float:
        gate, levels = tree.gates.get(name), list[float]()
        if gate and name in opened:
            opened.remove(name)
            levels = [draw(child, x + _WIDTH + 3 * _GAP) for child in gate.inputs[:_MOST_BOXES]]
        if levels:
            middle = (levels[0] + levels[-1]) / 2
            drawing.paths += [
                f"M{x + _WIDTH} {middle}h{1.5 * _GAP}V{level}h{1.5 * _GAP}" for level in levels
            ]
        else:
            middle, drawing.height = drawing.height + _HEIGHT / 2, drawing.height + _HEIGHT + 6
        kind = _GATES.get(gate.kind, Text(*[f"≥ {gate.k}"] * 2)) if gate else NOTHING
        if gate and len(levels) < len(gate.inputs):
            kind, drawing.note = kind + Text("…", "…"), _CUT
        drawing.box(
            x,
            middle - _HEIGHT / 2,
            name,
            kind if gate else "",
            "gate" if gate else "",
            0 if gate else _HEIGHT / 2,
        )
        drawing.width = max(drawing.width, x + _WIDTH)
        return middle

    draw(tree.top, 0)
    return drawing


def markov_graph(transitions: Sequence[Transition], failed: Container[str]) -> Drawing:
    """States stand on an ellipse. Each arrow bends to its left, so that a pair does not overlap."""
    names = list(dict.fromkeys(name for each in transitions for name in (each.source, each.target)))
    drawing = Drawing(
        note=Text(
            "Rates are per hour. Failed states are red.",
            "Les taux sont par heure. Les états de panne sont en rouge.",
        )
    )
    if len(names) > _MOST_STATES:
        names = names[:_MOST_STATES]
        drawing.note += Text(
            "Only the first {n} states are drawn.", "Seuls les {n} premiers états sont dessinés."
        ).format(n=_MOST_STATES)
    across, down = 130 + 14 * len(names), 50 + 18 * len(names)
    drawing.width, drawing.height = 2 * across + _WIDTH, 2 * down + _HEIGHT
    centre = complex(drawing.width, drawing.height) / 2
    turns = {name: math.tau * n / len(names) for n, name in enumerate(names)}
    places = {
        name: centre - complex(across * math.cos(turn), down * math.sin(turn))
        for name, turn in turns.items()
    }
    labels: dict[tuple[str, str], list[str]] = {}
    for each in transitions:
        if (
            each.source != each.target
            and each.source in places
            and each.target in places
            and each.per_hour != 0
        ):
            label = (
                f"p = {each.probability:.3g}"
                if each.per_hour is None
                else f"{each.per_hour * each.probability:.3g}"
            )
            labels.setdefault((each.source, each.target), []).append(label)

    def edge(start: complex, towards: complex) -> complex:
        way = towards - start
        return start + way / max(abs(way.real) / (_WIDTH / 2), abs(way.imag) / (_HEIGHT / 2))

    for (source, target), parts in labels.items():
        one, other = places[source], places[target]
        bend = (one + other) / 2 - 36j * (other - one) / abs(other - one)
        start, end = edge(one, bend), edge(other, bend)
        back = 9 * (bend - end) / abs(bend - end)
        points = (
            f"{z.real:.1f} {z.imag:.1f}"
            for z in (start, bend, end, end + back * (1 + 0.4j), end, end + back * (1 - 0.4j))
        )
        drawing.paths.append("M{}Q{} {}M{}L{}L{}".format(*points))
        middle, text = (start + end) / 4 + bend / 2, " + ".join(parts[:3])
        drawing.texts.append(
            (round(middle.real, 1), round(middle.imag + 4, 1), Text(text, text.replace(".", ",")))
        )
    for name, place in places.items():
        drawing.box(
            round(place.real - _WIDTH / 2, 1),
            round(place.imag - _HEIGHT / 2, 1),
            name,
            look="bad" * (name in failed),
            rounding=12,
        )
    return drawing
