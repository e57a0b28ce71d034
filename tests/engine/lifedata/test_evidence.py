"""Second methods, invariance to the unit of time, and the coverage of intervals."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from tests.support import simulated
from xlrel.engine import lifedata
from xlrel.engine.lifedata import Stress, fit_life, life_data
from xlrel.engine.lifedata.fitting import MODELS


@pytest.mark.parametrize(
    "case",
    [
        simulated.weibull,
        simulated.inspected_lognormal,
        simulated.late_entry,
        simulated.two_stresses,
        simulated.gamma_process,
        simulated.amsaa_by_failure,
        simulated.lloyd_lipow,
    ],
)
def test_90_percent_intervals_cover_85_to_95_percent(case):
    """The slower cases are in tests/benchmarks/coverage.py."""
    shares, refused = simulated.coverage(case, 400)
    assert (refused, shares) == (0, approx(dict.fromkeys(shares, 0.9), abs=0.05))


def test_the_papers_six_parameters_are_fitted_back():
    shares, refused = simulated.coverage(simulated.six_parameters, 10)
    assert (refused, len(shares)) == (0, 6)
    assert np.mean(list(shares.values())) >= 0.8


@pytest.mark.parametrize("model", list(MODELS))
def test_a_fit_does_not_depend_on_the_unit_of_time(model):
    random = np.random.default_rng(3)
    lives = np.minimum(simulated.worn(random, 400), 5e6 * random.weibull(0.3, 400))
    if model in ("weibull3", "limited"):
        lives = np.append(9000 + 3e4 * random.weibull(2, 80), [1e6] * 40 * (model == "limited"))
    fits = [
        fit_life(simulated.censored(lives * unit, 110_000 * unit), model)
        for unit in (1, 1e-7, 3600)
    ]
    found = [
        [x / unit for x in (b.value, b.lower, b.upper)]
        for b, unit in zip((fit.b_life() for fit in fits), (1, 1e-7, 3600), strict=True)
    ]
    assert found[1:] == [approx(found[0], rel=2e-3)] * 2


def test_three_parameters_agree_with_scipy():
    lives = 500 + 1000 * np.random.default_rng(0).weibull(2.5, 200)
    law = fit_life(life_data(lives), "weibull3").law
    assert (law.shape, law.onset, law.scale) == approx(
        stats.weibull_min.fit(lives, 2.5, loc=450, scale=1000), rel=1e-4
    )
    ranks = (np.arange(1, 21) - 0.3) / 20.4
    line = fit_life(
        life_data(300 + 800 * (-np.log(1 - ranks)) ** 0.5), "weibull3", "regression"
    ).law
    assert (line.shape, line.onset, line.scale) == approx((2, 300, 800), rel=1e-5)


def test_the_share_failed_is_kaplan_meiers_and_turnbulls():
    times, failed = [3, 5, 5, 8, 9, 12, 14], np.array([1, 1, 0, 1, 0, 1, 0])
    curve = stats.ecdf(stats.CensoredData.right_censored(times, failed == 0)).cdf
    ages, shares = lifedata.share_failed(life_data(times, failed))
    assert shares == approx(curve.evaluate(ages))
    # Narrow intervals about the same failures must give the same steps, with late entry too.
    for entry in (0, [0, 0, 0, 4, 4, 6, 0]):
        narrow = life_data(
            times - 0.01 * failed, 0, until=np.where(failed, times, np.nan), entry=entry
        )
        assert lifedata.share_failed(narrow)[1] == approx(
            lifedata.share_failed(life_data(times, failed, entry=entry))[1], abs=1e-6
        )


def test_johnsons_ranks():
    # By hand: F, S, F, S, F among 5 have the ranks 1, 1 + 5/4, and 2.25 + 3.75/2.
    _, shares = lifedata.plotting_points(life_data([1, 2, 3, 4, 5], [1, 0, 1, 0, 1]), "mean_ranks")
    assert shares * 6 == approx([1, 2.25, 4.125])


def test_the_bathtub_against_integration_and_sampling():
    law = lifedata.bathtub(1000, 0.4, 1e8, 3, 60_000, 20_000)

    def reliability(t):
        return np.exp(-1e-6 * t - (t / 1e8) ** 0.4 - (max(t - 2e4, 0) / 6e4) ** 3)

    assert law.mean() == approx(integrate.quad(reliability, 0, 4e5, points=[10, 2e4])[0], rel=1e-7)
    assert law.sample(np.random.default_rng(0), 100_000).mean() == approx(law.mean(), rel=0.005)
    best = max(range(0, 20_000, 10), key=lambda age: reliability(age + 8760) / reliability(age))
    assert lifedata.best_burn_in(law, 8760) == approx(best, abs=10)
    assert lifedata.best_burn_in(lifedata.bertholon(1000, 3, 60_000), 8760) == 0


def test_the_wiener_passage_by_three_methods():
    hours = np.array([1000, 4000, 9000])
    exact = stats.invgauss(5000 / 40_000, scale=40_000).sf(hours)
    for q in (1, 1 + 1e-12):
        assert lifedata.process("wiener", 0.002, q, 0.05, 10).reliability(hours) == approx(
            exact, abs=2e-6
        )
    for p, q, steps in ((0.002, 1, 3), (0.0002, 1.3, 100), (0.1, 0.55, 400)):
        law = lifedata.process("wiener", p, q, 0.05, 10)
        drawn = law.simulated_reliability(4000, 0.999, paths=40_000, steps=steps)
        assert drawn.lower < law.reliability(4000) < drawn.upper


def test_the_equivalent_weibull_of_a_weibull_law_is_itself():
    law = lifedata.equivalent_weibull(lifedata.Weibull(3, 700))
    assert (law.shape, law.scale) == approx((3, 700))


def test_allocations():
    # Known optima: half at each end for one stress, and equal shares at the corners for two.
    assert lifedata.allocate(20, [Stress([1, 2, 3, 5], "power")]).units == [10, 0, 0, 10]
    degc, volts = np.array(list(itertools.product([60, 90, 120], [3, 5]))).T
    assert lifedata.allocate(40, [Stress(degc), Stress(volts, "power")]).units == [
        10,
        10,
        0,
        0,
        10,
        10,
    ]
    # A level at which nothing fails tells nothing.
    assert lifedata.allocate(30, [Stress([60, 90, 120])], [1e-6, 0.5, 1]).units[0] == 0
