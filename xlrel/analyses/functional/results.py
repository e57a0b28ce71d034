"""The sheet `xlrel Functions`: what a functional analysis lacks, and the FMEA that it implies."""

from __future__ import annotations

from xlrel.analyses.functional.columns import KINDS
from xlrel.analyses.functional.reading import Criterion, Function, Product, read_product
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.functions.fmeca_sheet.columns import FMECA
from xlrel.language import Text, listing
from xlrel.presentation import Field, Figure, Item, Listing, Page
from xlrel.workbook.tables.template import Content

NAME = "xlrel Functions"


def _mode(criterion: Criterion) -> Text:
    limits = ", ".join(filter(None, [criterion.level, criterion.flexibility]))
    text = Text("Not met: {name}{limits}", "Non tenu : {name}{limits}")
    return text.format(name=criterion.name, limits=f" ({limits})" if limits else "")


def _effect(function: Function) -> Text:
    own = Text("{code} is not fulfilled", "{code} n'est pas remplie").format(code=function.code)
    if not function.dependants:
        return own
    return Text("{own}; lost with it: {others}", "{own} ; perdues avec elle : {others}").format(
        own=own, others=listing(other.code for other in function.dependants)
    )


def draft(product: Product) -> list[dict[str, Content]]:
    """Each unmet criterion is a mode, with a row for each component that may cause it."""
    return [
        {
            "function": function.name,
            "mode": _mode(criterion),
            "end_effect": _effect(function),
            "cause": component or None,
        }
        for function in product.functions.values()
        for criterion in function.criteria
        for component in function.components or [""]
    ]


def analyse(workspace: Workspace) -> Analysis | None:
    product = workspace.get(read_product)
    if product is None:
        return None
    functions = list(product.functions.values())
    used = {name for function in functions for name in function.components}
    idle = [name for name in product.components or {} if name not in used]
    unserved = [function for function in functions if not function.components]
    _report(product, unserved, idle, workspace)
    modes = [(function, criterion) for function in functions for criterion in function.criteria]
    headline = [
        Figure(Text("Functions", "Fonctions"), len(functions)),
        Figure(Text("Components", "Composants"), len(product.components or {})),
        Figure(
            Text("Failure modes drafted", "Modes de défaillance ébauchés"),
            len(modes),
            note=Text(
                "To rate them: xlrel new fmea NEW.xlsx --from THIS.xlsx",
                "Pour les coter : xlrel new fmea NOUVEAU.xlsx --from CELUI-CI.xlsx",
            ),
        ),
    ]
    figures = {
        "functions": len(functions),
        "components": len(product.components or {}),
        "modes": len(modes),
        "functions_without_component": [function.code for function in unserved],
        "components_without_function": idle,
    }
    page = Page(
        NAME,
        Text("Functional analysis", "Analyse fonctionnelle"),
        [],
        headline,
        [_functions(functions), _modes(modes)],
    )
    place = functions[0].place
    return Analysis("functional", place.sheet if place else None, figures, [page], headline)


def _report(
    product: Product, unserved: list[Function], idle: list[str], workspace: Workspace
) -> None:
    for function in unserved:
        text = Text(
            "No component serves {code}, so its modes have no cause. Mark one in the matrix of "
            "components.",
            "Aucun composant n'assure {code} : ses modes n'ont pas de cause. Cochez-en un dans le "
            "tableau des composants.",
        )
        workspace.say(
            "warning", "function_without_component", text.format(code=function.code), function.place
        )
    for name in idle:
        text = Text(
            "{name} serves no function. Mark one, or ask whether the component is needed.",
            "{name} n'assure aucune fonction. Cochez-en une, ou demandez-vous si ce composant est "
            "utile.",
        )
        workspace.say(
            "warning",
            "component_without_function",
            text.format(name=name),
            (product.components or {})[name],
        )
    for function in product.functions.values():
        if not function.criteria:
            text = Text(
                "{code} has no criterion, and so no failure mode. Give it one in the "
                "specification.",
                "{code} n'a pas de critère, et donc pas de mode de défaillance. Donnez-lui-en un "
                "dans le cahier des charges.",
            )
            workspace.say(
                "warning",
                "function_without_criterion",
                text.format(code=function.code),
                function.place,
            )


def _functions(functions: list[Function]) -> Listing:
    fields = [
        Field("function", FMECA["function"].heading, "prose", 44),
        Field("k", Text("K", "K"), "integer", 8),
        Field("kind", Text("Kind", "Genre"), "text", 16),
        Field("components", Text("Components", "Composants"), "prose", 40),
        Field("dependants", Text("Lost with it", "Perdues avec elle"), "prose", 20),
    ]
    rows: list[list[Item]] = [
        [
            f.name,
            f.k,
            KINDS.labels.get(f.kind or ""),
            ", ".join(f.components),
            listing(other.code for other in f.dependants),
        ]
        for f in functions
    ]
    return Listing("functions", Text("Functions", "Fonctions"), fields, rows)


def _modes(modes: list[tuple[Function, Criterion]]) -> Listing:
    fields = [
        Field("mode", FMECA["mode"].heading, "prose", 44),
        Field("k", Text("K", "K"), "integer", 8),
        Field("function", FMECA["function"].heading, "text", 16),
        Field("causes", Text("Candidate causes", "Causes possibles"), "prose", 40),
        Field("effect", Text("Effect", "Effet"), "prose", 44),
    ]
    rows: list[list[Item]] = [
        [_mode(criterion), f.k, f.code, ", ".join(f.components), _effect(f)]
        for f, criterion in modes
    ]
    return Listing("draft", Text("Draft FMEA", "Ébauche d'AMDE"), fields, rows)
