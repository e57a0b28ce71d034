"""Rates the lines of a study that follow MIL-HDBK-217F."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from xlrel.analyses.prediction.lines import Line
from xlrel.analyses.prediction.methods import COUNT
from xlrel.analyses.prediction.mission import MissionPhase
from xlrel.analyses.settings import Settings
from xlrel.engine import mil217
from xlrel.engine.arrays import FloatArray
from xlrel.engine.fides.choice import Choice
from xlrel.engine.mil217 import options
from xlrel.engine.mil217.choice import choose
from xlrel.engine.mil217.quality import GRADES, NoSuchLevel
from xlrel.engine.mil217.tables import PARTS
from xlrel.engine.systems.redundancy import duty_factor
from xlrel.findings import InputError
from xlrel.functions.models.rows import at
from xlrel.language import Text
from xlrel.quantities import read_number
from xlrel.workbook.tables import Record
from xlrel.workbook.tables.records import first_to_state

_FAMILIES = {
    "ic": "ic",
    "opto_emitter": "led",
    "opto_infrared": "led",
    "opto_display": "led",
    "opto": "optocoupler",
    "laser": "led",
    **dict.fromkeys(
        ["diode", "hf_", "thyristor", "bjt", "fet", "jfet", "gaas", "unijunction", "rf_"],
        "discrete",
    ),
    "resistor": "resistor",
    "capacitor": "capacitor",
    "transformer": "magnetic",
    "coil": "magnetic",
    "quartz": "quartz",
    "pth": "pcb",
    "smt": "pcb",
    "connect": "connector",
    "socket": "connector",
    "relay": "relay",
    "switch": "switch",
    "fuse": "fuse",
}
SEMICONDUCTORS = ("ic", "discrete", "led", "optocoupler")
_HOT_SPOT = 1.1


def settle_handbook(line: Line, records: list[Record], fides: Choice, settings: Settings) -> None:
    """Fill in `line.inputs`: the line's own cells first, then the library's, then the rules'."""

    stated = partial(first_to_state, records)

    guess = choose(line.recognition, line.wording, fides)
    part = guess.part
    if record := stated("mil_part"):
        with at(record, "mil_part"):
            part = PARTS.key(record.text("mil_part") or "")
    elif guess.assumed:
        line.assumed["part"] = guess.assumed
    if part is None:
        line.obstacle = guess.obstacle
        return
    line.family = _family(part)
    is_alike = line.family == _family(guess.part or "")
    given = dict(guess.known) if is_alike else {}
    if (record := stated("pins")) and line.family == "ic":
        given["pins"] = f"{record.needed('pins'):g}"
    for record in reversed(records):
        with at(record, "mil_options"):
            given |= options.parse(record.text("mil_options"))
    guessed = (
        {k: v for k, v in guess.guessed.items() if k not in given}
        if part == guess.part or (is_alike and line.family in ("ic", "resistor"))
        else {}
    )
    if guessed and line.method != COUNT:
        line.assumed["rating"] = Text(*["; ".join(map("=".join, guessed.items()))] * 2)
    rise = line.rise
    if (
        rise is None
        and line.family in SEMICONDUCTORS
        and line.method != COUNT
        and "theta_jc" not in given
    ):
        rise = settings.assumed_rise
        line.assumed["temp_rise"] = Text("rise {x} °C", "échauffement {x} °C").format(x=rise)
    duty = record.needed("duty") if (record := stated("duty")) else 1.0
    line.inputs = {
        "part": part,
        "options": ""
        if line.method == COUNT
        else "; ".join(map("=".join, (guessed | given).items())),
        "quality": _quality(line, stated("mil_quality"), settings),
        "stress": settings.assumed_stress if line.stress is None else line.stress,
        "temp_rise": rise or 0.0,
        "duty": duty,
        "elements": guess.elements if is_alike and "channels" not in given else 1,
        "is_stated": bool(stated("mil_part") or stated("mil_options")),
    }
    if line.inputs["elements"] > 1 and "elements" in fides.assumed:
        line.assumed["elements"] = fides.assumed["elements"]


def _family(part: str) -> str:
    return next((family for start, family in _FAMILIES.items() if part.startswith(start)), "other")


def _quality(line: Line, record: Record | None, settings: Settings) -> float | str:
    word = record.text("mil_quality") or "" if record else settings.quality or "commercial"
    if record is None:
        line.assumed["quality"] = GRADES.labels[word]
    if (GRADES.find(word) or "").startswith("scc") and not settings.cnes:
        cause = Text(
            "European quality levels need the setting CNES rules.",
            "les niveaux de qualité européens demandent le réglage Règles CNES.",
        )
        raise InputError(
            "missing_input",
            cause,
            record.place("mil_quality") if record else settings.places["quality"],
        )
    if record and word[0].isdigit():
        with at(record, "mil_quality"):
            return read_number(word)[0]
    return word


@dataclass
class Handbook:
    """The lines of one method, and their rates in each phase."""

    method: str
    lines: list[Line]
    phases: list[MissionPhase]
    cnes: bool

    def _rates(self, phase: MissionPhase, warmer: float = 0.0) -> mil217.Rates:
        parts, qualities, texts, stresses = (
            [line.inputs[key] for line in self.lines]
            for key in ("part", "quality", "options", "stress")
        )
        if self.method == COUNT:
            return mil217.parts_count(
                parts, phase.environment, qualities, cnes=self.cnes, errors="collect"
            )
        rises = np.array(
            [
                line.inputs["temp_rise"] * (_HOT_SPOT if line.family == "magnetic" else 1)
                for line in self.lines
            ]
        )
        degc = phase.ambient_degc + warmer + rises
        return mil217.part_stress(
            parts,
            phase.environment,
            qualities,
            degc,
            texts,
            stresses,
            cnes=self.cnes,
            errors="collect",
        )

    @cached_property
    def rates(self) -> list[mil217.Rates]:
        """A family that lacks the study's European level takes the military one."""
        for row, error in self._rates(self.phases[0]).errors.items():
            if isinstance(error, NoSuchLevel) and "quality" in (line := self.lines[row]).assumed:
                line.inputs["quality"], line.assumed["quality"] = (
                    "military",
                    GRADES.labels["military"],
                )
        return [self._rates(phase) for phase in self.phases]

    @cached_property
    def weights(self) -> FloatArray:
        """For each phase and line: its share of the time, its duty factor and its elements."""
        total = sum(phase.hours for phase in self.phases)
        return np.array(
            [
                [
                    phase.hours
                    / total
                    * line.inputs["elements"]
                    * (duty_factor(phase.duty * line.inputs["duty"]) if self.cnes else 1)
                    for line in self.lines
                ]
                for phase in self.phases
            ]
        )

    @cached_property
    def each_by_phase(self) -> FloatArray:
        return self.weights * np.array([rates.lambda_fit for rates in self.rates], dtype=np.float64)

    @property
    def counts(self) -> FloatArray:
        return np.array(
            [line.count * line.copies * (line.status == "rated") for line in self.lines]
        )

    def each_when(self, warmer: float) -> FloatArray:
        """Return each rate with every temperature raised."""
        found = [self._rates(phase, warmer) for phase in self.phases]
        for row, error in (item for rates in found for item in rates.errors.items()):
            if self.lines[row].status == "rated":
                raise error
        each: FloatArray = (self.weights * [rates.lambda_fit for rates in found]).sum(axis=0)
        return each
