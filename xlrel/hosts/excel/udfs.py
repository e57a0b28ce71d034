"""Every worksheet function, registered with xlwings. Name this module in its "UDF Modules"."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

import xlwings as xw

from xlrel.functions import FUNCTIONS, WorksheetFunction
from xlrel.hosts import live
from xlrel.hosts.basic import identifier
from xlrel.workbook.reader import serial_number, shown_as
from xlrel.workbook.values import CLASSIC_ERRORS, VALUE_ERROR, CellError, Date, Grid, Scalar

LONGEST_TEXT = 255
# Our wrappers send a number whose format matters as this mark, its format, the mark and its digits.
FORMAT_MARK = "\x01"


def _decoded(cell: object) -> Scalar:
    if isinstance(cell, str):
        if cell.startswith(FORMAT_MARK):
            _, code, digits = cell.split(FORMAT_MARK)
            return (shown_as(code) or float)(float(digits))
        return CellError(cell) if cell in CLASSIC_ERRORS else cell
    if isinstance(cell, datetime):
        return Date(serial_number(cell))
    if cell is None or isinstance(cell, bool | float):
        return cell
    assert isinstance(cell, int | Decimal)
    # xlwings knows seven error values, and leaves #SPILL! and the like as their COM codes.
    return VALUE_ERROR if isinstance(cell, int) and cell < -2_146_800_000 else float(cell)


def _encoded(cell: Scalar) -> object:
    if isinstance(cell, str) and len(cell) > LONGEST_TEXT:
        return cell[: LONGEST_TEXT - 1] + "…"
    return cell.code if isinstance(cell, CellError) else cell


def _registered(function: WorksheetFunction) -> Callable[..., Any]:
    def udf(*arguments):  # type: ignore[no-untyped-def]  # xlwings would convert by a type hint
        value = live.call(function.name, [live.value_of(raw, _decoded) for raw in arguments])
        return [
            [_encoded(cell) for cell in row]
            for row in (value.rows if isinstance(value, Grid) else [[value]])
        ]

    kinds = inspect.Parameter
    parameters = [
        kinds(identifier(p.name), kinds.VAR_POSITIONAL)
        if p.variadic
        else kinds(
            identifier(p.name),
            kinds.POSITIONAL_OR_KEYWORD,
            default=kinds.empty if p.required else None,
        )
        for p in function.parameters
    ]
    udf.__name__, udf.__doc__ = function.name, function.summary
    udf.__dict__["__signature__"] = inspect.Signature(parameters)
    # xw.func comes last, because xw.arg and xw.ret reset the category.
    for parameter in function.parameters:
        xw.arg(identifier(parameter.name), doc=parameter.help, ndim=2, err_to_str=True)(udf)
    xw.ret(ndim=2)(udf)
    xw.func(category=function.wizard_category)(udf)
    return udf


globals().update({name: _registered(function) for name, function in FUNCTIONS.items()})
