"""FIDES failure rates, editions 2022 and 2009. `docs/fides.md` has the models and their origin."""

from xlrel.engine.fides.factors import pi_application, pi_induced, pi_part_manufacturing
from xlrel.engine.fides.profile import LifeProfile, Phase
from xlrel.engine.fides.rates import Prediction, failure_rates
from xlrel.engine.fides.stresses import MECHANISMS, accelerations

__all__ = [
    "MECHANISMS",
    "LifeProfile",
    "Phase",
    "Prediction",
    "accelerations",
    "failure_rates",
    "pi_application",
    "pi_induced",
    "pi_part_manufacturing",
]
