"""Data drawn from known laws, with NumPy alone. Each case gives (fit's estimates, true values)."""

import numpy as np

from xlrel.engine import testplans
from xlrel.engine.lifedata import Stress, fit_degradation, fit_life, life_data


def censored(lives, end):
    return life_data(np.minimum(lives, end), lives < end)


def speed(ea, degc):
    return np.exp(ea / 8.617333e-5 * (1 / 313.15 - 1 / (degc + 273.15)))


def weibull(random):
    fit = fit_life(censored(1000 * random.weibull(2, 60), 1100))
    found = fit.estimates() | {"b10": fit.b_life(), "r": fit.reliability(500)}
    return found, {"shape": 2, "scale": 1000, "b10": 324.593, "r": np.exp(-0.25)}


def inspected_lognormal(random):
    lives = random.lognormal(np.log(500), 0.8, 80)
    low = np.minimum(lives // 200 * 200, 1000)
    data = life_data(low, 0, until=np.where(lives < 1000, low + 200, np.nan))
    return fit_life(data, "lognormal").estimates(), {"median": 500, "sigma": 0.8}


def late_entry(random):
    lives, entry = 1000 * random.weibull(1.5, 150), random.uniform(0, 800, 150)
    data = life_data(lives[lives > entry], entry=entry[lives > entry])
    return fit_life(data).estimates(), {"shape": 1.5, "scale": 1000}


def two_stresses(random):
    degc, volts = random.choice([80, 120], 90), random.choice([5, 8], 90)
    lives = 1e5 * random.weibull(2, 90) / speed(0.6, degc) / (volts / 3) ** 2
    fit = fit_life(
        censored(lives, 3000), stresses=[Stress(degc, use=40), Stress(volts, "power", 3)]
    )
    return fit.estimates(), {"shape": 2, "scale": 1e5, "ea": 0.6, "exponent": 2}


def with_onset(random):
    fit = fit_life(life_data(500 + 1000 * random.weibull(2.5, 1000)), "weibull3")
    return fit.estimates(), {"shape": 2.5, "scale": 1000, "onset": 500}


def worn(random, size, onset=20_000):
    return np.minimum(random.exponential(1e5, size), onset + 60_000 * random.weibull(3, size))


def bertholon(random):
    fit = fit_life(censored(worn(random, 300), 110_000), "bertholon", onset=20_000)
    return fit.estimates(), {"rate": 10_000, "shape": 3, "scale": 60_000}


def six_parameters(random):
    """The paper's case: 300 lives under temperature and current."""
    degc, amps = random.uniform(40, 125, 300), random.uniform(1, 3, 300)
    data = life_data(worn(random, 300) / speed(0.5, degc) / amps**1.5)
    fit = fit_life(data, "bertholon", stresses=[Stress(degc, use=40), Stress(amps, "power", 1)])
    truth = {
        "rate": 10_000,
        "shape": 3,
        "scale": 60_000,
        "onset": 20_000,
        "ea": 0.5,
        "exponent": 1.5,
    }
    return fit.estimates(), truth


def bathtub(random):
    lives = np.minimum(worn(random, 1000), 5e6 * random.weibull(0.3, 1000))
    fit = fit_life(censored(lives, 110_000), "bathtub", onset=20_000)
    return fit.estimates(), {"rate": 10_000, "shape": 3, "scale": 60_000, "early_shape": 0.3}


def degradation(kind, random):
    degc, hours = np.repeat([60.0, 80, 100], 6), np.arange(0.0, 1100, 100)
    clock = speed(0.4, degc)[:, None] * hours
    drift = np.diff(0.002 * clock**1.1, prepend=0)
    if kind == "gamma":
        steps, spread = random.gamma(drift, 0.5), {"gamma_scale": 0.5}
    else:
        steps, spread = (
            random.normal(drift, 0.02 * np.diff(clock, prepend=0) ** 0.5),
            {"wiener_sigma": 0.02},
        )
    fit = fit_degradation(
        np.repeat(range(18), 11).tolist(),
        np.tile(hours, 18),
        steps.cumsum(axis=1).ravel(),
        kind,
        stresses=[Stress(np.repeat(degc, 11), use=40)],
    )
    return fit.estimates(), {"p": 0.002, "q": 1.1, "ea": 0.4} | spread


def gamma_process(random):
    return degradation("gamma", random)


def wiener_process(random):
    return degradation("wiener", random)


def power_law(fitter, random, end=None):
    times = (random.exponential(size=200).cumsum() / 0.4) ** (1 / 0.6)
    fit = fitter(times[times < end], end) if end else fitter(times[:15])
    return {"shape": fit.shape, "mtbf": fit.mtbf}, {"shape": 0.6, "mtbf": fit.hours**0.4 / 0.24}


def amsaa_by_failure(random):
    return power_law(testplans.crow_amsaa, random)


def amsaa_by_time(random):
    return power_law(testplans.crow_amsaa, random, 800)


def duane(random):
    return power_law(testplans.duane, random)


def lloyd_lipow(random):
    successes = random.binomial(80, 0.9 - 0.4 / np.arange(1, 9))
    found = testplans.staged_growth([80] * 8, successes).estimates()
    return found, {"limit": 0.9, "lloyd_alpha": 0.4, "last_stage": 0.85}


def gompertz(random):
    successes = random.binomial(200, 0.9 * 0.4 ** (0.5 ** np.arange(8)))
    found = testplans.staged_growth([200] * 8, successes, "gompertz").estimates()
    return found, {"limit": 0.9, "gompertz_b": 0.4, "gompertz_c": 0.5}


QUICK = (
    weibull,
    inspected_lognormal,
    late_entry,
    two_stresses,
    gamma_process,
    wiener_process,
    amsaa_by_failure,
    amsaa_by_time,
    duane,
    lloyd_lipow,
    gompertz,
    bertholon,
)
SLOW = (with_onset, six_parameters, bathtub)


def coverage(case, runs):
    """Return the share of the 90 % intervals that hold each true value, and the fits refused."""
    hits, refused = {}, 0
    for seed in range(runs):
        try:
            found, truth = case(np.random.default_rng(seed))
        except ValueError:
            refused += 1
            continue
        for key, value in truth.items():
            if found[key].lower is not None:
                hits.setdefault(key, []).append(found[key].lower <= value <= found[key].upper)
    return {key: float(np.mean(each)) for key, each in hits.items()}, refused
