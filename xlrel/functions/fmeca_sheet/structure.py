"""Settles what a sheet's blank parents and its functions mean for the hierarchy."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from xlrel.engine.fmeca import Row
from xlrel.engine.fmeca.names import same

_CODES = re.compile(r"(?:[A-Za-z]{1,3} ?\d+(?:\.\d+)*(?:\s*(?:[,;+/&]|and|et)\s*|$)){2,}")


def settled(rows: list[Row], parent_is_typed: Sequence[bool]) -> list[Row]:
    """`rows` have their parents filled down, which is wrong for an item at the top."""
    rows = _with_tops(rows, parent_is_typed)
    return rows if _functions_divide(rows) else [replace(row, function="") for row in rows]


def worth_keeping(rows: list[Row]) -> list[int]:
    """Return the rows but for those that only head a group, as in "Power stage"."""
    real = {same(row.item) for row in rows if row.mode or row.lambda_fit is not None}
    real |= {same(row.parent) for row in rows}
    return [number for number, row in enumerate(rows) if same(row.item) in real]


def by_function(row: Row) -> list[Row]:
    """Return a row once for each function, if it is written for several as in `FP1, FP2`."""
    if not _CODES.fullmatch(row.function):
        return [row]
    return [
        replace(row, function=code)
        for code in re.findall(
            r"[A-Za-z]{1,3} ?\d+(?:\.\d+)*", re.sub(r"\b(?:and|et)\b", ",", row.function)
        )
    ]


def _with_tops(rows: list[Row], parent_is_typed: Sequence[bool]) -> list[Row]:
    """A blank parent means "as above", unless the item turns out to be above it or apart."""
    modes: dict[str, set[str]] = {}
    for row in rows:
        modes.setdefault(same(row.item), set()).update([same(row.mode)] if row.mode else [])
    parents = {same(row.parent) for row in rows}
    parent_of = {same(row.item): same(row.parent) for row in reversed(rows)}
    blocks: list[list[int]] = []
    for number, row in enumerate(rows):
        before = rows[number - 1]
        if not number or (row.item, row.parent, row.function, row.phase) != (
            before.item,
            before.parent,
            before.function,
            before.phase,
        ):
            blocks.append([])
        blocks[-1].append(number)
    rows = list(rows)
    for block in blocks:
        first = rows[block[0]]
        if not first.parent or any(parent_is_typed[n] for n in block):
            continue
        effects = {same(rows[n].effect) for n in block} - {""}
        above = modes.get(same(first.parent), set())
        if same(first.item) in parents:
            feeds = bool(effects & above if above else effects)
            is_child = feeds and not _holds(same(first.item), same(first.parent), parent_of)
        else:
            is_child = bool(effects) or not above or not any(rows[n].severity for n in block)
        for number in block if not is_child else []:
            rows[number] = replace(rows[number], parent="")
    return rows


def _holds(item: str, other: str, parent_of: dict[str, str]) -> bool:
    """Tell whether `other` lies somewhere under `item`."""
    seen = set()
    while other and other not in seen and other != item:
        seen.add(other)
        other = parent_of.get(other, "")
    return other == item


def _functions_divide(rows: list[Row]) -> bool:
    """Tell functions that each have their own analysis from a column that describes each item."""
    served: dict[str, dict[str, set[str]]] = {}
    links = set()
    for row in (one for written in rows for one in by_function(written)):
        function = same(row.function)
        served.setdefault(f"{same(row.parent)}\n{same(row.item)}", {}).setdefault(
            function, set()
        ).add(same(row.mode))
        if same(row.parent) not in ("", same(row.item)):
            links.add((same(row.parent), same(row.item), function))
    functions_of: dict[str, set[str]] = {}
    for key, functions in served.items():
        functions_of.setdefault(key.partition("\n")[2], set()).update(functions)
    known = [
        function in functions_of[parent] for parent, _, function in links if parent in functions_of
    ]
    if known:
        return 2 * sum(known) > len(known)
    # In a flat sheet, an item whose modes are spread over its functions is still one item.
    return all(len(modes) == 1 or set.intersection(*modes.values()) for modes in served.values())
