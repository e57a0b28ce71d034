"""Fits a gamma or Wiener process to readings of wear."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.lifedata.fit import Fit
from xlrel.engine.lifedata.processes import (
    KINDS,
    POWER,
    PROCESSES,
    THRESHOLD,
    GammaProcess,
    WienerProcess,
)
from xlrel.engine.lifedata.stresses import Design, Stress
from xlrel.engine.maximising import highest
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.limits import AGE, Bounds

READING = Bounds(Text("the reading", "la mesure"))


class ReadingError(InputError):
    """A fault of one reading, whose `index` the caller can turn into a cell."""

    def __init__(self, index: int, cause: Text) -> None:
        super().__init__("out_of_range", cause)
        self.index = index


@dataclass(frozen=True)
class Steps:
    """Each change between two readings of a unit. Wear that falls is counted upwards."""

    earlier: NDArray[np.intp]
    later: NDArray[np.intp]
    start: FloatArray
    end: FloatArray
    rise: FloatArray


def steps_of(units: Sequence[Hashable], hours: ArrayLike, readings: ArrayLike) -> Steps:
    ages, values = checked(hours, AGE), checked(readings, READING)
    numbers: dict[Hashable, int] = {}
    which = np.array([numbers.setdefault(unit, len(numbers)) for unit in units], dtype=int)
    order = np.lexsort((ages, which))
    same = np.diff(which[order]) == 0
    earlier, later = order[:-1][same], order[1:][same]
    rise = values[later] - values[earlier]
    _refuse(
        later,
        ages[later] == ages[earlier],
        Text(
            "this unit has two readings at this time. Keep one.",
            "cette unité a deux mesures à cet instant. Gardez-en une.",
        ),
    )
    return Steps(earlier, later, ages[earlier], ages[later], -rise if rise.sum() < 0 else rise)


def fit_degradation(
    units: Sequence[Hashable],
    hours: ArrayLike,
    readings: ArrayLike,
    kind: str = "gamma",
    threshold: float = 1.0,
    *,
    q: float | None = None,
    stresses: Sequence[Stress] = (),
) -> Fit:
    """Fit a process by maximum likelihood. `threshold` is the change from time 0 that is a failure.

    `q` = 1 fixes a steady drift. A stress speeds time up; units do not differ but by chance.
    """
    kind, steps = PROCESSES.key(kind), steps_of(units, hours, readings)
    THRESHOLD.check(threshold)
    least = 4 + len(stresses) - (q is not None)
    if len(steps.rise) < least or (q is None and len(np.unique(steps.end)) < 2):
        cause = Text(
            "at least {n} changes between readings of one unit are needed, at two ages or more "
            "unless q is fixed.",
            "il faut au moins {n} écarts entre mesures d'une même unité, à deux âges au moins si "
            "q n'est pas fixé.",
        )
        raise InputError("too_little_data", cause.format(n=least))
    if kind == "gamma":
        _refuse(
            steps.later,
            steps.rise <= 0,
            Text(
                "the wear does not grow since the reading before, as a gamma process must. Use "
                "the Wiener process.",
                "l'usure ne croît pas depuis la mesure précédente, comme l'exige un processus "
                "gamma. Prenez le processus de Wiener.",
            ),
        )
    for stress in stresses:
        levels = np.asarray(stress.levels)
        _refuse(
            steps.later,
            levels[steps.later] != levels[steps.earlier],
            Text(
                "this unit's stress changes. Each unit must stay at one stress.",
                "la contrainte de cette unité change. Chaque unité doit rester à une même "
                "contrainte.",
            ),
        )
    design = Design(
        [replace(s, levels=np.asarray(s.levels)[steps.later]) for s in stresses],
        np.ones(len(steps.rise)),
    )
    unit, spans = float(steps.end.mean()), steps.end - steps.start
    drift = float(steps.rise.sum() / spans.sum())
    variance = float(np.mean((steps.rise - drift * spans) ** 2 / spans))
    if drift <= 0 or variance <= 1e-20 * drift**2 * unit:
        raise InputError("no_maximum", _NO_MAXIMUM)

    def law(theta: FloatArray) -> GammaProcess | WienerProcess:
        power, spread = np.exp(theta[1]) if q is None else q, np.exp(theta[2])
        level = np.exp(theta[0]) / (spread if kind == "gamma" else 1)
        return KINDS[kind](level / unit**power, power, spread, threshold)

    def likelihood(theta: FloatArray) -> FloatArray:
        stretched = law(theta).stretched(design.stretch(theta[3:]))
        total: FloatArray = stretched.log_density(steps.start, steps.end, steps.rise).sum(axis=-1)
        return total

    spread = math.log(variance / drift) if kind == "gamma" else math.log(variance) / 2
    powers = (0.5, 1.0, 2.0) if q is None else (POWER.check(q),)
    starts = [
        [math.log(drift * unit), math.log(power), spread, *[0.0] * design.size] for power in powers
    ]
    reach = np.array([30, 3 * (q is None), 15, *[30] * design.size])
    middle = np.array(starts[len(starts) // 2])
    top = highest(likelihood, starts, middle - reach, middle + reach)
    if top.peak is None or top.pinned.sum() > (q is not None):
        raise InputError("no_maximum", _NO_MAXIMUM)
    late = len(set(units)) > np.sum(steps.start == 0)
    return Fit(kind, top.peak, design, law, remarks=(_NO_START,) if late else ())


def _refuse(rows: NDArray[np.intp], is_wrong: ArrayLike, cause: Text) -> None:
    if np.any(is_wrong):
        raise ReadingError(int(rows[np.argmax(is_wrong)]), cause)


_NO_MAXIMUM = Text(
    "the likelihood has no maximum: the readings show no drift, or no scatter about it.",
    "la vraisemblance n'a pas de maximum : les mesures ne montrent pas de dérive, ou pas de "
    "dispersion autour d'elle.",
)
_NO_START = Remark(
    "note",
    "input_ignored",
    Text(
        "Some units have no reading at time 0, so their wear before their first reading is not "
        "used.",
        "Certaines unités n'ont pas de mesure au temps 0 : leur usure avant la première mesure "
        "n'est pas utilisée.",
    ),
)
