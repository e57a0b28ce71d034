"""What is doubtful in a solved hierarchy."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from xlrel.engine.fmeca.hierarchy import UNCLASSED, Fault, Item, Outcome, Row
from xlrel.engine.fmeca.names import closest, one_letter_apart, same
from xlrel.language import Text, listing

# The course's own totals are this far off, for being worked from rounded α.
_RELATIVE_SLACK = 0.001
_ALPHA_SLACK = 0.0051

_NEAR = Text(
    '"{first}" and "{second}" are nearly the same, but are not merged. If they are one effect, '
    "spell "
    "them alike.",
    "« {first} » et « {second} » sont presque identiques, mais ne sont pas fusionnés. Si c'est le "
    "même effet, écrivez-les de la même façon.",
)
_DISAGREES = Text(
    "{what} is typed as {typed}, but its parts give {derived}, which is used. Correct it, or leave "
    "it blank.",
    "{what} : {typed} est saisi, mais les composants donnent {derived}, qui est retenu. Corrigez "
    "la saisie, ou effacez-la.",
)


def agrees(typed: float, exact: float) -> bool:
    """Tell whether a typed figure is the exact one, rounded to its last digit."""
    digits, _, exponent = f"{typed:.12g}".partition("e")
    last = int(exponent or 0) - len(digits.partition(".")[2])
    return abs(typed - exact) <= 0.5 * 10.0**last + _RELATIVE_SLACK * abs(exact)


def disagreement(what: str, typed: float, derived: float) -> Text:
    return _DISAGREES.format(what=what, typed=typed, derived=float(f"{derived:.7g}"))


def orphan(outcome: Outcome, parent: Item) -> Iterator[Fault]:
    text = Text(
        'No mode of {parent} takes up the effect "{effect}". Add that mode to it, or correct the '
        "effect.",
        "Aucun mode de {parent} ne reprend l'effet « {effect} ». Ajoutez-lui ce mode, ou corrigez "
        "l'effet.",
    ).format(parent=parent.name, effect=outcome.effect)
    yield Fault(
        "warning" if outcome.severity else "error", "effect_orphaned", text, outcome.row, "effect"
    )
    if near := closest(same(outcome.effect), parent.modes):
        text = _NEAR.format(first=outcome.effect, second=parent.modes[near].name)
        yield Fault("warning", "near_spelling", text, outcome.row, "effect")


def twins(items: list[Item]) -> Iterator[Fault]:
    for item in items[1:]:
        if item.is_complete and not math.isclose(item.exposure, items[0].exposure, rel_tol=0.001):
            text = Text(
                "{name} serves {first} and {second}, with another λ·t in each. The total counts it "
                "once, with the larger.",
                "{name} sert {first} et {second}, avec un λ·t différent. Le total le compte une "
                "fois, avec le plus grand.",
            ).format(name=item.name, first=items[0].function, second=item.function)
            yield Fault("warning", "input_conflict", text, item.rows[0], "lambda_fit")


def check(items: list[Item], rows: Sequence[Row], faults: list[Fault]) -> None:
    names = {same(item.name): item.name for item in items if item.rows}
    unclassed: list[int] = []
    for item in items:
        if item.children:
            faults += _of_parent(item, rows)
        if not item.rows and names and (near := closest(same(item.name), names)):
            text = Text(
                'The parent "{name}" has no row. Is it "{near}"?',
                "Le parent « {name} » n'a aucune ligne. Est-ce « {near} » ?",
            ).format(name=item.name, near=names[near])
            faults.append(
                Fault("warning", "near_spelling", text, item.children[0].rows[0], "parent")
            )
        for mode in item.modes.values():
            for outcome in mode.outcomes:
                if outcome.target is None and outcome.severity is None and mode.count:
                    unclassed.append(outcome.row)
                elif outcome.target and outcome.severity:
                    faults += _of_class(outcome)
    reported = {fault.row for fault in faults if fault.code == "effect_orphaned"}
    if unclassed := sorted(set(unclassed) - reported):
        text = Text(
            "Rows that lead to no severity class: {count}. Give each an effect that its parent "
            "takes up, and each mode of the top item a class.",
            "Lignes qui ne mènent à aucune classe de sévérité : {count}. Donnez à chacune un effet "
            "que son parent reprend, et une classe à chaque mode du sommet.",
        ).format(count=len(unclassed))
        faults.append(Fault("warning", "severity_missing", text, unclassed[0], "severity"))


def _of_class(outcome: Outcome) -> Iterator[Fault]:
    classes = [n for n, share in enumerate(outcome.shares[:UNCLASSED], 1) if share]
    if classes and outcome.severity not in classes:
        text = Text(
            'Class {typed} is typed, but "{effect}" leads to class {derived}, which is used.',
            "La classe {typed} est saisie, mais « {effect} » mène à la classe {derived}, qui est "
            "retenue.",
        ).format(typed=outcome.severity, effect=outcome.effect, derived=listing(classes))
        yield Fault("warning", "severity_conflict", text, outcome.row, "severity")


def _of_parent(item: Item, rows: Sequence[Row]) -> Iterator[Fault]:
    declared = {key: mode for key, mode in item.modes.items() if mode.rows}
    for first, second in one_letter_apart(declared):
        text = _NEAR.format(first=declared[first].name, second=declared[second].name)
        yield Fault("warning", "near_spelling", text, declared[second].rows[0], "mode")
    for mode in declared.values():
        if not mode.is_fed:
            text = Text(
                'No part of {name} has the effect "{mode}", so this mode counts for nothing.',
                "Aucun composant de {name} n'a l'effet « {mode} » : ce mode ne compte pour rien.",
            ).format(name=item.name, mode=mode.name)
            yield Fault("warning", "mode_unfed", text, mode.rows[0], "mode")
    if not item.is_complete:
        return
    for number in item.rows:
        row = rows[number]
        if row.lambda_fit is not None and not agrees(row.lambda_fit, item.lambda_fit):
            text = disagreement(f"λ ({item.name})", row.lambda_fit, item.lambda_fit)
            yield Fault("warning", "total_mismatch", text, number, "lambda_fit")
        alpha = declared[same(row.mode)].alpha if row.mode else None
        if alpha is not None and row.alpha is not None and abs(row.alpha - alpha) > _ALPHA_SLACK:
            text = disagreement(f"α ({item.name}, {row.mode})", row.alpha, alpha)
            yield Fault("warning", "total_mismatch", text, number, "alpha")
