"""The FIDES worksheet functions."""

from __future__ import annotations

from xlrel.engine import fides
from xlrel.engine.arrays import FloatArray
from xlrel.engine.fides import factors, models
from xlrel.engine.fides.catalogue import PARTS
from xlrel.engine.fides.coefficients import DEFAULT_EDITION, Lookup
from xlrel.engine.fides.options import Options
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.findings import InputError, Remark
from xlrel.functions.life_profile import Profile
from xlrel.functions.registry import (
    Answer,
    CelsiusGap,
    Each,
    Electronvolts,
    MayBeZero,
    Reply,
    Rows,
    worksheet_function,
)
from xlrel.language import Text, listing
from xlrel.words import fold

CATEGORY = "FIDES"
_PHASE, _TOTAL = Text("Phase", "Phase"), Text("Total", "Total")


@worksheet_function(CATEGORY)
def fides_lambda(
    part: Each[str],
    profile: Profile,
    package: Each[str | None] = (),
    pins: Each[float | None] = (),
    stress: Each[MayBeZero[float] | None] = (),
    temp_rise: Each[MayBeZero[CelsiusGap] | None] = (),
    placement: Each[float | str | None] = (),
    pi_pm: Each[float | None] = (),
    pi_process: Each[float | None] = (),
    pi_ruggedising: Each[float | None] = (),
    options: Each[str | None] = (),
) -> list[Reply]:
    """FIDES failure rate of one part under a life profile, in FIT per calendar hour.

    Each family needs its own inputs, and one that is missing is an error: see
    [FIDES](fides.md#what-each-family-needs). The edition is 2022 unless the options say otherwise.

    Args:
        part: Family and type, such as "resistor/chip_thick", or its French or English label.
            XLREL_LIST("parts") gives them.
        profile: The life profile's range, with its heading row.
        package: A key of the tables, or a name such as "SOT-23" or "LQFP64". For a connector, its
            mounting.
        pins: Pins of an IC or optocoupler, contacts of a connector, or mounting points of a board.
        stress: Applied over rated, from 0 to 1: power for a resistor, voltage for a capacitor or
            signal diode, output current for an oscillator.
        temp_rise: °C above the board's ambient when powered, for a semiconductor's junction or a
            connector.
        placement: Π_placement from 1 to 2.5, or a word of XLREL_LIST("placements"). Default 1.
        pi_pm: Π_PM, as FIDES_PI_PM gives it. Default 1.7 for active parts and 1.6 for others.
        pi_process: Π_process, from 1 to 8. Default 4.
        pi_ruggedising: Π_ruggedising, from 1 to 2. Default 1.7.
        options: Text such as "edition=2009; elements=4". XLREL_LIST("options") gives the names.

    Example:
        =FIDES_LAMBDA("ic/microcontroller", Profile, "LQFP64", , , 5) gives 29.8182
    """
    prediction = fides.failure_rates(
        part, profile, package, pins, stress, temp_rise, placement,
        pi_pm, pi_process, pi_ruggedising, options, errors="collect",
    )  # fmt: skip
    remarks: list[list[Remark]] = [[] for _ in part]
    for remark, indices in prediction.remarks.items():
        for index in indices:
            remarks[index].append(remark)
    return [
        prediction.errors.get(index) or Answer(rate, remarks[index])
        for index, rate in enumerate(prediction.lambda_fit.tolist())
    ]


@worksheet_function(CATEGORY)
def fides_breakdown(
    part: str,
    profile: Profile,
    package: str | None = None,
    pins: float | None = None,
    stress: MayBeZero[float] | None = None,
    temp_rise: MayBeZero[CelsiusGap] | None = None,
    placement: float | str | None = None,
    pi_pm: float | None = None,
    pi_process: float | None = None,
    pi_ruggedising: float | None = None,
    options: str | None = None,
    phase: str | None = None,
    mechanism: str | None = None,
) -> Answer:
    """Table of a part's FIDES rate by phase and by stress, in FIT. Its total is FIDES_LAMBDA.

    The table has a heading row, a row for each phase and a row of totals; its 8 columns are the
    phase, the six mechanisms and the total. With `phase` or `mechanism` it gives one figure.

    Args:
        part: As for FIDES_LAMBDA.
        profile: As for FIDES_LAMBDA.
        package: As for FIDES_LAMBDA.
        pins: As for FIDES_LAMBDA.
        stress: As for FIDES_LAMBDA.
        temp_rise: As for FIDES_LAMBDA.
        placement: As for FIDES_LAMBDA.
        pi_pm: As for FIDES_LAMBDA.
        pi_process: As for FIDES_LAMBDA.
        pi_ruggedising: As for FIDES_LAMBDA.
        options: As for FIDES_LAMBDA.
        phase: A phase's name, for its share alone.
        mechanism: A word of XLREL_LIST("mechanisms"), for its share alone.

    Example:
        =FIDES_BREAKDOWN("ic/microcontroller", Profile, "LQFP64", , , 5, , , , , , "full-op")
        gives 25.6848
    """
    prediction = fides.failure_rates(
        part, profile, package, pins, stress, temp_rise, placement,
        pi_pm, pi_process, pi_ruggedising, options,
    )  # fmt: skip
    shares, remarks = prediction.breakdown_fit[0], list(prediction.remarks)
    if phase or mechanism:
        return Answer(
            float(shares[_phases(profile, phase)][:, _mechanisms(mechanism)].sum()), remarks
        )
    in_fit = Text("{label} (FIT)", "{label} (FIT)")
    labels = [*MECHANISM_WORDS.labels.values(), _TOTAL]
    rows: Rows = [[_PHASE, *(in_fit.format(label=label) for label in labels)]]
    rows += [
        [p.name, *row.tolist(), float(row.sum())]
        for p, row in zip(profile.phases, shares, strict=True)
    ]
    rows.append([_TOTAL, *shares.sum(axis=0).tolist(), float(shares.sum())])
    return Answer(rows, remarks)


@worksheet_function(CATEGORY)
def fides_acceleration(
    profile: Profile,
    mechanism: str | None = None,
    phase: str | None = None,
    ea: Electronvolts = 0.7,
    temp_rise: CelsiusGap = 0,
) -> Answer:
    """Table of the FIDES accelerations of a life profile, by phase and by stress.

    Each is 1 under the guide's reference conditions. They are those of a semiconductor: heat acts
    in powered phases and humidity in unpowered ones. The table has a heading row, a row for each
    phase and a row of means weighted by hours, in 7 columns. With `mechanism` it gives one figure.

    Args:
        profile: The life profile's range, with its heading row.
        mechanism: A word of XLREL_LIST("mechanisms"), for its mean alone.
        phase: A phase's name, to leave the other phases out.
        ea: Activation energy of the thermal term, in eV.
        temp_rise: °C added to the ambient temperature in the thermal term.

    Example:
        =FIDES_ACCELERATION(Profile, "thermal", "full-op", 0.7, 5) gives 209.769
    """
    lookup = Lookup(DEFAULT_EDITION)
    chosen = _phases(profile, phase)
    table: FloatArray = fides.accelerations(profile, ea, temp_rise, lookup)[chosen]
    weights = profile.weights[chosen]
    means = weights @ table / weights.sum() if weights.any() else table.mean(axis=0)
    if mechanism:
        (column,) = _mechanisms(mechanism)
        chemical = fides.MECHANISMS[column] == "chemical"
        return Answer(
            float(means[column]), (*profile.remarks, *(lookup.remarks if chemical else ()))
        )
    rows: Rows = [[_PHASE, *MECHANISM_WORDS.labels.values()]]
    rows += [[profile.phases[n].name, *row.tolist()] for n, row in zip(chosen, table, strict=True)]
    rows.append([Text("Mean", "Moyenne"), *means.tolist()])
    return Answer(rows, (*profile.remarks, *lookup.remarks))


@worksheet_function(CATEGORY)
def fides_pi_pm(
    qa_manufacturer: float,
    qa_component: float,
    experience: float,
    ra_component: float | None = None,
) -> float:
    """FIDES part manufacturing factor Π_PM, from 0.5 (best) to 2.

    Give `ra_component` for an active part (IC, discrete, LED, optocoupler), and only then: it
    selects the formula. The guide gives the criteria of the component marks for each family.

    Args:
        qa_manufacturer: The maker's quality system: 0 unknown, 1 ISO 9000, 2 a sector's standard
            such as EN 9100, 3 ISO/TS 16949.
        qa_component: The part's qualification: 0 far below the state of the art or unknown,
            1 below, 2 at it, 3 above.
        experience: With the supplier: 1 past trouble, 2 unknown maker or small batches, 3 known
            maker, 4 known maker and mature process.
        ra_component: For an active part, its reliability test results, from 0 to 3.

    Example:
        =FIDES_PI_PM(2, 2, 3) gives 1.00501
    """
    return fides.pi_part_manufacturing(qa_manufacturer, qa_component, experience, ra_component)


@worksheet_function(CATEGORY)
def fides_pi_application(
    user_type: float | str,
    user_qualification: float | str,
    system_mobility: float | str,
    product_handling: float | str,
    electrical_network: float | str,
    human_activity: float | str,
    machine_disturbance: float | str,
    weather: float | str,
) -> Answer:
    """FIDES application factor Π_application of one phase, from 1 to 10.

    Each argument is a level: 0 or "favourable", 1 or "moderate", 2 or "unfavourable". The weights
    are those of the 2009 edition; xlrel has no confirmed ones for 2022.

    Args:
        user_type: 0 industry, 1 general public, 2 military.
        user_qualification: 0 highly qualified, 1 qualified, 2 little training.
        system_mobility: 0 fixed or stable, 1 some movement, 2 highly mobile.
        product_handling: 0 never handled, 1 handled in place, 2 moved or dismounted.
        electrical_network: 0 clean dedicated supply, 1 slightly disturbed, 2 disturbed, on board.
        human_activity: 0 nobody near, 1 occasional presence, 2 routine presence.
        machine_disturbance: 0 none, 1 indirect, 2 strong or direct.
        weather: 0 no exposure, 1 indirect, 2 outdoors.

    Example:
        =FIDES_PI_APPLICATION(0, 0, 0, 0, 1, 0, 0, 0) gives 1.13333
    """
    levels = (
        user_type, user_qualification, system_mobility, product_handling,
        electrical_network, human_activity, machine_disturbance, weather,
    )  # fmt: skip
    lookup = Lookup(DEFAULT_EDITION)
    lookup.borrowed(Text("The weights of Π application", "Les poids de Π application"), "2009")
    return Answer(fides.pi_application(levels), lookup.remarks)


@worksheet_function(CATEGORY)
def fides_pi_induced(
    placement: float | str, pi_application: float, pi_ruggedising: float, sensitivity: float | str
) -> Answer:
    """FIDES overstress factor Π_induced of one part in one phase.

    It is (Π_placement · Π_application · Π_ruggedising) ^ (0.511 · ln C).

    Args:
        placement: Π_placement from 1 to 2.5, or a word of XLREL_LIST("placements").
        pi_application: Π_application of the phase, from 1 to 10.
        pi_ruggedising: Π_ruggedising, from 1 to 2.
        sensitivity: The sensitivity C, from 1 to 10, or a part, for its sensitivity in FIDES 2022.

    Example:
        =FIDES_PI_INDUCED(1, 4.8, 1.7, 7.75) gives 8.99428
    """
    lookup = Lookup(DEFAULT_EDITION)
    if isinstance(placement, str):
        placement = factors.pi_placement(placement)
    if isinstance(sensitivity, str):
        sensitivity = models.sensitivity(PARTS.key(sensitivity), Options({}), lookup)
    given = {
        "placement": placement,
        "pi_application": pi_application,
        "pi_ruggedising": pi_ruggedising,
    }
    unusual = [name for name in given if not factors.GUIDE_RANGES[name].allows(given[name])]
    factor = float(fides.pi_induced(placement, pi_application, pi_ruggedising, sensitivity))
    return Answer(factor, [*lookup.remarks, *map(factors.beyond_the_guide, unusual)])


def _phases(profile: fides.LifeProfile, name: str | None) -> list[int]:
    chosen = [n for n, p in enumerate(profile.phases) if name is None or fold(p.name) == fold(name)]
    if not chosen:
        cause = Text(
            'the life profile has no phase "{name}". Enter one of: {names}.',
            "le profil de vie n'a pas de phase « {name} ». Saisissez au choix : {names}.",
        )
        names = listing((phase.name for phase in profile.phases), most=12)
        raise InputError("unknown_word", cause.format(name=name, names=names))
    return chosen


def _mechanisms(word: str | None) -> list[int]:
    keys = [MECHANISM_WORDS.key(word)] if word else fides.MECHANISMS
    return [fides.MECHANISMS.index(key) for key in keys]
