"""The data that fill the templates of life data."""

from __future__ import annotations

import numpy as np

from xlrel.analyses.forms.form import Example
from xlrel.language import Text

_TELEPHONES = (
    "5000 1500 21000 2000 9000 +22000 4000 13000 2000 1200 5000 14000 6000 +22000 3500 2500 12000 "
    "8500 6500 7500 2000 5000 20000 6000 +22000 13000 1500 16000 8000 11000"
)


def telephones() -> Example:
    return Example(
        Text(
            "Example from the Framatech course: 30 telephones.",
            "Exemple du cours Framatech : 30 téléphones.",
        ),
        {
            "model": "weibull",
            "method": "likelihood",
            "confidence": 0.9,
            "mission": 2000,
            "classes": "3000; 7000; 10000; 15000; 22000",
        },
        ("unit", "time"),
        [(n, time if "+" in time else int(time)) for n, time in enumerate(_TELEPHONES.split(), 1)],
    )


def accelerated() -> Example:
    """The lives are evenly spaced quantiles, so that no generator is needed."""
    rows: list[tuple[int, str, int, int]] = []
    for degc, scale in ((85, 4200), (105, 1500), (125, 600)):
        lives = scale * np.sqrt(-np.log1p(-(np.arange(12) + 0.5) / 12))
        rows += [(round(life), "failed", 1, degc) for life in lives if life < 3000]
        rows += [(3000, "running", int(np.sum(lives >= 3000)), degc)] * bool(lives[-1] >= 3000)
    return Example(
        Text(
            "Invented data: a Weibull shape of 2, and about 0.6 eV.",
            "Données inventées : une forme de Weibull de 2, et environ 0,6 eV.",
        ),
        {
            "model": "weibull",
            "method": "likelihood",
            "confidence": 0.9,
            "mission": 20_000,
            "temperature": 45,
            "temperature_law": "arrhenius",
        },
        ("time", "failed", "count", "temperature"),
        rows,
    )


def degradation() -> Example:
    random = np.random.RandomState(4)  # this generator's stream never changes
    hours, rows = np.arange(0, 1200, 200), []
    for unit, (degc, speed) in enumerate([(60, 2.43), (80, 5.36), (100, 10.84)] * 3, 1):
        wear = np.append(0, random.gamma(np.diff(0.002 * (speed * hours) ** 1.1), 0.2).cumsum())
        rows += [
            (unit, int(age), round(float(value), 3), degc)
            for age, value in zip(hours, wear, strict=True)
        ]
    return Example(
        Text(
            "Simulated data: a gamma process with q = 1.1, and 0.4 eV.",
            "Données simulées : un processus gamma avec q = 1,1, et 0,4 eV.",
        ),
        {
            "process": "gamma",
            "threshold": 10,
            "confidence": 0.9,
            "mission": 8000,
            "temperature": 40,
            "temperature_law": "arrhenius",
        },
        ("unit", "time", "reading", "temperature"),
        rows,
    )
