"""Life-data fits with their bounds, beside SurPyval: `python -m tests.benchmarks.life_fits`."""

import statistics
import time
import warnings

import numpy as np
import surpyval

from tests.support.outside import reference_rows
from xlrel.engine.lifedata import Stress, fit_life, life_data


def race(name, own, peer, runs):
    times = {own: [], peer: []}
    for _ in range(runs + 1):
        for fit, samples in times.items():
            start = time.perf_counter()
            shape = fit()
            samples.append((time.perf_counter() - start, shape))
    (ours, shape), (theirs, other) = (statistics.median_low(each[1:]) for each in times.values())
    assert abs(shape / other - 1) < 1e-3
    print(f"{name}: {1000 * ours:.2f} ms; SurPyval {1000 * theirs:.1f} ms ({theirs / ours:.1f}×)")


def weibull(units, runs):
    lives = 1000 * np.random.default_rng(0).weibull(2, units)
    times, failed = np.minimum(lives, 1100), lives < 1100

    def peer():
        model = surpyval.Weibull.fit(times, c=1 - failed)
        model.param_cb("alpha"), model.param_cb("beta")
        return model.beta

    race(
        f"{units} units",
        lambda: fit_life(life_data(times, failed)).estimates()["shape"].value,
        peer,
        runs,
    )


def device_a():
    rows = reference_rows("lifedata/device-a.csv")
    times, failed, counts, degc = np.array([list(row.values()) for row in rows], dtype=float).T

    def own():
        return (
            fit_life(life_data(times, failed, counts), stresses=[Stress(degc)])
            .estimates()["shape"]
            .value
        )

    def peer():
        heat = 11604.518 / (degc + 273.15)
        return surpyval.WeibullAFT.fit(
            times, (heat - heat.mean())[:, None], c=1 - failed, n=counts
        ).params[1]

    race("Device-A", own, peer, 15)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    weibull(100, 31)
    weibull(100_000, 7)
    device_a()
