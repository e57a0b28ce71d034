"""Failure rates by parts count and by part stress, for any number of parts at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from xlrel.engine.arrays import FloatArray, as_columns, within
from xlrel.engine.fides.coefficients import Origin
from xlrel.engine.mil217 import passives, semiconductors
from xlrel.engine.mil217.case import STRESS, Case, Factors
from xlrel.engine.mil217.options import Options, parse
from xlrel.engine.mil217.quality import CNES_ORIGIN, pi_quality
from xlrel.engine.mil217.tables import (
    COUNT_ROWS,
    ENVIRONMENTS,
    FIT_PER_RATE,
    PARTS,
    STRESS_ROWS,
    Trail,
    matching,
)
from xlrel.findings import InputError, Remark
from xlrel.language import Text, listing
from xlrel.limits import Bounds

Errors = Literal["raise", "collect"]

TEMPERATURE = Bounds(Text("temperature", "la température"), -65, 200, "°C")
_CNES_JOINTS = (
    "connection_crimp",
    "connection_hand_solder_no_wrap",
    "connection_hand_solder_wrapped",
)
_DERIVED = Remark(
    "note",
    "derived_rate",
    Text(
        "This rate is not a copy of the handbook's printed one: it is its stress model at the "
        "parts count's defaults, and may differ.",
        "Ce taux n'est pas la copie de celui imprimé : c'est le modèle de contrainte aux valeurs "
        "du comptage, et il peut en différer.",
    ),
)
_NO_QUALITY = Remark(
    "warning",
    "default_applied",
    Text(
        'The quality was not given, so πQ is 1: a military level. Give "commercial" for ordinary '
        "parts.",
        "La qualité n'est pas donnée : πQ vaut 1, un niveau militaire. Donnez « commerciale » "
        "pour des composants ordinaires.",
    ),
)


@dataclass(frozen=True, eq=False)
class Group:
    """Like parts. The rate, per million hours, is the product of `factors`."""

    part: str
    factors: Factors
    terms: Factors
    trail: Trail
    uses_stress: bool = False


@dataclass
class Rates:
    """`lambda_fit` is NaN for each part that is in `errors`."""

    lambda_fit: FloatArray
    groups: list[Group | None]
    errors: dict[int, InputError] = field(default_factory=dict)
    positions: list[int] = field(default_factory=list)

    def factors(self, index: int) -> dict[str, float]:
        """Return the figures behind one part's rate."""
        group = self.groups[index]
        figures = group.terms | group.factors if group else {}
        return {
            name: float(x[self.positions[index]] if isinstance(x, np.ndarray) and x.ndim else x)
            for name, x in figures.items()
        }


def _by_group(
    keys: list[Sequence[Any]],
    rate: Callable[..., Group],
    errors: Errors,
    refused: dict[int, InputError],
) -> Rates:
    size = len(keys[0])
    found, members = (
        Rates(np.full(size, np.nan), [None] * size, refused, [0] * size),
        dict[tuple[Any, ...], list[int]](),
    )
    for index, key in enumerate(zip(*keys, strict=True)):
        if index not in refused:
            members.setdefault(key, []).append(index)
    for key, indices in members.items():
        try:
            group = rate(indices, *key)
        except InputError as error:
            found.errors |= dict.fromkeys(indices, error.with_traceback(None))
            continue
        found.lambda_fit[indices] = FIT_PER_RATE * math.prod(group.factors.values())
        for position, index in enumerate(indices):
            found.groups[index], found.positions[index] = group, position
    if found.errors and errors == "raise":
        raise found.errors[min(found.errors)]
    return found


def _cnes_joint(part: str) -> Group:
    origin = Origin("cnes", (("FIT", f"{passives.CNES_JOINT_FIT}"),), "", CNES_ORIGIN, False)
    return Group(part, {"λ CNES": passives.CNES_JOINT_FIT / FIT_PER_RATE}, {}, Trail([origin]))


def parts_count(
    part: Any,
    environment: Any,
    quality: Any = None,
    *,
    cnes: bool = False,
    errors: Errors = "raise",
) -> Rates:
    """Return λg · πQ, by Appendix A. Each argument is one value or a column.

    `quality` is a level's name or πQ. A microcircuit is taken as two years in production.

    >>> parts_count("ic_mos_digital_100", "ARW", "B").lambda_fit.round(6)
    array([52.])
    """

    def rate(_: list[int], word: str, where: str, level: float | str | None) -> Group:
        key, code, trail = PARTS.key(word), ENVIRONMENTS.key(where), Trail()
        if cnes and key in _CNES_JOINTS:
            return _cnes_joint(key)
        if key not in COUNT_ROWS:
            cause = Text(
                "{part} has no row in the parts count.", "{part} n'a pas de ligne au comptage."
            )
            raise InputError("not_in_tables", cause.format(part=key))
        row = COUNT_ROWS[key]
        generic, levels = (
            trail.in_environment("parts_count_rates", row, code),
            matching("parts_count_pi_q", quality_group=row["quality_group"]),
        )
        if row["basis"] == "derived" or code in row["derived_cells"].split():
            trail.remarks.append(_DERIVED)
            trail.origins[0] = replace(
                trail.origins[0], figures=(*trail.origins[0].figures, ("basis", "derived"))
            )
        trail.remarks += [_NO_QUALITY] * (level is None and len(levels) > 1)
        return Group(
            key,
            {
                "λg": generic,
                "πQ": pi_quality(
                    "parts_count_pi_q", levels, 1.0 if level is None else level, trail
                ),
            },
            {},
            trail,
        )

    return _by_group(as_columns(part, environment, quality), rate, errors, {})


def part_stress(
    part: Any,
    environment: Any,
    quality: Any,
    temperature: Any,
    options: Any = None,
    stress: Any = None,
    *,
    cnes: bool = False,
    errors: Errors = "raise",
) -> Rates:
    """Return the rates of the part-stress models. Each argument is one value or a column.

    `temperature` is the junction's for a semiconductor, the case's for a resistor, the hot spot's
    for a wound part, and else the ambient. `stress` may instead be among the `options`.

    >>> part_stress("capacitor_cq", "GF", 3, 50, "capacitance=15 nF", 0.6768).lambda_fit // 1
    array([46.])
    """
    *keys, temperatures, stresses = as_columns(
        part, environment, quality, options, temperature, stress
    )
    degc, loads = np.array(temperatures, dtype=float), np.array(stresses, dtype=float)
    refused = {
        n: STRESS.error(loads[n])
        for n in np.flatnonzero(~within(loads, STRESS) & ~np.isnan(loads)).tolist()
    }
    refused |= {
        n: TEMPERATURE.error(degc[n]) for n in np.flatnonzero(~within(degc, TEMPERATURE)).tolist()
    }

    def rate(
        indices: list[int], word: str, where: str, level: float | str, text: str | None, _: bool
    ) -> Group:
        key, code, trail = PARTS.key(word), ENVIRONMENTS.key(where), Trail()
        if cnes and key in _CNES_JOINTS:
            return _cnes_joint(key)
        if key not in STRESS_ROWS:
            cause = Text(
                "xlrel has no part-stress model for {part}. Use the parts count.",
                "xlrel n'a pas de modèle de contrainte pour {part}. Utilisez le comptage.",
            )
            raise InputError("not_in_tables", cause.format(part=key))
        row = STRESS_ROWS[key]
        given = Options(parse(row["options"]) | parse(text), trail)
        case = Case(row["type"], code, level, given, trail, degc[indices], loads[indices], cnes, {})
        factors = getattr(
            semiconductors if hasattr(semiconductors, row["model"]) else passives, row["model"]
        )(case)
        if unread := [name for name in given.given if name not in given.read]:
            warning = Text(
                "This part's model does not use: {names}.",
                "Le modèle de ce composant n'utilise pas : {names}.",
            )
            trail.remarks.append(
                Remark("warning", "input_ignored", warning.format(names=listing(unread)))
            )
        return Group(key, factors, case.terms, trail, case.uses_stress)

    return _by_group([*keys, np.isnan(loads).tolist()], rate, errors, refused)
