"""The Python side of each button, and the VBA that brings its sheets in."""

import shutil
from pathlib import Path

import pytest
from pyopenvba.apps.excel import ExcelApplication

from tests.support.books import build
from tests.support.studies import BOARD, load, new
from xlrel.analyses.templates import TEMPLATES
from xlrel.hosts import actions
from xlrel.hosts.excel import addin, buttons, ribbon

BAD = {"S": {"A1": "=CHI2_MTBF_LOW(3000,8,90)", "A2": "=ARRHENIUS_AF(0.5,40,125)"}}


@pytest.fixture
def folder(tmp_path):
    return Path(actions.run("begin", "en", "", str(tmp_path)).split("\n")[2])


def act(action, folder, copy=None, argument="", language="en"):
    if copy:
        shutil.copyfile(copy, folder / "copy-of-workbook.xlsx")
    return actions.run(action, language, str(folder), argument).split("\n")


def test_compute_gives_the_result_sheets_alone(tmp_path, folder):
    status, message, path, *sheets = act("compute", folder, new(tmp_path, "audit"))
    assert (status, message, sheets) == ("ok", "xlrel: no findings", ["swap\txlrel Audit"])
    assert load(path).sheetnames == ["xlrel Audit"]
    assert (act("end", folder)[0], folder.exists()) == ("ok", False)


def test_check_gives_findings_that_link_to_their_cells(tmp_path, folder):
    _, message, path, *sheets = act("check", folder, build(tmp_path / "b.xlsx", BAD), language="fr")
    assert (message, sheets) == ("xlrel : 1 erreur", ["swap\txlrel Findings"])
    assert load(path).active["C5"].hyperlink.location == "'S'!A1"


def test_a_failure_is_one_readable_line(tmp_path, folder):
    (tmp_path / "b.xlsx").write_text("not a workbook")
    status, message, _ = act("compute", folder, tmp_path / "b.xlsx")
    assert (status, "Traceback" in message) == ("failed", False)
    assert (act("end", tmp_path)[0], tmp_path.exists()) == ("failed", True)


def test_explain_help_new_and_import(tmp_path, folder):
    def texts(reply):
        return " ".join(
            str(cell) for sheet in load(reply[2]) for row in sheet.values for cell in row
        )

    assert "52.229" in texts(act("explain", folder, build(tmp_path / "b.xlsx", BAD), "'S'!A2"))
    assert "Calculer" in texts(act("help", folder, language="fr"))
    assert "FIDES_LAMBDA" in texts(act("help", folder))
    assert "AMDEC" in load(act("new", folder, argument="fmeca", language="fr")[2]).sheetnames
    assert all(f'tag="{name}"'.encode() in ribbon.xml() for name in TEMPLATES if name != "mapping")
    (tmp_path / "carte é.csv").write_text(BOARD, encoding="utf-8")
    assert (
        "xlrel Prediction"
        in load(act("import", folder, argument=str(tmp_path / "carte é.csv"))[2]).sheetnames
    )


def test_on_a_mac_the_request_and_the_reply_are_files(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    home = tmp_path / buttons.MAC_FOLDER
    (home / "é").mkdir(parents=True)
    (home / "xlrel-request.txt").write_text(
        f"begin\nfr\n\n{home / 'é'}".encode("utf-16-be").hex().upper() + "\r"
    )
    buttons.act_on_mac()
    status, _, made = (
        bytes.fromhex((home / "xlrel-reply.txt").read_text()).decode("utf-16-be").split("\n")
    )
    assert (status, Path(made).parent) == ("ok", home / "é")


def bring(path, reply, before=""):
    """Run the add-in's own VBA on a workbook. Return the application, and any error's message."""
    excel = ExcelApplication.open(path)
    excel.add_module(addin.modules("")["XlrelSheets"], name="XlrelSheets")
    lines = ", ".join('"' + line.replace("\t", '" & vbTab & "') + '"' for line in reply)
    driver = f"""
Function XlrelText(english, french)
    XlrelText = english
End Function
Function Main()
    Application.DisplayAlerts = False
    {before}
    On Error Resume Next
    XlrelBring ActiveWorkbook, Array({lines})
    Main = Err.Description
End Function
"""
    excel.add_module(driver, name="Driver")
    return excel, excel.run("Main")


@pytest.mark.parametrize("is_referenced", [False, True])
def test_sheets_are_brought_in_and_references_to_them_keep_working(tmp_path, folder, is_referenced):
    own = BAD["S"] | ({"B1": "='xlrel Findings'!A5"} if is_referenced else {})
    sheets = {
        "S": own,
        "xlrel Findings": {"A5": "old", "A90": "old"},
        "xlrel Audit": {"A1": "stale"},
        "Last": {"A1": 1},
    }
    path = build(tmp_path / "b.xlsx", sheets, profile=False)
    excel, error = bring(path, act("compute", folder, path))
    assert (error, [sheet.name for sheet in excel.sheets()]) == (
        "",
        ["S", "xlrel Findings", "Last"],
    )
    assert (
        excel.sheet("xlrel Findings").value("A5"),
        excel.evaluate('IsEmpty(Sheets(2).Range("A90").Value)'),
    ) == ("error", True)
    assert excel.sheet("S").formula("A1") == own["A1"]
    assert excel.sheet("S").formula("B1") == own.get("B1", "")
    assert len(excel.workbooks()) == 1


@pytest.mark.parametrize(
    ("before", "extra"), [("ActiveWorkbook.Protect , True", []), ("", ["swap\txlrel Absent"])]
)
def test_a_failure_leaves_the_workbook_as_it_was(tmp_path, folder, before, extra):
    path = build(tmp_path / "b.xlsx", BAD | {"xlrel Findings": {"A5": "old"}}, profile=False)
    excel, error = bring(path, act("compute", folder, path) + extra, before)
    assert error
    assert ([sheet.name for sheet in excel.sheets()], excel.sheet(2).value("A5")) == (
        ["S", "xlrel Findings"],
        "old",
    )
    assert len(excel.workbooks()) == 1
