"""Cell addresses. Rows and columns count from 1."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

Position = tuple[int, int]

_CORNER = r"(?:\$?([A-Za-z]{1,3}))?(?:\$?([0-9]{1,7}))?"
_AREA = re.compile(f"{_CORNER}:{_CORNER}")
_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


@cache
def column_letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def a1(position: Position) -> str:
    return f"{column_letters(position[1])}{position[0]}"


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


class Area(NamedTuple):
    """A rectangle of cells, both corners included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, position: Position, height: int = 1, width: int = 1) -> Area:
        return cls(*position, position[0] + height - 1, position[1] + width - 1)

    @classmethod
    def parse(cls, text: str) -> Area | None:
        """Read `B2`, `$B$2:C4`, `B:C` or `2:4`; anything else gives None.

        >>> Area.parse("$B$2:C4"), Area.parse("rate")
        (Area(top=2, left=2, bottom=4, right=3), None)
        """
        if cell := _CELL.fullmatch(text):
            top, left = int(cell[2]), column_number(cell[1])
            inside = 0 < top <= LAST_ROW and left <= LAST_COLUMN
            return tuple.__new__(cls, (top, left, top, left)) if inside else None
        match = _AREA.fullmatch(text)
        if match is None:
            return None
        column, row, end_column, end_row = match.groups()
        if not (column or row) or (not column, not row) != (not end_column, not end_row):
            return None
        top, bottom = (int(row), int(end_row)) if row else (1, LAST_ROW)
        left, right = (
            (column_number(column), column_number(end_column)) if column else (1, LAST_COLUMN)
        )
        if top > bottom:
            top, bottom = bottom, top
        if left > right:
            left, right = right, left
        if top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
            return None
        return cls(top, left, bottom, right)

    @property
    def corner(self) -> Position:
        return self.top, self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def absolute(self) -> str:
        return re.sub(r"([A-Z]+)([0-9]+)", r"$\1$\2", str(self))

    def positions(self) -> Iterator[Position]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield row, column

    def overlaps(self, other: Area) -> bool:
        rows_meet = self.top <= other.bottom and other.top <= self.bottom
        return rows_meet and self.left <= other.right and other.left <= self.right

    def __str__(self) -> str:
        first = a1(self.corner)
        return first if self.size == 1 else f"{first}:{a1((self.bottom, self.right))}"
