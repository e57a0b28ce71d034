"""What xlrel has to say: remarks on a result, faults in an input, and refusals of a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from xlrel.language import Language, Text, located

Level = Literal["error", "warning", "note"]
LEVELS: tuple[Level, ...] = ("error", "warning", "note")

InputFault = Literal[
    "missing_input",
    "unreadable_input",
    "unknown_word",
    "out_of_range",
    "not_in_tables",
    "too_little_data",
    "no_maximum",
    "faulty_model",
    "model_too_large",
]


@dataclass(frozen=True, slots=True)
class Place:
    """A cell, such as `Profile!D5`."""

    sheet: str
    cell: str

    def __str__(self) -> str:
        plain = self.sheet.replace("_", "").isalnum() and not self.sheet[0].isdigit()
        sheet = self.sheet if plain else "'" + self.sheet.replace("'", "''") + "'"
        return f"{sheet}!{self.cell}"


@dataclass(frozen=True, slots=True)
class Finding:
    """One line of the `xlrel Findings` sheet, and one item of the JSON's `findings`."""

    level: Level
    code: str
    sheet: str | None
    cell: str | None
    message: str


@dataclass(frozen=True, slots=True)
class Remark:
    """A finding before its language is chosen. The engine leaves `place` to its caller."""

    level: Level
    code: str
    text: Text
    place: Place | None = None

    def finding(self, language: Language) -> Finding:
        sheet, cell = (self.place.sheet, self.place.cell) if self.place else (None, None)
        return Finding(self.level, self.code, sheet, cell, self.text.render(language))


class InputError(ValueError):
    """An input that no number can be given for. The message has the cause and the remedy."""

    def __init__(self, code: InputFault, cause: Text, place: Place | None = None) -> None:
        super().__init__(code, cause, place)
        self.code = code
        self.cause = cause
        self.place = place

    @property
    def text(self) -> Text:
        return located(str(self.place), self.cause) if self.place else self.cause

    def __str__(self) -> str:
        return self.text.en


class InputErrors(InputError):
    """Several faults of one table. A cell shows the first; an analysis reports them all."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(errors[0].code, errors[0].cause, errors[0].place)
        self.errors = errors


class Refusal(Exception):
    """A file that cannot be read or written. Nothing was written."""

    def __init__(self, code: str, text: Text) -> None:
        super().__init__(code, text)
        self.code = code
        self.text = text

    def __str__(self) -> str:
        return self.text.en
