"""The buttons that add a detector to a workbook, new or from a workbook of its own, and that remove one."""

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.procedures import Procedure
from xladdin.book import value_of
from xladdin.buttons import recent_folders
from xladdin.buttons.desk import Bench, CancelledError, LiveBook
from xladdin.buttons.reopening import named_copy, reopen
from xladdin.commands.filling import fill_or_undo
from xladdin.commands.structure.description import is_described
from xladdin.commands.structure.detectors import detectors_in, label_of, name_of
from xladdin.commands.verdict.results import detectors_of, read_results
from xladdin.papers.detector_list import with_detectors
from xladdin.papers.joining import joined_as_results, joined_whole
from xladdin.papers.rebuilding import Rebuilt
from xladdin.papers.upgrading import procedure_of


def chosen_detectors(bench: Bench, procedure: Procedure) -> list[str]:
    """Ask which of the procedure's detectors a new workbook is for."""
    names = [detector.name for detector in procedure.detectors]
    choice = bench.choose(_("Choose the detector."), [*names, _("Several detectors…")]) if names[1:] else 0
    if choice < len(names):
        return [names[choice]]
    if not (ticked := bench.tick(_("Tick the instrument's detectors."), names, ())):
        raise CancelledError
    return [names[place] for place in ticked]


def _reopen(bench: Bench, book: LiveBook, done: Rebuilt) -> None:
    reopen(bench, book, done, _("The workbook's detectors: {names}.").format(names=detectors_of(done.book)))


def add_detector(bench: Bench) -> None:
    book = bench.book()
    names, present = [one.name for one in procedure_of(book).detectors], list(map(name_of, detectors_in(book)))
    labels = [_("{name}, one more").format(name=name) if name in present else name for name in names]
    first_absent = next((place for place, name in enumerate(names) if name not in present), 0)
    name = names[bench.choose(_("Which detector is to be added?"), labels, first_absent)]
    bench.progress(_("Preparing the workbook…"), 0.3)
    _reopen(bench, book, with_detectors(named_copy(bench, book), [name]))


def remove_detector(bench: Bench) -> None:
    if not (detectors := detectors_in(book := bench.book()))[1:]:
        raise WorkbookError(_("A workbook needs at least one detector."))
    labels = [f"{label_of(one)}: {read_results(one).words}" for one in detectors]
    index = bench.choose(_("Which detector is to be taken off, with its data?"), labels, len(labels) - 1)
    bench.progress(_("Preparing the workbook…"), 0.3)
    _reopen(bench, book, with_detectors(named_copy(bench, book), removed=[index]))


def join_detectors(bench: Bench) -> None:
    book, paths = bench.book(), []
    prompt, options = _("This certificate already names other detectors."), [_("Choose more"), _("Take them off")]
    if not (value_of(book, "value_other_detectors") and bench.choose(prompt, options)):
        paths = bench.files(
            _("The finished workbooks of this instrument's other detectors"), True, recent_folders.BOOKS
        )
    if is_described(book) and (paths or detectors_in(book)[1:]):
        _reopen(bench, book, joined_whole(named_copy(bench, book), paths))
        return
    warnings: list[str] = []
    fill_or_undo(book, joined_as_results(book, paths, warnings))
    bench.done(_("The workbook's detectors: {names}.").format(names=detectors_of(book)), *warnings)
