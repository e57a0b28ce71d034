"""The physical model of each family of parts, with its coefficients looked up."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlrel.engine.arrays import FloatArray
from xlrel.engine.fides import catalogue
from xlrel.engine.fides.coefficients import Lookup, Origin, Row, constant, rows
from xlrel.engine.fides.options import Options
from xlrel.engine.fides.packages import discrete_package, ic_package
from xlrel.engine.fides.stresses import arrhenius
from xlrel.engine.fides.user_models import UserModel
from xlrel.findings import InputError, Remark
from xlrel.language import Text
from xlrel.words import fold

# (ambient by phase, stress by part, rise by part) -> FIT while powered, a row a part
ThermalLaw = Callable[[FloatArray, FloatArray, FloatArray], FloatArray]

_POWER_RATIO = Text(
    "dissipated power over rated power", "puissance dissipée sur puissance nominale"
)
_VOLTAGE_RATIO = Text(
    "applied voltage over rated voltage", "tension appliquée sur tension nominale"
)
_CURRENT_RATIO = Text("output current over rated current", "courant de sortie sur courant nominal")


@dataclass(frozen=True)
class Model:
    """A part's failure rate for each mechanism under the reference conditions, in FIT."""

    thermal: ThermalLaw | None = None
    case: float = 0.0
    solder: float = 0.0
    humidity: float = 0.0
    mechanical: float = 0.0
    chemical: float = 0.0
    humidity_ea_ev: float = constant("ea_rh_ev", "general")
    humid_while_powered: bool = False
    overheating: Callable[[FloatArray], FloatArray] | None = None
    stress_meaning: Text | None = None
    takes_rise: bool = False
    fixed_placement: float | None = None
    family_factor: float = 1.0
    sensitivity: float = math.nan
    part: str = ""
    family: str = ""
    edition: str = ""
    origins: tuple[Origin, ...] = ()
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True)
class Request:
    part: str
    package: str | None
    pins: float | None
    options: Options
    lookup: Lookup
    user_models: tuple[UserModel, ...] = ()

    @property
    def type(self) -> str:
        return self.part.partition("/")[2]

    def row(self, table: str) -> Row:
        return self.lookup.row(table, self.part, type=self.type)

    def root_of_elements(self) -> float:
        return math.sqrt(self.options.number("elements") or 1)

    def named_package(self, example: str) -> str:
        if self.package is None:
            cause = Text(
                "the package of {part} is missing. Enter it, as in {example}.",
                "le boîtier de {part} manque. Saisissez-le, par exemple {example}.",
            )
            raise InputError("missing_input", cause.format(part=self.part, example=example))
        return self.package

    def user_package(self) -> Row | None:
        """Return the rates of a package that the user has described, named as in the tables."""
        own = named(self.package, "package", self.user_models)
        if own is None:
            return None
        self.lookup.origins.append(own.provenance)
        _, case, solder, humidity, mechanical, _ = map(repr, own.figures)
        return {"l_tcy_case": case, "l_tcy_solder": solder, "l_rh": humidity, "l_mech": mechanical}

    def count(self, meaning: Text) -> float:
        if self.pins is None:
            cause = Text(
                "pins is missing. Enter the number of {meaning}.",
                "pins manque. Saisissez le nombre de {meaning}.",
            )
            raise InputError("missing_input", cause.format(meaning=meaning))
        return self.pins

    def factor(self, name: str) -> float:
        """Return a factor given as an option, or else the guide's default."""
        value = self.options.number(name)
        if value is None:
            value = self.lookup.value("defaults", name)
            self.lookup.default(name, value)
        return value


def named(name: str | None, kind: str, user_models: tuple[UserModel, ...]) -> UserModel | None:
    return next(
        (m for m in user_models if m.kind == kind and fold(m.name) == fold(name or "")), None
    )


def from_user(own: UserModel, scale: float, lookup: Lookup) -> Model:
    lookup.origins.append(own.provenance)
    thermal, case, solder, humidity, mechanical, chemical = (scale * f for f in own.figures)
    return Model(
        _junction(thermal, own.ea_ev or 0.0) if thermal else None,
        case,
        solder,
        humidity,
        mechanical,
        chemical,
        humidity_ea_ev=own.humidity_ea_ev,
        humid_while_powered=own.humid_while_powered,
        takes_rise=bool(thermal),
        sensitivity=own.sensitivity or 1.0,
    )


def board_function(request: Request) -> Model:
    boards = [own for own in request.user_models if own.kind == "board"]
    only = boards[0] if len(boards) == 1 and request.package is None else None
    split = only or named(request.package, "board", request.user_models)
    if split is None:
        cause = Text(
            "no source gives a board's split between stresses or its sensitivity. Describe a model "
            "of the kind Board, and give its name as the package; or use FIDES_BOARD_LAMBDA.",
            "aucune source ne donne la répartition d'une carte entre contraintes, ni sa "
            "sensibilité. Décrivez un modèle du genre Carte et donnez son nom comme boîtier, ou "
            "utilisez FIDES_BOARD_LAMBDA.",
        )
        raise InputError("missing_input", cause)
    (row,) = rows("board_functions", function=request.type)
    request.lookup.use(
        "board_functions", {k: v for k, v in row.items() if "label" not in k}, request.part
    )
    text = Text(
        "The rates of electronic functions come from a training course that does not name its "
        "FIDES edition, and no published result checks them.",
        "Les taux des fonctions électroniques viennent d'un cours qui ne cite pas son édition de "
        "FIDES, et aucun résultat publié ne les valide.",
    )
    request.lookup.remarks.append(Remark("warning", "unchecked_model", text))
    return from_user(split, float(row["lambda0"]), request.lookup)


def _junction(die_fit: float, ea_ev: float) -> ThermalLaw:
    return lambda ambient, _stress, rise: die_fit * arrhenius(ea_ev, ambient + rise)


def _in_package(thermal: ThermalLaw, rates: Row) -> Model:
    return Model(
        thermal,
        case=float(rates["l_tcy_case"]),
        solder=float(rates["l_tcy_solder"]),
        humidity=float(rates["l_rh"]),
        mechanical=float(rates["l_mech"]),
        takes_rise=True,
    )


def _in_ic_package(thermal: ThermalLaw, request: Request) -> Model:
    if own := request.user_package():
        return _in_package(thermal, own)
    row, pins = ic_package(request.named_package("SOIC-8"), request.pins, request.lookup)

    def rate(term: str) -> float:
        # A hermetic package has no humidity term.
        a, b = row[f"a_{term}"], row[f"b_{term}"]
        return math.exp(-float(a)) * math.pow(pins, float(b)) if a else 0.0

    return Model(
        thermal,
        case=rate("tcy_case"),
        solder=rate("tcy_solder"),
        humidity=rate("rh"),
        mechanical=rate("mech"),
        takes_rise=True,
    )


def _ic(request: Request) -> Model:
    ea_ev = request.lookup.value("constants", "ea_th_ev", "ic")
    return _in_ic_package(_junction(float(request.row("ic_die")["lambda0_th"]), ea_ev), request)


def _optocoupler(request: Request) -> Model:
    die, root = request.row("opto_die"), request.root_of_elements()
    ea_ev = request.lookup.value("constants", "ea_th_ev", "optocoupler")
    packaged = _in_ic_package(_junction(root * float(die["lambda0_th"]), ea_ev), request)
    return replace(
        packaged,
        solder=packaged.solder + root * float(die["l_tcy_chip"]),
        mechanical=packaged.mechanical + root * float(die["l_mech_chip"]),
    )


def _led(request: Request) -> Model:
    die_fit = request.root_of_elements() * float(request.row("opto_die")["lambda0_th"])
    thermal = _junction(die_fit, request.lookup.value("constants", "ea_th_ev", "led"))
    if own := request.user_package():
        return _in_package(thermal, own)
    package = catalogue.LED_PACKAGES.key(request.named_package("low_standard"))
    return _in_package(thermal, request.lookup.row("led_packages", package, package=package))


def _discrete(request: Request) -> Model:
    die_fit = request.root_of_elements() * float(request.row("discrete_die")["lambda0_th"])
    ea_ev = request.lookup.value("constants", "ea_th_ev", "discrete")
    rates = request.user_package() or discrete_package(
        request.named_package("SOT-23"), request.lookup
    )

    def signal_diode(ambient: FloatArray, stress: FloatArray, rise: FloatArray) -> FloatArray:
        voltage = np.where(
            stress > constant("diode_voltage_threshold"),
            stress ** constant("diode_voltage_exponent"),
            constant("diode_voltage_floor"),
        )
        return die_fit * voltage * arrhenius(ea_ev, ambient + rise)

    def power_device(ambient: FloatArray, _stress: FloatArray, rise: FloatArray) -> FloatArray:
        junction = np.minimum(ambient + rise, constant("power_tj_cap_degc"))
        return die_fit * arrhenius(ea_ev, junction, constant("power_t_ref_degc"))

    if request.type == "signal_diode":
        return replace(_in_package(signal_diode, rates), stress_meaning=_VOLTAGE_RATIO)
    if request.type in ("mos_gt5w", "igbt") and request.lookup.edition == "2022":
        return replace(_in_package(power_device, rates), family_factor=request.factor("pi_pw"))
    return _in_package(_junction(die_fit, ea_ev), rates)


def _passive(row: Row, heat: ThermalLaw, meaning: Text | None, scale: float = 1.0) -> Model:
    base = scale * float(row["lambda0"])
    thermal_fit = base * float(row["g_th"])
    return Model(
        lambda ambient, stress, rise: thermal_fit * heat(ambient, stress, rise),
        solder=base * float(row["g_tcy"]),
        humidity=base * float(row.get("g_rh", 0)),
        mechanical=base * float(row["g_mech"]),
        stress_meaning=meaning,
    )


def _resistor(request: Request) -> Model:
    row = request.row("resistors")
    ea_ev = request.lookup.value("constants", "ea_th_ev", "resistor")
    elements = request.options.required("elements", "4") if request.type == "network" else 1

    def heat(ambient: FloatArray, stress: FloatArray, _rise: FloatArray) -> FloatArray:
        return arrhenius(ea_ev, ambient + float(row["a_degc"]) * stress)

    return _passive(row, heat, _POWER_RATIO, math.sqrt(elements))


def _capacitor(request: Request) -> Model:
    row = request.row("capacitors")

    def heat(ambient: FloatArray, stress: FloatArray, _rise: FloatArray) -> FloatArray:
        voltage = (stress / float(row["s_ref"])) ** float(row["voltage_exponent"])
        return voltage * arrhenius(float(row["ea_ev"]), ambient)

    capacitor = _passive(row, heat, _VOLTAGE_RATIO)
    if not request.type.startswith("film"):
        return capacitor
    text = Text(
        "The film capacitor model has one source, and no published result to check it against. "
        "Check it in the guide before you sign the result.",
        "Le modèle des condensateurs film n'a qu'une source, et aucun résultat publié ne le "
        "valide. Vérifiez-le dans le guide avant de signer le résultat.",
    )
    request.lookup.remarks.append(Remark("warning", "unchecked_model", text))
    return replace(capacitor, family_factor=request.factor("pi_film"))


def _magnetic(request: Request) -> Model:
    row = request.row("magnetics")

    def heat(ambient: FloatArray, _stress: FloatArray, _rise: FloatArray) -> FloatArray:
        return arrhenius(float(row["ea_ev"]), ambient + float(row["rise_degc"]))

    return _passive(row, heat, None)


def _quartz(request: Request) -> Model:
    row = request.row("quartz")
    hot_degc = request.options.required("t_rated", "85") - constant("quartz_margin_degc")
    oscillator = request.type.startswith("oscillator")
    penalty = constant("quartz_penalty")

    def heat(ambient: FloatArray, stress: FloatArray, _rise: FloatArray) -> FloatArray:
        loaded = oscillator & (stress >= constant("quartz_current_threshold"))
        return np.where(ambient >= hot_degc, penalty, 1.0) * np.where(loaded, penalty, 1.0)

    return _passive(row, heat, _CURRENT_RATIO if oscillator else None)


def _exposed(table: str, base: float, lookup: Lookup) -> Model:
    """Boards and connectors: open to humidity in every phase, and to pollution."""
    return Model(
        solder=base * lookup.value(table, "g_tcy"),
        humidity=base * lookup.value(table, "g_rh"),
        mechanical=base * lookup.value(table, "g_mech"),
        chemical=base * lookup.value(table, "g_chem"),
        humidity_ea_ev=lookup.value(table, "ea_rh_ev"),
        humid_while_powered=True,
        fixed_placement=lookup.value(table, "pi_placement"),
    )


def _board(request: Request) -> Model:
    lookup = request.lookup
    points = request.count(Text("mounting points", "points de report"))
    base = lookup.value("pcb", "base") * math.sqrt(request.options.required("layers", "4"))
    base *= points / 2 * _board_class(request) * _board_vias(request)
    threshold, slope = lookup.value("pcb", "tv_threshold_degc"), lookup.value("pcb", "tv_slope")
    return replace(
        _exposed("pcb", base, lookup),
        overheating=lambda ambient: np.exp(slope * np.maximum(ambient - threshold, 0)),
    )


def _board_class(request: Request) -> float:
    width_um = (
        None if "pi_class" in request.options.given else request.options.number("track_width")
    )
    if width_um is None:
        return request.options.required("pi_class", "3")
    listed = [int(row["option"].removesuffix("um")) for row in rows("pcb", parameter="pi_class")]
    reached = max(width for width in listed if width <= round(width_um, 6))
    return request.lookup.value("pcb", "pi_class", f"{reached}um", borrow=True)


def _board_vias(request: Request) -> float:
    word = request.options.word("pi_techno")
    if word and word[0].isalpha():
        return request.lookup.value("pcb", "pi_techno", catalogue.VIAS.key(word))
    return request.options.required("pi_techno", "through_hole")


def _connector(request: Request) -> Model:
    lookup = request.lookup
    base = lookup.value("connectors", "lambda_type", request.type)
    mounting = catalogue.MOUNTINGS.key(request.named_package("soldered_tht"))
    base *= lookup.value("connectors", "pi_mount", mounting)
    contacts = request.count(Text("contacts", "contacts"))
    base *= math.pow(contacts, lookup.value("connectors", "contacts_exponent"))
    matings = request.options.number("matings")
    if matings is None:
        lookup.default("matings", "≤ 1")
    if matings is None or matings <= 1:
        base *= lookup.value("connectors", "pi_cycles", "under_one_per_year")
    else:
        base *= lookup.value("connectors", "cycles_coefficient", borrow=True)
        base *= math.pow(matings, lookup.value("connectors", "cycles_exponent", borrow=True))
    thermal = _junction(
        base * lookup.value("connectors", "g_th"), lookup.value("connectors", "ea_th_ev")
    )
    return replace(_exposed("connectors", base, lookup), thermal=thermal, takes_rise=True)


FAMILIES: dict[str, Callable[[Request], Model]] = {
    "ic": _ic,
    "discrete": _discrete,
    "led": _led,
    "optocoupler": _optocoupler,
    "resistor": _resistor,
    "capacitor": _capacitor,
    "magnetic": _magnetic,
    "quartz": _quartz,
    "pcb": _board,
    "connector": _connector,
}
