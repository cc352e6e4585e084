"""An Office Open XML package. Parts that nobody changes are saved byte for byte."""

import io
import posixpath
import zipfile
from collections.abc import Mapping, Sequence
from urllib.parse import unquote

from lxml import etree

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from pyfuncs.limits import MAX_BYTES
from pyfuncs.readers.containers import ZIP_FAULTS, is_too_large, plain_xml

Element = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIP_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATIONSHIP_ID = f"{{{RELATIONSHIP_TYPES}}}id"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_TYPES_PART = "[Content_Types].xml"
_OLE = b"\xd0\xcf\x11\xe0"


def damaged() -> WorkbookError:
    return WorkbookError(_("it is not an .xlsx workbook, or it is damaged. Open it and save it again as .xlsx."))


def parse_xml(data: bytes) -> Element:
    if (root := plain_xml(data)) is None:
        raise damaged()
    return root


def to_bytes(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def child_of(parent: Element, name: str, later: Sequence[str]) -> Element:
    """It is made if it is absent, before the first of the `later` ones."""
    if (child := parent.find(f"{MAIN}{name}")) is None:
        places = (at for at, tag in enumerate(parent) if str(tag.tag).removeprefix(MAIN) in later)
        parent.insert(next(places, len(parent)), child := etree.Element(f"{MAIN}{name}"))
    return child


class Package:
    def __init__(self, data: bytes) -> None:
        if data.startswith(_OLE):
            raise WorkbookError(
                _("it is an old .xls workbook, or has a password. Open it and save it as .xlsx with no password.")
            )
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
                if is_too_large(archive):
                    raise WorkbookError(
                        _("unpacked, it is over {limit} MB. Remove what it does not need.").format(
                            limit=MAX_BYTES // 300_000
                        )
                    )
                self._parts = {member.filename.replace("\\", "/"): archive.read(member) for member in members}
        except ZIP_FAULTS as error:
            raise damaged() from error
        self._trees: dict[str, Element] = {}
        self._changed: set[str] = set()

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def parts(self) -> list[str]:
        return list(self._parts)

    def data(self, part: str) -> bytes:
        return to_bytes(self._trees[part]) if part in self._changed else self._parts[part]

    def tree(self, part: str) -> Element:
        """A part's XML. Whoever changes it calls `touch`."""
        if part not in self._parts:
            raise damaged()
        if part not in self._trees:
            self._trees[part] = parse_xml(self._parts[part])
        return self._trees[part]

    def touch(self, part: str) -> Element:
        tree = self.tree(part)
        self._changed.add(part)
        return tree

    def add(self, pattern: str, data: bytes, content_type: str) -> str:
        """Add a part under the first free name that `pattern`, with its `{}`, gives."""
        taken = {part.lower() for part in self._parts}
        part = next(
            name for number in range(1, len(taken) + 2) if (name := pattern.format(number)).lower() not in taken
        )
        self._parts[part] = data
        etree.SubElement(self.touch(_TYPES_PART), f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type)
        return part

    def replace(self, part: str, data: bytes) -> None:
        self._parts[part] = data
        self._trees.pop(part, None)
        self._changed.discard(part)

    def discard(self, part: str) -> None:
        self._parts.pop(part, None)
        self._trees.pop(part, None)
        self._changed.discard(part)
        for override in list(self.tree(_TYPES_PART)):
            if override.get("PartName") == f"/{part}":
                self.touch(_TYPES_PART).remove(override)

    def content_type(self, part: str) -> str:
        overrides = self.tree(_TYPES_PART).iter(f"{_TYPES}Override")
        defaults, extension = self.tree(_TYPES_PART).iter(f"{_TYPES}Default"), part.rpartition(".")[2].lower()
        own = [one for one in overrides if one.get("PartName") == f"/{part}"]
        own += [one for one in defaults if one.get("Extension", "").lower() == extension]
        return own[0].get("ContentType", "") if own else ""

    @staticmethod
    def links_part(part: str) -> str:
        folder, name = posixpath.split(part)
        return posixpath.join(folder, "_rels", f"{name}.rels")

    def links(self, part: str, kind: str = "") -> dict[str, str]:
        """The parts that `part` points to, by relationship id. The package's own are those of ""."""
        if self.links_part(part) not in self._parts:
            return {}
        found = {}
        for link in self.tree(self.links_part(part)).iter(f"{{{_RELATIONSHIPS}}}Relationship"):
            if link.get("TargetMode") != "External" and link.get("Type", "").endswith(f"/{kind}" if kind else ""):
                path = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), link.get("Target", "")))
                found[link.get("Id", "")] = path.lstrip("/") if path.lstrip("/") in self else unquote(path.lstrip("/"))
        return found

    def link(self, part: str, kind: str, target: str, external: bool = False) -> str:
        name = self.links_part(part)
        self._parts.setdefault(name, f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode())
        root = self.touch(name)
        taken = {link.get("Id") for link in root}
        identifier = next(f"rId{number}" for number in range(1, len(taken) + 2) if f"rId{number}" not in taken)
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        where = {"Target": target, "TargetMode": "External"} if external else {"Target": relative}
        tag = f"{{{_RELATIONSHIPS}}}Relationship"
        etree.SubElement(root, tag, where, Id=identifier, Type=f"{RELATIONSHIP_TYPES}/{kind}")
        return identifier

    def unlink(self, part: str, identifier: str) -> None:
        """Drop a relationship, and its target once nothing else points to it."""
        target = self.links(part).get(identifier)
        root = self.touch(self.links_part(part))
        for link in list(root):
            if link.get("Id") == identifier:
                root.remove(link)
        if target and not any(target in self.links(other).values() for other in self._parts):
            for link_id in self.links(target):
                self.unlink(target, link_id)
            self.discard(self.links_part(target))
            self.discard(target)

    def zipped(self, instead: Mapping[str, bytes] | None = None) -> bytes:
        """The package's file. With `instead`, a quick uncompressed copy in which those parts are replaced."""
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for part in self._parts:
                data = instead[part] if instead and part in instead else self.data(part)
                plain = instead is not None or part.endswith(".png")
                method = zipfile.ZIP_STORED if plain else zipfile.ZIP_DEFLATED
                # A part so large is the store, whose base64 gains nothing from a harder try.
                archive.writestr(zipfile.ZipInfo(part), data, method, 1 if len(data) > 10**6 else 4)
        return file.getvalue()
