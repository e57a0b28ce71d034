"""Answers LibreOffice: one JSON request a line on standard input, one reply a line."""

from __future__ import annotations

import json
import sys
from typing import Any

from xlrel.functions import FUNCTIONS
from xlrel.functions.registry import Parameter
from xlrel.hosts import live
from xlrel.workbook.values import CellError, Grid, Scalar, Value


def _decoded(cell: Any) -> Scalar:
    if cell is None or isinstance(cell, str | bool):
        return None if cell == "" else cell
    return float(cell)


def _encoded(cell: Scalar) -> object:
    return {"error": cell.code} if isinstance(cell, CellError) else cell


def _without_skips(name: str, values: list[Value]) -> list[Value]:
    """LibreOffice gives 0 for an argument that is skipped, as in `F(a;;b)`."""
    parameters = FUNCTIONS[name].parameters
    if parameters and parameters[-1].variadic and values and str(values[0]).upper() in FUNCTIONS:
        return [values[0], *_without_skips(str(values[0]).upper(), values[1:])]

    def is_skipped(parameter: Parameter, is_last: bool) -> bool:
        could_be_typed = parameter.quantity is not None and (is_last or parameter.may_be_zero)
        return not (parameter.required or parameter.variadic or could_be_typed)

    return [
        None
        if value == 0 and n < len(parameters) and is_skipped(parameters[n], n == len(values) - 1)
        else value
        for n, value in enumerate(values)
    ]


def answer(request: dict[str, Any]) -> object:
    if "action" in request:
        from xlrel.hosts import actions

        return actions.run(*request["action"])
    name = request["call"]
    if name not in FUNCTIONS:
        return {"error": "#NAME?"}
    values = [live.value_of(raw, _decoded) for raw in request["arguments"]]
    value = live.call(name, _without_skips(name, values))
    return (
        [[_encoded(cell) for cell in row] for row in value.rows]
        if isinstance(value, Grid)
        else _encoded(value)
    )


def main() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr  # nothing else may write to the pipe
    for line in sys.stdin:
        try:
            reply = answer(json.loads(line))
        except Exception:  # one bad call must not cost the others their worker
            reply = {"error": "#N/A"}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()
