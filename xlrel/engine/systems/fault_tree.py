"""Fault trees: the exact chance of the top event, its minimal cut sets, and importances."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.lifedata.laws import Exponential, Law, gauss_points
from xlrel.engine.systems.decision_diagram import Gate, Logic
from xlrel.engine.systems.structure import ModelError, bottom_up, only_top
from xlrel.language import Text
from xlrel.limits import AGE

_MOST_TESTS = 3000


@dataclass(frozen=True)
class Event:
    """A basic event: a `probability`, a `law`, or a law and a probability of starting failed.

    With `repair_hours` alone, a failure is seen at once. With `test_hours`, it stays hidden until
    the next test, after which the item is as new, or is repaired. Members of one `group` fail
    together in a share `beta` of their failures.
    """

    probability: float = 0.0
    law: Law | None = None
    repair_hours: float | None = None
    test_hours: float | None = None
    first_test_hours: float | None = None
    group: str | None = None
    beta: float = 0.0

    def unavailability(self, hours: FloatArray) -> FloatArray:
        """At the instant of a test, it is that of just before."""
        start = self.probability
        if self.law is None:
            return np.full(hours.shape, start)
        if self.test_hours:
            first = self.first_test_hours or self.test_hours
            tests = np.maximum(np.ceil((hours - first) / self.test_hours - 1e-12), 0)
            since = np.where(tests > 0, hours - first - (tests - 1) * self.test_hours, hours)
            hidden = self.law.unreliability(since)
            if self.repair_hours:
                return np.where(
                    tests > 0,
                    self._tested(self.test_hours, first, tests, since),
                    start + (1 - start) * hidden,
                )
            return hidden + (tests == 0) * start * (1 - hidden)
        if self.repair_hours:
            rate = float(self.law.hazard(1.0))
            settling = -(rate + 1 / self.repair_hours) * hours
            return start * np.exp(settling) - rate / (rate + 1 / self.repair_hours) * np.expm1(
                settling
            )
        return start + (1 - start) * self.law.unreliability(hours)

    def _tested(
        self, interval: float, first: float, tests: FloatArray, since: FloatArray
    ) -> FloatArray:
        """Each test sends what has failed to repair, and what is mended may fail again unseen."""
        from scipy.special import exprel

        assert self.law is not None and self.repair_hours is not None
        rate, mending = float(self.law.hazard(1.0)), 1 / self.repair_hours

        def carried(time: FloatArray | float) -> FloatArray:
            mended = (
                mending
                * time
                * np.exp(-min(rate, mending) * time)
                * exprel(-abs(mending - rate) * time)
            )
            return np.exp(-rate * time) - mended

        fresh, kept = -math.expm1(-rate * interval), carried(interval)
        found = self.probability - (1 - self.probability) * math.expm1(-rate * first)
        settled = fresh / (1 - kept)
        sent = settled + (found - settled) * kept ** np.maximum(tests - 1, 0)
        return -np.expm1(-rate * since) + sent * carried(since)

    def share(self, fraction: float) -> Event:
        law = self.law.stretched(1 / fraction) if self.law and fraction else None
        return replace(self, probability=self.probability * fraction, law=law, group=None, beta=0.0)


@dataclass(frozen=True)
class Importance:
    """`criticality` is Fussell-Vesely's: the share of the top's chance that goes with the event."""

    event: str
    probability: float
    birnbaum: float
    criticality: float
    diagnosis: float
    achievement_worth: float
    reduction_worth: float


class FaultTree:
    """Its `gates` and `events` are those under the top, with common causes made explicit.

    >>> tree = FaultTree({"top": Gate("and", ["a", "b"])}, {"a": Event(0.1), "b": Event(0.2)})
    >>> round(float(tree.probability()), 6), tree.cut_set_count
    (0.02, 1)
    """

    def __init__(
        self, gates: Mapping[str, Gate], events: Mapping[str, Event], top: str | None = None
    ) -> None:
        inputs = {name: gate.inputs for name, gate in gates.items()} | dict.fromkeys(events, ())
        self.top = top or only_top(inputs)
        used = dict.fromkeys(bottom_up(inputs, [self.top]))
        self.unused = [name for name in inputs if name not in used]
        self.gates = {name: _checked_gate(name, gates[name]) for name in used if name in gates}
        self.events = {
            name: _checked_event(name, events[name]) for name in used if name not in gates
        }
        self._add_common_causes()
        self.logic = Logic(self.gates, self.top)

    def _add_common_causes(self) -> None:
        firsts: dict[str, Event] = {}
        for name, event in list(self.events.items()):
            if event.group is None:
                continue
            if firsts.setdefault(event.group, event) != event:
                raise ModelError(
                    name,
                    Text(
                        "the members of a common-cause group must have the same data and the same "
                        "β.",
                        "les membres d'un groupe de cause commune doivent avoir les mêmes données "
                        "et le même β.",
                    ),
                )
            own, common = f"{name} [1-β]", f"{event.group} [β]"
            del self.events[name]
            self.events |= {own: event.share(1 - event.beta), common: event.share(event.beta)}
            self.gates[name] = Gate("or", [own, common])

    @property
    def depends_on_time(self) -> bool:
        return any(event.law for event in self.events.values())

    def _chances(self, hours: ArrayLike) -> FloatArray:
        ages = np.ravel(checked(hours, AGE))
        return np.array(
            [self.events[name].unavailability(ages) for name in self.logic.variables]
        ).reshape(-1, len(ages))

    def probability(self, hours: ArrayLike = 0.0) -> FloatArray:
        """Return the chance that the top event holds at each time."""
        chances = self._chances(hours)
        return self.logic.chances(chances, 1 - chances)[0].reshape(np.shape(hours))

    def test_times(self, hours: float) -> FloatArray | None:
        """Return the instants of the tests, or None if there are too many to follow."""
        rhythms = {
            (e.first_test_hours or e.test_hours, e.test_hours)
            for e in self.events.values()
            if e.test_hours
        }
        if sum(hours / interval for _, interval in rhythms) > _MOST_TESTS:
            return None
        return np.unique(
            [time for first, interval in rhythms for time in np.arange(first, hours, interval)]
        )

    def mean_probability(self, hours: float) -> float:
        """Return the mean over the mission: the average unavailability."""
        tests = self.test_times(hours)
        if tests is None:
            golden = (math.sqrt(5) - 1) / 2
            return float(self.probability(np.arange(1, 30_001) * golden % 1 * hours).mean())
        repairs = {e.repair_hours for e in self.events.values() if e.repair_hours and e.test_hours}
        settling = [tests + lag * repair for repair in sorted(repairs)[:4] for lag in (2, 8, 25)]
        edges = np.concatenate([[0], tests, np.geomspace(1e-7, 1, 15) * hours, *settling])
        ages, weights = gauss_points(np.unique(edges[edges <= hours]), 6)
        return float(weights @ self.probability(ages)) / hours

    @property
    def cut_set_count(self) -> int:
        return self.logic.cut_sets.count

    def cut_sets(self, hours: float = 0.0, most: int = 100) -> list[tuple[float, list[str]]]:
        """Return the most probable minimal cut sets, each with its probability."""
        found = itertools.islice(self.logic.cut_sets.likeliest(self._chances(hours)[:, 0]), most)
        return [(chance, [self.logic.variables[n] for n in numbers]) for chance, numbers in found]

    def importances(self, hours: float = 0.0) -> list[Importance]:
        """Return each event's, the most critical first."""
        chances, top = self._chances(hours)[:, 0], self.probability(hours)
        failed, sound = self.logic.conditionals(chances)
        with np.errstate(all="ignore"):
            columns = [
                chances,
                failed - sound,
                (failed - sound) * chances / top,
                chances * failed / top,
                failed / top,
                top / sound,
            ]
        found = [
            Importance(name, *row)
            for name, row in zip(self.logic.variables, np.transpose(columns).tolist(), strict=True)
        ]
        return sorted(found, key=lambda each: -each.criticality)


def _checked_gate(name: str, gate: Gate) -> Gate:
    count = len(gate.inputs)
    if gate.kind not in ("and", "or", "at_least", "not", "xor", "true", "false"):
        raise ModelError(
            name,
            Text(
                '"{kind}" is not a kind of gate.', "« {kind} » n'est pas un type de porte."
            ).format(kind=gate.kind),
        )
    if not count and gate.kind not in ("true", "false"):
        raise ModelError(
            name,
            Text(
                "this gate has no input. Give it some, or make it an event.",
                "cette porte n'a pas d'entrée. Donnez-lui-en, ou faites-en un événement.",
            ),
        )
    if gate.kind == "not" and count > 1:
        raise ModelError(
            name, Text("a NOT gate has one input.", "une porte NON n'a qu'une entrée.")
        )
    if gate.kind == "at_least" and not 1 <= gate.k <= count:
        raise ModelError(
            name,
            Text(
                "k must be from 1 to {n}, the number of inputs.",
                "k doit aller de 1 à {n}, le nombre d'entrées.",
            ).format(n=count),
        )
    return gate


def _checked_event(name: str, event: Event) -> Event:
    if not (0 <= event.probability <= 1 and 0 <= event.beta <= 1):
        raise ModelError(
            name,
            Text("a probability or a β is from 0 to 1.", "une probabilité ou un β va de 0 à 1."),
            "out_of_range",
        )
    ages = event.law is not None and not isinstance(event.law, Exponential)
    if (event.repair_hours or event.test_hours) and event.law is None:
        raise ModelError(
            name,
            Text(
                "repair and tests need a failure rate.",
                "réparation et tests demandent un taux de défaillance.",
            ),
        )
    if ages and (event.repair_hours or event.group):
        raise ModelError(
            name,
            Text(
                "repair and common causes need a constant rate. Simulate a block diagram for "
                "ageing with repair.",
                "réparation et causes communes demandent un taux constant. Simulez un diagramme "
                "de fiabilité pour l'usure avec réparation.",
            ),
        )
    return event
