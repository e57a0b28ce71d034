"""From the words that describe a part to its model."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from xlrel.engine.fides import catalogue
from xlrel.engine.fides.coefficients import Lookup
from xlrel.engine.fides.families import FAMILIES, Model, Request, board_function, from_user, named
from xlrel.engine.fides.options import Options
from xlrel.engine.fides.user_models import UserModel
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.limits import Bounds

ACTIVE_FAMILIES = ("ic", "discrete", "led", "optocoupler")
_PINS = Bounds(Text("pins", "pins"), 1, whole=True)


@lru_cache(maxsize=4096)
def model(
    part: str,
    package: str | None,
    pins: float | None,
    options: str,
    user_models: tuple[UserModel, ...] = (),
) -> Model:
    """Return the model of a part, or raise an error that says what the tables lack."""
    given = Options.parse(options)
    lookup = Lookup(given.edition)
    if pins is not None:
        _PINS.check(pins)
    if own := named(part, "part", user_models):
        key, family, physical = own.name, "user", from_user(own, 1.0, lookup)
    elif function := catalogue.BOARD_FUNCTIONS.find(part):
        key, family = function, "board"
        physical = board_function(Request(key, package, pins, given, lookup, user_models))
    else:
        key = catalogue.PARTS.key(part)
        family = key.partition("/")[0]
        physical = FAMILIES[family](Request(key, package, pins, given, lookup, user_models))
        physical = replace(physical, sensitivity=sensitivity(key, given, lookup))
    c_sensitivity = given.number("sensitivity") or physical.sensitivity
    pi_lead_free = given.number("pi_lf") or lookup.value("defaults", "pi_lf", "mature_process")
    if "elements" in given.unread() and given.number("elements") != 1:
        cause = Text(
            "the model of {part} has no count of elements. Remove the option, and count each "
            "element as one part.",
            "le modèle de {part} ne compte pas d'éléments. Retirez l'option, et comptez chaque "
            "élément comme un composant.",
        )
        raise InputError("not_in_tables", cause.format(part=key))
    lookup.remarks.extend(ignored(name, family) for name in given.unread())
    return replace(
        physical,
        family_factor=physical.family_factor * pi_lead_free,
        sensitivity=c_sensitivity,
        part=key,
        family=family,
        edition=lookup.edition,
        origins=tuple(dict.fromkeys(lookup.origins)),
        remarks=tuple(dict.fromkeys(lookup.remarks)),
    )


def sensitivity(part: str, options: Options, lookup: Lookup) -> float:
    """Return a part's sensitivity to overstress, C."""
    if (given := options.number("sensitivity")) is not None:
        return given
    family = catalogue.SENSITIVITY_FAMILY[part]
    if family.startswith("ceramic") and lookup.edition == "2009":
        family = "ceramic"
    elif family.startswith("ceramic_2_polymer"):
        if dielectric := options.word("dielectric"):
            family = f"ceramic_2_polymer_{catalogue.DIELECTRICS.key(dielectric)}"
        else:
            lookup.default("dielectric", family[-3:].upper())
    subject = Text("sensitivity ({family})", "la sensibilité ({family})").format(family=family)
    return float(lookup.row("sensitivity", subject, family=family)["c_sensitivity"])


def ignored(name: str, family: str) -> Remark:
    text = Text(
        "{name} is ignored: the FIDES model of the {family} family does not take it.",
        "{name} est ignoré : le modèle FIDES de la famille {family} n'en tient pas compte.",
    )
    return Remark("note", "input_ignored", text.format(name=name, family=family))
