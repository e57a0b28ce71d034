"""Pools accelerated tests into hours of use, and sizes the test that stands for a life profile."""

from __future__ import annotations

from collections.abc import Mapping

from xlrel.engine.fides import LifeProfile, Phase, accelerations
from xlrel.engine.fides.profile import YEAR_HOURS
from xlrel.engine.fides.stresses import MECHANISM_WORDS, MECHANISMS
from xlrel.engine.testplans import acceleration as laws
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import positive
from xlrel.words import Vocabulary

TEST_LAWS = Vocabulary(
    "test_laws",
    Text("acceleration law", "loi d'accélération"),
    {
        "arrhenius": Text("Arrhenius", "Arrhenius"),
        "peck": Text("Peck", "Peck"),
        "coffin_manson": Text("Coffin-Manson", "Coffin-Manson"),
        "norris_landzberg": Text("Norris-Landzberg", "Norris-Landzberg"),
        "basquin": Text("Basquin", "Basquin"),
        "eyring": Text("Eyring", "Eyring"),
        "none": Text("none", "aucune"),
    },
)
BY_CYCLE = ("coffin_manson", "norris_landzberg", "basquin")
FIDES_STRESS = {
    "arrhenius": "thermal",
    "eyring": "thermal",
    "peck": "humidity",
    "coffin_manson": "case",
    "norris_landzberg": "solder",
    "basquin": "mechanical",
}
LIFE = positive(Text("the life", "la durée de vie"), "h")
_NEEDS = {
    "thermal": ("temperature",),
    "humidity": ("temperature", "humidity"),
    "case": ("temperature", "swing", "cycle_hours"),
    "solder": ("temperature", "swing", "cycle_hours"),
    "mechanical": ("grms",),
}


def factor(law: str, test: Mapping[str, float], use: Mapping[str, float]) -> float:
    """Return the acceleration of a test: per cycle for the laws `BY_CYCLE`, else per hour.

    The mappings are asked only for what the law needs, so they can name what is missing.
    """
    if law == "none":
        return 1.0
    if law in ("coffin_manson", "basquin"):
        key = "swing" if law == "coffin_manson" else "stress"
        return float(laws.power_factor(test["exponent"], use[key], test[key]))
    if law == "norris_landzberg":
        given = {
            name: test[key]
            for name, key in (("exponent", "exponent"), ("ea_ev", "ea"))
            if key in test
        }
        frequencies = use["cycles"] / YEAR_HOURS, test["cycles"] / test["hours"]
        return float(
            laws.norris_landzberg_factor(
                use["swing"],
                test["swing"],
                *frequencies,
                use["temperature"],
                test["temperature"],
                **given,
            )
        )
    ea, heat = test["ea"], (use["temperature"], test["temperature"])
    volts = (use["voltage"], test["voltage"]) if "voltage" in test and law != "eyring" else ()
    if law == "peck":
        return float(
            laws.peck_factor(
                ea, test["exponent"], heat[0], use["humidity"], heat[1], test["humidity"], *volts
            )
        )
    if law == "eyring":
        second = (test["exponent"], use["stress"], test["stress"]) if "stress" in test else ()
        return float(laws.eyring_factor(ea, *heat, *second))
    electric = laws.voltage_factor(volts[0], volts[1], test.get("exponent", 1)) if volts else 1
    return float(laws.arrhenius_factor(ea, *heat) * electric)


def hours_for_profile(
    profile: LifeProfile,
    mechanism: str,
    life_hours: float,
    test: Mapping[str, float],
    ea_ev: float = 0.7,
    temp_rise: float = 0.0,
) -> float:
    """Return the hours of test that do the damage of `life_hours` of a profile, by FIDES' laws.

    `test` has its `temperature` (at the junction; the peak of a cycle), `humidity`, `swing`,
    `cycle_hours` or `grms`. Heat acts in powered phases and humidity in unpowered ones.
    """
    key = MECHANISM_WORDS.key(mechanism)
    if key not in _NEEDS:
        cause = Text(
            "FIDES has no law of acceleration for chemical stress.",
            "FIDES n'a pas de loi d'accélération pour la contrainte chimique.",
        )
        raise InputError("out_of_range", cause)
    given = {name: test[name] for name in _NEEDS[key]}
    degc, length = given.get("temperature", 20.0), given.get("cycle_hours", 1.0)
    phase = Phase(
        "test",
        YEAR_HOURS,
        key != "humidity",
        degc,
        given.get("humidity", 0.0),
        given.get("swing", 0.0),
        YEAR_HOURS / positive(Text("the cycle's length", "la durée du cycle"), "h").check(length),
        length,
        degc,
        given.get("grms", 0.0),
    )
    column = MECHANISMS.index(key)
    in_test = accelerations(LifeProfile((phase,)), ea_ev)[0, column]
    if not in_test:
        cause = Text(
            "the test applies none of this stress.", "l'essai n'applique pas cette contrainte."
        )
        raise InputError("out_of_range", cause)
    in_use = profile.weights @ accelerations(profile, ea_ev, temp_rise)[:, column]
    return float(LIFE.check(life_hours) * in_use / in_test)
