"""The sheet `xlrel Prediction`: the rate against its objective, and what makes it up."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from xlrel.analyses.audit.results import PI_PROCESS, PI_RUGGEDISING
from xlrel.analyses.prediction import part_pages
from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.rating import Factor, Study, rate_study
from xlrel.analyses.profile.results import all_profiles
from xlrel.analyses.settings import SETTINGS
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.engine.parts.designators import compact
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError
from xlrel.language import NOTHING, Text, located, spell
from xlrel.presentation import Chart, Field, Figure, Item, Listing, Page, Tone

NAME = "xlrel Prediction"

_RATE = Field("lambda_fit", Text("λ (FIT)", "λ (FIT)"))
_MTBF = Field("mtbf_hours", Text("MTBF (h)", "MTBF (h)"), width=15)
_SHARE = Field("share", Text("Share", "Part"), "percent")
_GIVEN = Text("Rates given", "Taux saisis")
_FAMILIES = {
    "ic": Text("Integrated circuits", "Circuits intégrés"),
    "discrete": Text("Discretes", "Discrets"),
    "led": Text("LEDs", "DEL"),
    "optocoupler": Text("Optocouplers", "Optocoupleurs"),
    "resistor": Text("Resistors", "Résistances"),
    "capacitor": Text("Capacitors", "Condensateurs"),
    "magnetic": Text("Magnetics", "Magnétiques"),
    "quartz": Text("Quartz", "Quartz"),
    "pcb": Text("Bare boards", "Circuits imprimés"),
    "connector": Text("Connectors", "Connecteurs"),
    "board": Text("Board functions", "Fonctions de carte"),
    "user": Text("Your models", "Vos modèles"),
}
_SOURCES = {
    "imposed": Text("Imposed in the settings.", "Imposé dans les réglages."),
    "audit": Text("From the audit.", "D'après l'audit."),
    "default": Text(
        "The guide's default: there is no audit.", "Valeur par défaut du guide, faute d'audit."
    ),
}
_SHIFTS_DEGC = range(-20, 41, 10)
_PARETO_LINES = 15
_CURVE_POINTS = 10


def analyse(workspace: Workspace) -> Analysis | None:
    study = workspace.get(rate_study)
    if study is None:
        return None
    usable = study.profile is not None and study.count("rated") > 0
    if study.profile and not usable:
        nothing = Text(
            "No part could be rated, so there is no failure rate.",
            "Aucun composant n'a pu être calculé : il n'y a pas de taux.",
        )
        workspace.say("error", "part_unrated", nothing, study.lines[0].place)
    headline = (
        _headline(study, workspace)
        if usable
        else [
            Figure(
                Text("Failure rate", "Taux de défaillance"),
                "-",
                note=Text("Not computed: see the findings.", "Non calculé : voir les constats."),
                tone="bad",
            ),
            _counts(study),
        ]
    )
    title = Text("FIDES {edition} prediction", "Prévision FIDES {edition}").format(
        edition=study.settings.edition
    )
    if study.settings.product:
        title = located(study.settings.product, title)
    pages = part_pages.pages(study)
    if usable:
        listings = _listings(study, workspace)
        pages.insert(0, Page(NAME, title, [], headline, list(listings.values()), _charts(listings)))
    else:
        pages.insert(0, Page(NAME, title, [], headline))
    return Analysis(
        "prediction",
        study.lines[0].record.table.grid.sheet,
        _json(study, usable, workspace),
        pages,
        headline,
    )


def _mtbf(fit: float) -> float:
    return FIT_HOURS / fit if fit else math.inf


def _reliability(fit: float, hours: float) -> float:
    return math.exp(-fit * hours / FIT_HOURS)


def _allowed_fits(study: Study) -> dict[str, float]:
    """Return the highest rate that meets each objective."""
    settings, allowed = study.settings, {}
    if settings.mtbf_objective:
        allowed["mtbf_objective"] = FIT_HOURS / settings.mtbf_objective
    if settings.reliability_objective:
        failures = -math.log(settings.reliability_objective)
        allowed["reliability_objective"] = FIT_HOURS * failures / settings.mission_hours
    return allowed


def _unrated_names(study: Study) -> list[str]:
    lines = (line for line in study.lines if line.status == "unrated")
    return [name for line in lines for name in line.designators or [line.label]]


def _json(study: Study, usable: bool, workspace: Workspace) -> dict[str, Any]:
    fit, allowed = study.lambda_fit, _allowed_fits(study).values()
    return {
        "method": "fides",
        "edition": study.settings.edition,
        "fitted_parts": study.count("rated", "unrated", "excluded"),
        "rated_parts": study.count("rated"),
        "excluded_parts": study.count("excluded"),
        "unrated_parts": study.count("unrated"),
        "unfitted_parts": study.count("unfitted"),
        "lambda_fit": fit if usable else None,
        "mtbf_hours": _mtbf(fit) if usable and fit else None,
        "mission_hours": study.settings.mission_hours,
        "reliability": _reliability(fit, study.settings.mission_hours) if usable else None,
        "objective_met": fit <= min(allowed) if allowed and usable else None,
        "complete": usable and not study.count("unrated"),
        "unrated": _unrated_names(study),
        "profile": spell(study.profile.name, workspace.language) if study.profile else None,
        "default_profile": bool(study.profile and study.profile.is_default),
        "pi_process": study.pi_process.value,
        "pi_ruggedising": study.pi_ruggedising.value,
    }


def _headline(study: Study, workspace: Workspace) -> list[Figure]:
    assert study.profile is not None
    settings, fit = study.settings, study.lambda_fit
    caveat = NOTHING
    if unrated := study.count("unrated"):
        caveat = Text(
            "Incomplete: parts left out: {n} ({names}).",
            "Incomplet : composants non comptés : {n} ({names}).",
        )
        caveat = caveat.format(n=unrated, names=compact(_unrated_names(study), most=8))
    profile = Text("Life profile: {name}.", "Profil de vie : {name}.").format(
        name=study.profile.name
    )
    if study.profile.is_default:
        profile = Text(
            "Default life profile: indoors, 10 h a day.",
            "Profil de vie par défaut : intérieur, 10 h par jour.",
        )
    doubtful = bool(unrated or study.profile.is_default)
    figures = [
        Figure(
            Text("Failure rate", "Taux de défaillance"),
            fit,
            "FIT",
            caveat + profile,
            "warning" if doubtful else "",
        ),
        Figure(
            Text("MTBF", "MTBF"),
            _mtbf(fit) if fit else "∞",
            "h",
            Text("In calendar hours.", "En heures calendaires."),
        ),
        Figure(
            Text("Reliability at {hours} h", "Fiabilité à {hours} h").format(
                hours=settings.mission_hours
            ),
            _reliability(fit, settings.mission_hours),
            style="probability",
        ),
    ]
    for key, allowed in _allowed_fits(study).items():
        target, label, met = getattr(settings, key), SETTINGS[key].heading, fit <= allowed
        verdict = Text("Met", "Tenu") if met else Text("Missed", "Manqué")
        if met and unrated:
            verdict = Text("Met by the rated parts alone", "Tenu par les seuls composants calculés")
        note = Text(
            "{verdict}: the rate is {share} % of the {allowed} FIT allowed.",
            "{verdict} : le taux vaut {share} % des {allowed} FIT permis.",
        )
        note = note.format(
            verdict=verdict, share=round(100 * fit / allowed), allowed=float(f"{allowed:.4g}")
        )
        tone: Tone = "bad" if not met else "warning" if unrated else "good"
        in_hours = key == "mtbf_objective"
        figures.append(
            Figure(
                label,
                target,
                "h" if in_hours else "",
                note,
                tone,
                "number" if in_hours else "probability",
            )
        )
        if not met:
            workspace.say("warning", "objective_missed", located(label, note), settings.places[key])
    return [
        *figures,
        _counts(study),
        _factor(PI_PROCESS, study.pi_process),
        _factor(PI_RUGGEDISING, study.pi_ruggedising),
    ]


def _counts(study: Study) -> Figure:
    note = Text(
        "Of {fitted} fitted: {unrated} unrated, {excluded} set aside as not components. Not "
        "fitted: {unfitted}.",
        "Sur {fitted} montés : {unrated} non calculés, {excluded} écartés car non électroniques. "
        "Non montés : {unfitted}.",
    )
    counts = {status: study.count(status) for status in ("unrated", "excluded", "unfitted")}
    note = note.format(fitted=study.count("rated", "unrated", "excluded"), **counts)
    return Figure(
        Text("Parts rated", "Composants calculés"), study.count("rated"), note=note, style="integer"
    )


def _factor(label: Text, factor: Factor) -> Figure:
    worst = Text(
        "It is incomplete, so its worst case is used.",
        "Il est incomplet : son pire cas est retenu.",
    )
    note = _SOURCES[factor.source] + (worst if factor.is_provisional else NOTHING)
    return Figure(label, factor.value, note=note, tone="warning" if factor.is_provisional else "")


def _shares(
    key: str,
    title: Text,
    heading: Text,
    fits: Mapping[Any, float],
    total: float,
    ranked: bool = True,
) -> Listing:
    items = sorted(fits.items(), key=lambda item: -item[1]) if ranked else fits.items()
    rows: list[list[Item]] = [[name, fit, fit / total if total else 0.0] for name, fit in items]
    return Listing(key, title, [Field("name", heading, "text", 34), _RATE, _SHARE], rows)


def _listings(study: Study, workspace: Workspace) -> dict[str, Listing]:
    assert study.prediction is not None and study.profile is not None
    total, profile, models = study.lambda_fit, study.profile.profile, study.prediction.models
    rated = [line for line in study.lines if line.status == "rated"]

    def summed(group: Callable[[Line], object]) -> dict[Any, float]:
        fits: dict[Any, float] = {}
        for line in rated:
            fits[group(line)] = fits.get(group(line), 0.0) + line.fit
        return fits

    def family(line: Line) -> Text:
        model = None if line.engine_row is None else models[line.engine_row]
        return _FAMILIES[model.family] if model else _GIVEN

    breakdown = np.tensordot(study.weights, np.nan_to_num(study.prediction.breakdown_fit), axes=1)
    given = {_GIVEN: study.given_fit} if study.given_fit else {}
    by_phase: dict[Any, float] = {}
    for phase, fit in zip(profile.phases, breakdown.sum(axis=1).tolist(), strict=True):
        by_phase[phase.name] = by_phase.get(phase.name, 0.0) + fit
    by_stress = dict(
        zip(MECHANISM_WORDS.labels.values(), breakdown.sum(axis=0).tolist(), strict=True)
    )
    listings = [
        _pareto(rated, total),
        _shares(
            "by_family",
            Text("By family", "Par famille"),
            Text("Family", "Famille"),
            summed(family),
            total,
        ),
        _shares(
            "by_assembly",
            Text("By assembly", "Par ensemble"),
            Text("Assembly", "Ensemble"),
            summed(_assembly),
            total,
        ),
        _shares(
            "by_phase",
            Text("By phase", "Par phase"),
            Text("Phase", "Phase"),
            by_phase | given,
            total,
            ranked=False,
        ),
        _shares(
            "by_stress",
            Text("By stress", "Par contrainte"),
            Text("Stress", "Contrainte"),
            by_stress | given,
            total,
            ranked=False,
        ),
        _against_temperature(study),
        _against_time(study),
    ]
    if len(profiles := all_profiles(workspace)) > 1:
        fits = {name: study.fit_under(other) for name, other in profiles.items()}
        rows: list[list[Item]] = [[name, fit, _mtbf(fit)] for name, fit in fits.items()]
        fields = [Field("name", Text("Profile", "Profil"), "text"), _RATE, _MTBF]
        listings.append(
            Listing(
                "by_profile",
                Text("Under each life profile", "Sous chaque profil de vie"),
                fields,
                rows,
            )
        )
    return {table.key: table for table in listings}


def _assembly(line: Line) -> str:
    return line.assembly if line.copies == 1 else f"{line.assembly} × {line.copies:g}"


def _pareto(rated: list[Line], total: float) -> Listing:
    rows: list[list[Item]] = []
    cumulative = 0.0
    for line in sorted(rated, key=lambda line: -line.fit)[:_PARETO_LINES]:
        cumulative += line.fit / (total or 1)
        rows.append(
            [
                compact(line.designators, most=1) or line.label,
                line.fit,
                line.fit / (total or 1),
                cumulative,
                line.wording.value,
            ]
        )
    fields = [
        Field("name", Text("Line", "Ligne"), "text", 34),
        _RATE,
        _SHARE,
        Field("cumulative", Text("Cumulative share", "Part cumulée"), "percent"),
        Field("value", Text("Value", "Valeur"), "text", 30),
    ]
    return Listing(
        "pareto", Text("Largest contributors", "Plus fortes contributions"), fields, rows
    )


def _against_temperature(study: Study) -> Listing:
    assert study.profile is not None
    rows: list[list[Item]] = []
    for shift in _SHIFTS_DEGC:
        with contextlib.suppress(InputError):  # the shifted profile may be out of bounds
            fit = study.fit_under(study.profile.profile.warmer(shift))
            rows.append([shift, fit, _mtbf(fit)])
    fields = [
        Field(
            "shift_degc",
            Text("Change in every temperature (°C)", "Écart sur toutes les températures (°C)"),
            "integer",
        ),
        _RATE,
        _MTBF,
    ]
    return Listing(
        "temperature", Text("Rate against temperature", "Taux selon la température"), fields, rows
    )


def _against_time(study: Study) -> Listing:
    settings = study.settings
    fields = [
        Field("hours", Text("Time (h)", "Temps (h)"), "integer"),
        Field("reliability", Text("R(t)", "R(t)"), "probability"),
    ]
    times = np.linspace(0, 2 * settings.mission_hours, _CURVE_POINTS + 1).tolist()
    rows: list[list[Item]] = [[hours, _reliability(study.lambda_fit, hours)] for hours in times]
    if limits := _allowed_fits(study).values():
        fields.append(Field("objective", Text("Objective", "Objectif"), "probability"))
        for row, hours in zip(rows, times, strict=True):
            row.append(_reliability(min(limits), hours))
    return Listing(
        "reliability", Text("Reliability over time", "Fiabilité dans le temps"), fields, rows
    )


def _charts(listings: dict[str, Listing]) -> list[Chart]:
    pareto, temperature, reliability = (
        listings["pareto"],
        listings["temperature"],
        listings["reliability"],
    )
    bars = [t for key, t in listings.items() if key.startswith("by_") and len(t.rows) > 1]
    return [
        Chart("pareto", pareto.title, pareto, "name", ["lambda_fit", "cumulative"]),
        *(Chart("bar", table.title, table, "name", ["lambda_fit"], most=20) for table in bars),
        Chart("line", temperature.title, temperature, "shift_degc", ["lambda_fit"]),
        Chart(
            "line",
            reliability.title,
            reliability,
            "hours",
            [field.key for field in reliability.fields[1:]],
        ),
    ]
