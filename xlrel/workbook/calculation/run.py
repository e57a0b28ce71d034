"""From a book to the values of its formulas, with the findings about them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime

from xlrel.findings import Level, Place, Remark
from xlrel.language import Language
from xlrel.words import nearest
from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Book, Formula, Sheet
from xlrel.workbook.calculation import messages
from xlrel.workbook.calculation.cells import Cell, Site
from xlrel.workbook.calculation.doubts import doubts
from xlrel.workbook.calculation.formula_engine import Unavailable
from xlrel.workbook.calculation.library import Library, Outcome
from xlrel.workbook.calculation.solver import Solver
from xlrel.workbook.calculation.spills import spill_areas
from xlrel.workbook.store import Changes, storable
from xlrel.workbook.values import NA_ERROR, NAME_ERROR, CellError, Scalar, Value

_MAX_PASSES = 25


@dataclass(frozen=True)
class Trace:
    """Whether the watched cell was kept as stored, and each of its calls with its arguments."""

    kept: bool
    calls: list[tuple[str, list[Value], Outcome]]


@dataclass
class Calculation:
    """`unverified` are the cells whose new value must not pass for Excel's own in a later run."""

    computed: int = 0
    kept: int = 0
    failed: int = 0
    changes: dict[Sheet, Changes] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    unverified: list[Place] = field(default_factory=list)
    languages: Counter[Language] = field(default_factory=Counter)
    calls: dict[Sheet, set[str]] = field(default_factory=dict)
    trace: Trace | None = None


def calculate(
    book: Book,
    library: Library,
    now: datetime,
    unverified: Collection[Place] = (),
    watched: tuple[str, Position] | None = None,
) -> Calculation:
    """Calculate every formula. A pass is made again when a dynamic array has changed size."""
    if not any(sheet.formulas for sheet in book.sheets):
        return Calculation()
    areas: dict[Formula, Area] = {}
    passes = 0
    while True:
        solver = Solver(book, library, now, areas, unverified)
        try:
            solver.solve()
            wanted = solver.wanted_spills()
            granted = spill_areas(book, solver.cells, wanted)
            resized = {cell.formula: area for cell, area in granted.items() if area != cell.area}
            passes += 1
            if not resized or passes == _MAX_PASSES:
                return _Summary(solver, library, wanted).calculation(watched)
        finally:
            solver.engine.close()
        areas |= resized


class _Summary:
    def __init__(self, solver: Solver, library: Library, spills: dict[Cell, Area]) -> None:
        self.solver = solver
        self.library = library
        self.blocked_spills = {cell: area for cell, area in spills.items() if area != cell.area}
        self.result = Calculation(changes={sheet: Changes() for sheet in solver.book.sheets})
        self.in_error: set[Cell] = set()
        self.failed: set[Cell] = set(solver.failed) | set(self.blocked_spills)

    def calculation(self, watched: tuple[str, Position] | None) -> Calculation:
        solver, result = self.solver, self.result
        computed = []
        for cell in solver.cells:
            if cell.obstacle:
                result.remarks.append(self._obstacle_remark(cell))
            if cell in solver.kept:
                result.kept += 1
            elif cell in solver.failed:
                self._fail(cell)
            else:
                computed.append(cell)
                reading = solver.readings[cell]
                if cell.area or not (type(reading) is float or type(reading) is str):
                    self._store(cell, self._values(cell))
                elif reading != cell.formula.stored or type(cell.formula.stored) is bool:
                    result.changes[cell.sheet].values[cell.position] = reading
        result.remarks += [messages.spill_blocked(*spill) for spill in self.blocked_spills.items()]
        self._report_calls(computed)
        by_engine = [cell for cell in computed if cell.sites or cell not in solver.early.values]
        for cell, reason in doubts(by_engine, solver.arguments, solver.engine).items():
            result.remarks.append(messages.doubtful(cell, reason))
            result.unverified.append(cell.place)
        if computed and solver.book.rounds_to_display:
            result.remarks.append(messages.displayed_precision())
            result.unverified += [cell.place for cell in computed]
        result.unverified += [cell.place for cell in self.blocked_spills]
        result.failed = len(self.failed)
        result.computed = len(solver.cells) - result.kept - result.failed
        for sheet, name in {(c.sheet, site.call.name) for c in solver.cells for site in c.sites}:
            result.calls.setdefault(sheet, set()).add(name)
        for cell in solver.cells if watched else ():
            if watched and cell.position == watched[1] and cell.sheet.name == watched[0]:
                made = [
                    (s.call.name, s.arguments or [], s.outcome) for s in cell.sites if s.outcome
                ]
                result.trace = Trace(cell in solver.kept, made)
        return result

    def _obstacle_remark(self, cell: Cell) -> Remark:
        assert cell.obstacle is not None
        code, name = messages.cause(cell, cell.obstacle)
        stale = cell in self.solver.on_xlrel
        mistake = (code == "circular_reference" and not self.solver.book.iterative) or (
            cell.formula.stored == NAME_ERROR and bool(nearest(name, self.library.names))
        )
        level: Level = "warning" if cell.has_stored and not (stale or mistake) else "error"
        return messages.not_computed(cell, level, stale, self.library.names)

    def _fail(self, cell: Cell) -> None:
        error = NA_ERROR
        if cell.obstacle is None:
            self.result.remarks.append(messages.blocked(cell, self.solver.failed[cell]))
        elif messages.cause(cell, cell.obstacle)[0] in ("unknown_function", "unknown_name"):
            error = NAME_ERROR
        self._store(
            cell, dict.fromkeys(cell.area.positions() if cell.area else [cell.position], error)
        )
        self.result.unverified.append(cell.place)

    def _values(self, cell: Cell) -> dict[Position, Scalar]:
        if cell.area is None or cell.area.size == 1:
            readings = {cell.position: self.solver.readings[cell]}
        else:
            rows = self.solver.engine.read(cell.sheet, cell.area)
            flat = (reading for row in rows for reading in row)
            readings = dict(zip(cell.area.positions(), flat, strict=True))
        # A formula that reads an empty cell gives 0.
        return {
            position: NA_ERROR
            if isinstance(value, Unavailable)
            else 0.0
            if value is None
            else value
            for position, value in readings.items()
        }

    def _store(self, cell: Cell, values: dict[Position, Scalar]) -> None:
        formula, change = cell.formula, self.result.changes[cell.sheet]
        before = {cell.position: formula.stored, **(formula.followers or {})}
        for position, value in values.items():
            if isinstance(value, CellError):
                self.in_error.add(cell)
                value = storable(value)
            old = before.pop(position, None)
            if value != old or type(value) is not type(old):
                change.values[position] = value
        for position in before:
            change.values.setdefault(position, None)  # unless another array has just moved in
        if cell.area and cell.area != formula.area:
            change.spills[cell.position] = cell.area

    def _report_calls(self, cells: list[Cell]) -> None:
        sites = [site for cell in cells for site in cell.sites if site.outcome]
        grave = [site for site in sites if not _only_has_notes(site)]
        untaken = self.solver.waves.untaken(grave)
        for site in grave:
            if site not in untaken:
                remarks = list(messages.of_call(site, site.cell in self.in_error))
                self.result.remarks += remarks
                if any(remark.level == "error" for remark in remarks):
                    self.failed.add(site.cell)
        self.result.remarks += messages.shared_remarks(s for s in sites if s not in untaken)
        self.result.languages.update(
            site.outcome.language for site in sites if site.outcome and site.outcome.language
        )


def _only_has_notes(site: Site) -> bool:
    outcome = site.outcome
    assert outcome is not None
    if outcome.errors or outcome.passed_on or messages.is_cut_short(site):
        return False
    return not [remark for remark in outcome.remarks if remark.level != "note"]
