"""Reads a functional analysis: functions, their criteria, and the two matrices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from xlrel.analyses.fmea.reading import claimed_sheets
from xlrel.analyses.functional.columns import ENVIRONMENT, FUNCTIONS, KINDS, SPECIFICATION
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fmeca.names import same, says_none
from xlrel.findings import InputError, Place
from xlrel.language import Text
from xlrel.words import fold, nearest, suggestion
from xlrel.workbook.entries import as_text
from xlrel.workbook.tables import Record
from xlrel.workbook.values import Grid, Percentage, Scalar

_CODE = re.compile(r"[A-Za-z]{1,3} ?\d+(?:\.\d+)*")


@dataclass(frozen=True)
class Criterion:
    name: str
    level: str
    flexibility: str


@dataclass(eq=False)
class Function:
    """`dependants` are the other functions that are lost with this one."""

    code: str
    place: Place | None
    wording: str = ""
    kind: str | None = None
    k: float | None = None
    criteria: list[Criterion] = field(default_factory=list)
    components: list[str] = field(default_factory=list)
    dependants: list[Function] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.code} {self.wording}".strip()


@dataclass
class Product:
    """`components` is None if there is no matrix of components."""

    functions: dict[str, Function] = field(default_factory=dict)
    components: dict[str, Place | None] | None = None


def read_product(workspace: Workspace) -> Product | None:
    product, besides = Product(), claimed_sheets(workspace)
    specifications = workspace.tables(SPECIFICATION, besides)
    for table in workspace.tables(FUNCTIONS, besides) if specifications else []:
        if any(KINDS.find(text) for record in table.records for text in record.texts("kind")):
            _read_functions(table.records, product, workspace)
    for table in specifications:
        workspace.note_language(table)
        _read_criteria(table.records, product, workspace)
    if not product.functions:
        return None
    for sheet in workspace.sheets:
        if sheet.name not in besides and any(_codes(row, product) for row in sheet.head.rows):
            _read_matrices(sheet.grid, product, workspace)
    return product


def _key(text: str) -> str:
    code = _CODE.match(text)
    return same(code[0] if code else text)


def _read_functions(records: list[Record], product: Product, workspace: Workspace) -> None:
    elements = [
        text
        for table in workspace.tables(ENVIRONMENT)
        for record in table.records
        for text in record.texts("element")
    ]
    for record in records:
        try:
            if (code := record.text("code")) is None:
                raise record.blank("code", Text("Enter it.", "Saisissez-le."))
            if _key(code) in product.functions:
                cause = Text(
                    "two functions have the code {code}. Rename one.",
                    "deux fonctions ont le code {code}. Renommez-en une.",
                )
                raise record.error("code", "unreadable_input", cause.format(code=code))
            function = product.functions[_key(code)] = Function(
                code, record.place("code"), record.text("wording") or ""
            )
            function.kind = record.choice("kind")
        except InputError as error:
            workspace.report(error)
            continue
        for key in ("first", "second"):
            for text in record.texts(key):
                if elements and fold(text) not in map(fold, elements):
                    unknown = Text(
                        '"{name}" is not among the outside elements.',
                        "« {name} » n'est pas parmi les éléments extérieurs.",
                    ).format(name=text)
                    near = nearest(text, elements)
                    workspace.say(
                        "warning",
                        "unknown_word",
                        unknown + suggestion(near) if near else unknown,
                        record.place(key),
                    )


def _read_criteria(records: list[Record], product: Product, workspace: Workspace) -> None:
    is_listed, function = bool(product.functions), None
    for record in records:
        for name in record.texts("function")[:1]:
            if _key(name) not in product.functions:
                if is_listed:
                    _report_unknown(name, record.place("function"), workspace)
                code = _CODE.match(name)
                product.functions[_key(name)] = Function(
                    code[0] if code else name,
                    record.place("function"),
                    name[code.end() :].strip(" :-") if code else "",
                )
            function = product.functions[_key(name)]
        try:
            if function is None:
                raise record.blank("function", Text("Enter its code.", "Saisissez son code."))
            name, level, flexibility = (
                next(iter(_shown(record, key)), "") for key in ("criterion", "level", "flexibility")
            )
            function.criteria += [Criterion(name, level, flexibility)] if name else []
            function.k = record.number("k") or function.k
        except InputError as error:
            workspace.report(error)


def _shown(record: Record, key: str) -> list[str]:
    cell = record.cell(key)
    return [f"{100 * cell:g} %"] if isinstance(cell, Percentage) else record.texts(key)


def _report_unknown(name: str, place: Place | None, workspace: Workspace) -> None:
    text = Text(
        "{name} is not in the list of functions. Add it there, or correct it.",
        "{name} n'est pas dans la liste des fonctions. Ajoutez-la, ou corrigez.",
    )
    workspace.say("warning", "unknown_word", text.format(name=name), place)


def _codes(row: list[Scalar], product: Product) -> dict[int, str]:
    """Return the codes along the top of a matrix, if this row is one's top."""
    (_, corner), *cells = [(n, as_text(cell)) for n, cell in enumerate(row) if as_text(cell)] or [
        (0, "")
    ]
    if not re.search(r"compo|f[uo]nction|part|piece", fold(corner)) or len(corner) > 60:
        return {}
    known = sum(_key(text) in product.functions for _, text in cells)
    return dict(cells) if known and 2 * known >= len(cells) else {}


def _crosses(
    grid: Grid, product: Product
) -> Iterator[tuple[bool, str, Place | None, dict[int, str]]]:
    """Yield each row of a matrix: whether it is a component, its name, its marked codes."""
    codes: dict[int, str] = {}
    of_components = False
    for number, row in enumerate(grid.rows):
        if top := _codes(row, product):
            codes, of_components = (
                top,
                bool(re.search("compo|part|piece", fold("".join(map(as_text, row[: min(top)]))))),
            )
            continue
        named = [n for n, cell in enumerate(row[: min(codes, default=0)]) if as_text(cell)]
        if named:
            marked = {
                n: code
                for n, code in codes.items()
                if n < len(row) and row[n] and not says_none(as_text(row[n]))
            }
            yield of_components, as_text(row[named[0]]), grid.place(number, named[0]), marked


def _read_matrices(grid: Grid, product: Product, workspace: Workspace) -> None:
    for of_components, name, place, marked in _crosses(grid, product):
        for code in (*marked.values(), *([name] if marked and not of_components else [])):
            if _key(code) not in product.functions:
                _report_unknown(code, place, workspace)
        functions = [
            product.functions[key] for key in map(_key, marked.values()) if key in product.functions
        ]
        if of_components:
            product.components = (product.components or {}) | {name: place}
            for function in functions:
                function.components.append(name)
        elif dependant := product.functions.get(_key(name)):
            for function in functions:
                function.dependants += [dependant] if function is not dependant else []
