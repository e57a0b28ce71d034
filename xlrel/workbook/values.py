"""What a cell can hold, and a rectangle of such values."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from xlrel.findings import Place
from xlrel.workbook.addresses import Position, a1


@dataclass(frozen=True, slots=True)
class CellError:
    """An error value, such as #N/A."""

    code: str

    def __str__(self) -> str:
        return self.code


VALUE_ERROR = CellError("#VALUE!")
NUM_ERROR = CellError("#NUM!")
NA_ERROR = CellError("#N/A")
NAME_ERROR = CellError("#NAME?")
SPILL_ERROR = CellError("#SPILL!")
CLASSIC_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")


class Percentage(float):
    """A number in a cell formatted as a percentage: 0.7 is shown, and was typed, as 70 %."""


class Duration(float):
    """A number of days in a cell formatted as a time: 0.0625 is shown as 1:30."""


class Date(float):
    """A day's serial number, in a cell formatted as a date."""


Scalar = float | str | bool | CellError | None


@dataclass(eq=False)
class Grid:
    """Rows of values, and where they lie if they come straight from a sheet.

    `readings` keeps what was parsed from it, since thousands of cells may name one table.
    """

    rows: list[list[Scalar]]
    sheet: str | None = None
    corner: Position = (1, 1)
    readings: dict[object, Any] = field(default_factory=dict, repr=False)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0]) if self.rows else 0

    def place(self, row: int, column: int) -> Place | None:
        """Return the cell at a row and column of the grid, counted from 0."""
        if self.sheet is None:
            return None
        return Place(self.sheet, a1((self.corner[0] + row, self.corner[1] + column)))


Value = Scalar | Grid

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def from_xml_text(text: str) -> str:
    """Decode the `_x000D_` form in which a workbook stores characters that XML cannot hold."""
    if "_x" not in text:
        return text
    decoded = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def to_xml_text(text: str) -> str:
    return _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
