"""The options of a part-stress model, typed as `pins=24; package=flatpack`."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from xlrel.engine.mil217.tables import Trail
from xlrel.findings import InputError, Remark
from xlrel.language import Text, located
from xlrel.limits import Bounds
from xlrel.quantities import HOURS, NUMBER, Quantity, read_number
from xlrel.words import Vocabulary

# Each option's French name, and its meaning.
_MEANINGS = {
    "stress": (
        "contrainte",
        "Applied over rated: voltage, power or current",
        "Appliqué sur nominal : tension, puissance ou courant",
    ),
    "size": ("taille", "Gates, bits or transistors", "Portes, bits ou transistors"),
    "pins": ("broches", "Active pins", "Broches actives"),
    "package": (
        "boîtier",
        "hermetic, glass, flatpack, can or plastic",
        "hermetic, glass, flatpack, can ou plastic",
    ),
    "years": ("années", "Years in production", "Années de production"),
    "technology": ("technologie", "Logic family, such as LSTTL", "Famille logique, comme LSTTL"),
    "points": (
        "points",
        "Points of a custom screening, in place of the quality",
        "Points d'une sélection spéciale, à la place de la qualité",
    ),
    "cycles": ("cycles", "Programming cycles in the life", "Cycles de programmation sur la vie"),
    "process": ("procédé", "flotox or textured_poly", "flotox ou textured_poly"),
    "ecc": ("correction", "none, hamming or redundant", "none, hamming ou redundant"),
    "power": (
        "puissance",
        "Watts dissipated; for a GaAs FET, output",
        "Watts dissipés ; en sortie pour un FET AsGa",
    ),
    "theta_jc": (
        "rth",
        "K/W, or a package: the temperature is then the case's",
        "K/W, ou un boîtier : la température est alors celle du boîtier",
    ),
    "rated_power": ("puissance_nominale", "Rated watts", "Watts nominaux"),
    "rated_current": ("courant_nominal", "Rated amperes", "Ampères nominaux"),
    "rated_temp": ("température_nominale", "85 or 125", "85 ou 125"),
    "application": ("application", "How the part is used", "L'emploi du composant"),
    "bonded": (
        "soudé",
        "Whether the contacts are metallurgically bonded",
        "Si les contacts sont liés métallurgiquement",
    ),
    "junctions": ("jonctions", "Junctions in the stack", "Jonctions de la pile"),
    "frequency": ("fréquence", "MHz", "MHz"),
    "matching": ("adaptation", "both, input or none", "both, input ou none"),
    "output": (
        "sortie",
        "photodiode, phototransistor, darlington or light_sensitive_resistor",
        "photodiode, phototransistor, darlington ou light_sensitive_resistor",
    ),
    "channels": ("voies", "1 or 2", "1 ou 2"),
    "characters": ("caractères", "Characters shown", "Caractères affichés"),
    "logic": ("logique", "Whether it has a logic chip", "S'il a une puce logique"),
    "capacitance": ("capacité", "µF", "µF"),
    "ohms_per_volt": (
        "ohms_par_volt",
        "Circuit resistance over applied voltage",
        "Résistance du circuit sur tension appliquée",
    ),
    "rise": (
        "échauffement",
        "°C above the temperature, which is then the ambient",
        "°C au-dessus de la température, qui est alors l'ambiante",
    ),
    "area": ("surface", "Radiating area, in square inches", "Surface rayonnante, en pouces carrés"),
    "weight": ("masse", "Pounds", "Livres"),
    "input_power": ("puissance_absorbée", "Watts taken in", "Watts absorbés"),
    "load": ("charge", "resistive, inductive or lamp", "resistive, inductive ou lamp"),
    "contact_form": ("forme", "SPST, DPDT and so on", "SPST, DPDT, etc."),
    "construction": (
        "construction",
        "A relay's use and construction",
        "L'emploi et la construction d'un relais",
    ),
    "cycles_per_hour": (
        "cycles_par_heure",
        "Operations, or thermal cycles, an hour",
        "Manœuvres, ou cycles thermiques, par heure",
    ),
    "contacts": ("contacts", "Active contacts", "Contacts actifs"),
    "poles": ("pôles", "1 to 4", "1 à 4"),
    "as_switch": (
        "interrupteur",
        "Whether it is also the on/off switch",
        "S'il sert aussi d'interrupteur",
    ),
    "matings": ("accouplements", "Matings in 1000 h", "Accouplements en 1000 h"),
    "current": ("courant", "Amperes in each contact", "Ampères par contact"),
    "gauge": ("jauge", "AWG of the contacts", "AWG des contacts"),
    "half": (
        "moitié",
        "Whether it is one half of a mated pair",
        "S'il n'est qu'une moitié de paire",
    ),
    "holes": ("trous", "Plated holes soldered by machine", "Trous métallisés brasés à la machine"),
    "hand_holes": (
        "trous_manuels",
        "Plated holes soldered by hand",
        "Trous métallisés soudés à la main",
    ),
    "planes": ("couches", "Circuit planes", "Couches"),
    "distance": (
        "distance",
        "Mils from the weakest part's centre to its farthest joint",
        "Mils du centre du composant le plus faible à son joint le plus loin",
    ),
    "height": ("hauteur", "Of that joint, in mils", "De ce joint, en mils"),
    "substrate": ("substrat", "Such as fr4_laminate", "Comme fr4_laminate"),
    "lead": (
        "terminaison",
        "leadless, j_or_s_lead or gull_wing",
        "leadless, j_or_s_lead ou gull_wing",
    ),
    "equipment": (
        "équipement",
        "Its kind, for the rate of cycling",
        "Son genre, pour le rythme des cycles",
    ),
    "swing": ("amplitude", "Of the thermal cycle, in °C", "Du cycle thermique, en °C"),
    "life": ("vie", "Design life, in hours", "Durée de vie prévue, en heures"),
    "function": ("fonction", "ammeter, voltmeter or other", "ammeter, voltmeter ou other"),
    "volts": ("tension", "Rated volts", "Volts nominaux"),
    "lit": ("allumée", "Share of the time lit", "Part du temps allumée"),
}
OPTIONS = Vocabulary(
    "mil_options",
    Text("option", "option"),
    {key: Text(f"{key}: {en}", f"{name} : {fr}") for key, (name, en, fr) in _MEANINGS.items()},
    {
        key: [name, *(["gates", "bits", "transistors", "portes"] if key == "size" else [])]
        for key, (name, _, _) in _MEANINGS.items()
    },
)
_FRENCH_WORDS = {
    "yes": ["oui", "1", "true"],
    "no": ["non", "0", "false"],
    "linear": ["linéaire"],
    "switching": ["commutation"],
    "plastic": ["plastique", "non-hermetic"],
    "hermetic": ["hermétique"],
    "glass": ["verre"],
    "lamp": ["lampe"],
    "none": ["aucune"],
    "other": ["autre"],
    "ceramic": ["céramique"],
}
_QUANTITIES = {
    "capacitance": Quantity(
        "µF", {"uf": (1, 0), "μf": (1, 0), "nf": (1e-3, 0), "pf": (1e-6, 0), "mf": (1e3, 0)}
    ),
    "frequency": Quantity("MHz", {"mhz": (1, 0), "ghz": (1e3, 0), "khz": (1e-3, 0)}),
    "life": HOURS,
} | dict.fromkeys(
    ["power", "rated_power", "input_power"], Quantity("W", {"w": (1, 0), "mw": (1e-3, 0)})
)


def parse(text: str | None) -> dict[str, str]:
    given: dict[str, str] = {}
    for item in filter(str.strip, re.split(r"[;\n]|,(?=[^=;,]*=)(?!\d)", text or "")):
        word, _, value = (piece.strip() for piece in item.partition("="))
        if not value or given.setdefault(OPTIONS.key(word), value) != value:
            cause = Text(
                'the option "{item}" needs one value. Write options as "pins=24; years=2".',
                "l'option « {item} » demande une valeur. Écrivez « broches=24; années=2 ».",
            )
            raise InputError("unreadable_input", cause.format(item=word))
    return given


@dataclass
class Options:
    """A default is noted in the trail, and an option that no model reads is reported."""

    given: dict[str, str]
    trail: Trail
    read: set[str] = field(default_factory=set)

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def text(self, name: str, default: object = None) -> str:
        self.read.add(name)
        if name in self.given:
            return self.given[name]
        if default is None:
            raise missing(name)
        note = Text(
            "The option {name} was not given: {value} is used.",
            "L'option {name} n'est pas donnée : {value} est utilisé.",
        )
        self.trail.remarks.append(
            Remark("note", "default_applied", note.format(name=name, value=default))
        )
        return str(default)

    def number(
        self, name: str, default: float | None = None, low: float = 1e-30, high: float = math.inf
    ) -> float:
        text, quantity = self.text(name, default), _QUANTITIES.get(name, NUMBER)
        try:
            value = read_number(text, quantity)[0]
        except InputError as error:
            raise InputError(error.code, located(name, error.cause)) from None
        above_zero = low == 1e-30 and high == math.inf
        return Bounds(
            Text(name, name), 0 if above_zero else low, high, quantity.unit, above_zero
        ).check(value)

    def word(self, name: str, words: Iterable[str], default: str | None = None) -> str:
        labels = {word: Text(word, word) for word in words}
        return Vocabulary("", Text(name, name), labels, _FRENCH_WORDS).key(self.text(name, default))

    def is_yes(self, name: str, default: str) -> bool:
        return self.word(name, ("yes", "no"), default) == "yes"


def missing(name: str) -> InputError:
    cause = Text(
        "this part needs the option {meaning}.", "ce composant demande l'option {meaning}."
    )
    return InputError("missing_input", cause.format(meaning=OPTIONS.labels[name]))
