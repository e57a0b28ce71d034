"""A formula cell while it is calculated, and the calls of our functions in it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlrel.findings import Place
from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.book import Formula, Kind, Sheet
from xlrel.workbook.calculation.formula_engine import Unavailable
from xlrel.workbook.calculation.library import Outcome
from xlrel.workbook.calculation.working_copy import Expression
from xlrel.workbook.formula_text import Call, Span, calls
from xlrel.workbook.values import Value

if TYPE_CHECKING:
    from xlrel.workbook.calculation.arguments import Source
    from xlrel.workbook.calculation.probes import Probe

# Functions that give an array for an array. Any other one is taken to make use of all of it.
_ELEMENTWISE = frozenset(
    """ABS CEILING CHOOSE EXP FIXED FLOOR IF IFERROR IFNA IFS INT ISERROR ISNUMBER LEFT LEN LET LN
    LOG LOG10 LOWER MID MOD POWER RIGHT ROUND ROUNDDOWN ROUNDUP SORT SQRT SUBSTITUTE SWITCH TEXT
    TRANSPOSE TRUNC UPPER VALUE""".split()  # noqa: SIM905
)


@dataclass(slots=True, eq=False)
class Cell:
    """`text` is spelt for the engine. `area` is the range of an array formula."""

    sheet: Sheet
    position: Position
    formula: Formula
    text: str
    area: Area | None
    has_stored: bool
    sites: tuple[Site, ...] = ()
    probes: tuple[Probe, ...] = ()
    obstacle: Unavailable | None = None

    @property
    def place(self) -> Place:
        return self.sheet.place(self.position)

    @property
    def is_dynamic(self) -> bool:
        return self.formula.kind is Kind.DYNAMIC

    def find_sites(
        self, names: Collection[str], scanned: dict[tuple[Sheet, str], list[Call]]
    ) -> None:
        """The cells of a formula that is filled down share their `Call` objects, in `scanned`."""
        row = str(self.position[0])
        key = (self.sheet, self.text.replace(row, "\0" * len(row)))
        if (ours := scanned.get(key)) is None:
            found = calls(self.text)
            ours = [call for call in found if call.name in names]
            if not any(row in call.name for call in found):
                scanned[key] = ours
        self.sites = tuple([Site(self, call) for call in ours])

    def expression(self) -> Expression:
        return Expression(self.rendered((0, len(self.text))), self.formula.kind, self.area)

    def rendered(self, span: Span, instead: Mapping[Site, str] | None = None) -> str:
        """Return a piece of the formula, with a stand-in for each call of ours."""
        done, end = span
        pieces = []
        for site in self.sites:
            if done <= site.call.start < end:
                stand_in = instead.get(site) if instead else None
                pieces += [self.text[done : site.call.start], stand_in or site.stand_in(instead)]
                done = site.call.end
        return "".join([*pieces, self.text[done:end]])

    def in_scope(self, expression: str, call: Call) -> str:
        """Put an expression inside the LET variables that a call can see."""
        for outer in call.ancestors():
            if outer.name == "LET":
                visible = outer.argument_holding(call) // 2 * 2
                bindings = [self.rendered(span) for span in outer.arguments[:visible]]
                if bindings:
                    expression = f"_xlfn.LET({','.join(bindings)},{expression})"
        return expression


@dataclass(slots=True, eq=False)
class Site:
    """One call of an xlrel function.

    The engine reads its result from `result`. A call that has a `slot` depends on other formulas:
    it is made, and made again if need be, as their values become known.
    """

    cell: Cell
    call: Call
    sources: list[Source] = field(default_factory=list)
    arguments: list[Value] | None = None
    outcome: Outcome | None = None
    slot: Position | None = None
    result: str = ""
    obstacle: Unavailable | None = None

    def stand_in(self, instead: Mapping[Site, str] | None = None) -> str:
        if self.slot is None:
            return self.result
        # CHOOSE never evaluates the arguments, but they stay in the engine's dependency graph.
        arguments = "".join(f",{self.cell.rendered(span, instead)}" for span in self.call.arguments)
        return f"CHOOSE(1,{self.result}{arguments})"

    @property
    def is_whole_formula(self) -> bool:
        return self.call.start == 0 and self.call.end == len(self.cell.text)

    @property
    def may_give_array(self) -> bool:
        """Tell whether the formula has a use for more than the first value of this call."""
        if self.cell.formula.kind is not Kind.PLAIN:
            return True
        return any(outer.name not in _ELEMENTWISE for outer in self.call.ancestors())

    @property
    def enclosing(self) -> Site | None:
        """The nearest call of ours that has this one in an argument."""
        sites = {site.call: site for site in self.cell.sites}
        return next((sites[outer] for outer in self.call.ancestors() if outer in sites), None)
