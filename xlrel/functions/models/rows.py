"""Rows that have names and refer to each other, and the columns that the models share."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from xlrel.engine.fmeca.names import same
from xlrel.engine.lifedata import laws
from xlrel.engine.lifedata.laws import Exponential, Law, Lognormal, Weibull
from xlrel.engine.systems.structure import ModelError, unknown_name
from xlrel.engine.testplans.constant_rate import FIT_HOURS
from xlrel.findings import InputError, Remark
from xlrel.functions import measures
from xlrel.language import Text, listing
from xlrel.workbook.entries import as_text
from xlrel.workbook.tables import Record, Table, check_unambiguous, column, read_each
from xlrel.workbook.tables.records import ENTER_IT

T = TypeVar("T")
Linker = Callable[[str], Law]

RATE = column(
    "rate",
    "Rate|Failure rate|Lambda",
    "Taux|Taux de défaillance",
    measures.RATE,
    "A constant rate. Text such as 1e-4/h names another unit.",
    "Un taux constant. Un texte comme 1e-4/h donne une autre unité.",
    width=11,
)
SOURCE = column(
    "source",
    "Taken from",
    "Repris de",
    None,
    "In place of a rate: an assembly or part of the prediction, item: mode of the FMECA, or a "
    "sheet of life data.",
    "À la place d'un taux : un ensemble ou composant de la prévision, élément : mode de l'AMDEC, "
    "ou une feuille de durées de vie.",
    width=20,
)
MTBF = column(
    "mtbf",
    "MTBF|MTTF",
    "MTBF",
    measures.DURATION,
    "In place of a rate.",
    "À la place d'un taux.",
    width=11,
)
WEAR = (
    column(
        "shape",
        "Shape",
        "Forme",
        measures.POSITIVE,
        "With a scale: Weibull wear, added to any constant rate.",
        "Avec une échelle : une usure de Weibull, ajoutée au taux constant.",
        width=9,
    ),
    column(
        "scale",
        "Scale|Eta",
        "Échelle",
        measures.DURATION,
        "Weibull's scale, or the lognormal median.",
        "L'échelle de Weibull, ou la médiane log-normale.",
        width=11,
    ),
    column(
        "onset",
        "Onset",
        "Début d'usure",
        measures.AGE,
        "The age at which wear starts.",
        "L'âge où commence l'usure.",
        width=10,
    ),
)
SIGMA = column(
    "sigma",
    "Sigma",
    "Sigma",
    measures.POSITIVE,
    "With a scale: a lognormal law.",
    "Avec une échelle : une loi log-normale.",
    width=9,
)
REPAIR = column(
    "repair",
    "Repair time|MTTR",
    "Durée de réparation",
    measures.DURATION,
    "Its mean. Blank if it is not repaired.",
    "Sa moyenne. Vide sans réparation.",
    width=12,
)
PARENT = column(
    "parent",
    "Parent|Part of",
    "Parent|Fait partie de",
    None,
    "The other way to link rows: what this one belongs to.",
    "L'autre façon de lier les lignes : ce dont celle-ci fait partie.",
)
DESCRIPTION = column(
    "description",
    "Description|Label|Comment",
    "Description|Libellé|Commentaire",
    None,
    "Free text.",
    "Texte libre.",
    width=26,
)


class Names:
    """A name may be typed again in another case, or without its accents."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)
        self._alike: dict[str, list[str]] = {}
        for name in self.known:
            self._alike.setdefault(same(name), []).append(name)

    def find(self, word: str) -> str | None:
        alike = self._alike.get(same(word), [])
        return word if word in self.known else alike[0] if len(alike) == 1 else None

    def one(self, word: str) -> str:
        if (name := self.find(word)) is None:
            raise InputError("unknown_word", unknown_name(word, self.known))
        return name

    def words(self, text: str) -> list[str]:
        """Split at semicolons and line ends, then at commas, unless the whole is a name."""
        pieces = [text] if self.find(text) else re.split(r"[;\n]", text)
        split = (
            re.split(r",", piece) if not self.find(piece.strip()) else [piece] for piece in pieces
        )
        return [" ".join(word.split()) for words in split for word in words if word.strip()]

    def several(self, text: str) -> list[str]:
        return [self.one(word) for word in self.words(text)]


def raw_text(record: Record, key: str) -> str:
    """Return a cell with its line ends, which separate names."""
    cell, text = record.cell(key), record.text(key)
    return cell if isinstance(cell, str) else text or ""


@contextlib.contextmanager
def at(record: Record, key: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error if error.place else record.error(key, error.code, error.cause) from None


@contextlib.contextmanager
def locating(records: Mapping[str, Record]) -> Iterator[None]:
    """Give the engine's faults the row of their element."""
    try:
        yield
    except ModelError as error:
        if error.element not in records:
            raise
        raise records[error.element].error(None, error.code, error.cause) from None


class Rows:
    """A row with inputs and no name continues the row above."""

    def __init__(self, table: Table) -> None:
        check_unambiguous(table)
        self.records: dict[str, Record] = {}
        self._owners: dict[Record, str] = {}
        read_each([r for r in table.records if r.filled() != ["description"]], self._add)
        self.names = Names(self.records)

    def _add(self, record: Record) -> None:
        name = record.text("name")
        if name is None and not (self.records and record.filled() == ["inputs"]):
            raise record.blank("name", ENTER_IT)
        if name and self.records.setdefault(name, record) is not record:
            raise record.error(
                "name",
                "faulty_model",
                Text(
                    "this name already has a row. Define it once, and name it wherever it is used.",
                    "ce nom a déjà une ligne. Définissez-le une fois, et citez-le partout où il "
                    "sert.",
                ),
            )
        self._owners[record] = name or next(reversed(self.records))

    def inputs(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self.records}

        def listed(record: Record) -> None:
            with at(record, "inputs"):
                found[self._owners[record]] += self.names.several(raw_text(record, "inputs"))

        def attached(record: Record) -> None:
            with at(record, "parent"):
                for parent in self.names.several(raw_text(record, "parent")):
                    found[parent] += [self._owners[record]] * (
                        self._owners[record] not in found[parent]
                    )

        read_each(self._owners, listed)
        read_each(self._owners, attached)
        return found

    def read(self, reader: Callable[[str, Record], T]) -> dict[str, T]:
        values = read_each(
            self.records.values(), lambda record: reader(self._owners[record], record)
        )
        return dict(zip(self.records, values, strict=True))

    def unused(self, names: list[str]) -> list[Remark]:
        text = Text(
            "Not under the top, so left out: {names}.",
            "Hors du sommet, donc non comptés : {names}.",
        )
        return [
            Remark(
                "warning",
                "row_ignored",
                text.format(names=listing(names, 10)),
                self.records[name].place(),
            )
            for name in names[:1]
        ]


def only_one(record: Record, *keys: str) -> None:
    if len(given := [key for key in keys if record.cell(key) is not None]) > 1:
        cause = Text(
            "only one of these may be given: {names}.",
            "une seule de ces données peut être saisie : {names}.",
        )
        raise record.error(
            given[1],
            "faulty_model",
            cause.format(names=listing(record.table.kind[key].heading for key in given)),
        )


def read_law(record: Record, linked: Linker | None) -> Law | None:
    """The cells that are filled say which law it is."""
    given = set(record.filled())
    only_one(record, "source", "rate", "mtbf")
    only_one(record, "source", "shape", "sigma")
    if "source" in given:
        with at(record, "source"):
            if linked is None:
                raise InputError(
                    "missing_input",
                    Text(
                        "a function cannot see the other analyses. Enter the rate, or a reference "
                        "to its cell.",
                        "une fonction ne voit pas les autres analyses. Saisissez le taux, ou une "
                        "référence à sa cellule.",
                    ),
                )
            return linked(as_text(record.cell("source")))
    rate = FIT_HOURS / record.needed("mtbf") if "mtbf" in given else record.number("rate")
    if "sigma" in given:
        only_one(record, "sigma", "rate", "mtbf", "onset", "early_shape")
        return Lognormal(record.needed("scale"), record.needed("sigma"))
    if not given & {"shape", "scale", "onset", "early_shape", "early_scale"}:
        return None if rate is None else Exponential(rate / FIT_HOURS)
    wear = record.needed("shape"), record.needed("scale"), record.number("onset") or 0.0
    if given & {"early_shape", "early_scale"}:
        return laws.bathtub(
            rate or 0, record.needed("early_shape"), record.needed("early_scale"), *wear
        )
    return laws.bertholon(rate, *wear) if rate else Weibull(*wear)


def doubtful_rates(table: Table) -> list[Remark]:
    """Rates are in FIT unless the heading says otherwise, and people forget to."""
    heading = table.header.headings.get("rate")
    rates = [
        cell for record in table.records if isinstance(cell := record.cell("rate"), float) and cell
    ]
    if (
        not (heading and rates)
        or heading.conversion[0] != 1
        or min(rates) >= 0.01
        or ("FIT" in heading.text.upper() and max(rates) >= 0.01)
    ):
        return []
    return [
        Remark(
            "warning", "unusual_input", IN_FIT, table.grid.place(table.header.row, heading.index)
        )
    ]


IN_FIT = Text(
    "These rates are read in FIT, and are very small. If they are per hour, head them Rate (/h).",
    "Ces taux sont lus en FIT, et sont très faibles. S'ils sont par heure, intitulez-les Taux "
    "(/h).",
)
