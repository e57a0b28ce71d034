"""The table of a block diagram."""

from __future__ import annotations

import math
from dataclasses import dataclass

from xlrel.engine.lifedata.laws import Exponential, Law, Lognormal
from xlrel.engine.systems import Block, Constant, Uniform, unfolded
from xlrel.engine.systems.blocks import Node, constant_part
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import Remark
from xlrel.functions import measures
from xlrel.functions.models import rows
from xlrel.functions.models.rows import Linker, Rows
from xlrel.language import Text, listing
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Record, Table, TableKind, column

ARRANGEMENTS = Vocabulary(
    "arrangements",
    Text("type of block", "type de bloc"),
    {
        "series": Text("series", "série"),
        "hot": Text("hot", "chaude"),
        "cold": Text("cold", "froide"),
        "part": Text("part", "élément"),
    },
    {
        "hot": [
            "parallel",
            "parallèle",
            "chaud",
            "active",
            "k of n",
            "p of n",
            "p parmi n",
            "redondance chaude",
        ],
        "cold": ["standby", "froid", "passive", "redondance froide"],
        "part": ["block", "bloc", "component", "composant"],
    },
)
BLOCKS = TableKind(
    Text("block diagram", "diagramme de fiabilité"),
    (
        column(
            "name",
            "Block",
            "Bloc",
            None,
            "Its name. One row defines it, however often it is used.",
            "Son nom. Une ligne le définit, où qu'il serve.",
            required=True,
        ),
        column(
            "kind",
            "Type|Arrangement|Redundancy",
            "Type|Redondance",
            ARRANGEMENTS,
            "Series, hot (parallel) or cold. Blank for a single part.",
            "Série, chaude (parallèle) ou froide. Vide pour un élément seul.",
            required=True,
        ),
        column(
            "inputs",
            "Members|Made of|Inputs|Contains",
            "Membres|Composé de|Contient",
            None,
            "Names, separated by ; and spares last.",
            "Des noms, séparés par ; et les rechanges en dernier.",
            width=24,
        ),
        rows.PARENT,
        column(
            "needed",
            "Needed|k|p",
            "Requis|Nécessaires",
            measures.SOME,
            "How many members must work. Blank means 1.",
            "Le nombre de membres qui doivent marcher. Vide : 1.",
            width=9,
        ),
        column(
            "installed",
            "Installed|n|Quantity",
            "Installés|Quantité",
            measures.SOME,
            "For like units: the copies of this part, or of its one member.",
            "Pour des unités identiques : les exemplaires de cet élément, ou de son seul membre.",
            width=10,
        ),
        rows.RATE,
        rows.MTBF,
        rows.SOURCE,
        column(
            "reliability",
            "Reliability|R",
            "Fiabilité",
            measures.PROBABILITY,
            "In place of a rate: the same at every time.",
            "À la place d'un taux : la même à tout instant.",
            width=11,
        ),
        column(
            "switch",
            "Switch",
            "Commutateur",
            measures.PROBABILITY,
            "The chance that each spare is switched in. Blank means 1.",
            "La probabilité de commuter chaque rechange. Vide : 1.",
            width=13,
        ),
        column(
            "duty",
            "Duty|Duty cycle",
            "Taux d'utilisation",
            measures.PROBABILITY,
            "The share of the time that it is on. Blank means 1.",
            "La part du temps sous tension. Vide : 1.",
            width=12,
        ),
        column(
            "dormant_ratio",
            "Dormant ratio",
            "Rapport dormant",
            measures.PROBABILITY,
            "The rate when off, over the rate when on. Blank means 0.1.",
            "Le taux hors tension, sur le taux sous tension. Vide : 0,1.",
            width=10,
        ),
        column(
            "dormant",
            "Dormant rate",
            "Taux dormant",
            measures.RATE,
            "Of a part, in place of the ratio.",
            "D'un élément, à la place du rapport.",
            width=11,
        ),
        *rows.WEAR,
        rows.SIGMA,
        column(
            "early_shape",
            "Early shape",
            "Forme de jeunesse",
            measures.FRACTION,
            "For a whole bathtub.",
            "Pour une baignoire entière.",
            width=10,
        ),
        column(
            "early_scale",
            "Early scale",
            "Échelle de jeunesse",
            measures.DURATION,
            "For a whole bathtub.",
            "Pour une baignoire entière.",
            width=11,
        ),
        rows.REPAIR,
        column(
            "repair_sigma",
            "Repair sigma",
            "Sigma de réparation",
            measures.NOT_NEGATIVE,
            "Blank for an exponential repair, 0 for a fixed one, or a lognormal sigma.",
            "Vide : réparation exponentielle ; 0 : fixe ; sinon un sigma log-normal.",
            width=11,
        ),
        column(
            "spares",
            "Spares",
            "Rechanges",
            measures.COUNT,
            "In stock, for all its copies. Blank means no limit.",
            "En stock, pour tous ses exemplaires. Vide : sans limite.",
            width=11,
        ),
        column(
            "resupply",
            "Resupply time",
            "Délai de réassort",
            measures.AGE,
            "To replace a spare. Blank means never.",
            "Pour remplacer une rechange. Vide : jamais.",
            width=11,
        ),
        rows.DESCRIPTION,
    ),
    one_of=(("rate",), ("mtbf",), ("source",), ("reliability",), ("scale",)),
)


@dataclass(frozen=True)
class ReadDiagram:
    top: Node
    records: dict[str, Record]
    remarks: list[Remark]


def read_blocks(table: Table, top: str | None = None, linked: Linker | None = None) -> ReadDiagram:
    named = Rows(table)
    inputs = named.inputs()
    blocks = named.read(lambda name, record: _block(name, record, inputs[name], linked))
    with rows.locating(named.records):
        node, unused = unfolded(list(blocks.values()), top and named.names.one(top))
    remarks = [*named.unused(unused), *rows.doubtful_rates(table), *_dormancy(node, named.records)]
    return ReadDiagram(node, named.records, remarks)


def _block(name: str, record: Record, inputs: list[str], linked: Linker | None) -> Block:
    law, kind = rows.read_law(record, linked), record.choice("kind")
    if record.cell("reliability") is not None:
        rows.only_one(record, "reliability", "rate", "mtbf", "source", "scale", "repair")
        law = Constant(record.needed("reliability"))
    whole = {
        key: int(n)
        for key in ("needed", "installed", "spares")
        if (n := record.number(key)) is not None
    }
    shares = {
        key: x
        for key in ("switch", "duty", "dormant_ratio")
        if (x := record.number(key)) is not None
    }
    count = whole.get("installed") or len(inputs) or 1
    if kind in (None, "part") and (len(inputs) > 1 or whole.get("needed", count) != count):
        raise record.blank(
            "kind",
            Text(
                "Say whether it is series, hot or cold.",
                "Indiquez s'il est série, chaude ou froide.",
            ),
        )
    if kind == "series" and whole.get("needed", count) != count:
        raise record.error(
            "needed",
            "faulty_model",
            Text(
                "a series needs all its members. Make it hot or cold.",
                "une série demande tous ses membres. Mettez chaude ou froide.",
            ),
        )
    own = ["dormant", "spares", *["repair"] * (shares.get("switch", 1) == 1)]
    if key := next((key for key in own if inputs and record.cell(key) is not None), None):
        raise record.error(
            key,
            "faulty_model",
            Text(
                "this belongs to a part, not to a group. Enter it on the members' rows.",
                "ceci vaut pour un élément, pas pour un groupe. Saisissez-le sur les lignes des "
                "membres.",
            ),
        )
    rows.only_one(record, "dormant", "dormant_ratio")
    dormant = record.number("dormant")
    return Block(
        name,
        kind if kind in ("hot", "cold") else "series",
        inputs,
        law,
        whole.get("needed", 1),
        None if whole.get("installed") == len(inputs) > 1 else whole.get("installed"),
        shares.get("switch", 1),
        shares.get("duty", 1),
        None if dormant is None else dormant / FIT_HOURS,
        shares.get("dormant_ratio"),
        _repair(record),
        whole.get("spares"),
        record.number("resupply"),
    )


def _repair(record: Record) -> Law | None:
    if not {"repair", "repair_sigma", "spares", "resupply"} & set(record.filled()):
        return None
    mean, sigma = record.needed("repair"), record.number("repair_sigma")
    if sigma is None:
        return Exponential(1 / mean)
    return Lognormal(mean * math.exp(-(sigma**2) / 2), sigma) if sigma else Uniform(mean, mean)


def _dormancy(top: Node, records: dict[str, Record]) -> list[Remark]:
    """Name the parts that are sometimes off, and whose rate then is a default."""
    nodes = top.below()
    stated = {
        part for node in nodes if node.block.dormant_ratio is not None for part in node.below()
    }
    off = (part for node in nodes if node.is_cold or node.block.duty < 1 for part in node.below())
    blocks = {
        p.block.name: p.block.law
        for p in off
        if p.law
        and p.block.law
        and p.block.dormant is None
        and p not in stated
        and not isinstance(p.law, Constant)
    }
    tenth, none = (
        [name for name, law in blocks.items() if bool(constant_part(law)) is has]
        for has in (True, False)
    )
    remarks = []
    if tenth:
        text = Text(
            "When off, these fail at a tenth of their constant rate: {names}.",
            "Hors tension, ceux-ci défaillent au dixième de leur taux constant : {names}.",
        )
        remarks.append(
            Remark(
                "note",
                "default_applied",
                text.format(names=listing(tenth, 10)),
                records[tenth[0]].place(),
            )
        )
    if none:
        text = Text(
            "These have no constant rate, so they never fail when off: {names}. Enter a dormant "
            "rate.",
            "Ceux-ci n'ont pas de taux constant, et ne défaillent donc jamais hors tension : "
            "{names}. Saisissez un taux dormant.",
        )
        remarks.append(
            Remark(
                "warning",
                "default_applied",
                text.format(names=listing(none, 10)),
                records[none[0]].place(),
            )
        )
    return remarks
