"""One group of tests for each BOM quirk of reference/user-files/README.md, by its number there."""

import csv
import io

import pytest

import xlrel
from tests.support.books import Computed, build, edit
from tests.support.studies import BOARD, HEAD, analysis, bom, counts, lines, problems
from xlrel.engine.parts.recognition import Wording, recognise

ROWS = list(csv.reader(io.StringIO(BOARD)))


def written(rows, delimiter=",", end="\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=end).writerows(rows)
    return stream.getvalue()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    result = bom(tmp_path_factory.mktemp("clean"), BOARD)
    assert counts(result) == {"fitted": 9, "rated": 9, "unrated": 0, "excluded": 0, "unfitted": 0}
    return analysis(result)["lambda_fit"]


def assert_same(result, clean):
    assert (counts(result)["fitted"], problems(result)) == (9, [])
    assert analysis(result)["lambda_fit"] == pytest.approx(clean)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_1_separators_line_ends_and_broken_headings(tmp_path, clean, delimiter, end):
    head = delimiter.join(['"Reference\nDesignator"', "Value", "Footprint", "Qty"]) + end
    assert_same(bom(tmp_path, head + written(ROWS[1:], delimiter, end)), clean)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-16-le", "mac-roman"])
def test_encodings(tmp_path, clean, encoding):
    assert_same(bom(tmp_path, BOARD.replace("4.7uF", "4.7µF"), encoding=encoding), clean)


@pytest.mark.parametrize(
    "text",
    [
        BOARD.lower(),
        BOARD.upper(),
        "Carte mère, rév. B\nExportée le 3 mai\n\n" + BOARD,
        "sep=;\n" + written(ROWS, ";"),
        written(ROWS, ";")
        .replace("4.7uF", "4,7 µF")
        .replace("2.2k", "2,2 k")
        .replace(";4\n", ";4,0\n"),
        written([["Repères", "Valeur", "Boîtier", "Qté"], *ROWS[1:]], ";"),
        written([["", *row[::-1]] for row in ROWS]),
        written([[f" {cell}\u00a0" for cell in row] for row in ROWS]),
    ],
    ids=["lower", "upper", "title", "sep", "commas", "french", "reordered", "spaces"],
)
def test_case_titles_decimal_marks_and_layout(tmp_path, clean, text):
    assert_same(bom(tmp_path, text), clean)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("R1,R2", 2),
        ("R1, R2", 2),
        ("R1 R2 R3", 3),
        ("R1\nR2", 2),
        ("R1-R6", 6),
        ("R37,R38,R48-R51,R401", 7),
        ("R1,4,5", 3),
    ],
)
def test_2_lists_and_ranges_of_designators(tmp_path, text, count):
    result = bom(tmp_path, f'Designator,Value,Footprint\n"{text}",10k,R0402\n')
    assert counts(result)["rated"] == count


def test_3_odd_designators_count_once_each(tmp_path):
    names = "U$5, POWER, SPI_0, IC11A, 3V3_MCU, G***, LEDs, USB-UART1"
    assert counts(bom(tmp_path, f'{HEAD}"{names}",10k,R0402,8\n'))["fitted"] == 8


@pytest.mark.parametrize(
    ("wording", "kind"),
    [
        (Wording("L", "10k", "R0402", "RESISTOR"), "resistor"),
        (Wording("Q", "25MHz", "Crystal_SMD_3225"), "crystal"),
        (Wording("T", "BC847", "SOT-23"), "transistor"),
        (
            Wording("Y", "32.768kHz", "Crystal_SMD", "Crystal Oscillator", ("ABS07-32.768",)),
            "crystal",
        ),
        (Wording("Y", "25MHz", "Oscillator_SMD"), "oscillator"),
    ],
)
def test_3_the_prefix_does_not_decide_the_family(wording, kind):
    assert recognise(wording).kind == kind


@pytest.mark.parametrize(
    ("heading", "fitted", "unfitted"),
    [
        ("DNP", "", "DNP"),
        ("DNP", "0", "1"),
        ("Place (YES/NO)", "YES", "NO"),
        ("Qty", "1", "0"),
        ("Note", "Do not mount upside down", "Do not mount"),
        ("Note", "", "Leave empty"),
        ("Fitted", "Fitted", "Not Fitted"),
        ("Remarque", "", "Non monté"),
        ("Option 3", "", "DNP"),
    ],
)
def test_4_marks_in_a_column(tmp_path, heading, fitted, unfitted):
    text = f"Designator,Value,Footprint,{heading}\nR1,1k,R0402,{fitted}\nR2,1k,R0402,{unfitted}\n"
    found = lines(bom(tmp_path, text))
    assert (found["R1"]["status"], found["R2"]["status"]) == ("rated", "not fitted")


@pytest.mark.parametrize("value", ["NA(10k/R0402)", "NA/R0402", "NS(10k)", "DNP", "47k, DNP"])
def test_4_marks_in_the_value_outrank_a_fitted_column(tmp_path, value):
    text = f'Designator,Comment,Footprint,Fitted\nR1,1k,R0402,Fitted\n\n\nR2,"{value}",R0402,Fitted'
    assert counts(bom(tmp_path, text))["unfitted"] == 1


def test_4_a_mark_may_name_some_designators(tmp_path):
    text = 'Designator,Value,Qty,Assembly Info\n"C11, C12, C19",100nF 0402,3,NF(C12 C19)\n'
    result = bom(tmp_path, text)
    assert {name: row["status"] for name, row in lines(result).items()} == {
        "C11": "rated",
        "C12, C19": "not fitted",
    }
    assert "quantity_mismatch" not in [finding.code for finding in result.findings]


@pytest.mark.parametrize("value", ["Jumper_NC_Small", "10pF NP0", "100 nF", "100 NF", "1nF/50V"])
def test_4_false_friends_are_fitted(tmp_path, value):
    assert counts(bom(tmp_path, f"{HEAD}R1,1k,R0402,1\nC1,{value},C0402,1\n"))["fitted"] == 2


def test_4_rival_variant_columns_remove_nothing_and_warn(tmp_path):
    result = bom(tmp_path, "Designator,Value,Lite,Pro\nR1,1k 0402,DNP,\nR2,2k 0402,,DNP\n")
    assert counts(result)["fitted"] == 2
    assert [f.code for f in result.findings].count("input_ignored") == 2


def test_5_kicad_5_lists_every_part_twice(tmp_path):
    text = (
        '"Source:","board.sch"\n"Date:","3 May"\n"Tool:","Eeschema 5"\n"Component Count:","3"\n\n'
        '"Individual Components:"\n\n"Item","Qty","Reference(s)","Value","LibPart","Footprint"\n'
        '"","","C1","1u","Device:C","C_0603"\n"","","C2","1u","Device:C","C_0603"\n'
        '"","","R1","1k","Device:R","R_0603"\n\n\n"Collated Components:"\n\n'
        '"Item","Qty","Reference(s)","Value","LibPart","Footprint"\n'
        '"1","2","C1, C2","1u","Device:C","C_0603"\n"2","1","R1","1k","Device:R","R_0603"\n'
    )
    assert counts(bom(tmp_path, text))["fitted"] == 3


def test_5_a_footer_is_not_a_part(tmp_path, clean):
    footer = "\nTotal:,,,9\nNotes:,see the drawing,,\n,Approved on 3 May,,\n"
    assert_same(bom(tmp_path, BOARD + footer), clean)


def test_6_quantities_may_be_missing_or_wrong(tmp_path):
    jlcpcb = 'Comment,Designator,Footprint,LCSC Part #\n100nF,"C1,C2",C0402,C1525\n'
    assert counts(bom(tmp_path, jlcpcb))["rated"] == 2
    result = bom(tmp_path, f'{HEAD}"C1,C2",100nF,C0402,3\n')
    assert counts(result)["rated"] == 2
    assert ("quantity_mismatch", "Parts", "B5") in problems(result, "warning")


def test_6_a_line_without_designator_is_named_and_not_counted(tmp_path, clean):
    result = bom(tmp_path, BOARD + ",Retail box,Cardboard,1\n")
    assert_same(result, clean)
    assert ("row_ignored", "Parts", "A10") in problems(result, "warning")


def test_7_board_features_are_set_aside(tmp_path, clean):
    features = (
        "FID1,Fiducial,Fiducial_1mm,1\nH1,MountingHole,MountingHole_3.2mm_M3,1\nG1,LOGO,Logo,1\n"
        "NT1,Net-Tie_2,NetTie-2_SMD,1\nTP1,3V3,TestPoint_Pad_D1.0mm,1\n"
        "JP1,Jumper_NC_Small,SolderJumper-2_P1.3mm,1\nMECH1,Screw M3,,1\nSH1,RFI Shield,,1\n"
    )
    found = analysis(bom(tmp_path, BOARD + features))
    assert (found["excluded_parts"], found["complete"]) == (8, True)
    assert found["lambda_fit"] == pytest.approx(clean)


@pytest.mark.parametrize(
    ("prefix", "value", "figures"),
    [
        *(("C", text, {"farads": 1e-7}) for text in ("100n", "100nF", "0.1uF", "0u1", "0,1 µF")),
        ("C", "4u7", {"farads": 4.7e-6}),
        ("C", "47µF", {"farads": 47e-6}),
        ("C", ".5PF", {"farads": 5e-13}),
        ("C", "22uF 6.3V", {"farads": 22e-6, "volts": 6.3}),
        ("C", "12pF/50V/5%/COG/C0402", {"farads": 12e-12, "volts": 50}),
        ("C", "CPL-CAP-X7R-0402-100NF-16V", {"farads": 1e-7, "volts": 16}),
        ("R", "0R", {"ohms": 0}),
        ("R", "4k7", {"ohms": 4700}),
        ("R", "2M", {"ohms": 2e6}),
        ("R", "300µ", {"ohms": 3e-4}),
    ],
)
def test_8_values(prefix, value, figures):
    assert recognise(Wording(prefix, value)).figures == pytest.approx(figures)


def test_8_ratings_and_dielectrics_wherever_they_hide(tmp_path):
    text = (
        "Designator,Value,Footprint,Remarks,Description\n"
        'C1,100n,C0402,"min. 25V, X7R",Unpolarized capacitor\n'
        "C2,12pF/50V/5%/COG/C0402,,,\n"
        "C3,,,,CAP CER 1UF 25V X5R 0805\n"
        "D1,40V,D_SOD-123,,\nY1,8 Mhz,Crystal_SMD_5032,,\nR1,300µ,R_2512,,\nR2,2m,R_2512,,Shunt\n"
    )
    found = lines(bom(tmp_path, text))
    assert ["Class 1" in found[name]["model"] for name in ("C1", "C2", "C3")] == [
        False,
        True,
        False,
    ]
    assert [found[name]["assumed"] for name in ("C1", "C2", "C3")] == ["stress 0.5"] * 3
    assert "diode" in found["D1"]["model"]
    assert "resonator" in found["Y1"]["model"]
    assert "shunt" in found["R1"]["assumed"]
    assert found["R2"]["model"] == found["R1"]["model"]


@pytest.mark.parametrize(
    "footprint",
    [
        "Capacitor_SMD:C_0603_1608Metric",
        "C_0603_1608",
        "C0603",
        "CAP0603",
        "0603-CAP",
        "SM0603",
        "603",
    ],
)
def test_9_chip_sizes(footprint):
    found = recognise(Wording("C", "100n", footprint))
    assert (found.kind, found.details["chip"].zfill(4)) == ("capacitor", "0603")


def test_9_a_resistor_array_is_one_part(tmp_path):
    result = bom(tmp_path, f"{HEAD}RN1,10k,R_Array_Convex_4x0402,1\n")
    assert counts(result)["fitted"] == 1
    assert "elements=4" in lines(result)["RN1"]["model"]


@pytest.mark.parametrize(
    "text",
    [
        "Designator,Manufacturer/MPN\nC1,Murata GRM155R71C104KA88D\n",
        "Designator,Manufacturer,MPN\nC1,any,GRM155R71C104KA88D\n",
        "References,Proto,Flight,Quantity\nC1,,GRM155R71C104KA88D,1\n",
        "References,Qty,Mouser\nC1,1,81-GRM155R71C104KA88D\n",
    ],
)
def test_10_part_numbers_in_every_place(tmp_path, text):
    line = lines(bom(tmp_path, text))["C1"]
    assert "Class 2" in line["model"]
    assert line["assumed"] == "stress 0.5"


@pytest.mark.parametrize(
    "text",
    [
        "Qty;Value;Package;Parts;Description;DESCRIPTION;VALUE\n2;1k;R0402;R1, R2;RESISTOR;;\n",
        "Component,Part,References,Value,Footprint\n1,R,R1 R2,1k,R_0402\n",
        "Part,Value,Package\nR1,1k,R0402\nR2,1k,R0402\n",
        'Id;Designator;Package;Quantity;Designation\n1;"R1,R2";R_0402;2;1k\n',
        "Designator,Value," + ",".join(f"X{n}" for n in range(77)) + "\nR1 R2,1k 0402" + ",x" * 77,
    ],
)
def test_11_ambiguous_headings(tmp_path, text):
    found = lines(bom(tmp_path, text))
    assert ", ".join(found) == "R1, R2"
    assert {(row["value"][:2], row["status"]) for row in found.values()} == {("1k", "rated")}


def test_12_an_altium_workbook_that_openpyxl_refuses(tmp_path, clean):
    cells = {
        f"{'ABCD'[c]}{r + 3}": cell for r, row in enumerate(ROWS) for c, cell in enumerate(row)
    }
    path = build(tmp_path / "altium.xlsx", {"BOM": cells}, profile=False)
    edit(path, "xl/styles.xml", b' xfId="0"/></cellXfs>', b' xfId="0" xxid="1"/></cellXfs>')
    assert_same(Computed(path).result, clean)


def test_a_list_of_something_else_is_refused(tmp_path):
    with pytest.raises(xlrel.Refusal, match="no table"):
        bom(tmp_path, "Reference,Description\nINV-1,Paper\nINV-2,Ink\n")
