"""What the report shows of each sheet, which has more than a page can hold."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from xlrel.analyses.audit import results as audit
from xlrel.analyses.forms.form import Filled
from xlrel.analyses.systems.markov import Drawn
from xlrel.analyses.workspace import Analysis
from xlrel.engine.systems import FaultTree
from xlrel.engine.systems.blocks import Node
from xlrel.language import NOTHING, Text
from xlrel.presentation import Field, Figure, Item, Listing, Page, Plot
from xlrel.report import drawings
from xlrel.workbook.entries import as_text
from xlrel.workbook.values import Scalar

_PART_COLUMNS = (
    "designators",
    "value",
    "quantity",
    "status",
    "model",
    "stress",
    "temp_rise",
    "each_fit",
    "lambda_fit",
    "assumed",
    "source",
)
_MOST_RECOMMENDATIONS = 20


def _columns(table: Listing, keys: Iterable[str]) -> Listing:
    indices = [table.index(key) for key in keys]
    return replace(
        table,
        fields=[table.fields[n] for n in indices],
        rows=[[row[n] for n in indices] for row in table.rows],
    )


def parts(page: Page) -> Page:
    return replace(page, lines=(), listings=[_columns(page.listings[0], _PART_COLUMNS)])


def sources(page: Page) -> Page:
    """One row for each table and origin, with the numbers that the parts' table refers to."""
    table, users = page.listings[0], dict[tuple[Item, ...], dict[str, None]]()
    shown = _columns(table, ("table", "edition", "origin"))
    for row, key in zip(table.rows, shown.rows, strict=True):
        users.setdefault(tuple(key), {})[str(row[0])] = None
    rows: list[list[Item]] = [[*key, ", ".join(numbers)] for key, numbers in users.items()]
    return replace(
        page,
        listings=[
            replace(
                shown, fields=[*shown.fields, replace(table.fields[0], style="prose")], rows=rows
            )
        ],
    )


def as_entered(sheet: Filled) -> Page:
    """A form's settings and table, as they were entered."""
    settings = sheet.settings
    figures = [
        Figure(
            Text(*[settings.header.headings[key].text] * 2),
            cell if isinstance(cell := settings.cell(key), float) else as_text(cell),
        )
        for key in settings.filled()
    ]
    keys = list(dict.fromkeys(key for record in sheet.records for key in record.filled()))
    headings = sorted(
        (
            (key, sheet.table.header.headings[key])
            for key in keys
            if sheet.table and key in sheet.table.header.headings
        ),
        key=lambda item: item[1].index,
    )
    fields = [Field(key, Text(heading.text, heading.text), "prose") for key, heading in headings]
    rows: list[list[Item]] = [
        [_as_typed(record.cell(f.key)) for f in fields] for record in sheet.records
    ]
    return Page(
        "",
        Text(sheet.sheet, sheet.sheet),
        figures=figures,
        listings=[Listing("typed", NOTHING, fields, rows)],
    )


def _as_typed(cell: Scalar) -> Item:
    return Text("{x}", "{x}").format(x=cell) if isinstance(cell, float) else as_text(cell)


def for_paper(page: Page) -> Page:
    """The points of a curve are in the workbook; on paper, the curve is enough."""
    plotted = {
        trace.listing.key
        for chart in page.charts
        if isinstance(chart, Plot)
        for trace in chart.traces
    } | {"ruling"}
    return replace(
        page,
        listings=[
            _first_rows(table) if page.name == audit.NAME else table
            for table in page.listings
            if table.key not in plotted or table.key in ("classes", "limits", "bounds", "plans")
        ],
    )


def _first_rows(table: Listing) -> Listing:
    if len(table.rows) <= _MOST_RECOMMENDATIONS:
        return table
    first = Text("(the first {n} of {all})", "(les {n} premières sur {all})")
    return replace(
        table,
        title=table.title + first.format(n=_MOST_RECOMMENDATIONS, all=len(table.rows)),
        rows=table.rows[:_MOST_RECOMMENDATIONS],
    )


def drawing_of(analysis: Analysis) -> drawings.Drawing | None:
    model = analysis.model
    if isinstance(model, Node):
        return drawings.block_diagram(model)
    if isinstance(model, FaultTree):
        return drawings.fault_tree(model)
    return (
        drawings.markov_graph(model.transitions, model.failed) if isinstance(model, Drawn) else None
    )
