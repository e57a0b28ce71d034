"""Stores computed values in a user's sheets, and changes nothing else there."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from html import escape
from typing import TypeVar

from xlrel.workbook.addresses import Area, Position, a1, column_number
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.package import Package
from xlrel.workbook.sheet_xml import CellParts, SheetXml, attributes, with_attribute
from xlrel.workbook.values import CLASSIC_ERRORS, VALUE_ERROR, CellError, Scalar, to_xml_text

T = TypeVar("T")

# The calculation engine of Excel 2019 and 365. Excel recalculates a file from an older one.
_CURRENT_CALC_ID = 191029
_USUAL_FORMULA_CELL = re.compile(
    r'<c r="([A-Z]++)([0-9]++)"([^>/]*+)>(<f[^>/]*+(?:/>|>[^<]*+</f>))(?:<v ?/>|<v>[^<]*+</v>)?</c>'
)
_INLINE_STRING = re.compile(r"<((?:[\w.-]+:)?is)\b(?:[^>]*/>|.*?</\1\s*>)", re.DOTALL)


@dataclass
class Changes:
    """New stored values for one sheet, and the new ranges of its dynamic arrays."""

    values: dict[Position, Scalar] = field(default_factory=dict)
    spills: dict[Position, Area] = field(default_factory=dict)


def current_values(
    sheet: Sheet, change: Changes | None, last_row: int | None = None
) -> dict[Position, Scalar]:
    """Return the cells of a sheet, or of its first rows, as they will be stored."""

    def first(cells: Mapping[Position, T]) -> dict[Position, T]:
        return {at: cells[at] for at in cells if at[0] <= last_row} if last_row else dict(cells)

    values = first(sheet.values)
    for position, formula in first(sheet.formulas).items():
        values[position] = formula.stored
        if formula.followers:
            values |= first(formula.followers)
    return values | first(change.values) if change else values


def storable(value: Scalar) -> Scalar:
    """Files hold seven error values; Excel itself stores #SPILL! and #CALC! as #VALUE!."""
    return (
        VALUE_ERROR if isinstance(value, CellError) and value.code not in CLASSIC_ERRORS else value
    )


def store_values(package: Package, changes: Mapping[Sheet, Changes]) -> None:
    for sheet, change in changes.items():
        if change.values or change.spills:
            package.parts[sheet.part] = (
                _SheetPatch(SheetXml(package, sheet.part), change).text().encode()
            )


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
    def __init__(self, xml: SheetXml, change: Changes) -> None:
        self.xml = xml
        self.prefix = xml.prefix
        self.change = change
        self.by_row: dict[int, dict[int, Scalar]] = {row: {} for row, _ in change.spills}
        left = dict(change.values)
        if not self.prefix:
            xml.data = _USUAL_FORMULA_CELL.sub(partial(self._usual_cell, left), xml.data)
        for (row, column), value in left.items():
            self.by_row.setdefault(row, {})[column] = value
        self.columns = [span for span, _ in xml.elements("col", xml.head)]

    def _usual_cell(self, left: dict[Position, Scalar], match: re.Match[str]) -> str:
        """Most changes are to formulas as Excel writes them, which needs no work on their row."""
        letters, row, others, formula = match.groups()
        if (position := (int(row), column_number(letters))) not in left:
            return match[0]
        return self._element(others, formula, left.pop(position), "", f' r="{letters}{row}"')

    def text(self) -> str:
        data, pieces, done = self.xml.data, [], 0
        to_come = sorted(self.by_row, reverse=True)
        for number, row in self.xml.rows() if to_come else ():
            while to_come and to_come[-1] <= number:
                pieces.append(data[done : row.start()])
                done = row.start()
                if to_come[-1] < number:
                    pieces.append(self._row(to_come.pop(), None))
                else:
                    pieces.append(self._row(to_come.pop(), row))
                    done = row.end()
        pieces += [data[done:], *(self._row(number, None) for number in reversed(to_come))]
        return self._head() + "".join(pieces) + self.xml.tail

    def _row(self, number: int, row: re.Match[str] | None) -> str:
        values, spills = self.by_row[number], self.change.spills
        own = row["attributes"] if row else f' r="{number}"'
        cells, last = {}, ""
        for column, parts in self.xml.cells(row) if row else ():
            last = parts[0]
            text = self._cell(parts, values[column]) if column in values else parts[0]
            if spills and (area := spills.get((number, column))):
                text = text.replace(parts[3], with_attribute(parts[3], "ref", str(area)), 1)
            cells[column] = text
        if added := [c for c, value in values.items() if c not in cells and value is not None]:
            own = with_attribute(own, "spans", None)
            for column in added:
                empty = f' r="{a1((number, column))}"{self._inherited_style(own, column)}'
                cells[column] = self._element(empty, "", values[column], "")
            cells = {c: self._with_address(cells[c], (number, c)) for c in sorted(cells)}
        inside = (row["cells"] or "") if row else ""
        after = inside[inside.rindex(last) + len(last) :] if last else inside
        return f"<{self.prefix}row{own}>{''.join(cells.values())}{after}</{self.prefix}row>"

    def _cell(self, parts: CellParts, value: Scalar) -> str:
        whole, _, others, _, _, old_value, _, rest = parts
        opened = whole.index(">") + 1
        if whole[opened - 2] == "/":
            opened, formula = opened - 1, ""
        else:
            formula = whole[opened : whole.rindex("</") - len(rest) - len(old_value)]
        address = whole[len(self.prefix) + 2 : opened - 1 - len(others)]
        return self._element(others, formula, value, rest and _INLINE_STRING.sub("", rest), address)

    def _element(
        self, others: str, formula: str, value: Scalar, rest: str, address: str = ""
    ) -> str:
        p = self.prefix
        if isinstance(value, float):
            form, stored = None, f"<{p}v>{repr(value + 0.0).removesuffix('.0')}</{p}v>"
        elif value is None:
            form, stored = None, ""
        elif isinstance(value, bool):
            form, stored = "b", f"<{p}v>{int(value)}</{p}v>"
        else:
            form, stored = "str" if isinstance(value, str) else "e", _stored_text(str(value), p)
        return f"<{p}c{address}{_typed(others, form)}>{formula}{stored}{rest}</{p}c>"

    def _with_address(self, cell: str, position: Position) -> str:
        """A cell that only follows its neighbour must state its place once others come between."""
        if "r" in attributes(cell[: cell.index(">")]):
            return cell
        return f'<{self.prefix}c r="{a1(position)}"{cell[len(self.prefix) + 2 :]}'

    def _inherited_style(self, row: str, column: int) -> str:
        """An empty cell shows the format of its row or column; a new cell must keep it."""
        if attributes(row).get("customFormat") in ("1", "true"):
            style = attributes(row).get("s")
        else:
            spans = (
                s for s in self.columns if int(s.get("min", 0)) <= column <= int(s.get("max", 0))
            )
            style = next(spans, {}).get("style")
        return f' s="{style}"' if style else ""

    def _head(self) -> str:
        """Widen the sheet's stated extent to the cells that were added."""
        head = self.xml.head
        for dimension, _ in self.xml.elements("dimension", head):
            if old := Area.parse(dimension.get("ref", "")):
                rows, columns = zip(old[2:], *self.change.values, strict=True)
                new = old._replace(bottom=max(rows), right=max(columns))
                if new != old:
                    head = re.sub(
                        r"""(dimension\s+ref\s*=\s*["'])[^"']*""", rf"\g<1>{new}", head, count=1
                    )
        return head


@lru_cache(maxsize=4096)
def _stored_text(text: str, prefix: str) -> str:
    text = escape(to_xml_text(text), quote=False)
    space = "" if text == text.strip() else ' xml:space="preserve"'
    return f"<{prefix}v{space}>{text}</{prefix}v>"


@lru_cache(maxsize=4096)
def _typed(others: str, form: str | None) -> str:
    """Give a cell the type of its new value. `vm` described the old one, such as a #SPILL!."""
    others = with_attribute(others, "vm", None)
    return (
        others
        if attributes(others).get("t", "n") == (form or "n")
        else with_attribute(others, "t", form)
    )
