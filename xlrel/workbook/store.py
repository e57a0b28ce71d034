"""Stores computed values in a user's sheets, and changes nothing else there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from lxml import etree

from xlrel.workbook.addresses import Area, Position, a1
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.package import Element, Package
from xlrel.workbook.reader import cell_column, row_number
from xlrel.workbook.values import CLASSIC_ERRORS, VALUE_ERROR, CellError, Scalar, to_xml_text

# The calculation engine of Excel 2019 and 365. Excel recalculates a file from an older one.
_CURRENT_CALC_ID = 191029


@dataclass
class Changes:
    """New stored values for one sheet, and the new ranges of its dynamic arrays."""

    values: dict[Position, Scalar] = field(default_factory=dict)
    spills: dict[Position, Area] = field(default_factory=dict)


def storable(value: Scalar) -> Scalar:
    """Files hold seven error values; Excel itself stores #SPILL! and #CALC! as #VALUE!."""
    return (
        VALUE_ERROR if isinstance(value, CellError) and value.code not in CLASSIC_ERRORS else value
    )


def store_values(package: Package, changes: Mapping[Sheet, Changes]) -> None:
    for sheet, change in changes.items():
        if change.values or change.spills:
            root = package.xml(sheet.part)
            _SheetPatch(root).apply(change)
            package.set_xml(sheet.part, root)


def mark_calculated(package: Package, book: Book) -> None:
    """Withdraw the request to recalculate on opening.

    Without the add-in, Excel would replace every xlrel value with #NAME?.
    """
    root = package.xml(book.part)
    for settings in root.iterchildren("{*}calcPr"):
        settings.attrib.pop("fullCalcOnLoad", "")
        stated = settings.get("calcId", "")
        if not stated.isdigit() or int(stated) < _CURRENT_CALC_ID:
            settings.set("calcId", str(_CURRENT_CALC_ID))
    package.set_xml(book.part, root)


class _SheetPatch:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.prefix = f"{{{etree.QName(root).namespace}}}"
        self.data = next(root.iterchildren(f"{self.prefix}sheetData"))
        self.rows: dict[int, Element] = {}
        number = 0
        for row in self.data.iterchildren(f"{self.prefix}row"):
            number = row_number(row, number)
            self.rows[number] = row

    def apply(self, change: Changes) -> None:
        by_row: dict[int, dict[int, Scalar]] = {}
        for (row, column), value in change.values.items():
            by_row.setdefault(row, {})[column] = value
        self._add_rows([number for number in by_row if number not in self.rows])
        for number, values in by_row.items():
            cells = self._cells(number)
            if missing := [
                c for c, value in values.items() if c not in cells and value is not None
            ]:
                self._add_cells(number, cells, missing)
            for column, value in values.items():
                if column in cells:
                    self._set(cells[column], value)
        for (number, column), area in change.spills.items():
            for formula in self._cells(number)[column].iterchildren(f"{self.prefix}f"):
                formula.set("ref", str(area))
        self._widen_dimension(change)

    def _cells(self, number: int) -> dict[int, Element]:
        cells, column = {}, 0
        for cell in self.rows[number].iterchildren(f"{self.prefix}c"):
            column = cell_column(cell, column)
            cells[column] = cell
        return cells

    def _set(self, cell: Element, value: Scalar) -> None:
        holder, after = None, 0
        for child in list(cell):
            name = str(child.tag).removeprefix(self.prefix)
            if name == "v":
                holder = child
            elif name == "f":
                after = 1
            elif name == "is":
                cell.remove(child)
        cell.attrib.pop("vm", "")  # it describes the old value, such as a former #SPILL!
        if value is None:
            cell.attrib.pop("t", "")
            if holder is not None:
                cell.remove(holder)
            return
        if holder is None:
            holder = cell.makeelement(f"{self.prefix}v")
            cell.insert(after, holder)
        if isinstance(value, float):
            holder.text = repr(value + 0.0).removesuffix(".0")
            if cell.get("t", "n") != "n":
                del cell.attrib["t"]
        elif isinstance(value, bool):
            holder.text = str(int(value))
            cell.set("t", "b")
        else:
            holder.text = to_xml_text(str(value))
            cell.set("t", "str" if isinstance(value, str) else "e")
            if holder.text != holder.text.strip():
                holder.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")

    def _add_rows(self, numbers: list[int]) -> None:
        if not numbers:
            return
        for number in numbers:
            self.rows[number] = etree.SubElement(self.data, f"{self.prefix}row")
        for number in sorted(self.rows):
            self.rows[number].set("r", str(number))
            self.data.append(self.rows[number])

    def _add_cells(self, number: int, cells: dict[int, Element], columns: list[int]) -> None:
        row = self.rows[number]
        row.attrib.pop("spans", "")
        for column in columns:
            cells[column] = etree.SubElement(row, f"{self.prefix}c", r=a1((number, column)))
            if style := self._inherited_style(row, column):
                cells[column].set("s", style)
        for column in sorted(cells, reverse=True):
            cells[column].set("r", a1((number, column)))
            row.insert(0, cells[column])

    def _inherited_style(self, row: Element, column: int) -> str | None:
        """An empty cell shows the format of its row or column; a new cell must keep it."""
        if row.get("customFormat") in ("1", "true"):
            return row.get("s")
        for span in self.root.iterfind(f"{self.prefix}cols/{self.prefix}col"):
            if int(span.get("min", "0")) <= column <= int(span.get("max", "0")):
                return span.get("style")
        return None

    def _widen_dimension(self, change: Changes) -> None:
        for dimension in self.root.iterchildren(f"{self.prefix}dimension"):
            if old := Area.parse(dimension.get("ref", "")):
                rows, columns = zip((old.bottom, old.right), *change.values, strict=True)
                new = old._replace(bottom=max(rows), right=max(columns))
                if new != old:
                    dimension.set("ref", str(new))
