"""What a column of an FMEA or a FMECA can mean. `labels.py` knows their other spellings."""

from __future__ import annotations

from xlrel.engine.fmeca.criticality import BOUNDS
from xlrel.language import Text
from xlrel.quantities import FIT, HOURS, NUMBER, Quantity
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Column, TableKind

RATINGS = ("severity", "occurrence", "detection")
SCORES = (*RATINGS, "risk")
BY_CLASS = tuple(f"{count}_{number}" for count in ("cm", "cr") for number in (1, 2, 3, 4))


def _text(key: str, heading: str, help_text: str, width: float = 26) -> Column:
    """Both texts are English, then French after a bar."""
    return Column(
        key,
        Text(*heading.split("|")),
        help=Text(*help_text.split("|")),
        width=width,
        required=key == "mode",
    )


def _figure(key: str, heading: str, help_text: str, holds: Quantity = NUMBER) -> Column:
    bounds = BOUNDS.get("severity" if key == "severity_class" else key)
    return Column(
        key, Text(*heading.split("|")), holds, bounds, help=Text(*help_text.split("|")), width=13
    )


_AFTER = (
    "Once the action is taken. Blank means unchanged.|Une fois l'action menée. Vide : inchangé."
)
_CHECKED = "Optional: xlrel checks it.|Facultatif : xlrel le vérifie."

FMECA = TableKind(
    Text("FMEA or FMECA", "AMDE ou AMDEC"),
    (
        _text("id", "ID|N°", "Names the row in the matrix.|Désigne la ligne dans la matrice.", 8),
        _text(
            "phase",
            "Mission phase|Phase de mission",
            "Blank means as above.|Vide : comme au-dessus.",
            16,
        ),
        _text("function", "Function|Fonction", "Blank means as above.|Vide : comme au-dessus.", 12),
        _text(
            "parent",
            "Parent equipment|Équipement parent",
            "What the item belongs to. Blank means as above; the top item is its own parent.|Ce "
            "dont l'article fait partie. Vide : comme au-dessus ; le sommet est son propre parent.",
            22,
        ),
        _text("item", "Item|Article", "Blank means as above.|Vide : comme au-dessus.", 22),
        _text(
            "designators",
            "Designators|Repères",
            "Links a blank λ to the prediction, if the item's name does not.|Relie un λ vide à la "
            "prévision, si le nom de l'article ne le fait pas.",
            14,
        ),
        _text(
            "mode",
            "Failure mode|Mode de défaillance",
            "Blank on a row that gives a further cause or effect.|Vide sur une ligne qui ajoute "
            "une cause ou un effet.",
            40,
        ),
        _text("cause", "Cause|Cause", "What brings the mode about.|Ce qui provoque le mode."),
        _text(
            "effect",
            "Local effect|Effet local",
            "The effect on the parent, spelt as one of its modes.|L'effet sur le parent, écrit "
            "comme l'un de ses modes.",
            40,
        ),
        _text(
            "end_effect",
            "End effect|Effet final",
            "The effect that the severity rates.|L'effet que la gravité cote.",
            34,
        ),
        _figure(
            "severity",
            "Severity|Gravité",
            "The higher, the worse.|Plus elle est haute, plus c'est grave.",
        ),
        _figure(
            "severity_class",
            "Severity class|Classe de sévérité",
            "1 catastrophic, 2 critical, 3 marginal, 4 minor. Needed at the top only.|1 "
            "catastrophique, 2 critique, 3 marginale, 4 mineure. Requise au sommet seulement.",
        ),
        _figure(
            "occurrence",
            "Occurrence|Occurrence",
            "The higher, the likelier.|Plus elle est haute, plus c'est fréquent.",
        ),
        _text(
            "detection_text",
            "Detection method|Moyen de détection",
            "How the mode is noticed.|Comment le mode est décelé.",
        ),
        _figure(
            "detection",
            "Detection|Détection",
            "The higher, the harder to detect.|Plus elle est haute, moins on détecte.",
        ),
        _figure(
            "risk",
            "RPN|IPR",
            "The product of the ratings; xlrel checks it.|Le produit des cotations ; xlrel le "
            "vérifie.",
        ),
        _text(
            "control",
            "Current controls|Maîtrise actuelle",
            "What is already in place.|Ce qui est déjà en place.",
        ),
        _text(
            "action",
            "Action|Action",
            "Needed for a critical mode.|Requise pour un mode critique.",
            34,
        ),
        _figure("severity_after", "Severity after|Gravité après", _AFTER),
        _figure("occurrence_after", "Occurrence after|Occurrence après", _AFTER),
        _figure("detection_after", "Detection after|Détection après", _AFTER),
        _figure("risk_after", "RPN after|IPR après", _CHECKED),
        _figure(
            "alpha",
            "Mode ratio α|Répartition du mode α",
            "The mode's share of the item's failures. Derived for an item that has parts.|La part "
            "du mode dans les pannes de l'article. Déduite s'il a des composants.",
        ),
        _figure(
            "beta",
            "Effect probability β|Répartition sur les effets β",
            "The share of the mode that has this effect. Blank means 1 for a single effect.|La "
            "part du mode qui a cet effet. Vide : 1 pour un effet unique.",
        ),
        _figure(
            "lambda_fit",
            "Failure rate λ|Taux de défaillance λ",
            "Once for each part. Blank takes it from the prediction, by designator.|Une fois par "
            "composant. Vide : il vient de la prévision, d'après le repère.",
            FIT,
        ),
        _figure("quantity", "Quantity|Quantité", "Multiplies λ.|Multiplie λ."),
        _figure(
            "hours",
            "Time t|Durée t",
            "Blank means the parent's, or the mission time.|Vide : celle du parent, ou la durée de "
            "mission.",
            HOURS,
        ),
        _figure("cm", "Cm|Cm", _CHECKED),
        _figure("cr", "Cr|Cr", _CHECKED),
        _figure(
            "coverage",
            "Diagnostic coverage|Couverture de diagnostic",
            "For the residual rate of an FMEDA.|Pour le taux résiduel d'une FMEDA.",
        ),
        _figure(
            "safe",
            "Safe fraction|Part de pannes sûres",
            "For the residual rate of an FMEDA.|Pour le taux résiduel d'une FMEDA.",
        ),
        _text(
            "related",
            "Safety related|Lié à la sécurité",
            "No leaves the mode out of the residual rate.|Non écarte le mode du taux résiduel.",
        ),
    ),
)
MEANINGS = Vocabulary(
    "",
    Text("meaning of a column", "signification de colonne"),
    {column.key: column.heading for column in FMECA.columns}
    | {key: Text(name, name) for key in BY_CLASS for name in [key.replace("_", " ").capitalize()]}
    | {"ignore": Text("Not used", "Non utilisée")},
    {
        "ignore": ["ignored", "ignorer", "none"],
        "risk": ["criticality", "criticité"],
        "effect": ["effet"],
        "lambda_fit": ["lambda", "rate", "failure rate"],
    },
)
