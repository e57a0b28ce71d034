"""The cases of reference/lifedata/hard-cases.md, solved there in 50-digit arithmetic."""

import numpy as np
import pytest
from pytest import approx

from xlrel import InputError
from xlrel.engine.lifedata import Stress, fit_life, life_data


def lives(failures, running=(), unit=1):
    """A time may be (time, count)."""
    rows = [
        (*(item if isinstance(item, tuple) else (item, 1)), failed)
        for items, failed in ((running, 0), (failures, 1))
        for item in items
    ]
    times, counts, failed = np.array(rows, dtype=float).T
    return life_data(times * unit, failed, counts)


def values(fit, *keys):
    found = fit.estimates()
    return [*(found[key].value for key in keys or ("shape", "scale")), fit.log_likelihood]


CASE_4 = [120, 260, 450, 610, 780], [40, 310, 900]
CASE_7 = lives([25, 48, 71], [(30, 200), (60, 400), (90, 300)])
CASE_9 = lives([0.4, 1.1, 2.3, 5, 9, 17, 42, 110], [(2000, 1500)])
CASE_11 = lives([5, (10, 6), (11, 4), (24, 8)], [(24, 60)])
CASE_11B = lives([30, 140, 290, 480, 700, 810, 870, 920, 960, 1010, 1050, 1090], [(1100, 4)])
NAN = np.nan
WEIBULL = {
    "1": (lives([3, 7, 8, 12], [(13, 2000)]), 1.509711, 797.9046, -38.825499),
    "2b": (lives([1000], [410, 650, 820, 990, 1100]), 15.64565, 1125.327, -7.004896),
    "3": (
        life_data([2, 20, 200, 2000], 1, [3, 4, 2, 1], until=[20, 200, 2000, 20000]),
        0.4850590,
        229.7751,
        -14.662618,
    ),
    "4": (lives(*CASE_4), 1.719501, 657.2213, -36.823631),
    "5": (lives([100001, 100003, 100004, 100006, 100009]), 37215.93, 100006.006, -12.559333),
    "6": (lives([11, 14, 19, 23, 27, 31, 38, 4e6]), 0.1842642, 1048.953, -61.710511),
    "7": (CASE_7, 1.933966, 1277.749, -31.918335),
    "8": (
        life_data(
            [0, 58, 66, 79, 95, 100],
            [1] * 5 + [0],
            [6, 1, 1, 1, 1, 2],
            until=[50] + [NAN] * 5,
            entry=20,
        ),
        0.992163,
        45.4582,
        -27.947071,
    ),
    "9": (CASE_9, 0.1753143, 1.868110e16, -86.920878),
    "11a": (CASE_11, 2.000460, 46.03461, -100.912084),
}


@pytest.mark.parametrize("case", WEIBULL)
def test_weibull(case):
    data, *expected = WEIBULL[case]
    assert values(fit_life(data)) == approx(expected, rel=2e-6)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_4_the_unit_of_time(unit):
    assert values(fit_life(lives(*CASE_4, unit)))[:2] == approx(
        [1.719501, 657.2213 * unit], rel=1e-6
    )


def test_7_bounds_stay_in_range():
    fit = fit_life(CASE_7)
    found = [*fit.estimates(0.95).values(), fit.reliability(1000, 0.95)]
    bounds = [end for each in found for end in (each.lower, each.upper)]
    assert bounds == approx(
        [0.713705, 5.240579, 70.15358, 23272.42, 2.2307e-47, 0.996399], rel=3e-5, abs=0
    )


def test_9_a_limited_population():
    found = values(fit_life(CASE_9, "limited"), "share", "shape", "scale")
    assert found == approx([0.00530504, 0.620410, 15.81532, -81.142034], rel=1e-5)


def test_10_a_fixed_shape():
    data = lives([210, 340, 395, 520, 610, 700])
    scales = [
        values(fit_life(data, method=method, shape=2.5))[1] for method in ("mle", "regression")
    ]
    assert scales == approx([503.8594, 524.5017], rel=1e-6)


def test_11b_the_higher_of_two_tops():
    found = values(fit_life(CASE_11B, "bertholon", onset=0), "rate", "shape", "scale")
    assert found == approx([4.704704e5, 8.594581, 1116.626, -90.758045], rel=1e-5)


def test_12_a_stress_with_a_large_mean():
    times = [900, 1400, 1900, 2600, 520, 760, 1150, 1500, 230, 410, 560, 840]
    stress = Stress(np.repeat([20000, 20010, 20020], 4), "exponential", 20010)
    found = values(fit_life(life_data(times), stresses=[stress]), "slope", "shape", "scale")
    assert found == approx([-0.05835166, 2.781548, 1069.704, -87.841462], rel=1e-6)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (lives([1000], [410, 650, 820, 990]), {}),
        (lives([1000], [410, 650, 820, 990]), {"model": "lognormal"}),
        (CASE_11, {"model": "bertholon", "onset": 0}),
        (CASE_11, {"model": "bertholon"}),
        (lives([(100, 5)]), {}),
        (life_data([10, 10], until=[20, 20]), {}),
        (life_data([0, 50], [1, 0], [3, 7], until=[50, NAN]), {}),
        (life_data([0, 0], until=[50, 80]), {"model": "exponential"}),
        (life_data([0, 50, 0, 100], [1, 0, 1, 0], [6, 4, 2, 8], until=[50, NAN, 100, NAN]), {}),
        (lives([1, 1.1, 1.5, 3, 10, 50, 400]), {"model": "weibull3"}),
    ],
)
def test_no_maximum_is_said(data, options):
    with pytest.raises(InputError, match="no maximum"):
        fit_life(data, **options)


@pytest.mark.parametrize(
    ("fit", "message"),
    [
        (lambda: fit_life(lives([], [5, 6])), "no unit has failed"),
        (lambda: fit_life(lives([5, 6]), "bertholon"), "at least 5 failures"),
        (lambda: fit_life(lives([5], [9]), method="regression"), "2 different times"),
        (lambda: fit_life(lives([5, 6], [9]), stresses=[Stress([40, 80, 80])]), "two levels"),
        (lambda: life_data([0, 5]), "row 1: a failure at time 0"),
    ],
)
def test_too_little_data_says_what_is_missing(fit, message):
    with pytest.raises(InputError, match=message):
        fit()
