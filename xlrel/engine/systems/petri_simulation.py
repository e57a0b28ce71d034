"""Simulates a Petri net with any delays. All the histories of a batch fire together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.systems.expressions import Expression
from xlrel.engine.systems.markov import ENDLESS
from xlrel.engine.systems.petri import Net
from xlrel.engine.systems.simulation import (
    DEFAULT_HISTORIES,
    HISTORIES,
    Tally,
    batches,
    past_budget,
)
from xlrel.engine.systems.structure import ModelError
from xlrel.limits import DEFAULT_SEED, SEED

_MOST_AT_ONE_TIME = 5000


@dataclass(frozen=True)
class SimulatedNet:
    """Arrays have a column for each history; `means` and `finals` a row for each watched value."""

    tally: Tally
    means: FloatArray
    finals: FloatArray
    firings: FloatArray


def simulate_net(
    net: Net,
    hours: float,
    failed: Expression | None = None,
    watched: list[Expression] | None = None,
    histories: int = DEFAULT_HISTORIES,
    seed: int = DEFAULT_SEED,
) -> SimulatedNet:
    """A marking that lasts no time is not seen.

    Delays that end together fire in the order of the net.
    """
    count, watched = int(HISTORIES.check(histories)), watched or []
    found = SimulatedNet(
        Tally.empty(hours, count),
        np.zeros((len(watched), count)),
        np.zeros((len(watched), count)),
        np.zeros(len(net.transitions)),
    )
    random = np.random.default_rng(int(SEED.check(seed)))
    for batch in batches(count, len(net.transitions)):
        _run(net, hours, failed, watched, np.arange(batch.start, batch.stop), random, found)
    return found


def _run(
    net: Net,
    hours: float,
    failed: Expression | None,
    watched: list[Expression],
    numbers: np.ndarray,
    random: np.random.Generator,
    found: SimulatedNet,
) -> None:
    markings, now = np.tile(net.initial, len(numbers)), np.zeros(len(numbers))
    due, before = (
        np.full((len(net.transitions), len(numbers)), np.inf),
        np.zeros((len(net.transitions), len(numbers))),
    )
    is_down, stalled, steps = np.zeros(len(numbers), dtype=bool), np.zeros(len(numbers)), 0
    while len(numbers):
        degrees = net.degrees(markings)
        for row, each in enumerate(net.transitions):
            if each.delay:
                changed = np.flatnonzero(degrees[row] != before[row])
                enabled = changed[degrees[row][changed] > 0]
                due[row][changed] = np.inf
                due[row][enabled] = (
                    now[enabled] + each.delay.sample(random, len(enabled)) / degrees[row][enabled]
                )
        chosen, then = due.argmin(axis=0), due.min(axis=0)
        if net.is_immediate.any():
            weights = net.immediate_weights(degrees).cumsum(axis=0)
            at_once = np.flatnonzero(weights[-1])
            chosen[at_once] = (
                weights[:, at_once] <= random.random(len(at_once)) * weights[-1][at_once]
            ).sum(axis=0)
            then[at_once] = now[at_once]
        lasts, going = then > now, then <= hours
        for row, value in enumerate(each(markings) for each in watched):
            found.means[row, numbers] += value * (np.minimum(then, hours) - now) / hours
            found.finals[row, numbers[~going]] = value[~going]
        if failed:
            was_down, is_down = is_down, np.where(lasts, failed(markings) != 0, is_down)
            for goes_down, flips in ((True, is_down & ~was_down), (False, was_down & ~is_down)):
                found.tally.change(numbers[flips], now[flips], goes_down)
        stalled, steps = (stalled + 1) * ~lasts, steps + 1
        busiest = net.transitions[chosen[stalled.argmax()]].name
        if stalled.max() > _MOST_AT_ONE_TIME:
            raise ModelError(busiest, ENDLESS)
        if stalled.max() < 500 and (
            error := past_budget(
                busiest, steps, float(now.mean()) / hours, len(found.tally.failures), len(due)
            )
        ):
            raise error
        if not going.all():
            numbers, markings, due, degrees, is_down, stalled, chosen, then = (
                array.compress(going, axis=-1)
                for array in (numbers, markings, due, degrees, is_down, stalled, chosen, then)
            )
        found.firings[:] += np.bincount(chosen, minlength=len(due)) / len(found.tally.failures)
        markings, now, before = markings + net.changes[:, chosen], then, degrees
        before[chosen, np.arange(len(numbers))] = -1
