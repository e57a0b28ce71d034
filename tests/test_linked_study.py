"""The timer board. Each link is checked by a closed form, from the figure before it."""

import math

import pytest
from scipy.stats import chi2

import xlrel
from tests.support.outside import ROOT
from tests.support.studies import Table, analysis, better_audited, lines, problems, timer, warmer

FACTOR = math.exp(0.7 / 8.617333e-5 * (1 / 318.15 - 1 / 373.15))


@pytest.fixture(scope="module")
def base():
    return xlrel.compute(ROOT / "workbooks" / "timer-en.xlsx")


def rate_carried_through(result):
    fit = analysis(result)["lambda_fit"]
    assert result.status(strict=True) == 0
    assert analysis(result, "fmeca")["lambda_fit"] == pytest.approx(fit)
    assert sum(analysis(result, "fmeca")["expected_failures"].values()) == pytest.approx(fit * 1e-7)
    assert analysis(result, "block_diagram")["reliability"] == pytest.approx(
        math.exp(-fit * 876e-7)
    )
    hours = 1e9 / fit / 2 * chi2.ppf(0.8, 4) / 2 / FACTOR
    assert analysis(result, "demonstration")["hours"] == pytest.approx(hours, rel=1e-3)
    return fit


def test_both_languages_give_one_rate(base):
    french = xlrel.compute(ROOT / "workbooks" / "timer-fr.xlsx")
    assert rate_carried_through(french) == pytest.approx(rate_carried_through(base))
    assert analysis(base)["rated_parts"] == analysis(french)["rated_parts"] == 26


@pytest.mark.parametrize(("change", "sign"), [(warmer, 1), (better_audited, -1)])
def test_one_change_to_a_computed_study_moves_everything_in_one_run(tmp_path, base, change, sign):
    (tmp_path / "computed.xlsx").write_bytes(base.content)
    result = xlrel.compute(timer(tmp_path, "b.xlsx", change, tmp_path / "computed.xlsx"))
    assert sign * (rate_carried_through(result) - analysis(base)["lambda_fit"]) > 0.1


def test_computing_again_changes_nothing(tmp_path, base):
    (tmp_path / "computed.xlsx").write_bytes(base.content)
    assert xlrel.compute(tmp_path / "computed.xlsx").content == base.content


@pytest.mark.parametrize(
    "formula", ["=40+{mttf}/1E6", "=IF({mttf}>0,40+{mttf}/1E20,40)+1E6/{mttf}"]
)
def test_a_loop_through_a_result_sheet_is_a_finding(tmp_path, formula):
    def loop(workbook):
        mttf = """VLOOKUP("MTTF (h)",'xlrel Diagram'!A:B,2,FALSE)"""
        text = formula.format(mttf=mttf)[1:]
        Table(workbook["Profile"], "Phase")[0, "Temperature (°C)"] = f"=IFERROR(MIN({text},45),40)"

    found = problems(xlrel.compute(timer(tmp_path, change=loop)))
    assert "circular_reference" in [code for code, *_ in found]


def test_the_tornado_equals_the_study_edited_by_hand(tmp_path, base):
    swings = {each["input"]: each for each in analysis(base, "sensitivity")["swings"]}
    hot = xlrel.compute(timer(tmp_path, change=warmer))
    assert swings["Temperature ± 10 °C"]["high"] == pytest.approx(
        analysis(hot, "block_diagram")["unreliability"]
    )
    fit, relay = analysis(base)["lambda_fit"], lines(base)["Latching relay"]["lambda_fit"]
    given = relay + sum(lines(base)[name]["lambda_fit"] for name in ("SIOV1", "Rotary switch"))
    for name, side, expected in [
        ("λ of Latching relay × or ÷ 2", "high", fit + relay),
        ("λ of Latching relay × or ÷ 2", "low", fit - relay / 2),
        ("Π process ± 25 %", "high", given + 1.25 * (fit - given)),
    ]:
        assert swings[name][side] == pytest.approx(-math.expm1(-expected * 876e-7))
    widths = [each["high"] - each["low"] for each in swings.values()]
    assert widths == sorted(widths, reverse=True) and len(widths) == 10 and widths[-1] > 0


def test_a_name_that_is_both_an_assembly_and_a_part_is_refused(tmp_path):
    def rename(workbook):
        Table(workbook["Parts"], "Designators")[0, "Designators"] = "Timer"

    result = xlrel.compute(timer(tmp_path, change=rename))
    assert any("both an assembly and a part" in finding.message for finding in result.findings)
