"""Every form, and the templates that are made of them."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass

from xlrel.analyses.forms import solving
from xlrel.analyses.forms.form import Example, Filled, Form
from xlrel.analyses.forms.template import write_form
from xlrel.analyses.lifedata import degradation, examples, lives, wear_out
from xlrel.analyses.lifedata.shown import STRESS_KEYS
from xlrel.analyses.systems import block_diagram, fault_tree, markov, petri
from xlrel.analyses.systems import examples as models
from xlrel.analyses.testplans import (
    activation,
    campaign,
    campaign_columns,
    constant_rate,
    growth,
    objective,
    plans,
)
from xlrel.analyses.workspace import Workspace
from xlrel.language import Text
from xlrel.workbook.tables.template import Template

# A sheet without a title is the first of these that it could be.
FORMS = (
    petri.FORM,
    block_diagram.FORM,
    fault_tree.FORM,
    markov.FORM,
    markov.MATRIX,
    campaign.FORM,
    activation.FORM,
    constant_rate.FORM,
    plans.SEQUENTIAL,
    plans.FIXED,
    objective.FORM,
    growth.FORM,
    growth.STAGED,
    degradation.FORM,
    degradation.ALLOCATION,
    wear_out.FORM,
    lives.FORM,
)


def find_forms(workspace: Workspace) -> list[Filled]:
    return solving.find_forms(workspace, FORMS)


@dataclass(frozen=True)
class _Sheet:
    form: Form
    example: Example | Callable[[], Example]
    without: Container[str] = ()
    as_text: Container[str] = ()


_RARE = {"parent", "mtbf", "early_shape", "early_scale"}
_OF_REPAIR = {"repair", "repair_sigma", "spares", "resupply", "repairers", "availability_objective"}
# A spreadsheet would turn +22000 into 22000, so the column of times is text.
_SHEETS = {
    "rate": [_Sheet(constant_rate.FORM, constant_rate.EXAMPLE)],
    "campaign": [
        _Sheet(campaign.FORM, campaign_columns.EXAMPLE),
        _Sheet(activation.FORM, activation.EXAMPLE),
    ],
    "demonstration": [
        _Sheet(objective.FORM, objective.EXAMPLE),
        _Sheet(plans.FIXED, plans.FIXED_EXAMPLE),
        _Sheet(plans.SEQUENTIAL, plans.SEQUENTIAL_EXAMPLE),
    ],
    "growth": [
        _Sheet(growth.FORM, growth.EXAMPLE, ["failed"]),
        _Sheet(growth.STAGED, growth.STAGED_EXAMPLE),
    ],
    "life": [_Sheet(lives.FORM, examples.telephones, {"censored", *STRESS_KEYS}, ["time"])],
    "accelerated": [
        _Sheet(lives.FORM, examples.accelerated, ["censored"], ["time"]),
        _Sheet(degradation.ALLOCATION, degradation.ALLOCATION_EXAMPLE),
    ],
    "diagram": [_Sheet(block_diagram.FORM, models.MIXED, _RARE | _OF_REPAIR)],
    "availability": [_Sheet(block_diagram.FORM, models.REPAIRED, _RARE)],
    "tree": [_Sheet(fault_tree.FORM, models.PROTECTION, _RARE)],
    "markov": [_Sheet(markov.FORM, models.SWITCHED)],
    "petri": [_Sheet(petri.FORM, models.SWITCHED_NET)],
    "wearout": [_Sheet(wear_out.FORM, wear_out.EXAMPLE)],
    "degradation": [_Sheet(degradation.FORM, examples.degradation)],
}
# The words for each template, and its label in a menu.
FORM_TEMPLATES = {
    "rate": (Text("rate", "taux"), constant_rate.FORM.name),
    "campaign": (Text("campaign", "campagne"), campaign.FORM.title),
    "demonstration": (
        Text("demonstration", "démonstration"),
        Text("Demonstration plans", "Plans de démonstration"),
    ),
    "growth": (Text("growth", "croissance"), growth.FORM.title),
    "life": (Text("life", "vie"), lives.FORM.name),
    "accelerated": (
        Text("accelerated", "accéléré"),
        Text("Accelerated life test", "Essai de vie accéléré"),
    ),
    "wearout": (Text("wearout", "usure"), wear_out.FORM.name),
    "degradation": (Text("degradation", "dégradation"), degradation.FORM.name),
    "diagram": (Text("diagram", "diagramme"), block_diagram.FORM.title),
    "availability": (
        Text("availability", "disponibilité"),
        Text("Repaired block diagram", "Diagramme avec réparations"),
    ),
    "tree": (Text("tree", "arbre"), fault_tree.FORM.title),
    "markov": (Text("markov", "markov"), markov.FORM.title),
    "petri": (Text("petri", "petri"), petri.FORM.name),
}


def write_forms(template: Template, name: str, blank: bool) -> None:
    for sheet in _SHEETS[name]:
        example = None if blank else sheet.example() if callable(sheet.example) else sheet.example
        write_form(template, sheet.form, example, sheet.without, sheet.as_text)
    if name == "markov":
        models.write_matrix(template, blank)
