"""Quality levels: the handbook's, and their European equivalents in RNC-CNES-Q-30-504."""

from __future__ import annotations

from xlrel.engine.fides.coefficients import Origin
from xlrel.engine.mil217.tables import Row, Trail
from xlrel.findings import InputError
from xlrel.language import Text, listing
from xlrel.limits import positive
from xlrel.words import Vocabulary, fold

# Words that hold for every family: its lowest level, πQ = 1, and the European levels.
GRADES = Vocabulary(
    "mil_qualities",
    Text("quality", "qualité"),
    {
        "commercial": Text("commercial", "commerciale"),
        "military": Text("military", "militaire"),
        "scc_b": Text("SCC B", "SCC B"),
        "scc_c": Text("SCC C", "SCC C"),
    },
    {
        "commercial": ["non-MIL", "lower", "COTS"],
        "scc_b": ["ESCC B", "ESA B"],
        "scc_c": ["ESCC C", "ESA C"],
    },
)
CNES_ORIGIN = "RNC-CNES-Q-30-504, 7.3.2"
_PI_Q = positive(Text("πQ", "πQ"))
# Told by the levels that a family has: the level that stands for SCC B and for SCC C, with a
# factor.
_EUROPEAN = {
    "B-1": {"scc_b": ("S", 1.0), "scc_c": ("B", 1.0)},
    "JANTXV": {"scc_b": ("JANTXV", 0.5), "scc_c": ("JANTXV", 1.0)},
    "S": {"scc_b": ("S", 1.0), "scc_c": ("R", 1.0)},
    "X": {"scc_b": ("R", 0.5)},
}


class NoSuchLevel(InputError):
    """The family has no such quality level."""


def pi_quality(name: str, levels: list[Row], quality: float | str, trail: Trail) -> float:
    """`levels` are the family's rows of the table `name`. A family with none takes any word."""
    if not isinstance(quality, str):
        return _PI_Q.check(quality)
    by_level = {row["level"]: row for row in levels if row["level"] != "not_applicable"}
    row = next((row for level, row in by_level.items() if fold(level) == fold(quality)), None)
    grade, factor = GRADES.find(quality), 1.0
    if not by_level or (row is None and grade == "military"):
        return 1.0
    if row is None and grade == "commercial":
        row = max(levels, key=lambda each: float(each["pi_q"]))
    equivalents = next((each for level, each in _EUROPEAN.items() if level in by_level), {})
    if row is None and grade in equivalents:
        level, factor = equivalents[grade]
        row = by_level[level]
        trail.origins.append(
            Origin(
                "european_quality", ((quality, f"{factor:g} × {level}"),), "", CNES_ORIGIN, False
            )
        )
    if row is None:
        cause = Text(
            'this part has no quality level "{word}". Enter πQ, or one of: {levels}.',
            "ce composant n'a pas de niveau de qualité « {word} ». Saisissez πQ, ou au choix : "
            "{levels}.",
        )
        raise NoSuchLevel("unknown_word", cause.format(word=quality, levels=listing(by_level)))
    return factor * trail.read(name, row, "pi_q")[0]
