"""Turns the cells given for an argument into what the function's parameter takes."""

from __future__ import annotations

from xlrel.findings import InputError
from xlrel.functions.registry import Parameter, TableReading
from xlrel.language import Text, located
from xlrel.workbook.entries import ErrorEntry, as_number, as_text, is_blank
from xlrel.workbook.values import CellError, Grid, Scalar, Value

UNEVEN = Text(
    "the ranges are of different sizes. Give ranges with the same number of cells.",
    "les plages sont de tailles différentes. Donnez des plages de même longueur.",
)


def coerce(value: Scalar, parameter: Parameter) -> object:
    """Return one value for a parameter: its default if the cell is blank."""
    if type(value) is float and parameter.quantity:
        return value
    if isinstance(value, CellError):
        raise ErrorEntry.of(parameter.name, value)
    if is_blank(value):
        if parameter.required:
            raise _blank(parameter)
        return parameter.default
    if parameter.quantity is None:
        return as_text(value)
    try:
        return as_number(value, parameter.quantity)
    except InputError as error:
        if parameter.takes_text and isinstance(value, str):
            return as_text(value)
        raise InputError(error.code, located(parameter.name, error.cause)) from None


def coerce_table(value: Value, parameter: Parameter) -> TableReading:
    """Read a table, once however many calls name it."""
    assert parameter.table is not None
    if isinstance(value, CellError):
        raise ErrorEntry.of(parameter.name, value)
    if not isinstance(value, Grid):
        if is_blank(value):
            if parameter.required:
                raise _blank(parameter)
            return TableReading(None, None)
        if parameter.table.takes_one_value:
            return parameter.table.read(Grid([[value]]))
        cause = Text(
            "{name} is a single value. Give the range of the table, with its heading row.",
            "{name} est une valeur seule. Donnez la plage du tableau, avec sa ligne d'en-têtes.",
        )
        raise InputError("unreadable_input", cause.format(name=parameter.name))
    if parameter.table not in value.readings:
        try:
            value.readings[parameter.table] = parameter.table.read(value)
        except InputError as error:
            value.readings[parameter.table] = error
    reading: TableReading | InputError = value.readings[parameter.table]
    if isinstance(reading, InputError):
        raise reading.with_traceback(None)
    return reading


def _blank(parameter: Parameter) -> InputError:
    cause = Text(
        "{name} is blank, and is required. Enter it.",
        "{name} est vide, et obligatoire. Saisissez-le.",
    )
    return InputError("missing_input", cause.format(name=parameter.name))
