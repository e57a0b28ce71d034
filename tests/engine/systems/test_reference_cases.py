"""Expected values are those of reference/systems."""

import numpy as np
import pytest
from pytest import approx

from tests.support import nets
from tests.support.outside import REFERENCE, needs_reference, reference_rows
from xlrel.engine.lifedata import Exponential
from xlrel.engine.systems import (
    Block,
    Event,
    FaultTree,
    Gate,
    marking_graph,
    simulate,
    simulate_net,
    unfolded,
)
from xlrel.engine.systems.open_psa import read_open_psa


@needs_reference
@pytest.mark.parametrize("row", reference_rows("systems/expected.csv"), ids=lambda row: row["file"])
def test_aralia(row):
    model = read_open_psa((REFERENCE / "systems" / row["file"]).read_bytes())
    tree = FaultTree(model.gates, model.events)
    varied = {name: Event((1 + 7 * int(name[1:]) % 19) / 1000) for name in model.events}
    found = tree.probability(), FaultTree(model.gates, varied).probability()
    assert found == approx(
        (float(row["probability"]), float(row["probability_varied"])), rel=1e-9, abs=0
    )
    assert (tree.top, tree.cut_set_count) == (row["top_gate"], int(row["minimal_cut_sets"]))


@pytest.mark.parametrize(
    ("size", "states", "premium", "lost", "not_held"),
    [
        (2, 276, 0.9999615335623628, 1.158395575e-3, 2.201599927e-6),
        (4, 820, 0.9999212408513793, 1.822105149e-3, 3.321706859e-6),
        (16, 10132, 0.9996450888603, 1.040951489e-3, 1.991721308e-6),
    ],
)
def test_the_cluster(size, states, premium, lost, not_held):
    graph = marking_graph(nets.cluster(size))
    chain, down = graph.chain, graph.net.conditions["lost"](graph.markings) > 0
    assert (len(down), chain.steady @ graph.net.conditions["premium"](graph.markings)) == (
        states,
        approx(premium, rel=1e-12),
    )
    assert (chain.unreliability(down, 2000)[0], chain.probabilities(20)[0] @ down) == approx(
        (lost, not_held), rel=1e-8
    )


@pytest.mark.parametrize(
    ("cards", "markings", "rate"), [(1, 160, 0.0925846346333826), (2, 4600, 0.17387171)]
)
def test_the_kanban_line(cards, markings, rate):
    graph = marking_graph(nets.kanban(cards))
    assert (graph.markings.shape[1], graph.throughputs[0]) == (markings, approx(rate, rel=1e-7))


def test_the_large_kanban_line_loses_no_part():
    graph = marking_graph(nets.kanban(3))
    assert (graph.markings.shape[1], graph.throughputs[0]) == (58400, approx(graph.throughputs[3]))


@pytest.mark.parametrize(
    ("room", "states", "jobs"),
    [(5, 66, 5.679249959967679), (7, 120, 7.7465621853360425), (15, 496, 15.798592927169762)],
)
def test_the_queues(room, states, jobs):
    graph = marking_graph(nets.tandem(room))
    found = graph.chain.steady @ graph.net.conditions["jobs"](graph.markings)
    assert (graph.markings.shape[1], found) == (states, approx(jobs, rel=1e-12))


def test_the_pressure_protection_system():
    tested = {
        "s1 s2 s3": (7e-7, 720),
        "common": (3.5e-8, 720),
        "v1 v2": (2.6e-6, 1440),
        "w1 w2": (4.1e-6, 2160),
    }
    events = {
        name: Event(law=Exponential(rate), test_hours=hours)
        for names, (rate, hours) in tested.items()
        for name in names.split()
    }
    events["solver"] = Event(law=Exponential(1e-6), repair_hours=10)
    gates = {
        "top": Gate("or", ["sensors", *list(events)[3:]]),
        "sensors": Gate("at_least", ["s1", "s2", "s3"], 2),
    }
    tree = FaultTree(gates, events)
    assert (tree.probability(8760), tree.mean_probability(8760)) == approx(
        (0.0016209, 0.012366), rel=5e-5
    )
    assert sorted(len(names) for _, names in tree.cut_sets(8760)) == [1] * 6 + [2] * 3


@pytest.mark.parametrize(("call_at", "share"), [(1, 3 / 5), (2, 5 / 11)])
def test_two_machines_and_one_repairer(call_at, share):
    net = nets.machines(call_at)
    graph = marking_graph(net)
    assert graph.chain.steady @ net.conditions["share"](graph.markings) == approx(share)
    assert np.mean(
        simulate_net(net, 500, watched=[net.conditions["share"]], histories=200).means
    ) == approx(share, abs=0.005)
    if call_at == 1:
        assert graph.throughputs[1] / graph.throughputs[0] == approx(2 / 3)
        pair = Block("machine", "hot", law=Exponential(1), installed=2, repair=Exponential(2))
        assert list(simulate(unfolded([pair])[0], 500, 200, repairers=1).parts.values()) == approx(
            [share] * 2, abs=0.006
        )
