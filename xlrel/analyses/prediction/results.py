"""The sheet `xlrel Prediction`: the rate against its objective."""

from __future__ import annotations

from typing import Any

from xlrel.analyses.audit.results import PI_PROCESS, PI_RUGGEDISING
from xlrel.analyses.prediction import comparison, derating, part_pages
from xlrel.analyses.prediction.breakdowns import (
    allowed_fits,
    breakdowns,
    charts_of,
    mtbf_of,
    reliability_of,
)
from xlrel.analyses.prediction.methods import FIDES, METHODS
from xlrel.analyses.prediction.rating import Factor, Study, rate_study
from xlrel.analyses.settings import SETTINGS
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.engine.parts.designators import compact
from xlrel.language import NOTHING, Text, listing, located, spell
from xlrel.presentation import Figure, Page, Tone

NAME = "xlrel Prediction"

_SOURCES = {
    "imposed": Text("Imposed in the settings.", "Imposé dans les réglages."),
    "audit": Text("From the audit.", "D'après l'audit."),
    "default": Text(
        "The guide's default: there is no audit.", "Valeur par défaut du guide, faute d'audit."
    ),
}


def analyse(workspace: Workspace) -> list[Analysis]:
    study = workspace.get(rate_study)
    if study is None:
        return []
    usable = study.is_usable
    if study.is_sound and not usable:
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
    if study.method != FIDES:
        title = METHODS.labels[study.method]
    if study.settings.product:
        title = located(study.settings.product, title)
    pages = part_pages.pages(study)
    if usable:
        listings = breakdowns(study, workspace)
        pages.insert(
            0, Page(NAME, title, [], headline, list(listings.values()), charts_of(listings))
        )
    else:
        pages.insert(0, Page(NAME, title, [], headline))
    limits, over = derating.review(study, workspace)
    pages += filter(None, [limits])
    sheet, others = (
        study.lines[0].record.table.grid.sheet,
        comparison.other_studies(study, workspace),
    )
    if others:
        pages.insert(1, comparison.page([study, *others]))
    return [
        Analysis(
            "prediction",
            sheet,
            _json(study, usable, workspace) | over,
            pages,
            headline,
            model=study,
        ),
        *(
            Analysis(
                "prediction",
                sheet,
                _json(other, other.is_usable, workspace),
                (),
                [pages[1].figures[n]],
                listings=part_pages.pages(other)[0].listings,
            )
            for n, other in enumerate(others, 1)
        ),
    ]


def _environments(study: Study) -> dict[str, None]:
    return dict.fromkeys(p.environment for each in study.handbooks.values() for p in each.phases)


def _conditions(study: Study) -> Text:
    text = NOTHING
    if study.profile and study.profile.is_default:
        text = Text(
            "Default life profile: indoors, 10 h a day.",
            "Profil de vie par défaut : intérieur, 10 h par jour.",
        )
    elif study.profile:
        text = Text("Life profile: {name}.", "Profil de vie : {name}.").format(
            name=study.profile.name
        )
    if codes := _environments(study):
        text += Text("Environment: {names}.", "Environnement : {names}.").format(
            names=listing(codes)
        )
        text += Text("CNES rules.", "Règles CNES.") if study.settings.cnes else NOTHING
    if len({line.method for line in study.lines}) > 1:
        text += Text(
            "Its assemblies follow different methods.",
            "Ses ensembles suivent des méthodes différentes.",
        )
    return text


def _unrated_names(study: Study) -> list[str]:
    lines = (line for line in study.lines if line.status == "unrated")
    return [name for line in lines for name in line.designators or [line.label]]


def _json(study: Study, usable: bool, workspace: Workspace) -> dict[str, Any]:
    fit, allowed = study.lambda_fit, allowed_fits(study).values()
    return {
        "method": study.method,
        "edition": study.settings.edition if study.method == FIDES else "217F Notice 2",
        "assembly_methods": {
            line.assembly: line.method for line in study.lines if line.method != study.method
        },
        "environments": list(_environments(study)),
        "fitted_parts": study.count("rated", "unrated", "excluded"),
        "rated_parts": study.count("rated"),
        "excluded_parts": study.count("excluded"),
        "unrated_parts": study.count("unrated"),
        "unfitted_parts": study.count("unfitted"),
        "lambda_fit": fit if usable else None,
        "mtbf_hours": mtbf_of(fit) if usable and fit else None,
        "mission_hours": study.settings.mission_hours,
        "reliability": reliability_of(fit, study.settings.mission_hours) if usable else None,
        "objective_met": fit <= min(allowed) if allowed and usable else None,
        "complete": usable and not study.count("unrated"),
        "unrated": _unrated_names(study),
        "profile": spell(study.profile.name, workspace.language) if study.profile else None,
        "default_profile": bool(study.profile and study.profile.is_default),
        "pi_process": study.pi_process.value if study.pi_process.source != "unused" else None,
        "pi_ruggedising": study.pi_ruggedising.value
        if study.pi_process.source != "unused"
        else None,
    }


def _headline(study: Study, workspace: Workspace) -> list[Figure]:
    settings, fit = study.settings, study.lambda_fit
    caveat = NOTHING
    if unrated := study.count("unrated"):
        caveat = Text(
            "Incomplete: parts left out: {n} ({names}).",
            "Incomplet : composants non comptés : {n} ({names}).",
        )
        caveat = caveat.format(n=unrated, names=compact(_unrated_names(study), most=8))
    doubtful = bool(unrated or (study.profile and study.profile.is_default))
    figures = [
        Figure(
            Text("Failure rate", "Taux de défaillance"),
            fit,
            "FIT",
            caveat + _conditions(study),
            "warning" if doubtful else "",
        ),
        Figure(
            Text("MTBF", "MTBF"),
            mtbf_of(fit) if fit else "∞",
            "h",
            Text("In calendar hours.", "En heures calendaires.")
            if study.profile or settings.cnes
            else Text("In operating hours.", "En heures de fonctionnement."),
        ),
        Figure(
            Text("Reliability at {hours} h", "Fiabilité à {hours} h").format(
                hours=settings.mission_hours
            ),
            reliability_of(fit, settings.mission_hours),
            style="probability",
        ),
    ]
    for key, allowed in allowed_fits(study).items():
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
                is_objective=True,
            )
        )
        if not met:
            workspace.say("warning", "objective_missed", located(label, note), settings.places[key])
    factors = ((PI_PROCESS, study.pi_process), (PI_RUGGEDISING, study.pi_ruggedising))
    return [*figures, _counts(study), *(_factor(*each) for each in factors if study.profile)]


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
