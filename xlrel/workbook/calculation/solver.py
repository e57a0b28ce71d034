"""One pass over a book's formulas, for given ranges of its dynamic arrays."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from datetime import datetime

from xlrel.findings import Place
from xlrel.workbook import formula_text
from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book, Formula, Kind, Sheet
from xlrel.workbook.calculation.arguments import Arguments
from xlrel.workbook.calculation.cells import Cell
from xlrel.workbook.calculation.dependencies import dependants
from xlrel.workbook.calculation.early import Early
from xlrel.workbook.calculation.formula_engine import FormulaEngine, Reading, Unavailable
from xlrel.workbook.calculation.library import Library
from xlrel.workbook.calculation.probes import FIRST_SPARE_COLUMN, Probes
from xlrel.workbook.calculation.references import Reference
from xlrel.workbook.calculation.spelling import Speller
from xlrel.workbook.calculation.totals import Totals
from xlrel.workbook.calculation.waves import Waves
from xlrel.workbook.calculation.working_copy import Expression
from xlrel.workbook.values import NAME_ERROR, SPILL_ERROR, Grid

_EARLY_ROUNDS = 12
_SUBTOTAL = re.compile(r"(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


class Solver:
    """After `solve`, each cell is in `kept`, in `failed`, or has its value in `readings`."""

    def __init__(
        self,
        book: Book,
        library: Library,
        now: datetime,
        areas: Mapping[Formula, Area],
        unverified: Collection[Place],
    ) -> None:
        first_spare = max(FIRST_SPARE_COLUMN, *(sheet.last[1] + 1 for sheet in book.sheets))
        speller = Speller(book, library.names, first_spare - 1, areas)
        self.book = book
        self.engine = FormulaEngine(book, now, speller.in_name)
        self.cells = [
            Cell(
                sheet,
                position,
                formula,
                speller.in_cell(formula, sheet, position),
                areas.get(formula, formula.area),
                formula.stored is not None
                and _is_a_value(formula.stored, book)
                and not (unverified and sheet.place(position) in unverified),
            )
            for sheet in book.sheets
            for position, formula in sheet.formulas.items()
        ]
        scanned: dict[tuple[Sheet, str], list[formula_text.Call]] = {}
        for cell in self.cells:
            if speller.mentions_function(cell.text):
                cell.find_sites(speller.function_names, scanned)
        self.probes = Probes(self.engine, first_spare)
        self.early = Early(book, self.cells, self.engine)
        self.arguments = Arguments(book, self.early.known, self.engine, self.probes)
        self.waves = Waves(self.cells, library, self.engine, self.arguments, self.probes)

        self.readings: dict[Cell, Reading] = {}
        self.kept: set[Cell] = set()
        self.failed: dict[Cell, Cell] = {}
        self.on_xlrel: Collection[Cell] = ()
        self._totals = Totals(self.engine, self.early, self.kept)
        self._open = self.cells
        self._read_generation = 0
        self._former_reads: dict[Cell, list[Reference]] = {}
        self._sorted_out = False

    def solve(self) -> None:
        engine = self.engine
        self._settle_early()
        if not self._open:
            return
        for cell in self._open:
            if cell.formula.kind is Kind.DATA_TABLE:
                cell.obstacle = Unavailable("data_table")
                engine.put(cell.sheet, cell.position, Expression(engine.pending))
            elif not cell.sites:
                text = cell.text or "("  # a shared formula whose master is gone cannot be read
                engine.put(
                    cell.sheet, cell.position, Expression(text, cell.formula.kind, cell.area)
                )
        self._totals.take(self._open)
        self.waves.start(self.early.values)
        engine.calculate()
        self._bar_dropped_tables()
        steps = (
            self._totals.advance,
            self.waves.advance,
            self._set_aside_obstacles,
            self._look_for_loops,
            self._keep_excels_values,
            self.waves.revise,
        )
        # Each step runs only when those before it have nothing left to do.
        while any(step() or engine.has_edits for step in steps):
            engine.calculate()
        self._read_all()
        self._find_failures()

    def _settle_early(self) -> None:
        early = self.early
        for _ in range(_EARLY_ROUNDS):
            called = self.waves.call_early()
            for cell in called:
                early.take_calls(cell)
            if not (early.sweep() or called):
                break
            self.arguments.forget_waiting()
        self.readings.update(early.values)
        self.kept.update(early.kept)
        self._open = [cell for cell in self.cells if cell not in early.values]
        self.engine.constants = early.known

    def _look_for_loops(self) -> None:
        """Only the engine can tell that a total which waits for no reason is in a loop."""
        if waiting := self._totals.waiting():
            causes = [cell for cell in self._open if cell.obstacle and not cell.has_stored]
            blocked = dependants(causes, self._reads()) if causes else {}
            for cell in waiting:
                if cell not in blocked:
                    self._totals.give_back(cell)

    def wanted_spills(self) -> dict[Cell, Area]:
        """Return the range that each dynamic array needs, if it is not the one that it has."""
        probes = {
            cell: self.probes.add_shape(cell, cell.expression().text.__str__)
            for cell in self._open
            if cell.is_dynamic and self.readings[cell] == SPILL_ERROR
            if cell not in self.kept and cell not in self.failed
        }
        if probes:
            self.engine.calculate()
        shapes = {cell: self.probes.shape(probe) for cell, probe in probes.items()}
        return {
            cell: Area.at(cell.position, *((1, 1) if isinstance(shape, Unavailable) else shape))
            for cell, shape in shapes.items()
        }

    def _bar_dropped_tables(self) -> None:
        for table in self.engine.dropped_tables():
            word = re.compile(rf"(?<![\w.]){re.escape(table)}(?![\w.(])", re.IGNORECASE)
            names = {
                name.name.casefold() for name in self.book.names.values() if word.search(name.text)
            }
            for cell in self._open:
                if word.search(cell.text) or names & formula_text.words(cell.text):
                    cell.obstacle = Unavailable("unreadable_table", table)

    def _read_all(self) -> None:
        if self._read_generation == self.engine.generation:
            return
        self._read_generation = self.engine.generation
        columns: dict[tuple[Sheet, int], list[Cell]] = {}
        for cell in self._open:
            columns.setdefault((cell.sheet, cell.position[1]), []).append(cell)
        for (sheet, column), cells in columns.items():
            top, bottom = min(c.position[0] for c in cells), max(c.position[0] for c in cells)
            if bottom - top > 4 * len(cells):
                self.readings.update(
                    (cell, self.engine.cell(sheet, cell.position)) for cell in cells
                )
            else:
                rows = self.engine.read(sheet, Area(top, column, bottom, column))
                self.readings.update((cell, rows[cell.position[0] - top][0]) for cell in cells)

    def _set_aside_obstacles(self) -> None:
        """Give each formula that cannot be calculated its stored value, or else no value."""
        self._read_all()
        for cell in self._open:
            reading = self.readings[cell]
            if isinstance(reading, Unavailable) and cell.obstacle is None and cell not in self.kept:
                own = [reading, *(site.obstacle for site in cell.sites)]
                cell.obstacle = next((reason for reason in own if reason and reason.is_cause), None)
            if cell.obstacle and cell not in self._former_reads:
                self._former_reads[cell] = self._precedents(cell)
                if cell.has_stored:
                    self._pin(cell)
                    self.kept.add(cell)
                else:
                    nothing = Expression(self.engine.pending, cell.formula.kind, cell.area)
                    self.engine.put(cell.sheet, cell.position, nothing)

    def _keep_excels_values(self) -> None:
        """Keep the stored values that depend on nothing of xlrel's, and compute from them."""
        if self._sorted_out:
            return
        self._sorted_out = True
        trusted = self.book.stores_excels_values
        candidates = [cell for cell in self._open if cell.has_stored and (trusted or cell.obstacle)]
        if not candidates:
            return
        sources = [*self.early.on_xlrel, *(cell for cell in self._open if cell.sites)]
        if sources or any(sheet.is_ours for sheet in self.book.sheets):
            reads = self._reads() | self._former_reads
            sources += [cell for cell in reads if any(sheet.is_ours for sheet, _ in reads[cell])]
            self.on_xlrel = dependants(sources, reads)
        excels = [
            cell for cell in candidates if cell not in self.on_xlrel and cell not in self.kept
        ]
        self.kept.update(excels)
        if len(self.kept) < len(self.cells) and not all(map(self._agrees, excels)):
            for cell in excels:
                self._pin(cell)

    def _agrees(self, cell: Cell) -> bool:
        formula = cell.formula
        return _identical(self.readings[cell], formula.stored) and all(
            _identical(self.engine.cell(cell.sheet, position), value)
            for position, value in (formula.followers or {}).items()
        )

    def _pin(self, cell: Cell) -> None:
        """Make the engine take a formula's stored value as its result."""
        formula, engine = cell.formula, self.engine
        if area := formula.area:
            stored = {cell.position: formula.stored, **(formula.followers or {})}
            columns = range(area.left, area.right + 1)
            rows = [[stored[row, c] for c in columns] for row in range(area.top, area.bottom + 1)]
            engine.put(
                cell.sheet, cell.position, Expression(engine.array(Grid(rows)), Kind.DYNAMIC, area)
            )
        elif _SUBTOTAL.search(cell.text):
            # A subtotal over this cell must still recognise it as one, and leave it out.
            slot = engine.reference(engine.new_slot(formula.stored))
            engine.put(
                cell.sheet, cell.position, Expression(f"CHOOSE(1,{slot},SUBTOTAL(9,{slot}))")
            )
        else:
            engine.put(cell.sheet, cell.position, formula.stored)

    def _reads(self) -> dict[Cell, list[Reference]]:
        return {cell: self._precedents(cell) for cell in self._open}

    def _precedents(self, cell: Cell) -> list[Reference]:
        return self.engine.precedents(cell.sheet, cell.position) + self._totals.reads(cell)

    def _find_failures(self) -> None:
        open_cells = [cell for cell in self._open if cell not in self.kept]
        causes = [cell for cell in open_cells if cell.obstacle]
        if causes:
            reads = self._reads()
            self.failed = dependants(causes, {cell: reads[cell] for cell in open_cells})
        for cell in open_cells:
            if isinstance(self.readings[cell], Unavailable) and cell not in self.failed:
                cell.obstacle = Unavailable("unsupported_expression")
                cell.has_stored = False
                self.failed[cell] = cell


def _is_a_value(stored: Reading, book: Book) -> bool:
    """XlsxWriter stores 0 for every formula, to be replaced when the file is opened."""
    is_placeholder = stored in (0.0, "", NAME_ERROR) and not isinstance(stored, bool)
    return book.stores_excels_values or not is_placeholder


def _identical(first: Reading, second: Reading) -> bool:
    return first == second and isinstance(first, bool) == isinstance(second, bool)
