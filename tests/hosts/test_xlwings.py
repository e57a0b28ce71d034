"""Calls go through xlwings' real server, converters and decorators. Only COM is a stand-in."""

import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.profiles import sample_rows
from tests.support.studies import load
from xlrel.analyses.templates import Order, build
from xlrel.functions import FUNCTIONS, Caller
from xlrel.workbook.values import VALUE_ERROR, CellError, Date, Grid

DATE = {"date": [2025, 1, 2]}


def argument(word):
    if word.startswith("{"):
        return [[json.loads(item)] for item in word.strip("{}").split(";")]
    return json.loads(word) if word else "omitted"


def example_calls():
    """Each function's example, then with each argument in turn blank, wrong, or a range."""
    workbook = load(io.BytesIO(build("selftest", Order())))
    tables = {sheet.title: [list(row) for row in sheet.values] for sheet in workbook}
    calls = []
    for name, function in FUNCTIONS.items():
        written = re.search(rf"\b{name}\(([^()]*)\)", function.example)[1]
        words = [word.strip() for word in written.split(",")] if written else []
        given = [tables.get(word) or argument(word) for word in words]
        given += ["omitted"] * (len(function.parameters) - len(given))
        calls.append([name, *given])
        for n, value in enumerate(given):
            others = [None, "text", True, DATE, {"error": "#DIV/0!"}, {"error": "#SPILL!"}]
            if not isinstance(value, list) and value != "omitted":
                others += [[[value], [None]], [[value, {"error": "#N/A"}]]]
            calls += [[name, *given[:n], other, *given[n + 1 :]] for other in others]
    return [
        *calls,
        ["XLREL_LIST", "placements"],
        ["FMECA_MODES", "LED"],
        ["FIDES_ACCELERATION", sample_rows()],
    ]


def headless(name, *arguments):
    def cell(value):
        if isinstance(value, dict):
            return (
                Date(45659)
                if value == DATE
                else VALUE_ERROR
                if value["error"] == "#SPILL!"
                else CellError(value["error"])
            )
        return float(value) if type(value) is int else None if value == "omitted" else value

    def shown(value):
        return value.code if isinstance(value, CellError) else value

    values = [
        Grid([list(map(cell, row)) for row in a]) if isinstance(a, list) else cell(a)
        for a in arguments
    ]
    value = Caller().call(name, *values).value
    if not isinstance(value, Grid):
        return shown(value)
    rows = [list(map(shown, row)) for row in value.rows]
    return rows if len(rows) > 1 else rows[0]


@pytest.fixture(scope="module")
def calls():
    return example_calls()


@pytest.fixture(scope="module")
def replies(calls):
    program = Path(__file__).parent / "programs" / "xlwings_calls.py"
    done = subprocess.run(
        [sys.executable, program],
        input=json.dumps(calls),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_every_function_gives_its_headless_value(calls, replies):
    assert {call[0] for call in calls} == set(FUNCTIONS)
    for call, by_values, by_ranges in zip(calls, replies["values"], replies["ranges"], strict=True):
        assert by_values == by_ranges == headless(*call), call


def test_import_functions_gives_each_its_wrapper_category_and_help(replies):
    imported = replies["imported"]
    assert set(re.findall(r"^Function (\w+)", imported["vba"], re.MULTILINE)) == set(FUNCTIONS)
    for name, function in FUNCTIONS.items():
        options = imported["help"][name]
        assert (options["Category"], options["Description"]) == (
            f"xlrel: {function.category}",
            function.summary,
        )
        assert (options["ArgumentDescriptions"] or []) == [p.help for p in function.parameters]


def test_a_button_reaches_its_action(replies):
    begun, ended = replies["acts"]
    assert (begun[0], ended[0], Path(begun[2][0]).exists()) == (["ok"], ["ok"], False)
