import re

import openpyxl

from tests.support.books import Computed, Stored, build, computed, edit, parts, repack

BAD = "=CHI2_MTBF_LOW(3000,8,90)"
NAME = "xlrel Findings"


def mended(book):
    return Computed(edit(book.path, "xl/worksheets/sheet1.xml", b",90)", b",0.9)"))


def test_there_is_a_sheet_only_while_there_are_findings(tmp_path):
    book = computed(tmp_path, {"B7": BAD})
    level, sheet, cell, message, code = book[f"{NAME}!A5:E5"][0]
    assert (level, sheet, cell, code) == ("error", "S", "B7", "out_of_range")
    assert message == book.result.findings[0].message
    assert book.workbook[NAME]["C5"].hyperlink.location == "'S'!B7"
    assert mended(book).workbook.sheetnames == ["S", "Life"]


def test_removing_the_sheet_keeps_the_scope_of_later_names(tmp_path):
    sheets = {"S": {"A1": "=Last!A1"}, NAME: {"A1": "old"}, "Last": {"A1": "=own"}}
    path = build(
        tmp_path / "book.xlsx",
        sheets,
        {"Last!own": "=5"},
        extra=lambda w: w.worksheets()[1].activate(),
        profile=False,
    )
    book = Computed(path)
    assert (book.workbook.sheetnames, book["A1"]) == (["S", "Last"], 5)
    assert list(book.workbook["Last"].defined_names) == ["own"]


def test_formulas_that_read_the_sheet_see_this_runs_findings(tmp_path):
    book = computed(
        tmp_path, {"A1": BAD, "A2": Stored(f"=COUNTIF('{NAME}'!A:A,\"error\")", 7)}, by_excel=True
    )
    assert book["A2"] == 1
    after = mended(book)
    assert (after["A2"], after[f"{NAME}!A1"]) == (0, "Findings: no findings")


def test_the_users_text_never_becomes_a_formula(tmp_path):
    sheets = {"=1+1": {"A1": '=CHI2_MTBF_LOW("<b>&\'",1,0.5)'}}
    book = Computed(build(tmp_path / "book.xlsx", sheets))
    cell = openpyxl.load_workbook(book.path)[NAME]["B5"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "<b>&'" in book[f"{NAME}!D5"]


def test_findings_in_french(tmp_path):
    book = Computed(build(tmp_path / "book.xlsx", {"S": {"A1": BAD}}), lang="fr")
    assert book[f"{NAME}!A5"] == "erreur"
    assert "Pour 90 %, saisissez 0,9." in book.message("A1")


def test_a_workbook_without_a_style_sheet_gets_one(tmp_path):
    contents = parts(build(tmp_path / "book.xlsx", {"S": {"A1": BAD}}))
    del contents["xl/styles.xml"]
    for part in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
        contents[part] = re.sub(rb"<[^<]*styles\.xml[^>]*>", b"", contents[part])
    assert Computed(repack(tmp_path / "book.xlsx", contents))[f"{NAME}!A5"] == "error"
