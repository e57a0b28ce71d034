"""Rates a workbook's parts by FIDES, under its life profile and its audit, or by MIL-HDBK-217F."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlrel.analyses.audit.reading import Graded, read_process, read_ruggedising
from xlrel.analyses.prediction.handbook import Handbook
from xlrel.analyses.prediction.library import read_models
from xlrel.analyses.prediction.line_inputs import settle
from xlrel.analyses.prediction.lines import Line, read_lines
from xlrel.analyses.prediction.methods import COUNT, FIDES, STRESS
from xlrel.analyses.prediction.mission import read_mission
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
_STOPPED = Text(
    "the life profile, the mission or the settings have a fault",
    "le profil de vie, la mission ou les réglages ont un défaut",
)
_DEFAULT_PROFILE = Text(
    "No life profile was given: the default one is used (indoors, 10 h a day at 45 °C). "
    "The rate depends on it more than on anything else; describe your own.",
    "Aucun profil de vie n'a été donné : celui par défaut est utilisé (intérieur, 10 h par "
    "jour à 45 °C). Le taux en dépend plus que de tout le reste ; décrivez le vôtre.",
)


@dataclass(frozen=True)
class Factor:
    """Π_process or Π_ruggedising, and where it comes from: "imposed", "audit" or "default"."""

    value: float
    source: str
    is_provisional: bool = False


@dataclass
class Study:
    """`modelled` are the lines that FIDES rates; `profile` is None if it rates none."""

    lines: list[Line]
    settings: Settings
    profile: ChosenProfile | None
    pi_process: Factor
    pi_ruggedising: Factor
    user_models: tuple[UserModel, ...]
    modelled: list[Line]
    prediction: Prediction | None = None
    handbooks: dict[str, Handbook] = field(default_factory=dict)
    is_sound: bool = True

    @property
    def method(self) -> str:
        return self.settings.methods[0]

    @property
    def is_usable(self) -> bool:
        return self.is_sound and self.count("rated") > 0

    def hottest_degc(self, line: Line) -> float | None:
        """Return the highest ambient temperature at which a line is powered."""
        if line.method in self.handbooks:
            return max(
                (p.ambient_degc for p in self.handbooks[line.method].phases if p.duty), default=None
            )
        phases = self.profile.profile.phases if self.profile else ()
        return max((max(p.ambient_degc, p.peak_degc) for p in phases if p.powered), default=None)

    def each_under(
        self, profile: LifeProfile | None, pi_process: float | None = None, warmer: float = 0.0
    ) -> FloatArray:
        """Return each line's rate for one part. With no profile, FIDES' rates stay as they are.

        `warmer` raises the temperatures of MIL-HDBK-217F.
        """
        rates = np.array([line.fit_each or 0.0 for line in self.lines])
        found = self.predict(profile, pi_process) if profile else None
        by_method = {
            method: each.each_when(warmer) for method, each in self.handbooks.items() if warmer
        }
        for index, line in enumerate(self.lines if found or by_method else ()):
            if found and line.engine_row is not None:
                if line.engine_row in found.errors:
                    raise found.errors[line.engine_row]
                rates[index] = found.lambda_fit[line.engine_row]
            elif by_method and line.handbook_row is not None:
                rates[index] = by_method[line.method][line.handbook_row]
        return rates

    def total(self, each: FloatArray) -> float:
        return float(each @ [line.count * line.copies for line in self.lines])

    def fit_when(self, warmer: float) -> float:
        """Return the rate with every temperature raised."""
        return self.total(
            self.each_under(
                self.profile.profile.warmer(warmer) if self.profile else None, warmer=warmer
            )
        )

    def count(self, *statuses: str) -> int:
        return round(sum(line.count for line in self.lines if line.status in statuses))

    @cached_property
    def lambda_fit(self) -> float:
        return sum(line.fit for line in self.lines)

    @cached_property
    def given_fit(self) -> float:
        """The part of the rate that comes from rates typed in, which no factor changes."""
        return sum(
            line.fit for line in self.lines if (line.engine_row, line.handbook_row) == (None, None)
        )

    @cached_property
    def fides_fit(self) -> float:
        return sum(line.fit for line in self.lines if line.engine_row is not None)

    @cached_property
    def weights(self) -> FloatArray:
        return np.array([line.count * line.copies for line in self.modelled], dtype=np.float64)

    def predict(self, profile: LifeProfile, pi_process: float | None = None) -> Prediction:
        columns = {key: [line.inputs[key] for line in self.modelled] for key in _INPUTS}
        return fides.failure_rates(
            profile=profile,
            pi_process=pi_process or self.pi_process.value,
            pi_ruggedising=self.pi_ruggedising.value,
            user_models=self.user_models,
            errors="collect",
            **columns,
        )

    def fit_under(self, profile: LifeProfile) -> float:
        modelled = float(np.nan_to_num(self.predict(profile).lambda_fit) @ self.weights)
        return modelled + self.lambda_fit - self.fides_fit

    def saving(self, of_ruggedising: bool, fall: float) -> float | None:
        """Return the FIT saved if a factor that comes from the audit fell by a fraction."""
        factor = self.pi_ruggedising if of_ruggedising else self.pi_process
        if factor.source != "audit" or self.prediction is None:
            return None
        if not of_ruggedising:
            return self.fides_fit * fall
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
    ready = [line for line in lines if line.status == "unrated" and line.obstacle is None]
    methods = {line.method for line in lines if line.status in ("rated", "unrated")} or {
        settings.methods[0]
    }
    unused = Factor(1.0, "unused")
    study = Study(
        lines,
        settings,
        None,
        unused,
        unused,
        (),
        [line for line in ready if line.method == FIDES],
        is_sound=not settings.faulty,
    )
    if FIDES in methods:
        _by_fides(study, workspace)
    for method in (method for method in (COUNT, STRESS) if method in methods):
        phases = workspace.get(read_mission) if study.is_sound else None
        study.is_sound = phases is not None
        if phases:
            own = [line for line in ready if line.method == method]
            study.handbooks[method] = Handbook(method, own, phases, settings.cnes)
            _by_handbook(study.handbooks[method], workspace)
    _report_unrated(lines, workspace)
    if study.is_sound:
        _report_assumptions(study, workspace)
    else:
        for line in (line for line in ready if line.status == "unrated"):
            line.obstacle = line.obstacle or _STOPPED
    return study


def _by_fides(study: Study, workspace: Workspace) -> None:
    settings = study.settings
    study.profile = workspace.get(choose_profile) if study.is_sound else None
    study.pi_process = _factor(
        "pi_process", settings.pi_process, workspace.get(read_process), workspace
    )
    study.pi_ruggedising = _factor(
        "pi_ruggedising", settings.pi_ruggedising, workspace.get(read_ruggedising), workspace
    )
    study.user_models, study.is_sound = workspace.get(read_models)[0], study.profile is not None
    if study.profile is None:
        return
    profile = study.profile.profile
    study.prediction = prediction = study.predict(profile)
    for row, line in enumerate(study.modelled):
        if row in prediction.errors:
            line.fail(prediction.errors[row], workspace)
        else:
            line.status, line.fit_each, line.engine_row = (
                "rated",
                float(prediction.lambda_fit[row]),
                row,
            )
    for remark, rows in prediction.remarks.items():
        if remark in profile.remarks or remark in profile.application_remarks:
            workspace.adopt(remark, study.profile.place)
        else:
            _about_lines(remark, [study.modelled[row] for row in dict.fromkeys(rows)], workspace)
    if study.profile.is_default:
        workspace.say("warning", "default_applied", _DEFAULT_PROFILE, study.profile.place)


def _by_handbook(handbook: Handbook, workspace: Workspace) -> None:
    """What the rules chose and the handbook cannot rate is left out; what the user chose is an
    error.
    """
    remarks: dict[Remark, dict[Line, None]] = {}
    for row, line in enumerate(handbook.lines):
        if error := next(
            (rates.errors[row] for rates in handbook.rates if row in rates.errors), None
        ):
            if line.inputs["is_stated"] or error.code not in ("missing_input", "not_in_tables"):
                line.fail(error, workspace)
            else:
                line.obstacle = error.cause
            continue
        line.status, line.handbook_row = "rated", row
        line.fit_each = float(handbook.each_by_phase[:, row].sum())
        for group in filter(None, (rates.groups[row] for rates in handbook.rates)):
            if (
                group.uses_stress
                and line.stress is None
                and "stress=" not in line.inputs["options"]
            ):
                line.assumed["stress"] = Text("stress {x}", "contrainte {x}").format(
                    x=line.inputs["stress"]
                )
            for remark in group.trail.remarks:
                remarks.setdefault(remark, {})[line] = None
    for remark, lines in remarks.items():
        _about_lines(remark, list(lines), workspace)
    duties = [
        *(phase.duty for phase in handbook.phases),
        *(line.inputs["duty"] for line in handbook.lines),
    ]
    if min(duties) < 1 and not handbook.cnes:
        text = Text(
            "MIL-HDBK-217F has no rate for a part that is off, so the duties are not used. Set "
            "CNES rules to yes.",
            "Le MIL-HDBK-217F n'a pas de taux hors tension : les taux d'utilisation ne servent "
            "pas. Mettez Règles CNES à oui.",
        )
        workspace.say("warning", "input_ignored", text)


def _about_lines(remark: Remark, lines: list[Line], workspace: Workspace) -> None:
    concerned = Text("Lines: {names}.", "Lignes : {names}.").format(names=_names(lines))
    workspace.remarks.append(
        Remark(remark.level, remark.code, remark.text + concerned, lines[0].place)
    )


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
        "Left out of the total: {label} ({reason}).", "Absent du total : {label} ({reason})."
    )
    by_fides = Text(
        "Give a FIDES part and package, a model of your own, or a rate.",
        "Donnez un composant et un boîtier FIDES, un modèle à vous, ou un taux.",
    )
    by_handbook = Text(
        "Give a MIL part and its options, or a rate.",
        "Donnez un composant MIL et ses options, ou un taux.",
    )
    for line in lines:
        if line.obstacle and not line.faulty:
            workspace.remarks.append(
                Remark(
                    "warning",
                    "part_unrated",
                    text.format(label=line.label, reason=line.obstacle)
                    + (by_fides if line.method == FIDES else by_handbook),
                    line.place,
                )
            )


def _report_assumptions(study: Study, workspace: Workspace) -> None:
    rated = [line for line in study.lines if line.status == "rated"]
    kinds = {
        ("stress",): Text("stress", "la contrainte"),
        ("quality",): Text("quality", "la qualité"),
        ("temp_rise",): Text("temperature rise", "l'échauffement"),
        ("part", "package", "pins", "elements", "t_rated", "rating"): Text(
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
    if not any(line.family == "pcb" for line in study.lines):
        text = Text(
            "The bare board is not counted. To count it, add a line whose FIDES part is pcb.",
            "Le circuit imprimé nu n'est pas compté. Pour le compter, ajoutez une ligne dont le "
            "composant FIDES est pcb.",
        )
        workspace.say("note", "board_missing", text)
