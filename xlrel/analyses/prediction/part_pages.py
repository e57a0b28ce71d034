"""The sheets `xlrel Parts` and `xlrel Sources`: each line's reading, factors and coefficients."""

from __future__ import annotations

from dataclasses import astuple

from xlrel.analyses.prediction.lines import Line, Status
from xlrel.analyses.prediction.methods import FIDES
from xlrel.analyses.prediction.rating import Study
from xlrel.engine.fides import Prediction
from xlrel.engine.fides.catalogue import BOARD_FUNCTIONS, LED_PACKAGES, MOUNTINGS, PARTS
from xlrel.engine.fides.coefficients import Origin
from xlrel.engine.fides.families import Model
from xlrel.engine.mil217 import tables as handbook_tables
from xlrel.language import NOTHING, Text, listing, located
from xlrel.presentation import Field, Item, Link, Listing, Page, Toned

PARTS_NAME, SOURCES_NAME = "xlrel Parts", "xlrel Sources"

_LABELS = PARTS.labels | BOARD_FUNCTIONS.labels
STATUSES: dict[Status, Toned] = {
    "rated": Toned(Text("rated", "calculé"), ""),
    "unrated": Toned(Text("unrated", "non calculé"), "bad"),
    "excluded": Toned(Text("set aside", "écarté"), ""),
    "unfitted": Toned(Text("not fitted", "non monté"), ""),
    "uncounted": Toned(Text("not counted", "non compté"), "warning"),
}
FACTORS = (
    Field("physical_fit", Text("Physical rate (FIT)", "Taux physique (FIT)"), width=11),
    Field("placement", Text("Π placement", "Π placement"), width=12),
    Field("sensitivity", Text("Sensitivity", "Sensibilité"), width=12),
    Field("pi_induced", Text("Mean Π induced", "Π induit moyen"), width=10),
    Field("pi_pm", Text("Π PM", "Π PM"), width=8),
    Field("pi_process", Text("Π process", "Π process"), width=10),
    Field("pi_family", Text("Π of the family", "Π de la famille"), width=9),
)
_FIELDS = (
    Field("designators", Text("Designators", "Repères"), "prose", 22),
    Field("cell", Text("Correct at", "Corriger en"), "text", 11),
    Field("value", Text("Value", "Valeur"), "prose", 22),
    Field("quantity", Text("Quantity", "Quantité"), "integer", 10),
    Field("status", Text("Status", "État"), "text", 13),
    Field("each_fit", Text("λ each (FIT)", "λ unitaire (FIT)"), width=11),
    Field("lambda_fit", Text("λ line (FIT)", "λ ligne (FIT)"), width=10),
    Field("share", Text("Share", "Part"), "percent", 9),
    Field("model", Text("Rated as", "Calculé comme"), "prose", 36),
    Field("recognised", Text("Recognised from", "Reconnu d'après"), "prose", 46),
    Field(
        "assumed",
        Text("Assumed, or why it is unrated", "Hypothèses, ou cause du non-calcul"),
        "prose",
        40,
    ),
    Field("assembly", Text("Assembly", "Ensemble"), "prose", 16),
    Field("stress", Text("Stress", "Contrainte"), width=11),
    Field("temp_rise", Text("Rise (°C)", "Échauff. (°C)"), width=10),
    *FACTORS,
    Field("source", Text("Source no.", "Source n°"), "integer", 8),
)
_HANDBOOK = Field(
    "factors",
    Text("MIL-HDBK-217F factors (per 10⁶ h)", "Facteurs MIL-HDBK-217F (par 10⁶ h)"),
    "prose",
    60,
)
ORIGIN_FIELDS = (
    Field("table", Text("Table", "Table"), "text", 20),
    Field("figures", Text("Figures", "Chiffres"), "prose", 70),
    Field("edition", Text("Edition", "Édition"), "text", 13),
    Field("origin", Text("Origin", "Origine"), "prose", 60),
)


def pages(study: Study) -> list[Page]:
    numbers: dict[object, int] = {}
    sources: list[list[Item]] = []
    rows: list[list[Item]] = []
    fields = [
        *(_FIELDS[:-1] if study.profile or not study.handbooks else _FIELDS[: -1 - len(FACTORS)]),
        *[_HANDBOOK] * bool(study.handbooks),
        _FIELDS[-1],
    ]
    for line in study.lines:
        model = model_of(line, study)
        origins = origins_of(line, study)
        if origins and origins not in numbers:
            numbers[origins] = len(numbers) + 1
            sources += [
                [numbers[origins], rated_as(line), *origin_cells(origin)] for origin in origins
            ]
        cells = _row(line, study, model)[: len(fields) - 1 - bool(study.handbooks)]
        rows.append(
            [*cells, *[handbook_factors(line, study)] * bool(study.handbooks), numbers.get(origins)]
        )
    title = Text("Parts, line by line", "Composants, ligne par ligne")
    how = Text(
        "To correct a line, fill in its FIDES columns in the parts list and compute again. λ each "
        "= physical rate × Π induced × Π PM × Π process × Π of the family.",
        "Pour corriger une ligne, remplissez ses colonnes FIDES dans la nomenclature et "
        "recalculez. λ unitaire = taux physique × Π induit × Π PM × Π process × Π de la famille.",
    )
    source_title = Text("Origin of the coefficients", "Origine des coefficients")
    second_hand = Text(
        "The guide and the handbook were not consulted: these figures come from public "
        "implementations on "
        "GitHub, named as owner/repository@commit:file.",
        "Le guide et le handbook n'ont pas été consultés : ces chiffres viennent de réalisations "
        "publiques sur "
        "GitHub, notées propriétaire/dépôt@commit:fichier.",
    )
    source_fields = [_FIELDS[-1], Field("model", _FIELDS[8].heading, "prose", 36), *ORIGIN_FIELDS]
    return [
        Page(
            PARTS_NAME,
            title,
            [
                how
                if study.profile
                else Text(
                    "To correct a line, fill in its MIL columns in the parts list and compute "
                    "again.",
                    "Pour corriger une ligne, remplissez ses colonnes MIL dans la nomenclature et "
                    "recalculez.",
                )
            ],
            listings=[Listing("parts", title, fields, rows)],
            pages_wide=2,
        ),
        Page(
            SOURCES_NAME,
            source_title,
            [second_hand],
            listings=[Listing("sources", source_title, source_fields, sources)],
        ),
    ]


def origins_of(line: Line, study: Study) -> tuple[Origin, ...]:
    if line.handbook_row is not None:
        groups = (rates.groups[line.handbook_row] for rates in study.handbooks[line.method].rates)
        return tuple(dict.fromkeys(o for group in groups if group for o in group.trail.origins))
    if model := model_of(line, study):
        return model.origins
    if line.status != "rated":
        return ()
    return (Origin("given rate", (("FIT", f"{line.fit_each:g}"),), "", line.origin or "", False),)


def handbook_factors(line: Line, study: Study) -> Text | None:
    """Return the figures of each phase, per million hours, and what weighs them."""
    if line.handbook_row is None:
        return None
    handbook, row, text = study.handbooks[line.method], line.handbook_row, NOTHING
    for phase, rates, weight in zip(
        handbook.phases, handbook.rates, handbook.weights[:, row].tolist(), strict=True
    ):
        figures = rates.factors(row) | ({"×": weight} if weight != 1 else {})
        said = (
            Text("{name} {x}", "{name} {x}").format(name=name, x=float(f"{x:.3g}"))
            for name, x in figures.items()
        )
        text += located(
            phase.name,
            Text(*("; ".join(parts) + "." for parts in zip(*map(astuple, said), strict=True))),
        )
    return text


def model_of(line: Line, study: Study) -> Model | None:
    return (
        study.prediction.models[line.engine_row]
        if study.prediction and line.engine_row is not None
        else None
    )


def rated_as(line: Line) -> Text | None:
    if line.status == "rated" and (line.engine_row, line.handbook_row) == (None, None):
        return Text("rate given: {origin}", "taux saisi : {origin}").format(
            origin=line.origin or "?"
        )
    part = line.inputs.get("part")
    if part is None:
        return None
    package, pins = line.inputs.get("package"), line.inputs.get("pins")
    options = [
        item
        for item in line.inputs.get("options", "").split("; ")
        if item and not item.startswith("edition")
    ]
    count = (
        (Text("1 pin", "1 broche") if pins == 1 else Text("{n} pins", "{n} broches")).format(n=pins)
        if pins
        else None
    )
    label = (_LABELS if line.method == FIDES else handbook_tables.PARTS.labels).get(part, part)
    package = (MOUNTINGS.labels | LED_PACKAGES.labels).get(package or "", package)
    return listing(filter(None, [label, package, count, *options]))


def factors(prediction: Prediction, row: int) -> list[float]:
    """Return the figures of `FACTORS`, whose product without the placement and sensitivity is λ."""
    model = prediction.models[row]
    assert model is not None
    pi_pm, pi_process = float(prediction.pi_pm[row]), float(prediction.pi_process[row])
    by_phase = prediction.breakdown_fit[row].sum(axis=1) / (
        pi_pm * pi_process * model.family_factor
    )
    physical = float((by_phase / prediction.pi_induced[row]).sum())
    induced = (
        float(by_phase.sum()) / physical if physical else float(prediction.pi_induced[row].mean())
    )
    return [
        physical,
        float(prediction.placement[row]),
        model.sensitivity,
        induced,
        pi_pm,
        pi_process,
        model.family_factor,
    ]


def origin_cells(origin: Origin) -> list[Item]:
    figures = ", ".join(f"{name} = {value}" for name, value in origin.figures)
    disputed = Text("{edition}, disputed", "{edition}, contesté").format(edition=origin.edition)
    return [
        origin.table,
        figures,
        Toned(disputed, "warning") if origin.disputed else origin.edition.replace(";", ", "),
        origin.source,
    ]


def _row(line: Line, study: Study, model: Model | None) -> list[Item]:
    rated = line.status == "rated"
    place = line.record.place("part" if line.method == FIDES else "mil_part")
    figures: list[Item] = [None] * len(FACTORS)
    if model and study.prediction and line.engine_row is not None:
        figures = [*factors(study.prediction, line.engine_row)]
    return [
        line.label,
        Link(place.cell, place) if place else None,
        line.wording.value or next(iter(line.wording.numbers), line.wording.description[:60]),
        line.count,
        STATUSES[line.status],
        line.fit_each,
        line.fit if rated else None,
        line.fit / study.lambda_fit if rated and study.lambda_fit else None,
        rated_as(line),
        line.basis or NOTHING,
        line.obstacle or listing(line.assumed.values()),
        line.assembly,
        line.inputs.get("stress")
        if (model and model.stress_meaning) or "stress" in line.assumed
        else line.stress
        if line.method != FIDES
        else None,
        line.inputs.get("temp_rise")
        if (model and model.takes_rise) or "temp_rise" in line.assumed
        else line.rise
        if line.method != FIDES
        else None,
        *figures,
    ]
