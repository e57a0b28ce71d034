"""What the user supplies: a parts library, and models for what xlrel's tables lack."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from xlrel.analyses.fmea.reading import claimed_sheets
from xlrel.analyses.prediction.columns import LIBRARY
from xlrel.analyses.prediction.parts_lists import find_parts_lists
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides import MECHANISMS, UserModel
from xlrel.engine.fides.coefficients import constant
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.engine.fides.user_models import ACTIVATION, MODEL_KINDS, RATE, SENSITIVITY
from xlrel.engine.parts.recognition import Wording
from xlrel.findings import InputError, Remark
from xlrel.language import Text, located
from xlrel.quantities import ELECTRONVOLTS, NUMBER
from xlrel.words import Vocabulary, fold
from xlrel.workbook.tables import Column, Record, TableKind

_DAMP = Vocabulary(
    "humidity_acts",
    Text("time when humidity acts", "moment où l'humidité agit"),
    {"unpowered": Text("Unpowered", "À l'arrêt"), "always": Text("Always", "Toujours")},
    {"unpowered": ["off", "arrêt"]},
)
_FIGURE_HELP = Text(
    "At the guide's reference conditions: FIT for a part or a package, a share for a board. Enter "
    "0 if there is none.",
    "Aux conditions de référence du guide : des FIT pour un composant ou un boîtier, une part pour "
    "une carte. 0 s'il n'y en a pas.",
)
MODELS = TableKind(
    Text("user models", "modèles de l'utilisateur"),
    (
        Column(
            "name",
            Text("Model name", "Nom du modèle"),
            required=True,
            spellings=Text("Model|Name", "Modèle|Nom"),
            help=Text(
                "Type this name as a line's FIDES part, or as its FIDES package.",
                "Tapez ce nom comme composant FIDES d'une ligne, ou comme son boîtier FIDES.",
            ),
            width=24,
        ),
        Column(
            "kind",
            Text("Kind", "Genre"),
            MODEL_KINDS,
            help=Text(
                "Part: a relay, a fuse, a sub-assembly. Package: for a semiconductor. Board: the "
                "split for electronic functions. Blank means Part.",
                "Composant : relais, fusible, sous-ensemble. Boîtier : pour un semi-conducteur. "
                "Carte : la répartition des fonctions électroniques. Vide : Composant.",
            ),
        ),
        *(
            Column(key, label, NUMBER, RATE, required=True, help=_FIGURE_HELP)
            for key, label in MECHANISM_WORDS.labels.items()
        ),
        Column(
            "ea",
            Text("Thermal Ea", "Ea thermique"),
            ELECTRONVOLTS,
            ACTIVATION,
            spellings=Text("Ea", "Ea"),
            help=Text("Required with a thermal figure.", "Obligatoire avec un chiffre thermique."),
        ),
        Column(
            "sensitivity",
            Text("Sensitivity", "Sensibilité"),
            NUMBER,
            SENSITIVITY,
            help=Text(
                "C, from 1 to 10. Not for a package.", "C, de 1 à 10. Sans objet pour un boîtier."
            ),
        ),
        Column(
            "humidity_ea",
            Text("Humidity Ea", "Ea humidité"),
            ELECTRONVOLTS,
            ACTIVATION,
            help=Text(
                "Blank means 0.9 eV, as for components.",
                "Vide : 0,9 eV, comme pour les composants.",
            ),
        ),
        Column(
            "damp",
            Text("Humidity acts", "L'humidité agit"),
            _DAMP,
            help=Text("Blank means only while unpowered.", "Vide : seulement à l'arrêt."),
        ),
        Column(
            "origin",
            Text("Origin", "Origine"),
            spellings=Text("Source", "Source"),
            help=Text(
                "The document and page that give these figures.",
                "Le document et la page qui donnent ces chiffres.",
            ),
            width=34,
        ),
    ),
)


@dataclass
class Library:
    """Rows by part number. `families` are those written with a final *, the longest first.

    `files` names the file of each row that is not in the workbook itself.
    """

    exact: dict[str, Record] = field(default_factory=dict)
    families: list[tuple[str, Record]] = field(default_factory=list)
    files: dict[Record, str] = field(default_factory=dict)

    def match(self, wording: Wording) -> Record | None:
        if not (self.exact or self.families):
            return None
        texts = [*wording.numbers, wording.value]
        # A cell may hold the maker's name beside the number, or several numbers.
        words = [word for text in wording.numbers for word in re.split(r"[\s,;]+", text)]
        keys = [key for key in map(_key, [*texts, *words]) if key]
        exact = (self.exact[key] for key in keys if key in self.exact)
        family = (
            record for start, record in self.families for key in keys if key.startswith(start)
        )
        return next(exact, None) or next(family, None)


def _key(number: str) -> str:
    """Spaces, dashes and case do not matter in a part number, but its decimal point does."""
    return ".".join(map(fold, re.split(r"(?<=\d)[.,](?=\d)", number)))


def _sources(workspace: Workspace) -> list[Workspace]:
    return [workspace, *filter(None, [workspace.request.library])]


def library_records(workspace: Workspace) -> list[Record]:
    lists = {parts.table.grid.sheet for parts in workspace.get(find_parts_lists)}
    return [
        record
        for table in workspace.tables(LIBRARY, besides=lists | claimed_sheets(workspace))
        for record in table.records
    ]


def read_library(workspace: Workspace) -> Library:
    """The workbook's own rows come before those of a library file."""
    library = Library()
    for source in _sources(workspace):
        seen: set[str] = set()
        for record in library_records(source):
            number = next(iter(record.texts("number")), "")
            key = _key(number)
            if source is not workspace:
                library.files[record] = source.name
            if key + "*" * number.endswith("*") in seen or not key:
                text = Text(
                    "This row of the library is ignored: its part number is blank, or is on an "
                    "earlier row.",
                    "Cette ligne de la bibliothèque est ignorée : sa référence est vide, ou figure "
                    "déjà plus haut.",
                )
                workspace.adopt(
                    elsewhere(
                        Remark("warning", "row_ignored", text, record.place("number")),
                        source,
                        workspace,
                    ),
                    None,
                )
            elif number.endswith("*"):
                library.families.append((key, record))
            else:
                library.exact.setdefault(key, record)
            seen.add(key + "*" * number.endswith("*"))
    library.families.sort(key=lambda family: -len(family[0]))
    return library


def read_models(workspace: Workspace) -> tuple[tuple[UserModel, ...], set[str]]:
    """Return the sound models, and the folded names of those that have a fault."""
    models, faulty = [], set[str]()
    for source in _sources(workspace):
        for record in (record for table in source.tables(MODELS) for record in table.records):
            try:
                models.append(_model(record))
            except InputError as error:
                fault = Remark(
                    "error", error.code, error.cause, error.place or record.place("name")
                )
                workspace.adopt(elsewhere(fault, source, workspace), None)
                faulty.update(map(fold, record.texts("name")))
            else:
                if not models[-1].origin:
                    text = Text(
                        "This model has no origin. Say where its figures come from.",
                        "Ce modèle n'a pas d'origine. Dites d'où viennent ses chiffres.",
                    )
                    workspace.adopt(
                        elsewhere(
                            Remark("warning", "origin_missing", text, record.place("origin")),
                            source,
                            workspace,
                        ),
                        None,
                    )
    return tuple(models), faulty


def elsewhere(remark: Remark, source: Workspace, workspace: Workspace) -> Remark:
    """A cell of another file cannot be a finding's place: name it in the message."""
    if source is workspace:
        return remark
    return Remark(remark.level, remark.code, located(f"{source.name}, {remark.place}", remark.text))


def _model(record: Record) -> UserModel:
    name, figures = record.text("name"), []
    if name is None:
        raise record.blank("name", Text("Enter it.", "Saisissez-le."))
    for key in MECHANISMS:
        if (figure := record.number(key)) is None:
            raise record.blank(
                key,
                Text(
                    "Enter it, or 0 if there is none.",
                    "Saisissez la valeur, ou 0 s'il n'y en a pas.",
                ),
            )
        figures.append(figure)
    humidity_ea = record.number("humidity_ea")
    return UserModel(
        name,
        record.choice("kind") or "part",
        tuple(figures),
        record.number("ea"),
        record.number("sensitivity"),
        constant("ea_rh_ev", "general") if humidity_ea is None else humidity_ea,
        record.choice("damp") == "always",
        record.text("origin") or "",
    )
