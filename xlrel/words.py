"""Words as people type them: in either language, any case, with or without accents."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from xlrel.findings import InputError
from xlrel.language import Text, listing

_SYMBOLS = str.maketrans(
    {"δ": "delta", "∆": "delta", "π": "pi", "∏": "pi", "θ": "theta", "λ": "lambda", "œ": "oe"}
    | {"≤": "<=", "≥": ">="}
)
_SEPARATORS = re.compile(r"[^\w<>]|_")
_LISTED_IN_FULL = 8


@lru_cache(maxsize=65536)
def fold(word: str) -> str:
    """Return what is left of a word without case, accents, spaces and punctuation.

    >>> fold(" Température  max. "), fold("ΔT")
    ('temperaturemax', 'deltat')
    """
    letters = unicodedata.normalize("NFKD", word.casefold().translate(_SYMBOLS))
    return _SEPARATORS.sub("", letters)


def nearest(word: str, known: Iterable[str], most: int = 3) -> list[str]:
    """Return the known words that look most like `word`, best first."""
    by_fold = {fold(candidate): candidate for candidate in known}
    folded = fold(word)[:200]
    close = difflib.get_close_matches(folded, by_fold, most, cutoff=0.6)
    containing = [key for key in by_fold if len(folded) > 2 and folded in key]
    return [by_fold[key] for key in dict.fromkeys(close + containing)][:most]


def suggestion(near: Sequence[str]) -> Text:
    return Text("Did you mean {near}?", "Vouliez-vous dire {near} ?").format(near=listing(near))


class Vocabulary:
    """The words allowed for one choice. Each key has a label and may have other spellings."""

    def __init__(
        self,
        topic: str,
        subject: Text,
        labels: Mapping[str, Text],
        spellings: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        self.topic = topic
        self.subject = subject
        self.labels = dict(labels)
        self._keys: dict[str, str] = {}
        for key, label in labels.items():
            for word in (key, label.en, label.fr, *(spellings or {}).get(key, ())):
                if self._keys.setdefault(fold(word), key) != key:
                    raise ValueError(f"{word!r} names two choices of {topic}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.labels)

    def find(self, word: str) -> str | None:
        return self._keys.get(fold(word))

    def key(self, word: str) -> str:
        """Return the key that a word stands for, or raise an error with the nearest words."""
        key = self.find(word)
        if key is None:
            unknown = Text('"{word}" is not a known {subject}.', "{subject} : « {word} » inconnu.")
            cause = unknown.format(word=word, subject=self.subject) + self._remedy(word)
            raise InputError("unknown_word", cause)
        return key

    def _remedy(self, word: str) -> Text:
        if len(self.labels) <= _LISTED_IN_FULL or not self.topic:
            choices = listing(self.labels.values())
            return Text("Enter one of: {choices}.", "Saisissez au choix : {choices}.").format(
                choices=choices
            )
        words = [w for key, label in self.labels.items() for w in (key, label.en, label.fr)]
        near = list(dict.fromkeys(self._keys[fold(w)] for w in nearest(word, words, most=6)))[:3]
        full_list = Text(
            'XLREL_LIST("{topic}") gives the list.', 'XLREL_LIST("{topic}") en donne la liste.'
        ).format(topic=self.topic)
        return suggestion(near) + full_list if near else full_list
