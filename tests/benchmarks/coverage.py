"""How often the 90 % intervals hold the truth: `python -m tests.benchmarks.coverage [CASE...]`."""

import sys

from tests.support.simulated import QUICK, SLOW, coverage

RUNS = 500

if __name__ == "__main__":
    for case in (*QUICK, *SLOW):
        if case.__name__ in sys.argv or not sys.argv[1:]:
            shares, refused = coverage(case, RUNS)
            shown = ", ".join(f"{key} {share:.1%}" for key, share in shares.items())
            print(f"{case.__name__}: {shown}; {refused} of {RUNS} refused", flush=True)
