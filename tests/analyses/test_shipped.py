import shutil

import pytest

import xlrel
from tests.support.books import Computed, parts, without_values
from tests.support.outside import ROOT, convert, needs_libreoffice
from xlrel import shipped

WORKBOOKS = ROOT / "workbooks"


def design(source):
    """Stored values may differ in their last digit from one machine to another."""
    return {
        name: without_values(part) if "worksheets/sheet" in name else part
        for name, part in parts(source).items()
    }


def test_the_committed_workbooks_are_not_stale():
    built = shipped.workbooks()
    assert sorted(built) == sorted(
        p.name for p in WORKBOOKS.glob("[!~]*.xls[xm]") if ".computed" not in p.name
    )
    for name, content in built.items():
        assert design(content) == design(WORKBOOKS / name), (
            f"{name}: python -m xlrel.shipped workbooks"
        )


def test_the_example_gives_the_same_figures_in_both_languages(tmp_path):
    english, french = (
        Computed(shutil.copyfile(WORKBOOKS / name, tmp_path / name))
        for name in ("example-board.xlsx", "exemple-carte.xlsx")
    )
    assert (english.problems, french.problems) == ([], [])
    assert (english.result.language, french.result.language) == ("en", "fr")
    assert english["B4:B17"] == french["B4:B17"]
    assert english["B4"] == pytest.approx(sum(row[0] * row[10] for row in english["Parts!C5:M27"]))
    assert f"{english['B4']:.0f} FIT" in (ROOT / "README.md").read_text(encoding="utf-8")


@needs_libreoffice
def test_the_example_saved_by_libreoffice_computes_to_the_same_figures(tmp_path):
    first = Computed(shutil.copyfile(WORKBOOKS / "exemple-carte.xlsx", tmp_path / "carte.xlsx"))
    (saved,) = convert([first.path], tmp_path / "saved")
    again = xlrel.compute(saved)
    assert again.findings == first.result.findings
    assert again.workbook().worksheets[0]["B4"].value == pytest.approx(first["B4"])
