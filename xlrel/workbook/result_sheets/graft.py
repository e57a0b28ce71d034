"""Moves sheets from a new workbook into the user's package."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lxml import etree

from xlrel.language import Language
from xlrel.presentation import Page
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.package import Element, Package
from xlrel.workbook.reader import link_id
from xlrel.workbook.result_sheets.layout import draw
from xlrel.workbook.result_sheets.styles import StyleMerger

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_STYLES_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT_LINKS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_MENTION = re.compile(rb"(xlrel [A-Za-z0-9 -]+)(?:'|&apos;)!")
_STRING = re.compile(rb"<si>(.*?)</si>", re.DOTALL)
_SHARED = rb' t="s"><v>(\d+)</v>'
_PLAIN_STRING = re.compile(_SHARED)
_STYLED = re.compile(rb'(<c r="\w+" s="|<(?:row|col) [^>]*?\bs(?:tyle)?=")(\d+)"(?:%s)?' % _SHARED)
_STRICT = re.compile(
    rb"http://schemas\.openxmlformats\.org/(spreadsheetml|drawingml|officeDocument)/2006/"
)


def put_pages(
    package: Package, book: Book, pages: Sequence[Page], language: Language
) -> dict[str, str]:
    """Write each page as a sheet, in place of the sheet of that name. Return each one's part."""
    return add_sheets(package, book, draw(pages, language)) if pages else {}


def add_sheets(package: Package, book: Book, content: bytes) -> dict[str, str]:
    """The same for every sheet of a workbook that xlrel has drawn."""
    donor = Package.open(content, package.name)
    entries = donor.xml("xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
    states = {entry.get("name", ""): entry.get("state") for entry in entries}
    workbook = package.xml(book.part)
    links = _LINKS
    if "purl.oclc.org" in str(workbook.tag):
        links = _STRICT_LINKS
        strict = rb"http://purl.oclc.org/ooxml/\1/"
        donor.parts = {part: _STRICT.sub(strict, content) for part, content in donor.parts.items()}
    styles_part = _styles_part(package, book, donor, links)
    styles = StyleMerger(package.xml(styles_part), donor.xml("xl/styles.xml"))
    strings = _STRING.findall(donor.parts["xl/sharedStrings.xml"])

    parts = {name: _sheet_part(package, book, workbook, name, links) for name in states}
    if any(book.sheet(name) is None for name in states):
        for entry in workbook.iterfind("{*}sheets/{*}sheet"):
            if state := states.get(entry.get("name", "")):
                entry.set("state", state)
        package.set_xml(book.part, workbook)
    for number, part in enumerate(parts.values(), 1):
        source = f"xl/worksheets/sheet{number}.xml"
        package.parts[part] = _adapted(donor.parts[source], styles, strings)
        _copy_linked(donor, source, package, part, links)
    if styles.changed:
        package.set_xml(styles_part, styles.target)
    return parts


def referenced(package: Package, book: Book, names: Sequence[str]) -> set[str]:
    """Return those of our sheets that a formula, name, chart or link of the user's points at."""
    ours = [sheet for sheet in book.sheets if sheet.is_ours]
    skipped = {book.part, *(sheet.part for sheet in ours)}
    for _ in ("drawings", "charts"):
        skipped |= {
            link.target for part in skipped - {book.part} for link in package.relationships(part)
        }
    texts = [name.text.encode() for name in book.names.values() if name.scope not in ours]
    texts += [
        content
        for part, content in package.parts.items()
        if part not in skipped and part.endswith(".xml") and not part.startswith("docProps/")
    ]
    found = {
        match.decode().casefold()
        for text in texts
        if b"xlrel " in text
        for match in _MENTION.findall(text)
    }
    return {name for name in names if name.casefold() in found}


def remove_sheet(package: Package, book: Book, sheet: Sheet) -> None:
    workbook = package.xml(book.part)
    entries = list(workbook.iterfind("{*}sheets/{*}sheet"))
    index = next(n for n, entry in enumerate(entries) if entry.get("name") == sheet.name)
    _drop_calculation_chain(package, book, sheet)
    package.unlink(book.part, link_id(entries[index]))
    package.remove(sheet.part)
    _detach(entries.pop(index))
    for name in list(workbook.iterfind("{*}definedNames/{*}definedName[@localSheetId]")):
        scope = int(name.get("localSheetId", "0"))
        if scope == index:
            _detach(name)
        elif scope > index:
            name.set("localSheetId", str(scope - 1))
    for names in list(workbook.iterchildren("{*}definedNames")):
        if len(names) == 0:
            _detach(names)
    first_visible = next(n for n, e in enumerate(entries) if e.get("state", "visible") == "visible")
    for view in workbook.iterfind("{*}bookViews/{*}workbookView"):
        for attribute in ("activeTab", "firstSheet"):
            tab = int(view.get(attribute, "0"))
            if tab >= index:
                view.set(attribute, str(first_visible if tab == index else tab - 1))
    package.set_xml(book.part, workbook)


def _detach(element: Element) -> None:
    parent = element.getparent()
    assert parent is not None
    parent.remove(element)


def _drop_calculation_chain(package: Package, book: Book, sheet: Sheet) -> None:
    """Excel repairs a file whose chain names a formula that is gone; it rebuilds a missing one."""
    for link in package.relationships(book.part) if sheet.formulas else []:
        if link.kind == "calcChain" and link.target in package.parts:
            package.unlink(book.part, link.id)
            package.remove(link.target)


def _styles_part(package: Package, book: Book, donor: Package, links: str) -> str:
    for part in package.related(book.part, "styles"):
        return part
    namespace = etree.QName(donor.xml("xl/styles.xml")).namespace
    pattern = "xl/styles{}.xml" if package.find("xl/styles.xml") else "xl/styles.xml"
    part = package.add(pattern, f'<styleSheet xmlns="{namespace}"/>'.encode(), _STYLES_TYPE)
    package.link(book.part, f"{links}/styles", part)
    return part


def _sheet_part(package: Package, book: Book, workbook: Element, name: str, links: str) -> str:
    if sheet := book.sheet(name):
        _drop_calculation_chain(package, book, sheet)
        package.remove_links(sheet.part)
        return sheet.part
    part = package.add("xl/worksheets/sheet{}.xml", b"", _SHEET_TYPE)
    sheets = next(workbook.iterchildren("{*}sheets"))
    sheet_id = max(int(entry.get("sheetId", "0")) for entry in sheets.iterchildren("{*}sheet")) + 1
    attributes = {
        "name": name,
        "sheetId": str(sheet_id),
        f"{{{links}}}id": package.link(book.part, f"{links}/worksheet", part),
    }
    etree.SubElement(sheets, f"{{{etree.QName(sheets).namespace}}}sheet", attributes)
    return part


def _copy_linked(donor: Package, source: str, package: Package, target: str, links: str) -> None:
    """Bring along a sheet's drawing and its charts, under free names."""
    for link in donor.relationships(source):
        pattern = re.sub(r"\d+(?=\.xml$)", "{}", link.target)
        part = package.add(pattern, donor.parts[link.target], donor.content_type(link.target) or "")
        package.link(target, f"{links}/{link.kind}", part, link.id)
        _copy_linked(donor, link.target, package, part, links)


def _adapted(sheet: bytes, styles: StyleMerger, strings: list[bytes]) -> bytes:
    """Make a sheet stand without its workbook: its own strings, and the user's style numbers.

    XlsxWriter's XML is regular enough for patterns, and a tree of a long sheet would be huge.
    """
    numbers: dict[bytes, bytes] = {}

    def adapted(match: re.Match[bytes]) -> bytes:
        start, style, string = match.groups()
        if style not in numbers:
            numbers[style] = styles.cell_style(style.decode()).encode()
        if string is None:
            return b'%s%s"' % (start, numbers[style])
        return b'%s%s" t="inlineStr"><is>%s</is>' % (start, numbers[style], strings[int(string)])

    sheet = _STYLED.sub(adapted, sheet.replace(b' tabSelected="1"', b"", 1))
    return _PLAIN_STRING.sub(lambda m: b' t="inlineStr"><is>%s</is>' % strings[int(m[1])], sheet)
