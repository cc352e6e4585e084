"""How a sheet is put on paper: the lines at the head and the foot of each page, and its fit."""

import re

from lxml import etree

from xladdin.file.cells import Sheet, escaped, unescaped
from xladdin.file.package import MAIN, child_of

_LONGEST, _SHORTEST = 255, 40  # letters in a header or a footer, and in our own part of it
_AFTER = (
    "rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing",
    "legacyDrawing", "legacyDrawingHF", "picture", "oleObjects", "controls", "tableParts", "extLst",
)  # fmt: skip
_LINES = [f"{MAIN}{pages}{line}" for pages in ("odd", "even", "first") for line in ("Header", "Footer")]
_LINE_INCHES, _LETTERS_A_LINE = 0.16, 90
_A4, _LETTER = "9", "1"
_USUAL_MARGINS = {"left": "0.75", "right": "0.4", "top": "0.6", "bottom": "0.6", "header": "0.3", "footer": "0.3"}
_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|[0-9]+|[PNAFBIU])')
_STOCK = re.compile(r"(?i)(?:page|страница|стр|из|of|xlchrom|\W)*")
"""Matches a spreadsheet's default header or footer, such as a page number, once its codes are taken out."""


def set_footer(sheet: Sheet, text: str) -> None:
    """Add a footer with `text` on the left, and the page's number on the right."""
    _add(sheet, "Footer", '&8&"Arial,Regular"', {"L": _plain(text), "R": "Стр. &P из &N"})


def set_red_header(sheet: Sheet, text: str) -> None:
    _add(sheet, "Header", '&9&KC00000&"Arial,Bold"', {"C": _plain(text)})


def fit_to_page(sheet: Sheet) -> None:
    """Put a sheet that has no paper size or scale of its own on A4, no wider than one page."""
    root = sheet.package.touch(sheet.part)
    setup = child_of(root, "pageSetup", ("headerFooter", *_AFTER))
    if setup.get("paperSize", _LETTER) == _LETTER:
        setup.set("paperSize", _A4)
    properties = child_of(root, "sheetPr", [str(tag.tag).removeprefix(MAIN) for tag in root])
    fit = child_of(properties, "pageSetUpPr", ())
    has_breaks = root.find(f"{MAIN}colBreaks/*") is not None
    if fit.get("fitToPage") not in ("1", "true") and setup.get("scale", "100") == "100" and not has_breaks:
        fit.set("fitToPage", "1")
        setup.attrib.update({"fitToWidth": "1", "fitToHeight": "0"})


def _plain(text: str) -> str:
    return " ".join(text.split()).replace("&", "&&")


def _sections(coded: str) -> dict[str, str]:
    """What a lab has written on the left, in the centre and on the right."""
    sections, side = dict.fromkeys("LCR", ""), "C"
    for piece in re.findall(r'&"[^"]*"|&.|[^&]+', coded, re.DOTALL):
        if piece[1:] in sections and piece[0] == "&":
            side = piece[1]
        else:
            sections[side] += piece
    return {side: text for side, text in sections.items() if not _STOCK.fullmatch(_CODE.sub("", text))}


def _merged(old: str, font: str, added: dict[str, str]) -> str:
    """A header or footer with our text under the lab's own, cut to fit.

    Our page number is dropped if the lab has one.
    """
    own = _sections(old)
    added = {side: text for side, text in added.items() if not (side == "R" and "&P" in "".join(own.values()))}
    room = _LONGEST - 10 - sum(map(len, own.values())) - len(added) * len(font) - len(added.get("R", ""))
    if room < _SHORTEST and own:
        return _merged("", font, added)
    ours = {side: font + (text if side == "R" else text[:room].rstrip("&")) for side, text in added.items()}
    return "".join(
        f"&{side}" + "\n".join(filter(None, (own.get(side), ours.get(side)))) for side in "LCR" if side in own | ours
    )


def _add(sheet: Sheet, line: str, font: str, added: dict[str, str]) -> None:
    """Add to the header or footer of all pages, also where the first or the even pages have their own."""
    root = sheet.package.touch(sheet.part)
    block = child_of(root, "headerFooter", _AFTER)
    own, lines = {tag.tag: tag for tag in block}, 1
    for name in (name for name in _LINES if name.endswith(line)):
        coded = _merged(unescaped(own.setdefault(name, etree.Element(name)).text or ""), font, added)
        own[name].text = escaped(coded)
        lines = max(
            lines, *(1 + x.count("\n") + len(_CODE.sub("", x)) // _LETTERS_A_LINE for x in _sections(coded).values()), 1
        )
    block[:] = [own[name] for name in _LINES if name in own]
    block.set("scaleWithDoc", "0")
    margins = child_of(root, "pageMargins", ("pageSetup", "headerFooter"))
    for side, inches in _USUAL_MARGINS.items():
        margins.set(side, margins.get(side, inches))
    side = "top" if line == "Header" else "bottom"
    needed = float(margins.get(line.lower(), 0)) + _LINE_INCHES * (lines + 0.5)
    margins.set(side, f"{max(needed, float(margins.get(side, 0))):g}")
