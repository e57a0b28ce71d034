"""The sheet `xlrel Audit`: the factors, the score of each phase, and what is worth improving."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from xlrel.analyses.audit.reading import Graded, read_process, read_ruggedising
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.engine.fides.audit import LIFE_CYCLE, RUGGEDISING
from xlrel.language import NOTHING, Text
from xlrel.presentation import Chart, Field, Figure, Item, Link, Listing, Page

NAME = "xlrel Audit"
PHASE_LABELS = LIFE_CYCLE.labels | {RUGGEDISING: Text("Ruggedising", "Durcissement")}
PI_PROCESS, PI_RUGGEDISING = Text("Π process", "Π process"), Text("Π ruggedising", "Π durcissement")

# (is it Π ruggedising, the fraction by which it falls) -> FIT saved, if the prediction uses it
Saving = Callable[[bool, float], float | None]


def analyse(workspace: Workspace, saving: Saving | None) -> Analysis | None:
    process, ruggedising = workspace.get(read_process), workspace.get(read_ruggedising)
    parts = {
        label: graded
        for label, graded in ((PI_PROCESS, process), (PI_RUGGEDISING, ruggedising))
        if graded
    }
    if not parts:
        return None
    figures: dict[str, Any] = {"pi_process": None, "answered": 0, "applicable": 0}
    if process:
        grade = process.grade
        figures = {
            "pi_process": grade.factor,
            "answered": grade.answered,
            "applicable": grade.applicable,
            "pi_process_range": [grade.best_factor, grade.factor],
            "phase_scores": {phase.phase: phase.score for phase in grade.phases},
        }
    if ruggedising:
        figures["pi_ruggedising"] = ruggedising.grade.factor
        figures["pi_ruggedising_range"] = [ruggedising.grade.best_factor, ruggedising.grade.factor]
    place = next(iter(parts.values())).place
    sheet = place.sheet if place else None
    headline = [_figure(label, graded) for label, graded in parts.items()]
    started = [graded for graded in parts.values() if graded.grade.answered]
    if not started:
        return Analysis("audit", sheet, figures, headline=[] if saving else headline)
    phases, ranking = _phases(started), _ranking(started, saving)
    gain = ranking.fields[2].key
    page = Page(
        NAME,
        Text("Process audit", "Audit du processus"),
        [
            Text(
                "The questions are reminders: the guide's wording rules.",
                "Les questions sont des rappels : le texte du guide fait foi.",
            )
        ],
        headline,
        [phases, ranking],
        [
            Chart(
                "bar",
                Text("Score by phase", "Note par phase"),
                phases,
                "phase",
                ["score", "best_score"]
                if any(g.grade.answered < g.grade.applicable for g in started)
                else ["score"],
            ),
            Chart(
                "bar",
                Text("The ten largest gains", "Les dix plus forts gains"),
                ranking,
                "recommendation",
                [gain],
                most=10,
            ),
        ],
    )
    return Analysis("audit", sheet, figures, [page], headline)


def _figure(label: Text, graded: Graded) -> Figure:
    grade = graded.grade
    progress = Text("{answered} of {applicable} answered.", "{answered} réponses sur {applicable}.")
    note = progress.format(answered=grade.answered, applicable=grade.applicable)
    if grade.answered == grade.applicable:
        return Figure(label, grade.factor, note=note)
    still = Text(
        "Incomplete: it can still go from {best} to {worst}.",
        "Incomplet : il peut encore aller de {best} à {worst}.",
    ).format(best=round(grade.best_factor, 2), worst=round(grade.factor, 2))
    return Figure(label, grade.factor if grade.answered else "-", note=note + still, tone="warning")


def _phases(parts: list[Graded]) -> Listing:
    fields = [
        Field("phase", Text("Phase", "Phase"), "text", 34),
        Field("score", Text("Score", "Note"), "percent"),
        Field("best_score", Text("Still reachable", "Encore atteignable"), "percent"),
        Field("answered", Text("Answered", "Réponses"), "integer"),
        Field("applicable", Text("Applicable", "Applicables"), "integer"),
        Field("share", Text("Contribution", "Contribution"), "percent"),
    ]
    rows: list[list[Item]] = [
        [
            PHASE_LABELS[p.phase],
            p.score,
            p.best_score,
            p.answered,
            p.applicable,
            None if p.phase == RUGGEDISING else p.share,
        ]
        for graded in parts
        for p in graded.grade.phases
    ]
    return Listing("phases", Text("By phase", "Par phase"), fields, rows)


def _ranking(parts: list[Graded], saving: Saving | None) -> Listing:
    ranked: list[tuple[float | None, float, list[Item]]] = []
    for graded in parts:
        for row, place, gain in zip(
            graded.reading.recommendations, graded.reading.places, graded.grade.gains, strict=True
        ):
            if gain > 0:
                label = Text("{phase} {number}", "{phase} {number}").format(
                    phase=PHASE_LABELS[row.phase], number=row.number
                )
                fit = saving(row.phase == RUGGEDISING, gain) if saving else None
                level = row.level or Text("unanswered", "sans réponse")
                cells: list[Item] = [
                    label,
                    level,
                    fit,
                    gain,
                    gain * graded.grade.factor,
                    row.weight,
                ]
                ranked.append(
                    (
                        fit,
                        gain,
                        [
                            *cells,
                            Link(place.cell, place) if place else None,
                            row.question or NOTHING,
                        ],
                    )
                )
    fields = [
        Field("recommendation", Text("Recommendation", "Recommandation"), "text", 34),
        Field("level", Text("Level", "Niveau"), "text"),
        Field("gain_fit", Text("Gain at N4 (FIT)", "Gain à N4 (FIT)")),
        Field("gain", Text("Fall of the factor at N4", "Baisse du facteur à N4"), "percent"),
        Field("gain_pi", Text("Fall in Π", "Baisse de Π")),
        Field("weight", Text("Weight", "Poids")),
        Field("cell", Text("Cell", "Cellule"), "text", 9),
        Field("question", Text("Question", "Question"), "prose", 70),
    ]
    rows = [cells for *_, cells in sorted(ranked, key=lambda entry: (-(entry[0] or 0), -entry[1]))]
    if all(fit is None for fit, _, _ in ranked):
        fields, rows = fields[:2] + fields[3:], [row[:2] + row[3:] for row in rows]
    return Listing(
        "recommendations",
        Text("Recommendations, by what each would gain", "Recommandations, par gain décroissant"),
        fields,
        rows,
    )
