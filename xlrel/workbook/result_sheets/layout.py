"""Lays pages out as the sheets of a new workbook, from which they are then grafted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from xlrel.language import Language, Text, spell
from xlrel.presentation import (
    SMALL_PROBABILITY,
    Field,
    Figure,
    Item,
    Link,
    Listing,
    Page,
    Style,
    Tone,
    Toned,
    probability_decimals,
    shown,
)
from xlrel.workbook import palette
from xlrel.workbook.addresses import LAST_ROW, quoted
from xlrel.workbook.palette import Drawing
from xlrel.workbook.result_sheets.charts import CHART_ROWS, draw_chart, has_data

_MOST_LINKS = 2000
_MOST_RULED_ROWS = 5000
_LINE_POINTS = 15
_PIXELS_A_LETTER = 7
_LEAST_WIDTH = 140
_FORMATS = {"integer": "#,##0", "percent": "0.0%"}


def draw(pages: Sequence[Page], language: Language) -> bytes:
    drawing = Drawing()
    for page in pages:
        _PageWriter(drawing, page, language).write()
    return drawing.finish()


def number_format(value: float, style: Style) -> str:
    """Return a format that shows three or four significant digits."""
    if style in _FORMATS or isinstance(value, int):
        return _FORMATS.get(style, _FORMATS["integer"])
    if style == "probability" and not 0 < value < SMALL_PROBABILITY:
        return "0." + "0" * probability_decimals(value)
    size = abs(value)
    if size and not 1e-3 <= size < 1e10:
        return "0.00E+00"
    if size >= 100 or size == 0:
        return "#,##0"
    return "0." + "0" * (2 if size >= 1 else 2 - math.floor(math.log10(size)))


class _PageWriter:
    def __init__(self, drawing: Drawing, page: Page, language: Language) -> None:
        self.drawing = drawing
        self.page = page
        self.language = language
        self.sheet = drawing.sheet(page.name)
        self.row = 0
        self.links = 0
        self.looks: dict[object, Any] = {}
        count = max((len(listing.fields) for listing in page.listings), default=0)
        self.widths = [
            max(listing.fields[n].width for listing in page.listings if n < len(listing.fields))
            for n in range(count)
        ]
        if page.figures:
            self.widths[:1] = [max([34, *self.widths[:1]])]
        while page.figures and (sum(self.widths) < _LEAST_WIDTH or len(self.widths) < 4):
            self.widths.append(13)

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        sheet.set_tab_color(palette.ACCENT)
        sheet.fit_to_pages(page.pages_wide, 0)
        for column, width in enumerate(self.widths):
            sheet.set_column(column, column, width)
        sheet.write_string(0, 0, self._spelt(page.title), self.drawing.format(palette.TITLE))
        self.row = 1
        for line in page.lines:
            sheet.write_string(self.row, 0, self._spelt(line), self.drawing.format(palette.REMARK))
            self.row += 1
        self.row += bool(page.figures)
        for figure in page.figures:
            self._figure(figure)
        charts = [chart for chart in page.charts if has_data(chart)]
        chart_row = self.row + 1
        if charts:
            self.row += math.ceil(len(charts) / 2) * CHART_ROWS + 1
            # A chart must not straddle two printed pages.
            sheet.set_h_pagebreaks(
                [*range(chart_row + CHART_ROWS, self.row - 1, 2 * CHART_ROWS), self.row]
            )
        first_rows = {}
        for listing in page.listings:
            self.row += 1
            first_rows[listing.key] = self._listing(
                listing, alone=len(page.listings) == 1 and not charts
            )
        half = int(sum(self.widths) * _PIXELS_A_LETTER + 5 * len(self.widths)) // 2
        for number, chart in enumerate(charts):
            drawn = draw_chart(self.drawing, chart, page.name, first_rows, self.language)
            drawn.set_size({"width": half - 8, "height": CHART_ROWS * 20 - 10})
            sheet.insert_chart(
                chart_row + number // 2 * CHART_ROWS, 0, drawn, {"x_offset": number % 2 * half}
            )

    def _figure(self, figure: Figure) -> None:
        sheet, look = self.sheet, self.drawing.format
        colours = dict(
            zip(("font_color", "bg_color"), palette.TONES.get(figure.tone, ()), strict=False)
        )
        label = figure.label
        if figure.unit:
            label = Text("{label} ({unit})", "{label} ({unit})").format(
                label=label, unit=figure.unit
            )
        sheet.write_string(self.row, 0, self._spelt(label), look(palette.ROW))
        value = look(palette.ROW, colours, bold=True, align="right")
        if isinstance(figure.value, float | int):
            digits = look(
                palette.ROW,
                colours,
                bold=True,
                num_format=number_format(figure.value, figure.style),
            )
            sheet.write_number(self.row, 1, figure.value, digits)
        else:
            sheet.write_string(self.row, 1, self._spelt(figure.value), value)
        if note := self._spelt(figure.note):
            ink = {"font_color": colours["font_color"]} if colours else {}
            remark = look(palette.REMARK, ink, align="left", indent=1, text_wrap=True, valign="top")
            sheet.merge_range(self.row, 2, self.row, len(self.widths) - 1, "", remark)
            sheet.write_string(self.row, 2, note, remark)
            sheet.set_row(self.row, _LINE_POINTS * math.ceil(len(note) / sum(self.widths[2:])))
        self.row += 1

    def _listing(self, listing: Listing, alone: bool) -> int:
        """Write a table, and return its first row of data."""
        sheet = self.sheet
        if not alone:
            sheet.write_string(
                self.row, 0, self._spelt(listing.title), self.drawing.format(palette.SUBTITLE)
            )
            self.row += 1
        top = self.row
        for column, field in enumerate(listing.fields):
            side = "left" if field.style in ("text", "prose") else "right"
            heading = self.drawing.format(
                palette.HEADING, align=side, indent=int(side == "left" and column > 0)
            )
            sheet.write_string(top, column, self._spelt(field.heading), heading)
        self._fit(top, [(field.heading, n) for n, field in enumerate(listing.fields)], 1.15)
        wrapped = [n for n, field in enumerate(listing.fields) if field.style == "prose"]
        for items in listing.rows[: LAST_ROW - top - 1]:
            self.row += 1
            for column, (item, field) in enumerate(zip(items, listing.fields, strict=True)):
                self._cell(column, item, field, len(listing.rows) <= _MOST_RULED_ROWS)
            self._fit(self.row, [(items[n], n) for n in wrapped], 1.0)
        if alone:
            sheet.freeze_panes(top + 1, int(self.page.pages_wide > 1))
            if listing.rows:
                sheet.autofilter(top, 0, self.row, len(listing.fields) - 1)
        self.row += 1
        return top + 1

    def _cell(self, column: int, item: Item, field: Field, ruled: bool) -> None:
        """An empty cell is only written, for its rule, in a table that is `ruled`."""
        sheet, row, style = self.sheet, self.row, field.style
        tone: Tone = ""
        if isinstance(item, Toned):
            tone, item = item.tone, item.text
        if item is None or (isinstance(item, float) and not math.isfinite(item)):
            if ruled:
                sheet.write_blank(row, column, None, self._look(style, column > 0))
        elif isinstance(item, float | int):
            look = self._look(style, column > 0, tone, number_format(item, style))
            sheet.write_number(row, column, item, look)
        elif isinstance(item, Link) and self.links < _MOST_LINKS:
            self.links += 1
            target = f"internal:{quoted(item.place.sheet)}!{item.place.cell}"
            sheet.write_url(
                row, column, target, self._look(style, column > 0, is_link=True), item.label
            )
        else:
            text = item.label if isinstance(item, Link) else self._spelt(item)
            sheet.write_string(row, column, text, self._look(style, column > 0, tone))

    def _look(
        self, style: Style, indented: bool, tone: Tone = "", digits: str = "", is_link: bool = False
    ) -> Any:
        key = style, indented, tone, digits, is_link
        if key not in self.looks:
            look: dict[str, Any] = {**palette.ROW, "text_wrap": style == "prose"}
            if style not in ("text", "prose"):
                look["align"] = "right"
            elif indented:
                look |= {"align": "left", "indent": 1}
            if tone:
                look["font_color"], look["bg_color"] = palette.TONES[tone]
            if digits:
                look["num_format"] = digits
            if is_link:
                look |= {"font_color": palette.ACCENT, "underline": 1}
            self.looks[key] = self.drawing.format(look)
        return self.looks[key]

    def _fit(self, row: int, items: Sequence[tuple[Item, int]], letter_width: float) -> None:
        """Size a row for its wrapped text: not every program does so when it opens a file."""
        lines = max(
            (
                math.ceil(len(shown(item, "text", self.language)) * letter_width / self.widths[n])
                for item, n in items
                if item
            ),
            default=1,
        )
        if lines > 1:
            self.sheet.set_row(row, min(lines * _LINE_POINTS, 409))

    def _spelt(self, item: Item | Text) -> str:
        return spell(item, self.language)
