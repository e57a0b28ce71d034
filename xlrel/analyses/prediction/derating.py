"""The sheet `xlrel Derating`: each part's stress and junction temperature against limits."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from xlrel.analyses.prediction.breakdowns import FAMILIES
from xlrel.analyses.prediction.handbook import SEMICONDUCTORS
from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.rating import Study
from xlrel.analyses.workspace import Workspace
from xlrel.findings import InputError
from xlrel.functions import measures
from xlrel.language import NOTHING, Text, listing
from xlrel.presentation import Field, Figure, Item, Link, Listing, Page, Toned
from xlrel.words import Vocabulary
from xlrel.workbook.tables import Record, TableKind, column, read_each
from xlrel.workbook.tables.records import ENTER_IT
from xlrel.workbook.tables.template import Template

NAME = "xlrel Derating"

Limit = tuple[float | None, float | None]

# Round figures to start from. They are no standard's.
EXAMPLES: dict[str, Limit] = {
    "ic": (None, 110),
    "discrete": (0.75, 110),
    "led": (0.75, 110),
    "optocoupler": (0.75, 110),
    "resistor": (0.6, None),
    "capacitor": (0.7, None),
    "magnetic": (0.75, None),
    "connector": (0.5, None),
    "relay": (0.75, None),
    "switch": (0.75, None),
    "fuse": (0.5, None),
}
_AS_EXAMPLES = Text(
    "The limits that xlrel supplies are examples, not those of any standard. Enter your own.",
    "Les limites fournies par xlrel sont des exemples, pas celles d'une norme. Saisissez les "
    "vôtres.",
)
LIMITS = TableKind(
    Text("derating limits", "limites de dérating"),
    (
        column(
            "family",
            "Family",
            "Famille",
            Vocabulary("", Text("family", "famille"), FAMILIES),
            "Of parts.",
            "De composants.",
            required=True,
            width=26,
        ),
        column(
            "stress",
            "Stress limit|Max stress",
            "Contrainte maximale",
            measures.PROBABILITY,
            "Applied over rated. Blank means no limit.",
            "Appliqué sur nominal. Vide : pas de limite.",
            width=18,
        ),
        column(
            "junction",
            "Junction limit|Max junction temperature",
            "Jonction maximale",
            measures.TEMPERATURE,
            "For semiconductors. Blank means no limit.",
            "Pour les semi-conducteurs. Vide : pas de limite.",
            width=18,
        ),
    ),
    (("stress",), ("junction",)),
)
_FIELDS = (
    Field("designators", Text("Designators", "Repères"), "prose", 34),
    Field("cell", Text("Row", "Ligne"), "text"),
    Field("quantity", Text("What", "Grandeur"), "text", 30),
    Field("value", Text("Value", "Valeur")),
    Field("limit", Text("Limit", "Limite")),
    Field("verdict", Text("Verdict", "Verdict"), "text", 16),
    Field("note", Text("Note", "Note"), "prose", 40),
)
_QUANTITIES = (
    Text("Stress", "Contrainte"),
    Text("Junction temperature (°C)", "Température de jonction (°C)"),
)


@dataclass(frozen=True)
class _Check:
    line: Line
    quantity: int
    value: float
    limit: float
    is_example: bool

    @property
    def is_over(self) -> bool:
        return self.value > self.limit + 1e-9


def _limits(workspace: Workspace) -> dict[str, Limit]:
    def read(record: Record) -> tuple[str, Limit]:
        if (family := record.choice("family")) is None:
            raise record.blank("family", ENTER_IT)
        return family, (record.number("stress"), record.number("junction"))

    tables = workspace.tables(LIMITS)
    return (
        dict(read_each((r for table in tables for r in table.records), read))
        if tables
        else EXAMPLES
    )


def review(study: Study, workspace: Workspace) -> tuple[Page | None, dict[str, Any]]:
    """Only a stress that was entered is judged.

    A junction is judged at the hottest powered phase.
    """
    try:
        limits = _limits(workspace)
    except InputError as error:
        workspace.report(error)
        return None, {"over_derating": None}
    checks, unjudged = [], 0.0
    for line in (line for line in study.lines if line.status in ("rated", "unrated")):
        ambient, rise = (
            study.hottest_degc(line),
            study.settings.assumed_rise if line.rise is None else line.rise,
        )
        values = (
            line.stress,
            ambient + rise if ambient is not None and line.family in SEMICONDUCTORS else None,
        )
        for n, (value, limit) in enumerate(
            zip(values, limits.get(line.family, (None, None)), strict=True)
        ):
            if value is not None and limit is not None:
                checks.append(
                    _Check(
                        line, n, value, limit, limit == EXAMPLES.get(line.family, (None, None))[n]
                    )
                )
            unjudged += line.count * (n == 0 and value is None and limit is not None)
    over = [check for check in checks if check.is_over]
    for is_example in (False, True):
        if lines := list(
            dict.fromkeys(check.line for check in over if check.is_example == is_example)
        ):
            text = Text(
                "Over a derating limit: {names}.", "Au-delà d'une limite de dérating : {names}."
            ).format(names=listing((line.label for line in lines), 8))
            workspace.say(
                "note" if is_example else "warning",
                "over_derating",
                text + (_AS_EXAMPLES if is_example else NOTHING),
                lines[0].place,
            )
    parts = list(dict.fromkeys(check.line for check in over))
    figures = [
        Figure(
            Text("Parts over a limit", "Composants hors limite"),
            round(sum(line.count for line in parts)),
            tone="bad" if over else "good",
            style="integer",
        ),
        Figure(
            Text("Parts with no stress entered", "Composants sans contrainte saisie"),
            round(unjudged),
            "",
            Text("Their stress is not judged.", "Leur contrainte n'est pas jugée."),
            "warning" if unjudged else "",
            "integer",
        ),
    ]
    title, ranked = (
        Text("Derating", "Dérating"),
        sorted(checks, key=lambda c: (not c.is_over, -c.value / (c.limit or 1e-9))),
    )
    page = Page(
        NAME,
        title,
        [_AS_EXAMPLES] * any(c.is_example for c in checks),
        figures,
        [Listing("derating", title, _FIELDS, [_row(c) for c in ranked])],
    )
    return page if checks else None, {
        "over_derating": [name for line in parts for name in line.designators or [line.label]]
    }


def _row(check: _Check) -> list[Item]:
    line, notes = check.line, [Text("example limit", "limite d'exemple")] * check.is_example
    notes += [Text("assumed rise", "échauffement supposé")] * (
        check.quantity == 1 and line.rise is None
    )
    verdict = (
        Toned(Text("over", "dépassée"), "bad")
        if check.is_over
        else Toned(Text("within", "tenue"), "")
    )
    return [
        line.label,
        Link(line.place.cell, line.place) if line.place else None,
        _QUANTITIES[check.quantity],
        check.value,
        check.limit,
        verdict,
        listing(notes),
    ]


def write_limits(template: Template) -> None:
    sheet = template.sheet(
        Text("Derating", "Dérating"), Text("Derating limits", "Limites de dérating"), _AS_EXAMPLES
    )
    sheet.table(
        4,
        LIMITS.columns,
        [
            {"family": key, "stress": stress, "junction": degc}
            for key, (stress, degc) in EXAMPLES.items()
        ],
    )
