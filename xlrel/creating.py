"""`xlrel new`: writes a template, or starts one from the user's own file."""

from __future__ import annotations

from pathlib import Path

from xlrel import inputs, pipeline
from xlrel.analyses import importing, templates
from xlrel.analyses.profile.reading import choose_profile
from xlrel.analyses.workspace import Request, Workspace
from xlrel.findings import InputError, Refusal
from xlrel.language import Text
from xlrel.workbook import files, result_sheets
from xlrel.workbook.package import Package
from xlrel.workbook.reader import read_book
from xlrel.workbook.tables.template import Macros, Template

_UNSUITABLE = Text(
    "{name} cannot start this template. --from takes a bill of materials for a study, a study for "
    "fmeca, a functional analysis for fmea, and an FMEA for a mapping.",
    "{name} ne peut pas amorcer ce classeur. --from prend une nomenclature pour study, une étude "
    "pour fmeca, une analyse fonctionnelle pour fmea, et une AMDEC pour mapping.",
)


def create(
    name: str,
    output: Path,
    request: Request,
    blank: bool,
    edition: str,
    source: Path | None,
    macros: Macros | None = None,
) -> None:
    """With `macros`, a template that starts a new file is an xlsm with buttons."""
    try:
        key = templates.TEMPLATES.key(name)
    except InputError as error:
        raise Refusal("unknown_template", error.cause) from None
    files.check_writable(output)
    is_copy = source is not None and key != "study"
    suffix = (
        pipeline.default_output(source).suffix
        if source and is_copy
        else ".xlsm"
        if macros
        else ".xlsx"
    )
    if output.exists() or output.suffix.lower() != suffix:
        text = Text(
            "{path} is not written: give the name of a new file that ends in {suffix}.",
            "{path} n'est pas écrit : donnez le nom d'un nouveau fichier finissant par {suffix}.",
        )
        raise Refusal("unwritable_output", text.format(path=output, suffix=suffix))
    if source is None:
        asked = Workspace("", [], request).get(choose_profile) if request.profile else None
        order = templates.Order(request.language or "en", blank, edition, asked, macros)
        content = build(key, order)
    elif is_copy:
        content = _extended(key, source, request, edition)
    else:
        data = pipeline.side_file(source, request)
        if not importing.makes_study(data):
            raise Refusal("no_table", _UNSUITABLE.format(name=source.name))
        content = pipeline.with_values(importing.as_workbook(data, edition, macros))
    files.write_file(output, content)


def build(key: str, order: templates.Order) -> bytes:
    """The self-test has no stored values: it must pass only where the functions work."""
    content = templates.build(key, order)
    return content if key == "selftest" else pipeline.with_values(content)


def _extended(key: str, source: Path, request: Request, edition: str) -> bytes:
    """Return the whole of the source, with the template's sheets drafted from it."""
    if inputs.is_data_file(source):
        content = importing.as_workbook(pipeline.side_file(source, request), edition)
        package = Package.open(pipeline.with_values(content), source.name)
    else:
        package = inputs.open_workbook(source)
    book = read_book(package)
    workspace = pipeline.read_only(package, book, request)
    draft = templates.draft_of(key, workspace)
    if draft is None:
        raise Refusal("no_table", _UNSUITABLE.format(name=source.name))
    template = Template(workspace.language, [sheet.name for sheet in book.sheets])
    draft(template)
    result_sheets.add_sheets(package, book, template.finish())
    return package.to_bytes()
