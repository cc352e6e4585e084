"""Typing on the sheet Методика."""

from workbooks.procedures import find_procedure, shipped_ids
from xladdin.commands.listings.procedure_sheet import entry_cell

HEAD = {"procedure:title": "Хроматографы жидкостные Agilent 1260", "procedure:document": "МП 123-2020"}
UNLISTED = HEAD | {
    "detectors:names": "ДМД",
    "detectors:limits.noise": "5·10⁻⁵ е.о.п.",
    "detectors:limits.drift": "5e-4 е.о.п./ч",
    "detectors:limits.rsd_time": "0,5",
    "detectors:limits.rsd_area": "1,5",
}
"""What is left to type with the usual operations ticked: noise, drift and two RSDs."""


def type_entries(book, entries):
    """By the rows' keys. A list fills a row's columns."""
    for row, texts in entries.items():
        for column, text in enumerate(texts if isinstance(texts, list) else [texts]):
            book.write(entry_cell(book, row, column), [[text]])
    return book


VERIFICATIONS = [name for name in shipped_ids() if not find_procedure(name).report]
"""The shipped procedures that give no mere report."""
