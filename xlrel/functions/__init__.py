"""The worksheet functions. Importing a subject's module puts its functions in the registry."""

from importlib import import_module

from xlrel.functions.calling import Caller
from xlrel.functions.registry import FUNCTIONS, WorksheetFunction

__all__ = ["FUNCTIONS", "Caller", "WorksheetFunction"]

_SUBJECTS = (
    "about",
    "fides",
    "fides_audit",
    "fides_board",
    "mil217",
    "fmeca",
    "chi2",
    "acceleration",
    "demonstration",
    "growth",
    "lifedata",
    "wear_out",
    "redundancy",
    "systems",
)
for _subject in _SUBJECTS:
    import_module(f"{__name__}.{_subject}")
