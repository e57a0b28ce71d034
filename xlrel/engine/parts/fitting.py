"""The many ways of marking a part as not fitted."""

from __future__ import annotations

import re
from collections.abc import Sequence

from xlrel.engine.parts.designators import expand, looks_like_designators
from xlrel.engine.parts.rules import plain
from xlrel.findings import InputError
from xlrel.words import fold

_VERBS = "POPULATE|POP|PLACE|FIT|MOUNT|INSTALL|STUFF|ASSEMBLE|LOAD|SOLDER"
_PARTICIPLES = "POPULATED|PLACED|FITTED|MOUNTED|INSTALLED|STUFFED|ASSEMBLED|LOADED"
# "Do not mount upside down" is an instruction about a part that is fitted.
_PHRASE_END = r"(?=\s*(?:$|[^\w\s]|(?:BY DEFAULT|FOR|IN|IF|UNLESS|PAR|POUR|SI)\b|[A-Z]{1,4}\d))"
_MARK = re.compile(
    r"\b(?:DN[PFIM]|D\.N\.[PFI]|NO[ -]?(?:POP|FIT|STUFF|MOUNT)|UN(?:POPULATED|FITTED|MOUNTED))\b"
    rf"|\b(?:(?:DO ?NOT|DON'?T)[ -]?(?:{_VERBS})|NOT[ -]?(?:{_PARTICIPLES})"
    r"|LEAVE (?:EMPTY|OPEN|OFF)"
    r"|NON[ -](?:MONTE|CABLE|EQUIPE|IMPLANTE|POSE)E?S?|NE PAS (?:MONTER|CABLER|EQUIPER|POSER)"
    rf"|NICHT BESTUCK(?:T|EN)){_PHRASE_END}|不贴"
)
# These two letters mean other things too: nanofarad, normally closed, not applicable.
_SHORT = "N[FSMCPAI]"
_WRAPPED = re.compile(rf"^{_SHORT}\s*(?:\(|/\s*(?!NO\b)\w)")
_ALONE = re.compile(r"\W*N[./]?[FSMCPI]\W*")
_AFTER_A_VALUE = re.compile(r"^[\d.,]+\s?(?:[PNUM][FH]?|[RK]|OHMS?)\d*\b.*[(/,\s]N[FSMCPI]\)?$")
_LISTED = re.compile(r"\bN[FM]\s*[(:]")
_NO = frozenset(("no", "n", "non", "false", "faux", "0", "nein", "none"))
_YES = frozenset(("yes", "y", "oui", "o", "true", "vrai", "1", "x", "ja"))
_FITTED = frozenset(("fitted", "fit", "populate", "populated", "place", "mount", "monte", "ok"))


def by_value(text: str, designators: Sequence[str]) -> set[str]:
    """Return the designators that a value such as `47k, DNP` or `NA(10k)` marks as not fitted."""
    words = plain(text)
    if _LISTED.match(words) and looks_like_designators(words[2:].strip(" (:)")):
        return by_note(text, designators)
    if _WRAPPED.match(words) or _ALONE.fullmatch(words) or _AFTER_A_VALUE.match(words):
        return _named(text, designators)
    return by_note(text, designators)


def by_note(text: str, designators: Sequence[str]) -> set[str]:
    """The same for a note or a description, which may name only some: `NF(C12 C19)`."""
    words = plain(text)
    if _LISTED.search(words):
        return _named(text, designators, otherwise=())
    return _named(text, designators) if _MARK.search(words) else set()


def is_mark(text: str) -> bool:
    """Tell whether a cell is nothing but a mark, which is all that counts in other columns."""
    return len(text) < 24 and bool(_MARK.fullmatch(plain(text).strip(" .!")))


def by_dnp_column(text: str, designators: Sequence[str]) -> set[str]:
    return set() if fold(text) in _NO | _FITTED else _named(text, designators)


def by_fitted_column(text: str, designators: Sequence[str]) -> set[str]:
    if fold(text) in _YES | _FITTED:
        return set()
    return set(designators) if fold(text) in _NO else by_value(text, designators)


def _named(
    text: str, designators: Sequence[str], otherwise: Sequence[str] | None = None
) -> set[str]:
    """Return those of a line's designators that a mark names, or else all of them."""
    try:
        words = {word.casefold() for word in expand(re.sub(r"[():.](?!\.)(?<!\.\.)", " ", text))}
    except InputError:
        words = set()
    named = {
        name for name in designators if name.casefold() in words and looks_like_designators(name)
    }
    return named or set(designators if otherwise is None else otherwise)
