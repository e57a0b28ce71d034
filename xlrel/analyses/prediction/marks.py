"""Finds the cells of a parts list that say "not fitted"."""

from __future__ import annotations

from collections.abc import Sequence

from xlrel.analyses.prediction.columns import RECOGNISED
from xlrel.analyses.workspace import Workspace
from xlrel.engine.parts import fitting
from xlrel.language import Text, listing
from xlrel.workbook.entries import as_text
from xlrel.workbook.tables import Record

_READERS = {
    "value": fitting.by_value,
    "note": fitting.by_value,
    "description": fitting.by_note,
    "dnp": fitting.by_dnp_column,
    "fitted": fitting.by_fitted_column,
}
_SETTLED = (*_READERS, "count_as", "designators")
_CODES = ("number", "order_code", "footprint", "quantity", "manufacturer")
_OUR_OWN = (RECOGNISED.heading.en, RECOGNISED.heading.fr)
_VARIANT = Text(
    'The column "{heading}" marks {names} as not fitted. It may describe a variant of the board, '
    "so they are counted. If it is your variant, head it DNP.",
    "La colonne « {heading} » marque {names} comme non montés. Elle décrit peut-être une variante "
    "de la carte : ils sont comptés. Si c'est votre variante, intitulez-la DNP.",
)


class Marks:
    """A column that xlrel does not know is believed only if it alone holds the list's marks."""

    def __init__(self, records: Sequence[Record], workspace: Workspace) -> None:
        self._believed: set[Record] = set()
        columns: dict[int, list[Record]] = {}
        any_known = False
        for record in records:
            known = bool(self.unfitted(record, [""]))
            any_known |= known
            if known or record.cell("count_as") is not None:
                continue
            every = record.header.every
            settled, codes = (
                {heading.index for key in keys for heading in every.get(key, ())}
                for keys in (_SETTLED, _CODES)
            )
            for index, cell in enumerate(record.table.grid.rows[record.row]):
                if isinstance(cell, str) and index not in settled and fitting.is_mark(cell):
                    if index in codes:
                        self._believed.add(record)
                    elif _title(record, index) not in _OUR_OWN:
                        columns.setdefault(index, []).append(record)
        for index, marked in columns.items():
            if len(columns) == 1 and not any_known:
                self._believed.update(marked)
                continue
            first = marked[0]
            text = _VARIANT.format(
                heading=_title(first, index),
                names=listing((" ".join(record.texts("designators")) for record in marked), 6),
            )
            workspace.say(
                "warning", "input_ignored", text, first.table.grid.place(first.row, index)
            )

    def unfitted(self, record: Record, names: list[str]) -> set[str]:
        """Return those of a row's designators that are not on the board."""
        if record in self._believed:
            return set(names)
        return set[str]().union(
            *(read(text, names) for key, read in _READERS.items() for text in record.texts(key))
        )


def _title(record: Record, index: int) -> str:
    titles = record.table.grid.rows[record.header.row]
    return as_text(titles[index]) if index < len(titles) else ""
