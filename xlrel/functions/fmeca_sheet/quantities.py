"""Turns the rows of FMECA sheets into the engine's rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrel.engine.fmeca import Row
from xlrel.engine.fmeca.hierarchy import Fault
from xlrel.findings import InputError, Remark
from xlrel.functions.fmeca_sheet import labels, structure
from xlrel.functions.fmeca_sheet.cells import class_in, is_unrated, number_in
from xlrel.functions.fmeca_sheet.entries import Entry, Worksheet
from xlrel.functions.fmeca_sheet.layout import Section
from xlrel.language import Text
from xlrel.quantities import FIT, HOURS, NUMBER, common_decimal_mark
from xlrel.workbook.entries import ErrorEntry, as_number, as_text
from xlrel.workbook.values import CellError, Percentage, Scalar

_HOLDS = {"lambda_fit": FIT, "hours": HOURS}
_FRACTIONS = ("alpha", "beta", "coverage", "safe")
_NOT_A_CLASS = Text(
    '"{text}" is not a severity class. Enter 1 (catastrophic) to 4 (minor), or I to IV.',
    "« {text} » n'est pas une classe de sévérité. Saisissez de 1 (catastrophique) à 4 (mineure), "
    "ou de I à IV.",
)


@dataclass
class Quantified:
    """`entries[n]` is where `rows[n]` was read. `unreadable` has the cells already reported."""

    rows: list[Row] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    unreadable: set[tuple[Entry, str]] = field(default_factory=set)
    _scales: dict[tuple[Section, str], tuple[float, str | None]] = field(default_factory=dict)

    def remark(self, fault: Fault) -> Remark:
        entry = self.entries[fault.row]
        meaning = _severity_column(entry.section) if fault.field == "severity" else fault.field
        return Remark(fault.level, fault.code, fault.text, entry.place(meaning))

    def number(self, entry: Entry, meaning: str) -> float | None:
        """Return a cell in FIT, in hours or as a fraction, or report why it cannot be read."""
        cell = entry.cell(meaning)
        if cell is None or is_unrated(cell):
            return None
        key = entry.section, meaning
        if key not in self._scales:
            self._scales[key] = self._scale(entry.section, meaning)
        scale, mark = self._scales[key]
        try:
            if isinstance(cell, CellError):
                raise ErrorEntry.of(entry.section.of[meaning][0].heading, cell)
            if meaning in ("coverage", "safe") and isinstance(cell, str) and "(" in cell:
                cell = cell if (inner := number_in(cell)) is None else inner
            if isinstance(cell, Percentage):
                return float(cell)
            return as_number(cell, _HOLDS.get(meaning, NUMBER), mark, (scale, 0.0))
        except InputError as error:
            self.fail(entry, meaning, error)
            return None

    def fail(self, entry: Entry, meaning: str, error: InputError) -> None:
        self.remarks.append(Remark("error", error.code, error.cause, entry.place(meaning)))
        self.unreadable.add((entry, meaning))

    def _scale(self, section: Section, meaning: str) -> tuple[float, str | None]:
        column = section.of[meaning][0]
        cells = section.values(column)
        every = (section.values(c) for m in (*_HOLDS, *_FRACTIONS) for c in section.of.get(m, ()))
        mark = common_decimal_mark(cell for cells in every for cell in cells)
        plain = [
            n
            for cell in cells
            if not isinstance(cell, Percentage) and "%" not in str(cell) and (n := number_in(cell))
        ]
        if meaning in _FRACTIONS:
            return 0.01 if 2 * sum(number > 1 for number in plain) > len(plain) else 1.0, mark
        if meaning not in _HOLDS:
            return 1.0, mark
        scale = labels.unit_scale(meaning, column.whole) or labels.unit_scale(
            meaning, column.band[-40:] if meaning == "lambda_fit" else ""
        )
        if scale is None and meaning == "lambda_fit" and plain:
            text = Text(
                "This heading names no unit, so the rates are read in FIT. If they are not, add "
                "(fpmh) or (/h) to it.",
                "Cet en-tête ne donne pas d'unité : les taux sont lus en FIT. Sinon, ajoutez-y "
                "(fpmh) ou (/h).",
            )
            unlikely = max(plain) < 1
            self.remarks.append(
                Remark(
                    "warning" if unlikely else "note",
                    "default_applied",
                    text,
                    section.place(column),
                )
            )
        return scale or 1.0, mark


def is_quantitative(sheet: Worksheet) -> bool:
    """A column of remarks on rates does not make a FMECA."""
    rates = [cell for entry in sheet.entries if not is_unrated(cell := entry.cell("lambda_fit"))]
    figures = sum(isinstance(cell, float) or _is_rate(cell) for cell in rates[:200])
    linked = sheet.has("lambda_fit") or sheet.has("beta") or sheet.has("parent")
    return (
        2 * figures > len(rates[:200])
        or (sheet.fills("alpha") and linked)
        or (sheet.has("alpha") and sheet.has("parent") and not sheet.has("occurrence"))
    )


def _is_rate(cell: Scalar) -> bool:
    try:
        as_number(cell, FIT, ".")
    except InputError:
        return False
    return True


def _severity_column(section: Section) -> str:
    return "severity_class" if "severity_class" in section.of else "severity"


def has_classes(sheet: Worksheet) -> bool:
    """Beside a rated occurrence, a plain number is a rating, where high is bad, and not a class."""
    cells = [cell for entry in sheet.entries if not is_unrated(cell := entry.cell("severity"))]
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    if sheet.has("severity_class") or not numbers:
        return True
    rated = any(number_in(entry.cell("occurrence")) for entry in sheet.entries)
    return not rated and 5 * sum(number > 4 for number in numbers) <= len(numbers)


def quantify(sheets: Sequence[Worksheet]) -> Quantified:
    found = Quantified()
    for sheet in sheets:
        classed, first = has_classes(sheet), len(found.rows)
        entries = [entry for entry in sheet.entries if entry.is_mode or _is_about_an_item(entry)]
        found.entries += entries
        found.rows += [_row(entry, found, classed) for entry in entries]
        if not sheet.fills("alpha") and not sheet.has("parent"):
            found.rows[first:] = _by_mode_rates(found.rows[first:], sheet, found)
        if not sheet.has("parent") and len(sheets) > 1:
            found.rows[first:] = [replace(row, parent=sheet.name) for row in found.rows[first:]]
    found.rows = structure.settled(
        found.rows,
        ["parent" in entry.own or "parent" not in entry.section.of for entry in found.entries],
    )
    kept = [
        (row, n)
        for n in structure.worth_keeping(found.rows)
        for row in structure.by_function(found.rows[n])
    ]
    found.rows, found.entries = [row for row, _ in kept], [found.entries[n] for _, n in kept]
    return found


def _is_about_an_item(entry: Entry) -> bool:
    """A row that only names a parent or a function is a heading, or a note under the table."""
    return bool(entry.names["item"] and entry.own & {"item", "lambda_fit", "hours"})


def _row(entry: Entry, found: Quantified, classed: bool) -> Row:
    names, number = entry.names, found.number
    rate = number(entry, "lambda_fit")
    if (
        rate is not None
        and "quantity" in entry.section.of
        and "total" not in labels.words(entry.section.of["lambda_fit"][0].heading)
    ):
        rate *= 1 if (quantity := number(entry, "quantity")) is None else quantity
    effect = "effect" if "effect" in entry.section.of else "end_effect"
    return Row(
        names["item"] or names["function"] or entry.section.grid.sheet or "?",
        (names["mode"] or "?") if entry.is_mode else "",
        names["parent"],
        entry.text(effect),
        number(entry, "alpha"),
        number(entry, "beta"),
        rate,
        number(entry, "hours"),
        _class(entry, found) if classed else None,
        names["function"],
        names["phase"],
    )


def _class(entry: Entry, found: Quantified) -> int | None:
    meaning = _severity_column(entry.section)
    cell = entry.cell(meaning)
    if is_unrated(cell):
        return None
    number = number_in(cell)
    severity = class_in(as_text(cell if number is None else number))
    if severity is None:
        found.fail(
            entry, meaning, InputError("out_of_range", _NOT_A_CLASS.format(text=as_text(cell)))
        )
    return severity


def _by_mode_rates(rows: list[Row], sheet: Worksheet, found: Quantified) -> list[Row]:
    """With no α, a rate on each row is its mode's, unless its heading says it is the item's."""
    section = next((s for s in sheet.sections if "lambda_fit" in s.of), None)
    if section is None:
        return rows
    column = section.of["lambda_fit"][0]
    of_item = not {"block", "bloc", "item", "part", "component", "article", "composant"}.isdisjoint(
        labels.words(column.heading).split()
    )
    groups: dict[tuple[str, str], list[int]] = {}
    for number, row in enumerate(rows):
        if row.mode:
            groups.setdefault((row.phase, row.item), []).append(number)
    rows, readings = list(rows), set()
    for numbers in (numbers for numbers in groups.values() if len(numbers) > 1):
        rates = [rate for n in numbers if (rate := rows[n].lambda_fit) is not None]
        by_mode = len(rates) > 1 and not of_item
        readings.add(by_mode)
        for n in numbers:
            rate, total = rows[n].lambda_fit, sum(rates)
            if not by_mode:
                rows[n] = replace(rows[n], alpha=1 / len(numbers))
            elif rate is not None:
                rows[n] = replace(
                    rows[n], lambda_fit=total, alpha=rate / total if total else 1 / len(rates)
                )
    texts = {
        True: Text(
            "There is no α, so each row's rate is taken as that of its mode.",
            "Faute de α, le taux de chaque ligne est pris pour celui de son mode.",
        ),
        False: Text(
            "There is no α, so an item's rate is shared equally among its modes.",
            "Faute de α, le taux d'un article est partagé également entre ses modes.",
        ),
    }
    found.remarks += [
        Remark("warning", "default_applied", texts[way], section.place(column)) for way in readings
    ]
    return rows
