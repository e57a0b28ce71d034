# A line of text here is a row of a sheet, however long.
# ruff: noqa: E501
import pytest

import xlrel
from tests.support.books import Computed
from tests.support.outside import (
    REFERENCE,
    convert,
    needs_libreoffice,
    needs_reference,
    reference_rows,
)
from tests.support.sheets import flagged, run, write
from tests.support.studies import Table, analysis, load, new
from xlrel import creating
from xlrel.analyses.workspace import Request

# The action priorities of the first four rows are in reference/fmeca/examples.md: L, H, M and H.
RATED = """
ID|Item|Failure mode|Effect|S|O|D|Detection method|Action
1|A|a|Fire|10|2|2|Smoke alarm|
2|A|b|Fire|10|2|10|Audit|Add a sensor
3|B|c|fire |9|5|1||
4|B|d|Stop|7|6|6|Log|none
5|C|e|Noise|4|5|5|Ear|
"""


def fmea(result):
    return analysis(result, "fmea")


@needs_reference
@pytest.mark.parametrize(
    "row",
    [r for r in reference_rows("user-files/expected.csv") if r["kind"] == "fmea"],
    ids=lambda row: row["file"],
)
def test_real_files(row):
    result = xlrel.compute(REFERENCE / "user-files" / row["file"])
    expected = [
        int(row[key]) if row[key] else None
        for key in ("header_row", "failure_mode_rows", "max_sod", "sum_sod")
    ]
    assert [fmea(result)[key] for key in ("header_row", "rows", "rpn_max", "rpn_sum")] == expected
    assert flagged(result) == []


def test_priorities_and_findings(tmp_path):
    result = run(tmp_path, RATED)
    assert fmea(result)["action_priority"] == {"H": 2, "M": 1, "L": 2}
    assert fmea(result)["critical_rows"] == [3, 5]
    assert flagged(result) == [
        ("detection_missing", "G3"),
        ("severity_conflict", "E4"),
        ("detection_missing", "H4"),
        ("action_missing", "I5"),
    ]


@pytest.mark.parametrize(
    ("above", "options"),
    [
        ("RPN threshold|90", {}),
        ("|Seuil de criticité : 90", {}),
        ("RPN threshold|500", {"threshold": 90}),
    ],
)
def test_the_threshold_is_the_users(tmp_path, above, options):
    found = fmea(run(tmp_path, f"\n{above}{RATED}", **options))
    assert (found["threshold"], found["critical_rows"]) == (90, [4, 6, 7])


def test_the_matrix_and_the_pareto(tmp_path):
    tables = fmea(run(tmp_path, RATED)).tables
    matrix = tables["matrix"].set_index("severity")
    assert (matrix.loc["10", "occurrence_2"], matrix.loc["7", "occurrence_6"]) == ("2, 1", "4")
    assert list(tables["pareto"]["rpn"]) == [252, 200, 100, 45, 40]
    assert tables["pareto"]["cumulative"].iloc[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    "rows",
    [
        "Critical|0.001 Major|0.001 Catastrophic|1e-6",
        "II|Remote III|Remote I|Extremely_remote",
        "3|2 2|2 4|1",
        "2R|2 3SP|2 1SH|1",
    ],
)
def test_ecss_numbers_are_those_of_the_reference_examples(tmp_path, rows):
    lines = "".join(f"{name}|{row}\n" for name, row in zip("abc", rows.split(), strict=True))
    found = fmea(run(tmp_path, "\nFailure mode|Severity|Probability\n" + lines.replace("_", " ")))
    assert dict(found.tables["modes"].set_index("mode")["ecss"]) == {"a": 6, "b": 4, "c": 4}
    assert found["critical_rows"] == [2, 4]


RIVALS = "\nFailure mode|Severity customer|Severity plant|O|D\na|8|2|3|2\nb|5|4|2|2\n"


def test_a_doubt_is_reported_and_a_mapping_sheet_settles_it(tmp_path):
    path = write(tmp_path / "book.xlsx", {"S": RIVALS})
    result = xlrel.compute(path)
    assert (fmea(result)["rpn_sum"], flagged(result)) == (68, [("column_ambiguous", "C1")])
    creating.create("mapping", tmp_path / "mapped.xlsx", Request(), False, "2022", path)
    assert fmea(Computed(tmp_path / "mapped.xlsx").result)["rpn_sum"] == 68
    workbook = load(tmp_path / "mapped.xlsx")
    Table(workbook["Mapping"], "Column")[2, "Taken for"] = "Severity"
    workbook["Mapping"]["B4"] = 15
    result = xlrel.compute(workbook)
    assert (fmea(result)["rpn_sum"], fmea(result)["critical_rows"]) == (28, [3])
    assert flagged(result, "column_ambiguous") == []


def test_a_mapping_makes_sense_of_another_language_and_its_words(tmp_path):
    sheets = {
        "Vika": "\nOtsikko\nVikamuoto|Vakavuus|Yleisyys\nVuoto|Paha|3\nJumi|Lievä|2\n",
        "Map": "\nSheet|Column|Meaning\n|Vikamuoto|Failure mode\nVika|B|severity\nVika|C2|Occurrence\nVika|Nothing|Cause\nVoka|D|Cause\n",
        "Words": "\nRating|Word|Counts as\nSeverity|paha|5\nSeverity|Lievä|2\n",
    }
    result = run(tmp_path, sheets)
    assert fmea(result)["rpn_sum"] == 19
    assert {("row_ignored", "B5"), ("unknown_word", "A6")} <= set(flagged(result))


@needs_libreoffice
@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_template_computes_its_own_rpns(tmp_path, lang):
    book = Computed(new(tmp_path, "fmea", lang))
    (saved,) = convert([book.path], tmp_path / "saved")
    rpns = [row[0].value for row in load(saved, data_only=True).worksheets[0]["J8:J13"]]
    assert rpns == [160, 72, 196, 30, 210, 48]
    assert (fmea(book.result)["rpn_sum"], book.problems, book.result.language) == (
        sum(rpns),
        [],
        lang,
    )
