"""Which stored values are kept. A stored 99 that no formula gives shows that it was."""

import pytest

from tests.support.books import Computed, Spill, Stored, build, computed, edit, parts

ONE = "ARRHENIUS_AF(1,20,20)"


def test_excels_values_are_kept_and_feed_what_is_computed(tmp_path):
    cells = {
        "A1": Stored("=1+1", 99),
        "A2": Stored(f"=CHI2_MTBF_LOW(A1,0,1-EXP(-1))*{ONE}", 5),
        "A3": Stored("=A2+A1", 5),
        "A4": Stored('=COUNTIF(A2:A3,">50")', 0),
        "A5": Stored('=INDIRECT("A"&2)', 5),
        "A6": Stored("=SUM(OFFSET(A1,0,0,1,1))", 7),
        "A7": Stored("=NOW()", 45000),
    }
    book = computed(tmp_path, cells, by_excel=True)
    assert [row[0] for row in book["A1:A7"]] == pytest.approx([99, 99, 198, 2, 99, 7, 45000])
    assert vars(book.result.formulas) == {"total": 7, "computed": 4, "kept": 3, "failed": 0}


def test_kept_subtotals_and_arrays_keep_their_nature(tmp_path):
    cells = {
        "A1": 1,
        "A2": Stored("=SUBTOTAL(9,A1)", 99),
        "A3": f"={ONE}",
        "A4": "=SUBTOTAL(9,A1:A3)",
    }
    cells |= {"C1:C2": Spill("={1;2}", 99), "D1": f"=SUM(_xlfn.ANCHORARRAY(C1))*{ONE}"}
    book = computed(tmp_path, cells, by_excel=True)
    assert (book["A4"], book["D1"]) == (2, 99)


@pytest.mark.parametrize("setting", [b' fullCalcOnLoad="1"', b' calcMode="manual"'])
def test_nothing_is_trusted_in_a_file_that_asks_for_calculation(tmp_path, setting):
    path = build(tmp_path / "book.xlsx", {"S": {"A1": Stored("=1+1", 99)}})
    assert Computed(edit(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', setting))["A1"] == 2


def test_excel_is_not_asked_to_recalculate_calls_that_it_may_not_know(tmp_path):
    assert (
        b"fullCalcOnLoad"
        not in parts(computed(tmp_path, {"A1": f"={ONE}"}).path)["xl/workbook.xml"]
    )
    assert b"fullCalcOnLoad" in parts(computed(tmp_path, {"A1": "=1+1"}).path)["xl/workbook.xml"]


FOREIGN = [
    ("=MyMacro(1)", "unknown_function"),
    ("=[1]!Other(1)", "unknown_function"),
    ("=[1]Sheet1!A1", "external_link"),
    ("='C:\\data\\[b.xlsx]S'!A1", "external_link"),
    ("=[1]!Rate", "external_link"),
    ("=undefined_name", "unknown_name"),
    ("=SUM(1;2)", "unreadable_formula"),
]


@pytest.mark.parametrize(("formula", "code"), FOREIGN)
@pytest.mark.parametrize("by_excel", [True, False])
def test_what_cannot_be_computed_keeps_its_value_and_says_so(tmp_path, formula, code, by_excel):
    book = computed(tmp_path, {"A1": Stored(formula, 99), "A2": f"=A1*{ONE}"}, by_excel=by_excel)
    assert (book["A1:A2"], book.problems) == ([[99], [99]], [("warning", code, "A1")])


@pytest.mark.parametrize(("formula", "code"), FOREIGN)
def test_without_a_stored_value_it_is_an_error_that_nothing_hides(tmp_path, formula, code):
    dependants = {
        "A2": "=IFERROR(A1,0)",
        "A3": '=COUNTIF(A1:A2,">0")',
        "A4": "=ARRHENIUS_AF(1,A1,20)",
    }
    book = computed(tmp_path, {"A1": formula, "B1": "=1+1"} | dependants)
    assert book["A1"] in ("#NAME?", "#N/A")
    assert (book["A2:A4"], book["B1"], book.result.formulas.failed) == ([["#N/A"]] * 3, 2, 4)
    assert book.problems == [
        ("error", code, "A1"),
        *(("error", "depends_on_failure", c) for c in dependants),
    ]


def test_a_kept_value_that_rests_on_our_results_is_an_error(tmp_path):
    cells = {
        "A1": f"={ONE}",
        "A2": Stored("=MyMacro(A1)", 99),
        "A3": Stored(f"=MyMacro({ONE})", 99),
    }
    book = computed(tmp_path, cells, by_excel=True)
    assert book["A2:A3"] == [[99], [99]]
    assert book.problems == [
        ("error", "unknown_function", "A2"),
        ("error", "unknown_function", "A3"),
    ]
    assert "out of date" in book.message("A2")


@pytest.mark.parametrize("by_excel", [True, False])
def test_a_misspelt_function_gets_a_suggestion(tmp_path, by_excel):
    book = computed(tmp_path, {"A1": Stored("=ARHENIUS_AF(1,2,3)", "#NAME?")}, by_excel=by_excel)
    assert book.problems == [("error", "unknown_function", "A1")]
    assert "Did you mean ARRHENIUS_AF?" in book.message("A1")


def test_iterative_cycles_keep_their_values(tmp_path):
    path = build(
        tmp_path / "book.xlsx",
        {"S": {"A1": Stored("=A2/2+1", 2), "A2": Stored("=A1", 2), "A3": f"=A2*{ONE}"}},
    )
    book = Computed(edit(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', b' iterate="1"'))
    assert book["A1:A3"] == [[2]] * 3
    assert book.problems == [("warning", "circular_reference", cell) for cell in ("A1", "A2")]


def test_a_what_if_table_keeps_its_values(tmp_path):
    path = build(tmp_path / "book.xlsx", {"S": {"B2": Stored("=X", 99), "B3": 98}}, by_excel=True)
    book = Computed(
        edit(
            path, "xl/worksheets/sheet1.xml", b"<f>X</f>", b'<f t="dataTable" ref="B2:B3" r1="A1"/>'
        )
    )
    assert (book["B2:B3"], book.problems) == ([[99], [98]], [("warning", "data_table", "B2")])
