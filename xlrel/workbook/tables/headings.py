"""Finds the heading rows of a table, and which column is which."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from xlrel.language import Language
from xlrel.quantities import Quantity, tidy
from xlrel.words import fold
from xlrel.workbook.tables.declaration import Column, Spelling, TableKind
from xlrel.workbook.values import Scalar

_DEEPEST = 3
_LONGEST = 200
_BRACKETED = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]]\s*)+[*:]?")
_TRAILING_UNIT = re.compile(r"(.*?)(?:\s+(?:in|en)\s+|[\s_,]+|(?=[°%]))([^\s_,/]+)")
_RATE = re.compile(r"\s*(?:/|(?:per|par)\b)", re.IGNORECASE)

Conversion = tuple[float, float]
_SAME_UNIT = (1.0, 0.0)


@dataclass(frozen=True, slots=True)
class Heading:
    """A column of the grid that was recognised."""

    index: int
    text: str
    spelling: Spelling
    conversion: Conversion = _SAME_UNIT


@dataclass
class Header:
    """`row` is the last row of the headings. `every` has all the headings of each column."""

    row: int
    headings: dict[str, Heading] = field(default_factory=dict)
    every: dict[str, list[Heading]] = field(default_factory=dict)

    @property
    def rivals(self) -> list[Heading]:
        """The headings that name a column as surely as the one that was taken."""
        return [
            other
            for key, taken in self.headings.items()
            for other in self.every[key]
            if other.index != taken.index and other.spelling.rank == taken.spelling.rank
        ]

    @property
    def language(self) -> Language | None:
        votes = [heading.spelling.language for heading in self.headings.values()]
        if votes.count("fr") == votes.count("en"):
            return None
        return "fr" if votes.count("fr") > votes.count("en") else "en"

    def lacks(self, kind: TableKind) -> list[Column]:
        absent = ([kind[key] for key in keys if key not in self.headings] for keys in kind.one_of)
        required = [c for c in kind.columns if c.required and c.key not in self.headings]
        return required + min(absent, key=len, default=[])


def best_header(rows: Sequence[Sequence[Scalar]], kind: TableKind) -> Header | None:
    """Return the first header that has every required column, or else the fullest one."""
    best: Header | None = None
    for number in range(len(rows)):
        if best and not best.lacks(kind) and number > best.row + _DEEPEST:
            break
        header = header_at(rows, number, kind)
        if header and (best is None or _merit(header, kind) > _merit(best, kind)):
            best = header
    return with_unit_row(rows, best) if best else None


def header_at(rows: Sequence[Sequence[Scalar]], number: int, kind: TableKind) -> Header | None:
    """Read the headings that end on a row. They may start up to two rows above it."""
    if not any(isinstance(cell, str) and recognise(cell, kind) for cell in rows[number]):
        return None
    if sum(isinstance(cell, float) for cell in rows[number]) > len(rows[number]) // 2:
        return None
    above = rows[max(0, number - _DEEPEST + 1) : number]
    header, band = Header(number), ""
    for index, cell in enumerate(rows[number]):
        own = _label(cell)
        stack = [text for row in above if index < len(row) and (text := _label(row[index]))]
        band = stack[-1] if stack else band  # a band is merged over the columns to its right
        if own:
            candidates = [f"{band} {own}", f"{own} {band}", own] if band else [own]
        else:
            candidates = [" ".join(stack), *reversed(stack)] if cell is None or cell == "" else []
        found = next(filter(None, (recognise(text, kind) for text in candidates)), None)
        if found is None and own and stack and (upper := recognise(stack[-1], kind)):
            # The cell under a heading may hold only its unit.
            conversion = _unit(own.strip("()[]"), upper[0].column)
            found = (upper[0], conversion) if conversion else None
        if found:
            _add(header, Heading(index, own or " ".join(stack), *found))
    return header if len(header.headings) >= kind.least else None


def with_unit_row(rows: Sequence[Sequence[Scalar]], header: Header) -> Header:
    """Take in a row that holds nothing but the units of the headings above it."""
    below = rows[header.row + 1] if header.row + 1 < len(rows) else []
    units: dict[str, Conversion] = {}
    for key, heading in header.headings.items():
        cell = below[heading.index] if heading.index < len(below) else None
        if cell is None or not isinstance(heading.spelling.column.holds, Quantity):
            continue
        if not isinstance(cell, str) or re.search(r"^\s*[+-]?[\d.,]", cell):
            return header
        if conversion := _unit(cell.strip().strip("()[]"), heading.spelling.column):
            units[key] = conversion
    if not units:
        return header
    headings = {
        key: Heading(
            heading.index, heading.text, heading.spelling, units.get(key, heading.conversion)
        )
        for key, heading in header.headings.items()
    }
    return Header(header.row + 1, headings, header.every)


def _merit(header: Header, kind: TableKind) -> tuple[int, int]:
    return -len(header.lacks(kind)), len(header.headings)


def _add(header: Header, heading: Heading) -> None:
    key = heading.spelling.column.key
    header.every.setdefault(key, []).append(heading)
    header.headings[key] = min(header.every[key], key=lambda other: other.spelling.rank)


def _label(cell: Scalar) -> str:
    return tidy(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else ""


@lru_cache(maxsize=65536)
def recognise(cell: str, kind: TableKind) -> tuple[Spelling, Conversion] | None:
    text = _label(cell)
    if (bracketed := _BRACKETED.fullmatch(text)) and (
        known := kind.spellings.get(fold(bracketed[1]))
    ):
        conversion = _unit(bracketed[2], known.column)
        if conversion or fold(text) not in kind.spellings:
            return known, conversion or _SAME_UNIT
    if known := kind.spellings.get(fold(text)):
        return known, _SAME_UNIT
    if (known := kind.spellings.get(fold(text).rstrip("0123456789"))) and known.column.numbered:
        return known, _SAME_UNIT
    if (trailing := _TRAILING_UNIT.fullmatch(text)) and (
        known := kind.spellings.get(fold(trailing[1]))
    ):
        conversion = _unit(trailing[2], known.column)
        # "Hours year" counts hours in a year; it is not in years.
        if conversion:
            return known, _SAME_UNIT if _unit(trailing[1], known.column) else conversion
    return None


def stems(cell: str) -> set[str]:
    """Return the folded words that a cell could be a heading for, whatever the table."""
    text = _label(cell)
    parts = (pattern.fullmatch(text) for pattern in (_BRACKETED, _TRAILING_UNIT))
    return {fold(text), *(fold(match[1]) for match in parts if match)}


def _unit(text: str, column: Column) -> Conversion | None:
    """Read the unit in `days`, `in days` or `days/year`. `per year` names none."""
    if not isinstance(column.holds, Quantity) or (_RATE.match(text) and not column.holds.is_rate):
        return None
    words = re.split(r"[\s/]+", re.sub(r"^\s*(?:(?:in|en)\s+)?", "", text))
    return column.holds.conversion(text) or column.holds.conversion(words[0])
