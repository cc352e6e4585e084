"""The Book protocol over an .xlsx file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import cast

from lxml import etree

from pyfuncs.errors import StoreError, WorkbookError
from pyfuncs.functions import Cell, Rows
from pyfuncs.i18n import _, os_reason
from pyfuncs.limits import MAX_BYTES
from workbooks.procedures import Procedure
from xladdin.book import Area
from xladdin.book.record import STORE_NAME, read_store, store_head
from xladdin.book.saving import write_atomically
from xladdin.commands.structure.storing import store_all
from xladdin.file.cells import Sheet, rich_text, unescaped
from xladdin.file.engine import EMPTY_SHEET, Calculation, calculate
from xladdin.file.package import MAIN, RELATIONSHIP_ID, RELATIONSHIP_TYPES, Element, Package, damaged, remove
from xladdin.file.pictures import picture_rows, replace_pictures
from xladdin.file.recalculation import settled
from xladdin.file.styles import StyleTable
from xladdin.file.tables import drop_percent_format, has_percent_format, tidy_table, widen

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_CREATOR = "{http://purl.org/dc/elements/1.1/}creator"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
# Excel recalculates on opening when an older version computed the file, and with no add-in that
# would wipe the numbers.
_NEWEST_CALCULATION = "191029"
_PRINT_AREA = etree.XPath(
    "m:definedNames/*/@localSheetId[.=$place]/parent::*[@name='_xlnm.Print_Area']", namespaces={"m": MAIN[1:-1]}
)
_MOST_CELLS = 5_000_000
_EXTERNAL_LINK = (
    f'<externalLink xmlns="{MAIN[1:-1]}"><externalBook xmlns:r="{RELATIONSHIP_TYPES}" r:id="rId1">'
    '<sheetNames><sheetName val="Sheet1"/></sheetNames><definedNames>{names}</definedNames>'
    '<sheetDataSet><sheetData sheetId="0"/></sheetDataSet></externalBook></externalLink>'
)


class FileBook:
    """Nothing reaches the disk before `save`. `calculation` describes the last `recalculate`."""

    def __init__(self, data: bytes, label: str = "") -> None:
        self.label = label
        self.calculation = Calculation()
        self._sheets: dict[str, Sheet] = {}
        self._trusted: dict[Area, Cell] = {}
        with self.named_errors():
            self.package = Package(data)
            self._part = next(iter(self.package.links("", "officeDocument").values()), "")
            self._root = self.package.tree(self._part) if self._part.endswith(".xml") else etree.Element("none")
            if self._root.tag != f"{MAIN}workbook":
                raise damaged()
            self._strings = [
                rich_text(item)
                for part in self.package.links(self._part, "sharedStrings").values()
                for item in self.package.tree(part).iterfind(f"{MAIN}si")
            ]
            self._index_names()

    @classmethod
    def open(cls, path: Path) -> "FileBook":
        try:
            if not path.is_file() or path.stat().st_size > MAX_BYTES:
                raise WorkbookError(
                    _("{path}: there is no such workbook of at most {limit} MB. Check the path.").format(
                        path=path, limit=MAX_BYTES // 10**6
                    )
                )
            return cls(path.read_bytes(), str(path))
        except OSError as error:
            raise WorkbookError(
                _(
                    "{path}: it cannot be read ({reason}). Check its permissions and close programs that hold it."
                ).format(path=path, reason=os_reason(error))
            ) from error

    @contextmanager
    def named_errors(self) -> Iterator[None]:
        """Errors about the workbook, raised inside this block, name its file."""
        try:
            yield
        except (WorkbookError, StoreError) as error:
            if not self.label or str(error).startswith(self.label):
                raise
            raise type(error)(f"{self.label}: {error}") from error

    @property
    def suffix(self) -> str:
        """The extension without which Excel refuses to open this content."""
        kind = self.package.content_type(self._part)
        return f".{'xlt' if 'template' in kind else 'xls'}{'m' if 'macroEnabled' in kind else 'x'}"

    def check_name(self, path: Path) -> None:
        if path.suffix.lower() != self.suffix:
            raise WorkbookError(
                _("{path}: this workbook's name must end in {suffix}.").format(path=path, suffix=self.suffix)
            )

    def save(self, path: Path) -> None:
        write_atomically(path, self.as_file(path))

    def as_file(self, path: Path) -> bytes:
        """What `save` would write there."""
        self.check_name(path)
        self.select_one_sheet()
        return self.package.zipped()

    def content(self, without: Sequence[str]) -> object:
        """Equal for two workbooks that differ in these sheets alone."""
        parts = self._sheet_parts()
        skipped = {self._part, *(parts.get(title) for title in without)}
        names = {name: tag.text for name, tag in self._names.items() if not self._is_on(name, without)}
        return parts, names, {part: self.package.data(part) for part in self.package.parts() if part not in skipped}

    def entries(self, without: Sequence[str]) -> object:
        """The same, for what was typed into cells: formatting, pictures and results may differ too."""
        sheets = (self.sheet(title) for title in self.sheets() if title not in without)
        typed = (((one.title, place), one.formula(place) or one.value(place)) for one in sheets for place in one.cells)
        return {place: entry for place, entry in typed if entry is not None}

    def _is_on(self, name: str, titles: Sequence[str]) -> bool:
        area = self.locate(name)
        return area is not None and area.sheet in titles

    @property
    def part(self) -> str:
        """The name of the package's main part."""
        return self._part

    def _sheet_parts(self) -> dict[str, str]:
        """Worksheets by title. Chart sheets have no cells and are left out."""
        links = self.package.links(self._part, "worksheet")
        tags = self._root.iterfind(f"{MAIN}sheets/{MAIN}sheet")
        found = ((unescaped(tag.get("name", "")), links.get(tag.get(RELATIONSHIP_ID, ""))) for tag in tags)
        return {title: part for title, part in found if part}

    def sheets(self) -> list[str]:
        return list(self._sheet_parts())

    def sheet(self, title: str) -> Sheet:
        if title.casefold() not in self._sheets:
            for own, part in self._sheet_parts().items():
                if own.casefold() == title.casefold():
                    self._sheets[title.casefold()] = Sheet(self.package, part, own, self._strings)
                    break
            else:
                raise WorkbookError(_("it has no sheet «{title}».").format(title=title))
        return self._sheets[title.casefold()]

    def _index_names(self) -> None:
        """A name of the whole workbook wins over those that single sheets have, as after copying a sheet."""
        tags = self._root.findall(f"{MAIN}definedNames/{MAIN}definedName")
        ordered = sorted(tags, key=lambda tag: tag.get("localSheetId") is None)
        self._names: dict[str, Element] = {tag.get("name", "").casefold(): tag for tag in ordered}

    def names(self) -> list[str]:
        return [tag.get("name", "") for tag in self._names.values()]

    def locate(self, name: str) -> Area | None:
        tag = self._names.get(name.casefold())
        area = Area.parse(tag.text or "") if tag is not None else None
        return area if area and area.sheet else None

    def _places(self, area: Area) -> list[list[tuple[int, int]]]:
        if area.height * area.width > _MOST_CELLS:
            raise WorkbookError(
                _("the range {area} is too large. Make its name cover only the table.").format(area=area)
            )
        columns = range(area.column, area.column + area.width)
        return [[(row, column) for column in columns] for row in range(area.row, area.row + area.height)]

    def read(self, area: Area) -> Rows:
        sheet = self.sheet(area.sheet)
        return [[sheet.value(place) for place in row] for row in self._places(area)]

    def formulas(self, area: Area) -> list[list[str]]:
        sheet = self.sheet(area.sheet)
        return [[sheet.formula(place) for place in row] for row in self._places(area)]

    def write(self, corner: Area, rows: Rows) -> None:
        sheet = self.sheet(corner.sheet)
        for row, values in enumerate(rows, corner.row):
            for column, value in enumerate(values, corner.column):
                if sheet.formula((row, column)):  # Excel takes a chain that lists a constant for damage
                    for link in self.package.links(self._part, "calcChain"):
                        self.package.unlink(self._part, link)
                sheet.write((row, column), value)

    def add_sheet(self, title: str, hidden: bool) -> None:
        self.add_sheet_part(title, hidden, EMPTY_SHEET)

    def add_sheet_part(self, title: str, hidden: bool, data: bytes) -> str:
        """From a worksheet's XML. Gives the part's name."""
        part = self.package.add("xl/worksheets/sheet{}.xml", data, _SHEET_TYPE)
        tags = self.package.touch(self._part).find(f"{MAIN}sheets")
        if tags is None:
            raise damaged()
        numbers = [int(number) for tag in tags if (number := tag.get("sheetId", "")).isdecimal()]
        attributes = {"name": title, "sheetId": str(max(numbers, default=0) + 1)} | (
            {"state": "hidden"} if hidden else {}
        )
        etree.SubElement(
            tags, f"{MAIN}sheet", attributes | {RELATIONSHIP_ID: self.package.link(self._part, "worksheet", part)}
        )
        return part

    def remove_sheet(self, title: str) -> None:
        """With the names that are its own or stand for its cells."""
        for name in self._root.findall(f"{MAIN}definedNames/{MAIN}definedName"):
            if (area := Area.parse(name.text or "")) and area.sheet == title:
                remove(name)
        for link in self.package.links(self._part, "calcChain"):
            self.package.unlink(self._part, link)
        if (tag := self._tags().get(title)) is not None:
            self.package.unlink(self._part, tag.get(RELATIONSHIP_ID, ""))
            self._arrange_tags([one for one in self._tags().values() if one is not tag])
        self._sheets.pop(title.casefold(), None)

    def _section(self, tag: str, after: tuple[str, ...]) -> Element:
        """A child of the workbook's root, made in its proper place if it is absent."""
        section = self.package.touch(self._part).find(f"{MAIN}{tag}")
        if section is None:
            section = etree.Element(f"{MAIN}{tag}")
            earlier = [child for child in self._root if child.tag in [f"{MAIN}{name}" for name in after]]
            if not earlier:
                raise damaged()
            earlier[-1].addnext(section)
        return section

    def define(self, name: str, area: Area | None) -> None:
        section = self._section("definedNames", _BEFORE_NAMES)
        if name.casefold() in self._names:
            remove(self._names[name.casefold()])
        if area:
            etree.SubElement(section, f"{MAIN}definedName", name=name).text = area.reference()
        elif len(section) == 0:
            remove(section)
        self._index_names()

    def tidy_table(self, area: Area) -> None:
        tidy_table(self.sheet(area.sheet), area, self._styles())

    def raise_row(self, cell: Area, height_pt: float) -> None:
        self.sheet(cell.sheet).raise_row(cell.row, height_pt)

    def hide_rows(self, area: Area, hidden: bool) -> None:
        self.sheet(area.sheet).hide_rows(range(area.row, area.row + area.height), hidden)

    def _tags(self) -> dict[str, Element]:
        return {unescaped(tag.get("name", "")): tag for tag in self._root.iterfind(f"{MAIN}sheets/{MAIN}sheet")}

    def shown_sheets(self) -> list[str]:
        return [title for title, tag in self._tags().items() if tag.get("state", "visible") == "visible"]

    def show_sheet(self, title: str) -> None:
        if title not in self.shown_sheets():
            self.package.touch(self._part)
            self._tags()[title].attrib.pop("state", "")

    def hide_sheet(self, title: str) -> None:
        if title in self.shown_sheets():
            self.hide([title], for_print=False)

    def blank(self, procedure: Procedure, detectors: Sequence[str] = ()) -> "FileBook":
        from xladdin.file.templates import blank_book  # which makes FileBooks

        return blank_book(procedure, detectors)

    def _print_name(self, title: str) -> Element | None:
        found = _PRINT_AREA(self._root, place=str(list(self._tags()).index(title)))
        return next(iter(cast(list[Element], found)), None)

    def print_area(self, title: str) -> Area | None:
        tag = self._print_name(title)
        return None if tag is None else Area.parse(tag.text or "", title)

    def set_print_area(self, area: Area) -> None:
        if (tag := self._print_name(area.sheet)) is not None:
            self.package.touch(self._part)
            tag.text = area.reference()

    def picture_rows(self, title: str) -> list[int]:
        return picture_rows(self.sheet(title))

    def has_percent_format(self, cell: Area) -> bool:
        styles = self._styles()
        return styles is not None and has_percent_format(self.sheet(cell.sheet), cell, styles)

    def drop_percent_format(self, cell: Area) -> bool:
        """Whether the cell showed its number as a percentage."""
        styles = self._styles()
        return styles is not None and drop_percent_format(self.sheet(cell.sheet), cell, styles)

    def _styles(self) -> str | None:
        return next(iter(self.package.links(self._part, "styles").values()), None)

    def link_add_in(self, path: str, functions: Sequence[str]) -> None:
        """Make `[1]!` in formulas stand for an add-in's file, as Excel does. For a workbook with no links."""
        names = "".join(f'<definedName name="{name}"/>' for name in functions)
        link = _EXTERNAL_LINK.format(names=names).encode()
        part = self.package.add(
            "xl/externalLinks/externalLink{}.xml", link, _SHEET_TYPE.replace("worksheet", "externalLink")
        )
        self.package.link(part, "externalLinkPath", path, external=True)
        reference = {RELATIONSHIP_ID: self.package.link(self._part, "externalLink", part)}
        etree.SubElement(self._section("externalReferences", _BEFORE_NAMES), f"{MAIN}externalReference", reference)

    def hide(self, titles: Sequence[str], for_print: bool = True) -> None:
        """Unless that would leave no sheet to show."""
        tags = self.package.touch(self._part).findall(f"{MAIN}sheets/{MAIN}sheet")
        hidden = [
            tag for tag in tags if unescaped(tag.get("name", "")) in titles or tag.get("state", "visible") != "visible"
        ]
        if len(hidden) < len(tags):
            for tag in hidden:
                tag.set("state", "hidden")
            places = {str(tags.index(tag)) for tag in hidden}
            for name in self._root.findall(f"{MAIN}definedNames/{MAIN}definedName[@name='_xlnm.Print_Area']"):
                if (
                    for_print and name.get("localSheetId") in places
                ):  # LibreOffice prints a hidden sheet that has a print area
                    remove(name)
            self.select_one_sheet(next(place for place, tag in enumerate(tags) if tag not in hidden))

    def select_one_sheet(self, place: int | None = None) -> None:
        """By default the one in front. With two selected, what is typed on one would go into both."""
        titles, views = list(self._tags()), self._root.findall(f"{MAIN}bookViews/{MAIN}workbookView")
        front = views[0].get("activeTab", "0") if views else "0"
        if place is None:
            shown = [titles.index(title) for title in self.shown_sheets()] or [0]
            place = int(front) if front in map(str, shown) else shown[0]
        for view in views if front != str(place) else ():
            self.package.touch(self._part)
            view.set("activeTab", str(place))
        for sheet in map(self.sheet, self.sheets()):
            is_front = sheet.title == titles[place]
            for view in sheet.root.findall(f"{MAIN}sheetViews/{MAIN}sheetView")[:1]:
                if (view.get("tabSelected") in ("1", "true")) != is_front:
                    self.package.touch(sheet.part)
                    view.set("tabSelected", str(int(is_front)))

    def put_first(self, titles: Sequence[str]) -> None:
        """In this order, with the first of them in front."""
        tags = self._tags()
        self._arrange_tags([tags[title] for title in dict.fromkeys((*titles, *tags))])
        self.select_one_sheet(0)

    def _arrange_tags(self, new: Sequence[Element]) -> None:
        """Make these the sheets. Names and views refer to sheets by their places."""
        places = {str(place): str(new.index(tag)) for place, tag in enumerate(self._tags().values()) if tag in new}
        self._section("sheets", ())[:] = new
        for name in self._root.findall(f"{MAIN}definedNames/{MAIN}definedName[@localSheetId]"):
            if place := places.get(name.get("localSheetId", "")):
                name.set("localSheetId", place)
            else:
                remove(name)
        for section in self._root.findall(f"{MAIN}definedNames"):
            if not len(section):
                remove(section)
        for view in self._root.iterfind(f"{MAIN}bookViews/{MAIN}workbookView"):
            view.attrib.update({"activeTab": places.get(view.get("activeTab", "0"), "0"), "firstSheet": "0"})
        self._index_names()

    def definitions(self) -> list[tuple[str, str, str]]:
        """Each defined name, its formula, and the sheet whose own it is, if any."""
        titles = {str(place): title for place, title in enumerate(self._tags())}
        tags = self._root.iterfind(f"{MAIN}definedNames/{MAIN}definedName")
        return [(tag.get("name", ""), tag.text or "", titles.get(tag.get("localSheetId", ""), "")) for tag in tags]

    def add_definition(self, name: str, formula: str, sheet: str = "") -> None:
        own = {"localSheetId": str(list(self._tags()).index(sheet))} if sheet else {}
        etree.SubElement(
            self._section("definedNames", _BEFORE_NAMES), f"{MAIN}definedName", own, name=name
        ).text = formula
        self._index_names()

    def enter(
        self, corner: Area, rows: Sequence[Sequence[str]], number_formats: Sequence[str], widths: Sequence[float]
    ) -> None:
        """As `FormBook.enter`."""
        sheet, styles = self.sheet(corner.sheet), StyleTable(self.package, self._part)
        changed = cache(partial(styles.changed, alignment={"wrapText": "1"} if widths else {}, is_framed=bool(widths)))
        for row, formulas in enumerate(rows, corner.row):
            style = None  # a cell with no format of its own takes its left neighbour's
            for place, formula in enumerate(formulas):
                cell = sheet.put_formula((row, corner.column + place), formula)
                cell.set("s", changed(style := cell.get("s") or style, number_formats[place]))
        for column, width in enumerate(widths, corner.column):
            widen(sheet, column, width)

    def trust(self, values: Mapping[Area, Cell]) -> None:
        """These cells keep what a spreadsheet computed for them, through any recalculation, until `trust({})`."""
        self._trusted = dict(values)
        for cell, value in values.items():
            self.sheet(cell.sheet).keep_result((cell.row, cell.column), value)

    def freeze(self) -> None:
        """Put each formula's value in its place."""
        for link in self.package.links(self._part, "calcChain"):
            self.package.unlink(self._part, link)
        for sheet in map(self.sheet, self.sheets()):
            sheet.freeze()

    def author(self) -> str:
        parts = self.package.links("", "core-properties").values()
        return next((self.package.tree(part).findtext(_CREATOR) or "" for part in parts if part in self.package), "")

    def recalculate(self) -> None:
        stored, head, parts = read_store(self), store_head(self), self._sheet_parts()
        skipped = [title for title in parts if head and title == head.sheet == STORE_NAME]
        sheets = [self.sheet(title) for title in parts if title not in skipped]
        definitions = {name: tag.text or "" for name, tag in self._names.items()}
        unread = [parts[title] for title in skipped]
        done, record = settled(
            stored,
            lambda record: calculate(self.package, sheets, unread, definitions, self.locate, record, self.author()),
        )
        self.calculation = done
        if record is not stored:
            store_all(self, record)
        for cell, value in (done.values | self._trusted).items():
            self.sheet(cell.sheet).keep_result((cell.row, cell.column), value)
        for sheet in sheets:
            own = [
                (caller, position, picture)
                for caller, (position, picture) in sorted(done.pictures.items())
                if position.sheet.casefold() == sheet.title.casefold()
            ]
            replace_pictures(sheet, own)
        settings = self._section("calcPr", (*_BEFORE_NAMES, "definedNames"))
        settings.set("calcId", _NEWEST_CALCULATION)
        settings.attrib.pop("fullCalcOnLoad", "")
        if done.unsupported:
            settings.set("fullCalcOnLoad", "1")
