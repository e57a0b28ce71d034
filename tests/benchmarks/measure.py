"""Times whole commands. Peak memory comes from wait4, so this needs Linux or macOS."""

import os
import statistics
import subprocess
import sys
import time

# A child starts with its parent's peak memory, so each command is started from a small process.
LAUNCHER = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), usage.ru_maxrss)
"""


def measure(command):
    """Return the seconds and the peak megabytes of one run."""
    start = time.perf_counter()
    launcher = [sys.executable, "-S", "-c", LAUNCHER, *map(os.fspath, command)]
    status, peak = map(int, subprocess.check_output(launcher).split())
    if status:
        raise SystemExit(f"{command} exited with status {status}")
    return time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e3)


def compare(commands, runs):
    """Run the commands in turn, after a warm-up. Print and return each one's median time."""
    samples = {name: [] for name in commands}
    for _ in range(runs + 1):
        for name, command in commands.items():
            samples[name].append(measure(command))
    medians = {}
    for name, (_, *kept) in samples.items():
        medians[name] = statistics.median(seconds for seconds, _ in kept)
        print(f"{name:<42}{medians[name]:7.2f} s{max(peak for _, peak in kept):7.0f} MB")
    return medians
