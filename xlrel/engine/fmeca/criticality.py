"""Counts go up the hierarchy, effect by effect; severities come back down."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from xlrel.engine.fmeca import checks
from xlrel.engine.fmeca.hierarchy import (
    NO_FAILURES,
    UNCLASSED,
    ByClass,
    Fault,
    Item,
    Mode,
    Outcome,
    Row,
    build,
)
from xlrel.engine.fmeca.item_inputs import Inputs
from xlrel.engine.fmeca.names import same, says_none
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.language import Text
from xlrel.limits import Bounds

BOUNDS = {
    "lambda_fit": Bounds(Text("λ", "λ"), 0, unit="FIT"),
    "alpha": Bounds(Text("α", "α"), 0, 1),
    "beta": Bounds(Text("β", "β"), 0, 1),
    "hours": Bounds(Text("t", "t"), 0, unit="h"),
    "severity": Bounds(Text("the severity class", "la classe de sévérité"), 1, 4, whole=True),
}
_ALL_IN = [tuple(float(k == n) for k in range(UNCLASSED + 1)) for n in range(UNCLASSED + 1)]


@dataclass(frozen=True)
class Criticality:
    """`items` has each parent before its children, for each function and phase in turn.

    The totals count once a part that serves several functions, at the worst class that it has in
    any of them. Phases add up, except in `lambda_fit`, which takes each part's highest rate.
    """

    items: list[Item]
    faults: list[Fault]
    lambda_fit: float
    fit_hours: ByClass

    @property
    def expected_failures(self) -> dict[int, float]:
        """The mean number of failures in each class."""
        return {n: count / FIT_HOURS for n, count in enumerate(self.fit_hours[:UNCLASSED], 1)}

    @property
    def is_complete(self) -> bool:
        sound = all(fault.level != "error" for fault in self.faults)
        return sound and not self.fit_hours[UNCLASSED]


def mode_criticality(lambda_fit: float, alpha: float, beta: float, hours: float) -> float:
    """Return Cm = λ·α·β·t as a mean number of failures (MIL-STD-1629A).

    >>> round(mode_criticality(20, 0.59, 1, 1000), 9)
    1.18e-05
    """
    values = zip(BOUNDS.values(), (lambda_fit, alpha, beta, hours), strict=False)
    return math.prod(bounds.check(value) for bounds, value in values) / FIT_HOURS


def criticality(rows: Sequence[Row], hours: float | None = None) -> Criticality:
    """Solve a FMECA by the method of Framatech's course. `hours` is t where no row gives it.

    The identical effects of an item's children merge into its modes, which gives their α and its
    λ. The classes of the top item's modes then come down to every mode that feeds them.

    >>> criticality([
    ...     Row("R1", "open", "Board", "no output", alpha=0.6, lambda_fit=10),
    ...     Row("R1", "drift", "Board", "wrong output", alpha=0.4),
    ...     Row("Board", "no output", severity=2),
    ...     Row("Board", "wrong output", severity=1),
    ... ], hours=1000).expected_failures
    {1: 4e-06, 2: 6e-06, 3: 0.0, 4: 0.0}
    """
    faults: list[Fault] = []
    rows = [_checked(row, number, faults) for number, row in enumerate(rows)]
    items = build(rows, faults)
    inputs = Inputs(rows, faults, hours)
    for item in items:
        inputs.read(item)
    takers = {item: dict(item.modes) for item in items if item.children and item.modes}
    strays = []
    for item in items:
        strays += _descend(item, takers, faults)
    for item in reversed(items):
        _ascend(item)
    _ascend_strays(strays)
    for item in items:
        item.cr = added(mode.cm for mode in item.modes.values())
        if item.children:
            for mode in item.modes.values():
                mode.alpha = mode.count / item.exposure if item.exposure else None
    checks.check(items, rows, faults)
    return Criticality(items, faults, *_totals(items, faults))


def added(counts: Iterable[ByClass]) -> ByClass:
    return tuple(map(sum, zip(NO_FAILURES, *counts, strict=True)))


def chains(mode: Mode) -> Iterator[tuple[float, list[Outcome]]]:
    """Yield each way from a mode to a system effect, with its probability, likeliest first."""
    waiting: list[tuple[float, list[Outcome]]] = [(1.0, [])]
    while waiting:
        probability, path = waiting.pop()
        last = path[-1].target if path else mode
        if last is None:
            yield probability, path
        else:
            outcomes = sorted(last.outcomes, key=lambda outcome: -outcome.beta)
            waiting += [(probability * o.beta, [*path, o]) for o in reversed(outcomes)]


def _checked(row: Row, number: int, faults: list[Fault]) -> Row:
    for field, bounds in BOUNDS.items():
        value = getattr(row, field)
        if value is not None and not bounds.allows(value):
            error = bounds.error(value)
            faults.append(Fault("error", error.code, error.cause, number, field))
            row = replace(row, **{field: None})  # type: ignore[arg-type]
    return row


def _scaled(counts: ByClass, factor: float) -> ByClass:
    return counts if factor == 1 else tuple([count * factor for count in counts])


def _descend(
    item: Item, takers: dict[Item, dict[str, Mode]], faults: list[Fault]
) -> list[tuple[Mode, Outcome]]:
    """Give an item's modes their shares of each class. Return the effects that its parent lacks.

    A parent with no mode of its own lets its children's effects through.
    """
    taker = item.parent
    while taker and taker not in takers:
        taker = taker.parent
    modes, strays = takers[taker] if taker else {}, []
    for mode in item.modes.values():
        for outcome in mode.outcomes:
            outcome.target = modes.get(same(outcome.effect))
            if outcome.target is None and not outcome.effect:
                outcome.target = next((m for m in modes.values() if says_none(m.name)), None)
            if outcome.target:
                outcome.shares, outcome.target.is_fed = outcome.target.shares, True
            else:
                outcome.shares = _ALL_IN[
                    int(outcome.severity) - 1 if outcome.severity else UNCLASSED
                ]
                if taker and outcome.effect:
                    faults += checks.orphan(outcome, taker)
            if item.parent and (outcome.target is None or taker is not item.parent):
                strays.append((mode, outcome))
        parts = [_scaled(outcome.shares, outcome.beta) for outcome in mode.outcomes]
        mode.shares = parts[0] if len(parts) == 1 else added(parts)
    return strays


def _ascend(item: Item) -> None:
    for mode in item.modes.values():
        mode.cm = _scaled(mode.shares, mode.count)
        for outcome in mode.outcomes:
            if outcome.target:
                outcome.target.count += mode.count * outcome.beta
    if parent := item.parent:
        parent.lambda_fit += item.lambda_fit
        parent.exposure += item.exposure
        parent.is_complete &= item.is_complete


def _ascend_strays(strays: list[tuple[Mode, Outcome]]) -> None:
    """Show an effect in each item that it passes through, so that every level still adds up."""
    for mode, outcome in strays:
        count, item = mode.count * outcome.beta, mode.item.parent
        while item and not (outcome.target and outcome.target.item is item):
            # The space keeps it apart from a mode of that name which a row declares.
            key = f" {same(outcome.effect)}"
            passing = item.modes.setdefault(key, Mode(item, outcome.effect, is_fed=True))
            passing.count += count
            passing.cm = added([passing.cm, _scaled(outcome.shares, count)])
            item = item.parent


def _totals(items: list[Item], faults: list[Fault]) -> tuple[float, ByClass]:
    def identity(item: Item) -> tuple[str, str]:
        return same(item.parent.name) if item.parent else "", same(item.name)

    # A block may be detailed under one function and given whole under another.
    whole = {identity(item) for item in items if not item.children}
    inside: set[Item] = set()
    units: dict[tuple[tuple[str, str], str], list[Item]] = {}
    for item in items:
        if item.parent in inside:
            inside.add(item)
        elif identity(item) in whole:
            inside.add(item)
            units.setdefault((identity(item), same(item.phase)), []).append(item)
    rates: dict[tuple[str, str], float] = {}
    counts = []
    for (name, _), twins in units.items():
        rates[name] = max(rates.get(name, 0.0), *(twin.lambda_fit for twin in twins))
        if len(twins) == 1:
            counts.append(twins[0].cr)
            continue
        faults += checks.twins(twins)
        if all(twin.modes.keys() == twins[0].modes.keys() for twin in twins):
            counts += [_worst([twin.modes[key].cm for twin in twins]) for key in twins[0].modes]
        else:
            counts.append(_worst([twin.cr for twin in twins]))
    return sum(rates.values()), added(counts)


def _worst(counts: list[ByClass]) -> ByClass:
    """Merge the views that several functions have of the same failures."""
    reached = list(map(max, zip(*map(itertools.accumulate, counts), strict=True)))
    steps = [later - earlier for earlier, later in itertools.pairwise([0.0, *reached])]
    return [step if step > 1e-12 * reached[-1] else 0.0 for step in steps]
