"""Worksheet functions for series and redundancy, by formula."""

from __future__ import annotations

import math
from functools import reduce

import numpy as np

from xlrel.engine import systems
from xlrel.findings import InputError
from xlrel.functions import measures
from xlrel.functions.registry import (
    Hours,
    MayBeZero,
    Rate,
    Series,
    worksheet_function,
)
from xlrel.functions.series import numbers
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.workbook.tables import column
from xlrel.workbook.values import Grid

CATEGORY = "Redundancy"

_RELIABILITY = column("r", "Reliability", "Fiabilité", measures.PROBABILITY, "", "")


def _reliabilities(cells: Grid) -> list[float]:
    if not (values := numbers((_RELIABILITY, cells))[0]):
        raise InputError("missing_input", Text("the range is empty.", "la plage est vide."))
    return values


@worksheet_function(CATEGORY)
def series_r(reliabilities: Series) -> float:
    """Reliability of independent blocks that are all needed: their product.

    Args:
        reliabilities: A range of reliabilities, from 0 to 1.

    Example:
        =SERIES_R({0.9;0.8}) gives 0.72
    """
    return math.prod(_reliabilities(reliabilities))


@worksheet_function(CATEGORY)
def parallel_r(reliabilities: Series, needed: float = 1) -> float:
    """Reliability of independent blocks in hot redundancy, which may differ.

    Args:
        reliabilities: A range of reliabilities, from 0 to 1.
        needed: How many must work.

    Example:
        =PARALLEL_R({0.9;0.8;0.5}, 2) gives 0.85
    """
    values = _reliabilities(reliabilities)
    least = int(Bounds(Text("needed", "needed"), 1, len(values), whole=True).check(needed))
    return float(reduce(np.convolve, (np.array([1 - r, r]) for r in values))[least:].sum())


@worksheet_function(CATEGORY)
def hot_redundancy(
    needed: float, installed: float, fit: Rate, hours: Hours, switch: float = 1
) -> float:
    """Reliability of like units that all run, of which some are needed.

    Args:
        needed: How many must work.
        installed: How many there are.
        fit: Failure rate of one, in FIT.
        hours: Mission time.
        switch: The chance that each spare is switched in.

    Example:
        =HOT_REDUNDANCY(1, 2, 1000, 43800) gives 0.998163
    """
    return systems.hot_redundancy(needed, installed, fit, hours, switch)


@worksheet_function(CATEGORY)
def cold_redundancy(
    needed: float,
    installed: float,
    fit: Rate,
    hours: Hours,
    dormant_ratio: MayBeZero[float] = 0.1,
    duty: float = 1,
    switch: float = 1,
) -> float:
    """Reliability of like units whose spares wait unpowered.

    The formula is that of RNC-CNES-Q-30-504, whose printed power i − 1 of the dormant rate is i.

    Args:
        needed: How many must work.
        installed: How many there are.
        fit: Failure rate of one when on, in FIT.
        hours: Mission time.
        dormant_ratio: The rate when off, over the rate when on.
        duty: The share of the time that the active units are on.
        switch: The chance that each spare is switched in.

    Example:
        =COLD_REDUNDANCY(2, 4, 10000, 43800) gives 0.933988
    """
    return systems.cold_redundancy(needed, installed, fit, hours, dormant_ratio, duty, switch)
