"""Workbooks saved by Excel (Apache POI's test files). Their stored values are the right answers."""

import shutil

import openpyxl
import pytest
from lxml import etree

import xlrel
from tests.support.books import Computed, parts, repack, without_values
from tests.support.outside import REFERENCE, convert, needs_libreoffice, needs_reference
from tests.support.structure import check_structure

pytestmark = needs_reference
FILES = sorted((REFERENCE / "workbooks").glob("*.xls?")) or [None]
each_file = pytest.mark.parametrize("source", FILES, ids=lambda path: path and path.name)
# The cells that need something which is not in the file: an add-in, or another workbook.
BEYOND_REACH = {"HsGetVal.xlsx": ["B5", "C5"], "link-external-workbook-b.xlsx": ["A1"]}
FOR_A_NEW_SHEET = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
}


def sheets(contents):
    return {
        name: content
        for name, content in contents.items()
        if b"sheetData>" in content and "/worksheets/" in name
    }


def formula_values(content):
    values = {}
    for formula in etree.fromstring(content).iterfind(".//{*}c/{*}f"):
        cell = formula.getparent()
        text = cell.findtext("{*}v")
        values[cell.get("r")] = float(text) if cell.get("t", "n") == "n" else (cell.get("t"), text)
    return values


def with_a_finding(source, folder):
    """Copy a workbook, with a failing call on a new row of its first sheet."""
    contents = parts(source)
    name = min(n for n in contents if n.startswith("xl/worksheets/") and n.endswith(".xml"))
    root = etree.fromstring(contents[name])
    prefix = f"{{{etree.QName(root).namespace}}}"
    row = etree.SubElement(root.find("{*}sheetData"), f"{prefix}row", r="9000")
    etree.SubElement(
        etree.SubElement(row, f"{prefix}c", r="Z9000"), f"{prefix}f"
    ).text = "ARRHENIUS_AF()"
    return repack(folder / source.name, contents | {name: etree.tostring(root)}), name


@each_file
def test_as_saved_nothing_changes(source, tmp_path):
    book = Computed(shutil.copyfile(source, tmp_path / source.name))
    before, after = parts(source), parts(book.path)
    changed = {name for name in before if after[name] != before[name]}
    assert [cell for _, _, cell in book.problems] == BEYOND_REACH.get(source.name, [])
    assert changed <= (FOR_A_NEW_SHEET if book.problems else set())
    assert len(after) - len(before) == bool(book.problems)
    assert (book.result.formulas.kept, book.result.status()) == (book.result.formulas.total, 0)


@each_file
def test_stripped_of_their_values_they_get_excels_back(source, tmp_path):
    original = parts(source)
    stripped = original | {
        name: without_values(content) for name, content in sheets(original).items()
    }
    book = Computed(repack(tmp_path / source.name, stripped))
    after, wrong = parts(book.path), []
    for name, content in sheets(original).items():
        assert without_values(after[name]) == stripped[name]
        ours = formula_values(after[name])
        for cell, excels in formula_values(content).items():
            if ours[cell] != (
                pytest.approx(excels, rel=1e-12) if isinstance(excels, float) else excels
            ):
                wrong.append(cell)
    assert wrong == [cell for _, _, cell in book.problems] == BEYOND_REACH.get(source.name, [])


@each_file
def test_a_findings_sheet_touches_nothing_else(source, tmp_path):
    path, edited = with_a_finding(source, tmp_path)
    result = xlrel.compute(path)
    check_structure(result.content)
    before, after = parts(path), parts(result.content)
    assert {name for name in before if after[name] != before[name]} <= FOR_A_NEW_SHEET | {edited}
    assert (result.formulas.failed, result.formulas.computed) == (1, 0)
    for old, new in zip(
        *(etree.fromstring(p["xl/styles.xml"]).iterfind("{*}cellXfs/*") for p in (before, after)),
        strict=False,
    ):
        assert etree.tostring(old) == etree.tostring(new)


@needs_libreoffice
def test_libreoffice_opens_every_output(tmp_path):
    outputs = []
    for source in FILES:
        outputs += [tmp_path / f"plain-{source.name}", tmp_path / f"findings-{source.name}"]
        xlrel.compute(source, outputs[-2])
        xlrel.compute(with_a_finding(source, tmp_path)[0], outputs[-1])
    for saved in convert(outputs, tmp_path / "saved"):
        workbook = openpyxl.load_workbook(saved, read_only=True)
        if saved.name.startswith("findings"):
            assert workbook["xlrel Findings"]["E5"].value == "missing_input", saved.name
        assert workbook.sheetnames
