"""The line at the foot of each printed page."""

from lxml import etree

from xladdin.file.cells import Sheet, escaped
from xladdin.file.package import MAIN

_LONGEST = 170  # a footer may have 255 characters
_AFTER = (
    "rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing",
    "legacyDrawing", "legacyDrawingHF", "picture", "oleObjects", "controls", "tableParts", "extLst",
)  # fmt: skip


def set_footer(sheet: Sheet, text: str) -> None:
    """`text` on the left, and the page's number on the right. The sheet's header stays."""
    root = sheet.package.touch(sheet.part)
    block = root.find(f"{MAIN}headerFooter")
    if block is None:
        block = etree.Element(f"{MAIN}headerFooter")
        root.insert(
            next((at for at, tag in enumerate(root) if str(tag.tag).removeprefix(MAIN) in _AFTER), len(root)), block
        )
    plain = "".join(
        "&&" if letter == "&" else letter for letter in " ".join(text.split())[: _LONGEST - text.count("&")]
    )
    for kind in ("odd", "even", "first"):
        footer = block.find(f"{MAIN}{kind}Footer")
        if footer is None and kind == "odd":
            block.insert(len(block.findall(f"{MAIN}oddHeader")), footer := etree.Element(f"{MAIN}oddFooter"))
        if footer is not None:
            footer.text = escaped(f'&L&7&"Arial,Regular"{plain}&R&7&"Arial,Regular"Стр. &P из &N')
