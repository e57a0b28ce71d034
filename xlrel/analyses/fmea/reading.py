"""Finds the FMEA and FMECA sheets of a workbook, and the settings that apply to them."""

from __future__ import annotations

from xlrel.analyses.fmea.mapping import THRESHOLD, labelled, read_mapping
from xlrel.analyses.workspace import SheetData, Workspace
from xlrel.findings import Place
from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.entries import Worksheet, read_worksheets
from xlrel.functions.fmeca_sheet.layout import find_sections
from xlrel.language import Language, Text
from xlrel.words import fold
from xlrel.workbook.tables import Column


def _every_worksheet(workspace: Workspace) -> list[Worksheet]:
    mapping, found = workspace.get(read_mapping), []
    for sheet in workspace.sheets:
        choices = mapping.choices_for(sheet.name)
        if sheet.name not in mapping.sheets and find_sections(sheet.head, sheet.merged, choices):
            own_words = [word for _, word in mapping.figures]
            found += read_worksheets(sheet.grid, sheet.merged, sheet.formulas, choices, own_words)
    return found


def claimed_sheets(workspace: Workspace) -> set[str]:
    """Such a sheet may have designators and rates, but it is not a parts list."""
    return {sheet.name for sheet in workspace.get(_every_worksheet)}


def find_worksheets(workspace: Workspace) -> list[Worksheet]:
    """Return the analyses that have at least one mode: a blank form is passed over."""
    every = workspace.get(_every_worksheet)
    sheets = [sheet for sheet in every if any(entry.is_mode for entry in sheet.entries)]
    for sheet in sheets:
        workspace.remarks += sheet.remarks
        columns = [column for column in sheet.sections[0].columns if column.meaning != "ignore"]
        language: Language = (
            "fr"
            if 3 * sum(labels.is_french(c.heading) for c in columns)
            >= sum(len(c.heading) > 4 for c in columns)
            else "en"
        )
        workspace.languages[language] += len(columns)
    used = {column.choice for sheet in every for s in sheet.sections for column in s.columns}
    for _, choice in workspace.get(read_mapping).choices:
        if choice not in used:
            text = Text(
                'No analysis has a column "{name}". Give the cell of its heading, such as C5, and '
                "map "
                "the failure mode too.",
                "Aucune analyse n'a de colonne « {name} ». Donnez la cellule de son en-tête, comme "
                "C5, et indiquez aussi le mode de défaillance.",
            )
            workspace.say("warning", "row_ignored", text.format(name=choice.column), choice.place)
    return sheets


def setting(
    option: Column, sheets: list[Worksheet], workspace: Workspace
) -> tuple[float, Place | None] | None:
    """Return a setting from above the analyses' headings, or else from another sheet."""
    by_name, claimed = {sheet.name: sheet for sheet in workspace.sheets}, claimed_sheets(workspace)
    own = (labelled(option, by_name[s.name], workspace, s.sections[0].start) for s in sheets)
    others = (
        labelled(option, sheet, workspace)
        for sheet in workspace.sheets
        if sheet.name not in claimed and _may_hold(option, sheet)
    )
    return next(filter(None, own), None) or next(filter(None, others), None)


def _may_hold(option: Column, sheet: SheetData) -> bool:
    """On another sheet, a bare "Threshold" may be that of anything."""
    cells = (cell for row in sheet.head.rows[:60] for cell in row if isinstance(cell, str))
    return option is not THRESHOLD or not any(
        fold(cell.partition(":")[0]) in ("threshold", "seuil") for cell in cells
    )
