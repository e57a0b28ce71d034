"""A profile as people really lay it out gives the published rate of the clean one."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlrel
from tests.support.profiles import MCU_FIT, MCU_IN_FULL, sample_rows
from xlrel.functions import Caller
from xlrel.workbook.values import NA_ERROR, Date, Grid

FRENCH = [
    "Phase",
    "Durée (h/an)",
    "Marche/Arrêt",
    "Température ambiante (°C)",
    "HR %",
    "ΔT",
    "Nombre de cycles",
    "Durée du cycle",
    "T max",
    "Vibrations (Grms)",
    "Pollution saline",
    "Environnement",
    "Zone d'application",
    "Niveau de protection",
    "Π application",
]
WORDS = {
    "on": "Marche",
    "off": "ARRET",
    "low": "Faible",
    "moderate": "Modérée",
    "hermetic": "Hermétique",
}


def outcome(rows):
    width = max(map(len, rows))
    grid = Grid([[*row, *[None] * (width - len(row))] for row in rows], "Profile")
    return Caller().call(
        "FIDES_LAMBDA", "ic/microcontroller", grid, "LQFP64", None, None, 5.0, 1.0, 1.7, 4.0, 1.7
    )


def with_column(index, heading, change):
    rows = sample_rows()
    rows[0][index] = heading
    for row in rows[1:]:
        row[index] = change(row[index])
    return rows


def with_cell(row, column, value):
    rows = sample_rows()
    rows[row][column] = value
    return rows


def french():
    def typed(cell):
        return (
            f"{cell:,g}".replace(",", "\u202f").replace(".", ",")
            if isinstance(cell, float)
            else WORDS.get(cell, cell)
        )

    return [FRENCH, *([typed(cell) for cell in row] for row in sample_rows()[1:])]


HEAD, *BODY = sample_rows()
BAND = ["Phase", "Hours", "Power", "Climate", None, "Cycling", None, None, None, *HEAD[9:]]
LAYOUTS = {
    "french, typed as text": french(),
    "title, offset and notes": [
        ["Life profile"],
        ["Author", "Temperature lab"],
        [],
        *([None, *r, "x"] for r in sample_rows()),
    ],
    "blank rows and a total": [HEAD, *BODY[:2], [], [" "], *BODY[2:], ["Somme (1 an)", 8759.0], []],
    "a total without a label": [HEAD, *BODY, [None, 8759.0]],
    "capitals and line breaks": [[h.upper().replace(" ", "\n") + "\u200b " for h in HEAD], *BODY],
    "a row of units": [HEAD, [None, "h", None, "°C", "%", "K", None, "(h)", "°C"], *BODY],
    "a band over merged headings": [BAND, [None] * 3 + [*HEAD[3:7], "Duration", HEAD[8]], *BODY],
    "headings again in another order": [
        HEAD,
        *BODY[:3],
        HEAD[::-1],
        *(row[::-1] for row in BODY[3:]),
    ],
    "days": with_column(1, "Duration (days)", lambda hours: hours / 24),
    "years": with_column(1, "Hours [years]", lambda hours: hours / 8760),
    "hours per year": with_column(1, "Hours (/year)", float),
    "minutes": with_column(7, "Cycle duration in min", lambda hours: hours * 60),
    "kelvin": with_column(3, "Temperature (K)", lambda degc: degc + 273.15),
    "fahrenheit": with_column(8, "Max temperature °F", lambda degc: degc * 1.8 + 32),
    "units in the cells": with_column(4, "Humidity", lambda percent: f"{percent:g} %"),
    "true and false": with_column(2, "Power", lambda word: word == "on"),
    "one and zero": with_column(2, "On / Off", lambda word: float(word == "on")),
    "column names of a program": [
        [
            "phase",
            "hours",
            "power",
            "t_ambient_degc",
            "rh_percent",
            "delta_t_degc",
            "cycles",
            "cycle_hours",
            "t_max_degc",
            *HEAD[9:],
        ],
        *BODY,
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    result = outcome(LAYOUTS[layout])
    assert (result.errors, result.remarks) == ((), ())
    assert result.value == pytest.approx(MCU_FIT)


@given(st.permutations(range(15)), st.permutations(BODY), st.integers(0, 4), st.integers(0, 4))
def test_any_order_of_columns_and_rows_at_any_offset(order, body, down, across):
    rows = [[None]] * down + [[None] * across + [row[n] for n in order] for row in [HEAD, *body]]
    assert outcome(rows).value == pytest.approx(MCU_FIT)


def test_the_language_is_that_of_the_headings():
    assert (outcome(french()).language, outcome(sample_rows()).language) == ("fr", "en")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (with_cell(4, 4, 140.0), "Profile!E5: humidity is 140 %. Enter a value from 0 to 100."),
        (with_cell(1, 9, None), "Profile!J2: Grms is blank. Enter it, or 0 if there is none."),
        (with_cell(2, 2, None), "Profile!C3: Power is blank"),
        (with_cell(2, 2, "standby"), 'Profile!C3: "standby" is not a known power state'),
        (with_cell(3, 3, "warm"), 'Profile!D4: "warm" is not a number'),
        (with_cell(3, 7, Date(45000)), "Profile!H4: the cell holds a date"),
        (with_cell(3, 7, 0.0), "Profile!H4: phase"),
        (with_cell(3, 1, "1,000"), "may mean 1 or 1000"),
        (
            with_cell(0, 4, "Humidty"),
            'no column for: Humidity. Add it, or widen the range. Is "Humidty" meant',
        ),
        (
            [[*row, row[3]] for row in sample_rows()],
            'Profile!P1: two columns are headed "Temperature"',
        ),
        (with_column(4, "Humidity", lambda percent: percent / 100), "For 70 % enter 70"),
        ([HEAD, *BODY, ["storage", 100.0]], "Profile!C8: Power is blank"),
        (BODY, "Select the table with its headings"),
        ([HEAD], "lasts 0 h"),
    ],
)
def test_faults_name_the_cell_the_cause_and_the_remedy(rows, message):
    (error,) = outcome(rows).errors
    assert message in str(error)


def test_an_error_value_in_the_table_comes_out():
    assert outcome(with_cell(2, 3, NA_ERROR)).value == NA_ERROR


def test_a_phase_without_cycles_needs_no_other_cycling_figure():
    blank, zero = sample_rows(), sample_rows()
    blank[1][5:9], zero[1][6] = [None, 0.0, "-", None], 0.0
    assert outcome(blank).value == outcome(zero).value < MCU_FIT


def test_odd_but_possible_profiles_are_remarked_on():
    assert [r.code for r in outcome(sample_rows()[:2]).remarks] == ["profile_hours"]
    assert [r.code for r in outcome(with_cell(5, 8, 60.0)).remarks] == ["profile_peak"]
    assert [r.code for r in outcome(with_cell(1, 4, 0.7)).remarks] == ["unusual_input"]
    assert [r.code for r in outcome([*sample_rows(), ["To be confirmed"]]).remarks] == [
        "row_ignored"
    ]


def test_percentages_and_times_are_read_as_the_cell_shows_them():
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in sample_rows():
        sheet.append(row)
    for row in range(2, 8):
        for column, divisor, shown in (("E", 100, "0%"), ("H", 24, "[h]:mm")):
            sheet[f"{column}{row}"].value /= divisor
            sheet[f"{column}{row}"].number_format = shown
    sheet["A9"] = f"=FIDES_LAMBDA({MCU_IN_FULL})".replace("Profile", "A1:O7")
    result = xlrel.compute(workbook)
    assert result.findings == []
    assert result.workbook().active["A9"].value == pytest.approx(MCU_FIT)
