"""System models beside their peers: `python -m tests.benchmarks.systems`.

It needs Debian's scram.
"""

import random
import statistics
import subprocess
import sys
import time

import numpy as np
import simpy

from tests.benchmarks.measure import measure
from tests.support import nets
from tests.support.outside import REFERENCE
from xlrel.engine.lifedata import Exponential, Weibull
from xlrel.engine.systems import Block, FaultTree, marking_graph, simulate, unfolded
from xlrel.engine.systems.open_psa import read_open_psa


def timed(work, runs=3):
    samples = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        samples.append(time.perf_counter() - start)
    return statistics.median(samples), result


def aralia():
    """SCRAM always lists cut sets; limiting them to order 1 leaves it the probability alone."""

    def own(path):
        model = read_open_psa(path.read_bytes())
        return FaultTree(model.gates, model.events).probability()

    def peer(path):
        subprocess.run(
            ["scram", "--bdd", "--probability", "true", "--limit-order", "1", path],
            check=True,
            capture_output=True,
        )

    paths = sorted((REFERENCE / "systems/aralia").glob("*.xml"))
    ours, theirs = (
        [timed(lambda p=path, f=solve: f(p))[0] for path in paths] for solve in (own, peer)
    )
    print(
        "Aralia, geometric mean: {:.1f} ms; SCRAM {:.1f} ms".format(
            *(1000 * statistics.geometric_mean(t) for t in (ours, theirs))
        )
    )
    print(f"  slowest: {max(ours):.2f} s; SCRAM {max(theirs):.2f} s")
    python = measure([sys.executable, "-c", "import xlrel.engine.systems.open_psa, oxidd"])[0]
    scram = timed(lambda: subprocess.run(["scram", "--version"], check=True, capture_output=True))[
        0
    ]
    print(f"  start-up: Python {python:.2f} s, not counted; SCRAM {1000 * scram:.0f} ms, counted")


def cluster():
    def solve():
        graph = marking_graph(nets.cluster(16))
        chain, down = graph.chain, graph.net.conditions["lost"](graph.markings) > 0
        return chain, chain.steady, chain.unreliability(down, 2000), chain.probabilities(20)

    def peer():
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import expm_multiply, spsolve

        generator = (chain.rates - diags_array(chain.rates.sum(axis=1))).T.tocsc()
        spsolve(generator[1:, 1:], -generator[1:, [0]].toarray())
        expm_multiply(20 * generator, chain.initial)

    seconds, (chain, *_) = timed(solve)
    print(f"Cluster, three figures: {seconds:.2f} s; SciPy, two: {timed(peer, 1)[0]:.2f} s")


def history(hours):
    """Two of three ageing pumps, in series with a drive, and one repairer."""
    world, state = simpy.Environment(), {"pump": 3, "drive": 1, "since": 0.0, "down": 0.0}
    crew = simpy.Resource(world)

    def change(kind, step):
        if state["pump"] < 2 or not state["drive"]:
            state["down"] += world.now - state["since"]
        state["since"] = world.now
        state[kind] += step

    def part(kind, life):
        while True:
            yield world.timeout(life())
            change(kind, -1)
            with crew.request() as turn:
                yield turn
                yield world.timeout(random.expovariate(0.01))
            change(kind, 1)

    for _ in range(3):
        world.process(part("pump", lambda: random.weibullvariate(3000, 2)))
    world.process(part("drive", lambda: random.expovariate(1e-4)))
    world.run(hours)
    change("drive", 0)
    return 1 - state["down"] / hours


def availability(histories=100_000):
    repair = Exponential(0.01)
    top, _ = unfolded(
        [
            Block("station", "series", ["pumps", "drive"]),
            Block("pumps", "hot", law=Weibull(2, 3000), needed=2, installed=3, repair=repair),
            Block("drive", law=Exponential(1e-4), repair=repair),
        ]
    )
    ours, found = timed(lambda: simulate(top, 8760, histories, 1).tally.figures(0.9))
    theirs, mean = timed(lambda: np.mean([history(8760) for _ in range(histories)]), 1)
    print(
        f"Availability {found['mean_availability'].value:.4f} in {ours:.2f} s; "
        f"simpy {mean:.4f} in {theirs:.1f} s"
    )


if __name__ == "__main__":
    aralia()
    cluster()
    availability()
