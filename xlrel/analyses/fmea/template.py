"""The FMEA template, and the mapping sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlrel.analyses.fmea.mapping import MAPPING, MISSION, SCALE_TOP, SCALE_WORDS, THRESHOLD
from xlrel.analyses.fmea.review import DEFAULT_THRESHOLD
from xlrel.functions.fmeca_sheet.columns import FMECA, MEANINGS, RATINGS
from xlrel.functions.fmeca_sheet.entries import Worksheet
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.workbook import palette
from xlrel.workbook.addresses import column_letters
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import CHECK, Calculated, Content, Template, letters

SPARE_ROWS = 30

_AFTER = tuple(f"{name}_after" for name in RATINGS)
_KEYS = (
    "function", "item", "mode", "end_effect", "severity", "cause", "occurrence", "detection_text",
    "detection", "risk", "action", *_AFTER, "risk_after",
)  # fmt: skip
_WIDTHS = {
    "function": 20,
    "item": 18,
    "mode": 30,
    "end_effect": 30,
    "cause": 32,
    "action": 36,
    "risk": 8,
    "risk_after": 9,
}
_TOP = 7

Rows = Sequence[dict[str, Content]]


def write_fmea(template: Template, rows: Rows) -> None:
    sheet = template.sheet(
        Text("FMEA", "AMDE"),
        Text("Failure modes and effects", "Modes de défaillance et effets"),
        Text(
            "One row for each cause. Leave the item and the mode blank to mean as above. Then run "
            "xlrel compute on this file.",
            "Une ligne par cause. Un article ou un mode vide reprend celui du dessus. Lancez "
            "ensuite xlrel compute sur ce fichier.",
        ),
    )
    sheet.setting(4, THRESHOLD, DEFAULT_THRESHOLD)
    sheet.setting(5, SCALE_TOP, 10)
    columns = [replace(FMECA[key], width=_WIDTHS.get(key, FMECA[key].width)) for key in _KEYS]
    columns = [
        replace(c, bounds=Bounds(c.heading, 0, 100)) if c.key in (*RATINGS, *_AFTER) else c
        for c in columns
    ]
    at, lines = letters(columns), []
    for number, row in enumerate([*rows, *[{}] * SPARE_ROWS], _TOP + 1):
        before, after = ([f"{at[key]}{number}" for key in keys] for keys in (RATINGS, _AFTER))
        every, rpn = ",".join([*before, *after]), f"{at['risk']}{number}"
        latest = (f'IF({new}="",{old},{new})' for new, old in zip(after, before, strict=True))
        check = template.first_true(
            (
                f"OR(COUNT({every})<COUNTA({every}),MAX({every})>$B$5,MIN({every})<0)",
                Text("A rating is off its scale", "Une cotation sort de l'échelle"),
            ),
            (
                f'AND(N({rpn})>$B$4,{at["action"]}{number}="")',
                Text(
                    "Above the threshold: add an action", "Au-dessus du seuil : ajoutez une action"
                ),
            ),
        )
        lines.append(
            row
            | {
                "risk": Calculated(f'=IF(COUNT({",".join(before)})=3,{"*".join(before)},"")'),
                "risk_after": Calculated(
                    f'=IF(OR({rpn}="",COUNT({",".join(after)})=0),"",{"*".join(latest)})'
                ),
                CHECK.key: check,
            }
        )
    sheet.table(_TOP, [*columns, CHECK], lines, wrapped=True)


def write_mapping(template: Template, sheets: Sequence[Worksheet]) -> None:
    """List each column as it is read now, for the user to correct."""
    sheet = template.sheet(
        Text("Mapping", "Correspondance"),
        Text("How to read this workbook's FMEA", "Comment lire l'AMDEC de ce classeur"),
        Text(
            "Everything here is optional. Choose what a column is taken for only where xlrel has "
            "it wrong.",
            "Tout ici est facultatif. Ne choisissez ce pour quoi une colonne est prise que si "
            "xlrel se trompe.",
        ),
    )
    for row, option in enumerate((THRESHOLD, SCALE_TOP, MISSION), 4):
        sheet.setting(row, option, None)
        sheet.write((row, 3), option.help, palette.REMARK, {"indent": 1})
    seen = [
        Column("heading", Text("Its heading", "Son en-tête"), width=40),
        Column("reading", Text("Read at first as", "Lue d'abord comme"), width=30),
    ]
    rows: list[dict[str, Content]] = [
        {
            "sheet": found.name,
            "column": f"{column_letters(column.index + 1)}{column.row + 1}",
            "heading": column.heading[:80],
            "reading": MEANINGS.labels[column.meaning],
        }
        for found in sheets
        for section in found.sections
        for column in section.columns
    ]
    sheet.table(8, [*MAPPING.columns, *seen], [*rows, *[{}] * 10])
    words = template.sheet(
        Text("Scale words", "Mots des échelles"),
        Text("Words of your scales", "Mots de vos échelles"),
        Text(
            "Optional. A word or a letter enters the RPN only if you give it a figure.",
            "Facultatif. Un mot ou une lettre n'entre dans l'IPR que si vous lui donnez un "
            "chiffre.",
        ),
    )
    words.table(4, SCALE_WORDS.columns, [{}] * 20)
