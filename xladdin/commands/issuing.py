"""The journal's lines for what leaves the lab: each PDF and upload, with the inputs as they stood."""

import hashlib

from pyfuncs.functions import Cell
from pyfuncs.typed import from_serial, with_comma
from workbooks.vocabulary import InputKind
from xladdin.book import Book, date_of, value_of
from xladdin.book.record import read_record, store_head
from xladdin.commands.inputs import Rule, is_first_format, rules_of
from xladdin.commands.results import read_results
from xladdin.commands.storing import store_record

PDF, UPLOAD = PAPERS = ("pdf", "upload")
_DATES = {InputKind.DATE: "%d.%m.%Y", InputKind.MOMENT: "%d.%m.%Y %H:%M"}


def note_issue(book: Book, action: str, file: str) -> bool:
    """False, and no change, for a workbook that keeps no such lines: an empty one, a stranger's, or one of format 1."""
    if store_head(book) is None or is_first_format(book):
        return False
    record = read_record(book)
    record.note(action, file=file, verdict=read_results(book).words, inputs=_inputs(book), state=_state(book))
    store_record(book, record)
    return True


def changed_since_pdf(book: Book) -> bool:
    """Whether the inputs, data or results are other than at the last PDF that the journal knows."""
    states = [entry.details.get("state") for entry in read_record(book).journal if entry.action == PDF]
    return bool(states) and states[-1] != _state(book)


def _said(cell: Cell) -> str:
    return with_comma(cell) if isinstance(cell, float) else str(cell or "")


def _inputs(book: Book) -> str:
    """A mark of да says nothing, and neither does the layer that Пики shows."""

    def said(key: str, rule: Rule) -> str:
        value = value_of(book, key)
        if rule.kind in _DATES and date_of(book, key) and isinstance(value, float):
            return from_serial(value).strftime(_DATES[rule.kind])
        return "" if key.startswith("view_") or (rule.layer and value == rule.default) else _said(value)

    return "; ".join(f"{key}={text}" for key, rule in rules_of(book).items() if (text := said(key, rule)).strip())


def _state(book: Book) -> str:
    """Results enter to six digits, on which all hosts agree."""
    checks = read_results(book).checks.values()
    figures = [(one.key, one.status, f"{one.value:.5e}" if isinstance(one.value, float) else "") for one in checks]
    changes = sum(entry.action not in PAPERS for entry in read_record(book).journal)
    return hashlib.sha256(repr((_inputs(book), sorted(figures), changes)).encode()).hexdigest()[:16]
