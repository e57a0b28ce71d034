"""The columns of a life profile."""

from __future__ import annotations

from xlrel.engine.fides.factors import APPLICATION_LEVELS
from xlrel.engine.fides.profile import BOUNDS, CHEMICAL_CHOICES
from xlrel.engine.fides.schedule import SHARE
from xlrel.language import Text
from xlrel.quantities import CELSIUS, CELSIUS_GAP, GRMS, HOURS, NUMBER, PERCENT, Quantity
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Column, TableKind

POWER = Vocabulary(
    "power",
    Text("power state", "état d'alimentation"),
    {"on": Text("On", "Marche"), "off": Text("Off", "Arrêt")},
    {
        "on": ["yes", "y", "true", "1", "powered", "oui", "o", "vrai", "sous tension", "alimenté"],
        "off": [
            "no",
            "n",
            "false",
            "0",
            "unpowered",
            "non",
            "faux",
            "hors tension",
            "non alimenté",
        ],
    },
)


def _stress(key: str, heading: Text, unit: Quantity, spellings: Text, help_text: Text) -> Column:
    return Column(
        key,
        heading,
        unit,
        BOUNDS[key],
        key != "pi_application",
        spellings,
        help_text,
        width=16 if unit is CELSIUS else 13,
    )


def _chemical(key: str, heading: Text, spellings: Text, help_text: Text) -> Column:
    return Column(
        key, heading, CHEMICAL_CHOICES[key], spellings=spellings, help=help_text, width=17
    )


def _criterion(key: str, heading: Text, english: str, french: str) -> Column:
    levels = Text(
        "Favourable: {}. Moderate: {}. Unfavourable: {}.",
        "Favorable : {}. Modéré : {}. Défavorable : {}.",
    )
    help_text = Text(levels.en.format(*english.split("|")), levels.fr.format(*french.split("|")))
    return Column(key, heading, APPLICATION_LEVELS, help=help_text, width=17)


CRITERIA = (
    _criterion(
        "user_type",
        Text("User type", "Type d'utilisateur"),
        "industry|general public|military",
        "industrie|grand public|militaire",
    ),
    _criterion(
        "user_qualification",
        Text("User qualification", "Qualification de l'utilisateur"),
        "highly qualified|qualified|little training",
        "très qualifié|qualifié|peu formé",
    ),
    _criterion(
        "system_mobility",
        Text("System mobility", "Mobilité du système"),
        "fixed or stable|some movement|highly mobile",
        "fixe ou stable|un peu mobile|très mobile",
    ),
    _criterion(
        "product_handling",
        Text("Product handling", "Manipulation du produit"),
        "never handled|handled in place|moved or dismounted",
        "jamais manipulé|manipulé sur place|déplacé ou démonté",
    ),
    _criterion(
        "electrical_network",
        Text("Electrical network", "Réseau électrique"),
        "clean dedicated supply|slightly disturbed|disturbed, as on a vehicle",
        "alimentation propre et dédiée|peu perturbé|perturbé, comme un réseau de bord",
    ),
    _criterion(
        "human_activity",
        Text("Human activity", "Activité humaine"),
        "nobody near|occasional presence|routine presence",
        "personne à proximité|présence occasionnelle|présence habituelle",
    ),
    _criterion(
        "machine_disturbance",
        Text("Machine disturbance", "Perturbations de machines"),
        "none|indirect|strong or direct",
        "aucune|indirectes|fortes ou directes",
    ),
    _criterion(
        "weather",
        Text("Weather", "Intempéries"),
        "no exposure|indirect|outdoors",
        "à l'abri|exposition indirecte|en extérieur",
    ),
)
PROFILE_NAME = Column(
    "profile",
    Text("Profile", "Profil"),
    spellings=Text("Use case", "Cas d'emploi"),
    help=Text(
        "Name of the profile, if there are several. Blank means the one above.",
        "Nom du profil, s'il y en a plusieurs. Vide : celui du dessus.",
    ),
    width=22,
)
PROFILE_WEIGHT = Column(
    "weight",
    Text("Profile weight", "Poids du profil"),
    NUMBER,
    SHARE,
    spellings=Text("Weight|Share", "Poids|Pondération"),
    help=Text(
        "Share of the fleet that lives this profile, on its first row. With a weight for each "
        "profile, they are merged.",
        "Part du parc qui vit ce profil, sur sa première ligne. Avec un poids pour chaque profil, "
        "ils sont fusionnés.",
    ),
    width=10,
)

LIFE_PROFILE = TableKind(
    Text("life profile", "profil de vie"),
    (
        PROFILE_NAME,
        PROFILE_WEIGHT,
        Column(
            "name",
            Text("Phase", "Phase"),
            spellings=Text("Phase name|Name", "Nom de la phase|Nom|Intitulé|Situation"),
            help=Text("Name of the phase.", "Nom de la phase."),
            width=22,
        ),
        _stress(
            "hours",
            Text("Hours", "Durée"),
            HOURS,
            Text(
                "Hours per year|Hours a year|Hours/year|Annual hours|Phase duration|Calendar time"
                "|Duration|Time",
                "Heures|Heures par an|Heures/an|Durée annuelle|Durée de la phase|Temps calendaire"
                "|t annuel|t annuel-phase|Temps",
            ),
            Text("Hours spent in the phase in one year.", "Heures passées dans la phase en un an."),
        ),
        Column(
            "powered",
            Text("Power", "Alimentation"),
            POWER,
            required=True,
            spellings=Text(
                "On/Off|Powered|State", "On/Off|Marche/Arrêt|Sous tension|Alimenté|État"
            ),
            help=Text("Whether the product is powered.", "Le produit est-il sous tension ?"),
            width=16,
        ),
        _stress(
            "ambient_degc",
            Text("Temperature", "Température"),
            CELSIUS,
            Text(
                "Ambient temperature|Board temperature|T ambient|T amb|Ambient|Temp|T",
                "Température ambiante|Température de la carte|T ambiante|T ambiente|T amb|Temp|T",
            ),
            Text(
                "Ambient temperature of the board, its own heating included.",
                "Température ambiante de la carte, son propre échauffement compris.",
            ),
        ),
        _stress(
            "humidity_percent",
            Text("Humidity", "Humidité"),
            PERCENT,
            Text(
                "Relative humidity|RH",
                "Humidité relative|Taux d'humidité|Hygrométrie|HR|RH|RH stockage-carte",
            ),
            Text("Relative humidity at the board.", "Humidité relative vue par la carte."),
        ),
        _stress(
            "swing_degc",
            Text("Delta T", "Delta T"),
            CELSIUS_GAP,
            Text(
                "Temperature swing|Swing|Cycle amplitude|ΔT cycling|dT",
                "Amplitude|Amplitude du cycle|Amplitude thermique|ΔT cyclage|dT",
            ),
            Text("Swing of the thermal cycle.", "Amplitude du cycle thermique."),
        ),
        _stress(
            "cycles",
            Text("Cycles", "Cycles"),
            NUMBER,
            Text(
                "Number of cycles|Cycles per year|Cycles a year|Cycles/year|N cycles|N cy",
                "Nombre de cycles|Nb de cycles|Nb cycles|Cycles par an|Cycles/an|N cy|N cy-annuel",
            ),
            Text(
                "Thermal cycles within the phase's hours.",
                "Cycles thermiques sur la durée de la phase.",
            ),
        ),
        _stress(
            "cycle_hours",
            Text("Cycle duration", "Durée du cycle"),
            HOURS,
            Text(
                "Cycle hours|Cycle time|Cycle length|Cycling duration|θ cy|θ cycle",
                "Durée de cycle|Durée d'un cycle|Durée des cycles|Durée cycle|Cyclage durée"
                "|Cyclage thermique durée|θ cy|θ cycle",
            ),
            Text("Length of one cycle.", "Durée d'un cycle."),
        ),
        _stress(
            "peak_degc",
            Text("Max temperature", "Température max"),
            CELSIUS,
            Text(
                "Maximum temperature|Peak temperature|Max temp|T max|T max cycling",
                "Température maximale|Température maxi|Température maximale du cycle|Temp max|T max"
                "|T max-cyclage",
            ),
            Text("Highest temperature of the cycle.", "Température la plus haute du cycle."),
        ),
        _stress(
            "grms",
            Text("Grms", "Grms"),
            GRMS,
            Text(
                "Vibration|Vibrations|Random vibration",
                "Vibration|Vibrations|Niveau vibratoire|Vibrations aléatoires|Grms-phase",
            ),
            Text("Level of random vibration.", "Niveau de vibration aléatoire."),
        ),
        _chemical(
            "saline",
            Text("Saline", "Pollution saline"),
            Text("Saline pollution|Salt", "Polution saline|Salinité"),
            Text("High at sea or on the coast.", "Forte en mer ou sur la côte."),
        ),
        _chemical(
            "environment",
            Text("Environment", "Environnement"),
            Text(
                "Environmental pollution|Industrial pollution",
                "Pollution d'environnement|Pollution environnementale|Pollution industrielle"
                "|Pollution artificielle|Polution artificielle",
            ),
            Text(
                "Low in the country, moderate in town, high near industry.",
                "Faible à la campagne, modérée en ville, forte près des industries.",
            ),
        ),
        _chemical(
            "zone",
            Text("Zone", "Zone"),
            Text(
                "Application zone|Application pollution",
                "Zone d'application|Pollution d'application",
            ),
            Text(
                "Low in an inhabited zone, moderate in an uninhabited one, high by an engine.",
                "Faible en zone habitée, modérée en zone non habitée, forte près d'un moteur.",
            ),
        ),
        _chemical(
            "protection",
            Text("Protection", "Protection"),
            Text("Protection level|Sealing", "Niveau de protection|Herméticité"),
            Text(
                "A hermetic product sees no pollution.",
                "Un produit hermétique ne voit pas la pollution.",
            ),
        ),
        _stress(
            "pi_application",
            Text("Pi application", "Pi application"),
            NUMBER,
            Text("Pi app|Application factor", "Pi appli|Facteur d'application"),
            Text(
                "Exposure to accidental overstress, from 1 to 10. Leave it blank to answer the "
                "eight questions instead.",
                "Exposition aux surcharges accidentelles, de 1 à 10. Laissez vide pour répondre "
                "plutôt aux huit questions.",
            ),
        ),
        *CRITERIA,
    ),
)
