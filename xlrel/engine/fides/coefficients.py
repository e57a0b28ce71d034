"""The coefficient tables of `data/`, and a record of the rows that a model takes from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from xlrel.engine.data import data_rows
from xlrel.findings import InputError, Remark
from xlrel.language import Text

EDITIONS = ("2022", "2009")
DEFAULT_EDITION = "2022"

Row = Mapping[str, str]
_PROVENANCE = ("edition", "origin", "confirmed_by", "disputed")


def table(name: str) -> tuple[Row, ...]:
    return data_rows(__package__, f"{name}.csv")


@cache
def rows(name: str, **keys: str) -> tuple[Row, ...]:
    """Return the rows of a table, in any edition, whose columns have the given values."""
    return tuple(row for row in table(name) if all(row[key] == keys[key] for key in keys))


@cache
def constant(parameter: str, option: str = "") -> float:
    """Return a constant of the laws, which both editions share."""
    (value,) = {row["value"] for row in rows("constants", parameter=parameter, option=option)}
    return float(value)


@dataclass(frozen=True, slots=True)
class Origin:
    """One table row behind a result: its figures, and where they were published."""

    table: str
    figures: tuple[tuple[str, str], ...]
    edition: str
    source: str
    disputed: bool


@dataclass
class Lookup:
    """Reads the tables for one edition, and notes each row read and each doubt about it."""

    edition: str
    origins: list[Origin] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def row(self, name: str, subject: str | Text, *, borrow: bool = False, **keys: str) -> Row:
        """Return this edition's row; with `borrow`, else the other's, with a remark."""
        candidates = rows(name, **keys)
        own = [row for row in candidates if self.edition in row["edition"]]
        if own:
            return self.use(name, own[0], subject)
        other = candidates[0]["edition"]
        if not borrow:
            raise self.lacks(subject, other)
        self.borrowed(subject, other)
        return self.use(name, candidates[0], subject)

    def value(self, name: str, parameter: str, option: str = "", *, borrow: bool = False) -> float:
        subject = f"{parameter} ({option})" if option else parameter
        row = self.row(name, subject, borrow=borrow, parameter=parameter, option=option)
        return float(row["value"])

    def use(self, name: str, row: Row, subject: str | Text) -> Row:
        figures = tuple((key, row[key]) for key in row if row[key] and key not in _PROVENANCE)
        disputed = bool(row["disputed"])
        self.origins.append(Origin(name, figures, row["edition"], row["origin"], disputed))
        if disputed:
            text = Text(
                "The sources disagree on the FIDES {edition} figure for {subject}. "
                "Check it in the guide before you sign the result.",
                "Les sources divergent sur la valeur FIDES {edition} de {subject}. "
                "Vérifiez-la dans le guide avant de signer le résultat.",
            ).format(edition=self.edition, subject=subject)
            self.remarks.append(Remark("warning", "disputed_coefficient", text))
        return row

    def borrowed(self, subject: str | Text, other: str) -> None:
        text = Text(
            "{subject}: taken from FIDES {other}, as xlrel has no {edition} figure for it.",
            "{subject} : repris de FIDES {other}, faute de valeur {edition} dans xlrel.",
        ).format(subject=subject, other=other, edition=self.edition)
        self.remarks.append(Remark("note", "other_edition", text))

    def lacks(self, subject: str | Text, other: str) -> InputError:
        cause = Text(
            "{subject} is not in xlrel's FIDES {edition} tables. It is in those of {other}: "
            'add the option "edition={other}".',
            "{subject} ne figure pas dans les tables FIDES {edition} de xlrel, mais dans celles "
            "de {other} : ajoutez l'option « edition={other} ».",
        )
        return InputError(
            "not_in_tables", cause.format(subject=subject, edition=self.edition, other=other)
        )

    def default(self, name: str, value: float | str) -> None:
        self.remarks.append(default_applied(name, value))


def default_applied(name: str, value: float | str) -> Remark:
    text = Text(
        "{name} was not given: its default, {value}, is used.",
        "{name} n'est pas renseigné : sa valeur par défaut, {value}, est utilisée.",
    )
    return Remark("note", "default_applied", text.format(name=name, value=value))
