"""Settles what each column holds, from its heading, its neighbours and its values."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Collection
from dataclasses import replace

from xlrel.functions.fmeca_sheet import labels
from xlrel.functions.fmeca_sheet.cells import (
    class_in,
    is_unrated,
    letter_rank,
    number_in,
    word_rank,
)
from xlrel.functions.fmeca_sheet.columns import MEANINGS, RATINGS, SCORES
from xlrel.functions.fmeca_sheet.layout import Section, Taken, at
from xlrel.language import Text
from xlrel.words import fold
from xlrel.workbook.addresses import column_letters
from xlrel.workbook.entries import as_text, is_blank
from xlrel.workbook.values import CellError, Percentage, Scalar

_SEVERAL = ("risk", "risk_after", "action", "control", "detection_text", "cause", "cm")
_FIGURES = ("alpha", "beta", "hours", "quantity", "coverage", "safe", "cm", "cr")
_YES_OR_NO = re.compile(r"y|n|yes|no|oui|non|true|false|o(?=$)")
_ASIDE = Text(
    "It stands apart from the table, like a scale or a copy.",
    "Elle est à l'écart du tableau, comme un barème ou une copie.",
)
_IN_PROSE = Text("It holds text, not figures.", "Elle contient du texte, pas des chiffres.")
_SECOND = Text("It is the second with this heading.", "C'est la deuxième avec cet en-tête.")
_RIVAL = Text(
    "Column {letter} is taken for {meaning}, which this one could be too.",
    "La colonne {letter} est prise pour {meaning}, ce que celle-ci pourrait être aussi.",
)
_PERCENTAGE = Text(
    "It is a percentage where high is good, not a rating: it stays out of the RPN.",
    "C'est un pourcentage où haut est bon, pas une cotation : il reste hors de l'IPR.",
)


def settle(section: Section, own_words: Collection[str] = ()) -> list[Section]:
    """Return the tables under some headings: there may be two side by side.

    `own_words` are the folded words to which the user has given a figure.
    """
    clusters = _clusters(section)
    mains = [cluster for cluster in clusters if _is_table(cluster)] or [
        max(clusters, key=_has_mode)
    ]
    tables = {id(main): list(main) for main in mains}
    for cluster in clusters:
        if id(cluster) not in tables:
            main = next((m for m in reversed(mains) if m[0].index < cluster[0].index), mains[0])
            _join(cluster, tables[id(main)], section)
    sections = [
        replace(section, columns=sorted(t, key=lambda c: c.index), of={}) for t in tables.values()
    ]
    for table in sections:
        _Settler(table, own_words).run()
    return sections


def _meanings(columns: list[Taken]) -> set[str]:
    return {column.label.meaning for column in columns if column.label}


def _has_mode(columns: list[Taken]) -> bool:
    return "mode" in _meanings(columns)


def _is_table(columns: list[Taken]) -> bool:
    return _has_mode(columns) and len(_meanings(columns) - {"mode", "risk", "id", "ignore"}) >= 2


def _clusters(section: Section) -> list[list[Taken]]:
    """Split the columns wherever one has no heading and nothing under it."""
    clusters = [section.columns[:1]]
    for before, column in itertools.pairwise(section.columns):
        between = range(before.index + before.width, column.index)
        if any(not section.values(Taken(index, 0, "")) for index in between):
            clusters.append([])
        clusters[-1].append(column)
    return clusters


def _join(cluster: list[Taken], table: list[Taken], section: Section) -> None:
    """Columns beyond a gap belong to the table, unless they are its scales or a copy of it."""
    is_copy, known = _has_mode(cluster), _meanings(table)
    kinds = [column.label.meaning if column.label else None for column in cluster]
    in_a_run = any(a in SCORES and b in SCORES and a != b for a, b in itertools.pairwise(kinds))
    for column, kind in zip(cluster, kinds, strict=True):
        again = (
            kind in known
            and kind not in ("action", "item", "lambda_fit")
            and not _says_after(column)
        )
        aside = (
            is_copy
            or (again and not (kind in SCORES and in_a_run))
            or (kind in RATINGS and _is_scale(section, column) and not in_a_run)
        )
        if column.label and aside and not column.choice:
            column.label, column.reason = None, _ASIDE
        table.append(column)


def _says_after(column: Taken) -> bool:
    return bool(labels.AFTER.search(labels.words(f"{column.whole} {column.band[-60:]}")))


def _is_scale(section: Section, column: Taken) -> bool:
    """A scale lists each of its levels once, in order, with its words alongside."""
    levels = [number_in(cell) for cell in section.values(column)]
    steps = {
        b - a if a is not None and b is not None else None for a, b in itertools.pairwise(levels)
    }
    return len(levels) >= 4 and steps in ({1}, {-1})


class _Settler:
    def __init__(self, section: Section, own_words: Collection[str]) -> None:
        self.section = section
        self.own_words = own_words

    def run(self) -> None:
        section = self.section
        for column in section.columns:
            column.meaning = column.label.meaning if column.label else "ignore"
            if column.label and not column.choice:
                self._by_values(column, column.label.in_prose)
        self._before_and_after()
        self._items()
        for meaning in dict.fromkeys(column.meaning for column in section.columns):
            columns = sorted(self._with(meaning), key=self._merit)
            for other in columns[1:] if meaning not in (*_SEVERAL, "ignore") else []:
                self._set_aside(other, columns[0])
            if meaning != "ignore":
                section.of[meaning] = [column for column in columns if column.meaning == meaning]

    def _with(self, meaning: str) -> list[Taken]:
        return [column for column in self.section.columns if column.meaning == meaning]

    def _share(self, column: Taken, test: Callable[[Scalar], object]) -> float | None:
        cells = [
            c
            for c in self.section.values(column)
            if not is_unrated(c) and not isinstance(c, CellError)
        ]
        return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else None

    def _is_figure(self, cell: Scalar) -> bool:
        return (
            isinstance(cell, float)
            or number_in(cell) is not None
            or fold(str(cell)) in self.own_words
        )

    def _by_values(self, column: Taken, in_prose: str | None) -> None:
        meaning = column.meaning

        def is_rating(cell: Scalar) -> bool:
            text = as_text(cell)
            by_word = meaning in RATINGS[:2] and (
                word_rank(meaning, text) or letter_rank(text) or class_in(text)
            )
            # "100 h" is a figure. So is "100 cycles": reading it will say what is wrong with it.
            with_unit = meaning in _FIGURES and re.fullmatch(r"\d[\d .,]*\S{1,10}", text)
            return self._is_figure(cell) or bool(by_word or with_unit)

        share = self._share(column, is_rating)
        means = re.search(
            r"method|mode|moyen|control|measure|signal|means|action", labels.words(column.heading)
        )
        if meaning == "severity_class" and column.label and column.label.is_weak:
            rated = "severity" in _meanings(self.section.columns)
            if rated or not self._share(column, lambda cell: class_in(as_text(cell))):
                column.meaning = "ignore"
        elif share is None:
            if meaning == "detection" and means and len(column.heading) > 12:
                column.meaning = "detection_text"
        elif share < 0.5 and in_prose:
            column.meaning, column.reason = in_prose, None if means else _IN_PROSE
        elif share < 0.5 and (
            meaning in _FIGURES or (meaning in SCORES and self._is_wordy(column))
        ):
            column.meaning, column.reason = "ignore", _IN_PROSE
        elif meaning == "detection" and self._is_percentage(column):
            column.meaning, column.reason, column.is_doubtful = "ignore", _PERCENTAGE, True
        elif (
            meaning == "related"
            and self._share(column, lambda c: _YES_OR_NO.fullmatch(fold(str(c)))) != 1
        ):
            column.meaning, column.is_doubtful = "ignore", True
            column.reason = Text(
                "Its marks are not yes and no, so their sense is unknown.",
                "Ses marques ne sont pas oui et non : leur sens est inconnu.",
            )

    def _is_wordy(self, column: Taken) -> bool:
        return (self._share(column, lambda cell: len(as_text(cell).split()) > 3) or 0) >= 0.5

    def _is_percentage(self, column: Taken) -> bool:
        if (
            "%" in column.whole
            or (self._share(column, lambda c: isinstance(c, Percentage) or "%" in str(c)) or 0)
            > 0.5
        ):
            return True
        if (self._share(column, lambda cell: (number_in(cell) or 0) > 10) or 0) <= 0.5:
            return False
        # On a scale of 100, only the sheet's own product shows that high is bad.
        others = [
            next((c for c in self.section.columns if c.label and c.label.meaning == m), None)
            for m in RATINGS[:2]
        ]
        for row in self.section.grid.rows[self.section.top : self.section.bottom]:
            s, o, d = (number_in(at(row, c.index)) if c else None for c in (*others, column))
            if s and o and d and d != 50 and s * o * d in row:
                return False
        return True

    def _before_and_after(self) -> None:
        for score in SCORES:
            columns = [column for column in self._with(score) if not column.choice]
            for column in columns[1:]:
                if (
                    _is_scale(self.section, column)
                    and not _says_after(column)
                    and not self._is_in_a_run(column)
                ):
                    column.meaning, column.reason = "ignore", _ASIDE
            columns = [column for column in columns if column.meaning == score]
            if score == "risk":
                self._risks(columns)
                continue
            marked = [column for column in columns if _says_after(column)]
            chosen = any(column.choice for column in self._with(score))
            if len(marked) == len(columns) and not chosen and len(columns) > 1:
                marked = []
            elif len(marked) == len(self._with(score)) and not labels.AFTER.search(
                labels.words(" ".join(c.heading for c in marked))
            ):
                marked = []  # only a title above says "new"
            plain = [column for column in columns if column not in marked]
            if not marked and len(plain) > 1 and self._repeats(plain[0], plain[-1]):
                marked = plain[-1:]
                marked[0].reason = _SECOND
            for column in marked:
                column.meaning = f"{score}_after"

    def _is_in_a_run(self, column: Taken) -> bool:
        """Tell whether a repeated rating stands beside another that is repeated too."""
        kinds = {c.index: c.label.meaning for c in self.section.columns if c.label}
        return any(
            kinds.get(near) in SCORES and kinds[near] in [k for n, k in kinds.items() if n < near]
            for near in (column.index - 1, column.index + 1)
        )

    def _repeats(self, first: Taken, last: Taken) -> bool:
        """Ratings after action come as a second run of columns, not beside the first."""
        between = [c for c in self.section.columns if first.index < c.index < last.index]
        return any(
            c.meaning.removesuffix("_after") in (*SCORES, "action") and c.meaning != first.meaning
            for c in between
        )

    def _risks(self, columns: list[Taken]) -> None:
        after = [c.index for c in self.section.columns if c.meaning.endswith("_after")]
        for column in columns:
            first, start = columns[0], min(after, default=math.inf)
            banded = _says_after(column) and not _says_after(first)
            repeated = column is not first and fold(column.heading) == fold(first.heading)
            placed = first.index < start < column.index or (repeated and column.index == start - 1)
            if banded or placed or labels.AFTER.search(labels.words(column.heading)):
                column.meaning = "risk_after"

    def _items(self) -> None:
        """Of a subsystem and a component, the first is the parent of the second."""
        columns = self._with("item")
        broad = [c for c in columns if c.label and c.label.is_weak]
        if not self._with("parent") and len(columns) > 1:
            free = [c for c in (broad if len(broad) < len(columns) else broad[:-1]) if not c.choice]
            for column in free[-1:]:
                column.meaning = "parent"
        if not columns:
            for column in self._with("designators")[:1]:
                column.meaning = "item"

    def _merit(self, column: Taken) -> tuple[bool, ...]:
        heading = labels.words(column.heading)
        cells = self.section.values(column)
        return (
            column.choice is None,
            not cells,
            column.meaning == "item" and all(isinstance(cell, float) for cell in cells),
            bool(column.label and column.label.is_weak and column.meaning != "item")
            or (column.meaning == "item" and "description" in heading),
            column.meaning in RATINGS
            and not self._share(column, lambda cell: isinstance(cell, float)),
            column.meaning == "lambda_fit"
            and ("mode" in heading or not self._share(column, self._is_figure)),
            column.meaning == "lambda_fit"
            and not re.search(r"\b(?:block?|item|total|part|component)\b", heading),
            column.meaning == "risk"
            and not re.search(r"\b(?:rpn|ipr|npr|rpz)\b", labels.words(column.whole)),
        )

    def _set_aside(self, column: Taken, taken: Taken) -> None:
        rows = self.section.grid.rows[self.section.top : self.section.top + 2000]
        differs = any(
            not is_blank(at(row, column.index)) and at(row, column.index) != at(row, taken.index)
            for row in rows
        )
        matters = column.meaning.removesuffix("_after") in (
            *RATINGS,
            "mode",
            "alpha",
            "beta",
            "lambda_fit",
            "hours",
            "severity_class",
            "coverage",
        )
        column.is_doubtful = differs and matters and self._merit(column) == self._merit(taken)
        column.reason = _RIVAL.format(
            letter=column_letters(taken.index + 1), meaning=MEANINGS.labels[column.meaning]
        )
        column.meaning = "ignore"
