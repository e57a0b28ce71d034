"""`xlrel explain`: how one part or one cell got its number."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from xlrel import pipeline
from xlrel.analyses.findings_sheet import LEVEL_WORDS
from xlrel.analyses.fmeca.explaining import item_pages
from xlrel.analyses.fmeca.solving import solve
from xlrel.analyses.prediction import part_pages
from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.rating import Study, rate_study
from xlrel.analyses.workspace import Request
from xlrel.engine import fides
from xlrel.engine.fides import LifeProfile, Prediction
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.engine.fmeca.names import same
from xlrel.findings import Place, Refusal, Remark
from xlrel.functions import FUNCTIONS
from xlrel.functions.coercion import coerce, coerce_table
from xlrel.language import Language, Text, listing
from xlrel.presentation import Field, Figure, Item, Listing, Page, Toned, plain_text
from xlrel.words import nearest, suggestion
from xlrel.workbook.addresses import Area, Position, a1
from xlrel.workbook.book import Sheet
from xlrel.workbook.formula_text import unquoted
from xlrel.workbook.store import current_values
from xlrel.workbook.values import CellError, Grid, Value

_LAMBDA_ARGUMENTS = 11


def explain(path: Path, what: str, request: Request) -> str:
    found, language = pages(path, what, request)
    return "\n\n".join(plain_text(page, language) for page in found)


def pages(path: Path, what: str, request: Request) -> tuple[list[Page], Language]:
    """`what` is a designator, or a cell such as `Parts!H5`. A bare `C4` is a designator first."""
    sheet_name, _, address = what.strip().rpartition("!")
    area = Area.parse(address)
    evaluation = pipeline.evaluate(path, request)
    study, language = evaluation.workspace.get(rate_study), evaluation.workspace.language
    lines = study.lines if study else []
    chosen = (
        []
        if sheet_name
        else [
            line for line in lines if what.strip().casefold() in map(str.casefold, line.designators)
        ]
    )
    solved = evaluation.workspace.get(solve)
    if items := [
        item for item in (solved.result.items if solved else []) if same(item.name) == same(what)
    ]:
        parts = [_line_page(line, study, evaluation.remarks) for line in chosen if study]
        return [*parts, *item_pages(items)], language
    if (
        not chosen
        and area
        and (sheet := _sheet_of(evaluation, unquoted(sheet_name), area.corner, bool(study)))
    ):
        row_of = (sheet.name, area.top - 1)
        chosen = [
            line for line in lines if (line.record.table.grid.sheet, line.record.row) == row_of
        ]
        entries = solved.read.entries if solved else []
        rows = {
            n for n, entry in enumerate(entries) if (entry.section.grid.sheet, entry.row) == row_of
        }
        if solved and rows and area.corner not in sheet.formulas:
            items = [item for item in solved.result.items if not rows.isdisjoint(item.rows)]
            if items:
                return list(item_pages(items)), language
        if not chosen or area.corner in sheet.formulas:
            corner = next(
                (p for p, f in sheet.formulas.items() if f.area and f.area.overlaps(area)),
                area.corner,
            )
            traced = pipeline.evaluate(path, request, watched=(sheet.name, corner))
            return list(_cell_pages(traced, sheet.name, area.corner, corner)), language
    if not chosen or study is None:
        text = Text(
            "{name} has no designator or cell {what}: give one such as R12, or Sheet!B4.",
            "{name} n'a ni repère ni cellule {what} : donnez par exemple R12, ou Feuille!B4.",
        ).format(name=path.name, what=what)
        names = [name for line in lines for name in line.designators]
        near = nearest(
            what, names + [item.name for item in (solved.result.items if solved else [])]
        )
        raise Refusal("unknown_target", text + suggestion(near) if near else text)
    return [_line_page(line, study, evaluation.remarks) for line in chosen], language


def _sheet_of(
    evaluation: pipeline.Evaluation, name: str, position: Position, has_parts: bool
) -> Sheet | None:
    if name:
        return evaluation.book.sheet(name)
    sheets = [] if has_parts else [sheet for sheet in evaluation.book.sheets if not sheet.is_ours]
    with_formula = (sheet for sheet in sheets if position in sheet.formulas)
    return next(with_formula, None) or next(
        (sheet for sheet in sheets if position in sheet.values), None
    )


def _line_page(line: Line, study: Study, remarks: list[Remark]) -> Page:
    place, wording = line.place, line.wording
    title = Text("{label}, at {place}", "{label}, en {place}").format(label=line.label, place=place)
    said = listing(
        filter(None, [wording.value, wording.footprint, wording.description, *wording.numbers[:2]])
    )
    facts: dict[Text, Item] = {
        Text("The line says", "La ligne dit"): said if said.en else None,
        Text("Status", "État"): part_pages.STATUSES[line.status].text,
        Text("Why", "Cause"): line.obstacle,
        Text("Recognised from", "Reconnu d'après"): line.basis,
        Text("Rated as", "Calculé comme"): part_pages.rated_as(line),
        Text("Assumed", "Hypothèses"): listing(line.assumed.values()) if line.assumed else None,
        Text("Stress", "Contrainte"): line.inputs.get("stress")
        if "stress" in line.assumed
        else line.stress,
        Text("Factors, per 10⁶ h", "Facteurs, par 10⁶ h"): part_pages.handbook_factors(line, study),
        Text("Temperature rise (°C)", "Échauffement (°C)"): line.inputs.get("temp_rise"),
        Text("Life profile", "Profil de vie"): study.profile.name
        if study.profile and line.engine_row is not None
        else None,
        Text("λ of one part (FIT)", "λ d'un composant (FIT)"): line.fit_each,
        Text("λ of the line (FIT)", "λ de la ligne (FIT)"): line.fit
        if line.status == "rated"
        else None,
    }
    figures = [
        Figure(label, value)
        for label, value in facts.items()
        if isinstance(value, float | str | Text)
    ]
    listings = []
    if study.prediction and study.profile and line.engine_row is not None:
        listings = _rate_listings(study.prediction, line.engine_row, study.profile.profile)
    elif line.handbook_row is not None:
        origins = [part_pages.origin_cells(each) for each in part_pages.origins_of(line, study)]
        listings = [
            Listing(
                "origins", Text("Coefficients", "Coefficients"), part_pages.ORIGIN_FIELDS, origins
            )
        ]
    row = line.record.row + 1
    own = [
        r
        for r in remarks
        if r.place
        and place
        and r.place.sheet == place.sheet
        and re.search(rf"\D{row}$", r.place.cell)
    ]
    return Page(
        "",
        title,
        figures=figures,
        listings=[*listings, *_findings([r for r in own if r.code != "input_assumed"])],
    )


def _rate_listings(prediction: Prediction, row: int, profile: LifeProfile) -> list[Listing]:
    model = prediction.models[row]
    assert model is not None
    factors: list[list[Item]] = [
        [field.heading, value]
        for field, value in zip(
            part_pages.FACTORS, part_pages.factors(prediction, row), strict=True
        )
    ]
    factors.insert(
        2, [Text("Π ruggedising", "Π durcissement"), float(prediction.pi_ruggedising[row])]
    )
    shares = prediction.breakdown_fit[row]
    phases: list[list[Item]] = [
        [phase.name, float(induced), *fits.tolist(), float(fits.sum())]
        for phase, induced, fits in zip(
            profile.phases, prediction.pi_induced[row], shares, strict=True
        )
    ]
    phase_fields = [
        Field("phase", Text("Phase", "Phase"), "text"),
        Field("pi_induced", Text("Π induced", "Π induit")),
        *(Field(key, label) for key, label in MECHANISM_WORDS.labels.items()),
        Field("total", Text("Total", "Total")),
    ]
    product = Text(
        "λ = physical rate × Π induced × Π PM × Π process × Π of the family",
        "λ = taux physique × Π induit × Π PM × Π process × Π de la famille",
    )
    origins = [part_pages.origin_cells(origin) for origin in model.origins]
    return [
        Listing(
            "factors",
            product,
            [
                Field("factor", Text("Factor", "Facteur"), "text"),
                Field("value", Text("Value", "Valeur")),
            ],
            factors,
        ),
        Listing(
            "phases",
            Text("By phase and stress, in FIT", "Par phase et contrainte, en FIT"),
            phase_fields,
            phases,
        ),
        Listing("origins", Text("Coefficients", "Coefficients"), part_pages.ORIGIN_FIELDS, origins),
    ]


def _findings(remarks: Sequence[Remark]) -> list[Listing]:
    fields = [
        Field("level", Text("Level", "Niveau"), "text"),
        Field("message", Text("Message", "Message"), "prose"),
    ]
    rows: list[list[Toned | Text]] = [
        [LEVEL_WORDS[remark.level], remark.text] for remark in remarks
    ]
    return [Listing("findings", Text("Findings", "Constats"), fields, rows)] if rows else []


def _cell_pages(
    evaluation: pipeline.Evaluation, name: str, position: Position, corner: Position
) -> Iterator[Page]:
    sheet, trace = evaluation.book.sheet(name), evaluation.calculation.trace
    assert sheet is not None
    place = Place(name, a1(position))
    value = current_values(sheet, evaluation.calculation.changes.get(sheet)).get(position)
    figures = [Figure(Text("Value", "Valeur"), _shown(value))]
    if trace:
        how = (
            Text("kept as the file stored it", "conservée telle qu'enregistrée")
            if trace.kept
            else Text("computed by xlrel", "calculée par xlrel")
        )
        figures = [
            Figure(Text("Formula", "Formule"), f"={sheet.formulas[corner].text}"),
            Figure(figures[0].label, figures[0].value, note=how),
        ]
    own = [r for r in evaluation.remarks if r.place == place and r.level != "note"]
    yield Page("", Text(str(place), str(place)), figures=figures, listings=_findings(own))
    for function_name, arguments, outcome in trace.calls if trace else []:
        parameters = FUNCTIONS[function_name].parameters
        names = [parameter.name for parameter in parameters] + [""] * len(arguments)
        figures = [
            Figure(Text(n, n), _shown(a))
            for n, a in zip(names, arguments, strict=False)
            if a is not None
        ]
        figures.append(Figure(Text("Result", "Résultat"), _shown(outcome.value)))
        listings = _findings(outcome.remarks)
        cells = [*arguments, *[None] * _LAMBDA_ARGUMENTS][:_LAMBDA_ARGUMENTS]
        single = sum(isinstance(cell, Grid) for cell in cells) == 1 and not isinstance(
            outcome.value, CellError
        )
        if function_name in ("FIDES_LAMBDA", "FIDES_BREAKDOWN") and single:
            given: list[Any] = [
                coerce_table(cell, p).content if isinstance(cell, Grid) else coerce(cell, p)
                for cell, p in zip(cells, parameters, strict=False)
            ]
            listings = _rate_listings(fides.failure_rates(*given), 0, given[1]) + listings
        yield Page("", Text(function_name, function_name), figures=figures, listings=listings)


def _shown(value: Value) -> str | Text:
    if isinstance(value, Grid):
        return Text("{rows} × {columns} cells", "{rows} × {columns} cellules").format(
            rows=value.shape[0], columns=value.shape[1]
        )
    return (
        Text("blank", "vide") if value is None else Text("{value}", "{value}").format(value=value)
    )
