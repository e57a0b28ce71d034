"""The sheet `xlrel Profiles`: the profiles side by side, and the phases of each."""

from __future__ import annotations

from xlrel.analyses.profile.reading import MERGED, choose_profile, read_entries
from xlrel.analyses.profile.schedule_table import SCHEDULE
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.engine import fides
from xlrel.engine.fides import LifeProfile
from xlrel.engine.fides.profile import BOUNDS, CHEMICAL_CHOICES
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.functions.life_profile import merged_entries
from xlrel.functions.life_profile_columns import LIFE_PROFILE, POWER
from xlrel.language import Text, listing, located, spell
from xlrel.presentation import Chart, Field, Figure, Item, Listing, Page

NAME = "xlrel Profiles"
_PROFILE = Field("profile", Text("Profile", "Profil"), "prose", 30)
_STRESSES = [key for key in BOUNDS if key != "pi_application"]


def all_profiles(workspace: Workspace) -> dict[str | Text, LifeProfile]:
    """Return the workbook's sound profiles, and their merger if they have weights."""
    entries = workspace.get(read_entries)
    profiles: dict[str | Text, LifeProfile] = {e.name: e.profile for e in entries if e.profile}
    if len(entries) > 1 and (merger := merged_entries(entries)):
        profiles[MERGED] = merger
    return profiles


def analyse(workspace: Workspace, for_prediction: bool) -> Analysis | None:
    if not for_prediction and _serves_formulas(workspace):
        return None
    profiles = all_profiles(workspace)
    chosen = workspace.get(choose_profile) if for_prediction else None
    if chosen and chosen.profile not in profiles.values():
        profiles = {chosen.name: chosen.profile} | profiles
    if not profiles:
        return None
    comparison, phases = _comparison(profiles), _phases(profiles)
    figures = [
        Figure(
            name if isinstance(name, Text) else Text(name, name),
            profile.hours,
            "h",
            _described(profile),
        )
        for name, profile in profiles.items()
    ]
    mechanisms = _by_mechanism(profiles)
    title = Text("Mean acceleration by stress", "Accélération moyenne par contrainte")
    page = Page(
        NAME,
        Text("Life profiles", "Profils de vie"),
        [
            Text(
                "An acceleration is 1 under the guide's reference conditions. These are a "
                "semiconductor's, at 0.7 eV with no rise.",
                "Une accélération vaut 1 aux conditions de référence du guide. Ce sont celles d'un "
                "semi-conducteur, à 0,7 eV sans échauffement.",
            )
        ],
        figures,
        [comparison, mechanisms, phases],
        [
            Chart(
                "bar",
                title,
                mechanisms,
                "mechanism",
                [field.key for field in mechanisms.fields[1:]],
            )
        ],
    )
    entries = workspace.get(read_entries)
    summary = [
        {
            "name": spell(name, workspace.language),
            "hours": profile.hours,
            "phases": len(profile.phases),
        }
        for name, profile in profiles.items()
    ]
    sheet = entries[0].place.sheet if entries and entries[0].place else None
    return Analysis(
        "profile", sheet, {"profiles": summary}, [page], [] if for_prediction else figures
    )


def _serves_formulas(workspace: Workspace) -> bool:
    """A plain table of phases beside xlrel formulas is theirs to read, and to report on."""
    named = any("profile" in table.header.headings for table in workspace.tables(LIFE_PROFILE))
    scheduled = any(table.records for table in workspace.tables(SCHEDULE))
    return any(sheet.calls for sheet in workspace.sheets) and not (named or scheduled)


def _described(profile: LifeProfile) -> Text:
    powered = round(float(profile.weights @ profile.column("powered")) * 100)
    text = Text(
        "Phases: {n}. Powered {share} % of the time.",
        "Phases : {n}. Sous tension {share} % du temps.",
    )
    return text.format(n=len(profile.phases), share=powered)


def _comparison(profiles: dict[str | Text, LifeProfile]) -> Listing:
    fields = [
        _PROFILE,
        Field("hours", Text("Hours", "Heures")),
        Field("powered", Text("Powered", "Sous tension"), "percent"),
        Field("mean_degc", Text("Mean temperature (°C)", "Température moyenne (°C)")),
        Field("peak_degc", Text("Highest (°C)", "Maximum (°C)")),
        Field("humidity_percent", Text("Mean humidity (%)", "Humidité moyenne (%)")),
        Field("cycles", Text("Cycles", "Cycles")),
        Field("pi_application", Text("Mean Π application", "Π application moyen")),
    ]
    rows: list[list[Item]] = []
    for name, profile in profiles.items():
        powered, ambient, humidity = (
            float(profile.weights @ profile.column(key))
            for key in ("powered", "ambient_degc", "humidity_percent")
        )
        highest = float(max(max(phase.ambient_degc, phase.peak_degc) for phase in profile.phases))
        cycles, application = (
            float(profile.column("cycles").sum()),
            float(profile.weights @ profile.pi_application),
        )
        rows.append([name, profile.hours, powered, ambient, highest, humidity, cycles, application])
    return Listing("profiles", Text("Side by side", "Côte à côte"), fields, rows)


def _by_mechanism(profiles: dict[str | Text, LifeProfile]) -> Listing:
    means = [
        (profile.weights @ fides.accelerations(profile)).tolist() for profile in profiles.values()
    ]
    fields = [Field("mechanism", Text("Stress", "Contrainte"), "text")]
    fields += [
        Field(f"profile_{number}", Text("{name}", "{name}").format(name=name))
        for number, name in enumerate(profiles, 1)
    ]
    rows = [
        [label, *figures]
        for label, *figures in zip(MECHANISM_WORDS.labels.values(), *means, strict=True)
    ]
    return Listing(
        "accelerations", Text("Mean accelerations", "Accélérations moyennes"), fields, rows
    )


def _phases(profiles: dict[str | Text, LifeProfile]) -> Listing:
    def field(key: str, text: bool = False) -> Field:
        column = LIFE_PROFILE[key]
        return Field(
            key, Text(column.title("en"), column.title("fr")), "prose" if text else "number", 15
        )

    fields = [
        Field("phase", Text("Profile: phase", "Profil : phase"), "prose", 30),
        *map(field, (*_STRESSES, "pi_application")),
        field("powered", True),
        Field(
            "chemical",
            Text(
                "Saline, environment, zone, protection", "Saline, environnement, zone, protection"
            ),
            "prose",
            40,
        ),
    ]
    rows: list[list[Item]] = []
    for name, profile in profiles.items():
        for phase in profile.phases if name != MERGED else ():
            choices = (
                words.labels.get(getattr(phase, key), "-")
                for key, words in CHEMICAL_CHOICES.items()
            )
            label = located(name, Text(phase.name, phase.name)) if len(profiles) > 1 else phase.name
            stresses = [float(getattr(phase, key)) for key in _STRESSES]
            power = POWER.labels["on" if phase.powered else "off"]
            rows.append([label, *stresses, phase.pi_application, power, listing(choices)])
    return Listing("phases", Text("Phases", "Phases"), fields, rows)
