"""The table of a fault tree."""

from __future__ import annotations

from dataclasses import dataclass

from xlrel.engine.fmeca.names import same
from xlrel.engine.systems import Event, FaultTree, Gate
from xlrel.findings import Remark
from xlrel.functions import measures
from xlrel.functions.models import rows
from xlrel.functions.models.rows import Linker, Rows
from xlrel.language import Text
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Record, Table, TableKind, column

GATES = Vocabulary(
    "gates",
    Text("gate", "porte"),
    {
        "or": Text("OR", "OU"),
        "and": Text("AND", "ET"),
        "at_least": Text("at least", "au moins"),
        "not": Text("NOT", "NON"),
        "xor": Text("XOR", "OU exclusif"),
        "inhibit": Text("inhibit", "si"),
        "house": Text("house", "maison"),
        "event": Text("event", "événement"),
    },
    {
        "at_least": ["vote", "k of n", "k/n", "koon", "combinaison", "k parmi n"],
        "inhibit": ["if", "inhibition", "ET conditionnel"],
        "event": ["basic", "basic event", "undeveloped", "événement de base", "base"],
    },
)
TREE = TableKind(
    Text("fault tree", "arbre de défaillances"),
    (
        column(
            "name",
            "Name|Event|ID",
            "Nom|Événement",
            None,
            "One row defines it, however often it is used.",
            "Une ligne le définit, où qu'il serve.",
            required=True,
        ),
        column(
            "kind",
            "Gate|Type",
            "Porte|Type",
            GATES,
            "Blank for a basic event. A house event has the probability 0 or 1.",
            "Vide pour un événement de base. Un événement maison a la probabilité 0 ou 1.",
            required=True,
        ),
        column(
            "inputs",
            "Inputs|Children|Causes",
            "Entrées|Causes",
            None,
            "Names, separated by ;",
            "Des noms, séparés par ;",
            width=34,
        ),
        rows.PARENT,
        column(
            "k",
            "k|At least",
            "k|Au moins",
            measures.SOME,
            "How many inputs an at-least gate needs.",
            "Le nombre d'entrées que demande une porte au moins.",
            width=6,
        ),
        column(
            "probability",
            "Probability|Q|P",
            "Probabilité",
            measures.PROBABILITY,
            "Of an event, or of an inhibit gate's condition. With a rate, that of starting failed.",
            "D'un événement, ou de la condition d'une porte si. Avec un taux, celle d'être en "
            "panne au départ.",
            width=12,
        ),
        rows.RATE,
        rows.MTBF,
        rows.SOURCE,
        rows.REPAIR,
        column(
            "test",
            "Test interval",
            "Période de test",
            measures.DURATION,
            "A failure then stays hidden until the next test.",
            "Une défaillance reste alors cachée jusqu'au test suivant.",
            width=11,
        ),
        column(
            "first_test",
            "First test",
            "Premier test",
            measures.DURATION,
            "Blank means after one interval.",
            "Vide : après une période.",
            width=10,
        ),
        column(
            "group",
            "Common cause|CCF group",
            "Cause commune",
            None,
            "The name of a group of like events.",
            "Le nom d'un groupe d'événements identiques.",
        ),
        column(
            "beta",
            "Beta|β",
            "Bêta",
            measures.PROBABILITY,
            "The share of their failures that strikes the whole group.",
            "La part de leurs défaillances qui frappe tout le groupe.",
            width=8,
        ),
        *rows.WEAR,
        rows.DESCRIPTION,
    ),
    one_of=(("inputs",), ("parent",)),
)
_OF_EVENTS = (
    "probability",
    "rate",
    "mtbf",
    "source",
    "repair",
    "test",
    "first_test",
    "group",
    "beta",
    "shape",
    "scale",
    "onset",
)


@dataclass(frozen=True)
class ReadTree:
    tree: FaultTree
    records: dict[str, Record]
    remarks: list[Remark]

    @property
    def labels(self) -> dict[str, str]:
        return {
            name: text
            for name, record in self.records.items()
            for text in record.texts("description")
        }


def read_tree(table: Table, top: str | None = None, linked: Linker | None = None) -> ReadTree:
    named = Rows(table)
    inputs, gates, events = named.inputs(), dict[str, Gate](), dict[str, Event]()
    betas: dict[str, float] = {}
    groups = rows.Names(
        {same(t): t for r in reversed(table.records) for t in r.texts("group")}.values()
    )

    def read(name: str, record: Record) -> None:
        kind, filled = record.choice("kind") or "event", set(record.filled())
        if kind == "event":
            if inputs[name]:
                raise record.blank(
                    "kind",
                    Text(
                        "It has inputs, so say which gate it is.",
                        "Il a des entrées : indiquez sa porte.",
                    ),
                )
            group = groups.one(text) if (text := record.text("group")) else None
            if (beta := record.number("beta")) is not None and not group:
                raise record.blank("group", Text("β needs a group.", "β demande un groupe."))
            if group and beta is None:
                beta = betas[group] if group in betas else record.needed("beta")
            betas.setdefault(group or "", beta or 0.0)
            events[name] = _event(record, linked, group, beta or 0.0)
            return
        if stray := next(
            (
                k
                for k in _OF_EVENTS
                if k in filled and (k != "probability" or kind not in ("house", "inhibit"))
            ),
            None,
        ):
            raise record.error(
                stray,
                "faulty_model",
                Text(
                    "this belongs to a basic event, not to a gate. Give it a row of its own.",
                    "ceci vaut pour un événement de base, pas pour une porte. Donnez-lui sa "
                    "propre ligne.",
                ),
            )
        if kind == "house":
            state = measures.YES_NO.find(record.text("probability") or "")
            if state is None or inputs[name]:
                raise record.error(
                    "probability",
                    "faulty_model",
                    Text(
                        "a house event has no input, and the probability 0 or 1.",
                        "un événement maison n'a pas d'entrée, et a la probabilité 0 ou 1.",
                    ),
                )
            gates[name] = Gate("true" if state == "yes" else "false")
        elif kind == "inhibit" and ("probability" in filled or len(inputs[name]) < 2):
            events[f"{name} [?]"] = Event(record.needed("probability"))
            gates[name] = Gate("and", [*inputs[name], f"{name} [?]"] if inputs[name] else [])
        else:
            gates[name] = Gate(
                kind.replace("inhibit", "and"),
                inputs[name],
                int(record.needed("k")) if kind == "at_least" else 0,
            )

    named.read(read)
    with rows.locating(named.records):
        tree = FaultTree(gates, events, top and named.names.one(top))
    unused = [name for name in tree.unused if name in named.records]
    return ReadTree(tree, named.records, [*named.unused(unused), *rows.doubtful_rates(table)])


def _event(record: Record, linked: Linker | None, group: str | None, beta: float) -> Event:
    law, chance = rows.read_law(record, linked), record.number("probability")
    if law is None and chance is None:
        raise record.blank(
            "probability",
            Text("Enter a probability or a rate.", "Saisissez une probabilité ou un taux."),
        )
    first = record.number("first_test")
    return Event(
        chance or 0.0,
        law,
        record.number("repair"),
        record.needed("test") if first else record.number("test"),
        first,
        group,
        beta,
    )
