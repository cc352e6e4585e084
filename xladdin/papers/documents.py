"""A finished workbook's documents: each as a PDF of its own, all in one, or as a workbook for the customer.

What is printed is a copy with values in place of formulas, so it shows what the gate has seen.
"""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from pyfuncs.text import readable
from workbooks.vocabulary import DRAFT_HEADING
from xladdin.book import Book, text_of
from xladdin.commands.legacy import results as legacy_results
from xladdin.commands.listings.rows_and_sheets import arrange, unprinted
from xladdin.commands.structure.description import is_described
from xladdin.file import FileBook
from xladdin.file.extract import extract
from xladdin.file.margins import fit_to_page, set_footer, set_red_header
from xladdin.file.text_fitting import fit_texts
from xladdin.papers.composition import JOURNAL, PROTOCOL, TITLES, lab_sheets, our_forms, sheets_by_paper
from xladdin.papers.form_contents import unsaid, write_under

Printer = Callable[[Path], Path | None]
"""Makes a PDF of a workbook in a scratch folder. None if it could not."""
Papers = Mapping[str, Sequence[str]]
"""The titles of each paper's sheets."""

_LONGEST_STEM = 100
"""In letters. It is limited because the printing program names its own files after the workbook."""


def draft_gaps(book: Book, paper: str = "") -> str:
    """The blank entries that keep a paper a draft; by default the certificate or notice. Older protocols have none."""
    if paper in (PROTOCOL, JOURNAL):
        return text_of(book, "protocol_gaps")
    return text_of(book, "draft_gaps") if book.locate("draft_gaps") else legacy_results.draft_gaps(book)


def due_papers(book: FileBook, with_journal: bool = False) -> Papers:
    arrange(book)
    return sheets_by_paper(book, with_journal)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def footer_of(book: Book, paper: str) -> str:
    number = text_of(book, "certificate_number")
    if paper in (PROTOCOL, JOURNAL):
        number = text_of(book, "used_protocol_number") or number
    instrument = " ".join(filter(None, ("Хроматограф", _cut(text_of(book, "instrument"), 70))))
    draft, serial = "ПРОЕКТ. " if draft_gaps(book, paper) else "", _cut(text_of(book, "serial"), 40) or "______"
    return f"{draft}{TITLES[paper]} № {_cut(number, 40) or '______'} · заводской № {serial} · {instrument}"


def _copy_for_print(book: FileBook, papers: Papers) -> FileBook:
    """A copy with only these sheets shown, in order, and with what every form must say.

    A form that has no heading of a draft, being a lab's, old or edited, gets it above each page.
    """
    copy, theirs = FileBook(book.package.zipped({})), lab_sheets(book) if is_described(book) else []
    copy.freeze()
    by_sheet = {title: paper for paper, titles in reversed(list(papers.items())) for title in titles}
    for title, paper in by_sheet.items():
        copy.show_sheet(title)
        heading = DRAFT_HEADING + gaps if (gaps := draft_gaps(book, paper)) else ""
        if title in theirs:
            fit_to_page(copy.sheet(title))
            fit_texts(copy, title, [place for place, _formula in book.sheet(title).formula_cells()])
            heading = ". ".join(filter(None, (text_of(book, "banner"), heading)))
        elif title != our_forms(book).get(paper) or text_of(book, f"{paper}_draft") == heading:
            heading = ""
        if heading:
            set_red_header(copy.sheet(title), heading)
        if book.locate("verdict_code"):
            set_footer(copy.sheet(title), footer_of(book, paper))
    for paper, titles in papers.items():
        if lines := unsaid(book, paper, titles):
            write_under(copy, titles[-1], lines)
    copy.put_first([title for titles in papers.values() for title in titles])
    copy.hide([title for title in copy.shown_sheets() if title not in by_sheet])
    return copy


def _print_copy(copy: FileBook, stem: str, printer: Printer) -> bytes:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy.save(file := Path(scratch) / f"{readable(stem)[:_LONGEST_STEM]}{copy.suffix}")
        if (pdf := printer(file)) is None:
            raise InstallError(_("No PDF was written: the spreadsheet program failed. Open the workbook and print it."))
        return pdf.read_bytes()


def printed_papers(book: FileBook, papers: Papers, printer: Printer) -> dict[str, bytes]:
    """The PDF of each paper."""
    return {x: _print_copy(_copy_for_print(book, {x: titles}), f"xlchrom-{x}", printer) for x, titles in papers.items()}


def printed_whole(book: FileBook, stem: str, printer: Printer) -> bytes:
    """One PDF of all papers, or of all sheets if the workbook is not a verification.

    Its sheets may then print `stem`.
    """
    if book.locate("verdict_code"):
        return _print_copy(_copy_for_print(book, due_papers(book)), "xlchrom-papers", printer)
    arrange(copy := FileBook(book.package.zipped({})))
    copy.hide(unprinted(copy))
    copy.freeze()
    return _print_copy(copy, stem, printer)


def customer_copy(book: FileBook) -> bytes:
    """A freshly calculated workbook's papers as an .xlsx of values. It opens on the protocol, and has no journal."""
    papers = due_papers(book)
    shown = list(dict.fromkeys(title for titles in papers.values() for title in titles))
    return extract(_copy_for_print(book, papers), shown, lab_sheets(book) if is_described(book) else ())
