"""100,000 parts under MIL-HDBK-217F: `python -m tests.benchmarks.mil217`."""

import time

import numpy as np

from xlrel.engine.mil217 import part_stress, parts_count

KINDS = {
    "resistor_rm": "rated_power=0.125",
    "capacitor_cdr": "capacitance=0.1",
    "diode_general": "",
    "coil_fixed": "",
    "ic_mos_linear_1000": "pins=14; package=plastic",
    "bjt_small_signal": "rated_power=0.3; application=linear",
    "opto_emitter": "",
    "connector_rectangular": "",
    "quartz_crystal": "frequency=16",
    "fuse": "",
}


def main(size=100_000, sample=2000):
    random = np.random.default_rng(0)
    parts, options = (list(each) * (size // len(KINDS)) for each in (KINDS, KINDS.values()))
    degc, stress = random.uniform(20, 90, size), random.uniform(0.1, 0.9, size)
    jobs = {
        "Parts count": lambda n: parts_count(parts[n], "GF", "commercial"),
        "Part stress": lambda n: part_stress(
            parts[n], "GF", "commercial", degc[n], options[n], stress[n]
        ),
    }
    for name, job in jobs.items():
        start = time.perf_counter()
        job(slice(None))
        middle = time.perf_counter()
        for n in range(sample):
            job(slice(n, n + 1))
        apart = (time.perf_counter() - middle) * size / sample
        print(f"{name}: {middle - start:.2f} s at once; {apart:.1f} s part by part")


if __name__ == "__main__":
    main()
