"""Markov graphs: states joined by constant rates, and the dependability of a set of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import BoolArray, FloatArray, checked
from xlrel.engine.systems import long_run, transient
from xlrel.engine.systems.long_run import Sparse
from xlrel.engine.systems.structure import ModelError, too_large, unknown_name
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import AGE

MOST_STATES = 300_000
STATES = Text("states", "états")
ENDLESS = Text(
    "immediate transitions follow each other without end. Break the loop, or give one a delay.",
    "des transitions immédiates s'enchaînent sans fin. Rompez la boucle, ou donnez un délai à "
    "l'une d'elles.",
)


@dataclass(frozen=True)
class Transition:
    """With no rate, its source is left at once, by this branch with `probability`."""

    source: str
    target: str
    per_hour: float | None = None
    probability: float = 1.0


@dataclass(frozen=True, eq=False)
class Chain:
    """`rates` is a sparse matrix, per hour, with nothing on its diagonal."""

    names: Sequence[str]
    rates: Sparse
    initial: FloatArray

    def marked(self, names: Iterable[str]) -> BoolArray:
        numbers, chosen = (
            {name: n for n, name in enumerate(self.names)},
            np.zeros(len(self.names), dtype=bool),
        )
        for name in names:
            if name not in numbers:
                raise InputError("unknown_word", unknown_name(name, numbers))
            chosen[numbers[name]] = True
        return chosen

    def named(self, chosen: BoolArray) -> list[str]:
        return list(compress(self.names, chosen))

    @cached_property
    def reachable(self) -> BoolArray:
        from scipy.sparse.csgraph import dijkstra

        return np.isfinite(
            dijkstra(
                self.rates, indices=np.flatnonzero(self.initial), unweighted=True, min_only=True
            )
        )

    def probabilities(self, hours: ArrayLike) -> FloatArray:
        """Return a row for each time, and a column for each state."""
        ages, kept = np.ravel(checked(hours, AGE)), self.reachable
        found = np.zeros((len(ages), len(kept)))
        found[:, kept] = transient.over_time(
            self.rates[kept][:, kept], self.initial[kept], ages, self.names[0]
        )
        return found

    @cached_property
    def classes(self) -> tuple[np.ndarray, BoolArray]:
        """Each state's class, and whether that class is never left."""
        from scipy.sparse.csgraph import connected_components

        _, labels = connected_components(self.rates, connection="strong")
        sources, targets = (labels[side] for side in self.rates.nonzero())
        return labels, ~np.isin(labels, sources[sources != targets])

    @cached_property
    def steady(self) -> FloatArray:
        """The long-run probabilities, from the initial state."""
        labels, is_final = self.classes
        final, found = is_final & self.reachable, np.zeros(len(labels))
        ends, sizes = np.unique(labels[final], return_counts=True)
        arrivals = np.ones(len(labels)) if len(ends) == 1 else self._passage(final)[1]
        found[final] = arrivals[final]
        for label in ends[sizes > 1]:
            inside = labels == label
            found[inside] = arrivals[inside].sum() * long_run.stationary(
                self.rates[inside][:, inside], self.names[0]
            )
        return found / found.sum()

    def _passage(self, ends: BoolArray) -> tuple[float, FloatArray]:
        """Return the mean time to reach the ends, which is sure, and the chance of each.

        They are the long run of a chain that starts again from there.
        """
        from scipy import sparse

        inner = ~ends & self.absorbed(ends).reachable
        if not inner.any():
            return 0.0, self.initial
        rows = self.rates[inner]
        cycle = sparse.block_array(
            [
                [None, self.initial[None, inner]],
                [rows[:, ends].sum(axis=1)[:, None], rows[:, inner]],
            ],
            format="csr",
        )
        cycle.eliminate_zeros()
        shares = long_run.stationary(cycle, self.names[0])
        spent = shares[1:] / shares[0]
        return float(spent.sum()), (self.initial + spent @ rows) * ends

    def absorbed(self, ends: BoolArray) -> Chain:
        from scipy import sparse

        return Chain(
            self.names,
            long_run.off_diagonal(sparse.diags_array(1.0 * ~ends) @ self.rates),
            self.initial,
        )

    def unreliability(self, down: BoolArray, hours: ArrayLike) -> FloatArray:
        """Return the chance of having entered a failed state by each time."""
        return self.absorbed(down).probabilities(hours) @ down

    def mttf(self, down: BoolArray) -> float:
        """It is infinite if the system may never fail."""
        stopped = self.absorbed(down)
        return (
            math.inf
            if (stopped.classes[1] & stopped.reachable & ~down).any()
            else self._passage(down)[0]
        )

    def long_run_figures(self, down: BoolArray) -> dict[str, float]:
        """Return the availability and, if failures recur, MUT, MDT and MTBF = MUT + MDT."""
        working, failed = float(self.steady @ ~down), float(self.steady @ down)
        figures = {"steady_availability": working, "steady_unavailability": failed}
        if frequency := float((self.steady * ~down) @ (self.rates @ down.astype(float))):
            figures |= {
                "mut": working / frequency,
                "mdt": failed / frequency,
                "mtbf": 1 / frequency,
            }
        return figures


def markov_chain(transitions: Sequence[Transition], initial: str | None = None) -> Chain:
    """The chain starts in `initial`, by default the first source.

    States left at once are not in it.

    >>> chain = markov_chain([Transition("up", "down", 1e-3), Transition("down", "up", 0.1)])
    >>> round(chain.mttf(chain.marked(["down"])), 6)
    1000.0
    """
    from scipy import sparse

    names = list(dict.fromkeys(name for each in transitions for name in (each.source, each.target)))
    if not names:
        raise InputError("too_little_data", Text("the model is empty.", "le modèle est vide."))
    if len(names) > MOST_STATES:
        raise too_large(names[0], MOST_STATES, STATES)
    numbers, branches = {name: n for n, name in enumerate(names)}, dict[str, float]()
    weights = [
        each.probability * (1 if each.per_hour is None else each.per_hour) for each in transitions
    ]
    for each, weight in zip(transitions, weights, strict=True):
        if not 0 <= weight < math.inf:
            raise ModelError(
                each.source,
                Text(
                    "a rate or probability is negative.", "un taux ou une probabilité est négatif."
                ),
                "out_of_range",
            )
        if each.per_hour is None:
            branches[each.source] = branches.get(each.source, 0) + weight
    for each in transitions:
        if each.source in branches and (
            each.per_hour is not None or abs(branches[each.source] - 1) > 1e-6
        ):
            raise ModelError(
                each.source,
                Text(
                    "a state that is left at once has only probabilities, which add up to 1.",
                    "un état quitté aussitôt n'a que des probabilités, dont la somme vaut 1.",
                ),
            )
    ends = (
        [numbers[each.source] for each in transitions],
        [numbers[each.target] for each in transitions],
    )
    whole = Chain(
        names,
        long_run.off_diagonal(sparse.coo_array((weights, ends), (len(names),) * 2)),
        np.zeros(len(names)),
    )
    whole.initial[whole.marked([initial or names[0]])] = 1
    return without_instants(whole, whole.marked(branches))


def trapped(chain: Chain, is_instant: BoolArray) -> int | None:
    """Return a state from which no time can ever pass."""
    labels, is_final = chain.classes
    caught = is_final & ~np.isin(labels, labels[~is_instant])
    return int(caught.argmax()) if caught.any() else None


def without_instants(chain: Chain, is_instant: BoolArray) -> Chain:
    """Pass through the states that take no time, whose rates weigh their branches."""
    if not is_instant.any():
        return chain
    if (state := trapped(chain, is_instant)) is not None:
        raise ModelError(chain.names[state], ENDLESS)
    rates, initial, names = (
        chain.rates,
        chain.initial,
        chain.named(~is_instant),
    )
    while is_instant.any():
        gone = long_run.apart(rates, is_instant)
        rates, _, onward = long_run.censored(rates, gone)
        initial, is_instant = initial[~gone] + initial[gone] @ onward, is_instant[~gone]
    return Chain(names, rates, initial)
