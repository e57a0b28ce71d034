"""The sheets `xlrel FMECA`, `xlrel Cr` and `xlrel Cm`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlrel.analyses.fmea import columns_page
from xlrel.analyses.fmeca.solving import Solved, solve
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.engine.fmeca import hierarchy
from xlrel.engine.fmeca.criticality import added
from xlrel.engine.fmeca.hierarchy import CLASSES, UNCLASSED, ByClass, Mode
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.functions.fmeca_sheet.columns import FMECA
from xlrel.language import NOTHING, Text
from xlrel.presentation import Chart, Field, Figure, Item, Link, Listing, Page

NAME = "xlrel FMECA"
ITEMS_NAME = "xlrel Cr"
MODES_NAME = "xlrel Cm"

CLASS_NAMES = (
    Text("Class 1, catastrophic", "Classe 1, catastrophique"),
    Text("Class 2, critical", "Classe 2, critique"),
    Text("Class 3, marginal", "Classe 3, marginale"),
    Text("Class 4, minor", "Classe 4, mineure"),
    Text("No class", "Sans classe"),
)
UNIT = Text(
    "Counts are λ·α·β·t in FIT·h: 1 FIT·h is 10⁻⁹ failures.",
    "Les nombres sont λ·α·β·t en FIT·h : 1 FIT·h vaut 10⁻⁹ panne.",
)
_ONCE = Text(
    "A part that serves several functions is counted once, at its worst class.",
    "Un composant qui sert plusieurs fonctions est compté une fois, dans sa pire classe.",
)
_SCOPE = Field("function", Text("Function, phase", "Fonction, phase"), "text", 16)
_PARENT = Field("parent", Text("Parent", "Parent"), "text", 22)
_ITEM = Field("item", FMECA["item"].heading, "text", 24)
_RATE = Field("lambda_fit", Text("λ (FIT)", "λ (FIT)"), width=11)
_LARGEST = 15
_LONGEST_CHAIN = 400

Scope = tuple[str, str]


def analyse(workspace: Workspace) -> Analysis | None:
    solved = workspace.get(solve)
    if solved is None:
        return None
    result = solved.result
    scopes: dict[Scope, list[hierarchy.Item]] = {}
    for item in (item for item in result.items if item.parent is None):
        scopes.setdefault((item.function, item.phase), []).append(item)
    shown = UNCLASSED + any(item.cr[UNCLASSED] for tops in scopes.values() for item in tops)
    totals, largest = _totals(solved, scopes, shown), _largest(solved, shown)
    items, modes = _items(solved, shown), _modes(solved, shown)
    headline = _headline(solved)
    charts = [
        Chart(
            "bar",
            totals.title,
            totals,
            "function",
            [field.key for field in totals.fields[2:]],
            most=12,
        ),
        Chart("bar", largest.title, largest, "name", ["count"]),
    ]
    lines = [UNIT + (_ONCE if len({function for function, _ in scopes}) > 1 else NOTHING)]
    pages = [
        Page(
            NAME,
            Text("Criticality by severity class", "Criticité par classe de sévérité"),
            lines,
            headline,
            [totals, _system_effects(scopes, shown), largest],
            charts,
        ),
        Page(ITEMS_NAME, items.title, [UNIT], listings=[items]),
        Page(MODES_NAME, modes.title, [UNIT], listings=[modes]),
    ]
    return Analysis("fmeca", solved.sheets[0].name, _json(solved, scopes), pages, headline)


def _failures(counts: ByClass) -> dict[str, float]:
    return {str(number): count / FIT_HOURS for number, count in zip(CLASSES, counts, strict=False)}


def _is_counted(solved: Solved) -> bool:
    return any(item.is_complete for item in solved.result.items if not item.children)


def _is_whole(solved: Solved) -> bool:
    """Tell whether every part is counted, whether or not it has a class."""
    left_out = any(
        fault.code in ("hierarchy_loop", "parent_ambiguous") for fault in solved.result.faults
    )
    return not left_out and all(item.is_complete for item in solved.result.items)


def _json(solved: Solved, scopes: dict[Scope, list[hierarchy.Item]]) -> dict[str, Any]:
    result, counted = solved.result, _is_counted(solved)
    has_classes = counted and (any(result.fit_hours[:UNCLASSED]) or not result.fit_hours[UNCLASSED])
    return {
        "header_row": solved.sheets[0].sections[0].header_row + 1,
        "rows": sum(entry.is_mode for sheet in solved.sheets for entry in sheet.entries),
        "lambda_fit": result.lambda_fit if counted else None,
        "expected_failures": _failures(result.fit_hours)
        if has_classes
        else dict.fromkeys(map(str, CLASSES)),
        "unclassified_failures": result.fit_hours[UNCLASSED] / FIT_HOURS,
        "complete": _is_whole(solved) and (result.is_complete or not solved.is_classed),
        "residual_fit": solved.residual_fit,
        "functions": [
            {
                "function": function or None,
                "phase": phase or None,
                "lambda_fit": sum(item.lambda_fit for item in tops),
                "expected_failures": _failures(added(item.cr for item in tops)),
            }
            for (function, phase), tops in scopes.items()
        ],
        "columns": columns_page.meanings(solved.sheets[0]),
    }


def _headline(solved: Solved) -> list[Figure]:
    result, rate = (
        solved.result,
        Text("Failure rate of the FMECA", "Taux de défaillance de l'AMDEC"),
    )
    if not _is_counted(solved):
        return [
            Figure(
                rate,
                "-",
                note=Text("Not computed: see the findings.", "Non calculé : voir les constats."),
                tone="bad",
            )
        ]
    whole, total = _is_whole(solved), sum(result.fit_hours)
    gap = (
        NOTHING
        if whole
        else Text(
            "Incomplete: some parts are left out; see the findings.",
            "Incomplet : des composants manquent ; voir les constats.",
        )
    )
    figures = [Figure(rate, result.lambda_fit, "FIT", gap, "" if whole else "warning")]
    if solved.residual_fit is not None:
        note = Text("Neither safe nor detected.", "Ni sûr ni détecté.")
        figures.append(
            Figure(Text("Residual rate", "Taux résiduel"), solved.residual_fit, "FIT", note + gap)
        )
    at_least = NOTHING if whole and result.is_complete else Text("At least.", "Au moins.")
    for number, (name, count) in enumerate(zip(CLASS_NAMES, result.fit_hours, strict=True)):
        if (
            count or (number < UNCLASSED and any(result.fit_hours[:UNCLASSED]))
        ) and solved.is_classed:
            note = Text(
                "{count} FIT·h, {share} % of the failures.", "{count} FIT·h, {share} % des pannes."
            ).format(count=float(f"{count:.7g}"), share=round(100 * count / (total or 1)))
            doubt = at_least if number < UNCLASSED else NOTHING
            figures.append(
                Figure(
                    name,
                    count / FIT_HOURS,
                    Text("failures", "pannes"),
                    note + doubt,
                    "warning" if number == UNCLASSED else "",
                )
            )
    return figures


def _class_fields(symbol: str, shown: int) -> list[Field]:
    fields = [
        Field(
            f"class_{n}",
            Text(
                f"{symbol} class {n}".strip().capitalize(),
                f"{symbol} classe {n}".strip().capitalize(),
            ),
            width=12,
        )
        for n in CLASSES
    ]
    return [*fields, Field("unclassified", CLASS_NAMES[UNCLASSED], width=12)][:shown]


def _counts(counts: ByClass, shown: int) -> list[Item]:
    return [count or None for count in counts[:shown]]


def scope_name(function: str, phase: str) -> str:
    return f"{function}, {phase}" if function and phase else function or phase


def _totals(solved: Solved, scopes: dict[Scope, list[hierarchy.Item]], shown: int) -> Listing:
    rows: list[list[Item]] = [
        [Text("Total", "Total"), solved.result.lambda_fit, *solved.result.fit_hours[:shown]]
    ]
    rows += [
        [
            scope_name(*scope),
            sum(item.lambda_fit for item in tops),
            *added(item.cr for item in tops)[:shown],
        ]
        for scope, tops in scopes.items()
        if len(scopes) > 1
    ]
    fields = [Field("function", _SCOPE.heading, "prose", 46), _RATE, *_class_fields("", shown)]
    return Listing(
        "functions", Text("Failures by class (FIT·h)", "Pannes par classe (FIT·h)"), fields, rows
    )


def _system_effects(scopes: dict[Scope, list[hierarchy.Item]], shown: int) -> Listing:
    rows: list[list[Item]] = []
    for scope, tops in scopes.items():
        effects: dict[str, list[ByClass]] = {}
        for mode in (mode for item in tops for mode in item.modes.values()):
            for outcome in mode.outcomes if not mode.item.children else []:
                counts = [mode.count * outcome.beta * share for share in outcome.shares]
                effects.setdefault(outcome.effect or mode.name, []).append(counts)
            if mode.item.children:
                effects.setdefault(mode.name, []).append(mode.cm)
        counts_of = {name: added(parts) for name, parts in effects.items()}
        total, prefix = (
            sum(map(sum, counts_of.values())),
            scope_name(*scope) if len(scopes) > 1 else "",
        )
        rows += [
            [
                ", ".join(filter(None, [prefix, name or "-"])),
                sum(counts) / (total or 1),
                *_counts(counts, shown),
            ]
            for name, counts in sorted(
                counts_of.items(), key=lambda pair: [-count for count in pair[1]]
            )
        ]
    fields = [
        Field("effect", Text("Effect", "Effet"), "prose", 46),
        Field("share", Text("Share", "Part"), "percent"),
        *_class_fields("", shown),
    ]
    return Listing(
        "system_effects", Text("System effects (FIT·h)", "Effets système (FIT·h)"), fields, rows
    )


def _largest(solved: Solved, shown: int) -> Listing:
    """The parts' modes that feed the worst class that has any failure."""
    totals = solved.result.fit_hours
    worst = next((n for n in range(shown) if totals[n]), 0)
    counts: dict[tuple[str, ...], float] = {}
    for item in (item for item in solved.result.items if not item.children):
        for mode in (mode for mode in item.modes.values() if mode.cm[worst]):
            key = item.phase, item.parent.name if item.parent else "", item.name, mode.name
            counts[key] = max(counts.get(key, 0.0), mode.cm[worst])
    largest = sorted(counts, key=lambda key: -counts[key])[:_LARGEST]
    has_namesakes = len({key[1:3] for key in counts}) > len({key[2] for key in counts})
    ranked = [
        (", ".join(filter(None, key if has_namesakes else (key[0], *key[2:]))), counts[key])
        for key in largest
    ]
    fields = [
        Field("name", Text("Part, mode", "Composant, mode"), "prose", 46),
        Field("count", Text("Cm (FIT·h)", "Cm (FIT·h)")),
        Field("share", Text("Share of the class", "Part de la classe"), "percent"),
    ]
    title = Text("Largest contributors. {name}", "Plus fortes contributions. {name}").format(
        name=CLASS_NAMES[worst]
    )
    return Listing(
        "largest", title, fields, [[name, count, count / totals[worst]] for name, count in ranked]
    )


def _named(item: hierarchy.Item, row: int | None, solved: Solved, meaning: str) -> list[Item]:
    place = None if row is None else solved.read.entries[row].place(meaning)
    return [
        scope_name(item.function, item.phase) or None,
        item.parent.name if item.parent else None,
        Link(item.name, place) if place else item.name,
    ]


def _without_scope(table: Listing) -> Listing:
    if any(row[0] for row in table.rows):
        return table
    return Listing(table.key, table.title, table.fields[1:], [row[1:] for row in table.rows])


def _items(solved: Solved, shown: int) -> Listing:
    missing = Text("missing", "manque")
    rows: list[list[Item]] = [
        [
            *_named(item, item.rows[0] if item.rows else None, solved, "item"),
            item.level,
            item.lambda_fit if item.is_complete or item.lambda_fit else missing,
            round(item.exposure / item.lambda_fit, 6) if item.lambda_fit else item.hours,
            *_counts(item.cr, shown),
        ]
        for item in solved.result.items
    ]
    fields = [
        _SCOPE,
        _PARENT,
        _ITEM,
        Field("level", Text("Level", "Niveau"), "integer", 9),
        _RATE,
        Field("hours", Text("t (h)", "t (h)"), width=11),
        *_class_fields("Cr", shown),
    ]
    return _without_scope(
        Listing("items", Text("Criticality by item", "Criticité par article"), fields, rows)
    )


def _chain(mode: Mode, known: dict[Mode, str]) -> str:
    """Write the effects from a mode upwards. `known` has those of the modes above it."""
    ways = []
    for outcome in mode.outcomes:
        onward = known.get(outcome.target, "") if outcome.target else ""
        way = " → ".join(
            filter(
                None, [outcome.effect or (outcome.target.name if outcome.target else ""), onward]
            )
        )
        ways.append(way if outcome.beta == 1 else f"{100 * outcome.beta:.3g} % {way}")
    text = f"[{' | '.join(ways)}]" if len(ways) > 1 else "".join(ways)
    return (
        text
        if len(text) <= _LONGEST_CHAIN
        else f"{text[: _LONGEST_CHAIN // 2]} … {text[-_LONGEST_CHAIN // 2 + 3 :]}"
    )


def _modes(solved: Solved, shown: int) -> Listing:
    rows: list[Sequence[Item]] = []
    known: dict[Mode, str] = {}
    for item in solved.result.items:
        for mode in item.modes.values():
            known[mode] = _chain(mode, known)
            start = _named(item, mode.rows[0] if mode.rows else None, solved, "mode")
            rows.append(
                [*start, mode.name, mode.alpha, *_counts(mode.cm, shown), known[mode] or None]
            )
    fields = [
        _SCOPE,
        _PARENT,
        _ITEM,
        Field("mode", FMECA["mode"].heading, "prose", 42),
        Field("alpha", Text("α", "α"), width=10),
        *_class_fields("Cm", shown),
        Field(
            "chain",
            Text("Chain to the system effect", "Chaîne jusqu'à l'effet système"),
            "prose",
            80,
        ),
    ]
    return _without_scope(
        Listing("modes", Text("Criticality by mode", "Criticité par mode"), fields, rows)
    )
