"""The range that each dynamic array fills, once the size of its result is known."""

from __future__ import annotations

from xlrel.workbook.addresses import LAST_ROW, Area
from xlrel.workbook.book import Book
from xlrel.workbook.calculation.cells import Cell
from xlrel.workbook.calculation.probes import FIRST_SPARE_COLUMN


def spill_areas(book: Book, cells: list[Cell], wanted: dict[Cell, Area]) -> dict[Cell, Area]:
    """Give each array the range that it wants if that is free, or else its own cell alone."""
    granted = {cell: Area.at(cell.position) for cell in wanted}
    taken = {
        (cell.sheet, position)
        for cell in cells
        if cell.area and cell not in wanted
        for position in cell.area.positions()
    }
    for cell, area in wanted.items():
        sheet = cell.sheet
        fixed = [
            *sheet.merged,
            *(table.area for table in book.tables.values() if table.sheet is sheet),
        ]
        if (
            area.bottom > LAST_ROW
            or area.right >= FIRST_SPARE_COLUMN - 1
            or any(map(area.overlaps, fixed))
        ):
            continue
        others = [position for position in area.positions() if position != cell.position]
        if not any(p in sheet.values or p in sheet.formulas or (sheet, p) in taken for p in others):
            granted[cell] = area
            taken.update((sheet, position) for position in others)
    return granted
