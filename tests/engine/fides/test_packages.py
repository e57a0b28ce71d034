import pytest

from xlrel import InputError
from xlrel.engine.fides.coefficients import Lookup
from xlrel.engine.fides.packages import discrete_package, ic_package


@pytest.mark.parametrize(
    ("name", "pins", "package", "count"),
    [
        ("LQFP64", None, "LQFP", 64),
        ("tqfp-100", 100, "LQFP", 100),
        ("64-LQFP", None, "LQFP", 64),
        ("SOIC 8", None, "SO", 8),
        ("8-pin DIP", None, "PDIP", 8),
        ("QFN_0.4MM", 32, "QFN_0.4MM", 32),
        ("QFN 0.4 mm - 32", None, "QFN_0.4MM", 32),
        ("pbga 1,27 mm", 256, "PBGA_1.27MM", 256),
    ],
)
def test_ic_package_names(name, pins, package, count):
    row, found = ic_package(name, pins, Lookup("2022"))
    assert (row["package"], found) == (package, count)


@pytest.mark.parametrize(
    ("name", "pins", "edition", "words"),
    [
        ("LQFP", 300, "2022", "cover 32 to 208 pins"),
        ("TSSOP", 50, "2009", "8 to 48, 56, 64"),
        ("LQFP64", 48, "2022", "Correct one of them"),
        ("LQFP", None, "2022", "pin count"),
        ("PLCC", 44, "2009", "edition=2022"),
        ("BGA", 256, "2022", "not in the FIDES tables"),
        ("SOT-23-5", None, "2022", "not in the FIDES tables"),
        ("LGA-2-4", None, "2022", "not in the FIDES tables"),
    ],
)
def test_ic_packages_outside_the_tables(name, pins, edition, words):
    with pytest.raises(InputError, match=words):
        ic_package(name, pins, Lookup(edition))


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("SOT-23", "smd_signal"),
        ("sot 23-6", "smd_signal"),
        ("SOT-323", "smd_signal"),
        ("SOT-32-3", "tht_signal"),
        ("TO-220AB", "tht_power"),
        ("TO-252-3", "smd_power"),
        ("D²PAK", "smd_power"),
        ("DO-214AC", "smd_c_lead"),
        ("CMS, verre", "smd_glass"),
    ],
)
def test_discrete_package_names(name, group):
    assert discrete_package(name, Lookup("2022"))["group"] == group


def test_a_name_known_to_one_edition_only_is_said_to_be_borrowed():
    lookup = Lookup("2022")
    assert ic_package("SOP-8", None, lookup)[0]["package"] == "SO"
    assert [remark.code for remark in lookup.remarks] == ["other_edition"]
    with pytest.raises(InputError, match="edition=2022"):
        discrete_package("SOT-563", Lookup("2009"))
