"""`xlrel compute --check`: whether the results that a file stores are those of its inputs."""

from __future__ import annotations

import math
import re

from xlrel.analyses import findings_sheet, registry
from xlrel.findings import Place, Remark
from xlrel.language import Text
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.store import current_values
from xlrel.workbook.values import Scalar

_VOLATILE = re.compile(r"\b(NOW|TODAY|RAND\w*|XLREL_VERSION)\(", re.IGNORECASE)
_STALE = Text(
    "The stored results are stale: {n} cells of this sheet differ. Run xlrel compute.",
    "Les résultats enregistrés sont périmés : {n} cellules de cette feuille diffèrent. Lancez "
    "xlrel compute.",
)
_OTHER_SHEETS = Text(
    'The stored results are stale: the sheet "{name}" is missing, or left over. Run xlrel compute.',
    "Les résultats enregistrés sont périmés : la feuille « {name} » manque, ou est de trop. "
    "Lancez xlrel compute.",
)


def _agree(one: Scalar, other: Scalar) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-300)
    return (None if one == "" else one) == (None if other == "" else other)


def _differing(stored: Sheet, fresh: Sheet) -> list[Place]:
    old, new = current_values(stored, None), current_values(fresh, None)
    cells = sorted(at for at in old.keys() | new.keys() if not _agree(old.get(at), new.get(at)))
    return [
        fresh.place(at)
        for at in cells
        if not (at in fresh.formulas and _VOLATILE.search(fresh.formulas[at].text))
    ]


def differences(stored: Book, fresh: Book) -> list[Remark]:
    """The findings themselves are not compared, since some are about how the file was read."""
    names = [
        *(sheet.name for sheet in fresh.sheets),
        *filter(stored.sheet, registry.sheet_names(stored)),
    ]
    remarks = []
    for name in dict.fromkeys(name for name in names if name != findings_sheet.NAME):
        old, new = stored.sheet(name), fresh.sheet(name)
        if old is None or new is None:
            remarks.append(Remark("error", "stale_results", _OTHER_SHEETS.format(name=name)))
        elif places := _differing(old, new):
            remarks.append(
                Remark("error", "stale_results", _STALE.format(n=len(places)), places[0])
            )
    return remarks
