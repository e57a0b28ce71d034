"""What makes up a predicted rate, as tables and charts."""

from __future__ import annotations

import contextlib
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.methods import METHODS, STRESS
from xlrel.analyses.prediction.rating import Study
from xlrel.analyses.profile.results import all_profiles
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.engine.parts.designators import compact
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.presentation import Chart, Field, Item, Listing

_RATE = Field("lambda_fit", Text("λ (FIT)", "λ (FIT)"))
_MTBF = Field("mtbf_hours", Text("MTBF (h)", "MTBF (h)"), width=15)
_SHARE = Field("share", Text("Share", "Part"), "percent")
_GIVEN = Text("Rates given", "Taux saisis")
FAMILIES = {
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
    "relay": Text("Relays", "Relais"),
    "switch": Text("Switches", "Interrupteurs"),
    "fuse": Text("Fuses", "Fusibles"),
    "other": Text("Others", "Autres"),
    "user": Text("Your models", "Vos modèles"),
}
_SHIFTS_DEGC = range(-20, 41, 10)
_PARETO_LINES = 15
_CURVE_POINTS = 10


def mtbf_of(fit: float) -> float:
    return FIT_HOURS / fit if fit else math.inf


def reliability_of(fit: float, hours: float) -> float:
    return math.exp(-fit * hours / FIT_HOURS)


def allowed_fits(study: Study) -> dict[str, float]:
    """Return the highest rate that meets each objective."""
    settings, allowed = study.settings, {}
    if settings.mtbf_objective:
        allowed["mtbf_objective"] = FIT_HOURS / settings.mtbf_objective
    if settings.reliability_objective:
        failures = -math.log(settings.reliability_objective)
        allowed["reliability_objective"] = FIT_HOURS * failures / settings.mission_hours
    return allowed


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


def breakdowns(study: Study, workspace: Workspace) -> dict[str, Listing]:
    total = study.lambda_fit
    rated = [line for line in study.lines if line.status == "rated"]

    def summed(group: Callable[[Line], object]) -> dict[Any, float]:
        fits: dict[Any, float] = {}
        for line in rated:
            fits[group(line)] = fits.get(group(line), 0.0) + line.fit
        return fits

    def family(line: Line) -> Text:
        return (
            _GIVEN
            if (line.engine_row, line.handbook_row) == (None, None)
            else FAMILIES[line.family]
        )

    given = {_GIVEN: study.given_fit} if study.given_fit else {}
    by_phase: dict[Any, float] = defaultdict(float)
    by_stress: dict[Any, float] = {}
    if study.prediction and study.profile:
        breakdown = np.tensordot(
            study.weights, np.nan_to_num(study.prediction.breakdown_fit), axes=1
        )
        for phase, fit in zip(
            study.profile.profile.phases, breakdown.sum(axis=1).tolist(), strict=True
        ):
            by_phase[phase.name] += fit
        by_stress |= zip(
            MECHANISM_WORDS.labels.values(), breakdown.sum(axis=0).tolist(), strict=True
        )
    for method, handbook in study.handbooks.items():
        fits_by_phase = (np.nan_to_num(handbook.each_by_phase) @ handbook.counts).tolist()
        for stage, fit in zip(handbook.phases, fits_by_phase, strict=True):
            by_phase[stage.name] += fit
        by_stress[METHODS.labels[method]] = sum(fits_by_phase)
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
        *([_against_temperature(study)] if study.profile or STRESS in study.handbooks else []),
        _against_time(study),
    ]
    if study.profile and len(profiles := all_profiles(workspace)) > 1:
        fits = {name: study.fit_under(other) for name, other in profiles.items()}
        rows: list[list[Item]] = [[name, fit, mtbf_of(fit)] for name, fit in fits.items()]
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
    rows: list[list[Item]] = []
    for shift in _SHIFTS_DEGC:
        with contextlib.suppress(InputError):  # the shifted profile may be out of bounds
            fit = study.fit_when(shift)
            rows.append([shift, fit, mtbf_of(fit)])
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
    rows: list[list[Item]] = [[hours, reliability_of(study.lambda_fit, hours)] for hours in times]
    if limits := allowed_fits(study).values():
        fields.append(Field("objective", Text("Objective", "Objectif"), "probability"))
        for row, hours in zip(rows, times, strict=True):
            row.append(reliability_of(min(limits), hours))
    return Listing(
        "reliability", Text("Reliability over time", "Fiabilité dans le temps"), fields, rows
    )


def charts_of(listings: dict[str, Listing]) -> list[Chart]:
    pareto, reliability = listings["pareto"], listings["reliability"]
    bars = [t for key, t in listings.items() if key.startswith("by_") and len(t.rows) > 1]
    return [
        Chart("pareto", pareto.title, pareto, "name", ["lambda_fit", "cumulative"]),
        *(Chart("bar", table.title, table, "name", ["lambda_fit"], most=20) for table in bars),
        *(
            Chart("line", t.title, t, "shift_degc", ["lambda_fit"])
            for t in filter(None, [listings.get("temperature")])
        ),
        Chart(
            "line",
            reliability.title,
            reliability,
            "hours",
            [field.key for field in reliability.fields[1:]],
        ),
    ]
