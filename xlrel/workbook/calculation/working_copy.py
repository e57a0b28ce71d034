"""Writes the bare workbook that the formula engine loads: cells, tables and hidden rows.

The engine never sees the user's file. Whatever wrote that file, the engine gets one plain dialect.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

from xlrel.workbook.addresses import Area, Position, column_letters
from xlrel.workbook.book import Book, Kind, Sheet, Table
from xlrel.workbook.values import CLASSIC_ERRORS, CellError, Scalar, to_xml_text

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
_ANY_FILTER = (
    '<autoFilter ref="{}"><filterColumn colId="0"><filters blank="1"/></filterColumn></autoFilter>'
)
_DYNAMIC_ARRAYS = (
    f'<metadata xmlns="{_MAIN}" '
    'xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray">'
    '<metadataTypes count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" '
    'cellMeta="1"/></metadataTypes><futureMetadata name="XLDAPR" count="1"><bk><extLst>'
    '<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}">'
    '<xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"/></ext></extLst></bk>'
    '</futureMetadata><cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>'
)


class Expression(NamedTuple):
    """A formula as the engine gets it."""

    text: str
    kind: Kind = Kind.PLAIN
    area: Area | None = None


Content = Scalar | Expression


def known_error(error: CellError) -> str:
    known = error.code in (*CLASSIC_ERRORS, "#SPILL!", "#CALC!")
    return error.code if known else "#VALUE!"


def working_copy(book: Book, sheets: Mapping[Sheet, dict[Position, Content]]) -> bytes:
    parts: dict[str, tuple[str, str]] = {"xl/metadata.xml": ("sheetMetadata", _DYNAMIC_ARRAYS)}
    links = {"": [("officeDocument", "xl/workbook.xml")], "xl/workbook.xml": []}
    entries = []
    for number, sheet in enumerate(sheets, 1):
        part = f"xl/sheet{number}.xml"
        links[part] = []
        for table_id, table in enumerate(book.tables.values(), 1):
            if table.sheet is sheet:
                parts[f"xl/table{table_id}.xml"] = ("table", _table(table, table_id))
                links[part].append(("table", f"xl/table{table_id}.xml"))
        parts[part] = ("worksheet", _sheet(sheet, sheets[sheet], len(links[part])))
        links["xl/workbook.xml"].append(("worksheet", part))
        entries.append(f'<sheet name="{escape(sheet.name)}" sheetId="{number}" r:id="r{number}"/>')
    links["xl/workbook.xml"].append(("sheetMetadata", "xl/metadata.xml"))
    parts["xl/workbook.xml"] = (
        "sheet.main",
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        f'<workbookPr date1904="{int(book.date_1904)}"/>'
        f"<sheets>{''.join(entries)}</sheets></workbook>",
    )

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("[Content_Types].xml", _content_types(parts))
        for part, (_, text) in parts.items():
            archive.writestr(part, text)
        for part, targets in links.items():
            folder, _, name = part.rpartition("/")
            archive.writestr(f"{folder}/_rels/{name}.rels".lstrip("/"), _relationships(targets))
    return packed.getvalue()


def _content_types(parts: Mapping[str, tuple[str, str]]) -> str:
    overrides = "".join(
        f'<Override PartName="/{part}" ContentType="{_TYPE.format(kind)}"/>'
        for part, (kind, _) in parts.items()
    )
    return (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default '
        'Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f"{overrides}</Types>"
    )


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    items = "".join(
        f'<Relationship Id="r{number}" Type="{_LINKS}/{kind}" Target="/{part}"/>'
        for number, (kind, part) in enumerate(targets, 1)
    )
    namespace = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{items}</Relationships>'


def _table(table: Table, table_id: int) -> str:
    columns = "".join(
        f'<tableColumn id="{number}" name="{escape(to_xml_text(name))}"/>'
        for number, name in enumerate(table.columns, 1)
    )
    filtered_area = table.area._replace(bottom=table.area.bottom - table.total_rows)
    return (
        f'<table xmlns="{_MAIN}" id="{table_id}" name="{escape(table.name)}" '
        f'displayName="{escape(table.name)}" ref="{table.area}" '
        f'headerRowCount="{table.header_rows}" totalsRowCount="{table.total_rows}">'
        f"{_ANY_FILTER.format(filtered_area) if table.filtered else ''}"
        f'<tableColumns count="{len(table.columns)}">{columns}</tableColumns></table>'
    )


def _sheet(sheet: Sheet, cells: dict[Position, Content], table_count: int) -> str:
    tables = "".join(f'<tablePart r:id="r{number + 1}"/>' for number in range(table_count))
    return (
        f'<worksheet xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        f"<sheetData>{''.join(_rows(cells, sheet.hidden_rows))}</sheetData>"
        f"{_ANY_FILTER.format(sheet.filtered) if sheet.filtered else ''}"
        + (f'<tableParts count="{table_count}">{tables}</tableParts>' if tables else "")
        + "</worksheet>"
    )


def _rows(cells: dict[Position, Content], hidden: set[int]) -> Iterator[str]:
    for row in hidden:
        cells.setdefault((row, 1), None)
    texts: dict[str, str] = {}
    current, number = 0, ""
    for position in sorted(cells):
        row, column = position
        content = cells[position]
        if row != current:
            attribute = ' hidden="1"' if row in hidden else ""
            yield f'{"</row>" if current else ""}<row r="{row}"{attribute}>'
            current, number = row, str(row)
        address = column_letters(column) + number
        if isinstance(content, float):
            yield f'<c r="{address}"><v>{content!r}</v></c>'
        elif isinstance(content, str):
            if content not in texts:
                texts[content] = (
                    f'<is><t xml:space="preserve">{escape(to_xml_text(content), False)}</t></is>'
                )
            yield f'<c r="{address}" t="inlineStr">{texts[content]}</c>'
        elif isinstance(content, Expression):
            dynamic = ' cm="1"' if content.kind is Kind.DYNAMIC else ""
            array = f' t="array" ref="{content.area}"' if content.area else ""
            yield f'<c r="{address}"{dynamic}><f{array}>{escape(content.text, False)}</f></c>'
        elif isinstance(content, bool):
            yield f'<c r="{address}" t="b"><v>{int(content)}</v></c>'
        elif content is not None:
            yield f'<c r="{address}" t="e"><v>{known_error(content)}</v></c>'
    if current:
        yield "</row>"
