"""InsertPicture's pictures in a sheet's drawing. Other pictures and shapes are left as they are."""

from collections.abc import Sequence

from lxml import etree

from pyfuncs.functions import Picture
from xladdin.book import Area
from xladdin.file.cells import Sheet, escaped
from xladdin.file.package import MAIN, RELATIONSHIP_ID, RELATIONSHIP_TYPES, Element, parse_xml

PICTURE_PREFIX = "xlchrom_"
"""Every host starts the names of our pictures so."""

_XDR = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_A = "http://schemas.openxmlformats.org/drawingml/2006/main"
_EMBED = f"{{{RELATIONSHIP_TYPES}}}embed"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_EMU_PER_POINT = 12_700
_AFTER_DRAWING = {
    f"{MAIN}{tag}"
    for tag in (
        "legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls", "webPublishItems",
        "tableParts", "extLst",
    )
} | {"{http://schemas.openxmlformats.org/markup-compatibility/2006}AlternateContent"}  # fmt: skip
_ANCHOR = f"""<xdr:oneCellAnchor xmlns:xdr="{_XDR}" xmlns:a="{_A}" xmlns:r="{RELATIONSHIP_TYPES}">\
<xdr:from><xdr:col>{{column}}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>{{row}}</xdr:row><xdr:rowOff>0</xdr:rowOff>\
</xdr:from><xdr:ext cx="{{width}}" cy="{{height}}"/><xdr:pic><xdr:nvPicPr><xdr:cNvPr id="{{number}}" name="{{name}}"/>\
<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr><xdr:blipFill><a:blip r:embed="{{link}}"/>\
<a:stretch><a:fillRect/></a:stretch></xdr:blipFill><xdr:spPr><a:xfrm><a:off x="0" y="0"/>\
<a:ext cx="{{width}}" cy="{{height}}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic>\
<xdr:clientData/></xdr:oneCellAnchor>"""


def replace_pictures(sheet: Sheet, pictures: Sequence[tuple[Area, Area, Picture]]) -> None:
    """Make these, each as (calling cell, position, picture), the sheet's only pictures of ours."""
    package = sheet.package
    part = _drawing_part(sheet, create=bool(pictures))
    if part is None:
        return
    drawing = package.tree(part)
    for anchor in [anchor for anchor in drawing if _is_ours(anchor)]:
        package.touch(part).remove(anchor)
        for link in {blip.get(_EMBED, "") for blip in anchor.iter(f"{{{_A}}}blip")}:
            if all(blip.get(_EMBED) != link for blip in drawing.iter(f"{{{_A}}}blip")):
                package.unlink(part, link)
    for caller, position, picture in pictures:
        numbers = [shape.get("id", "") for shape in drawing.iter(f"{{{_XDR}}}cNvPr")]
        image = package.add("xl/media/xlchrom{}.png", picture.png, "image/png")
        text = _ANCHOR.format(
            column=position.column - 1,
            row=position.row - 1,
            width=round(picture.width_pt * _EMU_PER_POINT),
            height=round(picture.height_pt * _EMU_PER_POINT),
            number=1 + max((int(number) for number in numbers if number.isdecimal()), default=1),
            name=PICTURE_PREFIX + caller.address(),
            link=package.link(part, "image", image),
        )
        anchor = parse_xml(text.encode())
        next(anchor.iter(f"{{{_XDR}}}cNvPr")).set("descr", escaped(picture.caption))
        package.touch(part).append(anchor)


def foreign_shapes(sheet: Sheet) -> int:
    """How many pictures, charts and shapes are not InsertPicture's."""
    part = _drawing_part(sheet, create=False)
    return sum(not _is_ours(anchor) for anchor in sheet.package.tree(part)) if part else 0


def picture_rows(sheet: Sheet) -> list[int]:
    """The row in which each shape ends. Where an anchor gives only a size, rows are taken to be of the usual height."""
    part, rows = _drawing_part(sheet, create=False), []
    for anchor in sheet.package.tree(part) if part else ():
        ends = [int(row.text) for row in anchor.iter(f"{{{_XDR}}}row") if row.text and row.text.isdecimal()]
        size = anchor.find(f"{{{_XDR}}}ext")
        height = size.get("cy", "") if size is not None and not _is_ours(anchor) else ""
        rows.append(1 + max(ends, default=0) + (int(height) // (12 * _EMU_PER_POINT) if height.isdecimal() else 0))
    return rows


def _is_ours(anchor: Element) -> bool:
    shape = anchor.find(f"{{{_XDR}}}pic/{{{_XDR}}}nvPicPr/{{{_XDR}}}cNvPr")
    return shape is not None and shape.get("name", "").startswith(PICTURE_PREFIX)


def _drawing_part(sheet: Sheet, create: bool) -> str | None:
    package = sheet.package
    if (tag := sheet.root.find(f"{MAIN}drawing")) is not None:
        return package.links(sheet.part).get(tag.get(RELATIONSHIP_ID, ""))
    if not create:
        return None
    empty = f'<xdr:wsDr xmlns:xdr="{_XDR}" xmlns:a="{_A}"/>'.encode()
    part = package.add("xl/drawings/drawing{}.xml", empty, _DRAWING_TYPE)
    link = {RELATIONSHIP_ID: package.link(sheet.part, "drawing", part)}
    root = package.touch(sheet.part)
    position = next((place for place, child in enumerate(root) if child.tag in _AFTER_DRAWING), len(root))
    root.insert(position, etree.Element(f"{MAIN}drawing", link, nsmap={"r": RELATIONSHIP_TYPES}))
    return part
