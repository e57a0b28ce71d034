"""The template sheets of a prediction: the parts list, the library and the user's models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlrel.analyses.prediction.columns import (
    DESCRIBING,
    GROUPING,
    LIBRARY,
    MODEL,
    PARTS_LIST,
    RECOGNISED,
)
from xlrel.analyses.prediction.library import MODELS
from xlrel.analyses.prediction.methods import ASSEMBLY_METHOD, HANDBOOK_COLUMNS
from xlrel.engine.fides import MECHANISMS
from xlrel.engine.fides.user_models import MODEL_KINDS
from xlrel.language import Text
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import (
    CHECK,
    IMPOSSIBLE,
    Content,
    Template,
    letters,
    out_of_bounds,
)

_TOP = 4
_SPARE_ROWS = 40
_CHECK = replace(CHECK, width=28)
_NO_ORIGIN = Text("Give the origin", "Donnez l'origine")

Rows = Sequence[dict[str, Content]]


def write_parts(
    template: Template, rows: Rows, name: str | Text | None = None, others: Sequence[Column] = ()
) -> None:
    """`others` are the columns of an imported file that have no place of their own."""
    sheet = template.sheet(
        name or Text("Parts", "Composants"),
        Text("Parts list", "Nomenclature"),
        Text(
            "Paste or type the parts on the left. xlrel recognises them at each run; whatever you "
            "enter from the FIDES part column on replaces its reading.",
            "Collez ou tapez les composants à gauche. xlrel les reconnaît à chaque calcul ; ce que "
            "vous saisissez à partir de la colonne Composant FIDES remplace sa lecture.",
        ),
    )
    imported = [RECOGNISED] if any(RECOGNISED.key in row for row in rows) else []
    columns = [
        *DESCRIBING,
        *GROUPING,
        *imported,
        _CHECK,
        *MODEL,
        *HANDBOOK_COLUMNS,
        ASSEMBLY_METHOD,
        *others,
    ]
    sheet.table(_TOP, columns, _checked(template, columns, rows))
    sheet.native.freeze_panes(_TOP, 1)
    sheet.native.fit_to_pages(4, 0)
    sheet.native.repeat_columns(0, 0)


def write_library(template: Template, rows: Rows) -> None:
    sheet = template.sheet(
        Text("Library", "Bibliothèque"),
        Text("Parts library", "Bibliothèque de composants"),
        Text(
            "Optional. Say once what a part number is, or what its rate is: every line that has it "
            "then follows.",
            "Facultatif. Dites une fois ce qu'est une référence, ou quel est son taux : toutes les "
            "lignes qui la portent suivent.",
        ),
    )
    columns = [LIBRARY.columns[0], _CHECK, *LIBRARY.columns[1:]]
    sheet.table(_TOP, columns, _checked(template, columns, rows))
    sheet.native.fit_to_pages(2, 0)


def write_models(template: Template, models: Rows) -> None:
    sheet = template.sheet(
        Text("Models", "Modèles"),
        Text("Your own models", "Vos propres modèles"),
        Text(
            "Optional. For what xlrel has no coefficients for, such as relays, fuses, "
            "sub-assemblies and other packages: copy them from the FIDES guide.",
            "Facultatif. Pour ce dont xlrel n'a pas les coefficients, comme les relais, fusibles, "
            "sous-ensembles et autres boîtiers : recopiez-les du guide FIDES.",
        ),
    )
    columns = [*MODELS.columns, _CHECK]
    rows = [*map(dict, models), *({} for _ in range(_SPARE_ROWS // 2))]
    kind = {key: template.literal(label) for key, label in MODEL_KINDS.labels.items()}
    for number, row in enumerate(rows, _TOP + 1):
        c = {key: f"{letter}{number}" for key, letter in letters(columns).items()}
        figures = f"{c[MECHANISMS[0]]}:{c[MECHANISMS[-1]]}"
        row["check"] = template.first_true(
            (f'{c["name"]}=""', None),
            (
                f"OR({','.join(out_of_bounds(c[col.key], col) for col in columns if col.bounds)})",
                IMPOSSIBLE,
            ),
            (
                f"COUNT({figures})<{len(MECHANISMS)}",
                Text("Enter all six figures, or 0", "Saisissez les six chiffres, ou 0"),
            ),
            (
                f'AND({c["thermal"]}>0,{c["ea"]}="")',
                Text("Give the thermal Ea", "Donnez l'Ea thermique"),
            ),
            (
                f'AND({c["kind"]}<>{kind["package"]},{c["sensitivity"]}="")',
                Text("Give the sensitivity", "Donnez la sensibilité"),
            ),
            (
                f"AND({c['kind']}={kind['board']},ABS(SUM({figures})-1)>0.005)",
                Text("The shares must add up to 1", "La somme des parts doit faire 1"),
            ),
            (f'{c["origin"]}=""', _NO_ORIGIN),
        )
    sheet.table(_TOP, columns, rows)


def _checked(template: Template, columns: Sequence[Column], filled: Rows) -> Rows:
    at = letters(columns)
    bounded = [PARTS_LIST[key] for key in ("stress", "temp_rise", "pi_pm", "rate")]
    rows = [*map(dict, filled), *({} for _ in range(_SPARE_ROWS))]
    for number, row in enumerate(rows, _TOP + 1):
        c = {key: f"{letter}{number}" for key, letter in at.items()}
        marks = f"COUNTA({c['qa_manufacturer']},{c['qa_component']},{c['experience']})"
        row["check"] = template.first_true(
            (f"COUNTA({c['part']}:{c['origin']})=0", None),
            (
                f"OR({','.join(out_of_bounds(c[column.key], column) for column in bounded)})",
                IMPOSSIBLE,
            ),
            (
                f"MOD({marks},3)>0",
                Text("Give all the marks of Π PM", "Donnez toutes les notes de Π PM"),
            ),
            (f'AND({c["rate"]}<>"",{c["origin"]}="")', _NO_ORIGIN),
        )
    return rows
