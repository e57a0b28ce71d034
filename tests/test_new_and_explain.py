import json

import pytest

from tests.support.books import Computed, build
from tests.support.outside import ROOT
from tests.support.profiles import MCU_IN_FULL
from tests.support.studies import BOARD, analysis, counts, load
from tests.test_cli import run
from xlrel.analyses.templates import TEMPLATES

PROFILE = ROOT / "tests" / "data" / "profile.csv"


@pytest.fixture
def mcu(tmp_path):
    path = tmp_path / "bom.csv"
    path.write_text(
        "Designator,Value,Footprint,Temp rise\nU1,STM32F405RGT6,LQFP-64,5\nK1,Relay,,\n"
    )
    return path


@pytest.mark.parametrize("lang", ["en", "fr"])
@pytest.mark.parametrize("name", [name for name in TEMPLATES if name != "selftest"])
def test_a_blank_template_has_help_and_checks_and_no_fault(tmp_path, name, lang):
    assert run("new", name, tmp_path / "t.xlsx", "--lang", lang, "--blank").exit_code == 0
    assert [
        problem for problem in Computed(tmp_path / "t.xlsx").problems if problem[0] == "error"
    ] == []
    rules = [
        rule
        for sheet in load(tmp_path / "t.xlsx")
        for rule in sheet.data_validations.dataValidation
    ]
    assert any(rule.type in ("list", "whole", "decimal") for rule in rules)
    assert all(0 < len(rule.prompt) <= 255 for rule in rules)


def test_new_overwrites_nothing_and_names_its_templates(tmp_path):
    (tmp_path / "mine.xlsx").write_text("precious")
    assert run("new", "study", tmp_path / "mine.xlsx").exit_code == 2
    assert (tmp_path / "mine.xlsx").read_text() == "precious"
    refused = run("new", "audti", tmp_path / "new.xlsx")
    assert (refused.exit_code, "audit" in refused.output) == (2, True)


def test_a_study_from_a_workbook_bom(tmp_path):
    rows = [line.split(",") for line in BOARD.replace('"C1,C2"', "C1 C2").splitlines()]
    cells = {f"{'ABCD'[c]}{r + 1}": v for r, row in enumerate(rows) for c, v in enumerate(row)}
    source = build(tmp_path / "bom.xlsx", {"BOM": cells}, profile=False)
    options = ("--from", source, "--edition", "2009", "--profile", "office")
    assert run("new", "study", tmp_path / "study.xlsx", *options).exit_code == 0
    result = Computed(tmp_path / "study.xlsx").result
    assert counts(result)["rated"] == 9
    assert (analysis(result)["edition"], analysis(result)["profile"]) == ("2009", "Office computer")


def test_compute_gives_the_prediction_as_json(mcu):
    outcome = run("compute", mcu, "--json", "-", "--profile", PROFILE)
    found = json.loads(outcome.stdout)["analyses"][0]
    assert (outcome.exit_code, found["unrated"], round(found["lambda_fit"], 2)) == (
        0,
        ["K1"],
        29.82,
    )
    assert mcu.with_name("bom.computed.xlsx").is_file()


@pytest.mark.parametrize("what", ["U1", "u1", "Parts!A5"])
def test_explain_a_part(mcu, what):
    outcome = run("explain", mcu, what, "--profile", PROFILE)
    for words in ("29.82", "Microcontroller", "LQFP", "Π process", "Coefficients"):
        assert words in outcome.stdout


def test_explain_an_unrated_part_and_an_unknown_one(mcu):
    assert "no FIDES model" in run("explain", mcu, "K1").stdout
    refused = run("explain", mcu, "U11")
    assert (refused.exit_code, "U1" in refused.output.replace("U11", "")) == (2, True)


def test_explain_a_formula(tmp_path):
    path = build(tmp_path / "book.xlsx", {"S": {"B2": f"=2*FIDES_LAMBDA({MCU_IN_FULL})"}})
    shown = run("explain", path, "S!B2").stdout
    for words in ("=2*FIDES_LAMBDA", "59.6", "29.8", "By phase and stress"):
        assert words in shown
