"""Stochastic Petri nets: their description, and their exact solution through the marking graph."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import BoolArray, FloatArray
from xlrel.engine.lifedata.laws import Exponential, Law
from xlrel.engine.systems import long_run
from xlrel.engine.systems.expressions import Expression, parse
from xlrel.engine.systems.markov import ENDLESS, MOST_STATES, Chain, trapped, without_instants
from xlrel.engine.systems.structure import ModelError, too_large, unknown_name
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.words import fold

_LONGEST_PATH = 20_000
_MOST_NESTED = 8
_MARKINGS = Text("markings", "marquages")
_BOUND_IT = Text(
    "Bound the places that fill up, or choose simulation.",
    "Bornez les places qui se remplissent, ou choisissez la simulation.",
)


@dataclass(frozen=True)
class Uniform(Law):
    """A delay between two times; a fixed one if they are equal."""

    low: float
    high: float

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        ages = np.asarray(hours, dtype=float)
        share = (
            np.clip((ages - self.low) / (self.high - self.low), 0, 1)
            if self.high > self.low
            else 1.0 * (ages >= self.low)
        )
        with np.errstate(divide="ignore"):
            return -np.log1p(-share)

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return self.low - (self.high - self.low) * np.expm1(
            -np.asarray(cumulative_hazard, dtype=float)
        )


@dataclass(frozen=True)
class Firing:
    """A transition; arcs map places to weights. With no `delay` it is immediate.

    Among immediate ones, the highest `priority` goes, chosen by `weight`. With `per_token`, an
    exponential rate is multiplied by the number of times that it could fire. A delay is drawn again
    each time the transition becomes enabled.
    """

    name: str
    inputs: Mapping[str, int] = field(default_factory=dict)
    outputs: Mapping[str, int] = field(default_factory=dict)
    delay: Law | None = None
    inhibitors: Mapping[str, int] = field(default_factory=dict)
    guard: str | None = None
    weight: float = 1.0
    priority: int = 0
    per_token: bool = False


class Net:
    """`places` has the initial tokens. Markings are arrays with a row for each place."""

    def __init__(
        self,
        places: Mapping[str, int],
        transitions: Sequence[Firing],
        conditions: Mapping[str, str] | None = None,
    ) -> None:
        self.places, self.transitions, self.texts = (
            dict(places),
            list(transitions),
            dict(conditions or {}),
        )
        if not places or not transitions:
            raise InputError(
                "too_little_data",
                Text(
                    "a net needs a place and a transition.",
                    "un réseau demande une place et une transition.",
                ),
            )
        self.rows = {name: row for row, name in enumerate(places)}
        self.initial = np.array(list(places.values()), dtype=np.int32)[:, None]
        self.changes = np.zeros((len(places), len(transitions)), dtype=np.int32)
        for number, each in enumerate(transitions):
            for arcs, sign in ((each.inputs, -1), (each.outputs, 1), (each.inhibitors, 0)):
                for place, weight in arcs.items():
                    if place not in places:
                        raise ModelError(each.name, unknown_name(place, places), "unknown_word")
                    self.changes[self.rows[place], number] += sign * weight
            if each.per_token and not (each.inputs and isinstance(each.delay, Exponential)):
                raise ModelError(
                    each.name,
                    Text(
                        "only an exponential transition with an input can fire for each token. "
                        "Give each unit its own places.",
                        "seule une transition exponentielle avec une entrée peut tirer par jeton. "
                        "Donnez à chaque unité ses propres places.",
                    ),
                )
        self._parsed: dict[str, tuple[Expression, int]] = {}
        self.conditions = {name: self._condition(name, ())[0] for name in self.texts}
        self.guards = {
            each.name: self.expression(each.guard, each.name) for each in transitions if each.guard
        }
        self.is_immediate = np.array([each.delay is None for each in transitions])

    def expression(self, text: str, owner: str) -> Expression:
        if text in self.rows:
            return lambda marking: marking[self.rows[text]].astype(float)
        return self.conditions.get(text) or self._expression(text, (owner,))[0]

    def _condition(self, name: str, path: tuple[str, ...]) -> tuple[Expression, int]:
        if name not in self._parsed:
            self._parsed[name] = self._expression(self.texts[name], (*path, name))
        return self._parsed[name]

    def _expression(self, text: str, path: tuple[str, ...]) -> tuple[Expression, int]:
        """Return it with its count of names, once other conditions are written out."""
        known, sizes = [*self.places, *self.texts], [0]

        def named(word: str) -> Expression:
            name = (
                word
                if word in known
                else next((each for each in known if fold(each) == fold(word)), word)
            )
            if name in self.places:
                sizes.append(1)
                return self.expression(name, name)
            if name not in self.texts:
                raise InputError("unknown_word", unknown_name(name, known))
            if name in path or len(path) > _MOST_NESTED:
                raise InputError(
                    "faulty_model",
                    Text(
                        '"{name}" is defined by itself, or through too many others.',
                        "« {name} » est défini par lui-même, ou à travers trop d'autres.",
                    ).format(name=name),
                )
            found, size = self._condition(name, path)
            sizes.append(size)
            return found

        try:
            found = parse(text, named)
        except ModelError:
            raise
        except InputError as error:
            raise ModelError(path[-1], error.cause, error.code) from None
        if sum(sizes) > 5000:
            raise too_large(
                path[-1], 5000, Text("terms in a condition", "termes dans une condition")
            )
        return found, sum(sizes)

    @property
    def is_markovian(self) -> bool:
        return all(
            each.delay is None or isinstance(each.delay, Exponential) for each in self.transitions
        )

    def degrees(self, markings: np.ndarray) -> FloatArray:
        """Return 0 for each transition that is not enabled, and else the factor of its rate."""
        found = np.zeros((len(self.transitions), markings.shape[1]))
        for number, each in enumerate(self.transitions):
            times = np.full(markings.shape[1], 2**30 if each.per_token else int(each.weight > 0))
            for place, weight in each.inputs.items():
                times = np.minimum(times, markings[self.rows[place]] // weight)
            for place, weight in each.inhibitors.items():
                times *= markings[self.rows[place]] < weight
            found[number] = times * (self.guards[each.name](markings) != 0) if each.guard else times
        return found

    def immediate_weights(self, degrees: FloatArray) -> FloatArray:
        priorities, weights = np.array(
            [(each.priority, each.weight) for each in self.transitions]
        ).T[:, :, None]
        ranks = np.where((degrees > 0) & self.is_immediate[:, None], priorities, -np.inf)
        return (np.isfinite(ranks) & (ranks == ranks.max(axis=0))) * weights


@dataclass(frozen=True, eq=False)
class MarkingGraph:
    """Each edge has a source, a transition and a rate.

    `chain` has the `markings` in which time passes.
    """

    net: Net
    whole: Chain
    every_marking: np.ndarray
    is_instant: BoolArray
    edges: tuple[np.ndarray, np.ndarray, FloatArray]

    @cached_property
    def chain(self) -> Chain:
        return without_instants(self.whole, self.is_instant)

    @cached_property
    def markings(self) -> np.ndarray:
        return self.every_marking[:, ~self.is_instant]

    @cached_property
    def throughputs(self) -> FloatArray:
        """Each transition's firings an hour, in the long run."""
        sources, transitions, rates = self.edges
        shares = np.zeros(len(self.is_instant))
        shares[~self.is_instant] = self.chain.steady
        if self.is_instant.any():
            labels = self.whole.classes[0]
            spent = np.bincount(labels, self.whole.steady * ~self.is_instant)
            shares = (
                self.whole.steady
                * (np.bincount(labels, shares) / np.where(spent, spent, 1))[labels]
            )
        return np.bincount(transitions, shares[sources] * rates, len(self.net.transitions)).astype(
            float
        )

    @property
    def dead(self) -> list[str]:
        """The transitions that can never fire."""
        fired = set(np.unique(self.edges[1]).tolist())
        return [
            each.name for number, each in enumerate(self.net.transitions) if number not in fired
        ]


def marking_graph(net: Net) -> MarkingGraph:
    """Every delay must be exponential or immediate."""
    from scipy import sparse

    for each in net.transitions:
        if each.delay and not isinstance(each.delay, Exponential):
            raise ModelError(
                each.name,
                Text(
                    "its delay is not exponential, so the net can only be simulated.",
                    "son délai n'est pas exponentiel : le réseau ne peut qu'être simulé.",
                ),
            )
    speeds = np.array(
        [float(each.delay.hazard(1.0)) if each.delay else 0.0 for each in net.transitions]
    )[:, None]
    numbers, levels, instants, edges = {net.initial.tobytes(): 0}, [net.initial], [], []
    for frontier in levels:
        degrees = net.degrees(frontier)
        weights = net.immediate_weights(degrees)
        instants.append(weights.any(axis=0))
        rates = np.where(instants[-1], weights, degrees * speeds)
        transitions, sources = np.nonzero(rates)
        reached = np.ascontiguousarray((frontier[:, sources] + net.changes[:, transitions]).T)
        known = len(numbers)
        keys = reached.view(f"V{4 * len(net.places)}").ravel().tolist()
        targets = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
        edges.append(
            (sources + known - frontier.shape[1], transitions, rates[transitions, sources], targets)
        )
        if len(numbers) > MOST_STATES or len(levels) > _LONGEST_PATH:
            last = net.transitions[transitions[net.changes[:, transitions].sum(axis=0).argmax()]]
            if all(each.all() for each in instants[-100:]):
                raise ModelError(last.name, ENDLESS)
            most = (
                (MOST_STATES, _MARKINGS)
                if len(numbers) > MOST_STATES
                else (
                    _LONGEST_PATH,
                    Text("firings to reach a marking", "tirs pour atteindre un marquage"),
                )
            )
            raise too_large(last.name, *most, _BOUND_IT)
        found, first = np.unique(targets, return_index=True)
        if len(numbers) > known:
            levels.append(reached[first[found >= known]].T)
    sources, transitions, rates, targets = map(np.concatenate, zip(*edges, strict=True))
    size, is_instant = len(numbers), np.concatenate(instants)
    matrix = long_run.off_diagonal(sparse.coo_array((rates, (sources, targets)), (size, size)))
    whole = Chain([net.transitions[0].name] * size, matrix, 1.0 * (np.arange(size) == 0))
    if (state := trapped(whole, is_instant)) is not None:
        raise ModelError(net.transitions[transitions[np.argmax(sources == state)]].name, ENDLESS)
    return MarkingGraph(net, whole, np.hstack(levels), is_instant, (sources, transitions, rates))
