"""Whole jobs on closed files: a new book, a verification, a recalculation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfuncs.errors import WorkbookError, XlchromError
from pyfuncs.functions import CellError
from pyfuncs.i18n import _
from workbooks.procedures import Procedure
from xladdin.book import Book, value_of
from xladdin.book.locks import locked
from xladdin.book.record import read_record
from xladdin.book.saving import already_exists
from xladdin.commands.filling import Filling, fill
from xladdin.commands.inputs import reset_confirmations, rules_of
from xladdin.commands.plan import Plan
from xladdin.commands.results import Identity, Results, read_results
from xladdin.commands.run_rows import RunRow, read_runs
from xladdin.commands.text_report import write_text_report
from xladdin.file import FileBook
from xladdin.file.keeping import is_same_file, renamed_as_outdated, save_keeping
from xladdin.file.templates import blank_book
from xladdin.jobs.converting import is_old, opened
from xladdin.papers.audit import overwritten

_MOST_CELLS_NAMED = 8

Guard = Callable[[Book], None]
"""Sees a finished workbook before it is saved, and may refuse it."""


@dataclass(frozen=True)
class Report:
    path: Path
    results: Results
    warnings: list[str]
    pdf: Path | None = None
    text: Path | None = None
    outdated_pdf: Path | None = None
    runs: Sequence[RunRow] = ()
    identity: Identity = field(default_factory=Identity)

    @property
    def all_warnings(self) -> list[str]:
        return self.warnings + ([renamed_as_outdated(self.outdated_pdf)] if self.outdated_pdf else [])


def report_of(book: Book, path: Path, warnings: list[str]) -> Report:
    return Report(path, read_results(book), warnings, runs=read_runs(book), identity=Identity.of(book))


def new_book(procedure: Procedure, detector: str, output: Path, settings: dict[str, str]) -> None:
    book = blank_book(procedure)
    fill(book, Filling(settings=settings | {"detector": procedure.detector(detector).name}))
    with locked(output):
        if output.exists():
            raise already_exists(output)
        book.save(output)


def verify(
    procedure: Procedure,
    detector: str,
    filling: Filling,
    output: Path,
    template: Path | None = None,
    guard: Guard | None = None,
) -> Report:
    settings = {**filling.settings, "detector": procedure.detector(detector).name}
    book = opened(template) if template else blank_book(procedure)
    with book.named_errors():
        if (own := Plan.of(book).procedure) != procedure.id:
            raise WorkbookError(
                _("it is not a template of {wanted}; its procedure is «{own}». Fill it with `xlchrom calc`.").format(
                    wanted=procedure.id, own=own or "—"
                )
            )
        if read_record(book).layers:
            book.recalculate()
            if overwritten(book, changed_too=False):
                raise WorkbookError(
                    _("it has numbers typed over its formulas, which would hide the new data. Use a clean template.")
                )
            reset_confirmations(book)
    report = _filled(book, replace(filling, settings=settings, afresh=True), output)
    with locked(output):
        if guard:
            guard(book)
        return _saved(book, report, False, [template] if template else [])


def calculate(path: Path, filling: Filling, output: Path | None = None) -> Report:
    """An old .xls is left as it is, and an .xlsx is written beside it."""
    return _changed(path, lambda _book: filling, output or (path.with_suffix(".xlsx") if is_old(path) else path))


def join(path: Path, others: Sequence[Path], output: Path | None = None) -> Report:
    from xladdin.papers.joining import companions_of

    return _changed(path, lambda book: Filling(companions=companions_of(book, others)), output or path, others)


def upgrade(path: Path, output: Path, procedure: Procedure | None = None) -> tuple[Report, list[str]]:
    """Also gives what to tell of the differences."""
    from xladdin.papers.upgrading import upgraded

    done = upgraded(FileBook.open(path), path.name, procedure)
    with locked(output):
        return _saved(done.book, report_of(done.book, output, []), False, [path]), done.paragraphs


def with_pdf(report: Report) -> Report:
    """The workbook is already written, so a PDF that cannot be made is only a warning."""
    from xladdin.jobs.printing import write_pdf

    try:
        pdf = write_pdf(report.path)
    except XlchromError as error:
        return replace(report, warnings=[*report.warnings, str(error)])
    if report.outdated_pdf:
        report.outdated_pdf.unlink(missing_ok=True)
    return replace(report, pdf=pdf, outdated_pdf=None)


def _changed(path: Path, change: Callable[[FileBook], Filling], output: Path, inputs: Sequence[Path] = ()) -> Report:
    if not path.is_file():
        FileBook.open(path)  # its refusal, before a lock makes the folder
    with locked(output):
        book = opened(path)
        return _saved(book, _filled(book, change(book), output), is_same_file(path, output), inputs)


def _filled(book: FileBook, filling: Filling, output: Path) -> Report:
    with book.named_errors():
        _read_percentages(book)
        warnings = fill(book, filling) + _cell_warnings(book)
        return report_of(book, output, warnings)


def _read_percentages(book: FileBook) -> None:
    """A spreadsheet keeps a typed «2%» as 0.02, in a format that no formula can see."""
    for key, rule in rules_of(book).items():
        area = book.locate(key) if rule.unit == "%" else None
        if area and book.drop_percent_format(area) and isinstance(share := value_of(book, key), float):
            book.write(area.corner, [[round(100 * share, 10)]])


def _saved(book: FileBook, report: Report, in_place: bool, inputs: Sequence[Path]) -> Report:
    kept = save_keeping(book, report.path, in_place, inputs)
    report = replace(report, warnings=[*report.warnings, *kept.warnings], outdated_pdf=kept.outdated_pdf)
    text = report.path.with_name(f"{report.path.stem}.metro.txt")
    try:
        return replace(report, text=text if write_text_report(book, text) else None)
    except WorkbookError as error:  # the workbook is written, so this is no reason to fail
        return replace(report, warnings=[*report.warnings, str(error)])


def _cell_warnings(book: FileBook) -> list[str]:
    """Why cells show errors, or deserve doubt. Cells with one reason share a line."""
    done = book.calculation
    shown = {cell: why for cell, why in done.problems.items() if isinstance(done.values.get(cell), CellError)}
    unsupported = XlchromError(
        _("this formula cannot be computed without a spreadsheet program. Open the workbook to recalculate it.")
    )
    cells: dict[str, list[str]] = {}
    for cell, why in sorted((done.doubts | shown | dict.fromkeys(done.unsupported, unsupported)).items()):
        cells.setdefault(str(why), []).append(str(cell))
    return [
        f"{', '.join(where[:_MOST_CELLS_NAMED])}{'…' * (len(where) > _MOST_CELLS_NAMED)}: {why}"
        for why, where in cells.items()
    ]
