"""What a lab's own form fails to show. The conclusion and the signer's notes are then printed under it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from pyfuncs.i18n import _
from workbooks.form.place import split_name
from workbooks.vocabulary import NOTES_NAME, TABLE_PREFIX
from xladdin.book import Area, text_of
from xladdin.book.detectors import place_of
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in, label_of
from xladdin.file import FileBook
from xladdin.file.formula_names import TOKEN
from xladdin.file.tables import width_of
from xladdin.file.text_fitting import fit_texts
from xladdin.papers.composition import PROTOCOL, TITLES, our_forms

_ADDED = {
    PROTOCOL: {"verdict": "Заключение: {}.", NOTES_NAME: "{}"},
    "certificate": {NOTES_NAME: "{}"},
    "notice": {"instrument_failures": "Причины непригодности: {}", NOTES_NAME: "{}"},
}


def printed_cells(book: FileBook, title: str) -> Iterator[Area]:
    """The sheet's filled cells that are inside the print area and not hidden."""
    sheet, area = book.sheet(title), book.print_area(title)
    hidden = {column for column in {place[1] for place in sheet.cells} if not width_of(sheet, column)}
    for (row, column), cell in sheet.cells.items():
        is_inside = not area or (0 <= row - area.row < area.height and 0 <= column - area.column < area.width)
        line = cell.getparent()
        if (
            len(cell)
            and is_inside
            and column not in hidden
            and line is not None
            and line.get("hidden") not in ("1", "true")
        ):
            yield Area(title, row, column)


def _names_shown(book: FileBook, titles: Sequence[str]) -> set[str]:
    """The defined names that these sheets' printed formulas use, or whose cells they refer to."""
    formulas = (book.formulas(cell)[0][0] for title in titles for cell in printed_cells(book, title))
    tokens = {token.casefold() for formula in formulas for token in TOKEN.findall(formula)}
    cells = {area.corner for token in tokens if "!" in token and (area := Area.parse(token))}
    areas = ((name, book.locate(name)) for name in book.names() if cells)
    return tokens | {name.casefold() for name, x in areas if x and replace(x, sheet=x.sheet.casefold()) in cells}


def hiding_names(book: FileBook, titles: Sequence[str]) -> Iterator[str]:
    """A message for each sheet whose formulas use a local name that hides one of ours and has another value."""
    shown = cache(lambda title: _names_shown(book, [title]))
    for name, formula, title in book.definitions():
        own, ours = Area.parse(formula), book.locate(name)
        is_used = title in titles and not name.startswith("_xlnm") and name.casefold() in shown(title)
        if is_used and own and ours and book.read(own) != book.read(ours):
            message = _(
                "The sheet «{title}» has its own defined name «{name}», which hides xlchrom's field of that name. "
                "Rename or delete it in the Name Manager."
            )
            yield message.format(title=title, name=name)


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
            "Your form of «{paper}» has no field for the conclusion, its reasons or the notes, so they are printed "
            "under it."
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
    """Write the lines under the sheet's content. Use it only on the copy that is printed."""
    sheet, area = book.sheet(title), book.print_area(title)
    filled = (row for (row, _column), cell in sheet.cells.items() if len(cell))
    end = area.row + area.height - 1 if area else max((*filled, *book.picture_rows(title), 0))
    block = Area(title, end + 1, area.column if area else 1, len(lines) + 1, area.width if area else 1)
    book.write(block, [[text, *[None] * (block.width - 1)] for text in (None, *lines)])
    book.hide_rows(block, False)
    if area:
        book.set_print_area(replace(area, height=area.height + block.height))
    places = [(block.row + number, block.column) for number in range(1, block.height)]
    for place in places:
        sheet.cells[place].attrib.pop("s", "")
    fit_texts(book, title, places)
