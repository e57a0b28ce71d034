"""Rates a workbook's parts under its life profile and its audit."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrel.analyses.audit.reading import Graded, read_process, read_ruggedising
from xlrel.analyses.prediction.fides_inputs import settle
from xlrel.analyses.prediction.library import read_models
from xlrel.analyses.prediction.lines import Line, read_lines
from xlrel.analyses.profile.reading import ChosenProfile, choose_profile
from xlrel.analyses.settings import Settings, read_settings
from xlrel.analyses.workspace import Workspace
from xlrel.engine import fides
from xlrel.engine.arrays import FloatArray
from xlrel.engine.fides import LifeProfile, Prediction, UserModel
from xlrel.engine.fides.coefficients import Lookup, constant
from xlrel.engine.parts.designators import compact
from xlrel.findings import Remark
from xlrel.language import Text, listing

_INPUTS = ("part", "package", "pins", "stress", "temp_rise", "placement", "pi_pm", "options")
_NAMES_SHOWN = 8


@dataclass(frozen=True)
class Factor:
    """Π_process or Π_ruggedising, and where it comes from: "imposed", "audit" or "default"."""

    value: float
    source: str
    is_provisional: bool = False


@dataclass
class Study:
    """`profile` is None when it, or the settings, have a fault."""

    lines: list[Line]
    settings: Settings
    profile: ChosenProfile | None
    pi_process: Factor
    pi_ruggedising: Factor
    user_models: tuple[UserModel, ...]
    modelled: list[Line]
    prediction: Prediction | None = None

    def count(self, *statuses: str) -> int:
        return round(sum(line.count for line in self.lines if line.status in statuses))

    @cached_property
    def lambda_fit(self) -> float:
        return sum(line.fit for line in self.lines)

    @cached_property
    def given_fit(self) -> float:
        """The part of the rate that comes from rates typed in, which no factor changes."""
        return sum(line.fit for line in self.lines if line.engine_row is None)

    @cached_property
    def weights(self) -> FloatArray:
        return np.array([line.count * line.copies for line in self.modelled], dtype=np.float64)

    def predict(self, profile: LifeProfile) -> Prediction:
        columns = {key: [line.inputs[key] for line in self.modelled] for key in _INPUTS}
        return fides.failure_rates(
            profile=profile,
            pi_process=self.pi_process.value,
            pi_ruggedising=self.pi_ruggedising.value,
            user_models=self.user_models,
            errors="collect",
            **columns,
        )

    def fit_under(self, profile: LifeProfile) -> float:
        return (
            float(np.nan_to_num(self.predict(profile).lambda_fit) @ self.weights) + self.given_fit
        )

    def saving(self, of_ruggedising: bool, fall: float) -> float | None:
        """Return the FIT saved if a factor that comes from the audit fell by a fraction."""
        factor = self.pi_ruggedising if of_ruggedising else self.pi_process
        if factor.source != "audit" or self.prediction is None:
            return None
        if not of_ruggedising:
            return (self.lambda_fit - self.given_fit) * fall
        sensitivities = np.array([m.sensitivity if m else 1.0 for m in self.prediction.models])
        kept = (1 - fall) ** (constant("induced_coefficient") * np.log(sensitivities))
        return float(np.nan_to_num(self.prediction.lambda_fit) * (1 - kept) @ self.weights)


def rate_study(workspace: Workspace) -> Study | None:
    lines = workspace.get(read_lines)
    if not lines:
        return None
    settings = workspace.get(read_settings)
    for line in lines:
        if line.status in ("unrated", "excluded") and not line.faulty:
            settle(line, workspace)
    modelled = [line for line in lines if line.status == "unrated" and line.obstacle is None]
    study = Study(
        lines,
        settings,
        None if settings.faulty else workspace.get(choose_profile),
        _factor("pi_process", settings.pi_process, workspace.get(read_process), workspace),
        _factor(
            "pi_ruggedising", settings.pi_ruggedising, workspace.get(read_ruggedising), workspace
        ),
        workspace.get(read_models)[0],
        modelled,
    )
    _report_unrated(lines, workspace)
    if study.profile is None:
        stopped = Text(
            "the life profile or the settings have a fault",
            "le profil de vie ou les réglages ont un défaut",
        )
        for line in modelled:
            line.obstacle = stopped
        return study
    study.prediction = prediction = study.predict(study.profile.profile)
    for row, line in enumerate(modelled):
        if row in prediction.errors:
            line.fail(prediction.errors[row], workspace)
        else:
            line.status, line.fit_each, line.engine_row = (
                "rated",
                float(prediction.lambda_fit[row]),
                row,
            )
    _report_assumptions(study, prediction, workspace)
    return study


def _factor(
    name: str, imposed: float | None, graded: Graded | None, workspace: Workspace
) -> Factor:
    answered = graded.grade if graded and graded.grade.answered else None
    if imposed is not None:
        if answered:
            text = Text(
                "{name} is imposed in the settings, so the audit's figure is not used.",
                "{name} est imposé dans les réglages : le chiffre de l'audit n'est pas utilisé.",
            )
            workspace.say(
                "note",
                "input_ignored",
                text.format(name=name),
                workspace.get(read_settings).places[name],
            )
        return Factor(imposed, "imposed")
    if answered:
        return Factor(answered.factor, "audit", answered.answered < answered.applicable)
    lookup = Lookup(workspace.get(read_settings).edition)
    value = lookup.value("defaults", name)
    lookup.default(name, value)
    workspace.adopt(lookup.remarks[0], graded.place if graded else None)
    return Factor(value, "default")


def _names(lines: list[Line]) -> Text:
    return listing(
        (compact(line.designators, most=3) or line.label for line in lines), _NAMES_SHOWN
    )


def _report_unrated(lines: list[Line], workspace: Workspace) -> None:
    text = Text(
        "Left out of the total: {label} ({reason}). Give a FIDES part and package, a model of "
        "your own, or a rate.",
        "Absent du total : {label} ({reason}). Donnez un composant et un boîtier FIDES, un modèle "
        "à vous, ou un taux.",
    )
    for line in lines:
        if line.obstacle and not line.faulty:
            workspace.remarks.append(
                Remark(
                    "warning",
                    "part_unrated",
                    text.format(label=line.label, reason=line.obstacle),
                    line.place,
                )
            )


def _report_assumptions(study: Study, prediction: Prediction, workspace: Workspace) -> None:
    assert study.profile is not None
    of_profile = study.profile.profile
    for remark, rows in prediction.remarks.items():
        lines = [study.modelled[row] for row in dict.fromkeys(rows)]
        if remark in of_profile.remarks or remark in of_profile.application_remarks:
            workspace.adopt(remark, study.profile.place)
        else:
            concerned = Text("Lines: {names}.", "Lignes : {names}.").format(names=_names(lines))
            workspace.remarks.append(
                Remark(remark.level, remark.code, remark.text + concerned, lines[0].place)
            )
    rated = [line for line in study.lines if line.status == "rated"]
    kinds = {
        ("stress",): Text("stress", "la contrainte"),
        ("temp_rise",): Text("temperature rise", "l'échauffement"),
        ("part", "package", "pins", "elements", "t_rated"): Text(
            "type, package or rating", "le type, le boîtier ou la valeur nominale"
        ),
    }
    for keys, what in kinds.items():
        if lines := [line for line in rated if not line.assumed.keys().isdisjoint(keys)]:
            share = round(100 * sum(line.fit for line in lines) / (study.lambda_fit or 1))
            text = Text(
                "Parts with an assumed {what}: {count}, for {share} % of the rate. The sheet xlrel "
                "Parts shows each assumption; replace it in the parts list.",
                "Composants dont xlrel suppose {what} : {count}, pour {share} % du taux. La "
                "feuille xlrel Parts montre chaque hypothèse ; remplacez-la dans la nomenclature.",
            ).format(what=what, count=round(sum(line.count for line in lines)), share=share)
            workspace.say("warning", "input_assumed", text, lines[0].record.place(keys[0]))
    if study.profile.is_default:
        text = Text(
            "No life profile was given: the default one is used (indoors, 10 h a day at 45 °C). "
            "The rate depends on it more than on anything else; describe your own.",
            "Aucun profil de vie n'a été donné : celui par défaut est utilisé (intérieur, 10 h par "
            "jour à 45 °C). Le taux en dépend plus que de tout le reste ; décrivez le vôtre.",
        )
        workspace.say("warning", "default_applied", text, study.profile.place)
    if not any(line.inputs.get("part") == "pcb" for line in rated):
        text = Text(
            "The bare board is not counted. To count it, add a line whose FIDES part is pcb.",
            "Le circuit imprimé nu n'est pas compté. Pour le compter, ajoutez une ligne dont le "
            "composant FIDES est pcb.",
        )
        workspace.say("note", "board_missing", text)
