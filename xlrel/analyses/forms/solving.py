"""Finds the forms on a workbook's sheets, and makes an analysis of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlrel.analyses.fmea.reading import find_worksheets
from xlrel.analyses.forms.form import Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.analyses.prediction.parts_lists import find_parts_lists
from xlrel.analyses.profile.schedule_table import SCHEDULE, STATES
from xlrel.analyses.workspace import Analysis, SheetData, Workspace
from xlrel.findings import InputError
from xlrel.functions import FUNCTIONS
from xlrel.functions.calling import OVERFLOW
from xlrel.functions.life_profile_columns import LIFE_PROFILE
from xlrel.language import Text, located
from xlrel.presentation import Figure, Page
from xlrel.words import fold
from xlrel.workbook.tables import check_unambiguous, find_table, labelled_values, read_table
from xlrel.workbook.tables.records import SEARCHED_ROWS

_HEADLINE = 6


def titled(sheet: SheetData, forms: Sequence[Form]) -> Form | None:
    title = next((cell for row in sheet.head.rows[:1] for cell in row if isinstance(cell, str)), "")
    return next((f for f in forms if fold(title) in (fold(f.title.en), fold(f.title.fr))), None)


def find_forms(workspace: Workspace, forms: Sequence[Form]) -> list[Filled]:
    called = {FUNCTIONS[name].category for sheet in workspace.sheets for name in sheet.calls}
    found = []
    for sheet in workspace.sheets:
        if form := titled(sheet, forms):
            found.append(_filled(form, sheet, workspace))
            continue
        likely = (form for form in forms if form.category not in called and _may_be(form, sheet))
        filled = next(filter(_is_meant, (_filled(form, sheet, workspace) for form in likely)), None)
        if filled and sheet.name not in workspace.get(_taken_sheets):
            found.append(filled)
    for each in found:
        each.siblings = found
    return found


def _may_be(form: Form, sheet: SheetData) -> bool:
    """A quick look, since every sheet is tried against every form."""
    labelled = {
        form.labels.spellings[word].column.key
        for word in form.labels.spellings.keys() & sheet.words
    }
    if form.signature and labelled >= set(form.signature):
        return True
    return bool(
        form.claims
        and form.table
        and len(form.table.spellings.keys() & sheet.words) >= form.table.least
    )


def _filled(form: Form, sheet: SheetData, workspace: Workspace) -> Filled:
    kind = form.table
    table = find_table(sheet.grid, kind) if kind and find_table(sheet.head, kind) else None
    settings = labelled_values(
        sheet.head, form.labels, table.header.row if table else SEARCHED_ROWS
    )
    return Filled(form, workspace, sheet.name, settings, table)


def _is_meant(filled: Filled) -> bool:
    form = filled.form
    if form.signature and filled.settings.header.headings.keys() >= set(form.signature):
        return form.table is None or filled.table is not None
    return bool(form.claims and filled.table and filled.table.records and form.claims(filled.table))


def _taken_sheets(workspace: Workspace) -> set[str | None]:
    tables = [t for kind in (LIFE_PROFILE, SCHEDULE, STATES) for t in workspace.tables(kind)]
    tables += [parts.table for parts in workspace.get(find_parts_lists)]
    return {table.grid.sheet for table in tables} | {
        sheet.name for sheet in workspace.get(find_worksheets)
    }


def analyse(found: Sequence[Filled]) -> list[Analysis]:
    """The second sheet of one form gets the result sheet "… 2"."""
    analyses, counts = [], Counter[str]()
    for filled in found:
        form, workspace = filled.form, filled.workspace
        if filled.is_blank and (filled.table or not form.table):
            continue
        for table in filter(None, [filled.settings.table, filled.table]):
            workspace.note_language(table)
        results, error = solved(filled)
        if error:
            workspace.report(error, filled.place())
            failure = Text("Not computed", "Non calculé")
            results = Results(
                figures=[Figure(form.name, failure, "", error.text.capitalised(), "bad")]
            )
        counts[form.page] += 1
        name = form.page if counts[form.page] == 1 else f"{form.page} {counts[form.page]}"
        source = Text('From the sheet "{name}".', "D'après la feuille « {name} ».").format(
            name=filled.sheet
        )
        page = Page(
            name,
            form.title,
            [source, *results.lines],
            results.figures,
            results.all_listings(),
            results.charts,
        )
        headline = [
            replace(
                f,
                label=Text(filled.sheet, filled.sheet) if error else located(filled.sheet, f.label),
            )
            for f in results.figures[:_HEADLINE]
        ]
        data = {"computed": error is None, **dict.fromkeys(form.keys), **results.data}
        analyses.append(
            Analysis(form.kind, filled.sheet, data, [page], headline, model=results.model)
        )
    return analyses


def solved(filled: Filled) -> tuple[Results, InputError | None]:
    """A form is solved once, though a model may ask for its law before its turn."""
    filled.outcome = filled.outcome or _solved(filled)
    return filled.outcome


def _solved(filled: Filled) -> tuple[Results, InputError | None]:
    results, kind = Results(), filled.form.table
    try:
        if kind and filled.table is None:
            read_table(
                next(s for s in filled.workspace.sheets if s.name == filled.sheet).head, kind
            )
        if filled.table:
            check_unambiguous(filled.table)
        with np.errstate(all="ignore"):
            filled.form.solve(filled, results)
    except InputError as error:
        return Results(), error
    except (OverflowError, ZeroDivisionError):
        return Results(), OVERFLOW
    return results, None
