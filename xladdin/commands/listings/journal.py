"""The journal as a sheet shows it. The store has the journal itself."""

import heapq
from collections.abc import Mapping

from pyfuncs.functions import Cell, Rows
from pyfuncs.layers import DETECTOR_LABEL, ROLES, Entry, Record, Scalar
from pyfuncs.substances import AMOUNTS, CONSTANTS
from pyfuncs.typed import with_comma
from workbooks.sheets.listings import JOURNAL_ROW_PT, JOURNAL_WIDTHS
from workbooks.text_height import text_height
from workbooks.vocabulary import JOURNAL_HEADINGS, JOURNAL_NAME
from xladdin.book import Area, Book
from xladdin.commands.listings.tables import put_table

_LONGEST, _SIZES_A_DIGIT = 8000, 0.68
_ACTIONS = {
    "load": "загрузка",
    "replace": "замена",
    "remove": "удаление",
    "name": "выбор пика",
    "property": "свойство",
    "datum": "данные вещества",
    "rename_peak": "пик переименован",
    "move_peak": "границы пика",
    "split_peak": "пик разделён",
    "merge_peaks": "пики объединены",
    "baseline": "базовая линия",
    "add_peak": "пик добавлен",
    "delete_peak": "пик удалён",
    "filter": "фильтр",
    "integration": "интегрирование",
    "detector": "другой детектор",
    "calibration": "градуировка",
    "leave_out": "измерение исключено",
    "take_back": "измерение снова учтено",
    "reason": "обоснование",
    "formula": "правка формул",
    "pdf": "сохранён PDF",
    "upload": "выгрузка в ФГИС «Аршин»",
    "upgrade": "книга обновлена",
    "procedure": "методика изменена",
    "instrument": "другой заводской номер",
    "next": "книга начата по образцу",
}
_OF_THE_WORKBOOK = ("formula", "pdf", "upload", "upgrade", "instrument", "procedure", "detector")
_DETAILS = {
    "old_file": "вместо {}",
    "peak": "пик «{}»",
    "name": "«{}»",
    "value": "значение: {}",
    "old_name": "прежде «{}»",
    "time_s": "время {} с",
    "start_s": "от {} с",
    "end_s": "до {} с",
    "area": "площадь {}",
    "old_start_s": "прежде от {} с",
    "old_end_s": "до {} с",
    "old_area": "площадь {}",
    "cells": "ячейки, где формула бланка заменена: {}",
    "verdict": "заключение: {}",
    "entered": "введено: {}",
}


def _words(action: str, details: Mapping[str, Scalar]) -> str:
    def said(key: str) -> str:
        value = details[key]
        if isinstance(value, float):
            return with_comma(value if key == "value" else float(f"{value:.6g}"))
        return (AMOUNTS | CONSTANTS).get(str(value), str(value)) if (action, key) == ("datum", "name") else str(value)

    present = [key for key in _DETAILS if key in details and (details[key] != "" or key in ("value", "old_name"))]
    return ", ".join(_DETAILS[key].format(said(key) or "—") for key in present)[:_LONGEST]


def _row(record: Record, entry: Entry) -> list[Cell]:
    details, label = entry.details, str(record.properties.get(DETECTOR_LABEL, ""))
    which = None if entry.layer is None else record.role_of(entry.layer) or float(entry.layer)
    if label and entry.action not in _OF_THE_WORKBOOK:
        which = f"{label}: {which}".removesuffix(".0") if which else label
    return [
        entry.time.strftime("%d.%m.%Y %H:%M:%S %z").strip(),
        entry.user or None,
        _ACTIONS.get(entry.action, entry.action),
        which,
        details.get("file") or None,
        _words(entry.action, details) or None,
        details.get("sha256") or None,
    ]


def journal_of(store: Record) -> list[tuple[Record, Entry]]:
    """All detectors' entries in order of time, each with its detector's record."""
    journals = ([(record, entry) for entry in record.journal] for record in store.detectors)
    return list(heapq.merge(*journals, key=lambda pair: pair[1].time.timestamp())) if store.others else next(journals)


def journal_rows(record: Record) -> Rows:
    """The journal's table, with its headings. `record` is the whole store, with all its detectors."""
    headings: list[Cell] = [
        "Слой" if text == "Запись" and ROLES not in record.properties else text for text in JOURNAL_HEADINGS
    ]
    return [headings, *(_row(*pair) for pair in journal_of(record))]


def list_journal(book: Book, record: Record) -> Area:
    area = put_table(book, JOURNAL_NAME, "Журнал", rows := journal_rows(record))
    for number, row in enumerate(rows, area.row) if ROLES in record.properties else ():
        texts = zip(row[1:6], JOURNAL_WIDTHS[1:], strict=False)
        height_pt = max(text_height(str(text or ""), _SIZES_A_DIGIT * width, 10) for text, width in texts)
        if height_pt > JOURNAL_ROW_PT:  # not every program fits a row that was never shown
            book.raise_row(Area(area.sheet, number, 1), height_pt)
    return area
