"""What the sheets of system models share: their settings, objectives and curves."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from xlrel.analyses.forms.form import Filled
from xlrel.analyses.forms.results import Results, banded, figure_text
from xlrel.engine.arrays import BoolArray
from xlrel.engine.estimates import Estimate
from xlrel.engine.systems.markov import Chain
from xlrel.engine.systems.simulation import CURVE_STEPS, DEFAULT_HISTORIES, HISTORIES, Tally
from xlrel.functions import measures
from xlrel.functions.figures import LABELS
from xlrel.functions.models.graphs import dependability
from xlrel.language import Text
from xlrel.presentation import Trace
from xlrel.quantities import NUMBER
from xlrel.workbook.tables import column

TOP = column(
    "top",
    "Top",
    "Sommet",
    None,
    "Blank means the row that no other uses.",
    "Vide : la ligne qu'aucune autre n'utilise.",
)
OBJECTIVES = (
    column(
        "objective",
        "Reliability to reach",
        "Fiabilité à atteindre",
        measures.FRACTION,
        "Optional, at the end of the mission.",
        "Facultatif, en fin de mission.",
    ),
    column(
        "availability_objective",
        "Availability to reach",
        "Disponibilité à atteindre",
        measures.FRACTION,
        "Optional: the simulated mean, or else the long run.",
        "Facultatif : la moyenne simulée, ou sinon le régime établi.",
    ),
)
SIMULATION = (
    column(
        "histories",
        "Histories",
        "Histoires",
        (NUMBER, HISTORIES),
        "How many missions to simulate. If given, the model is simulated.",
        "Le nombre de missions à simuler. S'il est donné, le modèle est simulé.",
    ),
    measures.CONFIDENCE,
    measures.SEED,
)
OVER_TIME = Text("Over time", "Au cours du temps")


def at_time(hours: float) -> Text:
    return Text("Mission of {hours} h.", "Mission de {hours} h.").format(hours=figure_text(hours))


def histories_of(sheet: Filled, results: Results) -> int:
    results.confidence = sheet.number("confidence", 0.9)
    count = int(sheet.number("histories", DEFAULT_HISTORIES))
    results.lines.append(
        Text(
            "Simulated: {n} histories, seed {seed}.", "Simulation : {n} histoires, graine {seed}."
        ).format(n=count, seed=sheet.seed)
    )
    results.data["histories"] = count
    return count


def judge(sheet: Filled, results: Results, key: str, reached: Estimate | float | None) -> None:
    """The margin is the failure that the objective allows, over that of the model."""
    if (objective := sheet.optional(key)) is None:
        return
    if reached is None:
        sheet.say(
            "warning",
            "input_ignored",
            Text(
                "This objective cannot be judged: its figure is not computed.",
                "Cet objectif ne peut pas être jugé : sa grandeur n'est pas calculée.",
            ),
            key,
        )
        return
    found = reached if isinstance(reached, Estimate) else Estimate(reached)
    is_met, is_sure = (
        found.value >= objective,
        not (found.lower or found.value) < objective <= (found.upper or found.value),
    )
    verdict = (
        Text("{objective} is met.", "{objective} est atteint.")
        if is_met
        else Text("{objective} is missed.", "{objective} n'est pas atteint.")
    )
    verdict = verdict.format(objective=objective)
    if not is_sure:
        verdict += Text(
            "It lies inside the interval: simulate more histories.",
            "Il est dans l'intervalle : simulez plus d'histoires.",
        )
    ratio = Text(
        "The failure allowed, over that computed.", "La défaillance admise, sur celle calculée."
    )
    margin = (1 - objective) / (1 - found.value) if found.value < 1 else np.inf
    results.figure(
        key.replace("objective", "margin"),
        margin,
        verdict + ratio,
        "warning" if not is_sure else "good" if is_met else "bad",
    )
    results.data["objective_met"] = is_met and results.data.get("objective_met", True)
    if not is_met:
        sheet.say("warning", "objective_missed", sheet.form.labels[key].heading + verdict, key)


def show_tally(results: Results, tally: Tally, names: Mapping[str, str]) -> dict[str, Estimate]:
    """`names` has the figures to show, and the key of each."""
    confidence = results.confidence or 0.9
    figures = tally.figures(confidence)
    for key, name in names.items():
        results.figure(name, figures[key])
    for key, name, curve in (
        ("reliability", names["reliability"], tally.reliability),
        ("availability", "point_availability", tally.availability),
    ):
        if key in names:
            rows = (
                (time, each.value, each.lower, each.upper)
                for time, each in zip(tally.times, curve(confidence), strict=True)
            )
            listing = results.listing(
                f"simulated_{key}", LABELS[name].name, ["time", name, "lower", "upper"], rows
            )
            results.plot(listing.title, *banded(listing, "time", name))
    return figures


def show_chain(
    sheet: Filled, results: Results, chain: Chain, down: BoolArray, hours: float | None
) -> None:
    figures = dependability(chain, down, hours)
    for key, value in figures.items():
        results.figure(
            key, value, shown_first="unreliability" not in key and "unavailability" not in key
        )
    judge(sheet, results, "objective", figures.get("reliability"))
    judge(sheet, results, "availability_objective", figures["steady_availability"])
    if hours:
        times = np.linspace(0, hours, CURVE_STEPS + 1)
        rows = zip(
            times,
            1 - chain.unreliability(down, times),
            chain.probabilities(times) @ ~down,
            strict=True,
        )
        listing = results.listing(
            "curves", OVER_TIME, ["time", "reliability", "point_availability"], rows
        )
        for key in ("reliability", "point_availability"):
            results.plot(LABELS[key].name, Trace(listing, "time", key))
