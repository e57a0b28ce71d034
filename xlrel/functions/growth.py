"""Worksheet functions for reliability growth."""

from __future__ import annotations

from xlrel.engine import testplans
from xlrel.engine.estimates import Estimate
from xlrel.engine.testplans.growth import Growth
from xlrel.functions import measures
from xlrel.functions.figures import tabled
from xlrel.functions.registry import Hours, Reply, Series, worksheet_function
from xlrel.functions.series import numbers
from xlrel.limits import DEFAULT_SEED
from xlrel.workbook.tables import column

CATEGORY = "Growth"

CUMULATIVE_TIMES = column(
    "time",
    "Cumulative time at failure|Cumulative time|Cumulative hours|Hours|Time",
    "Temps cumulé à la défaillance|Temps cumulé|Heures cumulées|Heures|Temps",
    measures.DURATION,
    "The test time of all the units together, at each failure.",
    "Le temps d'essai de toutes les unités réunies, à chaque défaillance.",
    required=True,
    width=34,
)
TRIALS = column(
    "trials",
    "Trials|Units tested",
    "Essais|Unités essayées",
    measures.SOME,
    "How many were made at this stage.",
    "Le nombre d'essais de cette étape.",
    required=True,
)
SUCCESSES = column(
    "successes",
    "Successes|Passed",
    "Succès|Réussites",
    measures.COUNT,
    "How many of them passed.",
    "Le nombre de réussites.",
    required=True,
)


def _figures(fit: Growth, target_mtbf: float | None) -> dict[str, Estimate | float]:
    target = {} if target_mtbf is None else {"target_hours": fit.hours_to(target_mtbf)}
    return {
        "mtbf": fit.mtbf,
        "growth_rate": fit.growth_rate,
        "shape": fit.shape,
        "intensity": fit.intensity,
        **fit.goodness,
        **target,
    }


@worksheet_function(CATEGORY)
def duane_time(
    target_mtbf: Hours, initial_hours: Hours, initial_failures: float, growth_rate: float
) -> float:
    """Cumulative hours of test at which the instantaneous MTBF reaches a target, by Duane's law.

    Args:
        target_mtbf: The instantaneous MTBF to reach, in hours.
        initial_hours: Cumulative hours so far.
        initial_failures: Failures so far.
        growth_rate: Duane's slope, usually 0.2 to 0.4.

    Example:
        =DUANE_TIME(500, 600, 11, 0.5) gives 12604.2
    """
    return testplans.duane_hours(target_mtbf, initial_hours, initial_failures, growth_rate)


@worksheet_function(CATEGORY)
def duane_fit(
    times: Series,
    confidence: float = 0.9,
    target_mtbf: Hours | None = None,
    quantity: str | None = None,
    seed: float = DEFAULT_SEED,
) -> Reply:
    """Table of Duane's line through cumulative failure times, with the MTBF at the last of them.

    Args:
        times: A range of cumulative test times at each failure, in hours.
        confidence: Of the two-sided bounds, which are simulated.
        target_mtbf: An instantaneous MTBF, for the time that reaches it.
        quantity: For one figure: "mtbf", "mtbf lower", "growth_rate", "r_squared", "target_hours"…
        seed: Of the simulation.

    Example:
        =DUANE_FIT({100;400;900}, , , "growth_rate") gives 0.5
    """
    fit = testplans.duane(numbers((CUMULATIVE_TIMES, times))[0], confidence, int(seed))
    return tabled(_figures(fit, target_mtbf), quantity)


@worksheet_function(CATEGORY)
def amsaa_shape(
    times: Series, end_hours: Hours | None = None, estimator: str = "likelihood"
) -> float:
    """Shape of the Crow-AMSAA model. Below 1, reliability is growing.

    Args:
        times: A range of cumulative test times at each failure, in hours.
        end_hours: Cumulative time at the end. Blank if the last failure ended the test.
        estimator: "likelihood", or "unbiased" for n − 1 (n − 2 if a failure ended the test) in
            place of n.

    Example:
        =AMSAA_SHAPE({5;40;43;175;389;712;747;795;1299;1478}, 1500, "unbiased") gives 0.483506
    """
    return testplans.amsaa_shape(numbers((CUMULATIVE_TIMES, times))[0], end_hours, estimator)


@worksheet_function(CATEGORY)
def amsaa_fit(
    times: Series,
    end_hours: Hours | None = None,
    confidence: float = 0.9,
    estimator: str = "likelihood",
    target_mtbf: Hours | None = None,
    quantity: str | None = None,
    seed: float = DEFAULT_SEED,
) -> Reply:
    """Table of the Crow-AMSAA model: the MTBF reached, its bounds, and the goodness of fit.

    Args:
        times: A range of cumulative test times at each failure, in hours.
        end_hours: Cumulative time at the end. Blank if the last failure ended the test.
        confidence: Of the two-sided bounds.
        estimator: "likelihood" or "unbiased".
        target_mtbf: An instantaneous MTBF, for the time that reaches it.
        quantity: For one figure: "mtbf", "mtbf lower", "shape", "p_value", "target_hours"…
        seed: Of the simulation that gives the p-value.

    Example:
        =AMSAA_FIT({5;40;43;175;389;712;747;795;1299;1478}, 1500, 0.8, "unbiased", ,
        "mtbf lower") gives 157.714
    """
    hours = numbers((CUMULATIVE_TIMES, times))[0]
    return tabled(
        _figures(
            testplans.crow_amsaa(hours, end_hours, confidence, estimator, int(seed)), target_mtbf
        ),
        quantity,
    )


@worksheet_function(CATEGORY)
def staged_growth_fit(
    trials: Series,
    successes: Series,
    model: str = "Lloyd-Lipow",
    confidence: float = 0.9,
    quantity: str | None = None,
) -> Reply:
    """Table of a Lloyd-Lipow or Gompertz curve through stages of trials, by maximum likelihood.

    Args:
        trials: A range of the number of trials at each stage, in order.
        successes: The successes at each stage.
        model: "Lloyd-Lipow" or "Gompertz".
        confidence: Of the two-sided bounds.
        quantity: For one figure: "limit", "last_stage", "last_stage lower", "p_value"…

    Example:
        =STAGED_GROWTH_FIT({100;100}, {50;70}, , , "limit") gives 0.9
    """
    tried, passed = numbers((TRIALS, trials), (SUCCESSES, successes))
    return tabled(testplans.staged_growth(tried, passed, model).estimates(confidence), quantity)
