"""The template of a functional analysis. Its example is the timer board of Framatech's course."""

from __future__ import annotations

from collections.abc import Sequence

from xlrel.analyses.example_rows import content
from xlrel.analyses.functional.columns import ENVIRONMENT, FUNCTIONS, SPECIFICATION
from xlrel.language import Text
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import Content, Template

_USE, _CONTACTOR, _LOAD = (
    "Use|Utilisation",
    "Contactor|Contacteur",
    "Output wiring|Connectique de sortie",
)
_ENVIRONMENT = [
    (_USE, _CONTACTOR, "The timer is mounted on its front|Le temporisateur est monté en façade"),
    ("", _LOAD, "Two dry contacts|Deux contacts secs"),
    ("", "Installer|Installateur", ""),
    ("", "Supply wires|Fils d'alimentation", ""),
    ("", "Climate|Climat", "10 to 50 °C, dry|De 10 à 50 °C, sec"),
    ("", "Vibration|Vibrations", "Industry and railways|Industrie et ferroviaire"),
]
_FUNCTIONS = [
    (
        "FP1",
        "Switch the contacts at once when the contactor closes|Commuter les contacts sans retard à "
        "la fermeture du contacteur",
        "main",
        _USE,
        _CONTACTOR,
        _LOAD,
    ),
    (
        "FP2",
        "Switch them back after the set delay when it opens|Les rappeler après le retard réglé à "
        "son ouverture",
        "main",
        "",
        _CONTACTOR,
        _LOAD,
    ),
    (
        "FC1",
        "Let the delay be set from 100 ms to 100 s|Permettre de régler le retard de 100 ms à 100 s",
        "constraint",
        "",
        "Installer|Installateur",
        "",
    ),
]
_SPECIFICATION = [
    ("FP1", "5", "Delay|Retard", "0 ms", "+20 ms"),
    (
        "FP2",
        "5",
        "Delay|Retard",
        "100 ms to 100 s|De 100 ms à 100 s",
        "+20 % at 100 ms; -20 % at 100 s|+20 % à 100 ms ; -20 % à 100 s",
    ),
    ("FC1", "5", "Accuracy|Précision", "0 %", "±10 %"),
    ("", "", "Repeatability|Répétabilité", "0 %", "2 %"),
    ("", "", "Stability with temperature|Stabilité en température", "0 %", "10 %"),
]
_COMPONENTS = [
    ("Supply|Alimentation", "X", "", ""),
    ("Timer|Sablier", "", "X", "X"),
    ("Threshold comparator|Comparateur à seuil", "", "X", ""),
    ("Switch", "", "X", ""),
    ("Relay block|Relais", "X", "X", ""),
]
_DEPENDENCIES = [("FP1", "X", "X", ""), ("FP2", "X", "X", "X"), ("FC1", "", "", "X")]
_BLANK_CODES = ("FP1", "FP2", "FC1", "FC2", "FC3", "FC4", "FC5", "FC6")
_CROSS = Text(
    "Put an X, or leave it blank. Type each function's code as the heading of a column.",
    "Mettez un X, ou laissez vide. Tapez le code de chaque fonction en tête d'une colonne.",
)


def write_functional(template: Template, filled: bool) -> None:
    def table(
        name: Text, line: Text, columns: Sequence[Column], example: Sequence[Sequence[str]]
    ) -> None:
        rows: list[dict[str, Content]] = [
            {column.key: content(cell) for column, cell in zip(columns, row, strict=False)}
            for row in example
            if filled
        ]
        template.sheet(name, name, line).table(4, columns, [*rows, *[{}] * (20 - len(rows))])

    def matrix(corner: Text, help_text: Text) -> list[Column]:
        codes = _BLANK_CODES[:3] if filled else _BLANK_CODES
        return [
            Column("name", corner, help=help_text, width=36),
            *(Column(code, Text(code, code), help=_CROSS, width=9) for code in codes),
        ]

    table(
        Text("Environment", "Environnement"),
        Text(
            "Step 1. List each life situation, and what the product meets in it.",
            "Étape 1. Listez chaque situation de vie, et ce que le produit y rencontre.",
        ),
        ENVIRONMENT.columns,
        _ENVIRONMENT,
    )
    table(
        Text("Functions", "Fonctions"),
        Text(
            "Step 2. Say what the product must do for those elements, or bear from them.",
            "Étape 2. Dites ce que le produit doit faire pour ces éléments, ou supporter d'eux.",
        ),
        FUNCTIONS.columns,
        _FUNCTIONS,
    )
    table(
        Text("Specification", "Cahier des charges"),
        Text(
            "Step 3. Give each function its criteria. Each one, unmet, is a failure mode.",
            "Étape 3. Donnez ses critères à chaque fonction. Chacun, non tenu, est un mode de "
            "défaillance.",
        ),
        SPECIFICATION.columns,
        _SPECIFICATION,
    )
    table(
        Text("Components", "Composants"),
        Text(
            "Step 4. Mark the functions that each component serves.",
            "Étape 4. Cochez les fonctions que chaque composant assure.",
        ),
        matrix(
            Text("Component \\ Function", "Composant \\ Fonction"),
            Text("A part or a block.", "Une pièce ou un bloc."),
        ),
        _COMPONENTS,
    )
    table(
        Text("Dependencies", "Dépendances"),
        Text(
            "Step 5. Mark where the row's function is lost if the column's is.",
            "Étape 5. Cochez là où la fonction de la ligne est perdue si celle de la colonne "
            "l'est.",
        ),
        matrix(
            Text("This function \\ needs", "Cette fonction \\ a besoin de"),
            Text("A function's code.", "Le code d'une fonction."),
        ),
        _DEPENDENCIES,
    )
