"""Calls worksheet functions on cells. Every door to xlrel goes through here."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from xlrel.findings import InputError, InputErrors, Remark
from xlrel.functions.coercion import UNEVEN, coerce, coerce_table
from xlrel.functions.registry import FUNCTIONS, Answer, Entry, Reply, WorksheetFunction
from xlrel.language import Language, Text, located
from xlrel.workbook.calculation.library import Outcome
from xlrel.workbook.entries import ErrorEntry
from xlrel.workbook.values import NUM_ERROR, VALUE_ERROR, Grid, Scalar, Value

_OUT_OF_REACH = (
    "out_of_range",
    "not_in_tables",
    "too_little_data",
    "no_maximum",
    "model_too_large",
)
OVERFLOW = InputError(
    "out_of_range",
    Text(
        "the result is too large or too small to be a number. Check the inputs and their units.",
        "le résultat est trop grand ou trop petit pour un nombre. Vérifiez les données et leurs "
        "unités.",
    ),
)


@dataclass(slots=True)
class _Item:
    """One evaluation: a whole call, or one row of a call that was given a column."""

    arguments: list[object]
    reply: Reply | None = None
    language: Language | None = None
    remarks: tuple[Remark, ...] = ()


class Caller:
    """`language` is that of any labels in the results; by default, that of the table read."""

    def __init__(self, language: Language | None = None) -> None:
        self.language = language

    @property
    def names(self) -> Collection[str]:
        return FUNCTIONS.keys()

    def takes_table(self, name: str, position: int) -> bool:
        parameters = FUNCTIONS[name].parameters
        if position >= len(parameters):
            return bool(parameters) and parameters[-1].variadic
        return parameters[position].variadic or parameters[position].table is not None

    def call(self, name: str, *arguments: Value) -> Outcome:
        return self.call_all(name, [arguments])[0]

    def call_all(self, name: str, calls: Sequence[Sequence[Value]]) -> list[Outcome]:
        function = FUNCTIONS[name]
        spread = [self._spread(function, arguments) for arguments in calls]
        ready = [item for items, _ in spread for item in items if item.reply is None]
        with np.errstate(all="ignore"):
            if any(parameter.each for parameter in function.parameters):
                _evaluate_together(function, ready)
            else:
                for item in ready:
                    item.reply = _evaluate(function, item.arguments)
        return [
            self._outcome(items[0]) if width is None else self._gathered(items, width)
            for items, width in spread
        ]

    def _spread(
        self, function: WorksheetFunction, cells: Sequence[Value]
    ) -> tuple[list[_Item], int | None]:
        """Return the evaluations of a call, and the width of its result if it is an array."""
        parameters = function.parameters
        if len(cells) > len(parameters) and not self.takes_table(function.name, len(cells)):
            cause = Text(
                "there are too many arguments. The function is {signature}.",
                "il y a trop d'arguments. La fonction s'écrit {signature}.",
            ).format(signature=function.signature)
            return [_Item([], InputError("unreadable_input", cause))], None
        columns = {
            position: cell
            for position, cell in enumerate(cells)
            if type(cell) is Grid and not self.takes_table(function.name, position)
        }
        if not columns:
            return [_item(function, cells)], None
        heights, widths = ({grid.shape[axis] for grid in columns.values()} - {1} for axis in (0, 1))
        if len(heights) > 1 or len(widths) > 1:
            return [_Item([], InputError("unreadable_input", UNEVEN))], None
        height, width = max(heights, default=1), max(widths, default=1)
        items, current = [], list(cells)
        for row in range(height):
            for column in range(width):
                for position, grid in columns.items():
                    line = grid.rows[row if len(grid.rows) > 1 else 0]
                    current[position] = line[column if len(line) > 1 else 0]
                items.append(_item(function, current))
        return items, width if len(items) > 1 else None

    def _outcome(self, item: _Item) -> Outcome:
        reply, remarks = item.reply, item.remarks
        if isinstance(reply, Answer):
            remarks += tuple(reply.remarks)
            reply = reply.value
        language = self.language or item.language or "en"
        if isinstance(reply, list):
            rows = [[_cell(entry, language) for entry in row] for row in reply]
            if all(math.isfinite(cell) for row in rows for cell in row if isinstance(cell, float)):
                return Outcome(Grid(rows), remarks=remarks, language=item.language)
            reply = OVERFLOW
        elif isinstance(reply, float) and not math.isfinite(reply):
            reply = OVERFLOW
        if isinstance(reply, InputErrors):
            reply = next((e for e in reply.errors if isinstance(e, ErrorEntry)), reply.errors[0])
        if isinstance(reply, ErrorEntry):
            return Outcome(reply.value, passed_on=reply.text, language=item.language)
        if isinstance(reply, InputError):
            error = NUM_ERROR if reply.code in _OUT_OF_REACH else VALUE_ERROR
            return Outcome(error, (reply,), language=item.language)
        assert reply is not None
        return Outcome(_cell(reply, language), remarks=remarks, language=item.language)

    def _gathered(self, items: list[_Item], width: int) -> Outcome:
        outcomes = [self._outcome(item) for item in items]
        values: list[Scalar] = []
        for outcome in outcomes:
            if isinstance(outcome.value, Grid):
                cause = Text(
                    "this function gives a table for one value at a time. Give single cells, not "
                    "ranges.",
                    "cette fonction donne un tableau pour une valeur à la fois. Donnez des "
                    "cellules seules.",
                )
                return Outcome(VALUE_ERROR, (InputError("unreadable_input", cause),))
            values.append(outcome.value)
        errors: dict[Text, InputError] = {}
        for number, outcome in enumerate(outcomes, 1):
            for error in outcome.errors:
                which = Text("value no. {n}", "valeur n° {n}").format(n=number)
                numbered = InputError(error.code, located(which, error.cause))
                errors.setdefault(error.text, error if error.place else numbered)
        return Outcome(
            Grid([values[start : start + width] for start in range(0, len(values), width)]),
            tuple(errors.values()),
            tuple(dict.fromkeys(remark for outcome in outcomes for remark in outcome.remarks)),
            next((outcome.passed_on for outcome in outcomes if outcome.passed_on), None),
            outcomes[0].language,
        )


def _item(function: WorksheetFunction, cells: Sequence[Value]) -> _Item:
    item = _Item([])
    for position, (parameter, cell) in enumerate(zip_longest(function.parameters, cells)):
        try:
            if parameter.variadic:
                item.arguments += cells[position:]
                break
            if parameter.table:
                reading = coerce_table(cell, parameter)
                item.arguments.append(reading.content)
                item.language = reading.language or item.language
                item.remarks += reading.remarks
            elif cell is None and not parameter.required:
                item.arguments.append(parameter.default)
            else:
                assert not isinstance(cell, Grid)
                item.arguments.append(coerce(cell, parameter))
        except InputError as error:
            # An error value in any argument comes before a fault in another.
            if item.reply is None or (
                isinstance(error, ErrorEntry) and not isinstance(item.reply, ErrorEntry)
            ):
                item.reply = error.with_traceback(None)
    return item


def _evaluate(function: WorksheetFunction, arguments: Sequence[object]) -> Reply:
    try:
        reply: Reply = function.implementation(*arguments)
    except InputError as error:
        return error.with_traceback(None)
    except (OverflowError, ZeroDivisionError):
        return OVERFLOW
    return reply


def _evaluate_together(function: WorksheetFunction, items: list[_Item]) -> None:
    """Make one call for all the items that share the arguments which are not `Each`."""
    shared = [n for n, parameter in enumerate(function.parameters) if not parameter.each]
    groups: dict[tuple[int, ...], list[_Item]] = {}
    for item in items:
        groups.setdefault(tuple([id(item.arguments[n]) for n in shared]), []).append(item)
    for group in groups.values():
        columns = zip(*(item.arguments for item in group), strict=True)
        arguments = [column[0] if n in shared else column for n, column in enumerate(columns)]
        replies: list[Reply] = function.implementation(*arguments)
        for item, reply in zip(group, replies, strict=True):
            item.reply = reply


def _cell(entry: Entry, language: Language) -> Scalar:
    if isinstance(entry, Text):
        return entry.render(language)
    return entry if isinstance(entry, str) else float(entry)
