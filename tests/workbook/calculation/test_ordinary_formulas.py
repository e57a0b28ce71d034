from datetime import date

import pytest

from tests.support.books import Computed, Stored, build, computed, edit
from tests.support.outside import needs_reference, reference_rows
from tests.support.profiles import typed


@needs_reference
def test_the_50_everyday_formulas(tmp_path):
    def table_and_hidden_row(workbook):
        columns = [{"header": head} for head in ("ref", "qty", "fit", "Temp (°C)", "tot")]
        columns[4]["formula"] = "=[@qty]*[@fit]"
        data = [["R1", 1, 10, 20], ["R2", 2, 20, 25], ["C1", 3, 30, 30]]
        workbook.worksheets()[0].add_table("A1:E4", {"name": "T", "columns": columns, "data": data})
        workbook.worksheets()[1].set_row(1, None, None, {"hidden": True})

    cases = reference_rows("workbooks/everyday-formulas.csv")
    cells = {f"H{row}": f"={case['formula']}" for row, case in enumerate(cases, 10)}
    names = {
        "nm": "=S!$C$2:$C$4",
        "k": "=8.617E-5",
        "fx": "=S!$C$3*10",
        "dyn": "=OFFSET(S!$C$2,0,0,2,1)",
        "lam": "=LAMBDA(x,x+1)",
    }
    sheets = {"S": cells, "Sa": {"A1": 1, "B1": 1, "B2": 2, "B3": 3}, "Sb": {"A1": 2}}
    book = Computed(build(tmp_path / "book.xlsx", sheets, names, extra=table_and_hidden_row))
    assert (len(cases), book.result.findings) == (50, [])
    for address, case in zip(cells, cases, strict=True):
        text = case["expected"]
        expected = (
            True
            if text == "TRUE"
            else text.strip('"')
            if text[0] in '"#'
            else pytest.approx(typed(text))
        )
        assert book[address] == expected, case["formula"]


def test_values_of_every_type_are_stored(tmp_path):
    formulas = [
        '=" a<&>é "',
        '=""',
        "=1=1",
        "=1/0",
        "=Z9",
        "=1E-300/3",
        '="a"&CHAR(10)&"b"',
        "=TODAY()",
    ]
    book = computed(tmp_path, {f"A{row}": text for row, text in enumerate(formulas, 1)})
    *values, today = (row[0] for row in book["A1:A8"])
    assert values == [" a<&>é ", None, True, "#DIV/0!", 0, 1e-300 / 3, "a\nb"]
    assert abs(today - (date.today() - date(1899, 12, 30)).days) <= 1


def test_the_1904_date_system(tmp_path):
    path = build(tmp_path / "book.xlsx", {"S": {"A1": "=DATE(1904,1,11)"}})
    assert (
        Computed(edit(path, "xl/workbook.xml", b"<workbookPr", b'<workbookPr date1904="1"'))["A1"]
        == 10
    )


def test_subtotals_leave_out_filtered_rows(tmp_path):
    def filtered(workbook):
        sheet = workbook.worksheets()[0]
        sheet.autofilter("A1:A3")
        sheet.filter_column("A", "x > 1")
        sheet.set_row(1, None, None, {"hidden": True})

    assert (
        computed(
            tmp_path, {"A1": "n", "A2": 1, "A3": 2, "A5": "=SUBTOTAL(9,A2:A3)"}, extra=filtered
        )["A5"]
        == 2
    )


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ('1.5,"0,00"', "1,50"),
        ('1234567.8,"# ##0"', "1 234 568"),
        ('1234.56,"# ##0,0"', "1 234,6"),
        ('0.256,"0,0%"', "25,6%"),
        ('0.00001234,"0,00E+00"', "1,23E-05"),
        ('45292,"jj/mm/aaaa"', "01/01/2024"),
        ('1234.5,"#,##0"', "1,235"),
    ],
)
def test_text_with_a_french_format_gives_french_text(tmp_path, arguments, text):
    book = computed(tmp_path, {"A1": f"=TEXT({arguments})"})
    assert (book["A1"], book.problems) == (text, [])


DATA = {"B1": 1, "B2": Stored('=""', ""), "B3": "a", "C1": 1, "C2": 2}


@pytest.mark.parametrize(
    "formula",
    [
        "GCD(4,6)",
        "BESSELJ(1,1)",
        "common",
        "COUNTIF(B1:B3,Z9)",
        'COUNTIF(B1:B3,"<>")',
        'COUNTIF(B1:B3,"*")',
        'SUMIF(B1:B3,"#N/A")',
        'COUNTIFS(B1:B3,1,C1:C3,"<"&B3)',
        'SUMIFS(C1:C3,B1:B3,">0,5")',
        'TEXT(1.5,"0,000")',
        "_xlfn.ISFORMULA(B2)",
    ],
)
def test_cases_where_the_engine_may_be_wrong_are_warned_of(tmp_path, formula):
    book = computed(
        tmp_path,
        DATA | {"A1": Stored(f"={formula}", "")},
        names={"common": "=LCM(4,6)"},
        by_excel=True,
    )
    assert book.problems == [("warning", "doubtful_formula", "A1")]


@pytest.mark.parametrize(
    "formula", ['COUNTIF(C1:C3,"<>")', 'COUNTIF(B1:B3,">="&C1)', 'SUMIF(B1:B3,"a*",C1:C3)']
)
def test_plain_criteria_are_not(tmp_path, formula):
    assert computed(tmp_path, DATA | {"A1": f"={formula}"}).problems == []


def test_a_value_that_excel_stored_is_never_doubted(tmp_path):
    assert computed(tmp_path, {"A1": Stored("=GCD(4,6)", 2)}, by_excel=True).problems == []
