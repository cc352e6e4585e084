"""The sheets of an .xlsx, .xls or .ods as lines of tab-parted text, for the text readers.

python-calamine reads the cells; a formula gives its saved value. It holds a sheet as one dense block and knows no
hidden rows, so the size is checked and those rows are found here.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.limits import MAX_POINTS
from pyfuncs.readers.containers import damaged, is_ole, ole_streams, opened_zip, parse_xml

_USUAL_COLUMNS, _MOST_COLUMNS = 19, 1000  # the first allows all of a spreadsheet's 1,048,576 rows
_MARKED_ROWS = 2000
_ODS, _XLS_STREAMS = "content.xml", "Workbook|Book"
_THREE_DECIMALS = re.compile(r"-?\d{1,3}\.\d{3}")
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_BOUNDSHEET, _ROW, _END, _HIDDEN = 0x85, 0x208, 0x0A, 0x20


@dataclass(frozen=True)
class TextSheet:
    """A line's number is its row's. `place` counts the workbook's sheets from 0."""

    title: str
    place: int
    lines: list[str]


def is_ods(archive: zipfile.ZipFile) -> bool:
    return {"mimetype", _ODS} <= set(archive.namelist()) and b"spreadsheet" in archive.read("mimetype")


def is_xls(data: bytes) -> bool:
    return is_ole(data) and bool(ole_streams(data, _XLS_STREAMS))


def check_archive(archive: zipfile.ZipFile) -> None:
    for name in (name for name in archive.namelist() if name.endswith((".xml", ".rels"))):
        data = archive.read(name)
        if b"<!DOCTYPE" in data:
            raise damaged()
        spans = map(_cells_in_ods, data.split(b"<table:table ")) if name == _ODS else [_cells_spanned(data)]
        if max(spans) > MAX_POINTS:
            raise ReadError(_("a sheet has cells far outside its table. Copy the table alone into a new workbook."))


def _cells_spanned(sheet: bytes) -> int:
    """At least the cells of the block that calamine would allocate. The usual narrow table needs no counting."""
    if b"sheetData" not in sheet or not re.search(rb""" r=["'](?:[I-Za-z]|[A-H](?:\D|\d{7})|\d{7})""", sheet):
        return 0
    places = re.findall(rb""" r=["']([A-Za-z]{0,9})(\d{1,12})""", sheet)
    columns = (
        sum((letter & 31) * 26**n for n, letter in enumerate(own[::-1])) for own in {own for own, _row in places}
    )
    return max(columns, default=0) * max((int(row) for _own, row in places), default=0)


def _cells_in_ods(table: bytes) -> int:
    """Rows and cells may stand for any number of their like. Empty ones at the end cost nothing."""
    filled = table[: table.rfind(b"office:value-type") + 20]
    rows = filled.count(b"<table:table-row") + sum(map(int, re.findall(rb'rows-repeated="(\d{1,12})', filled)))
    repeats = re.findall(rb'columns-repeated="(\d{1,12})"(?:[^<>]*/><[^<>]*|[^<>]*)office:value-type', filled)
    return rows * max([_USUAL_COLUMNS, *map(int, repeats)])


def visible_sheets(data: bytes) -> list[TextSheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        found = [
            (facts.name, place, book.get_sheet_by_index(place).to_python(skip_empty_area=False))
            for place, facts in enumerate(book.sheets_metadata)
            if (facts.typ, facts.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
        ]
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise damaged() from error
    return [TextSheet(title, place, [*_lines(rows), ""]) for title, place, rows in found]


def _lines(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    for number, row in enumerate(rows):
        if number > _MARKED_ROWS and set(map(type, row)) == {float}:
            yield "\t".join(map(repr, row))
        else:
            yield "\t".join(map(_text, row[:_MOST_COLUMNS])).rstrip("\t")


def _text(value: object) -> str:
    """A cell shown as a date is no signal: either a real date, or a number such as 1.5 that Excel took for one."""
    if isinstance(value, str):
        return " ".join(value.replace('"', " ").split())
    if isinstance(value, date | time):
        return f"{value:%Y-%m-%d %H:%M:%S}" if isinstance(value, date) else f"1899-12-30 {value:%H:%M:%S}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "#"
    text = repr(value).removesuffix(".0")
    return f"{text}E0" if _THREE_DECIMALS.fullmatch(text) else text  # so that 1.705 is not taken for grouped thousands


def hidden_rows(data: bytes, sheet: TextSheet) -> set[int]:
    """The numbers of a sheet's hidden rows, from 1."""
    if is_ole(data):
        return set(_hidden_in_xls(next(iter(ole_streams(data, _XLS_STREAMS).values())), sheet.place))
    with opened_zip(data) as archive:
        return set((_hidden_in_ods if is_ods(archive) else _hidden_in_xlsx)(archive, sheet))


def _hidden_in_xlsx(archive: zipfile.ZipFile, sheet: TextSheet) -> Iterator[int]:
    links = {link.get("Id"): link.get("Target", "") for link in parse_xml(archive.read("xl/_rels/workbook.xml.rels"))}
    tags = {tag.get("name"): tag for tag in parse_xml(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")}
    key = next((str(value) for name, value in tags[sheet.title].attrib.items() if str(name).endswith("}id")), "")
    number = 0
    for row in parse_xml(archive.read(posixpath.normpath(posixpath.join("/xl", links[key])).lstrip("/"))).iter(
        "{*}row"
    ):
        number = int(row.get("r", number + 1))
        if row.get("hidden") in ("1", "true"):
            yield number


def _hidden_in_ods(archive: zipfile.ZipFile, sheet: TextSheet) -> Iterator[int]:
    tables = {one.get(f"{_ODS_TABLE}name"): one for one in parse_xml(archive.read(_ODS)).iter(f"{_ODS_TABLE}table")}
    first = 1
    for row in tables[sheet.title].iter(f"{_ODS_TABLE}table-row"):
        count = int(row.get(f"{_ODS_TABLE}number-rows-repeated", 1))
        if row.get(f"{_ODS_TABLE}visibility", "visible") != "visible":
            yield from range(first, min(first + count, len(sheet.lines) + 1))
        first += max(1, count)


def _hidden_in_xls(stream: bytes, place: int) -> Iterator[int]:
    """[MS-XLS]: a BoundSheet8 record gives a sheet's offset, and a Row record has fDyZero among its flags."""

    def records(at: int, wanted: int) -> Iterator[bytes]:
        while at + 4 <= len(stream) and (head := struct.unpack_from("<HH", stream, at))[0] != _END:
            if head[0] == wanted:
                yield stream[at + 4 : at + 4 + head[1]].ljust(16, b"\0")
            at += 4 + head[1]

    for bound in list(records(0, _BOUNDSHEET))[place : place + 1]:
        rows = records(int.from_bytes(bound[:4], "little"), _ROW)
        yield from (1 + int.from_bytes(row[:2], "little") for row in rows if row[12] & _HIDDEN)
