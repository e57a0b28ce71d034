"""Installing for Excel, in a home folder of the test's own."""

import json
from pathlib import Path

import pytest

from tests.hosts.test_libreoffice import snapshot
from tests.test_cli import run
from xlrel.hosts import commands, doctor
from xlrel.hosts.excel import installing


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setattr(commands, "SYSTEM", "win32")
    return tmp_path


@pytest.mark.parametrize(("system", "folder"), [("win32", "XLSTART"), ("darwin", "Excel")])
def test_uninstall_removes_exactly_what_was_installed(home, monkeypatch, system, folder):
    monkeypatch.setattr(commands, "SYSTEM", system)
    (home / "Roaming/Microsoft/Excel/XLSTART").mkdir(parents=True)
    (home / "Roaming/Microsoft/Excel/XLSTART/PERSONAL.XLSB").write_text("mine")
    before = snapshot(home)
    assert run("install").exit_code == run("install").exit_code == 0
    assert [path.parent.name for path in home.rglob("xlrel.xlam")] == [folder]
    assert len(list(home.rglob("*.applescript"))) == (system == "darwin")
    assert run("uninstall").exit_code == 0
    assert snapshot(home) == before
    assert "Nothing was installed" in run("uninstall").stdout


def test_an_applescript_that_was_there_is_left(home, monkeypatch):
    monkeypatch.setattr(commands, "SYSTEM", "darwin")
    installing.script_path().parent.mkdir(parents=True)
    installing.script_path().write_text("xlwings' own")
    run("install")
    assert run("doctor").exit_code == 0
    run("uninstall")
    assert installing.script_path().read_text() == "xlwings' own"


def test_where_there_is_no_excel_install_says_what_to_do(home, monkeypatch):
    monkeypatch.setattr(commands, "SYSTEM", "linux")
    refused = run("install")
    assert (refused.exit_code, "--host libreoffice" in refused.output, snapshot(home)) == (
        2,
        True,
        {},
    )


def test_doctor_names_each_remedy(home, monkeypatch):
    assert "run: xlrel install" in run("doctor").stdout
    run("install")
    sound = run("doctor").stdout
    record = installing.record("win32")
    record.write_text(
        json.dumps(json.loads(record.read_text()) | {"interpreter": "gone", "fingerprint": "old"})
    )
    (home / "Roaming/Microsoft/AddIns").mkdir()
    (home / "Roaming/Microsoft/AddIns/xlrel.xlam").touch()
    registry = {"disablealladdins": 1, "a1": "c:\\xlrel.xlam".encode("utf-16-le")}
    monkeypatch.setattr(doctor, "office_settings", lambda _: registry)
    examined = run("doctor")
    assert examined.exit_code == 1
    for words in (
        "NO   They match",
        "moved or removed",
        "Delete",
        "Disabled Items",
        "Trust Center",
    ):
        assert (words in examined.stdout, words in sound) == (True, False)
