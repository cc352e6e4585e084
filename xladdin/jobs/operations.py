"""Whole jobs on closed files: a new book, a verification, a recalculation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, InstallError, WorkbookError, XlchromError
from pyfuncs.functions import CellError
from pyfuncs.i18n import _
from pyfuncs.layers import HISTORY, LAST_CHANNEL, OF_THE_INSTRUMENT, Record
from workbooks.procedures import Procedure
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book import Book, text_of, value_of, values_of
from xladdin.book.locks import locked
from xladdin.book.record import read_record
from xladdin.book.saving import already_exists, named_after
from xladdin.commands.filling import Filling, fill
from xladdin.commands.folder.sorting import completed
from xladdin.commands.folder.survey import Folder
from xladdin.commands.history import last_year
from xladdin.commands.inputs import rules_of, set_inputs
from xladdin.commands.lab import unlike_the_profile, with_profile
from xladdin.commands.legacy import is_first_format
from xladdin.commands.lifetimes import end_verification, entered_for_this_verification
from xladdin.commands.plan import Plan
from xladdin.commands.results import Identity, Results, read_results
from xladdin.commands.run_rows import RunRow, read_runs
from xladdin.commands.text_report import write_text_report
from xladdin.file import FileBook
from xladdin.file.keeping import is_same_file, renamed_as_outdated, save_keeping, set_aside
from xladdin.file.templates import blank_book
from xladdin.jobs.converting import is_old, opened
from xladdin.jobs.job_inputs import Once
from xladdin.papers.gate import admit, against_the_verdict, wrong_details
from xladdin.papers.joining import companions_of
from xladdin.papers.renewing import handed_on, renewed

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
    last_year: Mapping[str, float] = field(default_factory=dict)
    found: Sequence[str] = ()
    """What was found in a folder, a line for each role."""

    @property
    def all_warnings(self) -> list[str]:
        return self.warnings + ([renamed_as_outdated(self.outdated_pdf)] if self.outdated_pdf else [])


def report_of(book: Book, path: Path, warnings: list[str]) -> Report:
    """It tells at once what the gate will not let out."""
    results, is_verification = read_results(book), book.locate("verdict_code") is not None
    warnings = [*warnings, *(wrong_details(book) if is_verification else ())]
    if is_verification and (changed := against_the_verdict(book, path)):
        words = text_of(book, "word_incomplete") or "поверка не завершена"
        results, warnings = replace(results, verdict="incomplete", words=words), [*warnings, *changed]
    return Report(
        path, results, warnings, runs=read_runs(book), identity=Identity.of(book), last_year=last_year(book, results)
    )


def new_book(
    procedure: Procedure,
    detector: str,
    output: Path,
    settings: dict[str, str],
    profile: Mapping[str, str] | None = None,
) -> None:
    book = blank_book(procedure)
    fill(
        book,
        Filling(settings=with_profile(book, profile or {}, settings) | {"detector": procedure.detector(detector).name}),
    )
    _save_new(book, output)


def next_book(path: Path, output: Path, settings: Mapping[str, str], profile: Mapping[str, str]) -> list[str]:
    """Gives the warnings."""
    book, warnings = renewed(opened(path), path.name, profile, settings)
    _save_new(book, output)
    return warnings


def _save_new(book: FileBook, output: Path) -> None:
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
    folder: Path | None = None,
    profile: Mapping[str, str] | None = None,
    once: Once | None = None,
) -> Report:
    """Roles and peaks that `filling` leaves open are looked for in `folder`. `once` is a job's."""
    once = once or Once()
    book, found, said = opened(template) if template else blank_book(procedure), list[str](), list[str]()
    with book.named_errors():
        if (own := Plan.of(book).procedure) != procedure.id:
            raise WorkbookError(
                _("it is not a template of {wanted}; its procedure is «{own}». Fill it with `xlchrom calc`.").format(
                    wanted=procedure.id, own=own or "—"
                )
            )
        name = procedure.detector(detector or text_of(book, "detector")).name
        if (was := text_of(book, "detector")) not in ("", name) and template and _has_limits(book):
            message = _("The template is for {old}, not {new}. Its limits and its sample are kept, so check them.")
            said.append(message.format(old=was, new=name))
        start, given = _started(book), once.still_holding(book, filling.settings, said)
        if template and (kept := [key for key in entered_for_this_verification(book) if key not in given]):
            message = _(
                "The template has {keys} filled in, which hold for one verification only. Check that it is this one."
            )
            said.append(message.format(keys=", ".join(kept)))
        settings = with_profile(book, profile or {}, given) | {"detector": name}
        filling = replace(filling, settings=settings, afresh=True, start=start)
        if folder:
            filling, found, more = completed(_as_it_will_be(book, settings), Folder(folder), filling, start)
            said += more
        elif Plan.of(book).runs and not (filling.peaks or start.names):
            raise ArgumentError(_("A verification needs its series, its control peak and an output."))
    report = _filled(book, filling, output, once)
    said += unlike_the_profile(book, profile or {})
    with locked(output):
        if guard:
            guard(book)
        return _saved(
            book, replace(report, warnings=said + report.warnings, found=found), False, [template] if template else []
        )


def _has_limits(book: FileBook) -> bool:
    return any(text_of(book, key) for key in rules_of(book) if key.startswith(("limit_", "concentration")))


def _started(book: FileBook) -> Record:
    """A filled workbook hands on its peak, channel and results, but not its processing."""
    pasted = (cell for series in ("series", "repeat") for cell in values_of(book, f"{series}_pasted"))
    if not (stored := read_record(book)).layers and all(cell is None for cell in pasted):
        return stored
    record = handed_on(book)
    end_verification(book)
    kept = (LAST_CHANNEL, OF_THE_INSTRUMENT) if is_first_format(book) else (LAST_CHANNEL, OF_THE_INSTRUMENT, HISTORY)
    return Record(
        properties={key: value for key, value in record.properties.items() if key in kept}, names=record.names
    )


def _as_it_will_be(book: FileBook, settings: Mapping[str, str]) -> FileBook:
    """A copy with the inputs set, since the detector decides the channel and the substance."""
    copy = FileBook(book.package.zipped({}), book.label)
    set_inputs(copy, settings)
    if copy.locate("preset_row"):
        copy.recalculate()
    return copy


def calculate(path: Path, filling: Filling, output: Path | None = None) -> Report:
    """An old .xls is left as it is, and an .xlsx is written beside it."""
    return _changed(path, lambda _book: filling, output or (path.with_suffix(".xlsx") if is_old(path) else path))


def join(path: Path, others: Sequence[Path], output: Path | None = None) -> Report:
    said: list[str] = []
    report = _changed(path, lambda book: Filling(companions=companions_of(book, others, said)), output or path, others)
    return replace(report, warnings=said + report.warnings)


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
        return replace(
            report,
            warnings=[
                *report.warnings,
                str(error) if isinstance(error, InstallError) else _("No PDF was written.") + f" {error}",
            ],
        )
    if report.outdated_pdf:
        report.outdated_pdf.unlink(missing_ok=True)
    return replace(report, pdf=pdf, outdated_pdf=None)


def _changed(path: Path, change: Callable[[FileBook], Filling], output: Path, inputs: Sequence[Path] = ()) -> Report:
    if not path.is_file():
        FileBook.open(path)  # its refusal, before a lock makes the folder
    with locked(output):
        book = opened(path)
        return _saved(book, _filled(book, change(book), output), is_same_file(path, output), inputs)


def _filled(book: FileBook, filling: Filling, output: Path, once: Once | None = None) -> Report:
    with book.named_errors():
        _read_percentages(book)
        warnings = fill(book, filling) + (once.enter(book, filling.settings) if once else [])
        return report_of(book, output, warnings + _cell_warnings(book))


def _read_percentages(book: FileBook) -> None:
    """A spreadsheet keeps a typed «2%» as 0.02, in a format that no formula can see."""
    for key, rule in rules_of(book).items():
        area = book.locate(key) if rule.unit == "%" else None
        if area and book.drop_percent_format(area) and isinstance(share := value_of(book, key), float):
            book.write(area.corner, [[round(100 * share, 10)]])


def _saved(book: FileBook, report: Report, in_place: bool, inputs: Sequence[Path]) -> Report:
    kept = save_keeping(book, report.path, in_place, inputs)
    report = replace(report, warnings=[*report.warnings, *kept.warnings], outdated_pdf=kept.outdated_pdf)
    if book.locate(TEXT_REPORT_NAME) is None:
        return report
    text = named_after(report.path, ".metro.txt")
    try:
        admit(book, report.path)
        write_text_report(book, text)
    except WorkbookError as error:  # the workbook is written, so this is no reason to fail
        said = [_("No text report was written.") + f" {error}"]
        try:
            said += [_("The earlier one is renamed {path}.").format(path=set_aside(text))] if text.is_file() else []
        except WorkbookError as refusal:
            said.append(str(refusal))
        return replace(report, warnings=[*report.warnings, *said])
    return replace(report, text=text)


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
