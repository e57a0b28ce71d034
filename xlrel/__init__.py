"""xlrel: reliability engineering in the engineer's own spreadsheet."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xlrel.findings import Finding, InputError, Refusal

if TYPE_CHECKING:
    from collections.abc import Sequence
    from os import PathLike

    import openpyxl

    from xlrel.language import Language
    from xlrel.result import Result

__all__ = ["Finding", "InputError", "Refusal", "__version__", "compute"]
__version__ = "0.1.0"


def compute(
    source: str | PathLike[str] | openpyxl.Workbook,
    output: str | PathLike[str] | None = None,
    *,
    lang: Language | None = None,
    profile: str | PathLike[str] | None = None,
    library: str | PathLike[str] | None = None,
    threshold: float | None = None,
    method: str | Sequence[str] | None = None,
    environment: str | None = None,
) -> Result:
    """Compute a workbook or a bill of materials, and write it to `output` if one is named.

    `source` is left as it is, unless `output` names the same file. `lang` is "en" or "fr"; by
    default findings are in the language of the workbook's headings. `profile` is a preset's name or
    a file, whose life profile the prediction then uses; `library` is a file of parts and models.
    `threshold` is the RPN above which a failure mode is critical. `method` is "fides",
    "mil217-count" or "mil217-stress", or several to compare; `environment` is that of
    MIL-HDBK-217F.

    Raises `Refusal` when the source cannot be read or the output cannot be written. A cell that
    cannot be computed raises nothing: it is one of the result's findings.
    """
    from xlrel import pipeline

    return pipeline.run(
        source, output, pipeline.request_for(lang, profile, library, threshold, method, environment)
    )
