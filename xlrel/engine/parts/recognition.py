"""Works out what a line is from its designator, value, footprint, description and part numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from xlrel.engine.parts.rules import Rule, plain, rules
from xlrel.language import Text

KINDS = {
    "resistor": Text("resistor", "résistance"),
    "capacitor": Text("capacitor", "condensateur"),
    "inductor": Text("inductor", "inductance"),
    "ferrite": Text("ferrite bead", "perle de ferrite"),
    "transformer": Text("transformer", "transformateur"),
    "diode": Text("diode", "diode"),
    "led": Text("LED", "DEL"),
    "transistor": Text("transistor", "transistor"),
    "optocoupler": Text("optocoupler", "optocoupleur"),
    "ic": Text("integrated circuit", "circuit intégré"),
    "crystal": Text("crystal", "quartz"),
    "oscillator": Text("oscillator", "oscillateur"),
    "connector": Text("connector", "connecteur"),
    "module": Text("module", "module"),
    "switch": Text("switch", "interrupteur"),
    "relay": Text("relay", "relais"),
    "fuse": Text("fuse", "fusible"),
    "thermistor": Text("thermistor", "thermistance"),
    "varistor": Text("varistor", "varistance"),
    "battery": Text("battery or its holder", "pile ou son support"),
    "antenna": Text("antenna", "antenne"),
    "sounder": Text("sound transducer", "transducteur sonore"),
    "display": Text("display", "afficheur"),
    "fan": Text("fan", "ventilateur"),
    "mechanical": Text("board feature or hardware", "motif de carte ou visserie"),
}
FIELDS = {
    "prefix": Text("designator", "repère"),
    "value": Text("value", "valeur"),
    "footprint": Text("footprint", "empreinte"),
    "description": Text("description", "description"),
    "number": Text("part number", "référence"),
}
# An LED is a diode: once something says "LED", what says "diode" agrees with it.
_SPECIAL_CASE_OF = {
    "led": ("diode",),
    "thermistor": ("resistor",),
    "varistor": ("resistor",),
    "ferrite": ("inductor",),
    "optocoupler": ("ic",),
    "module": ("ic", "led", "diode"),
    "oscillator": ("crystal", "ic"),
}
_SEMICONDUCTORS = ("diode", "transistor", "optocoupler", "ic")
_LEAST_VOTES = 2
_WORDS = ("footprint", "description", "value")
_MULTIPLES = {"P": 1e-12, "N": 1e-9, "U": 1e-6, "": 1.0, "R": 1.0, "K": 1e3}
_NUMBER = r"(?<![\w.])(\d*\.?\d+) ?"
_QUANTITIES = {
    "farads": (("capacitor",), rf"{_NUMBER}([PNU]|M(?=F))F?\b|\b(\d+)([PNU])(\d+)F?\b"),
    "henries": (("inductor",), rf"{_NUMBER}([NU]|M(?=H))H?\b|\b(\d+)([NU])H?(\d+)H?\b"),
    "ohms": (
        ("resistor",),
        rf"{_NUMBER}([RKMU]|(?= ?OHM)|$)(?: ?OHMS?)?(?![\w.])|\b(\d+)([RKM])(\d+)\b",
    ),
    "volts": (("capacitor",), rf"{_NUMBER}(K?)V(?:DC)?\b|\b(\d+)()V(\d)\b"),
    "amperes": (("diode", "inductor"), rf"{_NUMBER}(M?)A\b"),
    "watts": (("resistor",), rf"(?<!/){_NUMBER}(M?)W\b"),
}


@dataclass(frozen=True, slots=True)
class Wording:
    """What a line of a bill of materials says. `prefix` is the letters of its designators."""

    prefix: str = ""
    value: str = ""
    footprint: str = ""
    description: str = ""
    numbers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Recognition:
    """`kind` is None if nothing was recognised. `clues` maps each field used to its telling text.

    `details` may have type, outline, mounting and chip; `figures` may have pins, elements,
    farads, henries, ohms, volts, amperes, watts and rated_degc.
    """

    kind: str | None = None
    details: Mapping[str, str] = field(default_factory=dict)
    figures: Mapping[str, float] = field(default_factory=dict)
    clues: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@lru_cache(maxsize=16384)
def recognise(wording: Wording) -> Recognition:
    """Apply the rules of `data/` to a line.

    >>> found = recognise(Wording("Q", "8 MHz", "HC49"))
    >>> found.kind, found.details["mounting"]
    ('crystal', 'tht')
    """
    line = _Line(wording)
    kind = line.kind()
    if kind is None:
        return Recognition()
    details = line.details(kind)
    figures = line.quantities(kind)
    for name in ("pins", "elements", "rated_degc", "volts"):
        if name in details and (number := _product(details.pop(name))):
            figures.setdefault(name, number)
    if code := details.pop("picofarad_code", None):
        figures.setdefault("farads", _picofarads(code) * 1e-12)
    if kind in _SEMICONDUCTORS and (outline := line.outline()):
        details["outline"] = outline[0]
        if outline[1]:
            figures["pins"] = outline[1]
    clues = {
        name: tuple(word for word in words if sum(word in other for other in words) == 1)
        for name, words in line.clues.items()
    }
    return Recognition(kind, details, figures, clues)


class _Line:
    def __init__(self, wording: Wording) -> None:
        # A distributor's code is often the maker's number behind a short prefix of its own.
        words = [
            word
            for text in (*wording.numbers, wording.value)
            for word in re.split(r"[\s,;]+", plain(text))
        ]
        numbers = [form for word in words for form in (word, re.sub(r"^\d{2,3}-", "", word))]
        self.texts = {
            "prefix": [wording.prefix],
            "value": [plain(wording.value)],
            "footprint": [plain(wording.footprint)],
            "description": [plain(wording.description)],
            "number": list(dict.fromkeys(filter(None, numbers))),
        }
        self.clues: dict[str, dict[str, None]] = {}

    def kind(self) -> str | None:
        votes: list[tuple[str, Rule, re.Match[str]]] = []
        for name, texts in self.texts.items():
            found = [
                (name, *first)
                for text in texts
                if text and (first := _first(rules("kinds"), name, text))
            ]
            # A line that groups several kinds of part has a part number for each.
            agreeing = [
                vote
                for vote in found
                if votes and vote[1].gives["kind"] == votes[0][1].gives["kind"]
            ]
            votes += (agreeing or found)[:1]
        own: Counter[str] = Counter()
        shared: Counter[str] = Counter()
        for name, rule, _ in votes:
            own[rule.gives["kind"]] += int(rule.gives["weight"])
            # A maker's number is exact: that of a crystal lends nothing to "crystal oscillator".
            shared[rule.gives["kind"]] += int(rule.gives["weight"]) * (name != "number")
        totals = {
            kind: own[kind] + sum(shared[k] for k in _SPECIAL_CASE_OF.get(kind, ())) for kind in own
        }
        kind = max(totals, key=lambda candidate: totals[candidate], default=None)
        if kind is None or totals[kind] < _LEAST_VOTES:
            return None
        for name, rule, match in votes:
            if rule.gives["kind"] in (kind, *_SPECIAL_CASE_OF.get(kind, ())):
                self._note(name, match)
        return kind

    def details(self, kind: str) -> dict[str, str]:
        details: dict[str, str] = {}
        for rule in rules("details"):
            detail = rule.gives["detail"]
            if detail in details or kind not in rule.gives["kinds"].split():
                continue
            for name, match in self._matches(rule):
                value = rule.gives["value"]
                details[detail] = next(filter(None, match.groups())) if value == r"\1" else value
                self._note(name, match)
                break
        return details

    def quantities(self, kind: str) -> dict[str, float]:
        figures: dict[str, float] = {}
        for quantity, (kinds, pattern) in _QUANTITIES.items():
            for name in ("value", "description") if kind in kinds else ():
                if quantity not in figures and (match := re.search(pattern, self.texts[name][0])):
                    figures[quantity] = _quantity(match, mega=quantity == "ohms")
                    self._note(name, match)
        return figures

    def outline(self) -> tuple[str, float | None] | None:
        """Return the package, from the first field that also gives its pins if there is one."""
        found = []
        for name in (*_WORDS, "number"):
            for text in self.texts[name]:
                # KiCad's libraries are named for several packages: Package_DFN_QFN:DFN-8.
                if first := _first(
                    rules("outlines"),
                    name,
                    text.rpartition(":")[2] if name == "footprint" else text,
                ):
                    rule, match = first
                    outline = match[0] if rule.gives["outline"] == r"\0" else rule.gives["outline"]
                    found.append((outline, _pins(match, rule), name, match))
        if not found:
            return None
        same = [entry for entry in found if entry[1] and entry[0].startswith(found[0][0])]
        outline, pins, name, match = (same or found)[0]
        self._note(name, match)
        return outline, pins

    def _matches(self, rule: Rule) -> Iterator[tuple[str, re.Match[str]]]:
        for name in _fields(rule):
            for text in self.texts[name]:
                if text and (match := rule.pattern.search(text)):
                    yield name, match

    def _note(self, name: str, match: re.Match[str]) -> None:
        clue = match.string if name == "number" else match[0].strip(" :")
        if name == "number" and clue in self.texts["value"][0]:
            name = "value"
        self.clues.setdefault(name, {})[clue] = None


def _fields(rule: Rule) -> list[str]:
    return [name for word in rule.fields for name in (_WORDS if word == "words" else [word])]


def _first(table: tuple[Rule, ...], name: str, text: str) -> tuple[Rule, re.Match[str]] | None:
    word = "words" if name in _WORDS else name
    for rule in table if text else ():
        if (name in rule.fields or word in rule.fields) and (match := rule.pattern.search(text)):
            return rule, match
    return None


def _pins(match: re.Match[str], rule: Rule) -> float | None:
    stated = match.groupdict().get("pins")
    if stated is None and "pins" not in rule.pattern.groupindex and not rule.gives["pins"]:
        after = re.match(
            r"[ -]?(?:\d{4}-)?(\d{1,4})(?![\d.]|X\d|MM| ?MIL)", match.string[match.end() :]
        )
        before = re.search(
            r"(?<![\w.])(\d{1,4})(?:[ -]?(?:PINS?|LEADS?))?[ -]?$", match.string[: match.start()]
        )
        stated = after[1] if after else before[1] if before else None
    pins = int(stated or rule.gives["pins"] or 0)
    # Land patterns count the exposed pad of a leadless package as one more pin.
    return float(pins - pins % 2 if "SON" in rule.pattern.pattern and pins > 6 else pins) or None


def _quantity(match: re.Match[str], mega: bool) -> float:
    number, multiple, *rest = (group for group in match.groups() if group is not None)
    scale = (1e6 if mega else 1e-3) if multiple == "M" else _MULTIPLES[multiple]
    return float(".".join([number, *rest])) * scale


def _product(text: str) -> float:
    """Read `10`, or rows by columns such as `2X05`."""
    rows, _, columns = text.partition("X")
    return float(rows) * float(columns or 1)


def _picofarads(code: str) -> float:
    """Read a three-character code: 104 is 10 · 10⁴ pF, and 4R7 is 4.7 pF."""
    if "R" in code:
        return float(code.replace("R", ".", 1).replace("R", ""))
    return float(int(code[:2]) * 10.0 ** (-1 if code[2] == "9" else int(code[2])))
