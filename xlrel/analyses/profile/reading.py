"""Finds a workbook's life profiles, and chooses the one that a prediction uses."""

from __future__ import annotations

from dataclasses import dataclass

from xlrel.analyses.profile.schedule_table import SCHEDULE, STATES, read_schedules
from xlrel.analyses.settings import read_settings
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides import LifeProfile, preset
from xlrel.engine.fides.presets import DEFAULT_PRESET, PRESETS
from xlrel.engine.fides.profile import YEAR_HOURS
from xlrel.findings import InputError, Place, Refusal
from xlrel.functions.life_profile import ProfileEntry, merged_entries, read_profiles
from xlrel.functions.life_profile_columns import LIFE_PROFILE
from xlrel.language import LANGUAGES, Text, listing, located
from xlrel.limits import Bounds
from xlrel.quantities import HOURS
from xlrel.words import fold
from xlrel.workbook.tables import Column, Table, TableKind, labelled_values

STATED_LIFE = Column(
    "stated",
    Text("Profile length", "Durée du profil"),
    HOURS,
    Bounds(Text("the profile's length", "la durée du profil"), 0, unit="h", exclusive=True),
    spellings=Text("Stated life|Life", "Durée de vie"),
    help=Text(
        "What the phases of each profile add up to: 8760 for one year, or the product's whole "
        "life.",
        "Ce que totalisent les phases de chaque profil : 8760 pour un an, ou toute la vie du "
        "produit.",
    ),
)
_ABOVE_THE_TABLE = TableKind(Text("profile length", "durée du profil"), (STATED_LIFE,))
MERGED = Text("Merged by weight", "Fusion pondérée")
DEFAULT_NAME = Text("Default: indoors", "Par défaut : intérieur")


@dataclass(frozen=True)
class ChosenProfile:
    name: Text
    profile: LifeProfile
    place: Place | None = None
    is_default: bool = False


def read_entries(workspace: Workspace) -> list[ProfileEntry]:
    """Return every profile of the workbook, and report its faults."""
    entries = []
    for table in workspace.tables(LIFE_PROFILE):
        found = read_profiles(table, _stated_hours(table, workspace))
        entries += found
        if found:
            workspace.note_language(table)
    profile_sheets = {table.grid.sheet for table in workspace.tables(LIFE_PROFILE)}
    for table in workspace.tables(SCHEDULE):
        states = [
            other for other in workspace.tables(STATES) if other.grid.sheet not in profile_sheets
        ]
        if states and table.records:
            entries += read_schedules(table, states)
            workspace.note_language(table)
    for number, entry in enumerate(entries):
        if entry.name in [other.name for other in entries[:number]] and entry.place:
            entry.name += f" ({entry.place.sheet})"
        for error in entry.errors:
            workspace.report(error, entry.place)
        for remark in (*entry.remarks, *(entry.profile.remarks if entry.profile else ())):
            workspace.adopt(remark, entry.place)
    return entries


def choose_profile(workspace: Workspace) -> ChosenProfile | None:
    """Return the profile for the prediction, or None if the one that is meant has a fault."""
    asked = workspace.request.profile
    if isinstance(asked, Workspace):
        return _of_other_file(asked)
    if asked:
        return _preset(asked, workspace)
    settings, entries = workspace.get(read_settings), workspace.get(read_entries)
    if settings.profile and fold(settings.profile) not in map(fold, (MERGED.en, MERGED.fr)):
        entry = next((e for e in entries if fold(e.name) == fold(settings.profile)), None)
        if entry is None and PRESETS.find(settings.profile):
            return _preset(settings.profile, workspace)
        if entry is None:
            cause = Text(
                'there is no life profile named "{name}". Enter one of: {names}.',
                "aucun profil de vie ne s'appelle « {name} ». Saisissez au choix : {names}.",
            ).format(name=settings.profile, names=listing([*(e.name for e in entries), *PRESETS]))
            workspace.say("error", "unknown_word", cause, settings.places["profile"])
        return _of_entry(entry) if entry else None
    if not entries:
        return ChosenProfile(
            DEFAULT_NAME, preset(DEFAULT_PRESET, workspace.language), is_default=True
        )
    if len(entries) > 1 and any(entry.weight is not None for entry in entries):
        if profile := merged_entries(entries):
            return ChosenProfile(MERGED, profile, entries[0].place)
        for entry in entries:
            if not entry.errors and (entry.weight is None or not any(e.weight for e in entries)):
                cause = Text(
                    'the profile "{name}" has no weight, so the profiles cannot be merged. Give it '
                    "one, or name the profile to use.",
                    "le profil « {name} » n'a pas de poids : la fusion est impossible. "
                    "Donnez-lui-en un, ou nommez le profil à utiliser.",
                )
                workspace.say("error", "missing_input", cause.format(name=entry.name), entry.place)
        return None
    if len(entries) > 1:
        text = Text(
            'There are several life profiles, and the first, "{name}", is used. Name one in the '
            "settings, or give each a weight.",
            "Il y a plusieurs profils de vie ; le premier, « {name} », est utilisé. Nommez-en un "
            "dans les réglages, ou donnez un poids à chacun.",
        )
        workspace.say(
            "warning", "default_applied", text.format(name=entries[0].name), entries[0].place
        )
    return _of_entry(entries[0])


def _stated_hours(table: Table, workspace: Workspace) -> float | None:
    try:
        return labelled_values(table.grid, _ABOVE_THE_TABLE, table.header.row).number("stated")
    except InputError as error:
        workspace.report(error)
        return YEAR_HOURS


def _preset(name: str, workspace: Workspace) -> ChosenProfile:
    return ChosenProfile(PRESETS.labels[PRESETS.key(name)], preset(name, workspace.language))


def _of_entry(entry: ProfileEntry) -> ChosenProfile | None:
    if entry.profile is None:
        return None
    # A study made from a bill of materials starts with the default in its own sheet.
    untouched = any(
        entry.name == DEFAULT_NAME.render(language)
        and entry.profile.phases == preset(DEFAULT_PRESET, language).phases
        for language in LANGUAGES
    )
    return ChosenProfile(Text(entry.name, entry.name), entry.profile, entry.place, untouched)


def _of_other_file(other: Workspace) -> ChosenProfile:
    chosen = other.get(choose_profile)
    if chosen is None or (chosen.is_default and chosen.place is None):
        errors = [remark for remark in other.remarks if remark.level == "error"]
        cause = (
            located(str(errors[0].place), errors[0].text)
            if errors
            else Text(
                "no table has the columns of a life profile.",
                "aucun tableau n'a les colonnes d'un profil de vie.",
            )
        )
        text = Text(
            "{name} gives no life profile: {cause}",
            "{name} ne donne pas de profil de vie : {cause}",
        )
        raise Refusal("unusable_profile", text.format(name=other.name, cause=cause))
    several = len(other.get(read_entries)) > 1
    name = located(other.name, chosen.name) if several else Text(other.name, other.name)
    return ChosenProfile(name, chosen.profile)
