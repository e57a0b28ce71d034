"""The recognition rules of `data/`, and the form of text that they are written for."""

from __future__ import annotations

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

_BEFORE_CAPITALS = str.maketrans(
    {"µ": "u", "μ": "u", "Μ": "u", "Ω": " ohm", "ω": " ohm", "_": " ", "’": "'"}
)


@lru_cache(maxsize=16384)
def plain(text: str) -> str:
    """Return text in capitals, without accents or underscores, and with decimal points.

    >>> plain("Résistance_CMS 4,7 µF")
    'RESISTANCE CMS 4.7 UF'
    """
    letters = unicodedata.normalize("NFKD", text[:500]).translate(_BEFORE_CAPITALS).upper()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    pointed = re.sub(
        r"(?<![\w.])(\d+),(\d{1,3})(?= ?(?:[PNUMK]?[FHVWA]|[PNUKMR%]|MM|[KM]HZ)\b|%|$)",
        r"\1.\2",
        bare,
    )
    return " ".join(pointed.split())


@dataclass(frozen=True, slots=True)
class Rule:
    """`fields` are where the pattern is sought. The other columns of its file are in `gives`."""

    fields: tuple[str, ...]
    pattern: re.Pattern[str]
    gives: dict[str, str]


@cache
def rules(name: str) -> tuple[Rule, ...]:
    """Read a tab-separated file, whose lines that start with # are comments."""
    text = files(__package__).joinpath("data", f"{name}.tsv").read_text(encoding="utf-8")
    lines = [line for line in text.splitlines() if line and not line.startswith("#")]
    return tuple(
        Rule(tuple(row.pop("in").split()), re.compile(row.pop("pattern")), row)
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    )
