"""Gathers an item's λ, t, α and β from its rows, and checks them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from xlrel.engine.fmeca.hierarchy import Fault, Item, Mode, Outcome, Row
from xlrel.engine.fmeca.names import same
from xlrel.findings import Level
from xlrel.language import Text

SUM_SLACK = 0.002

_SYMBOLS = {"lambda_fit": "λ", "hours": "t"}
_TWO_VALUES = Text(
    "{name} has two values of {symbol}, {first} and {second}, and is left out. Keep one.",
    "{name} a deux valeurs de {symbol}, {first} et {second}, et n'est pas compté. Gardez-en une.",
)
_MISSING = Text(
    "{name} has no {symbol}, so its failures are left out. Enter it.",
    "{name} n'a pas de {symbol} : ses pannes ne sont pas comptées. Saisissez-le.",
)
_NOT_ONE = Text(
    "The {symbol} of {name} add up to {total}, and are used as they are. Make them add up to 1.",
    "La somme des {symbol} de {name} vaut {total} ; ils sont pris tels quels. Elle doit valoir 1.",
)


class Inputs:
    def __init__(self, rows: Sequence[Row], faults: list[Fault], hours: float | None) -> None:
        self.rows = rows
        self.faults = faults
        self.hours = hours

    def say(self, level: Level, code: str, text: Text, row: int, field: str) -> None:
        self.faults.append(Fault(level, code, text, row, field))

    def read(self, item: Item) -> None:
        """A parent must be read before its children, which may take its time."""
        for number in item.rows:
            if name := self.rows[number].mode:
                if (key := same(name)) not in item.modes:
                    item.modes[key] = Mode(item, name)
                item.modes[key].rows.append(number)
        item.hours = self._single(item, "hours")
        if item.hours is None and item.is_complete:
            item.hours = item.parent.hours if item.parent else self.hours
        weights = self._alphas(item) if not item.children else {}
        for mode in item.modes.values():
            self._outcomes(mode, weights)
        if item.children:
            return
        rate = self._single(item, "lambda_fit")
        if item.is_complete:
            self._require(item, item.name, rate, item.rows[0], "lambda_fit")
            self._require(item, item.name, item.hours, item.rows[0], "hours")
        item.lambda_fit = rate or 0.0
        item.exposure = item.lambda_fit * (item.hours or 0.0)
        if not item.modes:
            item.modes[""] = Mode(item, "", [item.rows[0]], alpha=1.0)
            item.modes[""].outcomes = [
                Outcome(item.rows[0], "", 1.0, self.rows[item.rows[0]].severity)
            ]
        for mode in item.modes.values():
            if mode.alpha is None:
                self._require(item, _named(mode), None, mode.rows[0], "alpha")
            mode.count = item.exposure * (mode.alpha or 0.0)

    def _require(self, item: Item, name: str, value: float | None, row: int, field: str) -> None:
        if value is None:
            symbol = (_SYMBOLS | {"alpha": "α", "beta": "β"})[field]
            self.say(
                "error", "missing_input", _MISSING.format(name=name, symbol=symbol), row, field
            )
            item.is_complete = False

    def _single(self, item: Item, field: str) -> float | None:
        first: float | None = None
        for number in item.rows:
            value = getattr(self.rows[number], field)
            if first is None:
                first = value
            elif value is not None and not math.isclose(value, first, rel_tol=1e-6):
                text = _TWO_VALUES.format(
                    name=item.name, symbol=_SYMBOLS[field], first=first, second=value
                )
                self.say("error", "input_conflict", text, number, field)
                item.is_complete = False
                return None
        return first

    def _alphas(self, item: Item) -> dict[int, float]:
        """Set each α. Return the weight of each row whose α is only a part of its mode's.

        A mode written on several rows either repeats its α, or splits it between its causes.
        """
        modes = list(item.modes.values())
        typed = [[a for n in mode.rows if (a := self.rows[n].alpha) is not None] for mode in modes]
        once = sum(values[0] for values in typed if values)
        added = sum(map(sum, typed))
        splits = abs(added - 1) <= SUM_SLACK < abs(once - 1)
        weights = {}
        for mode, values in zip(modes, typed, strict=True):
            if not values:
                mode.alpha = 1.0 if len(modes) == 1 else None
            elif len(values) > 1 and (splits or len(set(values)) > 1):
                mode.alpha, part = sum(values), 0.0
                for number in mode.rows:
                    alpha = self.rows[number].alpha
                    weights[number] = part = part if alpha is None else alpha / (mode.alpha or 1)
            else:
                mode.alpha = values[0]
        total = sum(mode.alpha or 0.0 for mode in modes)
        if modes and all(typed) and abs(total - 1) > SUM_SLACK:
            text = _NOT_ONE.format(symbol="α", name=item.name, total=round(total, 6))
            self.say("warning", "alpha_sum", text, modes[0].rows[0], "alpha")
        return weights

    def _outcomes(self, mode: Mode, weights: dict[int, float]) -> None:
        """An effect that is written twice, for two causes or in two tables, counts once."""
        rows, split = self.rows, mode.rows[0] in weights
        betas = [rows[number].beta for number in mode.rows]
        adds_up = None not in betas and abs(sum(filter(None, betas)) - 1) <= SUM_SLACK
        distinct: dict[object, list[int]] = {}
        for number in mode.rows:
            row = rows[number]
            key = number if split or adds_up else same(row.effect)
            distinct.setdefault(key, []).append(number)
        for numbers in distinct.values():
            first = numbers[0]
            beta = next((b for n in numbers if (b := rows[n].beta) is not None), None)
            if beta is None and (split or len(distinct) == 1):
                beta = 1.0
            self._require(mode.item, _named(mode), beta, first, "beta")
            severity = min(filter(None, (rows[n].severity for n in numbers)), default=None)
            share = (beta or 0.0) * weights.get(first, 1.0)
            mode.outcomes.append(Outcome(first, rows[first].effect, share, severity))
        total = sum(outcome.beta for outcome in mode.outcomes)
        if abs(total - 1) > SUM_SLACK and mode.item.is_complete:
            text = _NOT_ONE.format(symbol="β", name=_named(mode), total=round(total, 6))
            self.say("warning", "beta_sum", text, mode.rows[0], "beta")


def _named(mode: Mode) -> str:
    return f"{mode.item.name} ({mode.name})"
