"""Chooses the FIDES model for a recognised part, and says what it had to assume."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from xlrel.engine.fides.coefficients import Lookup, rows
from xlrel.engine.fides.packages import discrete_package, ic_package
from xlrel.engine.parts.recognition import KINDS, Recognition
from xlrel.findings import InputError
from xlrel.language import Text, listing

# These stand in for what a bill of materials seldom says. They are xlrel's, not the guide's.
ASSUMED_VOLTS = 25.0
ASSUMED_CONTACTS = 10.0
ASSUMED_ELEMENTS = 4
ASSUMED_RATED_DEGC = 85.0
_SHUNT_OHMS = 0.02
_LARGEST_CLASS_1_FARADS = 1e-9
_POWER_GROUPS = ("tht_power", "smd_power", "screw_power")
_SMALL_OUTLINES = re.compile(r"SOT|SC-?\d|TSOP")
_PIN_COUNTS = {"SOT363": 6, "SOT563": 6, "SOT353": 5, "SOT553": 5, "SOT223": 4, "SC70": 5}
_STAND_IN = Text(
    "{outline} is not in the tables: as {group}", "{outline} hors tables : comme {group}"
)
_BY_PACKAGE = Text("power rating from the package", "puissance d'après le boîtier")


@dataclass
class Choice:
    """`obstacle` says why the part cannot be rated as it stands; `part` may then be None."""

    part: str | None = None
    package: str | None = None
    pins: float | None = None
    options: dict[str, float] = field(default_factory=dict)
    assumed: dict[str, Text] = field(default_factory=dict)
    obstacle: Text | None = None


def choose(found: Recognition, edition: str) -> Choice:
    """`assumed` is keyed by the input that each assumption stands in for."""
    if found.kind is None:
        return Choice(obstacle=Text("not recognised", "non reconnu"))
    chooser = _Chooser(found, edition)
    method = _METHODS.get(found.kind)
    if method is None:
        lacking = Text(
            "{kind}: xlrel has no FIDES model for it", "{kind} : xlrel n'en a pas de modèle FIDES"
        )
        return Choice(obstacle=lacking.format(kind=KINDS[found.kind]))
    if set(found.clues) == {"prefix"}:
        vague = Text(
            "{kind}, by its designator alone: nothing else was recognised",
            "{kind}, d'après son seul repère : rien d'autre n'est reconnu",
        )
        return Choice(obstacle=vague.format(kind=KINDS[found.kind]))
    method(chooser)
    return chooser.choice


class _Chooser:
    """Has one method for each kind of part that FIDES can rate."""

    def __init__(self, found: Recognition, edition: str) -> None:
        self.details, self.figures = found.details, found.figures
        self.type = found.details.get("type")
        self.edition = edition
        self.choice = Choice()

    def resistor(self) -> None:
        through_hole = self.details.get("mounting") == "tht"
        powerful = self.figures.get("watts", 0) >= 1
        if self.type == "network":
            self._set("resistor/network")
            self._option(
                "elements", ASSUMED_ELEMENTS, Text("{value} resistors", "{value} résistances")
            )
        elif self.type == "precision" and "ohms" in self.figures:
            ohms = self.figures["ohms"]
            band = "lt10k" if ohms < 1e4 else "10k_100k" if ohms < 1e5 else "ge100k"
            self._set(f"resistor/precision_{'tht' if through_hole else 'smd'}_{band}")
        elif self.type == "precision":
            self._set("resistor/precision_smd_10k_100k", Text("10 to 100 kΩ", "de 10 à 100 kΩ"))
        elif self.type == "wirewound":
            self._set(f"resistor/wirewound_{'power' if powerful else 'precision'}")
        elif self.type in ("potentiometer", "melf"):
            self._set(f"resistor/{self.type}")
        elif self.type == "shunt" or (
            not self.type and 0 < self.figures.get("ohms", 1) < _SHUNT_OHMS
        ):
            self._set(
                "resistor/power_film",
                Text("a shunt, as a power film", "un shunt, comme une couche de puissance"),
            )
        elif self.type == "power" or powerful:
            self._set("resistor/power_film")
        elif through_hole:
            self._set(
                "resistor/melf",
                Text("a leaded film resistor, as a MELF", "une résistance à fils, comme une MELF"),
            )
        else:
            self._set(
                "resistor/chip_thick", None if self.type else Text("thick film", "couche épaisse")
            )

    def capacitor(self) -> None:
        if self.type == "supercapacitor":
            self.choice.obstacle = Text(
                "supercapacitor: xlrel has no FIDES model for it",
                "supercondensateur : xlrel n'en a pas de modèle FIDES",
            )
        elif self.type == "tantalum":
            style = "bead" if self.details.get("mounting") == "tht" else "smd"
            self._set(
                f"capacitor/tantalum_solid_{style}", Text("solid electrolyte", "électrolyte solide")
            )
        elif self.type == "aluminium_polymer":
            self._set("capacitor/aluminium_solid")
        elif self.type == "aluminium":
            self._set(
                "capacitor/aluminium_liquid",
                Text("wet aluminium", "aluminium à électrolyte liquide"),
            )
        elif self.type == "film_pp":
            self._set("capacitor/film_pp")
        elif self.type == "film":
            self._set("capacitor/film_pet", Text("polyester", "polyester"))
        else:
            self._ceramic()

    def _ceramic(self) -> None:
        farads, guesses = self.figures.get("farads"), []
        if self.type:
            dielectric = self.type[-1]
        else:
            dielectric = "1" if farads and farads < _LARGEST_CLASS_1_FARADS * 0.999 else "2"
            guesses.append(Text("class {n} ceramic", "céramique de type {n}").format(n=dielectric))
        (limits,) = rows("ceramic_cv_limits", dielectric_type=dielectric, edition=self.edition)
        cv = float(f"{(farads or 0) * self.figures.get('volts', ASSUMED_VOLTS):.6g}")
        band = "low" if cv <= float(limits["low_below_vf"]) else "medium"
        if farads is None:
            band = "medium"
            guesses.append(Text("medium CV", "CV moyen"))
        elif "volts" not in self.figures:
            guesses.append(
                Text("rated {volts} V", "tension nominale {volts} V").format(volts=ASSUMED_VOLTS)
            )
        if cv > float(limits["high_above_vf"]):
            if limits["high_needs_technology_limit"] == "yes":
                guesses.append(Text("not at the top of its range", "pas en limite de gamme"))
            else:
                band = "high"
        self._set(f"capacitor/ceramic_{dielectric}_{band}", listing(guesses) if guesses else None)

    def ferrite(self) -> None:
        bead = Text(
            "a bead, as a multilayer inductor", "une perle, comme une inductance multicouche"
        )
        self._set("magnetic/inductor_multilayer", bead)

    def inductor(self) -> None:
        small = self.details.get("chip", "") in (
            "0201",
            "0402",
            "0603",
            "0805",
            "402",
            "603",
            "805",
        )
        if self.type == "multilayer":
            self._set("magnetic/inductor_multilayer")
        elif self.type == "signal":
            self._set("magnetic/inductor_wirewound_low")
        elif self.type == "power" or self.figures.get("amperes", 0) >= 1:
            self._set("magnetic/inductor_wirewound_power")
        elif small:
            self._set("magnetic/inductor_multilayer", Text("multilayer", "multicouche"))
        else:
            self._set(
                "magnetic/inductor_wirewound_power",
                Text("power inductor", "inductance de puissance"),
            )

    def transformer(self) -> None:
        guess = None if self.type else Text("power transformer", "transformateur de puissance")
        self._set(f"magnetic/transformer_{'low' if self.type == 'signal' else 'power'}", guess)

    def diode(self) -> None:
        group = self._discrete_package()
        amperes = self.figures.get("amperes")
        large = group in (*_POWER_GROUPS, "smd_c_lead") or self.details.get("outline") == "SOD-128"
        if self.type == "protection":
            self._set("discrete/tvs_le3kw", Text("up to 3 kW", "jusqu'à 3 kW") if large else None)
        elif self.type == "zener":
            self._set(
                f"discrete/zener_{'gt1w5' if large else 'le1w5'}", _BY_PACKAGE if large else None
            )
        elif amperes:
            size = (
                "signal_diode"
                if amperes < 1
                else "rectifier_1a_3a"
                if amperes <= 3
                else "rectifier_gt3a"
            )
            self._set(f"discrete/{size}")
        elif self.type == "large_rectifier" or group in _POWER_GROUPS:
            self._set(
                "discrete/rectifier_gt3a", None if self.type == "large_rectifier" else _BY_PACKAGE
            )
        elif self.type == "rectifier" or (large and not self.type):
            self._set("discrete/rectifier_1a_3a", Text("1 to 3 A", "de 1 à 3 A"))
        else:
            self._set(
                "discrete/signal_diode",
                None if self.type else Text("signal diode", "diode de signal"),
            )
        self._elements()

    def transistor(self) -> None:
        power = "gt5w" if self._discrete_package() in _POWER_GROUPS else "le5w"
        fixed = {"igbt": "igbt", "thyristor": "thyristor_triac", "jfet": "jfet_le5w"}
        if self.type in fixed:
            self._set(f"discrete/{fixed[self.type]}")
        elif self.type:
            self._set(f"discrete/{self.type}_{power}", _BY_PACKAGE if power == "gt5w" else None)
        else:
            self._set(f"discrete/mos_{power}", Text("MOS", "MOS"))
        self._elements()

    def led(self) -> None:
        self._set(
            f"led/led_{self.type or 'colour'}",
            None if self.type else Text("not white", "non blanche"),
        )
        self.choice.package = "low_standard"
        if "chip" not in self.details:
            self.choice.assumed["package"] = Text("under 150 mA", "moins de 150 mA")
        self._elements()

    def optocoupler(self) -> None:
        guess = None if self.type else Text("phototransistor", "phototransistor")
        self._set(f"optocoupler/optocoupler_{self.type or 'phototransistor'}", guess)
        self._ic_package()
        self._elements()

    def ic(self) -> None:
        guess = None if self.type else Text("analog or mixed", "analogique ou mixte")
        self._set(f"ic/{self.type or 'analog_mixed'}", guess)
        self._ic_package()

    def crystal(self, device: str = "resonator") -> None:
        mounting = self.details.get("mounting")
        self._set(f"quartz/{device}_{mounting or 'smd'}", None if mounting else Text("SMD", "CMS"))
        if "rated_degc" in self.figures:
            self.choice.options["t_rated"] = self.figures["rated_degc"]
        else:
            self._option(
                "t_rated", ASSUMED_RATED_DEGC, Text("rated {value} °C", "spécifié à {value} °C")
            )

    def oscillator(self) -> None:
        self.crystal("oscillator")

    def connector(self) -> None:
        coaxial = self.type == "coaxial"
        if coaxial and self.edition == "2009":
            self._set("connector/coaxial")
        else:
            as_board = Text(
                "coaxial, as a board connector", "coaxial, comme un connecteur de carte"
            )
            self._set("connector/pcb", as_board if coaxial else None)
        mounting = self.details.get("mounting")
        self.choice.package = (
            "press_fit" if mounting == "press_fit" else f"soldered_{mounting or 'smd'}"
        )
        if not mounting:
            self.choice.assumed["package"] = Text("SMD", "CMS")
        self.choice.pins = self.figures.get("pins", ASSUMED_CONTACTS)
        if "pins" not in self.figures:
            self.choice.assumed["pins"] = Text("{n} contacts", "{n} contacts").format(
                n=ASSUMED_CONTACTS
            )

    def _discrete_package(self) -> str:
        outline = self.details.get("outline")
        try:
            row = discrete_package(outline or "", Lookup("2022"))
        except InputError:
            if outline and re.match(r"TO|D\d?-?PAK|PQFN", outline):
                group = "smd_power"
            elif outline in ("SO", "QFN", "DFN", "TSSOP", "SOD-128"):
                group = "smd_medium" if self.figures.get("pins", 8) > 4 else "smd_signal"
            else:
                group = "smd_signal"
            unknown = Text("package unknown, as {group}", "boîtier inconnu, comme {group}")
            self.choice.assumed["package"] = (_STAND_IN if outline else unknown).format(
                outline=outline, group=group
            )
            self.choice.package = group
            return group
        self.choice.package = outline
        return row["group"]

    def _ic_package(self) -> None:
        outline, pins = self.details.get("outline"), self.figures.get("pins")
        if outline is None:
            self.choice.obstacle = Text(
                "its package is not stated", "son boîtier n'est pas indiqué"
            )
            return
        package = outline
        if _SMALL_OUTLINES.match(outline) and outline != "TSOP":
            package, pins = "SO", pins or _PIN_COUNTS.get(outline.replace("-", ""), 3)
        elif outline in ("DFN", "QFN") and pins and pins < 8:
            package, pins = "QFN", 8
        elif outline == "LQFP" and pins and pins > 208:
            package = "PQFP"
        if package != outline or pins != self.figures.get("pins"):
            self.choice.assumed["package"] = _STAND_IN.format(
                outline=outline, group=f"{package}-{pins:g}"
            )
        self.choice.package, self.choice.pins = package, pins
        try:
            ic_package(package, pins, Lookup(self.edition))
        except InputError as error:
            unlisted = Text(
                "{outline} is not in the tables", "{outline} ne figure pas dans les tables"
            )
            no_pins = Text(
                "the pins of its {outline} are not stated",
                "les broches de son {outline} ne sont pas indiquées",
            )
            named = f"{outline}-{pins:g}" if pins and outline[-1].isalpha() else outline
            self.choice.obstacle = (no_pins if error.code == "missing_input" else unlisted).format(
                outline=named
            )

    def _set(self, part: str, assumed: Text | None = None) -> None:
        self.choice.part = part
        if assumed:
            self.choice.assumed["part"] = assumed

    def _elements(self) -> None:
        if "elements" in self.figures:
            self.choice.options["elements"] = self.figures["elements"]

    def _option(self, name: str, default: float, assumed: Text) -> None:
        self.choice.options[name] = self.figures.get(name, default)
        if name not in self.figures:
            self.choice.assumed[name] = assumed.format(value=default)


_METHODS: dict[str, Callable[[_Chooser], None]] = {
    "resistor": _Chooser.resistor,
    "capacitor": _Chooser.capacitor,
    "ferrite": _Chooser.ferrite,
    "inductor": _Chooser.inductor,
    "transformer": _Chooser.transformer,
    "diode": _Chooser.diode,
    "transistor": _Chooser.transistor,
    "led": _Chooser.led,
    "optocoupler": _Chooser.optocoupler,
    "ic": _Chooser.ic,
    "crystal": _Chooser.crystal,
    "oscillator": _Chooser.oscillator,
    "connector": _Chooser.connector,
}
