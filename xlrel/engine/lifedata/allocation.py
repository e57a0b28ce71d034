"""Shares units among stress levels so that an accelerated test tells most: a D-optimal plan."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.lifedata.laws import gauss_points
from xlrel.engine.lifedata.location_scale import log_density, log_survival
from xlrel.engine.lifedata.stresses import Design, Stress
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds

FAILING = Bounds(Text("the share expected to fail", "la part attendue de défaillants"), 1e-9, 1)
MOST_LEVELS = 100


@dataclass(frozen=True)
class Allocation:
    """`even_efficiency` is the worth of the same units shared evenly, as a share of this plan's."""

    units: list[int]
    even_efficiency: float


def allocate(units: float, stresses: Sequence[Stress], failing: ArrayLike = 1.0) -> Allocation:
    """Maximise the determinant of the information on a Weibull model with these stresses.

    `failing` is the share of units expected to fail at each level before the test ends. With 1, it
    is also the plan for readings of degradation.

    >>> allocate(30, [Stress([60, 90, 120])]).units
    [15, 0, 15]
    """
    count = int(np.size(stresses[0].levels)) if stresses else 0
    if not 2 <= count <= MOST_LEVELS:
        cause = Text(
            "give from 2 to {n} stress levels.", "donnez de 2 à {n} niveaux de contrainte."
        )
        raise InputError("too_little_data", cause.format(n=MOST_LEVELS))
    design = Design(stresses, np.ones(count))
    total = int(
        Bounds(
            Text("the number of units", "le nombre d'unités"), design.size + 2, 1e9, whole=True
        ).check(units)
    )
    shares = np.broadcast_to(checked(failing, FAILING), count)
    each = np.array(
        [_information(x, share) for x, share in zip(design.columns.T, shares, strict=True)]
    )

    def worth(weights: FloatArray) -> float:
        return float(
            np.linalg.slogdet(np.tensordot(weights, each, 1) + 1e-14 * np.eye(each.shape[1]))[1]
        )

    weights = np.full(count, 1 / count)
    for _ in range(2000):
        weights *= (
            np.einsum("ij,nji->n", np.linalg.inv(np.tensordot(weights, each, 1)), each)
            / each.shape[1]
        )
    plan = np.floor(weights * total)
    plan[np.argsort(plan - weights * total)[: total - int(plan.sum())]] += 1
    one = np.eye(count)
    for _ in range(1000):
        moves = (
            plan - one[i] + one[j] for i, j in itertools.product(np.flatnonzero(plan), range(count))
        )
        best = max(moves, key=worth)
        if worth(best) <= worth(plan) + 1e-12:
            break
        plan = best
    even = np.exp((worth(np.full(count, total / count)) - worth(plan)) / each.shape[1])
    return Allocation([int(n) for n in plan], float(even))


def _information(terms: FloatArray, failing: float) -> FloatArray:
    """One unit's expected information on the location's coefficients and ln σ."""
    end = np.log(-np.log1p(-min(failing, 1 - 1e-15)))
    z, weights = gauss_points(np.linspace(end - 35, end, 60))
    level, bend, _ = log_density(z, False)
    survival, fall, _ = log_survival(np.array([end]), False)
    location, scale = np.append(-bend, -fall), np.append(-1 - z * bend, -end * fall)
    scores = np.vstack([np.outer([1, *terms], location), scale])
    information: FloatArray = (
        scores * np.append(weights * np.exp(level), np.exp(survival)) @ scores.T
    )
    return information
