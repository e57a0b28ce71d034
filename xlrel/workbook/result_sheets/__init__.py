"""Adds xlrel's own sheets to a user's workbook, or replaces them."""

from xlrel.workbook.result_sheets.graft import put_pages, referenced, remove_sheet

__all__ = ["put_pages", "referenced", "remove_sheet"]
