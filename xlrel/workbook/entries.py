"""Reads one cell as the number or the word that its author meant."""

from __future__ import annotations

from xlrel.findings import InputError, Place
from xlrel.language import Text
from xlrel.quantities import HOURS, NUMBER, Quantity, read_number, tidy
from xlrel.workbook.values import CellError, Date, Duration, Percentage, Scalar


class ErrorEntry(InputError):
    """An input that is itself an error value."""

    def __init__(self, cause: Text, value: CellError, place: Place | None = None) -> None:
        super().__init__("unreadable_input", cause, place)
        self.value = value

    @classmethod
    def of(cls, subject: str | Text, value: CellError, place: Place | None = None) -> ErrorEntry:
        cause = Text(
            "{subject} is the error {value}. Mend the formula that gives it.",
            "{subject} vaut l'erreur {value}. Corrigez la formule qui la donne.",
        )
        return cls(cause.format(subject=subject, value=value), value, place)


def is_blank(value: Scalar) -> bool:
    return value is None or (isinstance(value, str) and not tidy(value))


def as_text(value: Scalar) -> str:
    """Return a cell as text; 2009 typed as a number is "2009"."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else tidy(str(value))


def as_number(
    value: Scalar,
    quantity: Quantity = NUMBER,
    decimal_mark: str | None = None,
    conversion: tuple[float, float] = (1.0, 0.0),
) -> float:
    """Return a cell in xlrel's unit. `conversion` is from the unit of the column's heading."""
    if isinstance(value, str):
        number, has_unit = read_number(value, quantity, decimal_mark)
        return number if has_unit else number * conversion[0] + conversion[1]
    if isinstance(value, Percentage) and quantity.conversion("%") == (1, 0):
        return round(value * 100, 12)
    if isinstance(value, Duration) and quantity is HOURS:
        return round(value * 24, 10)
    if isinstance(value, Date):
        cause = Text(
            "the cell holds a date. Give it a number format, and type the number again.",
            "la cellule contient une date. Mettez-la au format nombre, et ressaisissez la valeur.",
        )
        raise InputError("unreadable_input", cause)
    if isinstance(value, bool) or not isinstance(value, float | int):
        cause = Text(
            "{value} is not a number. Enter a number.",
            "{value} n'est pas un nombre. Saisissez un nombre.",
        )
        raise InputError("unreadable_input", cause.format(value=str(value).upper()))
    return float(value) * conversion[0] + conversion[1]
