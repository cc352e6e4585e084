"""What a lab's own form leaves unsaid. The conclusion and the signer's notes are then printed under it."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyfuncs.i18n import _
from workbooks.form.place import split_name
from workbooks.vocabulary import NOTES_NAME, TABLE_PREFIX
from xladdin.book import Area, text_of
from xladdin.book.detectors import place_of
from xladdin.commands.description import form_in, is_described
from xladdin.commands.detectors import detectors_in, label_of
from xladdin.file import FileBook
from xladdin.file.formula_names import TOKEN
from xladdin.file.tables import width_of
from xladdin.papers.composition import PROTOCOL, TITLES, our_forms

_LETTERS, _LETTERS_A_DIGIT = 80, 0.85
_ADDED = {
    PROTOCOL: {"verdict": "Заключение: {}.", NOTES_NAME: "{}"},
    "certificate": {NOTES_NAME: "{}"},
    "notice": {"instrument_failures": "Причины непригодности: {}", NOTES_NAME: "{}"},
}


def printed_cells(book: FileBook, title: str) -> Iterator[Area]:
    """Those that hold something, inside the print area and in rows that are shown."""
    sheet, area = book.sheet(title), book.print_area(title)
    for (row, column), cell in sheet.cells.items():
        is_inside = not area or (0 <= row - area.row < area.height and 0 <= column - area.column < area.width)
        line = cell.getparent()
        if len(cell) and is_inside and line is not None and line.get("hidden") not in ("1", "true"):
            yield Area(title, row, column)


def _names_shown(book: FileBook, titles: Sequence[str]) -> set[str]:
    """Those that its formulas have, or whose cells they point at."""
    formulas = (book.formulas(cell)[0][0] for title in titles for cell in printed_cells(book, title))
    tokens = {token.casefold() for formula in formulas for token in TOKEN.findall(formula)}
    cells = {area.corner for token in tokens if "!" in token and (area := Area.parse(token))}
    areas = ((name, book.locate(name)) for name in book.names() if cells)
    return tokens | {name.casefold() for name, x in areas if x and replace(x, sheet=x.sheet.casefold()) in cells}


def _is_replaced(book: FileBook, paper: str, titles: Sequence[str]) -> bool:
    return is_described(book) and paper in _ADDED and our_forms(book).get(paper) not in titles


def unsaid(book: FileBook, paper: str, titles: Sequence[str]) -> list[str]:
    """The lines that must be added to a paper made of these sheets."""
    if not _is_replaced(book, paper, titles):
        return []
    shown = _names_shown(book, titles)
    texts = ((words, text_of(book, name)) for name, words in _ADDED[paper].items() if name not in shown)
    return [words.format(text) for words, text in texts if text]


def form_warnings(book: FileBook, paper: str, titles: Sequence[str]) -> Iterator[str]:
    if unsaid(book, paper, titles):
        message = _(
            "«{paper}» lacks the field of the conclusion, its reasons or the notes, so they are printed under it."
        )
        yield message.format(paper=TITLES[paper])
    for name in (name for name in book.names() if name.casefold().startswith(TABLE_PREFIX)):
        table = book.locate(name)
        if (
            table
            and table.sheet in titles
            and book.read(Area(table.sheet, table.row + table.height - 1, table.column))[0][0]
        ):
            yield _("The table in {area} has no row to spare, and may be cut short. Insert it again.").format(
                area=table
            )
    if paper == PROTOCOL and _is_replaced(book, paper, titles) and (detectors := detectors_in(book))[1:]:
        own = (name for name in _names_shown(book, titles) if book.locate(name) and not form_in(book).is_shared(name))
        shown = {split_name(name)[1] for name in own}
        for detector in (one for one in detectors if place_of(one).index not in shown):
            message = _("The protocol's form shows no result of {name}. Add its table with «Вставить поле».")
            yield message.format(name=label_of(detector))


def write_under(book: FileBook, title: str, lines: Sequence[str]) -> None:
    """On a copy that is printed."""
    sheet, area = book.sheet(title), book.print_area(title)
    filled = (row for (row, _column), cell in sheet.cells.items() if len(cell))
    first, letters = area.column if area else 1, _LETTERS
    if area:
        letters = max(10, int(_LETTERS_A_DIGIT * sum(width_of(sheet, first + n) for n in range(area.width))))
    end = area.row + area.height - 1 if area else max((*filled, *book.picture_rows(title), 0))
    rows = [part for line in ("", *lines) for part in textwrap.wrap(line, letters) or [""]]
    for row, text in enumerate(rows, end + 1):
        book.write(Area(title, row, first), [[text, *[None] * (area.width - 1 if area else 0)]])
        sheet.cells[row, first].attrib.pop("s", "")
    book.hide_rows(Area(title, end + 1, 1, len(rows)), False)
    if area:
        book.set_print_area(replace(area, height=area.height + len(rows)))
