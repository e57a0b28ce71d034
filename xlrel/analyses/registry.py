"""The list of analyses, and of the sheets that they write."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from xlrel.analyses import findings_sheet, sensitivity
from xlrel.analyses.audit import results as audit
from xlrel.analyses.fmea import columns_page
from xlrel.analyses.fmea import results as fmea
from xlrel.analyses.fmea.mapping import MAPPING, OPTIONS, SCALE_WORDS
from xlrel.analyses.fmea.reading import find_worksheets
from xlrel.analyses.fmeca import results as fmeca
from xlrel.analyses.forms import solving
from xlrel.analyses.forms.catalogue import FORMS, find_forms
from xlrel.analyses.functional import results as functional
from xlrel.analyses.functional.columns import ENVIRONMENT, FUNCTIONS, SPECIFICATION
from xlrel.analyses.prediction import comparison, derating, part_pages
from xlrel.analyses.prediction import results as prediction
from xlrel.analyses.prediction.columns import LIBRARY, PARTS_LIST
from xlrel.analyses.prediction.library import MODELS
from xlrel.analyses.prediction.methods import MISSION
from xlrel.analyses.prediction.rating import rate_study
from xlrel.analyses.profile import results as profile
from xlrel.analyses.profile.schedule_table import SCHEDULE, STATES
from xlrel.analyses.settings import SETTINGS
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.functions.audit_table import AUDIT, RUGGEDISING_TABLE
from xlrel.functions.fides_board import FUNCTION_COUNTS, STRESS_SHARES
from xlrel.functions.fmeca_sheet.columns import FMECA
from xlrel.functions.life_profile_columns import LIFE_PROFILE
from xlrel.workbook.book import Book


def _audit(workspace: Workspace) -> Analysis | None:
    study = workspace.get(rate_study)
    return audit.analyse(workspace, study.saving if study else None)


def _profile(workspace: Workspace) -> Analysis | None:
    return profile.analyse(workspace, for_prediction=workspace.get(rate_study) is not None)


def _failure_modes(workspace: Workspace) -> list[Analysis]:
    """Both analyses of failure modes share the page that shows how their columns were read."""
    found = [*filter(None, [fmeca.analyse(workspace)]), *fmea.analyse(workspace)]
    if found:
        sheets = workspace.get(find_worksheets)
        columns_page.report_doubts(sheets, workspace)
        found[-1] = replace(found[-1], pages=[*found[-1].pages, columns_page.page(sheets)])
    return found


def _forms(workspace: Workspace) -> list[Analysis]:
    return solving.analyse(workspace.get(find_forms))


ANALYSES: tuple[Callable[[Workspace], Analysis | list[Analysis] | None], ...] = (
    prediction.analyse,
    _failure_modes,
    functional.analyse,
    _audit,
    _profile,
    _forms,
    sensitivity.analyse,
)
SHEET_NAMES = (
    prediction.NAME,
    comparison.NAME,
    derating.NAME,
    part_pages.PARTS_NAME,
    part_pages.SOURCES_NAME,
    fmeca.NAME,
    fmeca.ITEMS_NAME,
    fmeca.MODES_NAME,
    fmea.NAME,
    fmea.MATRIX_NAME,
    fmea.MODES_NAME,
    columns_page.NAME,
    functional.NAME,
    audit.NAME,
    profile.NAME,
    *dict.fromkeys(form.page for form in FORMS),
    sensitivity.NAME,
    findings_sheet.NAME,
)
TABLE_KINDS = (
    PARTS_LIST, LIBRARY, MODELS, SETTINGS, LIFE_PROFILE, SCHEDULE, STATES,
    MISSION, derating.LIMITS,
    AUDIT, RUGGEDISING_TABLE, FUNCTION_COUNTS, STRESS_SHARES,
    FMECA, OPTIONS, MAPPING, SCALE_WORDS, ENVIRONMENT, FUNCTIONS, SPECIFICATION,
)  # fmt: skip
FORM_KINDS = tuple(kind for form in FORMS for kind in (form.labels, form.table) if kind)


def sheet_names(book: Book) -> list[str]:
    """Return the names that are ours: those above, and the numbered sheets of a repeated form."""
    pages = {form.page for form in FORMS}
    stems = ((sheet.name, *sheet.name.rpartition(" ")) for sheet in book.sheets)
    return [
        *SHEET_NAMES,
        *(name for name, stem, _, number in stems if stem in pages and number.isdigit()),
    ]


def analyse(workspace: Workspace) -> list[Analysis]:
    found: list[Analysis] = []
    for run in ANALYSES:
        result = run(workspace) or []
        found += result if isinstance(result, list) else [result]
    return [replace(analysis, language=workspace.language) for analysis in found]
