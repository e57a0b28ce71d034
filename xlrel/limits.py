"""The range that an input must lie in, and the message when it does not."""

from __future__ import annotations

import math
from dataclasses import dataclass

from xlrel.findings import InputError
from xlrel.language import NOTHING, Text


@dataclass(frozen=True, slots=True)
class Bounds:
    """The allowed values of a named input. `exclusive` leaves both ends out."""

    name: Text
    low: float = -math.inf
    high: float = math.inf
    unit: str = ""
    exclusive: bool = False
    whole: bool = False
    hint: Text = NOTHING

    def allows(self, value: float) -> bool:
        if not math.isfinite(value) or (self.whole and value != int(value)):
            return False
        if self.exclusive:
            return self.low < value < self.high
        return self.low <= value <= self.high

    def check(self, value: float) -> float:
        """Return the value, or raise an error that says what to enter."""
        if not self.allows(value):
            raise self.error(value)
        return value

    def error(self, value: float) -> InputError:
        cause = Text(
            "{name} is {value}{unit}. Enter {allowed}.",
            "{name} vaut {value}{unit}. Saisissez {allowed}.",
        ).format(
            name=self.name, value=float(value), unit=f" {self.unit}".rstrip(), allowed=self.allowed
        )
        return InputError("out_of_range", cause + self.hint)

    @property
    def allowed(self) -> Text:
        """The range in words, such as "a value from 0 to 100"."""
        kind = Text("a whole number", "un entier") if self.whole else Text("a value", "une valeur")
        if self.low == -math.inf and self.high == math.inf:
            return kind
        if self.high == math.inf and self.exclusive:
            span = Text("above {low}", "au-dessus de {low}")
        elif self.high == math.inf:
            span = Text("of {low} or more", "de {low} ou plus")
        elif self.exclusive:
            span = Text("strictly between {low} and {high}", "strictement entre {low} et {high}")
        else:
            span = Text("from {low} to {high}", "de {low} à {high}")
        return kind + span.format(low=float(self.low), high=float(self.high))


def positive(name: Text, unit: str = "") -> Bounds:
    return Bounds(name, 0, unit=unit, exclusive=True)


def fraction(name: Text) -> Bounds:
    """A probability that is neither 0 nor 1."""
    hint = Text("For 90 %, enter 0.9.", "Pour 90 %, saisissez 0,9.")
    return Bounds(name, 0, 1, exclusive=True, hint=hint)


CONFIDENCE = fraction(Text("confidence", "la confiance"))
AGE = Bounds(Text("the time", "le temps"), 0, unit="h")
RATE = Bounds(Text("the failure rate", "le taux de défaillance"), 0, unit="FIT")
SEED = Bounds(Text("the seed", "la graine"), 0, 2**32, whole=True)
DEFAULT_SEED = 1
