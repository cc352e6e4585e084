"""An instrument's earlier verifications: kept in the record, and listed on История."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass

from pyfuncs import store
from pyfuncs.errors import XlchromError
from pyfuncs.functions import Cell, Rows
from pyfuncs.layers import HISTORY, Record
from pyfuncs.quantities import parse_quantity
from pyfuncs.typed import figure_words
from workbooks.procedures.model import folded
from workbooks.vocabulary import HISTORY_FIGURES_NAME, HISTORY_NAME, HISTORY_YEARS, LINES
from xladdin.book import Area, Book, date_of, text_of, values_of
from xladdin.book.record import read_record
from xladdin.commands.results import CheckResult, Results, read_results
from xladdin.commands.tables import put_table


@dataclass(frozen=True)
class Past:
    """One verification. `figures` hold a value, a limit or None, and their unit, by the check's key."""

    day: str
    words: str
    serial: str
    detector: str
    figures: dict[str, tuple[float, float | None, str]]

    def figure(self, check: CheckResult) -> tuple[float | None, float | None]:
        """The value and the limit in the unit that the check has now; None where they cannot be had in it."""
        value, limit, unit = self.figures.get(check.key, (None, None, ""))
        if value is not None:
            with suppress(XlchromError):
                factor = 1.0 if unit == check.unit else parse_quantity(f"1 {unit}", check.unit)
                return value * factor, limit and limit * factor
        return None, None


def past_of(book: Book) -> Past | None:
    """None for a workbook in which nothing was measured."""
    results, layers = read_results(book), read_record(book).layers.values()
    figures = {
        key: (one.value, one.limit if isinstance(one.limit, float) else None, one.unit)
        for key, one in results.checks.items()
        if one.is_characteristic and isinstance(one.value, float)
    }
    day = date_of(book, "verified_on") or max(
        (x.source.injected.date() for x in layers if x.source.injected), default=None
    )
    words = results.words + " (ИМИТАЦИЯ)" * results.simulated
    past = Past(
        f"{day:%d.%m.%Y}" if day else "без даты", words, text_of(book, "serial"), text_of(book, "detector"), figures
    )
    return past if figures else None


def history_of(record: Record) -> list[Past]:
    """The oldest first."""
    try:
        return [Past(**one) for one in json.loads(str(record.properties.get(HISTORY, "[]")))]
    except (ValueError, TypeError) as error:
        raise store.damaged() from error


def add_to_history(record: Record, past: Past) -> None:
    record.properties[HISTORY] = json.dumps([asdict(one) for one in (*history_of(record), past)], ensure_ascii=False)


def own_history(book: Book) -> list[Past]:
    """Without the years of another instrument or detector, whose workbook served as a model.

    A first try of this very verification does not stand between it and the year before.
    """
    serial, detector, day = folded(text_of(book, "serial")), text_of(book, "detector"), date_of(book, "verified_on")
    own = [x for x in history_of(read_record(book)) if folded(x.serial) in (serial, "") and x.detector == detector]
    return [one for one in own if not day or one.day != f"{day:%d.%m.%Y}"] or own


def last_year(book: Book, results: Results) -> dict[str, float]:
    """By check, in today's units."""
    pairs = ((key, past.figure(check)[0]) for past in own_history(book)[-1:] for key, check in results.checks.items())
    return {key: value for key, value in pairs if value is not None}


def _rows(past: Past, checks: Sequence[CheckResult]) -> Rows:
    rows: Rows = [[lead, words] for lead, words in zip((past.day, past.words, None), LINES, strict=True)]
    for check in checks:
        (value, limit), unit = past.figure(check), ""
        if value is None and check.key in past.figures:
            value, limit, unit = past.figures[check.key]
        rows[0].append(None if value is None else f"{figure_words(value, limit)} {unit}".strip())
        rows[1].append(None if limit is None else f"{figure_words(limit, is_exact=True)} {unit}".strip())
        rows[2].append(100 * abs(value) / limit if value is not None and limit else None)
    return rows


def list_history(book: Book) -> bool:
    """Call it on a recalculated workbook. Says whether the sheet changed."""
    if HISTORY not in read_record(book).properties and not text_of(book, HISTORY_NAME):
        return False
    years, results = own_history(book)[-HISTORY_YEARS:], read_results(book)
    table, numbers = book.locate(HISTORY_NAME), book.locate(HISTORY_FIGURES_NAME)
    if table is None or numbers is None:
        _list_plainly(book, years, results)
        return False
    keys = values_of(book, HISTORY_FIGURES_NAME)[1 : numbers.width]
    checks = [results.checks.get(str(key)) or CheckResult("", None, "", None, "", "") for key in keys]
    figures: Rows = [
        [text_of(book, "serial") or None, *(past.figure(one)[0] for one in checks)] for past in years[::-1]
    ]
    under = Area(numbers.sheet, numbers.row + 1, numbers.column, numbers.height - 1, numbers.width)
    return any(
        [_write(book, table, [row for past in years for row in _rows(past, checks)]), _write(book, under, figures)]
    )


def _write(book: Book, area: Area, rows: Rows) -> bool:
    blank: list[Cell] = [None] * area.width
    rows = [(row + blank)[: area.width] for row in (rows + [blank] * area.height)[: area.height]]
    if is_new := book.read(area) != rows:
        book.write(area.corner, rows)
    return is_new


def _list_plainly(book: Book, years: Sequence[Past], results: Results) -> None:
    """A workbook of format 1 has no such sheet."""
    checks = [one for one in results.checks.values() if one.is_characteristic]
    heading: list[Cell] = ["Поверка", None, *(f"{one.title}, {one.unit}" for one in checks)]
    every = [*years, *filter(None, [past_of(book)])]
    put_table(book, HISTORY_NAME, "История", [heading, *(row for past in every for row in _rows(past, checks))])
