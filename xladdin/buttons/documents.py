"""The buttons that make a new workbook, recalculate it, and print it."""

from datetime import date
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.procedures import find_procedure, shipped_ids
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book import value_of
from xladdin.buttons.desk import Bench, Desk, LiveBook
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.inputs import set_inputs
from xladdin.commands.issuing import PDF, changed_since_pdf, note_issue
from xladdin.commands.listing import unprinted
from xladdin.commands.results import read_results
from xladdin.commands.text_report import write_text_report
from xladdin.commands.undoing import undone_on_failure
from xladdin.file.keeping import renamed_as_outdated, set_aside
from xladdin.file.templates import blank_book
from xladdin.papers.joining import companions_of


def new_verification(bench: Bench) -> None:
    procedures = [find_procedure(name) for name in shipped_ids()]
    choice = bench.choose(_("Choose the procedure."), [one.title for one in procedures] + [_("Your own, from a file…")])
    if choice == len(procedures):
        procedures.append(find_procedure(str(bench.files(_("The procedure's TOML file"), many=False)[0])))
    procedure = procedures[choice]
    names = [detector.name for detector in procedure.detectors]
    detector = names[bench.choose(_("Choose the detector."), names) if len(names) > 1 else 0]
    path = bench.target(_("Save the new workbook"), Path(f"Поверка {date.today():%Y-%m-%d}.xlsx"))
    blank = blank_book(procedure)
    set_inputs(blank, {"detector": detector})
    blank.save(path)
    bench.desk.open_book(path).recalculate()


def recalculate(bench: Bench) -> None:
    warnings = fill_or_undo(bench.book(), Filling())  # this takes a new peak window, and names a damaged store
    bench.book()  # stores what the Update formulas have just changed
    if warnings:
        bench.tell(*warnings[:12])


def save_pdf(bench: Bench) -> None:
    recalculate(bench)
    book = bench.book()
    results = read_results(book)
    if results.checks and results.verdict == "incomplete":
        bench.agree(_("The conclusion is «{words}». Save the PDF all the same?").format(words=results.words))
    path = bench.target(_("Save as PDF"), (book.path() or Path("Поверка")).with_suffix(".pdf"))
    with undone_on_failure(book) as undoing:
        note_issue(undoing, PDF, path.name)
        book.export_pdf(path, unprinted(book))
    bench.tell(_("Saved: {path}").format(path=path))


def set_outdated_pdf_aside(book: LiveBook, desk: Desk) -> None:
    pdf = (path := book.path()) and path.with_suffix(".pdf")
    if pdf and pdf.is_file() and changed_since_pdf(book):
        desk.tell(renamed_as_outdated(set_aside(pdf)), False)


def join_detectors(bench: Bench) -> None:
    book = bench.book()
    if value_of(book, "value_other_detectors") and bench.choose(
        _("This certificate already names other detectors."), [_("Choose them anew"), _("Take them off")]
    ):
        paths = []
    else:
        paths = bench.files(_("The finished workbooks of this instrument's other detectors"), many=True)
    companions = companions_of(book, paths)
    fill_or_undo(book, Filling(companions=companions))
    bench.tell(
        _("Other detectors on the certificate: {names}.").format(names=", ".join(c.name for c in companions) or "—")
    )


def save_text_report(bench: Bench) -> None:
    recalculate(bench)
    book = bench.book()
    if book.locate(TEXT_REPORT_NAME) is None:
        raise WorkbookError(_("This workbook has no text report. Only Милихром's template has one."))
    path = bench.target(_("Save the text report"), (book.path() or Path("Поверка")).with_suffix(".txt"))
    write_text_report(book, path)
    bench.tell(_("Saved: {path}").format(path=path))
