"""The long run of a Markov chain, without a single subtraction, so that no stiffness costs digits.

States are censored one group at a time, as Grassmann, Taksar and Heyman do one by one.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from xlrel.engine.arrays import BoolArray, FloatArray
from xlrel.engine.systems.structure import too_large
from xlrel.language import Text

Sparse = Any

_SMALL = 200
_LARGEST_DENSE = 4000
_MOST_ENTRIES = 1_500_000
MOST_WORK = 2e10
OPERATIONS = Text("operations", "opérations")


def off_diagonal(rates: Sparse) -> Sparse:
    from scipy import sparse

    found = sparse.csr_array(rates, copy=True)
    found.data[found.indices == np.repeat(np.arange(found.shape[0]), np.diff(found.indptr))] = 0
    found.eliminate_zeros()
    return found


def apart(rates: Sparse, allowed: BoolArray) -> BoolArray:
    """Choose allowed states with few neighbours, no two of which are neighbours."""
    from scipy import sparse

    both = sparse.csr_array(rates + rates.T)
    size, degrees = len(allowed), np.diff(both.indptr)
    ranks = np.where(allowed, degrees + np.arange(size) * 0.6180339887 % 1, np.inf)
    chosen = np.zeros(size, dtype=bool)
    for _ in range(3):
        least = np.minimum.reduceat(np.append(ranks[both.indices], np.inf), both.indptr[:-1])
        fresh = (ranks < least) | (np.isfinite(ranks) & (degrees == 0))
        chosen |= fresh
        ranks[fresh | (both @ fresh.astype(float) > 0)] = np.inf
    return chosen


def censored(rates: Sparse, gone: BoolArray) -> tuple[Sparse, Sparse, Sparse]:
    """Remove states that are `apart`.

    Return the rates that are left, the time spent in each removed state for a unit of time in each
    other, and where each removed one leads.
    """
    from scipy import sparse

    leaving, kept = rates[gone], rates[~gone]
    stay = sparse.diags_array(1 / leaving.sum(axis=1))
    entering, onward = kept[:, gone], stay @ leaving[:, ~gone]
    return off_diagonal(kept[:, ~gone] + entering @ onward), entering @ stay, onward


def stationary(rates: Sparse, name: str) -> FloatArray:
    """Return the long-run probabilities of a chain in which every state leads to every other."""
    left, steps = rates, []
    while (size := left.shape[0]) > _SMALL and (size > _LARGEST_DENSE or left.nnz < size**2 / 10):
        if left.nnz > _MOST_ENTRIES:
            if size > _LARGEST_DENSE:
                return _iterated(rates, name)
            break
        degrees = np.diff(left.indptr)
        gone = apart(left, degrees <= np.quantile(degrees, 0.6))
        left, spent, _ = censored(left, gone)
        steps.append((gone, spent))
    dense = left.toarray()
    while size > 1:
        kept = max(size - _SMALL, 1)
        leaving = dense[kept:size, :kept]
        spent = dense[:kept, kept:size] @ _sojourns(
            dense[kept:size, kept:size], leaving.sum(axis=1)
        )
        for start in range(0, kept, _SMALL):
            rows = slice(start, min(start + _SMALL, kept))
            dense[rows, :kept] += spent[rows] @ leaving
        steps.append((np.arange(size) >= kept, spent))
        size = kept
    weights = np.ones(1)
    for gone, spent in reversed(steps):
        known, weights = weights / weights.max(), np.empty(len(gone))
        weights[~gone], weights[gone] = known, known @ spent
    return weights / weights.sum()


def _sojourns(rates: FloatArray, leak: FloatArray) -> FloatArray:
    """Return the mean time spent in each state, from each, before leaking out."""
    if len(leak) <= 1:
        return np.diag(1 / np.maximum(leak, 1e-290))
    half = len(leak) // 2
    across, back = rates[:half, half:], rates[half:, :half]
    first = _sojourns(rates[:half, :half], leak[:half] + across.sum(axis=1))
    out, home = first @ across, back @ first
    second = _sojourns(rates[half:, half:] + back @ out, leak[half:] + home @ leak[:half])
    returning = second @ home
    return np.vstack(
        [np.hstack([first + out @ returning, out @ second]), np.hstack([returning, second])]
    )


def _iterated(rates: Sparse, name: str) -> FloatArray:
    """For a graph too tangled to censor. Two different starts must come to the same answer."""
    from scipy import sparse

    exits = rates.sum(axis=1)
    jumps = sparse.csr_array(
        (sparse.diags_array(0.9 / exits) @ rates).T + 0.1 * sparse.eye_array(len(exits))
    )
    visits = np.zeros((len(exits), 2))
    visits[0, 0], visits[:, 1] = 1, 1 / len(exits)
    for _ in range(int(MOST_WORK / 200 / jumps.nnz)):
        for _ in range(100):
            visits = jumps @ visits
        if np.allclose(visits[:, 0], visits[:, 1], rtol=1e-10, atol=1e-25):
            return visits[:, 0] / exits / np.sum(visits[:, 0] / exits)
    raise too_large(name, MOST_WORK, OPERATIONS)
