"""Draws a form as a template sheet."""

from __future__ import annotations

from collections.abc import Container

from xlrel.analyses.forms.form import Example, Form
from xlrel.language import Text
from xlrel.workbook import palette
from xlrel.workbook.addresses import column_letters
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import (
    CHECK,
    Calculated,
    Content,
    Template,
    TemplateSheet,
    out_of_bounds,
)

_SPARE_ROWS = 30
_GUIDE = Text(
    "Fill in the yellow cells, save, and run xlrel compute. Keep the title above; copy the sheet "
    "for another case.",
    "Remplissez les cellules jaunes, enregistrez, puis lancez xlrel compute. Gardez le titre "
    "ci-dessus ; copiez la feuille pour un autre cas.",
)


def write_form(
    template: Template,
    form: Form,
    example: Example | None,
    without: Container[str] = (),
    as_text: Container[str] = (),
    has_checks: bool = True,
) -> TemplateSheet:
    """`without` are settings and columns to leave out; `as_text`, columns kept as typed."""
    sheet = template.sheet(form.name, form.title, _GUIDE, *([example.origin] if example else []))
    settings = [column for column in form.settings if column.key not in without]
    for row, column in enumerate(settings, 5):
        sheet.setting(row, column, example.settings.get(column.key) if example else None)
        sheet.write((row, 3), column.help, palette.REMARK, {"indent": 1})
    columns = [c for c in form.table.columns if c.key not in without] if form.table else []
    top = len(settings) + 6
    if columns:
        rows = (
            [dict(zip(example.keys, cells, strict=False)) for cells in example.rows]
            if example
            else []
        )
        rows += [{} for _ in range(_SPARE_ROWS)]
        for number, cells in enumerate(rows if has_checks else [], top + 1):
            cells[CHECK.key] = _check(template, columns, number, as_text)
        sheet.table(top, [*columns, *[CHECK] * has_checks], rows, as_text=as_text)
    widths: list[float] = (
        [max(40, columns[0].width), *(c.width for c in columns[1:]), CHECK.width]
        if columns
        else [40, 0]
    )
    widths[1] = max(widths[1], 30)
    for index, width in enumerate([*widths, max(10, 180 - sum(widths))]):
        sheet.native.set_column(index, index, width)
    sheet.native.fit_to_pages(1 + (sum(widths) > 250), 0)
    return sheet


def _check(template: Template, columns: list[Column], row: int, as_text: Container[str]) -> Content:
    wrong = Text("Check: {heading}", "À vérifier : {heading}")
    cases = [
        (
            out_of_bounds(f"{column_letters(number)}{row}", column),
            wrong.format(heading=column.heading),
        )
        for number, column in enumerate(columns, 1)
        if column.bounds and column.key not in as_text
    ]
    return template.first_true(*cases) if cases else Calculated('=""')
