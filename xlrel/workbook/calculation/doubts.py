"""The formulas on which the engine is known to differ from Excel. `docs/formulas.md` lists them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xlrel.language import Text
from xlrel.workbook.formula_text import Call, calls, mentions
from xlrel.workbook.values import Grid, Scalar, Value

if TYPE_CHECKING:
    from xlrel.workbook.calculation.arguments import Arguments, Source
    from xlrel.workbook.calculation.cells import Cell
    from xlrel.workbook.calculation.formula_engine import FormulaEngine, Unavailable

_KNOWN_FAULTS = ("GCD", "LCM", "BESSELI", "BESSELJ", "BESSELK", "BESSELY", "ACCRINT", "ACCRINTM")
# These would describe the working copy, where our calls and Excel's stored values are constants.
_INTROSPECTIVE = ("CELL", "FORMULATEXT", "ISFORMULA", "SHEETS")
# Each function's first criterion. Its range comes just before, and further pairs may follow.
_FIRST_CRITERION = dict.fromkeys(("COUNTIF", "COUNTIFS", "SUMIF", "AVERAGEIF"), 1) | dict.fromkeys(
    ("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), 2
)
may_be_wrong = mentions((*_KNOWN_FAULTS, *_INTROSPECTIVE, *_FIRST_CRITERION, "TEXT"))
_CRITERION = re.compile(r"(<>|<=|>=|<|>|=)?(.*)", re.DOTALL)
_ORDERED_NUMBER = re.compile(r"\s*[+-]?[\d.][\d.eE+\-/:% ]*")
_FRENCH_FORMAT = re.compile(r'^"0,[0#]{3}|[0#],[0#]{1,2}(?![0#])|[0#] [0#]|jj|aaaa', re.IGNORECASE)

_FAULTY = Text(
    "xlrel's formula engine is known to differ from Excel on {name}.",
    "Le moteur de formules de xlrel s'écarte parfois d'Excel sur {name}.",
)
_EDGE_CASE = Text(
    "xlrel's formula engine may differ from Excel on {name} when {case}.",
    "Le moteur de formules de xlrel peut s'écarter d'Excel sur {name} quand {case}.",
)
_BLANK = Text("the criterion is an empty cell", "le critère est une cellule vide")
_EMPTY_TEXT = Text('the range holds empty text ("")', 'la plage contient du texte vide ("")')
_SPECIAL = Text(
    "the criterion has a tilde, a decimal comma or an error's name",
    "le critère contient un tilde, une virgule décimale ou un nom d'erreur",
)
_ORDERED_TEXT = Text("the criterion ranks text", "le critère ordonne du texte")
_LOCAL_FORMAT = Text("the format is a French one", "le format est français")


def doubts(cells: list[Cell], arguments: Arguments, engine: FormulaEngine) -> dict[Cell, Text]:
    """Return the reason to doubt each computed formula that has one."""
    found: dict[Cell, Text] = {}
    criteria: list[tuple[Cell, Call, int, Source]] = []
    for cell in cells:
        if not may_be_wrong(cell.text):
            continue
        for call in calls(cell.text):
            if call.name in _KNOWN_FAULTS or call.name in _INTROSPECTIVE:
                found[cell] = _FAULTY.format(name=call.name)
            elif call.name == "TEXT" and call.arguments:
                if _FRENCH_FORMAT.search(cell.text[slice(*call.arguments[-1])].strip()):
                    found[cell] = _EDGE_CASE.format(name=call.name, case=_LOCAL_FORMAT)
            elif call.name in _FIRST_CRITERION:
                for index in range(_FIRST_CRITERION[call.name], len(call.arguments), 2):
                    criteria.append(
                        (
                            cell,
                            call,
                            index,
                            arguments.source(cell, call, call.arguments[index], True),
                        )
                    )

    cases: list[Text | None] = []
    while criteria and (engine.has_edits or not cases):
        if engine.has_edits:
            engine.calculate()
        cases = [_edge_case(*criterion, arguments) for criterion in criteria]
    for (cell, call, _, _), case in zip(criteria, cases, strict=True):
        if case:
            found[cell] = _EDGE_CASE.format(name=call.name, case=case)
    return found


def _edge_case(
    cell: Cell, call: Call, index: int, source: Source, arguments: Arguments
) -> Text | None:
    for criterion in _scalars(arguments.value(source)):
        if criterion is None or (criterion == "" and arguments.hides_blanks(source)):
            return _BLANK
        if not isinstance(criterion, str):
            continue
        match = _CRITERION.fullmatch(criterion)
        assert match is not None
        operator, operand = match[1] or "", match[2]
        if "~" in operand or re.fullmatch(r"#.*[!?A]|\s*[+-]?\d+,\d+ ?%?", operand):
            return _SPECIAL
        if operator not in ("", "=", "<>") and not _ORDERED_NUMBER.fullmatch(operand):
            return _ORDERED_TEXT
        if criterion and not operand.strip("*"):
            cells = arguments.reference(cell, call.arguments[index - 1])
            if cells is None or "" in _scalars(arguments.value(cells)):
                return _EMPTY_TEXT
    return None


def _scalars(value: Value | Unavailable) -> Iterator[Scalar | Unavailable]:
    if isinstance(value, Grid):
        yield from (item for row in value.rows for item in row)
    else:
        yield value
