import itertools
import random

import pytest

from tests.support.outside import needs_reference, reference_rows
from xlrel.engine import fmeca
from xlrel.engine.fmeca import Row
from xlrel.engine.fmeca.criticality import chains
from xlrel.engine.fmeca.usual_modes import DEVICES


def shares(chance, count):
    weights = [chance.random() + 0.01 for _ in range(count)]
    return [weight / sum(weights) for weight in weights]


def random_hierarchy(chance):
    """Return shuffled rows, and λ·t of each item, added up without the engine."""
    parents = {n: chance.randrange(n) for n in range(1, chance.randint(2, 40))}
    modes = {n: [f"mode {k}" for k in range(chance.randint(1, 4))] for n in (0, *parents)}
    rows = [Row("item 0", mode, severity=chance.randint(1, 4)) for mode in modes[0]]
    exposures = dict.fromkeys(modes, 0.0)
    for n, parent in reversed(parents.items()):
        is_part = n not in parents.values()
        rate, hours = (chance.uniform(0, 100), chance.uniform(1, 1e4)) if is_part else (None, None)
        exposures[n] += rate * hours if is_part else 0
        exposures[parent] += exposures[n]
        for mode, alpha in zip(modes[n], shares(chance, len(modes[n])), strict=True):
            effects = chance.sample(modes[parent], chance.randint(1, min(2, len(modes[parent]))))
            for effect, beta in zip(effects, shares(chance, len(effects)), strict=True):
                spelt = chance.choice([effect, effect.upper(), effect.replace("e ", "é")])
                rows.append(
                    Row(
                        f"item {n}",
                        mode,
                        f"item {parent}",
                        spelt,
                        alpha if is_part else None,
                        beta,
                        rate,
                        hours,
                    )
                )
    chance.shuffle(rows)
    return rows, {f"item {n}": exposure for n, exposure in exposures.items()}


@pytest.mark.parametrize("seed", range(40))
def test_counts_add_up_to_lambda_t_at_every_level(seed):
    rows, exposures = random_hierarchy(random.Random(seed))
    result = fmeca.criticality(rows)
    assert result.is_complete
    assert {item.name: sum(item.cr) for item in result.items} == pytest.approx(exposures)
    by_chains = [0.0] * 4
    for item in result.items:
        assert sum(mode.alpha for mode in item.modes.values()) == pytest.approx(1)
        if item.children:
            assert list(item.cr) == pytest.approx(
                [sum(c.cr[k] for c in item.children) for k in range(5)]
            )
        for mode in item.modes.values() if not item.children else []:
            for probability, path in chains(mode):
                by_chains[path[-1].severity - 1] += mode.count * probability * 1e-9
    assert list(result.expected_failures.values()) == pytest.approx(by_chains)


def test_signs_keep_effects_apart():
    rows = [Row("Top", "+5 V lost", severity=1), Row("Top", "-5 V lost", severity=2)]
    rows += [Row("U1", "dead", "Top", "-5V lost", lambda_fit=1, hours=1e9)]
    assert fmeca.criticality(rows).expected_failures == {1: 0, 2: 1, 3: 0, 4: 0}


def test_a_block_detailed_under_one_function_serves_another():
    rows = [Row("K1", "open", "Relay", "lost", lambda_fit=4, function="F1")]
    for function, severity in (("F1", 3), ("F2", 2)):
        rows += [
            Row("Relay", "lost", "Top", "dead", function=function),
            Row("Top", "dead", severity=severity, function=function),
        ]
    result = fmeca.criticality(rows, 1e9)
    assert (result.faults, result.lambda_fit, result.expected_failures) == (
        [],
        4,
        {1: 0, 2: 4, 3: 0, 4: 0},
    )


@needs_reference
def test_the_tables_are_those_of_the_reference():
    seen = 0
    for row in reference_rows("fmeca/aiag_vda_action_priority.csv"):
        for ratings in itertools.product(
            *(range(int(row[f"{x}_min"]), int(row[f"{x}_max"]) + 1) for x in "sod")
        ):
            assert fmeca.action_priority(*ratings) == row["priority"]
            seen += 1
    assert seen == 1000
    for row in reference_rows("fmeca/failure_modes.csv"):
        if DEVICES.find(row["device"]):
            usual = fmeca.usual_modes(row["device"])
            found = {mode.en.lower(): share for mode, share in usual.shares.items()}
            assert found[row["mode"].lower()] * (1.01 if usual.doubt else 1) == pytest.approx(
                float(row["share"])
            )


@pytest.mark.parametrize(
    ("probability", "number"), [(0, 1), (1e-5, 1), (2e-5, 2), (0.1, 3), (0.2, 4)]
)
def test_ecss_limits_belong_to_the_level_below(probability, number):
    assert fmeca.ecss_probability_number(probability) == number
