"""When two names are the same, and when they are nearly so."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache

_ALIKE = str.maketrans("’‘`´–—−", "''''---", "\u200b\u200c\u200d\u2060\ufeff\u00ad")
_NONE = re.compile(
    r"|-+|n/?a|nil|none|no|non|ras|neant|aucune?|sans|tbd|\?+"
    r"|(no|pasd'|sans|aucune?)(effec?ts?|action|detection)"
)
_MOST_COMPARED = 300


@lru_cache(maxsize=65536)
def same(name: str) -> str:
    """Drop case, accents and spacing. Signs stay: +5 V is not -5 V.

    >>> same(" Perte  de l’Entrée. ")
    "pertedel'entree"
    """
    if not name.isascii():
        letters = unicodedata.normalize("NFKD", name.translate(_ALIKE)).replace("œ", "oe")
        name = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "".join(name.casefold().split()).rstrip(".")


def says_none(text: str) -> bool:
    return bool(_NONE.fullmatch(same(text)))


def closest(key: str, keys: Collection[str]) -> str | None:
    """Return the key that `key` is likeliest to be a slip for. Other digits make another name."""
    if len(keys) > _MOST_COMPARED:
        return None
    digits = re.findall(r"\d+", key)
    others = [other for other in keys if other != key and re.findall(r"\d+", other) == digits]
    return next(iter(difflib.get_close_matches(key, others, 1, cutoff=0.85)), None)


def one_letter_apart(keys: Collection[str]) -> Iterator[tuple[str, str]]:
    """Yield the pairs that differ by one letter, inside names long enough for it to be a slip."""
    seen: dict[str, str] = {}
    for key in keys:
        if not 8 <= len(key) <= 200:
            continue
        # A last letter may be an index, as in "channel A": only an added one counts there.
        forms = [key[:n] + key[n + 1 :] for n in range(len(key) - 1) if key[n].isalpha()]
        earlier = next((seen[form] for form in (key, *forms) if form in seen), None)
        if earlier is None and key[-1].isalpha():
            earlier = key[:-1] if key[:-1] in keys else None
        if earlier:
            yield earlier, key
        seen.update(dict.fromkeys([key, *forms], key))
