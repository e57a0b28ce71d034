"""Expected values are those of methods.md and reference/fmeca, or come from a second method."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.outside import needs_reference, reference_rows
from xlrel.engine import testplans
from xlrel.engine.fides import LifeProfile, Phase
from xlrel.engine.testplans import campaign, demonstration, sequential


def test_the_sequential_plan_of_the_course():
    plan = testplans.sequential_plan(200, 100, 0.1, 0.1)
    assert plan.lines == approx((-3.16993, 0.00721348, 2.75489), rel=2e-6)
    points = {
        (439, 0): "continue",
        (440, 0): "accept",
        (33, 3): "reject",
        (35, 3): "continue",
        (2059, 14): "continue",
        (2060, 14): "accept",
        (2000, 15): "reject",
        (0, 0): "continue",
    }
    assert {point: plan.decision(*point) for point in points} == points
    # The first crossing decides, whatever follows it.
    assert plan.first_decision([450, 451, 452, 453], 460) == ("accept", approx(439.445), 0)


def test_the_true_risks_and_length_against_simulation():
    plan, random = testplans.sequential_plan(300, 100, 0.05, 0.2), np.random.default_rng(1)
    runs = [plan.first_decision(random.exponential(150, 30).cumsum(), 1e9) for _ in range(4000)]
    found = np.mean([(decision == "accept", hours) for decision, hours, _ in runs], axis=0)
    assert plan.outcome(150) == approx(found, rel=0.04)


@needs_reference
def test_the_standard_plans_have_their_reference_risks():
    plans = [
        (demonstration.standard_fixed_plan(row["plan"], 50), row)
        for row in reference_rows("fmeca/test_plans_fixed.csv")
    ]
    plans += [
        (sequential.standard_sequential_plan(row["handbook_id_from_recall"], 50), row)
        for row in reference_rows("fmeca/test_plans_sequential.csv")
    ]
    assert len(plans) == 20
    for plan, row in plans:
        risks = 1 - plan.acceptance(plan.theta0), plan.acceptance(plan.theta1)
        assert risks == approx(
            (float(row["alpha_computed"]), float(row["beta_computed"])), abs=1e-4
        )


@pytest.mark.parametrize("failures", [0, 1, 5])
def test_the_sample_size_is_the_least_by_the_binomial_law(failures):
    units = testplans.units_to_show(0.95, 0.8, failures, 2, 1.5)
    fewer, enough = stats.binom.cdf(failures, [units - 1, units], 1 - 0.95 ** (2**1.5))
    assert fewer > 0.2 >= enough


def test_duane_and_cramer_von_mises():
    assert testplans.duane_hours(500, 600, 11, 0.3) == approx(294_566, abs=0.5)
    steady = testplans.crow_amsaa(np.arange(1, 31) ** 2.0)
    bunched = testplans.crow_amsaa([1, 2, 3, *range(1000, 1030)], 1030)
    assert steady.goodness["p_value"].value > 0.5 > 0.01 > bunched.goodness["p_value"].value


def test_the_test_that_stands_for_a_profile():
    profile = LifeProfile(
        [
            Phase("on", 2190, True, 50, 40, 20, 365, 6, 50, 1),
            Phase("off", 6570, False, 20, 70, 0, 0, 0, 20, 0),
        ]
    )

    def hours(mechanism, **test):
        return campaign.hours_for_profile(profile, mechanism, 87_600, test)

    # By hand, with FIDES' constants.
    assert hours("thermal", temperature=125) == approx(
        21_900 * np.exp(11604 * 0.7 * (1 / 398 - 1 / 323))
    )
    assert hours("humidity", temperature=85, humidity=85) == approx(
        65_700 * (70 / 85) ** 4.4 * np.exp(11604 * 0.9 * (1 / 358 - 1 / 293))
    )
    assert hours("solder", temperature=100, swing=140, cycle_hours=2) == approx(
        2 * 3650 * (20 / 140) ** 1.9 * np.exp(1414 * (1 / 373 - 1 / 323))
    )
    assert hours("vibration", grms=4) == approx(21_900 / 8)
