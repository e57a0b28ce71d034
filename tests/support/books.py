"""Builds workbooks as other programs write them, and reads computed ones back with openpyxl."""

import io
import zipfile

import openpyxl
import xlsxwriter
from lxml import etree

import xlrel
from tests.support.profiles import sample_rows
from tests.support.structure import check_structure


class Stored:
    """A formula with the value that the file holds for it."""

    def __init__(self, formula, value):
        self.formula, self.value = formula, value


class Spill(Stored):
    """A dynamic array formula. Its key in the sheet is its range."""

    def __init__(self, formula, value=""):
        super().__init__(formula, value)


def build(path, sheets, names=None, by_excel=False, extra=None, profile=True):
    """Write `{sheet: {cell: content}}`. With `by_excel`, stored values are to be trusted."""
    workbook = xlsxwriter.Workbook(path)
    for name, cells in sheets.items():
        sheet = workbook.add_worksheet(name)
        for address, content in cells.items():
            if isinstance(content, Spill):
                area = address if ":" in address else f"{address}:{address}"
                sheet.write_dynamic_array_formula(area, content.formula, None, content.value)
            elif isinstance(content, Stored):
                sheet.write_formula(address, content.formula, None, content.value)
            elif ":" in address:
                sheet.write_array_formula(address, content)
            else:
                sheet.write(address, content)
    if profile:
        sheet = workbook.add_worksheet("Life")
        for number, row in enumerate(sample_rows()):
            sheet.write_row(number, 0, row)
        workbook.define_name("Profile", "=Life!$A$1:$O$7")
    for name, text in (names or {}).items():
        workbook.define_name(name, text)
    if extra:
        extra(workbook)
    workbook.close()
    if by_excel:
        edit(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    return path


def parts(source):
    with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def repack(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def edit(path, part, old, new):
    contents = parts(path)
    assert old in contents[part]
    return repack(path, contents | {part: contents[part].replace(old, new)})


def without_values(content):
    """Return a sheet's XML without the stored values of its formulas."""
    root = etree.fromstring(content)
    for formula in root.iterfind(".//{*}c/{*}f"):
        cell = formula.getparent()
        cell.attrib.pop("t", None)
        for value in cell.findall("{*}v"):
            cell.remove(value)
    return etree.tostring(root, method="c14n")


class Computed:
    """Computes a file, checks its structure, and checks that computing it again changes nothing."""

    def __init__(self, source, **options):
        self.path = source.with_name(f"{source.stem}.out{source.suffix}")
        self.result = xlrel.compute(source, self.path, **options)
        check_structure(self.result.content)
        again = xlrel.compute(self.path, **options)
        assert again.findings == self.result.findings
        assert parts(again.content) == parts(self.result.content)
        self._workbook = None

    @property
    def workbook(self):
        self._workbook = self._workbook or openpyxl.load_workbook(self.path, data_only=True)
        return self._workbook

    def __getitem__(self, address):
        name, _, cell = address.rpartition("!")
        sheet = self.workbook[name] if name else self.workbook.worksheets[0]
        if ":" in cell:
            return [[item.value for item in row] for row in sheet[cell]]
        return sheet[cell].value

    @property
    def problems(self):
        """(level, code, cell) of each error and warning."""
        return [(f.level, f.code, f.cell) for f in self.result.findings if f.level != "note"]

    def message(self, cell):
        return " ".join(finding.message for finding in self.result.findings if finding.cell == cell)


def computed(tmp_path, cells, **options):
    return Computed(build(tmp_path / "book.xlsx", {"S": cells}, **options))


def link_to_addin(path):
    """Give a workbook the link that Excel stores for `[1]!NAME`."""
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
    part = "externalLinks/externalLink1.xml"
    added = {
        f"xl/{part}": f'<externalLink xmlns="{main}" xmlns:r="{links}"><externalBook r:id="rId1">'
        '<sheetNames><sheetName val="Sheet1"/></sheetNames><definedNames>'
        '<definedName name="FMEA_RPN"/></definedNames></externalBook></externalLink>',
        "xl/externalLinks/_rels/externalLink1.xml.rels": '<Relationships xmlns="http://schemas.'
        'openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{links}/externalLinkPath" Target="xlrel.xlam" TargetMode="External"/>'
        "</Relationships>",
    }
    repack(path, parts(path) | added)
    reference = '<externalReferences><externalReference r:id="link"/></externalReferences>'
    edit(path, "xl/workbook.xml", b"</sheets>", f"</sheets>{reference}".encode())
    link = f'<Relationship Id="link" Type="{links}/externalLink" Target="{part}"/></Rel'
    edit(path, "xl/_rels/workbook.xml.rels", b"</Rel", link.encode())
    override = f'<Override PartName="/xl/{part}" ContentType="{kind}"/></Types>'
    return edit(path, "[Content_Types].xml", b"</Types>", override.encode())
