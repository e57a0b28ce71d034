"""Builds a life profile from daily schedules, and merges profiles by weight."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from xlrel.engine.fides.profile import YEAR_HOURS, LifeProfile, Phase
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds

DAY_HOURS = 24.0
DAYS = Bounds(Text("the number of days", "le nombre de jours"), 0, exclusive=True)
SHARE = Bounds(Text("the profile's weight", "le poids du profil"), 0)


@dataclass(frozen=True)
class Day:
    """A kind of day: how many there are, and its (state, hours) in order, over 24 hours."""

    name: str
    count: float
    periods: Sequence[tuple[str, float]]


@dataclass
class _Visit:
    """A stay in a state. Stays in other states may be nested in it."""

    state: str
    hours: float = 0.0


@dataclass
class _Tally:
    hours: float = 0.0
    cycle_hours: list[float] = field(default_factory=list)


def from_schedule(days: Sequence[Day], states: Mapping[str, Phase]) -> LifeProfile:
    """Return one phase for each state of each kind of day, with its thermal cycles.

    `states` gives each state's stresses; its hours and cycles are ignored. Cycles are counted from
    the day's resting state, the longest unpowered one. A cycle is a round trip: leaving a state
    and coming back to it. One made from within another is nested, and has only its own swing.
    States passed through without coming back make one cycle together, over their whole range. The
    resting state has one cycle a day of its own `swing_degc`, about its temperature.
    """
    phases = []
    for day in days:
        tallies = _cycles(day, states)
        for (state, swing, peak), tally in tallies.items():
            name = f"{day.name}: {state}" if len(days) > 1 else state
            if sum(key[0] == state for key in tallies) > 1:
                name += f" (ΔT {swing:g})"
            cycles = len(tally.cycle_hours) if swing else 0
            phases.append(
                replace(
                    states[state],
                    name=name,
                    hours=tally.hours * DAYS.check(day.count),
                    swing_degc=swing,
                    cycles=cycles * day.count,
                    cycle_hours=sum(tally.cycle_hours) / cycles if cycles else 0.0,
                    peak_degc=peak,
                )
            )
    return LifeProfile(tuple(phases))


def merged(profiles: Mapping[str, tuple[LifeProfile, float]]) -> LifeProfile:
    """Return one year whose failure rate is the weighted mean of those of the named profiles."""
    total = sum(SHARE.check(weight) for _, weight in profiles.values())
    phases = []
    for name, (profile, weight) in profiles.items():
        if weight:
            scale = weight / total * YEAR_HOURS / profile.hours
            phases += [
                replace(p, name=f"{name}: {p.name}", hours=p.hours * scale, cycles=p.cycles * scale)
                for p in profile.phases
            ]
    return LifeProfile(tuple(phases))


def _cycles(day: Day, states: Mapping[str, Phase]) -> dict[tuple[str, float, float], _Tally]:
    """Tally one day's hours and cycles by (state, swing, peak)."""
    periods = [(state, hours) for state, hours in day.periods if hours]
    length = sum(hours for _, hours in periods)
    if abs(length - DAY_HOURS) > 1e-3:
        cause = Text(
            'the day "{name}" lasts {hours} h. Make its periods cover 24 h.',
            "la journée « {name} » dure {hours} h. Ses périodes doivent couvrir 24 h.",
        )
        raise InputError("out_of_range", cause.format(name=day.name, hours=float(length)))
    totals = {
        state: sum(hours for other, hours in periods if other == state) for state, _ in periods
    }
    rest = max(totals, key=lambda state: (not states[state].powered, totals[state]))
    start = [state for state, _ in periods].index(rest)

    ambient = states[rest]
    resting = (rest, ambient.swing_degc, ambient.ambient_degc + ambient.swing_degc / 2)
    tallies = {resting: _Tally(totals[rest], [totals[rest]])}
    stack = [_Visit(rest)]
    for state, hours in [*periods[start:], *periods[:start], (rest, 0.0)]:
        open_states = [visit.state for visit in stack]
        if state not in open_states:
            stack.append(_Visit(state))
        elif trip := stack[open_states.index(state) + 1 :]:
            del stack[-len(trip) :]
            _close(trip, states[state].ambient_degc, states, tallies)
        stack[-1].hours += hours
    order = list(totals)
    return dict(sorted(tallies.items(), key=lambda item: order.index(item[0][0])))


def _close(
    trip: list[_Visit],
    base_degc: float,
    states: Mapping[str, Phase],
    tallies: dict[tuple[str, float, float], _Tally],
) -> None:
    """Count one round trip, in the phase of the state that lies farthest from its base."""
    reached = [base_degc, *(states[visit.state].ambient_degc for visit in trip)]
    farthest = max(trip, key=lambda visit: abs(states[visit.state].ambient_degc - base_degc))
    for visit in trip:
        cycle = (max(reached) - min(reached), max(reached))
        swing, peak = cycle if visit is farthest else (0.0, states[visit.state].ambient_degc)
        tally = tallies.setdefault((visit.state, swing, peak), _Tally())
        tally.hours += visit.hours
        tally.cycle_hours.append(sum(other.hours for other in trip))
