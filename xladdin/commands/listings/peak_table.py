"""The table of peaks on a sheet, and the edits that the verifier types into it.

Each row ends with a code. Its first half tells which peak the row was, and its second what the row's
editable cells held, so an untouched row never changes anything, however old the table is.
"""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pyfuncs.errors import ArgumentError, WorkbookError, XlchromError
from pyfuncs.functions import Cell, CellError
from pyfuncs.i18n import _
from pyfuncs.layers import ROLES, Layer, Record
from pyfuncs.peaks.model import State
from pyfuncs.review import PeakEdit
from pyfuncs.substances import AMOUNTS, CONSTANTS, data_of
from pyfuncs.typed import NO, YES, parse_number
from pyfuncs.units import russian_name
from workbooks.vocabulary import PEAKS_NAME
from xladdin.book import MAX_ROWS, Area, Book, show_rows, value_of
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.tables import is_listed, put_table, shown
from xladdin.commands.structure.plan import Plan

Row = Mapping[str, Cell]

_LAYER, _INDEX, _CODE = "Слой", "Индекс", "Код строки"
_NAME, _START, _END, _DELETE = "Имя", "Начало, с", "Конец, с", "Удалить"
_DATA = AMOUNTS | CONSTANTS
_EDITABLE = (_NAME, _START, _END, _DELETE, *_DATA.values())
_MEASURED = ("Время, с", "Высота", "Площадь", "Единица", "Полуширина, с", "Состояние")
_HEADINGS = (_LAYER, _INDEX, _NAME, _START, _END, _DELETE, *_MEASURED, *_DATA.values(), _CODE)
_ROWS_BELOW = 200  # where added peaks are looked for
_STATES = {
    State.FUSED: "слит с соседним",
    State.CLIPPED: "срезан",
    State.CUT: "оборван концом записи",
    State.STEP: "на ступени базовой линии",
    State.MANUAL: "размечен вручную",
    State.RENAMED: "назван вручную",
    State.FICTIVE: "фиктивный",
    State.VENDOR: "из таблицы прибора",
}


def _digest(values: Iterable[object]) -> str:
    texts = (f"{value:.10g}" if isinstance(value, float) else str(value or "") for value in values)
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:8]


def _identity(number: int, layer: Layer, index: int) -> str:
    peak = layer.measured[index]
    return "p" + _digest((number, layer.signal_digest, index, peak.name, peak.start_s, peak.end_s))


def _row(record: Record, number: int, index: int) -> Row:
    layer = record.layers[number]
    if ROLES not in record.properties:
        power = -3
    elif any(one.name for one in layer.peaks):
        power = record.shown_power
    else:
        power = 0
    peak, unit = layer.measured[index], russian_name(layer.unit, shift=power)
    data = {**data_of(record.substances, peak.name), **data_of(layer.amounts, peak.name)}
    state = ", ".join(words for flag, words in _STATES.items() if flag in peak.state) or None
    figures = map(shown, (peak.time_s, peak.height * 10.0**-power, peak.area * 10.0**-power))
    cells: list[Cell] = [
        float(number), float(index), peak.name or None, shown(peak.start_s), shown(peak.end_s), None,
        *figures, f"{unit}, {unit}·с", shown(peak.half_width_s), state, *map(data.get, _DATA),
    ]  # fmt: skip
    row = dict(zip(_HEADINGS, cells, strict=False))
    return row | {_CODE: f"{_identity(number, layer, index)}-{_digest(map(row.get, _EDITABLE))}"}


def _read(book: Book) -> tuple[Area, list[list[Cell]]] | None:
    """The table with the rows that were typed under it."""
    area = book.locate(PEAKS_NAME)
    if area is None:
        return None
    rows = book.read(replace(area, height=min(area.height + _ROWS_BELOW, MAX_ROWS - area.row + 1)))
    added = [place for place, row in enumerate(rows) if place >= area.height and isinstance(row[0], float)]
    height = next((end for end in range(area.height, len(rows)) if not any(rows[end])), len(rows))
    return replace(area, height=(height := max([height, *(place + 1 for place in added)]))), rows[:height]


def list_peaks(book: Book, record: Record) -> Area:
    """Write the table of peaks, and point the template's picture at a layer if it shows none yet."""
    numbers = [number for number, layer in sorted(record.layers.items()) if not layer.stand_in]
    rows = [_row(record, number, index) for number in numbers for index in range(len(record.layers[number].measured))]
    if table := _read(book):
        book.define(PEAKS_NAME, table[0])
    area = put_table(book, PEAKS_NAME, "Пики", [list(_HEADINGS), *(list(row.values()) for row in rows)])
    if rows and (view := book.locate("view_layer")) and value_of(book, "view_layer") not in numbers:
        book.write(view.corner, [[float(viewable(book, record)[0])]])
    if not is_first_format(book):
        book.show_sheet(area.sheet)
    return area


def viewable(book: Book, record: Record) -> list[int]:
    """The layers that Пики can show: the trial run first, then the series, then the rest."""
    plan, own = Plan.of(book), [number for number, layer in sorted(record.layers.items()) if not layer.stand_in]
    return [number for number in dict.fromkeys((plan.trial, *plan.runs, *own)) if number in own]


def show_one_layer(book: Book) -> None:
    """Hide the rows of all layers but the one that the template's picture shows."""
    area, viewed = book.locate(PEAKS_NAME), value_of(book, "view_layer")
    if area and not is_first_format(book):
        column = book.read(Area(area.sheet, area.row + 1, area.column, area.height + _ROWS_BELOW))
        show_rows(
            book, Area(area.sheet, area.row + 1, 1), (viewed is None or cell in (viewed, None) for (cell,) in column)
        )


def edits_in(book: Book, record: Record) -> list[PeakEdit]:
    """The edits that are typed into the table. Removing a row from the sheet is not an edit."""
    table = _read(book)
    if table is None or table[0].height < 2:
        raise WorkbookError(_("The workbook has no table of peaks yet. List the peaks first."))
    area, (headings, *rows) = table
    if not {_LAYER, _INDEX, _CODE, *_EDITABLE} <= set(headings):
        raise WorkbookError(_("The headings of the table of peaks were changed. List the peaks again."))
    edits: list[PeakEdit] = []
    for place, cells in enumerate(rows, area.row + 1):
        row = dict(zip(map(str, headings), cells, strict=True))
        if row[_LAYER] is None and not is_first_format(book):  # a new peak, typed where the layer's column is hidden
            row[_LAYER] = value_of(book, "view_layer")
        try:
            if edit := _edit(record, row):
                _refuse_conflict(edit, edits)
                edits.append(edit)
        except ArgumentError as error:
            raise ArgumentError(f"{area.sheet}, " + _("row {number}:").format(number=place) + f" {error}") from None
    return edits


def has_edits(book: Book, record: Record) -> bool:
    try:
        return is_listed(book, PEAKS_NAME) and bool(edits_in(book, record))
    except XlchromError:
        return True


def _number(row: Row, heading: str) -> float | None:
    cell = row[heading]
    if cell is None or isinstance(cell, float):
        return cell
    text = cell.value if isinstance(cell, CellError) else str(cell)
    return parse_number(text) if text.strip() else None


def _edit(record: Record, row: Row) -> PeakEdit | None:
    number, index = _number(row, _LAYER), _number(row, _INDEX)
    identity, _dash, listed = str(row[_CODE] or "").partition("-")
    typed = [row[heading] for heading in _EDITABLE]
    is_untouched = listed == _digest(typed) if listed and index is not None else not any(typed)
    if is_untouched:
        return None
    if number not in record.layers:
        raise ArgumentError(_("give the number of a loaded layer."))
    layer, cell = int(number or 0), row[_NAME]
    name = f"{cell:.15g}" if isinstance(cell, float) else str(cell or "")
    data = {key: _number(row, title) for key, title in _DATA.items()}
    mark = str(row[_DELETE] or NO).strip().lower()
    if mark not in (YES, NO, ""):
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=mark, known=f"{YES}, {NO}"))
    if index is None:
        given = {key: value for key, value in data.items() if value is not None}
        return (
            None if mark == YES else PeakEdit(layer, None, name, _number(row, _START), _number(row, _END), data=given)
        )
    if index not in range(len(record.layers[layer].measured)) or identity != _identity(
        layer, record.layers[layer], int(index)
    ):
        raise ArgumentError(
            _("this row no longer matches its peak. List the peaks again; for a new peak, leave the index empty.")
        )
    old = _row(record, layer, int(index))

    def is_changed(heading: str) -> bool:
        return _digest([_number(row, heading)]) != _digest([old[heading]])

    if any(is_changed(heading) and _number(row, heading) is None for heading in (_START, _END)):
        raise ArgumentError(_("give both the start and the end of the peak."))
    start_s, end_s = (_number(row, heading) if is_changed(heading) else None for heading in (_START, _END))
    changed = {key: data[key] for key, title in _DATA.items() if is_changed(title)}
    return PeakEdit(layer, int(index), name, start_s, end_s, mark == YES, changed)


def _refuse_conflict(edit: PeakEdit, earlier: list[PeakEdit]) -> None:
    for other in earlier:
        if edit.peak is not None and (other.layer, other.peak) == (edit.layer, edit.peak):
            raise ArgumentError(_("this peak is changed in an earlier row too. For a new peak, leave the index empty."))
        shared = [key for key in CONSTANTS if key in edit.data and key in other.data and edit.name == other.name]
        if any(edit.data[key] != other.data[key] for key in shared):
            raise ArgumentError(_("an earlier row gives this substance other data. Make the two agree."))
