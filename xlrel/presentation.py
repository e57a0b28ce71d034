"""A plain description of results, which the sheet writer, the JSON and the terminal each render."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from xlrel.findings import Place
from xlrel.language import NOTHING, Text

Tone = Literal["", "good", "warning", "bad"]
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
class Page:
    """One result sheet: the answer first, then the tables. `name` is the same in every language."""

    name: str
    title: Text
    lines: Sequence[Text] = ()
    figures: Sequence[Figure] = ()
    listings: Sequence[Listing] = ()
