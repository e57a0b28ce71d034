"""Worksheet functions for the FIDES process audit."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from xlrel.engine.fides import Grade, process_grade, ruggedising_grade
from xlrel.findings import Remark
from xlrel.functions.audit_table import AUDIT, RUGGEDISING_TABLE, read_audit, unanswered
from xlrel.functions.fides import CATEGORY
from xlrel.functions.registry import Answer, TableReader, TableReading, worksheet_function
from xlrel.language import Text
from xlrel.words import Vocabulary
from xlrel.workbook.tables import TableKind, check_unambiguous, read_table
from xlrel.workbook.values import Grid

_BOUNDS = Vocabulary(
    "bounds",
    Text("bound", "borne"),
    {"worst": Text("worst", "pire"), "best": Text("best", "meilleur")},
    {"worst": ["high", "max", "haut"], "best": ["low", "min", "bas"]},
)


def _read(kind: TableKind, grid: Grid) -> TableReading:
    table = read_table(grid, kind)
    check_unambiguous(table)
    reading = read_audit(table)
    for error in reading.errors:
        raise error
    grade = (process_grade if kind is AUDIT else ruggedising_grade)(reading.recommendations)
    return TableReading(grade, table.header.language, tuple(reading.remarks))


Audit = Annotated[Grade, TableReader(partial(_read, AUDIT))]
Questionnaire = Annotated[Grade, TableReader(partial(_read, RUGGEDISING_TABLE))]


@worksheet_function(CATEGORY)
def fides_pi_process(audit: Audit, bound: str | None = None) -> Answer:
    """FIDES process factor Π_process of an audit, from 1 (best) to 8.

    Rows marked NA are left out. Unanswered rows count as N1, with a warning, unless `bound` asks
    for one end of the range that the factor can still take.

    Args:
        audit: The audit's range with its heading row: Phase, Number, Weight, Level.
        bound: "worst" counts unanswered rows as N1, and "best" as N4.

    Example:
        =FIDES_PI_PROCESS(Audit) gives 1.41411
    """
    return _factor(audit, bound, "Π process")


@worksheet_function(CATEGORY)
def fides_pi_ruggedising(answers: Questionnaire, bound: str | None = None) -> Answer:
    """FIDES ruggedising factor Π_ruggedising of its 16 recommendations, from 1 (best) to 2.

    Args:
        answers: The questionnaire's range with its heading row: Number, Weight, Level.
        bound: As for FIDES_PI_PROCESS.

    Example:
        =FIDES_PI_RUGGEDISING(Ruggedising) gives 1.41907
    """
    return _factor(answers, bound, "Π ruggedising")


def _factor(grade: Grade, bound: str | None, name: str) -> Answer:
    if bound:
        return Answer(grade.best_factor if _BOUNDS.key(bound) == "best" else grade.factor)
    open_rows = grade.applicable - grade.answered
    text = unanswered(open_rows, grade.best_factor, grade.factor, name)
    return Answer(grade.factor, [Remark("warning", "audit_incomplete", text)] if open_rows else [])
