"""The sheet `xlrel Methods`: one parts list under several methods, family by family."""

from __future__ import annotations

from dataclasses import replace

from xlrel.analyses.prediction.breakdowns import FAMILIES
from xlrel.analyses.prediction.methods import METHODS
from xlrel.analyses.prediction.rating import Study, rate_study
from xlrel.analyses.workspace import Workspace
from xlrel.language import NOTHING, Text, located
from xlrel.presentation import Chart, Field, Figure, Item, Listing, Page

NAME = "xlrel Methods"


def other_studies(study: Study, workspace: Workspace) -> list[Study]:
    """Each is made afresh, with one method for every assembly. Its faults are reported here too."""
    others = []
    for method in study.settings.methods[1:]:
        fork = Workspace(
            workspace.name,
            workspace.sheets,
            replace(workspace.request, methods=(method,), is_uniform=True),
        )
        if other := fork.get(rate_study):
            others.append(other)
        known = set(workspace.remarks)
        workspace.remarks += [
            replace(r, text=located(METHODS.labels[method], r.text))
            for r in fork.remarks
            if r not in known and r.code != "part_unrated"
        ]
    return others


def page(studies: list[Study]) -> Page:
    """A line counts in the same family under every method."""
    fits: dict[Text, list[float]] = {}
    for lines in zip(*(study.lines for study in studies), strict=True):
        if any(line.status == "rated" for line in lines):
            family = next((line.family for line in lines if line.family != "other"), "other")
            sums = fits.setdefault(FAMILIES[family], [0.0] * len(studies))
            sums[:] = [total + line.fit for total, line in zip(sums, lines, strict=True)]
    names = [METHODS.labels[study.method] for study in studies]
    left_out = Text("Incomplete: parts left out: {n}.", "Incomplet : composants non comptés : {n}.")
    figures = [
        Figure(
            name,
            s.lambda_fit if s.is_usable else "-",
            "FIT",
            left_out.format(n=n) if (n := s.count("unrated")) else NOTHING,
            "warning" if n else "",
        )
        for name, s in zip(names, studies, strict=True)
    ]
    fields = [
        Field("name", Text("Family", "Famille"), "text", 34),
        *(
            Field(s.method, name + Text("(FIT)", "(FIT)"), width=20)
            for s, name in zip(studies, names, strict=True)
        ),
    ]
    rows: list[list[Item]] = [
        [family, *(fit or None for fit in sums)]
        for family, sums in sorted(fits.items(), key=lambda item: -max(item[1]))
    ]
    listing = Listing("by_method", Text("By family", "Par famille"), fields, rows)
    caution = Text(
        "FIDES counts calendar hours under its profile; MIL-HDBK-217F counts hours of its "
        "mission. A blank is not rated.",
        "FIDES compte les heures calendaires de son profil ; le MIL-HDBK-217F, celles de sa "
        "mission. Une case vide n'est pas calculée.",
    )
    chart = Chart("bar", listing.title, listing, "name", [study.method for study in studies])
    return Page(
        NAME,
        Text("Methods side by side", "Comparaison des méthodes"),
        [caution],
        figures,
        [listing],
        [chart],
    )
