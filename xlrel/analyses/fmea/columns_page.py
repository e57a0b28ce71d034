"""The sheet `xlrel Columns`: which column was taken for what."""

from __future__ import annotations

from collections.abc import Sequence

from xlrel.analyses.workspace import Workspace
from xlrel.functions.fmeca_sheet.columns import MEANINGS
from xlrel.functions.fmeca_sheet.entries import Worksheet
from xlrel.language import NOTHING, Text
from xlrel.presentation import Field, Item, Link, Listing, Page, Toned
from xlrel.workbook.addresses import column_letters

NAME = "xlrel Columns"

_TITLE = Text("How the columns were read", "Lecture des colonnes")
_REMEDY = Text(
    "To settle a column, add a mapping sheet: xlrel new mapping NEW.xlsx --from THIS.xlsx",
    "Pour trancher, ajoutez une feuille de correspondance : xlrel new mapping NOUVEAU.xlsx --from "
    "CELUI-CI.xlsx",
)
_FIELDS = (
    Field("sheet", Text("Sheet", "Feuille"), "prose", 24),
    Field("column", Text("Column", "Colonne"), "text", 11),
    Field("heading", Text("Heading", "En-tête"), "prose", 44),
    Field("meaning", Text("Taken for", "Prise pour"), "text", 30),
    Field("reason", Text("Why", "Pourquoi"), "prose", 70),
)


def meanings(sheet: Worksheet) -> dict[str, list[str]]:
    """Return the letters of the columns of each meaning, under the first headings."""
    return {
        meaning: [column_letters(column.index + 1) for column in columns]
        for meaning, columns in sheet.sections[0].of.items()
    }


def columns_listing(sheets: Sequence[Worksheet]) -> Listing:
    rows: list[list[Item]] = []
    for section in (section for sheet in sheets for section in sheet.sections):
        for column in section.columns:
            place, meaning = section.place(column), MEANINGS.labels[column.meaning]
            rows.append(
                [
                    section.grid.sheet,
                    Link(place.cell, place) if place else None,
                    column.heading[:200],
                    Toned(meaning, "warning" if column.is_doubtful else ""),
                    Text("Your mapping.", "Votre correspondance.")
                    if column.choice
                    else column.reason,
                ]
            )
    return Listing("columns", _TITLE, _FIELDS, rows)


def page(sheets: Sequence[Worksheet]) -> Page:
    return Page(NAME, _TITLE, [_REMEDY], listings=[columns_listing(sheets)])


def report_doubts(sheets: Sequence[Worksheet], workspace: Workspace) -> None:
    for section in (section for sheet in sheets for section in sheet.sections):
        for column in section.columns:
            if column.is_doubtful:
                text = Text(
                    '"{heading}" is taken for: {meaning}.',
                    "« {heading} » est prise pour : {meaning}.",
                ).format(heading=column.heading[:80], meaning=MEANINGS.labels[column.meaning])
                mapping = Text(
                    "A mapping sheet settles it.",
                    "Une feuille de correspondance permet de trancher.",
                )
                workspace.say(
                    "warning",
                    "column_ambiguous",
                    text + (column.reason or NOTHING) + mapping,
                    section.place(column),
                )
