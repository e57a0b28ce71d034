"""Reads a process audit, or the ruggedising questionnaire, from a table of cells."""

from __future__ import annotations

from dataclasses import dataclass, field

from xlrel.engine.fides import Recommendation
from xlrel.engine.fides.audit import LEVELS, LIFE_CYCLE, RUGGEDISING, WEIGHT, grid
from xlrel.engine.fides.coefficients import EDITIONS
from xlrel.findings import InputError, Place, Remark
from xlrel.language import Text
from xlrel.quantities import NUMBER
from xlrel.workbook.tables import Column, Record, Table, TableKind

_PHASE = Column(
    "phase",
    Text("Phase", "Phase"),
    LIFE_CYCLE,
    required=True,
    spellings=Text("Life-cycle phase", "Phase du cycle de vie"),
    help=Text(
        "Phase of the life cycle. Blank means the one above.",
        "Phase du cycle de vie. Vide : celle du dessus.",
    ),
    width=27,
)
_ROW = (
    Column(
        "number",
        Text("Number", "Numéro"),
        required=True,
        spellings=Text("No|Recommendation number|Ref|ID", "N°|N° de référence|Référence|Réf"),
        help=Text(
            "The recommendation's number in the guide.",
            "Numéro de la recommandation dans le guide.",
        ),
        width=10,
    ),
    Column(
        "question",
        Text("Question", "Question"),
        spellings=Text("Topic|Recommendation", "Question de l'audit|Recommandation|Sujet"),
        help=Text(
            "A reminder of the topic: the guide's wording rules.",
            "Rappel du sujet : le texte du guide fait foi.",
        ),
        width=70,
    ),
    Column(
        "weight",
        Text("Weight", "Poids"),
        NUMBER,
        WEIGHT,
        spellings=Text("", "Poids de la recommandation|Poids recom|Pondération"),
        help=Text(
            "Weight in its phase. Blank means the guide's.",
            "Poids dans sa phase. Vide : celui du guide.",
        ),
        width=9,
    ),
    Column(
        "level",
        Text("Level", "Niveau"),
        LEVELS,
        spellings=Text("Answer|Level of application", "Niveau d'application|Réponse"),
        help=Text(
            "N1: not applied. N2: partly, informally. N3: nearly, not fully formal. N4: fully. "
            "NA: does not apply. Blank: not answered yet.",
            "N1 : non appliquée. N2 : en partie, sans formalisme. N3 : presque, pas tout à fait "
            "formalisée. N4 : entièrement. NA : sans objet. Vide : pas encore de réponse.",
        ),
        width=9,
    ),
    Column(
        "evidence",
        Text("Evidence", "Preuve"),
        help=Text(
            "The document or fact that supports the level.",
            "Le document ou le fait qui justifie le niveau.",
        ),
        width=30,
    ),
    Column(
        "comment", Text("Comment", "Commentaire"), help=Text("Free text.", "Texte libre."), width=30
    ),
)
# Some grids have a column for each level, in which the auditor puts a cross.
TICKS = tuple(
    Column(
        level,
        Text(level, level),
        spellings=Text("Not applicable", "Non applicable|Question non applicable")
        if level == "NA"
        else Text("", ""),
        help=Text("A cross here stands for this level.", "Une croix ici vaut ce niveau."),
    )
    for level in LEVELS
)
_ANSWERS = (("level",), ("N1", "N2", "N3", "N4"))
AUDIT = TableKind(Text("process audit", "audit du processus"), (_PHASE, *_ROW, *TICKS), _ANSWERS)
RUGGEDISING_TABLE = TableKind(Text("ruggedising", "durcissement"), (*_ROW, *TICKS), _ANSWERS)


@dataclass
class AuditReading:
    """A row whose level is at fault is kept as unanswered; one with another fault is left out."""

    recommendations: list[Recommendation] = field(default_factory=list)
    places: list[Place | None] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    guide_rows: int = 0


def read_audit(table: Table) -> AuditReading:
    reading = AuditReading()
    rows: list[tuple[Record, str, str]] = []
    phase = None if table.kind is AUDIT else RUGGEDISING
    for record in table.records:
        try:
            if record.is_total and None in (record.cell("number"), record.cell("level")):
                continue
            if table.kind is AUDIT and record.cell("phase") is not None:
                phase = None
                phase = record.choice("phase")
            if set(record.filled()) - {"phase", "question", "comment", "evidence"}:
                if phase is None:
                    raise record.blank("phase", Text("Enter it.", "Saisissez-la."))
                rows.append((record, phase, record.text("number") or ""))
        except InputError as error:
            reading.errors.append(error)

    keys = {(phase, number) for _, phase, number in rows}
    grids = [grid(name) for name in (EDITIONS if table.kind is AUDIT else [RUGGEDISING])]
    closest = max(grids, key=lambda rows: sum((row.phase, row.number) in keys for row in rows))
    guide = {(row.phase, row.number): row for row in closest}
    reading.guide_rows = len(guide)
    seen: set[tuple[str, str]] = set()
    for record, phase, number in rows:
        try:
            if number and (phase, number) in seen:
                cause = Text(
                    "recommendation {number} is in this phase twice. Delete one row.",
                    "la recommandation {number} figure deux fois dans cette phase. Supprimez une "
                    "ligne.",
                )
                raise record.error("number", "unreadable_input", cause.format(number=number))
            seen.add((phase, number))
            _add(record, phase, number, guide.get((phase, number)), reading)
        except InputError as error:
            reading.errors.append(error)
    return reading


def _add(
    record: Record, phase: str, number: str, listed: Recommendation | None, into: AuditReading
) -> None:
    try:
        level = _level(record)
    except InputError as error:
        into.errors.append(error)
        level = None
    weight = record.number("weight")
    if weight is None and (listed or level == "NA"):
        weight = listed.weight if listed else 0.0
        text = Text(
            "Blank weights are taken from the guide's grid.",
            "Les poids vides sont ceux de la grille du guide.",
        )
        if listed and not into.remarks:
            into.remarks.append(Remark("note", "default_applied", text, record.place("weight")))
    if weight is None:
        raise record.blank("weight", Text("Enter it.", "Saisissez-le."))
    typed = next(iter(record.texts("question")), "")
    question = listed.question if listed and not typed else Text(typed, typed)
    into.recommendations.append(Recommendation(phase, number, weight, level, question))
    into.places.append(record.place("level"))


def _level(record: Record) -> str | None:
    ticked = [level for level in LEVELS if record.cell(level) not in (None, False)]
    chosen = {record.choice("level"), *ticked} - {None}
    if len(chosen) > 1:
        cause = Text(
            "several levels are given. Keep one.", "plusieurs niveaux sont donnés. Gardez-en un."
        )
        raise record.error(ticked[0], "unreadable_input", cause)
    return chosen.pop() if chosen else None


def unanswered(count: int, best: float, worst: float, name: str) -> Text:
    return Text(
        "Recommendations still unanswered: {count}. {name} can still go from {best} to {worst}; "
        "the higher figure, which counts them as N1, is used. Answer them, or mark them NA.",
        "Recommandations encore sans réponse : {count}. {name} peut encore aller de {best} à "
        "{worst} ; le plus haut, qui les compte N1, est utilisé. Répondez-y, ou marquez-les NA.",
    ).format(count=count, name=name, best=round(best, 2), worst=round(worst, 2))
