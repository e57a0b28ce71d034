"""What a rating's cell holds: a number, a word of a scale, or nothing yet."""

from __future__ import annotations

import re
from functools import lru_cache

from xlrel.findings import InputError
from xlrel.functions.fmeca_sheet.labels import words
from xlrel.quantities import read_number, tidy
from xlrel.workbook.values import Date, Scalar

_NOT_YET = re.compile(r"|[-–—/?]+|n[./]?[ac]\.?|tb[dc]|s\.?o\.?|à (?:définir|coter)", re.IGNORECASE)
_NUMBER_AND_WORD = re.compile(
    r"(\d+(?:[.,]\d+)?) ?[-–:=(] ?[^\W\d].*|\D+ ?[(\[=:] ?(\d+(?:[.,]\d+)?)[)\]]?"
)
_CLASS = re.compile(r"(?:(?:cat\w*|class\w*) )?(?:(iv|i{1,3})\b.*|([1-4]) ?(?:sh)? ?(?:r|sp|s)?)")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

# A word's rank only orders it. A whole rank is also its ECSS number, where ECSS has the word.
_PLAIN = {
    0.5: "none|aucune?|nulle?|very low|tres faible",
    1.1: "low|faible|basse?",
    2.1: "medium|moderate|moyen(?:ne)?|moderee?",
    3.1: "high|forte?|elevee?|haute?",
    3.9: "very high|extreme|tres forte?|tres elevee?",
}
_SEVERITIES = _PLAIN | {
    0.6: "no effect|sans effet|insignifi[ac]+nte?",
    1.0: "negligible|negligeable|minor|mineure?",
    2.0: "major|majeure?|marginale?",
    2.5: "serious|severe|grave|significan?ti?[fv]?e?",
    3.0: "critical|critique",
    3.5: "hazardous|dangereu\\w+|tres grave",
    4.0: "catastrophic|catastrophique",
}
_OCCURRENCES = _PLAIN | {
    0.7: "extremely (?:unlikely|improbable)|very unlikely|improbable|tres rare|incredible",
    1.0: "extremely remote|extremement rare",
    1.5: "rare",
    1.8: "unlikely|peu probable",
    2.0: "remote",
    2.8: "possible",
    3.0: "occasional|occasionnel(?:le)?",
    3.8: "likely|reasonably probable",
    4.0: "probable",
    5.1: "frequente?|very likely|tres probable|(?:almost |quasi )?certaine?",
}
_WORDS = {"severity": _SEVERITIES, "occurrence": _OCCURRENCES}


def is_unrated(cell: Scalar) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_NOT_YET.fullmatch(tidy(cell))))


def number_in(cell: Scalar) -> float | None:
    """Return the number of `8`, `8 - High` or `high (0.99)`. A date is not one."""
    if isinstance(cell, float):
        return None if isinstance(cell, Date) else cell
    return _number_in_text(cell) if isinstance(cell, str) else None


@lru_cache(maxsize=4096)
def _number_in_text(text: str) -> float | None:
    if re.fullmatch(
        r"(?i)\d+[-/ ](?:jan|f[eé][bv]|mar|a[pv]r|ma[iy]|ju|a[ou]|sep|oct|nov|d[eé]c)\w{0,6}\.?",
        text,
    ):
        return None
    both = _NUMBER_AND_WORD.fullmatch(tidy(text))
    try:
        return read_number(
            both[1] or both[2] if both else text,
            decimal_mark=",".join(re.findall("[.,]", text)[-1:]) or None,
        )[0]
    except InputError:
        return None


@lru_cache(maxsize=4096)
def word_rank(rating: str, text: str) -> float | None:
    """Return the rank of a word of a scale. `Critical to Catastrophic` takes the worse."""
    ranks = [
        next((rank for rank, rule in _WORDS[rating].items() if re.fullmatch(rule, part)), None)
        for part in re.split(r" (?:to|a|or|ou) ", words(text.replace("/", " or ")))
    ]
    return None if None in ranks else max(filter(None, ranks), default=None)


@lru_cache(maxsize=4096)
def class_in(text: str) -> int | None:
    """Return the class of `II`, `Cat. 2`, `1SP` or `Critical`: 1 is the worst."""
    if match := _CLASS.fullmatch(words(text)):
        return _ROMAN[match[1]] if match[1] else int(match[2])
    rank = word_rank("severity", text)
    return 5 - int(rank) if rank and rank.is_integer() else None


def letter_rank(text: str) -> float | None:
    """A is the worst or the likeliest, as in MIL-STD-1629A and in the course."""
    match = re.fullmatch(r"([A-Fa-f])(?: ?[-–:(].*)?", tidy(text))
    return float(ord("G") - ord(match[1].upper())) if match else None
