"""`xlrel diff`: what changed between two revisions, and what each change did to the rate."""

from __future__ import annotations

import difflib
import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xlrel import pipeline
from xlrel.analyses.fmeca.links import names_of
from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.part_pages import STATUSES, rated_as
from xlrel.analyses.prediction.rating import Study, rate_study
from xlrel.analyses.workspace import Request
from xlrel.findings import InputError, Place, Refusal
from xlrel.language import NOTHING, Language, Text, listing
from xlrel.pipeline import Evaluation
from xlrel.presentation import Field, Figure, Item, Listing, Page, as_data, plain_text
from xlrel.result import JSON_FORMAT
from xlrel.workbook import files
from xlrel.workbook.addresses import a1
from xlrel.workbook.book import Sheet
from xlrel.workbook.entries import as_text

CAUSES = {
    "parts": Text("From the parts", "Dû aux composants"),
    "profile": Text("From the profile", "Dû au profil"),
    "process": Text("From the process", "Dû au processus"),
}
_CHANGES = {
    "added": Text("added", "ajouté"),
    "removed": Text("removed", "retiré"),
    "changed": Text("changed", "modifié"),
}
_BEFORE, _AFTER = Text("Before", "Avant"), Text("After", "Après")


@dataclass(frozen=True)
class Difference:
    page: Page
    figures: dict[str, Any]
    language: Language
    status: int

    def to_json(self) -> dict[str, Any]:
        tables = {
            table.key: [
                {f.key: as_data(item, "en") for f, item in zip(table.fields, row, strict=True)}
                for row in table.rows
            ]
            for table in self.page.listings
        }
        return {
            "format": JSON_FORMAT,
            **self.figures,
            "parts": [],
            "inputs": [],
            "results": [],
            **tables,
        }


def show(old: Path, new: Path, json_target: str | None, request: Request) -> int:
    """Return the exit status: 1 if either revision has an error, whatever has changed."""
    if json_target not in (None, "-") and Path(str(json_target)).resolve() in (
        old.resolve(),
        new.resolve(),
    ):
        raise Refusal(
            "unwritable_output",
            Text("The JSON would be written over an input.", "Le JSON écraserait une entrée."),
        )
    found = compare(old, new, request)
    line = json.dumps(found.to_json())
    print(line if json_target == "-" else plain_text(found.page, found.language))
    if json_target and json_target != "-":
        files.write_file(Path(json_target), f"{line}\n".encode())
    return found.status


def compare(old_path: Path, new_path: Path, request: Request) -> Difference:
    old, new = (pipeline.evaluate(path, request) for path in (old_path, new_path))
    before, after = (each.workspace.get(rate_study) for each in (old, new))
    data: dict[str, Any] = {
        "old": str(old_path),
        "new": str(new_path),
        "lambda_fit": None,
        "contributions_fit": None,
    }
    figures, listings = [], [_inputs(old, new), _results(old, new)]
    if before and after:
        listings.insert(0, _parts(before, after))
    if before and after and before.is_usable and after.is_usable:
        change = after.lambda_fit - before.lambda_fit
        try:
            shares = contributions(before, after)
        except InputError:  # one revision's parts have no rate under the other's profile
            shares = {}
        data |= {
            "lambda_fit": {"old": before.lambda_fit, "new": after.lambda_fit, "change": change},
            "contributions_fit": shares or None,
        }
        figures = [
            *(
                Figure(label, study.lambda_fit, "FIT", _left_out(study))
                for label, study in ((_BEFORE, before), (_AFTER, after))
            ),
            Figure(Text("Change", "Écart"), change, "FIT"),
            *(Figure(CAUSES[cause], fit, "FIT") for cause, fit in shares.items()),
        ]
    faulty = [
        path.name
        for path, each in ((old_path, old), (new_path, new))
        if any(r.level == "error" for r in each.remarks)
    ]
    if faulty:
        figures.append(
            Figure(
                Text(
                    "With errors, which xlrel compute lists",
                    "Avec des erreurs, que liste xlrel compute",
                ),
                ", ".join(faulty),
            )
        )
    listings = [table for table in listings if table.rows]
    title = Text("From {old} to {new}", "De {old} à {new}").format(
        old=old_path.name, new=new_path.name
    )
    title += NOTHING if listings else Text("(no change)", "(aucun changement)")
    return Difference(
        Page("", title, (), figures, listings),
        data | {"complete": not faulty},
        new.workspace.language,
        int(bool(faulty)),
    )


def _left_out(study: Study) -> Text:
    count = study.count("unrated")
    return (
        Text("Parts left out: {n}.", "Composants non comptés : {n}.").format(n=count)
        if count
        else NOTHING
    )


def _rate(parts: Study, life: Study, process: Study) -> float:
    """Rate one revision's parts under another's profile and process, where it has them."""
    quality = process if process.profile else parts
    mixed = replace(parts, pi_process=quality.pi_process, pi_ruggedising=quality.pi_ruggedising)
    chosen = (life.profile or parts.profile) if parts.profile else None
    rates = mixed.each_under(chosen.profile if chosen else None)
    for method, handbook in parts.handbooks.items():
        other = next(iter(life.handbooks.values()), handbook)
        moved = replace(handbook, phases=other.phases, cnes=other.cnes).each_by_phase.sum(axis=0)
        for index, line in enumerate(parts.lines):
            if line.method == method and line.handbook_row is not None:
                rates[index] = np.nan_to_num(moved[line.handbook_row])
    return parts.total(rates)


def contributions(before: Study, after: Study) -> dict[str, float]:
    """Each cause's effect, averaged over every order of making the three changes. They add up."""
    rates = {
        picks: _rate(*((before, after)[n] for n in picks))
        for picks in itertools.product((0, 1), repeat=3)
    }
    shares = dict.fromkeys(CAUSES, 0.0)
    for order in itertools.permutations(range(3)):
        made = [0, 0, 0]
        for cause in order:
            start, made[cause] = rates[tuple(made)], 1
            shares[list(CAUSES)[cause]] += (rates[tuple(made)] - start) / 6
    return shares


def _parts(before: Study, after: Study) -> Listing:
    """A part is known by its designator; by its assembly too, where designators repeat."""
    names = [
        [(line.assembly, name) for line in study.lines for name in names_of(line)]
        for study in (before, after)
    ]
    repeats = any(len({name for _, name in each}) < len(set(each)) for each in names)

    def described(study: Study) -> dict[str, tuple[Text, float]]:
        found: dict[str, tuple[Text, float]] = {}
        for line in study.lines:
            for name in names_of(line):
                key = f"{line.assembly}: {name}" if repeats else name
                text, fit = found.get(key, (NOTHING, 0.0))
                found[key] = text + _description(line), fit + line.fit / len(names_of(line))
        return found

    old, new, rows = described(before), described(after), list[list[Item]]()
    for name in old | new:
        (was, old_fit), (now, new_fit) = (each.get(name, (None, 0.0)) for each in (old, new))
        if was != now:
            rows.append(
                [
                    name,
                    _CHANGES["added" if was is None else "removed" if now is None else "changed"],
                    old_fit,
                    new_fit,
                    was,
                    now,
                ]
            )
    fields = [
        Field("designator", Text("Part", "Composant"), "text"),
        Field("change", Text("Change", "Changement"), "text"),
        Field("old_fit", _BEFORE + Text("(FIT)", "(FIT)")),
        Field("new_fit", _AFTER + Text("(FIT)", "(FIT)")),
        Field("old", _BEFORE, "text"),
        Field("new", _AFTER, "prose"),
    ]
    return Listing("parts", Text("Parts", "Composants"), fields, rows)


def _description(line: Line) -> Text:
    each = line.count * line.copies / len(names_of(line))
    numbers = {
        key: line.inputs.get(key)
        for key in ("stress", "temp_rise", "placement", "pi_pm", "quality", "duty")
    }
    figures = [f"{key} {as_text(value)}" for key, value in numbers.items() if value is not None]
    given = f"{line.fit_each:g} FIT" if line.status == "rated" and not line.inputs else None
    status = STATUSES[line.status].text if line.status != "rated" else None
    return listing(
        filter(
            None,
            [
                f"{each:g} ×" * (each != 1),
                line.wording.value,
                *line.wording.numbers[:1],
                status,
                rated_as(line),
                given,
                *figures,
            ],
        )
    )


def _typed_rows(sheet: Sheet | None) -> dict[int, tuple[tuple[int, str], ...]]:
    rows: dict[int, list[tuple[int, str]]] = {}
    cells = (
        {**sheet.values, **{at: f"={each.text}" for at, each in sheet.formulas.items()}}
        if sheet
        else {}
    )
    for (row, column), value in sorted(cells.items()):
        # A template's own checks are long formulas, whose text shifts with their row.
        if (text := as_text(value)) and not (text.startswith("=IF(") and len(text) > 40):
            rows.setdefault(row, []).append((column, text))
    return {row: tuple(each) for row, each in rows.items()}


def _changed_cells(name: str, old: Sheet | None, new: Sheet | None) -> Iterator[list[Item]]:
    """Rows are matched by their contents, so that an inserted row is one change."""
    before, after = _typed_rows(old), _typed_rows(new)
    old_rows, new_rows = list(before), list(after)
    matcher = difflib.SequenceMatcher(None, list(before.values()), list(after.values()))
    for kind, a, b, c, d in matcher.get_opcodes():
        for was, now in (
            itertools.zip_longest(old_rows[a:b], new_rows[c:d]) if kind != "equal" else ()
        ):
            one, other = dict(before.get(was, ())), dict(after.get(now, ()))
            if was is None or now is None:
                yield [
                    str(Place(name, f"A{now or was}")),
                    *(" | ".join(cells.values())[:80] or None for cells in (one, other)),
                ]
                continue
            for column in sorted(one | other):
                if one.get(column) != other.get(column):
                    yield [str(Place(name, a1((now, column)))), one.get(column), other.get(column)]


def _inputs(old: Evaluation, new: Evaluation) -> Listing:
    """Parts lists are left to `_parts`. A bill of materials has no other input of its own."""
    studies = (each.workspace.get(rate_study) for each in (old, new))
    skipped = {line.record.table.grid.sheet for study in studies if study for line in study.lines}
    names = dict.fromkeys(
        s.name
        for each in (old, new)
        for s in each.book.sheets
        if s.visible and not s.is_ours and s.name not in skipped
    )
    rows = [
        row
        for name in names
        for row in _changed_cells(name, old.book.sheet(name), new.book.sheet(name))
    ]
    stems = [each.workspace.name.rpartition(".")[0] for each in (old, new)]
    fields = [
        Field("cell", Text("Cell", "Cellule"), "text"),
        Field("old", _BEFORE, "text"),
        Field("new", _AFTER, "prose"),
    ]
    return Listing(
        "inputs",
        Text("Other inputs", "Autres données"),
        fields,
        [row for row in rows if row[1:] != stems],
    )


def _results(old: Evaluation, new: Evaluation) -> Listing:
    before, after = (
        {
            (page.name, figure.label): figure.value
            for analysis in each.analyses
            for page in analysis.pages
            for figure in page.figures
        }
        for each in (old, new)
    )

    def agree(one: Item, other: Item) -> bool:
        return (
            math.isclose(one, other, rel_tol=1e-9)
            if isinstance(one, float) and isinstance(other, float)
            else one == other
        )

    rows: list[list[Item]] = [
        [*key, before.get(key), after.get(key)]
        for key in before | after
        if not agree(before.get(key), after.get(key))
    ]
    fields = [
        Field("sheet", Text("Sheet", "Feuille"), "text"),
        Field("figure", Text("Figure", "Résultat"), "text"),
        Field("old", _BEFORE),
        Field("new", _AFTER),
    ]
    return Listing("results", Text("Results", "Résultats"), fields, rows)
