"""Opens what the user gives: a workbook, a data file, or an openpyxl object."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from xlrel.analyses import importing
from xlrel.analyses.systems import fault_tree
from xlrel.analyses.workspace import Request, SheetData, Workspace
from xlrel.engine.systems.open_psa import read_open_psa
from xlrel.findings import InputError, Refusal, Remark
from xlrel.language import Language, Text, located
from xlrel.workbook import data_files, files
from xlrel.workbook.book import RESULT_PREFIX, Book
from xlrel.workbook.package import Package

if TYPE_CHECKING:
    import openpyxl

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")


def is_data_file(path: Path) -> bool:
    return path.suffix.lower() in data_files.SUFFIXES


def open_data(path: Path, request: Request) -> tuple[Workspace, list[Remark]]:
    """Return a data file's sheets, and the remarks on how it was read."""
    content = files.read_file(path)
    grids, remarks = data_files.read_data(
        content, path.name, path.suffix.lower(), importing.known_headings
    )
    sheets = [
        SheetData.of_grid(grid)
        for grid in grids
        if not (grid.sheet or "").startswith(RESULT_PREFIX)
    ]
    return Workspace(path.name, sheets, request), remarks


def open_tree(path: Path, language: Language) -> tuple[Package, list[Remark]]:
    """Return an Open-PSA file as a workbook."""
    try:
        model = read_open_psa(files.read_file(path))
    except InputError as error:
        raise Refusal("unreadable_file", located(path.name, error.cause)) from None
    content, remarks = fault_tree.as_workbook(model, path.name, language)
    return Package.open(content, path.name), remarks


def open_workbook(source: str | os.PathLike[str] | openpyxl.Workbook) -> Package:
    if isinstance(source, str | os.PathLike):
        return Package.open(files.read_file(Path(source)), Path(source).name)
    import openpyxl

    if not isinstance(source, openpyxl.Workbook):
        raise TypeError(f"source is a {type(source).__name__}: give a path or an openpyxl Workbook")
    if source.read_only:
        text = Text(
            "The workbook was loaded read-only: give its path instead.",
            "Le classeur a été chargé en lecture seule : donnez plutôt son chemin.",
        )
        raise Refusal("unreadable_file", text)
    content = io.BytesIO()
    source.save(content)
    return Package.open(content.getvalue(), "the workbook")


def check_extension(path: Path, package: Package, book: Book, is_output: bool) -> None:
    """Excel refuses to open a file whose extension does not match its contents."""
    content_type = package.content_type(book.part) or ""
    has_macros = "macroEnabled" in content_type
    if "template" in content_type or "addin" in content_type:
        text = Text(
            "{name} is a template or an add-in: save it as .xlsx or .xlsm.",
            "{name} est un modèle ou un complément : enregistrez-le en .xlsx ou .xlsm.",
        )
        raise Refusal("misnamed_file", text.format(name=package.name))
    suffix = WORKBOOK_SUFFIXES[has_macros]
    if path.suffix.lower() != suffix:
        text = Text(
            "{name} holds an {kind} workbook: give it the extension {suffix}.",
            "{name} contient un classeur {kind} : donnez-lui l'extension {suffix}.",
        )
        if is_output:
            text = Text(
                "{name} cannot be written: the workbook is an {kind} one, so its name must end in "
                "{suffix}.",
                "{name} ne peut pas être écrit : le classeur est un {kind}, son nom doit finir par "
                "{suffix}.",
            )
        code = "unwritable_output" if is_output else "misnamed_file"
        raise Refusal(code, text.format(name=path.name, kind=suffix[1:], suffix=suffix))
