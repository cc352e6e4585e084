"""A finished workbook's documents: each as a PDF of its own, or all as a workbook for the customer."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from pyfuncs.errors import InstallError, WorkbookError
from pyfuncs.functions import CellError
from pyfuncs.i18n import _
from workbooks.vocabulary import DRAFT_HEADING, JOURNAL_NAME
from xladdin.book import Area, Book, date_of, text_of
from xladdin.book.saving import write_atomically
from xladdin.commands.arranging import arrange, unprinted
from xladdin.commands.description import is_described, sheet_titles
from xladdin.commands.issuing import DOCUMENTS, paper_path
from xladdin.commands.legacy import results as legacy_results
from xladdin.commands.legacy import sheets as legacy_sheets
from xladdin.commands.results import read_results, remaining
from xladdin.file import FileBook
from xladdin.file.extract import extract
from xladdin.file.margins import set_footer, set_red_header
from xladdin.papers.audit import audit
from xladdin.papers.joining import check_companions

Printer = Callable[[Path], Path | None]
"""Makes a PDF of a workbook in a scratch folder. None if it could not."""

_MOST_LINES = 12
_TITLES = {"protocol": "Протокол", "certificate": "Свидетельство", "notice": "Извещение", "logbook": "К документу"}


class UnfinishedError(WorkbookError):
    """The verification has no verdict yet."""


def check_for_issue(book: FileBook, path: Path) -> list[str]:
    """Refuse a workbook that is not fit to be signed. Gives the warnings. The book is recalculated in memory."""
    if book.locate("verdict_code") is None:
        raise WorkbookError(_("it is not a verification's workbook."))
    findings, limits = audit(book)
    if faults := [one for one in findings if one.kind != "typed"]:
        lines = [*[one.line for one in findings if one.kind == "typed"][:_MOST_LINES], faults[0].line]
        raise WorkbookError(_("it fails `xlchrom check`: {text}").format(text="\n".join(lines)))
    results = read_results(book)
    if results.verdict == "incomplete":
        missing = (one for one in results.checks.values() if one.status == "missing")
        left = remaining(book) or [f"{one.title} ({one.cell}): {one.words or '—'}" for one in missing]
        left += [one.line for one in findings if not any(one.where in words for words in left)]
        raise UnfinishedError("\n".join([_("The verification is not complete. What remains:"), *left[:_MOST_LINES]]))
    if findings and not (is_described(book) or legacy_results.tells_of_typing(book)):  # the paper must say so
        raise WorkbookError(_("it fails `xlchrom check`: {text}").format(text=findings[0].line))
    if is_described(book) and (cell := next(_printed_errors(book), None)):
        raise WorkbookError(_("{cell} would be printed with an error. Mend or erase its formula.").format(cell=cell))
    check_companions(book, path.parent)
    gaps = draft_gaps(book)
    is_endless = (
        results.verdict == "pass"
        and book.locate("valid_until")
        and date_of(book, "verified_on")
        and not date_of(book, "valid_until")
    )
    return [
        *[_("It is headed «ПРОЕКТ», since these are blank: {gaps}.").format(gaps=gaps)] * bool(gaps),
        *[_("The certificate has no last valid day, since the interval is blank.")] * bool(is_endless),
        *(one.line for one in findings),
        *limits,
    ][:_MOST_LINES]


def _printed_errors(book: FileBook) -> Iterator[Area]:
    printed = {title for titles in sheets_by_paper(book).values() for title in titles}
    values = sorted(book.calculation.values.items())
    return (
        cell
        for cell, value in values
        if isinstance(value, CellError) and cell.sheet in printed and cell not in book.calculation.unsupported
    )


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


def write_papers(book: FileBook, paths: dict[str, Path], printer: Printer) -> None:
    """None is written unless all could be made."""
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
    for path, data in made.items():
        write_atomically(path, data)


def customer_copy(book: FileBook) -> bytes:
    """Of a freshly calculated workbook, which is used up. The lab's journal stays out."""
    journal = book.locate(JOURNAL_NAME)
    papers = sheets_by_paper(book)
    head_drafts(book)
    for paper, own in papers.items():
        for title in own * bool(book.locate("verdict_code")):
            set_footer(book.sheet(title), footer_of(book, paper))
    return extract(book, [title for own in papers.values() for title in own if not journal or title != journal.sheet])
