"""Whole jobs on closed files: a new book, a verification, a recalculation."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, WorkbookError, XlchromError
from pyfuncs.functions import CellError
from pyfuncs.i18n import _
from pyfuncs.layers import HISTORY, LAST_CHANNEL, OF_THE_INSTRUMENT, Record
from workbooks.procedures import Procedure
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book import Book, text_of, value_of, values_of
from xladdin.book.detectors import place_of
from xladdin.book.locks import locked
from xladdin.book.record import read_store
from xladdin.book.saving import already_exists, named_after
from xladdin.commands.entries.inputs import rules_of, set_inputs
from xladdin.commands.entries.lifetimes import end_verification, entered_for_this_verification
from xladdin.commands.entries.typed_options import TypedOptions
from xladdin.commands.filling import Filling, by_detector, fill
from xladdin.commands.folder.sorting import completed_for_all
from xladdin.commands.laboratory.means import SLOTS
from xladdin.commands.laboratory.profile import (
    read_profile,
    unlike_the_profile,
    unpicked,
    with_listed_details,
    with_profile,
)
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.text_report import write_text_report
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import (
    about,
    by_defined_names,
    detector_named,
    detectors_in,
    label_of,
    name_of,
)
from xladdin.commands.structure.plan import Plan, Role
from xladdin.file import FileBook
from xladdin.file.backups import is_same_file, save_keeping, set_aside
from xladdin.file.templates import blank_book
from xladdin.jobs.converting import is_old, opened
from xladdin.jobs.job_inputs import Once
from xladdin.jobs.report import Report, report_of
from xladdin.papers.detector_list import with_detectors
from xladdin.papers.gate import admit
from xladdin.papers.joining import joined_as_results, joined_whole
from xladdin.papers.next_verification import handed_on, renewed, with_every_detector
from xladdin.papers.rebuilding import Rebuilt
from xladdin.papers.upgrading import upgraded

_MOST_CELLS_NAMED = 8

Guard = Callable[[Book], None]
"""A check of a finished workbook before it is saved. It refuses the workbook by raising an error."""


def _detector_names(procedure: Procedure, detectors: str | Sequence[str]) -> list[str]:
    """The detectors' printed names. A procedure with one detector needs none named."""
    return [procedure.detector(one).name for one in ([detectors] if isinstance(detectors, str) else detectors or [""])]


def new_book(
    procedure: Procedure,
    detector: str | Sequence[str],
    output: Path,
    settings: dict[str, str],
    profile: Mapping[str, str] | None = None,
) -> None:
    book = blank_book(procedure, names := _detector_names(procedure, detector))
    set_inputs(book, {"detector": names[0]})
    settings = with_profile(book, profile or {}, by_defined_names(book, settings))
    fill(book, Filling(settings=settings | {"detector": names[0]}))
    _save_new(book, output)


def next_book(path: Path, output: Path, settings: Mapping[str, str], profile: Mapping[str, str]) -> list[str]:
    """Write the next verification's workbook, and return the warnings."""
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
    detector: str | Sequence[str],
    filling: Filling | TypedOptions,
    output: Path,
    template: Path | None = None,
    guard: Guard | None = None,
    folder: Path | None = None,
    profile: Mapping[str, str] | None = None,
    once: Once | None = None,
) -> Report:
    """Make, fill and save a verification. Roles and peaks that `filling` does not give are looked for in `folder`.

    `once` has a job's inputs that hold for one verification only.
    """
    once = once or Once()
    found, said = list[str](), list[str]()
    book, name, scope = _book_for(procedure, [detector] if isinstance(detector, str) else detector, template, said)
    with book.named_errors():
        start, folders = _starting_record(book), dict.fromkeys(range(len(detectors_in(book))), folder)
        with _detector_named(book, name):
            if isinstance(filling, TypedOptions):
                folders, filling = folders | filling.folders(book), filling.filling(book)
            once, typed = once.for_book(book), by_defined_names(book, filling.settings)
        given = scope | once.still_holding(book, typed, said)
        if template and (kept := [key for key in entered_for_this_verification(book) if key not in given]):
            message = _(
                "The template has {keys} filled in, which hold for one verification only. Check that they were entered "
                "for this one."
            )
            said.append(message.format(keys=", ".join(kept)))
        said += unpicked(book, profile or {}, given)
        settings = with_profile(book, profile or {}, given) | {"detector": name}
        filling = replace(filling, settings=settings, afresh=True, start=start)
        if any(folders.values()):
            filling, found, more = completed_for_all(_copy_with_inputs(book, settings), folders, filling)
            said += more
        elif not (procedure.report or any(_has_files(book, one) for one in by_detector(book, filling))):
            raise ArgumentError(_("A verification needs its series of runs. Give --folder, or --series and --peak."))
        _check_peaks(book, filling)
    report = _fill_and_report(book, filling, output, once)
    said += unlike_the_profile(book, profile or {})
    with locked(output):
        if guard:
            guard(book)
        return _save(
            book, replace(report, warnings=said + report.warnings, found=found), False, [template] if template else []
        )


def _book_for(
    procedure: Procedure, detectors: Sequence[str], template: Path | None, said: list[str]
) -> tuple[FileBook, str, dict[str, str]]:
    """The workbook to fill, its first detector's name, and what its scope must say of detectors that it lacks."""
    detectors = list(filter(None, detectors))
    if template is None:
        return blank_book(procedure, names := _detector_names(procedure, detectors)), names[0], {}
    with (book := opened(template)).named_errors():
        if (own := Plan.of(book).procedure) != procedure.id:
            message = _("it is not a template of {wanted}; its procedure is «{own}». Fill it with `xlchrom calc`.")
            raise WorkbookError(message.format(wanted=procedure.id, own=own or "—"))
        book, scope = with_every_detector(book, said)
        present = [name_of(one) for one in detectors_in(book)]
        name, *others = _detector_names(procedure, detectors or present[0])
        if present[1:] and name != present[0]:
            message = _("its detectors are {names}. Name them in that order, or name none.")
            raise WorkbookError(message.format(names=", ".join(present)))
        if present[0] not in ("", name) and _has_limits(book):
            message = _("The template is for {old}, not {new}. Its limits and its sample are kept, so check them.")
            said.append(message.format(old=present[0], new=name))
        if added := list((Counter(others) - Counter(present[1:])).elements()):
            done = with_detectors(book, added, first=name)
            book = done.book
            said += done.warnings
    return book, name, scope


def _has_files(book: Book, filling: Filling) -> bool:
    """Whether the filling loads a series or, for a procedure that has no series, any file."""
    if Plan.of(book).runs:
        return bool(filling.roles.get(Role.SERIES))
    return bool(any(filling.roles.values()) or filling.layers)


def _needs_a_series(book: Book) -> bool:
    """Whether the workbook needs a series of runs. A report does not: it may consist of its other operations alone."""
    return bool(Plan.of(book).runs) and not (is_described(book) and form_in(book).procedure.report)


def _check_peaks(book: FileBook, filling: Filling) -> None:
    """Refuse a filling that names no control peak for a detector with runs, or for a lone one that needs a series."""
    each = by_detector(book, filling)
    for detector, own in zip(detectors_in(book), each, strict=True):
        has_runs = any(paths for role, paths in own.roles.items() if role.is_series or role.any_size)
        is_needed = has_runs or (_needs_a_series(detector) and not each[1:])
        if is_needed and not (own.peaks or (own.start and own.start.names)):
            message = _("Name its control peak, as in --peak {name}:NAME@SECONDS.").format(name=label_of(detector))
            plain = _("A verification needs its control peak. Name it, as in --peak NAME@SECONDS.")
            raise ArgumentError(about(detector, message) if each[1:] else plain)


def _has_limits(book: FileBook) -> bool:
    return any(text_of(book, key) for key in rules_of(book) if key.startswith(("limit_", "concentration")))


def _starting_record(book: FileBook) -> Record:
    """The record to start from. A filled template gives its peaks, channels and results, but not its processing."""
    names = (f"{series}_pasted" for series in ("series", "repeat"))
    pasted = (cell for name in names for one in detectors_in(book) for cell in values_of(one, name))
    stored = read_store(book)
    if not any(one.layers for one in stored.detectors) and all(cell is None for cell in pasted):
        return stored
    handed = handed_on(book)
    end_verification(book)
    kept = (LAST_CHANNEL, OF_THE_INSTRUMENT) if is_first_format(book) else (LAST_CHANNEL, OF_THE_INSTRUMENT, HISTORY)
    first, *others = (
        Record(properties={key: value for key, value in one.properties.items() if key in kept}, names=one.names)
        for one in handed.detectors
    )
    return replace(first, others=tuple(others))


@contextmanager
def _detector_named(book: FileBook, name: str) -> Iterator[None]:
    """Set the detector's name while options that may start with it are read. Only `fill` may change it for good."""
    was = text_of(book, "detector")
    set_inputs(book, {"detector": name})
    yield
    if (cell := book.locate("detector")) and was != name:
        book.write(cell.corner, [[was or None]])


def _copy_with_inputs(book: FileBook, settings: Mapping[str, str]) -> FileBook:
    """A copy with the inputs set, since the detector decides the channel and the substance."""
    copy = FileBook(book.package.zipped({}), book.label)
    set_inputs(copy, settings)
    if copy.locate("preset_row"):
        copy.recalculate()
    return copy


def to_be_filled(book: Book, given: Filling | TypedOptions) -> tuple[Filling, list[str], list[str]]:
    """The filling, completed from its folders. Also returns a summary of what was found there, and the warnings."""
    filling, found, said = given if isinstance(given, Filling) else given.filling(book), list[str](), list[str]()
    if isinstance(given, TypedOptions) and (folders := given.folders(book)):
        filling, found, said = completed_for_all(book, folders, replace(filling, start=read_store(book)))
    if filling.settings.keys() & SLOTS and Plan.of(book).procedure:
        filling = replace(filling, settings=with_listed_details(book, read_profile(), filling.settings))
    return filling, found, said


def calculate(path: Path, filling: Filling | TypedOptions, output: Path | None = None) -> Report:
    """Load data into any workbook and recalculate it. An old .xls is left as it is, with an .xlsx written beside it."""

    def change(book: FileBook, target: Path) -> Report:
        with book.named_errors():
            own, found, said = to_be_filled(book, filling)
        report = _fill_and_report(book, own, target)
        return _save(
            book, replace(report, warnings=said + report.warnings, found=found), is_same_file(path, target), ()
        )

    return _change_locked(path, change, output or (path.with_suffix(".xlsx") if is_old(path) else path))


def join(path: Path, others: Sequence[Path], output: Path | None = None) -> Report:
    def change(book: FileBook, target: Path) -> Report:
        if is_described(book) and (others or detectors_in(book)[1:]):
            return _save_rebuilt(joined_whole(book, others), target, others)
        said: list[str] = []
        report = _fill_and_report(book, joined_as_results(book, others, said), target)
        return _save(book, replace(report, warnings=said + report.warnings), is_same_file(path, target), others)

    return _change_locked(path, change, output or path)


def change_detectors(path: Path, added: Sequence[str], removed: Sequence[str], output: Path | None = None) -> Report:
    def change(book: FileBook, target: Path) -> Report:
        gone = [place_of(detector_named(book, name)).index for name in removed]
        return _save_rebuilt(with_detectors(book, added, gone), target, ())

    return _change_locked(path, change, output or path)


def _save_rebuilt(done: Rebuilt, output: Path, inputs: Sequence[Path]) -> Report:
    """Save a rebuilt workbook. The file that it replaces is kept as a backup."""
    return _save(done.book, report_of(done.book, output, done.warnings), False, inputs)


def upgrade(
    path: Path, output: Path, procedure: Procedure | None = None, detectors: Sequence[str] = ()
) -> tuple[Report, list[str]]:
    """Rebuild a workbook as `output`. Also returns the paragraphs that describe the differences."""
    done = upgraded(FileBook.open(path), path.name, procedure, detectors)
    with locked(output):
        return _save(done.book, report_of(done.book, output, []), False, [path]), done.paragraphs


def _change_locked(path: Path, change: Callable[[FileBook, Path], Report], output: Path) -> Report:
    if not path.is_file():
        FileBook.open(path)  # raises the usual error, before locking would create the folder
    with locked(output):
        return change(opened(path), output)


def _fill_and_report(book: FileBook, filling: Filling, output: Path, once: Once | None = None) -> Report:
    with book.named_errors():
        _read_percentages(book)
        warnings = fill(book, filling) + (once.enter(book, filling.settings) if once else [])
        return report_of(book, output, warnings + _cell_warnings(book))


def _read_percentages(book: FileBook) -> None:
    """Turn a typed «2%» into 2. A spreadsheet keeps it as 0.02, in a format that no formula can see."""
    for key, rule in rules_of(book).items():
        area = book.locate(key) if rule.unit == "%" else None
        if area and book.drop_percent_format(area) and isinstance(share := value_of(book, key), float):
            book.write(area.corner, [[round(100 * share, 10)]])


def _save(book: FileBook, report: Report, in_place: bool, inputs: Sequence[Path]) -> Report:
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
            said += [_("The earlier report is renamed {path}.").format(path=set_aside(text))] if text.is_file() else []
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
        f"{', '.join(where[:_MOST_CELLS_NAMED])}{'…' if len(where) > _MOST_CELLS_NAMED else ''}: {why}"
        for why, where in cells.items()
    ]
