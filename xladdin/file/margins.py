"""The lines at the head and the foot of each printed page."""

from lxml import etree

from xladdin.file.cells import Sheet, escaped
from xladdin.file.package import MAIN

_LONGEST = 170  # a header or a footer may have 255 characters
_AFTER = (
    "rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing",
    "legacyDrawing", "legacyDrawingHF", "picture", "oleObjects", "controls", "tableParts", "extLst",
)  # fmt: skip
_LINES = [f"{MAIN}{pages}{line}" for pages in ("odd", "even", "first") for line in ("Header", "Footer")]
_HEADER_INCHES = 0.45


def set_footer(sheet: Sheet, text: str) -> None:
    """`text` on the left, and the page's number on the right."""
    _set(sheet, "Footer", f'&L&7&"Arial,Regular"{_plain(text)}&R&7&"Arial,Regular"Стр. &P из &N')


def set_red_header(sheet: Sheet, text: str) -> None:
    _set(sheet, "Header", f'&C&9&KC00000&"Arial,Bold"{_plain(text)}')
    for margins in sheet.root.iterfind(f"{MAIN}pageMargins"):
        top = float(margins.get("header", 0)) + _HEADER_INCHES
        margins.set("top", f"{max(top, float(margins.get('top', 0))):g}")


def _plain(text: str) -> str:
    return " ".join(text.split())[: _LONGEST - text.count("&")].replace("&", "&&")


def _set(sheet: Sheet, line: str, coded: str) -> None:
    """On all pages, whether or not the first or the even ones have lines of their own."""
    root = sheet.package.touch(sheet.part)
    block = root.find(f"{MAIN}headerFooter")
    if block is None:
        block = etree.Element(f"{MAIN}headerFooter")
        root.insert(
            next((at for at, tag in enumerate(root) if str(tag.tag).removeprefix(MAIN) in _AFTER), len(root)), block
        )
    own = {tag.tag: tag for tag in block}
    for name in (name for name in _LINES if name.endswith(line)):
        own.setdefault(name, etree.Element(name)).text = escaped(coded)
    block[:] = [own[name] for name in _LINES if name in own]
