"""The FIDES acceleration laws. Each is 1 under the guide's reference conditions.

The guide's rounded constants (273 K, 11604 K/eV) are kept, since published results use them.
"""

from __future__ import annotations

import math

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.fides.coefficients import DEFAULT_EDITION, Lookup, constant
from xlrel.engine.fides.profile import CHEMICAL_CHOICES, LifeProfile
from xlrel.findings import Remark
from xlrel.language import Text, listing
from xlrel.limits import Bounds
from xlrel.words import Vocabulary

MECHANISM_WORDS = Vocabulary(
    "mechanisms",
    Text("mechanism", "mécanisme"),
    {
        "thermal": Text("Thermal", "Thermique"),
        "case": Text("Case cycling", "Cyclage du boîtier"),
        "solder": Text("Solder cycling", "Cyclage des brasures"),
        "humidity": Text("Humidity", "Humidité"),
        "mechanical": Text("Vibration", "Vibration"),
        "chemical": Text("Chemical", "Chimique"),
    },
    {"case": ["boîtier"], "solder": ["brasure", "brasures"], "mechanical": ["mécanique"]},
)
MECHANISMS = tuple(MECHANISM_WORDS)

TEMP_RISE = Bounds(Text("temp_rise", "temp_rise"), 0, 300, "°C")
_EA = Bounds(Text("ea", "ea"), 0, 3, "eV")
_MILDEST_OPEN_AIR = {
    "saline": "low",
    "environment": "low",
    "zone": "low",
    "protection": "non_hermetic",
}


def arrhenius(ea_ev: float, degc: FloatArray, reference_degc: float | None = None) -> FloatArray:
    """exp(11604 · Ea · (1/T₀ − 1/T)), with T₀ = 20 °C unless stated."""
    offset = constant("kelvin_offset")
    reference_k = constant("t_ref_thermal_k") if reference_degc is None else reference_degc + offset
    slope = constant("inverse_boltzmann_k_per_ev") * ea_ev
    return np.exp(slope * (1 / reference_k - 1 / (degc + offset)))


def case_cycling(profile: LifeProfile) -> FloatArray:
    return _cycling(profile, constant("case_exponent"))


def solder_cycling(profile: LifeProfile) -> FloatArray:
    cap = constant("cycle_duration_cap_h")
    creep: FloatArray = np.cbrt(np.minimum(profile.column("cycle_hours"), cap) / cap)
    return creep * _cycling(profile, constant("solder_exponent"))


def humidity(profile: LifeProfile, ea_ev: float) -> FloatArray:
    ratio = profile.column("humidity_percent") / constant("rh_ref_percent")
    return ratio ** constant("rh_exponent") * arrhenius(ea_ev, profile.column("ambient_degc"))


def vibration(profile: LifeProfile) -> FloatArray:
    return (profile.column("grms") / constant("grms_ref")) ** constant("vibration_exponent")


def chemical(profile: LifeProfile, lookup: Lookup) -> FloatArray:
    """Return the product of the four pollution factors; a choice left out gives a warning."""
    assumed: dict[str, None] = {}
    products = []
    for phase in profile.phases:
        names = ["protection"] if phase.protection == "hermetic" else list(CHEMICAL_CHOICES)
        assumed |= {name: None for name in names if getattr(phase, name) is None}
        choices = {name: getattr(phase, name) or _MILDEST_OPEN_AIR[name] for name in names}
        products.append(math.prod(lookup.value("chemical", f"pi_{n}", choices[n]) for n in names))
    if assumed:
        choices_made = listing(
            Text("{name} = {choice}", "{name} = {choice}").format(
                name=CHEMICAL_CHOICES[name].subject,
                choice=CHEMICAL_CHOICES[name].labels[_MILDEST_OPEN_AIR[name]],
            )
            for name in assumed
        )
        text = Text(
            "The life profile leaves out chemical stresses. Assumed: {choices}. Fill them in.",
            "Le profil de vie omet des contraintes chimiques. Hypothèses : {choices}. "
            "Renseignez-les.",
        )
        lookup.remarks.append(
            Remark("warning", "default_applied", text.format(choices=choices_made))
        )
    return np.array(products)


def accelerations(
    profile: LifeProfile,
    ea_ev: float = 0.7,
    temp_rise: float = 0.0,
    lookup: Lookup | None = None,
) -> FloatArray:
    """Return the accelerations that a semiconductor sees: a row a phase, a column a mechanism.

    Heat acts in powered phases, at the ambient temperature plus `temp_rise`, with the activation
    energy `ea_ev`; humidity acts in unpowered ones. Columns follow `MECHANISMS`.
    """
    powered = profile.column("powered")
    junction_degc = profile.column("ambient_degc") + TEMP_RISE.check(temp_rise)
    return np.column_stack(
        [
            powered * arrhenius(_EA.check(ea_ev), junction_degc),
            case_cycling(profile),
            solder_cycling(profile),
            (1 - powered) * humidity(profile, constant("ea_rh_ev", "general")),
            vibration(profile),
            chemical(profile, lookup or Lookup(DEFAULT_EDITION)),
        ]
    )


def _cycling(profile: LifeProfile, swing_exponent: float) -> FloatArray:
    hours = profile.column("hours")
    per_hour = np.divide(profile.column("cycles"), hours, out=np.zeros_like(hours), where=hours > 0)
    peak_k = profile.column("peak_degc") + constant("kelvin_offset")
    heat = np.exp(constant("cycling_activation_k") * (1 / constant("t_ref_cycling_k") - 1 / peak_k))
    swing = profile.column("swing_degc") / constant("delta_t_ref_degc")
    factor: FloatArray = constant("cycling_rate_factor") * per_hour * heat * swing**swing_exponent
    return factor
