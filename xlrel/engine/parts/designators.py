"""Expands a cell of designators: `R1-R3, R7` or `C1,4,5`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from xlrel.findings import InputError
from xlrel.language import Text

MAX_RANGE = 10_000

_RANGE_MARK = re.compile(
    r"(?<=\d)\s*(?:\.{2,3}|[-–—~…]|\s(?:to|thru|à)\s)\s*(?=[^\s,;]*\d)", re.IGNORECASE
)
_SEPARATOR = re.compile(r"[\s,;|]+|(?<=\d)/(?=[A-Za-z]+\d)")
_RANGE = re.compile(r"(?P<prefix>.*\D|)(?P<first>\d{1,9})-(?P<again>.*\D|)(?P<last>\d{1,9})")
_NUMBERED = re.compile(r"(.*\D)\d+")
_PREFIX = re.compile(r"[^\W\d_]+\$?(?=_?[\d?*])")
_USUAL = re.compile(r"[A-Za-z]{1,6}[$_]?(?:\d+[A-Za-z]?(?:[_.]\w+)?|\?|\*+)")


def expand(text: str, quantity: float | None = None) -> list[str]:
    """Return each designator. `quantity` settles whether `J1-2` is one part or a range.

    >>> expand("R37,R48-R50 C1,4 USB-UART1")
    ['R37', 'R48', 'R49', 'R50', 'C1', 'C4', 'USB-UART1']

    Words in lower case with no number are one name, unless the quantity counts them.

    >>> expand("Latching relay"), expand("BOOT RESET")
    (['Latching relay'], ['BOOT', 'RESET'])
    """
    tokens = [token for token in _SEPARATOR.split(_RANGE_MARK.sub("-", text)) if token]
    if text != text.upper() and not re.search(r"[\d?*]", text) and quantity != len(tokens):
        return [name for piece in re.split(r"[,;|\n]", text) if (name := " ".join(piece.split()))]
    names: list[str] = []
    for token in tokens:
        before = _NUMBERED.fullmatch(names[-1]) if names else None
        inherited = before[1] if before and re.fullmatch(r"\d+(-\d+)?", token) else ""
        span = _RANGE.fullmatch(inherited + token)
        if (
            span is None
            or not span["prefix"]
            or span["again"].casefold() not in ("", span["prefix"].casefold())
        ) or (
            not span["again"]
            and (quantity == len(tokens) or int(span["last"]) <= int(span["first"]))
        ):
            names.append(inherited + token)
        else:
            names += _between(span)
    return names


def compact(names: Sequence[str], most: int | None = None) -> str:
    """Write designators with their runs as ranges, and only the first `most` of those.

    >>> compact(["R1", "R2", "R3", "R7", "C1"], most=2)
    'R1-R3, R7 +1'
    """
    runs: list[list[str]] = []
    for name in names:
        before = re.fullmatch(r"(.*\D)(\d{1,9})", runs[-1][-1]) if runs else None
        if before and name == f"{before[1]}{int(before[2]) + 1}":
            runs[-1].append(name)
        else:
            runs.append([name])
    rest = sum(map(len, runs[most:])) if most else 0
    text = ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs[:most]
    )
    return f"{text} +{rest}" if rest else text


def prefix(designator: str) -> str:
    """Return the letters before the number, in capitals; "" for a name such as `POWER`."""
    match = _PREFIX.match(designator)
    return match[0].upper() if match else ""


def looks_like_designators(text: str) -> bool:
    return bool(_USUAL.fullmatch(re.split(r"[\s,;|/~–-]|\.\.", text.strip())[0]))


def _between(span: re.Match[str]) -> list[str]:
    first, last = int(span["first"]), int(span["last"])
    if not 0 <= last - first < MAX_RANGE:
        cause = Text(
            "{range} is not a range of designators: it runs backwards, or has over {most}. Correct "
            "it.",
            "{range} n'est pas une suite de repères : elle est à l'envers, ou en compte plus de "
            "{most}. Corrigez-la.",
        )
        raise InputError("unreadable_input", cause.format(range=span[0], most=MAX_RANGE))
    width = len(span["first"]) if span["first"].startswith("0") else 0
    return [f"{span['prefix']}{number:0{width}}" for number in range(first, last + 1)]
