"""Draws a chart's description as a native Excel chart."""

from __future__ import annotations

from typing import Any

from xlrel.language import Language
from xlrel.presentation import Chart
from xlrel.workbook import palette
from xlrel.workbook.palette import Drawing

CHART_ROWS = 17
_COLOURS = (palette.ACCENT, "#E0A030", "#8FB3D4", "#7B8794", "#5B9A6B", "#B5656B")
_FONT = {"size": 9, "color": palette.INK, "bold": False}
_GRID = {"visible": True, "line": {"color": palette.RULE}}


def draw_chart(
    drawing: Drawing, chart: Chart, sheet: str, first_row: int, language: Language
) -> Any:
    """`first_row` is where the data of the chart's listing start, counted from 0."""
    listing, workbook = chart.listing, drawing.workbook
    last_row = first_row + len(listing.rows[: chart.most]) - 1

    def series(key: str, colour: str, as_line: bool) -> dict[str, object]:
        x, y = listing.index(chart.x), listing.index(key)
        look = (
            {"line": {"color": colour, "width": 2}}
            if as_line
            else {"fill": {"color": colour}, "gap": 50}
        )
        return {
            "name": [sheet, first_row - 1, y],
            "categories": [sheet, first_row, x, last_row, x],
            "values": [sheet, first_row, y, last_row, y],
            **look,
        }

    def axis(key: str, named: bool = True, **settings: object) -> dict[str, object]:
        field = listing.fields[listing.index(key)]
        return {
            "name": field.heading.render(language) if named else None,
            "name_font": _FONT,
            "num_font": _FONT,
            "num_format": "0%" if field.style == "percent" else "General",
            "line": {"color": palette.RULE},
            **settings,
        }

    x, y = chart.x, chart.y[0]
    if chart.kind == "line":
        drawn = workbook.add_chart({"type": "scatter", "subtype": "straight"})
        ends = [row[listing.index(x)] for row in (listing.rows[0], listing.rows[-1])]
        drawn.set_x_axis(axis(x, min=ends[0], max=ends[1], label_position="low"))
        drawn.set_y_axis(axis(y, major_gridlines=_GRID, crossing="min", label_position="low"))
    elif chart.kind == "bar":
        drawn = workbook.add_chart({"type": "bar"})
        drawn.set_y_axis(axis(x, named=False, reverse=True))
        top = 1 if listing.fields[listing.index(y)].style == "percent" else None
        drawn.set_x_axis(
            axis(y, len(chart.y) == 1, major_gridlines=_GRID, min=0, max=top, label_position="high")
        )
    else:
        drawn = workbook.add_chart({"type": "column"})
        drawn.set_x_axis(axis(x, named=False, num_font=_FONT | {"rotation": -45}))
        drawn.set_y_axis(axis(y, major_gridlines=_GRID, min=0))
    for number, key in enumerate(chart.y[:1] if chart.kind == "pareto" else chart.y):
        drawn.add_series(series(key, _COLOURS[number % len(_COLOURS)], chart.kind == "line"))
    if chart.kind == "pareto":
        cumulative = workbook.add_chart({"type": "line"})
        cumulative.add_series(series(chart.y[1], _COLOURS[1], True) | {"y2_axis": True})
        cumulative.set_y2_axis(axis(chart.y[1], min=0, max=1))
        drawn.combine(cumulative)
    drawn.set_title(
        {"name": chart.title.render(language), "name_font": _FONT | {"size": 11, "bold": True}}
    )
    single = len(chart.y) == 1 or chart.kind == "pareto"
    drawn.set_legend({"none": True} if single else {"position": "bottom", "font": _FONT})
    drawn.set_chartarea({"border": {"color": palette.RULE}})
    return drawn
