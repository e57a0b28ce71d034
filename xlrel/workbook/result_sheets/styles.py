"""Carries cell styles from the new workbook into the user's, reusing any that it has already."""

from __future__ import annotations

import copy

from lxml import etree

from xlrel.workbook.package import Element

_SECTIONS = (
    "numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs",
    "cellStyles", "dxfs", "tableStyles", "colors", "extLst",
)  # fmt: skip
_FIRST_CUSTOM_FORMAT = 164
# The first entries of these lists are what an unstyled cell gets.
_DEFAULT_ENTRIES = {
    "fonts": 1,
    "fills": 2,
    "borders": 1,
    "cellStyleXfs": 1,
    "cellXfs": 1,
    "cellStyles": 1,
}


class StyleMerger:
    """Both style sheets must be in the same namespace. The user's styles keep their numbers."""

    def __init__(self, target: Element, donor: Element) -> None:
        self.target = target
        self.donor = donor
        self.prefix = f"{{{etree.QName(target).namespace}}}"
        self.changed = False
        self._mapped: dict[str, str] = {"0": "0"}
        self._known: dict[str, dict[object, int]] = {}
        for name, count in _DEFAULT_ENTRIES.items():
            section = self._section(name)
            for entry in _entries(donor, name)[len(section) : count]:
                self._append(section, entry)

    def cell_style(self, donor_index: str) -> str:
        if donor_index not in self._mapped:
            style = copy.deepcopy(_entries(self.donor, "cellXfs")[int(donor_index)])
            for name, attribute in (
                ("fonts", "fontId"),
                ("fills", "fillId"),
                ("borders", "borderId"),
            ):
                entry = _entries(self.donor, name)[int(style.get(attribute, "0"))]
                style.set(attribute, str(self._index(name, entry)))
            style.set("numFmtId", self._number_format(style.get("numFmtId", "0")))
            style.set("xfId", "0")
            self._mapped[donor_index] = str(self._index("cellXfs", style))
        return self._mapped[donor_index]

    def _number_format(self, donor_id: str) -> str:
        entry = next(
            (e for e in _entries(self.donor, "numFmts") if e.get("numFmtId") == donor_id), None
        )
        if entry is None:
            return donor_id
        for own in _entries(self.target, "numFmts"):
            if own.get("formatCode") == entry.get("formatCode"):
                return own.get("numFmtId", "0")
        used = [int(own.get("numFmtId", "0")) for own in self.target.iter(f"{self.prefix}numFmt")]
        new_id = str(max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1)
        self._append(self._section("numFmts"), entry).set("numFmtId", new_id)
        return new_id

    def _index(self, name: str, entry: Element) -> int:
        if name not in self._known:
            own = list(enumerate(_entries(self.target, name)))
            self._known[name] = {_identity(element): index for index, element in reversed(own)}
        known = self._known[name]
        if _identity(entry) not in known:
            known[_identity(entry)] = len(_entries(self.target, name))
            self._append(self._section(name), entry)
        return known[_identity(entry)]

    def _append(self, section: Element, entry: Element) -> Element:
        added = copy.deepcopy(entry)
        section.append(added)
        section.set("count", str(len(list(section.iterchildren("*")))))
        self.changed = True
        return added

    def _section(self, name: str) -> Element:
        """Return a list of the user's style sheet, made in its place in the schema if absent."""
        section = self.target.find(f"{self.prefix}{name}")
        if section is None:
            section = etree.SubElement(self.target, f"{self.prefix}{name}")
            later = [f"{self.prefix}{other}" for other in _SECTIONS[_SECTIONS.index(name) + 1 :]]
            following = next((child for child in self.target if child.tag in later), None)
            if following is not None:
                following.addprevious(section)
        return section


def _entries(root: Element, name: str) -> list[Element]:
    return list(root.iterfind(f"{{*}}{name}/*"))


def _identity(element: Element) -> object:
    return element.tag, tuple(sorted(element.items())), tuple(map(_identity, element))
