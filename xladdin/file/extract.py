"""A workbook cut down to some of its sheets, with values alone: no formula, link, macro or hidden leftover."""

from collections.abc import Sequence

from xladdin.book import Area
from xladdin.file import FileBook
from xladdin.file.cells import unescaped
from xladdin.file.package import MAIN, RELATIONSHIP_ID, Package, remove

_DROPPED = ("externalLink", "vbaProject", "calcChain", "sharedStrings", "connections", "pivotCacheDefinition")
_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"


def extract(book: FileBook, shown: Sequence[str], spare: Sequence[str] = ()) -> bytes:
    """An .xlsx of the `shown` sheets in this order, which opens on the first. `book` cannot be used afterwards.

    A name stays if it stands for cells of these sheets. The `spare` sheets that their charts draw stay, hidden.
    """
    book.freeze()
    book.put_first(shown)
    titles = [*shown, *(title for title in spare if title not in shown and _is_charted(book, title, shown))]
    package = book.package
    for sheet in map(book.sheet, titles):
        for place, cell in list(sheet.cells.items()):
            if cell.get("t") == "s":  # the shared table holds the other sheets' texts too, the store among them
                sheet.write(place, sheet.value(place))
        for tag in package.touch(sheet.part).findall(f"{MAIN}dataValidations"):
            remove(tag)
    book.hide([title for title in book.shown_sheets() if title not in shown])
    root = package.touch(book.part)
    tags = root.findall(f"{MAIN}sheets/{MAIN}sheet")
    kept = [tag for tag in tags if unescaped(tag.get("name", "")) in titles]
    places = {str(tags.index(tag)): str(place) for place, tag in enumerate(kept)}
    for name in root.findall(f"{MAIN}definedNames/{MAIN}definedName"):
        area, own = Area.parse(name.text or ""), name.get("localSheetId")
        is_page = own in places and name.get("name", "").startswith("_xlnm.")
        if not (
            is_page
            or (
                area
                and area.sheet in titles
                and not name.get("name", "").startswith("xlchrom_")
                and own in (None, *places)
            )
        ):
            remove(name)
        elif own:
            name.set("localSheetId", places[own])
    for tag in (tag for tag in tags if tag not in kept):
        package.unlink(book.part, tag.get(RELATIONSHIP_ID, ""))
        remove(tag)
    for link in [link for kind in _DROPPED for link in package.links(book.part, kind)]:
        package.unlink(book.part, link)
    for tag in [
        tag
        for tag in root
        if tag.tag in (f"{MAIN}externalReferences", f"{MAIN}pivotCaches")
        or tag.tag.endswith("}AlternateContent")
        or (tag.tag == f"{MAIN}definedNames" and not len(tag))
    ]:
        remove(tag)
    for view in root.iterfind(f"{MAIN}bookViews/{MAIN}workbookView"):
        view.set("firstSheet", "0")
    book.select_one_sheet(0)
    for link in package.links("", "extended-properties"):  # it lists the old sheets and names
        for tag in package.touch(package.links("")[link]).findall("{*}*"):
            if tag.tag.endswith(("HeadingPairs", "TitlesOfParts")):
                remove(tag)
    for override in package.touch("[Content_Types].xml"):
        if override.get("PartName") == f"/{book.part}":
            override.set("ContentType", _WORKBOOK_TYPE)
    _drop_orphans(package)
    return package.zipped()


def _is_charted(book: FileBook, title: str, shown: Sequence[str]) -> bool:
    links = book.package.links
    drawings = (part for own in shown for part in links(book.sheet(own).part, "drawing").values())
    charts = (book.package.tree(part) for drawing in drawings for part in links(drawing, "chart").values())
    areas = (Area.parse(formula.text or "") for chart in charts for formula in chart.iter("{*}f"))
    return any(area and area.sheet == title for area in areas)


def _drop_orphans(package: Package) -> None:
    reached, waiting = {"[Content_Types].xml"}, [""]
    while waiting:
        part = waiting.pop()
        reached |= {part, package.links_part(part)}
        waiting += [target for target in package.links(part).values() if target not in reached]
    for part in set(package.parts()) - reached:
        package.discard(part)
