"""The methods of prediction, and the settings and columns that MIL-HDBK-217F adds to a study."""

from __future__ import annotations

from dataclasses import replace

from xlrel.engine.mil217.quality import GRADES
from xlrel.engine.mil217.tables import ENVIRONMENTS, PARTS
from xlrel.functions import measures
from xlrel.language import Text
from xlrel.words import Vocabulary
from xlrel.workbook.tables import TableKind, column

FIDES, COUNT, STRESS = "fides", "mil217-count", "mil217-stress"
METHODS = Vocabulary(
    "",
    Text("method", "méthode"),
    {
        FIDES: Text("FIDES", "FIDES"),
        COUNT: Text("MIL-HDBK-217F parts count", "MIL-HDBK-217F par comptage"),
        STRESS: Text("MIL-HDBK-217F part stress", "MIL-HDBK-217F par contraintes"),
    },
    {
        COUNT: ["parts count", "part count", "comptage"],
        STRESS: ["part stress", "parts stress", "contraintes"],
    },
)
METHOD_SETTINGS = (
    column(
        "method",
        "Prediction method",
        "Méthode de prévision",
        METHODS,
        "Blank means FIDES. An assembly may have its own, in the parts list.",
        "Vide : FIDES. Un ensemble peut avoir la sienne, dans la nomenclature.",
    ),
    replace(
        column(
            "compared",
            "Compare with",
            "Comparer avec",
            None,
            "Optional: other methods, separated by ;",
            "Facultatif : d'autres méthodes, séparées par ;",
        ),
        choices=METHODS,
    ),
    column(
        "environment",
        "MIL environment",
        "Environnement MIL",
        ENVIRONMENTS,
        "For MIL-HDBK-217F. For several phases, leave it blank and fill in the Mission sheet.",
        "Pour le MIL-HDBK-217F. Pour plusieurs phases, laissez vide et remplissez la feuille "
        "Mission.",
    ),
    column(
        "ambient",
        "MIL ambient temperature",
        "Température ambiante MIL",
        measures.TEMPERATURE,
        "For part stress. Blank means the environment's usual one.",
        "Pour le calcul par contraintes. Vide : celle, usuelle, de l'environnement.",
    ),
    column(
        "quality",
        "Assumed MIL quality",
        "Qualité MIL supposée",
        GRADES,
        "For parts whose quality is blank. Blank means commercial.",
        "Pour les composants sans qualité saisie. Vide : commerciale.",
    ),
    column(
        "cnes",
        "CNES rules",
        "Règles CNES",
        measures.YES_NO,
        "Yes applies duty cycles, 0.1 FIT for crimps and hand-soldered holes, and European "
        "quality levels.",
        "Oui applique les taux d'utilisation, 0,1 FIT aux sertissages et trous soudés à la main, "
        "et les niveaux de qualité européens.",
    ),
)
ASSEMBLY_METHOD = column(
    "method",
    "Assembly's method",
    "Méthode de l'ensemble",
    METHODS,
    "Once for an assembly. Blank means the study's.",
    "Une fois par ensemble. Vide : celle de l'étude.",
    width=24,
)
HANDBOOK_COLUMNS = (
    replace(
        column(
            "mil_part",
            "MIL part|MIL-HDBK-217 part",
            "Composant MIL",
            None,
            "Replaces what xlrel recognises, under MIL-HDBK-217F.",
            "Remplace ce que xlrel reconnaît, sous le MIL-HDBK-217F.",
            width=26,
        ),
        choices=PARTS,
    ),
    column(
        "mil_quality",
        "MIL quality",
        "Qualité MIL",
        None,
        "A level such as JANTX or SCC B, or πQ.",
        "Un niveau comme JANTX ou SCC B, ou πQ.",
    ),
    column(
        "mil_options",
        "MIL options",
        "Options MIL",
        None,
        "For part stress, such as rated_power=0.25; application=linear.",
        "Pour le calcul par contraintes, comme puissance_nominale=0,25; application=linéaire.",
        width=24,
    ),
    column(
        "duty",
        "MIL duty",
        "Taux d'utilisation MIL",
        measures.PROBABILITY,
        "Under the CNES rules: the share of the time that the part is on. 0 if unpowered.",
        "Sous les règles CNES : la part du temps où le composant est alimenté. 0 s'il ne l'est "
        "pas.",
    ),
)
MISSION = TableKind(
    Text("MIL-HDBK-217F mission", "mission MIL-HDBK-217F"),
    (
        column("name", "Phase", "Phase", None, "Its name.", "Son nom.", required=True, width=28),
        column(
            "hours",
            "Hours|Duration",
            "Durée|Heures",
            measures.DURATION,
            "Phases count by their hours.",
            "Les phases comptent selon leur durée.",
            required=True,
        ),
        column(
            "environment",
            "MIL environment|Environment",
            "Environnement MIL|Environnement",
            ENVIRONMENTS,
            "One of the handbook's 14.",
            "L'un des 14 du document.",
            required=True,
            width=38,
        ),
        column(
            "duty",
            "Duty|Duty cycle",
            "Taux d'utilisation",
            measures.PROBABILITY,
            "Under the CNES rules: the share of the phase with the power on. Blank means 1.",
            "Sous les règles CNES : la part de la phase sous tension. Vide : 1.",
        ),
        column(
            "ambient",
            "Temperature",
            "Température",
            measures.TEMPERATURE,
            "Ambient, for part stress. Blank means the environment's usual one.",
            "Ambiante, pour le calcul par contraintes. Vide : celle, usuelle, de l'environnement.",
        ),
    ),
)
