"""Numbers as people type them: `0,7`, `1 000`, `85 °C`, `30 min`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from xlrel.findings import InputError
from xlrel.language import Text
from xlrel.words import fold

_NUMBER_THEN_UNIT = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)"
    r"(?P<exponent>[eE][+-]?\d+)? ?(?P<unit>.*)"
)
_CLOCK = re.compile(r"(\d+) ?[:hH] ?([0-5]\d)(?::([0-5]\d))?")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3})*")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u2060\ufeff\u00ad"))
_LOOKALIKES = str.maketrans("−–—．，", "---.,")
UNSURE = "?"  # a decimal mark: the numbers around suggest that a point groups thousands


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of number, its unit in xlrel, and the (scale, offset) of each unit users may name."""

    unit: str
    units: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    is_rate: bool = False

    def conversion(self, unit: str) -> tuple[float, float] | None:
        return self.units.get("%" if unit.strip() == "%" else fold(unit))


def _spelt(*groups: tuple[str, float]) -> dict[str, tuple[float, float]]:
    return {word: (scale, 0.0) for words, scale in groups for word in words.split()}


NUMBER = Quantity("", _spelt(("%", 0.01)))
PERCENT = Quantity("%", _spelt(("% rh hr pct percent pourcent", 1)))
# A stress or a reading, in whatever unit its author keeps to.
AS_TYPED = Quantity("", _spelt(("% v a w", 1)))
VOLTS = Quantity("V", _spelt(("v volt volts", 1), ("kv", 1e3)))
HOURS = Quantity(
    "h",
    _spelt(
        ("h hr hrs hour hours heure heures han hyear hyr", 1),
        ("s sec second seconds seconde secondes", 1 / 3600),
        ("min mn mins minute minutes", 1 / 60),
        ("d j day days jour jours", 24),
        ("week weeks semaine semaines", 168),
        ("month months mois", 730),
        ("y yr yrs year years an ans annee annees", 8760),
    ),
)
_CELSIUS, _FAHRENHEIT = "c oc degc celsius", "f of degf fahrenheit"
CELSIUS = Quantity(
    "°C",
    _spelt((_CELSIUS, 1))
    | dict.fromkeys(["k", "kelvin"], (1.0, -273.15))
    | dict.fromkeys(_FAHRENHEIT.split(), (5 / 9, -160 / 9)),
)
CELSIUS_GAP = Quantity("°C", _spelt((f"{_CELSIUS} k kelvin", 1), (_FAHRENHEIT, 5 / 9)))
GRMS = Quantity("Grms", _spelt(("g grms", 1), ("ms2", 1 / 9.80665)))
ELECTRONVOLTS = Quantity("eV", _spelt(("ev", 1), ("mev", 1e-3)))
FIT = Quantity(
    "FIT",
    _spelt(
        ("fit fits 109h 1e9h e9h", 1),
        ("fpmh 106h 1e6h e6h permillionhours", 1e3),
        ("h 1h h1 hour perhour parheure", 1e9),
        ("an year peryear paran", 1e9 / 8760),
    ),
    is_rate=True,
)
MICROMETRES = Quantity("µm", _spelt(("um μm", 1), ("mm", 1000), ("mil mils", 25.4)))


@lru_cache(maxsize=4096)
def tidy(text: str) -> str:
    """Drop invisible characters, and reduce each run of white space to one space."""
    return " ".join(text.translate(_INVISIBLE).split())


def read_number(
    text: str, quantity: Quantity = NUMBER, decimal_mark: str | None = None
) -> tuple[float, bool]:
    """Read typed text. Return the number, and whether the text named its own unit.

    `decimal_mark` settles `1,000`, which is one in France and a thousand in England.

    >>> read_number("1 000,5"), read_number("30 min", HOURS)
    ((1000.5, False), (0.5, True))
    """
    plain = tidy(text).translate(_LOOKALIKES)
    if quantity is HOURS and (clock := _CLOCK.fullmatch(plain)):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return hours + minutes / 60 + seconds / 3600, True
    match = _NUMBER_THEN_UNIT.fullmatch(plain)
    if match is None:
        raise _not_a_number(text)
    unit = unicodedata.normalize("NFKC", match["unit"])
    conversion = quantity.conversion(unit) if unit else (1.0, 0.0)
    if conversion is None:
        raise _not_a_number(text)
    digits = _with_decimal_point(re.sub("[ '’]", "", match["digits"]), decimal_mark, text)
    try:
        number = float(match["sign"] + digits + (match["exponent"] or ""))
    except ValueError:
        raise _not_a_number(text) from None
    if not math.isfinite(number):
        raise _not_a_number(text)
    return number * conversion[0] + conversion[1], bool(unit)


def decimal_mark_of(text: str) -> str | None:
    """Return the decimal mark that a typed number shows beyond doubt, if it shows one."""
    match = _NUMBER_THEN_UNIT.fullmatch(tidy(text).translate(_LOOKALIKES))
    digits = match["digits"] if match else ""
    marks = re.findall("[.,]", digits)
    return marks[-1] if marks and not _GROUPED.fullmatch(digits) else None


def common_decimal_mark(cells: Iterable[object]) -> str | None:
    """Return the decimal mark of the numbers typed as text, if they agree on one.

    `1.535` among whole numbers such as 866, with none of 1000 or more, may well be 1535.
    """
    every = set(cells)
    marks = {decimal_mark_of(cell) for cell in every if isinstance(cell, str)} - {None}
    numbers = [cell for cell in every if isinstance(cell, float)]
    if not marks and 100 <= max(numbers, default=0) < 1000 and all(map(float.is_integer, numbers)):
        return UNSURE
    return marks.pop() if len(marks) == 1 else None


def _with_decimal_point(digits: str, decimal_mark: str | None, text: str) -> str:
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        if _GROUPED.fullmatch(digits):
            return digits.replace(marks[0], "")
        whole, _, decimals = digits.rpartition(marks[-1])
        if marks[-1] == marks[0] or not _GROUPED.fullmatch(whole):
            raise _not_a_number(text)
        return f"{whole.replace(marks[0], '')}.{decimals}"
    if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
        if decimal_mark is None:
            raise _ambiguous(text, digits)
        if decimal_mark == ".":
            return digits.replace(",", "")
    if decimal_mark == UNSURE and _GROUPED.fullmatch(digits):
        raise _ambiguous(text, digits)
    if decimal_mark == "," and "." in digits and _GROUPED.fullmatch(digits):
        return digits.replace(".", "")
    return digits.replace(",", ".")


def _not_a_number(text: str) -> InputError:
    cause = Text(
        '"{text}" is not a number. Enter a number.',
        "« {text} » n'est pas un nombre. Saisissez un nombre.",
    )
    return InputError("unreadable_input", cause.format(text=text[:80]))


def _ambiguous(text: str, digits: str) -> InputError:
    cause = Text(
        '"{text}" may mean {small} or {large}. Write {large}, or {digits}0.',
        "« {text} » peut valoir {small} ou {large}. Écrivez {large}, ou {digits}0.",
    )
    small, large = float(digits.replace(",", ".")), float(re.sub("[.,]", "", digits))
    return InputError(
        "unreadable_input", cause.format(text=text, small=small, large=large, digits=digits)
    )
