"""A worksheet's XML as text, cut into rows and cells.

lxml checks that the part is well formed, and normalises an unusual one. Patterns then do the
cutting: that is faster and lighter than a tree, and leaves every other byte as it was.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from lxml import etree

from xlrel.language import Text
from xlrel.workbook.addresses import column_number
from xlrel.workbook.package import Package, damaged
from xlrel.workbook.values import from_xml_text

_DATA = re.compile(r"<((?:[\w.-]+:)?)sheetData\b[^>]*?(/?)>")
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ENTITY = re.compile(r"&(?:#x([0-9A-Fa-f]+)|#([0-9]+)|(\w+));")
_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf-8)""", re.IGNORECASE)
_PHONETIC = re.compile(r"<(?:[\w.-]+:)?rPh\b.*?rPh>", re.DOTALL)
_ONE_RUN = re.compile(r"<is><t>([^<&_\r]*)</t></is>")
_TEXT_RUN = re.compile(r"<(?:[\w.-]+:)?t(?:\s[^>]*)?(?<!/)>([^<]*)")

# whole cell, column letters, other attributes, <f> attributes, formula, <v> element, value, rest
CellParts = tuple[str, str, str, str, str, str, str, str]


class SheetXml:
    """`head`, `data` and `tail` are the text before, inside and after the list of rows."""

    def __init__(self, package: Package, part: str) -> None:
        text = _plain_text(package, part)
        opening = _DATA.search(text)
        if opening is None:
            fault = Text("{part} has no list of cells", "{part} n'a pas de liste de cellules")
            raise damaged(package.name, fault.format(part=part))
        self.prefix = opening[1]
        end = opening.end() if opening[2] else text.rindex(f"</{self.prefix}sheetData")
        self.head, self.data, self.tail = (
            text[: opening.end()],
            text[opening.end() : end],
            text[end:],
        )
        self._row, self._cell = _patterns(self.prefix)

    def rows(self) -> Iterator[tuple[int, re.Match[str]]]:
        """Yield each row's number, and a match of its attributes and its contents.

        Rows and cells may leave out their address: each then follows the one before.
        """
        number = 0
        for row in self._row.finditer(self.data):
            stated = row["number"] or attributes(row["attributes"]).get("r")
            if not stated and (
                address := re.search(r"""\sr=["'][A-Z]+(\d+)""", row["cells"] or "")
            ):
                stated = address[1]
            number = int(stated) if stated else number + 1
            yield number, row

    def cells(self, row: re.Match[str]) -> Iterator[tuple[int, CellParts]]:
        column = 0
        for parts in self._cell.findall(row["cells"] or ""):
            letters = parts[1] or attributes(parts[2]).get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            yield column, parts

    def elements(self, name: str, text: str) -> Iterator[tuple[dict[str, str], str]]:
        """Yield the attributes and the contents of each element of a name, in the head or tail."""
        tag = re.escape(self.prefix + name)
        for match in re.finditer(rf"<{tag}(\s[^>]*?)?(?:/>|>(.*?)</{tag}\s*>)", text, re.DOTALL):
            yield attributes(match[1] or ""), match[2] or ""


@lru_cache(maxsize=4096)
def attributes(text: str) -> dict[str, str]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(text)}


def with_attribute(text: str, name: str, value: str | None) -> str:
    """Set an attribute in a tag's list of them, or with None remove it."""
    new = "" if value is None else f' {name}="{value}"'
    changed, count = re.subn(rf"""\s+{name}\s*=\s*(?:"[^"]*"|'[^']*')""", new, text, count=1)
    return changed if count else text + new


def unescaped(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _ENTITY.sub(_character, text) if "&" in text else text


@lru_cache(maxsize=4096)
def inline_text(xml: str) -> str:
    """Join the runs of a string, leaving out its phonetic guide."""
    if simple := _ONE_RUN.fullmatch(xml):
        return simple[1]
    return from_xml_text(unescaped("".join(_TEXT_RUN.findall(_PHONETIC.sub("", xml)))))


def _character(entity: re.Match[str]) -> str:
    return (
        _NAMED[entity[3]] if entity[3] else chr(int(entity[1], 16) if entity[1] else int(entity[2]))
    )


def _plain_text(package: Package, part: str) -> str:
    content = package.well_formed(part)
    start = content.find(b"sheetData")
    unusual = (
        start < 0
        or _OTHER_ENCODING.match(content)
        or b"<!" in content
        or content.find(b"<?", 8) > 0
    )
    if not unusual:
        return content.decode("utf-8")
    root = package.xml(part)
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
    return etree.tostring(root, encoding="unicode")


@cache
def _patterns(prefix: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    p = re.escape(prefix)
    row = (
        rf'<{p}row(?P<attributes>(?: r="(?P<number>\d+)")?[^>]*?)'
        rf"(?:/>|>(?P<cells>(?:[^<]++|<(?!/{p}row))*+)</{p}row\s*>)"
    )
    cell = (
        rf'(<{p}c(?=[\s/>])(?: r="([A-Z]+)\d+")?([^>/]*+(?:/(?!>)[^>/]*+)*+)(?:/>|>\s*+'
        rf"(?:<{p}f([^>/]*+)(?:/>|>([^<]*+)</{p}f\s*>)\s*+)?"
        rf"(<{p}v[^>/]*+(?:/>|>([^<]*+)</{p}v\s*>))?"
        rf"(.*?)</{p}c\s*>))"
    )
    return re.compile(row), re.compile(cell, re.DOTALL)
