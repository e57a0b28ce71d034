"""The findings of a calculation: what went wrong in a cell, and how to mend it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from operator import itemgetter

from xlrel.findings import Level, Place, Remark
from xlrel.language import NOTHING, Text, listing, located
from xlrel.words import nearest, suggestion
from xlrel.workbook.addresses import Area, Position
from xlrel.workbook.calculation.cells import Cell, Site
from xlrel.workbook.calculation.formula_engine import Unavailable
from xlrel.workbook.formula_text import calls
from xlrel.workbook.values import Grid

_IN_EXCEL = Text(
    "Recalculate the workbook in Excel (Ctrl+Alt+F9) and save it.",
    "Recalculez le classeur dans Excel (Ctrl+Alt+F9) et enregistrez-le.",
)
_KEPT = Text(
    "The value stored in the file is kept.", "La valeur enregistrée dans le fichier est conservée."
)
_STALE = Text(
    "It depends on an xlrel result, so it may be out of date.",
    "Elle dépend d'un résultat de xlrel : elle peut être périmée.",
)
_CAUSES = {
    "unknown_function": Text(
        "xlrel cannot calculate the function {detail}: it is misspelt, or belongs to a macro, "
        "another add-in or Excel alone.",
        "xlrel ne sait pas calculer la fonction {detail} : elle est mal écrite, ou appartient à "
        "une macro, à un autre complément ou à Excel seul.",
    ),
    "unknown_name": Text(
        "The name {detail} is not defined in a way that xlrel can read. Check it in the Name "
        "Manager.",
        "Le nom {detail} n'a pas de définition lisible par xlrel. Vérifiez-le dans le gestionnaire "
        "de noms.",
    ),
    "external_link": Text(
        "The formula reads another workbook, which xlrel does not open.",
        "La formule lit un autre classeur, que xlrel n'ouvre pas.",
    ),
    "circular_reference": Text(
        "The formula depends on its own result, and xlrel does not iterate. Break the loop.",
        "La formule dépend de son propre résultat, et xlrel n'itère pas. Rompez la boucle.",
    ),
    "unreadable_formula": Text(
        "The formula cannot be read. A file holds formulas with English names and commas between "
        "the arguments: enter it again in Excel.",
        "La formule est illisible. Un fichier contient des formules en anglais, aux arguments "
        "séparés par des virgules : ressaisissez-la dans Excel.",
    ),
    "call_in_lambda": Text(
        "xlrel cannot call its functions from inside this LAMBDA. Give the function the whole "
        "column instead: it returns a column.",
        "xlrel ne peut pas appeler ses fonctions depuis cette LAMBDA. Donnez plutôt la colonne "
        "entière à la fonction : elle renvoie une colonne.",
    ),
    "data_table": Text(
        "xlrel does not calculate what-if data tables.",
        "xlrel ne calcule pas les tables de données (analyse de scénarios).",
    ),
    "unreadable_table": Text(
        "xlrel cannot read the table {detail}. Convert it to a range, or create it again.",
        "xlrel ne sait pas lire le tableau {detail}. Convertissez-le en plage, ou recréez-le.",
    ),
    "formula_too_large": Text(
        "The formula has more cells or more levels than xlrel allows. Use ranges rather than "
        "whole columns, or split it.",
        "La formule a plus de cellules ou de niveaux que xlrel n'en admet. Préférez des plages aux "
        "colonnes entières, ou scindez-la.",
    ),
    "unsupported_formula": Text(
        "xlrel's formula engine cannot calculate this formula.",
        "Le moteur de formules de xlrel ne sait pas calculer cette formule.",
    ),
}
_CODES = {
    "unsupported_function": "unknown_function",
    "unsupported_name": "unknown_name",
    "parse_error": "unreadable_formula",
    "resource_limit_exceeded": "formula_too_large",
}
_LINK = re.compile(r"\[[^\]]*\][^!\[\]]*!")


def cause(cell: Cell, obstacle: Unavailable) -> tuple[str, str]:
    """Return the finding's code for an obstacle, and the name at fault if there is one."""
    detail = obstacle.detail or ""
    if obstacle.code in ("unsupported_expression", "unsupported_name") and _LINK.search(cell.text):
        add_ins = [call.name for call in calls(cell.text) if cell.text[call.start] in "['"]
        return ("unknown_function", add_ins[0]) if add_ins else ("external_link", "")
    if obstacle.code == "unsupported_expression" and "[" in detail:
        return "external_link", ""
    code = _CODES.get(obstacle.code, obstacle.code)
    return code if code in _CAUSES else "unsupported_formula", detail


def not_computed(cell: Cell, level: Level, stale: bool, function_names: Collection[str]) -> Remark:
    assert cell.obstacle is not None
    code, detail = cause(cell, cell.obstacle)
    text = _CAUSES[code].format(detail=detail)
    if code == "unknown_function" and (near := nearest(detail, function_names, most=1)):
        text += suggestion(near)
    if cell.has_stored:
        text += _KEPT + (_STALE + _IN_EXCEL if stale else NOTHING)
    elif code in ("unknown_function", "external_link", "data_table", "unsupported_formula"):
        text += _IN_EXCEL
    return Remark(level, code, text, cell.place)


def blocked(cell: Cell, source: Cell) -> Remark:
    text = Text(
        "The formula depends on {place}, which could not be computed. Mend that cell first.",
        "La formule dépend de {place}, qui n'a pas pu être calculée. Corrigez d'abord cette "
        "cellule.",
    )
    return Remark("error", "depends_on_failure", text.format(place=source.place), cell.place)


def doubtful(cell: Cell, reason: Text) -> Remark:
    check = Text("Check this value in Excel.", "Vérifiez cette valeur dans Excel.")
    return Remark("warning", "doubtful_formula", reason + check, cell.place)


def spill_blocked(cell: Cell, wanted: Area) -> Remark:
    text = Text(
        "The result needs the range {area}, which is not free. Clear it, or move the formula.",
        "Le résultat a besoin de la plage {area}, qui n'est pas libre. Videz-la, ou déplacez la "
        "formule.",
    )
    return Remark("error", "spill_blocked", text.format(area=wanted), cell.place)


def displayed_precision() -> Remark:
    text = Text(
        "The workbook is set to round values as they are displayed; xlrel computes with full "
        "precision, so its values may differ from Excel's.",
        "Le classeur arrondit les valeurs comme elles sont affichées ; xlrel calcule en pleine "
        "précision, et ses valeurs peuvent différer de celles d'Excel.",
    )
    return Remark("warning", "doubtful_formula", text)


def is_cut_short(site: Site) -> bool:
    """Tell whether a call gave more values than its cell, or its fixed range, can show."""
    value = site.outcome.value if site.outcome else None
    if not isinstance(value, Grid):
        return False
    area = site.cell.area
    if area and site.is_whole_formula and not site.cell.is_dynamic:
        return value.shape[0] > area.height or value.shape[1] > area.width
    return not site.may_give_array


def of_call(site: Site, shows_error: bool) -> Iterator[Remark]:
    """Yield the findings about one call that belong to its own cell."""
    assert site.outcome is not None
    name, outcome = site.call.name, site.outcome
    hidden = Text(
        "The formula hides this error, so its result leaves this value out.",
        "La formule masque cette erreur : son résultat ne tient pas compte de cette valeur.",
    )
    for error in outcome.errors:
        text = located(name, error.text)
        if shows_error:
            yield Remark("error", error.code, text, site.cell.place)
        else:
            yield Remark("warning", error.code, text + hidden, site.cell.place)
        if error.place:
            yield Remark(
                "error" if shows_error else "warning",
                error.code,
                error.cause.capitalised(),
                error.place,
            )
    if outcome.passed_on and shows_error:
        yield Remark(
            "warning", "error_in_argument", located(name, outcome.passed_on), site.cell.place
        )
    if isinstance(outcome.value, Grid) and is_cut_short(site):
        text = Text(
            "{name} gives {rows} × {columns} values, and this formula shows only the first. Enter "
            "it as an array formula over a range of that size, or pick a value with INDEX.",
            "{name} donne {rows} × {columns} valeurs, et cette formule n'en montre que le début. "
            "Saisissez-la en formule matricielle sur une plage de cette taille, ou utilisez INDEX.",
        ).format(name=name, rows=outcome.value.shape[0], columns=outcome.value.shape[1])
        yield Remark("warning", "array_cut_short", text, site.cell.place)


def shared_remarks(sites: Iterable[Site]) -> Iterator[Remark]:
    """Yield each default or doubt once a sheet, with the cells that it concerns."""
    # Thousands of calls share a few remark objects, which are slow to hash.
    alike: dict[tuple[object, ...], list[Site]] = {}
    for site in sites:
        remarks = site.outcome.remarks if site.outcome else ()
        alike.setdefault((site.cell.sheet, *map(id, remarks)), []).append(site)
    by_remark: dict[tuple[Remark, str], set[Position]] = {}
    for first, *others in alike.values():
        positions = [site.cell.position for site in (first, *others)]
        for remark in first.outcome.remarks if first.outcome else ():
            by_remark.setdefault((remark, first.cell.sheet.name), set()).update(positions)
    for (remark, sheet), cells in by_remark.items():
        ranges = _ranges(cells)
        text = remark.text.capitalised() if remark.place else remark.text
        if remark.place is None and len(cells) > 1:
            text += Text("Cells: {cells}.", "Cellules : {cells}.").format(
                cells=listing(ranges, most=20)
            )
        yield Remark(
            remark.level,
            remark.code,
            text,
            remark.place or Place(sheet, str(Area.at(ranges[0].corner))),
        )


def _ranges(positions: Iterable[Position]) -> list[Area]:
    runs: list[list[int]] = []
    for row, column in sorted(positions, key=itemgetter(1, 0)):
        if runs and runs[-1][2] == row - 1 and runs[-1][1] == column:
            runs[-1][2] = row
        else:
            runs.append([row, column, row, column])
    return [Area(*run) for run in runs]
