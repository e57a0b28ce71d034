"""The process audit and the ruggedising questionnaire: from levels to their factors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from xlrel.engine.fides.coefficients import constant, table
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

RUGGEDISING = "ruggedising"
BEST_MARK = 3

LIFE_CYCLE = Vocabulary(
    "audit_phases",
    Text("phase of the life cycle", "phase du cycle de vie"),
    {
        "specification": Text("Specification", "Spécification"),
        "design": Text("Design", "Conception"),
        "board_manufacturing": Text("Board manufacturing", "Fabrication des cartes"),
        "equipment_integration": Text("Equipment integration", "Intégration équipement"),
        "system_integration": Text("System integration", "Intégration système"),
        "operation_maintenance": Text("Operation and maintenance", "Exploitation et maintenance"),
        "support": Text("Support", "Support"),
    },
    {
        "board_manufacturing": ["manufacturing", "production", "fabrication", "fabrication carte"],
        "equipment_integration": ["intégration en équipement", "intégration de l'équipement"],
        "system_integration": ["intégration au système", "intégration du système"],
        "operation_maintenance": [
            "operation",
            "maintenance",
            "exploitation",
            "exploitation maintenance",
        ],
        "support": ["support activities", "activités de support", "activités support", "soutien"],
    },
)
LEVELS = Vocabulary(
    "audit_levels",
    Text("level", "niveau"),
    {level: Text(level, level) for level in ("N1", "N2", "N3", "N4", "NA")},
    {"NA": ["not applicable", "non applicable", "sans objet", "SO"]}
    | {f"N{n}": [f"level {n}", f"niveau {n}"] for n in (1, 2, 3, 4)},
)
WEIGHT = Bounds(Text("the weight", "le poids"), 0)


@dataclass(frozen=True)
class Recommendation:
    """One row of an audit. `level` is "N1" to "N4", "NA", or None while it is unanswered."""

    phase: str
    number: str
    weight: float
    level: str | None = None
    question: Text | None = None

    def __post_init__(self) -> None:
        WEIGHT.check(self.weight)
        if self.phase != RUGGEDISING:
            object.__setattr__(self, "phase", LIFE_CYCLE.key(self.phase))
        if self.level is not None:
            object.__setattr__(self, "level", LEVELS.key(self.level))

    def mark(self, unanswered: int = 0) -> int:
        return unanswered if self.level is None else int(self.level[1]) - 1


@dataclass(frozen=True)
class PhaseScore:
    """`score` counts unanswered rows as N1, `best_score` as N4. `share` is of the whole grade."""

    phase: str
    share: float
    weight: float
    answered: int
    applicable: int
    score: float
    best_score: float


@dataclass(frozen=True)
class Grade:
    """`factor` is the highest that the audit can still give, and `best_factor` the lowest.

    They are equal once every row is answered. `gains` has, for each row, the fraction by which
    `factor` would fall if that row alone reached N4.
    """

    factor: float
    best_factor: float
    phases: tuple[PhaseScore, ...]
    gains: tuple[float, ...]

    @property
    def answered(self) -> int:
        return sum(phase.answered for phase in self.phases)

    @property
    def applicable(self) -> int:
        return sum(phase.applicable for phase in self.phases)


@cache
def grid(edition: str) -> tuple[Recommendation, ...]:
    """Return the unanswered audit of an edition, or with "ruggedising" that questionnaire."""
    questions = {
        row["topic"]: Text(row["question_en"], row["question_fr"]) for row in table("questions")
    }
    return tuple(
        Recommendation(
            row.get("phase", RUGGEDISING),
            row["number"],
            float(row["weight"]),
            None,
            questions[row["topic"]],
        )
        for row in table(RUGGEDISING if edition == RUGGEDISING else f"audit_{edition}")
    )


def contributions() -> dict[str, float]:
    return {row["phase"]: float(row["contribution"]) for row in table("process_phases")}


def process_grade(recommendations: Sequence[Recommendation]) -> Grade:
    """Return Π_process = exp(2.079 · (1 − Σ contribution · score)), from 1 to 8.

    A phase's score is Σ weight · mark / (3 Σ weight) over its applicable rows, with the marks 0 to
    3 for N1 to N4. A phase that has none is left out, and the others share its contribution.

    >>> round(process_grade([Recommendation("design", "7", 10, "N1")]).factor, 2)
    8.0
    """
    return _grade(recommendations, contributions(), constant("process_delta"))


def ruggedising_grade(recommendations: Sequence[Recommendation]) -> Grade:
    """Return Π_ruggedising = exp(0.7 · (1 − score)), from 1 to 2."""
    return _grade(recommendations, {RUGGEDISING: 1.0}, constant("ruggedising_delta"))


def _grade(rows: Sequence[Recommendation], shares: dict[str, float], delta: float) -> Grade:
    applicable = {
        phase: [r for r in rows if r.phase == phase and r.level != "NA"] for phase in shares
    }
    weights = {phase: sum(row.weight for row in applicable[phase]) for phase in shares}
    total = sum(share for phase, share in shares.items() if weights[phase])
    if not total:
        cause = Text(
            "no recommendation applies, so there is nothing to grade. Give at least one a level.",
            "aucune recommandation ne s'applique : il n'y a rien à noter. Donnez un niveau à l'une "
            "d'elles.",
        )
        raise InputError("missing_input", cause)

    def score(phase: str, unanswered: int) -> float:
        points = sum(row.weight * row.mark(unanswered) for row in applicable[phase])
        return points / (BEST_MARK * weights[phase])

    phases = {
        phase: PhaseScore(
            phase,
            share / total,
            weights[phase],
            sum(row.level is not None for row in applicable[phase]),
            len(applicable[phase]),
            score(phase, 0),
            score(phase, BEST_MARK),
        )
        for phase, share in shares.items()
        if weights[phase]
    }

    def gain(row: Recommendation) -> float:
        if row.level == "NA" or row.phase not in phases:
            return 0.0
        missed = row.weight * (BEST_MARK - row.mark()) / (BEST_MARK * weights[row.phase])
        return -math.expm1(-delta * phases[row.phase].share * missed)

    return Grade(
        math.exp(delta * (1 - sum(phase.share * phase.score for phase in phases.values()))),
        math.exp(delta * (1 - sum(phase.share * phase.best_score for phase in phases.values()))),
        tuple(phases.values()),
        tuple(map(gain, rows)),
    )
