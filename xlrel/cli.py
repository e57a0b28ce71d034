"""The command line. Heavy modules load only when a command needs them."""

from __future__ import annotations

import shutil
import sys
from enum import StrEnum
from typing import Annotated

import typer

import xlrel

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
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Workbooks, xlsx or xlsm.")],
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
        bool, typer.Option("--strict", help="Exit with status 1 on warnings too.")
    ] = False,
    lang: Annotated[
        Lang | None, typer.Option(help="Language of the results. By default, that of the headings.")
    ] = None,
) -> None:
    """Compute every formula of a workbook, and write it back with its values and findings.

    Exit status: 0 written; 1 written, but something could not be computed; 2 nothing written.
    """
    from xlrel import batch

    raise typer.Exit(batch.run(files, output, json, strict, lang.value if lang else None))


@app.command()
def functions(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A function to describe.")
    ] = None,
) -> None:
    """List the worksheet functions, or describe one."""
    from xlrel.functions import FUNCTIONS, manual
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
