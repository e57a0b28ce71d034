"""Tells which call takes a piece of a formula, and which functions take a range as a range."""

from __future__ import annotations

from xlrel.workbook.formula_text import Call, Span

# These need a range's true size, or may reach past its last value.
MEASURING = frozenset({"AREAS", "CELL", "COUNTBLANK", "COUNTIF", "INDEX", "ROWS", "SINGLE"})
# These take a range as a range, and the engine has them right.
TAKING_RANGES = MEASURING | frozenset(
    """AVERAGE AVERAGEIF AVERAGEIFS COLUMN COLUMNS COUNT COUNTA COUNTIFS HLOOKUP ISREF LARGE MATCH
    MAX MAXIFS MEDIAN MIN MINIFS OFFSET RANK RANK.EQ SMALL SUBTOTAL SUM SUMIF SUMIFS
    VLOOKUP""".split()  # noqa: SIM905
)


def is_all(span: Span, text: str, within: Span | None = None) -> bool:
    """Tell whether a piece is all of a text, or of a span of it, but for brackets."""
    start, end = within or (0, len(text))
    is_inside = start <= span[0] and span[1] <= end
    return is_inside and not (text[start : span[0]] + text[span[1] : end]).strip("() \n")


def taker_of(span: Span, found: list[Call], text: str) -> Call | None:
    """Return the call that has a piece of the formula as one whole argument."""
    return next((c for c in found if any(is_all(span, text, a) for a in c.arguments)), None)
