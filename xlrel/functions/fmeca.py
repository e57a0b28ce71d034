"""Worksheet functions for FMEA and FMECA."""

from __future__ import annotations

import math
from typing import Annotated

from xlrel.engine import fmeca
from xlrel.engine.fmeca.criticality import BOUNDS
from xlrel.engine.fmeca.names import same
from xlrel.engine.fmeca.ratings import RATING_NAMES
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError, Remark
from xlrel.functions.fmeca_sheet.cells import class_in
from xlrel.functions.fmeca_sheet.entries import read_worksheets
from xlrel.functions.fmeca_sheet.quantities import quantify
from xlrel.functions.registry import (
    Answer,
    Hours,
    Rows,
    TableReader,
    TableReading,
    worksheet_function,
)
from xlrel.language import Text, listing
from xlrel.limits import Bounds
from xlrel.quantities import FIT
from xlrel.words import Vocabulary
from xlrel.workbook.values import Grid

CATEGORY = "FMECA"


def _solve(grid: Grid) -> TableReading:
    sheets = [sheet for sheet in read_worksheets(grid) if sheet.modes]
    if not sheets:
        cause = Text(
            "no FMECA was found. Select the table with its headings: Item, Failure mode, α, λ, t.",
            "aucune AMDEC n'a été trouvée. Sélectionnez le tableau avec ses en-têtes : Article, "
            "Mode de défaillance, α, λ, t.",
        )
        raise InputError("missing_input", cause, grid.place(0, 0))
    read = quantify(sheets)
    times = {row.hours for row in read.rows} - {None}
    result = fmeca.criticality(read.rows, times.pop() if len(times) == 1 else None)
    for remark in (*read.remarks, *map(read.remark, result.faults)):
        if remark.level == "error" or remark.code == "severity_missing":
            raise InputError("missing_input", remark.text, remark.place)
    return TableReading(result, None)


def _class(severity: float | str) -> int:
    if isinstance(severity, str) and (found := class_in(severity)):
        return found
    if isinstance(severity, str):
        cause = Text(
            '"{text}" is not a severity class. Enter 1 to 4, I to IV, or a word such as Critical.',
            "« {text} » n'est pas une classe de sévérité. Saisissez de 1 à 4, de I à IV, ou un mot "
            "comme Critique.",
        )
        raise InputError("unknown_word", cause.format(text=severity))
    return int(BOUNDS["severity"].check(severity))


@worksheet_function(CATEGORY)
def fmea_rpn(
    severity: float, occurrence: float, detection: float | None = None, top: float = 10
) -> float:
    """Risk priority number: the product of the ratings, each checked against its scale.

    Args:
        severity: The severity rating.
        occurrence: The occurrence rating.
        detection: The detection rating. Without it, the product is of the first two.
        top: The top of the scales, which start at 0.

    Example:
        =FMEA_RPN(7, 6, 3) gives 126
    """
    ratings = zip(RATING_NAMES, (severity, occurrence, detection), strict=True)
    return math.prod(Bounds(name, 0, top).check(x) for name, x in ratings if x is not None)


@worksheet_function(CATEGORY)
def fmea_action_priority(severity: float, occurrence: float, detection: float) -> str:
    """Action priority H, M or L, for ratings from 1 to 10.

    The table is that of the AIAG-VDA FMEA Handbook (2019) for design and process FMEA, taken from
    two public implementations that agree.

    Args:
        severity: The severity rating.
        occurrence: The occurrence rating.
        detection: The detection rating.

    Example:
        =FMEA_ACTION_PRIORITY(7, 6, 6) gives H
    """
    return fmeca.action_priority(severity, occurrence, detection)


@worksheet_function(CATEGORY)
def fmeca_ecss_cn(severity: float | str, probability: float) -> float:
    """Criticality number of ECSS-Q-ST-30-02C, from 1 to 16.

    An item is critical if a mode is catastrophic, or has 6 or more. The limits of probability are
    the standard's example: 10⁻⁵, 10⁻³ and 10⁻¹.

    Args:
        severity: The severity level, from 1 (catastrophic) to 4 (negligible), or its word.
        probability: The mode's probability over the mission, from 0 to 1.

    Example:
        =FMECA_ECSS_CN("Critical", 0.001) gives 6
    """
    return float(
        fmeca.ecss_criticality(5 - _class(severity), fmeca.ecss_probability_number(probability))
    )


@worksheet_function(CATEGORY)
def fmeca_cm(rate: Annotated[float, FIT], alpha: float, beta: float, hours: Hours) -> float:
    """Mode criticality λ·α·β·t, as a mean number of failures.

    Args:
        rate: The part's failure rate λ, in FIT.
        alpha: The mode's share α of its failures.
        beta: The share β of the mode that has the effect.
        hours: The time t, in hours.

    Example:
        =FMECA_CM(20, 0.59, 1, 1000) gives 1.18e-05
    """
    return fmeca.mode_criticality(rate, alpha, beta, hours)


@worksheet_function(CATEGORY)
def fmeca_cr(
    table: Annotated[fmeca.Criticality, TableReader(_solve)],
    severity: float | str,
    item: str | None = None,
    scope: str | None = None,
) -> float:
    """Criticality of an item or of the whole FMECA in one class, as a mean number of failures.

    Every λ and t must be in the table: a function does not read the prediction.

    Args:
        table: The FMECA's range, with its headings.
        severity: The class, from 1 (catastrophic) to 4 (minor).
        item: An item's name. Blank means the whole.
        scope: A function or a mission phase. Required for an item that is in several.

    Example:
        =FMECA_CR(Fmeca, 2) gives 1.18e-05
    """
    index = _class(severity) - 1
    if item is None and scope is None:
        return table.fit_hours[index] / FIT_HOURS
    items = [
        one
        for one in table.items
        if (same(one.name) == same(item) if item else one.parent is None)
        and (scope is None or same(scope) in (same(one.function), same(one.phase)))
    ]
    is_ambiguous = len({one.function for one in items}) > 1 or (
        item and len({one.phase for one in items}) < len(items)
    )
    if not items or is_ambiguous:
        cause = Text(
            "{asked} names {count} items of the table. Give an item and a function that name one.",
            "{asked} désigne {count} articles du tableau. Donnez un article et une fonction qui en "
            "désignent un seul.",
        )
        raise InputError(
            "unknown_word",
            cause.format(asked=listing(filter(None, [item, scope])), count=len(items)),
        )
    return sum(one.cr[index] for one in items) / FIT_HOURS


@worksheet_function(CATEGORY)
def fmeca_modes(device: str) -> Answer:
    """The usual failure modes of a type of part, and the share α of each, in two columns.

    The shares are second-hand, from MIL-HDBK-338B, table 7.8-1.

    Args:
        device: A type of part. XLREL_LIST("devices") gives the words.

    Example:
        =INDEX(FMECA_MODES("LED"), 2, 2) gives 0.3
    """
    usual = fmeca.usual_modes(device)
    rows: Rows = [[mode, share] for mode, share in usual.shares.items()]
    return Answer(rows, _doubts(usual.doubt))


@worksheet_function(CATEGORY)
def fmeca_alpha(device: str, mode: str) -> Answer:
    """The usual share α of one failure mode of a type of part.

    Args:
        device: As for FMECA_MODES.
        mode: One of its modes.

    Example:
        =FMECA_ALPHA("Ceramic capacitor", "Short") gives 0.49
    """
    usual = fmeca.usual_modes(device)
    modes = Vocabulary(
        "",
        Text("mode of this part", "mode de ce composant"),
        {name.en: name for name in usual.shares},
    )
    return Answer(usual.shares[modes.labels[modes.key(mode)]], _doubts(usual.doubt))


def _doubts(doubt: Text | None) -> list[Remark]:
    return [Remark("warning", "disputed_coefficient", doubt)] if doubt else []
