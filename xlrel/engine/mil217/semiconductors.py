"""Part stress for microcircuits and discrete semiconductors: sections 5 and 6.

The temperature is the junction's, or the case's if `theta_jc` and `power` are given.
"""

from __future__ import annotations

import math

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.mil217.case import BOLTZMANN_EV, KELVIN, Case, Factors
from xlrel.engine.mil217.tables import matching, table
from xlrel.findings import Remark
from xlrel.language import Text
from xlrel.words import fold

_PACKAGES = ("hermetic", "glass", "flatpack", "can", "plastic")  # the rows of microcircuit_c2
_C1_KINDS = {
    "pla": "pla_pal",
    "prom": "prom_uveprom_eeprom_eaprom",
    "eeprom": "prom_uveprom_eeprom_eaprom",
}
_FAMILIES = {row["section"]: row["family"] for row in table("pi_e")}
_LOW_FREQUENCY = "semiconductor_lf_and_opto"
_EEPROM_LIFE = Remark(
    "warning",
    "unverified_figure",
    Text(
        "The EEPROM's cycling term is for a life of 10,000 h. Its correction for another life is "
        "left out, as the sources disagree.",
        "Le terme de cyclage de l'EEPROM vaut pour une vie de 10 000 h. Sa correction pour une "
        "autre vie est omise, les sources divergeant.",
    ),
)


def _junction_rise(case: Case) -> float:
    if "theta_jc" not in case.options:
        return 0.0
    word = fold(case.options.text("theta_jc"))
    # Of a microcircuit's two figures, that of a small die is the higher.
    for name, column in (
        ("semiconductor_theta_jc", "theta_jc_c_per_w"),
        ("microcircuit_theta_jc", "die_up_to_14400_sq_mil"),
    ):
        for row in table(name):
            if fold(row["package"]) == word:
                return case.trail.read(name, row, column)[0] * case.options.number("power", low=0)
    return case.options.number("theta_jc") * case.options.number("power", low=0)


def microcircuit(case: Case) -> Factors:
    options, trail = case.options, case.trail
    technology, kind = case.type.split()
    rows = matching(
        "microcircuit_c1",
        kind="rom_prom"
        if technology == "bipolar" and kind.endswith("rom")
        else _C1_KINDS.get(kind, kind),
        technology="any" if kind == "linear" else technology,
    )
    size, rise = options.number("size"), _junction_rise(case)
    c1 = trail.band("microcircuit_c1", rows, "up_to_inclusive", "c1", size)
    is_memory = kind.endswith(("rom", "ram"))
    if is_memory and any(1000 * k < size < 1024 * k for k in (16, 64, 256, 1024)):
        trail.dispute(Text("the limit of a memory band", "la limite d'une tranche de mémoire"))
    energies = table("microcircuit_activation_energy")
    usual = energies[3 if is_memory else 2 if kind == "linear" else int(technology == "bipolar")]
    if "technology" in options:
        ea = case.chosen("microcircuit_activation_energy", "technology", "technology", "ea_ev")
    else:
        ea = trail.read("microcircuit_activation_energy", usual, "ea_ev")[0]
    package = table("microcircuit_c2")[_PACKAGES.index(options.word("package", _PACKAGES))]
    coefficient, exponent = trail.read("microcircuit_c2", package, "coefficient", "exponent")
    c2, pi_t, pi_e = (
        coefficient * options.number("pins", low=1) ** exponent,
        0.1 * case.arrhenius(ea, rise),
        case.pi_e("microcircuit"),
    )
    pi_q = 2 + 87 / options.number("points") if "points" in options else case.pi_q("microcircuit")
    years = options.number("years", 2, low=0)
    cycling = _cycling(case, size, case.degc + rise, pi_q) if kind == "eeprom" else 0.0
    case.terms |= {"C1": c1, "πT": pi_t, "C2": c2, "πE": pi_e} | (
        {"λcyc": cycling} if kind == "eeprom" else {}
    )
    return {
        "C1·πT + C2·πE" + " + λcyc" * (kind == "eeprom"): c1 * pi_t + c2 * pi_e + cycling,
        "πQ": pi_q,
        "πL": 2.0 if years <= 0.1 else 1.0 if years >= 2 else 0.01 * math.exp(5.35 - 0.35 * years),
    }


def _cycling(case: Case, bits: float, junction: FloatArray, pi_q: float) -> FloatArray:
    options, trail = case.options, case.trail
    process, cycles = (
        options.word("process", ("flotox", "textured_poly"), "flotox"),
        options.number("cycles", low=0),
    )
    correction = {"none": 1.0, "hamming": 0.72, "redundant": 0.68}

    def a(factor: str) -> float:
        return trail.band(
            "eeprom_cycling",
            matching("eeprom_cycling", factor=factor, process=process),
            "cycles_up_to_inclusive",
            "value",
            cycles,
        )

    def b(unit: float, power: float, ea: float, reference_k: float) -> FloatArray:
        factor: FloatArray = (bits / unit) ** power * np.exp(
            ea / BOLTZMANN_EV * (1 / reference_k - 1 / (junction + KELVIN))
        )
        return factor

    trail.remarks.append(_EEPROM_LIFE)
    trail.dispute(
        Text("A1, by table or by equation", "A1, par table ou par équation")
        if process == "flotox"
        else Text("B1 and B2", "B1 et B2")
    )
    wear = (
        a("A1") * b(16_000, 0.5, 0.15, 333)
        if process == "flotox"
        else a("A1") * b(64_000, 0.25, 0.12, 303) + a("A2") * b(64_000, 0.25, -0.10, 303) / pi_q
    )
    return wear * correction[options.word("ecc", correction, "none")]


def plain(case: Case, kind: str | None = None) -> Factors:
    row = matching("semiconductor_base", type=kind or case.type)[0]
    base, constant = case.trail.read(
        "semiconductor_base", row, "lambda_b", "temperature_constant_k"
    )
    quality = "transistor_hf" if row["section"] in ("6.6", "6.9") else _LOW_FREQUENCY
    if row["section"] == "6.2":
        quality = "diode_hf_schottky" if case.type == "schottky" else "diode_hf"
    return {
        "λb": base,
        "πT": case.warmed(constant, _junction_rise(case)),
        **case.surroundings(_FAMILIES[row["section"]], quality),
    }


def diode(case: Case) -> Factors:
    factors = plain(case) | {"πC": 1.0 if case.options.is_yes("bonded", "yes") else 2.0}
    if not any(word in case.type for word in ("suppressor", "regulator")):
        factors["πS"] = np.where(case.stress <= 0.3, 0.054, case.stress**2.43)
    if "stack" in case.type:
        case.trail.dispute(Text("whether πS applies to a stack", "si πS vaut pour une pile"))
        factors["n"] = case.options.number("junctions", low=1)
    return factors


def rf_diode(case: Case) -> Factors:
    factors = plain(case)
    if case.type == "varactor":
        factors["πA"] = _application(case, voltage_control=0.5, multiplier=2.5)
    if case.type == "pin":
        factors["πR"] = max(0.5, 0.326 * math.log(case.options.number("rated_power")) - 0.25)
    return factors


def bipolar(case: Case) -> Factors:
    watts = case.options.number("rated_power")
    factors = plain(case) | {
        "πR": 0.43 if watts <= 0.1 else watts**0.37,
        "πS": 0.045 * np.exp(3.1 * case.stress),
    }
    return factors | (
        {"πA": _application(case, linear=1.5, switching=0.7)} if case.type == "npn_or_pnp" else {}
    )


def fet(case: Case) -> Factors:
    watts = case.options.number("rated_power")
    power = next(
        (
            factor
            for least, factor in ((250, 10.0), (50, 8.0), (5, 4.0), (2, 2.0))
            if watts >= least
        ),
        None,
    )
    case.options.read.add("application")
    return plain(case) | {"πA": power or _application(case, linear=1.5, switching=0.7)}


def gaas_fet(case: Case) -> Factors:
    options, matchings = case.options, {"both": 1.0, "input": 2.0, "none": 4.0}
    gigahertz = (
        options.number("frequency", low=1000 if case.type == "low" else 4000, high=10_000) / 1000
    )
    factors: Factors = {"λb": 0.052}
    if case.type == "power":
        factors = {
            "λb": 0.0093
            * math.exp(0.429 * gigahertz + 0.486 * options.number("power", low=0.1, high=6)),
            "πA": _application(case, pulsed=1, continuous=4),
        }
    return {
        **factors,
        "πT": case.warmed(4485),
        "πM": matchings[options.word("matching", matchings)],
        **case.surroundings("gaas_fet", "transistor_hf"),
    }


def thyristor(case: Case) -> Factors:
    return {
        **plain(case),
        "πR": case.options.number("rated_current") ** 0.4,
        "πS": np.where(case.stress <= 0.3, 0.1, case.stress**1.9),
    }


def isolator(case: Case) -> Factors:
    count = "single" if case.options.word("channels", "12", "1") == "1" else "dual"
    output = case.options.word(
        "output", ("photodiode", "phototransistor", "darlington", "light_sensitive_resistor")
    )
    return plain(
        case,
        f"isolator_{count}_{output}",
    )


def display(case: Case) -> Factors:
    characters = case.options.number("characters", low=1)
    base = 0.00043 * characters if case.type == "segment" else 0.00009 + 0.00017 * characters
    base += 0.000043 * case.options.is_yes("logic", "no")
    return {
        "λb": base,
        "πT": case.warmed(2790, _junction_rise(case)),
        **case.surroundings("display", _LOW_FREQUENCY),
    }


def _application(case: Case, **factors: float) -> float:
    return factors[case.options.word("application", factors)]
