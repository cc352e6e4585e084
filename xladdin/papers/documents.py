"""A finished workbook's documents: each as a PDF of its own, or all as a workbook for the customer."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from workbooks.vocabulary import DRAFT_HEADING, JOURNAL_NAME
from xladdin.book import Book, text_of
from xladdin.commands.arranging import arrange, unprinted
from xladdin.commands.description import is_described, sheet_titles
from xladdin.commands.issuing import DOCUMENTS, paper_path
from xladdin.commands.legacy import results as legacy_results
from xladdin.commands.legacy import sheets as legacy_sheets
from xladdin.file import FileBook
from xladdin.file.extract import extract
from xladdin.file.margins import set_footer, set_red_header

Printer = Callable[[Path], Path | None]
"""Makes a PDF of a workbook in a scratch folder. None if it could not."""

_TITLES = {"protocol": "Протокол", "certificate": "Свидетельство", "notice": "Извещение", "logbook": "К документу"}


def draft_gaps(book: Book) -> str:
    """What keeps the documents drafts."""
    return text_of(book, "draft_gaps") if book.locate("draft_gaps") else legacy_results.draft_gaps(book)


def _own_sheets(book: Book) -> dict[str, str]:
    """The sheet of each document but the protocol, which has all the others."""
    titles = sheet_titles(book) if is_described(book) else {x: legacy_sheets.paper_sheet(book, x) for x in DOCUMENTS}
    return {paper: title for paper in DOCUMENTS[1:] if (title := titles.get(paper))}


def head_drafts(book: FileBook) -> None:
    """For a copy that is printed. A form that lacks the heading, being old or edited, gets it above each page."""
    heading = DRAFT_HEADING + (gaps := draft_gaps(book))
    for paper, title in _own_sheets(book).items() if gaps else ():
        if text_of(book, f"{paper}_draft") != heading:
            set_red_header(book.sheet(title), heading)


def sheets_by_paper(book: FileBook) -> dict[str, list[str]]:
    """A sheet that a lab added goes with the protocol."""
    arrange(book)
    left_out, own = (*unprinted(book), *legacy_sheets.entry_sheets(book)), _own_sheets(book)
    printed = [title for title in book.shown_sheets() if title not in left_out]
    papers = {paper: [title] for paper, title in own.items() if title in printed}
    return {"protocol": [title for title in printed if title not in own.values()], **papers}


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def footer_of(book: Book, paper: str) -> str:
    number = text_of(book, "used_protocol_number") * (paper == "protocol") or text_of(book, "certificate_number")
    instrument = " ".join(filter(None, ("Хроматограф", _cut(text_of(book, "instrument"), 70))))
    draft = "ПРОЕКТ. " * bool(paper != "protocol" and draft_gaps(book))
    serial = _cut(text_of(book, "serial"), 40) or "______"
    return f"{draft}{_TITLES[paper]} № {_cut(number, 40) or '______'} · заводской № {serial} · {instrument}"


def paper_paths(book: FileBook, path: Path, folder: Path | None) -> dict[str, Path]:
    return {paper: paper_path(path, paper, folder) for paper in sheets_by_paper(book)}


def printed_papers(book: FileBook, paths: dict[str, Path], printer: Printer) -> dict[Path, bytes]:
    """Each PDF, by the path that it is for."""
    papers, made = sheets_by_paper(book), {}
    frozen = FileBook(book.package.zipped())
    frozen.freeze()
    head_drafts(frozen)
    if conclusion := frozen.locate("verdict"):  # the page with the protocol's title; the measurements follow it
        frozen.put_first(conclusion.sheet)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for paper, titles in papers.items():
            copy = FileBook(frozen.package.zipped({}))
            copy.hide([title for title in copy.shown_sheets() if title not in titles])
            for title in titles:
                set_footer(copy.sheet(title), footer_of(book, paper))
            copy.save(file := Path(scratch) / f"xlchrom-{paper}{copy.suffix}")
            if (pdf := printer(file)) is None:
                raise InstallError(
                    _("No PDF was written: the spreadsheet program failed. Open the workbook and print it.")
                )
            made[paths[paper]] = pdf.read_bytes()
    return made


def customer_copy(book: FileBook) -> bytes:
    """Of a freshly calculated workbook, which is used up. The lab's journal stays out."""
    journal = book.locate(JOURNAL_NAME)
    papers = sheets_by_paper(book)
    head_drafts(book)
    for paper, own in papers.items():
        for title in own * bool(book.locate("verdict_code")):
            set_footer(book.sheet(title), footer_of(book, paper))
    return extract(book, [title for own in papers.values() for title in own if not journal or title != journal.sheet])
