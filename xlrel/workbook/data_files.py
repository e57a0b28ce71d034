"""Files that are read as data alone: csv, tsv, xls, xlsb and ods."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, time, timedelta

from xlrel.findings import Refusal, Remark
from xlrel.language import Text
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW
from xlrel.workbook.package import Package, damaged, encrypted, too_large
from xlrel.workbook.reader import MAX_CELLS, serial_number, too_many_cells
from xlrel.workbook.values import Date, Duration, Grid, Scalar

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SUFFIXES = (*TEXT_SUFFIXES, ".xls", ".xlsb", ".ods")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western code pages are told apart by which gives the letters and signs that such files hold.
_WESTERN = ("cp1252", "cp850", "mac_roman")
_LIKELY = frozenset("àâäçèéêëîïôöùûüßñóáíúãõÀÇÉÈÊÄÖÜµ°±²³×®™€’–«»\u00a0Øø")
_DELIMITERS = ",;\t|"
_SAMPLE_LINES = 300
# Leading zeros matter (0603), and 1.000 may be a thousand: those stay text.
_PLAIN_NUMBER = re.compile(r"-?(?:(?:0|[1-9]\d{0,9})(?:\.\d{0,11}[1-9]|\.0)?|\d\.\d+[eE][+-]\d\d?)")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?[\s/>][^<>]*")
_REPEATED = re.compile(rb"""-repeated=["'](\d{1,18})""")
_GUARDED = re.compile(r'="(.*)"')
_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")

Rows = list[list[Scalar]]


def read_data(
    content: bytes, name: str, suffix: str, merit: Callable[[Rows], int]
) -> tuple[list[Grid], list[Remark]]:
    """Return a file's sheets. `merit` counts known headings in rows, to find the separator."""
    if suffix in TEXT_SUFFIXES:
        text, remarks = _decoded(content, name)
        grids = [Grid(_text_rows(text, name, merit), "Data")]
    else:
        grids, remarks = _spreadsheet(content, name), []
    for grid in grids:
        if len(grid.rows) >= LAST_ROW or any(len(row) >= LAST_COLUMN // 2 for row in grid.rows):
            raise too_large(
                name, Text("one sheet's rows or columns", "les lignes ou colonnes d'une feuille")
            )
        if any(isinstance(cell, str) and len(cell) > 32767 for row in grid.rows for cell in row):
            raise too_large(
                name, Text("32,767 characters in a cell", "32 767 caractères par cellule")
            )
    if sum(len(row) for grid in grids for row in grid.rows) > MAX_CELLS:
        raise too_many_cells(name)
    return grids, remarks


def _decoded(content: bytes, name: str) -> tuple[str, list[Remark]]:
    if content.startswith(_SIGNATURES):
        raise _not_text(name)
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, remarks = content.decode(encoding), []
    except UnicodeDecodeError:
        if encoding not in ("utf-8", "utf-8-sig"):
            raise damaged(name, Text("it is cut short", "il est tronqué")) from None
        encoding = _code_page(content)
        guess = Text(
            "The file is not valid UTF-8: it was read as {encoding}. Check its accents and its µ "
            "signs.",
            "Le fichier n'est pas en UTF-8 valide : il a été lu en {encoding}. Vérifiez ses "
            "accents et ses µ.",
        )
        text = content.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")
        remarks = [Remark("note", "encoding_guessed", guess.format(encoding=encoding))]
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise _not_text(name)
    return text, remarks


def _code_page(content: bytes) -> str:
    as_utf_8 = content[:1_000_000].decode("utf-8", "replace")
    if 3 * as_utf_8.count("\ufffd") < sum(letter > "\x7f" for letter in as_utf_8):
        return "utf-8"  # with a few stray bytes
    high = bytes(byte for byte in content[:1_000_000] if byte > 127)
    likely = {
        page: sum(letter in _LIKELY for letter in high.decode(page, "replace")) for page in _WESTERN
    }
    best = max(_WESTERN, key=lambda page: likely[page])
    if likely[best] >= 0.7 * len(high):
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(content).best()
    return found.encoding if found else best


def _text_rows(text: str, name: str, merit: Callable[[Rows], int]) -> Rows:
    stated = re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE)
    body = text[stated.end() :] if stated else text
    sample = "".join(body[:1_000_000].splitlines(keepends=True)[:_SAMPLE_LINES])

    def fitness(delimiter: str) -> tuple[int, int]:
        try:
            rows = _split(sample, delimiter)
        except csv.Error:
            return -1, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return merit(rows), max(widths.values(), default=0)

    try:
        delimiter = stated[1] if stated else max(_DELIMITERS, key=fitness)
        if body.count(delimiter) + body.count("\n") > MAX_CELLS:
            raise too_many_cells(name)
        rows = _split(body, delimiter)
    except csv.Error as error:
        raise damaged(name, Text("{error}", "{error}").format(error=error)) from None
    _refuse_open_quote(rows, delimiter, name)
    return rows


def _split(text: str, delimiter: str) -> Rows:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    return [[_typed(cell) for cell in row] for row in reader]


def _refuse_open_quote(rows: Rows, delimiter: str, name: str) -> None:
    """A quote that is never closed swallows the lines after it, which would vanish unnoticed."""
    width = Counter(map(len, filter(None, rows))).most_common(1)
    least = max(2, width[0][0] - 1) if width else 2
    for number, row in enumerate(rows, 1):
        for cell in row:
            later_lines = (
                cell.splitlines()[1:] if isinstance(cell, str) and len(row) <= least else []
            )
            if any(line.count(delimiter) >= least for line in later_lines):
                fault = Text(
                    "a quote in row {row} is never closed",
                    "un guillemet de la ligne {row} n'est pas refermé",
                )
                raise damaged(name, fault.format(row=number))


def _typed(cell: str) -> Scalar:
    text = cell.strip()
    if guarded := _GUARDED.fullmatch(text):
        return guarded[1] or None
    if _PLAIN_NUMBER.fullmatch(text) and not _MAYBE_THOUSANDS.fullmatch(text):
        return float(text)
    return text or None


def _spreadsheet(content: bytes, name: str) -> list[Grid]:
    import python_calamine

    if content.startswith(b"PK"):
        parts = Package.open(content, name).parts
        if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
            raise encrypted(name)
        if _extent_of_ods(parts.get("content.xml", b"")) > MAX_CELLS:
            raise too_many_cells(name)
    elif not content.startswith(_SIGNATURES[1]):
        text = Text(
            "{name} is not a spreadsheet file: if it is text, give it the extension .csv.",
            "{name} n'est pas un fichier de tableur : si c'est du texte, donnez-lui l'extension "
            ".csv.",
        )
        raise Refusal("misnamed_file", text.format(name=name))
    try:
        workbook = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [workbook.get_sheet_by_name(sheet) for sheet in workbook.sheet_names]
        if sum(sheet.total_height * sheet.total_width for sheet in sheets) > MAX_CELLS:
            raise too_many_cells(name)
        return [
            Grid(
                [[_scalar(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)],
                sheet.name,
            )
            for sheet in sheets
        ]
    except (Refusal, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the reader is in Rust, whose panics are not Exceptions
        if (
            isinstance(error, python_calamine.PasswordError)
            or "EncryptedPackage".encode("utf-16-le") in content
        ):
            raise encrypted(name) from None
        raise damaged(name, Text("it cannot be read", "il est illisible")) from None


def _extent_of_ods(content: bytes) -> int:
    """A few bytes can repeat a cell a billion times, and the reader would lay them all out."""
    total = rows = columns = height = width = 0
    for tag in _ODS_TAG.finditer(content):
        times = int(found[1]) if (found := _REPEATED.search(tag[0])) else 1
        if tag[1] == b"-row":
            rows, columns = rows + times, 0
        elif tag[1]:
            columns += times
            if b"value-type" in tag[0] or b"formula" in tag[0]:
                height, width = rows, max(width, columns)
        else:
            total, rows, height, width = total + height * width, 0, 0, 0
    return total + height * width


def _scalar(cell: object) -> Scalar:
    if isinstance(cell, bool | str):
        return cell if cell != "" else None
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, timedelta):
        return Duration(cell / timedelta(days=1))
    if isinstance(cell, time):
        return Duration((cell.hour + cell.minute / 60 + cell.second / 3600) / 24)
    if isinstance(cell, date):
        return Date(
            serial_number(cell if isinstance(cell, datetime) else datetime.combine(cell, time()))
        )
    return None


def _not_text(name: str) -> Refusal:
    text = Text(
        "{name} is not a text file: correct its extension.",
        "{name} n'est pas un fichier texte : corrigez son extension.",
    )
    return Refusal("misnamed_file", text.format(name=name))
