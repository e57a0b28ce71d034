"""FIDES failure rates, editions 2022 and 2009. `docs/fides.md` has the models and their origin."""

from xlrel.engine.fides.audit import Grade, Recommendation, process_grade, ruggedising_grade
from xlrel.engine.fides.factors import pi_application, pi_induced, pi_part_manufacturing
from xlrel.engine.fides.presets import preset
from xlrel.engine.fides.profile import LifeProfile, Phase
from xlrel.engine.fides.rates import Prediction, failure_rates
from xlrel.engine.fides.schedule import Day, from_schedule, merged
from xlrel.engine.fides.stresses import MECHANISMS, accelerations
from xlrel.engine.fides.user_models import UserModel

__all__ = [
    "MECHANISMS",
    "Day",
    "Grade",
    "LifeProfile",
    "Phase",
    "Prediction",
    "Recommendation",
    "UserModel",
    "accelerations",
    "failure_rates",
    "from_schedule",
    "merged",
    "pi_application",
    "pi_induced",
    "pi_part_manufacturing",
    "preset",
    "process_grade",
    "ruggedising_grade",
]
