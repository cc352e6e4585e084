"""Which sheets make each paper, and in what order.

A lab's choice is kept in the workbook as JSON: for each paper, a list of keys. One of our sheets has its own key, which
stands for that sheet of every detector. A lab's sheet has a defined name, which follows it when it is renamed.
"""

import json
from collections.abc import Sequence
from itertools import count

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.form.place import split_name
from workbooks.layout import unreadable_service_sheet
from workbooks.vocabulary import FORM_PREFIX, JOURNAL_NAME, PAPERS_NAME, SERVICE_SHEET
from xladdin.book import Area, Book, text_of
from xladdin.commands.legacy import sheets as legacy
from xladdin.commands.listings.rows_and_sheets import unprinted
from xladdin.commands.structure.description import is_described, layout_in, sheet_titles
from xladdin.file import FileBook

PROTOCOL, JOURNAL = "protocol", "journal"
TITLES = {
    PROTOCOL: "Протокол",
    "certificate": "Свидетельство",
    "notice": "Извещение",
    "logbook": "К документу",
    JOURNAL: "Журнал к протоколу",
}
_WHEN_DUE = {PROTOCOL: "", "certificate": "pass", "notice": "fail"}
"""The papers whose sheets a lab may choose, each with the verdict that it needs."""
_NAMED_ROWS, _NAMED_COLUMNS = 500, 50  # so that the name outlives the deletion of rows and columns


def choosable_papers(book: Book) -> list[str]:
    if not (is_described(book) and book.locate(PAPERS_NAME)):
        raise WorkbookError(
            _(
                "This workbook was made by an earlier xlchrom, and cannot take your own forms. Press «На новый бланк» "
                "first."
            )
        )
    return [paper for paper in _WHEN_DUE if paper in layout_in(book).sheets]


def our_forms(book: Book) -> dict[str, str]:
    """The title of our main sheet for each paper. The protocol has other sheets besides."""
    if is_described(book):
        return {paper: title for paper, title in sheet_titles(book).items() if paper in TITLES}
    found = {paper: legacy.paper_sheet(book, paper) for paper in TITLES}
    for paper, name in ((PROTOCOL, "verdict"), (JOURNAL, JOURNAL_NAME)):
        found[paper] = area.sheet if (area := book.locate(name)) else None
    return {paper: title for paper, title in found.items() if title}


def lab_sheets(book: Book) -> list[str]:
    """The sheets that a lab has added to a workbook of the current format."""
    ours = {*sheet_titles(book).values(), *unprinted(book)}
    return [title for title in book.sheets() if title not in ours and not title.startswith(SERVICE_SHEET)]


def sheets_on_offer(book: Book, paper: str) -> list[str]:
    """The sheets that a paper may have: the lab's, and our printable ones except the forms of the other papers."""
    rules, others = layout_in(book).sheets, set(TITLES) - {paper, PROTOCOL}
    ours = (
        title for key, title in sheet_titles(book).items() if key not in others and _is_printed(rules[key].printed_if)
    )
    return [*lab_sheets(book), *ours]


def _is_printed(conditions: Sequence[str] | None) -> bool:
    return conditions is None or bool(conditions)


def _chosen_keys(book: Book) -> dict[str, list[str]]:
    try:
        chosen = json.loads(text_of(book, PAPERS_NAME) or "{}")
        return {paper: list(map(str, chosen[paper])) for paper in _WHEN_DUE if paper in chosen}
    except (ValueError, TypeError) as error:
        raise unreadable_service_sheet() from error


def _titles(book: Book, key: str) -> list[str]:
    if key.startswith(FORM_PREFIX):
        return [area.sheet] if (area := book.locate(key)) else []
    return [title for own, title in sheet_titles(book).items() if split_name(own)[0] == key]


def chosen_sheets(book: Book) -> dict[str, list[str]]:
    """The sheets' titles for each paper whose sheets a lab has chosen."""
    return {paper: [x for key in keys for x in _titles(book, key)] for paper, keys in _chosen_keys(book).items()}


def lost_forms(book: Book) -> list[str]:
    """A line for each paper that has lost a sheet."""
    message = _("A sheet of «{paper}» was deleted. Choose its sheets again with «Состав документов».")
    lost = (
        x
        for x, keys in _chosen_keys(book).items()
        if any(k.startswith(FORM_PREFIX) and not book.locate(k) for k in keys)
    )
    return [message.format(paper=TITLES[paper]) for paper in lost]


def choose_sheets(book: Book, paper: str, titles: Sequence[str]) -> None:
    """Set a paper's sheets. With no titles the paper goes back to our form."""
    if paper not in choosable_papers(book):
        known = ", ".join(choosable_papers(book))
        raise WorkbookError(_("«{value}» is not one of {known}.").format(value=paper, known=known))
    offered = sheets_on_offer(book, paper)
    for title in (title for title in titles if title not in offered):
        raise WorkbookError(_("«{value}» is not one of {known}.").format(value=title, known=", ".join(offered)))
    chosen = _chosen_keys(book) | {paper: list(dict.fromkeys(_key(book, title) for title in titles))}
    _store_choice(book, chosen)


def _store_choice(book: Book, chosen: dict[str, list[str]]) -> None:
    kept = {paper: keys for paper, keys in chosen.items() if keys}
    if cell := book.locate(PAPERS_NAME):
        book.write(cell.corner, [[json.dumps(kept) if kept else None]])


def _key(book: Book, title: str) -> str:
    """The key under which a sheet is stored in the choice. A lab's sheet gets a defined name if it has none yet."""
    if ours := [split_name(key)[0] for key, own in sheet_titles(book).items() if own == title]:
        return ours[0]
    names = [name.casefold() for name in book.names() if name.casefold().startswith(FORM_PREFIX)]
    if known := [name for name in names if _titles(book, name) == [title]]:
        return known[0]
    taken = {*names, *(key for keys in _chosen_keys(book).values() for key in keys)}
    name = next(name for number in count(1) if (name := f"{FORM_PREFIX}{number}") not in taken)
    book.define(name, Area(title, 1, 1, _NAMED_ROWS, _NAMED_COLUMNS))
    return name


def _ever_chosen(book: Book) -> list[str]:
    names = (name for name in map(str.casefold, book.names()) if name.startswith(FORM_PREFIX))
    return [title for name in names for title in _titles(book, name)]


def carry_choice(old: Book, new: Book, titles: dict[str, str]) -> None:
    """Copy the choice of sheets to a `new` workbook. `titles` maps the old titles of the lab's sheets to the new."""
    chosen: dict[str, list[str]] = {}
    for title in (titles[title] for title in _ever_chosen(old) if title in titles):
        _key(new, title)
    for paper, keys in _chosen_keys(old).items():
        own = {key: titles.get("".join(_titles(old, key)), "") for key in keys if key.startswith(FORM_PREFIX)}
        chosen[paper] = [_key(new, own[key]) if key in own else key for key in keys if own.get(key, key)]
    _store_choice(new, chosen)


def sheets_of(book: FileBook, paper: str) -> list[str]:
    """A paper's sheets, whatever the verdict. A lab's sheet that was never chosen goes with our own protocol."""
    chosen, forms = chosen_sheets(book), our_forms(book)
    if chosen.get(paper):
        return chosen[paper]
    own = [forms[paper]] if paper in forms else []
    if paper != PROTOCOL:
        return own
    theirs = lab_sheets(book) if is_described(book) else []
    taken = {*forms.values(), *legacy.entry_sheets(book), *_ever_chosen(book)}
    offered = sheets_on_offer(book, paper) if is_described(book) else book.sheets()
    shown = [title for title in book.shown_sheets() if title in offered and title not in taken]
    return [*own, *sorted(shown, key=theirs.__contains__)]


def sheets_by_paper(book: FileBook, with_journal: bool = False) -> dict[str, list[str]]:
    """The papers that are due, each with the sheets that have something to say. The workbook must be arranged."""
    idle, shown, chosen = set(unprinted(book)), book.shown_sheets(), chosen_sheets(book)
    papers = {}
    for paper in TITLES:
        if paper == JOURNAL:
            papers[paper] = sheets_of(book, paper) if with_journal else []
        elif chosen.get(paper):
            is_due = _WHEN_DUE[paper] in ("", text_of(book, "issued_code")) and paper in our_forms(book)
            papers[paper] = [title for title in chosen[paper] if is_due and title not in idle]
        else:
            papers[paper] = [title for title in sheets_of(book, paper) if title in shown and title not in idle]
    return {paper: titles for paper, titles in papers.items() if titles}
