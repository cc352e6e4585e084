"""Copying a worksheet from one workbook into another, with its formats, pictures, charts and page setup."""

import copy
import posixpath
import re
from collections.abc import Callable
from functools import cache, partial

from lxml import etree

from xladdin.book import Area, column_letters, column_number
from xladdin.file import FileBook
from xladdin.file.cells import C, F, Sheet, V
from xladdin.file.formula_names import TOKEN
from xladdin.file.package import MAIN, RELATIONSHIP_ID, Element, Package, remove, to_bytes
from xladdin.file.styles import StyleTable

Respelling = Callable[[str], str]
"""Rewrites a formula, without its `=`, for the target workbook."""

_LEFT_BEHIND = ("pivotTable", "printerSettings", "threadedComment", "queryTable", "slicer", "timeline")
"""The kinds of part that are not copied, since they depend on parts of the whole workbook."""
_FORMULA_TAGS = ("f", "formula", "formula1", "formula2")
_CELL = re.compile(r"(?:(?<=[!:])|^)(\$?)([A-Z]{1,3})(\$?)([0-9]+)(?=:|$)")


def copy_sheet(source: FileBook, title: str, target: FileBook, new_title: str, respell: Respelling) -> None:
    """Copy a sheet to the end of the target workbook. The caller copies its defined names."""
    sheet = source.sheet(title)
    _unshare(sheet)
    theirs, ours = StyleTable(source.package, source.part), StyleTable(target.package, target.part)
    root = theirs.unthemed(sheet.root)
    _inline_strings(root, source, theirs)
    _restyle(root, cache(partial(ours.copied, theirs)))
    for rule in root.iterfind(".//*[@dxfId]"):
        rule.set("dxfId", ours.copied_overlay(theirs, rule.get("dxfId", "")))
    _respell(root, respell)
    for tag, key in (("sheetView", "tabSelected"), ("sheetPr", "codeName"), ("pageSetup", RELATIONSHIP_ID)):
        for element in root.iter(f"{MAIN}{tag}"):
            element.attrib.pop(key, "")
    for element in [*root.iter(f"{MAIN}phoneticPr"), *root.iter(f"{MAIN}customSheetViews")]:
        remove(element)
    part = target.add_sheet_part(new_title, title not in source.shown_sheets(), to_bytes(root))
    _copy_links(source.package, sheet.part, target.package, part, respell, {})


def _unshare(sheet: Sheet) -> None:
    """Give each cell its own copy of a shared formula that refers to another sheet, so that it can be rewritten."""
    formulas = [(place, one) for place, one in sheet.formula_cells() if one.get("t") == "shared"]
    firsts = {one.get("si"): (place, one.text) for place, one in formulas if one.text and "!" in one.text}
    for (row, column), formula in formulas:
        if first := firsts.get(formula.get("si")):
            formula.text = _shifted(first[1], row - first[0][0], column - first[0][1])
            formula.attrib.clear()


def _shifted(formula: str, rows: int, columns: int) -> str:
    def moved(cell: re.Match[str]) -> str:
        column = cell[2] if cell[1] else column_letters(max(1, column_number(cell[2]) + columns))
        return f"{cell[1]}{column}{cell[3]}{cell[4] if cell[3] else int(cell[4]) + rows}"

    return TOKEN.sub(lambda token: _CELL.sub(moved, token[0]) if Area.parse(token[0]) else token[0], formula)


def _inline_strings(root: Element, source: FileBook, styles: StyleTable) -> None:
    parts = source.package.links(source.part, "sharedStrings").values()
    strings = [item for part in parts for item in source.package.tree(part).iterfind(f"{MAIN}si")]
    for cell in root.iter(C):
        for key in ("cm", "vm"):  # they point into the workbook's metadata
            cell.attrib.pop(key, "")
        number = cell.findtext(V, "")
        if cell.get("t") == "s" and cell.find(F) is None:
            text = styles.unthemed(strings[int(number)]) if number.isdecimal() and int(number) < len(strings) else ()
            cell[:] = [inline := etree.Element(f"{MAIN}is")]
            inline.extend(text)
            cell.set("t", "inlineStr")


def _restyle(root: Element, number_of: Callable[[str | None], str]) -> None:
    """Renumber the sheet's formats for the target. Unformatted cells keep the source workbook's default font."""
    for element in (*root.iter(C), *root.iterfind(f"{MAIN}sheetData/{MAIN}row[@customFormat]")):
        element.set("s", number_of(element.get("s")))
    for column in root.iter(f"{MAIN}col"):
        column.set("style", number_of(column.get("style")))


def _respell(root: Element, respell: Respelling) -> None:
    for element in root.iter("{*}*"):
        if element.text and etree.QName(element).localname in _FORMULA_TAGS:
            element.text = respell(element.text)


def _copy_links(
    source: Package, part: str, target: Package, new_part: str, respell: Respelling, done: dict[str, str]
) -> None:
    """Copy all the parts that `part` points to, under the same relationship ids. `done` are the copies made so far."""
    if source.links_part(part) not in source:
        return
    links, parts = copy.deepcopy(source.tree(source.links_part(part))), source.links(part)
    for link in list(links):
        kind, old = link.get("Type", "").rpartition("/")[2], parts.get(link.get("Id", ""))
        if kind in _LEFT_BEHIND or (old is not None and old not in source):
            links.remove(link)
        elif old is not None:
            if old not in done:
                stem, extension = posixpath.splitext(old)
                pattern = re.sub(r"[{}]|[0-9]+$", "", stem) + "{}" + extension
                done[old] = target.add(pattern, source.data(old), source.content_type(old))
                _adapt(target, done[old], kind, respell)
                _copy_links(source, old, target, done[old], respell, done)
            link.set("Target", posixpath.relpath(f"/{done[old]}", f"/{posixpath.dirname(new_part)}"))
    target.replace(target.links_part(new_part), to_bytes(links))


def _adapt(package: Package, part: str, kind: str, respell: Respelling) -> None:
    if kind == "chart":
        _respell(package.touch(part), respell)
    if kind == "table":
        tables = [one for one in package.parts() if package.content_type(one) == package.content_type(part)]
        numbers = (int(number) for one in tables if (number := package.tree(one).get("id", "")).isdecimal())
        package.touch(part).set("id", str(max(numbers, default=0) + 1))
        for element in package.tree(part).iter("{*}*"):
            for key in [key for key in map(str, element.attrib) if key.endswith(("DxfId", "dxfId", "CellStyle"))]:
                del element.attrib[key]
