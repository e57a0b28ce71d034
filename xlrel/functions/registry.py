"""The registry. A worksheet function is a typed Python function with a docstring, declared once.

The type of each parameter says how cells are read for it:

- `float`, `str`, `float | str`: one value; a range gives a range of results. `Celsius` and the
  like also accept their unit in text.
- `Each[...]`: the same for the user, but the function gets a list and returns a list, so that
  the calls of a whole workbook are computed together.
- `MayBeZero[...]`: an optional number for which 0 is a likely value. LibreOffice gives 0 for a
  skipped argument, so any other optional 0 is read there as skipped.
- `Annotated[X, TableReader(...)]`: a range with its heading row.
- `Series`: a row or column of values taken together, or one value.
- `*arguments: Value`: cells as they are.

The docstring has a summary, then any details, `Args:` and `Example:`. The example is the
function's row in the self-test workbook, which holds the tables that it may name.
"""

from __future__ import annotations

import inspect
import re
import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar

from xlrel import quantities
from xlrel.findings import InputError, Remark
from xlrel.language import Language, Text
from xlrel.quantities import Quantity
from xlrel.workbook.values import Grid

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

Each = Annotated[Sequence[T], "each"]
MayBeZero = Annotated[T, "zero"]
Celsius = Annotated[float, quantities.CELSIUS]
CelsiusGap = Annotated[float, quantities.CELSIUS_GAP]
Hours = Annotated[float, quantities.HOURS]
Rate = Annotated[float, quantities.FIT]
Percent = Annotated[float, quantities.PERCENT]
Volts = Annotated[float, quantities.VOLTS]
Electronvolts = Annotated[float, quantities.ELECTRONVOLTS]

Entry = float | str | Text
Rows = list[list[Entry]]


@dataclass(slots=True)
class Answer:
    """A result with the defaults and doubts that go with it."""

    value: Entry | Rows
    remarks: Sequence[Remark] = ()


Reply = Entry | Rows | Answer | InputError


@dataclass(frozen=True, slots=True)
class TableReading:
    content: object
    language: Language | None
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True, eq=False)
class TableReader:
    read: Callable[[Grid], TableReading]
    takes_one_value: bool = False


Series = Annotated[Grid, TableReader(lambda grid: TableReading(grid, None), takes_one_value=True)]


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    help: str
    required: bool
    default: object
    quantity: Quantity | None = None
    takes_text: bool = False
    table: TableReader | None = None
    each: bool = False
    variadic: bool = False
    may_be_zero: bool = False


@dataclass(frozen=True)
class WorksheetFunction:
    name: str
    category: str
    summary: str
    details: str
    example: str
    parameters: tuple[Parameter, ...]
    implementation: Callable[..., Any]

    @property
    def wizard_category(self) -> str:
        return f"xlrel: {self.category}"

    @property
    def signature(self) -> str:
        def spelt(parameter: Parameter) -> str:
            if parameter.variadic:
                return f"{parameter.name}…"
            if parameter.required:
                return parameter.name
            default = parameter.default
            shown = f'"{default}"' if isinstance(default, str) else default
            return f"[{parameter.name}]" if default is None else f"[{parameter.name} = {shown}]"

        return f"{self.name}({', '.join(map(spelt, self.parameters))})"


FUNCTIONS: dict[str, WorksheetFunction] = {}


def worksheet_function(category: str) -> Callable[[F], F]:
    """Register a function under its name in capitals."""

    def register(implementation: F) -> F:
        name = implementation.__name__.upper()
        prose, _, rest = inspect.cleandoc(implementation.__doc__ or "").partition("\nArgs:\n")
        prose, _, example_alone = prose.partition("\nExample:")
        described, _, example = rest.partition("\nExample:")
        summary, _, details = prose.strip().partition("\n\n")
        helps = dict(re.findall(r"^    (\w+): (.*(?:\n        .*)*)", described, re.MULTILINE))
        hints = typing.get_type_hints(implementation, include_extras=True)
        parameters = tuple(
            _parameter(parameter, hints[key], _one_line(helps[key]))
            for key, parameter in inspect.signature(implementation).parameters.items()
        )
        example = _one_line(example or example_alone)
        FUNCTIONS[name] = WorksheetFunction(
            name, category, _one_line(summary), details, example, parameters, implementation
        )
        return implementation

    return register


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _parameter(declared: inspect.Parameter, hint: object, help_text: str) -> Parameter:
    if declared.kind is declared.VAR_POSITIONAL:
        return Parameter(declared.name, help_text, False, None, variadic=True)
    parts = _parts(hint)
    each = "each" in parts
    required = declared.default is declared.empty
    quantity = next((part for part in parts if isinstance(part, Quantity)), quantities.NUMBER)
    return Parameter(
        declared.name,
        help_text,
        required,
        None if required or each else declared.default,
        quantity if float in parts else None,
        takes_text=str in parts,
        table=next((part for part in parts if isinstance(part, TableReader)), None),
        each=each,
        may_be_zero="zero" in parts,
    )


def _parts(hint: object) -> list[object]:
    """Flatten a type hint into the types and annotations that it is made of."""
    if typing.get_origin(hint) in (Annotated, Sequence, typing.Union, UnionType):
        return [part for argument in typing.get_args(hint) for part in _parts(argument)]
    return [] if hint is NoneType else [hint]
