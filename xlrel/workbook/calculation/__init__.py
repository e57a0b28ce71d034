"""Calculates a workbook's formulas. `docs/architecture.md` describes the steps."""

from xlrel.workbook.calculation.library import Library, Outcome
from xlrel.workbook.calculation.run import Calculation, calculate

__all__ = ["Calculation", "Library", "Outcome", "calculate"]
