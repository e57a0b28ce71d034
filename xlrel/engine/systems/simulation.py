"""What the simulations share: their budget, and the tally of a system's ups and downs."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.estimates import Estimate, mean_of, share_of
from xlrel.engine.systems.structure import ModelError, too_large
from xlrel.language import Text
from xlrel.limits import Bounds

HISTORIES = Bounds(
    Text("the number of histories", "le nombre d'histoires"), 2, 5_000_000, whole=True
)
DEFAULT_HISTORIES = 10_000
MOST_UPDATES = 2e9
MOST_STEPS = 200_000
CURVE_STEPS = 20
_PILOT = 64
_CELLS = 400_000
_SHORTEN = Text(
    "Take fewer histories, or a shorter mission.",
    "Prenez moins d'histoires, ou une mission plus courte.",
)


def batches(histories: int, width: int) -> list[slice]:
    """A small batch goes first, so that a model past its budget is refused quickly."""
    starts = [0, *range(_PILOT, histories, max(_CELLS // width, 500)), histories]
    return [slice(start, end) for start, end in pairwise(starts)]


def past_budget(
    name: str, steps: int, progress: float, histories: int, width: int
) -> ModelError | None:
    """`progress` is the share of the mission that the histories have covered so far."""
    expected = steps / max(progress, 1e-12) if steps % 1000 == 0 else steps
    if expected > MOST_STEPS:
        return too_large(
            name, MOST_STEPS, Text("events in one history", "événements par histoire"), _SHORTEN
        )
    if expected * histories * width > MOST_UPDATES:
        return too_large(
            name,
            MOST_UPDATES,
            Text("simulated events × elements", "événements simulés × éléments"),
            _SHORTEN,
        )
    return None


@dataclass
class Tally:
    """For each history: its first failure, its failures, and its time down.

    `down_at` counts them at `times`.
    """

    times: FloatArray
    first_failure: FloatArray
    failures: FloatArray
    downtime: FloatArray
    _changes: FloatArray

    @classmethod
    def empty(cls, hours: float, histories: int) -> Tally:
        times = np.linspace(0, hours, CURVE_STEPS + 1) if np.isfinite(hours) else np.zeros(1)
        return cls(
            times,
            np.full(histories, np.inf),
            np.zeros(histories),
            np.zeros(histories),
            np.zeros(len(times) + 1),
        )

    def change(self, histories: np.ndarray, now: FloatArray, goes_down: bool) -> None:
        sign = 1 if goes_down else -1
        self.downtime[histories] += sign * (self.times[-1] - now)
        self._changes += sign * np.bincount(
            np.searchsorted(self.times, now), minlength=len(self._changes)
        )
        if goes_down:
            self.failures[histories] += 1
            self.first_failure[histories] = np.minimum(self.first_failure[histories], now)

    def reliability(self, confidence: float) -> list[Estimate]:
        count = len(self.failures)
        return [
            share_of(int(np.sum(self.first_failure > time)), count, confidence)
            for time in self.times
        ]

    def availability(self, confidence: float) -> list[Estimate]:
        count = len(self.failures)
        return [
            share_of(count - int(down), count, confidence) for down in np.cumsum(self._changes)[:-1]
        ]

    def figures(self, confidence: float) -> dict[str, Estimate]:
        """If no history failed, the mean availability can only be bounded by the reliability."""
        reliability = self.reliability(confidence)[-1]
        mean = mean_of(1 - self.downtime / self.times[-1], confidence).through(
            lambda x: min(max(x, 0.0), 1.0)
        )
        failures = mean_of(self.failures, confidence).through(lambda x: max(x, 0.0))
        return {
            "reliability": reliability,
            "availability": self.availability(confidence)[-1],
            "mean_availability": mean if self.failures.any() else reliability,
            "expected_failures": failures
            if self.failures.any()
            else reliability.through(lambda x: 1 - x),
        }
