"""`xlrel new`: writes a template, or a study made from a bill of materials."""

from __future__ import annotations

from pathlib import Path

from xlrel import pipeline
from xlrel.analyses import importing, templates
from xlrel.analyses.profile.reading import choose_profile
from xlrel.analyses.workspace import Request, Workspace
from xlrel.findings import InputError, Refusal
from xlrel.language import Text
from xlrel.workbook import files


def create(
    name: str, output: Path, request: Request, blank: bool, edition: str, source: Path | None
) -> None:
    try:
        key = templates.TEMPLATES.key(name)
    except InputError as error:
        raise Refusal("unknown_template", error.cause) from None
    files.check_writable(output)
    if output.exists() or output.suffix.lower() != ".xlsx":
        text = Text(
            "{path} is not written: give the name of a new file that ends in .xlsx.",
            "{path} n'est pas écrit : donnez le nom d'un nouveau fichier finissant par .xlsx.",
        )
        raise Refusal("unwritable_output", text.format(path=output))
    if source is None:
        asked = Workspace("", [], request).get(choose_profile) if request.profile else None
        content = templates.build(
            key, templates.Order(request.language or "en", blank, edition, asked)
        )
    else:
        data = pipeline.side_file(source, request)
        if key != "study" or not importing.makes_study(data):
            text = Text(
                "{name} cannot start this template: --from makes a study from a bill of materials.",
                "{name} ne peut pas amorcer ce classeur : --from fait une étude d'une "
                "nomenclature.",
            )
            raise Refusal("no_table", text.format(name=source.name))
        content = importing.as_workbook(data, edition)
    files.write_file(output, pipeline.with_values(content))
