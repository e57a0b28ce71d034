"""The expected rate is that of tests/support/profiles.py, published by another implementation."""

import math

import pytest

import xlrel
from tests.support.books import Computed, parts
from tests.support.outside import ROOT, convert, needs_libreoffice
from tests.support.profiles import MCU_FIT
from tests.support.studies import (
    BOARD,
    HEAD,
    Table,
    analysis,
    bom,
    counts,
    lines,
    load,
    new,
    problems,
)
from xlrel.engine import fides

PROFILE = ROOT / "tests" / "data" / "profile.csv"
MCU = "Designator,Value,Footprint,Temp rise\nU1,STM32F405RGT6,LQFP-64,5\n"
RELAY = {
    "Model name": "My relay",
    "Thermal": 0,
    "Case cycling": 0,
    "Solder cycling": 0,
    "Humidity": 0,
}
RELAY |= {"Vibration": 2, "Chemical": 0, "Sensitivity": 1, "Origin": "Datasheet, page 3"}


def study(tmp_path, text=BOARD, **options):
    bom(tmp_path, text, output=tmp_path / "study.xlsx", **options)
    workbook = load(tmp_path / "study.xlsx")
    return workbook, Table(workbook["Parts"], "Designators")


def test_a_recognised_part_has_its_published_rate(tmp_path):
    found = analysis(bom(tmp_path, MCU, profile=PROFILE))
    assert found["lambda_fit"] == pytest.approx(MCU_FIT)
    assert found["mtbf_hours"] == pytest.approx(1e9 / MCU_FIT)
    assert found["reliability"] == pytest.approx(math.exp(-MCU_FIT * 8760e-9))
    assert (found["complete"], found["default_profile"]) == (True, False)


def test_every_breakdown_adds_up_to_the_total(tmp_path):
    found = analysis(bom(tmp_path, BOARD))
    for key in ("pareto", "by_family", "by_assembly", "by_phase", "by_stress", "parts"):
        assert found.tables[key]["lambda_fit"].sum() == pytest.approx(found["lambda_fit"]), key
    curve = found.tables["temperature"].set_index("shift_degc")["lambda_fit"]
    assert curve[0] == pytest.approx(found["lambda_fit"])
    assert curve.is_monotonic_increasing
    table = found.tables["parts"]
    product = table[["physical_fit", "pi_induced", "pi_pm", "pi_process", "pi_family"]].prod(axis=1)
    assert list(product) == pytest.approx(list(table["each_fit"]))


def test_the_total_says_what_it_lacks_and_which_profile_it_assumes(tmp_path):
    result = bom(tmp_path, BOARD + "K1,G5V-1,Relay_THT,1\nX9,???,,1\n")
    assert (analysis(result)["complete"], analysis(result)["unrated"]) == (False, ["K1", "X9"])
    rows = result.workbook()["xlrel Prediction"].iter_rows(values_only=True)
    note = next(row[2] for row in rows if row[0] == "Failure rate (FIT)")
    assert all(words in note for words in ("Incomplete", "K1, X9", "Default life profile"))
    assert sum(name.startswith("xl/charts/chart") for name in parts(result.content)) >= 6


def test_bad_rows_are_named_and_good_ones_computed(tmp_path):
    text = (
        "Designator,Value,Footprint,Temp rise,Stress,FIDES part\nU1,STM32F405RGT6,LQFP-64,5,,\n"
        "C1,100nF,C0402,,high,\nC2,100nF,C0402,,-1,\nR9-R2,1k,R0402,,,\nR1,1k,R0402,,,resistr\n"
    )
    result = bom(tmp_path, text, profile=PROFILE)
    assert [cell[1:] for _, _, cell in problems(result)] == ["6", "7", "8", "9"]
    assert analysis(result)["lambda_fit"] == pytest.approx(MCU_FIT)
    assert not analysis(result)["complete"]


def test_a_correction_in_the_sheet_replaces_the_rules(tmp_path):
    workbook, table = study(tmp_path, f"{HEAD}U1,Mystery,,1\nR1,1k,R0402,1\n", profile=PROFILE)
    table.put(0, {"FIDES part": "Microcontroller", "FIDES package": "LQFP64", "Temp rise (°C)": 5})
    table.put(1, {"Count as": "not fitted"})
    result = xlrel.compute(workbook)
    assert analysis(result)["lambda_fit"] == pytest.approx(MCU_FIT)
    assert lines(result)["U1"]["recognised"] == "your entry"


def test_a_part_is_fitted_again_once_its_mark_is_removed(tmp_path):
    workbook, table = study(tmp_path, "Designator,Value,DNP\nR1,1k 0402,\nR2,1k 0402,x\n")
    assert counts(xlrel.compute(workbook))["rated"] == 1
    table[1, "DNP"] = None
    assert counts(xlrel.compute(workbook))["rated"] == 2


def test_assemblies_copies_given_rates_and_marks(tmp_path):
    workbook, table = study(tmp_path, MCU, profile=PROFILE)
    table.put(0, {"Assembly": "CPU", "Assembly copies": 3})
    table.put(0, {"QA manufacturer": 3, "QA component": 3, "RA component": 3, "Experience": 4})
    table.put(
        1, {"Designators": "PS1", "Quantity": 2, "Assembly": "Supply", "Failure rate (FIT)": 100}
    )
    result = xlrel.compute(workbook)
    shares = analysis(result).tables["by_assembly"].set_index("name")["lambda_fit"]
    # The best marks give a Π PM of exp(-0.69), in place of the default of 1.7.
    assert dict(shares) == pytest.approx(
        {"Supply": 200, "CPU × 3": 3 * MCU_FIT / 1.7 * math.exp(-0.69)}
    )
    assert ("origin_missing", "Parts", "Y6") in problems(result, "warning")


@pytest.mark.parametrize(("mtbf", "met"), [(3e7, True), (4e7, False)])
def test_objective(tmp_path, mtbf, met):
    workbook, _ = study(tmp_path, MCU, profile=PROFILE)
    workbook["Study"]["B8"] = mtbf
    result = xlrel.compute(workbook)
    assert analysis(result)["objective_met"] is met
    assert (("objective_missed", "Study", "B8") in problems(result, "warning")) is not met


def test_a_library_overrides_the_rules_and_a_line_overrides_the_library(tmp_path):
    library = tmp_path / "library.csv"
    library.write_text("MPN;Failure rate (FIT);Origin\nSTM32F4*;12,5;Maker\n1n4148w;2;Field\n")
    workbook, table = study(tmp_path, library=library)
    table.put(3, {"Failure rate (FIT)": 7, "Origin of the rate": "Test"})
    found = lines(xlrel.compute(workbook))
    assert (found["U1"]["lambda_fit"], found["D1"]["lambda_fit"]) == (12.5, 7)
    assert "library" in found["U1"]["recognised"]


def test_a_fault_in_a_library_file_names_that_file(tmp_path):
    workbook, _ = study(tmp_path)
    library = tmp_path / "library.csv"
    library.write_text("MPN,Failure rate (FIT)\n1N4148W,low\n")
    result = xlrel.compute(workbook, library=library)
    (error,) = (f for f in result.findings if f.level == "error")
    assert (error.sheet, error.cell) == ("Parts", "A8")
    assert "ibrary.csv" in error.message
    assert "B2" in error.message
    assert counts(result)["rated"] == 8


def test_a_model_of_the_user_rates_what_xlrel_cannot(tmp_path):
    workbook, table = study(tmp_path, f"{HEAD}K1,G5V-1,Relay_THT,1\nR1,1k,R0402,1\n")
    models = Table(workbook["Models"], "Model name")
    models.put(0, RELAY)
    table.put(0, {"FIDES part": "my relay", "Pi PM": 1})
    # Vibration alone: (Grms / 0.5)^1.5, with C = 1 so that nothing is induced, and Π process 4.
    mean = (3650 * (0.1 / 0.5) ** 1.5 + 5110 * (0.01 / 0.5) ** 1.5) / 8760
    assert lines(xlrel.compute(workbook))["K1"]["lambda_fit"] == pytest.approx(2 * mean * 4)
    models[0, "Vibration"] = None
    assert problems(xlrel.compute(workbook))[-1] == ("missing_input", "Models", "G5")


def test_a_faulty_profile_gives_no_rate(tmp_path):
    workbook, _ = study(tmp_path)
    Table(workbook["Profile"], "Phase")[0, "Humidity (%)"] = 140
    result = xlrel.compute(workbook)
    assert analysis(result)["lambda_fit"] is None
    assert problems(result) == [("out_of_range", "Profile", "I6")]


def test_an_edited_default_profile_is_no_longer_called_the_default(tmp_path):
    workbook, _ = study(tmp_path)
    Table(workbook["Profile"], "Phase")[0, "Humidity (%)"] = 40
    assert not analysis(xlrel.compute(workbook))["default_profile"]


@pytest.mark.parametrize("preset", ["office_computer", "car", "satellite_geo"])
def test_a_preset_is_written_into_the_study_whole(tmp_path, preset):
    expected = fides.failure_rates(
        "ic/microcontroller", fides.preset(preset), "LQFP64", temp_rise=5
    )
    result = bom(tmp_path, MCU, profile=preset)
    assert analysis(result)["lambda_fit"] == pytest.approx(expected.lambda_fit[0])
    assert problems(result) == []


@pytest.mark.parametrize(
    ("option", "value", "code"),
    [("profile", "ofice", "unusable_profile"), ("library", PROFILE, "unusable_library")],
)
def test_an_unusable_option_is_refused(tmp_path, option, value, code):
    with pytest.raises(xlrel.Refusal) as refusal:
        bom(tmp_path, BOARD, **{option: value})
    assert refusal.value.code == code


def test_the_filled_study_is_the_same_in_both_languages(tmp_path):
    english, french = (Computed(new(tmp_path, "study", lang)).result for lang in ("en", "fr"))
    assert (english.language, french.language) == ("en", "fr")
    assert analysis(french)["lambda_fit"] == pytest.approx(analysis(english)["lambda_fit"])
    assert [(f.code, f.cell) for f in french.findings] == [
        (f.code, f.cell) for f in english.findings
    ]


@needs_libreoffice
def test_a_study_saved_by_libreoffice_computes_to_the_same_figures(tmp_path):
    first = Computed(new(tmp_path, "study", "fr"))
    (saved,) = convert([first.path], tmp_path / "saved")
    again = xlrel.compute(saved)
    assert again.findings == first.result.findings
    assert analysis(again)["lambda_fit"] == pytest.approx(analysis(first.result)["lambda_fit"])
