"""The names of computed figures, and the table that a function gives of them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from xlrel.engine.data import data_rows
from xlrel.engine.estimates import Estimate
from xlrel.findings import InputError
from xlrel.functions.registry import Entry, Rows
from xlrel.language import NOTHING, Text
from xlrel.presentation import Style
from xlrel.words import Vocabulary


@dataclass(frozen=True, slots=True)
class Label:
    name: Text
    unit: str
    style: Style

    def unit_in(self, time_unit: str) -> str:
        return self.unit.replace("h", time_unit)

    def heading(self, time_unit: str = "h") -> Text:
        return self.name + (Text(*[f"({self.unit_in(time_unit)})"] * 2) if self.unit else NOTHING)


LABELS = {
    row["key"]: Label(
        Text(row["en"], row["fr"]), row["unit"], cast(Style, row["style"] or "number")
    )
    for row in data_rows(__package__, "labels.csv")
}
_ENDS = {"lower": ("lower", "low", "inf", "min"), "upper": ("upper", "high", "sup", "max")}


def tabled(
    figures: Mapping[str, Estimate | float], quantity: str | None, time_unit: str = "h"
) -> Rows | float:
    """Return the labelled table, or the one figure that `quantity` names, such as "shape lower"."""
    found = {k: v if isinstance(v, Estimate) else Estimate(float(v)) for k, v in figures.items()}
    if quantity is None:
        ends = ["value", *(_ENDS if any(each.lower is not None for each in found.values()) else ())]
        rows: Rows = [[LABELS[key].name for key in ("quantity", *ends)]]
        return rows + [
            [LABELS[key].heading(time_unit), *(_cell(getattr(each, end)) for end in ends)]
            for key, each in found.items()
        ]
    names = Vocabulary(
        "",
        Text("quantity", "grandeur"),
        {key: Text(key, key) for key in found},
        {
            key: [
                text
                for label in (LABELS[key].name, LABELS[key].heading())
                for text in (label.en, label.fr)
            ]
            for key in found
        },
    )
    stem, _, last = quantity.replace("_", " ").rpartition(" ")
    end = next((end for end, words in _ENDS.items() if last.casefold() in words), None)
    if end is None or names.find(quantity):
        return found[names.key(quantity)].value
    bound: float | None = getattr(found[names.key(stem)], end)
    if bound is None:
        cause = Text("{name} has no bounds here.", "{name} n'a pas de bornes ici.")
        raise InputError("too_little_data", cause.format(name=stem))
    return bound


def _cell(value: float | None) -> Entry:
    return value if value is not None and math.isfinite(value) else ""
