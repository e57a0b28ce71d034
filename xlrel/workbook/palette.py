"""The look that result sheets and templates share."""

from __future__ import annotations

import io
from datetime import datetime
from typing import Any

import xlsxwriter

INK = "#1F2933"
MUTED = "#616E7C"
ACCENT = "#1F4E79"
RULE = "#D9DEE4"
INPUT = "#FFF9E5"
SERIES = (ACCENT, "#E0A030", "#8FB3D4", "#7B8794", "#5B9A6B", "#B5656B")
TONES = {
    "good": ("#1E6B3A", "#E3F4E8"),
    "warning": ("#8A5A00", "#FFF1CC"),
    "bad": ("#A61B1B", "#FDE4E4"),
}

TITLE = {"bold": True, "font_size": 15, "font_color": ACCENT}
SUBTITLE = {"bold": True, "font_size": 12, "font_color": ACCENT}
REMARK = {"font_color": MUTED}
HEADING = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": ACCENT,
    "text_wrap": True,
    "valign": "vcenter",
}
ROW = {"bottom": 1, "bottom_color": RULE, "valign": "top"}
ENTRY = {"border": 1, "border_color": RULE, "bg_color": INPUT, "valign": "top"}
# Three or four significant digits, whatever the size.
SIGNIFICANT = "[>=100]#,##0;[>=1]0.00;0.000"


class Drawing:
    """A new workbook in memory. Text stays text in it, and it is the same from run to run."""

    def __init__(self) -> None:
        self._content = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._content, options)
        self.workbook.set_properties({"created": datetime(2026, 1, 1)})
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def format(self, *looks: dict[str, Any], **properties: object) -> Any:
        merged: dict[str, object] = {"font_color": INK}
        for look in (*looks, properties):
            merged |= look
        key = tuple(sorted(merged.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(merged)
        return self._formats[key]

    def sheet(self, name: str) -> Any:
        """Add a sheet that prints on A4, one page wide."""
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def finish(self) -> bytes:
        self.workbook.close()
        return self._content.getvalue()
