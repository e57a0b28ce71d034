"""Reads life profiles from a table of cells."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from xlrel.engine.fides import LifeProfile, Phase, merged, pi_application
from xlrel.engine.fides.profile import BOUNDS, CHEMICAL_CHOICES, NO_HOURS
from xlrel.findings import InputError, Place, Remark
from xlrel.functions.life_profile_columns import CRITERIA, LIFE_PROFILE
from xlrel.functions.registry import TableReader, TableReading
from xlrel.language import Text, listing
from xlrel.workbook.tables import Record, Table, check_unambiguous, read_table
from xlrel.workbook.tables.records import ENTER_IT
from xlrel.workbook.values import Grid

_CYCLE_KEYS = ("swing_degc", "cycles", "cycle_hours", "peak_degc")
_ENTER_ZERO = Text(
    "Enter it, or 0 if there is none.", "Saisissez la valeur, ou 0 s'il n'y en a pas."
)


@dataclass
class ProfileEntry:
    """One named profile of a table. `profile` is None if it has `errors`."""

    name: str
    place: Place | None
    weight: float | None = None
    profile: LifeProfile | None = None
    errors: list[InputError] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def read_life_profile(grid: Grid) -> TableReading:
    """Read the profile that a function is given: the only one, or all of them merged."""
    table = read_table(grid, LIFE_PROFILE)
    entries = read_profiles(table)
    for entry in entries:
        for error in entry.errors:
            raise error
    if not entries:
        raise InputError("missing_input", NO_HOURS, grid.place(table.header.row, 0))
    profile = entries[0].profile if len(entries) == 1 else merged_entries(entries)
    if profile is None:
        cause = Text(
            "the table has several profiles: {names}. Select one, or give each a weight.",
            "le tableau contient plusieurs profils : {names}. Sélectionnez-en un, ou donnez un "
            "poids à chacun.",
        )
        raise InputError(
            "missing_input", cause.format(names=listing(e.name for e in entries)), entries[1].place
        )
    remarks = tuple(remark for entry in entries for remark in entry.remarks)
    return TableReading(profile, table.header.language, remarks)


Profile = Annotated[LifeProfile, TableReader(read_life_profile)]


def merged_entries(entries: list[ProfileEntry]) -> LifeProfile | None:
    """Return the profiles merged, if each is sound and has a weight."""
    weighted = {
        e.name: (e.profile, e.weight) for e in entries if e.profile and e.weight is not None
    }
    usable = len(weighted) == len(entries) and any(weight for _, weight in weighted.values())
    return merged(weighted) if usable else None


def by_profile(table: Table) -> Iterator[tuple[ProfileEntry, list[Record]]]:
    """Group rows by their profile. A blank name is the one above, or at first the sheet's."""
    groups: dict[str, list[Record]] = {}
    name = table.grid.sheet or "Profile"
    for record in table.records:
        if record.is_total and record.cell("powered") is None:
            continue
        name = next(iter(record.texts("profile")), name)
        groups.setdefault(name, []).append(record)
    for name, records in groups.items():
        entry = ProfileEntry(name, records[0].place())
        try:
            weights = (record.number("weight") for record in records)
            entry.weight = next((weight for weight in weights if weight is not None), None)
        except InputError as error:
            entry.errors.append(error)
        if rows := [record for record in records if set(record.filled()) - {"profile", "weight"}]:
            yield entry, rows


def read_profiles(table: Table, stated_hours: float | None = None) -> list[ProfileEntry]:
    entries = []
    for entry, records in by_profile(table):
        phases: dict[Record, Phase] = {}
        for record in records:
            filled = [key for key in record.filled() if key not in ("profile", "weight")]
            try:
                if "powered" not in filled and _is_total(record, filled, list(phases.values())):
                    continue
                if filled == ["name"]:
                    entry.remarks.append(_passed_over(record))
                else:
                    phases[record] = _phase(record, len(phases) + 1)
            except InputError as error:
                entry.errors.append(error)
        try:
            check_unambiguous(table)
            entry.remarks += humidity_remarks(phases)
            if not entry.errors:
                entry.profile = LifeProfile(tuple(phases.values()), stated_hours)
        except InputError as error:
            entry.errors.insert(0, InputError(error.code, error.cause, error.place or entry.place))
        entries.append(entry)
    return entries


def phase_of(record: Record, name: str, stresses: Mapping[str, float | None]) -> Phase:
    """Make a phase of some stresses, with the power, chemical and application cells of its row."""
    power = record.choice("powered")
    if power is None:
        raise record.blank("powered", Text("Enter On or Off.", "Saisissez Marche ou Arrêt."))
    stated = {}
    for key, value in stresses.items():
        if value is None:
            may_be_zero = key in ("humidity_percent", "swing_degc", "cycles", "grms")
            raise record.blank(key, _ENTER_ZERO if may_be_zero else ENTER_IT)
        stated[key] = value
    saline, environment, zone, protection = (record.choice(key) for key in CHEMICAL_CHOICES)
    application = _application(record)
    try:
        return Phase(
            name=name,
            powered=power == "on",
            saline=saline,
            environment=environment,
            zone=zone,
            protection=protection,
            pi_application=application,
            **stated,
        )
    except InputError as error:
        raise record.error(
            "cycle_hours" if stated["hours"] else "hours", error.code, error.cause
        ) from None


def _application(record: Record) -> float | None:
    typed = record.number("pi_application")
    levels = {column.key: record.choice(column.key) for column in CRITERIA}
    if typed is not None or not any(levels.values()):
        return typed
    for key, level in levels.items():
        if level is None:
            remedy = Text("Answer all eight questions.", "Répondez aux huit questions.")
            raise record.blank(key, remedy)
    return pi_application([level or "" for level in levels.values()])


def _is_total(record: Record, filled: list[str], above: list[Phase]) -> bool:
    if record.is_total:
        return True
    total_hours = sum(phase.hours for phase in above)
    only_hours = set(filled) - {"name"} == {"hours"} and isinstance(record.cell("hours"), float)
    return only_hours and math.isclose(record.number("hours") or 0, total_hours, rel_tol=1e-3)


def _phase(record: Record, number: int) -> Phase:
    values = {key: record.number(key) for key in BOUNDS if key != "pi_application"}
    if values["cycles"] == 0 or values["swing_degc"] == 0:
        # With no cycling, the rest of the cycle has no effect.
        unused = dict.fromkeys(_CYCLE_KEYS, 0.0) | {"peak_degc": values["ambient_degc"] or 0.0}
        values |= {key: unused[key] for key in _CYCLE_KEYS if values[key] is None}
    return phase_of(record, record.text("name") or f"Phase {number}", values)


def _passed_over(record: Record) -> Remark:
    text = Text(
        '"{name}" has no figures, so it is not counted as a phase of the life profile.',
        "« {name} » n'a aucun chiffre, et ne compte donc pas comme phase du profil de vie.",
    )
    return Remark(
        "note", "row_ignored", text.format(name=record.text("name")), record.place("name")
    )


def humidity_remarks(phases: Mapping[Record, Phase]) -> list[Remark]:
    """0.7 for 70 % would remove the humidity term and still give a plausible rate."""
    damp = [(r, p.humidity_percent) for r, p in phases.items() if p.humidity_percent]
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
