import openpyxl
import pytest

from tests.support.books import Computed, Spill, Stored, computed, edit
from tests.support.profiles import MCU_FIT, MCU_IN_FULL

AF = pytest.approx(52.2292, rel=1e-6)
TEMPERATURES = {"A1": 40, "A2": 125, "A3": 40}
COLUMN = "ARRHENIUS_AF(0.5,A1:A3,125)"


def spill_range(book, cell):
    return openpyxl.load_workbook(book.path).worksheets[0][cell].value.ref


@pytest.mark.parametrize("declared", ["C1", "C1:C3", "C1:D6"])
def test_a_dynamic_array_takes_the_size_of_its_result(tmp_path, declared):
    readers = {
        "F1": "=SUM(C1:D9)",
        "F2": "=ROWS(_xlfn.ANCHORARRAY(C1))",
        "F3": "=ARRHENIUS_AF(C2/2,40,125)",
    }
    book = computed(tmp_path, TEMPERATURES | {declared: Spill(f"={COLUMN}")} | readers)
    assert book["C1:D4"] == [[AF, None], [1, None], [AF, None], [None, None]]
    assert book["F1:F3"] == [[pytest.approx(105.4584, rel=1e-6)], [3], [AF]]
    assert (spill_range(book, "C1"), book.problems) == ("C1:C3", [])


def test_a_table_spills_into_new_rows_and_feeds_another_spill(tmp_path):
    cells = {
        "B2": Spill(f"=FIDES_BREAKDOWN({MCU_IN_FULL})"),
        "L5": Spill("=TRANSPOSE(_xlfn.ANCHORARRAY(B2))"),
    }
    book = computed(tmp_path, cells)
    assert (book["B2"], book["B9"], book["I9"]) == ("Phase", "Total", pytest.approx(MCU_FIT))
    assert (book["S12"], spill_range(book, "L5")) == (book["I9"], "L5:S12")
    assert openpyxl.load_workbook(book.path, read_only=True).worksheets[0].max_row == 12


def test_a_spill_never_covers_a_typed_cell(tmp_path):
    book = computed(tmp_path, TEMPERATURES | {"C1": Spill(f"={COLUMN}"), "C3": "mine"})
    assert book["C1:C3"] == [["#VALUE!"], [None], ["mine"]]
    assert book.problems == [("error", "spill_blocked", "C1")]


def test_old_spilled_values_are_not_read_as_current(tmp_path):
    cells = TEMPERATURES | {
        "C1:C3": Spill(f"={COLUMN}", 7),
        "E1": Stored("=C3", 0),
        "E2": Stored('=COUNTIF(C2:C3,">0")', 0),
    }
    assert computed(tmp_path, cells, by_excel=True)["E1:E2"] == [[AF], [2]]


def test_a_failed_table_clears_its_old_cells(tmp_path):
    first = computed(tmp_path, {"A1": Spill(f"=FIDES_BREAKDOWN({MCU_IN_FULL})")})
    second = Computed(edit(first.path, "xl/worksheets/sheet1.xml", b"LQFP64", b"LQFP640"))
    assert (second["A1:B2"], spill_range(second, "A1")) == ([["#NUM!", None], [None, None]], "A1")


def test_a_fixed_range_is_padded_or_said_to_be_too_small(tmp_path):
    book = computed(tmp_path, TEMPERATURES | {"C1:C4": f"{{={COLUMN}}}", "D1:D2": f"{{={COLUMN}}}"})
    assert book["C1:D4"] == [[AF, AF], [1, 1], [AF, None], ["#N/A", None]]
    assert book.problems == [("warning", "array_cut_short", "D1")]


def test_arrays_inside_ordinary_formulas(tmp_path):
    formulas = [
        f"=INDEX({COLUMN},3)",
        f"=SUMPRODUCT({COLUMN},{{0;0;1}})",
        "=MAX(ARRHENIUS_AF(0.5,A1:A3+0,125))",
        "=MAX(ARRHENIUS_AF(0.5,{125,40},125))",
        f"=SUM({COLUMN}*{{1;0;0}})",
        f'=VLOOKUP("Total",FIDES_BREAKDOWN({MCU_IN_FULL}),8,0)/{MCU_FIT}*52.2292',
    ]
    book = computed(
        tmp_path, TEMPERATURES | {f"C{row}": text for row, text in enumerate(formulas, 1)}
    )
    assert (book["C1:C6"], book.problems) == ([[AF]] * 6, [])


def test_a_plain_formula_shows_the_first_value_as_excel_does_and_says_so(tmp_path):
    book = computed(tmp_path, TEMPERATURES | {"C2": f"={COLUMN}*1"})
    assert book["C2:C3"] == [[AF], [None]]
    assert book.problems == [("warning", "array_cut_short", "C2")]


def test_one_bad_row_of_a_column_is_named(tmp_path):
    book = computed(tmp_path, TEMPERATURES | {"A2": "hot", "C1:C3": Spill(f"={COLUMN}")})
    assert book["C1:C3"] == [[AF], ["#VALUE!"], [AF]]
    assert "value no. 2: use_temp" in book.message("C1")
