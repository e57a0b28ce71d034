"""Adds xlrel's own sheets to a user's workbook, or replaces them."""

from xlrel.workbook.result_sheets.graft import add_sheets, put_pages, referenced, remove_sheet

__all__ = ["add_sheets", "put_pages", "referenced", "remove_sheet"]
