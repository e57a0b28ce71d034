"""Tables as people lay them out, found by their headings. `docs/tables.md` has the rules."""

from xlrel.workbook.tables.declaration import Column, TableKind, column
from xlrel.workbook.tables.labelled import labelled_values
from xlrel.workbook.tables.records import (
    Record,
    Table,
    check_unambiguous,
    find_table,
    read_each,
    read_table,
)

__all__ = [
    "Column",
    "Record",
    "Table",
    "TableKind",
    "check_unambiguous",
    "column",
    "find_table",
    "labelled_values",
    "read_each",
    "read_table",
]
