# A line of text here is a row of a sheet, however long.
# ruff: noqa: E501
import pytest

import xlrel
from tests.support.books import Computed
from tests.support.sheets import flagged, run
from tests.support.studies import analysis, load, new
from tests.test_cli import run as command


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_timer_board_drafts_its_fmea(tmp_path, lang):
    source = new(tmp_path, "functional", lang)
    assert Computed(source).result.findings == []
    assert command("new", "fmea", tmp_path / "fmea.xlsx", "--from", source).exit_code == 0
    result = Computed(tmp_path / "fmea.xlsx").result
    modes = analysis(result, "fmea").tables["modes"]
    # By the course's matrices: FP1 has 2 components, FP2 has 4, and FC1 has 1 and three criteria.
    assert [name[:3] for name in modes["item"]] == ["FP1"] * 2 + ["FP2"] * 4 + ["FC1"] * 3
    assert (modes["cause"].iloc[-1], modes["effect"].iloc[-1][-3:]) == (
        {"en": "Timer", "fr": "Sablier"}[lang],
        "FP2",
    )
    assert (result.language, result.status()) == (lang, 0)


def test_gaps_are_reported(tmp_path):
    workbook = load(new(tmp_path, "functional"))
    workbook["Components"]["B5"] = workbook["Components"]["D6"] = None
    workbook["Functions"]["E7"] = "Instaler"
    found = xlrel.compute(workbook)
    assert flagged(found) == [
        ("function_without_component", "A7"),
        ("unknown_word", "E7"),
        ("component_without_function", "A5"),
    ]
    assert analysis(found, "functional")["components_without_function"] == ["Supply"]


def test_tables_laid_out_as_in_the_course(tmp_path):
    sheets = {
        "CdCF": "\nDésignations des fonctions|K|Critères|Niveaux|Flexibilité\nFp 1 Laisser une trace|5|Épaisseur|0,8 mm|± 0,05 mm\n||Bavures|Aucune\nFc 2|3\n",
        "Croisé": "\nComposants/Fonctions|FP1|FC2\nTige|X|X\nCapuchon\n\nFonctions/Fonctions|FP1|FC2\nFP1|X\nFC2|x|X\n",
    }
    result = run(tmp_path, sheets)
    draft = analysis(result, "functional").tables["draft"]
    assert (list(draft["causes"]), draft["effect"][0].endswith("Fc 2")) == (["Tige", "Tige"], True)
    assert flagged(result) == [
        ("function_without_criterion", "A4"),
        ("component_without_function", "A3"),
    ]
