"""The usual failure modes of each type of part, second-hand from MIL-HDBK-338B, table 7.8-1."""

from __future__ import annotations

import math
from dataclasses import dataclass

from xlrel.engine.data import data_rows
from xlrel.language import Text
from xlrel.words import Vocabulary

DEVICES = Vocabulary(
    "devices",
    Text("type of part", "type de composant"),
    {
        row["device"]: Text(row["label_en"], row["label_fr"])
        for row in data_rows(__package__, "devices.csv")
    },
    {row["device"]: [row["name_in_source"]] for row in data_rows(__package__, "devices.csv")},
)


@dataclass(frozen=True)
class UsualModes:
    """`shares` add up to 1. `doubt` is set where the published ones did not, and were scaled."""

    shares: dict[Text, float]
    origin: Text
    doubt: Text | None = None


def device_of(part: str) -> str | None:
    """Return the type of a FIDES part such as `resistor/melf`, or of a kind such as `relay`."""
    rows = data_rows(__package__, "part_devices.csv")
    return next((row["device"] for row in rows if part.startswith(row["part_starts_with"])), None)


def usual_modes(device: str) -> UsualModes:
    """Return the modes of a type of part, and the share α of each.

    >>> {mode.en: share for mode, share in usual_modes("LED").shares.items()}
    {'Open': 0.7, 'Short': 0.3}
    """
    key = DEVICES.key(device)
    shares = {
        Text(row["mode_en"], row["mode_fr"]): float(row["share"])
        for row in data_rows(__package__, "failure_modes.csv")
        if row["device"] == key
    }
    (source,) = (row for row in data_rows(__package__, "devices.csv") if row["device"] == key)
    origin = Text("{device}, in {edition}", "{device}, d'après {edition}").format(
        device=DEVICES.labels[key], edition=source["edition"]
    )
    total = sum(shares.values())
    if math.isclose(total, 1):
        return UsualModes(shares, origin)
    doubt = Text(
        "The published shares add up to {total}: they are scaled to 1.",
        "La somme des parts publiées vaut {total} : elles sont ramenées à 1.",
    ).format(total=total)
    return UsualModes({mode: share / total for mode, share in shares.items()}, origin, doubt)
