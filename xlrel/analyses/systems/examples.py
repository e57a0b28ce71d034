"""The models that fill the templates."""

from __future__ import annotations

from xlrel.analyses.forms.form import Example
from xlrel.analyses.forms.template import write_form
from xlrel.analyses.systems.markov import MATRIX
from xlrel.language import Text, listing
from xlrel.workbook import palette
from xlrel.workbook.tables.template import Content, Template

_CNES = Text("Example from RNC-CNES-Q-30-504, annex 4.", "Exemple de RNC-CNES-Q-30-504, annexe 4.")
_INVENTED = Text("An invented example.", "Exemple inventé.")


def _names(*names: Text | str) -> Text:
    joined = listing(names)
    return Text(joined.en.replace(",", ";"), joined.fr.replace(",", " ;"))


_SYSTEM, _CHAINS = Text("System", "Système"), Text("Chains", "Chaînes")
MIXED = Example(
    _CNES,
    {"mission": 87_600, "objective": 0.95},
    ("name", "kind", "inputs", "needed", "installed", "rate", "dormant_ratio"),
    (
        (_SYSTEM, "series", _names("A", _CHAINS)),
        ("A", "cold", None, 1, 2, 2000, 0.1),
        (_CHAINS, "hot", "B1 + C1; B2 + C2", 1),
        ("B1 + C1", "series", "B1; C1"),
        ("B2 + C2", "series", "B2; C2"),
        *(
            (name, None, None, None, None, rate)
            for name, rate in (("B1", 1000), ("B2", 1000), ("C1", 500), ("C2", 500))
        ),
    ),
)
_PUMPS, _DRIVE = Text("Pumps", "Pompes"), Text("Drive", "Variateur")
REPAIRED = Example(
    _INVENTED,
    {
        "mission": 87_600,
        "availability_objective": 0.995,
        "repairers": 1,
        "histories": 10_000,
        "confidence": 0.9,
    },
    (
        "name",
        "kind",
        "inputs",
        "needed",
        "installed",
        "rate",
        "dormant",
        "shape",
        "scale",
        "repair",
        "spares",
        "resupply",
    ),
    (
        (Text("Station", "Station"), "series", _names(_PUMPS, _DRIVE)),
        (_PUMPS, "cold", None, 2, 3, 5000, 500, 2.5, 20_000, 72, 1, 2000),
        (_DRIVE, None, None, None, None, 8000, None, None, None, 24),
    ),
)
_SENSORS, _SOLVER = Text("Two sensors", "Deux capteurs"), Text("Logic solver", "Automate")
PROTECTION = Example(
    Text(
        "A pressure protection system, after SCRAM's HIPPS model.",
        "Une protection contre la surpression, d'après le modèle HIPPS de SCRAM.",
    ),
    {"mission": 8760},
    ("name", "kind", "inputs", "k", "rate", "test", "repair", "group", "beta"),
    (
        (
            Text("No protection", "Perte de la protection"),
            "or",
            _names(_SENSORS, _SOLVER, "SV1", "SV2", "SDV1", "SDV2"),
        ),
        (_SENSORS, "at_least", "PSH1; PSH2; PSH3", 2),
        *((f"PSH{n}", None, None, None, 735, 720, None, "PSH", 1 / 21) for n in (1, 2, 3)),
        (_SOLVER, None, None, None, 1000, None, 10),
        *(
            (f"{name}{n}", None, None, None, rate, hours)
            for name, rate, hours in (("SV", 2600, 1440), ("SDV", 4100, 2160))
            for n in (1, 2)
        ),
    ),
)
_BOTH, _LOST, _DEMAND = "A1 + A2", Text("Lost", "Perte"), Text("Switching", "Commutation")
SWITCHED = Example(
    _CNES,
    {"failed": _LOST, "initial": _BOTH, "mission": 43_800},
    ("from", "to", "rate", "probability"),
    (
        (_BOTH, "A1", 1000),
        (_BOTH, _DEMAND, 1000),
        (_DEMAND, "A2", None, 0.8),
        (_DEMAND, _LOST, None, 0.2),
        ("A1", _LOST, 1000),
        ("A2", _LOST, 1000),
    ),
)
_STUCK = Text("Stuck", "Bloqué")
SWITCHED_NET = Example(
    _CNES,
    {"failed": _LOST, "mission": 43_800},
    ("name", "tokens", "inputs", "outputs", "delay", "rate", "probability", "condition"),
    (
        ("A1", 1),
        ("A2", 1),
        (_DEMAND, 0),
        (Text("A1 fails", "Panne A1"), None, "A1", _DEMAND, "exponential", 1000),
        (Text("A2 fails", "Panne A2"), None, "A2", None, "exponential", 1000),
        (Text("Switch works", "Commutation réussie"), None, _DEMAND, None, "immediate", None, 0.8),
        (Text("Switch sticks", "Commutation ratée"), None, _DEMAND, _STUCK, "immediate", None, 0.2),
        (_STUCK, 0),
        (_LOST, *[None] * 6, Text("A1 = 0 and (A2 = 0 or Stuck)", "A1 = 0 et (A2 = 0 ou Bloqué)")),
    ),
)


def write_matrix(template: Template, blank: bool) -> None:
    """Two units and one repairer. Any number of states may be added, as a row and a column each."""
    names: list[Content] = [
        Text("Two up", "Deux en marche"),
        Text("One up", "Une en marche"),
        _LOST,
    ]
    example = Example(_INVENTED, {"failed": _LOST, "initial": names[0], "mission": 8760})
    sheet, top = write_form(template, MATRIX, None if blank else example), len(MATRIX.settings) + 6
    rates: dict[tuple[int, int], Content] = {(0, 1): 2e-4, (1, 0): 0.05, (1, 2): 1e-4, (2, 1): 0.05}
    sheet.write((top, 1), Text("From \\ to (/h)", "De \\ vers (/h)"), palette.HEADING)
    names = [None] * 6 if blank else [*names, None, None, None]
    for i, name in enumerate(names):
        sheet.entry((top, i + 2), name, {"bold": True, "align": "right"})
        sheet.entry((top + 1 + i, 1), name, {"bold": True})
        for j in range(len(names)):
            sheet.entry((top + 1 + i, j + 2), None if blank else rates.get((i, j)))
    sheet.native.set_column(2, len(names), 18)
