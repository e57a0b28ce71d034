"""The state probabilities of a Markov chain over time."""

from __future__ import annotations

import math

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.systems.long_run import MOST_WORK, OPERATIONS, Sparse
from xlrel.engine.systems.structure import too_large

LARGEST_DENSE = 400
_QUICK_WORK = 1e8
_TERMS = 22
_MOST_VECTORS = 150
_MOST_FACTORED = 40_000


def over_time(rates: Sparse, initial: FloatArray, hours: FloatArray, name: str) -> FloatArray:
    """Return a row of state probabilities for each time."""
    exits = rates.sum(axis=1)
    fastest = float(exits.max(initial=0))
    if not fastest or not hours.any():
        return np.tile(initial, (len(hours), 1))
    if len(initial) <= LARGEST_DENSE:
        return _squared(
            rates.toarray() / fastest + np.diag(1 - exits / fastest), initial, hours * fastest
        )
    work = fastest * hours.max() * (rates.nnz + 10_000)
    if work > _QUICK_WORK and len(initial) <= _MOST_FACTORED:
        found, left = np.tile(initial, (len(hours), 1)), hours > 0
        while left.any():
            near = left & (hours >= hours[left].max() / 50)
            if (part := _projected(rates, exits, initial, hours[near])) is None:
                break
            found[near], left = part, left & ~near
        else:
            return found
    if work > MOST_WORK:
        raise too_large(name, MOST_WORK, OPERATIONS)
    return _uniformised(rates, exits, initial, hours)


def _squared(jumps: FloatArray, initial: FloatArray, times: FloatArray) -> FloatArray:
    """Time is in mean jumps: a series of positive terms for its fraction, and a power a digit."""

    def series(start: FloatArray, spans: FloatArray) -> FloatArray:
        term = total = start
        for n in range(1, min(_TERMS + len(jumps), 60)):
            term = term @ jumps * (spans / n)
            total = total + term
        return total / total.sum(axis=1, keepdims=True)

    whole = np.floor(times)
    found = series(np.tile(initial, (len(times), 1)), (times - whole)[:, None])
    power = series(np.eye(len(jumps)), np.ones((1, 1)))
    while whole.any():
        odd = whole % 2 == 1
        found[odd] = found[odd] @ power
        power, whole = power @ power, whole // 2
        power[power < 1e-150] = 0  # denormal numbers would slow every product
        power /= power.sum(axis=1, keepdims=True)
    return found


def _uniformised(
    rates: Sparse, exits: FloatArray, initial: FloatArray, hours: FloatArray
) -> FloatArray:
    from scipy import sparse
    from scipy.special import gammaln, xlogy

    fastest = float(exits.max())
    jumps = sparse.csr_array(rates.T / fastest + sparse.diags_array(1 - exits / fastest))
    found, state, now = np.empty((len(hours), len(initial))), initial, 0.0
    for index in np.argsort(hours):
        mean = fastest * (hours[index] - now)
        counts = np.arange(mean + 9 * math.sqrt(mean) + 30)
        total = np.zeros_like(initial)
        for weight in np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1)).tolist():
            if weight > 1e-30:
                total += weight * state
            state = jumps @ state
        state = found[index] = total / total.sum()
        now = hours[index]
    return found


def _projected(
    rates: Sparse, exits: FloatArray, initial: FloatArray, hours: FloatArray
) -> FloatArray | None:
    """Arnoldi's method on one implicit step, whose cost does not grow with the stiffness."""
    from scipy import sparse
    from scipy.linalg import expm
    from scipy.sparse.linalg import splu

    step = hours.max() / 25
    system = sparse.csc_array(sparse.diags_array(1 + step * exits) - step * rates.T)
    solve = splu(system, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve
    size = np.linalg.norm(initial)
    basis, small = [initial / size], np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    before = None
    for n in range(1, _MOST_VECTORS + 1):
        vector, known = solve(basis[-1]), np.array(basis)
        for _ in range(2):
            along = known @ vector
            vector -= along @ known
            small[:n, n - 1] += along
        small[n, n - 1] = np.linalg.norm(vector)
        is_whole = small[n, n - 1] < 1e-15
        if is_whole or n % 6 == 0:
            with np.errstate(all="ignore"):
                generator = (np.eye(n) - np.linalg.inv(small[:n, :n])) / step
                found = size * np.array([expm(time * generator)[:, 0] for time in hours]) @ known
                found /= found.sum(axis=1, keepdims=True)
                if is_whole or (
                    before is not None and np.allclose(found, before, rtol=1e-6, atol=1e-13)
                ):
                    return np.maximum(found, 0) if np.isfinite(found).all() else None
            before = found
        basis.append(vector / small[n, n - 1])
    return None
