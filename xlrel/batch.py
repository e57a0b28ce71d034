"""`xlrel compute`: runs the main job on each file, and tells the terminal or the JSON about it."""

from __future__ import annotations

import contextlib
import gc
import json
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from xlrel import pipeline
from xlrel.analyses.findings_sheet import LEVEL_WORDS, NAME, tally
from xlrel.findings import Finding, Place, Refusal
from xlrel.language import Language, Text
from xlrel.presentation import printable
from xlrel.result import FormulaCounts, Result
from xlrel.workbook import files

REFUSED = 2
_FINDINGS_SHOWN = 20


def run(
    names: Sequence[str],
    output: str | None,
    json_target: str | None,
    strict: bool,
    lang: Language | None,
    profile: str | None,
    library: str | None,
    threshold: float | None,
    methods: list[str] | None,
    environment: str | None,
) -> int:
    """Return the exit status: the worst of all the files."""
    sources = [Path(name) for name in names]
    json_path = Path(json_target) if json_target not in (None, "-") else None
    status, lines = 0, []
    try:
        request = pipeline.request_for(lang, profile, library, threshold, methods, environment)
        targets = _targets(sources, output, json_path)
    except Refusal as refusal:
        refuse(refusal, lang)
        for source in sources if json_target == "-" else []:
            print(json.dumps(_refused(source, refusal, lang).to_json()))
        return REFUSED
    for source, target in zip(sources, targets, strict=True):
        try:
            gc.collect()  # what the file before left behind
            with _progress(source):
                result = pipeline.run(source, target, request)
        except Refusal as refusal:
            refuse(refusal, lang)
            result, status = _refused(source, refusal, lang), REFUSED
        else:
            status = max(status, result.status(strict))
            if json_target != "-":
                print("\n".join(_summary(result)), flush=True)
        if json_target:
            lines.append(json.dumps(result.to_json()))
        if json_target == "-":
            print(lines[-1], flush=True)
    if json_path:
        try:
            files.write_file(json_path, "".join(f"{line}\n" for line in lines).encode())
        except Refusal as refusal:
            refuse(refusal, lang)
            return REFUSED
    return status


def _targets(sources: list[Path], output: str | None, json_path: Path | None) -> list[Path]:
    """Return each file's output, and refuse one that would overwrite another, or an input."""
    to_folder = output is not None and (
        len(sources) > 1 or output.endswith(("/", os.sep)) or os.path.isdir(output)  # noqa: PTH112
    )
    if output is not None and not to_folder:
        targets = [Path(output)]
    else:
        targets = [
            pipeline.default_output(source, Path(output) if output else None) for source in sources
        ]
    taken = (
        set() if output is not None and not to_folder else {_identity(source) for source in sources}
    )
    for path in [*targets, *filter(None, [json_path])]:
        if _identity(path) in taken or (
            path is json_path and _identity(path) in map(_identity, sources)
        ):
            text = Text(
                "{path} would be written over another input or output: compute these files "
                "separately, or choose another name.",
                "{path} écraserait une autre entrée ou sortie : calculez ces fichiers séparément, "
                "ou choisissez un autre nom.",
            )
            raise Refusal("unwritable_output", text.format(path=path))
        taken.add(_identity(path))
    if json_path:
        files.check_writable(json_path)
    if output is not None and to_folder:
        files.make_folder(Path(output))
    return targets


def _identity(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def refuse(refusal: Refusal, lang: Language | None) -> None:
    print(refusal.text.render(lang or "en"), file=sys.stderr, flush=True)


def _refused(source: Path, refusal: Refusal, lang: Language | None) -> Result:
    finding = Finding("error", refusal.code, None, None, refusal.text.render(lang or "en"))
    return Result(source, None, FormulaCounts(), [finding], [], lang or "en", b"")


@contextlib.contextmanager
def _progress(source: Path) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        progress.add_task(source.name)
        yield


def _summary(result: Result) -> Iterator[str]:
    language, counts = result.language, result.formulas
    yield Text("Wrote {output}", "Écrit : {output}").format(output=result.output).render(language)
    formulas = Text(
        "Formulas: {total} ({computed} computed, {kept} kept as stored, {failed} failed)",
        "Formules : {total} ({computed} calculées, {kept} conservées, {failed} en échec)",
    )
    if not result.analyses or counts.failed:
        yield formulas.format(**vars(counts)).render(language)
    for analysis in result.analyses:
        yield from (printable(figure.line(language)) for figure in analysis.headline)
    if not result.findings:
        return
    heading = Text(
        'Findings: {tally}, in the sheet "{name}"', "Constats : {tally}, dans la feuille « {name} »"
    )
    yield heading.format(tally=tally([f.level for f in result.findings]), name=NAME).render(
        language
    )
    for finding in result.findings[:_FINDINGS_SHOWN]:
        place = f"{Place(finding.sheet, finding.cell)}: " if finding.sheet and finding.cell else ""
        line = f"  {LEVEL_WORDS[finding.level].text.render(language)}  {place}{finding.message}"
        yield printable(line)
    if (rest := len(result.findings) - _FINDINGS_SHOWN) > 0:
        yield Text("  and {n} more", "  et {n} de plus").format(n=rest).render(language)
