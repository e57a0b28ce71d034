"""The truncated sequential test of MIL-HDBK-781, for a constant failure rate."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.data import data_rows
from xlrel.engine.testplans.constant_rate import FAILURES
from xlrel.engine.testplans.demonstration import MTBF, discrimination, fixed_plan, hours_to_show
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import AGE, Bounds
from xlrel.words import Vocabulary

MOST_FAILURES = 2000
DECISIONS = {
    "accept": Text("Accept", "Accepter"),
    "reject": Text("Reject", "Rejeter"),
    "continue": Text("Continue", "Continuer"),
}
_STANDARD = {row["plan"]: row for row in data_rows(__package__, "sequential_plans.csv")}
SEQUENTIAL_PLANS = Vocabulary(
    "sequential_plans",
    Text("sequential plan", "plan séquentiel"),
    {k: Text(k, k) for k in _STANDARD},
)


@dataclass(frozen=True)
class SequentialPlan:
    """With r failures, reject up to `reject_hours[r]` and accept from `accept_hours[r]`.

    One failure more than these hold always rejects. `lines` are a, b and c of a + bt < r < c + bt,
    for a plan made by formula.
    """

    theta0: float
    theta1: float
    reject_hours: FloatArray
    accept_hours: FloatArray
    lines: tuple[float, float, float] | None = None

    @property
    def most_failures(self) -> int:
        return len(self.accept_hours)

    @property
    def most_hours(self) -> float:
        return float(self.accept_hours[-1])

    def decision(self, hours: float, failures: float) -> str:
        """Return "accept", "reject" or "continue" for one point of the chart."""
        count, hours = int(FAILURES.check(failures)), AGE.check(hours)
        if count >= self.most_failures:
            return "reject"
        if hours >= self.accept_hours[count]:
            return "accept"
        return "reject" if 0 < self.reject_hours[count] >= hours else "continue"

    def first_decision(self, failure_hours: ArrayLike, hours: float) -> tuple[str, float, int]:
        """Follow a test up to `hours`. Return its decision, and the hours and failures then."""
        name = Text("a failure time", "un instant de défaillance")
        times = np.sort(checked(failure_hours, Bounds(name, 0, AGE.check(hours), "h")))
        for count, time in enumerate(times.tolist()):
            if time > self.accept_hours[count]:
                return "accept", float(self.accept_hours[count]), count
            if self.decision(time, count + 1) == "reject":
                return "reject", time, count + 1
        count = len(times)
        return self.decision(hours, count), min(hours, float(self.accept_hours[count])), count

    def outcome(self, mtbf: float) -> tuple[float, float]:
        """Return the exact chance of acceptance, and the mean hours to a decision."""
        from scipy.special import gammainc

        running = np.zeros(self.most_failures)
        running[0], accepted, hours, now = 1.0, 0.0, 0.0, 0.0
        for time in np.unique([*self.reject_hours, *self.accept_hours]).tolist():
            first = int(np.sum(self.accept_hours <= now))
            width = int(np.sum(self.reject_hours <= now)) - first
            if time > now and width > 0:
                live = running[first : first + width]
                at_least = gammainc(np.arange(1, width + 1), (time - now) / MTBF.check(mtbf))
                hours += mtbf * float(np.convolve(live, at_least)[:width].sum())
                live[:] = np.convolve(live, -np.diff(at_least, prepend=1.0))[:width]
            ended = self.accept_hours <= time
            accepted += float(running[ended].sum())
            running[ended], now = 0, time
        return accepted, hours

    def acceptance(self, mtbf: float) -> float:
        return self.outcome(mtbf)[0]


def sequential_plan(theta0: float, theta1: float, alpha: float, beta: float) -> SequentialPlan:
    """Return the plan for a producer's risk α at θ0, and a consumer's risk β at θ1.

    With d = θ0 / θ1: a = ln(β / (1 − α)) / ln d, b = (1/θ1 − 1/θ0) / ln d, and c = ln((1 − β) / α ·
    (d + 1) / 2d) / ln d. It is cut where a test ended by failures would do.

    >>> plan = sequential_plan(200, 100, 0.1, 0.1)
    >>> plan.most_failures, round(plan.most_hours, 2)
    (15, 2059.92)
    """
    ratio, most = (
        discrimination(theta0, theta1),
        fixed_plan(theta0, theta1, alpha, beta).failures + 1,
    )
    if most > MOST_FAILURES:
        cause = Text(
            "θ0 and θ1 are so close that the test may need over {most} failures. Set them further "
            "apart.",
            "θ0 et θ1 sont si proches que l'essai peut demander plus de {most} défaillances. "
            "Écartez-les.",
        )
        raise InputError("out_of_range", cause.format(most=MOST_FAILURES))
    accept = math.log(beta / (1 - alpha)) / math.log(ratio)
    reject = math.log((1 - beta) / alpha * (ratio + 1) / (2 * ratio)) / math.log(ratio)
    slope = (1 / theta1 - 1 / theta0) / math.log(ratio)
    end, counts = float(hours_to_show(theta0, most - 1, alpha)), np.arange(most)
    return SequentialPlan(
        theta0,
        theta1,
        np.clip((counts - reject) / slope, 0, end) * (counts > 0),
        np.minimum((counts - accept) / slope, end),
        (accept, slope, reject),
    )


def standard_sequential_plan(name: str, theta1: float) -> SequentialPlan:
    """Return a tabulated plan, which is not the formula at its nominal risks."""
    row, theta1 = _STANDARD[SEQUENTIAL_PLANS.key(name)], MTBF.check(theta1)
    reject, accept = (
        theta1 * np.array(row[key].split(), dtype=float) for key in ("reject_up_to", "accept_from")
    )
    return SequentialPlan(float(row["ratio"]) * theta1, theta1, reject, accept)
