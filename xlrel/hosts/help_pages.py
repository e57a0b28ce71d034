"""The help that the ribbon opens. It needs no network."""

from __future__ import annotations

import re

import xlrel
from xlrel.functions import FUNCTIONS
from xlrel.language import Text
from xlrel.presentation import Field, Item, Listing, Page

# Each button's action, label and help. The ribbon and the templates are made from these.
BUTTONS = {
    "Compute": (
        Text("Compute", "Calculer"),
        Text(
            "Analyse this workbook, unsaved edits included, and replace its xlrel sheets.",
            "Analyse ce classeur, modifications en cours comprises, et remplace ses feuilles "
            "xlrel.",
        ),
    ),
    "Check": (
        Text("Check", "Vérifier"),
        Text(
            "List the findings alone, with links to their cells.",
            "Liste les seuls constats, avec des liens vers leurs cellules.",
        ),
    ),
    "New": (
        Text("New from template", "Nouveau classeur"),
        Text(
            "Open a blank study, audit, life profile or FMECA.",
            "Ouvre une étude, un audit, un profil de vie ou une AMDEC à remplir.",
        ),
    ),
    "Import": (
        Text("Import BOM", "Importer une nomenclature"),
        Text("Make a FIDES study of a CAD export.", "Fait d'un export de CAO une étude FIDES."),
    ),
    "Explain": (
        Text("Explain this cell", "Expliquer la cellule"),
        Text(
            "Show how the selected cell or part got its number.",
            "Montre d'où vient le nombre de la cellule ou du composant choisi.",
        ),
    ),
    "Help": (
        Text("Help", "Aide"),
        Text("The buttons and the functions.", "Les boutons et les fonctions."),
    ),
}
_TROUBLE = Text(
    'For an error value, XLREL_WHY gives the cause. If every function fails, run "xlrel doctor" in '
    "a terminal.",
    "Pour une valeur d'erreur, XLREL_WHY donne la cause. Si toutes les fonctions échouent, lancez "
    "« xlrel doctor » dans un terminal.",
)


def pages() -> list[Page]:
    fields = [
        Field("name", Text("Name", "Nom"), "text", 28),
        Field("help", Text("Help", "Aide"), "prose", 110),
    ]
    listings = [Listing("buttons", Text("Buttons", "Boutons"), fields, list(BUTTONS.values()))]
    for function in FUNCTIONS.values():
        details = re.sub(
            r"\[([^\]]*)\]\([^)]*\)", r"\1 in the manual", " ".join(function.details.split())
        )
        rows: list[list[Item]] = [[function.name, f"{function.summary} {details}"]]
        rows += [[p.name if p.required else f"[{p.name}]", p.help] for p in function.parameters]
        rows += [[Text("Example", "Exemple"), function.example]]
        listings.append(Listing(function.name, Text(function.name, function.name), fields, rows))
    title = f"xlrel {xlrel.__version__}"
    return [Page("xlrel", Text(title, title), [_TROUBLE], listings=listings)]
