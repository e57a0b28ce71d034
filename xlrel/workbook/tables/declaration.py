"""A kind of table, declared once: its reader, template and reference page follow from it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from xlrel.language import NOTHING, Language, Text
from xlrel.limits import Bounds
from xlrel.quantities import Quantity
from xlrel.words import Vocabulary, fold


@dataclass(frozen=True, eq=False)
class Column:
    """`holds` is a quantity, a choice of words, or None for free text.

    `spellings` has the other headings of each language, separated by `|`, likeliest first. A
    `numbered` column may come several times, as `MPN`, `MPN2`. A template offers `choices` for
    a column that takes other entries too.
    """

    key: str
    heading: Text
    holds: Quantity | Vocabulary | None = None
    bounds: Bounds | None = None
    required: bool = False
    spellings: Text = NOTHING
    help: Text = NOTHING
    numbered: bool = False
    width: float = 14
    choices: Vocabulary | None = None

    def headings(self, language: Language) -> list[str]:
        others = self.spellings.render(language)
        return [self.heading.render(language), *filter(None, others.split("|"))]

    def title(self, language: Language) -> str:
        """The heading with its unit, as a template shows it."""
        heading = self.heading.render(language)
        unit = self.holds.unit if isinstance(self.holds, Quantity) else ""
        return f"{heading} ({unit})" if unit and unit != heading else heading


Measure = tuple[Quantity, Bounds]


def column(
    key: str,
    en: str,
    fr: str,
    holds: Measure | Vocabulary | None,
    help_en: str,
    help_fr: str,
    *,
    required: bool = False,
    width: float = 14,
) -> Column:
    """Declare a column in short. In each language its other spellings follow, after `|`."""
    (first_en, _, others_en), (first_fr, _, others_fr) = en.partition("|"), fr.partition("|")
    heading, bounds = Text(first_en, first_fr), None
    if isinstance(holds, tuple):
        bounds = replace(holds[1], name=heading, unit=holds[0].unit)
    content = holds[0] if isinstance(holds, tuple) else holds
    return Column(
        key,
        heading,
        content,
        bounds,
        required,
        Text(others_en, others_fr),
        Text(help_en, help_fr),
        width=width,
    )


@dataclass(frozen=True, slots=True)
class Spelling:
    """A known heading. The lower its rank, the surer it is; it may be of both languages."""

    column: Column
    rank: int
    language: Language | None


@dataclass(frozen=True, eq=False)
class TableKind:
    """Beside its required columns, a table must have all those of one of the sets in `one_of`.

    A row with fewer than `least` known headings is no heading row.
    """

    name: Text
    columns: tuple[Column, ...]
    one_of: tuple[tuple[str, ...], ...] = ()
    least: int = 2

    def __getitem__(self, key: str) -> Column:
        return self._by_key[key]

    @cached_property
    def _by_key(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}

    @cached_property
    def spellings(self) -> dict[str, Spelling]:
        known: dict[str, Spelling] = {}
        languages: tuple[Language, ...] = ("en", "fr")
        for column in self.columns:
            for language in languages:
                for rank, heading in enumerate(column.headings(language)):
                    old = known.setdefault(fold(heading), Spelling(column, rank, language))
                    if old.column is not column:
                        raise ValueError(f"{heading!r} names two columns of {self.name.en}")
                    if old.language != language:
                        known[fold(heading)] = Spelling(column, min(rank, old.rank), None)
        return known
