"""The phases under which MIL-HDBK-217F rates a study."""

from __future__ import annotations

from dataclasses import dataclass

from xlrel.analyses.prediction.methods import MISSION
from xlrel.analyses.profile.schedule_table import SCHEDULE, STATES
from xlrel.analyses.settings import read_settings
from xlrel.analyses.workspace import Workspace
from xlrel.engine.mil217.tables import ENVIRONMENTS, usual_ambient_degc
from xlrel.findings import InputError
from xlrel.functions.life_profile_columns import LIFE_PROFILE
from xlrel.language import Text
from xlrel.workbook.tables import Record, read_each
from xlrel.workbook.tables.records import ENTER_IT
from xlrel.workbook.tables.template import Template

DEFAULT_ENVIRONMENT = "GF"


@dataclass(frozen=True)
class MissionPhase:
    name: str
    hours: float
    environment: str
    duty: float
    ambient_degc: float


def _phase(
    name: str | None, hours: float, code: str, duty: float | None, degc: float | None
) -> MissionPhase:
    return MissionPhase(
        name or code,
        hours,
        code,
        1.0 if duty is None else duty,
        usual_ambient_degc(code) if degc is None else degc,
    )


def read_mission(workspace: Workspace) -> list[MissionPhase] | None:
    """An environment that is named rules over the table. Return None if the table has a fault."""
    settings = workspace.get(read_settings)
    profiles = {
        t.grid.sheet for kind in (LIFE_PROFILE, SCHEDULE, STATES) for t in workspace.tables(kind)
    }
    records = [
        r for table in workspace.tables(MISSION, profiles) for r in table.records if not r.is_total
    ]
    code = workspace.request.environment or settings.environment
    if records and code:
        text = Text(
            "The environment {code} is named, so the mission's phases are not used.",
            "L'environnement {code} est nommé : les phases de la mission ne servent pas.",
        )
        workspace.say("warning", "table_ignored", text.format(code=code), records[0].place())
    if code is None and not records:
        text = Text(
            "No MIL environment was given: {name} is used. The rate depends on it more than on "
            "anything else.",
            "Aucun environnement MIL n'est donné : {name} est utilisé. Le taux en dépend plus que "
            "de tout le reste.",
        )
        workspace.say(
            "warning", "default_applied", text.format(name=ENVIRONMENTS.labels[DEFAULT_ENVIRONMENT])
        )
    if code or not records:
        return [_phase(None, 1.0, code or DEFAULT_ENVIRONMENT, None, settings.ambient)]

    def read(record: Record) -> MissionPhase:
        if (environment := record.choice("environment")) is None:
            raise record.blank("environment", ENTER_IT)
        degc = record.number("ambient")
        return _phase(
            record.text("name"),
            record.needed("hours"),
            environment,
            record.number("duty"),
            settings.ambient if degc is None else degc,
        )

    try:
        return read_each(records, read)
    except InputError as error:
        workspace.report(error)
        return None


def write_mission(template: Template) -> None:
    sheet = template.sheet(
        Text("Mission", "Mission"),
        Text("Mission, for MIL-HDBK-217F", "Mission, pour le MIL-HDBK-217F"),
        Text(
            "Optional. It is used if the study's MIL environment is blank.",
            "Facultatif. Elle sert si l'environnement MIL de l'étude est vide.",
        ),
    )
    sheet.table(4, MISSION.columns, [{}] * 12)
