"""Coefficients that the user supplies, for what xlrel's tables lack."""

from __future__ import annotations

import math
from dataclasses import dataclass

from xlrel.engine.fides.coefficients import Origin, constant
from xlrel.engine.fides.stresses import MECHANISMS
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

MODEL_KINDS = Vocabulary(
    "model_kinds",
    Text("kind of model", "genre de modèle"),
    {
        "part": Text("Part", "Composant"),
        "package": Text("Package", "Boîtier"),
        "board": Text("Board", "Carte"),
    },
    {"part": ["sub-assembly", "sous-ensemble"]},
)
RATE = Bounds(Text("the rate", "le taux"), 0, unit="FIT")
ACTIVATION = Bounds(Text("the activation energy", "l'énergie d'activation"), 0, 3, "eV")
SENSITIVITY = Bounds(Text("the sensitivity", "la sensibilité"), 1, 10)


@dataclass(frozen=True)
class UserModel:
    """Six figures, one for each of `MECHANISMS`, under the guide's reference conditions.

    For a "part" they are its rates in FIT. For a "package" they are the rates in FIT that replace
    those of a semiconductor's package; the die keeps its own. For a "board" they are the shares,
    adding up to 1, into which the rate of each electronic function is split.
    """

    name: str
    kind: str
    figures: tuple[float, ...]
    ea_ev: float | None = None
    sensitivity: float | None = None
    humidity_ea_ev: float = constant("ea_rh_ev", "general")
    humid_while_powered: bool = False
    origin: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", MODEL_KINDS.key(self.kind))
        figures = dict(zip(MECHANISMS, map(RATE.check, self.figures), strict=True))
        object.__setattr__(self, "figures", tuple(figures.values()))
        ACTIVATION.check(self.humidity_ea_ev)
        if self.kind == "package":
            self._require(
                not (figures["thermal"] or figures["chemical"]),
                Text(
                    "a package has no thermal or chemical rate. Enter 0 for both.",
                    "un boîtier n'a pas de taux thermique ni chimique. Saisissez 0 pour les deux.",
                ),
            )
            return
        self._require(
            self.sensitivity is not None,
            Text("the sensitivity is missing. Enter it.", "la sensibilité manque. Saisissez-la."),
        )
        SENSITIVITY.check(self.sensitivity or 0)
        self._require(
            self.ea_ev is not None or not figures["thermal"],
            Text(
                "the thermal term needs its activation energy. Enter it.",
                "le terme thermique exige son énergie d'activation. Saisissez-la.",
            ),
        )
        ACTIVATION.check(self.ea_ev or 0)
        total = sum(self.figures)
        self._require(
            self.kind != "board" or math.isclose(total, 1, abs_tol=0.005),
            Text(
                "the shares of the stresses add up to {total}. Make them add up to 1.",
                "la somme des parts des contraintes vaut {total}. Elle doit valoir 1.",
            ).format(total=float(total)),
        )

    @property
    def provenance(self) -> Origin:
        others = {"ea_ev": self.ea_ev, "sensitivity": self.sensitivity}
        figures = dict(zip(MECHANISMS, self.figures, strict=True)) | others
        stated = tuple((name, f"{value:g}") for name, value in figures.items() if value)
        return Origin("user model", ((self.kind, self.name), *stated), "", self.origin, False)

    @staticmethod
    def _require(condition: bool, cause: Text) -> None:
        if not condition:
            raise InputError("missing_input", cause)
