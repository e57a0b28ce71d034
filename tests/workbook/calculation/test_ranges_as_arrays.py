"""Ranges used as arrays. The expected values are worked by hand from the cells."""

import pytest

from tests.support.books import Computed, Spill, Stored, build, computed

CELLS = {"A1": 1, "A2": 2, "A3": 3, "A4": 4, "B1": 5, "B2": 6, "B3": 8, "C1": "x", "C3": "x"}
NAMES = {
    "Longer": "=S!$A:$A",
    "Shorter": "=S!$B:$B",
    "Paired": "=SUMPRODUCT(S!$A:$A,S!$B:$B)",
    "Middle": "=S!$A$2:$A$4",
    "Filled": "=OFFSET(S!$B$1,0,0,COUNT(S!$B:$B),1)",
}
PRODUCT = 1 * 5 + 2 * 6 + 3 * 8
WHOLE_COLUMNS = {
    "SUMPRODUCT(A:A,B:B)": PRODUCT,
    "SUMPRODUCT(Longer,Shorter)": PRODUCT,
    "Paired": PRODUCT,
    "SUMPRODUCT($A:$A,INDEX(B:C,0,1))": PRODUCT,
    "SUMPRODUCT(--(A:A>1),'T 2'!A:A)": 3,
    "SUMPRODUCT('T 2'!A:A,OFFSET(A:A,0,1))": 2 * 5 + 3 * 6,
    "SUM(OFFSET(C:C,0,-2))+SUMPRODUCT('T 2'!A:A*1)": 10 + 5,
    "SLOPE(A:A,B:B)": 9 / 14,
    "MAX(IF(A:A>1,B:B))": 8,
    'SUM(IF(B:B="",A:A))': 4,
    'MATCH(TRUE,A:A="",0)': 5,
    'LOOKUP(2,1/(B:B<>""),A:A)': 3,
    'SUM(_xlfn._xlws.FILTER(A:A,C:C="x"))': 4,
    "_xlfn.LET(_xlpm.a,A:A,_xlpm.b,B:B,SUMPRODUCT(_xlpm.a,_xlpm.b))": PRODUCT,
    'SUMIFS(B:B,C:C,"x")/SUMPRODUCT(A:A,B:B)': 13 / PRODUCT,
    "SUMPRODUCT(A:A,B:B)+INDEX(A:A,900)+ROWS(A:A)": PRODUCT + 1_048_576,
}
ROW_NUMBERS = {
    "SUMPRODUCT((B1:B3=8)*ROW(B1:B3))": 3,
    'SUMPRODUCT((C:C="x")*ROW(C:C))': 1 + 3,
    'INDEX(B1:B3,SMALL(IF(C1:C3="x",ROW(C1:C3)),ROW(A2)))': 8,
    "SUMPRODUCT(LARGE(A1:A4,ROW(1:2)))": 4 + 3,
    'SUMPRODUCT(ROW(INDIRECT("20:"&B1+16)))': 41,
    "SUMPRODUCT(ROW(INDEX(A:A,1):INDEX(A:A,100)))": 5050,
    "SUMPRODUCT(COLUMN(A1:B1)*A2:B2)": 2 + 2 * 6,
    "MAX(ROW(Middle))": 4,
    "ROW(INDEX(A1:A4,3))": 3,
}
COMPUTED_RANGES = {
    "SUMPRODUCT(A1:A3,OFFSET(A1:A3,0,1))": PRODUCT,
    "SUMPRODUCT(A1:A3*OFFSET(A1,0,A1,A3))": PRODUCT,
    'SUMPRODUCT(A1:A3*INDIRECT("B1:B3"))': PRODUCT,
    "SUMPRODUCT(A1:A3,Filled)": PRODUCT,
    "SLOPE(A1:A3,Filled)": 9 / 14,
    "SUM(IF(Filled>5,1,0))+ROWS(Filled)+SUBTOTAL(9,Filled)": 2 + 3 + 19,
    "SUM(A1:OFFSET(A1,2,0))": 6,
    'IF(OFFSET(A1,20,0)="",1,0)': 1,
    "SUM(ARRHENIUS_AF(0.5,Filled,Filled))": 3,
}


@pytest.mark.parametrize("place", ["E{n}", "E{n}:E{n}"], ids=["plain", "array"])
@pytest.mark.parametrize("cases", [WHOLE_COLUMNS, ROW_NUMBERS, COMPUTED_RANGES])
def test_the_usual_idioms(tmp_path, cases, place):
    cells = {place.format(n=n): f"={text}" for n, text in enumerate(cases, 1)}
    sheets = {"S": CELLS | cells, "T 2": {"A1": 2, "A2": 3}}
    book = Computed(build(tmp_path / "a.xlsx", sheets, NAMES))
    assert {text: book[f"E{n}"] for n, text in enumerate(cases, 1)} == pytest.approx(cases)
    assert book.problems == []


def test_a_formula_that_is_no_array_keeps_to_its_own_row(tmp_path):
    cells = {"E3": "=ABS(A:A)*B:B", "E9": "=ABS(A:A)+1", "E4": "=INDEX(Middle,ROW()-ROW(Middle)+1)"}
    book = computed(tmp_path, CELLS | cells, names=NAMES)
    assert ([book[at] for at in cells], book.problems) == ([24, 1, 4], [])


def test_a_formula_may_measure_or_start_from_its_own_cell(tmp_path):
    cases = {
        "A1": ("ROW(A1)", 1),
        "A2": ("ROWS(A$1:A2)", 2),
        "A3": ("OFFSET(A3,-1,0)+1", 3),
        "A4": ("SUM(OFFSET(A4,-3,0,3))", 6),
        "A5": ("SUMPRODUCT(ROW(1:5))", 15),
        "D7": ("COLUMNS($A7:D7)+COLUMN(D:D)", 8),
        "K16": ("ROW()-ROW(Own)+ROWS(Own)", 5),
        "M1": ("IFERROR(OFFSET(A1,-1,0),9)", 9),
    }
    cells = {at: f"={text}" for at, (text, _) in cases.items()}
    book = computed(tmp_path, cells, names={"Own": "=S!$K$15:$K$18"})
    assert [book[at] for at in cases] == [value for _, value in cases.values()]
    assert book.problems == []


def test_a_column_reaches_the_end_of_an_array_that_spills_into_it(tmp_path):
    cells = {"D1": Spill("=_xlfn.SEQUENCE(40)"), "E1": '=SUMPRODUCT(--(B:B=""),D:D)'}
    assert computed(tmp_path, CELLS | cells)["E1"] == sum(range(4, 41))


def test_a_computed_range_spills(tmp_path):
    cells = {"E1": Spill("=OFFSET(B1,0,0,A3)"), "F1": Spill("=ROW(Middle)")}
    assert computed(tmp_path, CELLS | cells, names=NAMES)["E1:F3"] == [[5, 2], [6, 3], [8, 4]]


def test_a_stored_value_is_computed_again_when_such_a_range_holds_one_of_ours(tmp_path):
    cells = {"B2": Stored("=ARRHENIUS_AF(1,40,40)", 6), "E1": Stored("=SUMPRODUCT(A:A,B:B)", 41)}
    cells["E2"] = Stored("=SUMPRODUCT(A1:A3,OFFSET(A1:A3,0,A1))", 41)
    book = computed(tmp_path, CELLS | cells, by_excel=True)
    assert [book["E1"], book["E2"]] == [5 + 2 + 24] * 2


def test_a_list_of_ranges_is_reported(tmp_path):
    cells = {"E1": "=SUMPRODUCT(SUBTOTAL(9,OFFSET(A1,ROW(A1:A4)-1,0)))"}
    assert computed(tmp_path, CELLS | cells).problems == [("error", "unsupported_formula", "E1")]
