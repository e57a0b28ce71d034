"""The table of a Petri net: its places, transitions and conditions."""

from __future__ import annotations

import re
from dataclasses import dataclass

from xlrel.engine.lifedata.laws import Exponential, Law
from xlrel.engine.systems import Firing, Net, Uniform
from xlrel.findings import Remark
from xlrel.functions import measures
from xlrel.functions.models import rows
from xlrel.functions.models.rows import Linker, Names, Rows
from xlrel.language import NOTHING, Text
from xlrel.limits import Bounds, positive
from xlrel.quantities import NUMBER
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Record, Table, TableKind, column

DELAYS = Vocabulary(
    "delays",
    Text("delay", "délai"),
    {
        "immediate": Text("immediate", "immédiat"),
        "exponential": Text("exponential", "exponentiel"),
        "fixed": Text("fixed", "fixe"),
        "uniform": Text("uniform", "uniforme"),
        "weibull": Text("Weibull", "Weibull"),
        "lognormal": Text("lognormal", "log-normal"),
    },
    {
        "immediate": ["instant", "instantané", "immédiate"],
        "exponential": ["exp", "exponentielle"],
        "fixed": ["deterministic", "dirac", "déterministe"],
    },
)
_TOKENS = Bounds(NOTHING, 0, 1e6, whole=True)
_ARCS = (
    "Places, separated by ; with any weight first, as 2*Spares.",
    "Des places, séparées par ; avec leur poids devant, comme 2*Rechanges.",
)
NET = TableKind(
    Text("Petri net", "réseau de Petri"),
    (
        column(
            "name",
            "Name",
            "Nom",
            None,
            "Of a place, a transition or a condition.",
            "D'une place, d'une transition ou d'une condition.",
            required=True,
        ),
        column(
            "tokens",
            "Tokens|Marking",
            "Jetons|Marquage",
            (NUMBER, _TOKENS),
            "At the start, even 0: this makes the row a place.",
            "Au départ, même 0 : cela fait de la ligne une place.",
            required=True,
        ),
        column("inputs", "Inputs", "Entrées|Amont", None, *_ARCS, required=True, width=22),
        column("outputs", "Outputs", "Sorties|Aval", None, *_ARCS, required=True, width=22),
        column(
            "inhibitors",
            "Inhibitors",
            "Inhibiteurs",
            None,
            "Places that stop it when they hold that weight.",
            "Les places qui la bloquent quand elles ont ce poids.",
            width=14,
        ),
        column(
            "condition",
            "Condition|Guard",
            "Condition|Garde",
            None,
            "Such as Up < 2 and not Busy. Alone it names a value to watch; on a transition it "
            "must hold.",
            "Comme Marche < 2 et non Occupé. Seule, elle nomme une valeur à suivre ; sur une "
            "transition, elle doit être vraie.",
            width=26,
        ),
        column(
            "delay",
            "Delay|Law",
            "Délai|Loi",
            DELAYS,
            "Blank means exponential with a rate or a time, and immediate with a probability.",
            "Vide : exponentiel avec un taux ou un temps, immédiat avec une probabilité.",
        ),
        rows.RATE,
        rows.SOURCE,
        column(
            "time",
            "Time|Mean time",
            "Temps|Durée",
            measures.AGE,
            "The mean, the fixed delay, or the end of a uniform one.",
            "La moyenne, le délai fixe, ou la fin d'un délai uniforme.",
            width=10,
        ),
        column(
            "per_token",
            "For each token",
            "Par jeton",
            measures.YES_NO,
            "Yes multiplies the rate by the tokens that enable it.",
            "Oui multiplie le taux par les jetons qui la valident.",
            width=10,
        ),
        column(
            "probability",
            "Probability|Weight",
            "Probabilité|Poids",
            measures.NOT_NEGATIVE,
            "Against the other immediate transitions that are enabled. Blank means 1.",
            "Face aux autres transitions immédiates validées. Vide : 1.",
            width=12,
        ),
        column(
            "priority",
            "Priority",
            "Priorité",
            measures.COUNT,
            "The highest immediate transition goes first. Blank means 0.",
            "La transition immédiate la plus haute passe d'abord. Vide : 0.",
            width=9,
        ),
        *rows.WEAR,
        rows.SIGMA,
        rows.DESCRIPTION,
    ),
)
_WEIGHTED = re.compile(
    r"(?P<weight>\d+)\s*(?:[*×]|x\s|\s)\s*(?P<place>.+)|(?P<first>.+?)\s*(?:[*×:(]|\sx)\s*(?P<last>\d+)\)?"
)
_TAKES = {
    "immediate": {"probability", "priority"},
    "exponential": {"rate", "source", "time", "per_token"},
    "fixed": {"time"},
    "uniform": {"time", "onset"},
    "weibull": {"rate", "shape", "scale", "onset"},
    "lognormal": {"scale", "sigma"},
}


@dataclass(frozen=True)
class ReadNet:
    net: Net
    records: dict[str, Record]
    remarks: list[Remark]


def read_net(table: Table, linked: Linker | None = None) -> ReadNet:
    named = Rows(table)
    places, firings, conditions = dict[str, int](), list[Firing](), dict[str, str]()
    known = Names(
        name for name, record in named.records.items() if record.cell("tokens") is not None
    )

    def read(name: str, record: Record) -> None:
        filled = set(record.filled()) - {"name", "description"}
        if "tokens" in filled or not filled:
            rows.only_one(record, "tokens", *sorted(filled - {"tokens"}))
            places[name] = int(record.needed("tokens"))
        elif filled == {"condition"}:
            conditions[name] = record.text("condition") or ""
        else:
            inputs, outputs, inhibitors = (
                _arcs(record, key, known) for key in ("inputs", "outputs", "inhibitors")
            )
            weight = record.number("probability")
            firings.append(
                Firing(
                    name,
                    inputs,
                    outputs,
                    _delay(record, filled, linked),
                    inhibitors,
                    record.text("condition"),
                    1.0 if weight is None else weight,
                    int(record.number("priority") or 0),
                    record.choice("per_token") == "yes",
                )
            )

    named.read(read)
    with rows.locating(named.records):
        return ReadNet(Net(places, firings, conditions), named.records, rows.doubtful_rates(table))


def _arcs(record: Record, key: str, places: Names) -> dict[str, int]:
    arcs: dict[str, int] = {}
    with rows.at(record, key):
        for word in places.words(rows.raw_text(record, key)):
            match = None if places.find(word) else _WEIGHTED.fullmatch(word)
            place = places.one(match["place"] or match["first"] if match else word)
            weight = float(match["weight"] or match["last"]) if match else 1
            arcs[place] = arcs.get(place, 0) + int(
                Bounds(Text("a weight", "un poids"), 1, 1e4).check(weight)
            )
    return arcs


def _delay(record: Record, filled: set[str], linked: Linker | None) -> Law | None:
    given = filled & set().union(*_TAKES.values())
    kind = record.choice("delay") or next(
        (k for k in _TAKES if given and given <= _TAKES[k] and k not in ("fixed", "uniform")), None
    )
    if kind is None:
        raise record.blank(
            "delay",
            Text(
                "Say which it is. For a choice after a delay, use immediate transitions.",
                "Indiquez-le. Pour un choix après un délai, utilisez des transitions immédiates.",
            ),
        )
    if stray := sorted(given - _TAKES[kind]):
        raise record.error(
            stray[0],
            "faulty_model",
            Text(
                "this does not apply to that delay ({kind}).",
                "ceci ne vaut pas pour ce délai ({kind}).",
            ).format(kind=DELAYS.labels[kind]),
        )
    if kind == "immediate":
        return None
    if kind in ("fixed", "uniform"):
        end = record.needed("time")
        return Uniform(
            Bounds(Text("the onset", "le début"), 0, end, "h").check(record.number("onset") or 0)
            if kind == "uniform"
            else end,
            end,
        )
    rows.only_one(record, "time", "rate", "source")
    if kind != "exponential":
        record.needed("shape" if kind == "weibull" else "sigma")
    return rows.read_law(record, linked) or Exponential(
        1 / positive(Text("the mean time", "le temps moyen"), "h").check(record.needed("time"))
    )
