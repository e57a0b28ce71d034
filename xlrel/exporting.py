"""`xlrel export`: a workbook's fault tree, in Open-PSA XML."""

from __future__ import annotations

from pathlib import Path

from xlrel import pipeline
from xlrel.analyses.forms.catalogue import find_forms
from xlrel.analyses.systems import fault_tree
from xlrel.analyses.workspace import Request
from xlrel.engine.systems.open_psa import MISSION_HOURS
from xlrel.engine.systems.open_psa_writing import write_open_psa
from xlrel.findings import InputError, Refusal
from xlrel.language import Text, listing
from xlrel.workbook import files


def export(source: Path, output: Path, sheet: str | None, request: Request) -> list[Text]:
    """Return the warnings."""
    if output.suffix.lower() != ".xml" or output.resolve() == source.resolve():
        raise Refusal(
            "unwritable_output",
            Text(
                "Give the output another name, that ends in .xml.",
                "Donnez à la sortie un autre nom, finissant par .xml.",
            ),
        )
    forms = pipeline.evaluate(source, request).workspace.get(find_forms)
    trees = [each for each in forms if each.form is fault_tree.FORM and each.records]
    chosen = [each for each in trees if sheet is None or each.sheet.casefold() == sheet.casefold()]
    if len(chosen) != 1:
        text = Text("{name} has no fault tree.", "{name} n'a pas d'arbre de défaillances.")
        if trees:
            text = Text(
                "Name the tree with --sheet: {sheets}.", "Nommez l'arbre avec --sheet : {sheets}."
            )
        raise Refusal(
            "no_table", text.format(name=source.name, sheets=listing(each.sheet for each in trees))
        )
    try:
        read, hours = fault_tree.tree_of(chosen[0])
    except InputError as error:
        raise Refusal("unusable_model", error.text) from None
    content, frozen = write_open_psa(read.tree, hours or MISSION_HOURS, read.labels)
    files.write_file(output, content)
    return [fault_tree.FROZEN.format(hours=hours, names=listing(frozen, 10))] * bool(frozen) + [
        r.text for r in read.remarks
    ]
