import re

import pytest

import xlrel
from tests.support.books import Computed
from tests.support.outside import ROOT
from tests.support.profiles import MCU_FIT, sample_rows
from tests.support.studies import new
from xlrel import manual
from xlrel.functions import FUNCTIONS, Caller
from xlrel.functions.about import word_lists
from xlrel.workbook.values import NA_ERROR, NUM_ERROR, VALUE_ERROR, Grid


def call(name, *arguments, language=None):
    cells = [float(a) if type(a) is int else a for a in arguments]
    value = Caller(language).call(name, *cells).value
    return value.rows if isinstance(value, Grid) else value


def mcu(*more):
    return ("ic/microcontroller", Grid(sample_rows()), "LQFP64", None, None, 5, *more)


@pytest.mark.parametrize("ea", [0.5, "0,5", " 0.5 ", "0,5 eV", "5E-1"])
def test_text_is_read_as_a_number(ea):
    assert call("ARRHENIUS_AF", ea, "40 °C", "398.15 K") == pytest.approx(52.2292, rel=1e-6)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((3000, 8, 90), NUM_ERROR),
        ((3000, 8, 1), NUM_ERROR),
        ((3000, 1.5, 0.8), NUM_ERROR),
        ((-1, 8, 0.8), NUM_ERROR),
        ((3000, 8, 0.8, "time", 3), NUM_ERROR),
        ((3000, None, 0.8), VALUE_ERROR),
        ((3000, " ", 0.8), VALUE_ERROR),
        ((3000, 8), VALUE_ERROR),
        ((3000, True, 0.8), VALUE_ERROR),
        (("3,000", 8, 0.8), VALUE_ERROR),
        (("nan", 8, 0.8), VALUE_ERROR),
        ((3000, 8, 0.8, "never"), VALUE_ERROR),
        ((3000, 8, 0.8, "time", 1, 1), VALUE_ERROR),
        ((None, NA_ERROR, 0.8), NA_ERROR),
    ],
)
def test_faults_give_their_error_value(arguments, error):
    assert call("CHI2_MTBF_LOW", *arguments) == error


def test_blank_optional_arguments_and_french_words():
    for more in [(), (None, None), ("", ""), ("TRONQUÉ", "1")]:
        assert call("CHI2_MTBF_LOW", "3 000", 8, "80 %", *more) == pytest.approx(263.626, abs=5e-4)


def test_an_overflow_is_an_error():
    assert call("ARRHENIUS_AF", 10, -273, 1000) == NUM_ERROR


def test_a_column_gives_a_column_with_errors_in_their_rows():
    column = Grid([[40.0], [None], [125.0], [NA_ERROR]])
    assert call("ARRHENIUS_AF", 0.5, column, 125) == [
        [pytest.approx(52.2292)],
        [VALUE_ERROR],
        [1],
        [NA_ERROR],
    ]


def test_a_column_and_a_row_give_a_grid_but_unequal_columns_are_refused():
    column, row = Grid([[40.0], [125.0]]), Grid([[40.0, 125.0]])
    assert call("ARRHENIUS_AF", 0.5, column, row) == [
        pytest.approx([1, 52.2292]),
        pytest.approx([1 / 52.2292, 1]),
    ]
    assert call("ARRHENIUS_AF", Grid([[0.5]] * 3), column, 125) == VALUE_ERROR


def test_fides_parts_and_placements_by_label():
    profile = Grid(sample_rows())
    parts = Grid([["Microcontrôleur"], ["MICROCONTROLLER"], ["ic / microcontroller"]])
    assert (
        call("FIDES_LAMBDA", parts, profile, "lqfp", "64", None, "5")
        == [[pytest.approx(MCU_FIT)]] * 3
    )
    by_label = call("FIDES_LAMBDA", *mcu("Interface numérique"))
    assert by_label == call("FIDES_LAMBDA", *mcu("1,6"))
    assert call("FIDES_PI_INDUCED", "digital", 4.8, 1.7, "ic/fpga") == pytest.approx(8.99428)


def test_the_breakdown_is_labelled_and_adds_up():
    table = call("FIDES_BREAKDOWN", *mcu())
    assert [row[0] for row in table] == ["Phase", *(row[0] for row in sample_rows()[1:]), "Total"]
    assert table[-1][-1] == pytest.approx(MCU_FIT) == sum(table[-1][1:-1])
    assert call("FIDES_BREAKDOWN", *mcu(*[None] * 6, "humidité")) == table[-1][4]
    assert call("FIDES_BREAKDOWN", *mcu(), language="fr")[0][1] == "Thermique (FIT)"
    assert call("FIDES_BREAKDOWN", *mcu(*[None] * 5, "winter")) == VALUE_ERROR


def test_the_mean_acceleration_is_weighted_by_hours():
    vibration = sum(row[1] * (row[9] / 0.5) ** 1.5 for row in sample_rows()[1:]) / 8759
    assert call("FIDES_ACCELERATION", Grid(sample_rows()), "vibration") == pytest.approx(vibration)
    assert call("FIDES_ACCELERATION", Grid(sample_rows()))[-1][5] == pytest.approx(vibration)


def test_why_gives_the_error_or_the_defaults():
    assert "Did you mean resistor/melf" in call(
        "XLREL_WHY", "fides_lambda", "resistor/mlef", Grid(sample_rows())
    )
    assert "pi_process was not given" in call("XLREL_WHY", "FIDES_LAMBDA", *mcu())
    assert "use_temp is the error #N/A" in call("XLREL_WHY", "ARRHENIUS_AF", 0.7, NA_ERROR, 125)
    assert call("XLREL_WHY", "ARRHENIUS_AF", 0.7, 55, 125) == "OK"
    assert call("XLREL_WHY", "SUM") == VALUE_ERROR


def test_lists_and_version():
    for topic, words in word_lists().items():
        assert [row[0] for row in call("XLREL_LIST", topic)[1:]] == list(words)
    assert "SOT23" in [row[0] for row in call("XLREL_LIST", "Boîtiers")]
    assert (call("XLREL_LIST", None, 1), call("XLREL_LIST", "parts", 999)) == ("parts", "")
    assert call("XLREL_LIST", "colours") == VALUE_ERROR
    assert call("XLREL_VERSION") == xlrel.__version__


def test_every_function_has_an_example_and_it_is_true(tmp_path):
    book = Computed(new(tmp_path, "selftest"))
    for row, function in enumerate(FUNCTIONS.values(), 7):
        value = book[f"B{row}"]
        assert function.name in function.example
        assert function.example.endswith(
            f" gives {value if isinstance(value, str) else f'{value:.6g}'}"
        )
    assert book["A4"] == "PASS"


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_declarations_fit_excels_limits(function):
    names = [parameter.name for parameter in function.parameters]
    assert len("".join(names)) + len(names) <= 254
    assert all(
        0 < len(text) <= 255 for text in [function.summary, *(p.help for p in function.parameters)]
    )
    assert not any(re.fullmatch(r"type|end|scale|date|_.*|[a-z]{1,3}\d+", name) for name in names)


@pytest.mark.parametrize(("name", "text"), manual.pages().items(), ids=manual.pages())
def test_generated_pages_are_up_to_date(name, text):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text
