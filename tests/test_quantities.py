import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlrel import InputError
from xlrel.quantities import CELSIUS, HOURS, NUMBER, read_number


@pytest.mark.parametrize(
    ("text", "quantity", "number"),
    [
        ("0,700", NUMBER, 0.7),
        ("1\u00a0000", NUMBER, 1000),
        ("1 234,567", NUMBER, 1234.567),
        ("1'234.5", NUMBER, 1234.5),
        ("1.234,5", NUMBER, 1234.5),
        ("1,234.5", NUMBER, 1234.5),
        ("1,234,567", NUMBER, 1234567),
        ("1,5E+03", NUMBER, 1500),
        ("−40°C", CELSIUS, -40),
        ("3 504 Hrs", HOURS, 3504),
        ("1h30", HOURS, 1.5),
        ("2 ans", HOURS, 17520),
    ],
)
def test_typed_numbers(text, quantity, number):
    assert read_number(text, quantity)[0] == pytest.approx(number)


@pytest.mark.parametrize(
    "text",
    ["", "1 2", "1,2,3", "1.2.3", "5-10", "3 V", "1e999", "1_000", "1,000", "5+", "5 ?", "5/"],
)
def test_text_that_is_not_one_plain_number_is_refused(text):
    with pytest.raises(InputError):
        read_number(text)


def test_other_cells_settle_the_decimal_mark():
    assert [read_number("1,000", decimal_mark=mark)[0] for mark in ",."] == [1, 1000]
    assert [read_number("7.532", decimal_mark=mark)[0] for mark in ",."] == [7532, 7.532]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_is_read_back_with_either_mark(number):
    assert read_number(repr(number))[0] == number
    assert read_number(repr(number).replace(".", ","), decimal_mark=",")[0] == number
