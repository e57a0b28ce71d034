"""Expected rates are published ones, or closed forms at the guide's reference conditions."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support import profiles
from tests.support.outside import needs_reference, reference_rows
from xlrel import InputError
from xlrel.engine.fides import LifeProfile, Phase, accelerations, failure_rates
from xlrel.engine.fides.catalogue import PARTS

SAMPLE = profiles.profile_of(profiles.sample_rows())
CALM = Phase("calm", 8760, True, 20, 0, 0, 0, 0, 20, 0, "low", "low", "low", "hermetic", 1)
NEUTRAL = {"placement": 1, "pi_pm": 1, "pi_process": 1, "pi_ruggedising": 1}


def rate(part, phase=CALM, **arguments):
    return failure_rates(part, LifeProfile([phase]), **NEUTRAL | arguments).lambda_fit[0]


def codes(prediction):
    return {(remark.level, remark.code) for remark in prediction.remarks}


@needs_reference
def test_the_110_published_cases_one_by_one_and_together():
    cases = reference_rows("fides/example_cases_2022.csv")
    assert len(cases) == 110
    for name in ("sample_sealed", "sample_open"):
        profile = profiles.profile_of(profiles.reference_profile_rows(name))
        group = [case for case in cases if case["profile"] == name]
        parts = [f"{case['family']}/{case['type']}" for case in group]
        arguments = [profiles.case_arguments(case) for case in group]
        together = failure_rates(parts, profile, *zip(*arguments, strict=True)).lambda_fit
        for case, part, own, fit in zip(group, parts, arguments, together, strict=True):
            expected = pytest.approx(float(case["expected_fit"]), rel=profiles.case_tolerance(case))
            assert fit == expected, case["case"]
            assert failure_rates(part, profile, *own).lambda_fit[0] == expected


@pytest.mark.parametrize(
    ("part", "arguments", "published"),
    [
        ("ic/microcontroller", {"package": "LQFP", "pins": 64, "temp_rise": 5}, 29.818249608),
        (
            "discrete/signal_diode",
            {"package": "SOD-123", "stress": 0.5, "temp_rise": 1},
            0.362250567906,
        ),
        ("discrete/igbt", {"package": "TO-220", "temp_rise": 150}, 8373.82187178),
        ("led/led_colour", {"package": "low_round", "temp_rise": 1}, 50.8606434984),
        (
            "optocoupler/photodiode",
            {"package": "DIP8", "temp_rise": 1, "options": "elements=2"},
            5.47368319542,
        ),
        ("resistor/network", {"stress": 0.31746031746, "options": "elements=4"}, 2.08749294265),
        ("capacitor/aluminium_liquid", {"stress": 0.48, "placement": 1.6}, 16.884138476),
        ("magnetic/transformer_power", {}, 35.1549115249),
        ("quartz/oscillator_smd", {"stress": 0.9, "options": "t_rated=125"}, 229.887377907),
        ("pcb", {"pins": 200, "options": "layers=2; pi_class=1; pi_techno=0.25"}, 2.01235262007),
        ("connector/pcb", {"package": "press_fit", "pins": 20, "temp_rise": 0}, 0.634420832846),
    ],
)
def test_a_published_case_of_each_family(part, arguments, published):
    assert failure_rates(part, SAMPLE, **arguments).lambda_fit[0] == pytest.approx(
        published, rel=1e-9
    )


def test_the_worked_example_phase_by_phase():
    prediction = failure_rates("ic/microcontroller", SAMPLE, "LQFP", 64, temp_rise=5)
    shares = [0.00309117, 0.0327075, 0.0934555, 0.0626318, 3.77717, 0.415979]
    assert prediction.breakdown_fit[0].sum(axis=1) / (1.7 * 4) == pytest.approx(shares, rel=1e-5)
    assert prediction.pi_induced[0, [0, 2]] == pytest.approx([5.67301, 8.99428], rel=1e-5)
    full_op = [209.769, 1740.32, 150.494, 0, 2.82843, 0]
    assert accelerations(SAMPLE, temp_rise=5)[4] == pytest.approx(full_op, rel=1e-5)


def test_2009_takes_its_own_die_package_and_sensitivity():
    arguments = {"package": "SO", "pins": 8, "temp_rise": 0, "options": "edition=2009"}
    assert rate("ic/fpga", **arguments) == pytest.approx(0.166)
    shaken = replace(CALM, powered=False, grms=0.5)
    assert rate("ic/fpga", shaken, **arguments) == pytest.approx(math.exp(-16.36) * 8**2.18)
    induced = 2 ** (0.511 * math.log(6.3))
    assert rate("ic/fpga", placement=2, **arguments) == pytest.approx(0.166 * induced)
    assert rate(
        "discrete/igbt", package="tht_power", temp_rise=0, options="edition=2009"
    ) == pytest.approx(0.3021)


@pytest.mark.parametrize("edition", ["2022", "2009"])
def test_every_part_is_rated_or_said_to_belong_to_the_other_edition(edition):
    packages = {
        "ic": "SO",
        "optocoupler": "SO",
        "discrete": "SOT23",
        "led": "low_round",
        "connector": "SMD",
    }
    options = f"edition={edition}; layers=2; pi_class=1; pi_techno=1; t_rated=85; elements=1"
    names = list(PARTS)
    package = [packages.get(name.partition("/")[0]) for name in names]
    prediction = failure_rates(names, SAMPLE, package, 8, 0.5, 5, options=options, errors="collect")
    absent = {"2022": ("connector/circular", "connector/coaxial"), "2009": ("capacitor/film",)}[
        edition
    ]
    assert {names[n] for n in prediction.errors} == {
        name for name in names if name.startswith(absent)
    }
    assert all("edition=" in str(error) for error in prediction.errors.values())
    assert (np.delete(prediction.lambda_fit, list(prediction.errors)) > 0).all()


def test_a_board_above_110_degrees_ages_exponentially():
    board = {"pins": 2, "options": "layers=1; track_width=0.2 mm; pi_techno=micro_via"}
    warm, hot = (replace(CALM, grms=0.5, ambient_degc=degc) for degc in (110, 120))
    assert rate("pcb", warm, **board) == pytest.approx(0.0005 * 4 * 0.2)
    assert rate("pcb", hot, **board) == pytest.approx(0.0005 * 4 * 0.2 * math.exp(2))


def test_matings_and_pollution_raise_a_connectors_rate():
    polluted = replace(CALM, powered=False, saline="high", zone="high", protection="non-hermetic")
    fit = rate(
        "connector/pcb", polluted, package="press-fit", pins=4, temp_rise=0, options="matings=16"
    )
    assert fit == pytest.approx(0.1 * 2 * (0.2 * 2) * 0.2 * (2 * 4))


def test_factors_given_as_options_replace_the_defaults():
    at_60 = {"package": "TO220", "temp_rise": 40}
    assert rate("discrete/igbt", **at_60) == pytest.approx(0.56 * 10)
    assert rate("discrete/igbt", **at_60, options="pi_pw=2,5, pi_lf=2") == pytest.approx(0.56 * 5)


@pytest.mark.parametrize(
    ("part", "arguments", "words"),
    [
        ("resistor/chip_thick", {}, "stress is missing"),
        ("capacitor/ceramic_2_low", {"stress": 50}, "0.5 for 50 %"),
        ("discrete/signal_diode", {"package": "SOD80", "temp_rise": 0}, "stress is missing"),
        ("ic/digital", {"package": "SO8"}, "temp_rise is missing"),
        ("ic/digital", {"temp_rise": 0}, "package of ic/digital is missing"),
        ("ic/digital", {"package": "SO", "pins": 8.5, "temp_rise": 0}, "whole number"),
        (
            "ic/digital",
            {"package": "SO8", "temp_rise": 0, "options": "elements=2"},
            "no count of elements",
        ),
        ("quartz/resonator_smd", {}, "t_rated"),
        ("pcb", {"pins": 100, "options": "layers=4"}, "pi_class"),
        ("resistor/network", {"stress": 0.1}, "elements"),
        ("resistor/chip_thik", {"stress": 0.1}, "Did you mean resistor/chip_thick"),
        ("relay", {}, "not a known part"),
        ("resistor/melf", {"stress": 0.1, "options": "edition=2004"}, "2022, 2009"),
        ("resistor/melf", {"stress": 0.1, "options": "editon=2009"}, "Did you mean edition"),
        ("resistor/melf", {"stress": 0.1, "options": "2009"}, "has no value"),
        ("resistor/melf", {"stress": 0.1, "options": "edition=2009;edition=2022"}, "twice"),
        ("resistor/melf", {"stress": 0.1, "pi_process": 0}, "above 0"),
        ("resistor/melf", {"stress": 0.1, "placement": "outside"}, "not a known placement"),
    ],
)
def test_bad_input_is_an_error_that_says_so(part, arguments, words):
    with pytest.raises(InputError, match=words):
        failure_rates(part, SAMPLE, **arguments)


def test_a_data_frame_with_bad_rows_still_rates_the_good_ones():
    frame = pd.DataFrame(
        {"part": ["resistor/melf"] * 3 + ["nothing"], "stress": [0.2, None, 2, 0.2]}
    )
    prediction = failure_rates(profile=SAMPLE, errors="collect", **frame)
    assert prediction.lambda_fit[0] == pytest.approx(9.92875222901)
    assert np.isnan(prediction.lambda_fit[1:]).all()
    assert {n: e.code for n, e in prediction.errors.items()} == {
        1: "missing_input",
        2: "out_of_range",
        3: "unknown_word",
    }


def test_defaults_doubts_and_borrowed_figures_are_all_listed():
    bare = failure_rates("resistor/melf", SAMPLE, stress=0.2)
    assert sorted(r.text.en.split()[0] for r in bare.remarks) == [
        "pi_pm",
        "pi_process",
        "pi_ruggedising",
        "placement",
    ]
    assert not failure_rates("resistor/melf", SAMPLE, stress=0.2, **NEUTRAL).remarks
    old = failure_rates(
        "optocoupler/photodiode", SAMPLE, "SO8", temp_rise=0, options="edition=2009"
    )
    assert {("warning", "disputed_coefficient"), ("note", "other_edition")} <= codes(old)
    assert ("warning", "disputed_coefficient") in codes(
        failure_rates("capacitor/film_pp", SAMPLE, stress=0.3)
    )
    odd = failure_rates("resistor/melf", SAMPLE, stress=0.2, temp_rise=9, pi_process=40)
    assert {("note", "input_ignored"), ("warning", "unusual_factor")} <= codes(odd)


def test_columns_left_out_of_a_profile_warn_only_the_parts_that_they_affect():
    unstated = LifeProfile([replace(CALM, saline=None, protection=None)])
    assert not failure_rates("resistor/melf", unstated, stress=0.2, **NEUTRAL).remarks
    connector = failure_rates("connector/pcb", unstated, "THT", 2, temp_rise=0, **NEUTRAL)
    assert ("warning", "default_applied") in codes(connector)
    no_application = LifeProfile([replace(CALM, pi_application=None)])
    assert codes(failure_rates("resistor/melf", no_application, stress=0.2, **NEUTRAL)) == {
        ("warning", "default_applied")
    }


def test_splitting_a_phase_or_lengthening_the_life_changes_no_rate():
    halves = [replace(p, hours=p.hours / 2, cycles=p.cycles / 2) for p in SAMPLE.phases * 6]
    fit = failure_rates(
        "ic/microcontroller", LifeProfile(halves), "LQFP64", temp_rise=5
    ).lambda_fit[0]
    assert fit == pytest.approx(profiles.MCU_FIT)
