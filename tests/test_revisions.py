"""`xlrel diff` and `xlrel compute --check`."""

import json

import pytest

import xlrel
from tests.support.books import Stored, build
from tests.support.studies import BOARD, Table, analysis, better_audited, bom, lines, timer, warmer
from tests.test_cli import run


def diff(*arguments):
    result = run("diff", *arguments, "--json", "-")
    assert result.exit_code == 0
    return json.loads(result.stdout)


def dearer_relay(workbook):
    Table(workbook["Parts"], "Designators")[11, "Failure rate (FIT)"] = 50


@pytest.mark.parametrize(
    ("change", "cause"), [(dearer_relay, "parts"), (warmer, "profile"), (better_audited, "process")]
)
def test_a_single_change_has_a_single_cause(tmp_path, change, cause):
    found = diff(timer(tmp_path), timer(tmp_path, "b.xlsx", change))
    moved = found["lambda_fit"]["change"]
    assert abs(moved) > 0.1
    assert found["contributions_fit"] == pytest.approx(
        {"parts": 0, "profile": 0, "process": 0, cause: moved}, abs=1e-9
    )
    assert bool(found["parts"]) == (cause == "parts") != bool(found["inputs"])
    assert "xlrel Diagram" in {row["sheet"] for row in found["results"]}


def test_the_causes_of_three_changes_add_up(tmp_path):
    def everything(workbook):
        for change in (dearer_relay, warmer, better_audited):
            change(workbook)

    found = diff(timer(tmp_path), timer(tmp_path, "b.xlsx", everything))
    assert sum(found["contributions_fit"].values()) == pytest.approx(found["lambda_fit"]["change"])
    assert found["contributions_fit"]["parts"] == pytest.approx(50 - 35)


def test_two_bills_of_materials(tmp_path):
    head, *rows = BOARD.replace("R1-R4,2.2k", "R2-R5,2.2k").replace("4.7uF", "10uF").splitlines()
    old = bom(tmp_path, BOARD, "a.csv")
    new = bom(tmp_path, "\n".join([head, *rows[::-1][1:]]), "b.csv")
    found = diff(old.input, new.input)
    assert {row["designator"]: row["change"] for row in found["parts"]} == {
        **{"C1": "changed", "C2": "changed", "R1": "removed", "J1": "removed", "R5": "added"}
    }
    change = analysis(new)["lambda_fit"] - analysis(old)["lambda_fit"]
    assert found["contributions_fit"] == pytest.approx(
        {"parts": change, "profile": 0, "process": 0}
    )
    removed = next(row for row in found["parts"] if row["designator"] == "J1")
    assert removed["old_fit"] == pytest.approx(lines(old)["J1"]["lambda_fit"])
    assert "(aucun changement)" in run("diff", old.input, old.input, "--lang", "fr").stdout
    assert run("diff", old.input, tmp_path / "absent.csv").exit_code == 2


def check(*arguments):
    folder = arguments[0].parent
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = run("compute", "--check", *arguments, "--json", "-")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    return result.exit_code, {each["code"] for each in json.loads(result.stdout)["findings"]}


def test_check_fails_on_stale_results_only(tmp_path):
    source, output = timer(tmp_path), tmp_path / "out.xlsx"
    xlrel.compute(source, output)
    assert check(output, "--strict")[0] == check(source, "-o", output)[0] == 0
    for arguments in (
        [source],
        [timer(tmp_path, "edited.xlsx", warmer, output)],
        [timer(tmp_path, "other.xlsx", better_audited), "-o", output],
    ):
        status, codes = check(*arguments)
        assert status == 1 and "stale_results" in codes


@pytest.mark.parametrize(("stored", "status"), [(3, 0), (3.0001, 1)])
def test_check_compares_stored_formulas(tmp_path, stored, status):
    cells = {"A1": Stored("=3*ARRHENIUS_AF(0.5,40,40)", stored)}
    assert check(build(tmp_path / "a.xlsx", {"S": cells}, by_excel=True))[0] == status


def test_check_compares_a_bill_of_materials_with_its_output(tmp_path):
    source = bom(tmp_path, BOARD, output=tmp_path / "bom.computed.xlsx").input
    assert check(source)[0] == 0
    bom(tmp_path, BOARD.replace("4.7uF", "10uF"))
    assert check(source)[0] == 1


def test_a_missed_objective_fails_only_when_strict(tmp_path):
    def ambitious(workbook):
        workbook["Study"]["B8"] = 1e8

    output = xlrel.compute(timer(tmp_path, change=ambitious), tmp_path / "out.xlsx").output
    assert check(output)[0] == 0
    status, codes = check(output, "--strict")
    assert status == 1 and "objective_missed" in codes
