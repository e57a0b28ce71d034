"""Reads the ratings of an FMEA, and works out the scale that each is on."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from xlrel.analyses.fmea.mapping import SCALE_TOP, read_mapping
from xlrel.analyses.fmea.reading import setting
from xlrel.analyses.workspace import Workspace
from xlrel.findings import InputError
from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.cells import (
    class_in,
    is_unrated,
    letter_rank,
    number_in,
    word_rank,
)
from xlrel.functions.fmeca_sheet.columns import FMECA, RATINGS
from xlrel.functions.fmeca_sheet.entries import Entry, Worksheet
from xlrel.functions.fmeca_sheet.quantities import has_classes, is_quantitative
from xlrel.language import Text, listing
from xlrel.words import fold
from xlrel.workbook.entries import ErrorEntry, as_number, as_text
from xlrel.workbook.values import CellError, Scalar

Kind = Literal["none", "number", "probability", "class", "word"]
_USUAL_TOPS = (4, 5, 6, 10, 100)
_LEAST_SERIAL = 20_000  # a date of 1954, as a number


@dataclass(frozen=True, slots=True)
class Rating:
    """`rank` orders the ratings of a scale, the worst highest. Only a `figure` enters an RPN."""

    rank: float
    figure: float | None
    shown: str


@dataclass
class Scale:
    kind: Kind = "none"
    low: float = 0
    top: float = 0
    is_stated: bool = False
    has_letters: bool = False

    def allows(self, figure: float) -> bool:
        return self.low <= figure <= self.top and (figure.is_integer() or not self.is_stated)


Three = tuple[Rating | None, ...]


@dataclass
class Ratings:
    """The severity, occurrence and detection of each mode, before action and after."""

    scales: dict[str, Scale] = field(default_factory=dict)
    before: dict[Entry, Three] = field(default_factory=dict)
    after: dict[Entry, Three] = field(default_factory=dict)

    @property
    def factors(self) -> int:
        return 2 if self.scales["detection"].kind == "none" else 3

    def product(self, ratings: Three, factors: int | None = None) -> float | None:
        figures = [
            r.figure for r in ratings[: factors or self.factors] if r and r.figure is not None
        ]
        return math.prod(figures) if len(figures) == (factors or self.factors) else None


def read_ratings(sheet: Worksheet, workspace: Workspace) -> Ratings:
    return _Reader(sheet, workspace).read()


class _Reader:
    def __init__(self, sheet: Worksheet, workspace: Workspace) -> None:
        self.sheet = sheet
        self.workspace = workspace
        self.modes = sheet.modes
        self.figures = workspace.get(read_mapping).figures
        self.found = Ratings()
        self.unknown: set[tuple[str, str]] = set()

    def read(self) -> Ratings:
        found, inherited = self.found, []
        found.scales = {name: self._scale(name) for name in RATINGS}
        self._infer_tops()
        for entry in self.modes:
            own = tuple(self._rating(entry, name, self._meaning(entry, name)) for name in RATINGS)
            found.before[entry] = before = self._completed(entry, own)
            if before != own:
                inherited.append(entry)
            after = [self._rating(entry, name, f"{name}_after") for name in RATINGS]
            if any(after):
                found.after[entry] = tuple(
                    new or old for new, old in zip(after, before, strict=True)
                )
        if inherited:
            text = Text(
                "Further causes that take a blank rating from the row above: rows {rows}.",
                "Causes supplémentaires dont une cotation vide est reprise de la ligne au-dessus : "
                "lignes {rows}.",
            ).format(rows=listing((entry.row + 1 for entry in inherited), 10))
            self.workspace.say("note", "default_applied", text, inherited[0].place("severity"))
        return found

    def _meaning(self, entry: Entry, name: str) -> str:
        return "severity_class" if name == "severity" and name not in entry.section.of else name

    def _number(self, name: str, cell: Scalar) -> float | None:
        own = (
            self.figures.get((name, fold(cell))) if self.figures and isinstance(cell, str) else None
        )
        return number_in(cell) if own is None else own

    def _cells(self, name: str) -> list[Scalar]:
        cells = (entry.cell(self._meaning(entry, name)) for entry in self.modes)
        return [cell for cell in cells if not is_unrated(cell) and not isinstance(cell, CellError)]

    def _scale(self, name: str) -> Scale:
        cells = self._cells(name)
        numbers = [n for cell in cells if (n := self._number(name, cell)) is not None]
        if not cells:
            return Scale()
        if name == "severity" and self._are_classes(cells, numbers):
            return Scale("class", 1, 4, True)
        if 2 * len(numbers) < len(cells) and any(isinstance(cell, str) for cell in cells):
            return Scale("word", has_letters=any(letter_rank(as_text(cell)) for cell in cells))
        if name == "occurrence" and numbers and 0 < max(numbers) < 1:
            return Scale("probability", 0, 1)
        columns = (column for section in self.sheet.sections for column in section.of.get(name, ()))
        stated = next(filter(None, (labels.stated_scale(column.whole) for column in columns)), None)
        return Scale("number", *stated, True) if stated else Scale("number")

    def _are_classes(self, cells: list[Scalar], numbers: list[float]) -> bool:
        """Classes run the other way from ratings: 1, or I, is the worst."""
        sheet = self.sheet
        if not sheet.has("severity"):
            return True
        texts = [as_text(cell) for cell in cells if self._number("severity", cell) is None]
        if any(
            class_in(text) and not word_rank("severity", text) and not letter_rank(text)
            for text in texts
        ):
            return True
        if not numbers or max(numbers) > 4:
            return False
        column = next(column for s in sheet.sections for column in s.of.get("severity", ()))
        says_class = re.search(r"class|categor|level|niveau", labels.words(column.heading))
        if column.choice or not sheet.fills("occurrence"):
            return (
                not column.choice
                and has_classes(sheet)
                and bool(says_class or is_quantitative(sheet))
            )
        votes: Counter[bool] = Counter()
        for entry in self.modes:
            s, o, d, risk = (number_in(entry.cell(m)) for m in (*RATINGS, "risk"))
            if s and o and risk:
                votes.update({True: (5 - s) * o == risk, False: s * o * (d or 1) == risk})
        if says_class and not votes.total():
            column.is_doubtful = True
            column.reason = Text(
                "It is read with 4 as the worst. If 1 is, it is a severity class.",
                "Elle est lue avec 4 pour le pire. Si c'est 1, c'est une classe de sévérité.",
            )
        return votes[True] > votes[False]

    def _infer_tops(self) -> None:
        """Ratings share a scale unless their headings differ. A few slips must not widen it."""
        scales = {
            n: s for n, s in self.found.scales.items() if s.kind == "number" and not s.is_stated
        }
        given = setting(SCALE_TOP, [self.sheet], self.workspace)
        numbers = sorted(
            n
            for name in scales
            for cell in self._cells(name)
            if (n := self._number(name, cell)) is not None and n < _LEAST_SERIAL
        )
        highest = numbers[-1] if numbers else 0
        if highest > 10 and 3 * sum(number > 10 for number in numbers) <= len(numbers):
            highest = 10
        stated = [s.top for s in self.found.scales.values() if s.kind == "number" and s.is_stated]
        top = next((top for top in (*stated, *_USUAL_TOPS) if highest <= top), _USUAL_TOPS[-1])
        for scale in scales.values():
            scale.top = given[0] if given else top

    def _rating(self, entry: Entry, name: str, meaning: str) -> Rating | None:
        cell, scale = entry.cell(meaning), self.found.scales[name]
        if is_unrated(cell) or scale.kind == "none" or (meaning != name and cell == 0):
            return None
        number, text = self._number(name, cell), as_text(cell)
        try:
            if isinstance(cell, CellError):
                raise ErrorEntry.of(FMECA[meaning].heading, cell)
            if scale.kind == "word" and number is None:
                rank = word_rank(name, text) or letter_rank(text) if name != "detection" else None
                if rank is None:
                    self._unknown(entry, meaning, text)
                return Rating(rank, None, text) if rank else None
            if scale.kind == "class" and (
                level := class_in(text if number is None else f"{number:g}")
            ):
                return Rating(5 - level, 5.0 - level, text)
            if number is None:
                number = as_number(cell)
            if number >= _LEAST_SERIAL:
                cause = Text(
                    "{number} looks like a date that lost its format. Type the rating again.",
                    "{number} ressemble à une date qui a perdu son format. Ressaisissez la "
                    "cotation.",
                )
                raise InputError("unreadable_input", cause.format(number=number))
        except InputError as error:
            self.workspace.report(error, entry.place(meaning))
            return None
        if scale.kind != "number" and scale.kind != "probability":
            self._unknown(entry, meaning, text)
            return None
        if not scale.allows(number):
            off = Text(
                "{heading} is {number}, off its scale of {low} to {top}. Correct it.",
                "{heading} vaut {number}, hors de son échelle de {low} à {top}. Corrigez.",
            ).format(
                heading=FMECA[meaning].heading,
                number=number,
                low=float(scale.low),
                top=float(scale.top),
            )
            self.workspace.say("warning", "rating_off_scale", off, entry.place(meaning))
        return Rating(number, number, f"{number:g}") if number >= 0 else None

    def _unknown(self, entry: Entry, meaning: str, text: str) -> None:
        if (meaning, fold(text)) not in self.unknown:
            self.unknown.add((meaning, fold(text)))
            unknown = Text(
                '{heading}: "{text}" is off its scale, and its rows are not rated. Correct it, or '
                "give "
                "it a figure in a mapping sheet.",
                "{heading} : « {text} » est hors de son échelle, et ses lignes ne sont pas cotées. "
                "Corrigez-le, ou donnez-lui un chiffre dans une feuille de correspondance.",
            ).format(heading=FMECA[meaning].heading, text=text[:60])
            self.workspace.say("warning", "rating_off_scale", unknown, entry.place(meaning))

    def _completed(self, entry: Entry, own: Three) -> Three:
        """A further cause has its mode's severity, and any other rating that its RPN implies."""
        above = self.found.before.get(entry.above) if entry.above else None
        if above is None or not any(own):
            return own
        blank = [entry.cell(self._meaning(entry, name)) is None for name in RATINGS]
        whole = tuple(old if gap else new for new, old, gap in zip(own, above, blank, strict=True))
        product = self.found.product(whole)
        if product and product == number_in(entry.cell("risk")):
            return whole
        same_effect = own_effect(entry) in ("", own_effect(entry.above or entry))
        return (whole[0], *own[1:]) if same_effect else own


def own_effect(entry: Entry) -> str:
    """Return the effect that a row's severity rates."""
    return entry.text("end_effect") or entry.text("effect")
