"""Reads a package into a `Book`."""

from __future__ import annotations

import math
import re
from datetime import date, datetime, time

from lxml import etree

from xlrel.findings import Refusal
from xlrel.language import Text
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Position, a1, column_number
from xlrel.workbook.book import Book, Formula, Kind, Name, Sheet, Table
from xlrel.workbook.formula_text import Movable
from xlrel.workbook.package import CONTENT_TYPES, Element, Package, damaged, misnamed, too_large
from xlrel.workbook.values import CellError, Date, Duration, Percentage, Scalar, from_xml_text

MAX_CELLS = 5_000_000

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_CELL_TAG = re.compile(rb"<(?:\w+:)?c[ >]")
_BUILT_IN_FORMATS: dict[int, type[float]] = (
    dict.fromkeys((9, 10), Percentage)
    | dict.fromkeys((14, 15, 16, 17, 22), Date)
    | dict.fromkeys((18, 19, 20, 21, 45, 46, 47), Duration)
)
_FORMAT_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard')


def read_book(package: Package) -> Book:
    part = _workbook_part(package)
    root = package.xml(part)
    namespace = etree.QName(root).namespace or ""
    links = {link.id: link for link in package.relationships(part)}
    sheets = []
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        link = links.get(link_id(entry))
        is_worksheet = link is not None and link.kind == "worksheet"
        visible = entry.get("state", "visible") == "visible"
        name = from_xml_text(entry.get("name", ""))
        sheets.append(Sheet(name, link.target if link else "", is_worksheet, visible))
    if not sheets:
        raise damaged(package.name, Text("it has no sheet", "il n'a aucune feuille"))
    book = Book(part, sheets)
    _read_settings(root, book)
    _check_cell_count(package, book)
    try:
        cells = _CellReader(package, book, namespace)
        for sheet in sheets:
            if sheet.is_worksheet:
                cells.read(sheet)
                for table_part in package.related(sheet.part, "table"):
                    _read_table(package.xml(table_part), sheet, book)
        for entry in root.iterfind("{*}definedNames/{*}definedName"):
            local = entry.get("localSheetId")
            if local is None or int(local) < len(sheets):
                scope = None if local is None else sheets[int(local)]
                defined = Name(entry.get("name", ""), (entry.text or "").removeprefix("="), scope)
                book.names[defined.name.casefold(), scope] = defined
    except ValueError as error:
        fault = Text("an attribute is not valid: {error}", "un attribut est invalide : {error}")
        raise damaged(package.name, fault.format(error=error)) from None
    return book


def link_id(element: Element) -> str:
    """Return the `r:id` of an element, whose namespace differs in strict files."""
    return next((str(value) for key, value in element.items() if str(key).endswith("}id")), "")


def _workbook_part(package: Package) -> str:
    if CONTENT_TYPES not in package.parts:
        if package.parts.get("mimetype", b"").startswith(b"application/vnd.oasis"):
            raise misnamed(package.name, Text("an OpenDocument file", "un fichier OpenDocument"))
        raise misnamed(package.name, Text("another kind of zip archive", "une autre archive zip"))
    parts = package.related("", "officeDocument")
    if not parts:
        raise damaged(package.name, Text("its main part is missing", "sa partie principale manque"))
    if parts[0].endswith(".bin"):
        raise misnamed(
            package.name, Text("a binary workbook (.xlsb)", "un classeur binaire (.xlsb)")
        )
    if etree.QName(package.xml(parts[0])).localname != "workbook":
        raise misnamed(package.name, Text("another Office document", "un autre document Office"))
    return parts[0]


def _read_settings(root: Element, book: Book) -> None:
    for properties in root.iterchildren("{*}workbookPr"):
        book.date_1904 = properties.get("date1904") in _TRUE
    for settings in root.iterchildren("{*}calcPr"):
        book.manual = settings.get("calcMode") == "manual"
        book.iterative = settings.get("iterate") in _TRUE
        book.asks_full_calculation = settings.get("fullCalcOnLoad") in _TRUE
        book.rounds_to_display = settings.get("fullPrecision", "1") not in _TRUE


def _check_cell_count(package: Package, book: Book) -> None:
    """Count before parsing, so that the refusal is quick."""
    contents = [package.parts.get(sheet.part, b"") for sheet in book.sheets]
    if sum(map(len, contents)) < 4 * MAX_CELLS:
        return
    count = sum(content.count(b"<c ") + content.count(b"<c>") for content in contents)
    count += sum(
        _CELL_TAG.subn(b"", content)[1] for content in contents if b":sheetData" in content
    )
    if count > MAX_CELLS:
        raise _too_many_cells(package)


def _too_many_cells(package: Package) -> Refusal:
    return too_large(package.name, Text("5 million cells", "5 millions de cellules"))


def _read_table(root: Element, sheet: Sheet, book: Book) -> None:
    area = Area.parse(root.get("ref", ""))
    if area is None:
        return
    columns = root.iterfind("{*}tableColumns/{*}tableColumn")
    table = Table(
        name=root.get("displayName") or root.get("name", ""),
        sheet=sheet,
        area=area,
        columns=tuple(from_xml_text(column.get("name", "")) for column in columns),
        header_rows=int(root.get("headerRowCount", "1")),
        total_rows=int(root.get("totalsRowCount", "0")),
        filtered=root.find("{*}autoFilter/{*}filterColumn/*") is not None,
    )
    book.tables[table.name.casefold()] = table


class _CellReader:
    def __init__(self, package: Package, book: Book, namespace: str) -> None:
        self.package = package
        self.book = book
        self.tags = {
            name: f"{{{namespace}}}{name}" for name in ("c", "f", "v", "is", "t", "r", "row")
        }
        self.strings = [
            self._text(item)
            for part in package.related(book.part, "sharedStrings")
            for item in package.stream(part, "{*}si")
        ]
        self.formats = self._formats()
        self.array_cells = 0

    def read(self, sheet: Sheet) -> None:
        masters: dict[str | None, tuple[Movable, Position]] = {}
        copies: list[tuple[Position, str | None]] = []
        row = 0
        for element in self.package.stream(sheet.part, "{*}row", "{*}mergeCell", "{*}autoFilter"):
            if element.tag == self.tags["row"]:
                row = row_number(element, row)
                if element.get("hidden") in _TRUE:
                    sheet.hidden_rows.add(row)
                self._read_row(element, row, sheet, masters, copies)
            elif area := Area.parse(element.get("ref", "")):
                if str(element.tag).endswith("mergeCell"):
                    sheet.merged.append(area)
                elif element.find("{*}filterColumn/*") is not None:
                    sheet.filtered = area
        for position, group in copies:
            if group in masters:
                master, origin = masters[group]
                moved = master.moved(position[0] - origin[0], position[1] - origin[1])
                sheet.formulas[position].text = moved
        self._gather_followers(sheet)
        if sheet.last[0] > LAST_ROW or sheet.last[1] > LAST_COLUMN:
            fault = Text("{sheet} has cells out of bounds", "{sheet} a des cellules hors limites")
            raise damaged(self.package.name, fault.format(sheet=sheet.name))

    def _read_row(
        self,
        element: Element,
        row: int,
        sheet: Sheet,
        masters: dict[str | None, tuple[Movable, Position]],
        copies: list[tuple[Position, str | None]],
    ) -> None:
        value_tag, formula_tag, inline_tag = self.tags["v"], self.tags["f"], self.tags["is"]
        formats, values = self.formats, sheet.values
        column = 0
        for cell in element.iterchildren(self.tags["c"]):
            column = cell_column(cell, column)
            position = (row, column)
            value: Scalar = None
            formula = None
            for child in cell:
                tag = child.tag
                if tag == value_tag:
                    value = self._value(child.text, cell.get("t"), sheet, position)
                elif tag == formula_tag:
                    formula = child
                elif tag == inline_tag:
                    value = self._text(child)
            if formats and (shown_as := formats.get(cell.get("s"))):
                sheet.formats[position] = shown_as
            if formula is None or not (formula.text or formula.get("t") in ("shared", "dataTable")):
                if value is not None:
                    values[position] = value
                continue
            entry = sheet.formulas[position] = Formula(
                (formula.text or "").removeprefix("="), value
            )
            form = formula.get("t")
            if form == "shared" and entry.text:
                masters[formula.get("si")] = (Movable(entry.text), position)
            elif form == "shared":
                copies.append((position, formula.get("si")))
            elif form == "dataTable":
                entry.kind = Kind.DATA_TABLE
            elif form == "array":
                entry.kind = Kind.DYNAMIC if cell.get("cm", "0") != "0" else Kind.ARRAY
                area = Area.parse(formula.get("ref", ""))
                entry.area = area if area and area.corner == position else Area.at(position)

    def _gather_followers(self, sheet: Sheet) -> None:
        for corner, formula in sheet.formulas.items():
            if formula.area and formula.area.size > 1:
                self.array_cells += formula.area.size
                if self.array_cells > MAX_CELLS:
                    raise _too_many_cells(self.package)
                others = [position for position in formula.area.positions() if position != corner]
                if any(position in sheet.formulas for position in others):
                    formula.area = Area.at(corner)
                else:
                    formula.followers = {p: sheet.values.pop(p, None) for p in others}

    def _value(
        self, text: str | None, form: str | None, sheet: Sheet, position: Position
    ) -> Scalar:
        if form in ("str", "inlineStr"):
            return from_xml_text(text or "")
        if not text:
            return None
        try:
            if form is None or form == "n":
                number = float(text)
                return number if math.isfinite(number) else CellError("#NUM!")
            if form == "s":
                return self.strings[int(text)]
            if form == "d":
                sheet.formats[position] = Date if "-" in text else Duration
                return _serial(text, self.book.date_1904)
        except (ValueError, IndexError):
            if not text.strip():
                return None
            fault = Text("{sheet}!{cell} cannot be read", "{sheet}!{cell} est illisible")
            raise damaged(
                self.package.name, fault.format(sheet=sheet.name, cell=a1(position))
            ) from None
        return text in _TRUE if form == "b" else CellError(text)

    def _text(self, item: Element) -> str:
        """Join the runs of a string, leaving out its phonetic guide."""
        pieces = []
        for child in item:
            if child.tag == self.tags["t"]:
                pieces.append(child.text or "")
            elif child.tag == self.tags["r"]:
                pieces.append(child.findtext(self.tags["t"]) or "")
        return from_xml_text("".join(pieces))

    def _formats(self) -> dict[str | None, type[float]]:
        """Map each style that shows a percentage, a time or a date to that kind of number."""
        kinds: dict[str | None, type[float]] = {}
        for part in self.package.related(self.book.part, "styles"):
            root = self.package.xml(part)
            by_id: dict[int, type[float] | None] = dict(_BUILT_IN_FORMATS)
            for entry in root.iterfind("{*}numFmts/{*}numFmt"):
                by_id[int(entry.get("numFmtId", "0"))] = _shown_as(entry.get("formatCode", ""))
            for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
                if kind := by_id.get(int(style.get("numFmtId", "0"))):
                    kinds[str(index)] = kind
        return kinds


def row_number(row: Element, previous: int) -> int:
    """Rows and cells may leave out their address: each then follows the one before."""
    stated = row.get("r")
    if stated is None and len(row) and (address := row[0].get("r")):
        stated = address.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    return int(stated) if stated else previous + 1


def cell_column(cell: Element, previous: int) -> int:
    address = cell.get("r")
    return column_number(address.rstrip(_DIGITS)) if address else previous + 1


def _shown_as(format_code: str) -> type[float] | None:
    code = _FORMAT_DECORATION.sub("", format_code.lower())
    if "%" in code:
        return Percentage
    if "d" in code or "y" in code:
        return Date
    return Duration if "h" in code or "s" in code else None


def serial_number(moment: datetime, date_1904: bool = False) -> float:
    """Return a moment as a workbook counts it, in days."""
    epoch = datetime(1904, 1, 1) if date_1904 else datetime(1899, 12, 30)
    return (moment.replace(tzinfo=None) - epoch).total_seconds() / 86400


def _serial(iso_text: str, date_1904: bool) -> float:
    if "-" in iso_text:
        return serial_number(datetime.fromisoformat(iso_text), date_1904)
    return serial_number(datetime.combine(date(1899, 12, 30), time.fromisoformat(iso_text)))
