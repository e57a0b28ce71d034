"""The self-test workbook: every function's example, beside the value that it must give."""

from __future__ import annotations

from collections.abc import Sequence

import xlrel
from xlrel.engine.fides import preset
from xlrel.functions import FUNCTIONS
from xlrel.functions.life_profile_columns import LIFE_PROFILE
from xlrel.language import Text
from xlrel.workbook import palette
from xlrel.workbook.addresses import column_letters, quoted
from xlrel.workbook.tables import Column
from xlrel.workbook.tables.template import Calculated, Content, Template

Rows = Sequence[Sequence[Content]]

# The ranges that the examples name, beside Profile.
_TABLES: dict[str, Rows] = {
    "Audit": [
        ("Phase", "Number", "Weight", "Level"),
        ("Design", 6, 30, "N4"),
        ("Design", 7, 10, "N2"),
    ],
    "Ruggedising": [("Number", "Weight", "Level"), (169, 7, "N4"), (157, 7, "N1")],
    "Functions": [("Function", "Quantity"), ("cpu_complex", 1), ("clock", 2)],
    "Shares": [("Mechanism", "Share"), ("vibration", 1)],
    "Lives": [
        ("Time", "Stress"),
        *((time, 20000) for time in (900, 1400, 1900, 2600)),
        *((time, 20010) for time in (520, 760, 1150, 1500)),
        *((time, 20020) for time in (230, 410, 560, 840)),
    ],
    "Readings": [
        ("Unit", "Time", "Reading"),
        *(("A", 500 * n, wear) for n, wear in enumerate((0, 1.2, 1.9, 3.1, 4))),
    ],
    "Blocks": [
        ("Block", "Type", "Installed", "Rate (FIT)", "Repair time (h)"),
        ("Pair", "hot", 2, 1000, 24),
    ],
    "Tree": [
        ("Name", "Gate", "Inputs", "Probability"),
        ("Top", "AND", "A; B", None),
        ("A", None, None, 0.1),
        ("B", None, None, 0.2),
    ],
    "Graph": [("From", "To", "Mean time (h)"), ("Up", "Down", 900), ("Down", "Up", 100)],
    "Net": [
        ("Name", "Tokens", "Inputs", "Outputs", "Time (h)"),
        ("Up", 1, None, None, None),
        ("Down", 0, None, None, None),
        ("Fail", None, "Up", "Down", 900),
        ("Mend", None, "Down", "Up", 100),
    ],
    "Fmeca": [
        ("Item", "Failure mode", "Severity class", "Alpha", "Failure rate (FIT)", "Time (h)"),
        ("R1", "open", 2, 0.59, 20, 1000),
        ("R1", "drift", 4, 0.41, None, None),
    ],
}
# What a host must do beyond the examples: real error values, and a range for one value.
_HOST_CASES = (
    ("=ERROR.TYPE(CHI2_MTBF_LOW(3000, 8, 90))", "6"),
    ('=ERROR.TYPE(ARRHENIUS_AF("hot", 40, 125))', "3"),
    ("=SUMPRODUCT(FMEA_RPN({2;3}, 4, 5))", "100"),
)
_COLUMNS = (
    Column("formula", Text("Formula", "Formule"), width=70),
    Column("value", Text("Gives", "Donne"), width=24),
    Column("expected", Text("Must give", "Doit donner"), width=24),
    Column("verdict", Text("Verdict", "Verdict"), width=12),
)
_TOP = 6
_PASS, _FAIL = Text("PASS", "RÉUSSI"), Text("FAIL", "ÉCHEC")


def write_self_test(template: Template) -> None:
    """The calls have no stored value, so that nothing passes unless the host computes it."""
    sheet = template.sheet(
        Text("Self-test", "Autotest"),
        Text("xlrel {version} self-test", "Autotest de xlrel {version}").format(
            version=xlrel.__version__
        ),
        Text(
            "Enable editing. If it fails, press Ctrl+Alt+F9 (Ctrl+Shift+F9 in LibreOffice), then "
            "run xlrel doctor.",
            "Activez la modification. En cas d'échec, tapez Ctrl+Alt+F9 (Ctrl+Maj+F9 dans "
            "LibreOffice), puis lancez xlrel doctor.",
        ),
    )
    passed, failed = template.literal(_PASS), template.literal(_FAIL)
    cases = [
        *(function.example.split(" gives ", 1) for function in FUNCTIONS.values()),
        *_HOST_CASES,
    ]
    rows: list[dict[str, Content]] = []
    for row, (formula, printed) in enumerate(cases, _TOP + 1):
        is_number = printed.replace(".", "", 1).replace("e-", "").isdigit()
        test = f"ABS(B{row}-C{row})<=ABS(C{row})/100000" if is_number else f"EXACT(B{row},C{row})"
        rows.append(
            {
                "formula": formula,
                "value": Calculated(formula),
                "expected": float(printed) if is_number else printed,
                "verdict": Calculated(f"=IFERROR(IF({test},{passed},{failed}),{failed})"),
            }
        )
    verdicts = f"D{_TOP + 1}:D{_TOP + len(rows)}"
    overall = Calculated(f"=IF(COUNTIF({verdicts},{passed})={len(rows)},{passed},{failed})")
    sheet.write((4, 1), overall, palette.TITLE, {"font_size": 24})
    sheet.table(_TOP, _COLUMNS, rows, wrapped=True)
    for row, (formula, printed) in enumerate(cases, _TOP):
        sheet.native.set_row(row, 15 * max(len(formula) // 70 + 1, len(printed) // 24 + 1))
    for word, tone in ((passed, "good"), (failed, "bad")):
        ink, paper = palette.TONES[tone]
        look = template.drawing.workbook.add_format({"font_color": ink, "bg_color": paper})
        for area in ("A4", verdicts):
            sheet.native.conditional_format(
                area, {"type": "cell", "criteria": "==", "value": word, "format": look}
            )
    for name, table in ({"Profile": _profile()} | _TABLES).items():
        _write_table(template, name, table)


def _profile() -> Rows:
    phases = preset("sample_sealed").phases
    columns = [column for column in LIFE_PROFILE.columns if hasattr(phases[0], column.key)]
    rows: list[list[Content]] = [[column.heading.en for column in columns]]
    rows += [
        [
            ("off", "on")[phase.powered] if c.key == "powered" else getattr(phase, c.key)
            for c in columns
        ]
        for phase in phases
    ]
    return rows


def _write_table(template: Template, name: str, rows: Rows) -> None:
    sheet = template.sheet(name)
    columns = [
        Column(str(heading), Text(str(heading), str(heading)), width=16) for heading in rows[0]
    ]
    sheet.table(
        1,
        columns,
        [{c.key: cell for c, cell in zip(columns, row, strict=True)} for row in rows[1:]],
    )
    area = f"$A$1:${column_letters(len(columns))}${len(rows)}"
    template.drawing.workbook.define_name(name, f"={quoted(sheet.name)}!{area}")
