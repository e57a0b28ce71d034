"""The sheets of tests and life data, from file to results. Expected values are from methods.md."""

import io

import pytest
from pytest import approx

import xlrel
from tests.support.books import Computed, computed
from tests.support.course import WORN
from tests.support.outside import convert, needs_libreoffice
from tests.support.sheets import flagged, run
from tests.support.studies import analysis, load, new
from xlrel.analyses.forms.catalogue import FORM_TEMPLATES
from xlrel.analyses.templates import Order, build


def edited(tmp_path, name, sheet=0, **cells):
    workbook = load(io.BytesIO(build(name, Order())))
    for address, value in cells.items():
        workbook.worksheets[sheet][address] = value
    return xlrel.compute(workbook)


@pytest.mark.parametrize("name", FORM_TEMPLATES)
def test_each_template_gives_the_same_figures_and_charts_in_both_languages(tmp_path, name):
    english, french = (Computed(new(tmp_path, name, lang)) for lang in ("en", "fr"))
    assert (english.problems, french.problems, french.result.language) == ([], [], "fr")
    for one, other in zip(english.result.analyses, french.result.analyses, strict=True):
        if one["kind"] != "profile":
            assert one["computed"] and one.pages[0].charts
            assert [x for x in one.values() if isinstance(x, float)] == approx(
                [x for x in other.values() if isinstance(x, float)]
            )


@needs_libreoffice
def test_templates_saved_by_libreoffice_give_the_same_figures(tmp_path):
    files = [new(tmp_path, name, "fr") for name in FORM_TEMPLATES]
    for kind in ("xlsx", "ods"):
        for before, after in zip(files, convert(files, tmp_path / kind, kind), strict=True):
            assert [a.to_json() for a in xlrel.compute(after).analyses] == [
                a.to_json() for a in xlrel.compute(before).analyses
            ]


def test_the_constant_rate(tmp_path):
    found = analysis(edited(tmp_path, "rate"), "constant_rate")
    assert [found[f"mtbf{end}"] for end in ("", "_lower", "_upper", "_one_sided")] == approx(
        [375, 230.863, 644.314, 263.626], abs=5e-4
    )
    taught = analysis(edited(tmp_path, "rate", B11=0.99, B12="r+1", B13="2r+2"), "constant_rate")
    assert [taught[f"mtbf{end}"] for end in ("", "_lower", "_upper")] == approx(
        [333.333, 161.479, 957.731], abs=5e-4
    )
    logged = edited(
        tmp_path, "rate", B5=None, B6=None, B7=10, B10=None, A18=200, A19=700, B14=1e5, B15=1
    )
    found = analysis(logged, "constant_rate")
    assert (found["hours"], found["failures"], found["posterior_rate"]) == (
        6500,
        2,
        approx(3e9 / 16_500),
    )


def test_the_campaign(tmp_path):
    found = analysis(edited(tmp_path, "campaign"), "campaign")
    pools = found.tables["mechanisms"]
    assert list(pools.equivalent_hours[:2]) == approx([111_051_972, 36_500_421], rel=2e-7)
    assert [*pools.rate_one_sided, found["rate_one_sided"]] == approx(
        [49.662, 82.035, 42.784, 51.778, 226.26], abs=2e-3
    )


def test_a_campaign_is_sized_for_the_profile_and_names_what_it_lacks(tmp_path):
    result = edited(tmp_path, "campaign", B14="10 years")
    tests = analysis(result, "campaign").tables["tests"]
    assert tests.life_covered[1] == approx(1000 / tests.needed_hours[1])
    assert flagged(result) == [("missing_input", "D26")]
    assert flagged(edited(tmp_path, "campaign", B6=None, L18=None)) == [
        ("missing_input", "B6"),
        ("missing_input", "L18"),
    ]


def test_demonstration_plans(tmp_path):
    zero = analysis(
        edited(tmp_path, "demonstration", B9=0, B12=1, B6=0.9, B7=1000), "demonstration"
    )
    assert (zero["hours"], zero["reliability_units"]) == (approx(115_129.25), 22)
    named = edited(tmp_path, "demonstration", 1, B5=None, B7=None, B8=None, B9="XII-D")
    assert (analysis(named, "fixed_plan")["alpha"], flagged(named)[0][0]) == (
        approx(0.0958, abs=1e-4),
        "unverified_figure",
    )
    decided = analysis(edited(tmp_path, "demonstration", 2, B10=1200), "sequential_test")
    assert (decided["decision"], decided["decision_hours"]) == (
        "accept",
        approx(8.16993 / 0.00721348),
    )


LIVES = [str(life).lstrip("+") for life in WORN]
STATES = ["0" if isinstance(life, str) else "1" for life in WORN]
FILES = {
    "marked": "Durée de vie\n" + "\n".join(map(str, WORN)),
    "trailing": "TTF\n" + "\n".join(LIVES[:8]) + "\n2 000+\n> 2000",
    "states": "hours,failed\n" + "\n".join(map(",".join, zip(LIVES, STATES, strict=True))),
    "censored": "Time;Censored\n"
    + "\n".join(f"{t};{1 - int(s)}" for t, s in zip(LIVES, STATES, strict=True)),
    "counts": "Essai 4\n\nTemps (h);État;Effectif\n"
    + "\n".join(f"{t},0;panne;" for t in LIVES[:8])
    + "\n2000;suspendu;2\nTotal;;10",
    "days": "Days,Status\n"
    + "\n".join(f"{int(t) / 24!r},{'SF'[int(s)]}" for t, s in zip(LIVES, STATES, strict=True)),
}


@pytest.mark.parametrize("name", FILES)
def test_life_data_as_people_type_them(tmp_path, name):
    (tmp_path / "data.csv").write_text(FILES[name], encoding="utf-8")
    found = analysis(xlrel.compute(tmp_path / "data.csv"), "life_data")
    assert (found["shape"], found["scale"]) == approx((4.432902, 1751.106), rel=1e-6)


def test_intervals_left_censoring_and_entry_on_a_sheet(tmp_path):
    """Hard case 8."""
    result = run(
        tmp_path,
        "\nLife|From|To|Count|Entry\n<50|||4|20\n|20|50|2|20\n58||||20\n66||||20\n79||||20\n95||||"
        "20\n+100||||20\n|100|||20\n".replace(
            "Life|", "Distribution|Weibull\nConfidence|0.9\n\nLife|"
        ),
    )
    assert analysis(result, "life_data")["scale"] == approx(45.4582, rel=1e-5)


def test_every_faulty_row_is_named_and_no_number_is_given(tmp_path):
    result = run(tmp_path, "\nLife|Failed\n10|1\n20|\n+30|1\n0|1\n50|1\n60|perhaps\n70|1\n")
    assert [cell for _, cell in flagged(result)] == ["B3", "B4", "A5", "B7"]
    assert analysis(result, "life_data").to_json() == {
        "kind": "life_data",
        "sheet": "S",
        "computed": False,
    }


def test_other_tables_are_left_alone(tmp_path):
    assert run(tmp_path, "\nName|Hours|Status\nA|8|done\nB|7|open\nC|5|done\n").analyses == []


def test_each_sheet_has_its_results_and_stale_ones_go(tmp_path):
    data = "\nLife\n10\n25\n31\n"
    workbook = run(tmp_path, {"A": data, "B": data}).workbook()
    assert workbook.sheetnames[2:4] == ["xlrel Life", "xlrel Life 2"]
    del workbook["B"]
    assert "xlrel Life 2" not in xlrel.compute(workbook).workbook().sheetnames


def test_functions_read_ranges_as_the_sheet_does(tmp_path):
    cells = {"A1": "Hours", "B1": "Failed"}
    for row, (life, state) in enumerate(zip(LIVES, STATES, strict=True), 2):
        cells |= {f"A{row}": float(life), f"B{row}": state == "1", f"C{row}": WORN[row - 2]}
    calls = [
        "A2:A11,B2:B11",
        "A:A,B:B",
        "A1:B40",
        "C2:C20",
        "A2:A11,B2:B11,1",
        "A2:A11,B2:B5",
        "A2",
        "A2:A11,,1/0",
    ]
    book = computed(
        tmp_path, cells | {f"E{n}": f"=WEIBULL_SHAPE({call})" for n, call in enumerate(calls, 1)}
    )
    assert [value for (value,) in book["E1:E8"]] == [
        *[approx(4.432902)] * 5,
        "#VALUE!",
        "#NUM!",
        "#DIV/0!",
    ]
    assert ("no maximum" in book.message("E7"), book.result.analyses) == (True, [])


def test_the_other_rows_of_methods(tmp_path):
    rows = {
        "=MTBF_ESTIMATE(1000000*ARRHENIUS_AF(0.5,40,125),2)": 1e9 / 38.293,
        "=MTBF_ESTIMATE(1500000*ARRHENIUS_AF(7532*0.00008617333,50,168),5)": 1e9 / 6.5353,
        '=MTBF_ESTIMATE(3000,8,"r+1")': 333.333,
        "=MTBF_ESTIMATE(100000,5)": 20_000,
        '=TEST_PLAN(239.21,100,0.1,0.1,"hours")': 1299.47,
    }
    book = computed(tmp_path, {f"A{n}": formula for n, formula in enumerate(rows, 1)})
    assert [value for (value,) in book["A1:A5"]] == approx(list(rows.values()), rel=2e-5)
