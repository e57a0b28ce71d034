"""The linked example: the course's timer board, from its functions to a demonstration plan."""

from __future__ import annotations

from xlrel.analyses.audit.template import write_audit
from xlrel.analyses.example_rows import example_rows
from xlrel.analyses.fmeca.template import write_fmeca
from xlrel.analyses.forms.form import Example
from xlrel.analyses.forms.template import write_form
from xlrel.analyses.functional.template import write_functional
from xlrel.analyses.prediction.derating import write_limits
from xlrel.analyses.prediction.template import write_parts
from xlrel.analyses.profile.template import write_profiles
from xlrel.analyses.settings import write_settings
from xlrel.analyses.systems import block_diagram
from xlrel.analyses.testplans import objective
from xlrel.engine.fides import LifeProfile
from xlrel.language import Text, spell
from xlrel.workbook.tables.template import Calculated, Content, Template

_COURSE = Text("Framatech course, timer board", "Cours Framatech, carte de temporisation")
_DESCRIPTION = Text(
    "A timer on a contactor. Its blocks and modes are the Framatech course's; packages, stresses, "
    "profile, audit and objectives are invented.",
    "Un temporisateur sur contacteur. Ses blocs et ses modes sont ceux du cours Framatech ; "
    "boîtiers, contraintes, profil, audit et objectifs sont inventés.",
)
_LINKED = Text(
    "λ is blank, so it comes from the prediction.", "λ est vide : il vient de la prévision."
)
_PRODUCT = Text("Timer board", "Carte de temporisation")
_DIAGRAM_COLUMNS = (
    "name",
    "kind",
    "inputs",
    "needed",
    "installed",
    "rate",
    "source",
    "description",
)


def write_timer_board(
    template: Template, edition: str, profiles: dict[str, LifeProfile], blank: bool
) -> None:
    """Blank, it has the same sheets, for a linked study of one's own."""
    modes = [] if blank else example_rows("fmeca/timer_board.csv")
    rates = {str(row["item"]): row["lambda_fit"] for row in modes if row["item"]}
    parts = [] if blank else example_rows("timer_parts.csv")
    for part in parts:
        if not part["part"]:
            part |= {"rate": rates[str(part["designators"])], "origin": _COURSE}
    settings: dict[str, Content] = {
        "product": _PRODUCT,
        "mission_hours": 87_600,
        "mtbf_objective": 1_000_000,
        "description": _DESCRIPTION,
    }
    write_settings(template, {"edition": edition, **({} if blank else settings)})
    write_functional(template, filled=not blank)
    write_parts(template, parts, Text("Parts", "Nomenclature"))
    write_profiles(template, profiles)
    write_audit(template, edition, filled=not blank)
    write_limits(template)
    write_fmeca(template, [row | {"lambda_fit": None} for row in modes], _LINKED)
    blocks = list(dict.fromkeys(spell(part["assembly"], template.language) for part in parts))
    _write_diagram(template, blocks)
    write_form(template, objective.FORM, None if blank else _plan())
    if not blank:  # the plan's formula needs this sheet to exist before the first run
        template.sheet(
            block_diagram.FORM.page,
            Text(
                "Run xlrel compute to fill this sheet.",
                "Lancez xlrel compute pour remplir cette feuille.",
            ),
        )


def _write_diagram(template: Template, blocks: list[str]) -> None:
    form = block_diagram.FORM
    rows: list[tuple[Content, ...]] = [
        (_PRODUCT, "series", "; ".join(blocks)),
        *((name, None, None, name) for name in blocks),
    ]
    origin = Text(
        "Each block takes its rate from the prediction.",
        "Chaque bloc prend son taux dans la prévision.",
    )
    example = Example(origin, {"objective": 0.9}, ("name", "kind", "inputs", "source"), rows)
    columns = form.table.columns if form.table else ()
    without = {column.key for column in columns if column.key not in _DIAGRAM_COLUMNS}
    write_form(
        template,
        form,
        example if blocks else None,
        {*without, "repairers", "availability_objective"},
    )


def _plan() -> Example:
    settings: dict[str, Content] = {
        "mtbf": Calculated(
            f"""=VLOOKUP("MTTF (h)",'{block_diagram.FORM.page}'!A:B,2,FALSE)/2""", "#,##0"
        ),
        "confidence": 0.8,
        "failures": 1,
        "units": 50,
        "factor": Calculated("=ARRHENIUS_AF(0.7,45,100)", "0.0"),
    }
    origin = Text(
        "The test shows half the MTTF of the block diagram, at 100 °C.",
        "L'essai démontre la moitié du MTTF du diagramme, à 100 °C.",
    )
    return Example(origin, settings)
