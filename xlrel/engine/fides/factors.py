"""The FIDES factors for overstress and for part quality."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.fides.catalogue import PLACEMENTS
from xlrel.engine.fides.coefficients import constant, rows, table
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

# What each factor's own formula or table can give, to the second decimal.
GUIDE_RANGES = {
    name: Bounds(Text(name, name), low, high)
    for name, (low, high) in {
        "placement": (1, 2.5),
        "pi_application": (1, 10),
        "pi_ruggedising": (1, 2.02),
        "sensitivity": (1, 10),
        "pi_pm": (0.5, 2.02),
        "pi_process": (1, 8),
    }.items()
}
POSITIVE = {name: Bounds(Text(name, name), 0, exclusive=True) for name in GUIDE_RANGES}

APPLICATION_LEVELS = Vocabulary(
    "application_levels",
    Text("level", "niveau"),
    {
        "0": Text("favourable", "favorable"),
        "1": Text("moderate", "modéré"),
        "2": Text("unfavourable", "défavorable"),
    },
    {
        "0": ["low", "faible"],
        "1": ["medium", "moyen", "modérée"],
        "2": ["unfavorable", "high", "fort"],
    },
)


def pi_part_manufacturing(
    qa_manufacturer: float,
    qa_component: float,
    experience: float,
    ra_component: float | None = None,
) -> float:
    """Return Π_PM, from 0.5 for the best part to 2 for the worst.

    Π_PM = exp(1.39 · (1 − grade) − 0.69). The grade is the sum of the quality marks (0 to 3 each)
    times the experience of the supplier (1 to 4), over its maximum. Active parts (ICs, discretes,
    LEDs, optocouplers) have the third mark, `ra_component`; other parts do not.

    >>> round(pi_part_manufacturing(3, 3, 4), 2)
    0.5
    """
    marks = {"qa_manufacturer": qa_manufacturer, "qa_component": qa_component}
    if ra_component is not None:
        marks["ra_component"] = ra_component
    points = sum(Bounds(Text(name, name), 0, 3, whole=True).check(marks[name]) for name in marks)
    points *= Bounds(Text("experience", "experience"), 1, 4, whole=True).check(experience)
    grade = points / constant("pm_divisor", "other" if ra_component is None else "active")
    return math.exp(constant("pm_delta") * (1 - grade) - constant("pm_alpha"))


def pi_application(levels: Sequence[float | str]) -> float:
    """Return Π_application of one phase, from 1 to 10, with the weights of the 2009 edition.

    Π = Σ weight · mark / 66. `levels` has one level for each criterion, in the order user type,
    user qualification, system mobility, product handling, electrical network, human activity,
    machine disturbance, weather. Levels 0, 1 and 2 give the marks 1, 3.2 and 10.

    >>> round(pi_application([0, 0, 0, 0, 1, 0, 0, 0]), 2)
    1.13
    """
    criteria = table("application_criteria")
    if len(levels) != len(criteria):
        cause = Text(
            "Π application needs {count} levels, one for each criterion.",
            "Π application exige {count} niveaux, un par critère.",
        )
        raise InputError("missing_input", cause.format(count=len(criteria)))
    points = 0.0
    for criterion, level in zip(criteria, levels, strict=True):
        name = criterion["criterion"]
        if isinstance(level, str):
            key = APPLICATION_LEVELS.key(level)
        else:
            key = str(int(Bounds(Text(name, name), 0, 2, whole=True).check(level)))
        points += float(criterion["weight"]) * float(criterion[f"mark_{key}"])
    return points / constant("application_divisor")


def pi_induced(
    placement: ArrayLike,
    pi_application: ArrayLike,
    pi_ruggedising: ArrayLike,
    sensitivity: ArrayLike,
) -> FloatArray:
    """Return Π_induced, the share of failures added by accidental overstress.

    Π = (Π_placement · Π_application · Π_ruggedising) ^ (0.511 · ln C), with C the sensitivity.

    >>> round(float(pi_induced(1, 4.8, 1.7, 7.75)), 3)
    8.994
    """
    exposure = (
        checked(placement, POSITIVE["placement"])
        * checked(pi_application, POSITIVE["pi_application"])
        * checked(pi_ruggedising, POSITIVE["pi_ruggedising"])
    )
    return induced_by(exposure, checked(sensitivity, GUIDE_RANGES["sensitivity"]))


def induced_by(exposure: FloatArray, sensitivity: ArrayLike) -> FloatArray:
    """The same, for a product of factors that have been checked already."""
    factor: FloatArray = exposure ** (constant("induced_coefficient") * np.log(sensitivity))
    return factor


def pi_placement(label: str) -> float:
    """Return the placement factor of a part's function on the board."""
    return float(rows("placement", function=PLACEMENTS.key(label))[0]["pi_placement"])


def beyond_the_guide(name: str) -> Remark:
    text = Text(
        "{name} is outside the range that FIDES can give. It is used as entered; the guide gives "
        "{allowed}.",
        "{name} sort de la plage que FIDES peut donner. Il est utilisé tel quel ; le guide donne "
        "{allowed}.",
    )
    return Remark(
        "warning", "unusual_factor", text.format(name=name, allowed=GUIDE_RANGES[name].allowed)
    )
