"""Makes the calls of our functions in waves: all those whose arguments are known, together."""

from __future__ import annotations

from collections.abc import Container

from xlrel.workbook.addresses import Area
from xlrel.workbook.calculation.arguments import Arguments, Source, filled_down
from xlrel.workbook.calculation.cells import Cell, Site
from xlrel.workbook.calculation.formula_engine import FormulaEngine, Unavailable
from xlrel.workbook.calculation.library import Library
from xlrel.workbook.calculation.probes import Probes
from xlrel.workbook.calculation.working_copy import Expression
from xlrel.workbook.formula_text import Call
from xlrel.workbook.values import Grid, Value

_CONDITIONALS = frozenset(("IF", "IFS", "IFERROR", "IFNA", "CHOOSE", "SWITCH", "XLOOKUP", "LET"))
_MAX_REVISIONS = 1000


class Waves:
    def __init__(
        self,
        cells: list[Cell],
        library: Library,
        engine: FormulaEngine,
        arguments: Arguments,
        probes: Probes,
    ) -> None:
        self._cells = [cell for cell in cells if cell.sites]
        self._library = library
        self._engine = engine
        self._arguments = arguments
        self._probes = probes
        self._waiting: list[Site] = []
        self._revisable: list[Site] = []
        self._revisions = 0
        self._patterns: dict[Call, list[Source | int] | None] = {}
        for cell in self._cells:
            if any(
                outer.name == "LAMBDA" for site in cell.sites for outer in site.call.ancestors()
            ):
                cell.obstacle = Unavailable("call_in_lambda")
                engine.put(
                    cell.sheet, cell.position, cell.expression()._replace(text=engine.pending)
                )
                continue
            for site in cell.sites:
                self._find_sources(site)
                self._waiting.append(site)

    def call_early(self) -> list[Cell]:
        """Make the calls that need nothing of the engine. Return the cells that now have all."""
        made = self._call_ready(self._waiting)
        self._waiting = [site for site in self._waiting if site.outcome is None]
        unfinished = {site.cell for site in self._waiting}
        return [cell for cell in dict.fromkeys(s.cell for s in made) if cell not in unfinished]

    def start(self, settled: Container[Cell]) -> None:
        """Write every calling cell that is not settled."""
        engine = self._engine
        for site in self._waiting:
            site.slot = engine.new_slot(Expression(engine.pending))
            site.result = engine.reference(site.slot)
        self._revisable = self._waiting.copy()
        for cell in self._cells:
            if cell not in settled and not cell.obstacle:
                self._place_results(cell)
                self._rewrite(cell)

    def _place_results(self, cell: Cell) -> None:
        for site in cell.sites:
            if site.outcome and not site.result:
                value = site.outcome.value
                site.result = (
                    self._engine.array(value)
                    if isinstance(value, Grid)
                    else self._engine.reference(self._engine.new_slot(value))
                )

    def advance(self) -> None:
        """Make the calls whose arguments have just become known."""
        self._feed(self._call_ready(self._waiting))
        self._waiting = [site for site in self._waiting if site.outcome is None]

    def revise(self) -> None:
        """Make again the calls whose arguments have changed since they were made.

        COUNTIF and its kin skip a cell that has no value yet, so an argument can look ready early.
        """
        made = self._call_ready([site for site in self._revisable if site.outcome])
        self._feed(made)
        self._revisions += bool(made)
        if self._revisions > _MAX_REVISIONS:
            for site in made:
                site.cell.obstacle = Unavailable("circular_reference")

    def untaken(self, sites: list[Site]) -> set[Site]:
        """Return those of the calls that lie in a branch which their formula does not take.

        The formula is evaluated with no value for the call: if it gives one, it did not need it.
        """
        tests = []
        for site in {outer for inner in sites for outer in _with_enclosing(inner)}:
            enclosing = site.enclosing
            start = enclosing.call.start if enclosing else -1
            if any(c.name in _CONDITIONALS and c.start > start for c in site.call.ancestors()):
                tests.append(site)
        tests.sort(key=lambda site: (site.cell.position, site.call.start))
        for site in tests:
            self._place_results(site.cell)
        probes = {site: self._probes.add(site.cell, self._without(site).__str__) for site in tests}
        if probes:
            self._engine.calculate()
        skipped = {s for s in probes if not isinstance(self._probes.read(probes[s]), Unavailable)}
        return {site for site in sites if not skipped.isdisjoint(_with_enclosing(site))}

    def _without(self, site: Site) -> str:
        cell, enclosing, blank = site.cell, site.enclosing, {site: self._engine.pending}
        if enclosing is None:
            return cell.rendered((0, len(cell.text)), blank)
        span = enclosing.call.arguments[enclosing.call.argument_holding(site.call)]
        return cell.in_scope(cell.rendered(span, blank), enclosing.call)

    def _find_sources(self, site: Site) -> None:
        call, cell = site.call, site.cell
        if pattern := self._patterns.get(call):
            row = cell.position[0]
            site.sources = [
                (cell.sheet, Area(row, each, row, each)) if isinstance(each, int) else each
                for each in pattern
            ]
            return
        whole = site.may_give_array
        site.sources = [
            self._arguments.source(
                cell, call, span, whole or self._library.takes_table(call.name, n)
            )
            for n, span in enumerate(call.arguments)
        ]
        self._patterns[call] = filled_down(site)

    def _call_ready(self, sites: list[Site]) -> list[Site]:
        ready: dict[str, list[Site]] = {}
        for site in sites:
            values = None if site.cell.obstacle else self._values(site)
            if values is not None and not (site.outcome and _same(values, site.arguments or [])):
                site.arguments = values
                ready.setdefault(site.call.name, []).append(site)
        for name, group in ready.items():
            outcomes = self._library.call_all(name, [site.arguments or [] for site in group])
            for site, outcome in zip(group, outcomes, strict=True):
                site.outcome = outcome
        return [site for group in ready.values() for site in group]

    def _values(self, site: Site) -> list[Value] | None:
        values = []
        for value in map(self._arguments.value, site.sources):
            if isinstance(value, Unavailable):
                site.obstacle = value if value.is_cause else None
                return None
            values.append(value)
        site.obstacle = None
        return values

    def _feed(self, sites: list[Site]) -> None:
        for site in sites:
            assert site.outcome is not None and site.slot is not None
            value = site.outcome.value
            if isinstance(value, Grid):
                result = self._engine.array(value)
            else:
                self._engine.put(self._engine.scratch, site.slot, value)
                result = self._engine.reference(site.slot)
            if result != site.result:
                site.result = result
                self._rewrite(site.cell)

    def _rewrite(self, cell: Cell) -> None:
        self._engine.put(cell.sheet, cell.position, cell.expression())
        for probe in cell.probes:
            self._probes.write(probe)


def _with_enclosing(site: Site) -> list[Site]:
    chain = [site]
    while enclosing := chain[-1].enclosing:
        chain.append(enclosing)
    return chain


def _same(first: list[Value], second: list[Value]) -> bool:
    return all(
        a.rows == b.rows if isinstance(a, Grid) and isinstance(b, Grid) and a is not b else a == b
        for a, b in zip(first, second, strict=True)
    )
