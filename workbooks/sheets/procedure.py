"""Методика: the workbook's procedure, as a lab reads it and changes it."""

import math
from contextlib import suppress

from pyfuncs.errors import ArgumentError
from pyfuncs.typed import parse_number, with_comma
from workbooks.form.entries import ProcedureEntry, Shown
from workbooks.formulas import NOTHING, Formula, finding
from workbooks.layout import entries_digest, sheet_entries
from workbooks.procedures.sheet_rows import HEAD, WHEN, Part
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import DOCUMENT_NAME, PROCEDURE_DIGEST_NAME, PROCEDURE_KEYS_NAME, PROCEDURE_SHEET_NAME

_LEAD = (3, 42, 40)
"""The widths of the hidden keys, the labels and the hints."""
_VALUE_WIDTH, _FEWEST_COLUMNS, _SPARE_COLUMNS = 22, 5, 2
_LINE_PT, _LONGEST_LIST = 11.5, 255
_ADVICE = (
    "Заполните жёлтые ячейки по тексту методики и нажмите «Применить методику». "
    "Редкие строки, и строки невыбранных операций, откроет кнопка «Показать всё»."
)


def widths(parts: list[Part]) -> tuple[float, ...]:
    return (*_LEAD, *[_VALUE_WIDTH] * max(_FEWEST_COLUMNS, *(len(part.items) + _SPARE_COLUMNS for part in parts)))


def write_procedure(page: Page, parts: list[Part]) -> None:
    written: dict[str, list[str]] = {}
    page.line(None, Box("Методика поверки", 4, "title"), height=20)
    page.line(None, Box(_ADVICE, 4, "small grey wrap center"), height=23)
    unapplied = Formula(f'IF(IFERROR({finding("unapplied")},"")="",{NOTHING},"Изменения ещё не применены")')
    page.line(None, Box(unapplied, 4, "bold red center"))
    first = page.row
    for part in parts:
        written |= _write_part(page, part)
    page.define(PROCEDURE_KEYS_NAME, page.block(first, page.row - 1, 0))
    values = page.block(first, page.row - 1, len(_LEAD), page.width - 1)
    page.define(PROCEDURE_SHEET_NAME, values)
    page.line(Box(entries_digest(sheet_entries(written, written.values())), 1, "unseen", PROCEDURE_DIGEST_NAME))
    page.sheet.ignore_errors({"number_stored_as_text": values.address("")})
    page.sheet.set_column(0, 0, _LEAD[0], None, {"hidden": True})


def _write_part(page: Page, part: Part) -> dict[str, list[str]]:
    """Writes a part, and returns its texts by row key.

    An operation that cannot be repeated has its yes or no in the heading. An unused list is hidden until it is filled.
    """
    entries = list(part.entries)
    own = [f"xlchrom_part_{part.key.replace('.', '_')}"] if part.is_idle and not part.hint and part.is_list else []
    with page.shown_if(own):
        if entries[0].key == WHEN:
            _write_row(page, part, entries.pop(0), part.heading)
        else:
            rest = Box(part.hint, page.width - 2, "band small grey")
            page.line(None, Box(part.heading, 1, "band bold wrap"), rest, height=_height(part.heading, [], 0))
    first = page.row
    for entry in entries:
        is_usual = entry.shown is Shown.ALWAYS and not part.is_idle
        shown_if = (
            [] if is_usual else [f"!{PROCEDURE_DIGEST_NAME}"] if entry.shown is Shown.NEVER else [PROCEDURE_SHEET_NAME]
        )
        with page.shown_if(shown_if):
            _write_row(page, part, entry)
    for name in own:
        page.define(name, page.block(first, page.row - 1, len(_LEAD), page.width - 1))
    return {f"{part.key}:{entry.key}": part.texts(entry) for entry in part.entries}


def _write_row(page: Page, part: Part, entry: ProcedureEntry, heading: str = "") -> None:
    texts, column = part.texts(entry), len(_LEAD)
    count, span = (page.width - column, 1) if part.is_list else (1, 2)
    name = DOCUMENT_NAME if (part.key, entry.key) == (HEAD, "document") else ""
    style = "input wrap left" if entry.spelling.takes_numbers else "input text wrap left"
    values = (Box(_content(entry, text), span, style, name) for text in (*texts, *[""] * count)[:count])
    offered = [text.replace(",", "‚") for text in entry.spelling.offered]  # a comma would part the list
    if offered and len(",".join(offered)) <= _LONGEST_LIST:
        rule = {"validate": "list", "source": offered, "show_error": False}
        page.sheet.data_validation(page.row, column, page.row, column + count - 1, rule)
    label = Box(heading, 1, "band bold wrap") if heading else Box(entry.label, 1, "line wrap indent")
    hint = Box(entry.hint, 1, f"{'band' if heading else 'line'} small grey wrap")
    height = max(_height(heading or entry.label, texts, span), _LINE_PT * math.ceil(len(entry.hint) / 48) + 2)
    page.line(Box(f"{part.key}:{entry.key}", 1, "unseen"), label, hint, *values, height=height)


def _content(entry: ProcedureEntry, text: str) -> str | float:
    with suppress(ArgumentError):
        if entry.spelling.takes_numbers and with_comma(number := parse_number(text)) == text:
            return number
    return text


def _height(label: str, texts: list[str], span: int) -> float:
    lines = [len(label) / (_LEAD[1] - 1), *(len(text) / (span * _VALUE_WIDTH - 1) for text in texts)]
    return 3 + _LINE_PT * math.ceil(max(lines))
