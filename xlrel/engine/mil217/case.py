"""What a part-stress model is given, and the factors that most models share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.mil217.options import Options, missing
from xlrel.engine.mil217.quality import pi_quality
from xlrel.engine.mil217.tables import Trail, matching, table
from xlrel.language import Text
from xlrel.limits import Bounds

Factors = dict[str, FloatArray | float]

# The handbook's own roundings.
BOLTZMANN_EV, KELVIN, REFERENCE_K = 8.617e-5, 273.0, 298.0
STRESS = Bounds(Text("stress", "la contrainte"), 0, 1)


@dataclass
class Case:
    """Like parts, each with its own temperature and stress. A model returns factors to multiply.

    It may put in `terms` figures that are shown, but are not factors of the rate.
    """

    type: str
    environment: str
    quality: float | str
    options: Options
    trail: Trail
    degc: FloatArray
    stresses: FloatArray
    cnes: bool
    terms: Factors
    uses_stress: bool = False

    @property
    def stress(self) -> FloatArray:
        self.uses_stress = True
        if "stress" in self.options:
            return np.full(len(self.degc), self.options.number("stress", low=0, high=1))
        if np.isnan(self.stresses).any():
            raise missing("stress")
        return self.stresses

    def warmed(self, constant_k: float, rise: FloatArray | float = 0.0) -> FloatArray:
        return np.exp(constant_k * (1 / REFERENCE_K - 1 / (self.degc + rise + KELVIN)))

    def arrhenius(self, ea_ev: float, rise: FloatArray | float = 0.0) -> FloatArray:
        return self.warmed(ea_ev / BOLTZMANN_EV, rise)

    def base(self, family: str, kind: str | None = None) -> float:
        return self.trail.read(
            "base_rates",
            matching("base_rates", family=family, type=kind or self.type)[0],
            "lambda_b",
        )[0]

    def pi_e(self, family: str) -> float:
        row = matching("pi_e", family=family)[0]
        # For the GaAs FET, only one environment is in dispute.
        disputed = self.environment == "MF" if family == "gaas_fet" else None
        return self.trail.in_environment("pi_e", row, self.environment, disputed)

    def pi_q(self, family: str) -> float:
        return pi_quality("pi_q", matching("pi_q", family=family), self.quality, self.trail)

    def surroundings(self, family: str, quality_family: str | None = None) -> Factors:
        return {"πQ": self.pi_q(quality_family or family), "πE": self.pi_e(family)}

    def chosen(self, name: str, option: str, key: str, column: str, prefix: str = "") -> float:
        """Return the figure of the row that an option names."""
        rows = {
            row[key].removeprefix(prefix): row for row in table(name) if row[key].startswith(prefix)
        }
        return self.trail.read(name, rows[self.options.word(option, rows)], column)[0]
