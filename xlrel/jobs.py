"""Computes one file for the command line, here or in another process."""

from __future__ import annotations

import gc
import multiprocessing
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from xlrel import pipeline
from xlrel.analyses.workspace import Request
from xlrel.findings import Finding, Refusal
from xlrel.language import Language, Text
from xlrel.presentation import Figure
from xlrel.result import FormulaCounts, Result

REFUSED = 2
_CRASHED = Text(
    "{name} could not be computed: xlrel met a fault of its own, or ran out of memory ({error}).",
    "{name} n'a pas pu être calculé : xlrel a rencontré un défaut interne, ou a manqué de mémoire "
    "({error}).",
)


@dataclass(frozen=True)
class Options:
    lang: Language | None = None
    profile: str | None = None
    library: str | None = None
    threshold: float | None = None
    methods: tuple[str, ...] = ()
    environment: str | None = None
    strict: bool = False
    check: bool = False
    has_output: bool = False


@cache
def request_of(options: Options) -> Request:
    return pipeline.request_for(
        options.lang,
        options.profile,
        options.library,
        options.threshold,
        options.methods,
        options.environment,
    )


@dataclass(frozen=True)
class Outcome:
    """What the terminal and the JSON need of a result, small enough to pass between processes."""

    source: Path
    output: Path | None
    status: int
    language: Language
    formulas: FormulaCounts
    headline: list[Figure]
    findings: list[Finding]
    json: dict[str, Any]


def _outcome(source: Path, result: Result, status: int) -> Outcome:
    headline = [figure for analysis in result.analyses for figure in analysis.headline]
    return Outcome(
        source,
        result.output,
        status,
        result.language,
        result.formulas,
        headline,
        result.findings,
        result.to_json(),
    )


def refused(source: Path, refusal: Refusal, lang: Language | None) -> Outcome:
    finding = Finding("error", refusal.code, None, None, refusal.text.render(lang or "en"))
    return _outcome(
        source, Result(source, None, FormulaCounts(), [finding], [], lang or "en", b""), REFUSED
    )


def compute(source: Path, target: Path, options: Options) -> Outcome:
    try:
        if options.check:
            result = pipeline.check(source, target, options.has_output, request_of(options))
        else:
            result = pipeline.run(source, target, request_of(options))
    except Refusal as refusal:
        return refused(source, refusal, options.lang)
    except Exception as error:  # one file must not stop the others
        return _crashed(source, repr(error), options)
    return _outcome(source, result, result.status(options.strict))


def _crashed(source: Path, error: str, options: Options) -> Outcome:
    return refused(
        source,
        Refusal("internal_error", _CRASHED.format(name=source.name, error=error[:200])),
        options.lang,
    )


def _start_worker() -> None:
    """Asked to stop, a worker unwinds its stack, so that no temporary file is left."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))


def outcomes(
    pairs: Sequence[tuple[Path, Path]], options: Options, jobs: int
) -> Iterator[tuple[int, Outcome]]:
    """Yield each file's number and outcome, as it is done."""
    if min(jobs, len(pairs)) == 1:
        for number, pair in enumerate(pairs):
            if number:
                gc.collect()  # what the file before left behind
            yield number, compute(*pair, options)
        return
    lost: list[int] = []
    yield from _pooled(dict(enumerate(pairs)), options, min(jobs, len(pairs), 61), lost)
    # A worker that dies takes the pool with it. Alone, only the file that kills it is lost.
    for number in lost:
        again: list[int] = []
        yield from _pooled({number: pairs[number]}, options, 1, again)
        if again:
            yield number, _crashed(pairs[number][0], "its process ended", options)


def _pooled(
    pairs: dict[int, tuple[Path, Path]], options: Options, jobs: int, lost: list[int]
) -> Iterator[tuple[int, Outcome]]:
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            futures = {
                pool.submit(compute, *pair, options): number for number, pair in pairs.items()
            }
            for future in as_completed(futures):
                if isinstance(future.exception(), BrokenProcessPool):
                    lost.append(futures[future])
                else:
                    yield futures[future], future.result()
        except BaseException:
            workers = multiprocessing.active_children()
            pool.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.terminate()
            for worker in workers:
                worker.join(1)
                worker.kill()
            raise
