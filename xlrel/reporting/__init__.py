"""`xlrel report`: writes a workbook's reliability assessment."""

from __future__ import annotations

import hashlib
from pathlib import Path

import xlrel
from xlrel import pipeline
from xlrel.analyses.settings import read_settings
from xlrel.analyses.workspace import Request
from xlrel.findings import Refusal
from xlrel.language import WROTE, Text, located
from xlrel.report import document
from xlrel.reporting.outline import sections
from xlrel.workbook import files


def write(source: Path, output: Path | None, request: Request) -> int:
    """Return the exit status: 1 if something could not be computed."""
    output = output or source.with_name(f"{source.stem}.html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise Refusal(
            "unwritable_output",
            Text("The report's name must end in .html.", "Le nom du rapport doit finir par .html."),
        )
    files.check_writable(output)
    checksum = hashlib.sha256(files.read_file(source)).hexdigest()
    evaluation = pipeline.evaluate(source, request)
    language, product = (
        evaluation.workspace.language,
        evaluation.workspace.get(read_settings).product,
    )
    title = located(
        product or source.stem, Text("reliability assessment", "évaluation de fiabilité")
    )
    identity = [
        (Text("Input", "Fichier"), source.name),
        (Text("Its SHA-256", "Son SHA-256"), checksum),
        (Text("Computed by", "Calculé par"), f"xlrel {xlrel.__version__}"),
    ]
    files.write_file(
        output, document.html(title, identity, list(sections(evaluation)), language).encode()
    )
    print(WROTE.format(path=output).render(language))
    return int(any(remark.level == "error" for remark in evaluation.remarks))
