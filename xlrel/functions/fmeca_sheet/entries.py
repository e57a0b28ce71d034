"""Reads the rows under settled columns: what a blank cell stands for, and which rows count."""

from __future__ import annotations

import math
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from xlrel.findings import Place, Remark
from xlrel.functions.fmeca_sheet.cells import is_unrated, number_in
from xlrel.functions.fmeca_sheet.columns import RATINGS
from xlrel.functions.fmeca_sheet.layout import Choice, Section, at, find_sections
from xlrel.functions.fmeca_sheet.meanings import settle
from xlrel.language import Text
from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.entries import as_text
from xlrel.workbook.values import CellError, Grid, Scalar

_GROUPING = ("phase", "function", "parent", "item")
_WORDS = ("mode", "cause", "effect", "end_effect", "action", "control", "detection_text")
_FIGURES = (*RATINGS, "severity_class", "alpha", "beta")
_NO_TEXT = ("", "-", "–", "—", "0")
_DITTO = re.compile(r'["″〃]|\'\'|idem|id\.|ditto|(?:same )?as above', re.IGNORECASE)
_TOTAL = re.compile(
    r"\W*(?:(?:sub|sous|grand)[ -]?)?(?:totals?|totaux|sum|somme|average|moyenne|σ)(?:\W*$"
    r"|\W+(?:rpn|ipr|fit|λ|failure rate|of|des?|g[eé]n)\b|\s*:)",
    re.IGNORECASE,
)
_LEGEND = re.compile(
    r"(?:legend|l[ée]gende|key|notes?|bar[èe]me|[ée]chelles?\b.{0,30}|.{0,20}\b(?:scales?"
    r"|table))\s*:?",
    re.IGNORECASE,
)
_SHIFTED = Text(
    "This row's cells have slipped sideways, perhaps from a comma in its text. Its ratings are "
    "read as {ratings}, whose product is its RPN. Check its other cells.",
    "Les cellules de cette ligne ont glissé, peut-être à cause d'une virgule dans son texte. Ses "
    "cotations sont lues {ratings}, dont le produit est son IPR. Vérifiez ses autres cellules.",
)


@dataclass(slots=True, eq=False)
class Entry:
    """A row, with the names that it takes from above. `own` has the meanings typed on the row.

    `more` are the later rows that only add words to it. A row that is not a mode names an item.
    """

    section: Section
    row: int
    cells: Sequence[Scalar]
    names: dict[str, str]
    own: set[str]
    is_mode: bool
    above: Entry | None = None
    more: tuple[Sequence[Scalar], ...] = ()

    def cell(self, meaning: str) -> Scalar:
        columns = self.section.of.get(meaning)
        return at(self.cells, columns[0].index) if columns else None

    def text(self, meaning: str) -> str:
        """Return the words of every column with a meaning."""
        columns = self.section.of.get(meaning, ())
        texts = (
            _text(at(row, column.index)) for row in (self.cells, *self.more) for column in columns
        )
        return "; ".join(dict.fromkeys(filter(None, texts)))

    def place(self, meaning: str = "mode") -> Place | None:
        columns = self.section.of.get(meaning) or self.section.of["mode"]
        return self.section.grid.place(self.row, columns[0].index)


@dataclass(eq=False)
class Worksheet:
    """One analysis. Its headings may come back, in another order, for each of its sections."""

    sections: list[Section]
    formulas: Container[Position] = ()
    entries: list[Entry] = field(default_factory=list)
    totals: list[Entry] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.sections[0].grid.sheet or ""

    @property
    def modes(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_mode]

    def has(self, meaning: str) -> bool:
        return any(meaning in section.of for section in self.sections)

    def fills(self, meaning: str) -> bool:
        return self.has(meaning) and any(
            not is_unrated(entry.cell(meaning)) for entry in self.entries
        )


def read_worksheets(
    grid: Grid,
    merged: Sequence[Area] = (),
    formulas: Container[Position] = (),
    choices: Sequence[Choice] = (),
    own_words: Sequence[str] = (),
) -> list[Worksheet]:
    """Return the analyses of a sheet: one, unless several stand side by side."""
    sheets: list[Worksheet] = []
    for found in find_sections(grid, merged, choices):
        for number, section in enumerate(s for s in settle(found, own_words) if "mode" in s.of):
            if number == len(sheets):
                sheets.append(Worksheet([], formulas))
            sheets[number].sections.append(section)
            _Reader(section, merged, sheets[number]).run()
    return sheets


def _text(cell: Scalar) -> str:
    """A formula that copies an empty cell gives 0."""
    if cell is None or isinstance(cell, CellError):
        return ""
    text = as_text(cell)
    return "" if text in _NO_TEXT else text


class _Reader:
    def __init__(self, section: Section, merged: Sequence[Area], into: Worksheet) -> None:
        self.section = section
        self.into = into
        self.index = {meaning: columns[0].index for meaning, columns in section.of.items()}
        used = {column.index for columns in section.of.values() for column in columns}
        self.width = max(used) + 1
        self.merged_down: dict[int, list[Area]] = {}
        self.banners = set()
        for area in merged:
            if area.top > section.top and area.left - 1 in used:
                for row in range(area.top, min(area.bottom, section.bottom)):
                    self.merged_down.setdefault(row, []).append(area)
                spanned = used.intersection(range(area.left - 1, area.right))
                if len(spanned) > 2 and self.index["mode"] in spanned:
                    self.banners.add(area.top - 1)
        self.last = into.entries[-1] if into.entries else None

    def run(self) -> None:
        rows, after_gap = self.section.grid.rows, False
        texts = [
            (m, self.index[m]) for m in (*_GROUPING, *_WORDS, "designators") if m in self.index
        ]
        figures = [
            (m, self.index[m]) for m in (*_FIGURES, "lambda_fit", "hours") if m in self.index
        ]
        for number in range(self.section.top, self.section.bottom):
            cells = [*rows[number], *[None] * (self.width - len(rows[number]))]
            typed = {
                m: text
                for m, n in texts
                if cells[n] is not None and (text := _text(cells[n])) and not _DITTO.fullmatch(text)
            }
            own = set(typed).union(
                m
                for m, n in figures
                if not is_unrated(cells[n])
                and (typed or (cells[n] and not isinstance(cells[n], CellError)))
            )
            first = next((cell for cell in cells[: self.width] if isinstance(cell, str)), "")
            if after_gap and len(own) <= 1 and _LEGEND.fullmatch(first):
                break
            after_gap = not own
            if _TOTAL.match(first):
                self.into.totals.append(Entry(self.section, number, cells, {}, own, False))
            elif own and number not in self.banners:
                for area in self.merged_down.get(number, ()):
                    cells[area.left - 1] = at(rows[area.top - 1], area.left - 1)
                self._read(number, cells, typed, own)

    def _read(self, number: int, cells: list[Scalar], typed: dict[str, str], own: set[str]) -> None:
        last = self.last
        names = dict(last.names) if last else dict.fromkeys((*_GROUPING, "mode"), "")
        changed = [m for m in _GROUPING if m in typed and typed[m] != names[m]]
        if "item" in changed and self.index.get("function", -1) > self.index["item"]:
            names["function"] = ""  # it described the item before
        if changed:
            names["mode"] = ""
        names |= {m: typed[m] for m in (*_GROUPING, "mode") if m in typed}
        rated = not own.isdisjoint(_FIGURES)
        if "mode" not in own and not rated and not changed:
            if last is None:
                return
            # In a FMECA, a further effect has its own share of the mode.
            further = (
                "effect" in own and "beta" in self.index and typed["effect"] != last.text("effect")
            )
            if not further and own.isdisjoint(("lambda_fit", "hours")):
                last.more += (cells,)
                return
            rated = further
        is_mode = "mode" in own or rated
        continues = is_mode and "mode" not in own and bool(names["mode"])
        self.last = Entry(
            self.section, number, cells, names, own, is_mode, last if continues else None
        )
        if "risk" in self.index and "occurrence" in self.index:
            self._realign(self.last, cells)
        self.into.entries.append(self.last)

    def _realign(self, entry: Entry, cells: list[Scalar]) -> None:
        """Put back ratings that have slipped sideways, where the row's RPN proves them."""
        slots = sorted(self.index[m] for m in (*RATINGS, "risk") if m in self.index)
        risk = slots.index(self.index["risk"])

        def holds(values: Sequence[float | None]) -> bool:
            factors = [value for n, value in enumerate(values) if n != risk]
            return all(values) and math.prod(filter(None, factors)) == values[risk]

        if len(slots) < 3 or holds([number_in(cells[n]) for n in slots]):
            return
        skipped = {self.index.get("id")}
        found = [n for n, cell in enumerate(cells) if type(cell) is float and n not in skipped][
            : len(slots)
        ]
        values = [number_in(cells[n]) for n in found]
        taken = {
            column.index
            for m, columns in self.section.of.items()
            if m.endswith("_after")
            for column in columns
        }
        rated = [slot for n, slot in enumerate(slots) if n != risk]
        slipped = rated != [index for n, index in enumerate(found) if n != risk]
        if not (slipped and len(found) == len(slots) and any(cells[n] for n in slots)):
            return
        if not taken.issuperset(found) and holds(values) and values[risk] != 1:
            if taken:
                shift = found[-1] - slots[-1]
                moved = {n: at(cells, n + shift) for n in taken}
                for n, cell in moved.items():
                    cells[n] = cell
            for slot, value in zip(slots, values, strict=True):
                cells[slot] = value
            ratings = " × ".join(f"{value:g}" for n, value in enumerate(values) if n != risk)
            self.into.remarks.append(
                Remark("warning", "row_shifted", _SHIFTED.format(ratings=ratings), entry.place())
            )
