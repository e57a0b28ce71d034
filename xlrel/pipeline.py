"""The main job: read a workbook, calculate its formulas, run its analyses, and write it."""

from __future__ import annotations

import contextlib
import gc
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from xlrel import inputs, loops, staleness
from xlrel.analyses import findings_sheet, importing, live_values, registry
from xlrel.analyses.prediction.library import MODELS, library_records
from xlrel.analyses.prediction.methods import METHODS
from xlrel.analyses.profile.reading import read_entries
from xlrel.analyses.workspace import Analysis, Request, Workspace
from xlrel.engine.fides.presets import PRESETS
from xlrel.engine.mil217.tables import ENVIRONMENTS
from xlrel.findings import InputError, Refusal, Remark
from xlrel.functions import Caller
from xlrel.language import LANGUAGES, Language, Text, listing
from xlrel.presentation import Page
from xlrel.result import FormulaCounts, Result
from xlrel.workbook import files, result_sheets, store
from xlrel.workbook.addresses import Position
from xlrel.workbook.book import Book
from xlrel.workbook.calculation import Calculation, calculate
from xlrel.workbook.package import Package
from xlrel.workbook.reader import read_book

if TYPE_CHECKING:
    import openpyxl

FilePath = str | os.PathLike[str]

_NOTHING_LEFT = Text("There is nothing to show here any more.", "Il n'y a plus rien à montrer ici.")


@dataclass
class Evaluation:
    """A workbook with everything computed, before anything is written."""

    package: Package
    book: Book
    calculation: Calculation
    workspace: Workspace
    analyses: list[Analysis]
    remarks: list[Remark]
    pages: list[Page]


def default_output(source: Path, folder: Path | None = None) -> Path:
    """Return `NAME.computed.xlsx`, or `.xlsm`, beside the source or in a folder."""
    suffix = ".xlsm" if source.suffix.lower() == ".xlsm" else ".xlsx"
    return (folder or source.parent) / f"{source.stem}.computed{suffix}"


def request_for(
    lang: Language | None,
    profile: FilePath | None = None,
    library: FilePath | None = None,
    threshold: float | None = None,
    method: str | Sequence[str] | None = None,
    environment: str | None = None,
) -> Request:
    """Read the files that a run's options name."""
    if lang not in (None, *LANGUAGES):
        raise ValueError(f'lang is {lang!r}: give "en" or "fr"')
    if threshold is not None and not 0 <= threshold < math.inf:
        text = Text(
            "The threshold is {x}: give 0 or more.", "Le seuil vaut {x} : donnez 0 ou plus."
        )
        raise Refusal("unusable_threshold", text.format(x=threshold))
    request = Request(lang, threshold=None if threshold is None else float(threshold))
    try:
        methods = dict.fromkeys(
            map(METHODS.key, [method] if isinstance(method, str) else method or [])
        )
        request = replace(
            request,
            methods=tuple(methods),
            environment=environment and ENVIRONMENTS.key(environment),
        )
    except InputError as error:
        raise Refusal("unusable_method", error.cause) from None
    if isinstance(profile, str) and PRESETS.find(profile) and not Path(profile).is_file():
        request = replace(request, profile=profile)
    elif profile is not None:
        if not Path(profile).suffix and not os.path.exists(profile):  # noqa: PTH110
            text = Text(
                "{name} is neither a file nor a preset life profile: choose among {presets}.",
                "{name} n'est ni un fichier ni un profil de vie prédéfini : choisissez parmi "
                "{presets}.",
            )
            raise Refusal("unusable_profile", text.format(name=profile, presets=listing(PRESETS)))
        request = replace(request, profile=side_file(Path(profile), Request(lang)))
    if library is not None:
        other = side_file(Path(library), Request(lang))
        if not library_records(other) and not any(table.records for table in other.tables(MODELS)):
            text = Text(
                "{name} is not a parts library: it needs a Part number column, and FIDES part or "
                "Failure rate.",
                "{name} n'est pas une bibliothèque : il y faut la colonne Référence fabricant, et "
                "Composant FIDES ou Taux de défaillance.",
            )
            raise Refusal("unusable_library", text.format(name=other.name))
        request = replace(request, library=other)
    return request


def side_file(path: Path, request: Request) -> Workspace:
    """Return the computed sheets of a file that is only read."""
    if inputs.is_data_file(path):
        return inputs.open_data(path, request)[0]
    package = inputs.open_workbook(path)
    return read_only(package, read_book(package), request)


def read_only(package: Package, book: Book, request: Request) -> Workspace:
    return Workspace.of_book(package.name, book, calculate(book, Caller(), datetime.now()), request)


def with_values(content: bytes) -> bytes:
    """Store the values of a new template's formulas, for viewers that do not calculate."""
    package = Package.open(content, "the template")
    store.store_values(package, calculate(read_book(package), Caller(), datetime.now()).changes)
    return package.to_bytes()


def run(source: FilePath | openpyxl.Workbook, output: FilePath | None, request: Request) -> Result:
    output_path = None if output is None else Path(output)
    if output_path:
        files.check_writable(output_path)
    with _collector_paused():
        evaluation = evaluate(source, request, output_path)
        content = _written(evaluation).to_bytes()
    if output_path:
        files.write_file(output_path, content)
    calculation, language = evaluation.calculation, evaluation.workspace.language
    counts = (calculation.computed, calculation.kept, calculation.failed)
    return Result(
        Path(source) if isinstance(source, str | os.PathLike) else None,
        output_path,
        FormulaCounts(sum(counts), *counts),
        [remark.finding(language) for remark in evaluation.remarks],
        evaluation.analyses,
        language,
        content,
    )


def check(source: Path, output: Path, is_named: bool, request: Request) -> Result:
    """Write nothing, and report the stored results that are stale.

    They are the source's own; or its output's, if that is named or the source is not a workbook.
    """
    result, stored = run(source, None, request), source
    if is_named or source.suffix.lower() not in inputs.WORKBOOK_SUFFIXES:
        if not (is_named or output.exists()):
            return result
        stored = output
    books = (
        read_book(package)
        for package in (inputs.open_workbook(stored), Package.open(result.content, source.name))
    )
    stale = [remark.finding(result.language) for remark in staleness.differences(*books)]
    return replace(result, findings=[*stale, *result.findings])


def evaluate(
    source: FilePath | openpyxl.Workbook,
    request: Request,
    output: Path | None = None,
    watched: tuple[str, Position] | None = None,
) -> Evaluation:
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    data, remarks = (
        inputs.open_data(path, request) if path and inputs.is_data_file(path) else (None, [])
    )
    if data:
        package = Package.open(importing.as_workbook(data), data.name)
        remarks += [replace(r, place=None) for r in data.remarks if r.code == "table_ignored"]
        if importing.makes_study(data):
            # The study holds the profile and the library now.
            own_profile = request.profile if data.get(read_entries) else None
            library = request.library if importing.has_library(data) else None
            request = replace(request, language=data.language, profile=own_profile, library=library)
    elif path and path.suffix.lower() == ".xml":
        package, remarks = inputs.open_tree(path, request.language or "en")
    else:
        package = inputs.open_workbook(source)
    book = read_book(package)
    if path and not data and path.suffix.lower() != ".xml":
        inputs.check_extension(path, package, book, is_output=False)
    if output:
        inputs.check_extension(output, package, book, is_output=True)
    evaluation = _settled(package, book, request, remarks, watched)
    if data and not evaluation.analyses and not any(r.level == "error" for r in evaluation.remarks):
        text = Text(
            "{name} has no table that xlrel knows: a bill of materials needs rows under a heading "
            "such as Designator, with Value, Footprint or MPN; an FMEA, under Failure mode.",
            "{name} n'a aucun tableau connu de xlrel : une nomenclature a des lignes sous un "
            "en-tête comme Repère, avec Valeur, Boîtier ou Référence fabricant ; une AMDEC, sous "
            "Mode de défaillance.",
        )
        raise Refusal("no_table", text.format(name=data.name))
    return evaluation


def _settled(
    package: Package,
    book: Book,
    request: Request,
    earlier: Sequence[Remark],
    watched: tuple[str, Position] | None,
) -> Evaluation:
    """Formulas may read our sheets, so go round until those sheets no longer change.

    Without a loop, that takes one round for each sheet in a chain.
    """
    unverified = findings_sheet.unverified(package, book)
    referenced = result_sheets.referenced(package, book, registry.sheet_names(book))
    now = datetime.now()

    def evaluated(package: Package, book: Book) -> Evaluation:
        calculation = calculate(book, Caller(request.language), now, unverified, watched)
        workspace = Workspace.of_book(package.name, book, calculation, request)
        analyses = registry.analyse(workspace)
        if request.checks_live_values:
            workspace.remarks += live_values.differences(book, calculation)
        remarks = findings_sheet.in_order([*earlier, *workspace.remarks], book)
        pages = _pages(analyses, remarks, referenced, book)
        return Evaluation(package, book, calculation, workspace, analyses, remarks, pages)

    def read(evaluation: Evaluation) -> list[Page]:
        return [page for page in evaluation.pages if page.name in referenced]

    def after(last: Evaluation, pages: list[Page]) -> Evaluation:
        package = last.package.copy()
        result_sheets.put_pages(package, last.book, pages, last.workspace.language)
        return evaluated(package, read_book(package))

    evaluation = evaluated(package, book)
    if not referenced:
        return evaluation
    for _ in range(len(referenced) + 1):
        evaluation, pages = after(evaluation, read(evaluation)), read(evaluation)
        if read(evaluation) == pages:
            if not loops.has_loop(pages, lambda altered: read(after(evaluation, altered))):  # noqa: B023
                return evaluation
            break
    remarks = [
        loops.remark(evaluation.book, referenced),
        *evaluation.remarks,
    ]
    return replace(
        evaluation,
        remarks=remarks,
        pages=_pages(evaluation.analyses, remarks, referenced, evaluation.book),
    )


def _pages(
    analyses: list[Analysis], remarks: list[Remark], referenced: set[str], book: Book
) -> list[Page]:
    """A sheet that something refers to stays, empty if need be."""
    pages = {page.name: page for analysis in analyses for page in analysis.pages}
    ours = registry.sheet_names(book)
    alone = not any(sheet.visible and sheet.name not in ours for sheet in book.sheets)
    if remarks or alone or findings_sheet.NAME in referenced:
        pages[findings_sheet.NAME] = findings_sheet.page(remarks)
    for name in sorted(referenced - set(pages)):
        pages[name] = Page(name, _NOTHING_LEFT)
    return list(pages.values())


def _written(evaluation: Evaluation) -> Package:
    package, book, calculation = evaluation.package.copy(), evaluation.book, evaluation.calculation
    store.store_values(package, calculation.changes)
    if book.asks_full_calculation and calculation.calls and not calculation.unverified:
        store.mark_calculated(package, book)
    parts = result_sheets.put_pages(package, book, evaluation.pages, evaluation.workspace.language)
    stale = [
        sheet
        for name in registry.sheet_names(book)
        if name not in parts and (sheet := book.sheet(name))
    ]
    for sheet in stale:
        result_sheets.remove_sheet(package, book, sheet)
    if findings_sheet.NAME in parts:
        names = [sheet.name for sheet in book.sheets if sheet not in stale]
        findings_sheet.record_unverified(
            package, parts[findings_sheet.NAME], names, calculation.unverified
        )
    return package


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
