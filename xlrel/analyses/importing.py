"""Makes a workbook of a data file: a whole study for a bill of materials, else a plain copy."""

from __future__ import annotations

import contextlib

from xlrel.analyses.audit.template import write_audit
from xlrel.analyses.prediction.columns import (
    DESCRIBING,
    GROUPING,
    LIBRARY,
    MODEL,
    PARTS_LIST,
    RECOGNISED,
)
from xlrel.analyses.prediction.derating import LIMITS, write_limits
from xlrel.analyses.prediction.library import MODELS, library_records
from xlrel.analyses.prediction.methods import ASSEMBLY_METHOD, HANDBOOK_COLUMNS, METHODS, MISSION
from xlrel.analyses.prediction.mission import write_mission
from xlrel.analyses.prediction.part_pages import STATUSES, rated_as
from xlrel.analyses.prediction.parts_lists import PartsList, find_parts_lists
from xlrel.analyses.prediction.rating import rate_study
from xlrel.analyses.prediction.template import write_library, write_models, write_parts
from xlrel.analyses.profile.reading import choose_profile, read_entries
from xlrel.analyses.profile.template import write_profiles, write_schedule
from xlrel.analyses.registry import FORM_KINDS, TABLE_KINDS
from xlrel.analyses.settings import read_settings, write_settings
from xlrel.analyses.testplans import growth
from xlrel.analyses.workspace import Workspace
from xlrel.engine.fides.coefficients import DEFAULT_EDITION
from xlrel.findings import InputError
from xlrel.functions.audit_table import AUDIT
from xlrel.functions.fmeca_sheet.layout import find_sections
from xlrel.functions.life_profile_columns import LIFE_PROFILE
from xlrel.language import Text, listing
from xlrel.quantities import Quantity
from xlrel.workbook.entries import as_text
from xlrel.workbook.tables import Column, Record, TableKind
from xlrel.workbook.tables.headings import best_header, recognise
from xlrel.workbook.tables.template import Content, Macros, Template
from xlrel.workbook.values import Grid, Scalar


def known_headings(rows: list[list[Scalar]]) -> int:
    headers = (best_header(rows, kind) for kind in (*TABLE_KINDS, *FORM_KINDS))
    known = [len(header.headings) for header in headers if header]
    sections = find_sections(Grid(rows), (), ())[:1]
    known += [sum(column.label is not None for column in s.columns) for s in sections]
    return max(known, default=0)


def makes_study(data: Workspace) -> bool:
    return bool(data.get(find_parts_lists)) and data.get(read_settings).sheet is None


def has_library(data: Workspace) -> bool:
    return bool(library_records(data) or data.tables(MODELS))


def as_workbook(
    data: Workspace, edition: str = DEFAULT_EDITION, macros: Macros | None = None
) -> bytes:
    lists = data.get(find_parts_lists)
    if not makes_study(data):
        template = Template(data.language)
        for sheet in data.sheets:
            # Only the file's name tells a growth test from life data.
            is_growth = len(data.sheets) == 1 and growth.GROWTH_WORDS.search(data.name)
            name = growth.FORM.name.render(data.language) if is_growth else sheet.name
            template.copy(Grid(sheet.grid.rows, name))
        return template.finish()

    template, readings = Template(data.language, macros=macros), _readings(data)
    method, *compared = data.request.methods or [None]
    write_settings(
        template,
        {
            "product": data.name.rpartition(".")[0],
            "edition": edition,
            "method": method,
            "environment": data.request.environment,
            "compared": "; ".join(
                METHODS.labels[key].render(template.language) for key in compared if key
            ),
        },
    )
    for parts in lists:
        rows, others = _parts_rows(parts, readings)
        write_parts(template, rows, parts.table.grid.sheet if len(lists) > 1 else None, others)
    if not data.get(read_entries):
        chosen = data.get(choose_profile)
        write_profiles(
            template, {chosen.name.render(template.language): chosen.profile} if chosen else {}
        )
        write_schedule(template, filled=False)
    if not data.tables(AUDIT):
        write_audit(template, edition, filled=False)
    # A library file is copied into the study, which then stands alone.
    if not has_library(data):
        library = data.request.library
        records = library_records(library) if library else []
        write_library(template, [_cells(record, LIBRARY) for record in records])
        records = [
            record
            for table in (library.tables(MODELS) if library else [])
            for record in table.records
        ]
        write_models(template, [_cells(record, MODELS) for record in records])
    if not data.tables(MISSION, {table.grid.sheet for table in data.tables(LIFE_PROFILE)}):
        write_mission(template)
    if not data.tables(LIMITS):
        write_limits(template)
    repeats = {
        remark.place.sheet
        for remark in data.remarks
        if remark.code == "table_ignored" and remark.place
    }
    for sheet in data.sheets:
        if (
            sheet.name not in repeats | {parts.table.grid.sheet for parts in lists}
            and sheet.grid.rows
        ):
            template.copy(sheet.grid)
    return template.finish()


def _readings(data: Workspace) -> dict[Record, Text]:
    """Say in a few words what the rules made of each row."""
    study = data.get(rate_study)
    by_record: dict[Record, list[Text]] = {}
    for line in study.lines if study else []:
        reading = rated_as(line) if line.status == "rated" else STATUSES[line.status].text
        by_record.setdefault(line.record, []).append(reading or Text("", ""))
    return {record: listing(dict.fromkeys(texts)) for record, texts in by_record.items()}


def _cells(record: Record, kind: TableKind, keys: set[str] | None = None) -> dict[str, Content]:
    """Copy a row's cells, with numbers in xlrel's units. A faulty cell is copied as it is."""
    cells: dict[str, Content] = {}
    for key in record.filled():
        if keys is None or key in keys:
            cells[key] = record.cell(key)
            if isinstance(kind[key].holds, Quantity):
                with contextlib.suppress(InputError):
                    cells[key] = record.number(key)
    return cells


def _parts_rows(
    parts: PartsList, readings: dict[Record, Text]
) -> tuple[list[dict[str, Content]], list[Column]]:
    """Return the rows, and the columns that the template has no place for, which follow its own."""
    own = {
        column.key
        for column in (*DESCRIBING, *GROUPING, *MODEL, *HANDBOOK_COLUMNS, ASSEMBLY_METHOD)
    }
    grid = parts.table.grid
    others: dict[str, Column] = {}
    rows = []
    for record in parts.records:
        if record not in readings and not set(record.filled()) & {"assembly", "copies", "method"}:
            continue
        row = _cells(record, PARTS_LIST, own) | {RECOGNISED.key: readings.get(record)}
        placed = {heading.index for key, heading in record.header.headings.items() if key in own}
        roles = {
            heading.index: key
            for key, headings in record.header.every.items()
            for heading in headings
        }
        titles = grid.rows[record.header.row]
        for index, cell in enumerate(grid.rows[record.row]):
            if cell is not None and index not in placed:
                title = as_text(titles[index]) if index < len(titles) else ""
                key = f"{index} {title}"
                others.setdefault(key, Column(key, _heading(title, roles.get(index))))
                row[key] = cell
        rows.append(row)
    return rows, [others[key] for key in sorted(others, key=lambda key: int(key.split()[0]))]


def _heading(title: str, role: str | None) -> Text:
    """Keep a heading, unless it would now be read otherwise than it was in its own file."""
    found = recognise(title, PARTS_LIST)
    if (found[0].column.key if found else None) == role:
        return Text(title, title)
    return Text("{role} ({title})", "{role} ({title})").format(
        role=PARTS_LIST[role].heading if role else "BOM", title=title
    )
