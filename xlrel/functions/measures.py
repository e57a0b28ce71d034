"""The kinds of number that the columns of tests and models hold."""

from __future__ import annotations

from xlrel import quantities as units
from xlrel.engine.testplans import acceleration, demonstration
from xlrel.language import NOTHING, Text
from xlrel.limits import AGE as _AGE
from xlrel.limits import SEED as _SEED
from xlrel.limits import Bounds, fraction, positive
from xlrel.words import Vocabulary
from xlrel.workbook.tables import column

_ABOVE_ZERO = positive(NOTHING)

AGE = units.HOURS, _AGE
DURATION = units.HOURS, _ABOVE_ZERO
COUNT = units.NUMBER, Bounds(NOTHING, 0, whole=True)
SOME = units.NUMBER, Bounds(NOTHING, 1, whole=True)
POSITIVE = units.NUMBER, _ABOVE_ZERO
NOT_NEGATIVE = units.NUMBER, _AGE
FRACTION = units.NUMBER, fraction(NOTHING)
PROBABILITY = units.NUMBER, Bounds(NOTHING, 0, 1)
RISK = units.NUMBER, demonstration.RISK
RATE = units.FIT, _AGE
TEMPERATURE = units.CELSIUS, acceleration.TEMPERATURE
SWING = units.CELSIUS_GAP, _ABOVE_ZERO
HUMIDITY = units.PERCENT, acceleration.HUMIDITY
VOLTAGE = units.VOLTS, _AGE
ENERGY = units.ELECTRONVOLTS, acceleration.EA
LEVEL = units.AS_TYPED, Bounds(NOTHING)

YES_NO = Vocabulary(
    "",
    Text("answer", "réponse"),
    {"yes": Text("yes", "oui"), "no": Text("no", "non")},
    {"yes": ["1", "true", "vrai", "y", "o", "x"], "no": ["0", "false", "faux", "n"]},
)

CONFIDENCE = column(
    "confidence",
    "Confidence|Confidence level",
    "Confiance|Niveau de confiance",
    FRACTION,
    "Such as 0.9.",
    "Par exemple 0,9.",
)
MISSION = column(
    "mission",
    "Mission time",
    "Durée de mission",
    DURATION,
    "The time at which the results are given.",
    "L'instant auquel les résultats sont donnés.",
)
SEED = column(
    "seed",
    "Seed",
    "Graine",
    (units.NUMBER, _SEED),
    "Of the random draws. Blank means 1.",
    "Des tirages aléatoires. Vide : 1.",
)
