"""The life profile: the phases that a product lives through, each with its stresses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray
from xlrel.findings import InputError, Remark
from xlrel.language import Text, listing
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

YEAR_HOURS = 8760.0
HOURS_SLACK = 0.01
# Published profiles round a short cycle to one digit, as 0.2 h for 10 minutes.
CYCLE_SLACK = 1.25

BOUNDS = {
    "hours": Bounds(Text("the phase's duration", "la durée de la phase"), 0, unit="h"),
    "ambient_degc": Bounds(Text("temperature", "la température"), -200, 250, "°C"),
    "humidity_percent": Bounds(Text("humidity", "l'humidité"), 0, 100, "%"),
    "swing_degc": Bounds(Text("the temperature swing", "l'amplitude du cycle"), 0, 450, "°C"),
    "cycles": Bounds(Text("the number of cycles", "le nombre de cycles"), 0),
    "cycle_hours": Bounds(Text("the cycle's duration", "la durée du cycle"), 0, unit="h"),
    "peak_degc": Bounds(Text("the peak temperature", "la température maximale"), -200, 250, "°C"),
    "grms": Bounds(Text("vibration", "la vibration"), 0, 1000, "Grms"),
    "pi_application": Bounds(Text("Π application", "Π application"), 1, 10),
}

NO_HOURS = Text(
    "the life profile lasts 0 h. Enter at least one phase, with its hours.",
    "le profil de vie dure 0 h. Saisissez au moins une phase, avec sa durée.",
)

_LOW, _MODERATE, _HIGH = Text("low", "faible"), Text("moderate", "modérée"), Text("high", "forte")
_LOW_WORDS = ["bas", "basse", "weak", "negligible", "négligeable"]
_MODERATE_WORDS = ["modéré", "medium", "moyen", "moyenne"]
_HIGH_WORDS = ["fort", "élevé", "élevée", "strong", "severe"]
CHEMICAL_CHOICES = {
    "saline": Vocabulary(
        "saline",
        Text("saline pollution", "pollution saline"),
        {"low": _LOW, "high": _HIGH},
        {"low": _LOW_WORDS, "high": _HIGH_WORDS},
    ),
    "environment": Vocabulary(
        "environment",
        Text("environmental pollution", "pollution d'environnement"),
        {"low": _LOW, "moderate": _MODERATE, "high": _HIGH},
        {
            "low": [*_LOW_WORDS, "rural", "zone rurale"],
            "moderate": [*_MODERATE_WORDS, "urban", "urbaine", "zone urbaine"],
            "high": [*_HIGH_WORDS, "industrial", "industrielle", "zone urbaine et industrielle"],
        },
    ),
    "zone": Vocabulary(
        "zone",
        Text("zone of application", "zone d'application"),
        {"low": _LOW, "moderate": _MODERATE, "high": _HIGH},
        {
            "low": [*_LOW_WORDS, "inhabited", "habitée", "zone habitée"],
            "moderate": [*_MODERATE_WORDS, "uninhabited", "non habitée", "zone non habitée"],
            "high": [*_HIGH_WORDS, "engine", "moteur", "zone moteur"],
        },
    ),
    "protection": Vocabulary(
        "protection",
        Text("protection", "protection"),
        {
            "hermetic": Text("hermetic", "hermétique"),
            "non_hermetic": Text("non-hermetic", "non hermétique"),
        },
        {"hermetic": ["sealed"], "non_hermetic": ["not hermetic", "unsealed", "open"]},
    ),
}


@dataclass(frozen=True)
class Phase:
    """One phase. `cycles` is the number of thermal cycles within its `hours`.

    Every stress must be stated, as 0 if there is none. The last five fields may be left out: a
    result that depends on one of them then carries a warning.
    """

    name: str
    hours: float
    powered: bool
    ambient_degc: float
    humidity_percent: float
    swing_degc: float
    cycles: float
    cycle_hours: float
    peak_degc: float
    grms: float
    saline: str | None = None
    environment: str | None = None
    zone: str | None = None
    protection: str | None = None
    pi_application: float | None = None

    def __post_init__(self) -> None:
        if self.powered not in (True, False):
            raise TypeError(f"powered is {self.powered!r}: give True or False")
        for name, bounds in BOUNDS.items():
            if name != "pi_application" or self.pi_application is not None:
                bounds.check(getattr(self, name))
        for name, vocabulary in CHEMICAL_CHOICES.items():
            if (word := getattr(self, name)) is not None:
                object.__setattr__(self, name, vocabulary.key(word))
        if self.cycles and self.swing_degc and not (self.hours and self.cycle_hours):
            cause = Text(
                'phase "{name}" has cycles but they, or the phase, last 0 h. Enter both durations.',
                "la phase « {name} » a des cycles, mais leur durée ou la sienne est nulle. "
                "Saisissez les deux durées.",
            )
            raise InputError("out_of_range", cause.format(name=self.name))


@dataclass(frozen=True)
class LifeProfile:
    """The phases of one year, or of a whole life. Rates are averages over their total hours."""

    phases: tuple[Phase, ...]
    stated_hours: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "phases", tuple(self.phases))
        if not self.hours > 0:
            raise InputError("missing_input", NO_HOURS)

    @cached_property
    def hours(self) -> float:
        return float(sum(phase.hours for phase in self.phases))

    def column(self, field: str) -> FloatArray:
        """Return one field of every phase; NaN where it was left out."""
        return self.once(field, lambda: [getattr(phase, field) for phase in self.phases])

    def once(self, key: object, work_out: Callable[[], ArrayLike]) -> FloatArray:
        """Return an array that depends on this profile alone, worked out at its first use."""
        if key not in self._arrays:
            self._arrays[key] = np.array(work_out(), dtype=np.float64)
            self._arrays[key].flags.writeable = False
        return self._arrays[key]

    @cached_property
    def _arrays(self) -> dict[object, FloatArray]:
        return {}

    def warmer(self, degc: float) -> LifeProfile:
        """Return the same life with every temperature raised."""
        phases = (
            replace(p, ambient_degc=p.ambient_degc + degc, peak_degc=p.peak_degc + degc)
            for p in self.phases
        )
        return replace(self, phases=tuple(phases))

    @cached_property
    def weights(self) -> FloatArray:
        return self.column("hours") / self.hours

    @cached_property
    def pi_application(self) -> FloatArray:
        return np.nan_to_num(self.column("pi_application"), nan=1.0)

    @cached_property
    def remarks(self) -> tuple[Remark, ...]:
        """What is allowed in this profile but deserves a second look."""
        remarks = []
        if self.stated_hours and abs(self.hours / self.stated_hours - 1) > HOURS_SLACK:
            text = Text(
                "The phases last {hours} h, but the profile is said to last {stated} h. Correct "
                "one of them.",
                "Les phases durent {hours} h, mais le profil est annoncé pour {stated} h. Corrigez "
                "l'un des deux.",
            ).format(hours=self.hours, stated=float(self.stated_hours))
            remarks.append(Remark("warning", "profile_hours", text))
        elif not self.stated_hours and abs(self.hours / YEAR_HOURS - 1) > HOURS_SLACK:
            text = Text(
                "The life profile lasts {hours} h, not one year (8760 h). Rates are averages over "
                "those hours; if a phase is missing, add it.",
                "Le profil de vie dure {hours} h, et non un an (8760 h). Les taux sont des "
                "moyennes sur cette durée ; s'il manque une phase, ajoutez-la.",
            )
            remarks.append(Remark("note", "profile_hours", text.format(hours=self.hours)))
        cycling = [phase for phase in self.phases if phase.cycles and phase.swing_degc]
        if names := [p.name for p in cycling if p.peak_degc < p.ambient_degc]:
            text = Text(
                "The cycles' peak is below the ambient temperature in: {names}. Check both.",
                "Le maximum du cycle est sous la température ambiante dans : {names}. "
                "Vérifiez les deux.",
            )
            remarks.append(Remark("warning", "profile_peak", text.format(names=listing(names))))
        if names := [p.name for p in cycling if p.cycles * p.cycle_hours > CYCLE_SLACK * p.hours]:
            text = Text(
                "The cycles last longer than their phase in: {names}. That is right only if they "
                "span other phases too.",
                "Les cycles durent plus que leur phase dans : {names}. Ce n'est juste que s'ils "
                "couvrent aussi d'autres phases.",
            )
            remarks.append(Remark("note", "profile_cycles", text.format(names=listing(names))))
        return tuple(remarks)

    @cached_property
    def application_remarks(self) -> tuple[Remark, ...]:
        names = [phase.name for phase in self.phases if phase.pi_application is None]
        text = Text(
            "Π application is not given for: {names}. Its lowest value, 1, is used, which may "
            "understate the rate. FIDES_PI_APPLICATION computes it.",
            "Π application n'est pas renseigné pour : {names}. Sa valeur la plus basse, 1, est "
            "utilisée, ce qui peut sous-estimer le taux. FIDES_PI_APPLICATION le calcule.",
        ).format(names=listing(names, most=6))
        return (Remark("warning", "default_applied", text),) if names else ()
