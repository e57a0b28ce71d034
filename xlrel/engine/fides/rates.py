"""FIDES failure rates of many parts at once, over every phase of a life profile."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from xlrel.engine.arrays import BoolArray, FloatArray, as_columns, within
from xlrel.engine.fides import factors, stresses
from xlrel.engine.fides.coefficients import Lookup, default_applied
from xlrel.engine.fides.families import Model
from xlrel.engine.fides.models import ACTIVE_FAMILIES, ignored, model
from xlrel.engine.fides.profile import LifeProfile
from xlrel.engine.fides.user_models import UserModel
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.limits import Bounds

Words = str | Iterable[str | None] | None
Numbers = float | Iterable[float | None] | None
Indices = NDArray[np.intp]

_STRESS = Bounds(
    Text("stress", "stress"),
    0,
    1,
    hint=Text(
        "It is applied over rated: 0.5 for 50 %.",
        "C'est l'appliqué sur le nominal : 0,5 pour 50 %.",
    ),
)
_NO_STRESS = Text(
    "stress is missing. Enter the {meaning}, from 0 to 1.",
    "stress manque. Saisissez le rapport {meaning}, de 0 à 1.",
)
_NO_RISE = Text(
    "temp_rise is missing. Enter how many °C the powered part is above the board's ambient, "
    "or 0 if it does not heat.",
    "temp_rise manque. Saisissez l'échauffement du composant alimenté, en °C au-dessus de "
    "l'ambiante de la carte, ou 0 s'il ne chauffe pas.",
)


@dataclass(frozen=True)
class Prediction:
    """Rates in FIT per calendar hour, with one row a part. A part that has an error has NaN.

    `breakdown_fit` has the axes (part, phase, mechanism) and adds up to `lambda_fit`.
    `remarks` maps each default and doubt to the parts that it concerns.
    """

    lambda_fit: FloatArray
    breakdown_fit: FloatArray
    pi_induced: FloatArray
    pi_pm: FloatArray
    pi_process: FloatArray
    placement: FloatArray
    pi_ruggedising: FloatArray
    models: list[Model | None]
    errors: dict[int, InputError] = field(default_factory=dict)
    remarks: dict[Remark, list[int]] = field(default_factory=dict)


def failure_rates(
    part: str | Iterable[str],
    profile: LifeProfile,
    package: Words = None,
    pins: Numbers = None,
    stress: Numbers = None,
    temp_rise: Numbers = None,
    placement: float | str | Iterable[float | str | None] | None = None,
    pi_pm: Numbers = None,
    pi_process: Numbers = None,
    pi_ruggedising: Numbers = None,
    options: Words = None,
    *,
    user_models: Sequence[UserModel] = (),
    errors: Literal["raise", "collect"] = "raise",
) -> Prediction:
    """Return the FIDES failure rate of each part.

    λ = Σ_phases (hours / total) · physical rate · Π_induced, times Π_PM · Π_process and any factor
    of the family. Arguments are those of the worksheet function FIDES_LAMBDA. Each is one value or
    a column with one value a part, where None or NaN means "not given". With `errors="collect"`, a
    part that cannot be rated is listed in `Prediction.errors` and the others are still rated. The
    name of one of `user_models` may stand as a part or a package.

    >>> from xlrel.engine.fides import LifeProfile, Phase
    >>> reference = Phase("on", 8760, True, 20, 0, 0, 0, 0, 20, 0, pi_application=1)
    >>> chips = failure_rates(
    ...     ["ic/digital", "ic/fpga"], LifeProfile((reference,)), "LQFP-64",
    ...     temp_rise=0, pi_pm=1, pi_process=1, pi_ruggedising=1,
    ... )
    >>> chips.lambda_fit.round(3).tolist()  # the dies' own rates
    [0.021, 0.076]
    """
    names, packages, pin_counts, option_texts, placements, *numbers = as_columns(
        part,
        package,
        pins,
        options,
        placement,
        stress,
        temp_rise,
        pi_pm,
        pi_process,
        pi_ruggedising,
    )
    count, phases = len(names), len(profile.phases)
    prediction = Prediction(
        lambda_fit=np.full(count, np.nan),
        breakdown_fit=np.full((count, phases, len(stresses.MECHANISMS)), np.nan),
        pi_induced=np.full((count, phases), np.nan),
        pi_pm=np.full(count, np.nan),
        pi_process=np.full(count, np.nan),
        placement=np.full(count, np.nan),
        pi_ruggedising=np.full(count, np.nan),
        models=[None] * count,
    )
    keys = ("stress", "temp_rise", "pi_pm", "pi_process", "pi_ruggedising")
    inputs = {key: np.array(column, np.float64) for key, column in zip(keys, numbers, strict=True)}
    inputs["placement"] = _placements(placements, prediction.errors)

    alike: dict[tuple[Any, ...], list[int]] = {}
    for index, key in enumerate(zip(names, packages, pin_counts, option_texts, strict=True)):
        alike.setdefault(key, []).append(index)
    for (name, package_name, pin_count, option_text), indices in alike.items():
        try:
            part_model = model(
                str(name or ""),
                _word(package_name),
                pin_count,
                option_text or "",
                tuple(user_models),
            )
        except InputError as error:
            prediction.errors.update(dict.fromkeys(indices, error))
        else:
            _Group(part_model, np.array(indices), inputs, prediction).rate(profile)
    if errors == "raise" and prediction.errors:
        raise prediction.errors[min(prediction.errors)]
    return prediction


class _Group:
    """The parts that share a model. Checking an input drops the parts that it fails."""

    def __init__(
        self, shared: Model, indices: Indices, inputs: dict[str, FloatArray], into: Prediction
    ) -> None:
        self.model = shared
        self.indices = indices
        self.inputs = inputs
        self.into = into
        if into.errors:
            self.indices = indices[[index not in into.errors for index in indices.tolist()]]

    def rate(self, profile: LifeProfile) -> None:
        part, into = self.model, self.into
        self._check_inputs()
        if not len(self.indices):
            return
        lookup = Lookup(part.edition)
        physical = self._physical_rates(profile, lookup)
        for remark in (
            *part.remarks,
            *lookup.remarks,
            *profile.remarks,
            *profile.application_remarks,
        ):
            self._remark(remark, self.indices)

        if part.fixed_placement is None:
            placement = self._factor("placement")
        else:
            given = self._input("placement")
            differs = ~np.isnan(given) & (given != part.fixed_placement)
            self._remark(ignored("placement", part.family), self.indices[differs])
            placement = np.full(len(self.indices), part.fixed_placement)
        pi_pm, pi_process = self._factor("pi_pm"), self._factor("pi_process")
        ruggedising = self._factor("pi_ruggedising")
        exposure = placement[:, None] * profile.pi_application * ruggedising[:, None]
        induced = factors.induced_by(exposure, part.sensitivity)
        quality = pi_pm * pi_process * part.family_factor
        physical *= (profile.weights * induced * quality[:, None])[:, :, None]

        into.breakdown_fit[self.indices] = physical
        into.lambda_fit[self.indices] = physical.sum(axis=(1, 2))
        into.pi_induced[self.indices] = induced
        into.pi_pm[self.indices] = pi_pm
        into.pi_process[self.indices] = pi_process
        into.placement[self.indices] = placement
        into.pi_ruggedising[self.indices] = ruggedising
        for index in self.indices.tolist():
            into.models[index] = part

    def _check_inputs(self) -> None:
        part = self.model
        if part.stress_meaning:
            self._require("stress", _STRESS, _NO_STRESS.format(meaning=part.stress_meaning))
        if part.takes_rise:
            self._require("temp_rise", stresses.TEMP_RISE, _NO_RISE)
        for name in ("placement", "pi_pm", "pi_process", "pi_ruggedising"):
            self._require(name, factors.POSITIVE[name], None)
        if not part.takes_rise:
            heated = np.nan_to_num(self._input("temp_rise")) != 0
            self._remark(ignored("temp_rise", part.family), self.indices[heated])

    def _physical_rates(self, profile: LifeProfile, lookup: Lookup) -> FloatArray:
        part = self.model
        powered, ambient = profile.column("powered"), profile.column("ambient_degc")
        damp = 1.0 if part.humid_while_powered else 1 - powered
        rates = np.zeros((len(self.indices), len(profile.phases), len(stresses.MECHANISMS)))
        thermal, case, solder, humidity, mechanical, chemical = rates.transpose(2, 0, 1)
        if part.thermal:
            stress, rise = self._input("stress")[:, None], self._input("temp_rise")[:, None]
            thermal += powered * part.thermal(ambient, stress, rise)
        laws = profile.once(
            ("laws", part.humidity_ea_ev), lambda: _laws(profile, part.humidity_ea_ev)
        )
        case += part.case * laws[0]
        solder += part.solder * laws[1]
        humidity += part.humidity * damp * laws[2]
        mechanical += part.mechanical * laws[3]
        if part.chemical:
            chemical += part.chemical * stresses.chemical(profile, lookup)
        if part.overheating:
            rates *= part.overheating(ambient)[:, None]
        return rates

    def _input(self, name: str) -> FloatArray:
        return self.inputs[name][self.indices]

    def _require(self, name: str, bounds: Bounds, missing: Text | None) -> None:
        values = self._input(name)
        checked = ~np.isnan(values) if missing is None else True
        if not np.count_nonzero(checked):
            return
        refused: BoolArray = ~within(values, bounds) & checked
        if not np.count_nonzero(refused):
            return
        for index, value in zip(
            self.indices[refused].tolist(), values[refused].tolist(), strict=True
        ):
            blank = missing is not None and math.isnan(value)
            error = (
                InputError("missing_input", missing) if missing and blank else bounds.error(value)
            )
            self.into.errors[index] = error
        self.indices = self.indices[~refused]

    def _factor(self, name: str) -> FloatArray:
        """Return a factor for each part, with the default where it was not given."""
        values = self._input(name)
        blank = np.isnan(values)
        blanks = np.count_nonzero(blank)
        if blanks < len(values):
            unusual = ~blank & ~within(values, factors.GUIDE_RANGES[name])
            if np.count_nonzero(unusual):
                self._remark(factors.beyond_the_guide(name), self.indices[unusual])
        if blanks:
            default, remarks = _default(name, self.model.edition, self.model.family)
            values[blank] = default
            for remark in remarks:
                self._remark(remark, self.indices[blank])
        return values

    def _remark(self, remark: Remark, indices: Indices) -> None:
        if len(indices):
            self.into.remarks.setdefault(remark, []).extend(indices.tolist())


@cache
def _default(name: str, edition: str, family: str) -> tuple[float, tuple[Remark, ...]]:
    lookup = Lookup(edition)
    if name == "placement":
        default = factors.pi_placement("digital_non_interface")
    else:
        kind = "active" if family in ACTIVE_FAMILIES else "other"
        default = lookup.value("defaults", name, kind if name == "pi_pm" else "", borrow=True)
    return default, (default_applied(name, default), *lookup.remarks)


def _laws(profile: LifeProfile, humidity_ea_ev: float) -> list[FloatArray]:
    return [
        stresses.case_cycling(profile),
        stresses.solder_cycling(profile),
        stresses.humidity(profile, humidity_ea_ev),
        stresses.vibration(profile),
    ]


def _word(item: object) -> str | None:
    return None if item is None else str(item)


def _placements(column: Sequence[Any], errors: dict[int, InputError]) -> FloatArray:
    values: dict[str, float] = {}
    unknown: dict[str, InputError] = {}
    for label in {item for item in column if isinstance(item, str)}:
        try:
            values[label] = factors.pi_placement(label)
        except InputError as error:
            values[label], unknown[label] = math.nan, error
    if unknown:
        errors.update(
            {index: unknown[item] for index, item in enumerate(column) if item in unknown}
        )
    return np.array([values.get(item, item) for item in column], dtype=np.float64)
