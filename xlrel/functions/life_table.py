"""The table of life data, and that of degradation readings."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlrel.engine.lifedata import Fit, LifeData, Stress, fit_degradation
from xlrel.engine.lifedata.degradation import ReadingError
from xlrel.engine.lifedata.observations import faults
from xlrel.findings import InputError, Remark
from xlrel.functions import measures
from xlrel.functions.figures import LABELS
from xlrel.language import Text
from xlrel.quantities import HOURS, tidy
from xlrel.words import Vocabulary
from xlrel.workbook.entries import as_number
from xlrel.workbook.tables import Record, Table, TableKind, check_unambiguous, column, read_each
from xlrel.workbook.tables.records import ENTER_IT

STATES = Vocabulary(
    "unit_states",
    Text("state of a unit", "état d'une unité"),
    {"failed": Text("failed", "défaillante"), "running": Text("running", "suspendue")},
    {
        "failed": [
            "1",
            "true",
            "vrai",
            "yes",
            "oui",
            "x",
            "f",
            "d",
            "failure",
            "fail",
            "panne",
            "en panne",
            "défaillance",
            "défaillant",
            "hs",
            "ko",
        ],
        "running": [
            "0",
            "false",
            "faux",
            "no",
            "non",
            "s",
            "c",
            "suspended",
            "suspension",
            "censored",
            "survived",
            "ok",
            "suspendu",
            "censuré",
            "censurée",
            "en marche",
        ],
    },
)
LIFE_WORDS = Text(
    "Life|Lifetime|Time to failure|TTF|Failure time",
    "Durée de vie|Temps de défaillance|Temps de défaillance en heure|Instant de défaillance",
)
_TIME_WORDS = (
    "Hours|Days|Months|Years|Age|t|Cycles|km|Kilometres|Miles",
    "Heures|Jours|Mois|Années|Durée|Kilomètres",
)
_UNIT = column(
    "unit",
    "Unit|Serial number|Specimen|Sample|ID|No",
    "Unité|Numéro|Numéro de série|Éprouvette|Pièce|N°",
    None,
    "Its name or number.",
    "Son nom ou son numéro.",
    width=34,
)
STRESS_COLUMNS = (
    column(
        "temperature",
        "Temperature|Temp|Celsius",
        "Température",
        measures.TEMPERATURE,
        "For an accelerated test.",
        "Pour un essai accéléré.",
    ),
    column(
        "stress",
        "Stress|Voltage|Volts|Current|Load|Swing",
        "Contrainte|Tension|Courant|Charge|Amplitude",
        measures.LEVEL,
        "A voltage, current, load or swing, in any one unit.",
        "Une tension, un courant, une charge ou une amplitude, dans une même unité.",
    ),
    column(
        "stress_2",
        "Second stress|Stress 2|Humidity|RH",
        "Seconde contrainte|Contrainte 2|Humidité|HR",
        measures.LEVEL,
        "Another stress, such as humidity.",
        "Une autre contrainte, comme l'humidité.",
    ),
)
LIFE_DATA = TableKind(
    Text("life data", "durées de vie"),
    (
        _UNIT,
        column(
            "time",
            f"Time|{LIFE_WORDS.en}|{_TIME_WORDS[0]}",
            f"Temps|{LIFE_WORDS.fr}|{_TIME_WORDS[1]}",
            measures.AGE,
            "The age at failure. +22000 or 22000+ is a unit still running; <50 was found failed "
            "at 50.",
            "L'âge à la défaillance. +22000 ou 22000+ : unité encore en marche ; <50 : trouvée "
            "défaillante à 50.",
        ),
        column(
            "failed",
            "State|Failed|Status|Event|Failure|F/S",
            "État|Défaillant|Défaillance|Statut|Panne",
            STATES,
            "Failed (1) or still running (0). With marked times it may stay blank.",
            "Défaillante (1) ou suspendue (0). Peut rester vide si les temps sont marqués.",
        ),
        column(
            "censored",
            "Censored|Suspended|Running",
            "Censuré|Censure|Suspendu",
            measures.YES_NO,
            "In place of the state: 1 for a unit still running.",
            "À la place de l'état : 1 pour une unité encore en marche.",
        ),
        column(
            "count",
            "Count|Quantity|Qty|Number of units|Units|Frequency",
            "Effectif|Effectifs|Quantité|Nombre|Unités",
            measures.COUNT,
            "How many units the row stands for. Blank means 1.",
            "Le nombre d'unités de la ligne. Vide : 1.",
        ),
        column(
            "from",
            "From|Last seen working|Lower",
            "De|Vue en marche",
            measures.AGE,
            "In place of the time: the last inspection that found it working.",
            "À la place du temps : la dernière inspection où elle marchait.",
        ),
        column(
            "to",
            "To|Found failed|Upper",
            "À|Trouvée défaillante",
            measures.AGE,
            "The inspection that found it failed. Blank if none did.",
            "L'inspection qui l'a trouvée défaillante. Vide s'il n'y en a pas.",
        ),
        column(
            "entry",
            "Entry|Entry age|Age at entry",
            "Entrée|Âge d'entrée",
            measures.AGE,
            "The age at which it began to be watched, if earlier failures went unrecorded.",
            "L'âge au début de l'observation, si les défaillances antérieures sont inconnues.",
        ),
        *STRESS_COLUMNS,
    ),
    one_of=(("time",), ("from", "to")),
    least=1,
)
READINGS = TableKind(
    Text("degradation readings", "mesures de dégradation"),
    (
        replace(_UNIT, required=True),
        column(
            "time",
            f"Time|{_TIME_WORDS[0]}",
            f"Temps|{_TIME_WORDS[1]}",
            measures.AGE,
            "The unit's age at the reading. Include time 0.",
            "L'âge de l'unité à la mesure. Incluez le temps 0.",
            required=True,
        ),
        column(
            "reading",
            "Reading|Degradation|Wear|Drift|Increase|Increase percent|Measurement",
            "Mesure|Dégradation|Usure|Dérive|Augmentation",
            measures.LEVEL,
            "It may rise or fall, in the unit of the threshold.",
            "Elle peut croître ou décroître, dans l'unité du seuil.",
            required=True,
        ),
        *STRESS_COLUMNS,
    ),
)
USUAL_LAWS = {"temperature": "arrhenius", "stress": "power", "stress_2": "power"}
_MARKED = re.compile(r"(?P<mark>[+>≥<≤])=?\s*(?P<time>.+)|(?P<running>.+?)\s*\+")
_OTHER_UNITS = re.compile(r"(?<![a-z])(km|kilom|miles|cycles)", re.IGNORECASE)


@dataclass(frozen=True)
class Conditions:
    """The law of each stress column, and its level in use if that is given."""

    laws: Mapping[str, str]
    use: Mapping[str, float | None]


def time_unit(table: Table) -> str:
    """Ages are in hours, unless their heading counts distance or cycles."""
    heading = table.header.headings.get("time") or table.header.headings["from"]
    found = _OTHER_UNITS.search(heading.text)
    return found[1].lower().replace("kilom", "km") if found else "h"


def rows_of(table: Table) -> list[Record]:
    """A row with nothing but a unit's name is waiting for its result."""
    return [r for r in table.records if r.filled() != ["unit"] and not r.is_total]


def read_lives(table: Table) -> LifeData:
    check_unambiguous(table)
    records = rows_of(table)
    # Where failures are marked, an unmarked row could be either.
    marks_failures = any(
        STATES.find(text) == "failed" for r in records for text in r.texts("failed")
    )
    rows = read_each(records, lambda record: _life(record, marks_failures))
    return LifeData(*np.array(rows, dtype=float).reshape(-1, 4).T)


def _life(record: Record, marks_failures: bool) -> tuple[float, float, float, float]:
    (time, mark), (entry, _) = _age(record, "time"), _age(record, "entry")
    start, end, entry = _age(record, "from")[0], _age(record, "to")[0], entry or 0.0
    said = {"running" if mark in "+>≥" else "failed"} if mark else set()
    said |= {
        record.choice("failed") or "",
        {"yes": "running", "no": "failed", None: ""}[record.choice("censored")],
    }
    if time is None and (start, end) != (None, None):
        said.add("running" if end is None else "failed")
        low, high = start or entry, math.inf if end is None else end
    elif time is None:
        raise record.blank("time" if "time" in record.header.headings else "from", ENTER_IT)
    elif (start, end) != (None, None):
        raise record.error(
            "time",
            "unreadable_input",
            Text(
                "this row has both a time and an interval. Keep one.",
                "cette ligne a un temps et un intervalle. Gardez l'un des deux.",
            ),
        )
    elif said == {""} and marks_failures:
        raise record.blank(
            "failed",
            Text(
                "Say whether this unit failed (1) or is still running (0).",
                "Indiquez si cette unité a défailli (1) ou marche encore (0).",
            ),
        )
    else:
        low, high = (
            entry if mark and mark in "<≤" else time,
            math.inf if "running" in said else time,
        )
    if said >= {"running", "failed"}:
        raise record.error(
            "failed",
            "unreadable_input",
            Text(
                "this row says both that the unit failed and that it is running.",
                "cette ligne dit à la fois que l'unité a défailli et qu'elle marche.",
            ),
        )
    for is_wrong, cause in faults(low, high, entry):
        if is_wrong:
            raise record.error("from" if time is None else "time", "out_of_range", cause)
    count = record.number("count")
    return low, high, 1 if count is None else count, entry


def _age(record: Record, key: str) -> tuple[float | None, str]:
    """Return an age in hours, and its mark. A heading with no unit takes that of the times."""
    cell, headings = record.cell(key), record.header.headings
    if cell is None:
        return None, ""
    own = headings[key]
    ruling = own if "(" in own.text or own.conversion[0] != 1 else headings.get("time", own)
    unit = HOURS.conversion(ruling.text) or ruling.conversion
    marked = _MARKED.fullmatch(tidy(cell)) if isinstance(cell, str) and key == "time" else None
    if not marked and unit == own.conversion:
        return record.number(key), ""
    try:
        mark = record.table.decimal_mark if isinstance(cell, str) else None
        hours = as_number(
            marked["time"] or marked["running"] if marked else cell, HOURS, mark, unit
        )
        return measures.AGE[1].check(hours), (marked["mark"] or "+") if marked else ""
    except InputError as error:
        raise record.error(key, error.code, error.cause) from None


def read_stresses(table: Table, conditions: Conditions) -> tuple[dict[str, Stress], list[Remark]]:
    """Return the stresses that vary from row to row."""
    records, stresses, remarks = rows_of(table), {}, []
    for key in (each.key for each in STRESS_COLUMNS):
        use, name = conditions.use.get(key), LABELS[key].name
        levels = []
        if any(record.cell(key) is not None for record in records):
            levels = read_each(records, lambda record, key=key: record.needed(key))  # type: ignore[misc]
        if len(set(levels)) < 2:
            # LibreOffice gives 0 for a level that is skipped.
            if use is not None and set(levels or [0]) != {use}:
                cause = Text(
                    "{name} has a level of use, but the data have fewer than two levels of it. "
                    "Add results at another level, or leave it blank.",
                    "{name} a un niveau d'utilisation, mais les données en ont moins de deux "
                    "niveaux. Ajoutez des résultats à un autre niveau, ou laissez-le vide.",
                )
                raise InputError("too_little_data", cause.format(name=name))
            continue
        stresses[key] = Stress(np.array(levels), conditions.laws[key], use)
        if use is None:
            text = Text(
                "{name} has no level of use: the results are at {level}, the lowest tested.",
                "{name} n'a pas de niveau d'utilisation : les résultats valent à {level}, le plus "
                "bas essayé.",
            )
            remarks.append(
                Remark("warning", "default_applied", text.format(name=name, level=min(levels)))
            )
    return stresses, remarks


def read_readings(table: Table) -> tuple[list[str], list[float], list[float]]:
    """Return units, ages and readings. A blank unit is that of the row above."""
    check_unambiguous(table)
    units: list[str] = []

    def read(record: Record) -> tuple[float, float]:
        age = _age(record, "time")[0]
        if age is None or not (units or record.text("unit")):
            raise record.blank("time" if age is None else "unit", ENTER_IT)
        units.append(record.text("unit") or units[-1])
        return age, record.needed("reading")

    rows = read_each(rows_of(table), read)
    return units, [row[0] for row in rows], [row[1] for row in rows]


def fit_readings(
    table: Table, kind: str, threshold: float, q: float | None, stresses: Mapping[str, Stress]
) -> Fit:
    try:
        return fit_degradation(
            *read_readings(table), kind, threshold, q=q, stresses=list(stresses.values())
        )
    except ReadingError as error:
        raise rows_of(table)[error.index].error("reading", error.code, error.cause) from None
