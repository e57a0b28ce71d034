"""Describes one item of a FMECA, with every chain from its modes to a system effect."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from xlrel.analyses.fmeca.results import CLASS_NAMES, scope_name
from xlrel.engine.fmeca import hierarchy
from xlrel.engine.fmeca.criticality import chains
from xlrel.engine.fmeca.hierarchy import UNCLASSED, Mode
from xlrel.language import Text
from xlrel.presentation import Field, Figure, Item, Listing, Page

_MOST_CHAINS = 50
_FIELDS = (
    Field("mode", Text("Mode", "Mode"), "text"),
    Field("alpha", Text("α", "α")),
    Field("beta", Text("β", "β")),
    Field("count", Text("FIT·h", "FIT·h")),
    Field("class", Text("Class", "Classe"), "integer"),
    Field("chain", Text("Chain", "Chaîne"), "prose"),
)


def item_pages(items: Sequence[hierarchy.Item]) -> Iterator[Page]:
    for item in items:
        names = [
            item.name,
            item.parent.name if item.parent else "",
            scope_name(item.function, item.phase),
        ]
        title = ", ".join(filter(None, names))
        figures = [
            Figure(Text("λ", "λ"), item.lambda_fit, "FIT"),
            Figure(Text("λ·t", "λ·t"), item.exposure, "FIT·h"),
        ]
        figures += [
            Figure(name, count, "FIT·h")
            for name, count in zip(CLASS_NAMES, item.cr, strict=True)
            if count
        ]
        rows = [row for mode in item.modes.values() for row in _chain_rows(mode)]
        heading = Text("From each mode to the system", "De chaque mode au système")
        yield Page(
            "",
            Text(title, title),
            figures=figures,
            listings=[Listing("chains", heading, _FIELDS, rows)],
        )


def _chain_rows(mode: Mode) -> Iterator[list[Item]]:
    for probability, path in itertools.islice(chains(mode), _MOST_CHAINS):
        steps = [f"{o.target.item.name}: {o.target.name}" if o.target else o.effect for o in path]
        severity = path[-1].shares.index(1) + 1
        yield [
            mode.name,
            mode.alpha,
            probability,
            mode.count * probability,
            severity if severity <= UNCLASSED else None,
            " → ".join(filter(None, steps)),
        ]
