"""The columns of a parts list: those of CAD exports, and those by which the user corrects xlrel."""

from __future__ import annotations

from dataclasses import replace

from xlrel.analyses.prediction.methods import ASSEMBLY_METHOD, HANDBOOK_COLUMNS
from xlrel.engine.fides.catalogue import BOARD_FUNCTIONS, PARTS, PLACEMENTS
from xlrel.engine.fides.factors import GUIDE_RANGES
from xlrel.engine.fides.stresses import TEMP_RISE
from xlrel.engine.fides.user_models import RATE
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.quantities import CELSIUS_GAP, FIT, NUMBER
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Column, TableKind

COUNT_AS = Vocabulary(
    "count_as",
    Text("way of counting a line", "façon de compter une ligne"),
    {
        "fitted": Text("Fitted", "Monté"),
        "unfitted": Text("Not fitted", "Non monté"),
        "excluded": Text("Not a component", "Pas un composant"),
    },
    {"unfitted": ["DNP"], "excluded": ["exclu"]},
)
_ANY_PART = Vocabulary("parts", PARTS.subject, PARTS.labels | BOARD_FUNCTIONS.labels)


def _text(
    key: str, heading: Text, english: str, french: str, help_text: Text, width: float = 16
) -> Column:
    return Column(
        key, heading, spellings=Text(english, french), help=help_text, numbered=True, width=width
    )


def _mark(key: str, heading: Text, low: int, high: int, help_text: Text) -> Column:
    return Column(
        key, heading, NUMBER, Bounds(heading, low, high, whole=True), help=help_text, width=15
    )


DESCRIBING = (
    Column(
        "designators",
        Text("Designators", "Repères"),
        spellings=Text(
            "Designator|Reference designators|Reference designator|Ref des|Part reference"
            "|References|Refs|Reference|Ref|Parts|Part|Location|Bezeichner",
            "Repère|Repères topologiques|Repère topologique|Repère topo|Désignateur|Désignateurs"
            "|Références|Référence|Réf",
        ),
        help=Text(
            "Such as R1, R4-R7. They are counted.", "Par exemple R1, R4-R7. Ils sont comptés."
        ),
        width=24,
    ),
    Column(
        "quantity",
        Text("Quantity", "Quantité"),
        NUMBER,
        Bounds(Text("the quantity", "la quantité"), 0, 1e9),
        spellings=Text(
            "Qty|Quantity per PCB|Quantity per board|Qty per board|Qty per PCB|Quantity per side"
            "|Qnty|Count|Menge",
            "Qté|Qte par carte|Nombre|Nb",
        ),
        help=Text(
            "Checked against the designators. 0 means not fitted.",
            "Comparée aux repères. 0 : non monté.",
        ),
        width=11,
    ),
    _text(
        "value",
        Text("Value", "Valeur"),
        "Val|MPN/Value|Comment|Designation|Name|Wert",
        "Désignation",
        Text("Such as 100nF 16V X7R.", "Par exemple 100nF 16V X7R."),
        20,
    ),
    _text(
        "footprint",
        Text("Footprint", "Empreinte"),
        "Package|PCB footprint|Footprint name|Package/Case|Case/Package|Case|Pattern|Decal|Gehäuse",
        "Boîtier",
        Text("Such as 0603 or SOIC-8.", "Par exemple 0603 ou SOIC-8."),
        24,
    ),
    _text(
        "description",
        Text("Description", "Description"),
        "Part description|Desc|Item description|Type|Part type|Component type|Category|Device"
        "|LibRef|LibPart|Cmp name|Symbol|Component|Beschreibung",
        "Libellé|Type|Famille|Composant",
        Text(
            "Free text, read for the kind of part and its ratings.",
            "Texte libre, lu pour le genre du composant et ses valeurs nominales.",
        ),
        28,
    ),
    _text(
        "number",
        Text("Part number", "Référence fabricant"),
        "MPN|Manufacturer part number|Manufacturer part|Manufacturer PN|Manufacturer part no"
        "|Manufacturer/MPN|Mfr part number|Mfr part|Mfr PN|Mfr no|Mfg part number|Mfg part|Mfg PN"
        "|Manf#|Part no|PN|Proto|Flight",
        "Réf fabricant|Référence constructeur|Code fabricant",
        Text(
            "The maker's. The library is searched for it.",
            "Celle du fabricant. Elle est cherchée dans la bibliothèque.",
        ),
        22,
    ),
)
MARKING = (
    _text(
        "order_code",
        Text("Order code", "Code commande"),
        "Order number|Supplier part number|Supplier part|Distributor part number|Mouser|Mouser "
        "part number|Digikey|Digi-Key part number|Digi-Key PN|Farnell|LCSC|LCSC part|LCSC part "
        "number|LCSCStockCode|JLCPCB part",
        "Référence fournisseur|Réf fournisseur",
        Text(
            "A distributor's, which may hold the maker's number.",
            "Celui d'un distributeur, qui peut contenir la référence du fabricant.",
        ),
    ),
    _text(
        "note",
        Text("Note", "Note"),
        "Notes|Remarks|Remark|Comments|Assembly info|Assembly note|Config|Voltage|Voltage rating"
        "|Rating|Dielectric",
        "Notes|Remarque|Remarques|Commentaire|Commentaires|Observations|Tension",
        Text(
            "Read for marks such as DNP, and for ratings.",
            "Lue pour les mentions comme DNP, et pour les valeurs nominales.",
        ),
    ),
    _text(
        "dnp",
        Text("DNP", "Non monté"),
        "DNF|DNI|Do not populate|Do not place|Do not fit|Not fitted|No pop|Exclude from board",
        "Ne pas monter|Non câblé|Non équipé",
        Text(
            "Anything but a blank or a no means not fitted.",
            "Tout sauf un vide ou un non : non monté.",
        ),
    ),
    _text(
        "fitted",
        Text("Fitted", "Monté"),
        "Place|Placed|Populate|Populated|Mounted|Mount|Install|Installed|Stuff",
        "Câblé|Équipé|À monter",
        Text("A no means not fitted.", "Un non : non monté."),
    ),
)
MODEL = (
    Column(
        "part",
        Text("FIDES part", "Composant FIDES"),
        spellings=Text("Model|FIDES model|FIDES type", "Modèle|Modèle FIDES|Type FIDES"),
        help=Text(
            "Blank lets xlrel recognise it. Or choose a part, or type the name of one of your "
            "models.",
            "Vide : xlrel le reconnaît. Sinon choisissez un composant, ou tapez le nom d'un de vos "
            "modèles.",
        ),
        width=30,
        choices=_ANY_PART,
    ),
    Column(
        "package",
        Text("FIDES package", "Boîtier FIDES"),
        help=Text(
            "Blank lets xlrel recognise it. Such as LQFP, SOT-23, THT, or one of your packages.",
            "Vide : xlrel le reconnaît. Par exemple LQFP, SOT-23, THT, ou un de vos boîtiers.",
        ),
    ),
    Column(
        "pins",
        Text("Pins", "Broches"),
        NUMBER,
        Bounds(Text("the number of pins", "le nombre de broches"), 1, whole=True),
        spellings=Text("Pin count|Number of pins|Contacts", "Nombre de broches"),
        help=Text(
            "Pins, contacts, or a board's mounting points.",
            "Broches, contacts, ou points de report d'un circuit.",
        ),
        width=10,
    ),
    Column(
        "stress",
        Text("Stress", "Contrainte"),
        NUMBER,
        Bounds(Text("the stress", "la contrainte"), 0, 1),
        spellings=Text("Stress ratio", "Taux de charge"),
        help=Text(
            "Applied over rated, from 0 to 1: power for a resistor, voltage for a capacitor or "
            "signal diode, current for an oscillator.",
            "Appliqué sur nominal, de 0 à 1 : puissance d'une résistance, tension d'un "
            "condensateur ou d'une diode de signal, courant d'un oscillateur.",
        ),
        width=13,
    ),
    Column(
        "temp_rise",
        Text("Temp rise", "Échauffement"),
        CELSIUS_GAP,
        replace(TEMP_RISE, name=Text("the temperature rise", "l'échauffement")),
        spellings=Text("Temperature rise|Rise", ""),
        help=Text(
            "Of a junction or a connector above the board, when powered.",
            "D'une jonction ou d'un connecteur au-dessus de la carte, sous tension.",
        ),
        width=16,
    ),
    Column(
        "placement",
        Text("Placement", "Placement"),
        NUMBER,
        spellings=Text("Pi placement", "Pi placement"),
        help=Text(
            "The part's function on the board, or Π placement from 1 to 2.5. Blank means 1.",
            "La fonction du composant sur la carte, ou Π placement de 1 à 2,5. Vide : 1.",
        ),
        width=30,
        choices=PLACEMENTS,
    ),
    Column(
        "pi_pm",
        Text("Pi PM", "Pi PM"),
        NUMBER,
        replace(GUIDE_RANGES["pi_pm"], name=Text("Π PM", "Π PM")),
        help=Text(
            "From 0.5 to 2. Blank means the marks on the right, or the guide's default.",
            "De 0,5 à 2. Vide : les notes de droite, ou la valeur par défaut du guide.",
        ),
        width=9,
    ),
    _mark(
        "qa_manufacturer",
        Text("QA manufacturer", "AQ fabricant"),
        0,
        3,
        Text(
            "0 unknown, 1 ISO 9000, 2 a sector's standard, 3 ISO/TS 16949.",
            "0 inconnu, 1 ISO 9000, 2 norme d'un secteur, 3 ISO/TS 16949.",
        ),
    ),
    _mark(
        "qa_component",
        Text("QA component", "AQ composant"),
        0,
        3,
        Text(
            "Against the state of the art: 0 far below, 1 below, 2 at it, 3 above.",
            "Face à l'état de l'art : 0 très inférieur, 1 inférieur, 2 équivalent, 3 supérieur.",
        ),
    ),
    _mark(
        "ra_component",
        Text("RA component", "AF composant"),
        0,
        3,
        Text(
            "For active parts only: reliability test results, from 0 to 3.",
            "Composants actifs seulement : résultats des essais de fiabilité, de 0 à 3.",
        ),
    ),
    _mark(
        "experience",
        Text("Experience", "Expérience"),
        1,
        4,
        Text(
            "1 past trouble, 2 unknown maker, 3 known maker, 4 and a mature process.",
            "1 problème passé, 2 fabricant inconnu, 3 fabricant connu, 4 et procédé mûr.",
        ),
    ),
    Column(
        "options",
        Text("Options", "Options"),
        help=Text(
            "Such as elements=4, or t_rated=125 for a quartz.",
            "Par exemple elements=4, ou t_rated=125 pour un quartz.",
        ),
        width=22,
    ),
    Column(
        "rate",
        Text("Failure rate", "Taux de défaillance"),
        FIT,
        RATE,
        spellings=Text("Lambda|FIT rate|FIT", "Lambda|Taux de panne"),
        help=Text(
            "A maker's or field rate for one part, used as it is instead of a model. Give its "
            "origin.",
            "Taux du fabricant ou du terrain pour un composant, pris tel quel au lieu d'un modèle. "
            "Donnez son origine.",
        ),
    ),
    Column(
        "origin",
        Text("Origin of the rate", "Origine du taux"),
        spellings=Text("Origin|Source", "Origine|Source"),
        help=Text("The document that gives the rate.", "Le document qui donne le taux."),
        width=26,
    ),
)
GROUPING = (
    Column(
        "assembly",
        Text("Assembly", "Ensemble"),
        spellings=Text("Sub-assembly|Board|Sheetpath|Sheetname", "Sous-ensemble|Carte"),
        help=Text("Blank means the one above.", "Vide : celui du dessus."),
        width=18,
    ),
    Column(
        "copies",
        Text("Assembly copies", "Exemplaires"),
        NUMBER,
        Bounds(Text("the number of copies", "le nombre d'exemplaires"), 0, 1e6, whole=True),
        help=Text(
            "How many of this assembly the product has, on any of its lines. Blank means 1.",
            "Nombre de ces ensembles dans le produit, sur l'une de ses lignes. Vide : 1.",
        ),
    ),
    Column(
        "count_as",
        Text("Count as", "Compter comme"),
        COUNT_AS,
        help=Text(
            "Blank lets xlrel read the line's own marks.",
            "Vide : xlrel lit les mentions de la ligne.",
        ),
        width=17,
    ),
)

_TELLING = ("value", "footprint", "description", "number", "order_code", "part", "mil_part")
PARTS_LIST = TableKind(
    Text("parts list", "nomenclature"),
    (*DESCRIBING, *MARKING, *GROUPING, *MODEL, *HANDBOOK_COLUMNS, ASSEMBLY_METHOD),
    (
        *(("designators", key) for key in _TELLING),
        ("designators", "rate", "origin"),
        ("part", "quantity"),
        ("mil_part", "quantity"),
    ),
)
# Written once, for the eye. It is never read back.
RECOGNISED = Column("recognised", Text("Recognised at import", "Reconnu à l'import"), width=44)
LIBRARY = TableKind(
    Text("parts library", "bibliothèque de composants"),
    (
        replace(
            DESCRIBING[-1],
            required=True,
            help=Text(
                "Matches a line's part number or value. End it with * for a family.",
                "Comparée à la référence ou à la valeur d'une ligne. Terminez par * pour une "
                "famille.",
            ),
        ),
        replace(
            MODEL[0],
            help=Text(
                "A part, or the name of one of your models.",
                "Un composant, ou le nom d'un de vos modèles.",
            ),
        ),
        *MODEL[1:],
        GROUPING[-1],
        *HANDBOOK_COLUMNS[:3],
    ),
    (("part",), ("rate",), ("mil_part",)),
)
