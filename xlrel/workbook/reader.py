"""Reads a package into a `Book`."""

from __future__ import annotations

import math
import re
from datetime import date, datetime, time

from lxml import etree

from xlrel.findings import Refusal
from xlrel.language import Text
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Position, a1
from xlrel.workbook.book import Book, Formula, Kind, Name, Sheet, Table
from xlrel.workbook.formula_text import Movable
from xlrel.workbook.package import CONTENT_TYPES, Element, Package, damaged, misnamed, too_large
from xlrel.workbook.sheet_xml import SheetXml, attributes, inline_text, unescaped
from xlrel.workbook.values import CellError, Date, Duration, Percentage, Scalar, from_xml_text

MAX_CELLS = 5_000_000

_TRUE = ("1", "true")
_NO_ATTRIBUTES: dict[str, str] = {}
_PREFIXED_DATA = re.compile(rb"<(\w+:)?sheetData")
_BUILT_IN_FORMATS: dict[int, type[float]] = (
    dict.fromkeys((9, 10), Percentage)
    | dict.fromkeys((14, 15, 16, 17, 22), Date)
    | dict.fromkeys((18, 19, 20, 21, 45, 46, 47), Duration)
)
_FORMAT_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard')


def read_book(package: Package) -> Book:
    part = _workbook_part(package)
    root = package.xml(part)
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
        cells = _CellReader(package, book)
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
    count = 0
    for content in contents:
        prefixed = _PREFIXED_DATA.search(content)
        start = b"<" + ((prefixed[1] or b"") if prefixed else b"")
        count += sum(content.count(start + tag) for tag in (b"c ", b"c>", b"c/"))
    if count > MAX_CELLS:
        raise too_many_cells(package.name)


def too_many_cells(name: str) -> Refusal:
    return too_large(name, Text("5 million cells", "5 millions de cellules"))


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
    def __init__(self, package: Package, book: Book) -> None:
        self.package = package
        self.book = book
        self.strings = [
            _shared_text(item)
            for part in package.related(book.part, "sharedStrings")
            for item in package.stream(part, "{*}si")
        ]
        self.formats = self._formats()
        self.array_cells = 0

    def read(self, sheet: Sheet) -> None:
        xml = SheetXml(self.package, sheet.part)
        masters: dict[str | None, tuple[Movable, Position]] = {}
        copies: list[tuple[Position, str | None]] = []
        values = sheet.values
        for row, match in xml.rows():
            if (
                "hidden" in match["attributes"]
                and attributes(match["attributes"]).get("hidden") in _TRUE
            ):
                sheet.hidden_rows.add(row)
            for column, (_, _, others, formula_form, text, has_value, stored, rest) in xml.cells(
                match
            ):
                position, own = (row, column), attributes(others)
                value: Scalar = None
                if has_value:
                    value = self._value(stored, own.get("t"), sheet, position)
                elif rest and own.get("t") == "inlineStr":
                    value = inline_text(rest)
                if self.formats and (shown_as := self.formats.get(own.get("s"))):
                    sheet.formats[position] = shown_as
                form = attributes(formula_form) if formula_form else _NO_ATTRIBUTES
                kind = form.get("t")
                if not text and kind not in ("shared", "dataTable"):
                    if value is not None:
                        values[position] = value
                    continue
                formula = sheet.formulas[position] = Formula(
                    unescaped(text).removeprefix("="), value
                )
                if kind == "shared" and text:
                    masters[form.get("si")] = (Movable(formula.text), position)
                elif kind == "shared":
                    copies.append((position, form.get("si")))
                elif kind == "dataTable":
                    formula.kind = Kind.DATA_TABLE
                elif kind == "array":
                    formula.kind = Kind.DYNAMIC if own.get("cm", "0") != "0" else Kind.ARRAY
                    area = Area.parse(form.get("ref", ""))
                    formula.area = area if area and area.corner == position else Area.at(position)
        for position, group in copies:
            if group in masters:
                master, origin = masters[group]
                moved = master.moved(position[0] - origin[0], position[1] - origin[1])
                sheet.formulas[position].text = moved
        _read_ranges(xml, sheet)
        self._gather_followers(sheet)
        if sheet.last[0] > LAST_ROW or sheet.last[1] > LAST_COLUMN:
            fault = Text("{sheet} has cells out of bounds", "{sheet} a des cellules hors limites")
            raise damaged(self.package.name, fault.format(sheet=sheet.name))

    def _gather_followers(self, sheet: Sheet) -> None:
        for corner, formula in sheet.formulas.items():
            if formula.area and formula.area.size > 1:
                self.array_cells += formula.area.size
                if self.array_cells > MAX_CELLS:
                    raise too_many_cells(self.package.name)
                others = [position for position in formula.area.positions() if position != corner]
                if any(position in sheet.formulas for position in others):
                    formula.area = Area.at(corner)
                else:
                    formula.followers = {p: sheet.values.pop(p, None) for p in others}

    def _value(self, text: str, form: str | None, sheet: Sheet, position: Position) -> Scalar:
        if form in ("str", "inlineStr"):
            return from_xml_text(unescaped(text))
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

    def _formats(self) -> dict[str | None, type[float]]:
        """Map each style that shows a percentage, a time or a date to that kind of number."""
        kinds: dict[str | None, type[float]] = {}
        for part in self.package.related(self.book.part, "styles"):
            root = self.package.xml(part)
            by_id: dict[int, type[float] | None] = dict(_BUILT_IN_FORMATS)
            for entry in root.iterfind("{*}numFmts/{*}numFmt"):
                by_id[int(entry.get("numFmtId", "0"))] = shown_as(entry.get("formatCode", ""))
            for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
                if kind := by_id.get(int(style.get("numFmtId", "0"))):
                    kinds[str(index)] = kind
        return kinds


def _read_ranges(xml: SheetXml, sheet: Sheet) -> None:
    merges = (Area.parse(merge.get("ref", "")) for merge, _ in xml.elements("mergeCell", xml.tail))
    sheet.merged = list(filter(None, merges))
    for sheet_filter, columns in xml.elements("autoFilter", xml.tail):
        if any(criteria.strip() for _, criteria in xml.elements("filterColumn", columns)):
            sheet.filtered = Area.parse(sheet_filter.get("ref", ""))


def _shared_text(item: Element) -> str:
    """Join the runs of a string, leaving out its phonetic guide."""
    if len(item) == 1 and item[0].text and not len(item[0]):
        return from_xml_text(item[0].text)
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return from_xml_text("".join(run.text or "" for run in runs))


def shown_as(format_code: str) -> type[float] | None:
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
