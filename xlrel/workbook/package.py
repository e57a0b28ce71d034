"""The zip package of an xlsx or xlsm file: its parts, relationships and content types."""

from __future__ import annotations

import copy
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from lxml import etree

from xlrel.findings import Refusal
from xlrel.language import Text

Element = etree._Element

MAX_UNPACKED_BYTES = 1 << 30
CONTENT_TYPES = "[Content_Types].xml"
_TYPES_NS = "http://schemas.openxmlformats.org/package/2006/content-types"
_RELATIONSHIPS_NS = "http://schemas.openxmlformats.org/package/2006/relationships"
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_LATE_DOCTYPE = re.compile(rb"(?:[^<]++|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'


@dataclass(frozen=True, slots=True)
class Relationship:
    """A link from one part to another. `kind` is the last word of its type, such as `styles`."""

    id: str
    kind: str
    target: str
    external: bool


class _NoTree:
    def close(self) -> None:
        """A parser with this target checks a document and builds nothing."""


class Package:
    """The parts of a workbook, as bytes. A part that is not set again is written as it was read."""

    def __init__(self, parts: dict[str, bytes], name: str) -> None:
        self.parts = parts
        self.name = name
        self._checked: set[bytes] = set()

    @classmethod
    def open(cls, content: bytes, name: str) -> Package:
        """Unpack a file, or refuse it with one sentence that says what it really is."""
        _refuse_other_formats(content, name)
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
                if any(member.flag_bits & 1 for member in members):
                    raise encrypted(name)
                if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                    raise too_large(name, Text("1 GiB unpacked", "1 Gio décompressé"))
                parts = {}
                for member in members:
                    # Reading by size stops a member that holds more than it declares.
                    with archive.open(member) as stream:
                        parts[member.filename.replace("\\", "/")] = stream.read(
                            member.file_size + 1
                        )
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
            raise damaged(name, Text("it is cut short", "il est tronqué")) from None
        return cls(parts, name)

    def copy(self) -> Package:
        twin = copy.copy(self)
        twin.parts = dict(self.parts)
        return twin

    def to_bytes(self) -> bytes:
        """Pack the parts. The same parts always give the same bytes."""
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for part, content in self.parts.items():
                member = zipfile.ZipInfo(part)
                member.create_system = 0
                archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=3)
        return packed.getvalue()

    def find(self, part: str) -> str | None:
        """Return the name under which a part is stored: names ignore case and may be %-encoded."""
        if part in self.parts:
            return part
        wanted = unquote(part).casefold()
        return next((name for name in self.parts if unquote(name).casefold() == wanted), None)

    def xml(self, part: str) -> Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
        try:
            return etree.fromstring(self._without_doctype(part), parser)
        except etree.XMLSyntaxError:
            raise self._malformed(part) from None

    def well_formed(self, part: str) -> bytes:
        """Return a part's bytes, once they are known to be XML."""
        content = self._without_doctype(part)
        if content not in self._checked:
            target: Any = _NoTree()
            parser = etree.XMLParser(target=target, resolve_entities=False, huge_tree=True)
            try:
                etree.fromstring(content, parser)
            except etree.XMLSyntaxError:
                raise self._malformed(part) from None
            self._checked.add(content)
        return content

    def stream(self, part: str, *tags: str) -> Iterator[Element]:
        """Yield the elements of a large part one by one, and free each after use."""
        source = io.BytesIO(self._without_doctype(part))
        try:
            for _, element in etree.iterparse(
                source, tag=tags, resolve_entities=False, no_network=True, huge_tree=True
            ):
                yield element
                element.clear()
        except etree.XMLSyntaxError:
            raise self._malformed(part) from None

    def set_xml(self, part: str, root: Element) -> None:
        self.parts[part] = _DECLARATION + etree.tostring(root.getroottree(), encoding="UTF-8")

    def relationships(self, part: str) -> list[Relationship]:
        """Return the links of a part; those of the package itself for the part ""."""
        links_part = self.find(_links_part(part))
        if links_part is None:
            return []
        links = []
        for link in self.xml(links_part).iterchildren("{*}Relationship"):
            target, external = link.get("Target", ""), link.get("TargetMode") == "External"
            if not external:
                path = posixpath.join("/", posixpath.dirname(part), target.replace("\\", "/"))
                target = posixpath.normpath(path).lstrip("/")
                target = self.find(target) or target
            kind = link.get("Type", "").rpartition("/")[2]
            links.append(Relationship(link.get("Id", ""), kind, target, external))
        return links

    def related(self, part: str, kind: str) -> list[str]:
        links = self.relationships(part)
        return [link.target for link in links if link.kind == kind and link.target in self.parts]

    def link(self, part: str, link_type: str, target: str, link_id: str | None = None) -> str:
        """Add a link from one part to another, and return its id."""
        links_part = self.find(_links_part(part)) or _links_part(part)
        if links_part in self.parts:
            root = self.xml(links_part)
        else:
            root = etree.fromstring(f'<Relationships xmlns="{_RELATIONSHIPS_NS}"/>')
        taken = {link.get("Id") for link in root}
        link_id = link_id or next(
            f"rId{n}" for n in range(1, len(taken) + 2) if f"rId{n}" not in taken
        )
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        attributes = {"Id": link_id, "Type": link_type, "Target": relative}
        etree.SubElement(root, f"{{{_RELATIONSHIPS_NS}}}Relationship", attributes)
        self.set_xml(links_part, root)
        return link_id

    def unlink(self, part: str, link_id: str) -> None:
        links_part = self.find(_links_part(part)) or _links_part(part)
        root = self.xml(links_part)
        root[:] = [link for link in root if link.get("Id") != link_id]
        self.set_xml(links_part, root)

    def content_type(self, part: str) -> str | None:
        by_extension = None
        for entry in self.xml(CONTENT_TYPES):
            if entry.get("PartName", "").casefold() == f"/{part}".casefold():
                return entry.get("ContentType")
            if entry.get("Extension", "/").casefold() == part.rpartition(".")[2].casefold():
                by_extension = entry.get("ContentType")
        return by_extension

    def add(self, pattern: str, content: bytes, content_type: str) -> str:
        """Add a part under the first free name of a pattern like `xl/charts/chart{}.xml`."""
        names = (pattern.format(number) for number in range(1, len(self.parts) + 2))
        part = next(name for name in names if self.find(name) is None)
        self.parts[part] = content
        root = self.xml(CONTENT_TYPES)
        root[:] = [entry for entry in root if entry.get("PartName") != f"/{part}"]
        attributes = {"PartName": f"/{part}", "ContentType": content_type}
        etree.SubElement(root, f"{{{_TYPES_NS}}}Override", attributes)
        self.set_xml(CONTENT_TYPES, root)
        return part

    def remove_links(self, part: str) -> None:
        """Drop the links of a part, with the parts that nothing else links to."""
        targets = [link.target for link in self.relationships(part) if not link.external]
        self.parts.pop(self.find(_links_part(part)) or "", None)
        if not targets:
            return
        linked = {
            link.target for source in ["", *self.parts] for link in self.relationships(source)
        }
        for target in targets:
            if target in self.parts and target not in linked:
                self.remove(target)

    def remove(self, part: str) -> None:
        self.remove_links(part)
        del self.parts[part]
        root = self.xml(CONTENT_TYPES)
        name = f"/{part}".casefold()
        root[:] = [entry for entry in root if entry.get("PartName", "").casefold() != name]
        self.set_xml(CONTENT_TYPES, root)

    def _without_doctype(self, part: str) -> bytes:
        if part not in self.parts:
            fault = Text("its part {part} is missing", "sa partie {part} manque")
            raise damaged(self.name, fault.format(part=part))
        content = self.parts[part]
        if b"<!DOCTYPE" in content[:4096].replace(b"\0", b"") or _LATE_DOCTYPE.match(content):
            fault = Text("{part} declares XML entities", "{part} déclare des entités XML")
            raise damaged(self.name, fault.format(part=part))
        return content

    def _malformed(self, part: str) -> Refusal:
        fault = Text("{part} is not well-formed XML", "{part} n'est pas du XML bien formé")
        return damaged(self.name, fault.format(part=part))


def damaged(name: str, fault: Text) -> Refusal:
    text = Text(
        "{name} is damaged ({fault}): save it again from its source, or get another copy.",
        "{name} est endommagé ({fault}) : réenregistrez-le, ou procurez-vous une autre copie.",
    )
    return Refusal("damaged_file", text.format(name=name, fault=fault))


def too_large(name: str, limit: Text) -> Refusal:
    text = Text(
        "{name} is over xlrel's limit of {limit}: split it into smaller workbooks.",
        "{name} dépasse la limite de xlrel, {limit} : scindez-le en classeurs plus petits.",
    )
    return Refusal("file_too_large", text.format(name=name, limit=limit))


def misnamed(name: str, kind: Text) -> Refusal:
    text = Text(
        "{name} is not an xlsx workbook but {kind}: correct its extension, or save it as .xlsx.",
        "{name} n'est pas un classeur xlsx mais {kind} : corrigez son extension, ou "
        "enregistrez-le en .xlsx.",
    )
    return Refusal("misnamed_file", text.format(name=name, kind=kind))


def encrypted(name: str) -> Refusal:
    text = Text(
        "{name} is encrypted or protected by a password: save a copy without the password.",
        "{name} est chiffré ou protégé par un mot de passe : enregistrez-en une copie sans.",
    )
    return Refusal("encrypted_file", text.format(name=name))


def _refuse_other_formats(content: bytes, name: str) -> None:
    if content.startswith(_OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise encrypted(name)
        raise misnamed(
            name,
            Text(
                "an old binary Office file (.xls), or one protected by a password",
                "un ancien fichier Office binaire (.xls), ou un fichier à mot de passe",
            ),
        )
    if content.startswith(b"%PDF"):
        raise misnamed(name, Text("a PDF document", "un document PDF"))
    if not content.startswith(b"PK"):
        head = content[:2048]
        if b"\0" not in head or head.startswith((b"\xff\xfe", b"\xfe\xff")):
            raise misnamed(name, Text("text, such as CSV or HTML", "du texte, CSV ou HTML"))
        raise misnamed(name, Text("a file of another kind", "un fichier d'un autre type"))


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
