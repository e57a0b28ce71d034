"""A table as people save or type it gives the result of the clean one, or names the cell."""

import re

import pytest

from tests.support.profiles import sample_rows
from tests.support.sheets import run
from tests.support.studies import bom, problems

LIVES = "Time (h),State\n866,failed\n1535,failed\n2030,failed\n2466,failed\n3000,running\n"
FMECA = (
    "Parent,Item,Failure mode,Severity class,Alpha,Local effect,Lambda (FIT),Time (h)\n"
    "Board,R1,open,,1,dead,20,100\nBoard,Board,dead,1,,,,\n"
)


def figures(result):
    assert not problems(result)
    return [analysis.to_json() for analysis in result.analyses]


@pytest.mark.parametrize(
    "spell",
    [
        lambda n: f"{n:.3E}",
        lambda n: f"{n}.0",
        lambda n: f"{n} h",
        lambda n: f"{n:,}".replace(",", "\u202f"),
        lambda n: f"{n}.00".translate(str.maketrans("0123456789.", "０１２３４５６７８９．")),
    ],
)
@pytest.mark.parametrize("clean", [LIVES, FMECA])
def test_hours_however_they_are_spelt(tmp_path, clean, spell):
    typed = re.sub(r"\d{3,}", lambda match: spell(int(match[0])), clean)
    assert figures(bom(tmp_path, typed)) == figures(bom(tmp_path, clean))


def test_a_point_that_may_group_thousands_is_not_guessed(tmp_path):
    grouped = re.sub(r"(\d)(\d{3})", r"\1.\2", LIVES)
    assert ("unreadable_input", "Data", "A3") in problems(bom(tmp_path, grouped))
    assert not problems(bom(tmp_path, grouped.replace("866", "0.866")))


def test_a_time_in_an_unknown_unit_is_not_replaced_by_the_default(tmp_path):
    assert ("unreadable_input", "Data", "H2") in problems(
        bom(tmp_path, FMECA.replace("100", "9 km"))
    )


def test_a_total_in_the_column_of_profiles_is_no_profile(tmp_path):
    head, *rows = (",".join(str(cell) for cell in row) for row in sample_rows())
    clean = "\n".join([f"Profile,{head}", *(f"A,{row}" for row in rows)])
    assert figures(bom(tmp_path, f"{clean}\nTotal,,8760,,77")) == figures(bom(tmp_path, clean))


def test_a_setting_beyond_its_merged_label(tmp_path):
    clean = "\nMTBF to show (h)|5000\nConfidence|0.6\nFailures allowed|2\n"
    assert figures(run(tmp_path, clean.replace("|", "|||"))) == figures(run(tmp_path, clean)) != []
