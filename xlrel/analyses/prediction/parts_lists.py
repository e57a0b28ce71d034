"""Finds the parts lists of a workbook, and settles what their ambiguous columns hold."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from xlrel.analyses.fmea.reading import claimed_sheets
from xlrel.analyses.prediction.columns import PARTS_LIST
from xlrel.analyses.settings import read_settings
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides.catalogue import BOARD_FUNCTIONS, PARTS, PLACEMENTS
from xlrel.engine.parts.designators import looks_like_designators, prefix
from xlrel.language import Text
from xlrel.words import fold
from xlrel.workbook.entries import as_text
from xlrel.workbook.tables import Record, Table
from xlrel.workbook.tables.headings import Header, Heading

_SAMPLE = 200
_SURE_HEADINGS = ("design", "refdes", "referencedes", "repere")
_MOUNTINGS = frozenset(
    ("smt", "smd", "tht", "th", "pth", "cms", "top", "bottom", "dnp", "yes", "no")
)


@dataclass(frozen=True)
class PartsList:
    table: Table
    records: list[Record]


def find_parts_lists(workspace: Workspace) -> list[PartsList]:
    in_study = workspace.get(read_settings).sheet is not None
    own_formulas = {
        s.name
        for s in workspace.sheets
        if s.calls & {"FIDES_LAMBDA", "MIL217_COUNT", "MIL217_STRESS"}
    }
    if own_formulas and not in_study:
        return []  # the workbook makes its own prediction
    lists: list[PartsList] = []
    for table in workspace.tables(PARTS_LIST, besides=claimed_sheets(workspace)):
        by_header: dict[int, list[Record]] = {}
        for record in table.records:
            by_header.setdefault(record.header.row, []).append(record)
        sections = [records for records in by_header.values() if _settle(records)]
        if not sections:
            continue
        workspace.note_language(table)
        kept = [
            section for n, section in enumerate(sections) if not _repeats(section, sections[:n])
        ]
        records = [record for section in kept for record in section]
        earlier = next(
            (other for other in lists if _repeats(records, [other.records], with_values=True)), None
        )
        if earlier and not in_study:
            text = Text(
                "This sheet lists the same parts as {sheet}, so it is not counted again.",
                "Cette feuille liste les mêmes composants que {sheet} : elle n'est pas recomptée.",
            )
            workspace.say(
                "warning",
                "table_ignored",
                text.format(sheet=earlier.table.grid.sheet),
                records[0].place(),
            )
        else:
            lists.append(PartsList(table, records))
    return lists


def _settle(records: list[Record]) -> bool:
    """Check each doubtful heading against what stands under it. Tell whether these are parts."""
    header = records[0].header

    def share(heading: Heading, test: Callable[[str], object]) -> float:
        rows = (record.table.grid.rows[record.row] for record in records[:_SAMPLE])
        texts = [
            text
            for row in rows
            if heading.index < len(row) and (text := as_text(row[heading.index]))
        ]
        return sum(map(bool, map(test, texts))) / len(texts) if texts else -1.0

    def is_model(text: str) -> bool:
        return bool(PARTS.find(text) or BOARD_FUNCTIONS.find(text))

    candidates = sorted(
        header.every.get("designators", []), key=lambda heading: heading.spelling.rank
    )
    sure = [h for h in candidates if fold(h.text).startswith(_SURE_HEADINGS) and share(h, bool) > 0]
    likely = [h for h in candidates if share(h, looks_like_designators) >= 0.5]
    _keep(header, "designators", next(iter(sure + likely), None))
    for other in candidates:
        if other is not header.headings.get("designators"):
            # "Part" or "Référence" then holds a symbol, a part number or a FIDES part.
            key = "part" if share(other, is_model) >= 0.5 else "number"
            header.every.setdefault(key, []).append(other)
            header.headings.setdefault(key, other)

    # CAD exports use some of our headings for other things: Placement for Top, Assembly for SMT.
    tests: dict[str, Callable[[str], object]] = {
        "part": is_model,
        "placement": lambda text: PLACEMENTS.find(text) or text[0].isdigit(),
        "options": lambda text: "=" in text,
        "pins": str.isdigit,
        "rate": lambda text: text[0].isdigit() and text not in ("0", "1"),
        "assembly": lambda text: fold(text) not in _MOUNTINGS,
    }
    ours = "part" in header.headings and "fides" in fold(header.headings["part"].text)
    for key, test in tests.items():
        heading = header.headings.get(key)
        plain = heading is not None and (key != "rate" or fold(heading.text) == "fit")
        if heading and plain and not ours and share(heading, test) == 0:
            _keep(header, key, None)
            moved = {"rate": "fitted", "part": "number"}.get(key, "note")
            header.every.setdefault(moved, []).append(heading)
            header.headings.setdefault(moved, heading)
    if header.lacks(PARTS_LIST):
        return False
    # A list of anything may have a Reference and a Description: a bill of materials has more.
    keys = set(header.headings)
    return bool(
        sure
        or keys & {"footprint", "part", "rate"}
        or ("quantity" in keys and keys & {"value", "number", "order_code"})
        or _has_usual_prefixes(records)
    )


def _has_usual_prefixes(records: list[Record]) -> bool:
    prefixes = {
        prefix(text) for record in records[:_SAMPLE] for text in record.texts("designators")
    }
    return len(prefixes & {"R", "C", "U", "IC", "D", "Q", "L", "J"}) >= 2


def _keep(header: Header, key: str, heading: Heading | None) -> None:
    if heading:
        header.headings[key], header.every[key] = heading, [heading]
    else:
        header.headings.pop(key, None)
        header.every.pop(key, None)


def _repeats(records: list[Record], others: list[list[Record]], with_values: bool = False) -> bool:
    """Tell whether some rows only list again the parts of others, as KiCad 5 does."""

    def parts(rows: list[Record]) -> set[tuple[str, ...]]:
        found = set()
        for record in rows:
            value = record.texts("value")[:1] if with_values else []
            names = re.split(r"[\s,;]+", " ".join(record.texts("designators")))
            found |= {
                (name, *record.texts("assembly"), *value)
                for name in names
                if looks_like_designators(name) and "-" not in name
            }
        return found

    own = parts(records) if others else set()
    return bool(own) and own <= set().union(*map(parts, others))
