"""One warm FIDES_LAMBDA through xlwings' server: `python -m tests.benchmarks.live_call`."""

import statistics
import time

from tests.hosts.programs import fake_com
from tests.support.profiles import sample_rows

CALLS = 2000
MISSING = fake_com.MISSING


def idle(part, profile, package, pins, stress, rise):
    return 0.0


def main():
    fake_com.xlwings.func(fake_com.xlwings.arg("profile", ndim=2)(idle))
    profile, times = tuple(map(tuple, sample_rows())), {"FIDES_LAMBDA": [], "idle": []}
    for number in range(CALLS):
        # Each call has its own rise, so that no result can be reused.
        arguments = ("ic/microcontroller", profile, "LQFP64", MISSING, MISSING, number / 100)
        for name, module, rest in (
            ("FIDES_LAMBDA", "xlrel.hosts.excel.udfs", [MISSING] * 5),
            ("idle", __name__, []),
        ):
            start = time.perf_counter()
            result = fake_com.call(name, *arguments, *rest, module=module)
            times[name].append(time.perf_counter() - start)
            assert isinstance(result, float)
    own, peer = (1000 * statistics.median(samples) for samples in times.values())
    print(f"FIDES_LAMBDA {own:.2f} ms; xlwings with a function that does nothing {peer:.2f} ms")


if __name__ == "__main__":
    main()
