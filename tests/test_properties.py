"""What must hold for any input to the readers and parsers."""

import contextlib
import itertools
import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlrel
from tests.support.outside import FUZZ, ROOT
from tests.support.profiles import profile_of, sample_rows
from tests.support.studies import load
from xlrel.engine.fides import packages
from xlrel.engine.fides.coefficients import Lookup, table
from xlrel.engine.parts import designators
from xlrel.engine.parts.recognition import KINDS, Wording, recognise
from xlrel.findings import InputError
from xlrel.functions.life_profile import read_life_profile
from xlrel.workbook import formula_text
from xlrel.workbook.palette import INPUT
from xlrel.workbook.values import NA_ERROR, Date, Grid, Percentage


def made_of(*pieces):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=12).map("".join)


WORDS = made_of(
    *"RCUJ0123456789-,; ./_?²٣", "to", "..", "QFN", "SOT", "uF", "k", "V", "1/", "x", "mm"
)
CELLS = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from(
        [None, True, NA_ERROR, Date(45000), Percentage(0.5), "Total", *sample_rows()[0]]
    ),
    made_of(*"0123456789.,-e %h:", "°C"),
)


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 14), CELLS), max_size=4))
def test_a_spoilt_table_is_read_or_its_fault_is_placed(changes):
    rows = sample_rows()
    for row, column, cell in changes:
        rows[row][column] = cell
    try:
        hours = [phase.hours for phase in read_life_profile(Grid(rows, "S")).content.phases]
    except InputError as error:
        assert error.place.sheet == "S" and error.cause.en and error.cause.fr
    else:
        assert min(hours) >= 0 and sum(hours) > 0


@given(
    st.sampled_from(
        [str.upper, str.lower, " {} ".format, lambda text: text.replace(" ", "\u00a0")]
    ),
    st.sampled_from(["{:.6f}", "{:.6e}", " {:_.6f} "]),
    st.sampled_from(".,"),
)
def test_a_table_typed_as_text_is_the_same_table(respell, form, mark):
    def typed(cell):
        if isinstance(cell, float):
            return form.format(cell).replace(".", mark).replace("_", " ")
        return cell

    head, *body = sample_rows()
    rows = [[respell(cell) for cell in head], *([typed(cell) for cell in row] for row in body)]
    assert read_life_profile(Grid(rows)).content == read_life_profile(Grid([head, *body])).content
    assert len(profile_of(sample_rows()).phases) == len(body)


@given(
    st.lists(st.tuples(st.sampled_from(["R", "C", "TP", "U$"]), st.integers(1, 30)), unique=True),
    st.sampled_from([", ", ",", " ", "; ", "\n"]),
    st.sampled_from(["-", " - ", "..", " à ", "–"]),
)
def test_designators_come_back_from_their_ranges(parts, separator, dash):
    names = [f"{letters}{number}" for letters, number in sorted(parts)]
    text = designators.compact(names).replace(", ", separator).replace("-", dash)
    assert designators.expand(text) == names


@given(WORDS, st.none() | st.integers(0, 5))
def test_any_text_gives_designators_or_a_message(text, quantity):
    with contextlib.suppress(InputError):
        names = designators.expand(text, quantity)
        assert all(name and name == name.strip() for name in names)
        assert bool(names) >= any(letter.isalnum() for letter in text)


@given(
    st.sampled_from([row for row in table("ic_packages") if "2022" in row["edition"]]),
    st.sampled_from(["{name}-{pins}", "{pins}-{name}", "{name} {pins}", " {name}{pins}"]),
    st.sampled_from([str.upper, str.lower]),
)
def test_a_package_is_found_however_its_pins_are_written(row, form, case):
    pins = int(row["pins_max"] or 100)
    name = case(form.format(name=row["package"], pins=pins))
    if not any(letter.isdigit() for letter in row["package"]):
        assert packages.ic_package(name, None, Lookup("2022")) == (row, pins)


@given(WORDS, WORDS, st.sampled_from(["", "R", "C", "U", "D", "J", "L"]))
def test_any_text_is_recognised_or_left_unknown(value, footprint, prefix):
    found = recognise(Wording(prefix, value, footprint, value + footprint))
    assert found.kind in (None, *KINDS) and all(x >= 0 for x in found.figures.values())
    with contextlib.suppress(InputError):
        assert packages.discrete_package(footprint, Lookup("2022")) in table("discrete_packages")


@given(made_of(*"()\"',![]{}$:+1 ", "A1", "F(", "_xll.G(", "[1]!", "5:6"))
def test_the_scanner_takes_any_text(text):
    for call in formula_text.calls(text):
        assert text[call.end - 1] == ")"
        edges = [call.start, *(edge for span in call.arguments for edge in span), call.end]
        assert edges == sorted(edges)
        assert call.parent is None or call.parent.start < call.start < call.end < call.parent.end
    assert formula_text.replace_words(text, lambda *_: None) == text
    assert formula_text.Movable(text).moved(3, 2).count("(") == text.count("(")


JUNK = [
    0,
    -1,
    1e300,
    1e-300,
    0.5,
    1,
    3,
    10**9,
    "",
    "x",
    "1,000",
    "=1/0",
    True,
    "R1-R3",
    "a; b",
    "²",
]
TEMPLATES = """profile fmea fmeca rate campaign demonstration growth life accelerated wearout
degradation diagram availability tree markov petri functional""".split()  # noqa: SIM905


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        *itertools.product(TEMPLATES + ["timer", "study"] * bool(FUZZ), range(1 + FUZZ)),
        *[("life", 40), ("accelerated", 46)] * (not FUZZ),  # lives too short for a float
    ],
)
def test_junk_in_a_template_gives_findings_and_no_crash(name, seed):
    draw = random.Random(f"{name}{seed}")
    workbook = load(ROOT / "workbooks" / f"{name}-{draw.choice(['en', 'fr'])}.xlsx")
    sheets = [sheet for sheet in workbook if sheet.sheet_state == "visible"]
    for sheet in sheets:
        rows = sheet.iter_rows(min_row=4, max_row=40)
        cells = [c for row in rows for c in row if c.value is not None and c.data_type != "f"]
        inputs = [cell for cell in cells if cell.fill.fgColor.rgb.endswith(INPUT[1:])] or cells
        for cell in draw.sample(inputs, min(len(inputs), draw.randint(1, 2))):
            cell.value = draw.choice([*JUNK, draw.choice(inputs).value])
    result = xlrel.compute(workbook)
    assert all(finding.message for finding in result.findings)
    assert "NaN" not in json.dumps(result.to_json())
