"""Life profiles from published sources. None of them is one of the FIDES guide's own."""

from __future__ import annotations

from functools import cache

from xlrel.engine.fides.coefficients import rows
from xlrel.engine.fides.factors import pi_application
from xlrel.engine.fides.profile import LifeProfile, Phase
from xlrel.engine.fides.schedule import Day, from_schedule
from xlrel.language import Language, Text
from xlrel.words import Vocabulary

DEFAULT_PRESET = "indoor"
PRESETS = Vocabulary(
    "presets",
    Text("preset life profile", "profil de vie prédéfini"),
    {
        "indoor": Text("Indoors, 10 h a day", "Intérieur, 10 h par jour"),
        "office_computer": Text("Office computer", "Ordinateur de bureau"),
        "sample_sealed": Text("Car, sealed", "Voiture, étanche"),
        "sample_open": Text("Car, not sealed", "Voiture, non étanche"),
        "satellite_geo": Text("Geostationary satellite", "Satellite géostationnaire"),
        "satellite_leo": Text("Low-orbit satellite", "Satellite en orbite basse"),
    },
    {
        "indoor": ["default", "intérieur"],
        "office_computer": ["office", "bureau"],
        "sample_sealed": ["car", "automotive", "voiture"],
    },
)

# The sources of the two indoor profiles leave the application criteria out: these are ours.
INDOOR_LEVELS = {True: (0, 1, 1, 1, 1, 2, 1, 0), False: (0, 1, 0, 1, 0, 1, 0, 0)}
_PHASE_NAMES = {"on": Text("Running", "Marche"), "off": Text("Stopped", "Arrêt")}

_OFF, _NORMAL, _FULL = (
    Text("Off", "Arrêt"),
    Text("Normal", "Normal"),
    Text("Full load", "Pleine charge"),
)
_BREAK, _LUNCH = Text("Break", "Pause"), Text("Lunch", "Repas")
_OFFICE_DEGC = {_OFF: 20, _NORMAL: 35, _FULL: 45, _BREAK: 28, _LUNCH: 28}
_MORNING_SPELL = [(_NORMAL, 40), (_FULL, 10), (_NORMAL, 40)]
_AFTERNOON_SPELL = [(_NORMAL, 33), (_FULL, 10), (_NORMAL, 33), (_FULL, 10), (_NORMAL, 34)]
_WORKING_MINUTES = [
    (_OFF, 540), *_MORNING_SPELL, (_BREAK, 30), *_MORNING_SPELL, (_LUNCH, 90),
    *_AFTERNOON_SPELL, (_BREAK, 30), *_AFTERNOON_SPELL, (_OFF, 330),
]  # fmt: skip


def office_schedule(language: Language = "en") -> tuple[list[Day], dict[str, Phase]]:
    """Return the days and the states of the office computer of Framatech's reliability course."""
    states = {}
    for label, degc in _OFFICE_DEGC.items():
        name, powered = label.render(language), label != _OFF
        states[name] = Phase(
            name, 0, powered, degc, 80, 0 if powered else 2, 0, 0, degc, 0.3 if powered else 0,
            "low", "moderate", "low", "non_hermetic", pi_application(INDOOR_LEVELS[powered]),
        )  # fmt: skip
    working = [(label.render(language), minutes / 60) for label, minutes in _WORKING_MINUTES]
    days = [
        Day(Text("Day off", "Repos").render(language), 146, [(_OFF.render(language), 24)]),
        Day(Text("Working day", "Travail").render(language), 219, working),
    ]
    return days, states


@cache
def preset(name: str, language: Language = "en") -> LifeProfile:
    """Return a preset life profile.

    >>> preset("office_computer").hours
    8760.0
    """
    key = PRESETS.key(name)
    if key == "office_computer":
        return from_schedule(*office_schedule(language))
    phases = []
    for row in rows("presets", profile=key):
        hours, powered, stresses = (
            float(row["hours"]),
            row["power"] == "on",
            list(row.values())[4:11],
        )
        label = _PHASE_NAMES.get(row["phase"])
        degc, humidity, swing, cycles, cycle_hours, peak, grms = map(float, stresses)
        phases.append(
            Phase(
                label.render(language) if label else row["phase"],
                hours, powered, degc, humidity, swing, cycles, cycle_hours, peak, grms,
                row["saline"], row["environment"], row["zone"], row["protection"],
                float(row["pi_application"] or pi_application(INDOOR_LEVELS[powered])),
            )
        )  # fmt: skip
    whole_mission = key.startswith("satellite")
    return LifeProfile(
        tuple(phases), sum(phase.hours for phase in phases) if whole_mission else None
    )
