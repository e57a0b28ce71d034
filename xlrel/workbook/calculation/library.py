"""What the calculation needs from the worksheet functions that it calls."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Protocol

from xlrel.findings import InputError, Remark
from xlrel.language import Language, Text
from xlrel.workbook.values import Value


@dataclass(slots=True)
class Outcome:
    """The result of one call.

    `errors` are the reasons for the error values in it. `passed_on` says which argument already
    was an error. `language` is that of the headings of a table that the call read.
    """

    value: Value
    errors: tuple[InputError, ...] = ()
    remarks: tuple[Remark, ...] = ()
    passed_on: Text | None = None
    language: Language | None = None


class Library(Protocol):
    @property
    def names(self) -> Collection[str]: ...

    def takes_table(self, name: str, position: int) -> bool:
        """Tell whether an argument is a range by nature, rather than one value."""

    def call_all(self, name: str, calls: Sequence[Sequence[Value]]) -> list[Outcome]:
        """Make many calls of one function together."""
