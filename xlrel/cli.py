"""The command line. Heavy modules load only when a command needs them."""

from __future__ import annotations

import contextlib
import shutil
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import xlrel
from xlrel.language import WROTE, Language

app = typer.Typer(
    help="Reliability engineering in your own spreadsheet.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Lang(StrEnum):
    fr = "fr"
    en = "en"


class Edition(StrEnum):
    of_2022 = "2022"
    of_2009 = "2009"


class Host(StrEnum):
    excel = "excel"
    libreoffice = "libreoffice"


HostOption = Annotated[Host | None, typer.Option(help="The spreadsheet. By default, Excel.")]
OfficeProfileOption = Annotated[
    Path | None,
    typer.Option("--profile", metavar="DIR", help="LibreOffice's UserInstallation folder."),
]
SpokenOption = Annotated[Lang, typer.Option("--lang", help="Language of the messages.")]
LangOption = Annotated[
    Lang | None, typer.Option(help="Language of the results. By default, that of the headings.")
]
ProfileOption = Annotated[
    str | None,
    typer.Option(
        metavar="PRESET|FILE", help="The life profile: a preset, or a file that holds one."
    ),
]
MethodOption = Annotated[
    list[str] | None,
    typer.Option(help="fides, mil217-count or mil217-stress. Repeat it to compare methods."),
]
EnvironmentOption = Annotated[
    str | None, typer.Option(metavar="CODE", help="The environment of MIL-HDBK-217F, such as GF.")
]
ThresholdOption = Annotated[
    float | None, typer.Option(metavar="RPN", help="A failure mode above it is critical.")
]
LibraryOption = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A file with your parts library, your models, or both."),
]


def _language(lang: Lang | None) -> Language | None:
    return lang.value if lang else None


@contextlib.contextmanager
def _refusing(lang: Lang | None) -> Iterator[None]:
    try:
        yield
    except xlrel.Refusal as refusal:
        print(refusal.text.render(_language(lang) or "en"), file=sys.stderr)
        raise typer.Exit(2) from None


def _show_version(asked: bool) -> None:
    if asked:
        print(f"xlrel {xlrel.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command()
def compute(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...",
            help=(
                "Workbooks (xlsx, xlsm), data files (csv, tsv, xls, xlsb, ods) or Open-PSA trees "
                "(xml)."
            ),
        ),
    ],
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="The file to write, or a folder. By default NAME.computed.xlsx, beside the input.",
        ),
    ] = None,
    json: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|-", help="Write one JSON object for each input; - is standard output."
        ),
    ] = None,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Exit with status 1 on warnings and missed objectives too."),
    ] = False,
    check: Annotated[
        bool,
        typer.Option("--check", help="Write nothing, and fail if the stored results are stale."),
    ] = False,
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", min=1, metavar="N", help="Files to compute at once.")
    ] = 1,
    lang: LangOption = None,
    profile: ProfileOption = None,
    library: LibraryOption = None,
    method: MethodOption = None,
    environment: EnvironmentOption = None,
    threshold: ThresholdOption = None,
) -> None:
    """Compute a workbook's formulas and analyses, or make a study of a bill of materials.

    Exit status: 0 written; 1 written, but something could not be computed; 2 nothing written.
    """
    from xlrel import batch
    from xlrel.jobs import Options

    options = Options(
        _language(lang),
        profile,
        library,
        threshold,
        tuple(method or ()),
        environment,
        strict,
        check,
        output is not None,
    )
    raise typer.Exit(batch.run(files, output, json, options, jobs))


@app.command()
def report(
    file: Annotated[Path, typer.Argument(help="Any file that compute takes.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="OUT.html", help="By default NAME.html, beside the input."
        ),
    ] = None,
    lang: LangOption = None,
    profile: ProfileOption = None,
    library: LibraryOption = None,
    method: MethodOption = None,
    environment: EnvironmentOption = None,
    threshold: ThresholdOption = None,
) -> None:
    """Write the reliability assessment, as one HTML file to read or print."""
    from xlrel import pipeline, reporting

    with _refusing(lang):
        request = pipeline.request_for(
            _language(lang), profile, library, threshold, method, environment
        )
        raise typer.Exit(reporting.write(file, output, request))


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="The earlier study or bill of materials.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    json: Annotated[
        str | None, typer.Option(metavar="FILE|-", help="Write the changes as JSON.")
    ] = None,
    lang: LangOption = None,
    profile: ProfileOption = None,
    library: LibraryOption = None,
    method: MethodOption = None,
    environment: EnvironmentOption = None,
) -> None:
    """Show what changed between two revisions, and what it did to the failure rate."""
    from xlrel import pipeline, revisions

    with _refusing(lang):
        request = pipeline.request_for(_language(lang), profile, library, None, method, environment)
        raise typer.Exit(revisions.show(old, new, json, request))


@app.command()
def new(
    template: Annotated[
        str,
        typer.Argument(
            help=(
                "timer, study, profile, audit, fmea, fmeca, functional, mapping, rate, campaign, "
                "demonstration, growth, life, accelerated, wearout, degradation, diagram, "
                "availability, tree, markov, petri or selftest."
            )
        ),
    ],
    out: Annotated[str, typer.Argument(help="The file to create: xlsx, or xlsm for buttons.")],
    lang: Annotated[
        Lang | None, typer.Option(help="Language of the sheets. By default, English.")
    ] = None,
    blank: Annotated[bool, typer.Option("--blank", help="Leave out the example.")] = False,
    edition: Annotated[Edition, typer.Option(help="The FIDES edition.")] = Edition.of_2022,
    profile: ProfileOption = None,
    source: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="FILE",
            help="Draft it from a bill of materials, a study, a functional analysis or an FMEA.",
        ),
    ] = None,
) -> None:
    """Create a workbook from a template."""
    from xlrel import creating, pipeline
    from xlrel.hosts.excel.addin import template_macros

    with _refusing(lang):
        macros = template_macros() if out.lower().endswith(".xlsm") else None
        request = pipeline.request_for(_language(lang), profile)
        creating.create(
            template,
            Path(out),
            request,
            blank,
            edition.value,
            Path(source) if source else None,
            macros,
        )
    print(WROTE.format(path=out).render(_language(lang) or "en"))


@app.command()
def explain(
    file: Annotated[str, typer.Argument(help="A workbook or a bill of materials.")],
    what: Annotated[
        str,
        typer.Argument(
            help="A designator such as R12, an item of a FMECA, or a cell such as Parts!H5."
        ),
    ],
    lang: LangOption = None,
    profile: ProfileOption = None,
    library: LibraryOption = None,
    method: MethodOption = None,
    environment: EnvironmentOption = None,
) -> None:
    """Show how one part or one cell got its number. Nothing is written."""
    from xlrel import explain, pipeline

    with _refusing(lang):
        print(
            explain.explain(
                Path(file),
                what,
                pipeline.request_for(_language(lang), profile, library, None, method, environment),
            )
        )


@app.command()
def export(
    file: Annotated[Path, typer.Argument(help="A workbook with a fault tree.")],
    out: Annotated[Path, typer.Argument(help="The XML file to write.")],
    sheet: Annotated[
        str | None, typer.Option(help="The tree's sheet, if there are several.")
    ] = None,
    lang: SpokenOption = Lang.en,
) -> None:
    """Write a fault tree in the Open-PSA format."""
    from xlrel import exporting, pipeline

    with _refusing(lang):
        for warning in exporting.export(file, out, sheet, pipeline.request_for(lang.value)):
            print(warning.render(lang.value), file=sys.stderr)
    print(WROTE.format(path=out).render(_language(lang) or "en"))


@app.command()
def functions(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A function to describe.")
    ] = None,
) -> None:
    """List the worksheet functions, or describe one."""
    from xlrel import manual
    from xlrel.functions import FUNCTIONS
    from xlrel.words import nearest, suggestion

    width = min(shutil.get_terminal_size((100, 24)).columns, 100)
    if name is None:
        print(manual.terminal_list(width))
    elif function := FUNCTIONS.get(name.upper().strip("=() ")):
        print(manual.terminal_help(function, width))
    else:
        near = nearest(name, FUNCTIONS)
        remedy = suggestion(near).en if near else "`xlrel functions` lists them."
        print(f"xlrel has no function {name}. {remedy}", file=sys.stderr)
        raise typer.Exit(2)


@app.command()
def install(
    host: HostOption = None,
    profile: OfficeProfileOption = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Only build the Excel add-in, as this file."
        ),
    ] = None,
    lang: SpokenOption = Lang.en,
) -> None:
    """Install the live functions and the buttons, for this user."""
    from xlrel.hosts import commands

    with _refusing(lang):
        commands.install(host, profile, output, lang.value)


@app.command()
def uninstall(
    host: HostOption = None, profile: OfficeProfileOption = None, lang: SpokenOption = Lang.en
) -> None:
    """Remove what install put in place."""
    from xlrel.hosts import commands

    with _refusing(lang):
        commands.uninstall(host, profile, lang.value)


@app.command()
def doctor(
    host: HostOption = None, profile: OfficeProfileOption = None, lang: SpokenOption = Lang.en
) -> None:
    """Check the installation, and say how to mend it. Exit status 1 means a fault."""
    from xlrel.hosts import commands

    with _refusing(lang):
        raise typer.Exit(commands.examine(host, profile, lang.value))
