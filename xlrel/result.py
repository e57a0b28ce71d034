"""What `xlrel.compute` returns."""

from __future__ import annotations

import io
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlrel.findings import Finding
from xlrel.language import Language

if TYPE_CHECKING:
    import openpyxl

    from xlrel.analyses.workspace import Analysis

JSON_FORMAT = 1


@dataclass(frozen=True)
class FormulaCounts:
    """`kept` formulas have the value that the file stored; `failed` ones have an error value."""

    total: int = 0
    computed: int = 0
    kept: int = 0
    failed: int = 0


@dataclass(frozen=True)
class Result:
    """A computed workbook. `content` is its file, whether or not it was written to `output`."""

    input: Path | None
    output: Path | None
    formulas: FormulaCounts
    findings: list[Finding]
    analyses: list[Analysis]
    language: Language
    content: bytes = field(repr=False)

    def status(self, strict: bool = False) -> int:
        """Return 1 if something could not be computed or, with `strict`, has a warning; else 0."""
        grave = ("error", "warning") if strict else ("error",)
        return int(any(finding.level in grave for finding in self.findings))

    def workbook(self, formulas: bool = False) -> openpyxl.Workbook:
        """Return the computed workbook, whose cells hold the values or else the formulas.

        It is for reading: openpyxl drops much of a file when it saves one.
        """
        import openpyxl

        return openpyxl.load_workbook(io.BytesIO(self.content), data_only=not formulas)

    def to_json(self) -> dict[str, Any]:
        """Return the object that `xlrel compute --json` prints."""
        return {
            "format": JSON_FORMAT,
            "input": None if self.input is None else str(self.input),
            "output": None if self.output is None else str(self.output),
            "formulas": asdict(self.formulas),
            "findings": [asdict(finding) for finding in self.findings],
            "analyses": [analysis.to_json() for analysis in self.analyses],
        }
