"""Worksheet functions about xlrel itself."""

from __future__ import annotations

import xlrel
from xlrel.engine.fides import (
    audit,
    catalogue,
    factors,
    options,
    packages,
    presets,
    profile,
    stresses,
    user_models,
)
from xlrel.engine.fmeca.usual_modes import DEVICES
from xlrel.engine.lifedata.fitting import METHODS, MODELS
from xlrel.engine.lifedata.processes import PROCESSES
from xlrel.engine.lifedata.stresses import STRESS_LAWS
from xlrel.engine.mil217 import tables as handbook
from xlrel.engine.mil217.options import OPTIONS as HANDBOOK_OPTIONS
from xlrel.engine.mil217.quality import GRADES
from xlrel.engine.testplans import acceleration, constant_rate
from xlrel.engine.testplans.campaign import TEST_LAWS
from xlrel.engine.testplans.growth import ESTIMATORS
from xlrel.engine.testplans.stages import STAGED_MODELS
from xlrel.functions.calling import Caller
from xlrel.functions.life_profile_columns import POWER
from xlrel.functions.models.blocks import ARRANGEMENTS
from xlrel.functions.models.nets import DELAYS
from xlrel.functions.models.trees import GATES
from xlrel.functions.registry import FUNCTIONS, Reply, Rows, worksheet_function
from xlrel.language import NOTHING, Text
from xlrel.limits import Bounds
from xlrel.words import Vocabulary
from xlrel.workbook.values import Value

CATEGORY = "About xlrel"

VOCABULARIES = (
    catalogue.PARTS,
    catalogue.BOARD_FUNCTIONS,
    catalogue.LED_PACKAGES,
    catalogue.MOUNTINGS,
    catalogue.PLACEMENTS,
    options.OPTIONS,
    catalogue.VIAS,
    catalogue.DIELECTRICS,
    stresses.MECHANISM_WORDS,
    factors.APPLICATION_LEVELS,
    POWER,
    *profile.CHEMICAL_CHOICES.values(),
    presets.PRESETS,
    audit.LIFE_CYCLE,
    audit.LEVELS,
    user_models.MODEL_KINDS,
    DEVICES,
    constant_rate.ENDINGS,
    constant_rate.CONVENTIONS,
    constant_rate.DIVISORS,
    acceleration.FAILURE_MECHANISMS,
    TEST_LAWS,
    ESTIMATORS,
    STAGED_MODELS,
    MODELS,
    METHODS,
    STRESS_LAWS,
    PROCESSES,
    ARRANGEMENTS,
    GATES,
    DELAYS,
    handbook.PARTS,
    handbook.ENVIRONMENTS,
    GRADES,
    HANDBOOK_OPTIONS,
)
_TOPIC_SPELLINGS = {
    "parts": ["part", "part types", "composants", "types"],
    "packages": ["package", "boîtiers"],
    "placements": ["placement"],
    "functions": ["fonctions"],
    "mechanisms": ["mécanismes", "stresses"],
}


def word_lists() -> dict[str, dict[str, Text]]:
    """Return each topic's words, with their meaning."""
    lists = {vocabulary.topic: vocabulary.labels for vocabulary in VOCABULARIES}
    groups = catalogue.DISCRETE_GROUPS.labels
    lists["ic_packages"] = {
        name: Text(*[", ".join([name, *others])] * 2)
        for name, others in packages.ic_package_names().items()
    }
    named = packages.discrete_package_names()
    lists["discrete_packages"] = groups | {name: groups[group] for name, group in named.items()}
    kinds = ("ic_packages", "discrete_packages", "led_packages", "mountings")
    lists["packages"] = {word: label for kind in kinds for word, label in lists[kind].items()}
    lists["functions"] = {name: Text(f.signature, f.signature) for name, f in FUNCTIONS.items()}
    return lists


@worksheet_function(CATEGORY)
def xlrel_why(name: str, *arguments: Value) -> Reply:
    """The message behind an error value, or the defaults and doubts behind a result.

    Give it the name of the function in quotes, then the same arguments. It gives "OK" when there
    is nothing to say.

    Args:
        name: The function's name, such as "FIDES_LAMBDA".
        arguments: The arguments that were given to that function.

    Example:
        =XLREL_WHY("CHI2_MTBF_LOW", 3000, 8, 90) gives confidence is 90. Enter a value strictly
        between 0 and 1. For 90 %, enter 0.9.
    """
    names = {known: Text(known, known) for known in FUNCTIONS}
    outcome = Caller().call(
        Vocabulary("functions", Text("function", "fonction"), names).key(name), *arguments
    )
    faults = [error.text for error in outcome.errors] + (
        [outcome.passed_on] if outcome.passed_on else []
    )
    text = (
        sum(faults, NOTHING)
        if faults
        else sum((r.text for r in outcome.remarks), Text("OK.", "OK."))
    )
    if not (faults or outcome.remarks):
        return "OK"
    return text.render(outcome.language) if outcome.language else text


@worksheet_function(CATEGORY)
def xlrel_list(topic: str | None = None, index: float | None = None) -> Reply:
    """Table of the words allowed for a choice, with their English and French labels.

    With no topic it lists the topics. The table has a heading row and 3 columns.

    Args:
        topic: Such as "parts", "packages", "placements" or "options".
        index: The rank of a word, from 1, for that word alone; beyond the last it gives "".

    Example:
        =XLREL_LIST("placements", 2) gives digital_interface
    """
    lists = word_lists()
    topics = {name: Text(name, name) for name in lists}
    if topic is None:
        words = topics
    else:
        words = lists[Vocabulary("", Text("topic", "sujet"), topics, _TOPIC_SPELLINGS).key(topic)]
    if index is not None:
        rank = int(Bounds(Text("index", "index"), 1, whole=True).check(index))
        return list(words)[rank - 1] if rank <= len(words) else ""
    rows: Rows = [[Text("Word", "Mot"), "English", "Français"]]
    return rows + [[word, label.en, label.fr] for word, label in words.items()]


@worksheet_function(CATEGORY)
def xlrel_version() -> str:
    """The version of xlrel that computed the cell.

    Example:
        =MID(XLREL_VERSION(), 2, 1) gives .
    """
    return xlrel.__version__
