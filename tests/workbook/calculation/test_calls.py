"""Our functions among ordinary formulas. AF is a course's worked example, recomputed with SciPy."""

import math

import pytest

from tests.support.books import Computed, Stored, build, computed, edit
from tests.support.profiles import MCU, MCU_FIT, MCU_IN_FULL, sample_rows

AF = math.exp(0.5 / 8.617333e-5 * (1 / 313.15 - 1 / 398.15))
CALL = "ARRHENIUS_AF(0.5,40,125)"


@pytest.mark.parametrize(
    "name",
    [
        "arrhenius_af",
        "_xll.ARRHENIUS_AF",
        "_xludf.ARRHENIUS_AF",
        "[1]!ARRHENIUS_AF",
        "[12]!_xludf.ARRHENIUS_AF",
        "xlrel.xlam!ARRHENIUS_AF",
        "'C:\\Users\\O''Neil (R&D)\\AddIns\\xlrel.xlam'!ARRHENIUS_AF",
    ],
)
def test_every_spelling_that_excel_stores(tmp_path, name):
    book = computed(tmp_path, {"A1": f"=2*{name}( 0.5 ,\n40, 125 )"})
    assert (book["A1"], book.problems) == (pytest.approx(2 * AF, rel=1e-14), [])


@pytest.mark.parametrize(
    "formula",
    [
        "ARRHENIUS_AF(B1,'My data'!$A$1,C1+25)",
        "ARRHENIUS_AF(ea,local,VLOOKUP(0.5,B1:C1,2,0)*1.25)",
        'ARRHENIUS_AF(INDIRECT("B1"),40*ROW()*COLUMN()/6,SUM(1:1)+24.5)',
        "ARRHENIUS_AF(0.5*ARRHENIUS_AF(1,20,20),40,125)",
        f"ARRHENIUS_AF(0.5,40,124+ARRHENIUS_AF(ARRHENIUS_AF(1,20,20),{CALL},{CALL}))",
        "_xlfn.LET(_xlpm.t,C1,_xlpm.u,_xlpm.t+25,ARRHENIUS_AF(0.5,40,_xlpm.u))",
        "_xlfn.LET(ea,0.25,ARRHENIUS_AF(ea,40,125))^2",
        "factor",
        "twice/2",
        "hot(C1+25)",
        "ARRHENIUS_AF(above,40,125)",
        f'IF(LEN("{CALL}")>0,{CALL},0)',
        f"_xlfn.SINGLE({CALL})",
        'ARRHENIUS_AF("0,5",40,125)',
    ],
)
def test_arguments_and_names_of_every_kind(tmp_path, formula):
    names = {
        "ea": "=S!$B$1",
        "S!local": "='My data'!$A$1",
        "local": "=1000",
        "factor": "=ARRHENIUS_AF(ea,40,125)",
        "twice": "=2*factor",
        "hot": "=_xlfn.LAMBDA(_xlpm.t,ARRHENIUS_AF(ea,40,_xlpm.t))",
        "above": "=S!A1048575",
    }
    sheets = {"S": {"B1": 0.5, "C1": "=50*2", "B3": f"={formula}"}, "My data": {"A1": 40}}
    book = Computed(build(tmp_path / "book.xlsx", sheets, names))
    assert (book["B3"], book.problems) == (pytest.approx(AF, rel=1e-13), [])


def test_a_chain_of_calls_and_formulas_across_sheets(tmp_path):
    cells = {f"A{n}": f"=CHI2_MTBF_LOW(T!A{n},0,0.5)" for n in range(1, 41)}
    feeding = {"A1": 1000} | {f"A{n + 1}": f"=S!A{n}*LN(2)+1" for n in range(1, 41)}
    book = Computed(build(tmp_path / "book.xlsx", {"S": cells, "T": feeding}))
    assert book["T!A41"] == pytest.approx(1040)


def test_an_argument_that_counts_results_waits_for_them(tmp_path):
    cells = {"A1": "=20*2", "B1": "=ARRHENIUS_AF(0.5,A1,125)", "B2": "=ARRHENIUS_AF(0.5,A1+1,125)"}
    book = computed(tmp_path, cells | {"C1": '=CHI2_MTBF_LOW(3000,4*COUNTIF(B1:B2,">1"),0.8)'})
    assert book["C1"] == pytest.approx(263.626, abs=5e-4)


def test_tables_and_blanks_in_them(tmp_path):
    def tables(workbook):
        heads = ["Part", "Stress [%]", "Fit"]
        stress = "Parts[[#This Row],[Stress '[%']]]"
        formula = f"=FIDES_LAMBDA(Parts[[#This Row],[Part]],Life[#All],,,{stress})"
        columns = [{"header": head} for head in heads]
        columns[2]["formula"] = formula
        data = [["resistor/melf", 0.2], ["resistor/melf", None]]
        workbook.worksheets()[0].add_table(
            "A1:C3", {"name": "Parts", "data": data, "columns": columns}
        )
        life = [{"header": head} for head in sample_rows()[0]]
        workbook.worksheets()[1].add_table("A1:O7", {"name": "Life", "columns": life})

    looked_up = "=FIDES_LAMBDA(\"resistor/melf\",Life[#All],,,INDEX(Parts[Stress '[%']],2))"
    book = computed(tmp_path, {"E1": "=INDEX(Parts[Fit],1)", "E2": looked_up}, extra=tables)
    assert book["E1"] == pytest.approx(9.92875222901)
    assert book.problems == [("error", "missing_input", "E2"), ("error", "missing_input", "C3")]


def test_shared_formulas(tmp_path):
    path = build(
        tmp_path / "book.xlsx", {"S": {"A1": 125, "A2": 40, "B1": "=MASTER", "B2": "=COPY"}}
    )
    master = b'<f t="shared" ref="B1:B2" si="0">ARRHENIUS_AF(0.5,A1,$A$1)*2</f>'
    edit(path, "xl/worksheets/sheet1.xml", b"<f>MASTER</f>", master)
    edit(path, "xl/worksheets/sheet1.xml", b"<f>COPY</f>", b'<f t="shared" si="0"/>')
    assert Computed(path)["B1:B2"] == [[2], [pytest.approx(2 * AF)]]


@pytest.mark.parametrize(
    "profile",
    [
        "Life!A:O",
        "Life!1:7",
        'INDIRECT("Life!A1:O7")',
        "OFFSET(Life!A1,0,0,7,15)",
        "IF(TRUE,Profile,0)",
    ],
)
def test_ways_of_naming_a_profile(tmp_path, profile):
    formula = f"=FIDES_LAMBDA({MCU_IN_FULL})".replace("Profile", profile)
    book = computed(tmp_path, {"A1": formula, "A2": formula})
    assert (book["A1:A2"], book.problems) == ([[pytest.approx(MCU_FIT)]] * 2, [])


def test_a_failed_call_is_an_error_value_and_a_finding_and_spreads(tmp_path):
    book = computed(tmp_path, {"A1": "=CHI2_MTBF_LOW(3000,8,90)", "A2": "=A1+1", "A3": f"={CALL}"})
    assert book["A1:A3"] == [["#NUM!"], ["#NUM!"], [pytest.approx(AF)]]
    assert book.problems == [("error", "out_of_range", "A1")]
    assert (book.result.formulas.failed, book.result.status()) == (1, 1)


def test_a_fault_in_the_profile_is_reported_at_its_own_cell_too(tmp_path):
    book = computed(
        tmp_path,
        {"A1": f"=FIDES_LAMBDA({MCU})"},
        extra=lambda w: w.worksheets()[1].write("E5", 140),
    )
    assert book.problems == [("error", "out_of_range", "A1"), ("error", "out_of_range", "E5")]
    assert "Life!E5: humidity is 140 %" in book.message("A1")


BAD = "CHI2_MTBF_LOW(B1,8,0.8)"


@pytest.mark.parametrize(
    ("formula", "problems"),
    [
        (f'IF(B1="","",{BAD})', []),
        (f"IF(B1=0,1/0,{BAD})", []),
        (f"CHOOSE(1,5,{BAD})", []),
        (f"IFERROR(5,{BAD})", []),
        (f"_xlfn.IFS(B1=0,5,TRUE,{BAD})", []),
        (f"ARRHENIUS_AF(IF(B1=0,0.5,{BAD}),40,125)", []),
        (f"IF(B1=0,1,ARRHENIUS_AF({BAD},40,125))", []),
        (f'IF(B1="",{BAD},1)', [("error", "missing_input", "A1")]),
        (f"IFERROR({BAD},0)", [("warning", "missing_input", "A1")]),
        ("ARRHENIUS_AF(1/B1,40,125)", [("warning", "error_in_argument", "A1")]),
        ("1/B1", []),
    ],
)
def test_only_errors_that_reach_the_formula_are_findings(tmp_path, formula, problems):
    assert computed(tmp_path, {"A1": f"={formula}"}).problems == problems


def test_defaults_are_listed_once_with_their_cells(tmp_path):
    book = computed(tmp_path, {f"A{row}": f"=FIDES_LAMBDA({MCU})" for row in (1, 2, 3, 7)})
    assert [(f.level, f.code) for f in book.result.findings] == [("note", "default_applied")] * 4
    assert all(f.message.endswith("Cells: A1:A3, A7.") for f in book.result.findings)


def test_a_call_inside_a_lambda_is_reported(tmp_path):
    formula = "=SUM(_xlfn.MAP(B1:B2,_xlfn.LAMBDA(_xlpm.t,ARRHENIUS_AF(0.5,_xlpm.t,125))))"
    book = computed(tmp_path, {"A1": formula, "B1": 40, "B2": 50})
    assert (book["A1"], book.problems) == ("#N/A", [("error", "call_in_lambda", "A1")])


def test_a_loop_through_a_call_is_reported(tmp_path):
    book = computed(
        tmp_path, {"A1": "=ARRHENIUS_AF(0.5,A2,125)", "A2": "=A1", "A3": Stored("=A2", 0)}
    )
    assert [code for _, code, _ in book.problems] == ["circular_reference"] * 2 + [
        "depends_on_failure"
    ]
    assert book["A1:A3"] == [["#N/A"]] * 3
