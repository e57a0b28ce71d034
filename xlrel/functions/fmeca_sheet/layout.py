"""Finds the blocks of headings on a sheet, and the columns under each."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from xlrel.findings import Place
from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.cells import class_in, number_in
from xlrel.functions.fmeca_sheet.columns import SCORES
from xlrel.functions.fmeca_sheet.labels import Label
from xlrel.language import Text
from xlrel.words import fold
from xlrel.workbook.addresses import Area, column_letters
from xlrel.workbook.entries import as_text, is_blank
from xlrel.workbook.values import Grid, Scalar

_DEEPEST = 2
_TELLING = {
    "effect",
    "end_effect",
    "cause",
    "severity",
    "severity_class",
    "occurrence",
    "alpha",
    "lambda_fit",
    "risk",
}
_HINT = re.compile(r"[(\[].*[)\]]|\w ?(?:-|–|à|to) ?\w{1,3}|%|FIT|h|fpmh", re.IGNORECASE)
_LEVEL = re.compile(
    r"(?:niveau )?(?:local|locaux|next|higher|superieur|end|final|global)[\w ]{0,14}"
)

Rows = Sequence[Sequence[Scalar]]


@dataclass(frozen=True)
class Choice:
    """The user's word on a column, named by its letter, its heading's cell, or its heading."""

    column: str
    meaning: str
    place: Place | None = None

    @property
    def cell(self) -> Area | None:
        return Area.parse(self.column) if re.fullmatch(r"[A-Za-z]{1,2}\d+", self.column) else None


@dataclass(eq=False)
class Taken:
    """A column with a heading. `band` is what stands above it, and `hint` any unit or scale.

    `width` is more than 1 where the heading is merged over columns that have none of their own.
    """

    index: int
    row: int
    heading: str
    band: str = ""
    hint: str = ""
    label: Label | None = None
    width: int = 1
    meaning: str = "ignore"
    choice: Choice | None = None
    reason: Text | None = None
    is_doubtful: bool = False

    @property
    def whole(self) -> str:
        return f"{self.heading} {self.hint}"


@dataclass(eq=False)
class Section:
    """Headings and the rows under them, from `top` up to `bottom`. Rows count from 0."""

    grid: Grid
    header_row: int
    start: int
    top: int
    bottom: int
    columns: list[Taken]
    of: dict[str, list[Taken]] = field(default_factory=dict)

    def values(self, column: Taken, most: int = 2000) -> list[Scalar]:
        rows = self.grid.rows[self.top : min(self.bottom, self.top + most)]
        return [cell for row in rows if not is_blank(cell := at(row, column.index))]

    def place(self, column: Taken) -> Place | None:
        return self.grid.place(column.row, column.index)


def at(row: Sequence[Scalar], index: int) -> Scalar:
    return row[index] if index < len(row) else None


def find_sections(grid: Grid, merged: Sequence[Area], choices: Sequence[Choice]) -> list[Section]:
    sections: list[Section] = []
    named = {fold(choice.column) for choice in choices if choice.meaning == "mode"}
    stated = {choice.cell.top - 1 for choice in choices if choice.cell and choice.meaning == "mode"}
    for number, row in enumerate(grid.rows):
        if sections and number < sections[-1].top:
            continue
        numbers = sum(isinstance(cell, float) for cell in row)
        if number not in stated and (
            3 * numbers > len(row)
            or not any(
                labels.is_mode_heading(cell)
                or (named and isinstance(cell, str) and len(cell) > 2 and fold(cell) in named)
                for cell in row
            )
        ):
            continue
        floor = sections[-1].top if sections else 0
        section = _section(grid, number, floor, merged, choices)
        if number in stated or _is_header(section, strict=bool(sections)):
            if sections:
                sections[-1].bottom = section.start
            sections.append(section)
    return sections


def _is_header(section: Section, strict: bool) -> bool:
    found = [column.label for column in section.columns if column.label]
    meanings = {label.meaning for label in found}
    weak = all(label.is_weak for label in found if label.meaning == "mode")
    enough = len(meanings & _TELLING) >= 1 + weak and len(meanings) >= 3
    labelled = sum(column.heading.endswith(":") for column in section.columns) * 2 > len(found)
    return (
        "mode" in meanings
        and enough
        and not (strict and (labelled or len(found) * 2 < len(section.columns)))
    )


def _known(row: Sequence[Scalar]) -> int:
    texts = [cell for cell in row if isinstance(cell, str) and ":" not in cell[:40]]
    return sum(bool(labels.read(text) or _LEVEL.fullmatch(labels.words(text))) for text in texts)


def _continues(row: Sequence[Scalar], above: Sequence[Scalar], modes: list[int]) -> bool:
    """Tell whether the row under some headings holds more headings, or their units."""
    cells = [cell for cell in row if not is_blank(cell)]
    if not cells or not any(
        is_blank(at(row, n))
        or labels.is_mode_heading(at(row, n))
        or _HINT.fullmatch(as_text(at(row, n)))
        for n in modes[:1]
    ):
        return False
    texts = [as_text(cell) for cell in cells]
    if all(map(_HINT.fullmatch, texts)) or (
        len(cells) >= 4 and all(class_in(text) for text in texts)
    ):
        return True
    figures = [text for cell, text in zip(cells, texts, strict=True) if isinstance(cell, float)]
    by_class = not figures or (len(figures) % 4 == 0 and set(figures) == {"1", "2", "3", "4"})
    adds = any(map(labels.is_mode_heading, row)) or any(
        cell is not None and at(above, n) is None for n, cell in enumerate(row)
    )
    return by_class and adds and _known(row) >= max(2, (len(cells) - len(figures)) / 2)


def _section(
    grid: Grid, row: int, floor: int, merged: Sequence[Area], choices: Sequence[Choice]
) -> Section:
    rows = grid.rows
    modes = [n for n, cell in enumerate(rows[row]) if labels.is_mode_heading(cell)]
    last = row
    while last < min(row + _DEEPEST, len(rows) - 1) and _continues(
        rows[last + 1], rows[last], modes
    ):
        last += 1
    first = row
    while first > max(floor, row - _DEEPEST) and any(rows[first - 1]):
        # Further down the sheet, the row above some headings may be the last row of data.
        if floor and any(
            isinstance(cell, float) or n in modes
            for n, cell in enumerate(rows[first - 1])
            if cell is not None
        ):
            break
        first -= 1
    start = min(n for n in range(first, row + 1) if n == row or _known(rows[n]) >= 2)
    spans = [area for area in merged if first < area.top <= last + 1]
    columns = list(_columns(rows, range(first, last + 1), start, spans))
    for choice in choices:
        _apply(choice, columns, row)
    header_row = max((c.row for c in columns if c.label and c.label.meaning == "mode"), default=row)
    top = last + 1 + (last + 1 < len(rows) and _is_guidance(rows[last + 1], columns))
    return Section(grid, min(header_row, last), start, top, len(rows), columns)


def _is_guidance(row: Sequence[Scalar], columns: list[Taken]) -> bool:
    """A form may explain each column under its heading, as in "How bad is it?"."""
    rated = (c for c in columns if c.label and c.label.meaning in SCORES and not c.label.in_prose)
    texts = [text for column in rated if (text := as_text(at(row, column.index)))]
    sentences = all(len(text.split()) > 3 and number_in(text) is None for text in texts)
    return len(texts) > 1 and sentences and not any(isinstance(cell, float) for cell in row)


def _columns(rows: Rows, block: range, start: int, spans: Sequence[Area]) -> Iterator[Taken]:
    """Rows above `start` may hold a title: they give bands and hints, but no heading."""
    bands: dict[int, str] = {}
    for index in range(max(len(rows[number]) for number in block)):
        stack = {n: text for n in block if (text := as_text(at(rows[n], index)))}
        hints = {
            n: text for n, text in stack.items() if _HINT.fullmatch(text) and not labels.read(text)
        }
        own = [n for n in stack if n >= start and n not in hints]
        for number in block:
            span = next(
                (a for a in spans if a.top == number + 1 and a.left <= index < a.right), None
            )
            if (
                number in stack
                or not own
                or (
                    spans
                    and span is None
                    and any(a.top == number + 1 and a.right == index for a in spans)
                )
            ):
                bands[number] = "" if number in hints else stack.get(number, "")
        if not own:
            continue
        readings = [(n, labels.read(str(rows[n][index]))) for n in reversed(own)]
        number, label = next((pair for pair in readings if pair[1]), readings[0])
        band = " ".join(filter(None, (bands.get(n) for n in block if n < own[-1] and n != number)))
        column = Taken(index, number, stack[number], band, " ".join(hints.values()), label)
        lowest = (a for a in spans if (a.top, a.left) == (own[-1] + 1, index + 1))
        column.width = next((area.right - index for area in lowest), 1)
        _under_band(column, stack[own[-1]], bands.get(own[-1] - 1) or bands.get(own[-1] - 2, ""))
        yield column


def _under_band(column: Taken, own: str, band: str) -> None:
    """`Local` under `Effects`, or `2` under `Cm`, means nothing without its band."""
    above = labels.read(band) if band and own != band else None
    counted = re.fullmatch(r"(c[mr]) ?(\w+)", labels.words(own))
    if counted and (number := class_in(counted[2])):
        column.label = Label(f"{counted[1]}_{number}")
    elif above and above.meaning in ("cm", "cr") and (number := class_in(own)):
        column.label, column.heading = Label(f"{above.meaning}_{number}"), f"{band} {own}"
    elif above and above.meaning in ("effect", "control", "action"):
        alone = labels.read(own)
        if alone is None or (above.meaning == "effect" and alone.meaning in ("item", "phase")):
            column.label = labels.read(f"{own} {band}") if len(own) < 20 else None
        elif above.meaning == "control" and alone.meaning == "detection":
            column.label = alone


def _apply(choice: Choice, columns: list[Taken], row: int) -> None:
    found = [c for c in columns if fold(c.heading) == fold(choice.column)]
    cell = choice.cell or (
        Area.parse(f"{choice.column}1")
        if choice.column.isascii() and choice.column.isalpha() and len(choice.column) <= 2
        else None
    )
    # A heading such as S or D is meant before the column of that letter.
    if cell and (choice.cell or not found):
        found = [c for c in columns if c.index == cell.left - 1]
        if not found:
            found = [Taken(cell.left - 1, row, column_letters(cell.left))]
            columns.append(found[0])
            columns.sort(key=lambda column: column.index)
    for column in found[:1]:
        column.choice, column.label = choice, Label(choice.meaning)
