"""What the buttons do. A host saves a copy, calls `run`, and opens the file that it names.

The reply is lines of text: "ok" or "failed", a message, a file, and then one line for each sheet
to bring in, "swap", "refill" or "drop", a tab, and its name. A sheet that something refers to is
refilled, since deleting it would break that reference.
"""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlrel import creating, explain, pipeline
from xlrel.analyses import findings_sheet, registry
from xlrel.analyses.workspace import Request
from xlrel.engine.fides.coefficients import DEFAULT_EDITION
from xlrel.findings import Refusal
from xlrel.hosts import help_pages
from xlrel.language import NOTHING, Language, Text
from xlrel.presentation import Page
from xlrel.workbook import files, result_sheets
from xlrel.workbook.result_sheets.layout import draw

_FOLDER_PREFIX = "xlrel-"
_UNEXPECTED = Text(
    "xlrel met a fault of its own, and your workbook is unchanged: {error}",
    "xlrel a rencontré un défaut interne ; votre classeur est inchangé : {error}",
)

Reply = tuple[Text, Path | None, list[str]]


def run(action: str, language: str, folder: str = "", argument: str = "") -> str:
    """`folder` is the one that "begin" gave, and that "end" removes."""
    spoken: Language = "fr" if language == "fr" else "en"
    try:
        message, path, sheets = _act(action, spoken, Path(folder), argument)
        lines = ["ok", message.render(spoken), str(path or ""), *sheets]
    except Refusal as refusal:
        lines = ["failed", refusal.text.render(spoken), ""]
    except Exception as error:  # a traceback would reach nobody
        lines = ["failed", _UNEXPECTED.format(error=repr(error)).render(spoken), ""]
    return "\n".join(" ".join(line.splitlines()) for line in lines)


def _act(action: str, language: Language, folder: Path, argument: str) -> Reply:
    if action == "begin":
        # Excel for Mac may only write inside its own folder, which it then names.
        return NOTHING, Path(tempfile.mkdtemp(prefix=_FOLDER_PREFIX, dir=argument or None)), []
    if not folder.name.startswith(_FOLDER_PREFIX):
        raise ValueError(f"{folder} is not a folder of xlrel's")
    if action == "end":
        shutil.rmtree(folder, ignore_errors=True)
        return NOTHING, None, []
    if action in ("compute", "check"):
        return _results(next(folder.glob("copy-*")), only_findings=action == "check")
    if action == "explain":
        pages, spoken = explain.pages(next(folder.glob("copy-*")), argument, Request())
        return NOTHING, _drawn(folder / "explanation.xlsx", pages, spoken), []
    if action == "help":
        return NOTHING, _drawn(folder / "help.xlsx", help_pages.pages(), language), []
    if action == "new":
        output = folder / f"{argument}.xlsx"
        creating.create(argument, output, Request(language), True, DEFAULT_EDITION, None)
        return NOTHING, output, []
    if action == "import":
        output = folder / f"{Path(argument).stem}.xlsx"
        creating.create("study", output, Request(language), True, DEFAULT_EDITION, Path(argument))
        pipeline.run(output, output, Request(language))
        return NOTHING, output, []
    raise ValueError(f"there is no action {action!r}")


def _drawn(path: Path, pages: Sequence[Page], language: Language) -> Path:
    named = [replace(page, name=page.name or str(number)) for number, page in enumerate(pages, 1)]
    files.write_file(path, draw(named, language))
    return path


def _results(copy: Path, only_findings: bool) -> Reply:
    evaluation = pipeline.evaluate(copy, Request(checks_live_values=True))
    pages, book = evaluation.pages, evaluation.book
    stale = [name for name in registry.sheet_names(book) if book.sheet(name)]
    if only_findings or not pages:
        pages = [findings_sheet.page(evaluation.remarks)]
    if only_findings:
        stale = []
    names = [page.name for page in pages]
    referenced = result_sheets.referenced(evaluation.package, book, names)
    sheets = [
        f"{'refill' if name in referenced and book.sheet(name) else 'swap'}\t{name}"
        for name in names
    ]
    sheets += [f"drop\t{name}" for name in stale if name not in names]
    tally = findings_sheet.tally([remark.level for remark in evaluation.remarks])
    path = _drawn(copy.with_name("xlrel-results.xlsx"), pages, evaluation.workspace.language)
    return Text("xlrel: {tally}", "xlrel : {tally}").format(tally=tally), path, sheets
