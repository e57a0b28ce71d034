"""Finds and grades a workbook's audit and ruggedising questionnaire."""

from __future__ import annotations

from dataclasses import dataclass

from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides import Grade, process_grade, ruggedising_grade
from xlrel.engine.fides.audit import LIFE_CYCLE, RUGGEDISING, grid
from xlrel.findings import InputError, Place
from xlrel.functions.audit_table import (
    AUDIT,
    RUGGEDISING_TABLE,
    AuditReading,
    read_audit,
    unanswered,
)
from xlrel.language import Text, listing
from xlrel.workbook.tables import Table


@dataclass(frozen=True)
class Graded:
    reading: AuditReading
    grade: Grade
    place: Place | None


def read_process(workspace: Workspace) -> Graded | None:
    tables = [
        t
        for t in workspace.tables(AUDIT)
        if any(LIFE_CYCLE.find(text) for r in t.records for text in r.texts("phase"))
    ]
    graded = _graded(tables, workspace, "Π process")
    if graded and graded.grade.answered:
        if absent := [
            label
            for key, label in LIFE_CYCLE.labels.items()
            if key not in [p.phase for p in graded.grade.phases]
        ]:
            text = Text(
                "No recommendation applies in: {phases}. The other phases share the whole grade.",
                "Aucune recommandation ne s'applique dans : {phases}. Les autres phases se "
                "partagent toute la note.",
            )
            workspace.say(
                "note", "audit_partial", text.format(phases=listing(absent)), graded.place
            )
        if (rows := len(graded.reading.recommendations)) < graded.reading.guide_rows:
            text = Text(
                "The audit has {rows} of the guide's {total} rows. The others are taken as not "
                "applicable.",
                "L'audit compte {rows} des {total} lignes du guide. Les autres sont tenues pour "
                "sans objet.",
            )
            workspace.say(
                "note",
                "audit_partial",
                text.format(rows=rows, total=graded.reading.guide_rows),
                graded.place,
            )
    return graded


def read_ruggedising(workspace: Workspace) -> Graded | None:
    numbers = {row.number for row in grid(RUGGEDISING)}
    audits = {table.grid.sheet for table in workspace.tables(AUDIT)}
    tables = [
        table
        for table in workspace.tables(RUGGEDISING_TABLE)
        if table.grid.sheet not in audits
        if 2 * sum(not numbers.isdisjoint(r.texts("number")) for r in table.records)
        > len(table.records)
    ]
    return _graded(tables, workspace, "Π ruggedising")


def _graded(tables: list[Table], workspace: Workspace, name: str) -> Graded | None:
    """An audit may take several sheets. One that repeats another's rows is a second audit."""
    readings = [(table, read_audit(table)) for table in tables]
    readings.sort(key=lambda pair: not any(row.level for row in pair[1].recommendations))
    whole, place = AuditReading(), None
    for table, reading in readings:
        here = table.grid.place(table.header.row, table.header.headings["number"].index)
        seen = {(row.phase, row.number) for row in whole.recommendations}
        if any((row.phase, row.number) in seen for row in reading.recommendations):
            text = Text(
                "This is a second audit, and only the one at {place} is graded. Put it in another "
                "workbook.",
                "Ceci est un second audit ; seul celui de {place} est noté. Placez-le dans un "
                "autre classeur.",
            )
            if any(row.level for row in reading.recommendations):
                workspace.say("warning", "table_ignored", text.format(place=place), here)
            continue
        place = place or here
        workspace.note_language(table)
        whole.recommendations += reading.recommendations
        whole.places += reading.places
        whole.guide_rows = reading.guide_rows
        for error in reading.errors:
            workspace.report(error)
        for remark in reading.remarks:
            workspace.adopt(remark, here)
    if not tables:
        return None
    try:
        grade = (process_grade if tables[0].kind is AUDIT else ruggedising_grade)(
            whole.recommendations
        )
    except InputError as error:
        workspace.report(error, place)
        return None
    if 0 < grade.answered < grade.applicable:
        first = next(
            p
            for row, p in zip(whole.recommendations, whole.places, strict=True)
            if row.level is None
        )
        text = unanswered(grade.applicable - grade.answered, grade.best_factor, grade.factor, name)
        workspace.say("warning", "audit_incomplete", text, first)
    return Graded(whole, grade, place)
