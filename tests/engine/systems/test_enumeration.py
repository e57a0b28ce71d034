"""Small random models against brute force, and hard ones against closed forms."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg

from xlrel import InputError
from xlrel.engine import systems
from xlrel.engine.lifedata import Exponential, Weibull, bertholon
from xlrel.engine.systems import (
    Block,
    Constant,
    Event,
    FaultTree,
    Firing,
    Gate,
    Net,
    Transition,
    Uniform,
    block_diagram,
    transient,
)
from xlrel.engine.systems.open_psa import read_open_psa
from xlrel.engine.systems.open_psa_writing import write_open_psa

LEAVES = list("abcdef")
RULES = {
    "and": lambda x, k: all(x),
    "or": lambda x, k: any(x),
    "at_least": lambda x, k: sum(x) >= k,
    "xor": lambda x, k: sum(x) % 2,
    "not": lambda x, k: not x[0],
}


def random_gates(random, kinds):
    gates = {}
    for number in range(5):
        kind = str(random.choice(kinds))
        inputs = random.choice([*LEAVES, *gates], 1 if kind == "not" else 3, replace=False).tolist()
        gates[f"g{number}"] = Gate(
            kind, sorted({*inputs, *list(gates)[-1:]})[: 1 if kind == "not" else 4], 2
        )
    return gates


def cuts(gates):
    found = []
    for states in itertools.product((0, 1), repeat=len(LEAVES)):
        values = dict(zip(LEAVES, states, strict=True))
        for name, gate in gates.items():
            values[name] = RULES[gate.kind]([values[child] for child in gate.inputs], gate.k)
        if values["g4"]:
            found.append(frozenset(name for name in LEAVES if values[name]))
    return found


def chance(sets, chances):
    return sum(
        math.prod(q if name in failed else 1 - q for name, q in chances.items()) for failed in sets
    )


@pytest.mark.parametrize("seed", range(40))
def test_random_trees(seed):
    random = np.random.default_rng(seed)
    gates, chances = (
        random_gates(random, list(RULES)),
        dict(zip(LEAVES, random.random(6), strict=True)),
    )
    tree, sets = (
        FaultTree(gates, {name: Event(q) for name, q in chances.items()}, "g4"),
        cuts(gates),
    )
    assert tree.probability() == approx(chance(sets, chances))
    minimal = [one for one in sets if not any(other < one for other in sets)]
    minimal.sort(key=lambda names: -math.prod(chances[name] for name in names))
    assert (tree.cut_set_count, [set(names) for _, names in tree.cut_sets()]) == (
        len(minimal),
        minimal,
    )
    for each in tree.importances():
        assert each.birnbaum == approx(
            chance(sets, chances | {each.event: 1}) - chance(sets, chances | {each.event: 0})
        )
    again = read_open_psa(write_open_psa(tree, 1)[0])
    assert FaultTree(again.gates, again.events).probability() == approx(tree.probability())


@pytest.mark.parametrize("seed", range(20))
def test_random_diagrams_with_shared_blocks(seed):
    random = np.random.default_rng(seed)
    gates, chances = (
        random_gates(random, ["and", "or", "at_least"]),
        dict(zip(LEAVES, random.random(6), strict=True)),
    )
    blocks = [Block(name, law=Constant(1 - q)) for name, q in chances.items()]
    blocks += [
        Block(
            name,
            "hot",
            g.inputs,
            needed={"and": 1, "or": len(g.inputs)}.get(g.kind, len(g.inputs) - 1),
        )
        for name, g in gates.items()
    ]
    diagram, sets = block_diagram(blocks, "g4"), cuts(gates)
    assert diagram.unreliability(1) == approx(chance(sets, chances))
    assert {name for name, each in diagram.blocks(1).items() if each.is_single_point} == {
        n for n in LEAVES if {n} in sets
    }


@pytest.mark.parametrize("seed", range(20))
def test_random_chains(seed):
    random = np.random.default_rng(seed)
    rates = random.random((7, 7)) * (random.random((7, 7)) < 0.25) * (1 - np.eye(7))
    chain = systems.markov_chain(
        [Transition(str(i), str(j), rates[i, j]) for i in range(7) for j in range(7)]
    )
    generator = rates - np.diag(rates.sum(axis=1))
    assert chain.probabilities([0.3, 7]) == approx(
        np.array([linalg.expm(generator * t)[0] for t in (0.3, 7)]), abs=1e-12
    )
    assert chain.steady == approx(linalg.expm(generator * 1e5)[0], abs=1e-8)


@pytest.mark.parametrize("padding", [0, 1500])
def test_rates_nine_orders_apart(padding):
    """Three units and one repairer, beside a ring of states that only makes the chain large."""
    fail, mend, size = 1e-9, 1.0, max(padding // 4, 1)
    moves = [(n, n + 1, (3 - n) * fail) for n in range(3)] + [(n + 1, n, mend) for n in range(3)]
    transitions = [
        Transition(f"{a} {k}", f"{b} {k}", rate) for k in range(size) for a, b, rate in moves
    ]
    transitions += [
        Transition(f"{n} {k}", f"{n} {(k + 1) % size}", 1e-9) for k in range(size) for n in range(4)
    ]
    chain = systems.markov_chain(transitions)
    down, f = chain.marked(f"3 {k}" for k in range(size)), Fraction(fail)
    weights = [1, 3 * f, 6 * f**2, 6 * f**3]
    mttf = float(sum(sum(weights[: n + 1]) / (weights[n] * (3 - n) * f) for n in range(3)))
    figures = chain.long_run_figures(down)
    assert (chain.mttf(down), figures["steady_unavailability"], figures["mdt"]) == approx(
        (mttf, float(weights[3] / sum(weights)), 1), rel=1e-10, abs=0
    )
    assert chain.unreliability(down, 1e9)[0] == approx(1e9 / mttf, rel=1e-5, abs=0)


def test_the_three_transient_methods_agree(monkeypatch):
    chain = systems.markov_chain(
        [
            Transition(str(n), str(n + step), rate)
            for n in range(1, 60)
            for step, rate in ((1, 0.3), (-1, 2))
        ]
        + [Transition("0", "1", 1)]
    )
    found = [chain.probabilities([1, 40])]
    for work in (0, 1e30):
        monkeypatch.setattr(transient, "LARGEST_DENSE", 0)
        monkeypatch.setattr(transient, "_QUICK_WORK", work)
        found.append(chain.probabilities([1, 40]))
    assert found[1:] == [approx(found[0], abs=1e-10)] * 2


def test_cold_redundancy_by_formula_chain_and_integration():
    for ratio, duty in ((0.1, 1), (0.1, 0.5), (0, 1)):
        for needed, installed in ((1, 2), (1, 4), (2, 3)):
            shared = {
                "needed": needed,
                "installed": installed,
                "duty": duty,
                "dormant": 1e-5 * ratio,
            }
            laws = Exponential(1e-5), Weibull(1, 1e5)
            found = [
                block_diagram([Block("x", "cold", law=law, **shared)]).reliability(43_800)
                for law in laws
            ]
            assert found == approx(
                [systems.cold_redundancy(needed, installed, 1e4, 43_800, ratio, duty)] * 2, rel=1e-7
            )
    assert block_diagram([Block("x", "hot", law=Exponential(1e-5), installed=3)]).mean() == approx(
        1e5 * (1 + 1 / 2 + 1 / 3), rel=1e-9
    )


@pytest.mark.parametrize("law", [bertholon(1000, 3, 60_000, 20_000), Weibull(0.6, 1e5)])
def test_an_ageing_cold_pair_by_quadrature(law):
    def relayed(u):
        return (
            law.hazard(u)
            * law.reliability(u)
            * 0.9
            * math.exp(-1e-6 * u)
            * law.reliability(9e4 - u)
        )

    exact = law.reliability(9e4) + integrate.quad(relayed, 0, 9e4, points=[2e4, 7e4], limit=200)[0]
    assert block_diagram(
        [Block("x", "cold", law=law, installed=2, dormant=1e-6, switch=0.9)]
    ).reliability(9e4) == approx(exact, rel=1e-6)


@pytest.mark.parametrize("kind", ["hot", "cold"])
def test_simulation_agrees_with_the_exact_diagram(kind):
    blocks = [
        Block("top", "series", ["set", "bus"]),
        Block("bus", law=Exponential(1e-6)),
        Block("set", kind, ["chain"], installed=3, switch=0.8, duty=0.8),
        Block("chain", "series", ["worn", "plain"]),
        Block("worn", law=bertholon(1000, 3, 60_000)),
        Block("plain", law=Exponential(4e-6)),
    ]
    exact, top = block_diagram(blocks), systems.unfolded(blocks)[0]
    found = systems.simulate(top, 7e4, 100_000).tally.figures(0.999)["reliability"]
    assert found.lower < exact.reliability(7e4) < found.upper
    assert systems.simulate(top, math.inf, 50_000).tally.first_failure.mean() == approx(
        exact.mean(), rel=0.01
    )


def test_repair_spares_and_resupply_against_chains():
    def simulated(hours, **more):
        part = Block("x", law=Exponential(0.01), **more)
        return systems.simulate(systems.unfolded([part])[0], hours, 20_000, 1).tally.figures(0.999)

    chain = systems.markov_chain(
        [
            Transition(*row)
            for row in (("2", "1", 0.011), ("1", "2", 0.05), ("1", "0", 0.01), ("0", "1", 0.05))
        ]
    )
    found, down = (
        simulated(500, kind="cold", installed=2, repair=Exponential(0.05)),
        chain.marked(["0"]),
    )
    assert (
        found["reliability"].lower
        < 1 - chain.unreliability(down, 500)[0]
        < found["reliability"].upper
    )
    assert (
        found["availability"].lower
        < chain.probabilities(500)[0] @ ~down
        < found["availability"].upper
    )
    # Two spares, swapped at once, are a cold 1 of 3 with no dormant rate.
    swap = Uniform(1e-9, 1e-9)
    assert simulated(200, repair=swap, spares=2)["availability"].value == approx(
        5 * math.exp(-2), abs=0.01
    )
    # One spare, back 100 h after each failure: a failure waits unless the life has outlasted the
    # order.
    waits = simulated(20_000, repair=swap, spares=1, resupply_hours=100)["mean_availability"].value
    assert (
        0.5
        < waits
        < simulated(20_000, repair=swap, spares=2, resupply_hours=100)["mean_availability"].value
        < 1
    )


def test_a_net_with_fixed_delays():
    firings = [
        Firing("fail", {"up": 1}, {"down": 1}, Uniform(80, 80)),
        Firing("mend", {"down": 1}, {"up": 1}, Uniform(10, 30)),
    ]
    net = Net({"up": 1, "down": 0}, firings)
    found = systems.simulate_net(net, 10_000, net.expression("down", ""), histories=200).tally
    assert (found.first_failure.max(), found.figures(0.9)["mean_availability"].value) == (
        80,
        approx(0.8, abs=0.003),
    )


def test_a_tested_event_with_repair_against_its_matrices():
    generator, test = (
        np.array([[-1e-3, 1e-3, 0], [0, 0, 0], [0.02, 0, -0.02]]),
        np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]]),
    )
    state = (
        linalg.expm(generator * 50)[0]
        @ np.linalg.matrix_power(test @ linalg.expm(generator * 100), 3)
        @ test
        @ linalg.expm(generator * 30)
    )
    assert Event(0, Exponential(1e-3), 50, 100, 50).unavailability(np.array(380.0)) == approx(
        1 - state[0]
    )


@pytest.mark.parametrize(
    "text",
    ["__import__('os').system('x')", "a >", "1 < a < 3", "(" * 500 + "a" + ")" * 500, "a b", "c"],
)
def test_a_condition_is_never_code(text):
    with pytest.raises(InputError, match=r"^c: "):
        Net({"a": 1}, [Firing("t", {"a": 1})], {"c": text})
