"""The main job: read a workbook, calculate its formulas, add the findings, and write it."""

from __future__ import annotations

import contextlib
import gc
import io
import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from xlrel.analyses import findings_sheet
from xlrel.findings import Refusal, Remark
from xlrel.functions import Caller
from xlrel.language import LANGUAGES, Language, Text
from xlrel.result import FormulaCounts, Result
from xlrel.workbook import files, result_sheets, store
from xlrel.workbook.book import Book
from xlrel.workbook.calculation import Calculation, calculate
from xlrel.workbook.package import Package
from xlrel.workbook.reader import read_book

if TYPE_CHECKING:
    import openpyxl

_MAX_ROUNDS = 5
_SUFFIXES = (".xlsx", ".xlsm")
_ENDLESS = Remark(
    "error",
    "circular_reference",
    Text(
        "Formulas read an xlrel sheet whose contents depend on them, and never settle. Break the "
        "loop.",
        "Des formules lisent une feuille xlrel dont le contenu dépend d'elles, sans se stabiliser. "
        "Rompez la boucle.",
    ),
)


def default_output(source: Path, folder: Path | None = None) -> Path:
    """Return `NAME.computed.xlsx`, or `.xlsm`, beside the source or in a folder."""
    suffix = ".xlsm" if source.suffix.lower() == ".xlsm" else ".xlsx"
    return (folder or source.parent) / f"{source.stem}.computed{suffix}"


def run(
    source: str | os.PathLike[str] | openpyxl.Workbook,
    output: str | os.PathLike[str] | None,
    lang: Language | None,
) -> Result:
    if lang not in (None, *LANGUAGES):
        raise ValueError(f'lang is {lang!r}: give "en" or "fr"')
    source_path = Path(source) if isinstance(source, str | os.PathLike) else None
    output_path = None if output is None else Path(output)
    package = _opened(source)
    if output_path:
        files.check_writable(output_path)
    with _collector_paused():
        book = read_book(package)
        if source_path:
            _check_extension(source_path, package, book, is_output=False)
        if output_path:
            _check_extension(output_path, package, book, is_output=True)
        package, calculation, remarks, language = _computed(package, book, lang)
        content = package.to_bytes()
    if output_path:
        files.write_file(output_path, content)
    counts = (calculation.computed, calculation.kept, calculation.failed)
    findings = [remark.finding(language) for remark in remarks]
    return Result(
        source_path,
        output_path,
        FormulaCounts(sum(counts), *counts),
        findings,
        [],
        language,
        content,
    )


def _computed(
    original: Package, book: Book, lang: Language | None
) -> tuple[Package, Calculation, list[Remark], Language]:
    """Formulas may read our sheets, so go round until those sheets no longer change."""
    unverified = findings_sheet.unverified(original, book)
    referenced = result_sheets.is_referenced(original, book, findings_sheet.NAME)
    now, previous, rounds = datetime.now(), None, 0
    while True:
        calculation = calculate(book, Caller(lang), now, unverified)
        french = calculation.languages["fr"] > calculation.languages["en"]
        language = lang or ("fr" if french else "en")
        remarks = findings_sheet.in_order(calculation.remarks, book)
        rounds += 1
        settled = not referenced or remarks == previous
        if settled or rounds == _MAX_ROUNDS:
            break
        previous, original = remarks, original.copy()
        result_sheets.put_pages(original, book, [findings_sheet.page(remarks)], language)
        book = read_book(original)
    remarks = remarks if settled else [_ENDLESS, *remarks]

    package = original.copy()
    store.store_values(package, calculation.changes)
    if book.asks_full_calculation and calculation.calls_xlrel and not calculation.unverified:
        store.mark_calculated(package, book)
    old_sheet = book.sheet(findings_sheet.NAME)
    if remarks or referenced or not any(s.visible and s is not old_sheet for s in book.sheets):
        parts = result_sheets.put_pages(package, book, [findings_sheet.page(remarks)], language)
        findings_sheet.record_unverified(
            package, parts[findings_sheet.NAME], book, calculation.unverified
        )
    elif old_sheet:
        result_sheets.remove_sheet(package, book, old_sheet)
    return package, calculation, remarks, language


def _opened(source: str | os.PathLike[str] | openpyxl.Workbook) -> Package:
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


def _check_extension(path: Path, package: Package, book: Book, is_output: bool) -> None:
    """Excel refuses to open a file whose extension does not match its contents."""
    content_type = package.content_type(book.part) or ""
    has_macros = "macroEnabled" in content_type
    if "template" in content_type or "addin" in content_type:
        text = Text(
            "{name} is a template or an add-in: save it as .xlsx or .xlsm.",
            "{name} est un modèle ou un complément : enregistrez-le en .xlsx ou .xlsm.",
        )
        raise Refusal("misnamed_file", text.format(name=package.name))
    suffix = _SUFFIXES[has_macros]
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


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """A large workbook is millions of live objects, which the collector would keep scanning."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
