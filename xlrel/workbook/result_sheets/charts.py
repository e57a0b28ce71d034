"""Draws a chart's description as a native Excel chart."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from xlrel.language import Language
from xlrel.presentation import Chart, Listing, Plot, shown
from xlrel.workbook import palette
from xlrel.workbook.palette import Drawing

CHART_ROWS = 17
_FONT = {"size": 9, "color": palette.INK, "bold": False}
_GRID = {"visible": True, "line": {"color": palette.RULE}}


def has_data(chart: Chart | Plot) -> bool:
    if isinstance(chart, Plot):
        return any(trace.points() for trace in chart.traces)
    return bool(chart.listing.rows)


def draw_chart(
    drawing: Drawing,
    chart: Chart | Plot,
    sheet: str,
    first_rows: Mapping[str, int],
    language: Language,
) -> Any:
    """`first_rows` is where the data of each listing start, counted from 0."""
    if isinstance(chart, Plot):
        drawn = _plot(drawing, chart, sheet, first_rows, language)
    else:
        drawn = _chart(drawing, chart, sheet, first_rows[chart.listing.key], language)
    drawn.set_title(
        {"name": chart.title.render(language), "name_font": _FONT | {"size": 11, "bold": True}}
    )
    drawn.set_chartarea({"border": {"color": palette.RULE}})
    return drawn


def _plot(
    drawing: Drawing, plot: Plot, sheet: str, first_rows: Mapping[str, int], language: Language
) -> Any:
    drawn = drawing.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    traces = [trace for trace in plot.traces if trace.points()]

    def cells(listing: Listing, index: int, rows: range | None = None) -> list[object]:
        top, span = first_rows[listing.key], rows or range(len(listing.rows))
        return [sheet, top + span[0], index, top + span[-1], index]

    for trace in traces:
        colour, is_points = (
            palette.SERIES[trace.colour % len(palette.SERIES)],
            trace.style == "points",
        )
        line = (
            {"color": colour, "width": 1.75}
            if trace.style == "line"
            else {"color": colour, "width": 1, "dash_type": "dash"}
        )
        dot = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
        drawn.add_series(
            {
                # A name that starts with "=" would be taken for a formula.
                "name": trace.name.render(language).lstrip("=").replace("!", " ")
                if trace.name
                else " ",
                "categories": cells(trace.listing, trace.listing.index(trace.x), trace.rows),
                "values": cells(trace.listing, trace.listing.index(trace.y), trace.rows),
                "line": {"none": True} if is_points else line,
                "marker": dot if is_points else {"type": "none"},
            }
        )
    xs, ys = zip(*(point for trace in traces for point in trace.points()), strict=True)
    x_axis = _axis(plot.x_title.render(language), xs, plot.log_x)
    y_axis = _axis(plot.y_title.render(language), ys, plot.log_y)
    if ruling := plot.ruling:
        drawn.add_series(
            {
                "categories": cells(ruling, 1),
                "values": cells(ruling, 2),
                "line": {"none": True},
                "marker": {"type": "none"},
                "data_labels": {
                    "value": True,
                    "position": "left",
                    "font": _FONT,
                    "custom": [{"value": shown(row[0], "text", language)} for row in ruling.rows],
                },
                "x_error_bars": {
                    "type": "fixed",
                    "value": 10 * max(xs),
                    "direction": "plus",
                    "end_style": 0,
                    "line": {"color": palette.RULE},
                },
            }
        )
        x_axis["min"] = ruling.rows[0][1]
        # The blank labels keep room for those of the ruling.
        y_axis |= {
            "min": ruling.rows[0][2],
            "max": ruling.rows[-1][2],
            "num_format": '"          ";"          "',
            "major_gridlines": {"visible": False},
        }
    drawn.set_x_axis(x_axis)
    drawn.set_y_axis(y_axis)
    unnamed = [n for n, trace in enumerate(traces) if not trace.name] + [len(traces)] * bool(ruling)
    is_bare = not any(trace.name for trace in traces)
    drawn.set_legend(
        {"none": True}
        if is_bare
        else {"position": "bottom", "font": _FONT, "delete_series": unnamed}
    )
    return drawn


def _axis(title: str, values: Sequence[float], is_log: bool) -> dict[str, object]:
    axis: dict[str, object] = {
        "name": title,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": "General",
        "line": {"color": palette.RULE},
        "major_gridlines": _GRID,
        "label_position": "low",
        "crossing": "min",
        "major_tick_mark": "none",
    }
    if is_log and (logs := [math.log10(value) for value in values if value > 0]):
        low = math.floor(min(logs))
        axis |= {
            "log_base": 10,
            "min": 10.0**low,
            "max": 10.0 ** max(math.ceil(max(logs)), low + 1),
        }
    elif 0.8 < max(values) <= 1:
        axis["max"] = 1
    return axis


def _chart(drawing: Drawing, chart: Chart, sheet: str, first_row: int, language: Language) -> Any:
    listing, workbook = chart.listing, drawing.workbook
    last_row = first_row + len(listing.rows[: chart.most]) - 1

    def series(key: str, colour: str, as_line: bool) -> dict[str, object]:
        x, y = listing.index(chart.x), listing.index(key)
        look = (
            {"line": {"color": colour, "width": 2}}
            if as_line
            else {"fill": {"color": colour}, "gap": 50, "overlap": 100 * (chart.kind == "tornado")}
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
    elif chart.kind == "tornado":
        drawn = workbook.add_chart({"type": "bar"})
        drawn.set_y_axis(axis(x, named=False, reverse=True, label_position="low"))
        drawn.set_x_axis(axis(y, named=False, major_gridlines=_GRID, label_position="high"))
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
        drawn.add_series(
            series(key, palette.SERIES[number % len(palette.SERIES)], chart.kind == "line")
        )
    if chart.kind == "pareto":
        cumulative = workbook.add_chart({"type": "line"})
        cumulative.add_series(series(chart.y[1], palette.SERIES[1], True) | {"y2_axis": True})
        cumulative.set_y2_axis(axis(chart.y[1], min=0, max=1))
        drawn.combine(cumulative)
    single = len(chart.y) == 1 or chart.kind == "pareto"
    drawn.set_legend({"none": True} if single else {"position": "bottom", "font": _FONT})
    return drawn
