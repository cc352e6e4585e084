"""The journal's lines for what leaves the lab: each PDF and upload, with the inputs as they stood."""

import hashlib

from pyfuncs.functions import Cell
from pyfuncs.typed import from_serial, with_comma
from workbooks.form.place import split_name
from workbooks.vocabulary import InputKind
from xladdin.book import Area, Book, date_of, value_of
from xladdin.book.record import read_record, read_store, store_head
from xladdin.commands.entries.inputs import InputRule, rules_of
from xladdin.commands.legacy import is_first_format
from xladdin.commands.structure.detectors import about, detectors_in
from xladdin.commands.structure.storing import store_record
from xladdin.commands.verdict.results import read_results

PDF, UPLOAD = PAPERS = ("pdf", "upload")
DOCUMENTS = ("protocol", "certificate", "notice", "logbook", "journal")
_DATES = {InputKind.DATE: "%d.%m.%Y", InputKind.MOMENT: "%d.%m.%Y %H:%M"}


def note_issue(book: Book, action: str, file: str) -> bool:
    """Journal a PDF or an upload. Returns False, with no change, for a workbook with no store or of format 1."""
    if store_head(book) is None or is_first_format(book):
        return False
    record = read_record(book)
    record.note(
        action,
        file=file,
        verdict=read_results(book).words,
        inputs=_inputs_text(book),
        entered=_inputs_text(book, True),
        state=state_of(book),
    )
    store_record(book, record)
    return True


def was_issued(book: Book) -> bool:
    return any(entry.action in PAPERS for entry in read_record(book).journal)


def last_state_of(book: Book, name: str) -> object:
    """The workbook's state when it last wrote a PDF of this name."""
    return next(reversed(_states(book, name)), None)


def _states(book: Book, name: str = "") -> list[object]:
    """The workbook's state at each PDF of this name or, with no name, at each PDF of the whole workbook."""
    endings = tuple(f".{paper}.pdf" for paper in DOCUMENTS)
    entries = ((str(one.details.get("file")), one) for one in read_record(book).journal if one.action == PDF)
    return [
        one.details.get("state")
        for file, one in entries
        if (name in file.split("; ") if name else not file.endswith(endings))
    ]


def changed_since_pdf(book: Book) -> bool:
    """Whether the inputs, data or results are other than at the last PDF that the journal knows."""
    states = _states(book)
    return bool(states) and states[-1] != state_of(book)


def _cell_text(cell: Cell) -> str:
    return with_comma(cell) if isinstance(cell, float) else str(cell or "")


def _inputs_text(book: Book, with_labels: bool = False) -> str:
    """The filled inputs as one text, without the runs' default marks and the choice of layer on Пики."""
    detectors = detectors_in(book)

    def said(key: str, rule: InputRule) -> str:
        value = value_of(book, key)
        if rule.kind in _DATES and date_of(book, key) and isinstance(value, float):
            return from_serial(value).strftime(_DATES[rule.kind])
        return "" if key.startswith("view_") or (rule.layer and value == rule.default) else _cell_text(value)

    def called(key: str, rule: InputRule) -> str:
        area = book.locate(key) if with_labels else None
        detector = detectors[index] if (index := split_name(key)[1]) < len(detectors) else book
        if area and rule.layer:
            return about(detector, f"{read_record(detector).role_of(rule.layer)}: ")
        label = book.read(Area(area.sheet, area.row, 1))[0][0] if area else None
        if not (isinstance(label, str) and label.strip()):
            return f"{key}="
        return about(detector, f"{label}: ") if index else f"{label}: "

    return "; ".join(
        called(key, rule) + text for key, rule in rules_of(book).items() if (text := said(key, rule)).strip()
    )


def state_of(book: Book) -> str:
    """A digest of all that the workbook's papers say. Results enter to six digits, on which all hosts agree."""
    checks = read_results(book).every_check.values()
    figures = [(one.key, one.status, f"{one.value:.5e}" if isinstance(one.value, float) else "") for one in checks]
    changes = sum(entry.action not in PAPERS for one in read_store(book).detectors for entry in one.journal)
    return hashlib.sha256(repr((_inputs_text(book), sorted(figures), changes)).encode()).hexdigest()[:16]
