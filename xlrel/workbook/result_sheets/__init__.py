"""Adds xlrel's own sheets to a user's workbook, or replaces them."""

from xlrel.workbook.result_sheets.graft import is_referenced, put_pages, remove_sheet

__all__ = ["is_referenced", "put_pages", "remove_sheet"]
