"""A wear-out law given by its parameters: its curves, its mean life, burn-in, and drawn lives."""

from __future__ import annotations

import numpy as np

from xlrel.analyses.forms.form import Example, Filled, Form
from xlrel.analyses.forms.results import Results
from xlrel.engine.estimates import mean_of
from xlrel.engine.lifedata import Law, after_burn_in, bathtub, bertholon, best_burn_in
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.functions import measures, wear_out
from xlrel.functions.figures import LABELS
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.presentation import Trace
from xlrel.quantities import NUMBER
from xlrel.workbook.tables import column

_SETTINGS = (
    column(
        "rate",
        "Constant rate",
        "Taux constant",
        measures.RATE,
        "Of chance failures.",
        "Des défaillances aléatoires.",
    ),
    column(
        "shape",
        "Shape of the wear",
        "Forme de l'usure",
        measures.POSITIVE,
        "Weibull's β, above 1.",
        "Le β de Weibull, au-dessus de 1.",
    ),
    column(
        "scale",
        "Scale of the wear",
        "Échelle de l'usure",
        measures.DURATION,
        "Weibull's η, counted from the onset.",
        "Le η de Weibull, compté depuis le début de l'usure.",
    ),
    column(
        "onset",
        "Onset of the wear",
        "Début de l'usure",
        measures.AGE,
        "Blank means 0.",
        "Vide : 0.",
    ),
    column(
        "early_shape",
        "Shape of early failures",
        "Forme de la jeunesse",
        measures.FRACTION,
        "Optional, below 1: makes the whole bathtub.",
        "Facultatif, sous 1 : donne la baignoire entière.",
    ),
    column(
        "early_scale",
        "Scale of early failures",
        "Échelle de la jeunesse",
        measures.DURATION,
        "With their shape.",
        "Avec leur forme.",
    ),
    measures.MISSION,
    column(
        "burn_in",
        "Burn-in",
        "Déverminage",
        measures.AGE,
        "Optional, in hours of use. Blank means the best for the mission.",
        "Facultatif, en heures d'utilisation. Vide : le meilleur pour la mission.",
    ),
    column(
        "draws",
        "Lives to draw",
        "Vies à tirer",
        (NUMBER, Bounds(Text("", ""), 2, 100_000, whole=True)),
        "Optional: lists simulated lives.",
        "Facultatif : liste des vies simulées.",
    ),
    measures.SEED,
)


def _solve(sheet: Filled, results: Results) -> None:
    rate, wear = (
        sheet.number("rate"),
        (sheet.number("shape"), sheet.number("scale"), sheet.number("onset", 0.0)),
    )
    if (sheet.optional("early_shape"), sheet.optional("early_scale")) == (None, None):
        law = bertholon(rate, *wear)
    else:
        law = bathtub(rate, sheet.number("early_shape"), sheet.number("early_scale"), *wear)
    results.model = law
    results.figure("mean", law.mean())
    results.figure("b10", float(law.quantile(0.1)))
    end = float(law.quantile(0.99))
    ages = np.concatenate([np.geomspace(1e-4, 0.015, 6), np.linspace(0.025, 1, 40)]) * end
    rows = zip(ages, law.reliability(ages), FIT_HOURS * law.hazard(ages), strict=True)
    curves = results.listing(
        "curves",
        Text("Over time", "Au cours du temps"),
        ["time", "reliability", "hazard_fit"],
        rows,
    )
    results.plot(LABELS["hazard_fit"].name, Trace(curves, "time", "hazard_fit"))
    results.plot(LABELS["reliability"].name, Trace(curves, "time", "reliability"))
    if sheet.optional("mission") or sheet.optional("burn_in"):
        results.figure("reliability", float(law.reliability(sheet.number("mission"))))
        if law.early or sheet.optional("burn_in"):
            _burn_in(sheet, results, law, sheet.number("mission"))
    if draws := sheet.optional("draws"):
        lives, results.confidence = law.sample(np.random.default_rng(sheet.seed), int(draws)), 0.9
        results.figure("sample_mean", mean_of(lives, results.confidence))
        results.listing("lives", Text("Simulated lives", "Vies simulées"), ["life"], lives[:, None])


def _burn_in(sheet: Filled, results: Results, law: Law, mission: float) -> None:
    best, asked = best_burn_in(law, mission), sheet.optional("burn_in")
    hours = best if asked is None else asked
    results.figure("best_burn_in", best)
    reached = float(after_burn_in(law, hours, mission))
    results.figure(
        "burnt_in_reliability",
        reached,
        Text("After {hours} h.", "Après {hours} h.").format(hours=float(f"{hours:.4g}")),
    )
    results.figure("burn_in_gain", 1 - (1 - reached) / float(law.unreliability(mission)))
    results.figure("burn_in_loss", float(law.unreliability(hours)))
    results.figure("burnt_in_mean", law.residual_life(hours))
    if longest := 2 * max(best, hours):
        ages = np.linspace(0, 1, 25) ** 2 * longest
        rows = zip(ages, after_burn_in(law, ages, mission), strict=True)
        listing = results.listing(
            "burn_in", LABELS["burn_in"].name, ["burn_in", "burnt_in_reliability"], rows
        )
        results.plot(listing.title, Trace(listing, "burn_in", "burnt_in_reliability"))


EXAMPLE = Example(
    Text("An invented example.", "Exemple inventé."),
    {
        "rate": 1000,
        "shape": 3,
        "scale": 60_000,
        "onset": 20_000,
        "early_shape": 0.3,
        "early_scale": 1e9,
        "mission": 17_520,
        "burn_in": 168,
    },
)
FORM = Form(
    "wear_out",
    "xlrel Wear-out",
    Text("Wear-out", "Usure"),
    Text("Wear-out and the bathtub curve", "Usure et courbe en baignoire"),
    wear_out.CATEGORY,
    _SETTINGS,
    _solve,
    signature=("rate", "shape", "scale"),
)
