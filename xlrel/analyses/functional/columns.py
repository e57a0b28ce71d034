"""The tables of a functional analysis."""

from __future__ import annotations

from dataclasses import replace

from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.quantities import NUMBER
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Column, TableKind

KINDS = Vocabulary(
    "",
    Text("kind of function", "genre de fonction"),
    {
        "main": Text("Main", "Principale"),
        "complementary": Text("Complementary", "Complémentaire"),
        "constraint": Text("Constraint", "Contrainte"),
    },
    {"main": ["FP", "primary"], "constraint": ["FC"]},
)
_SITUATION = Column(
    "situation",
    Text("Life situation", "Situation de vie"),
    help=Text(
        "Use, storage, assembly, maintenance… Blank means as above.",
        "Utilisation, stockage, montage, entretien… Vide : comme au-dessus.",
    ),
    width=24,
)
ENVIRONMENT = TableKind(
    Text("life situations and environment", "situations de vie et environnement"),
    (
        replace(_SITUATION, required=True),
        Column(
            "element",
            Text("Outside element", "Élément extérieur"),
            required=True,
            spellings=Text("Environment", "Environnant|Milieu"),
            help=Text(
                "What the product meets in that situation.",
                "Ce que le produit rencontre dans cette situation.",
            ),
            width=34,
        ),
        Column(
            "details",
            Text("Details", "Précisions"),
            help=Text("Optional.", "Facultatif."),
            width=44,
        ),
    ),
)
FUNCTIONS = TableKind(
    Text("functions of the product", "fonctions du produit"),
    (
        Column(
            "code",
            Text("Code", "Code"),
            required=True,
            spellings=Text("No", "N°"),
            help=Text("Such as FP1 or FC2.", "Par exemple FP1 ou FC2."),
            width=9,
        ),
        Column(
            "wording",
            Text("Function", "Fonction"),
            required=True,
            spellings=Text("Wording", "Énoncé"),
            help=Text("A verb and its object.", "Un verbe et son complément."),
            width=60,
        ),
        Column(
            "kind",
            Text("Kind", "Genre"),
            KINDS,
            required=True,
            spellings=Text("Type", "Type"),
            help=Text(
                "A main function links two outside elements; a constraint meets one.",
                "Une fonction principale relie deux éléments extérieurs ; une contrainte en "
                "concerne un.",
            ),
            width=16,
        ),
        _SITUATION,
        Column(
            "first",
            Text("First element", "Premier élément"),
            help=Text("An outside element.", "Un élément extérieur."),
            width=24,
        ),
        Column(
            "second",
            Text("Second element", "Second élément"),
            help=Text("For a main function.", "Pour une fonction principale."),
            width=24,
        ),
    ),
)
SPECIFICATION = TableKind(
    Text("functional specification", "cahier des charges fonctionnel"),
    (
        Column(
            "function",
            Text("Function", "Fonction"),
            required=True,
            spellings=Text(
                "Functions", "Fonctions|Désignation des fonctions|Désignations des fonctions"
            ),
            help=Text("Its code. Blank means as above.", "Son code. Vide : comme au-dessus."),
        ),
        Column(
            "k",
            Text("K", "K"),
            NUMBER,
            Bounds(Text("K", "K"), 1, 5, whole=True),
            spellings=Text("Importance", "Facteur K"),
            help=Text(
                "The function's weight, from 1 (optional) to 5 (vital).",
                "Le poids de la fonction, de 1 (facultative) à 5 (vitale).",
            ),
            width=8,
        ),
        Column(
            "criterion",
            Text("Criterion", "Critère"),
            required=True,
            spellings=Text("Criteria", "Critères|Caractéristiques"),
            help=Text(
                "What tells that the function is fulfilled.",
                "Ce qui dit que la fonction est remplie.",
            ),
            width=34,
        ),
        Column(
            "level",
            Text("Level", "Niveau"),
            spellings=Text("Levels", "Niveaux"),
            help=Text("Its nominal value.", "Sa valeur nominale."),
            width=26,
        ),
        Column(
            "flexibility",
            Text("Flexibility", "Flexibilité"),
            spellings=Text("Tolerance", "Tolérance"),
            help=Text(
                "The limits within which it is met.",
                "Les limites dans lesquelles il est satisfait.",
            ),
            width=40,
        ),
    ),
    (("k",), ("flexibility",)),
)
