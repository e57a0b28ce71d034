"""Finds the cells that an argument names, so that they are read as they are: blanks stay blank."""

from __future__ import annotations

import re

from xlrel.workbook.addresses import Area, Position, quoted
from xlrel.workbook.book import Book, Sheet, Table
from xlrel.workbook.formula_text import unquoted

_QUALIFIED = re.compile(r"(?:('(?:[^']|'')+'|[\w.]+)!)?([\w.\\?$:]+)")
_STRUCTURED = re.compile(r"([\w.\\]*)\[(.*)\]", re.DOTALL)
_ITEM = r"\[((?:'.|[^\[\]'])*)\]"
_ITEMS = re.compile(rf"\s*{_ITEM}(?:\s*[,:]\s*{_ITEM})*\s*")

Reference = tuple[Sheet, Area]
NO_SHEET = Sheet("", "")  # where the text of a defined name stands


def resolve(
    text: str, book: Book, sheet: Sheet, position: Position, depth: int = 0
) -> Reference | None:
    """Return the range that `text` is a plain reference to. None leaves it to the engine."""
    if area := Area.parse(text):
        return sheet, area
    if text.startswith("(") and text.endswith(")"):
        return resolve(text[1:-1].strip(), book, sheet, position, depth)
    if match := _QUALIFIED.fullmatch(text):
        owner = book.sheet(unquoted(match[1])) if match[1] else sheet
        if owner is None:
            return None
        if area := Area.parse(match[2]):
            return owner, area
        if name := book.name(match[2], owner):
            return (
                resolve(name.text, book, name.scope or sheet, position, depth + 1)
                if depth < 20
                else None
            )
        table = book.tables.get(match[2].casefold())
        return _in_table(table, "", position) if table else None
    if match := _STRUCTURED.fullmatch(text):
        around = (
            t
            for t in book.tables.values()
            if t.sheet is sheet and t.area.overlaps(Area.at(position))
        )
        table = book.tables.get(match[1].casefold()) if match[1] else next(around, None)
        return _in_table(table, match[2], position) if table else None
    return None


def prefix(owner: Sheet, seen_from: Sheet | None) -> str:
    """Return what a formula writes before an address of a sheet."""
    return "" if owner is seen_from else f"{quoted(owner.name)}!"


def _in_table(table: Table, selector: str, position: Position) -> Reference | None:
    this_row = selector.startswith("@")
    selector = selector.removeprefix("@")
    if _ITEMS.fullmatch(selector):
        items = re.findall(_ITEM, selector)
    elif re.fullmatch(_ITEM, f"[{selector}]"):
        items = [selector] if selector else []
    else:
        return None
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.total_rows
    bands = {
        "#all": (area.top, area.bottom),
        "#data": (first, last),
        "#headers": (area.top, first - 1),
        "#totals": (last + 1, area.bottom),
        "#this row": (max(position[0], first), min(position[0], last)),
    }
    chosen = [item.casefold() for item in items if item.startswith("#")] + ["#this row"] * this_row
    headings = [heading.casefold() for heading in table.columns]
    named = [re.sub("'(.)", r"\1", item).casefold() for item in items if not item.startswith("#")]
    if not set(chosen) <= set(bands) or not set(named) <= set(headings):
        return None
    rows = [bands[band] for band in chosen or ["#data"]]
    columns = [area.left + headings.index(name) for name in named] or [area.left, area.right]
    top, bottom = min(band[0] for band in rows), max(band[1] for band in rows)
    return (table.sheet, Area(top, min(columns), bottom, max(columns))) if top <= bottom else None
