"""What a model takes from the rest of its workbook: rates, laws and the mission time."""

from __future__ import annotations

from functools import partial

from xlrel.analyses.fmeca.links import PartsIndex, names_of
from xlrel.analyses.fmeca.solving import solve
from xlrel.analyses.forms.form import Filled
from xlrel.analyses.forms.solving import solved
from xlrel.analyses.prediction.rating import rate_study
from xlrel.analyses.settings import read_settings
from xlrel.engine.fmeca.names import same
from xlrel.engine.lifedata import Exponential, Law
from xlrel.engine.systems.structure import unknown_name
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError
from xlrel.functions.models.rows import Linker
from xlrel.language import Text, listing

_LAW_FORMS = ("life_data", "wear_out", "degradation")
_WHOLE = ("prediction", "prevision")


def mission_of(sheet: Filled) -> float | None:
    """A blank mission time is the study's, if that states one."""
    if (hours := sheet.optional("mission")) is not None:
        return hours
    settings = sheet.workspace.get(read_settings)
    return (
        sheet.number("mission", settings.mission_hours)
        if "mission_hours" in settings.places and not settings.faulty
        else None
    )


def needed_mission(sheet: Filled) -> float:
    return mission_of(sheet) or sheet.number("mission")


def linker(sheet: Filled) -> Linker:
    return partial(_linked, sheet)


def _linked(sheet: Filled, text: str) -> Law:
    for other in sheet.siblings:
        if other.form.kind in _LAW_FORMS and same(other.sheet) == same(text):
            results = solved(other)[0]
            if not isinstance(results.model, Law) or results.time_unit != "h":
                raise InputError(
                    "missing_input",
                    Text(
                        "that sheet gives no law in hours.",
                        "cette feuille ne donne pas de loi en heures.",
                    ),
                )
            return results.model
    fit = _predicted(sheet, text) if ":" not in text else None
    return Exponential((_of_fmeca(sheet, text) if fit is None else fit) / FIT_HOURS)


def _predicted(sheet: Filled, text: str) -> float | None:
    """An assembly's rate is that of one copy."""
    study = sheet.workspace.get(rate_study)
    if study is None:
        return None
    if same(text) in (*_WHOLE, same(study.settings.product or "")):
        shares = [(line, line.count * line.copies) for line in study.lines]
    else:
        index = PartsIndex(study.lines)
        parts = index.find(text, "")
        if index.by_assembly.get(same(text), parts) != parts:
            cause = Text(
                "it is both an assembly and a part of the prediction. Rename one of them.",
                "c'est à la fois un ensemble et un composant de la prévision. Renommez l'un d'eux.",
            )
            raise InputError("faulty_model", cause)
        shares = [(line, line.count / len(names_of(line))) for line, _ in parts]
    if not shares:
        return None
    unrated = list(dict.fromkeys(line.label for line, _ in shares if line.status == "unrated"))
    if not any(line.status == "rated" for line, _ in shares):
        raise InputError(
            "missing_input",
            Text("the prediction has no rate for it.", "la prévision n'a pas de taux pour lui."),
        )
    if unrated:
        warning = Text(
            'The rate of "{name}" leaves out parts that are not rated: {parts}.',
            "Le taux de « {name} » omet des composants sans taux : {parts}.",
        )
        sheet.say("warning", "part_unrated", warning.format(name=text, parts=listing(unrated, 8)))
    return sum((line.fit_each or 0.0) * count for line, count in shares)


def _of_fmeca(sheet: Filled, text: str) -> float:
    """`item`, `item: mode`, or `function: item: mode`."""
    fmeca, words = sheet.workspace.get(solve), [same(word) for word in text.split(":")]
    rates: dict[tuple[str, ...], list[float | None]] = {}
    for item in fmeca.result.items if fmeca else []:
        whole = item.lambda_fit if item.is_complete else None
        rates.setdefault((item.name,), []).append(whole)
        for mode in item.modes.values():
            rate = None if whole is None or mode.alpha is None else whole * mode.alpha
            for path in ((item.name, mode.name), (item.function, item.name, mode.name)):
                rates.setdefault(path, []).append(rate)
    found = [
        rate for path, each in rates.items() if list(map(same, path)) == words for rate in each
    ]
    if not found:
        study = sheet.workspace.get(rate_study)
        known = [
            *map(": ".join, rates),
            *{line.assembly for line in (study.lines if study else [])},
        ]
        where = Text(
            "Name an assembly or part of the prediction, item: mode of the FMECA, or a sheet of "
            "life data.",
            "Nommez un ensemble ou composant de la prévision, élément : mode de l'AMDEC, ou une "
            "feuille de durées de vie.",
        )
        raise InputError("unknown_word", unknown_name(text, known) + where)
    if found[0] is None or None in found:
        raise InputError(
            "missing_input",
            Text("its rate in the FMECA is incomplete.", "son taux dans l'AMDEC est incomplet."),
        )
    if len({f"{rate:.9g}" for rate in found}) > 1:
        raise InputError(
            "faulty_model",
            Text(
                "the FMECA gives it several rates. Write function: item: mode.",
                "l'AMDEC lui donne plusieurs taux. Écrivez fonction : élément : mode.",
            ),
        )
    return found[0]
