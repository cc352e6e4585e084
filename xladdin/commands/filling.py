"""One change to a workbook's data, checked whole before any of it is written."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, FragmentError
from pyfuncs.functions import Cell
from pyfuncs.functions.properties import property_update
from pyfuncs.i18n import _
from pyfuncs.layers import DETECTOR_LABEL, IN_THOUSANDTHS, LAST_UNIT, ROLES, Layer, Record, Scalar
from pyfuncs.peaks.naming import PeakName
from pyfuncs.review import PeakEdit, in_every_run, reviewed
from pyfuncs.updates import Update, updated
from workbooks.form.place import split_name
from workbooks.vocabulary import CALIBRATION_NAME, LAYERS_NAME, PEAKS_NAME, PROGRAM, PROGRAM_NAME, UNAPPLIED_NAME
from xladdin.book import Area, Book, value_of
from xladdin.book.detectors import place_of, whole_name, whole_of
from xladdin.book.record import read_record
from xladdin.commands.entries.bare_limits import Bare, bare_numbers, keep_units
from xladdin.commands.entries.decisions import bind_reasons, note_decisions, outdated
from xladdin.commands.entries.inputs import rules_of, typed_inputs
from xladdin.commands.entries.lifetimes import left_behind, serve_as_model
from xladdin.commands.entries.peak_names import needed_peaks, peak_name_cells, rename_to_cells, renamed_control_peak
from xladdin.commands.laboratory.means import without_stale_details
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.history import list_history
from xladdin.commands.listings.layer_tables import list_calibrations, list_layers
from xladdin.commands.listings.peak_table import edits_in, has_edits, list_peaks, show_one_layer
from xladdin.commands.listings.rows_and_sheets import arrange
from xladdin.commands.listings.tables import is_listed
from xladdin.commands.signals.calibration import Calibrating, calibrated
from xladdin.commands.signals.channels import OwnChannel
from xladdin.commands.signals.loading import LoadOptions, check_units, fill_role, on_one_clock, put_layers, read_layers
from xladdin.commands.signals.naming import add_names, library_of, name_peaks, with_times
from xladdin.commands.signals.processing import (
    earlier_layers,
    integrate_as_series,
    process,
    recorded_runs,
    set_processing,
)
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import by_defined_names, detectors_in, named_messages, place_of_layer
from xladdin.commands.structure.plan import Plan, Role
from xladdin.commands.structure.storing import store_record
from xladdin.commands.structure.undoing import undone_on_failure
from xladdin.commands.verdict.formula_edits import note_edits
from xladdin.commands.verdict.joined_detectors import Companion, set_companions

__all__ = ["Filling", "by_detector", "catch_up", "fill", "fill_or_undo", "has_edits", "peak_name_cells"]

Sources = Sequence[str | Path | Layer]
"""Files, folders and patterns to read, or layers already read."""


@dataclass(frozen=True)
class Filling:
    """`roles` replace whole roles; `layers` fill layers from a number on. `afresh` forgets all stored data, or
    puts `start` in their place.

    `smoothing` and `integration` are as typed, and empty for no change. Each of `properties` is a layer
    (−1 for the workbook), a name and a value. `from_table` makes the edits typed into the table of peaks.

    It is for one detector: the first, unless `fill` is given another. `others` are for the rest, by their indices.
    A layer's number, or a key such as `TCD:limit_noise`, also reaches the detector that it speaks of.
    """

    roles: Mapping[Role, Sources] = field(default_factory=dict)
    layers: Sequence[tuple[int, Sources]] = ()
    peaks: Sequence[PeakName] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    options: LoadOptions = field(default_factory=LoadOptions)
    afresh: bool = False
    start: Record | None = None
    smoothing: str = ""
    integration: Mapping[str, str] = field(default_factory=dict)
    properties: Sequence[tuple[int, str, Scalar | None]] = ()
    edits: Sequence[PeakEdit] = ()
    from_table: bool = False
    table_for_all_runs: bool = False
    calibrating: Calibrating | None = None
    list_peaks: bool = False
    companions: Sequence[Companion] | None = None
    others: Mapping[int, "Filling"] = field(default_factory=dict)


def by_detector(book: Book, filling: Filling) -> list[Filling]:
    """One for each of the whole workbook's detectors, with all that is for it and nothing else."""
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
            properties=[*extra.properties, *(one for one in filling.properties if place(one[0]) == index)],
            edits=[*extra.edits, *(one for one in filling.edits if place(one.layer) == index)],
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
class _Change:
    """What a Filling comes to for one detector, once it has proved good. `settings` are the keys that were given."""

    detector: Book
    filling: Filling
    stored: Record
    record: Record
    cells: Mapping[Area, Cell]
    settings: Collection[str]
    bare: Sequence[Bare]
    has_new_data: bool

    def write(self, warnings: list[str]) -> None:
        book, stored, record = self.detector, self.stored, self.record
        if self.filling.afresh or record.journal != stored.journal:
            store_record(book, record)
        _list(book, stored, record, self.filling, self.has_new_data, warnings)
        for area, value in {**self.cells, **_unapplied(book, record)}.items():
            book.write(area, [[value]])


def fill(book: Book, filling: Filling) -> list[str]:
    """Make the change, recalculate, and give the warnings. On an error nothing has been written."""
    whole, warnings, changes = whole_of(book), list[str](), list[_Change]()
    for detector, own in zip(detectors_in(whole), by_detector(book, filling), strict=True):
        with named_messages(detector, warnings):
            changes.append(_checked(detector, own, warnings))
    for change in reversed(changes):  # the first detector's settings have the last word on shared cells
        with named_messages(change.detector, warnings):
            change.write(warnings)
    whole.recalculate()
    for change in changes:
        with named_messages(change.detector, warnings):
            had_data = bool(change.stored.layers) or LAST_UNIT in change.stored.properties
            keep_units(change.detector, change.bare, had_data, warnings)
    _finish(whole, {whole_name(one.detector, key) for one in changes for key in one.settings})
    return list(dict.fromkeys(warnings))


def _checked(book: Book, filling: Filling, warnings: list[str]) -> _Change:
    plan, rules, place = Plan.of(book), rules_of(book), place_of(book)
    settings = without_stale_details(book, filling.settings, warnings) if plan.procedure else dict(filling.settings)
    if filling.peaks and plan.procedure:
        keys = peak_name_cells(book, len(filling.peaks))
        unused = dict.fromkeys(peak_name_cells(book)[needed_peaks(book) :], "")
        settings = unused | dict(zip(keys, (peak.name for peak in filling.peaks), strict=False)) | settings
    stored = read_record(book)
    record = (filling.start or Record()).copy() if filling.afresh else stored.copy()
    if plan.procedure and not place.index:
        if record.layers and _loads_the_series(plan, filling):
            serve_as_model(book, record)
        settings = left_behind(book, record, settings, warnings) | settings
    cells: dict[Area, Cell] = dict(typed_inputs(book, settings))
    typed = edits_in(book, stored) if filling.from_table else []
    edits = [*(replace(one, for_all_runs=filling.table_for_all_runs) for one in typed), *filling.edits]
    filling = replace(filling, options=remembered(book, record, filling.options, settings.get("detector", "")))
    if plan.procedure and not is_first_format(book):
        record.properties[ROLES] = plan.text
    if is_described(book) and form_in(book).procedure.is_gas:
        record.properties[IN_THOUSANDTHS] = 1.0
    if place.is_among_others:
        record.properties[DETECTOR_LABEL] = place.label
    if plan.procedure and 0 < (window := _number(book, cells, "peak_window")) != record.peak_window_percent:
        record = updated(record, [Update(None, "PeakWindow", window)])
    record = _changed(record, plan, filling, edits, record.journal != stored.journal, warnings)
    if plan.procedure and edits:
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
    return _Change(book, filling, stored, record, cells, settings, bare, has_new_data)


def _loads_the_series(plan: Plan, filling: Filling) -> bool:
    return bool(filling.roles.get(Role.SERIES)) or any(first in plan.runs[:1] for first, _paths in filling.layers)


def remembered(book: Book, record: Record, options: LoadOptions, detector: str = "") -> LoadOptions:
    """With the channel of the `detector`, or of the workbook's own.

    Limits of format 1 are bare numbers, so there the files take last year's unit too.
    """
    unit = str(record.properties.get(LAST_UNIT, "")) * is_first_format(book)
    return replace(options, unit=options.unit or unit, own=OwnChannel.of(book, record, detector))


def _finish(book: Book, given: Collection[str] = ()) -> None:
    detectors = detectors_in(book)
    if not is_first_format(book):
        _note_typing(book, given)
    if sum(map(list_history, detectors)) + _name_the_program(book):
        book.recalculate()
    arrange(book)
    for detector in detectors:
        show_one_layer(detector)


def _name_the_program(book: Book) -> bool:
    """The protocol names the release that computed it. Says whether that was another."""
    if (cell := book.locate(PROGRAM_NAME)) is None or not is_described(book) or value_of(book, PROGRAM_NAME) == PROGRAM:
        return False
    book.write(cell.corner, [[PROGRAM]])
    return True


def _note_typing(book: Book, given: Collection[str] = ()) -> None:
    """Tell the rules and the journal of changed formulas and of new reasons. The workbook is freshly calculated."""
    cells, is_stale = (is_described(book) and "; ".join(note_edits(book)[1])) or "—", False
    for detector in detectors_in(book):
        record, rules = read_record(detector), rules_of(detector)
        journal = record.journal
        noted = next((one.details.get("cells") for one in reversed(journal) if one.action == "formula"), "—")
        if is_described(book) and cells != noted and not place_of(detector).index:
            record.note("formula", cells=cells)
        is_stale |= bind_reasons(detector, rules, record, [key for key in rules if whole_name(detector, key) in given])
        if record.journal != journal:
            store_record(detector, record)
    if is_stale:
        book.recalculate()


def catch_up(book: Book) -> None:
    """What a command would note of the verifier's typing, with no recalculation unless that changes the verdict."""
    if is_first_format(book):
        return
    if sum(map(_catch_up, detectors_in(book))):
        book.recalculate()
    _finish(book)


def _catch_up(book: Book) -> bool:
    record = read_record(book)
    journal = record.journal
    rename_to_cells(book, record, {})
    is_renamed = record.journal != journal
    note_decisions(book, rules_of(book), record, {})
    if record.journal != journal:
        store_record(book, record)
    for area, value in (cells := _unapplied(book, record)).items():
        book.write(area, [[value]])
    return bool(cells) or is_renamed


def _list(book: Book, stored: Record, record: Record, filling: Filling, is_changed: bool, warnings: list[str]) -> None:
    wants_peaks = filling.list_peaks or filling.from_table
    if is_listed(book, PEAKS_NAME) and (is_changed or wants_peaks):
        wants_peaks = filling.from_table or filling.afresh or _may_list_again(book, stored, filling, warnings)
    if filling.list_peaks or (is_changed and book.locate(LAYERS_NAME)):
        list_layers(book, record)
    if wants_peaks:
        list_peaks(book, record)
    if filling.calibrating or (is_changed and book.locate(CALIBRATION_NAME)):
        list_calibrations(book, record)


def _unapplied(book: Book, record: Record) -> dict[Area, Cell]:
    area = book.locate(UNAPPLIED_NAME)
    flag = float(area is not None and has_edits(book, record))
    return {area.corner: flag} if area and value_of(book, UNAPPLIED_NAME) != flag else {}


def fill_or_undo(book: Book, filling: Filling) -> list[str]:
    """For an open workbook, where even a write may fail."""
    with undone_on_failure(whole_of(book)) as undoing:
        return fill(detectors_in(undoing)[place_of(book).index], filling)


def _changed(
    record: Record, plan: Plan, filling: Filling, edits: Sequence[PeakEdit], renames: bool, warnings: list[str]
) -> Record:
    """The record after the change. With `renames`, peaks are named anew even if nothing else calls for it."""
    before, journal = dict(record.layers), record.journal
    anew = set_processing(record, filling.smoothing, filling.integration)
    for role, paths in filling.roles.items():
        if paths:
            fill_role(record, plan, role, _layers(paths, filling.options, warnings))
    for first, paths in filling.layers:
        layers = _layers(paths, filling.options, warnings)
        _check_room(plan, first, len(layers), layers[0].source.file)
        roles = [role for role in plan.series if plan.procedure and plan.first(role) == first]
        if roles and 1 < len(layers) <= len(plan.layers[roles[0]]):  # a new series, not a run to replace
            fill_role(record, plan, roles[0], layers)
        else:
            put_layers(record, first, layers)
    touched = [n for n in sorted({*before, *record.layers}) if record.layers.get(n) is not before.get(n)]
    record.layers = dict(zip(record.layers, on_one_clock(list(record.layers.values())), strict=True))
    process(record, plan, touched, anew, warnings)
    if filling.peaks:
        add_names(record, with_times(record, plan, filling.peaks, warnings), only=bool(plan.procedure))
    for number, name, value in filling.properties:
        record = updated(record, [property_update(record, name, value, number)])
    if filling.companions is not None:
        set_companions(record, filling.companions)
    if edits:
        record = reviewed(
            record, in_every_run(record, edits, recorded_runs(record, plan), warnings), library_of(record, plan)
        )
    if renames or record.journal != journal:
        check_units(record, plan, warnings)
        earlier = earlier_layers(record, [plan.trial, *plan.runs])
        # Peaks that an earlier release stored are kept until the series itself changes.
        if anew or filling.peaks or set(touched) & {plan.trial, *plan.runs} or ((edits or renames) and not earlier):
            integrate_as_series(record, plan)
            if redone := sorted(set(earlier) - set(earlier_layers(record, earlier))):
                message = _("An earlier xlchrom integrated {layers}. They are integrated anew, with the series.")
                warnings.append(message.format(layers=record.titles(redone)))
        name_peaks(record, plan, warnings)
    return calibrated(record, filling.calibrating) if filling.calibrating else record


def _may_list_again(book: Book, stored: Record, filling: Filling, warnings: list[str]) -> bool:
    """What was typed into the table is lost only when the user asks for a new one."""
    if filling.list_peaks or not has_edits(book, stored):
        return True
    warnings.append(_("The table of peaks has changes that were not applied, so it is not brought up to date."))
    return False


def _layers(sources: Sources, options: LoadOptions, warnings: list[str]) -> list[Layer]:
    paths = [source for source in sources if not isinstance(source, Layer)]
    return [source for source in sources if isinstance(source, Layer)] + read_layers(paths, options, warnings)


def _check_room(plan: Plan, first: int, count: int, path: str) -> None:
    """In our templates a thirteenth run must not slip into the repeat, nor past its end."""
    for role in plan.series if plan.procedure else ():
        whole_plan = first == plan.runs[0] and count == len(plan.runs)
        if first in plan.layers[role] and first + count - 1 > plan.layers[role][-1] and not whole_plan:
            raise ArgumentError(
                _("{path}: its {count} runs from layer {first} do not fit {role}, which ends at layer {last}.").format(
                    path=path, count=count, first=first, role=role.title, last=plan.layers[role][-1]
                )
            )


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
