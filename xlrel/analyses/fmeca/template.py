"""The FMECA template, in the layout of Framatech's course, and its draft from a parts list."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlrel.analyses.fmea.mapping import MISSION
from xlrel.analyses.fmeca.links import names_of
from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.rating import Study
from xlrel.engine.fmeca.names import same
from xlrel.engine.fmeca.usual_modes import device_of, usual_modes
from xlrel.functions.fmeca_sheet.columns import FMECA
from xlrel.language import NOTHING, Text
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import Calculated, Content, Template, letters

_KEYS = (
    "function",
    "parent",
    "item",
    "mode",
    "severity_class",
    "alpha",
    "cause",
    "effect",
    "beta",
    "lambda_fit",
    "hours",
    "cm",
)
_WIDTHS = {
    "function": 19,
    "cause": 16,
    "alpha": 14,
    "beta": 16,
    "lambda_fit": 16,
    "hours": 11,
    "cm": 11,
}
_DRAFTED = (
    Column("value", Text("Value", "Valeur"), width=22),
    Column("origin", Text("Origin of the shares", "Origine des parts"), width=58),
)
_TOP = 7
_SPARE_ROWS = 40
_HOW = Text(
    "Give λ and α for the parts, an effect for every mode, and classes at the top. xlrel compute "
    "derives the rest.",
    "Donnez λ et α pour les composants, un effet pour chaque mode, et les classes au sommet. xlrel "
    "compute déduit le reste.",
)
FROM_THE_COURSE = Text(
    "Example from Framatech's course on FMECA (2024). Cm is in FIT·h.",
    "Exemple du cours Framatech sur l'AMDEC (2024). Cm est en FIT·h.",
)
_ANY_FAILURE = Text("Any failure", "Toute défaillance")
_NO_SHARES = Text(
    "No published shares: split this into your own modes.",
    "Pas de parts publiées : détaillez vos propres modes.",
)

Rows = Sequence[dict[str, Content]]


def write_fmeca(
    template: Template, rows: Rows, line: Text = NOTHING, hours: float | None = None
) -> None:
    sheet = template.sheet(
        Text("FMECA", "AMDEC"),
        Text("Failure modes, effects and criticality", "Modes de défaillance, effets et criticité"),
        _HOW,
        line,
    )
    sheet.setting(5, MISSION, hours)
    columns = [replace(FMECA[key], width=_WIDTHS.get(key, FMECA[key].width)) for key in _KEYS]
    at, lines, first, of_mode = letters(columns), [], None, 0
    for number, row in enumerate(rows, _TOP + 1):
        if row.get("item"):
            first = number if row.get("lambda_fit") else None
        of_mode = number if row.get("mode") else of_mode
        factors = {"lambda_fit": first, "alpha": of_mode, "beta": number, "hours": first}
        product = "=" + "*".join(f"{at[key]}{line}" for key, line in factors.items())
        lines.append(row | {"cm": Calculated(product)} if first else row)
    extra = [column for column in _DRAFTED if any(column.key in row for row in rows)]
    sheet.table(_TOP, [*columns, *extra], [*lines, *[{}] * _SPARE_ROWS])


def draft(study: Study, product: str) -> list[dict[str, Content]]:
    """Return the usual modes of each fitted part. λ stays blank, to follow the prediction."""
    assemblies: dict[str, list[Line]] = {}
    for line in study.lines:
        if line.status in ("rated", "unrated"):
            assemblies.setdefault(line.assembly, []).append(line)
    rows: list[dict[str, Content]] = []
    several = len(assemblies) > 1
    for assembly, lines in assemblies.items():
        seen = set()
        for line, name in ((one, name) for one in lines for name in names_of(one)):
            if same(name) not in seen:
                seen.add(same(name))
                first, *others = _modes(line)
                rows += [
                    first
                    | {
                        "parent": assembly if several else product,
                        "item": name,
                        "value": line.wording.value,
                    },
                    *others,
                ]
    blocks = [assembly for assembly in assemblies if several and same(assembly) != same(product)]
    rows += [{"parent": product, "item": name} for name in (*blocks, product)]
    return rows


def _modes(line: Line) -> list[dict[str, Content]]:
    device = device_of(line.inputs.get("part") or line.recognition.kind or "")
    if device is None:
        return [{"mode": _ANY_FAILURE, "alpha": 1, "origin": _NO_SHARES}]
    usual = usual_modes(device)
    rows: list[dict[str, Content]] = [
        {"mode": mode, "alpha": round(share, 10)} for mode, share in usual.shares.items()
    ]
    rows[0]["origin"] = Text("{origin}.", "{origin}.").format(origin=usual.origin) + (
        usual.doubt or NOTHING
    )
    return rows
