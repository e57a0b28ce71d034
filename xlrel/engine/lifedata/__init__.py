"""Life data: laws of life, their fitting, wear-out and degradation."""

from xlrel.engine.lifedata.allocation import allocate
from xlrel.engine.lifedata.degradation import fit_degradation
from xlrel.engine.lifedata.empirical import by_class, plotting_points, share_failed
from xlrel.engine.lifedata.fit import Fit
from xlrel.engine.lifedata.fitting import compare_models, fit_life
from xlrel.engine.lifedata.laws import (
    Exponential,
    Law,
    Lognormal,
    Weibull,
    after_burn_in,
    bathtub,
    bertholon,
    best_burn_in,
)
from xlrel.engine.lifedata.observations import LifeData, life_data
from xlrel.engine.lifedata.processes import equivalent_weibull, process
from xlrel.engine.lifedata.stresses import Stress

__all__ = [
    "Exponential",
    "Fit",
    "Law",
    "LifeData",
    "Lognormal",
    "Stress",
    "Weibull",
    "after_burn_in",
    "allocate",
    "bathtub",
    "bertholon",
    "best_burn_in",
    "by_class",
    "compare_models",
    "equivalent_weibull",
    "fit_degradation",
    "fit_life",
    "life_data",
    "plotting_points",
    "process",
    "share_failed",
]
