"""The worksheet functions. Importing a subject's module puts its functions in the registry."""

from xlrel.functions import about, acceleration, chi2, fides, fides_audit, fides_board, fmeca
from xlrel.functions.calling import Caller
from xlrel.functions.registry import FUNCTIONS, WorksheetFunction

__all__ = [
    "FUNCTIONS",
    "Caller",
    "WorksheetFunction",
    "about",
    "acceleration",
    "chi2",
    "fides",
    "fides_audit",
    "fides_board",
    "fmeca",
]
