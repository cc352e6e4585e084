"""The buttons that show a chromatogram's peaks and correct them."""

from dataclasses import replace

from pyfuncs.errors import MissingDataError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer
from pyfuncs.review import PeakEdit
from pyfuncs.typed import parse_number, with_comma
from workbooks.vocabulary import PEAKS_NAME
from xladdin.book import value_of
from xladdin.book.record import read_record
from xladdin.buttons.desk import Bench, LiveBook
from xladdin.buttons.loading import picture_of
from xladdin.buttons.processing import change
from xladdin.commands.filling import Filling
from xladdin.commands.listings.peak_table import edits_in, has_edits, viewable
from xladdin.commands.listings.tables import is_listed
from xladdin.commands.signals.control_peak import peak_words
from xladdin.commands.signals.processing import recorded_runs
from xladdin.commands.steps import EditPeaks, ListPeaks
from xladdin.commands.structure.plan import Plan


def show_tables(bench: Bench) -> None:
    book = bench.book()
    record = read_record(book)
    if not record.layers:
        raise MissingDataError(_("The workbook has no chromatograms. Load some first."))
    if has_edits(book, record):
        bench.agree(_("The table of peaks has changes that were not applied. Discard them?"))
    cell, table, numbers = book.active_cell(), book.locate(PEAKS_NAME), viewable(book, record)
    settings = {}
    if cell and table and cell.sheet == table.sheet and (viewed := value_of(book, "view_layer")) in numbers:
        choice = bench.choose(
            _("Which chromatogram is to be shown?"),
            list(map(record.where, numbers)),
            numbers.index(int(str(viewed).removesuffix(".0"))),
        )
        settings = {"view_layer": str(numbers[choice])}
    change(book, Filling(steps=[ListPeaks()], settings=settings), PEAKS_NAME)


def show_next(bench: Bench) -> None:
    """Show the next chromatogram's peaks. Edits typed into the table stay there, to be applied all at once."""
    book = bench.book()
    numbers, viewed = viewable(book, read_record(book)), value_of(book, "view_layer")
    if not (is_listed(book, PEAKS_NAME) and isinstance(viewed, float) and viewed in numbers):
        show_tables(bench)
        return
    if any(edit.peak is None for edit in edits_in(book, read_record(book))):
        raise MissingDataError(_("A new peak is typed under the table. Press «Применить правки» first."))
    onward = numbers[(numbers.index(int(viewed)) + 1) % len(numbers)]
    change(book, Filling(settings={"view_layer": str(onward)}), PEAKS_NAME)


def apply_edits(bench: Bench) -> None:
    book = bench.book()
    before = len(read_record(book).journal)
    edits = edits_in(book, read_record(book))
    is_one_change = len({edit.layer for edit in edits}) == 1 and any(edit.changes_an_area for edit in edits)
    for_all = is_one_change and _is_for_all_runs(bench, book, edits[0].layer)
    warnings = change(book, Filling(steps=[EditPeaks(from_table=True, for_all_runs=for_all)]))
    if count := len(read_record(book).journal) - before:
        bench.done(_("Changes made and entered in the journal: {count}.").format(count=count), *warnings)
    else:
        bench.done(
            _(
                "The table has no changes. Type a name or limits over the old ones, да under «Удалить», or a new "
                "row with limits."
            )
        )


def _is_for_all_runs(bench: Bench, book: LiveBook, number: int) -> bool:
    runs = recorded_runs(read_record(book), Plan.of(book))
    if number not in runs or not runs[1:] or not Plan.of(book).procedure:
        return False
    options = [_("in every run, each at its own time"), _("in this run alone")]
    return bench.choose(_("Where is this change to be made?"), options) == 0


def correct_peak(bench: Bench) -> None:
    """Split, merge, or draw a baseline, in the chromatogram that the sheet of peaks shows."""
    book = bench.book()
    record = read_record(book)
    if has_edits(book, record):
        raise MissingDataError(
            _("The table of peaks has changes that were not applied. Press «Применить правки» first.")
        )
    numbers = [
        number for number in viewable(book, record) if record.layers[number].has_signal and record.layers[number].peaks
    ]
    if not numbers:
        raise MissingDataError(_("No chromatogram has a peak. Load the trial run or the series first."))
    viewed = value_of(book, "view_layer")
    if viewed in numbers and isinstance(viewed, float):
        number = int(viewed)
    else:
        number = numbers[bench.choose(_("Which chromatogram is to be shown?"), list(map(record.where, numbers)))]
    edit = _correction(bench, record.layers[number], number)
    edit = replace(edit, for_all_runs=_is_for_all_runs(bench, book, number))
    settings = {"view_layer": str(number)} if book.locate("view_layer") else {}
    warnings = change(book, Filling(steps=[EditPeaks([edit]), ListPeaks()], settings=settings), PEAKS_NAME)
    count = len(read_record(book).journal) - len(record.journal)
    bench.done(_("Changes made and entered in the journal: {count}.").format(count=count), *warnings)


def _correction(bench: Bench, layer: Layer, number: int) -> PeakEdit:
    peaks = layer.peaks
    labels = [f"{index}. {peak_words(peak, peaks)}" for index, peak in enumerate(peaks)]
    picture = picture_of(layer, peaks, [str(index) for index in range(len(peaks))])
    named = next((index for index, peak in enumerate(peaks) if peak.name), 0)
    index = bench.choose(_("Which peak is to be corrected?"), labels, named, picture)
    peak, beside = peaks[index], [at for at in (index - 1, index + 1) if 0 <= at < len(peaks)]
    ways = [_("Split the peak with a perpendicular drop."), _("Draw its baseline between two times.")]
    ways += [_("Merge it with the peak {peak}").format(peak=labels[at]) for at in beside]
    way = bench.choose(_("What is to be done with it?"), ways)
    span = _("It runs from {begin:g} to {end:g} s.").format(begin=round(peak.start_s, 2), end=round(peak.end_s, 2))
    if way == 0:
        return PeakEdit(number, index, split_s=parse_number(bench.ask(f"{span} " + _("The perpendicular's time, s:"))))
    if way == 1:
        start_s = parse_number(
            bench.ask(f"{span} " + _("The baseline begins at, s:"), with_comma(round(peak.start_s, 2)))
        )
        end_s = parse_number(bench.ask(f"{span} " + _("The baseline ends at, s:"), with_comma(round(peak.end_s, 2))))
        return PeakEdit(number, index, baseline_s=(start_s, end_s))
    return PeakEdit(number, index, merge_with=beside[way - 2])
