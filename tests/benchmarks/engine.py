"""Rates 100,000 parts over 10 phases, at once and part by part."""

import statistics
import time
from dataclasses import replace

import numpy as np

from xlrel.engine import fides

PARTS = 100_000
KINDS = [
    ("ic/microcontroller", "LQFP64"),
    ("ic/analog_mixed", "SO8"),
    ("ic/digital", "TSSOP16"),
    ("discrete/mos_le5w", "SOT23"),
    ("discrete/signal_diode", "SOD123"),
    ("resistor/chip_thick", None),
    ("capacitor/ceramic_2_low", None),
    ("capacitor/ceramic_1_low", None),
    ("capacitor/aluminium_liquid", None),
    ("magnetic/inductor_multilayer", None),
]


def main():
    running, stopped = fides.preset("indoor").phases
    phases = [
        replace(phase, name=f"{phase.name} {n}", hours=876, cycles=36, ambient_degc=10 + n)
        for n in range(5)
        for phase in (running, stopped)
    ]
    profile = fides.LifeProfile(tuple(phases))
    random = np.random.default_rng(0)
    parts, packages = zip(*(KINDS[n] for n in random.integers(len(KINDS), size=PARTS)), strict=True)
    stresses, rises = random.uniform(0.1, 0.9, PARTS), random.uniform(0, 30, PARTS)

    times = []
    for _ in range(5):
        start = time.perf_counter()
        together = fides.failure_rates(parts, profile, packages, None, stresses, rises).lambda_fit
        times.append(time.perf_counter() - start)
    start = time.perf_counter()
    alone = [
        fides.failure_rates(part, profile, package, None, stress, rise).lambda_fit[0]
        for part, package, stress, rise in zip(parts, packages, stresses, rises, strict=True)
    ]
    slow, fast = time.perf_counter() - start, statistics.median(times)
    np.testing.assert_allclose(together, alone, rtol=1e-12)
    print(f"At once {fast:.2f} s, part by part {slow:.1f} s: {slow / fast:.0f} times faster")


if __name__ == "__main__":
    main()
