"""Expected values are the handbook's, as reference/mil217 quotes them, per million hours."""

import numpy as np
import pytest
from pytest import approx

from tests.support.outside import needs_reference, reference_rows
from xlrel import InputError
from xlrel.engine.mil217 import part_stress, parts_count
from xlrel.engine.mil217.tables import ENVIRONMENTS, STRESS_ROWS


def rate(*arguments, **options):
    return part_stress(*arguments, **options).lambda_fit.sum() / 1000


def codes(rates):
    return {remark.code for remark in rates.groups[0].trail.remarks}


def worked_examples():
    board = (
        "distance=740; height=5; substrate=epoxy_glass; package=plastic; lead=leadless; "
        "equipment=military_ground; theta_jc=20; power=0.5; life=20 years"
    )
    return [
        rate("ic_mos_digital", "AIC", 3.1, 50, "gates=250; pins=24; package=glass"),
        rate(
            "ic_mos_eeprom", "AUC", "B-1", 80, "bits=131072; cycles=10000; pins=28; package=glass"
        ),
        rate(
            "bjt_small_signal",
            "NS",
            "JAN",
            [62, 59],
            "rated_power=0,35; application=linéaire",
            [0.5, 0.3],
        ),
        rate(
            "capacitor_cq",
            "Ground, Fixed",
            "non-ER",
            50,
            "capacitance=0.015",
            (200 + 50 * 2**0.5) / 400,
        ),
        rate("smt_board", "GF", 1, 20, board),
    ]


def test_the_worked_examples():
    found = worked_examples()
    assert found == approx([0.1533, 0.9335, 0.01138, 0.04656, 0.3652], rel=5e-4)
    assert found == approx([0.15, 0.93, 0.011, 0.049, 0.4], rel=0.09)


RELAY = "stress=0; cycles_per_hour=1; contact_form=SPST; construction=general solenoid; rated_temp="
PRINTED = [
    ("resistor_rc", "πT", "stress=0.5; power=1", {20: 0.88, 70: 2.8, 150: 10}),
    ("resistor_rm", "πT", "stress=0.5; power=1", {20: 0.95, 70: 1.5, 150: 2.5}),
    ("resistor_rm", "πP", "stress=0.5; power={}", {0.001: 0.068, 0.25: 0.58, 100: 6.0}),
    ("resistor_rm", "πS", "stress={}; rated_power=1", {0.1: 0.79, 0.5: 1.2, 0.9: 1.9}),
    ("resistor_rc", "πS", "power={}; rated_power=1", {0.1: 0.66, 0.5: 1.5, 0.9: 3.4}),
    ("coil_fixed", "πT", "", {20: 0.93, 100: 2.4, 190: 4.6}),
    ("transformer_audio", "πT", "", {20: 0.93, 100: 2.4, 190: 4.6}),
    ("relay_general", "λb", RELAY + "85", {85: 0.020}),
    ("relay_general", "λb", RELAY + "125", {125: 0.031}),
    ("pth_board", "πC", "holes=1; planes={}", {4: 1.6, 18: 4.0}),
]


@pytest.mark.parametrize(("part", "factor", "options", "cells"), PRINTED)
def test_the_printed_factors(part, factor, options, cells):
    for value, printed in cells.items():
        found = part_stress(part, "GB", 1, 25 if "{" in options else value, options.format(value))
        assert float(f"{found.factors(0)[factor]:.2g}") == printed


@needs_reference
def test_the_parts_count():
    printed = reference_rows("mil217/parts_count_printed_checks.csv")
    found = parts_count(*([row[key] for row in printed] for key in ("id", "environment")), 1)
    assert (len(printed), found.lambda_fit) == (
        45,
        approx([1000 * float(row["printed_rate"]) for row in printed]),
    )
    for row in reference_rows("mil217/parts_count_rates.csv"):
        found = parts_count(row["part"], list(ENVIRONMENTS), 1, errors="collect")
        assert found.lambda_fit == approx(
            [1000 * float(row[code] or "nan") for code in ENVIRONMENTS], nan_ok=True
        )
        assert ("derived_rate" in codes(found)) == (row["basis"] == "derived")
        assert ("disputed_coefficient" in codes(found)) == ("disputed" in row["note"].lower())


# The inputs that Appendix A assumes. Its rows come from another transcription than the stress
# tables.
APPENDIX = {
    "ic_bipolar_digital_100": "pins=16; package=hermetic",
    "diode_general": "stress=0.7",
    "diode_voltage_reference": "",
    "hf_diode_pin": "rated_power=1000",
    "thyristor": "stress=0.7; rated_current=1",
    "fet_silicon_lf": "rated_power=0.5; application=switching",
    "unijunction": "",
    "bjt_power": "rated_power=100; stress=0.8; application=linear",
    "rf_bjt_low_noise": "rated_power=0.5; stress=0.7",
    "opto_isolator": "output=phototransistor",
    "opto_display": "characters=7",
    "quartz_crystal": "frequency=50",
    "lamp_dc": "volts=28; lit=0.5",
    "panel_meter_ac": "function=ammeter",
    "filter_discrete_lc": "",
    "fuse": "",
    "circuit_breaker": "poles=2",
    "socket_ic": "pins=40",
    "relay_solid_state": "",
    "switch_rocker": "stress=0",
    "connection_crimp": "",
    "pth_board": "holes=1000; planes=3",
}


@pytest.mark.parametrize("part", APPENDIX)
def test_part_stress_agrees_with_the_parts_count(part):
    assert rate(part, "GM", 1, 65, APPENDIX[part]) == approx(
        parts_count(part, "GM", 1).lambda_fit[0] / 1000, rel=0.06
    )


def test_by_hand():
    def hot(ea, degc):
        return np.exp(ea / 8.617e-5 * (1 / 298 - 1 / (degc + 273)))

    relay = (
        "stress=0.4; load=inductive; cycles_per_hour=50; contact_form=DPDT; construction=general "
        "solenoid; rated_temp=125"
    )
    assert rate("relay_general", "GF", "commercial", 40, relay) == approx(
        0.0059 * hot(0.17, 40) * np.e * 3 * 5 * 6 * 2.9 * 2
    )
    assert rate(
        "connector_circular", "GM", "lower", 40, "current=3; gauge=20; matings=1; half=yes"
    ) == approx(0.001 * hot(0.14, 40 + 0.64 * 3**1.85) * 2 * 2 * 8 / 2)
    assert rate(
        "capacitor_csr", "GB", "M", 25, "capacitance=1; ohms_per_volt=0.3; stress=0.6"
    ) == approx(0.0004 * 2 * 2)
    assert rate("coil_fixed", "GB", 1, 30, "power=1; area=5") == approx(3e-5 * hot(0.11, 30 + 27.5))
    assert rate("unijunction", "GB", 1, 15, "theta_jc=TO-3; power=1") == approx(0.0083)
    assert rate(
        "gaas_fet_power",
        "GB",
        1,
        25,
        "frequency=5 GHz; power=1; application=continuous; matching=input",
    ) == approx(0.0093 * np.exp(2.631) * 8)


def test_every_model_names_what_it_lacks():
    found = part_stress(list(STRESS_ROWS), "GB", "commercial", 40, errors="collect")
    assert {error.code for error in found.errors.values()} == {"missing_input"}


@pytest.mark.parametrize(
    ("part", "options", "quality", "pi_q"),
    [
        ("resistor_rm", "stress=0.5; power=1", "SCC B", 0.03),
        ("capacitor_ck", "stress=0.5; capacitance=1", "SCC C", 0.1),
        ("unijunction", "", "SCC B", 0.35),
        ("unijunction", "", "SCC C", 0.7),
        ("relay_general", RELAY + "85", "SCC B", 0.05),
        ("ic_mos_sram_16384", "pins=8; package=can", "SCC B", 0.25),
        ("ic_mos_sram_16384", "pins=8; package=can", "SCC C", 1),
    ],
)
def test_the_european_levels(part, options, quality, pi_q):
    assert part_stress(part, "SF", quality, 30, options).factors(0)["πQ"] == approx(pi_q)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: parts_count("relay_general", "CL", 1), "no value in the environment CL"),
        (lambda: rate("circuit_breaker", "CL", 1, 25, "poles=1"), "no value in the environment CL"),
        (lambda: rate("ic_mos_microprocessor", "GB", 1, 25, "bits=64"), "ends at 32"),
        (lambda: rate("motor_general", "GB", 1, 25), "no part-stress model"),
        (lambda: rate("diode_general", "GB", 1, 25, "stress=1.2"), "from 0 to 1"),
        (lambda: parts_count("resistor_rm", "GB", "JANTX"), "S, R, P"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
