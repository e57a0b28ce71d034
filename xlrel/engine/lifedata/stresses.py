"""How life depends on stresses: its logarithm is linear in a function of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrel.engine.arrays import FloatArray, checked
from xlrel.engine.testplans.acceleration import BOLTZMANN_EV, STRESS, kelvin
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

STRESS_LAWS = Vocabulary(
    "stress_laws",
    Text("stress law", "loi de contrainte"),
    {
        "arrhenius": Text("Arrhenius", "Arrhenius"),
        "eyring": Text("Eyring", "Eyring"),
        "power": Text("power", "puissance"),
        "exponential": Text("exponential", "exponentielle"),
    },
    {
        "power": ["inverse power", "peck", "basquin", "coffin-manson"],
        "exponential": ["linear", "log-linear", "linéaire"],
    },
)
_COEFFICIENTS = {"arrhenius": "ea", "eyring": "ea", "power": "exponent", "exponential": "slope"}
_ANY = Bounds(Text("the stress", "la contrainte"))


@dataclass(frozen=True, eq=False)
class Stress:
    """A stress on each row, and its level in use: by default, the lowest tested.

    Life goes as exp(Ea / kT) for "arrhenius" and that over T for "eyring", both in °C; as
    S^−exponent for "power"; as exp(slope · S) for "exponential".
    """

    levels: ArrayLike
    law: str = "arrhenius"
    use: float | None = None

    @property
    def use_level(self) -> float:
        return float(np.min(self.levels)) if self.use is None else self.use

    def terms(self, levels: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Return what the coefficient multiplies, and the part of ln life that has none."""
        law, nothing = STRESS_LAWS.key(self.law), np.zeros(np.shape(levels))
        if law == "power":
            return -np.log(checked(levels, STRESS)), nothing
        if law == "exponential":
            return checked(levels, _ANY), nothing
        degrees = kelvin(levels)
        return 1 / (BOLTZMANN_EV * degrees), -np.log(degrees) if law == "eyring" else nothing


class Design:
    """The stresses of a fit, centred and scaled. Fitters work on the law at that centre.

    `informative` marks the rows that must span the stresses: those with a failure.
    """

    def __init__(self, stresses: Sequence[Stress], informative: ArrayLike) -> None:
        chosen = np.asarray(informative, dtype=bool)
        self.stresses, self.size = tuple(stresses), len(stresses)
        self.columns, self.offset = np.zeros((self.size, len(chosen))), np.zeros(len(chosen))
        self.names: list[str] = []
        self._centres, self._spreads, self._offset = np.zeros(self.size), np.ones(self.size), 0.0
        if not stresses:
            return
        for number, stress in enumerate(stresses):
            self.columns[number], offset = stress.terms(stress.levels)
            self.offset += offset
            name = _COEFFICIENTS[STRESS_LAWS.key(stress.law)]
            self.names.append(f"{name}_2" if name in self.names else name)
        seen = self.columns[:, chosen]
        self._centres, self._spreads = seen.mean(axis=1), seen.std(axis=1)
        if (
            not np.ptp(seen, axis=1).all()
            or np.linalg.matrix_rank(self._scaled(seen), 1e-8) < self.size
        ):
            cause = Text(
                "results are needed at two levels or more of each stress, and two stresses must "
                "not vary together. For lives, only the levels with a failure count.",
                "il faut des résultats à deux niveaux au moins de chaque contrainte, et deux "
                "contraintes ne doivent pas varier ensemble. Pour des durées de vie, seuls "
                "comptent les niveaux avec une défaillance.",
            )
            raise InputError("too_little_data", cause)
        self.columns, self._offset = self._scaled(self.columns), float(self.offset[chosen].mean())
        self.offset -= self._offset

    def _scaled(self, terms: FloatArray) -> FloatArray:
        scaled: FloatArray = (terms - self._centres[:, None]) / self._spreads[:, None]
        return scaled

    def stretch(
        self, slopes: FloatArray, rows: ArrayLike | slice = slice(None)
    ) -> FloatArray | float:
        """Return each row's life over that at the centre."""
        if not self.size:
            return 1.0
        index = rows if isinstance(rows, slice) else np.asarray(rows)
        logs = sum(
            slope * column[index] for slope, column in zip(slopes, self.columns, strict=True)
        )
        factor: FloatArray = np.exp(logs + self.offset[index])
        return factor

    def stretch_at(
        self, slopes: FloatArray, levels: Sequence[float] | None = None
    ) -> FloatArray | float:
        """Return the life at some levels, by default those of use, over that at the centre."""
        if not self.size:
            return 1.0
        at = [stress.use_level for stress in self.stresses] if levels is None else levels
        terms = np.array(
            [stress.terms(level) for stress, level in zip(self.stresses, at, strict=True)]
        )
        logs = np.tensordot(self._scaled(terms[:, :1])[:, 0], slopes, 1)
        factor: FloatArray = np.exp(logs + terms[:, 1].sum() - self._offset)
        return factor

    def coefficients(self, slopes: FloatArray) -> dict[str, float]:
        return dict(zip(self.names, (slopes / self._spreads).tolist(), strict=True))

    def intercept(self, slopes: FloatArray) -> float:
        """Return the logarithm of the stretch where every term is 0."""
        return float(-slopes @ (self._centres / self._spreads) - self._offset)
