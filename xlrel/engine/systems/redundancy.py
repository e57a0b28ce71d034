"""The life of a group in cold redundancy, whose spares wait unpowered for their turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray
from xlrel.engine.lifedata.laws import Exponential, Law
from xlrel.engine.systems.markov import Chain, Transition, markov_chain
from xlrel.engine.systems.transient import LARGEST_DENSE
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import AGE, RATE, Bounds

SWITCH = Bounds(Text("the switch's reliability", "la fiabilité du commutateur"), 0, 1)
DUTY = Bounds(Text("the duty", "le taux d'utilisation"), 0, 1)
DORMANT_RATIO = Bounds(Text("the dormant ratio", "le rapport dormant"), 0, 1)
_LEVELS = np.concatenate([np.geomspace(1e-14, 0.1, 27), np.geomspace(0.15, 80, 24)])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class Member:
    """`dormant` is its constant rate while it waits, per hour."""

    law: Law
    dormant: float


def hazard_of(failed: FloatArray, working: FloatArray) -> FloatArray:
    """Return −ln R from whichever of the two is the more precise."""
    with np.errstate(divide="ignore"):
        return np.where(
            failed < 0.5, -np.log1p(-np.clip(failed, 0, 0.5)), -np.log(np.maximum(working, 0))
        )


def duty_factor(duty: float, dormant_ratio: float = 0.1) -> float:
    """Return a rate with a duty cycle, over the rate when always on."""
    return DUTY.check(duty) + (1 - duty) * DORMANT_RATIO.check(dormant_ratio)


def _counts(needed: float, installed: float) -> tuple[int, int]:
    total = Bounds(Text("installed", "installed"), 1, 1e6, whole=True).check(installed)
    return int(Bounds(Text("needed", "needed"), 1, total, whole=True).check(needed)), int(total)


def hot_redundancy(
    needed: float, installed: float, rate_fit: float, hours: float, switch: float = 1.0
) -> float:
    """Return the reliability of like units that all run.

    Each spare takes over with the chance `switch`.

    >>> round(hot_redundancy(1, 2, 1000, 43_800, 0.8), 6)
    0.98996
    """
    from scipy.special import bdtrc, gammaln, xlogy

    least, total = _counts(needed, installed)
    spent, spares = RATE.check(rate_fit) * AGE.check(hours) / FIT_HOURS, total - least
    lost = np.arange(min(least, spares) + 1)
    ways = gammaln(least + 1) - gammaln(lost + 1) - gammaln(least - lost + 1)
    chances = np.exp(ways + xlogy(lost, -np.expm1(-spent)) - (least - lost) * spent)
    return float(min(chances @ bdtrc(lost - 1, spares, np.exp(-spent) * SWITCH.check(switch)), 1))


def cold_redundancy(
    needed: float,
    installed: float,
    rate_fit: float,
    hours: float,
    dormant_ratio: float = 0.1,
    duty: float = 1.0,
    switch: float = 1.0,
) -> float:
    """Return the reliability of like units whose spares are off, by RNC-CNES-Q-30-504, annex 2.

    >>> round(cold_redundancy(2, 4, 10_000, 43_800, duty=0.5), 6)
    0.983709
    """
    from scipy.special import exprel, gammaln, xlogy

    least, total = _counts(needed, installed)
    rate = RATE.check(rate_fit) / FIT_HOURS
    active, dormant = rate * duty_factor(duty, dormant_ratio), rate * dormant_ratio
    if SWITCH.check(switch) < 1:
        if not (law := cold_group(least, [Member(Exponential(active), dormant)] * total, switch)):
            raise InputError(
                "model_too_large",
                Text(
                    "with a switch that may fail, there are too many spares.",
                    "avec un commutateur faillible, il y a trop de rechanges.",
                ),
            )
        return float(law.reliability(AGE.check(hours)))
    lost = np.arange(total - least + 1)
    exits = least * active + (total - least - lost) * dormant
    with np.errstate(divide="ignore"):
        products = np.append(0, np.cumsum(np.log(exits[:-1])))
    terms = products + xlogy(lost, AGE.check(hours) * exprel(-dormant * hours)) - gammaln(lost + 1)
    return float(min(np.exp(terms - exits * hours).sum(), 1))


def cold_group(needed: int, members: Sequence[Member], switch: float) -> Law | None:
    """Return the group's law, or None if only a simulation can give it."""
    if all(isinstance(member.law, Exponential) for member in members):
        return _constant(needed, members, switch)
    if needed == 1:
        law = members[0].law
        for number, spare in enumerate(members[1:]):
            law = _Relay(_Tabulated(law) if number else law, spare, switch)
        return law
    if len(members) == needed + 1:
        return _OneSpare(tuple(_Relay(member.law, members[-1], switch) for member in members[:-1]))
    return None


@dataclass(frozen=True)
class _Absorption(Law):
    chain: Chain

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        states, down = self.chain.probabilities(hours), self.chain.marked(["down"])
        return hazard_of(states @ down, states @ ~down).reshape(np.shape(hours))


def _constant(needed: int, members: Sequence[Member], switch: float) -> Law | None:
    """A state is the rates of the active members, and the spares that are left, in order."""
    units = tuple((float(member.law.hazard(1.0)), member.dormant) for member in members)
    states = [(tuple(sorted(rate for rate, _ in units[:needed])), units[needed:])]
    numbers, transitions = {states[0]: 0}, [Transition("0", "down", 0.0)]
    for number, (active, spares) in enumerate(states):
        moves = [
            ((active, spares[:n] + spares[n + 1 :]), spare[1]) for n, spare in enumerate(spares)
        ]
        for rate in set(active):
            others = list(active)
            others.remove(rate)
            flow = rate * active.count(rate)
            for n, spare in enumerate(spares):
                moves.append(((tuple(sorted([*others, spare[0]])), spares[n + 1 :]), flow * switch))
                flow *= 1 - switch
            transitions.append(Transition(str(number), "down", flow))
        for state, flow in moves:
            if flow and state not in numbers:
                numbers[state] = len(states)
                states.append(state)
            if flow:
                transitions.append(Transition(str(number), str(numbers[state]), flow))
        if len(states) >= LARGEST_DENSE:
            return None
    return _Absorption(markov_chain(transitions))


@dataclass(frozen=True)
class _Relay(Law):
    """When the first fails, at u, the spare takes over if it has lasted: s · exp(−dormant · u)."""

    first: Law
    spare: Member
    switch: float

    @cached_property
    def _marks(self) -> tuple[FloatArray, FloatArray]:
        return self.first.age_at(_LEVELS), self.spare.law.age_at(_LEVELS)

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        ages = np.ravel(np.asarray(hours, dtype=float))
        parts = [self._at(part[:, None]) for part in np.array_split(ages, len(ages) // 500 + 1)]
        return np.concatenate(parts).reshape(np.shape(hours))

    def _at(self, ages: FloatArray) -> FloatArray:
        """Integrate between the quantiles of both laws. Each panel's mass is exact."""
        own, spare = self._marks
        edges = np.sort(np.clip(np.hstack([0 * ages, own + 0 * ages, ages - spare, ages]), 0, ages))
        spent = self.first.cumulative_hazard(edges)
        with np.errstate(all="ignore"):
            masses = np.nan_to_num(np.exp(-spent[:, :-1]) * -np.expm1(-np.diff(spent)))
            points = edges[:, :-1, None] + np.diff(edges)[:, :, None] * (1 + _NODES) / 2
            weights = (
                np.nan_to_num(
                    self.first.hazard(points) * self.first.reliability(points), posinf=0
                ).clip(1e-300)
                * _WEIGHTS
            )
        weights *= (masses / weights.sum(axis=2))[:, :, None]
        lost = self.spare.dormant * points + self.spare.law.cumulative_hazard(
            np.maximum(ages[:, :, None] - points, 0)
        )
        failed = (weights * (1 - self.switch - self.switch * np.expm1(-lost))).sum(axis=(1, 2))
        working = (weights * self.switch * np.exp(-lost)).sum(axis=(1, 2)) + np.exp(-spent[:, -1])
        at_once = -np.expm1(-spent[:, 0])
        takes_over = self.switch * self.spare.law.reliability(ages[:, 0])
        return hazard_of(failed + at_once * (1 - takes_over), working + at_once * takes_over)


class _Tabulated(Law):
    """A relay as a spline, so that the next need not integrate it at each point."""

    def __init__(self, law: Law) -> None:
        from scipy.interpolate import CubicSpline

        scan = np.linspace(-40, 60, 201)
        spent = law.cumulative_hazard(np.exp(scan))
        last = np.argmax(spent > 90) or len(scan) - 1
        rough = np.linspace(scan[max(int(np.argmax(spent > 1e-16)) - 1, 0)], scan[last], 300)
        heights = np.log(np.clip(law.cumulative_hazard(np.exp(rough)), 1e-18, 200))
        self._logs = np.interp(
            np.linspace(0, 2, 1000), _progress(rough) + _progress(heights), rough
        )
        self._spline = CubicSpline(
            self._logs, np.log(np.clip(law.cumulative_hazard(np.exp(self._logs)), 1e-18, 200))
        )

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        logs = np.log(np.maximum(np.asarray(hours, dtype=float), 1e-300))
        return np.exp(self._spline(np.clip(logs, self._logs[0], self._logs[-1])))


def _progress(values: FloatArray) -> FloatArray:
    return (values - values[0]) / (np.ptp(values) or 1)


@dataclass(frozen=True)
class _OneSpare(Law):
    """Either every active member lasts, or all but one do, and the spare relays that one."""

    relays: tuple[_Relay, ...]

    def cumulative_hazard(self, hours: ArrayLike) -> FloatArray:
        intact, patched, failed = (
            np.ones(np.shape(hours)),
            np.zeros(np.shape(hours)),
            np.zeros(np.shape(hours)),
        )
        for relay in self.relays:
            lasts, fails, both = (
                relay.first.reliability(hours),
                relay.first.unreliability(hours),
                relay.unreliability(hours),
            )
            failed = failed + patched * fails + intact * both
            patched, intact = (
                patched * lasts
                + intact
                * np.maximum(
                    np.where(fails < 0.5, fails - both, relay.reliability(hours) - lasts), 0
                ),
                intact * lasts,
            )
        return hazard_of(failed, intact + patched)
