"""Which of the handbook's parts a line of a bill of materials is, once it has been recognised."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from xlrel.engine.fides.choice import Choice
from xlrel.engine.mil217.options import parse
from xlrel.engine.mil217.tables import PARTS, table
from xlrel.engine.parts.recognition import KINDS, Recognition, Wording
from xlrel.language import Text

_WIDTHS = (("8", r"\b(AT(MEGA|TINY|90)|STM8|PIC1[0268])"), ("16", r"\b(MSP430|PIC24|DSPIC)"))
_FREQUENCY = re.compile(r"(?<![\w.,])(\d+(?:[.,]\d+)?) ?([KM])HZ")
_FIGURES = {"capacitor": ("farads", "capacitance", 1e6), "resistor": ("watts", "rated_power", 1.0)}


@dataclass
class HandbookChoice:
    """`known` are options that the line states; `guessed` are xlrel's, for part stress alone."""

    part: str | None = None
    known: dict[str, str] = field(default_factory=dict)
    guessed: dict[str, str] = field(default_factory=dict)
    assumed: Text | None = None
    obstacle: Text | None = None
    elements: float = 1


def choose(found: Recognition, wording: Wording, fides: Choice) -> HandbookChoice:
    """`fides` is the same line's FIDES part, which already sums up its type."""
    name = fides.part or found.kind or ""
    row = next((row for row in table("choices") if name.startswith(row["recognised"])), None)
    if row is None:
        if found.kind and set(found.clues) != {"prefix"}:
            text = Text(
                "{kind}: MIL-HDBK-217F has no model for it",
                "{kind} : le MIL-HDBK-217F n'en a pas de modèle",
            )
            return HandbookChoice(obstacle=text.format(kind=KINDS[found.kind]))
        return HandbookChoice(obstacle=fides.obstacle or Text("not recognised", "non reconnu"))
    choice, words = (
        HandbookChoice(row["part"], guessed=parse(row["options"])),
        " ".join([wording.value, wording.description, *wording.numbers]).upper(),
    )
    stands_in = bool(row["stands_in"]) or "part" in fides.assumed
    if "microprocessor" in row["part"]:
        choice.part = next(
            (
                f"ic_mos_microprocessor_{bits}"
                for bits, pattern in _WIDTHS
                if re.search(pattern, words)
            ),
            row["part"],
        )
    if row["part"] == "capacitor_cdr" and found.details.get("mounting") == "tht":
        choice.part = "capacitor_cc" if "ceramic_1" in name else "capacitor_ck"
    if stands_in:
        choice.assumed = Text("as: {part}", "comme : {part}").format(
            part=PARTS.labels[choice.part or ""]
        )
    figure, option, factor = _FIGURES.get(row["part"].partition("_")[0], ("", "", 0.0))
    if found.figures.get(figure):
        choice.known[option] = f"{found.figures[figure] * factor:.6g}"
    if row["part"].startswith("ic_"):
        choice.guessed["package"] = "plastic"
        if fides.pins:
            (choice.guessed if "pins" in fides.assumed else choice.known)["pins"] = (
                f"{fides.pins:g}"
            )
    if row["part"] == "quartz_crystal" and (match := _FREQUENCY.search(words)):
        choice.known["frequency"] = f"{match[1].replace(',', '.')} {match[2]}Hz"
    if name.startswith(("discrete/", "led/", "optocoupler/")):
        choice.elements = fides.options.get("elements", 1)
    return choice
