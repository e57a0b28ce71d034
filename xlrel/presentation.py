"""A plain description of results, which the sheet writer, the JSON and the terminal each render."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from xlrel.findings import Place
from xlrel.language import NOTHING, Language, Text, located, spell

Tone = Literal["", "good", "warning", "bad"]
SMALL_PROBABILITY = 1e-3
Style = Literal["text", "prose", "number", "integer", "percent", "probability"]


@dataclass(frozen=True, slots=True)
class Toned:
    """A word that is coloured for what it means."""

    text: Text
    tone: Tone


@dataclass(frozen=True, slots=True)
class Link:
    """A label that leads to a cell."""

    label: str
    place: Place


Item = float | int | str | Text | Toned | Link | None


@dataclass(frozen=True, slots=True)
class Figure:
    """A headline figure. `note` stands next to it wherever it is shown."""

    label: Text
    value: float | int | str | Text
    unit: str | Text = ""
    note: Text = NOTHING
    tone: Tone = ""
    style: Style = "number"
    is_objective: bool = False

    def line(self, language: Language) -> str:
        """Return the figure as one line of plain text."""
        figure = f"{shown(self.value, self.style, language)} {spell(self.unit, language)}".strip()
        note = self.note.render(language)
        return located(self.label, Text(figure, figure)).render(language) + (
            f"  ({note})" if note else ""
        )


@dataclass(frozen=True, slots=True)
class Field:
    """A column of a listing. `key` names it in the JSON and in a data frame."""

    key: str
    heading: Text
    style: Style = "number"
    width: float = 13


@dataclass(frozen=True)
class Listing:
    key: str
    title: Text
    fields: Sequence[Field]
    rows: Sequence[Sequence[Item]]

    def index(self, key: str) -> int:
        return [field.key for field in self.fields].index(key)


@dataclass(frozen=True)
class Chart:
    """A native chart of a listing's columns. A Pareto's second `y` is its cumulative share."""

    kind: Literal["bar", "line", "pareto", "tornado"]
    title: Text
    listing: Listing
    x: str
    y: Sequence[str]
    most: int | None = None


@dataclass(frozen=True)
class Trace:
    """One curve of a plot, from some `rows` of a listing. Without a `name` it has no legend."""

    listing: Listing
    x: str
    y: str
    name: Text | None = None
    style: Literal["line", "dashed", "points"] = "line"
    colour: int = 0
    rows: range | None = None

    def points(self) -> list[tuple[float, float]]:
        x, y, rows = self.listing.index(self.x), self.listing.index(self.y), self.listing.rows
        pairs = (
            (rows[n][x], rows[n][y]) for n in (range(len(rows)) if self.rows is None else self.rows)
        )
        return [
            (a, b)
            for a, b in pairs
            if isinstance(a, float | int) and isinstance(b, float | int) and math.isfinite(a + b)
        ]


@dataclass(frozen=True)
class Plot:
    """Curves and points on numeric axes.

    `ruling` replaces the vertical scale, as on probability paper: its columns are a label, the left
    edge, and a height.
    """

    title: Text
    x_title: Text
    y_title: Text
    traces: Sequence[Trace]
    log_x: bool = False
    log_y: bool = False
    ruling: Listing | None = None


@dataclass(frozen=True)
class Page:
    """One result sheet: the answer, then charts, then tables. `name` is never translated."""

    name: str
    title: Text
    lines: Sequence[Text] = ()
    figures: Sequence[Figure] = ()
    listings: Sequence[Listing] = ()
    charts: Sequence[Chart | Plot] = ()
    pages_wide: int = 1


def shown(item: Item, style: Style, language: Language) -> str:
    """Return an item as plain text, with numbers to about four significant digits."""
    if isinstance(item, Toned):
        return item.text.render(language)
    if isinstance(item, Link):
        return item.label
    if not isinstance(item, float):
        return "" if item is None else spell(item, language)
    if style == "percent":
        digits = f"{100 * item:.1f} %"
    elif style == "probability" and not 0 < item < SMALL_PROBABILITY:
        digits = f"{item:.{probability_decimals(item)}f}"
    elif 1000 <= abs(item) < 1e12:
        digits = f"{item:,.0f}".replace(",", " ")
    else:
        digits = f"{item:.4g}"
    return digits.replace(".", ",") if language == "fr" else digits


def probability_decimals(value: float) -> int:
    """Return four, or as many as keep a probability from reading as 0 or 1."""
    gap = min(value, 1 - value)
    digits = 2 if value > 0.5 else 4
    return min(12, max(4, digits - 1 - math.floor(math.log10(gap)))) if gap > 0 else 4


def as_data(item: Item, language: Language) -> float | int | str | None:
    return item if item is None or isinstance(item, float | int) else shown(item, "text", language)


def plain_text(page: Page, language: Language) -> str:
    """Return a page for a terminal, without its charts."""
    lines = [
        page.title.render(language),
        *(f"  {figure.line(language)}" for figure in page.figures),
    ]
    for listing in page.listings:
        fields = listing.fields
        rows = [[field.heading.render(language) for field in fields]]
        rows += [
            [shown(item, f.style, language) for item, f in zip(row, fields, strict=True)]
            for row in listing.rows
        ]
        widths = [
            0 if f.style == "prose" else max(len(row[n]) for row in rows)
            for n, f in enumerate(fields)
        ]
        lines += ["", f"  {listing.title.render(language)}"]
        for row in rows:
            cells = (
                text.ljust(width) if field.style in ("text", "prose") else text.rjust(width)
                for text, width, field in zip(row, widths, fields, strict=True)
            )
            lines.append("    " + "  ".join(cells).rstrip())
    return "\n".join(map(printable, lines))


def printable(line: str) -> str:
    """A user's text must not drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in line)
