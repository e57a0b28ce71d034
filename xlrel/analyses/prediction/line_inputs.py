"""Settles a line's inputs: its own cells first, then the library, then the rules."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from xlrel.analyses.prediction.handbook import settle_handbook
from xlrel.analyses.prediction.library import read_library, read_models
from xlrel.analyses.prediction.lines import STATING, Line
from xlrel.analyses.prediction.methods import FIDES
from xlrel.analyses.settings import read_settings
from xlrel.analyses.workspace import Workspace
from xlrel.engine import fides
from xlrel.engine.fides.catalogue import (
    BOARD_FUNCTIONS,
    DISCRETE_GROUPS,
    LED_PACKAGES,
    MOUNTINGS,
    PARTS,
    PLACEMENTS,
)
from xlrel.engine.fides.choice import Choice, choose
from xlrel.engine.fides.families import Model
from xlrel.engine.fides.models import ACTIVE_FAMILIES, model
from xlrel.engine.fides.options import Options
from xlrel.engine.fides.packages import ic_package_names
from xlrel.engine.parts.recognition import FIELDS, KINDS, Wording, recognise
from xlrel.findings import InputError
from xlrel.functions.models.rows import at
from xlrel.language import Text, listing, located
from xlrel.words import fold
from xlrel.workbook.tables import Record
from xlrel.workbook.tables.records import first_to_state

_MARKS = ("qa_manufacturer", "qa_component", "experience")
_FAMILIES = {
    **{
        kind: kind
        for kind in (
            "ic",
            "led",
            "optocoupler",
            "resistor",
            "capacitor",
            "connector",
            "relay",
            "switch",
            "fuse",
        )
    },
    **dict.fromkeys(["diode", "transistor"], "discrete"),
    **dict.fromkeys(["inductor", "ferrite", "transformer"], "magnetic"),
    **dict.fromkeys(["crystal", "oscillator"], "quartz"),
}
_OWN = Text("your entry", "votre saisie")
# The words from which the rules read a package, for a part that the user has named.
_KIND_WORDS = {"ic": "U", "optocoupler": "OK", "discrete": "D", "led": "LED", "connector": "J"}


def settle(line: Line, workspace: Workspace) -> None:
    """Fill in `line.inputs` or `line.fit_each`, or else say why the line cannot be rated."""
    library = workspace.get(read_library)
    entry = library.match(line.wording)
    try:
        _settle(line, entry, workspace)
    except InputError as error:
        if entry in library.files and error.place in map(entry.place, entry.header.headings):
            cause = located(f"{library.files[entry]}, {error.place}", error.cause)
            line.fail(InputError(error.code, cause), workspace)
        else:
            line.fail(error, workspace)


def _settle(line: Line, entry: Record | None, workspace: Workspace) -> None:
    own_choice = line.record.cell("count_as") is not None
    count_as = entry.choice("count_as") if entry and not own_choice else None
    if entry and count_as in ("excluded", "unfitted"):
        line.status = "excluded" if count_as == "excluded" else "unfitted"
        line.basis = _library(entry)
        return
    records = [line.record, *filter(None, [entry])]
    decisive = next((r for r in records if STATING & set(r.filled())), None)
    line.basis = _clues(line)
    if line.status == "excluded" and (own_choice or not (decisive or count_as)):
        return
    line.status = "unrated"
    if decisive:
        line.basis = _OWN if decisive is line.record else _library(decisive)
    line.stress, line.rise = (
        next((r.number(key) for r in records if r.cell(key) is not None), None)
        for key in ("stress", "temp_rise")
    )
    line.family = _FAMILIES.get(line.recognition.kind or "", "other")
    if decisive and decisive.cell("rate") is not None:
        _given_rate(line, decisive, workspace)
    elif line.method == FIDES:
        _model_inputs(line, records, workspace)
    else:
        settings, named = (
            workspace.get(read_settings),
            [text for r in records for text in r.texts("part")],
        )
        guess = _choice(line, next(iter(named), _part_in_wording(line.wording)), settings.edition)
        settle_handbook(line, records, guess, settings)


def _library(entry: Record) -> Text:
    text = Text("library: {number}", "bibliothèque : {number}")
    return text.format(number=entry.texts("number")[0])


def _clues(line: Line) -> Text | None:
    if line.record.cell("count_as") is not None and line.status == "excluded":
        return _OWN
    found = line.recognition
    clues = [
        Text("{field} {words}", "{field} {words}").format(field=FIELDS[name], words=" ".join(words))
        for name, words in found.clues.items()
    ]
    return located(KINDS[found.kind], listing(clues)) if found.kind else None


def _given_rate(line: Line, record: Record, workspace: Workspace) -> None:
    line.fit_each, line.origin, line.status = record.number("rate"), record.text("origin"), "rated"
    if not line.origin:
        text = Text(
            "{label} has a rate but no origin. Say which document gives it.",
            "{label} a un taux, mais pas d'origine. Dites quel document le donne.",
        )
        workspace.say(
            "warning", "origin_missing", text.format(label=line.label), line.record.place("origin")
        )


def _model_inputs(line: Line, records: list[Record], workspace: Workspace) -> None:
    settings = workspace.get(read_settings)
    user_models, faulty_models = workspace.get(read_models)

    stated = partial(first_to_state, records)

    def text(key: str) -> str | None:
        return record.text(key) if (record := stated(key)) else None

    def number(key: str) -> float | None:
        return record.number(key) if (record := stated(key)) else None

    part, package, pins = text("part"), text("package"), number("pins")
    given = {"edition": settings.edition}
    for record in reversed(records):
        with at(record, "options"):
            given |= Options.parse(record.text("options") or "").given
    if part is None and (part := _part_in_wording(line.wording)):
        line.basis = _OWN
    choice = _choice(line, part, given["edition"])
    if choice.part is None or (
        choice.obstacle and package is None and (pins is None or choice.package is None)
    ):
        line.obstacle = choice.obstacle
        line.inputs = {"part": choice.part}
        return
    if faulty := next(
        (name for name in (part, package) if name and fold(name) in faulty_models), None
    ):
        cause = Text(
            'the model "{name}" has a fault. Mend it first.',
            "le modèle « {name} » a un défaut. Corrigez-le d'abord.",
        )
        raise InputError("missing_input", cause.format(name=faulty))

    # A package that the user names may carry its own pin count, as LQFP-64 does.
    if pins is None and not (
        package and re.search(r"\d$", package) and choice.part.startswith(("ic/", "opto"))
    ):
        pins = choice.pins
    overridden = {
        key
        for key, value in (("part", part), ("package", package), ("pins", number("pins")))
        if value
    } | set(given)
    line.assumed = {
        key: assumption for key, assumption in choice.assumed.items() if key not in overridden
    }
    options = {name: f"{value:g}" for name, value in choice.options.items()} | given
    inputs: dict[str, Any] = {
        "part": choice.part,
        "package": package or choice.package,
        "pins": pins,
        "options": "; ".join(f"{name}={value}" for name, value in options.items()),
    }
    line.inputs = inputs
    try:
        physical = model(
            inputs["part"], inputs["package"], inputs["pins"], inputs["options"], user_models
        )
    except InputError as error:
        if not any(map(stated, ("part", "package", "pins", "options"))) and part is None:
            line.obstacle = error.cause
            return
        raise
    inputs["stress"], inputs["temp_rise"], line.family = line.stress, line.rise, physical.family
    if physical.stress_meaning and inputs["stress"] is None:
        inputs["stress"] = settings.assumed_stress
        line.assumed["stress"] = Text("stress {x}", "contrainte {x}").format(
            x=settings.assumed_stress
        )
    if physical.takes_rise and inputs["temp_rise"] is None:
        inputs["temp_rise"] = 0.0 if physical.family == "connector" else settings.assumed_rise
        line.assumed["temp_rise"] = Text("rise {x} °C", "échauffement {x} °C").format(
            x=inputs["temp_rise"]
        )
    inputs["placement"] = _placement(stated("placement"))
    inputs["pi_pm"] = number("pi_pm") or _pi_pm(
        next(filter(None, map(stated, _MARKS)), None), physical
    )


def _part_in_wording(wording: Wording) -> str | None:
    """A list typed by hand may have the key of a FIDES part in any of its columns."""
    texts = (wording.value, wording.description, *wording.numbers)
    return next(
        (text for text in texts if ("/" in text or text == "pcb") and PARTS.find(text)), None
    )


def _choice(line: Line, part: str | None, edition: str) -> Choice:
    """For a part that the user has named, the rules still give the package and the options."""
    guess = choose(line.recognition, "2009" if "2009" in edition else "2022")
    if part is None:
        return guess
    key = PARTS.find(part)
    family = key.partition("/")[0] if key else None
    if not (guess.part and guess.part.startswith(f"{family}/")):
        guess = Choice()
        if family in _KIND_WORDS:
            found = recognise(Wording(_KIND_WORDS[family], footprint=line.wording.footprint))
            other = choose(found, "2009" if "2009" in edition else "2022")
            guess = other if other.part and other.part.startswith(f"{family}/") else guess
        if family == "led" and guess.package is None:
            guess.package, guess.assumed["package"] = (
                "low_standard",
                Text("under 150 mA", "moins de 150 mA"),
            )
    if family in ("discrete", "led", "connector", "ic", "optocoupler") and _is_key(
        line.wording.footprint
    ):
        guess.package = line.wording.footprint
        guess.assumed.pop("package", None)
    if family == "resistor" and key != "resistor/network":
        guess.options.pop("elements", None)
        guess.assumed.pop("elements", None)
    guess.part, guess.obstacle = key or BOARD_FUNCTIONS.find(part) or part, None
    return guess


def _is_key(footprint: str) -> bool:
    vocabularies = (DISCRETE_GROUPS, LED_PACKAGES, MOUNTINGS)
    return footprint in ic_package_names() or any(
        footprint in words.labels for words in vocabularies
    )


def _placement(record: Record | None) -> float | str | None:
    if record is None:
        return None
    word = record.text("placement") or ""
    if word[:1].isalpha():
        with at(record, "placement"):
            return PLACEMENTS.key(word)
    return record.number("placement")


def _pi_pm(record: Record | None, physical: Model) -> float | None:
    if record is None:
        return None
    marks = []
    for key in (*_MARKS, *(["ra_component"] if physical.family in ACTIVE_FAMILIES else [])):
        if (mark := record.number(key)) is None:
            raise record.blank(
                key,
                Text(
                    "Give all the marks of Π PM, or none.",
                    "Donnez toutes les notes de Π PM, ou aucune.",
                ),
            )
        marks.append(mark)
    return fides.pi_part_manufacturing(*marks)
