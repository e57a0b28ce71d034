"""The template sheets for life profiles: phases, a daily schedule, and its states."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict

from xlrel.analyses.profile.reading import STATED_LIFE
from xlrel.analyses.profile.schedule_table import SCHEDULE, STATES
from xlrel.engine.fides import LifeProfile, Phase, pi_application
from xlrel.engine.fides.coefficients import constant, table
from xlrel.engine.fides.factors import APPLICATION_LEVELS
from xlrel.engine.fides.presets import INDOOR_LEVELS, PRESETS, office_schedule
from xlrel.engine.fides.profile import BOUNDS, CYCLE_SLACK, HOURS_SLACK, YEAR_HOURS
from xlrel.functions.life_profile_columns import CRITERIA, LIFE_PROFILE
from xlrel.language import Text
from xlrel.quantities import HOURS, NUMBER
from xlrel.workbook.addresses import quoted
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import (
    CHECK,
    IMPOSSIBLE,
    Calculated,
    Content,
    Template,
    letters,
    out_of_bounds,
)
from xlrel.workbook.values import Duration

_TOP = 5
_ROWS = 24
_PI_USED = Column("pi_used", Text("Π used", "Π retenu"), NUMBER, width=10)
_TOTAL = Column("total", Text("Profile total", "Total du profil"), HOURS, width=11)
_OWNER = Column("owner", Text("Row's profile", "Profil de la ligne"))
_DAY_TOTAL = Column("total", Text("Day total", "Total du jour"), HOURS, width=11)
_LENGTH = Column("length", Text("Length", "Longueur"), HOURS, width=11)
_MISSING = Text(
    "A cell is blank: enter 0 if there is none", "Une cellule est vide : saisissez 0 au besoin"
)
_EIGHT = Text(
    "Give Π application, or the eight answers", "Donnez Π application, ou les huit réponses"
)


def write_profiles(template: Template, profiles: Mapping[str, LifeProfile]) -> None:
    sheet = template.sheet(
        Text("Profile", "Profil"),
        Text("Life profile", "Profil de vie"),
        Text(
            "One row for each phase. Give Π application, or answer the eight questions on the "
            "right. Select a cell to see its help.",
            "Une ligne par phase. Donnez Π application, ou répondez aux huit questions de droite. "
            "Sélectionnez une cellule pour voir son aide.",
        ),
    )
    stated = next((profile.stated_hours for profile in profiles.values()), None)
    sheet.setting(3, STATED_LIFE, stated or YEAR_HOURS)
    inputs = list(LIFE_PROFILE.columns)
    columns = [*inputs[:3], CHECK, _TOTAL, *inputs[3:], _PI_USED, _OWNER]
    at = letters(columns)
    rows = [
        _cells(phase) | ({} if number else {"profile": name})
        for name, profile in profiles.items()
        for number, phase in enumerate(profile.phases)
    ]
    rows += [{} for _ in range(max(_ROWS - len(rows), 6))]
    owners, hours = (
        f"${at[key]}${_TOP + 1}:${at[key]}${_TOP + len(rows)}" for key in ("owner", "hours")
    )
    for number, row in enumerate(rows, _TOP + 1):
        c = {key: f"{letter}{number}" for key, letter in at.items()}
        unused = f"COUNTA({c['name']},{c['hours']}:{c['grms']})=0"
        cycling = f"N({c['swing_degc']})*N({c['cycles']})>0"
        always = ",".join(
            c[key] for key in ("hours", "powered", "ambient_degc", "humidity_percent", "grms")
        )
        cycle_cells = f"{c['swing_degc']}:{c['peak_degc']}"
        no_cycles = ",".join(f'{c[key]}&""="0"' for key in ("swing_degc", "cycles"))
        row |= {
            "owner": Calculated(f'=IF({c["profile"]}="",{at["owner"]}{number - 1},{c["profile"]})'),
            "total": Calculated(
                f'=IF({unused},"",SUMPRODUCT(--({owners}={c["owner"]}),{hours}))', "#,##0"
            ),
            "pi_used": _pi_used(template, c),
            "check": template.first_true(
                (unused, None),
                (
                    f"OR({','.join(out_of_bounds(c[key], LIFE_PROFILE[key]) for key in BOUNDS)})",
                    IMPOSSIBLE,
                ),
                (
                    f"OR(COUNTA({always})<5,AND(COUNTA({cycle_cells})<4,NOT(OR({no_cycles}))))",
                    _MISSING,
                ),
                (
                    f"AND({cycling},{c['peak_degc']}<{c['ambient_degc']})",
                    Text("The peak is below ambient", "Le maximum est sous l'ambiante"),
                ),
                (
                    f"AND({cycling},{c['cycles']}*{c['cycle_hours']}>{CYCLE_SLACK}*{c['hours']})",
                    Text("The cycles outlast the phase", "Les cycles dépassent la phase"),
                ),
                (
                    f"ABS({c['total']}-$B$3)>{HOURS_SLACK}*$B$3",
                    Text(
                        "The hours miss the profile length",
                        "Les heures ne font pas la durée du profil",
                    ),
                ),
                (f'{c["pi_used"]}=""', _EIGHT),
            ),
        }
    sheet.table(_TOP, columns, rows)
    sheet.native.set_column(len(columns) - 1, len(columns) - 1, None, None, {"hidden": True})
    sheet.native.freeze_panes(_TOP, 4)
    sheet.native.fit_to_pages(2, 0)
    sheet.native.repeat_columns(0, 2)


def write_schedule(template: Template, filled: bool) -> None:
    days, states = office_schedule(template.language) if filled else ([], {})
    sheet = template.sheet(
        Text("Schedule", "Journées"),
        Text("Daily schedule", "Emploi du temps"),
        Text(
            "Optional. From each kind of day and its states, xlrel compute builds the phases and "
            "their nested cycles.",
            "Facultatif. D'après chaque type de journée et ses états, xlrel compute construit les "
            "phases et leurs cycles imbriqués.",
        ),
    )
    rows: list[dict[str, Content]] = []
    for day in days:
        minute = 0
        for state, hours in day.periods:
            start, minute = minute, minute + round(hours * 60)
            times: dict[str, Content] = {
                "start": Duration(start / 1440),
                "end": Duration(minute / 1440),
                "state": state,
            }
            rows.append(times if start else times | {"day": day.name, "days": day.count})
    if rows:
        rows[0]["profile"] = PRESETS.labels["office_computer"]
    rows += [{} for _ in range(max(_ROWS - len(rows), 12))]
    state_sheet = template.sheet(
        Text("States", "États"),
        Text("States of the schedule", "États de l'emploi du temps"),
        Text(
            "One row for each state that the schedule names.",
            "Une ligne par état cité dans l'emploi du temps.",
        ),
    )
    columns = [*SCHEDULE.columns, _LENGTH, _DAY_TOTAL, CHECK, _OWNER]
    at = letters(columns)
    owners, lengths = (
        f"${at[key]}${_TOP}:${at[key]}${_TOP + len(rows) - 1}" for key in ("owner", "length")
    )
    known = f"{quoted(state_sheet.name)}!$A${_TOP}:$A${_TOP + _ROWS}"
    for number, row in enumerate(rows, _TOP):
        c = {key: f"{letter}{number}" for key, letter in at.items()}
        span, timed = f"{c['end']}-{c['start']}", f"COUNT({c['start']}:{c['end']})=2"
        # A time of day is a fraction of a day; a figure above 1 is a number of hours.
        hours_of = f"IF(MAX({c['start']}:{c['end']})>1,1,24)*({span})"
        row |= {
            "owner": Calculated(f'=IF({c["day"]}="",{at["owner"]}{number - 1},ROW())'),
            "length": Calculated(f'=IF({timed},24-MOD(-{hours_of},24),"")', "0.00"),
            "total": Calculated(
                f'=IF({timed},SUMPRODUCT(--({owners}={c["owner"]}),{lengths}),"")', "0.00"
            ),
            "check": template.first_true(
                (f"COUNTA({c['start']}:{c['state']})=0", None),
                (
                    f"NOT({timed})",
                    Text("Enter both times, as 9:40", "Saisissez les deux heures, comme 9:40"),
                ),
                (
                    f"ISNA(MATCH({c['state']},{known},0))",
                    Text("This state is not described", "Cet état n'est pas décrit"),
                ),
                (
                    f"ABS({c['total']}-24)>0.01",
                    Text("The day does not last 24 h", "La journée ne dure pas 24 h"),
                ),
            ),
        }
    sheet.table(_TOP - 1, columns, rows)
    sheet.native.set_column(len(columns) - 1, len(columns) - 1, None, None, {"hidden": True})

    columns = [STATES.columns[0], CHECK, *STATES.columns[1:], _PI_USED]
    at = letters(columns)
    rows = [_cells(phase) | {"state": phase.name} for phase in states.values()]
    rows += [{} for _ in range(12 - len(rows))]
    for number, row in enumerate(rows, _TOP):
        c = {key: f"{letter}{number}" for key, letter in at.items()}
        bounded = [column for column in STATES.columns if column.bounds]
        row["pi_used"] = _pi_used(template, c)
        row["check"] = template.first_true(
            (f'{c["state"]}=""', None),
            (
                f"OR({','.join(out_of_bounds(c[column.key], column) for column in bounded)})",
                IMPOSSIBLE,
            ),
            (f"COUNTA({c['powered']}:{c['grms']})<4", _MISSING),
            (f'{c["pi_used"]}=""', _EIGHT),
        )
    state_sheet.table(_TOP - 1, columns, rows)
    state_sheet.native.freeze_panes(_TOP - 1, 2)
    state_sheet.native.fit_to_pages(2, 0)


def _cells(phase: Phase) -> dict[str, Content]:
    """Where a preset's Π application comes from answers, show the answers."""
    cells: dict[str, Content] = asdict(phase) | {"powered": "on" if phase.powered else "off"}
    levels = INDOOR_LEVELS[phase.powered]
    if phase.pi_application == pi_application(levels):
        cells |= {"pi_application": None} | {
            c.key: str(level) for c, level in zip(CRITERIA, levels, strict=True)
        }
    return cells


def _pi_used(template: Template, cell: Mapping[str, str]) -> Calculated:
    answers = f"{cell[CRITERIA[0].key]}:{cell[CRITERIA[-1].key]}"
    criteria = table("application_criteria")
    weights = ",".join(row["weight"] for row in criteria)
    is_level = {
        level: f"({answers}={template.literal(label)})"
        for level, label in APPLICATION_LEVELS.labels.items()
    }
    marks = "+".join(f"{test}*{criteria[0][f'mark_{level}']}" for level, test in is_level.items())
    answered = f"SUMPRODUCT({'+'.join(is_level.values())})={len(criteria)}"
    computed = f"SUMPRODUCT({{{weights}}},{marks})/{constant('application_divisor'):g}"
    typed = cell["pi_application"]
    return Calculated(f'=IF(ISNUMBER({typed}),{typed},IF({answered},{computed},""))', "0.00")
