import math
import random

import pytest

import xlrel
from tests.support.books import computed
from tests.support.outside import convert, needs_libreoffice, needs_reference, reference_rows
from tests.support.studies import BOARD, Table, analysis, bom, load, new, problems
from xlrel.engine.fides import audit

DESIGN_SHARE = 0.16


def answered(path, level_of, ruggedising=None):
    workbook = load(path)
    table = Table(workbook["Audit"], "Level")
    for row in range(300):
        if table[row, "Number"] is not None:
            table[row, "Level"] = level_of(table[row, "Phase"])
    for row, level in enumerate(ruggedising or []):
        Table(workbook["Ruggedising"], "Level")[row, "Level"] = level
    return workbook


def live(workbook):
    """The worst and the best of both factors, as the sheet's own formulas give them."""
    return [cell.value for row in workbook["Audit summary"]["B5:C6"] for cell in row]


def engine(result):
    found = analysis(result, "audit")
    return [*found["pi_process_range"][::-1], *found["pi_ruggedising_range"][::-1]]


@needs_reference
@pytest.mark.parametrize("name", ["2009", "2022", "ruggedising"])
def test_the_grids_are_those_of_the_reference(name):
    rows = reference_rows(f"fides/{name if name == 'ruggedising' else f'audit_{name}'}.csv")
    assert [(r.number, r.weight) for r in audit.grid(name)] == [
        (row["number"], float(row["weight"])) for row in rows
    ]
    for row in audit.grid(name):
        assert (row.question.en[-1], row.question.fr[-1]) == ("?", "?")


@pytest.mark.parametrize("edition", ["2022", "2009"])
@pytest.mark.parametrize(("level", "score"), [("N1", 0), ("N2", 1 / 3), ("N4", 1)])
def test_one_level_throughout(tmp_path, edition, level, score):
    path = new(tmp_path, "audit", blank=True, edition=edition)
    result = xlrel.compute(answered(path, lambda _: level, [level] * 16))
    expected = [math.exp(2.079 * (1 - score))] * 2 + [math.exp(0.7 * (1 - score))] * 2
    assert engine(result) == pytest.approx(expected)
    assert live(result.workbook()) == pytest.approx(expected)
    assert problems(result) == problems(result, "warning") == []


@pytest.mark.parametrize(("design", "worst"), [(None, math.exp(2.079 * DESIGN_SHARE)), ("NA", 1)])
def test_unanswered_is_not_the_same_as_not_applicable(tmp_path, design, worst):
    path = new(tmp_path, "audit", blank=True)
    result = xlrel.compute(answered(path, lambda p: design if p == "Design" else "N4", ["N4"] * 16))
    assert engine(result)[:2] == pytest.approx([worst, 1])
    assert live(result.workbook())[:2] == pytest.approx([worst, 1])
    assert ("audit_incomplete" in [f.code for f in result.findings]) is (design is None)


@needs_libreoffice
def test_libreoffice_computes_the_live_figures_as_the_engine_does(tmp_path):
    paths = []
    for seed, edition in enumerate(["2022", "2009"]):
        choose = random.Random(seed).choice
        levels = ["N1", "N2", "N3", "N4", "NA", None, "n3", " N4 ", "N/A"]
        path = new(tmp_path, "audit", blank=True, edition=edition)
        workbook = answered(
            path, lambda _, c=choose, x=levels: c(x), [choose(levels) for _ in range(16)]
        )
        Table(workbook["Audit"], "Level").put(3, {"Weight": 90, "Level": "N2"})
        workbook.save(path)
        paths.append(path)
    for path, saved in zip(paths, convert(paths, tmp_path / "saved"), strict=True):
        result = xlrel.compute(path)
        assert problems(result) == []
        assert live(load(saved, data_only=True)) == pytest.approx(engine(result), rel=1e-12)


def test_a_bad_level_is_named_and_stops_the_live_figure(tmp_path):
    workbook = answered(new(tmp_path, "audit", blank=True), lambda _: "N3")
    workbook["Audit"]["E9"] = "N7"
    result = xlrel.compute(workbook)
    assert ("unknown_word", "Audit", "E9") in problems(result)
    assert result.workbook()["Audit"]["J9"].value


def test_each_gain_is_what_the_prediction_loses_when_the_row_reaches_n4(tmp_path):
    bom(tmp_path, BOARD, output=tmp_path / "study.xlsx")
    workbook = answered(tmp_path / "study.xlsx", lambda _: "N2", ["N2"] * 16)
    before = xlrel.compute(workbook)
    assert analysis(before)["pi_process"] == pytest.approx(math.exp(2.079 * 2 / 3))
    gains = analysis(before, "audit").tables["recommendations"]
    assert gains["gain_fit"].is_monotonic_decreasing
    for sheet in ("Audit", "Ruggedising"):
        own = gains["recommendation"].str.startswith("Ruggedising") == (sheet == "Ruggedising")
        top = gains[own].iloc[0]
        cell = workbook[sheet][top["cell"]]
        cell.value = "N4"
        after = analysis(xlrel.compute(workbook))["lambda_fit"]
        cell.value = "N2"
        assert analysis(before)["lambda_fit"] - after == pytest.approx(top["gain_fit"])


def test_the_worksheet_functions(tmp_path):
    rows = [
        ["Phase", "Number", "Weight", "Level"],
        ["Design", 1, 30, "N4"],
        ["Design", 2, 10, "N2"],
        ["Design", 3, 10, None],
        ["Design", 4, 99, "NA"],
    ]
    cells = {f"{'ABCD'[c]}{r + 1}": v for r, row in enumerate(rows) for c, v in enumerate(row)}
    cells |= {
        "F1": "=FIDES_PI_PROCESS(A1:D5)",
        "F2": '=FIDES_PI_PROCESS(A1:D5,"best")',
        "F3": '=FIDES_PI_RUGGEDISING(B1:D5,"worst")',
    }
    book = computed(tmp_path, cells, profile=False)
    worst, best = 1 - 100 / 150, 1 - 130 / 150
    expected = [math.exp(2.079 * worst), math.exp(2.079 * best), math.exp(0.7 * worst)]
    assert [book[f"F{n}"] for n in (1, 2, 3)] == pytest.approx(expected)
    assert ("warning", "audit_incomplete", "F1") in book.problems
