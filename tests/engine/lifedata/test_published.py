"""Every row of reference/lifedata/expected.csv, and the life data of methods.md."""

import math
from functools import cache

import numpy as np
import pytest
from pytest import approx

from tests.support.course import EARLY, USEFUL, WORN
from tests.support.outside import needs_reference, reference_rows
from xlrel.engine import testplans
from xlrel.engine.estimates import straight_line
from xlrel.engine.lifedata import Stress, by_class, fit_degradation, fit_life, life_data, process
from xlrel.engine.testplans.acceleration import BOLTZMANN_EV


def columns(name):
    return np.array(
        [
            [float(cell or "nan") for cell in row.values()]
            for row in reference_rows(f"lifedata/{name}")
        ]
    ).T


def bounded(name, estimate, level="95%"):
    return {
        name: estimate.value,
        f"{name} lower {level}": estimate.lower,
        f"{name} upper {level}": estimate.upper,
    }


def weibull(data):
    fit = fit_life(data)
    found, law = fit.estimates(0.95), fit.law
    further = law.cumulative_hazard(data.low + 300) - law.cumulative_hazard(data.low)
    return {
        **bounded("shape", found["shape"]),
        **bounded("scale", found["scale"]),
        **bounded("B10", fit.b_life(10, 0.95)),
        **{f"ln {key}": math.log(each.value) for key, each in found.items()},
        **{
            f"standard error of ln {key}": math.log(each.upper / each.value) / 1.959964
            for key, each in found.items()
        },
        "log-likelihood": fit.log_likelihood,
        "P(failure within 300 h | survived 50 h)": 1 - law.reliability(350) / law.reliability(50),
        "expected failures among the survivors in the next 300 h": -np.expm1(-further)
        @ (data.count * ~data.has_failed),
    }


def arrhenius(model, times, failed, counts, degc):
    fit = fit_life(life_data(times, failed, counts), model, stresses=[Stress(degc, use=10)])
    found = {key: each.value for key, each in fit.estimates().items()}
    return (
        found
        | bounded("B10 at 10 C", fit.b_life(10, 0.95))
        | {
            "activation energy (eV)": found["ea"]
            / (11605 * BOLTZMANN_EV),  # the reference rounds 1/k
            "intercept": fit.peak.theta[0] + fit.design.intercept(fit.slopes()),
            "log-likelihood": fit.log_likelihood,
        }
    )


def lasers(model, units, hours, rise):
    if "least-squares" in model:
        return dict(
            zip(
                ("slope", "intercept"),
                straight_line(hours[units == 102], rise[units == 102]),
                strict=True,
            )
        )
    law = fit_degradation(units, hours, rise, "gamma" if "gamma" in model else "wiener", q=1).law
    return {
        "shape per hour": law.p,
        "rate (per percent)": 1 / law.spread,
        "drift per hour": law.p,
        "sigma per square-root hour": law.spread,
    }


def growth(model, hours, failed):
    times = hours[failed == 1]
    if "Duane" in model:
        fit = testplans.duane(times)
    elif "time-terminated" in model:
        fit = testplans.crow_amsaa(times, hours.max(), 0.8, "unbiased")
    else:
        fit = testplans.crow_amsaa(times)
    return {
        "shape": fit.shape.value,
        "lambda": fit.intensity,
        "A": fit.intensity,
        "growth slope alpha": fit.growth_rate.value,
        f"MTBF at {fit.hours:.0f} h": fit.mtbf.value,
        "MTBF lower 80% (normal approximation)": fit.mtbf.lower,
        "MTBF upper 80% (normal approximation)": fit.mtbf.upper,
    }


@cache
def figures(name, model):
    table = columns(name)
    if "growth" in name:
        return growth(model, *table)
    if "laser" in name:
        return lasers(model, *table)
    if "Arrhenius" in model:
        return arrhenius(model.partition("-")[2], *table)
    if "cracks" in name:
        return weibull(life_data(table[0], 0, table[2], until=table[1]))
    return weibull(life_data(*table[:3, table[3] == 80 if "80 C" in model else slice(None)]))


@needs_reference
@pytest.mark.parametrize(
    "row", reference_rows("lifedata/expected.csv"), ids=lambda r: f"{r['file']} {r['quantity']}"
)
def test_expected(row):
    found = figures(row["file"], row["model"])[row["quantity"]]
    assert found == approx(float(row["value"]), abs=float(row["abs_tolerance"]))


@pytest.mark.parametrize(
    ("lives", "method", "ends", "likeliest", "on_paper"),
    [
        (EARLY, "classes", [20, 40, 80, 150, 300, 600], (0.793090, 59.1802), (0.54379, 38.252)),
        (
            USEFUL,
            "classes",
            [3000, 7000, 10000, 15000, 22000],
            (1.203317, 10469.94),
            (1.09131, 9960.6),
        ),
        (WORN, "mean_ranks", [], (4.432902, 1751.106), (4.25121, 1717.12)),
    ],
)
def test_the_courses_telephones(lives, method, ends, likeliest, on_paper):
    data = life_data([float(t) for t in lives], [not isinstance(t, str) for t in lives])
    for fit, expected in (
        (fit_life(data), likeliest),
        (fit_life(data, method=method, class_ends=ends), on_paper),
    ):
        assert (fit.law.shape, fit.law.scale) == approx(expected, rel=2e-5)
    if lives is USEFUL:
        assert fit_life(data, "exponential").mean().value == approx(10100)
        assert [each.failures for each in by_class(data, ends)] == [7, 8, 4, 5, 3]


def test_the_gamma_process():
    assert process("gamma", 0.002, 1.1, 0.5, 10).reliability(3000) == approx(0.952398, abs=1e-6)
