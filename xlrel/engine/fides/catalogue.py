"""The words that name a FIDES part and its choices."""

from __future__ import annotations

from xlrel.engine.fides.coefficients import table
from xlrel.language import Text
from xlrel.words import Vocabulary

_PART_ROWS = table("parts")
_SPELLINGS = {
    "pcb": ["pcb/pcb", "board", "PCB"],
    "ic/microcontroller": ["microprocessor", "microprocesseur", "MCU", "DSP"],
    "ic/fpga": ["CPLD"],
    "ic/flash": ["EEPROM", "EPROM"],
    "connector/pcb": ["PCB connector"],
    "led/led_colour": ["led/colour", "led/color", "led/led_color", "color LED", "LED de couleur"],
    "led/led_white": ["led/white", "LED blanche"],
    "optocoupler/optocoupler_photodiode": ["optocoupler/photodiode"],
    "optocoupler/optocoupler_phototransistor": ["optocoupler/phototransistor"],
    "capacitor/aluminium_liquid": ["capacitor/aluminum_liquid"],
    "capacitor/aluminium_solid": ["capacitor/aluminum_solid"],
    "ic/sram": ["mémoire SRAM"],
    "ic/dram": ["mémoire DRAM"],
}
PARTS = Vocabulary(
    "parts",
    Text("part", "composant"),
    {row["part"]: Text(row["label_en"], row["label_fr"]) for row in _PART_ROWS},
    _SPELLINGS,
)
SENSITIVITY_FAMILY = {row["part"]: row["sensitivity"] for row in _PART_ROWS}

BOARD_FUNCTIONS = Vocabulary(
    "board_functions",
    Text("electronic function", "fonction électronique"),
    {
        f"board/{row['function']}": Text(row["label_en"], row["label_fr"])
        for row in table("board_functions")
    },
    {f"board/{row['function']}": [row["function"]] for row in table("board_functions")},
)

PLACEMENTS = Vocabulary(
    "placements",
    Text("placement", "placement"),
    {
        "digital_non_interface": Text("Digital, not an interface", "Numérique, hors interface"),
        "digital_interface": Text("Digital interface", "Interface numérique"),
        "analog_low_non_interface": Text(
            "Low-level analog, not an interface", "Analogique bas niveau, hors interface"
        ),
        "analog_low_interface": Text(
            "Low-level analog interface", "Interface analogique bas niveau"
        ),
        "analog_power_non_interface": Text(
            "Power analog, not an interface", "Analogique de puissance, hors interface"
        ),
        "analog_power_interface": Text(
            "Power analog interface", "Interface analogique de puissance"
        ),
    },
    {
        "digital_non_interface": ["digital", "numérique", "numérique non interface"],
        "digital_interface": ["numérique interface"],
        "analog_low_non_interface": ["analogique bas niveau non interface"],
        "analog_low_interface": ["analogique bas niveau interface"],
        "analog_power_non_interface": ["analogique puissance non interface"],
        "analog_power_interface": ["analogique puissance interface"],
    },
)

LED_PACKAGES = Vocabulary(
    "led_packages",
    Text("LED package", "boîtier de DEL"),
    {
        "low_standard": Text(
            "Under 150 mA: chip, PLCC, T1 or high-flux",
            "Moins de 150 mA : CMS, PLCC, T1, haut flux",
        ),
        "low_round": Text("Under 150 mA: round", "Moins de 150 mA : rond"),
        "low_lga_plastic": Text("Under 150 mA: plastic LGA", "Moins de 150 mA : LGA plastique"),
        "low_lga_ceramic": Text("Under 150 mA: ceramic LGA", "Moins de 150 mA : LGA céramique"),
        "low_other_plastic": Text(
            "Under 150 mA: other plastic", "Moins de 150 mA : autre plastique"
        ),
        "low_other_ceramic": Text(
            "Under 150 mA: other ceramic", "Moins de 150 mA : autre céramique"
        ),
        "high_plastic": Text("From 150 mA: plastic", "Dès 150 mA : plastique"),
        "high_ceramic": Text("From 150 mA: ceramic", "Dès 150 mA : céramique"),
    },
    {"low_standard": ["chip", "0402", "0603", "0805", "1206", "PLCC", "PLCC2", "PLCC4", "T1"]},
)

DISCRETE_GROUPS = Vocabulary(
    "discrete_packages",
    Text("package", "boîtier"),
    {
        "tht_signal": Text("Through-hole, small signal", "Traversant, petit signal"),
        "tht_power": Text("Through-hole, power", "Traversant, puissance"),
        "tht_metal": Text("Through-hole, metal can", "Traversant, métallique"),
        "smd_signal": Text("SMD, small signal", "CMS, petit signal"),
        "smd_medium": Text("SMD, medium power", "CMS, moyenne puissance"),
        "smd_power": Text("SMD, power", "CMS, puissance"),
        "smd_c_lead": Text("SMD, C-shaped leads", "CMS, broches en C"),
        "smd_flat_lead": Text("SMD, flat leads", "CMS, broches plates"),
        "smd_glass": Text("SMD, glass", "CMS, verre"),
        "screw_power": Text("Screw terminals, power", "À visser, puissance"),
    },
)

MOUNTINGS = Vocabulary(
    "mountings",
    Text("connector mounting", "montage de connecteur"),
    {
        "press_fit": Text("Press-fit", "Insertion en force"),
        "soldered_tht": Text("Soldered, through-hole", "Brasé, traversant"),
        "soldered_smd": Text("Soldered, SMD", "Brasé, CMS"),
        "wrapped_braid": Text("Wrapped braid", "Tresse enroulée"),
        "wrapped_wire": Text("Wrapped wire", "Fil enroulé"),
    },
    {"soldered_tht": ["THT", "through-hole", "traversant"], "soldered_smd": ["SMD", "SMT", "CMS"]},
)

VIAS = Vocabulary(
    "vias",
    Text("via technology", "technologie de vias"),
    {
        "through_hole": Text("Through holes", "Trous traversants"),
        "blind_hole": Text("Blind holes", "Trous borgnes"),
        "micro_via": Text("Microvias", "Microvias"),
        "pad_on_via": Text("Pads on vias", "Plages sur vias"),
    },
)

DIELECTRICS = Vocabulary(
    "dielectrics",
    Text("dielectric", "diélectrique"),
    {"x5r": Text("X5R", "X5R"), "x7r": Text("X7R", "X7R")},
)
