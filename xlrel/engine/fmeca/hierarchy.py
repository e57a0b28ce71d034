"""Builds the tree of items from the rows of a FMECA: one for each function and mission phase."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlrel.engine.fmeca.names import same
from xlrel.findings import InputError, Level
from xlrel.language import Text, listing

MAX_DEPTH = 200
CLASSES = (1, 2, 3, 4)
UNCLASSED = len(CLASSES)

# The four classes, the worst first, then what has no class.
ByClass = Sequence[float]
NO_FAILURES: ByClass = (0.0,) * (UNCLASSED + 1)


@dataclass(frozen=True, slots=True)
class Row:
    """One effect of one mode of an item. A row with no mode only declares its item.

    `parent` is blank, or the item itself, at the top. `lambda_fit` and `hours` are the item's, and
    `alpha` the mode's: give each on any one of their rows. `severity` is a class, 1 the worst.
    """

    item: str
    mode: str = ""
    parent: str = ""
    effect: str = ""
    alpha: float | None = None
    beta: float | None = None
    lambda_fit: float | None = None
    hours: float | None = None
    severity: int | None = None
    function: str = ""
    phase: str = ""


@dataclass(frozen=True, slots=True)
class Fault:
    """A finding on one field of one row, counted from 0."""

    level: Level
    code: str
    text: Text
    row: int
    field: str


@dataclass(slots=True, eq=False)
class Outcome:
    """An effect of a mode. `target` is the mode that takes it up, higher in the tree."""

    row: int
    effect: str
    beta: float
    severity: int | None
    target: Mode | None = None
    shares: ByClass = NO_FAILURES


@dataclass(slots=True, eq=False)
class Mode:
    """`count` and `cm` are in FIT·h. A mode with no `rows` is an effect that no row takes up."""

    item: Item
    name: str
    rows: list[int] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    alpha: float | None = None
    count: float = 0.0
    is_fed: bool = False
    shares: ByClass = NO_FAILURES
    cm: ByClass = NO_FAILURES


@dataclass(slots=True, eq=False)
class Item:
    """`exposure` is λ·t and `cr` its split by class, in FIT·h. `level` is 0 at the top."""

    name: str
    function: str
    phase: str
    rows: list[int] = field(default_factory=list)
    parent: Item | None = field(default=None, repr=False)
    children: list[Item] = field(default_factory=list, repr=False)
    modes: dict[str, Mode] = field(default_factory=dict, repr=False)
    level: int = 0
    lambda_fit: float = 0.0
    hours: float | None = None
    exposure: float = 0.0
    cr: ByClass = NO_FAILURES
    is_complete: bool = True


class TooDeep(InputError):
    """The tree has more levels than the limit."""


def build(rows: Sequence[Row], faults: list[Fault]) -> list[Item]:
    """Return the items, each parent before its children. Those of a loop are left out."""
    scopes: dict[tuple[str, str], list[int]] = {}
    for number, row in enumerate(rows):
        scopes.setdefault((same(row.function), same(row.phase)), []).append(number)
    lenders = _Lenders(rows) if len(scopes) > 1 else None
    items: list[Item] = []
    for numbers in scopes.values():
        borrowed = lenders.borrowed_by(numbers) if lenders else []
        items += _tree(rows, numbers + borrowed, faults)
    return items


def _parent_key(row: Row) -> str:
    key = same(row.parent)
    return "" if key == same(row.item) else key


class _Lenders:
    """A block that is detailed under one function need not be detailed again under the next."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.under: dict[tuple[str, str], list[int]] = {}
        self.own: dict[tuple[str, str], list[int]] = {}
        for number, row in enumerate(rows):
            for index, name in ((self.under, _parent_key(row)), (self.own, same(row.item))):
                first = index.setdefault((same(row.phase), name), [])
                if not first or same(rows[first[0]].function) == same(row.function):
                    first.append(number)

    def borrowed_by(self, numbers: list[int]) -> list[int]:
        rows = [self.rows[number] for number in numbers]
        phase, borrowed = same(rows[0].phase), []
        parents, names = {_parent_key(row) for row in rows}, {same(row.item) for row in rows}
        settled = parents | {same(row.item) for row in rows if row.alpha is not None}
        waiting = sorted(names - settled)
        settled |= names
        while waiting:
            lent = self.under.get((phase, waiting.pop()), [])
            borrowed += lent
            waiting += (new := sorted({same(self.rows[n].item) for n in lent} - settled))
            settled.update(new)
        # The same goes for a parent whose modes are written once.
        waiting = sorted(parents - names - {""})
        while waiting:
            lent = self.own.get((phase, waiting.pop()), [])
            borrowed += lent
            waiting += (new := sorted({_parent_key(self.rows[n]) for n in lent} - settled - {""}))
            settled.update(new)
        return borrowed


def _tree(rows: Sequence[Row], numbers: list[int], faults: list[Fault]) -> list[Item]:
    function, phase = rows[numbers[0]].function, rows[numbers[0]].phase
    items: dict[tuple[str, str], Item] = {}
    by_name: dict[str, list[Item]] = {}
    for number in numbers:
        row = rows[number]
        key = _parent_key(row), same(row.item)
        if key not in items:
            items[key] = Item(row.item, function, phase)
            by_name.setdefault(key[1], []).append(items[key])
        items[key].rows.append(number)
    tops = []
    for (parent_key, _), item in items.items():
        if not parent_key:
            tops.append(item)
            continue
        row = rows[item.rows[0]]
        if parent_key not in by_name:
            by_name[parent_key] = [Item(row.parent, function, phase)]
            tops += by_name[parent_key]
        item.parent = _parent_among(by_name[parent_key], item, faults)
        item.parent.children.append(item)

    ordered, waiting = [], tops[::-1]
    while waiting:
        ordered.append(item := waiting.pop())
        item.level = item.parent.level + 1 if item.parent else 0
        if item.level >= MAX_DEPTH:
            cause = Text(
                "the hierarchy is over {limit} levels deep at {name}. Check its parents.",
                "la hiérarchie dépasse {limit} niveaux à {name}. Vérifiez ses parents.",
            )
            raise TooDeep("out_of_range", cause.format(limit=MAX_DEPTH, name=item.name))
        waiting += item.children[::-1]
    _report_loops(list(items.values()), set(ordered), faults)
    return ordered


def _parent_among(namesakes: list[Item], child: Item, faults: list[Fault]) -> Item:
    if len(namesakes) > 1:
        text = Text(
            'Several items are named "{name}", under different parents, and {child} is counted in '
            "the first alone. Give each its own name.",
            "Plusieurs articles s'appellent « {name} », sous des parents différents, et {child} "
            "n'est compté que dans le premier. Donnez à chacun son nom.",
        ).format(name=namesakes[0].name, child=child.name)
        faults.append(Fault("error", "parent_ambiguous", text, child.rows[0], "parent"))
    return namesakes[0]


def _report_loops(items: list[Item], seen: set[Item], faults: list[Fault]) -> None:
    for start in items:
        path: list[Item] = []
        item: Item | None = start
        while item and item not in seen:
            seen.add(item)
            path.append(item)
            item = item.parent
        if item in path:
            loop = path[path.index(item) :]
            text = Text(
                "These items are each other's parents, in a loop: {names}. They and their parts "
                "are left out. Correct a parent; that of the top item is blank.",
                "Ces articles sont parents les uns des autres, en boucle : {names}. Ils sont "
                "écartés, avec leurs composants. Corrigez un parent ; celui du sommet reste vide.",
            ).format(names=listing((member.name for member in loop), 10))
            faults.append(Fault("error", "hierarchy_loop", text, loop[0].rows[0], "parent"))
