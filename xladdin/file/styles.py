"""Cell formats in a workbook's table of styles: adding one, and copying one from another workbook."""

import copy
from collections.abc import Mapping

from lxml import etree

from xladdin.file.package import MAIN, Element, Package, child_of, remove, to_bytes

_SECTIONS = (
    "numFmts",
    "fonts",
    "fills",
    "borders",
    "cellStyleXfs",
    "cellXfs",
    "cellStyles",
    "dxfs",
    "tableStyles",
    "colors",
    "extLst",
)
_FIRST_OWN_FORMAT, _USUAL_SIZE = 164, 11
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_THEME_COLOURS = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
_THIN = "".join(f'<{side} style="thin"><color auto="1"/></{side}>' for side in ("left", "right", "top", "bottom"))


def place_of(item: Element, items: Element) -> str:
    """The item's index among `items`. It is added unless an equal one is there."""
    items.append(item)
    texts = [to_bytes(other) for other in items]
    place = texts.index(texts[-1])
    if place < len(texts) - 1:
        items.remove(item)
    items.set("count", str(len(items)))
    return str(place)


class StyleTable:
    """The cell formats of a workbook, given by its main part's name. With no styles, every number gives the default."""

    def __init__(self, package: Package, workbook: str) -> None:
        self._package = package
        self._part, theme = (next(iter(package.links(workbook, kind).values()), "") for kind in ("styles", "theme"))
        self._root = package.tree(self._part) if self._part else etree.Element("none")
        scheme = next(package.tree(theme).iter(f"{_DRAWING}clrScheme"), None) if theme in package else None
        colours = (scheme.find(f"{_DRAWING}{name}/*") if scheme is not None else None for name in _THEME_COLOURS)
        self._colours = ["" if one is None else one.get("lastClr") or one.get("val", "") for one in colours]

    def _item(self, section: str, number: str | None) -> Element | None:
        items, place = self._root.findall(f"{MAIN}{section}/*"), number or "0"
        return self.unthemed(items[int(place)]) if place.isdecimal() and int(place) < len(items) else None

    def unthemed(self, element: Element) -> Element:
        """A copy that looks the same under any theme."""
        own = copy.deepcopy(element)
        own.tail = None
        for part in list(own.iter(f"{MAIN}scheme")):
            remove(part)
        for part in own.iter():
            number = part.get("theme", "")
            if number.isdecimal() and int(number) < len(self._colours) and self._colours[int(number)]:
                del part.attrib["theme"]
                part.set("rgb", "FF" + self._colours[int(number)])
        return own

    def _section(self, name: str) -> Element:
        return child_of(self._package.touch(self._part), name, _SECTIONS[_SECTIONS.index(name) + 1 :])

    def _format_number(self, code: str) -> str:
        listed = self._section("numFmts")
        if (known := next((one for one in listed if one.get("formatCode") == code), None)) is not None:
            return known.get("numFmtId", "0")
        taken = (
            int(number) for one in self._root.iter(f"{MAIN}numFmt") if (number := one.get("numFmtId", "")).isdecimal()
        )
        free = str(max(_FIRST_OWN_FORMAT - 1, *taken, 0) + 1)
        place_of(etree.Element(f"{MAIN}numFmt", numFmtId=free, formatCode=code), listed)
        return free

    def copied(self, source: "StyleTable", number: str | None) -> str:
        """Copy a cell format from `source`, and return its number in this table."""
        if (style := source._item("cellXfs", number)) is None:
            return "0"
        for section, key in (("fonts", "fontId"), ("fills", "fillId"), ("borders", "borderId")):
            part = source._item(section, style.get(key))
            style.set(key, "0" if part is None else place_of(part, self._section(section)))
        for one in source._root.iterfind(f"{MAIN}numFmts/{MAIN}numFmt"):
            if one.get("numFmtId") == style.get("numFmtId"):
                style.set("numFmtId", self._format_number(one.get("formatCode", "General")))
                break
        applied = ("applyNumberFormat", "applyFont", "applyFill", "applyBorder", "applyAlignment")
        style.attrib.update({"xfId": "0", **dict.fromkeys(applied, "1")})
        return place_of(style, self._section("cellXfs"))

    def copied_overlay(self, source: "StyleTable", number: str) -> str:
        """Copy a conditional rule's format from `source`, and return its number in this table."""
        overlay = source._item("dxfs", number)
        for one in overlay.iter(f"{MAIN}numFmt") if overlay is not None else ():
            one.set("numFmtId", self._format_number(one.get("formatCode", "General")))
        return place_of(etree.Element(f"{MAIN}dxf") if overlay is None else overlay, self._section("dxfs"))

    def font_size(self, number: str | None) -> float:
        style = self._item("cellXfs", number)
        font = None if style is None else self._item("fonts", style.get("fontId"))
        size = None if font is None else font.find(f"{MAIN}sz")
        return _USUAL_SIZE if size is None else float(size.get("val") or _USUAL_SIZE)

    def has_number_format(self, number: str | None) -> bool:
        style = self._item("cellXfs", number)
        own = "0" if style is None else style.get("numFmtId", "0")
        codes = {
            one.get("numFmtId"): one.get("formatCode") for one in self._root.iterfind(f"{MAIN}numFmts/{MAIN}numFmt")
        }
        return own != "0" and codes.get(own) != "General"

    def wraps(self, number: str | None) -> bool:
        style = self._item("cellXfs", number)
        return style is not None and any(one.get("wrapText") in ("1", "true") for one in style)

    def changed(
        self,
        number: str | None,
        number_format: str = "",
        alignment: Mapping[str, str] | None = None,
        is_framed: bool = False,
    ) -> str:
        """The number of a format like this one, with these changes."""
        if (style := self._item("cellXfs", number)) is None:
            return number or "0"
        if number_format:
            style.attrib.update({"numFmtId": self._format_number(number_format), "applyNumberFormat": "1"})
        if is_framed:
            frame = etree.fromstring(f'<border xmlns="{MAIN[1:-1]}">{_THIN}<diagonal/></border>')
            style.attrib.update({"borderId": place_of(frame, self._section("borders")), "applyBorder": "1"})
        if alignment:
            style.set("applyAlignment", "1")
            for name, value in alignment.items():
                child_of(style, "alignment", ("protection", "extLst")).set(name, value)
        return place_of(style, self._section("cellXfs"))
