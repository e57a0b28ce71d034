"""FMECA: ratings, usual failure modes, and criticality through a hierarchy."""

from xlrel.engine.fmeca.criticality import Criticality, criticality, mode_criticality
from xlrel.engine.fmeca.hierarchy import Row
from xlrel.engine.fmeca.ratings import action_priority, ecss_criticality, ecss_probability_number
from xlrel.engine.fmeca.usual_modes import usual_modes

__all__ = [
    "Criticality",
    "Row",
    "action_priority",
    "criticality",
    "ecss_criticality",
    "ecss_probability_number",
    "mode_criticality",
    "usual_modes",
]
