"""The `xlrel Findings` sheet."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from xlrel.findings import LEVELS, Level, Place, Remark
from xlrel.language import Text, listing
from xlrel.presentation import Field, Item, Link, Listing, Page, Toned
from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book
from xlrel.workbook.package import Package

NAME = "xlrel Findings"

LEVEL_WORDS: dict[Level, Toned] = {
    "error": Toned(Text("error", "erreur"), "bad"),
    "warning": Toned(Text("warning", "avertissement"), "warning"),
    "note": Toned(Text("note", "note"), ""),
}
_FIELDS = (
    Field("level", Text("Level", "Niveau"), "text", 15),
    Field("sheet", Text("Sheet", "Feuille"), "prose", 20),
    Field("cell", Text("Cell", "Cellule"), "text", 10),
    Field("message", Text("Cause and remedy", "Cause et remède"), "prose", 100),
    Field("code", Text("Code", "Code"), "text", 22),
)
_UNVERIFIED = re.compile(rb"<!--xlrel unverified: ([^>]*)-->")


def in_order(remarks: Iterable[Remark], book: Book) -> list[Remark]:
    """Drop repeats, and sort: the gravest first, then by sheet, row and column."""
    ranks = {sheet.name: rank for rank, sheet in enumerate(book.sheets)}

    def key(remark: Remark) -> tuple[object, ...]:
        place = remark.place
        area = Area.parse(place.cell) if place else None
        where = (ranks.get(place.sheet, -1), *area.corner) if place and area else (-1, 0, 0)
        return LEVELS.index(remark.level), where, remark.code, remark.text.en

    return sorted(set(remarks), key=key)


def tally(levels: Sequence[Level]) -> Text:
    """Count findings, as in "1 error, 2 notes"."""
    counts = [(levels.count(level), LEVEL_WORDS[level].text) for level in LEVELS if level in levels]
    words = [
        Text("{n} {word}{s}", "{n} {word}{s}").format(n=n, word=word, s="s" * (n > 1))
        for n, word in counts
    ]
    return listing(words) if words else Text("no findings", "aucun constat")


def page(remarks: Sequence[Remark]) -> Page:
    rows: list[list[Item]] = [
        [
            LEVEL_WORDS[remark.level],
            remark.place.sheet if remark.place else None,
            Link(remark.place.cell, remark.place) if remark.place else None,
            remark.text,
            remark.code,
        ]
        for remark in remarks
    ]
    title = Text("Findings: {tally}", "Constats : {tally}").format(
        tally=tally([r.level for r in remarks])
    )
    legend = Text(
        "An error could not be computed; a warning needs your check; a note records an assumption. "
        "xlrel rewrites this sheet at each run.",
        "Une erreur n'a pas pu être calculée ; un avertissement est à vérifier ; une note consigne "
        "une hypothèse. xlrel réécrit cette feuille à chaque calcul.",
    )
    return Page(NAME, title, [legend], listings=[Listing("findings", title, _FIELDS, rows)])


def record_unverified(
    package: Package, part: str, sheets: Sequence[str], places: Iterable[Place]
) -> None:
    """Note the cells that xlrel failed on or doubts, so that the next run does not trust them.

    The note is an XML comment: a spreadsheet drops it on saving, when the values become its own.
    """
    ranks = {name: rank for rank, name in enumerate(sheets)}
    cells = " ".join(sorted({f"{ranks[place.sheet]}!{place.cell}" for place in places}))
    if cells:
        package.parts[part] += f"<!--xlrel unverified: {cells}-->".encode()


def unverified(package: Package, book: Book) -> set[Place]:
    sheet = book.sheet(NAME)
    match = _UNVERIFIED.search(package.parts.get(sheet.part, b"")) if sheet else None
    entries = (
        re.findall(r"(\d{1,5})!([A-Z]+\d+)", match[1].decode("ascii", "replace")) if match else []
    )
    return {
        Place(book.sheets[int(rank)].name, cell)
        for rank, cell in entries
        if int(rank) < len(book.sheets)
    }
