"""Draws template sheets from declared tables: headings, help, drop-down lists and input checks."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlrel.language import Language, Text, spell
from xlrel.quantities import Quantity
from xlrel.words import Vocabulary
from xlrel.workbook import palette
from xlrel.workbook.addresses import Area, column_letters, quoted
from xlrel.workbook.palette import Drawing
from xlrel.workbook.tables.declaration import Column
from xlrel.workbook.values import Date, Duration, Grid, Percentage, Scalar

FORMAT_PROPERTY = "xlrel format"
FORMAT_VERSION = 1
IMPOSSIBLE = Text("A value is impossible, or is text", "Une valeur est impossible, ou du texte")
CHECK = Column("check", Text("Check", "Contrôle"), width=34)

_SHOWN_AS: dict[type, str] = {Date: "yyyy-mm-dd", Duration: "[h]:mm", Percentage: "0%"}
_LISTS = Text("Lists", "Listes")
_LONGEST_NAME = 31
_MOST_FROZEN = 12


@dataclass(frozen=True, slots=True)
class Calculated:
    """A formula to write in a template. Any other text stays text."""

    formula: str
    number_format: str = "General"


Content = Scalar | int | Text | Calculated


@dataclass(frozen=True)
class Macros:
    """A VBA project, and the label of a button for each of its macros."""

    project: bytes
    buttons: Mapping[str, Text]


class Template:
    """A new workbook in one language. Its sheets keep clear of the names in `taken`."""

    def __init__(
        self, language: Language, taken: Sequence[str] = (), macros: Macros | None = None
    ) -> None:
        self.language = language
        self.macros = macros
        self.drawing = Drawing()
        if macros:
            self.drawing.workbook.add_vba_project(io.BytesIO(macros.project), is_stream=True)
        self.drawing.workbook.set_custom_property(FORMAT_PROPERTY, FORMAT_VERSION)
        self._taken = {name.casefold() for name in taken}
        self._lists_name = self.free_name(_LISTS)
        self._taken.add(self._lists_name.casefold())
        self._titled: list[TemplateSheet] = []
        self._lists: dict[tuple[str, ...], str] = {}

    def free_name(self, wanted: str | Text) -> str:
        """Return a name that Excel allows, and that no other sheet has."""
        name = re.sub(r"[\[\]:*?/\\]", " ", spell(wanted, self.language)).strip("' ") or "Data"
        taken = {sheet.name.casefold() for sheet in self.drawing.workbook.worksheets()}
        taken |= self._taken
        suffixes = ["", *(f" {number}" for number in range(2, len(taken) + 2))]
        names = (name[: _LONGEST_NAME - len(suffix)].rstrip("'") + suffix for suffix in suffixes)
        return next(candidate for candidate in names if candidate.casefold() not in taken)

    def sheet(self, name: str | Text, title: Text | None = None, *lines: Text) -> TemplateSheet:
        sheet = TemplateSheet(self, self.drawing.sheet(self.free_name(name)))
        if title:
            sheet.write((1, 1), title, palette.TITLE)
        if title and self.macros:
            sheet.native.set_row(0, 30)
            self._titled.append(sheet)
        for row, line in enumerate(lines, 2):
            sheet.write((row, 1), line, palette.REMARK)
        return sheet

    def copy(self, grid: Grid) -> None:
        """Add a sheet of plain data, with every cell where it was."""
        sheet = self.sheet(grid.sheet or "Data")
        sheet.native.hide_gridlines(0)
        for row, cells in enumerate(grid.rows, 1):
            for column, cell in enumerate(cells, 1):
                if cell is not None:
                    sheet.write((row, column), cell, {})
        sheet.native.autofit(400)

    def list_range(self, words: Sequence[str]) -> str:
        """Return a range that holds the words, on a hidden sheet."""
        letter = column_letters(len(self._lists) + 1)
        where = f"{quoted(self._lists_name)}!${letter}$1:${letter}${len(words)}"
        return self._lists.setdefault(tuple(words), where)

    def literal(self, text: Text) -> str:
        """Return a message as a string in a formula."""
        return '"' + text.render(self.language).replace('"', '""') + '"'

    def first_true(self, *cases: tuple[str, Text | None]) -> Calculated:
        """Return a formula that gives the message of the first condition that holds, or ""."""
        tests = "".join(f"IF({test},{self.literal(text or Text('', ''))}," for test, text in cases)
        return Calculated(f'={tests}""{")" * len(cases)}')

    def finish(self) -> bytes:
        buttons = self.macros.buttons if self.macros else {}
        for sheet in self._titled:
            for number, (macro, label) in enumerate(buttons.items()):
                look = {"x_offset": 480 + 110 * number, "y_offset": 4, "width": 100, "height": 30}
                sheet.native.insert_button(
                    0, 0, look | {"macro": macro, "caption": label.render(self.language)}
                )
        if self._lists:
            sheet = self.drawing.sheet(self._lists_name)
            for column, words in enumerate(self._lists):
                sheet.write_column(0, column, words)
            sheet.hide()
        return self.drawing.finish()


class TemplateSheet:
    """Rows and columns count from 1."""

    def __init__(self, template: Template, native: Any) -> None:
        self.template = template
        self.language = template.language
        self.native = native
        self.name: str = native.name

    def entry(self, position: tuple[int, int], content: Content, *looks: dict[str, Any]) -> None:
        """Write an input cell, or a computed one, which looks different."""
        self.write(
            position,
            content,
            palette.ROW if isinstance(content, Calculated) else palette.ENTRY,
            *looks,
        )

    def write(self, position: tuple[int, int], content: Content, *looks: dict[str, Any]) -> None:
        row, column, look = position[0] - 1, position[1] - 1, self.template.drawing.format
        if isinstance(content, Calculated):
            self.native.write_formula(
                row, column, content.formula, look(*looks, num_format=content.number_format), ""
            )
        elif isinstance(content, bool):
            self.native.write_boolean(row, column, content, look(*looks))
        elif isinstance(content, float | int):
            shown = {"num_format": _SHOWN_AS[type(content)]} if type(content) in _SHOWN_AS else {}
            self.native.write_number(row, column, content, look(*looks, shown))
        elif content:
            self.native.write_string(row, column, spell(content, self.language), look(*looks))
        else:
            self.native.write_blank(row, column, None, look(*looks))

    def setting(self, row: int, column: Column, content: Content, at: int = 1) -> None:
        """Write a label, with its input to the right."""
        self.write((row, at), column.title(self.language), palette.ROW)
        self.entry(
            (row, at + 1),
            self._labelled(column, content),
            {"align": "right", "text_wrap": column.holds is None},
        )
        self.native.data_validation(row - 1, at, row - 1, at, self._validation(column))

    def table(
        self,
        top: int,
        columns: Sequence[Column],
        rows: Sequence[Mapping[str, Content]],
        wrapped: bool = False,
        as_text: Container[str] = (),
    ) -> Area:
        """Write headings on row `top` and the rows under them. Return the range of both."""
        self.native.set_row(top - 1, 32)
        for index, column in enumerate(columns):
            look: dict[str, Any] = {
                "align": "right" if isinstance(column.holds, Quantity) else "left",
                "indent": 1,
            }
            self.native.set_column(index, index, column.width)
            self.write((top, index + 1), column.title(self.language), palette.HEADING, look)
            if column.key == CHECK.key:
                look["font_color"] = palette.TONES["bad"][0]
            look["text_wrap"] = wrapped or column.width >= 60
            if column.key in as_text:
                look["num_format"] = "@"
                column = replace(column, bounds=None)
                letter = column_letters(index + 1)
                self.native.ignore_errors({"number_stored_as_text": f"{letter}1:{letter}1048576"})
            for offset, row in enumerate(rows, 1):
                self.entry(
                    (top + offset, index + 1), self._labelled(column, row.get(column.key)), look
                )
            if column.help.en or isinstance(column.holds, Vocabulary):
                self.native.data_validation(
                    top, index, top + len(rows) - 1, index, self._validation(column)
                )
        if top <= _MOST_FROZEN:
            self.native.freeze_panes(top, 0)
        self.native.repeat_rows(top - 1)
        return Area(top, 1, top + len(rows), len(columns))

    def _labelled(self, column: Column, content: Content) -> Content:
        words = column.choices or column.holds
        if isinstance(words, Vocabulary) and isinstance(content, str):
            return words.labels.get(content, content)
        return content

    def _validation(self, column: Column) -> dict[str, object]:
        """A check only warns, since the reader accepts more spellings than the list shows."""
        language = self.language
        rule: dict[str, object] = {
            "validate": "any",
            "input_title": column.heading.render(language)[:32],
            "input_message": column.help.render(language),
            "error_type": "warning",
            "show_error": column.choices is None,
        }
        if isinstance(words := column.choices or column.holds, Vocabulary):
            labels = [label.render(language) for label in words.labels.values()]
            inline = len(",".join(labels)) <= 255 and not any("," in label for label in labels)
            rule |= {
                "validate": "list",
                "source": labels if inline else f"={self.template.list_range(labels)}",
            }
        elif bounds := column.bounds:
            enter = Text("Enter {allowed}.", "Saisissez {allowed}.").format(allowed=bounds.allowed)
            rule |= {
                "validate": "integer" if bounds.whole else "decimal",
                "error_message": enter.render(language),
            }
            if math.isinf(bounds.low):
                rule["validate"] = "any"
            elif math.isinf(bounds.high):
                rule |= {"criteria": ">" if bounds.exclusive else ">=", "value": bounds.low}
            else:
                rule |= {"criteria": "between", "minimum": bounds.low, "maximum": bounds.high}
        return rule


def letters(columns: Sequence[Column]) -> dict[str, str]:
    """Return the letter of each column of a table that starts in column A."""
    return {column.key: column_letters(number) for number, column in enumerate(columns, 1)}


def out_of_bounds(cell: str, column: Column) -> str:
    """Return a formula's test that a cell holds something that its column does not allow."""
    assert column.bounds is not None
    tests = [f"ISTEXT({cell})"]
    if math.isfinite(column.bounds.low):
        tests.append(f"{cell}{'<=' if column.bounds.exclusive else '<'}{column.bounds.low:g}")
    if math.isfinite(column.bounds.high):
        tests.append(f"{cell}>{column.bounds.high:g}")
    return f'AND({cell}<>"",OR({",".join(tests)}))'
