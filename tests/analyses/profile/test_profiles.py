import pytest

import xlrel
from tests.support.books import Computed
from tests.support.outside import convert, needs_libreoffice, needs_reference
from tests.support.profiles import profile_of, reference_profile_rows
from tests.support.studies import Table, analysis, bom, load, new, problems
from xlrel.engine import fides

OFFICE_HOURS = [219, 219, 328.5, 1314, 3175.5, 3504]  # methods.md
FAULTS = [
    {"Hours (h)": 3000},
    {"Cycles": 3650},
    {"Max temperature (°C)": 30},
    {"Humidity (%)": 140},
    {"Grms": -1},
    {"Temperature (°C)": -300},
    {"Temperature (°C)": None},
]


def rate(profile):
    return fides.failure_rates("ic/microcontroller", profile, "LQFP64", temp_rise=5).lambda_fit[0]


def test_the_office_computer_of_the_course():
    phases = fides.preset("office_computer").phases
    assert sorted(phase.hours for phase in phases) == pytest.approx(OFFICE_HOURS)
    (full,) = (phase for phase in phases if phase.ambient_degc == 45)
    assert (full.cycles, full.swing_degc, full.peak_degc) == (1314, 10, 45)


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_schedule_sheet_builds_the_office_computer(tmp_path, lang):
    book = Computed(new(tmp_path, "profile", lang))
    assert book.problems == []
    phases = analysis(book.result, "profile").tables["phases"][2:]
    assert sorted(phases["hours"]) == pytest.approx(OFFICE_HOURS)
    assert 1314 in list(phases["cycles"])


def test_a_day_that_is_not_whole_is_named(tmp_path):
    workbook = load(new(tmp_path, "profile"))
    Table(workbook["Schedule"], "State")[0, "To (h)"] = 20
    result = xlrel.compute(workbook)
    assert [sheet for _, sheet, _ in problems(result)] == ["Schedule"]
    assert Table(result.workbook()["Schedule"], "State")[0, "Check"]


@needs_reference
@pytest.mark.parametrize("name", ["sample_sealed", "sample_open"])
def test_presets_are_the_reference_profiles(name):
    assert rate(fides.preset(name)) == pytest.approx(rate(profile_of(reference_profile_rows(name))))


def faulty(tmp_path, number):
    workbook = load(new(tmp_path, "profile")) if number == 0 else load(tmp_path / "clean.xlsx")
    workbook.save(tmp_path / "clean.xlsx")
    Table(workbook["Profile"], "Phase").put(0, FAULTS[number])
    workbook.save(tmp_path / f"fault{number}.xlsx")
    return tmp_path / f"fault{number}.xlsx"


@needs_libreoffice
def test_each_fault_is_shown_live_and_reported(tmp_path):
    paths = [faulty(tmp_path, number) for number in range(len(FAULTS))]
    *saved, clean = convert([*paths, tmp_path / "clean.xlsx"], tmp_path / "saved")
    table = Table(load(clean, data_only=True)["Profile"], "Phase")
    assert not any(table[row, "Check"] for row in range(10))
    assert xlrel.compute(clean).findings == []
    for fault, path, other in zip(FAULTS, paths, saved, strict=True):
        result = xlrel.compute(path)
        shown = Table(load(other, data_only=True)["Profile"], "Phase")[0, "Check"]
        assert shown, fault
        assert Table(result.workbook()["Profile"], "Phase")[0, "Check"] == shown
        assert [f for f in result.findings if f.sheet == "Profile"], fault


def test_the_live_application_factor_is_the_engines(tmp_path):
    result = xlrel.compute(new(tmp_path, "profile"))
    table = Table(result.workbook()["Profile"], "Phase")
    expected = [phase.pi_application for phase in fides.preset("indoor").phases]
    assert [table[row, "Π used"] for row in (0, 1)] == pytest.approx(expected)


def test_profiles_are_compared_and_merged_by_weight(tmp_path):
    text = "Designator,Value,Footprint,Temp rise\nU1,STM32F405RGT6,LQFP-64,5\n"
    bom(tmp_path, text, output=tmp_path / "study.xlsx")
    workbook = load(tmp_path / "study.xlsx")
    table = Table(workbook["Profile"], "Phase")
    for row in (0, 1):
        inputs = {h: table[row, h] for h in table.columns if not str(table[row, h]).startswith("=")}
        table.put(row + 2, inputs | {"Humidity (%)": 95})
    table.put(0, {"Profile": "Dry", "Profile weight": 3})
    table.put(2, {"Profile": "Damp", "Profile weight": 1})
    found = analysis(xlrel.compute(workbook))
    rates = dict(found.tables["by_profile"].set_index("name")["lambda_fit"])
    assert rates["Damp"] > rates["Dry"] == pytest.approx(rate(fides.preset("indoor")))
    assert found["lambda_fit"] == pytest.approx(0.75 * rates["Dry"] + 0.25 * rates["Damp"])
    workbook["Study"]["B6"] = "damp"
    assert analysis(xlrel.compute(workbook))["lambda_fit"] == pytest.approx(rates["Damp"])
