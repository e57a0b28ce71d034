"""The sections of the assessment, as section 8 of RNC-CNES-Q-30-504 asks for them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from xlrel.analyses import findings_sheet, sensitivity
from xlrel.analyses.forms.catalogue import find_forms
from xlrel.analyses.functional import results as functional
from xlrel.analyses.prediction import part_pages
from xlrel.analyses.prediction.methods import COUNT, FIDES, STRESS
from xlrel.analyses.prediction.rating import Study, rate_study
from xlrel.analyses.profile import results as profile
from xlrel.analyses.settings import SETTINGS, read_settings
from xlrel.findings import Remark
from xlrel.language import LANGUAGES, NOTHING, Text, listing, located
from xlrel.pipeline import Evaluation
from xlrel.presentation import Figure, Page
from xlrel.report.document import Section
from xlrel.reporting.excerpts import as_entered, drawing_of, for_paper, parts, sources

_ASSUMPTIONS = (
    "default_applied",
    "input_assumed",
    "other_edition",
    "derived_rate",
    "simulated",
    "rate_linked",
    "board_missing",
)
_METHODS = {
    FIDES: Text(
        "Failure rates by the FIDES guide, per calendar hour under the life profile.",
        "Taux de défaillance par le guide FIDES, par heure calendaire sous le profil de vie.",
    ),
    COUNT: Text(
        "Failure rates by the parts count of MIL-HDBK-217F Notice 2.",
        "Taux de défaillance par le comptage du MIL-HDBK-217F Notice 2.",
    ),
    STRESS: Text(
        "Failure rates by the part stress of MIL-HDBK-217F Notice 2.",
        "Taux de défaillance par les contraintes du MIL-HDBK-217F Notice 2.",
    ),
    "audit": Text(
        "Process and ruggedising factors from the FIDES audit.",
        "Facteurs de processus et de durcissement d'après l'audit FIDES.",
    ),
    "fmea": Text(
        "Failure modes ranked by severity, occurrence and detection.",
        "Modes de défaillance classés par gravité, occurrence et détection.",
    ),
    "fmeca": Text(
        "Criticality of each failure mode, as λ·α·β·t, by severity class.",
        "Criticité de chaque mode de défaillance, λ·α·β·t, par classe de sévérité.",
    ),
    "block_diagram": Text(
        "Block diagrams, solved exactly; by Monte Carlo simulation where stated.",
        "Diagrammes de fiabilité, résolus exactement ; par simulation de Monte-Carlo là où c'est "
        "dit.",
    ),
    "fault_tree": Text(
        "Fault trees, solved exactly by binary decision diagram.",
        "Arbres de défaillances, résolus exactement par diagramme de décision binaire.",
    ),
    "markov": Text(
        "Markov graphs, solved numerically.", "Graphes de Markov, résolus numériquement."
    ),
    "petri_net": Text(
        "Petri nets, solved through their marking graph or simulated.",
        "Réseaux de Petri, résolus par leur graphe des marquages ou simulés.",
    ),
}
_OF_TESTS = Text(
    "Statistical analysis of tests, as each result states.",
    "Analyse statistique d'essais, comme l'indique chaque résultat.",
)
_NONE = Text("None.", "Néant.")


def sections(evaluation: Evaluation) -> Iterator[Section]:
    workspace, analyses = evaluation.workspace, evaluation.analyses
    settings, study = workspace.get(read_settings), workspace.get(rate_study)
    pages = {page.name: page for analysis in analyses for page in analysis.pages}
    objectives = [
        replace(
            figure,
            label=located(analysis.sheet or "", figure.label)
            if analysis.kind != "prediction"
            else figure.label,
        )
        for analysis in analyses
        for page in analysis.pages
        for figure in page.figures
        if figure.is_objective
    ]

    def taken(*names: str) -> list[Page]:
        return [pages.pop(name) for name in names if name in pages]

    stated = [Text(text, text) for text in (settings.description,) if text]
    stated += [
        located(Text("Reference documents", "Documents de référence"), Text(text, text))
        for text in (settings.documents,)
        if text
    ]
    goals = list(_goals(evaluation)) or [
        Text("No objective is stated.", "Aucun objectif n'est fixé.")
    ]
    yield Section(
        Text("Product and objectives", "Produit et objectifs"),
        [*stated, *goals],
        taken(functional.NAME),
    )
    kinds = [
        *(line.method for line in (study.lines if study else [])),
        *(str(each.get("method")) if each.kind == "prediction" else each.kind for each in analyses),
    ]
    methods = [
        _METHODS.get(kind, _OF_TESTS)
        for kind in kinds
        if kind not in ("profile", "functional", "sensitivity")
    ]
    yield Section(
        Text("Methods and data sources", "Méthodes et sources des données"),
        list(dict.fromkeys(methods)) or [_NONE],
        [sources(page) for page in taken(part_pages.SOURCES_NAME)],
    )
    assumed = [remark for remark in evaluation.remarks if remark.code in _ASSUMPTIONS]
    yield _remarks(Text("Assumptions and defaults", "Hypothèses et valeurs par défaut"), assumed)
    data = [
        *taken(profile.NAME),
        *map(parts, taken(part_pages.PARTS_NAME)),
        *map(as_entered, (f for f in workspace.get(find_forms) if not f.is_blank)),
    ]
    yield Section(Text("Data", "Données"), [_NONE] * (not data), data)
    tornado = taken(sensitivity.NAME)
    drawn = {each.pages[0].name: drawing for each in analyses if (drawing := drawing_of(each))}
    yield Section(
        Text("Results", "Résultats"),
        [_NONE] * (not pages),
        [for_paper(page) for page in pages.values()],
        drawn,
    )
    yield Section(
        Text("Sensitivity", "Sensibilité"),
        [_NONE] * (not tornado),
        [replace(page, title=NOTHING) for page in tornado],
    )
    yield Section(
        Text("Comparison with the objectives", "Comparaison aux objectifs"),
        list(_conclusion(objectives, evaluation, study)),
        [Page("", NOTHING, figures=objectives)],
    )
    yield _remarks(
        Text("Open findings", "Constats ouverts"),
        [
            remark
            for remark in evaluation.remarks
            if remark.level != "note" or remark.code not in _ASSUMPTIONS
        ],
    )


def _goals(evaluation: Evaluation) -> Iterator[Text]:
    settings = evaluation.workspace.get(read_settings)
    for key in ("mission_hours", "mtbf_objective", "reliability_objective"):
        if key in settings.places and (value := getattr(settings, key)):
            yield _stated(Text(*map(SETTINGS[key].title, LANGUAGES)), value)
    for sheet in evaluation.workspace.get(find_forms):
        for key in ("objective", "availability_objective", "most_probable"):
            if key in sheet.settings.filled():
                yield located(
                    sheet.sheet, _stated(sheet.form.labels[key].heading, sheet.settings.cell(key))
                )


def _stated(label: Text, value: object) -> Text:
    return located(label, Text("{x}", "{x}").format(x=value))


def _conclusion(
    objectives: list[Figure], evaluation: Evaluation, study: Study | None
) -> Iterator[Text]:
    tones = {figure.tone for figure in objectives}
    if any(remark.level == "error" for remark in evaluation.remarks):
        yield Text(
            "Some results could not be computed: see the open findings before concluding.",
            "Des résultats n'ont pas pu être calculés : voyez les constats ouverts avant de "
            "conclure.",
        )
    if "bad" in tones:
        yield Text("At least one objective is missed.", "Au moins un objectif n'est pas atteint.")
    elif tones:
        reserved = Text(
            "The objectives that could be judged are met, with the reserves below.",
            "Les objectifs qui ont pu être jugés sont atteints, avec les réserves ci-dessous.",
        )
        yield (
            reserved
            if "warning" in tones
            else Text("The objectives below are met.", "Les objectifs ci-dessous sont atteints.")
        )
    else:
        yield Text(
            "There is no objective to compare with.", "Il n'y a pas d'objectif auquel comparer."
        )
    for tornado in (
        each.pages[0].listings[0] for each in evaluation.analyses if each.kind == "sensitivity"
    ):
        yield Text(
            "The assumptions that weigh most: {names}.",
            "Les hypothèses qui pèsent le plus : {names}.",
        ).format(names=listing(row[0] for row in tornado.rows[:3]))
    if study and study.is_usable and study.lambda_fit:
        leading = sorted(study.lines, key=lambda line: -line.fit)[:3]
        text = Text(
            "To lower the rate, start with {names}: {share} % of it.",
            "Pour baisser le taux, commencez par {names} : {share} % de celui-ci.",
        )
        yield text.format(
            names=listing(line.label for line in leading if line.fit),
            share=round(100 * sum(line.fit for line in leading) / study.lambda_fit),
        )


def _remarks(title: Text, remarks: list[Remark]) -> Section:
    if not remarks:
        return Section(title, [_NONE])
    return Section(
        title,
        pages=[
            Page(
                "",
                NOTHING,
                listings=[
                    replace(table, title=NOTHING) for table in findings_sheet.page(remarks).listings
                ],
            )
        ],
    )
