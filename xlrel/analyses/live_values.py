"""Compares what a spreadsheet shows for xlrel's functions with what the engine gives."""

from __future__ import annotations

import math
from collections.abc import Iterator

from xlrel.findings import Remark
from xlrel.language import Text
from xlrel.workbook.book import Book
from xlrel.workbook.calculation import Calculation

_DIFFERS = Text(
    "This cell shows {live}, but xlrel computes {own}, and the results use that. Recalculate; if "
    "it stays, enter each argument in full, and times as plain hours.",
    "Cette cellule affiche {live}, mais xlrel calcule {own}, que les résultats utilisent. "
    "Recalculez ; si l'écart reste, saisissez chaque argument en entier, et les durées en heures "
    "simples.",
)


def differences(book: Book, calculation: Calculation) -> Iterator[Remark]:
    for sheet in () if book.asks_full_calculation else book.sheets:
        names, change = calculation.calls.get(sheet, ()), calculation.changes.get(sheet)
        for position, own in change.values.items() if change and names else ():
            formula = sheet.formulas.get(position)
            if formula is None or not isinstance(live := formula.stored, float):
                continue
            agrees = isinstance(own, float) and math.isclose(own, live, rel_tol=1e-9)
            if not agrees and any(name in formula.text.upper() for name in names):
                yield Remark(
                    "warning",
                    "live_value_differs",
                    _DIFFERS.format(live=live, own=own),
                    sheet.place(position),
                )
