"""The tables of a reviewed FMEA."""

from __future__ import annotations

import math
from collections.abc import Sequence

from xlrel.analyses.fmea.ratings import Rating, Scale, own_effect
from xlrel.analyses.fmea.review import Review, Reviewed
from xlrel.functions.fmeca_sheet.columns import FMECA, RATINGS
from xlrel.language import Text, listing
from xlrel.presentation import Field, Item, Link, Listing, Toned
from xlrel.workbook.entries import as_text

PRIORITIES = {
    "H": Toned(Text("high", "haute"), "bad"),
    "M": Toned(Text("medium", "moyenne"), "warning"),
    "L": Toned(Text("low", "basse"), ""),
}
_PARETO_MODES = 20
_NAMED_IN_A_CELL = 8
_MOST_LEVELS = 11
_NAME = Field("name", Text("Mode", "Mode"), "prose", 44)
_RPN = Field("rpn", Text("RPN", "IPR"))
_RPN_AFTER = Field("rpn_after", Text("RPN after", "IPR après"))
_ITEM = Field("item", FMECA["item"].heading, "prose", 26)


def _name(mode: Reviewed) -> str:
    text = mode.entry.names["mode"] or mode.entry.text("cause")
    return f"{mode.label} {text if len(text) < 30 else text[:28] + '…'}"


def _worst_first(modes: Sequence[Reviewed]) -> list[Reviewed]:
    return sorted(modes, key=lambda mode: [-part for part in mode.weight])


def whole(number: float | None) -> float | int | None:
    return int(number) if number is not None and float(number).is_integer() else number


def pareto(found: Review) -> Listing:
    total, reached = sum(mode.before.rpn or 0 for mode in found.modes), 0.0
    rows: list[list[Item]] = []
    for mode in _worst_first(found.modes)[:_PARETO_MODES]:
        if mode.before.rpn:
            reached += mode.before.rpn
            rows.append([_name(mode), whole(mode.before.rpn), reached / total])
    fields = [_NAME, _RPN, Field("cumulative", Text("Cumulative share", "Part cumulée"), "percent")]
    return Listing("pareto", Text("Highest RPNs", "Plus forts IPR"), fields, rows)


def before_and_after(found: Review) -> Listing:
    still = Toned(Text("still critical", "encore critique"), "bad")
    solved = Toned(Text("no longer critical", "n'est plus critique"), "good")
    rows: list[list[Item]] = [
        [
            _name(mode),
            whole(mode.before.rpn),
            whole(mode.after.rpn),
            1 - mode.after.rpn / mode.before.rpn
            if mode.before.rpn and mode.after.rpn is not None
            else None,
            still if mode.after.reasons else solved if mode.before.reasons else None,
        ]
        for mode in _worst_first(found.modes)
        if mode.after
    ]
    fields = [
        _NAME,
        Field("rpn", Text("RPN before", "IPR avant")),
        _RPN_AFTER,
        Field("fall", Text("Fall", "Baisse"), "percent"),
        Field("state", Text("After action", "Après action"), "text", 40),
    ]
    return Listing(
        "before_after", Text("Before and after action", "Avant et après action"), fields, rows
    )


def critical_items(found: Review) -> Listing:
    items: dict[str, list[Reviewed]] = {}
    for mode in _worst_first(found.modes):
        if mode.before.reasons:
            items.setdefault(mode.item or _name(mode), []).append(mode)
    rows: list[list[Item]] = [
        [
            item,
            len(modes),
            whole(modes[0].before.rpn),
            sum(bool((mode.after or mode.before).reasons) for mode in modes),
            listing(map(_name, modes), 4),
            listing(dict.fromkeys(reason for mode in modes for reason in mode.before.reasons)),
        ]
        for item, modes in items.items()
    ]
    fields = [
        _ITEM,
        Field("modes", Text("Critical modes", "Modes critiques"), "integer"),
        Field("rpn_max", Text("Highest RPN", "IPR maximal")),
        Field("modes_after", Text("After action", "Après action"), "integer"),
        Field("names", Text("Which", "Lesquels"), "prose", 40),
        Field("reasons", Text("Why", "Pourquoi"), "prose", 34),
    ]
    return Listing("critical_items", Text("Critical items", "Articles critiques"), fields, rows)


def modes_listing(reviews: Sequence[Review]) -> Listing:
    """Every mode, the worst first. Columns that no mode fills are left out."""
    fields = [
        Field("sheet", Text("Sheet", "Feuille"), "prose", 16),
        Field("id", FMECA["id"].heading, "text", 9),
        _ITEM,
        Field("mode", FMECA["mode"].heading, "prose", 34),
        Field("effect", Text("Effect", "Effet"), "prose", 30),
        Field("cause", FMECA["cause"].heading, "prose", 30),
        *(Field(name, FMECA[name].heading, width=12) for name in RATINGS),
        Field("rpn", _RPN.heading, width=9),
        Field("priority", Text("Action priority", "Priorité d'action"), "text", 11),
        Field("ecss", Text("ECSS number", "Nombre ECSS"), "integer", 10),
        Field("own_risk", Text("The sheet's risk", "Risque de la feuille"), width=12),
        Field("rpn_after", _RPN_AFTER.heading, width=9),
        Field("priority_after", Text("Priority after", "Priorité après"), "text", 11),
        Field("critical", Text("Critical because", "Critique car"), "prose", 28),
    ]
    rows: list[list[Item]] = []
    for mode in (mode for found in reviews for mode in _worst_first(found.modes)):
        entry, before, after, place = mode.entry, mode.before, mode.after, mode.entry.place()
        own = entry.cell("risk")
        rows.append(
            [
                entry.section.grid.sheet if len(reviews) > 1 else None,
                Link(mode.label, place) if place else mode.label,
                mode.item,
                entry.names["mode"],
                own_effect(entry),
                entry.text("cause"),
                *map(_shown, before.ratings),
                whole(before.rpn),
                PRIORITIES.get(before.priority or ""),
                before.ecss,
                None if own == before.rpn else whole(own) if type(own) is float else as_text(own),
                whole(after.rpn) if after else None,
                PRIORITIES.get(after.priority or "") if after else None,
                Toned(listing(before.reasons), "bad") if before.reasons else None,
            ]
        )
    kept = [n for n in range(len(fields)) if any(row[n] not in (None, "") for row in rows)]
    title = Text("Failure modes, the worst first", "Modes de défaillance, les pires d'abord")
    return Listing(
        "modes", title, [fields[n] for n in kept], [[row[n] for n in kept] for row in rows]
    )


def _shown(rating: Rating | None) -> Item:
    return (
        None
        if rating is None
        else whole(rating.rank)
        if rating.shown == f"{rating.rank:g}"
        else rating.shown
    )


def matrix(found: Review) -> Listing:
    """Severity down the side, occurrence along the top, and the modes in their cells."""
    placed = [mode for mode in _worst_first(found.modes) if mode.before.ratings[0]]
    scales = list(found.ratings.scales.values())
    severities, occurrences = (
        _levels([m.before.ratings[n] for m in placed], scales[n]) for n in (0, 1)
    )
    cells: dict[tuple[float, ...], list[Reviewed]] = {}
    for mode in placed:
        key = tuple(
            _level(rating, scale)
            for rating, scale in zip(mode.before.ratings[:2], scales, strict=False)
        )
        cells.setdefault(key, []).append(mode)
    fields = [
        Field("severity", Text("Severity \\ Occurrence", "Gravité \\ Occurrence"), "text", 24)
    ]
    fields += [
        Field(f"occurrence_{label.en}", label, "prose", max(13, 90 / len(occurrences)))
        for label in occurrences.values()
    ]
    rows: list[list[Item]] = [
        [label, *(_cell(cells.get((severity, occurrence), [])) for occurrence in occurrences)]
        for severity, label in reversed(severities.items())
    ]
    return Listing(
        "matrix", Text("Criticality matrix", "Grille de criticité"), fields, rows if placed else []
    )


def _cell(modes: list[Reviewed]) -> Toned | None:
    names = listing((mode.label for mode in modes), _NAMED_IN_A_CELL)
    return (
        Toned(names, "bad" if any(mode.before.reasons for mode in modes) else "good")
        if modes
        else None
    )


def _level(rating: Rating | None, scale: Scale) -> float:
    """Probabilities are grouped by decade, and long scales in ten bands."""
    if rating is None:
        return -1
    if scale.kind == "probability":
        return 10.0 ** math.ceil(math.log10(rating.rank)) if rating.rank else 0
    step = scale.top / 10 if scale.top > _MOST_LEVELS else 1
    return rating.rank if scale.kind == "word" else math.ceil(rating.rank / step) * step


def _levels(ratings: Sequence[Rating | None], scale: Scale) -> dict[float, Text]:
    whole_scale = (
        range(1, int(scale.top) + 1) if scale.kind == "number" and scale.top <= _MOST_LEVELS else ()
    )
    labels = {float(level): str(level) for level in whole_scale}
    for rating in filter(None, ratings):
        level, by_name = _level(rating, scale), scale.kind in ("word", "class")
        banded = scale.kind == "probability" or scale.top > _MOST_LEVELS
        if level not in labels or (by_name and len(rating.shown) < len(labels[level])):
            labels[level] = rating.shown if by_name else f"{'≤ ' * banded}{level:g}"
    texts = {level: Text(label, label) for level, label in sorted(labels.items())}
    return {-1.0: Text("not rated", "non cotée")} | texts if None in ratings or not texts else texts
