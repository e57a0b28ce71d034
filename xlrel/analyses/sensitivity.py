"""The sheet `xlrel Sensitivity`: how far the system's result moves with each input in turn."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from xlrel.analyses.fmeca.solving import solve
from xlrel.analyses.forms.catalogue import find_forms
from xlrel.analyses.forms.form import Filled
from xlrel.analyses.forms.solving import solved
from xlrel.analyses.prediction.methods import STRESS
from xlrel.analyses.prediction.rating import Study, rate_study
from xlrel.analyses.systems import block_diagram
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.engine.arrays import FloatArray
from xlrel.engine.fides import LifeProfile, Phase
from xlrel.engine.parts.designators import compact
from xlrel.findings import InputError
from xlrel.language import NOTHING, Text, spell
from xlrel.presentation import Chart, Field, Figure, Item, Listing, Page

NAME = "xlrel Sensitivity"

# A driver gives each line's rate for one part, at its low (−1) or high (+1) value.
Driver = Callable[[int], FloatArray]

_LEADING_PARTS = 5
_STRESSES: dict[Text, Callable[[Phase, int], Phase]] = {
    Text("Cycling: swing ± 20 %", "Cyclage : amplitude ± 20 %"): lambda p, sign: replace(
        p, swing_degc=p.swing_degc * (1 + 0.2 * sign)
    ),
    Text("Humidity ± 10 points", "Humidité ± 10 points"): lambda p, sign: replace(
        p, humidity_percent=min(max(p.humidity_percent + 10 * sign, 0), 100)
    ),
    Text("Vibration × or ÷ 2", "Vibrations × ou ÷ 2"): lambda p, sign: replace(
        p, grms=p.grms * 2.0**sign
    ),
}


def _drivers(study: Study) -> Iterator[tuple[Text, Driver]]:
    profile = study.profile.profile if study.profile else None

    def warmed(sign: int) -> FloatArray:
        return study.each_under(profile and profile.warmer(10 * sign), warmer=10 * sign)

    def stressed(change: Callable[[Phase, int], Phase], life: LifeProfile, sign: int) -> FloatArray:
        return study.each_under(replace(life, phases=tuple(change(p, sign) for p in life.phases)))

    def processed(sign: int) -> FloatArray:
        return study.each_under(profile, min(max(study.pi_process.value * (1 + 0.25 * sign), 1), 8))

    def scaled(index: int, sign: int) -> FloatArray:
        rates = study.each_under(None)
        rates[index] *= 2.0**sign
        return rates

    if profile or STRESS in study.handbooks:
        yield Text("Temperature ± 10 °C", "Température ± 10 °C"), warmed
    if profile:
        yield from (
            (name, partial(stressed, change, profile)) for name, change in _STRESSES.items()
        )
        yield Text("Π process ± 25 %", "Π process ± 25 %"), processed
    leading = sorted(enumerate(study.lines), key=lambda item: -item[1].fit)[:_LEADING_PARTS]
    for index, line in (item for item in leading if item[1].fit):
        name = Text("λ of {name} × or ÷ 2", "λ de {name} × ou ÷ 2")
        yield (
            name.format(name=compact(line.designators, most=1) or line.label),
            partial(scaled, index),
        )


def _through_diagram(sheet: Filled, study: Study, rates: FloatArray) -> float:
    lines = [
        replace(line, fit_each=float(rate)) for line, rate in zip(study.lines, rates, strict=True)
    ]
    fork = sheet.workspace.fork({rate_study: replace(study, lines=lines)}, forgetting=[solve])
    return block_diagram.unreliability(replace(sheet, workspace=fork))


def analyse(workspace: Workspace) -> Analysis | None:
    """The result is that of the first block diagram that the prediction feeds, or else its rate."""
    study = workspace.get(rate_study)
    if study is None or not study.is_usable or not study.lambda_fit:
        return None
    measure: Callable[[FloatArray], float] = study.total
    key, label, unit, rates = (
        "lambda_fit",
        Text("Failure rate", "Taux de défaillance"),
        "FIT",
        study.each_under(None),
    )
    for sheet in workspace.get(find_forms):
        if sheet.form is block_diagram.FORM and solved(sheet)[0].data.get("unreliability"):
            through = partial(_through_diagram, sheet, study)
            if through(2 * rates) != through(rates):
                measure, key, unit = through, "unreliability", ""
                label = Text(
                    "Chance of failure, by {sheet}", "Probabilité de défaillance, selon {sheet}"
                ).format(sheet=sheet.sheet)
                break
    base, swings = measure(rates), []
    for name, driver in _drivers(study):
        with contextlib.suppress(InputError):  # the changed input may be out of bounds
            swings.append((name, measure(driver(-1)), measure(driver(1))))
    swings.sort(key=lambda swing: -abs(swing[2] - swing[1]))
    fields = [
        Field("input", Text("Input", "Donnée"), "text", 34),
        Field("low", Text("Result, input low", "Résultat, donnée basse"), width=18),
        Field("high", Text("Result, input high", "Résultat, donnée haute"), width=18),
        Field("low_change", Text("Input low", "Donnée basse"), "percent"),
        Field("high_change", Text("Input high", "Donnée haute"), "percent"),
    ]
    rows: list[list[Item]] = [
        [name, low, high, low / base - 1, high / base - 1] for name, low, high in swings
    ]
    title = Text("Sensitivity", "Sensibilité")
    table = Listing("tornado", Text("Change in the result", "Variation du résultat"), fields, rows)
    how = Text(
        "One input moves at a time. The ranges are conventions, not uncertainties.",
        "Une seule donnée varie à la fois. Les plages sont des conventions, pas des incertitudes.",
    )
    fixed = Text(
        "Rates that are given, not predicted, follow neither the stresses nor the process.",
        "Les taux donnés, et non prévus, ne suivent ni les contraintes ni le processus.",
    )
    has_given = any(line.status == "rated" and not line.inputs for line in study.lines)
    page = Page(
        NAME,
        title,
        [how, *[fixed] * has_given],
        [Figure(label, base, unit, NOTHING)],
        [table],
        [Chart("tornado", table.title, table, "input", ["low_change", "high_change"])],
    )
    found = [
        {"input": spell(name, workspace.language), "low": low, "high": high}
        for name, low, high in swings
    ]
    return Analysis(
        "sensitivity",
        study.lines[0].record.table.grid.sheet,
        {"result": key, "base": base, "swings": found},
        [page],
    )
