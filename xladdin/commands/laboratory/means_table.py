"""The lab's list of means as a workbook of one table, which the lab edits in its spreadsheet."""

import io
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any
from unicodedata import normalize

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.typed import BLANKS, folded, parse_moment
from workbooks.vocabulary import MEANS
from xladdin.book import column_letters
from xladdin.commands.laboratory.means import Means

_KINDS = {"standard": "стандартный образец", "etalon": "эталон", "auxiliary": "вспомогательное СИ"}
_KIND = "kind"
_COLUMNS = {
    _KIND: ("Вид", 22),
    "": ("Номер типа или эталона", 26),
    "_title": ("Наименование", 40),
    "_year": ("Год выпуска", 9),
    "_serial": ("Заводской номер или партия", 18),
    "_inventory": ("Инвентарный номер", 16),
    "_until": ("Действует до", 13),
}
_ADVICE = (
    "По строке на средство поверки. Заголовки не меняйте, свои столбцы добавлять можно. После правки сохраните файл."
)
_LAST_ROW = 5000


def table_file(listed: Sequence[Means]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}
    ) as book:
        sheet, head = (
            book.add_worksheet("Средства поверки"),
            book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "valign": "top"}),
        )
        text, day = (book.add_format({"num_format": code}) for code in ("@", "dd\\.mm\\.yyyy"))
        sheet.write_string(0, 0, _ADVICE, book.add_format({"font_color": "#595959"}))
        for column, (part, (heading, width)) in enumerate(_COLUMNS.items()):
            sheet.set_column(column, column, width, day if part == "_until" else text)
            sheet.write_string(1, column, heading, head)
            for row, one in enumerate(listed, 2):
                if value := _KINDS[one.kind] if part == _KIND else one.parts.get(part):
                    sheet.write_string(row, column, value, text)
        sheet.set_row(1, 28)
        sheet.data_validation(2, 0, _LAST_ROW, 0, {"validate": "list", "source": list(_KINDS.values())})
        sheet.freeze_panes(2, 0)
    return file.getvalue()


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return f"{cell:%d.%m.%Y}"
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(normalize("NFC", str(cell)).split())


def _rows(sheet: Any) -> list[list[object]]:
    """A sheet's rows. All cells that are merged down a column get the merged value."""
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)
    for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1] if top < len(rows) and column < len(rows[top]) else ():
            row[column] = rows[top][column]
    return rows


def read_table(path: Path) -> list[Means]:
    """Read the list of means. Its columns are found by their headings, on whichever sheet has them all."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        sheets = [_rows(book.get_sheet_by_name(title)) for title in book.sheet_names]
    except (OSError, CalamineError) as error:
        raise ProcedureError(
            f"{path}: " + _("it is not an .xlsx workbook, or it is damaged. Open it and save it again as .xlsx.")
        ) from error
    wanted = {part: folded(heading) for part, (heading, _width) in _COLUMNS.items()}
    for rows in sheets:
        for top, cells in enumerate(rows, 1):
            headings = [folded(_text(cell)) for cell in cells]
            if all(headings.count(one) == 1 for one in wanted.values()):
                columns = {part: headings.index(heading) for part, heading in wanted.items()}
                found = (_means_in_row(path, number, row, columns) for number, row in enumerate(rows[top:], top + 1))
                return [one for one in found if one]
    message = _("it must have a row with these headings, each once: {headings}.")
    raise ProcedureError(f"{path}: " + message.format(headings=", ".join(one[0] for one in _COLUMNS.values())))


def _means_in_row(path: Path, number: int, row: Sequence[object], columns: dict[str, int]) -> Means | None:
    """The means in one row, or None if the row is empty. A detail that its kind has no cell for is left out."""
    texts = {part: text for part, column in columns.items() if (text := _text(row[column])).casefold() not in BLANKS}
    if not texts.keys() - {_KIND}:
        return None
    part = _KIND
    try:
        kind = next((key for key, word in _KINDS.items() if folded(word) == folded(texts.get(_KIND, ""))), None)
        if kind is None:
            message = _("«{value}» is not one of {known}.") if _KIND in texts else _("choose the kind: {known}.")
            raise ArgumentError(message.format(value=texts.get(_KIND, ""), known=", ".join(_KINDS.values())))
        if (part := "_until") in texts:
            texts[part] = f"{parse_moment(texts[part]):%d.%m.%Y}"
        if (part := "_year") in texts and not (texts[part].isdecimal() and len(texts[part]) == 4):
            raise ArgumentError(_("it must be a year, such as 2021."))
    except ArgumentError as error:
        raise ProcedureError(f"{path}, {column_letters(columns[part] + 1)}{number}: {error}") from None
    return Means(kind, {part: text for part, text in texts.items() if part in ("", *MEANS[kind][1])})
