"""Draws a chart's description as SVG."""

from __future__ import annotations

import io
import math
import re
import textwrap
import warnings
from typing import Any

from xlrel.language import Language
from xlrel.presentation import Chart, Item, Plot, printable, shown
from xlrel.workbook import palette

_MOST_BARS = 25
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "xlrel",
    "text.parse_math": False,
    "font.size": 7.5,
    "figure.titlesize": 9,
    "figure.titleweight": "bold",
    "axes.edgecolor": palette.RULE,
    "grid.color": palette.RULE,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "axes.formatter.useoffset": False,
}


def chart_svg(chart: Chart | Plot, language: Language) -> str:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # the browser, not matplotlib, must have the glyphs
        figure = Figure((4.2, 2.9), layout="constrained")
        axes, content = figure.subplots(), io.StringIO()
        figure.suptitle(textwrap.fill(_label(chart.title, language, 100), 52))
        if isinstance(chart, Plot):
            _plot(axes, chart, language)
        else:
            _chart(axes, chart, language)
        if len(axes.get_legend_handles_labels()[0]) > 1:
            figure.legend(loc="outside lower center", ncols=3)
        figure.savefig(
            content,
            format="svg",
            metadata={"Date": None, "Creator": None, "Format": None, "Type": None},
        )
    text = content.getvalue()
    return re.sub(
        r' xmlns(:xlink)?="[^"]*"|<style.*?</style>',
        "",
        text[text.index("<svg") :],
        flags=re.DOTALL,
    )


def _label(item: Item, language: Language, longest: int = 32) -> str:
    text = printable(shown(item, "text", language))
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _numbers(axis: Any, language: Language, is_share: bool = False) -> None:
    from matplotlib.ticker import NullFormatter

    def written(value: float, _: object) -> str:
        text = f"{100 * value:.6g} %" if is_share else f"{value:.10g}"
        return text.replace(".", ",") if language == "fr" else text

    axis.set_major_formatter(written)
    axis.set_minor_formatter(NullFormatter())


def _plot(axes: Any, plot: Plot, language: Language) -> None:
    axes.set(
        xscale="log" if plot.log_x else "linear",
        yscale="log" if plot.log_y else "linear",
        xlabel=_label(plot.x_title, language, 60),
        ylabel=_label(plot.y_title, language, 45),
    )
    for trace in (trace for trace in plot.traces if trace.points()):
        look = {"line": "-", "dashed": "--", "points": "."}[trace.style]
        axes.plot(
            *zip(*trace.points(), strict=True),
            look,
            color=palette.SERIES[trace.colour % len(palette.SERIES)],
            label=_label(trace.name, language),
        )
    _numbers(axes.xaxis, language)
    _numbers(axes.yaxis, language)
    if not plot.log_x:
        axes.locator_params(axis="x", nbins=6)
    if plot.ruling:
        axes.set_yticks(
            [row[2] for row in plot.ruling.rows],
            [_label(row[0], language) for row in plot.ruling.rows],
        )
    axes.grid()


def _chart(axes: Any, chart: Chart, language: Language) -> None:
    listing = chart.listing
    rows = (
        listing.rows
        if chart.kind == "line"
        else listing.rows[: min(chart.most or _MOST_BARS, _MOST_BARS)]
    )
    xs, keys = (
        [row[listing.index(chart.x)] for row in rows],
        chart.y[:1] if chart.kind == "pareto" else chart.y,
    )
    first = listing.fields[listing.index(keys[0])]
    for number, key in enumerate(keys):
        index, colour = listing.index(key), palette.SERIES[number % len(palette.SERIES)]
        values = [x if isinstance(x := row[index], float | int) else math.nan for row in rows]
        label = _label(listing.fields[index].heading, language)
        if chart.kind == "line":
            axes.plot(xs, values, color=colour, label=label)
        else:
            height = 0.7 / (1 if chart.kind == "tornado" else len(keys))
            shift = 0 if chart.kind == "tornado" else height * (number - (len(keys) - 1) / 2)
            axes.barh(
                [n + shift for n in range(len(rows))], values, height, color=colour, label=label
            )
    _numbers(axes.xaxis, language, chart.kind != "line" and first.style == "percent")
    axes.locator_params(axis="x", nbins=6)
    if chart.kind == "line":
        _numbers(axes.yaxis, language)
        axes.set(
            xlabel=_label(listing.fields[listing.index(chart.x)].heading, language, 60),
            ylabel=_label(first.heading, language),
        )
    else:
        axes.set_yticks(range(len(rows)), [_label(x, language) for x in xs])
        axes.set_xlabel(_label(first.heading, language, 60) if len(keys) == 1 else "")
        axes.invert_yaxis()
    axes.grid(axis="both" if chart.kind == "line" else "x")
