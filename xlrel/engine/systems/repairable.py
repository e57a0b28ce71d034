"""Monte Carlo simulation of a block diagram with ageing, repair, spares and limited repairers.

All the histories of a batch take their next event together. Arrays have a row for each part and a
column for each history. A repaired part is as new, and parts keep running while the system is down.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlrel.engine.arrays import BoolArray, FloatArray
from xlrel.engine.lifedata.laws import Exponential
from xlrel.engine.systems.blocks import Block, Node
from xlrel.engine.systems.simulation import (
    DEFAULT_HISTORIES,
    HISTORIES,
    Tally,
    batches,
    past_budget,
)
from xlrel.limits import DEFAULT_SEED, SEED

Columns = NDArray[np.intp]

_MOST_STOCK = 1000


@dataclass(frozen=True)
class Simulated:
    """`parts` has each part's mean availability over the mission."""

    tally: Tally
    parts: dict[str, float]


def simulate(
    top: Node,
    hours: float,
    histories: int = DEFAULT_HISTORIES,
    repairers: int | None = None,
    seed: int = DEFAULT_SEED,
    repairs: bool = True,
) -> Simulated:
    """With infinite `hours`, each history runs to the system's first failure."""
    tally, random = (
        Tally.empty(hours, int(HISTORIES.check(histories))),
        np.random.default_rng(int(SEED.check(seed))),
    )
    nodes = top.below()
    parts = [node for node in nodes if node.law]
    downtime = np.zeros(len(parts))
    for batch in batches(int(histories), len(nodes)):
        run = _Batch(nodes, hours, np.arange(batch.start, batch.stop), repairers, random, repairs)
        run.finish(tally)
        downtime += run.downtime[: len(parts)]
    return Simulated(
        tally,
        {
            part.name: 1 - float(down) / hours / histories
            for part, down in zip(parts, downtime, strict=True)
        },
    )


class _Batch:
    """Each switch that may fail is one more row, after the parts."""

    def __init__(
        self,
        nodes: list[Node],
        hours: float,
        numbers: Columns,
        repairers: int | None,
        random: np.random.Generator,
        repairs: bool,
    ) -> None:
        self.nodes, self.hours, self.numbers, self.random, self.repairs = (
            nodes,
            hours,
            numbers,
            random,
            repairs,
        )
        self.parts = [node for node in nodes if node.law]
        self.rows = {part: row for row, part in enumerate(self.parts)}
        switched = [node for node in nodes if node.is_cold or node.block.switch < 1]
        pairs = [
            (node, n)
            for node in switched
            if node.block.switch < 1
            for n in range(len(node.members))
        ]
        self.switches = {pair: row for row, pair in enumerate(pairs, len(self.parts))}
        self.blocks: list[Block] = [part.block for part in self.parts] + [
            node.block for node, _ in pairs
        ]
        shape = len(self.blocks), len(numbers)
        self.now, self.is_down = np.zeros(len(numbers)), np.zeros(len(numbers), dtype=bool)
        self.up, self.awaits_spare = np.ones(shape, dtype=bool), np.zeros(shape, dtype=bool)
        self.due, self.downtime = np.full(shape, np.inf), np.zeros(len(self.blocks))
        self.sleepers = sorted(
            {self.rows[n] for node in nodes if node.is_cold for n in node.below() if n.law}
        )
        self.asleep, self.life_left = (
            np.zeros(shape, dtype=bool),
            np.zeros(shape if self.sleepers else (0, len(numbers))),
        )
        self.active = {
            node: np.tile((np.arange(len(node.members)) < node.needed)[:, None], len(numbers))
            for node in switched
        }
        self.crew = np.zeros(
            (repairers if repairers and repairers < len(self.blocks) else 0, len(numbers))
        )
        self.stocks = {
            b.name: np.zeros((b.spares, len(numbers)))
            for b in self.blocks
            if b.spares is not None and b.spares <= _MOST_STOCK
        }
        for row, part in enumerate(self.parts):
            assert part.law is not None
            self.due[row] = part.law.sample(random, len(numbers))

    def finish(self, tally: Tally) -> None:
        steps = 0
        self._settle(tally)
        while True:
            before, self.now = self.now, self.due.min(axis=0)
            going = (
                (self.now <= self.hours)
                if math.isfinite(self.hours)
                else np.isfinite(self.now) & ~self.is_down
            )
            if not going.any():
                return
            steps += 1
            progress = float(before.mean()) / self.hours if math.isfinite(self.hours) else 1.0
            if error := past_budget(
                self.nodes[-1].block.name, steps, progress, len(tally.failures), len(self.nodes)
            ):
                raise error
            if going.mean() < 0.8:
                self._keep(np.flatnonzero(going))
            else:
                self.now[~going] = np.nan
            for row in range(len(self.blocks)):
                if len(columns := np.flatnonzero(self.due[row] == self.now)):
                    self._happen(row, columns)
            self._settle(tally)
            self.now = np.nan_to_num(self.now, nan=min(self.hours, 1e300))

    def _keep(self, columns: Columns) -> None:
        for name in (
            "numbers",
            "now",
            "is_down",
            "up",
            "awaits_spare",
            "due",
            "asleep",
            "life_left",
            "crew",
        ):
            setattr(self, name, getattr(self, name).take(columns, axis=-1))
        self.active = {node: flags.take(columns, axis=1) for node, flags in self.active.items()}
        self.stocks = {name: slots.take(columns, axis=1) for name, slots in self.stocks.items()}

    def _happen(self, row: int, columns: Columns) -> None:
        was_up, waited = self.up[row][columns], self.awaits_spare[row][columns]
        self._fail(row, columns[was_up])
        if waited.any():
            self.awaits_spare[row][columns[waited]] = False
            self._repair(row, columns[waited])
        mended = columns[~(was_up | waited)]
        law = self.parts[row].law if row < len(self.parts) else None
        self.up[row][mended], self.asleep[row][mended] = True, False
        self.due[row][mended] = (
            self.now[mended] + law.sample(self.random, len(mended)) if law else np.inf
        )

    def _fail(self, row: int, columns: Columns) -> None:
        block = self.blocks[row]
        self.up[row][columns] = False
        stock = self.stocks.get(block.name) if row < len(self.parts) else None
        if not (self.repairs and block.repair) or (stock is not None and not len(stock)):
            self._down_until(row, columns, np.full(len(columns), np.inf))
        elif stock is None:
            self._repair(row, columns)
        else:
            # Each place on the shelf holds the time at which it is, or was, filled.
            slots, now = stock[:, columns].argmin(axis=0), self.now[columns]
            ready = stock[slots, columns]
            stock[slots, columns] = np.maximum(
                ready, now + (np.inf if block.resupply_hours is None else block.resupply_hours)
            )
            late = ready > now
            self.awaits_spare[row][columns[late]] = True
            self._down_until(row, columns[late], ready[late])
            self._repair(row, columns[~late])

    def _repair(self, row: int, columns: Columns) -> None:
        """Repairers take the parts in the order in which they come."""
        law, start = self.blocks[row].repair, self.now[columns]
        assert law is not None
        length = law.sample(self.random, len(columns))
        if len(self.crew):
            first = self.crew[:, columns].argmin(axis=0) if len(self.crew) > 1 else 0
            start = np.maximum(start, self.crew[first, columns])
            self.crew[first, columns] = start + length
        self._down_until(row, columns, start + length)

    def _down_until(self, row: int, columns: Columns, end: FloatArray) -> None:
        self.due[row][columns] = end
        if math.isfinite(self.hours):
            self.downtime[row] += np.sum(np.minimum(end, self.hours) - self.now[columns])

    def _settle(self, tally: Tally) -> None:
        working: dict[Node, BoolArray] = {}
        for node in self.nodes:
            if node.law:
                working[node] = self.up[self.rows[node]]
            elif node in self.active:
                working[node] = self._switch(node, [working[member] for member in node.members])
            else:
                working[node] = (
                    sum((working[m] for m in node.members), np.zeros(len(self.now), dtype=np.int16))
                    >= node.needed
                )
        if self.sleepers:
            self._power()
        was_down, self.is_down = self.is_down, ~working[self.nodes[-1]]
        for goes_down, changed in (
            (True, self.is_down & ~was_down),
            (False, was_down & ~self.is_down),
        ):
            columns = np.flatnonzero(changed)
            tally.change(self.numbers[columns], self.now[columns], goes_down)

    def _switch(self, node: Node, working: list[BoolArray]) -> BoolArray:
        """A member stays in service until it fails; one that is mended becomes a spare."""
        active = self.active[node]
        active &= np.array(working)
        count = active.sum(axis=0, dtype=np.int16)
        for number, is_sound in enumerate(working):
            called = is_sound & ~active[number] & (count < node.needed)
            if (row := self.switches.get((node, number))) is not None:
                called &= self.up[row]
                tried = np.flatnonzero(called)
                stuck = tried[self.random.random(len(tried)) >= node.block.switch]
                self._fail(row, stuck)
                called[stuck] = False
            active[number] |= called
            count += called
        return count >= node.needed

    def _power(self) -> None:
        """A part is on if any of its places is.

        Off, it fails at its dormant rate and does not age.
        """
        powered = {self.nodes[-1]: np.ones(len(self.now), dtype=bool)}
        for node in reversed(self.nodes):
            for number, member in enumerate(node.members):
                here = powered[node] & self.active[node][number] if node.is_cold else powered[node]
                powered[member] = powered[member] | here if member in powered else here
        for row in self.sleepers:
            part = self.parts[row]
            changed = np.flatnonzero((powered[part] == self.asleep[row]) & self.up[row])
            wakes = self.asleep[row][changed]
            waking, resting = changed[wakes], changed[~wakes]
            self.asleep[row][changed] = ~wakes
            self.due[row][waking] = self.now[waking] + self.life_left[row][waking]
            self.life_left[row][resting] = self.due[row][resting] - self.now[resting]
            self.due[row][resting] = self.now[resting] + Exponential(part.dormant).sample(
                self.random, len(resting)
            )
