"""Which formulas depend, at any distance, on given cells."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping

from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Sheet
from xlrel.workbook.calculation.cells import Cell
from xlrel.workbook.calculation.references import Reference


def dependants(sources: Iterable[Cell], reads: Mapping[Cell, list[Reference]]) -> dict[Cell, Cell]:
    """Map the sources, and each formula that depends on one, to a source that it depends on.

    `reads` has the ranges that each formula reads. The engine's own marks cannot serve here:
    COUNTIF and its kin give a number over cells that have no value.
    """
    of_cell: dict[tuple[Sheet, Position], list[Cell]] = {}
    of_range: dict[Sheet, dict[Area, list[Cell]]] = {}
    for reader, references in reads.items():
        for sheet, area in references:
            if area.size == 1:
                of_cell.setdefault((sheet, area.corner), []).append(reader)
            else:
                of_range.setdefault(sheet, {}).setdefault(area, []).append(reader)

    reached = {cell: cell for cell in sources}
    frontier = list(reached)
    while frontier:
        # Single cells are followed to the end first, so that the ranges are swept seldom.
        fresh: dict[Sheet, dict[int, dict[int, Cell]]] = {}
        while frontier:
            cell = frontier.pop()
            for position in cell.area.positions() if cell.area else [cell.position]:
                fresh.setdefault(cell.sheet, {}).setdefault(position[1], {})[position[0]] = cell
                _reach(of_cell.pop((cell.sheet, position), []), reached[cell], reached, frontier)
        for sheet, columns in fresh.items():
            ranges = of_range.get(sheet, {})
            for column, by_row in columns.items():
                rows = sorted(by_row)
                for area in [area for area in ranges if area.left <= column <= area.right]:
                    index = bisect_left(rows, area.top)
                    if index < len(rows) and rows[index] <= area.bottom:
                        _reach(ranges.pop(area), reached[by_row[rows[index]]], reached, frontier)
    return reached


def _reach(
    readers: list[Cell], source: Cell, reached: dict[Cell, Cell], frontier: list[Cell]
) -> None:
    for reader in readers:
        if reader not in reached:
            reached[reader] = source
            frontier.append(reader)
