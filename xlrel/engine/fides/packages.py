"""From a package's name as engineers write it to its row in the FIDES tables."""

from __future__ import annotations

import math
import re
from functools import cache

from xlrel.engine.fides.catalogue import DISCRETE_GROUPS
from xlrel.engine.fides.coefficients import Lookup, Row, rows, table
from xlrel.findings import InputError
from xlrel.language import Text, listing
from xlrel.words import fold, nearest, suggestion

# Makers' names for outlines that the tables list under another name.
_IC_SYNONYMS = {"DIP": "PDIP", "DIL": "PDIP", "VQFN": "QFN", "WQFN": "QFN", "TQFN": "QFN"}
_PINS_AFTER = re.compile(r"(?P<name>.*[a-z])(?P<pins>\d+)")
_PINS_BEFORE = re.compile(r"(?P<pins>\d+)(?:pins?|leads?|broches)?(?P<name>[a-z].*)")
_LEAD_COUNT = re.compile(r"-\d{1,2}L?$")
_JEDEC_VARIANT = re.compile(r"(?<=\d)A[A-L]$")


def ic_package_names() -> dict[str, list[str]]:
    """Return each IC package of the tables with its other names."""
    names: dict[str, list[str]] = {row["package"]: [] for row in table("ic_packages")}
    for name, (package, _) in _ic_names().items():
        if name != fold(package):
            names[package].append(name.upper())
    return names


def discrete_package_names() -> dict[str, str]:
    """Return the group of each named package of discretes."""
    return {
        name: row["group"]
        for row in table("discrete_package_names")
        for name in (row["package"], *row["aliases"].split())
    }


def ic_package(name: str, pins: float | None, lookup: Lookup) -> tuple[Row, float]:
    """Return the row of an IC package and its pin count, which the name may hold (`LQFP-64`)."""
    spelling, pins_in_name = _split_pins(name)
    package, editions = _ic_names()[spelling]
    if pins is None:
        pins = pins_in_name
    if pins is None:
        cause = Text(
            "the pin count of the {name} package is missing. Give pins, or write {name}-16.",
            "le nombre de broches du boîtier {name} manque. Renseignez pins, ou écrivez {name}-16.",
        )
        raise InputError("missing_input", cause.format(name=name))
    if pins_in_name not in (None, pins):
        cause = Text(
            "the package is {name} but pins is {pins}. Correct one of them.",
            "le boîtier est {name} mais pins vaut {pins}. Corrigez l'un des deux.",
        )
        raise InputError("out_of_range", cause.format(name=name, pins=pins))

    every = rows("ic_packages", package=package)
    own = [row for row in every if lookup.edition in row["edition"]]
    if not own:
        raise lookup.lacks(package, every[0]["edition"])
    if editions and lookup.edition not in editions:
        lookup.borrowed(f"{spelling.upper()} = {package}", editions[0])
    for row in own:
        if float(row["pins_min"] or 1) <= pins <= float(row["pins_max"] or math.inf):
            return lookup.use("ic_packages", row, package), pins
    cause = Text(
        "{package} with {pins} pins is outside the FIDES {edition} tables, which cover {spans} "
        "pins. Check the pin count, or choose the package that the guide gives for it.",
        "{package} à {pins} broches sort des tables FIDES {edition}, qui couvrent {spans} broches. "
        "Vérifiez le nombre de broches, ou choisissez le boîtier que le guide lui associe.",
    )
    fields = {"package": package, "pins": pins, "edition": lookup.edition, "spans": _spans(own)}
    raise InputError("not_in_tables", cause.format(**fields))


def discrete_package(name: str, lookup: Lookup) -> Row:
    """Return the row of a discrete's package, named by its group or its outline (`SOT-23`)."""
    group = DISCRETE_GROUPS.find(name)
    if group is None:
        outline = _outline(name)
        bare = _LEAD_COUNT.sub("", outline)
        groups = _discrete_groups()
        group = groups.get(outline) or groups.get(bare) or groups.get(_JEDEC_VARIANT.sub("", bare))
        if group is None:
            known = [*discrete_package_names(), *DISCRETE_GROUPS]
            raise _unknown(name, known, "discrete_packages")
        if lookup.edition != "2022":
            subject = Text("The grouping of package names", "Le classement des noms de boîtiers")
            lookup.borrowed(subject, "2022")
    return lookup.row("discrete_packages", group, group=group)


@cache
def _ic_names() -> dict[str, tuple[str, list[str]]]:
    """Map each folded name to its package and to the editions that give that other name."""
    names: dict[str, tuple[str, list[str]]] = {}
    for row in table("ic_packages"):
        names[fold(row["package"])] = (row["package"], [])
        for alias in row["aliases"].split():
            names.setdefault(fold(alias), (row["package"], []))[1].append(row["edition"])
    return names | {fold(name): (package, []) for name, package in _IC_SYNONYMS.items()}


def _split_pins(name: str) -> tuple[str, float | None]:
    folded = fold(name)
    if folded in _ic_names():
        return folded, None
    # Two numbers, as in QFN-24-1EP or SOIC-8 3.9, would run together once folded.
    if not re.search(r"\d[\W_]+\d", re.sub(r"\d[.,]\d+ ?mm", "", name, flags=re.IGNORECASE)):
        for pattern in (_PINS_AFTER, _PINS_BEFORE):
            if (match := pattern.fullmatch(folded)) and match["name"] in _ic_names():
                return match["name"], float(match["pins"])
    known = [word for key, others in ic_package_names().items() for word in (key, *others)]
    raise _unknown(name, known, "ic_packages")


def _outline(name: str) -> str:
    """Spell a name one way. A dash between digits stays: SOT-32-3 is not SOT-323."""
    dashed = re.sub(r"[\W_]+", "-", name.upper().replace("²", "2")).strip("-")
    return re.sub(r"(?<!\d)-|-(?!\d)", "", dashed)


@cache
def _discrete_groups() -> dict[str, str]:
    named = {_outline(name): group for name, group in discrete_package_names().items()}
    variants: dict[str, set[str]] = {}
    for outline, group in named.items():
        variants.setdefault(_JEDEC_VARIANT.sub("", outline), set()).add(group)
    return {name: min(groups) for name, groups in variants.items() if len(groups) == 1} | named


def _spans(package_rows: list[Row]) -> Text:
    spans: list[list[float]] = []
    for row in package_rows:
        low, high = float(row["pins_min"] or 1), float(row["pins_max"] or math.inf)
        if spans and spans[-1][1] + 1 == low:
            spans[-1][1] = high
        else:
            spans.append([low, high])
    closed, open_ = (
        Text("{low} to {high}", "{low} à {high}"),
        Text("{low} or more", "{low} ou plus"),
    )
    return listing(
        low if low == high else (open_ if high == math.inf else closed).format(low=low, high=high)
        for low, high in spans
    )


def _unknown(name: str, known: list[str], topic: str) -> InputError:
    cause = Text(
        'the package "{name}" is not in the FIDES tables for this part.',
        "le boîtier « {name} » ne figure pas dans les tables FIDES de ce composant.",
    ).format(name=name)
    near = nearest(name, known) or nearest(re.sub(r"\d+$", "", name), known)
    where = Text(
        'XLREL_LIST("{topic}") gives the list.', 'XLREL_LIST("{topic}") en donne la liste.'
    ).format(topic=topic)
    return InputError("unknown_word", (cause + suggestion(near) if near else cause) + where)
