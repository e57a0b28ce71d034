# A line of text here is a row of a sheet, however long.
# ruff: noqa: E501
"""A fixture for each FMEA quirk of reference/user-files/README.md, by its number there.

Most hold the same three modes: 4 × 3 × 2, 7 × 2 × 5 and 6 × 5 × 3, which are 24, 70 and 90.
"""

import datetime

import pytest

import xlrel
from tests.support.books import Computed, parts
from tests.support.outside import convert, needs_libreoffice
from tests.support.sheets import flagged, run, write
from tests.support.studies import analysis

HEAD = "Item|Failure mode|Effect|S|Cause|O|D|RPN"
ROWS = """
Pump|Leaks|Wet floor|4|Seal|3|2|24
Pump|Seizes|No flow|7|Bearing|2|5|70
Valve|Sticks|Overflow|6|Scale|5|3|90
"""
PLAIN = f"\n{HEAD}{ROWS}"
BANDED = """
AMDEC de la pompe
Composants|Modes de défaillance|Effets potentiels|Criticité||||Actions correctives|Recotation Criticité
|||G|F|D|C||G|F|D|C
Pompe|Fuite|Sol mouillé|4|3|2|24
|Grippage|Pas de débit|7|2|5|70|Graisser|7|1|5|35
Vanne|Blocage|Débordement|6|5|3|90|Détartrer|6|2|3|36
"""
BANDS = ["A2:A3", "B2:B3", "C2:C3", "D2:G2", "H2:H3", "I2:L2", "A4:A5"]


def figures(result):
    found = analysis(result, "fmea")
    return found["rows"], found["rpn_max"], found["rpn_sum"]


def modes(result):
    return analysis(result, "fmea").tables["modes"].to_dict("records")


def assert_usual(result):
    assert (figures(result), flagged(result)) == ((3, 90, 184), [])


def test_1_a_title_block_above_a_table_that_starts_in_column_c(tmp_path):
    block = (
        "\nFailure Mode and Effects Analysis\nItem:|Pump|Severity scale:|1-10|Failure "
        "mode:|all\nCreated on: 3 May\nTeam|Design"
    )
    table = "".join(f"\n||{line}" for line in PLAIN.strip().split("\n"))
    result = run(tmp_path, block + "\n" * 16 + table + "\n")
    assert_usual(result)
    assert analysis(result, "fmea")["header_row"] == 21


def test_2_a_cover_a_blank_form_and_empty_sheets_are_passed_over(tmp_path):
    key = "\nFailure mode|How it fails\nSeverity|How bad it is\n"
    result = run(
        tmp_path,
        {"Key": key, "Form": f"\n{HEAD}\n|||||||=D2*F2*G2\n", "Ours": PLAIN, "Sheet3": "\n"},
    )
    assert_usual(result)
    assert analysis(result, "fmea")["sheet"] == "Ours"


def test_3_a_sheet_for_each_subsystem_rated_or_not(tmp_path):
    shifted = "\n|Failure mode|O|S|D\n|Burns|2|3|8\n"
    result = run(
        tmp_path,
        {"Pump ": PLAIN, "Motor": shifted, "Draft": "\nItem|Failure mode|Effect\nFan|Stops|Heat\n"},
    )
    assert [(a["sheet"], a["rows"], a["rpn_sum"]) for a in result.analyses] == [
        ("Pump ", 3, 184),
        ("Motor", 1, 48),
        ("Draft", 1, None),
    ]


def test_3_two_analyses_side_by_side(tmp_path):
    lines = PLAIN.strip().split("\n")
    others = ["Item|Failure mode|Effect", "Fan|Stops|Heat", "", ""]
    result = run(
        tmp_path, "\n" + "".join(f"{a}||{b}\n" for a, b in zip(lines, others, strict=True))
    )
    assert [(a["rows"], a["rpn_sum"]) for a in result.analyses] == [(3, 184), (1, None)]


@pytest.mark.parametrize("gap", ["|", ""])
def test_4_scales_above_and_beside_and_a_sorted_copy(tmp_path, gap):
    beside = [
        "Gravité (G)|Sens|Severity Table||Failure mode|RPN",
        "1|None|a||Sticks|90",
        "2|Low|b||Seizes|70",
        "3|Mid|c||Leaks|24",
        "4|High|d",
    ]
    lines = [*PLAIN.strip().split("\n"), "|||||||"]
    table = "".join(f"{a}|{gap}{b}\n" for a, b in zip(lines, beside, strict=True))
    result = run(tmp_path, "\nSeverity|Occurrence|Detection\n1|1|1\n10|10|10\n\n" + table)
    assert_usual(result)
    assert analysis(result, "fmea")["rpn_sum_after"] is None


@pytest.mark.parametrize("merges", [BANDS, []])
def test_5_and_20_bands_over_their_columns(tmp_path, merges):
    result = run(tmp_path, BANDED, merges)
    assert_usual(result)
    assert (analysis(result, "fmea")["rpn_sum_after"], result.language) == (24 + 35 + 36, "fr")


def test_5_headings_that_start_on_different_rows(tmp_path):
    head = "\nItem||Effect||Cause||Current Controls|\n|Failure mode||S||O|Detection|RPN"
    assert_usual(run(tmp_path, head + ROWS, ["A1:A2", "C1:C2", "E1:E2", "G1:H1"]))


@pytest.mark.parametrize("order", ["\n{hints}\n{head}", "\n{head}\n{hints}"])
def test_6_scale_hints(tmp_path, order):
    result = run(
        tmp_path, order.format(hints="|||(1 - 6)||(1 - 6)|(1 - 6)|(Automatic)", head=HEAD) + ROWS
    )
    assert (figures(result), flagged(result, "rating_off_scale")) == ((3, 90, 184), ["D4"])


FMEDA = """
|5-8.4.3||5-8.4.7|5-B.1||5-C.2
순번|부품|| 고장 모드|故障率|安全|割合|分配|安全|診断
No.|Component Name||Standard failure mode|Block Failure rate [FIT]|Safety related|Failure distribution|Failure rate [FIT]|Percentage of Safe Faults|Failure mode coverage wrt. violation of safety goal|Violates the goal
1|CPU||Stuck|=Rates!B1|Y|0.5|=E4*G4|0.2|high (0.99)|O
2|||Slow|||0.5|=E4*G5|0|0.9|X
3|LED||Open|=Rates!B2|N|1|=E6*G6|0|0|X

|Total|||110
"""


def test_7_and_25_an_fmeda(tmp_path):
    result = run(tmp_path, {"S": FMEDA, "Rates": "\nCPU|100\nLED|10\n"})
    found = analysis(result, "fmeca")
    assert (found["rows"], found["header_row"], found["lambda_fit"]) == (3, 3, 110)
    assert found["residual_fit"] == pytest.approx(50 * 0.8 * 0.01 + 50 * 0.1)
    assert flagged(result, "column_ambiguous") == ["K3"]
    assert flagged(result, "total_mismatch") == []


def test_8_headings_twice_and_again_in_another_order(tmp_path):
    first, second, _ = ROWS.strip().split("\n")
    lower = "RPN|D|O|S|Failure mode|Item\n90|3|5|6|Sticks|Valve"
    assert_usual(run(tmp_path, f"\n{HEAD}\n{HEAD}\n{first}\n{HEAD}\n{second}\n\n{lower}\n"))


def test_9_blank_means_as_above_in_some_columns_only(tmp_path):
    text = """
Item|Function|Failure mode|Local effect|S|Cause|O|D|Action
Pump|Move water|Leaks|Wet floor|9|Seal|8|2|New seal
|||||Crack|9|3|
||Seizes||7|Bearing|2|5|
"""
    result = run(tmp_path, text)
    assert [(m["item"], m["mode"], m["effect"], m["rpn"]) for m in modes(result)] == [
        ("Pump", "Leaks", "", 243),
        ("Pump", "Leaks", "Wet floor", 144),
        ("Pump", "Seizes", "", 70),
    ]
    assert flagged(result, "action_missing") == ["I3"]


def test_9_merged_ratings_count_once_for_each_row_that_has_its_own(tmp_path):
    text = f"\n{HEAD}\nPump|Leaks|Wet|4|Seal|3|2\n||||Hose\n||Shock|8\n"
    result = run(tmp_path, text, ["A2:A4", "B2:B4", "D2:D3", "F2:F4", "G2:G4"])
    assert figures(result) == (2, 48, 72)


def test_10_blank_rows_do_not_end_the_table(tmp_path):
    assert_usual(
        run(tmp_path, PLAIN.replace("\nValve", "\n" * 9 + "Valve") + "\nLegend\n|Low||1\n")
    )


def test_11_formulas_and_numbers_far_below_the_data(tmp_path):
    lines = [f"{n}|{line}" for n, line in enumerate(ROWS.strip().split("\n"), 1)]
    lines += [f'{n}||||=Z{n}||||=E{n + 1}*""' for n in range(4, 69)]
    result = run(tmp_path, f"\nNo.|{HEAD}\n" + "\n".join(lines) + "\n")
    assert_usual(result)


def test_12_work_in_progress(tmp_path):
    result = run(tmp_path, PLAIN + "Sensors\nProbe|Drifts\n|Breaks||5\n")
    assert (figures(result), flagged(result)) == ((5, 90, 184), [("mode_unrated", "B6")])
    assert analysis(result, "fmea")["rated_rows"] == 3


def test_13_repeated_modes_and_scattered_items(tmp_path):
    text = (
        "\nID|Item|Failure mode|S|O|D|Action\n9|Pump|Open|8|8|8|a\n|Fan|Open|8|8|4|b\n2|Pump|"
        "Short|8|8|2|c\n"
    )
    items = analysis(run(tmp_path, text), "fmea").tables["critical_items"]
    assert list(zip(items["item"], items["modes"], strict=True)) == [("Pump", 2), ("Fan", 1)]


def test_14_line_breaks_and_invisible_spaces(tmp_path):
    text = PLAIN.replace("Failure mode", "Failure\\nmo\u200bde\u00a0").replace(
        "|Seal|3", "|Seal\\nHose|\u200b3\u00a0"
    )
    assert_usual(run(tmp_path, text + "|\u200b\n"))


def test_15_slipped_cells_are_put_back_if_the_rpn_proves_it_and_else_named(tmp_path):
    path = tmp_path / "fmea.csv"
    text = (
        PLAIN.replace("|", ",").replace("Wet floor", "Wet floor, slippery").replace("No flow,", "")
    )
    path.write_text(text.strip() + "\nFan,Stops,Heat, smoke,5,Dust,2,2,\n")
    result = xlrel.compute(path)
    assert figures(result) == (4, 90, 184)
    assert flagged(result, "row_shifted") == ["B2", "B3"]
    assert "D5" in flagged(result, "unreadable_input")


@pytest.mark.parametrize(
    ("ratings", "expected", "off"),
    [
        ("0|2 5|5 3|1", (25, 28), []),
        ("80|50 20|100 35|15", (4000, 6525), []),
        ("2.5|2 1|0.5 3|1", (5, 8.5), []),
        ("7|2 N/A|3 12|2 8|1", (24, 46), ["B4"]),
        ("8-High|2 Low(2)|3", (16, 22), []),
        ("Catastrophic|Low Critical_to_Catastrophic|Remote Awful|Low", (None, None), ["B4"]),
        ("A|2 E|6", (None, None), []),
    ],
)
def test_16_scales(tmp_path, ratings, expected, off):
    rows = "".join(f"Mode {n}|{pair}\n" for n, pair in enumerate(ratings.split()))
    result = run(tmp_path, "\nFailure mode|Severity|Likelihood\n" + rows.replace("_", " "))
    assert (figures(result)[1:], flagged(result, "rating_off_scale"), result.status()) == (
        expected,
        off,
        0,
    )


def test_17_no_detection_and_a_risk_word_from_a_matrix(tmp_path):
    text = """
Failure mode|Consequence|Likelihood|Helper|Risk Level|Mitigation
Leaks|2|3|=B2*C2|=IF(D2>9,"High","Low")|
Seizes|5|2|=B3*C3|=IF(D3>9,"High","Low")|
"""
    result = run(tmp_path, text)
    assert (figures(result), analysis(result, "fmea")["critical_rows"]) == ((2, 10, 16), [3])


def test_18_detection_as_prose(tmp_path):
    result = run(tmp_path, "\nFailure mode|S|O|Detection\nLeaks|4|3|Seen on the floor\n")
    assert (figures(result), analysis(result, "fmea")["columns"]["detection_text"]) == (
        (1, 12, 12),
        ["D"],
    )


@pytest.mark.parametrize("heading", ["Detection %", "Detection"])
def test_18_detection_as_a_percentage_where_high_is_good(tmp_path, heading):
    text = f"""
Failure mode|Severity|Occurrence|Alarm A|Alarm B|{heading}|RPN lite|RPN pro
Leaks|80|50|90|20|=MAX(D2:E2)|=B2*C2*(100-F2)/10000|=B2*C2*(100-D2)/10000
Seizes|30|20|0|60|=MAX(D3:E3)|=B3*C3*(100-F3)/10000|=B3*C3*(100-D3)/10000
"""
    book = Computed(write(tmp_path / "book.xlsx", {"S": text}))
    assert (figures(book.result), flagged(book.result)) == (
        (2, 4000, 4600),
        [("column_ambiguous", "F1")],
    )
    assert [m["own_risk"] for m in modes(book.result)] == [book["G2"], book["G3"]] == [4, 2.4]


@pytest.mark.parametrize("head", ["RPN|Failure mode|O|S|D", "C|Mode de défaillance|F|G|D"])
def test_19_other_orders(tmp_path, head):
    result = run(tmp_path, f"\n{head}\n24|a|3|4|2\n70|b|2|7|5\n90|c|5|6|3\n")
    assert_usual(result)
    assert [m["severity"] for m in modes(result)] == [6, 7, 4]


@pytest.mark.parametrize("after", ["New Sev|New Occ|New Det|New RPN", "S|O|D|RPN"])
def test_20_after_action_by_prefix_or_position_empty_or_copied(tmp_path, after):
    ends = ["||||", "|=D3|=F3|=G3|=I3*J3*K3", "||1||18"]
    rows = [line + end for line, end in zip(ROWS.strip().split("\n"), ends, strict=True)]
    result = run(tmp_path, f"\n{HEAD}|{after}\n" + "\n".join(rows) + "\n")
    assert_usual(result)
    assert analysis(result, "fmea")["rpn_sum_after"] == 24 + 70 + 18


def test_21_criticality_is_two_ratings_beside_an_rpn(tmp_path):
    text = "\nFailure mode|S|O|Criticality|D|RPN\na|4|3|12|2|24\nb|7|2|14|5|70\nc|6|5|31|3|90\n"
    assert flagged(run(tmp_path, text)) == [("rpn_mismatch", "D4")]


def test_22_typed_and_computed_rpns(tmp_path):
    text = "\nFailure mode|S|O|D|RPN\na|4|3|2|=B2*C2*D2\nb|7|2|5|=PRODUCT(B3:D3)\nc|6|5|3|60\n"
    result = run(tmp_path, text)
    assert (figures(result), flagged(result)) == ((3, 90, 184), [("rpn_mismatch", "E4")])


@pytest.mark.parametrize("number_format", ["d-mmm", "General"])
def test_23_a_rating_that_became_a_date(tmp_path, number_format):
    def date(workbook):
        look = workbook.add_format({"num_format": number_format})
        workbook.worksheets()[0].write_datetime("D5", datetime.date(2025, 2, 10), look)

    result = run(tmp_path, PLAIN + "Fan|Stops|Heat||Dust|1|1|=D5*F5*G5\n", extra=date)
    (error,) = (finding for finding in result.findings if finding.level == "error")
    assert (figures(result), error.cell, "date" in error.message) == ((4, 90, 184), "D5", True)


@pytest.mark.parametrize(
    ("heading", "fit"),
    [("Lambda [FIT]", 3), ("rate_fpmh", 3000), ("λ (10-6/h)", 3000), ("λ (/h)", 3e9)],
)
def test_24_units_in_the_heading_and_prose_in_a_rate(tmp_path, heading, fit):
    text = f"\nItem|Failure mode|{heading}|Diagnostic coverage\nA|x|1|high (0.99)\nB|x|2|0\nC|x|included in A\nD|x|–\n"
    result = run(tmp_path, text)
    found = analysis(result, "fmeca")
    assert (found["lambda_fit"], found["complete"]) == (fit, False)
    assert found["residual_fit"] == pytest.approx(fit * 2.01 / 3)
    assert [(f.code, f.cell) for f in result.findings if f.level == "error"] == [
        ("unreadable_input", "C4"),
        ("missing_input", "C5"),
    ]


def test_26_a_prediction_input_is_a_parts_list_by_schematic_sheet(tmp_path):
    text = """
Reference|Value|Footprint|Sheetpath|Class|Quality|Power rating
R1|1k|R_0603|/Power/|Resistor (11.1)|M|0.1
C1|1u|C_0603|/Logic/|Capacitor (10.1)||
"""
    found = run(tmp_path, text).analyses[0]
    assert (found["kind"], sorted(found.tables["by_assembly"]["name"])) == (
        "prediction",
        ["/Logic/", "/Power/"],
    )


def test_27_the_sheet_is_kept_whole(tmp_path):
    def dress(workbook):
        sheet = workbook.worksheets()[0]
        sheet.add_table("A1:H4", {"columns": [{"header": name} for name in HEAD.split("|")]})
        sheet.conditional_format(
            "H2:H4",
            {
                "type": "cell",
                "criteria": ">",
                "value": 50,
                "format": workbook.add_format({"bold": 1}),
            },
        )
        sheet.data_validation("D2:D4", {"validate": "list", "source": [4, 6, 7]})
        sheet.freeze_panes(1, 0)
        sheet.set_column("E:E", None, None, {"hidden": True})
        sheet.write_comment("B2", "Seen twice")
        chart = workbook.add_chart({"type": "bar"})
        chart.add_series({"values": "=S!$H$2:$H$4"})
        sheet.insert_chart("K2", chart)

    path = write(tmp_path / "book.xlsx", {"S": PLAIN}, extra=dress)
    book = Computed(path)
    assert_usual(book.result)
    before, after = parts(path), parts(book.path)
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {
        "[Content_Types].xml",
        "xl/_rels/workbook.xml.rels",
        "xl/styles.xml",
        "xl/workbook.xml",
    }


@needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods", "csv:Text - txt - csv (StarCalc):59,34,1"])
def test_27_other_formats(tmp_path, kind):
    (saved,) = convert(
        [write(tmp_path / "book.xlsx", {"S": BANDED}, BANDS)], tmp_path / "saved", kind
    )
    result = xlrel.compute(saved)
    assert_usual(result)
    assert analysis(result, "fmea")["rpn_sum_after"] == 95
