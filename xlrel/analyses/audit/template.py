"""The audit's template sheets. Their scores are ordinary formulas: no macro and no Python."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlrel.analyses.audit.results import PHASE_LABELS, PI_PROCESS, PI_RUGGEDISING
from xlrel.engine.fides import Recommendation
from xlrel.engine.fides.audit import BEST_MARK, RUGGEDISING, contributions, grid
from xlrel.engine.fides.coefficients import constant
from xlrel.functions.audit_table import AUDIT, RUGGEDISING_TABLE, TICKS
from xlrel.language import Text
from xlrel.quantities import NUMBER
from xlrel.workbook import palette
from xlrel.workbook.addresses import quoted
from xlrel.workbook.tables import Column, TableKind
from xlrel.workbook.tables.template import (
    CHECK,
    Calculated,
    Content,
    Template,
    TemplateSheet,
    letters,
)

_TOP = 5
_SUMMARY_TOP = 9
_MARK = Column("mark", Text("Mark", "Points"), NUMBER, width=9)
_COUNTED = Column("counted", Text("Weight counted", "Poids compté"), NUMBER, width=10)
_WORDING = Text(
    "The questions are xlrel's own reminders of each topic: the wording of the FIDES guide rules. "
    "A blank level is not answered yet; NA does not apply.",
    "Les questions sont de simples rappels rédigés pour xlrel : le texte du guide FIDES fait foi. "
    "Un niveau vide est sans réponse ; NA est sans objet.",
)
_SUMMARY = (
    Column("phase", Text("Phase", "Phase"), width=30),
    *(
        Column(key, heading, NUMBER)
        for key, heading in {
            "score": Text("Score", "Note"),
            "best": Text("Still reachable", "Encore atteignable"),
            "answered": Text("Answered", "Réponses"),
            "applicable": Text("Applicable", "Applicables"),
            "progress": Text("Progress", "Avancement"),
            "weight": Text("Weight counted", "Poids compté"),
            "share": Text("Contribution", "Contribution"),
        }.items()
    ),
)
_BAR = {
    "type": "data_bar",
    "bar_color": "#8FB3D4",
    "bar_solid": True,
    "min_type": "num",
    "max_type": "num",
    "min_value": 0,
    "max_value": 1,
}
# Example answers, for the filled template. They describe no real company.
_EXAMPLE_LEVELS = ("N4", "N3", "N3", "N2", "N4", "N3", "NA", "N2", "N3", "N1", "N4")


@dataclass(frozen=True)
class _Ranges:
    phase: str | None
    mark: str
    counted: str


def write_audit(template: Template, edition: str, filled: bool) -> None:
    summary = template.sheet(
        Text("Audit summary", "Synthèse audit"),
        Text("FIDES {edition} process audit", "Audit du processus FIDES {edition}").format(
            edition=edition
        ),
        Text(
            "These figures follow the answers as you type. Until all are given, each factor lies "
            "between its best and its worst.",
            "Ces chiffres suivent les réponses à mesure de la saisie. Tant qu'il en manque, chaque "
            "facteur est entre son meilleur et son pire.",
        ),
    )
    title = Text("Process audit, FIDES {edition}", "Audit du processus, FIDES {edition}").format(
        edition=edition
    )
    audit = template.sheet(Text("Audit", "Audit"), title, _WORDING)
    process = _write_grid(audit, AUDIT, grid(edition), filled)
    sheet = template.sheet(PHASE_LABELS[RUGGEDISING], PHASE_LABELS[RUGGEDISING], _WORDING)
    ruggedising = _write_grid(sheet, RUGGEDISING_TABLE, grid(RUGGEDISING), filled)
    _write_summary(summary, process, ruggedising)
    for grid_sheet, label, row in ((audit, PI_PROCESS, 5), (sheet, PI_RUGGEDISING, 6)):
        worst, best, answered, applicable = (
            f"{quoted(summary.name)}!{column}{row}" for column in "BCDE"
        )
        span = f'IF({answered}={applicable},"",ROUND({best},2)&" – ")&ROUND({worst},2)'
        progress = f'"   ("&{answered}&" / "&{applicable}&")"'
        status = f'=IFERROR({template.literal(label)}&" = "&{span}&{progress},"")'
        grid_sheet.write((3, 1), Calculated(status), palette.SUBTITLE)


def _write_grid(
    sheet: TemplateSheet, kind: TableKind, items: Sequence[Recommendation], filled: bool
) -> _Ranges:
    columns = [
        *(c for c in kind.columns if c not in TICKS),
        _MARK,
        _COUNTED,
        replace(CHECK, width=26),
    ]
    at = letters(columns)
    rows: list[dict[str, Content]] = []
    for number, item in enumerate(items, _TOP + 1):
        level, weight, mark = (f"{at[key]}{number}" for key in ("level", "weight", "mark"))
        not_applicable = f'OR(TRIM({level})="NA",TRIM({level})="N/A")'
        rows.append(
            {
                "phase": item.phase,
                "number": int(item.number),
                "question": item.question,
                "weight": item.weight,
                "level": _EXAMPLE_LEVELS[number % len(_EXAMPLE_LEVELS)] if filled else None,
                "mark": Calculated(
                    f'=IFERROR(MATCH(TRIM({level}),{{"N1","N2","N3","N4"}},0)-1,"")'
                ),
                "counted": Calculated(
                    f'=IF({not_applicable},"",IF(ISNUMBER({weight}),{weight},{item.weight}))'
                ),
                "check": sheet.template.first_true(
                    (
                        f'AND(TRIM({level})<>"",{mark}="",NOT({not_applicable}))',
                        Text("Enter N1 to N4, or NA", "Saisissez N1 à N4, ou NA"),
                    ),
                    (
                        f"OR(ISTEXT({weight}),N({weight})<0)",
                        Text("Enter a weight of 0 or more", "Saisissez un poids positif"),
                    ),
                ),
            }
        )
        if item.question and len(item.question.render(sheet.language)) > kind["question"].width:
            sheet.native.set_row(number - 1, 30)
    area = sheet.table(_TOP, columns, rows)
    sheet.native.autofilter(_TOP - 1, 0, area.bottom - 1, len(columns) - 1)
    whole = {
        key: f"{quoted(sheet.name)}!${at[key]}${_TOP + 1}:${at[key]}${area.bottom}" for key in at
    }
    return _Ranges(whole.get("phase"), whole["mark"], whole["counted"])


def _write_summary(sheet: TemplateSheet, process: _Ranges, ruggedising: _Ranges) -> None:
    shares: dict[str, float | None] = {**contributions(), RUGGEDISING: None}
    rows: list[dict[str, Content]] = []
    for n, (phase, share) in enumerate(shares.items(), _SUMMARY_TOP + 1):
        of = ruggedising if phase == RUGGEDISING else process
        own = f"--({of.phase}=A{n})," if of.phase else ""
        points = f"SUMPRODUCT({own}{of.mark},{of.counted})/{BEST_MARK}"
        open_weight = f"SUMPRODUCT({own}1-ISNUMBER({of.mark}),{of.counted})"
        rows.append(
            {
                "phase": Calculated(f"={sheet.template.literal(PHASE_LABELS[phase])}"),
                "score": Calculated(f'=IF(G{n}>0,{points}/G{n},"")', "0.0%"),
                "best": Calculated(f'=IF(G{n}>0,B{n}+{open_weight}/G{n},"")', "0.0%"),
                "answered": Calculated(f"=SUMPRODUCT({own}--ISNUMBER({of.mark}))"),
                "applicable": Calculated(f"=SUMPRODUCT({own}--ISNUMBER({of.counted}))"),
                "progress": Calculated(f'=IF(E{n}>0,D{n}/E{n},"")', "0%"),
                "weight": Calculated(f"=SUMPRODUCT({own}{of.counted})", "0.0"),
                "share": Calculated(f"=IF(G{n}>0,{share},0)" if share else '=""', "0%"),
            }
        )
    area = sheet.table(_SUMMARY_TOP, _SUMMARY, rows)
    sheet.native.freeze_panes(0, 0)
    first, last, n = area.top + 1, area.bottom - 1, area.bottom

    def pi_process(scores: str) -> str:
        grade = f"SUMPRODUCT(H{first}:H{last},{scores}{first}:{scores}{last})/SUM(H{first}:H{last})"
        return f'=IF(SUM(H{first}:H{last})>0,EXP({constant("process_delta")}*(1-{grade})),"")'

    def pi_ruggedising(scores: str) -> str:
        return f'=IF(G{n}>0,EXP({constant("ruggedising_delta")}*(1-{scores}{n})),"")'

    headings = (
        Text("Factor", "Facteur"),
        Text("Worst", "Au pire"),
        Text("Best", "Au mieux"),
        *(c.heading for c in _SUMMARY[3:6]),
    )
    lines = {
        5: (
            PI_PROCESS,
            pi_process("B"),
            pi_process("C"),
            f"=SUM(D{first}:D{last})",
            f"=SUM(E{first}:E{last})",
        ),
        6: (PI_RUGGEDISING, pi_ruggedising("B"), pi_ruggedising("C"), f"=D{n}", f"=E{n}"),
    }
    right = {"align": "right", "indent": 1}
    for column, heading in enumerate(headings, 1):
        sheet.write((4, column), heading, palette.HEADING, right if column > 1 else {"indent": 1})
    for row, (label, *formulas) in lines.items():
        sheet.write((row, 1), label, palette.ROW, {"bold": True, "indent": 1})
        shown = zip(
            [*formulas, f'=IF(E{row}>0,D{row}/E{row},"")'],
            ("0.00", "0.00", "0", "0", "0%"),
            strict=True,
        )
        for column, (formula, number_format) in enumerate(shown, 2):
            sheet.entry(
                (row, column), Calculated(formula, number_format), right, {"bold": column < 4}
            )
    sheet.native.conditional_format(first - 1, 1, n - 1, 1, _BAR)
    sheet.native.conditional_format(first - 1, 5, n - 1, 5, _BAR)
