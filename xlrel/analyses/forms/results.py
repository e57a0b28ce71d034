"""Gathers what a form computes, under the names of `functions/figures.py`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlrel.engine.estimates import Estimate
from xlrel.functions.figures import LABELS
from xlrel.language import LANGUAGES, NOTHING, Text
from xlrel.presentation import Chart, Field, Figure, Item, Listing, Plot, Style, Tone, Trace, shown

_WIDTHS = {"text": 24, "prose": 50}


def figure_text(value: float, style: Style = "number") -> Text:
    return Text(*(shown(float(value), style, language) for language in LANGUAGES))


@dataclass
class Results:
    """`data` is for the JSON. `model` is what was solved, for the report and other analyses."""

    time_unit: str = "h"
    confidence: float | None = None
    lines: list[Text] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    charts: list[Chart | Plot] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    model: object = None
    _estimates: list[list[Item]] = field(default_factory=list)

    def heading(self, key: str) -> Text:
        return LABELS[key].heading(self.time_unit)

    def figure(
        self,
        key: str,
        value: float | Estimate,
        note: Text = NOTHING,
        tone: Tone = "",
        shown_first: bool = True,
    ) -> None:
        """A number with bounds, or not `shown_first`, goes in the table of estimates."""
        label, found = LABELS[key], value if isinstance(value, Estimate) else Estimate(value)
        number, lower, upper = (
            _plain(x, label.style) for x in (found.value, found.lower, found.upper)
        )
        self.data[key] = number
        if found.lower is not None:
            self.data |= {f"{key}_lower": lower, f"{key}_upper": upper}
            span = Text(
                "{level} % interval: {low} to {high}.", "Intervalle à {level} % : {low} à {high}."
            )
            low, high = (
                figure_text(x, label.style) if x is not None else "∞" for x in (lower, upper)
            )
            note = span.format(level=100 * (self.confidence or 0.0), low=low, high=high) + note
        if number is not None and (found.lower is not None or not shown_first):
            self._estimates.append([self.heading(key), number, lower, upper])
        if shown_first:
            unit = label.unit_in(self.time_unit)
            self.figures.append(
                Figure(
                    label.name,
                    "∞" if number is None else number,
                    unit,
                    note,
                    tone,
                    label.style,
                    key.endswith("margin"),
                )
            )

    def word(self, key: str, word: str, text: Text, note: Text = NOTHING, tone: Tone = "") -> None:
        self.data[key] = word
        self.figures.append(Figure(LABELS[key].name, text, "", note, tone))

    def listing(
        self, key: str, title: Text, columns: Sequence[str | Field], rows: Iterable[Iterable[Any]]
    ) -> Listing:
        fields = [
            name
            if isinstance(name, Field)
            else Field(
                name, self.heading(name), LABELS[name].style, _WIDTHS.get(LABELS[name].style, 15)
            )
            for name in columns
        ]
        items = [
            [_plain(item, f.style) for item, f in zip(row, fields, strict=True)] for row in rows
        ]
        self.listings.append(Listing(key, title, fields, items))
        return self.listings[-1]

    def plot(self, title: Text, *traces: Trace, log_x: bool = False, log_y: bool = False) -> None:
        """The axes are named after the first trace's columns."""
        first = traces[0]
        x, y = (
            first.listing.fields[first.listing.index(key)].heading for key in (first.x, first.y)
        )
        self.charts.append(Plot(title, x, y, traces, log_x, log_y))

    def all_listings(self) -> list[Listing]:
        if not self._estimates:
            return self.listings
        fields = [
            Field(key, LABELS[key].name, LABELS[key].style, 15)
            for key in ("quantity", "value", "lower", "upper")
        ]
        return [
            Listing("estimates", Text("Estimates", "Estimations"), fields, self._estimates),
            *self.listings,
        ]


def _plain(item: Any, style: Style) -> Any:
    """NumPy's numbers become Python's, and an infinite one nothing."""
    if not isinstance(item, float | int | np.number | np.ndarray):
        return item
    if style == "integer" and isinstance(item, int):
        return item
    if not math.isfinite(number := float(item)):
        return None
    return int(number) if style == "integer" and number.is_integer() else number


def banded(listing: Listing, x: str, y: str) -> list[Trace]:
    """Return a curve, and the listing's "lower" and "upper" bounds about it."""
    return [
        Trace(listing, x, y),
        *(Trace(listing, x, end, style="dashed", colour=3) for end in ("lower", "upper")),
    ]
