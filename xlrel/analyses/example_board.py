"""The README's example: a real board rated with worksheet formulas alone.

The parts are those of the Open Dynamic Robot Initiative's master board V2
(open-dynamic-robot-initiative/master-board@4affa1e, BSD-2-Clause). Their stresses, ratings and
placements are our assumptions. The life profile is the on/off one of a public talk on FIDES.
"""

from __future__ import annotations

import csv
from importlib.resources import files

from xlrel.engine.fides.catalogue import PLACEMENTS
from xlrel.functions.life_profile_columns import (
    CRITERIA,
    LIFE_PROFILE,
    PROFILE_NAME,
    PROFILE_WEIGHT,
)
from xlrel.language import Language, Text
from xlrel.quantities import NUMBER
from xlrel.workbook import palette
from xlrel.workbook.addresses import quoted
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import Calculated, Content, Template

_SUMMARY, _PARTS, _PROFILE = (
    Text("Summary", "Synthèse"),
    Text("Parts", "Composants"),
    Text("Profile", "Profil"),
)
_FIRST_ROW = 5
_PART_COLUMNS = (
    Column("designators", Text("Designators", "Repères"), width=27),
    Column("value", Text("Value", "Valeur"), width=16),
    Column("quantity", Text("Quantity", "Quantité"), NUMBER, width=12),
    Column("part", Text("FIDES part", "Composant FIDES"), width=37),
    Column("package", Text("Package", "Boîtier"), width=10),
    Column("pins", Text("Pins", "Broches"), NUMBER, width=11),
    Column("applied", Text("Applied (V or W)", "Appliqué (V ou W)"), NUMBER, width=13),
    Column("rated", Text("Rated (V or W)", "Nominal (V ou W)"), NUMBER, width=13),
    Column("temp_rise", Text("Rise (°C)", "Échauff. (°C)"), NUMBER, width=12),
    Column("placement", Text("Placement", "Placement"), PLACEMENTS, width=40),
    Column("options", Text("Options", "Options"), width=36),
    Column("stress", Text("Stress", "Contrainte"), NUMBER, width=14),
    Column("each", Text("λ each (FIT)", "λ unitaire (FIT)"), NUMBER, width=13),
    Column("line", Text("λ line (FIT)", "λ ligne (FIT)"), NUMBER, width=13),
    Column("share", Text("Share", "Part"), NUMBER, width=11),
)
_NUMERIC = [column.key for column in _PART_COLUMNS if column.holds is NUMBER]


def build(language: Language) -> bytes:
    template = Template(language)
    text = files(__package__).joinpath("example_board.csv").read_text(encoding="utf-8")
    lines = list(csv.DictReader(text.splitlines()))
    _write_summary(template, _FIRST_ROW + len(lines) - 1)
    _write_parts(template, lines)
    _write_profile(template)
    return template.finish()


def _write_profile(template: Template) -> None:
    line = Text(
        "Ten hours a day, indoors, in town. Π application is computed from the eight criteria.",
        "Dix heures par jour, à l'intérieur, en ville. Π application vient des huit critères.",
    )
    sheet = template.sheet(_PROFILE, Text("Life profile", "Profil de vie"), line)
    columns = [
        c for c in LIFE_PROFILE.columns if c not in (PROFILE_NAME, PROFILE_WEIGHT, *CRITERIA)
    ]
    keys = [column.key for column in columns]
    air = ("low", "moderate", "low", "non_hermetic")
    in_use, at_rest = (
        Calculated(f"=FIDES_PI_APPLICATION({levels})", "0.00")
        for levels in ("0,1,1,1,1,2,1,0", "0,1,0,1,0,1,0,0")
    )
    phases: list[tuple[Content, ...]] = [
        (Text("Running", "Marche"), 3650, "on", 45, 50, 25, 365, 10, 45, 0.1, *air, in_use),
        (Text("Stopped", "Arrêt"), 5110, "off", 20, 70, 4, 365, 14, 22, 0.01, *air, at_rest),
    ]
    rows = [dict(zip(keys, phase, strict=True)) for phase in phases]
    area = sheet.table(_FIRST_ROW - 1, columns, rows)
    template.drawing.workbook.define_name(sheet.name, f"={quoted(sheet.name)}!{area.absolute}")


def _write_parts(template: Template, lines: list[dict[str, str]]) -> None:
    line = Text(
        "From the board's published bill of materials. Stresses, ratings and placements are "
        "assumptions.",
        "D'après la nomenclature publiée de la carte. Contraintes, valeurs nominales et placements "
        "sont supposés.",
    )
    sheet = template.sheet(_PARTS, _PARTS, line)
    last, profile = _FIRST_ROW + len(lines) - 1, _PROFILE.render(template.language)
    rows: list[dict[str, Content]] = []
    for n, entry in enumerate(lines, _FIRST_ROW):
        rate = f"=FIDES_LAMBDA(D{n},{profile},E{n},F{n},L{n},I{n},J{n},,Pi_process,,K{n})"
        rows.append(
            {key: float(cell) if cell and key in _NUMERIC else cell for key, cell in entry.items()}
            | {
                "stress": Calculated(f'=IF(G{n}="","",G{n}/H{n})', "0.00"),
                "each": Calculated(rate, palette.SIGNIFICANT),
                "line": Calculated(f"=C{n}*M{n}", palette.SIGNIFICANT),
                "share": Calculated(f"=N{n}/SUM(N${_FIRST_ROW}:N${last})", "0.0%"),
            }
        )
    sheet.table(_FIRST_ROW - 1, _PART_COLUMNS, rows)


def _write_summary(template: Template, last: int) -> None:
    title = Text(
        "Robot master board V2: FIDES 2022 prediction",
        "Carte maîtresse de robot V2 : prévision FIDES 2022",
    )
    line = Text(
        "A board of the Open Dynamic Robot Initiative. Yellow cells are inputs; xlrel compute "
        "fills the others.",
        "Une carte de l'Open Dynamic Robot Initiative. Les cellules jaunes se saisissent ; xlrel "
        "compute remplit les autres.",
    )
    sheet, language = template.sheet(_SUMMARY, title, line), template.language
    parts = quoted(_PARTS.render(language))
    rates, names = (f"{parts}!{column}{_FIRST_ROW}:{column}{last}" for column in "NA")
    incomplete = Text(
        "Incomplete: 4 parts have no model (ESP32 module, two WS2812B, push button).",
        "Incomplet : 4 composants sont sans modèle (module ESP32, deux WS2812B, bouton).",
    )
    lines: dict[int, tuple[Text, Content, Text | None]] = {
        4: (
            Text("Failure rate (FIT)", "Taux de défaillance (FIT)"),
            Calculated(f"=SUM({rates})", "#,##0"),
            incomplete,
        ),
        5: (Text("MTBF (h)", "MTBF (h)"), Calculated("=1E9/B4", "#,##0"), None),
        6: (
            Text("Reliability after 5 years", "Fiabilité à 5 ans"),
            Calculated("=EXP(-5*8760/B5)", "0.0000"),
            None,
        ),
        7: (
            Text("Largest share", "Plus forte contribution"),
            Calculated(f"=INDEX({names},MATCH(MAX({rates}),{rates},0))"),
            None,
        ),
        8: (
            Text("Π process", "Π process"),
            4,
            Text(
                "The guide's value for a process that was not audited.",
                "Valeur du guide pour un processus non audité.",
            ),
        ),
        11: (Text("Boards on test", "Cartes en essai"), 20, None),
        12: (Text("Hours of test", "Heures d'essai"), 2000, None),
        13: (Text("Test temperature (°C)", "Température d'essai (°C)"), 85, None),
        14: (Text("Activation energy (eV)", "Énergie d'activation (eV)"), 0.7, None),
        15: (Text("Failures", "Défaillances"), 0, None),
        16: (
            Text("Acceleration factor", "Facteur d'accélération"),
            Calculated(
                f"=ARRHENIUS_AF(B14,{quoted(_PROFILE.render(language))}!D{_FIRST_ROW},B13)", "0.0"
            ),
            None,
        ),
        17: (
            Text("MTBF shown at 60 % (h)", "MTBF démontré à 60 % (h)"),
            Calculated("=CHI2_MTBF_LOW(B11*B12*B16,B15,0.6)", "#,##0"),
            Text(
                "In running hours, for thermal failures only.",
                "En heures de marche, pour les seules défaillances thermiques.",
            ),
        ),
    }
    subtitle = Text("What a hot test would show", "Ce que montrerait un essai à chaud")
    sheet.write((10, 1), subtitle, palette.SUBTITLE)
    for row, (label, content, remark) in lines.items():
        sheet.write((row, 1), label, palette.ROW)
        sheet.entry((row, 2), content, {"align": "right", "bold": row in (4, 5)})
        sheet.write((row, 3), remark, palette.REMARK, {"indent": 1})
    for index, width in enumerate((28, 20, 80)):
        sheet.native.set_column(index, index, width)
    template.drawing.workbook.define_name("Pi_process", f"={quoted(sheet.name)}!$B$8")
