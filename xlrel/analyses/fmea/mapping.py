"""What the user says about a sheet: its columns, the words of its scales, and its threshold."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from xlrel.analyses.workspace import SheetData, Workspace
from xlrel.findings import InputError, Place
from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.columns import FMECA, MEANINGS, RATINGS
from xlrel.functions.fmeca_sheet.layout import Choice
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.quantities import HOURS, NUMBER, Quantity
from xlrel.words import Vocabulary, fold, nearest, suggestion
from xlrel.workbook.entries import as_number, as_text, is_blank
from xlrel.workbook.tables import Column, TableKind

MAPPING = TableKind(
    Text("mapping of columns", "correspondance des colonnes"),
    (
        Column(
            "sheet",
            Text("Sheet", "Feuille"),
            help=Text("Blank means every sheet.", "Vide : toutes les feuilles."),
            width=24,
        ),
        Column(
            "column",
            Text("Column", "Colonne"),
            required=True,
            help=Text(
                "Its letter, its heading, or its heading's cell.",
                "Sa lettre, son en-tête, ou la cellule de son en-tête.",
            ),
        ),
        Column(
            "meaning",
            Text("Taken for", "Prise pour"),
            MEANINGS,
            required=True,
            spellings=Text("Meaning|Role", "Signification|Rôle"),
            help=Text("What the column holds.", "Ce que contient la colonne."),
            width=32,
        ),
    ),
)
SCALE_WORDS = TableKind(
    Text("words of the scales", "mots des échelles"),
    (
        Column(
            "rating",
            Text("Rating", "Cotation"),
            Vocabulary(
                "", Text("rating", "cotation"), {key: FMECA[key].heading for key in RATINGS}
            ),
            required=True,
            help=Text("The scale that has this word.", "L'échelle qui a ce mot."),
            width=24,
        ),
        Column(
            "word",
            Text("Word", "Mot"),
            required=True,
            help=Text(
                "A word or a letter of your sheet.", "Un mot ou une lettre de votre feuille."
            ),
            width=24,
        ),
        Column(
            "figure",
            Text("Counts as", "Vaut"),
            NUMBER,
            Bounds(Text("the word's figure", "le chiffre du mot"), 0),
            required=True,
            help=Text(
                "Its figure in the RPN: the higher, the worse.",
                "Son chiffre dans l'IPR : plus il est haut, pire c'est.",
            ),
        ),
    ),
)
THRESHOLD = Column(
    "threshold",
    Text("RPN threshold", "Seuil de criticité"),
    NUMBER,
    Bounds(Text("the threshold", "le seuil"), 0),
    help=Text(
        "A mode above it is critical. Blank means 100 on scales of 10.",
        "Un mode qui le dépasse est critique. Vide : 100 sur des échelles de 10.",
    ),
)
SCALE_TOP = Column(
    "top",
    Text("Top of the scales", "Maximum des échelles"),
    NUMBER,
    Bounds(Text("the top of the scales", "le maximum des échelles"), 2, 100, whole=True),
    help=Text(
        "Such as 4, 5 or 10. Blank lets the ratings show it.",
        "Par exemple 4, 5 ou 10. Vide : les cotations le montrent.",
    ),
)
MISSION = Column(
    "hours",
    Text("Mission time", "Durée de mission"),
    HOURS,
    Bounds(Text("the mission time", "la durée de mission"), 0, unit="h", exclusive=True),
    help=Text("The time t of items that have none.", "La durée t des articles qui n'en ont pas."),
)
OPTIONS = TableKind(
    Text("settings of an FMEA", "réglages d'une AMDEC"), (THRESHOLD, SCALE_TOP, MISSION)
)
_LABELS = {
    THRESHOLD: re.compile(
        r"(?:rpn|criticality|action|risk) (?:threshold|limit)|threshold(?: rpn)?"
        r"|seuil(?: (?:de |d )?(?:criticite|ipr|action))?"
    ),
    SCALE_TOP: re.compile(r"top of the scales|maximum des echelles"),
    MISSION: re.compile(r"(?:mission time|duree de (?:la )?mission)(?: t)?(?: \w+)?"),
}
_LABEL_ROWS = 60


@dataclass
class Mapping:
    choices: list[tuple[str | None, Choice]] = field(default_factory=list)
    figures: dict[tuple[str, str], float] = field(default_factory=dict)
    sheets: set[str | None] = field(default_factory=set)

    def choices_for(self, sheet: str) -> list[Choice]:
        return [choice for name, choice in self.choices if name in (None, sheet)]


def read_mapping(workspace: Workspace) -> Mapping:
    mapping, names = Mapping(), {fold(sheet.name): sheet.name for sheet in workspace.sheets}
    for table in (*workspace.tables(MAPPING), *workspace.tables(SCALE_WORDS)):
        # A data dictionary may have a Column and a Meaning too.
        key = "meaning" if table.kind is MAPPING else "rating"
        vocabulary = table.kind[key].holds
        assert isinstance(vocabulary, Vocabulary)
        if not any(vocabulary.find(text) for record in table.records for text in record.texts(key)):
            continue
        mapping.sheets.add(table.grid.sheet)
        for record in table.records:
            try:
                if (chosen := record.choice(key)) is None:
                    continue
                if table.kind is SCALE_WORDS:
                    if (word := record.text("word")) and (
                        figure := record.number("figure")
                    ) is not None:
                        mapping.figures[chosen, fold(word)] = figure
                    continue
                sheet, column = record.text("sheet"), record.text("column")
                if sheet and fold(sheet) not in names:
                    cause = Text(
                        'there is no sheet "{name}".', "il n'y a pas de feuille « {name} »."
                    ).format(name=sheet)
                    raise record.error(
                        "sheet",
                        "unknown_word",
                        cause + suggestion(nearest(sheet, names.values()) or list(names.values())),
                    )
                if column is None:
                    raise record.blank("column", Text("Enter it.", "Saisissez-la."))
                mapping.choices.append(
                    (
                        names[fold(sheet)] if sheet else None,
                        Choice(column, chosen, record.place("column")),
                    )
                )
            except InputError as error:
                workspace.report(error)
    return mapping


def labelled(
    option: Column, sheet: SheetData, workspace: Workspace, last_row: int = _LABEL_ROWS
) -> tuple[float, Place | None] | None:
    """Return a setting that stands right of its label, or after it in the same cell."""
    assert isinstance(option.holds, Quantity) and option.bounds
    for number, row in enumerate(sheet.head.rows[:last_row]):
        for index, cell in enumerate(row):
            if not isinstance(cell, str) or len(cell) > 60:
                continue
            label, *after = re.split(r"\s*[:=]\s*", cell.strip(), maxsplit=1)
            if not _LABELS[option].fullmatch(labels.words(label)):
                continue
            values = [(index, text) for text in after if text] or [
                (n, c) for n, c in enumerate(row[: index + 3]) if n > index
            ]
            column, value = next(((n, c) for n, c in values if not is_blank(c)), (0, None))
            if value is None or not re.search(r"^\W*\d", as_text(value)):
                continue
            scale = labels.unit_scale("hours", label) if option is MISSION else None
            place = sheet.head.place(number, column)
            try:
                return option.bounds.check(
                    as_number(value, option.holds, None, (scale or 1.0, 0.0))
                ), place
            except InputError as error:
                workspace.report(error, place)
    return None
