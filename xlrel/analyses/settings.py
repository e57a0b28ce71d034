"""The settings of a study: labelled cells, usually on its first sheet."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from xlrel.analyses.prediction.methods import FIDES, METHOD_SETTINGS, METHODS
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides.coefficients import DEFAULT_EDITION
from xlrel.engine.fides.factors import GUIDE_RANGES
from xlrel.engine.fides.options import EDITION_WORDS
from xlrel.engine.fides.presets import PRESETS
from xlrel.engine.fides.profile import YEAR_HOURS
from xlrel.engine.fides.stresses import TEMP_RISE
from xlrel.findings import InputError, Place
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.quantities import CELSIUS_GAP, HOURS, NUMBER, Quantity
from xlrel.words import Vocabulary
from xlrel.workbook import palette
from xlrel.workbook.tables import Column, TableKind, column, labelled_values
from xlrel.workbook.tables.template import Content, Template

_LEAST_LABELS = 3
_LABEL_ROWS = 60


def _hours(key: str, heading: Text, help_text: Text) -> Column:
    return Column(key, heading, HOURS, Bounds(heading, 0, unit="h", exclusive=True), help=help_text)


def _factor(key: str, heading: Text, help_text: Text) -> Column:
    return Column(key, heading, NUMBER, replace(GUIDE_RANGES[key], name=heading), help=help_text)


SETTINGS = TableKind(
    Text("study settings", "réglages de l'étude"),
    (
        Column(
            "product",
            Text("Product", "Produit"),
            help=Text("Its name heads the results.", "Son nom figure en tête des résultats."),
        ),
        Column(
            "edition",
            Text("FIDES edition", "Édition FIDES"),
            EDITION_WORDS,
            help=Text("Blank means 2022.", "Vide : 2022."),
        ),
        Column(
            "profile",
            Text("Life profile used", "Profil de vie utilisé"),
            choices=PRESETS,
            help=Text(
                "A profile of this workbook, or a preset. Blank means the workbook's own, merged "
                "if they have weights.",
                "Un profil de ce classeur, ou un profil prédéfini. Vide : ceux du classeur, "
                "fusionnés s'ils ont des poids.",
            ),
        ),
        _hours(
            "mission_hours",
            Text("Mission time", "Durée de mission"),
            Text(
                "For the reliability R(t), in calendar hours. Blank means one year.",
                "Pour la fiabilité R(t), en heures calendaires. Vide : un an.",
            ),
        ),
        _hours(
            "mtbf_objective",
            Text("MTBF objective", "Objectif de MTBF"),
            Text("Optional.", "Facultatif."),
        ),
        Column(
            "reliability_objective",
            Text("Reliability objective", "Objectif de fiabilité"),
            NUMBER,
            Bounds(
                Text("the reliability objective", "l'objectif de fiabilité"), 0, 1, exclusive=True
            ),
            help=Text(
                "Optional: R at the end of the mission, such as 0.95.",
                "Facultatif : R en fin de mission, par exemple 0,95.",
            ),
        ),
        _factor(
            "pi_process",
            Text("Imposed Π process", "Π process imposé"),
            Text(
                "Blank means the audit's, or 4 without one.",
                "Vide : celui de l'audit, ou 4 sans audit.",
            ),
        ),
        _factor(
            "pi_ruggedising",
            Text("Imposed Π ruggedising", "Π durcissement imposé"),
            Text(
                "Blank means the questionnaire's, or 1.7 without one.",
                "Vide : celui du questionnaire, ou 1,7 sans lui.",
            ),
        ),
        Column(
            "assumed_stress",
            Text("Assumed stress", "Contrainte supposée"),
            NUMBER,
            Bounds(Text("the assumed stress", "la contrainte supposée"), 0, 1),
            help=Text(
                "Applied over rated, for parts whose stress is blank. Blank means 0.5.",
                "Appliqué sur nominal, pour les composants sans contrainte saisie. Vide : 0,5.",
            ),
        ),
        Column(
            "assumed_rise",
            Text("Assumed temperature rise", "Échauffement supposé"),
            CELSIUS_GAP,
            TEMP_RISE,
            help=Text(
                "For semiconductors whose rise is blank. Blank means 10 °C.",
                "Pour les semi-conducteurs sans échauffement saisi. Vide : 10 °C.",
            ),
        ),
        *METHOD_SETTINGS,
        column(
            "description",
            "Product description",
            "Description du produit",
            None,
            "Optional, for the report.",
            "Facultatif, pour le rapport.",
        ),
        column(
            "documents",
            "Reference documents",
            "Documents de référence",
            None,
            "Optional, for the report.",
            "Facultatif, pour le rapport.",
        ),
    ),
)


@dataclass
class Settings:
    """`sheet` is None if the workbook has no settings. `faulty` is set if one cannot be read."""

    product: str | None = None
    edition: str = DEFAULT_EDITION
    profile: str | None = None
    mission_hours: float = YEAR_HOURS
    mtbf_objective: float | None = None
    reliability_objective: float | None = None
    pi_process: float | None = None
    pi_ruggedising: float | None = None
    assumed_stress: float = 0.5
    assumed_rise: float = 10.0
    description: str | None = None
    documents: str | None = None
    method: str = FIDES
    compared: str = ""
    environment: str | None = None
    ambient: float | None = None
    quality: str | None = None
    cnes: bool = False
    methods: tuple[str, ...] = (FIDES,)
    sheet: str | None = None
    faulty: bool = False
    places: dict[str, Place | None] = field(default_factory=dict)


def read_settings(workspace: Workspace) -> Settings:
    records = (labelled_values(sheet.head, SETTINGS, _LABEL_ROWS) for sheet in workspace.sheets)
    record = next((r for r in records if len(r.header.headings) >= _LEAST_LABELS), None)
    if record is None:
        return Settings(methods=workspace.request.methods or (FIDES,))
    workspace.note_language(record.table)
    settings = Settings(sheet=record.table.grid.sheet)
    others: list[str] = []
    for key in record.filled():
        holds = SETTINGS[key].holds
        read = (
            record.number
            if isinstance(holds, Quantity)
            else record.choice
            if isinstance(holds, Vocabulary)
            else record.text
        )
        try:
            setattr(settings, key, read(key) == "yes" if key == "cnes" else read(key))
            if key == "compared":
                others = [METHODS.key(word) for word in re.split("[;,]", settings.compared) if word]
        except InputError as error:
            workspace.report(error, record.place(key))
            settings.faulty = True
        settings.places[key] = record.place(key)
    settings.methods = workspace.request.methods or tuple(dict.fromkeys([settings.method, *others]))
    return settings


def write_settings(template: Template, values: dict[str, Content]) -> None:
    sheet = template.sheet(
        Text("Study", "Étude"),
        Text("Reliability study", "Étude de fiabilité"),
        Text(
            "Fill in the yellow cells of each sheet, save, and run xlrel compute on this file. The "
            "results are the sheets named xlrel….",
            "Remplissez les cellules jaunes de chaque feuille, enregistrez, puis lancez xlrel "
            "compute sur ce fichier. Les résultats sont les feuilles xlrel….",
        ),
    )
    for row, setting in enumerate(SETTINGS.columns, 4):
        sheet.setting(row, setting, values.get(setting.key))
        sheet.write((row, 3), setting.help, palette.REMARK, {"indent": 1})
    for index, width in enumerate((32, 32, 100)):
        sheet.native.set_column(index, index, width)
