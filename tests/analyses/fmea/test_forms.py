# A line of text here is a row of a sheet, however long.
# ruff: noqa: E501
"""Common printed forms, with the three modes of test_quirks.py."""

from tests.analyses.fmea.test_quirks import assert_usual
from tests.support.sheets import run
from tests.support.studies import analysis


def test_the_automotive_form(tmp_path):
    text = """
POTENTIAL FAILURE MODE AND EFFECTS ANALYSIS (new design)
Item:|Pump||Design responsibility:|||||FMEA number:|12
|||||||||||||Action Results
Item / Function|Potential Failure Mode|Potential Effect(s) of Failure|S\\ne\\nv|Class|Potential Cause(s)|O c c u r|Current Controls Prevention|Current Controls Detection|D e t e c|R. P. N.|Recommended Action(s)|Responsibility & Target Date|Actions Taken|Sev|Occ|Det|RPN
What is it?|How could it fail?|What happens then?|How bad is it, 1 to 10?||Why?|How often does it occur?|||How well is it seen?|The product of all three
Pump|Leaks|Wet floor|4|CC|Seal|3||Test|2|24
|Seizes|No flow|7||Bearing|2|Grease|Test|5|70
Valve|Sticks|Overflow|6||Scale|5||Test|3|90|Descale|QA|Done|6|1|3|18
"""
    result = run(tmp_path, text)
    assert_usual(result)
    assert analysis(result, "fmea")["rpn_sum_after"] == 112


def test_a_form_whose_every_field_is_merged_over_narrow_columns(tmp_path):
    lines = ["Failure mode|S|O|D", "a|4|3|2", "b|7|2|5", "c|6|5|3"]
    merges = [f"{a}{row}:{b}{row}" for row in range(1, 5) for a, b in ("AC", "DF", "GI", "JL")]
    result = run(tmp_path, "\n" + "\n".join(lines).replace("|", "|||") + "\n", merges)
    assert_usual(result)
    assert analysis(result, "fmea")["rpn_sum_after"] is None


def test_effects_by_level_under_one_band(tmp_path):
    text = "\nItem|Failure mode|Effects|||S|O\n||Local|Next level|System\nR1|Open|a|b|c|3|2\n"
    columns = analysis(run(tmp_path, text), "fmea")["columns"]
    assert (columns["effect"], columns["end_effect"]) == (["C"], ["E"])
