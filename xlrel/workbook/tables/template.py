"""Draws a declared table on a template sheet: headings, help, drop-down lists and input checks."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlrel.language import Language, Text, spell
from xlrel.quantities import Quantity
from xlrel.words import Vocabulary
from xlrel.workbook import palette
from xlrel.workbook.addresses import Area
from xlrel.workbook.palette import Drawing
from xlrel.workbook.tables.declaration import Column

FORMAT_PROPERTY = "xlrel format"
FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Calculated:
    """A formula to write in a template. Any other text stays text."""

    formula: str
    number_format: str = "General"


Content = float | int | str | Text | Calculated | None


def new_template() -> Drawing:
    drawing = Drawing()
    drawing.workbook.set_custom_property(FORMAT_PROPERTY, FORMAT_VERSION)
    return drawing


def write_cell(
    drawing: Drawing,
    sheet: Any,
    position: tuple[int, int],
    content: Content,
    language: Language,
    **look: object,
) -> None:
    """Write an input cell, or a computed one, which looks different. Positions count from 1."""
    row, column = position[0] - 1, position[1] - 1
    if isinstance(content, Calculated):
        shown = drawing.format(palette.ROW, look, num_format=content.number_format)
        sheet.write_formula(row, column, content.formula, shown, "")
    elif isinstance(content, float | int):
        sheet.write_number(row, column, content, drawing.format(palette.ENTRY, look))
    elif content:
        sheet.write_string(
            row, column, spell(content, language), drawing.format(palette.ENTRY, look)
        )
    else:
        sheet.write_blank(row, column, None, drawing.format(palette.ENTRY, look))


def write_table(
    drawing: Drawing,
    sheet: Any,
    top: int,
    columns: Sequence[Column],
    rows: Sequence[Mapping[str, Content]],
    language: Language,
) -> Area:
    """Write headings on row `top` and the rows under them. Return the range, headings included."""
    sheet.set_row(top - 1, 32)
    for index, column in enumerate(columns):
        numeric = isinstance(column.holds, Quantity)
        look: dict[str, object] = {"align": "right" if numeric else "left", "indent": 1}
        heading = drawing.format(palette.HEADING, look)
        sheet.write_string(top - 1, index, column.title(language), heading)
        for offset, row in enumerate(rows, 1):
            content = row.get(column.key)
            if isinstance(column.holds, Vocabulary) and isinstance(content, str):
                content = column.holds.labels.get(content, content)
            write_cell(drawing, sheet, (top + offset, index + 1), content, language, **look)
        sheet.data_validation(top, index, top + len(rows) - 1, index, validation(column, language))
    return Area(top, 1, top + len(rows), len(columns))


def validation(column: Column, language: Language) -> dict[str, object]:
    """Return a column's help and check. A check only warns, since the reader accepts more."""
    rule: dict[str, object] = {
        "validate": "any",
        "input_title": column.heading.render(language)[:32],
        "input_message": column.help.render(language),
        "error_type": "warning",
    }
    if isinstance(column.holds, Vocabulary):
        labels = [label.render(language) for label in column.holds.labels.values()]
        if len(",".join(labels)) <= 255 and not any("," in label for label in labels):
            rule |= {"validate": "list", "source": labels}
    elif bounds := column.bounds:
        enter = Text("Enter {allowed}.", "Saisissez {allowed}.").format(allowed=bounds.allowed)
        rule |= {
            "validate": "integer" if bounds.whole else "decimal",
            "error_message": enter.render(language),
        }
        if math.isinf(bounds.high):
            rule |= {"criteria": ">" if bounds.exclusive else ">=", "value": bounds.low}
        else:
            rule |= {"criteria": "between", "minimum": bounds.low, "maximum": bounds.high}
    return rule
