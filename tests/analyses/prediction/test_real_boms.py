import functools
import shutil

import pytest

import xlrel
from tests.support.books import Computed
from tests.support.outside import (
    REFERENCE,
    convert,
    needs_libreoffice,
    needs_reference,
    reference_rows,
)
from tests.support.studies import analysis, counts, problems

pytestmark = needs_reference
FOLDER = REFERENCE / "user-files"
EXPECTED = [row for row in reference_rows("user-files/expected.csv") if row["kind"] == "bom"]


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda row: row["file"])
def test_a_real_bom_gives_its_count_and_is_mostly_rated(tmp_path, expected):
    output = tmp_path / "study.xlsx"
    result = xlrel.compute(FOLDER / expected["file"], output)
    found = counts(result)
    assert found["fitted"] == int(expected["fitted_parts"])
    assert found["unfitted"] == int(expected["not_fitted"])
    assert found["rated"] >= 0.9 * (found["fitted"] - found["excluded"])
    assert problems(result) == []
    assert dict(analysis(Computed(output).result)) == dict(analysis(result))


@functools.cache
def original(name):
    return xlrel.compute(FOLDER / "bom" / name)


def test_board_features_are_set_aside():
    assert counts(original("libresolar-bms-c1.csv"))["excluded"] == 42


def test_a_variant_column_is_reported_and_not_obeyed():
    result = xlrel.compute(FOLDER / "bom/ulx3s-1-click.tsv")
    (finding,) = (f for f in result.findings if f.code == "input_ignored")
    assert "LowCost" in finding.message
    assert "U9, U11" in finding.message


@needs_libreoffice
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_boms_saved_by_libreoffice_give_the_same_study(tmp_path, kind):
    names = ("libresolar-bms-c1.csv", "vesc-4.12.ods", "limesdr-mini-1v3.xls")
    sources = [shutil.copyfile(FOLDER / "bom" / name, tmp_path / name) for name in names]
    for source, saved in zip(sources, convert(sources, tmp_path / "saved", kind), strict=True):
        first, second = original(source.name), xlrel.compute(saved)
        assert counts(second) == counts(first)
        assert analysis(second)["lambda_fit"] == pytest.approx(analysis(first)["lambda_fit"])
