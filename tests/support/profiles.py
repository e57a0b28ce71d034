"""Life profiles, and rates published for them (rveen/fides@d955e86, FIDES 2022)."""

import csv

from tests.support.outside import ROOT, reference_rows
from xlrel.engine.fides import LifeProfile, Phase

MCU_FIT = 29.818249608
MCU = '"ic/microcontroller",Profile,"LQFP64",,,5'
# The same part with every factor given, so that it has no finding.
MCU_IN_FULL = MCU + ",1,1.7,4,1.7"


def typed(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def sample_rows():
    text = (ROOT / "tests" / "data" / "profile.csv").read_text(encoding="utf-8")
    return [[typed(cell) for cell in row] for row in csv.reader(text.splitlines())]


def profile_of(rows):
    return LifeProfile([Phase(r[0], r[1], r[2] == "on", *r[3:]) for r in rows[1:]])


def reference_profile_rows(name):
    lines = [row for row in reference_rows("fides/life_profiles.csv") if row["profile"] == name]
    return [
        sample_rows()[0],
        *([typed(cell) for cell in list(line.values())[1:16]] for line in lines),
    ]


def case_arguments(case):
    """The arguments of a row of example_cases_2022.csv, after the part and the profile."""
    names = {"elements": "n_elements", "t_rated": "t_rated_degc"}
    names |= {name: name for name in ("layers", "pi_class", "pi_techno")}
    options = "; ".join(f"{name}={case[column]}" for name, column in names.items() if case[column])
    numbers = [typed(case[key]) for key in ("pins", "stress_ratio", "rise_degc", "pi_placement")]
    return [case["package"] or None, *numbers, None, None, None, options]


def case_tolerance(case):
    return 1e-7 if case["case"].startswith("probe") else 1e-9
