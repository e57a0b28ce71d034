"""Part stress for everything but semiconductors: sections 9 to 22."""

from __future__ import annotations

import math

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.mil217.case import Case, Factors
from xlrel.engine.mil217.quality import GRADES
from xlrel.engine.mil217.tables import FIT_PER_RATE, matching, table
from xlrel.findings import InputError
from xlrel.language import Text

# Of a plated hole with its hand soldering, and of a crimp, in RNC-CNES-Q-30-504.
CNES_JOINT_FIT = 0.1


def resistor(case: Case) -> Factors:
    """The temperature is the case's. Any two of power, rated power and stress give the third."""
    row, options = matching("resistor_styles", style=case.type)[0], case.options
    base, ea, a, b = case.trail.read(
        "resistor_styles", row, "lambda_b", "ea_ev", "stress_a", "stress_b"
    )
    stress: FloatArray | float
    watts: FloatArray | float
    if "power" in options and "rated_power" in options:
        watts = options.number("power", high=options.number("rated_power"))
        stress = watts / options.number("rated_power")
    elif "power" in options:
        watts, stress = options.number("power"), case.stress if a else 0.0
    else:
        stress = case.stress
        watts = stress * options.number("rated_power")
    # The table of πP starts at 1 mW: an idle resistor still fails.
    factors: Factors = {
        "λb": base,
        "πT": case.arrhenius(ea),
        "πP": np.maximum(watts, 0.001) ** 0.39,
    }
    return factors | {"πS": a * np.exp(b * stress) if a else 1.0} | case.surroundings("resistor")


def capacitor(case: Case) -> Factors:
    row = matching("capacitor_styles", style=case.type)[0]
    base, ea, size, knee, steepness = case.trail.read(
        "capacitor_styles",
        row,
        "lambda_b",
        "ea_ev",
        "capacitance_exponent",
        "voltage_s0",
        "voltage_exponent",
    )
    factors: Factors = {
        "λb": base,
        "πT": case.arrhenius(ea),
        "πC": case.options.number("capacitance") ** size,
        "πV": (case.stress / knee) ** steepness + 1,
    }
    if row["uses_pi_sr"] == "yes":
        factors["πSR"] = case.trail.band(
            "capacitor_pi_sr",
            list(table("capacitor_pi_sr")),
            "ohm_per_volt_up_to_inclusive",
            "pi_sr",
            case.options.number("ohms_per_volt", low=0),
        )
    return factors | case.surroundings("capacitor")


def _wound(case: Case, family: str) -> Factors:
    """The temperature is the hot spot's, or the ambient if the options give a rise or its cause."""
    options, rise = case.options, 0.0
    if "rise" in options:
        rise = options.number("rise", low=0)
    elif "area" in options:
        rise = 125 * options.number("power") / options.number("area")
    elif "weight" in options:
        heat = (
            11.5 * options.number("power")
            if "power" in options
            else 2.1 * options.number("input_power")
        )
        rise = heat / options.number("weight") ** 0.6766
    return {
        "λb": case.base(family),
        "πT": case.arrhenius(0.11, 1.1 * rise),
        **case.surroundings(family),
    }


def transformer(case: Case) -> Factors:
    return _wound(case, "transformer")


def coil(case: Case) -> Factors:
    return _wound(case, "coil")


def _pi_load(case: Case) -> FloatArray:
    knees = {"resistive": 0.8, "inductive": 0.4, "lamp": 0.2}
    return np.exp((case.stress / knees[case.options.word("load", knees, "resistive")]) ** 2)


def relay(case: Case) -> Factors:
    options, around = case.options, case.surroundings("relay_mechanical")
    rated, rate = (
        int(options.word("rated_temp", ("85", "125"))),
        options.number("cycles_per_hour", low=0),
    )
    if (case.degc > rated).any():
        raise InputError(
            "out_of_range",
            Text(
                "the relay is above its rated temperature.",
                "le relais dépasse sa température nominale.",
            ),
        )
    is_commercial = (
        GRADES.find(case.quality) == "commercial"
        if isinstance(case.quality, str)
        else case.quality > 1.5
    )
    cycling = (
        (1.0 if rate < 10 else rate / 10 if rate <= 1000 else (rate / 100) ** 2)
        if is_commercial
        else max(rate / 10, 0.1)
    )
    return {
        "λb": 0.0059 * case.arrhenius(0.19 if rated == 85 else 0.17),
        "πL": _pi_load(case),
        "πCYC": cycling,
        "πC": case.chosen("relay_pi_c", "contact_form", "contact_form", "pi_c"),
        "πF": case.chosen("relay_pi_f", "construction", "application_and_construction", "pi_f"),
        **around,
    }


def relay_solid_state(case: Case) -> Factors:
    return {"λb": case.base("relay_solid_state"), **case.surroundings("relay_solid_state")}


def switch(case: Case) -> Factors:
    contacts = (
        case.options.number("contacts", low=1) if case.type in ("toggle", "pushbutton") else 1.0
    )
    return {
        "λb": case.base("switch"),
        "πL": _pi_load(case),
        "πC": contacts**0.33,
        **case.surroundings("switch"),
    }


def circuit_breaker(case: Case) -> Factors:
    use = 2.5 if case.options.is_yes("as_switch", "no") else 1.0
    return {
        "λb": case.base("circuit_breaker"),
        "πC": float(case.options.word("poles", "1234")),
        "πU": use,
        **case.surroundings("circuit_breaker"),
    }


def connector(case: Case) -> Factors:
    options = case.options
    if "current" in options:
        rise = (
            case.chosen("connector_gauge", "gauge", "awg", "coefficient")
            * options.number("current", low=0) ** 1.85
        )
    else:
        rise = options.number("rise", 5 if case.type == "rf_coaxial" else 0, low=0)
    mating = case.trail.band(
        "connector_pi_k",
        list(table("connector_pi_k")),
        "matings_per_1000h_up_to_inclusive",
        "pi_k",
        options.number("matings", 0.05, low=0),
    )
    factors: Factors = {
        "λb": case.base("connector"),
        "πT": case.arrhenius(0.14, rise),
        "πK": mating,
    }
    return (
        factors
        | {"n": 0.5 if options.is_yes("half", "no") else 1.0}
        | case.surroundings("connector")
    )


def socket(case: Case) -> Factors:
    pins = math.exp(((case.options.number("pins", low=1) - 1) / 10) ** 0.39)
    return {"λb": case.base("socket"), "πP": pins, **case.surroundings("socket")}


def board_pth(case: Case) -> Factors:
    options, base, around = case.options, case.base("board_pth"), case.surroundings("board_pth")
    planes = options.number("planes", low=1, high=18) if case.type == "printed_board" else 1
    case.terms["πC"] = complexity = 0.65 * planes**0.63 if planes > 2 else 1.0
    by_hand = options.number("hand_holes", 0, low=0)
    by_machine = options.number("holes", 0 if by_hand else None, low=0) * complexity
    if not case.cnes:
        return {
            "λb": base,
            "N1·πC + N2·(πC + 13)": by_machine + by_hand * (complexity + 13),
        } | around
    case.terms |= {"λb": base} | around
    return {
        "λb·N1·πC·πQ·πE + N2·0.0001": base * by_machine * around["πQ"] * around["πE"]
        + by_hand * CNES_JOINT_FIT / FIT_PER_RATE
    }


def board_smt(case: Case) -> Factors:
    options, trail = case.options, case.trail
    swings = matching("smt_temperature_swing", environment=case.environment)[0]
    if "swing" in options:
        swing = options.number("swing")
    elif swings["delta_t_c"]:
        swing = trail.read("smt_temperature_swing", swings, "delta_t_c")[0]
    else:
        cause = Text(
            "the handbook gives no temperature swing in this environment. Give the option swing.",
            "le document ne donne pas d'amplitude dans cet environnement. Donnez l'option "
            "amplitude.",
        )
        raise InputError("not_in_tables", cause)
    rate = (
        options.number("cycles_per_hour")
        if "cycles_per_hour" in options
        else case.chosen("smt_cycling_rate", "equipment", "equipment", "cycles_per_hour")
    )
    board, part = (
        case.chosen("smt_expansion", name, "material", "ppm_per_c", f"{name}: ")
        for name in ("substrate", "package")
    )
    mismatch = abs(
        board * swing
        - part * (swing + options.number("theta_jc", low=0) * options.number("power", low=0))
    )
    strain = options.number("distance") / (0.65 * options.number("height")) * mismatch * 1e-6
    case.terms["Nf"] = cycles = (
        3.5 * strain**-2.26 * case.chosen("smt_lead_factor", "lead", "lead", "pi_lc")
    )
    share = trail.band(
        "smt_ecf",
        list(table("smt_ecf")),
        "life_ratio_up_to_inclusive",
        "ecf",
        options.number("life") * rate / cycles,
    )
    return {"ECF": share, "10⁶ / α": 1e6 * rate / cycles}


def connection(case: Case) -> Factors:
    return {"λb": case.base("connection"), "πE": case.pi_e("connection")}


def meter(case: Case) -> Factors:
    function = case.options.word("function", ("ammeter", "voltmeter", "other"))
    return {
        "λb": case.base("meter", "any"),
        "πA": 1.7 if case.type == "ac" else 1.0,
        "πF": 2.8 if function == "other" else 1.0,
        **case.surroundings("meter"),
    }


def crystal(case: Case) -> Factors:
    return {"λb": 0.013 * case.options.number("frequency") ** 0.23, **case.surroundings("crystal")}


def lamp(case: Case) -> Factors:
    lit = case.options.number("lit", low=0, high=1)
    return {
        "λb": 0.074 * case.options.number("volts") ** 1.29,
        "πU": 0.1 if lit < 0.1 else 0.72 if lit <= 0.9 else 1.0,
        "πA": 3.3 if case.type == "dc" else 1.0,
        "πE": case.pi_e("lamp"),
    }


def electric_filter(case: Case) -> Factors:
    return {"λb": case.base("filter"), **case.surroundings("filter")}


def fuse(case: Case) -> Factors:
    return {"λb": case.base("fuse"), "πE": case.pi_e("fuse")}
