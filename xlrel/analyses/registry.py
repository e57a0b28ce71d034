"""The list of analyses, and of the sheets that they write."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from xlrel.analyses import findings_sheet
from xlrel.analyses.audit import results as audit
from xlrel.analyses.prediction import part_pages
from xlrel.analyses.prediction import results as prediction
from xlrel.analyses.prediction.columns import LIBRARY, PARTS_LIST
from xlrel.analyses.prediction.library import MODELS
from xlrel.analyses.prediction.rating import rate_study
from xlrel.analyses.profile import results as profile
from xlrel.analyses.profile.schedule_table import SCHEDULE, STATES
from xlrel.analyses.settings import SETTINGS
from xlrel.analyses.workspace import Analysis, Workspace
from xlrel.functions.audit_table import AUDIT, RUGGEDISING_TABLE
from xlrel.functions.fides_board import FUNCTION_COUNTS, STRESS_SHARES
from xlrel.functions.life_profile_columns import LIFE_PROFILE


def _audit(workspace: Workspace) -> Analysis | None:
    study = workspace.get(rate_study)
    return audit.analyse(workspace, study.saving if study else None)


def _profile(workspace: Workspace) -> Analysis | None:
    return profile.analyse(workspace, for_prediction=workspace.get(rate_study) is not None)


ANALYSES: tuple[Callable[[Workspace], Analysis | None], ...] = (
    prediction.analyse,
    _audit,
    _profile,
)
SHEET_NAMES = (
    prediction.NAME,
    part_pages.PARTS_NAME,
    part_pages.SOURCES_NAME,
    audit.NAME,
    profile.NAME,
    findings_sheet.NAME,
)
TABLE_KINDS = (
    PARTS_LIST, LIBRARY, MODELS, SETTINGS, LIFE_PROFILE, SCHEDULE, STATES,
    AUDIT, RUGGEDISING_TABLE, FUNCTION_COUNTS, STRESS_SHARES,
)  # fmt: skip


def analyse(workspace: Workspace) -> list[Analysis]:
    found = [analysis for run in ANALYSES if (analysis := run(workspace))]
    return [replace(analysis, language=workspace.language) for analysis in found]
