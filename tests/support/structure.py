"""Checks a package against the rules of ECMA-376 that Excel enforces and LibreOffice forgives."""

import io
import posixpath
import re
import zipfile
from urllib.parse import unquote

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

ORDER = {
    "workbook": """fileVersion fileSharing workbookPr workbookProtection bookViews sheets
        functionGroups externalReferences definedNames calcPr oleSize customWorkbookViews
        pivotCaches smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects
        extLst""",
    "worksheet": """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr
        sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate
        customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks
        printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties
        cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture
        oleObjects controls webPublishItems tableParts extLst""",
    "styleSheet": """numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles
        colors extLst""",
    "c": "f v is extLst",
}
ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


def check_structure(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        assert len({name.lower() for name in names}) == len(names)
        trees = {
            n: etree.fromstring(archive.read(n)) for n in names if n.endswith((".xml", ".rels"))
        }
    roots = {}
    for name, root in trees.items():
        roots.setdefault(etree.QName(root).localname, {})[name] = root
    _check_content_types(names, trees, roots)
    _check_relationships(names, trees)
    (workbook,) = roots["workbook"].values()
    _check_workbook(workbook)
    style_count = max(map(_check_styles, roots.get("styleSheet", {}).values()), default=1)
    for sheet in roots["worksheet"].values():
        assert etree.QName(sheet).namespace == etree.QName(workbook).namespace
        _check_sheet(sheet, style_count)


def _check_order(element):
    order, namespace = ORDER[etree.QName(element).localname].split(), etree.QName(element).namespace
    tags = [etree.QName(child) for child in element.iterchildren("*")]
    ranks = [order.index(tag.localname) for tag in tags if tag.namespace == namespace]
    assert ranks == sorted(ranks)


def _check_content_types(names, trees, roots):
    entries = list(trees["[Content_Types].xml"])
    overrides = [e.get("PartName")[1:] for e in entries if e.get("PartName")]
    extensions = {e.get("Extension", "").lower() for e in entries}
    assert len(set(overrides)) == len(overrides)
    assert set(overrides) <= set(names)
    for name in set(names) - set(overrides) - {"[Content_Types].xml"}:
        assert name.rpartition(".")[2].lower() in extensions, name
    for kind in ("worksheet", "styleSheet", "chartSpace", "wsDr"):
        assert set(roots.get(kind, {})) <= set(overrides)


def _check_relationships(names, trees):
    linked = set()
    for name, root in trees.items():
        folder, file = posixpath.split(name)
        if name.endswith(".rels"):
            assert len({link.get("Id") for link in root}) == len(root)
            assert file == ".rels" or posixpath.join(posixpath.dirname(folder), file[:-5]) in names
            for link in root:
                if link.get("TargetMode") != "External":
                    path = posixpath.join(
                        "/", posixpath.dirname(folder), unquote(link.get("Target"))
                    )
                    linked.add(posixpath.normpath(path).lstrip("/"))
        else:
            ids = {link.get("Id") for link in trees.get(f"{folder}/_rels/{file}.rels", [])}
            used = root.xpath(
                "//@*[local-name()='id' and contains(namespace-uri(), 'relationships')]"
            )
            assert set(used) <= ids, name
    assert linked <= set(names)
    assert {
        n for n in names if re.fullmatch(r"xl/(worksheets|drawings|charts)/\w+\.xml", n)
    } <= linked


def _check_workbook(root):
    _check_order(root)
    sheets = root.findall("{*}sheets/{*}sheet")
    for attribute in ("name", "sheetId"):
        assert len({sheet.get(attribute).lower() for sheet in sheets}) == len(sheets)
    assert all(int(index) < len(sheets) for index in root.xpath("//@localSheetId | //@activeTab"))


def _check_styles(root):
    _check_order(root)
    sizes = {etree.QName(section).localname: len(section) for section in root.iterchildren("*")}
    for section in root.iterchildren("*"):
        assert int(section.get("count", len(section))) == len(section)
    custom = {entry.get("numFmtId") for entry in root.iterfind("{*}numFmts/*")}
    for style in root.iterfind("{*}cellXfs/*"):
        for section, attribute in (
            ("fonts", "fontId"),
            ("fills", "fillId"),
            ("borders", "borderId"),
        ):
            assert int(style.get(attribute, 0)) < sizes[section]
        assert int(style.get("numFmtId", 0)) < 164 or style.get("numFmtId") in custom
    return sizes["cellXfs"]


def _check_sheet(root, style_count):
    _check_order(root)
    rows = [int(number) for number in root.xpath("*[local-name()='sheetData']/*/@r")]
    assert rows == sorted(set(rows))
    cells = list(root.iterfind("{*}sheetData/{*}row/{*}c"))
    positions = [coordinate_to_tuple(cell.get("r")) for cell in cells if cell.get("r")]
    assert positions == sorted(set(positions))
    for cell in cells:
        assert int(cell.get("s", 0)) < style_count
        if len(cell) > 1:
            _check_order(cell)
        if cell.get("t") == "e":
            assert cell.findtext("{*}v") in ERRORS
    for formula in root.iterfind(".//{*}f[@t='array']"):
        left, top, _, _ = range_boundaries(formula.get("ref"))
        assert coordinate_to_tuple(formula.getparent().get("r")) == (top, left)
