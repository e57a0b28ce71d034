"""Finds loops that run from a result sheet, through formulas, to the inputs of that sheet."""

from __future__ import annotations

import graphlib
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from xlrel.findings import Remark
from xlrel.language import Text
from xlrel.presentation import Page
from xlrel.workbook.book import Book

_ENDLESS = Text(
    "Formulas read an xlrel sheet whose contents depend on them. Break the loop.",
    "Des formules lisent une feuille xlrel dont le contenu dépend d'elles. Rompez la boucle.",
)


def has_loop(pages: list[Page], computed_from: Callable[[list[Page]], list[Page]]) -> bool:
    """A loop may well settle. So each sheet is altered in turn, to see which ones it moves."""
    moved = {}
    for page in pages:
        after = computed_from([_altered(page) if each is page else each for each in pages])
        moved[page.name] = [new.name for new in after if new not in pages]
    try:
        graphlib.TopologicalSorter(moved).prepare()
    except graphlib.CycleError:
        return True
    return False


def remark(book: Book, names: Collection[str]) -> Remark:
    readers = (
        sheet.place(at)
        for sheet in book.sheets
        for at, formula in sheet.formulas.items()
        if any(f"{name}'!" in formula.text for name in names)
    )
    return Remark("error", "circular_reference", _ENDLESS, next(readers, None))


def _altered(page: Page) -> Page:
    def other(item: Any) -> Any:
        return -0.7 * item - 1 if isinstance(item, float | int) else item

    figures = [replace(figure, value=other(figure.value)) for figure in page.figures]
    listings = [
        replace(table, rows=[list(map(other, row)) for row in table.rows])
        for table in page.listings
    ]
    return replace(page, figures=figures, listings=listings)
