"""The `options` text of a part, such as `edition=2009; elements=4`."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from xlrel.engine.fides.coefficients import DEFAULT_EDITION, EDITIONS
from xlrel.findings import InputError
from xlrel.language import Text, located
from xlrel.limits import Bounds
from xlrel.quantities import CELSIUS, MICROMETRES, NUMBER, read_number
from xlrel.words import Vocabulary

OPTIONS = Vocabulary(
    "options",
    Text("option", "option"),
    {
        "edition": Text("Edition of the guide", "Édition du guide"),
        "elements": Text("Elements in the package", "Éléments dans le boîtier"),
        "layers": Text("Layers of a board", "Couches du circuit"),
        "pi_class": Text("Class factor of a board", "Facteur de classe du circuit"),
        "track_width": Text("Finest track or gap", "Piste ou isolement le plus fin"),
        "pi_techno": Text("Via factor of a board", "Facteur de technologie du circuit"),
        "t_rated": Text("Highest rated temperature", "Température maximale spécifiée"),
        "matings": Text("Matings a year", "Accouplements par an"),
        "dielectric": Text("Dielectric", "Diélectrique"),
        "sensitivity": Text("Sensitivity to overstress", "Sensibilité aux surcharges"),
        "pi_pw": Text("Power-device factor", "Facteur des composants de puissance"),
        "pi_film": Text("Film-capacitor factor", "Facteur des condensateurs film"),
        "pi_lf": Text("Lead-free factor", "Facteur sans plomb"),
    },
    {
        "elements": ["n_elements", "element", "n"],
        "layers": ["couches"],
        "pi_class": ["class", "classe", "pi_classe"],
        "track_width": ["track", "piste", "largeur de piste"],
        "pi_techno": ["techno", "technology", "technologie", "vias"],
        "t_rated": ["t_rated_degc", "rated_temp", "rated_temperature", "t_max"],
        "matings": ["accouplements", "connexions"],
        "sensitivity": ["sensibilité"],
    },
)
EDITION_WORDS = Vocabulary(
    "editions",
    Text("edition", "édition"),
    {edition: Text(edition, edition) for edition in EDITIONS},
    {edition: [f"FIDES {edition}", f"{edition} A"] for edition in EDITIONS},
)
_QUANTITIES = {"t_rated": CELSIUS, "track_width": MICROMETRES}
_RANGES: dict[str, tuple[float, float]] = {
    "elements": (1, 10_000),
    "layers": (1, 200),
    "pi_class": (1, 10),
    "track_width": (100, 100_000),
    "pi_techno": (0.25, 2.5),
    "t_rated": (0, 300),
    "matings": (0, 1_000_000),
    "sensitivity": (1, 10),
    "pi_pw": (1, 30),
    "pi_film": (1, 4.02),
    "pi_lf": (1, 100),
}
_BETWEEN_OPTIONS = re.compile(r"[;\n]|,(?=\s*[^\W\d][^,;=]*=)")


@dataclass
class Options:
    """The options given for a part. It remembers which of them a model has read."""

    given: dict[str, str]
    read: set[str] = field(default_factory=set)

    @classmethod
    def parse(cls, text: str) -> Options:
        given: dict[str, str] = {}
        for item in filter(str.strip, _BETWEEN_OPTIONS.split(text)):
            word, equals, value = (piece.strip() for piece in item.partition("="))
            if not equals:
                cause = Text(
                    'the option "{item}" has no value. Write options as "edition=2009; layers=4".',
                    "l'option « {item} » n'a pas de valeur. Écrivez « edition=2009; layers=4 ».",
                )
                raise InputError("unreadable_input", cause.format(item=word))
            name = OPTIONS.key(word)
            if value and given.setdefault(name, value) != value:
                cause = Text(
                    "the option {name} is given twice. Keep one.",
                    "l'option {name} est donnée deux fois. Gardez-en une.",
                )
                raise InputError("unreadable_input", cause.format(name=name))
        return cls(given)

    @property
    def edition(self) -> str:
        return EDITION_WORDS.key(self.word("edition") or DEFAULT_EDITION)

    def word(self, name: str) -> str | None:
        self.read.add(name)
        return self.given.get(name)

    def number(self, name: str) -> float | None:
        text = self.word(name)
        if text is None:
            return None
        quantity = _QUANTITIES.get(name, NUMBER)
        try:
            value, _ = read_number(text, quantity)
        except InputError as error:
            raise InputError(error.code, located(name, error.cause)) from None
        whole = name in ("elements", "layers")
        return Bounds(Text(name, name), *_RANGES[name], quantity.unit, whole=whole).check(value)

    def required(self, name: str, example: str) -> float:
        value = self.number(name)
        if value is None:
            cause = Text(
                'this part needs the option {name} ({meaning}). Add it, as in "{name}={example}".',
                "ce composant exige l'option {name} ({meaning}). "
                "Ajoutez-la, par exemple « {name}={example} ».",
            )
            label = OPTIONS.labels[name]
            meaning = Text(label.en.lower(), label.fr.lower())
            raise InputError(
                "missing_input", cause.format(name=name, meaning=meaning, example=example)
            )
        return value

    def unread(self) -> list[str]:
        return [name for name in self.given if name not in self.read]
