"""Text that users read, kept in English and French until the language is known."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "fr"]
LANGUAGES: tuple[Language, ...] = ("en", "fr")


@dataclass(frozen=True, slots=True)
class Text:
    """One message or label in both languages.

    >>> Text("{x} is low", "{x} est faible").format(x=0.5).render("fr")
    '0,5 est faible'
    """

    en: str
    fr: str

    def render(self, language: Language) -> str:
        return self.fr if language == "fr" else self.en

    def format(self, **fields: object) -> Text:
        """Fill the `{fields}`; numbers and nested texts follow each language."""
        return Text(
            self.en.format_map({name: spell(value, "en") for name, value in fields.items()}),
            self.fr.format_map({name: spell(value, "fr") for name, value in fields.items()}),
        )

    def capitalised(self) -> Text:
        """Give its capital to a message written to follow a place, unless it starts with a name."""
        return Text(
            *(
                t if "_" in t.partition(" ")[0] or "α" <= t[:1] <= "ω" else t[:1].upper() + t[1:]
                for t in (self.en, self.fr)
            )
        )

    def __add__(self, other: Text) -> Text:
        """Put two sentences one after the other."""
        return Text(f"{self.en} {other.en}".strip(), f"{self.fr} {other.fr}".strip())


WROTE = Text("Wrote {path}", "Écrit : {path}")
NOTHING = Text("", "")


def spell(value: object, language: Language) -> str:
    """Write a value inside a sentence."""
    if isinstance(value, Text):
        return value.render(language)
    if isinstance(value, float):
        digits = f"{value:.10g}"
        return digits.replace(".", ",") if language == "fr" else digits
    return str(value)


def listing(items: Iterable[object], most: int | None = None) -> Text:
    """Join items with commas, and count those beyond the first `most`.

    >>> listing(["A1", "A2", "A3"], most=2).en
    'A1, A2 and 1 more'
    """
    every = list(items)
    shown = every[:most]
    text = Text(*(", ".join(spell(item, language) for item in shown) for language in LANGUAGES))
    rest = len(every) - len(shown)
    if not rest:
        return text
    return text + Text(f"and {rest} more", f"et {rest} autre{'s' if rest > 1 else ''}")


def located(place: str | Text, message: Text) -> Text:
    """Put the place of a fault before its message."""
    return Text("{place}: {message}", "{place} : {message}").format(place=place, message=message)
