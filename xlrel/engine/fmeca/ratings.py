"""What follows from a mode's ratings: its action priority, and its ECSS criticality number."""

from __future__ import annotations

from functools import lru_cache

from xlrel.engine.data import data_rows
from xlrel.language import Text
from xlrel.limits import Bounds

# ECSS-Q-ST-30-02C, clause 5.3.
CATASTROPHIC = 4
CRITICAL_NUMBER = 6

RATING_NAMES = (
    Text("the severity", "la gravité"),
    Text("the occurrence", "l'occurrence"),
    Text("the detection", "la détection"),
)
_PROBABILITY = Bounds(Text("the probability", "la probabilité"), 0, 1)
_SEVERITY_NUMBER = Bounds(Text("the severity number", "le nombre de gravité"), 1, 4, whole=True)
_PROBABILITY_NUMBER = Bounds(
    Text("the probability number", "le nombre de probabilité"), 1, 4, whole=True
)


@lru_cache(maxsize=1000)
def action_priority(severity: float, occurrence: float, detection: float) -> str:
    """Return "H", "M" or "L", by the AIAG-VDA table of 2019 for ratings from 1 to 10.

    >>> action_priority(7, 6, 6)
    'H'
    """
    ratings = dict(zip("sod", (severity, occurrence, detection), strict=True))
    for name, rating in zip(RATING_NAMES, ratings.values(), strict=True):
        Bounds(name, 1, 10, whole=True).check(rating)
    return next(
        row["priority"]
        for row in data_rows(__package__, "action_priority.csv")
        if all(
            int(row[f"{x}_min"]) <= value <= int(row[f"{x}_max"]) for x, value in ratings.items()
        )
    )


def ecss_probability_number(probability: float) -> int:
    """Return PN, from 1 to 4, by the example limits of ECSS-Q-ST-30-02C, table 5-2.

    >>> ecss_probability_number(1e-3)
    2
    """
    _PROBABILITY.check(probability)
    levels = (
        row
        for row in data_rows(__package__, "ecss_probability.csv")
        if probability > float(row["above"])
    )
    return max((int(row["number"]) for row in levels), default=1)


def ecss_criticality(severity_number: float, probability_number: float) -> int:
    """Return CN = SN · PN. SN is 4 for catastrophic, whose severity *level* is 1."""
    return int(
        _SEVERITY_NUMBER.check(severity_number) * _PROBABILITY_NUMBER.check(probability_number)
    )
