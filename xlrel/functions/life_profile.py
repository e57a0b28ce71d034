"""The life profile as a table of cells."""

from __future__ import annotations

import math
from typing import Annotated

from xlrel.engine.fides.profile import BOUNDS, CHEMICAL_CHOICES, LifeProfile, Phase
from xlrel.findings import InputError, Remark
from xlrel.functions.registry import TableReader, TableReading
from xlrel.language import Text
from xlrel.quantities import CELSIUS, CELSIUS_GAP, GRMS, HOURS, NUMBER, PERCENT, Quantity
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Column, Record, TableKind, check_unambiguous, read_table
from xlrel.workbook.values import Grid

POWER = Vocabulary(
    "power",
    Text("power state", "état d'alimentation"),
    {"on": Text("On", "Marche"), "off": Text("Off", "Arrêt")},
    {
        "on": ["yes", "y", "true", "1", "powered", "oui", "o", "vrai", "sous tension", "alimenté"],
        "off": [
            "no",
            "n",
            "false",
            "0",
            "unpowered",
            "non",
            "faux",
            "hors tension",
            "non alimenté",
        ],
    },
)


def _stress(key: str, heading: Text, unit: Quantity, spellings: Text, help_text: Text) -> Column:
    return Column(key, heading, unit, BOUNDS[key], key != "pi_application", spellings, help_text)


def _chemical(key: str, heading: Text, spellings: Text, help_text: Text) -> Column:
    return Column(key, heading, CHEMICAL_CHOICES[key], spellings=spellings, help=help_text)


LIFE_PROFILE = TableKind(
    Text("life profile", "profil de vie"),
    (
        Column(
            "name",
            Text("Phase", "Phase"),
            spellings=Text("Phase name|Name", "Nom de la phase|Nom|Intitulé|Situation"),
            help=Text("Name of the phase.", "Nom de la phase."),
        ),
        _stress(
            "hours",
            Text("Hours", "Durée"),
            HOURS,
            Text(
                "Hours per year|Hours a year|Hours/year|Annual hours|Phase duration|Calendar time"
                "|Duration|Time",
                "Heures|Heures par an|Heures/an|Durée annuelle|Durée de la phase|Temps calendaire"
                "|t annuel|t annuel-phase|Temps",
            ),
            Text("Hours spent in the phase in one year.", "Heures passées dans la phase en un an."),
        ),
        Column(
            "powered",
            Text("Power", "Alimentation"),
            POWER,
            required=True,
            spellings=Text(
                "On/Off|Powered|State", "On/Off|Marche/Arrêt|Sous tension|Alimenté|État"
            ),
            help=Text("Whether the product is powered.", "Le produit est-il sous tension ?"),
        ),
        _stress(
            "ambient_degc",
            Text("Temperature", "Température"),
            CELSIUS,
            Text(
                "Ambient temperature|Board temperature|T ambient|T amb|Ambient|Temp|T",
                "Température ambiante|Température de la carte|T ambiante|T ambiente|T amb|Temp|T",
            ),
            Text(
                "Ambient temperature of the board, its own heating included.",
                "Température ambiante de la carte, son propre échauffement compris.",
            ),
        ),
        _stress(
            "humidity_percent",
            Text("Humidity", "Humidité"),
            PERCENT,
            Text(
                "Relative humidity|RH",
                "Humidité relative|Taux d'humidité|Hygrométrie|HR|RH|RH stockage-carte",
            ),
            Text("Relative humidity at the board.", "Humidité relative vue par la carte."),
        ),
        _stress(
            "swing_degc",
            Text("Delta T", "Delta T"),
            CELSIUS_GAP,
            Text(
                "Temperature swing|Swing|Cycle amplitude|ΔT cycling|dT",
                "Amplitude|Amplitude du cycle|Amplitude thermique|ΔT cyclage|dT",
            ),
            Text("Swing of the thermal cycle.", "Amplitude du cycle thermique."),
        ),
        _stress(
            "cycles",
            Text("Cycles", "Cycles"),
            NUMBER,
            Text(
                "Number of cycles|Cycles per year|Cycles a year|Cycles/year|N cycles|N cy",
                "Nombre de cycles|Nb de cycles|Nb cycles|Cycles par an|Cycles/an|N cy|N cy-annuel",
            ),
            Text(
                "Thermal cycles within the phase's hours.",
                "Cycles thermiques sur la durée de la phase.",
            ),
        ),
        _stress(
            "cycle_hours",
            Text("Cycle duration", "Durée du cycle"),
            HOURS,
            Text(
                "Cycle hours|Cycle time|Cycle length|Cycling duration|θ cy|θ cycle",
                "Durée de cycle|Durée d'un cycle|Durée des cycles|Durée cycle|Cyclage durée"
                "|Cyclage thermique durée|θ cy|θ cycle",
            ),
            Text("Length of one cycle.", "Durée d'un cycle."),
        ),
        _stress(
            "peak_degc",
            Text("Max temperature", "Température max"),
            CELSIUS,
            Text(
                "Maximum temperature|Peak temperature|Max temp|T max|T max cycling",
                "Température maximale|Température maxi|Température maximale du cycle|Temp max|T max"
                "|T max-cyclage",
            ),
            Text("Highest temperature of the cycle.", "Température la plus haute du cycle."),
        ),
        _stress(
            "grms",
            Text("Grms", "Grms"),
            GRMS,
            Text(
                "Vibration|Vibrations|Random vibration",
                "Vibration|Vibrations|Niveau vibratoire|Vibrations aléatoires|Grms-phase",
            ),
            Text("Level of random vibration.", "Niveau de vibration aléatoire."),
        ),
        _chemical(
            "saline",
            Text("Saline", "Pollution saline"),
            Text("Saline pollution|Salt", "Polution saline|Salinité"),
            Text("High at sea or on the coast.", "Forte en mer ou sur la côte."),
        ),
        _chemical(
            "environment",
            Text("Environment", "Environnement"),
            Text(
                "Environmental pollution|Industrial pollution",
                "Pollution d'environnement|Pollution environnementale|Pollution industrielle"
                "|Pollution artificielle|Polution artificielle",
            ),
            Text(
                "Low in the country, moderate in town, high near industry.",
                "Faible à la campagne, modérée en ville, forte près des industries.",
            ),
        ),
        _chemical(
            "zone",
            Text("Zone", "Zone"),
            Text(
                "Application zone|Application pollution",
                "Zone d'application|Pollution d'application",
            ),
            Text(
                "Low in an inhabited zone, moderate in an uninhabited one, high by an engine.",
                "Faible en zone habitée, modérée en zone non habitée, forte près d'un moteur.",
            ),
        ),
        _chemical(
            "protection",
            Text("Protection", "Protection"),
            Text("Protection level|Sealing", "Niveau de protection|Herméticité"),
            Text(
                "A hermetic product sees no pollution.",
                "Un produit hermétique ne voit pas la pollution.",
            ),
        ),
        _stress(
            "pi_application",
            Text("Pi application", "Pi application"),
            NUMBER,
            Text("Pi app|Application factor", "Pi appli|Facteur d'application"),
            Text("Exposure to accidental overstress.", "Exposition aux surcharges accidentelles."),
        ),
    ),
)
_CYCLE_KEYS = ("swing_degc", "cycles", "cycle_hours", "peak_degc")
_ENTER_IT = Text("Enter it.", "Saisissez la valeur.")
_ENTER_ZERO = Text(
    "Enter it, or 0 if there is none.", "Saisissez la valeur, ou 0 s'il n'y en a pas."
)


def read_life_profile(grid: Grid) -> TableReading:
    table = read_table(grid, LIFE_PROFILE)
    check_unambiguous(table)
    phases: list[Phase] = []
    records, remarks = [], []
    for record in table.records:
        filled = record.filled()
        if "powered" not in filled and _is_total(record, filled, phases):
            continue
        if filled == ["name"]:
            remarks.append(_passed_over(record))
        else:
            phases.append(_phase(record, len(phases) + 1))
            records.append(record)
    remarks += _humidity_remarks(records, phases)
    try:
        profile = LifeProfile(tuple(phases))
    except InputError as error:
        raise InputError(error.code, error.cause, grid.place(table.header.row, 0)) from None
    return TableReading(profile, table.header.language, tuple(remarks))


Profile = Annotated[LifeProfile, TableReader(read_life_profile)]


def _is_total(record: Record, filled: list[str], above: list[Phase]) -> bool:
    if record.is_total:
        return True
    total_hours = sum(phase.hours for phase in above)
    only_hours = set(filled) - {"name"} == {"hours"} and isinstance(record.cell("hours"), float)
    return only_hours and math.isclose(record.number("hours") or 0, total_hours, rel_tol=1e-3)


def _phase(record: Record, number: int) -> Phase:
    values = {key: record.number(key) for key in BOUNDS}
    power = record.choice("powered")
    if power is None:
        raise record.blank("powered", Text("Enter On or Off.", "Saisissez Marche ou Arrêt."))
    if values["cycles"] == 0 or values["swing_degc"] == 0:
        # With no cycling, the rest of the cycle has no effect.
        unused = dict.fromkeys(_CYCLE_KEYS, 0.0) | {"peak_degc": values["ambient_degc"] or 0.0}
        values |= {key: unused[key] for key in _CYCLE_KEYS if values[key] is None}
    pi_application = values.pop("pi_application")
    stresses = {}
    for key, value in values.items():
        if value is None:
            may_be_zero = key in ("humidity_percent", "swing_degc", "cycles", "grms")
            raise record.blank(key, _ENTER_ZERO if may_be_zero else _ENTER_IT)
        stresses[key] = value
    saline, environment, zone, protection = (record.choice(key) for key in CHEMICAL_CHOICES)
    name = record.text("name") or f"Phase {number}"
    try:
        return Phase(
            name=name,
            powered=power == "on",
            saline=saline,
            environment=environment,
            zone=zone,
            protection=protection,
            pi_application=pi_application,
            **stresses,
        )
    except InputError as error:
        raise record.error(
            "cycle_hours" if stresses["hours"] else "hours", error.code, error.cause
        ) from None


def _passed_over(record: Record) -> Remark:
    text = Text(
        '"{name}" has no figures, so it is not counted as a phase of the life profile.',
        "« {name} » n'a aucun chiffre, et ne compte donc pas comme phase du profil de vie.",
    )
    return Remark(
        "note", "row_ignored", text.format(name=record.text("name")), record.place("name")
    )


def _humidity_remarks(records: list[Record], phases: list[Phase]) -> list[Remark]:
    """0.7 for 70 % would remove the humidity term and still give a plausible rate."""
    damp = [
        (r, p.humidity_percent) for r, p in zip(records, phases, strict=True) if p.humidity_percent
    ]
    bare = [(r, value) for r, value in damp if value <= 1 and _is_bare(r, value)]
    text = Text(
        "humidity is {value}, which is read as {value} %. For {hundredfold} % enter {hundredfold}; "
        'for air that dry, enter the text "{value} %".',
        "l'humidité vaut {value}, ce qui se lit {value} %. Pour {hundredfold} %, saisissez "
        "{hundredfold} ; pour un air aussi sec, saisissez le texte « {value} % ».",
    )
    texts = [(record, text.format(value=value, hundredfold=100 * value)) for record, value in bare]
    if bare and len(bare) == len(damp):
        raise texts[0][0].error("humidity_percent", "out_of_range", texts[0][1])
    return [
        Remark("warning", "unusual_input", t, record.place("humidity_percent"))
        for record, t in texts
    ]


def _is_bare(record: Record, value: float) -> bool:
    cell = record.cell("humidity_percent")
    return "%" not in cell if isinstance(cell, str) else cell == value
