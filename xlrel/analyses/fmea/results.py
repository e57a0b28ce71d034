"""The sheets `xlrel FMEA`, `xlrel Matrix` and `xlrel Modes`."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from xlrel.analyses.fmea import checks, columns_page, listings
from xlrel.analyses.fmea.listings import whole
from xlrel.analyses.fmea.reading import find_worksheets
from xlrel.analyses.fmea.review import Review, review
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.functions.fmeca_sheet.columns import FMECA
from xlrel.functions.fmeca_sheet.entries import Worksheet
from xlrel.functions.fmeca_sheet.quantities import is_quantitative
from xlrel.language import NOTHING, Text, listing, located
from xlrel.presentation import Chart, Figure, Listing, Page

NAME = "xlrel FMEA"
MATRIX_NAME = "xlrel Matrix"
MODES_NAME = "xlrel Modes"

_MATRIX_KEY = Text(
    "Each mode is named by its ID, or by # and its row. A red cell holds a critical mode.",
    "Chaque mode est désigné par son numéro, ou par # et sa ligne. Une case rouge contient un mode "
    "critique.",
)


def _is_qualitative(sheet: Worksheet) -> bool:
    """The rows of a hierarchy repeat each failure at every level, so they are not ranked."""
    is_hierarchy = is_quantitative(sheet) and sheet.has("parent") and sheet.has("effect")
    return not is_hierarchy or sheet.fills("occurrence")


def analyse(workspace: Workspace) -> list[Analysis]:
    """Return an analysis for each sheet. They share their pages, which the first one carries."""
    reviews = [
        review(sheet, workspace)
        for sheet in workspace.get(find_worksheets)
        if _is_qualitative(sheet)
    ]
    analyses, figures, tables, charts, matrices = [], [], [], [], []
    for number, found in enumerate(reviews):
        checks.check(found, workspace)
        prefix = found.sheet.name if len(reviews) > 1 else None
        own = [
            listings.critical_items(found),
            listings.before_and_after(found),
            listings.pareto(found),
            listings.matrix(found),
        ]
        critical, change, pareto, matrix = (_renamed(table, prefix, number) for table in own)
        headline = [
            replace(f, label=located(prefix, f.label)) if prefix else f for f in _headline(found)
        ]
        figures += headline
        tables += [table for table in (critical, change, pareto) if table.rows]
        matrices += [matrix] if matrix.rows else []
        charts += [
            Chart("pareto", pareto.title, pareto, "name", ["rpn", "cumulative"]),
            Chart("bar", change.title, change, "name", ["rpn", "rpn_after"], most=12),
        ][: 1 + bool(pareto.rows)]
        own += [listings.modes_listing([found]), columns_page.columns_listing([found.sheet])]
        analyses.append(
            Analysis("fmea", found.sheet.name, _json(found), headline=headline, listings=own)
        )
    if not analyses:
        return []
    modes = listings.modes_listing(reviews)
    pages = [
        Page(
            NAME,
            Text("Failure modes and effects", "Modes de défaillance et effets"),
            [],
            figures,
            tables,
            charts,
        )
    ]
    if matrices:
        pages.append(
            Page(
                MATRIX_NAME,
                Text("Criticality matrix", "Grille de criticité"),
                [_MATRIX_KEY],
                listings=matrices,
            )
        )
    pages.append(Page(MODES_NAME, modes.title, listings=[modes]))
    return [replace(analyses[0], pages=pages), *analyses[1:]]


def _renamed(table: Listing, sheet: str | None, number: int) -> Listing:
    return replace(
        table,
        key=f"{table.key} {number}",
        title=located(sheet, table.title) if sheet else table.title,
    )


def _rpns(found: Review) -> list[float]:
    return [mode.before.rpn for mode in found.modes if mode.before.rpn is not None]


def _rpns_after(found: Review) -> list[float]:
    """A mode that was not rated again keeps its RPN."""
    if not any(mode.after for mode in found.modes):
        return []
    return [rpn for mode in found.modes if (rpn := (mode.after or mode.before).rpn) is not None]


def _json(found: Review) -> dict[str, Any]:
    rpns, after = _rpns(found), _rpns_after(found)
    priorities = Counter(mode.before.priority for mode in found.modes)
    return {
        "header_row": found.sheet.sections[0].header_row + 1,
        "rows": len(found.modes),
        "rated_rows": len(rpns),
        "rpn_max": whole(max(rpns, default=None)),
        "rpn_sum": whole(sum(rpns)) if rpns else None,
        "rpn_max_after": whole(max(after, default=None)),
        "rpn_sum_after": whole(sum(after)) if after else None,
        "threshold": whole(found.threshold),
        "critical_rows": [mode.entry.row + 1 for mode in found.modes if mode.before.reasons],
        "action_priority": {key: priorities[key] for key in "HML"} if found.is_on_tens else None,
        "columns": columns_page.meanings(found.sheet),
    }


def _scales(found: Review) -> Text:
    kinds = {
        "word": Text("{name} in words", "{name} en mots"),
        "class": Text("{name} in classes, 1 the worst", "{name} en classes, 1 la pire"),
        "probability": Text("{name} as a probability", "{name} en probabilité"),
        "number": Text("{name} up to {top}", "{name} jusqu'à {top}"),
    }
    scales = [
        kinds[scale.kind].format(name=FMECA[name].heading, top=float(scale.top))
        for name, scale in found.ratings.scales.items()
        if scale.kind != "none"
    ]
    return (
        Text("{scales}.", "{scales}.").format(scales=listing(scales))
        if scales
        else Text("Nothing is rated.", "Rien n'est coté.")
    )


def _headline(found: Review) -> list[Figure]:
    rpns, after = _rpns(found), _rpns_after(found)
    critical = [mode for mode in found.modes if mode.before.reasons]
    figures = [
        Figure(
            Text("Failure modes", "Modes de défaillance"),
            len(found.modes),
            note=_scales(found),
            style="integer",
        )
    ]
    if rpns:
        note = Text("Their sum is {total}.", "Leur somme vaut {total}.").format(
            total=float(sum(rpns))
        )
        if found.ratings.factors == 2:
            note += Text(
                "Severity × occurrence: detection is not rated.",
                "Gravité × occurrence : la détection n'est pas cotée.",
            )
        if missing := len(found.modes) - len(rpns):
            note += Text(
                "Incomplete: modes with no RPN: {n}.", "Incomplet : modes sans IPR : {n}."
            ).format(n=missing)
        figures.append(
            Figure(
                Text("Highest RPN", "IPR maximal"),
                whole(max(rpns)) or 0,
                note=note,
                tone="warning" if missing else "",
            )
        )
    if after:
        note = Text(
            "Their sum is {total}. Still critical: {n}.",
            "Leur somme vaut {total}. Encore critiques : {n}.",
        ).format(
            total=float(sum(after)),
            n=sum(bool((mode.after or mode.before).reasons) for mode in found.modes),
        )
        figures.append(
            Figure(
                Text("Highest RPN after action", "IPR maximal après action"),
                whole(max(after)) or 0,
                note=note,
            )
        )
    reasons = Counter(reason for mode in critical for reason in mode.before.reasons)
    note = listing(
        located(reason.capitalised(), Text(str(n), str(n))) for reason, n in reasons.items()
    )
    note = Text("{note}.", "{note}.").format(note=note) if reasons else NOTHING
    if found.threshold is not None:
        default = Text("Default threshold: {x}.", "Seuil par défaut : {x}.")
        note += (
            default if found.is_default_threshold else Text("Threshold: {x}.", "Seuil : {x}.")
        ).format(x=found.threshold)
    elif rpns and not any(mode.before.ecss for mode in found.modes if found.ratings.factors == 2):
        note += Text(
            "No threshold is set, so no RPN is judged.",
            "Aucun seuil n'est fixé : aucun IPR n'est jugé.",
        )
        return [
            *figures,
            Figure(
                Text("Critical modes", "Modes critiques"),
                len(critical) or "-",
                note=note,
                tone="warning",
                style="integer",
            ),
        ]
    return [
        *figures,
        Figure(
            Text("Critical modes", "Modes critiques"),
            len(critical),
            note=note,
            tone="bad" if critical else "",
            style="integer",
        ),
    ]
