"""The FIDES board method, which rates a board by its electronic functions."""

from __future__ import annotations

from typing import Annotated

from xlrel.engine import fides
from xlrel.engine.fides.catalogue import BOARD_FUNCTIONS
from xlrel.engine.fides.stresses import MECHANISM_WORDS
from xlrel.findings import InputError
from xlrel.functions.fides import CATEGORY
from xlrel.functions.life_profile import Profile
from xlrel.functions.registry import (
    Answer,
    CelsiusGap,
    Electronvolts,
    MayBeZero,
    TableReader,
    TableReading,
    worksheet_function,
)
from xlrel.language import Text
from xlrel.limits import Bounds
from xlrel.quantities import NUMBER
from xlrel.workbook.tables import Column, TableKind, read_table
from xlrel.workbook.values import Grid

FUNCTION_COUNTS = TableKind(
    Text("board functions", "fonctions de la carte"),
    (
        Column(
            "word",
            Text("Function", "Fonction"),
            BOARD_FUNCTIONS,
            required=True,
            help=Text(
                "An electronic function of the board.", "Une fonction électronique de la carte."
            ),
        ),
        Column(
            "figure",
            Text("Quantity", "Quantité"),
            NUMBER,
            Bounds(Text("the quantity", "la quantité"), 0),
            required=True,
            spellings=Text("Qty|Count|Number", "Qté|Nombre"),
            help=Text("How many times the board has it.", "Combien de fois la carte la comporte."),
        ),
    ),
)
STRESS_SHARES = TableKind(
    Text("shares of the stresses", "parts des contraintes"),
    (
        Column(
            "word",
            Text("Mechanism", "Mécanisme"),
            MECHANISM_WORDS,
            required=True,
            spellings=Text("Stress", "Contrainte"),
            help=Text("A failure mechanism.", "Un mécanisme de défaillance."),
        ),
        Column(
            "figure",
            Text("Share", "Part"),
            NUMBER,
            Bounds(Text("the share", "la part"), 0, 1),
            required=True,
            help=Text(
                "Its share of the rate at reference conditions.",
                "Sa part du taux aux conditions de référence.",
            ),
        ),
    ),
)


def _totals(kind: TableKind) -> TableReader:
    """Read a table of words and figures, adding up the figures of each word."""

    def read(grid: Grid) -> TableReading:
        table, totals = read_table(grid, kind), dict[str, float]()
        for record in table.records:
            if not record.is_total:
                word, figure = record.choice("word"), record.number("figure")
                if word is None or figure is None:
                    raise record.blank(
                        "figure" if word else "word", Text("Enter it.", "Saisissez-la.")
                    )
                totals[word] = totals.get(word, 0.0) + figure
        if not totals:
            cause = Text(
                "the table has no rows. Fill it in.", "le tableau est vide. Remplissez-le."
            )
            raise InputError("missing_input", cause, grid.place(table.header.row, 0))
        return TableReading(totals, table.header.language)

    return TableReader(read)


Counts = Annotated[dict[str, float], _totals(FUNCTION_COUNTS)]
Shares = Annotated[dict[str, float], _totals(STRESS_SHARES)]


@worksheet_function(CATEGORY)
def fides_board_lambda(
    functions: Counts,
    profile: Profile,
    shares: Shares,
    sensitivity: float,
    ea: Electronvolts | None = None,
    temp_rise: MayBeZero[CelsiusGap] | None = None,
    placement: float | str | None = None,
    pi_pm: float | None = None,
    pi_process: float | None = None,
    pi_ruggedising: float | None = None,
) -> Answer:
    """FIDES failure rate of a bought-in board from its electronic functions, in FIT.

    The functions' rates are added up, split between the stresses, and accelerated like a part's.
    No source available to xlrel gives the split or the sensitivity: take them from the guide.

    Args:
        functions: A range headed Function, Quantity. XLREL_LIST("board_functions") gives the words.
        profile: The life profile's range, with its heading row.
        shares: A range headed Mechanism, Share, whose shares add up to 1.
        sensitivity: The board's sensitivity to overstress C, from 1 to 10.
        ea: Activation energy of the thermal share, in eV. Required if there is one.
        temp_rise: °C above the profile's ambient when powered. Required with a thermal share.
        placement: As for FIDES_LAMBDA.
        pi_pm: Π_PM of the board's maker. Default 1.6.
        pi_process: As for FIDES_LAMBDA.
        pi_ruggedising: As for FIDES_LAMBDA.

    Example:
        =FIDES_BOARD_LAMBDA(Functions, Profile, Shares, 1, , , , 1, 1) gives 1.90533
    """
    figures = tuple(shares.get(mechanism, 0.0) for mechanism in fides.MECHANISMS)
    prediction = fides.failure_rates(
        list(functions),
        profile,
        temp_rise=temp_rise,
        placement=placement,
        pi_pm=pi_pm,
        pi_process=pi_process,
        pi_ruggedising=pi_ruggedising,
        user_models=[fides.UserModel("board", "board", figures, ea, sensitivity)],
    )
    return Answer(float(prediction.lambda_fit @ list(functions.values())), list(prediction.remarks))
