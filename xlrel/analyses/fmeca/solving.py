"""Solves the FMECA sheets of a workbook as one hierarchy, and checks their typed totals."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from xlrel.analyses.fmea.mapping import MISSION
from xlrel.analyses.fmea.reading import find_worksheets, setting
from xlrel.analyses.fmeca.links import link
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides.profile import YEAR_HOURS
from xlrel.engine.fmeca import Criticality, criticality
from xlrel.engine.fmeca.checks import agrees, disagreement
from xlrel.engine.fmeca.hierarchy import Item, TooDeep
from xlrel.findings import Level, Place, Refusal
from xlrel.functions.fmeca_sheet.cells import number_in
from xlrel.functions.fmeca_sheet.columns import BY_CLASS, FMECA
from xlrel.functions.fmeca_sheet.entries import Entry, Worksheet
from xlrel.functions.fmeca_sheet.layout import at
from xlrel.functions.fmeca_sheet.quantities import (
    Quantified,
    has_classes,
    is_quantitative,
    quantify,
)
from xlrel.language import Text, located
from xlrel.limits import Bounds
from xlrel.words import fold

# A typed count is in FIT·h, in millionths of a failure, or in failures.
_UNITS = (1.0, 1e-3, 1e-9)


@dataclass
class Solved:
    sheets: list[Worksheet]
    read: Quantified
    result: Criticality
    is_classed: bool
    residual_fit: float | None = None


def solve(workspace: Workspace) -> Solved | None:
    sheets = [sheet for sheet in workspace.get(find_worksheets) if is_quantitative(sheet)]
    if not sheets:
        return None
    read = quantify(sheets)
    link(read, workspace)
    try:
        result = criticality(read.rows, _default_hours(sheets, read, workspace))
    except TooDeep as error:
        raise Refusal("hierarchy_too_deep", located(workspace.name, error.cause)) from None
    solved = Solved(sheets, read, result, _is_classed(sheets))
    if any(sheet.fills("coverage") for sheet in sheets):
        solved.residual_fit = _residual(solved)
    for remark in read.remarks:
        workspace.adopt(remark, None)
    for fault in result.faults:
        said = (
            fault.code == "missing_input"
            and (read.entries[fault.row], fault.field) in read.unreadable
        )
        if not said and (solved.is_classed or fault.code != "severity_missing"):
            workspace.adopt(read.remark(fault), None)
    _check_counts(solved, workspace)
    _check_total_rows(solved, workspace)
    return solved


def _is_classed(sheets: list[Worksheet]) -> bool:
    """An FMEDA, or an FMEA with rates beside its ratings, is not meant to have classes."""
    return any(
        sheet.has("beta")
        or sheet.has("severity_class")
        or (sheet.has("severity") and has_classes(sheet))
        for sheet in sheets
    )


def _default_hours(sheets: list[Worksheet], read: Quantified, workspace: Workspace) -> float | None:
    """Where the sheet has a single time, a blank one means the same."""
    typed = {row.hours for row in read.rows} - {None}
    if len(typed) == 1:
        return typed.pop()
    if given := setting(MISSION, sheets, workspace):
        return given[0]
    if typed:
        return None
    text = Text(
        'No time t is given, so failures are counted over one year. Write "Mission time" and yours '
        "above the table.",
        "Aucune durée t n'est donnée : les pannes sont comptées sur un an. Écrivez « Durée de "
        "mission » et la vôtre au-dessus du tableau.",
    )
    level: Level = "warning" if _is_classed(sheets) else "note"
    workspace.say(level, "default_applied", text, read.entries[0].place("hours"))
    return YEAR_HOURS


def _residual(solved: Solved) -> float:
    """Return Σ λ·α·(1 − safe)·(1 − coverage) over the safety-related modes. Blank means 0."""
    read, rates = solved.read, dict[Entry, float]()
    for item in (item for item in solved.result.items if not item.children):
        related = True
        for mode in item.modes.values():
            entry = read.entries[mode.rows[0]]
            if flag := entry.text("related"):
                related = fold(flag) not in ("n", "no", "non", "false")
            kept = math.prod(
                1 - _fraction(read, entry, meaning) for meaning in ("safe", "coverage")
            )
            rates[entry] = item.lambda_fit * (mode.alpha or 0) * kept * related
    return sum(rates.values())


def _fraction(read: Quantified, entry: Entry, meaning: str) -> float:
    value = read.number(entry, meaning) or 0.0
    bounds = Bounds(FMECA[meaning].heading, 0, 1)
    if not bounds.allows(value):
        read.fail(entry, meaning, bounds.error(value))
        return 0.0
    return value


Typed = tuple[str, float, list[float], Place | None]


def _typed_counts(item: Item, read: Quantified) -> Iterator[Typed]:
    """Yield each typed count, with the values that it could rightly be."""
    for mode in item.modes.values():
        shares = {outcome.row: outcome for outcome in mode.outcomes}
        for number in mode.rows:
            entry, outcome = read.entries[number], shares.get(number)
            part = mode.count * outcome.beta if outcome else mode.count
            for meaning in ("cm", "cr", *BY_CLASS):
                for column in entry.section.of.get(meaning, ()):
                    if (typed := number_in(at(entry.cells, column.index))) is None:
                        continue
                    index = int(meaning[-1]) - 1 if meaning in BY_CLASS else None
                    if meaning.startswith("cr"):
                        right = [sum(item.cr), *item.cr] if index is None else [item.cr[index]]
                    elif index is None:
                        right = [part, mode.count]
                    else:
                        right = [mode.cm[index], part * (outcome or mode).shares[index]]
                    subject = item.name if meaning.startswith("cr") else f"{item.name}, {mode.name}"
                    yield (
                        f"{column.heading[:40]} ({subject})",
                        typed,
                        right,
                        entry.section.grid.place(entry.row, column.index),
                    )


def _check_counts(solved: Solved, workspace: Workspace) -> None:
    if not any(
        sheet.has(meaning) for sheet in solved.sheets for meaning in ("cm", "cr", *BY_CLASS)
    ):
        return
    items = (item for item in solved.result.items if item.is_complete)
    counts = [count for item in items for count in _typed_counts(item, solved.read)]
    units = Counter(
        min(_UNITS, key=lambda unit: abs(math.log(typed / (right[0] * unit))))
        for _, typed, right, _ in counts
        if typed > 0 and right[0] > 0
    )
    unit = units.most_common(1)[0][0] if units else 1.0
    # A row that serves two functions may be right in either.
    right_somewhere = {
        place
        for _, typed, right, place in counts
        if any(agrees(typed, value * unit) for value in right)
    }
    for what, typed, right, place in counts:
        if place not in right_somewhere:
            workspace.say(
                "warning", "total_mismatch", disagreement(what, typed, right[0] * unit), place
            )


def _check_total_rows(solved: Solved, workspace: Workspace) -> None:
    """A total row may be that of the whole, of a sheet, of a function or of any item."""
    result, read = solved.result, solved.read
    rates: defaultdict[object, float] = defaultdict(float)
    for item in result.items:
        rates[item] = item.lambda_fit
        if not item.children:
            for group in ((item.function, item.phase), read.entries[item.rows[0]].section):
                rates[group] += item.lambda_fit
    for entry in (entry for sheet in solved.sheets for entry in sheet.totals):
        typed = read.number(entry, "lambda_fit") if number_in(entry.cell("lambda_fit")) else None
        if typed and not any(agrees(typed, rate) for rate in (result.lambda_fit, *rates.values())):
            workspace.say(
                "warning",
                "total_mismatch",
                disagreement("λ", typed, result.lambda_fit),
                entry.place("lambda_fit"),
            )
