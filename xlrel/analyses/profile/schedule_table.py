"""A daily schedule and its states, as two tables from which a life profile is built."""

from __future__ import annotations

from dataclasses import replace

from xlrel.engine.fides import Day, Phase, from_schedule
from xlrel.engine.fides.profile import CHEMICAL_CHOICES
from xlrel.engine.fides.schedule import DAY_HOURS, DAYS
from xlrel.findings import InputError
from xlrel.functions.life_profile import ProfileEntry, by_profile, humidity_remarks, phase_of
from xlrel.functions.life_profile_columns import (
    CRITERIA,
    LIFE_PROFILE,
    PROFILE_NAME,
    PROFILE_WEIGHT,
)
from xlrel.language import Text, listing
from xlrel.limits import Bounds
from xlrel.quantities import CELSIUS_GAP, HOURS, NUMBER
from xlrel.words import fold
from xlrel.workbook.tables import Column, Record, Table, TableKind
from xlrel.workbook.tables.records import ENTER_IT

_CLOCK = Bounds(Text("the time of day", "l'heure"), 0, DAY_HOURS, "h")
_MINUTE = 1 / 60
_STATE = Column(
    "state",
    Text("State", "État"),
    required=True,
    help=Text(
        "Name of a state, the same on both sheets.", "Nom d'un état, le même sur les deux feuilles."
    ),
    width=20,
)

SCHEDULE = TableKind(
    Text("daily schedule", "emploi du temps"),
    (
        PROFILE_NAME,
        PROFILE_WEIGHT,
        Column(
            "day",
            Text("Kind of day", "Type de journée"),
            spellings=Text("Day", "Journée|Jour"),
            help=Text("Blank means the one above.", "Vide : celui du dessus."),
            width=20,
        ),
        Column(
            "days",
            Text("Days a year", "Jours par an"),
            NUMBER,
            DAYS,
            required=True,
            spellings=Text("Days|Days per year|Number of days", "Jours|Nombre de jours"),
            help=Text(
                "How many such days, on the day's first row.",
                "Nombre de ces journées, sur leur première ligne.",
            ),
        ),
        Column(
            "start",
            Text("From", "De"),
            HOURS,
            _CLOCK,
            True,
            Text("Start", "Début"),
            Text("Time of day, such as 9:40.", "Heure, par exemple 9:40."),
        ),
        Column(
            "end",
            Text("To", "À"),
            HOURS,
            _CLOCK,
            True,
            Text("End", "Fin"),
            Text("Time of day; midnight is 24:00.", "Heure ; minuit s'écrit 24:00."),
        ),
        _STATE,
    ),
)
STATES = TableKind(
    Text("states of a schedule", "états d'un emploi du temps"),
    (
        _STATE,
        replace(LIFE_PROFILE["powered"], spellings=Text("On/Off|Powered", "On/Off|Marche/Arrêt")),
        *(LIFE_PROFILE[key] for key in ("ambient_degc", "humidity_percent", "grms")),
        Column(
            "swing_degc",
            Text("Day-night swing", "Écart jour-nuit"),
            CELSIUS_GAP,
            LIFE_PROFILE["swing_degc"].bounds,
            help=Text(
                "For a resting state: how much the ambient varies in a day, or 0. xlrel counts the "
                "other cycles.",
                "Pour un état de repos : variation de l'ambiante sur un jour, ou 0. xlrel compte "
                "les autres cycles.",
            ),
        ),
        *(LIFE_PROFILE[key] for key in (*CHEMICAL_CHOICES, "pi_application")),
        *CRITERIA,
    ),
)


def read_schedules(table: Table, state_tables: list[Table]) -> list[ProfileEntry]:
    entries = []
    for entry, records in by_profile(table):
        try:
            states, phases = _states(state_tables)
            entry.remarks += humidity_remarks(phases)
            days = [
                _day(name, rows, states, entry.errors) for name, rows in _by_day(records).items()
            ]
            if not entry.errors:
                entry.profile = from_schedule(
                    days, {phase.name: phase for phase in states.values()}
                )
        except InputError as error:
            entry.errors.append(InputError(error.code, error.cause, error.place or entry.place))
        entries.append(entry)
    return entries


def _states(tables: list[Table]) -> tuple[dict[str, Phase], dict[Record, Phase]]:
    phases = {}
    for record in (record for table in tables for record in table.records):
        name = record.text("state")
        if name is None:
            raise record.blank("state", ENTER_IT)
        stresses = {
            key: record.number(key)
            for key in ("ambient_degc", "humidity_percent", "grms", "swing_degc")
        }
        if stresses["swing_degc"] is None and record.choice("powered") == "on":
            stresses["swing_degc"] = 0.0
        unset = dict.fromkeys(("hours", "cycles", "cycle_hours", "peak_degc"), 0.0)
        phases[record] = phase_of(record, name, stresses | unset)
    return {fold(phase.name): phase for phase in phases.values()}, phases


def _by_day(records: list[Record]) -> dict[str, list[Record]]:
    days: dict[str, list[Record]] = {}
    name = "Day"
    for record in records:
        name = record.text("day") or name
        days.setdefault(name, []).append(record)
    return days


def _day(
    name: str, records: list[Record], states: dict[str, Phase], errors: list[InputError]
) -> Day:
    count = next((days for record in records if (days := record.number("days"))), None)
    if count is None:
        raise records[0].blank("days", ENTER_IT)
    periods = []
    for record in records:
        try:
            periods.append((*_period(record, states), record))
        except InputError as error:
            errors.append(error)
    periods.sort(key=lambda period: period[0])
    for (start, hours, _, _), (following, _, _, record) in zip(
        periods, periods[1:] + periods[:1], strict=True
    ):
        gap = (following - start - hours + DAY_HOURS / 2) % DAY_HOURS - DAY_HOURS / 2
        if abs(gap) > _MINUTE / 2 and not errors:
            cause = Text(
                "this period does not start when the one before it ends. Make the day cover 24 h, "
                "without gap or overlap.",
                "cette période ne commence pas à la fin de la précédente. La journée doit couvrir "
                "24 h, sans trou ni recouvrement.",
            )
            errors.append(record.error("start", "out_of_range", cause))
    return Day(name, count, [(state, hours) for _, hours, state, _ in periods])


def _period(record: Record, states: dict[str, Phase]) -> tuple[float, float, str]:
    start, end, state = record.number("start"), record.number("end"), record.text("state")
    if start is None or end is None or state is None:
        raise record.blank(
            "start" if start is None else "end" if end is None else "state", ENTER_IT
        )
    if fold(state) not in states:
        cause = Text(
            'the state "{state}" is not described. Add it to the table of states, which has: '
            "{known}.",
            "l'état « {state} » n'est pas décrit. Ajoutez-le au tableau des états, qui contient : "
            "{known}.",
        )
        known = listing([phase.name for phase in states.values()] or ["-"])
        raise record.error("state", "unknown_word", cause.format(state=state, known=known))
    return start, (end - start) % DAY_HOURS or DAY_HOURS, states[fold(state)].name
