"""Everything here runs in a real LibreOffice, in a profile of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import xlrel
from tests.support.books import Stored, build, link_to_addin
from tests.support.outside import convert, needs_libreoffice
from tests.support.profiles import MCU, MCU_FIT
from tests.support.studies import analysis, load
from tests.test_cli import run

pytestmark = [
    needs_libreoffice,
    pytest.mark.skipif(sys.platform != "linux", reason="drives Debian's LibreOffice"),
]

OWN_MACRO = (
    '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Mine" '
    'script:language="StarBasic">Function Answer()\nAnswer = 42\nEnd Function</script:module>'
)
CALLS = {
    "A1": 0.5,
    "B1": "=ARRHENIUS_AF(A1,40,125)",
    "B2": f"=ROUND(FIDES_LAMBDA({MCU},,,,1.7),3)",
    "B3": '=FIDES_LAMBDA("ic/microcontroller",Profile,"LQFP64",,,Z9)',
    "B4": "=ARRHENIUS_AF(1/0,40,125)",
    "B6": "=[1]!FMEA_RPN(2,3,4)",
    "B7": '=FIDES_LAMBDA("capacitor/ceramic_2_low",Profile,,,,,1)',
    "D1:E2": '=FMECA_MODES("LED")',
}


def snapshot(folder):
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("office é")


@pytest.fixture(scope="module")
def seen(folder):
    profile = folder / "profile"
    assert run("install", "--host", "libreoffice", "--profile", profile).exit_code == 0
    index = profile / "user/basic/Standard/script.xlb"
    index.with_name("Mine.xba").write_text(OWN_MACRO)
    mine = '<library:element library:name="Mine"/></library:library>'
    index.write_text(index.read_text().replace("</library:library>", mine))
    assert run("install", "--profile", profile).exit_code == 0
    run("new", "selftest", folder / "self-test.xlsx")
    run("new", "study", folder / "study.xlsm")
    link_to_addin(
        build(
            folder / "calls.xlsx",
            {
                "S": {
                    cell: c if ":" in cell or cell == "A1" else Stored(c, "")
                    for cell, c in CALLS.items()
                }
            },
        )
    )
    program = Path(__file__).parent / "programs" / "libreoffice_session.py"
    # LibreOffice's Python takes its library from the first python3 on the path.
    environment = os.environ | {"PATH": f"/usr/bin:{os.environ['PATH']}"}
    done = subprocess.run(
        ["/usr/bin/python3", program, folder],
        env=environment,
        capture_output=True,
        text=True,
        timeout=240,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_self_test_passes_and_the_users_macro_is_kept(seen):
    assert (seen["self_test"], seen["own_macro"], seen["menu"]) == (
        "PASS",
        42,
        ["Check", "Compute"],
    )


def test_the_self_test_fails_where_xlrel_is_not_installed(tmp_path):
    run("new", "selftest", tmp_path / "test.xlsx")
    (saved,) = convert([tmp_path / "test.xlsx"], tmp_path / "saved")
    assert load(saved, data_only=True).active["A4"].value == "FAIL"


def test_an_edit_changes_the_cell_and_a_dead_worker_is_replaced(seen):
    # The factor is 52.2292 at 0.5 eV (methods.md), and its logarithm follows Ea.
    values = [seen["first"], seen["edited"], seen["restarted"]]
    assert values == pytest.approx([52.2292, 52.2292**1.4, 52.2292], rel=1e-5)
    assert seen["same_worker"]


def test_tables_skips_blanks_and_errors(seen):
    assert seen["table"] == [["Open", 0.7], ["Short", 0.3]]
    assert seen["skipped"] == [f"{MCU_FIT:.3f}", "#VALUE!", "#DIV/0!"]


def test_check_names_a_cell_where_a_skipped_argument_passed_for_zero(seen):
    assert ["B7", "live_value_differs"] in seen["checked"]


def test_check_binds_the_calls_that_excel_saved(seen):
    assert seen["linked"] == ["24", "=FMEA_RPN(2;3;4)"]


def test_compute_adds_the_result_sheets_and_the_button_replaces_them(seen, folder):
    headless = xlrel.compute(folder / "study.xlsm")
    assert seen["after"] == seen["again"] == headless.workbook().sheetnames
    assert seen["after"][: len(seen["before"])] == seen["before"]
    found = analysis(headless)
    assert seen["rate"] == pytest.approx(found["lambda_fit"])
    assert seen["linked_rate"] == pytest.approx(found["lambda_fit"] * 8 / found["pi_process"])
    assert seen["charts"] == {
        "xlrel Prediction": ["xlrel Prediction", 7],
        "xlrel Audit": ["xlrel Audit", 2],
    }


def test_a_failure_leaves_the_workbook_as_it_was(seen):
    assert seen["protected"] == [seen["again"], seen["linked_rate"]]


def test_the_saved_files_compute_headless_to_the_same_values(seen, folder):
    study = xlrel.compute(folder / "study-saved.xlsx")
    assert analysis(study)["lambda_fit"] == pytest.approx(seen["linked_rate"])
    saved = folder / "self-test-saved.xlsx"
    live, headless = (
        [row[0].value for row in workbook.worksheets[0].iter_rows(min_row=7, min_col=2)]
        for workbook in (load(saved, data_only=True), xlrel.compute(saved).workbook())
    )
    assert live == [pytest.approx(v, rel=1e-12) if isinstance(v, float) else v for v in headless]


def test_uninstall_removes_what_install_wrote_and_doctor_follows(tmp_path):
    run("install", "--profile", tmp_path)
    run("uninstall", "--profile", tmp_path)
    before = snapshot(tmp_path)
    assert not any(b"xlrel" in (content or b"") for content in before.values())
    assert "xlrel install --host libreoffice" in run("doctor", "--profile", tmp_path).stdout
    run("install", "--profile", tmp_path)
    assert run("doctor", "--profile", tmp_path).exit_code == 0
    (tmp_path / "user/Scripts/python/xlrel_bridge.py").unlink()
    assert run("doctor", "--profile", tmp_path).exit_code == 1
    (tmp_path / ".lock").touch()
    assert "Close it first" in run("uninstall", "--profile", tmp_path).output
    (tmp_path / ".lock").unlink()
    assert run("uninstall", "--profile", tmp_path).exit_code == 0
    assert snapshot(tmp_path) == before
