"""Reads the rows of a parts list into lines: what is fitted, and what each thing is."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from xlrel.analyses.prediction.marks import Marks
from xlrel.analyses.prediction.methods import FIDES
from xlrel.analyses.prediction.parts_lists import PartsList, find_parts_lists
from xlrel.analyses.settings import read_settings
from xlrel.analyses.workspace import Workspace
from xlrel.engine.parts import designators as naming
from xlrel.engine.parts import fitting
from xlrel.engine.parts.recognition import Recognition, Wording, recognise
from xlrel.findings import InputError, Place
from xlrel.language import Text, listing
from xlrel.workbook.entries import as_text
from xlrel.workbook.package import too_large
from xlrel.workbook.tables import Record

Status = Literal["rated", "unrated", "excluded", "unfitted", "uncounted"]

STATING = {"part", "mil_part", "rate"}
_RATINGS = re.compile(
    r"(?<![\w.,])(?:\d+(?:[.,]\d+)? ?m?[VW]|X[5-8][RST]|C[0O]G|NP[0O])\b", re.IGNORECASE
)
_MOST_DESIGNATORS = 1_000_000


@dataclass(eq=False)
class Line:
    """The parts of one row that share a fate. A fitted line is "unrated" until it is rated.

    `inputs` are its arguments for the model; `assumed` says which of them xlrel had to supply.
    `stress` and `rise` are as the user entered them.
    """

    record: Record
    designators: list[str]
    count: float
    assembly: str
    wording: Wording
    status: Status = "unrated"
    copies: float = 1
    recognition: Recognition = field(default_factory=Recognition)
    basis: Text | None = None
    inputs: dict[str, Any] = field(default_factory=dict)
    assumed: dict[str, Text] = field(default_factory=dict)
    obstacle: Text | None = None
    faulty: bool = False
    origin: str | None = None
    fit_each: float | None = None
    engine_row: int | None = None
    handbook_row: int | None = None
    method: str = FIDES
    family: str = "other"
    stress: float | None = None
    rise: float | None = None

    @property
    def place(self) -> Place | None:
        return self.record.place("designators")

    @property
    def label(self) -> str:
        return (
            naming.compact(self.designators)
            or self.wording.value
            or str(self.inputs.get("part") or "?")
        )

    @property
    def fit(self) -> float:
        return (self.fit_each or 0.0) * self.count * self.copies

    def fail(self, error: InputError, workspace: Workspace) -> None:
        self.status, self.obstacle, self.faulty = "unrated", error.cause, True
        workspace.report(error, self.place)


def read_lines(workspace: Workspace) -> list[Line]:
    lists = workspace.get(find_parts_lists)
    lines = [line for parts in lists for line in _lines_of(parts, workspace)]
    _warn_of_repeats(lines, workspace)
    return lines


def _lines_of(parts: PartsList, workspace: Workspace) -> list[Line]:
    lines, named = list[Line](), 0
    copies: dict[str, float] = {}
    methods: dict[str, str] = {}
    faults: dict[str, InputError] = {}
    assembly, marks = parts.table.grid.sheet or "", Marks(parts.records, workspace)
    for record in parts.records:
        assembly = next(iter(record.texts("assembly")), assembly)
        try:
            if (count := record.number("copies")) is not None and copies.setdefault(
                assembly, count
            ) != count:
                cause = Text(
                    "this assembly already has {copies} copies. Give one number for it.",
                    "cet ensemble a déjà {copies} exemplaires. Ne donnez qu'un nombre.",
                )
                raise record.error("copies", "out_of_range", cause.format(copies=copies[assembly]))
            if (method := record.choice("method")) and methods.setdefault(
                assembly, method
            ) != method:
                cause = Text(
                    "this assembly already has another method. Give it one.",
                    "cet ensemble a déjà une autre méthode. Ne lui en donnez qu'une.",
                )
                raise record.error("method", "out_of_range", cause)
        except InputError as error:
            faults.setdefault(assembly, error)
        if not _is_prose(record):
            lines += (split := _split(record, assembly, marks, workspace))
            if (named := named + sum(len(line.designators) for line in split)) > _MOST_DESIGNATORS:
                limit = Text("a million designators", "un million de repères")
                raise too_large(workspace.name, limit)
    for line in lines:
        line.copies = copies.get(line.assembly, 1)
        own = None if workspace.request.is_uniform else methods.get(line.assembly)
        line.method = own or workspace.get(read_settings).methods[0]
        if line.assembly in faults and line.status == "unrated":
            line.fail(faults[line.assembly], workspace)
    return lines


def _is_prose(record: Record) -> bool:
    """Tell a total, a footer or a heading within the list from a part."""
    filled = set(record.filled()) - {"assembly", "copies", "method", "note", "origin"}
    names = " ".join(record.texts("designators"))
    if naming.looks_like_designators(names):
        return False
    if not names:
        return (len(filled) < 2 and not filled & STATING) or record.is_total
    return filled == {"designators"} or record.is_total or names.endswith(":")


def _split(record: Record, assembly: str, marks: Marks, workspace: Workspace) -> list[Line]:
    stated = bool(STATING & set(record.filled()))
    text = " ".join(record.texts("designators"))
    line = Line(record, [], 1, assembly, _wording(record))
    try:
        quantity = _quantity(record, workspace, needed=not text)
        line.designators = names = naming.expand(text, quantity)
        count_as = record.choice("count_as")
    except InputError as error:
        line.designators = text.replace(",", " ").split()
        line.count = len(line.designators) or 1
        line.fail(error, workspace)
        return [line]
    if not names and not stated and "designators" in record.header.headings:
        return [_uncounted(line, workspace)]

    # One name may stand for several parts, as in a list typed by hand.
    by_quantity = not names or (
        len(names) == 1 and (stated or not naming.looks_like_designators(names[0]))
    )
    each = quantity if by_quantity and quantity else 1.0
    keys = names or [""]
    unfitted = set() if count_as else marks.unfitted(record, keys)
    if count_as == "unfitted" or (quantity == 0 and not count_as):
        unfitted = set(keys)
    if (
        not by_quantity
        and quantity
        and quantity not in (len(names), len(names) - sum(n in unfitted for n in names))
    ):
        mismatch = Text(
            "The quantity is {quantity} but there are {count} designators, which are what is "
            "counted. Correct one of them.",
            "La quantité est {quantity} mais il y a {count} repères, et ce sont eux qui comptent. "
            "Corrigez l'un des deux.",
        )
        workspace.say(
            "warning",
            "quantity_mismatch",
            mismatch.format(quantity=quantity, count=len(names)),
            record.place("quantity"),
        )

    groups: dict[object, Line] = {}
    for name in keys:
        found = recognise(replace(line.wording, prefix=naming.prefix(name)))
        fate = (name in unfitted, found.kind, *found.details.items())
        if fate not in groups:
            aside = count_as == "excluded" or (
                found.kind == "mechanical" and not (stated or count_as)
            )
            status: Status = "unfitted" if name in unfitted else "excluded" if aside else "unrated"
            groups[fate] = Line(record, [], 0, assembly, line.wording, status, recognition=found)
        groups[fate].designators += [name] if name else []
        groups[fate].count += each
    return list(groups.values())


def _quantity(record: Record, workspace: Workspace, needed: bool) -> float | None:
    cell = record.cell("quantity")
    if isinstance(cell, str) and (
        bare := re.fullmatch(r"x? ?(\d+) ?(?:x|pcs?\.?|ea\.?)?", cell.strip(), re.IGNORECASE)
    ):
        return float(bare[1])
    try:
        return record.number("quantity")
    except InputError as error:
        if needed and STATING & set(record.filled()):
            raise
        if not needed and not fitting.by_value(as_text(cell), [""]):
            counted = Text(
                "The designators are counted instead.", "Les repères sont comptés à la place."
            )
            workspace.say("warning", "quantity_mismatch", error.cause + counted, error.place)
        return None


def _wording(record: Record) -> Wording:
    value, *other_values = record.texts("value") or [""]
    # Of a remark, only ratings are read: "mates with connector X" does not make a connector.
    ratings = _RATINGS.findall(" ".join([*other_values, *record.texts("note")]))
    descriptions = [text for text in record.texts("description") if not text.isdigit()]
    return Wording(
        value=value,
        footprint=" ".join(record.texts("footprint")),
        description=" ".join([*dict.fromkeys(descriptions), *ratings]),
        numbers=tuple(
            dict.fromkeys([*record.texts("number"), *record.texts("order_code"), *other_values])
        ),
    )


def _uncounted(line: Line, workspace: Workspace) -> Line:
    line.status, line.count = "uncounted", 0
    text = Text(
        "This line has no designator, so it is not counted: it may be packaging or a second "
        "source. If it is on the board, give it a designator.",
        "Cette ligne n'a pas de repère et n'est pas comptée : emballage, ou seconde source ? Si "
        "elle est sur la carte, donnez-lui un repère.",
    )
    workspace.say("warning", "row_ignored", text, line.place)
    return line


def _warn_of_repeats(lines: list[Line], workspace: Workspace) -> None:
    seen: Counter[tuple[str, str]] = Counter()
    for line in lines:
        if line.status == "unrated":
            names = [name for name in line.designators if name[-1].isdigit() or name.isalpha()]
            seen.update((line.assembly, name.casefold()) for name in names)
            if repeats := [
                name for name in dict.fromkeys(names) if seen[line.assembly, name.casefold()] > 1
            ]:
                text = Text(
                    "Listed more than once, and counted each time: {names}. Remove any repeat.",
                    "Listé plusieurs fois, et compté à chaque fois : {names}. Retirez les "
                    "doublons.",
                )
                workspace.say(
                    "warning",
                    "designator_repeated",
                    text.format(names=listing(repeats, 10)),
                    line.place,
                )
