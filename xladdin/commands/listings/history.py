"""An instrument's earlier verifications: kept in the record, and listed on История."""

from collections.abc import Sequence

from pyfuncs.functions import Cell, Rows
from pyfuncs.history import Past, earlier_years, last_injection_day
from pyfuncs.layers import HISTORY
from pyfuncs.typed import figure_words
from workbooks.vocabulary import HISTORY_KEYS_NAME, HISTORY_NAME, HISTORY_YEARS, LINES, OWN_PREFIX
from xladdin.book import Area, Book, date_of, text_of, values_of
from xladdin.book.detectors import whole_name
from xladdin.book.record import read_record
from xladdin.commands.legacy import history as legacy
from xladdin.commands.listings.tables import put_table
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.verdict.measured import Measured
from xladdin.commands.verdict.results import CheckResult, Results, read_results


def past_of(book: Book) -> Past | None:
    """This verification as an entry of the history. None if nothing was measured."""
    results, record = read_results(book), read_record(book)
    figures = {
        key: (one.value, one.limit if isinstance(one.limit, float) else None, one.unit)
        for key, one in results.checks.items()
        if (one.is_characteristic or key.startswith(OWN_PREFIX)) and isinstance(one.value, float)
    }
    if not figures:
        return None
    day = date_of(book, "verified_on") or last_injection_day(record)
    words = f"{results.words} (ИМИТАЦИЯ)" if results.simulated else results.words
    who = text_of(book, "serial"), text_of(book, "detector")
    when = f"{day:%d.%m.%Y}" if day else "без даты"
    moments = [one.source.injected for one in record.layers.values() if one.source.injected]
    if moments and is_described(book) and form_in(book).procedure.report:  # there may be several in a day
        when += f" {min(moments):%H:%M}"
    return Past(when, words, *who, figures, Measured.of(book).fingerprint)


def own_history(book: Book) -> list[Past]:
    serial, detector = text_of(book, "serial"), text_of(book, "detector")
    return earlier_years(read_record(book), serial, detector, date_of(book, "verified_on"))


def last_year(book: Book, results: Results) -> dict[str, float]:
    """The last verification's values, by the keys of `Results.every_check`, in this one's units without multiples."""
    found: dict[str, float] = {}
    for detector, own in zip(detectors_in(book), results.each_detector, strict=True):
        for past in own_history(detector)[-1:]:
            values = ((key, past.figure(key, check.plain.unit)[0]) for key, check in own.checks.items())
            found |= {whole_name(detector, key): value for key, value in values if value is not None}
    return found


def _rows(past: Past, checks: Sequence[CheckResult]) -> Rows:
    rows: Rows = [[lead, words] for lead, words in zip((past.day, past.words, None), LINES, strict=True)]
    for check in checks:
        (value, limit), unit = past.figure(check.key, check.unit), ""
        if value is None and check.key in past.figures:
            value, limit, unit = past.figures[check.key]
        rows[0].append(None if value is None else f"{figure_words(value, limit)} {unit}".strip())
        rows[1].append(None if limit is None else f"{figure_words(limit, is_exact=True)} {unit}".strip())
        rows[2].append(100 * abs(value) / limit if value is not None and limit else None)
    return rows


def list_history(book: Book) -> bool:
    """Write История in a freshly calculated workbook. Returns whether the workbook must be recalculated."""
    if HISTORY not in read_record(book).properties and not text_of(book, HISTORY_NAME):
        return False
    table, heading = book.locate(HISTORY_NAME), book.locate(HISTORY_KEYS_NAME)
    room = max(1, table.height // len(LINES)) if table and is_described(book) else HISTORY_YEARS
    years, results = own_history(book)[-room:], read_results(book)
    figures = legacy.figures(book, years, {key: one.unit for key, one in results.checks.items()})
    if table and heading:
        keys = book.read(heading)[0][2:]
    elif table and figures:
        keys = values_of(book, legacy.FIGURES_NAME)[1 : figures[0].width]
    else:
        _list_plainly(book, years, results)
        return False
    checks = [results.checks.get(str(key)) or CheckResult("", None, "", None, "", "") for key in keys]
    checks = [one.plain for one in checks] if is_described(book) else checks
    _write_if_changed(book, table, [row for past in years for row in _rows(past, checks)])
    return bool(figures and _write_if_changed(book, *figures))


def _write_if_changed(book: Book, area: Area, rows: Rows) -> bool:
    blank: list[Cell] = [None] * area.width
    rows = [(row + blank)[: area.width] for row in (rows + [blank] * area.height)[: area.height]]
    if is_new := book.read(area) != rows:
        book.write(area.corner, rows)
    return is_new


def _list_plainly(book: Book, years: Sequence[Past], results: Results) -> None:
    """List the history as a plain table, where there is no sheet for it: in format 1, or after it was deleted."""
    checks = [one for one in results.checks.values() if one.is_characteristic]
    heading: list[Cell] = ["Поверка", None, *(f"{one.title}, {one.unit}" for one in checks)]
    every = [*years, *filter(None, [past_of(book)])]
    put_table(book, HISTORY_NAME, "История", [heading, *(row for past in every for row in _rows(past, checks))])
