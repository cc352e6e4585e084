"""One change to a workbook, as a transaction: all of it is checked before any of it is written.

`fill` takes a Filling, runs its steps (`steps.py`) on a copy of each detector's record, writes the record and the input
cells, recalculates, and brings the sheets up to date (`upkeep.py`).
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pyfuncs.errors import ArgumentError, FragmentError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from pyfuncs.layers import DETECTOR_LABEL, IN_THOUSANDTHS, LAST_UNIT, ROLES, Record
from pyfuncs.peaks.naming import PeakName
from pyfuncs.updates import Update, updated
from workbooks.form.place import split_name
from workbooks.vocabulary import CALIBRATION_NAME, LAYERS_NAME, PEAKS_NAME
from xladdin.book import Area, Book
from xladdin.book.detectors import place_of, whole_name, whole_of
from xladdin.book.record import read_record
from xladdin.commands.entries.bare_limits import Bare, bare_numbers, keep_units
from xladdin.commands.entries.decisions import note_decisions, outdated
from xladdin.commands.entries.inputs import rules_of, typed_inputs
from xladdin.commands.entries.lifetimes import left_behind, serve_as_model
from xladdin.commands.entries.peak_names import needed_peaks, peak_name_cells, rename_to_cells, renamed_control_peak
from xladdin.commands.laboratory.means import without_stale_details
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.layer_tables import list_calibrations, list_layers
from xladdin.commands.listings.peak_table import has_edits, list_peaks
from xladdin.commands.listings.tables import is_listed
from xladdin.commands.signals.channels import OwnChannel
from xladdin.commands.signals.loading import LoadOptions
from xladdin.commands.steps import Change, IntegrateSeries, LoadFiles, NamePeaks, Sources, Step
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import by_defined_names, detectors_in, named_messages, place_of_layer
from xladdin.commands.structure.plan import Plan, Role
from xladdin.commands.structure.storing import store_record
from xladdin.commands.structure.undoing import undone_on_failure
from xladdin.commands.upkeep import bring_up_to_date, unapplied_flag


@dataclass(frozen=True)
class Filling:
    """The files to load, the peaks to name and the inputs to set, with any further `steps`.

    `roles` replace whole roles, and `layers` fill layers from a number on. `afresh` forgets all stored data, or puts
    `start` in their place.

    It is for one detector: the first, unless `fill` is given another. `others` are for the rest, by their indices.
    A layer's number, or a key such as `TCD:limit_noise`, also reaches the detector that it speaks of.
    """

    roles: Mapping[Role, Sources] = field(default_factory=dict)
    layers: Sequence[tuple[int, Sources]] = ()
    peaks: Sequence[PeakName] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    options: LoadOptions = field(default_factory=LoadOptions)
    steps: Sequence[Step] = ()
    afresh: bool = False
    start: Record | None = None
    others: Mapping[int, "Filling"] = field(default_factory=dict)


def by_detector(book: Book, filling: Filling) -> list[Filling]:
    """Split a Filling into one for each of the workbook's detectors."""
    count, own = len(detectors_in(whole_of(book))), place_of(book).index
    starts = (filling.start or Record()).detectors
    settings = [(*split_name(key), text) for key, text in by_defined_names(book, filling.settings).items()]

    def place(layer: int) -> int:
        return own if layer < 1 else place_of_layer(book, layer)

    def part(index: int) -> Filling:
        given = filling if index == own else filling.others.get(index, Filling())
        extra = Filling() if index == own else given
        return replace(
            given,
            settings={**extra.settings, **{key: text for key, at, text in settings if at == index}},
            layers=[*extra.layers, *(one for one in filling.layers if place(one[0]) == index)],
            steps=[*extra.steps, *(parts[index] for one in filling.steps if index in (parts := one.parts(place)))],
            afresh=filling.afresh,
            start=replace(starts[index], others=()) if index < len(starts) else None,
            others={},
        )

    return (
        [part(index) for index in range(count)]
        if count > 1
        else [replace(filling, settings=by_defined_names(book, filling.settings))]
    )


@dataclass(frozen=True)
class _Checked:
    """One detector's change, checked and ready to write. `keys` are the inputs that it sets."""

    change: Change
    filling: Filling
    cells: Mapping[Area, Cell]
    keys: Collection[str]
    bare_numbers: Sequence[Bare]
    has_new_data: bool


def fill(book: Book, filling: Filling) -> list[str]:
    """Make the change, recalculate, and give the warnings. On an error nothing has been written."""
    whole, warnings, checked = whole_of(book), list[str](), list[_Checked]()
    for detector, own in zip(detectors_in(whole), by_detector(book, filling), strict=True):
        with named_messages(detector, warnings):
            checked.append(_check(detector, own, warnings))
    for one in reversed(checked):  # the first detector's settings have the last word on shared cells
        with named_messages(one.change.book, warnings):
            _write(one)
    whole.recalculate()
    for one in checked:
        detector, stored = one.change.book, one.change.stored
        with named_messages(detector, warnings):
            keep_units(detector, one.bare_numbers, bool(stored.layers) or LAST_UNIT in stored.properties, warnings)
    bring_up_to_date(whole, {whole_name(one.change.book, key) for one in checked for key in one.keys})
    return list(dict.fromkeys(warnings))


def fill_or_undo(book: Book, filling: Filling) -> list[str]:
    """`fill` for an open workbook, where even a write may fail. What was written by then is undone."""
    with undone_on_failure(whole_of(book)) as undoing:
        return fill(detectors_in(undoing)[place_of(book).index], filling)


def _check(book: Book, filling: Filling, warnings: list[str]) -> _Checked:
    """Work out the new record and the new input cells, and write nothing."""
    plan, rules, stored = Plan.of(book), rules_of(book), read_record(book)
    change = Change(
        book, plan, stored, (filling.start or Record()).copy() if filling.afresh else stored.copy(), warnings
    )
    settings = _settings(change, filling)
    cells: dict[Area, Cell] = dict(typed_inputs(book, settings))
    options = remembered(book, change.record, filling.options, settings.get("detector", ""))
    _copy_inputs_to_record(change, cells)

    journal = change.record.journal
    steps = [LoadFiles(filling.roles, filling.layers, options), NamePeaks(filling.peaks), *filling.steps]
    for step in sorted([*steps, IntegrateSeries(journal, journal != stored.journal)], key=lambda one: one.stage):
        step.apply(change)

    record = change.record
    if plan.procedure and change.has_peak_edits:
        cells |= renamed_control_peak(book, stored, record)
    if not is_first_format(book):
        rename_to_cells(book, record, cells)
    has_new_data = filling.afresh or record.journal != stored.journal
    cells = outdated(book, rules, plan, stored, record) | cells
    note_decisions(book, rules, record, cells)
    if plan.procedure and (has_new_data or cells):
        _check_fragment(book, record, plan, cells)
    may_change_units = filling.roles or filling.layers or filling.afresh or "detector" in settings
    bare = bare_numbers(book, rules, settings) if may_change_units else []
    return _Checked(change, filling, cells, settings, bare, has_new_data)


def _settings(change: Change, filling: Filling) -> dict[str, str]:
    """The given inputs, with the peaks' names, and with those that must be emptied because they no longer hold."""
    book, record, warnings = change.book, change.record, change.warnings
    if not change.plan.procedure:
        return dict(filling.settings)
    settings = without_stale_details(book, filling.settings, warnings)
    if filling.peaks:
        keys = peak_name_cells(book, len(filling.peaks))
        unused = dict.fromkeys(peak_name_cells(book)[needed_peaks(book) :], "")
        settings = unused | dict(zip(keys, (peak.name for peak in filling.peaks), strict=False)) | settings
    if place_of(book).index:
        return settings
    if record.layers and _loads_the_series(change.plan, filling):
        serve_as_model(book, record)
    return left_behind(book, record, settings, warnings) | settings


def _copy_inputs_to_record(change: Change, cells: Mapping[Area, Cell]) -> None:
    """Copy into the record what its worksheet functions must know of the workbook, since they cannot read cells."""
    book, plan, record = change.book, change.plan, change.record
    if plan.procedure and not is_first_format(book):
        record.properties[ROLES] = plan.text
    if is_described(book) and form_in(book).procedure.is_gas:
        record.properties[IN_THOUSANDTHS] = 1.0
    if place_of(book).is_among_others:
        record.properties[DETECTOR_LABEL] = place_of(book).label
    if plan.procedure and 0 < (window := _number(book, cells, "peak_window")) != record.peak_window_percent:
        change.record = updated(record, [Update(None, "PeakWindow", window)])


def _write(checked: _Checked) -> None:
    change, afresh = checked.change, checked.filling.afresh
    book, record = change.book, change.record
    if afresh or record.journal != change.stored.journal:
        store_record(book, record)
    lists_peaks = change.lists_peaks
    if checked.has_new_data and not lists_peaks and is_listed(book, PEAKS_NAME):
        lists_peaks = afresh or not has_edits(book, change.stored)  # typed edits go only when the user asks for that
        if not lists_peaks:
            message = _(
                "The table of peaks has changes that were not applied, so it is not brought up to date. Apply or "
                "discard the changes."
            )
            change.warnings.append(message)
    for step in checked.filling.steps:
        step.show(change)
    if checked.has_new_data and book.locate(LAYERS_NAME):
        list_layers(book, record)
    if lists_peaks:
        list_peaks(book, record)
    if checked.has_new_data and book.locate(CALIBRATION_NAME):
        list_calibrations(book, record)
    for area, value in {**checked.cells, **unapplied_flag(book, record)}.items():
        book.write(area, [[value]])


def _loads_the_series(plan: Plan, filling: Filling) -> bool:
    return bool(filling.roles.get(Role.SERIES)) or any(first in plan.runs[:1] for first, _paths in filling.layers)


def remembered(book: Book, record: Record, options: LoadOptions, detector: str = "") -> LoadOptions:
    """The options, completed with the channel that the `detector` (by default the workbook's own) had before.

    Limits of format 1 are bare numbers, so there the files take last year's unit too.
    """
    unit = str(record.properties.get(LAST_UNIT, "")) if is_first_format(book) else ""
    return replace(options, unit=options.unit or unit, own=OwnChannel.of(book, record, detector))


def _number(book: Book, cells: Mapping[Area, Cell], name: str) -> float:
    """An input as it will be once `cells` are written; 0 if it holds no number."""
    area = book.locate(name)
    value = area and cells.get(area.corner, book.read(area.corner)[0][0])
    return value if isinstance(value, float) else 0.0


def _check_fragment(book: Book, record: Record, plan: Plan, cells: Mapping[Area, Cell]) -> None:
    number = plan.first(Role.NOISE)
    if number not in record.layers:
        return
    layer = record.layers[number]
    begin_s, end_s = (
        _number(book, cells, "noise_begin") or layer.trace.t0_s,
        _number(book, cells, "noise_end") or layer.trace.t_last_s,
    )
    try:
        if begin_s >= layer.trace.t_last_s or not layer.trace.covers(begin_s, end_s):
            raise layer.trace.outside(begin_s, end_s)
        layer.trace.fragment(begin_s, end_s)
    except (FragmentError, ArgumentError) as error:
        raise FragmentError(f"{record.where(number)}: {error}") from None
