"""The workbooks that `xlrel new` makes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from xlrel.analyses.audit.template import write_audit
from xlrel.analyses.example_rows import example_rows
from xlrel.analyses.fmea.reading import find_worksheets
from xlrel.analyses.fmea.template import write_fmea, write_mapping
from xlrel.analyses.fmeca import template as fmeca
from xlrel.analyses.forms.catalogue import FORM_TEMPLATES, write_forms
from xlrel.analyses.functional import results as functional
from xlrel.analyses.functional.reading import read_product
from xlrel.analyses.functional.template import write_functional
from xlrel.analyses.prediction.derating import write_limits
from xlrel.analyses.prediction.mission import write_mission
from xlrel.analyses.prediction.rating import rate_study
from xlrel.analyses.prediction.template import write_library, write_models, write_parts
from xlrel.analyses.profile.reading import ChosenProfile
from xlrel.analyses.profile.template import write_profiles, write_schedule
from xlrel.analyses.self_test import write_self_test
from xlrel.analyses.settings import write_settings
from xlrel.analyses.timer_board import write_timer_board
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides import LifeProfile, preset
from xlrel.engine.fides.coefficients import DEFAULT_EDITION
from xlrel.engine.fides.presets import DEFAULT_PRESET, PRESETS
from xlrel.language import Language, Text
from xlrel.words import Vocabulary
from xlrel.workbook.tables.template import Content, Macros, Template

TEMPLATES = Vocabulary(
    "",
    Text("template", "modèle de classeur"),
    {
        "timer": Text("timer", "temporisateur"),
        "study": Text("study", "étude"),
        "profile": Text("profile", "profil"),
        "audit": Text("audit", "audit"),
        "fmea": Text("fmea", "amde"),
        "fmeca": Text("fmeca", "amdec"),
        "functional": Text("functional", "fonctionnelle"),
        "mapping": Text("mapping", "correspondance"),
        **{name: words for name, (words, _) in FORM_TEMPLATES.items()},
        "selftest": Text("selftest", "autotest"),
    },
    {
        "study": ["prediction", "prévision", "fides"],
        "profile": ["life profile", "profil de vie"],
        "audit": ["process audit"],
        "diagram": ["rbd", "bdf", "block diagram"],
        "tree": ["fta", "fault tree"],
        "functional": ["functional analysis", "functions", "analyse fonctionnelle"],
    },
)


@dataclass(frozen=True)
class Order:
    """What the user asked of a template."""

    language: Language = "en"
    blank: bool = False
    edition: str = DEFAULT_EDITION
    profile: ChosenProfile | None = None
    macros: Macros | None = None

    def profiles(self) -> dict[str, LifeProfile]:
        if self.profile:
            return {self.profile.name.render(self.language): self.profile.profile}
        name = PRESETS.labels[DEFAULT_PRESET].render(self.language)
        return {} if self.blank else {name: preset(DEFAULT_PRESET, self.language)}


def build(name: str, order: Order) -> bytes:
    template = Template(order.language, macros=order.macros)
    if (key := TEMPLATES.key(name)) in FORM_TEMPLATES:
        write_forms(template, key, order.blank)
    if key in _BUILDERS:
        _BUILDERS[key](template, order)
    return template.finish()


def two_channels(language: Language) -> bytes:
    template = Template(language)
    fmeca.write_fmeca(template, example_rows("fmeca/two_channels.csv"), fmeca.FROM_THE_COURSE)
    return template.finish()


def draft_of(key: str, workspace: Workspace) -> Callable[[Template], None] | None:
    """Return what writes a template from a workbook, or None if it has nothing to start from."""
    if key == "fmeca" and (study := workspace.get(rate_study)):
        rows = fmeca.draft(study, study.settings.product or workspace.name.rpartition(".")[0])
        return partial(fmeca.write_fmeca, rows=rows, hours=study.settings.mission_hours)
    if key == "fmea" and (product := workspace.get(read_product)):
        return partial(write_fmea, rows=functional.draft(product))
    if key == "mapping":
        return partial(write_mapping, sheets=workspace.get(find_worksheets))
    return None


def _fmea(template: Template, order: Order) -> None:
    write_fmea(template, [] if order.blank else example_rows("fmea/example.csv"))


def _fmeca(template: Template, order: Order) -> None:
    if order.blank:
        fmeca.write_fmeca(template, [])
    else:
        fmeca.write_fmeca(template, example_rows("fmeca/timer_board.csv"), fmeca.FROM_THE_COURSE)


def _profile(template: Template, order: Order) -> None:
    write_profiles(template, order.profiles())
    write_schedule(template, filled=not order.blank and order.profile is None)


def _audit(template: Template, order: Order) -> None:
    write_audit(template, order.edition, filled=not order.blank)


def _study(template: Template, order: Order) -> None:
    settings: dict[str, Content] = {"edition": order.edition}
    if not order.blank:
        product = Text("Robot master board V2", "Carte maîtresse de robot V2")
        settings |= {"product": product, "mission_hours": 43800, "mtbf_objective": 2_000_000}
    write_settings(template, settings)
    write_parts(template, [] if order.blank else example_rows("example_study.csv"))
    write_profiles(template, order.profiles())
    write_schedule(template, filled=False)
    _audit(template, order)
    write_library(template, [])
    write_models(template, [])
    write_mission(template)
    write_limits(template)


_BUILDERS: dict[str, Callable[[Template, Order], None]] = {
    "timer": lambda template, order: write_timer_board(
        template, order.edition, order.profiles(), order.blank
    ),
    "study": _study,
    "profile": _profile,
    "audit": _audit,
    "fmea": _fmea,
    "fmeca": _fmeca,
    "functional": lambda template, order: write_functional(template, not order.blank),
    "campaign": lambda template, order: write_profiles(template, order.profiles()),
    "selftest": lambda template, _: write_self_test(template),
    "mapping": lambda template, _: write_mapping(template, []),
}
