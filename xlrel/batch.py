"""`xlrel compute`: runs the main job on each file, and tells the terminal or the JSON about it."""

from __future__ import annotations

import contextlib
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from xlrel import jobs, pipeline
from xlrel.analyses.findings_sheet import LEVEL_WORDS, NAME, tally
from xlrel.findings import Place, Refusal
from xlrel.jobs import REFUSED, Options, Outcome
from xlrel.language import WROTE, Language, Text
from xlrel.presentation import Field, Item, Listing, Page, plain_text, printable
from xlrel.workbook import files

_FINDINGS_SHOWN = 20
_STATUSES = (Text("done", "fait"), Text("to mend", "à corriger"), Text("refused", "refusé"))


def run(
    names: Sequence[str],
    output: str | None,
    json_target: str | None,
    options: Options,
    workers: int,
) -> int:
    """Return the exit status: the worst of all the files."""
    sources, done = [Path(name) for name in names], dict[int, Outcome]()
    json_path = Path(json_target) if json_target not in (None, "-") else None
    try:
        jobs.request_of.cache_clear()
        jobs.request_of(options)
        targets = _targets(sources, output, json_path, options.check)
    except Refusal as refusal:
        refuse(refusal, options.lang)
        for source in sources if json_target == "-" else []:
            print(json.dumps(jobs.refused(source, refusal, options.lang).json))
        return REFUSED
    printed = 0
    with _progress(sources) as advance:
        for number, outcome in jobs.outcomes(
            list(zip(sources, targets, strict=True)), options, workers
        ):
            done[number] = outcome
            advance()
            while printed in done:  # in the order of the inputs
                if done[printed].status == REFUSED:
                    print(done[printed].findings[0].message, file=sys.stderr, flush=True)
                if json_target == "-":
                    print(json.dumps(done[printed].json), flush=True)
                printed += 1
    results = [done[number] for number in sorted(done)]
    if json_target != "-" and len(results) > 1:
        print(_table(results, options.lang))
    elif json_target != "-" and results[0].status != REFUSED:
        print("\n".join(_summary(results[0])))
    if json_path:
        try:
            files.write_file(
                json_path, "".join(f"{json.dumps(each.json)}\n" for each in results).encode()
            )
        except Refusal as refusal:
            refuse(refusal, options.lang)
            return REFUSED
    return max(each.status for each in results)


def _targets(
    sources: list[Path], output: str | None, json_path: Path | None, is_check: bool
) -> list[Path]:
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
    if output is not None and to_folder and not is_check:
        files.make_folder(Path(output))
    return targets


def _identity(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def refuse(refusal: Refusal, lang: Language | None) -> None:
    print(refusal.text.render(lang or "en"), file=sys.stderr, flush=True)


@contextlib.contextmanager
def _progress(sources: Sequence[Path]) -> Iterator[Callable[[], None]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    bar = [progress.BarColumn(), progress.MofNCompleteColumn()] * (len(sources) > 1)
    columns = [
        progress.SpinnerColumn("line"),
        progress.TextColumn("{task.description}", markup=False),
        *bar,
        progress.TimeElapsedColumn(),
    ]
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as shown:
        task = shown.add_task("xlrel" if bar else printable(sources[0].name), total=len(sources))
        yield lambda: shown.advance(task)


def _table(results: Sequence[Outcome], lang: Language | None) -> str:
    language = lang or (
        "fr" if 2 * sum(each.language == "fr" for each in results) > len(results) else "en"
    )
    fields = [
        Field("file", Text("File", "Fichier"), "text"),
        Field("status", Text("Status", "État"), "text"),
        Field("errors", Text("Errors", "Erreurs")),
        Field("warnings", Text("Warnings", "Alertes")),
        Field("output", Text("Written", "Écrit"), "text"),
        Field("result", Text("Result", "Résultat"), "prose"),
    ]
    rows: list[list[Item]] = []
    for each in results:
        levels = [finding.level for finding in each.findings]
        first = each.headline[0].line(language) if each.headline else None
        rows.append(
            [
                str(each.source),
                _STATUSES[each.status],
                levels.count("error"),
                levels.count("warning"),
                each.output.name if each.output else None,
                first,
            ]
        )
    counts = [sum(each.status == status for each in results) for status in range(3)]
    title = Text(
        "Done: {a}. To mend: {b}. Refused: {c}.", "Faits : {a}. À corriger : {b}. Refusés : {c}."
    ).format(**dict(zip("abc", counts, strict=True)))
    return plain_text(
        Page("", title, listings=[Listing("files", Text("Files", "Fichiers"), fields, rows)]),
        language,
    )


def _summary(result: Outcome) -> Iterator[str]:
    language, counts = result.language, result.formulas
    done = WROTE if result.output else Text("Checked {path}", "Vérifié : {path}")
    yield done.format(path=result.output or result.source).render(language)
    formulas = Text(
        "Formulas: {total} ({computed} computed, {kept} kept as stored, {failed} failed)",
        "Formules : {total} ({computed} calculées, {kept} conservées, {failed} en échec)",
    )
    if not result.headline or counts.failed:
        yield formulas.format(**vars(counts)).render(language)
    yield from (printable(figure.line(language)) for figure in result.headline)
    if not result.findings:
        return
    heading = Text(
        'Findings: {tally}, in the sheet "{name}"', "Constats : {tally}, dans la feuille « {name} »"
    )
    heading = heading if result.output else Text("Findings: {tally}", "Constats : {tally}")
    yield heading.format(tally=tally([f.level for f in result.findings]), name=NAME).render(
        language
    )
    for finding in result.findings[:_FINDINGS_SHOWN]:
        place = f"{Place(finding.sheet, finding.cell)}: " if finding.sheet and finding.cell else ""
        line = f"  {LEVEL_WORDS[finding.level].text.render(language)}  {place}{finding.message}"
        yield printable(line)
    if (rest := len(result.findings) - _FINDINGS_SHOWN) > 0:
        yield Text("  and {n} more", "  et {n} de plus").format(n=rest).render(language)
