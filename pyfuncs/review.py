"""The verifier's own changes to peaks: names, limits, baselines, splits, merges, additions and deletions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import REVIEWED, Record
from pyfuncs.peaks import by_hand
from pyfuncs.peaks.model import THOUSANDTHS, Peak, State
from pyfuncs.peaks.naming import PeakName, index_of, same_name
from pyfuncs.substances import AMOUNTS, data_of
from pyfuncs.updates import Update, updated


@dataclass(frozen=True)
class PeakEdit:
    """`peak` is an index before any of the edits, or a name; None adds a peak. Other Nones change nothing.

    `data` are keyed as in substances.py, and there None removes a value. `split_s` is where a perpendicular
    parts the peak, `merge_with` is another peak, and `baseline_s` are two times at which a new baseline meets the
    signal. One that is `for_all_runs` is also made in the other runs of the series; see `in_every_run`.
    """

    layer: int
    peak: int | str | None
    name: str | None = None
    start_s: float | None = None
    end_s: float | None = None
    delete: bool = False
    data: Mapping[str, float | None] = field(default_factory=dict)
    split_s: float | None = None
    merge_with: int | str | None = None
    baseline_s: tuple[float, float] | None = None
    for_all_runs: bool = False

    @property
    def changes_an_area(self) -> bool:
        figures = (self.start_s, self.end_s, self.split_s, self.merge_with, self.baseline_s)
        return any(one is not None for one in figures)


def in_every_run(record: Record, edits: Sequence[PeakEdit], runs: Sequence[int], warnings: list[str]) -> list[PeakEdit]:
    """The edits, plus a copy for each of `runs` of those marked `for_all_runs`, shifted to that run's peak."""
    every, split_already = list(edits), list[int]()
    for edit in (one for one in edits if one.for_all_runs):
        if edit.layer not in runs:
            message = _(
                "{layer} is not a run of a series, so its change cannot be copied to other runs. "
                "Change this layer alone."
            )
            raise ArgumentError(message.format(layer=record.where(edit.layer)))
        for number in (number for number in runs if number != edit.layer):
            if not (copy := _copy_for(record, edit, number)):
                message = _("{layer} has no such peak, so it is not changed.")
                warnings.append(message.format(layer=record.where(number)))
            elif _is_split_already(record, copy):
                split_already.append(number)
            else:
                every.append(copy)
    if split_already:
        message = _("In {layers} the peak was already cut off at or before that time, and is left as it was.")
        warnings.append(message.format(layers=record.titles(split_already)))
    return every


def _is_split_already(record: Record, edit: PeakEdit) -> bool:
    """Whether the edit only splits a peak, at a time that an earlier correction has put at its edge or outside it."""
    if edit.split_s is None or not isinstance(edit.peak, int) or replace(edit, split_s=None).changes_an_area:
        return False
    layer = record.layers[edit.layer]
    peak = layer.peaks[edit.peak]
    return State.MANUAL in peak.state and not by_hand.can_split(layer.unfiltered, peak, edit.split_s)


def _copy_for(record: Record, edit: PeakEdit, number: int) -> PeakEdit | None:
    """The edit moved to another layer, or None if that layer lacks the peak.

    A named peak is found by its name, and any other by its distance from the nearest named peak.
    """
    model, peaks = record.layer(edit.layer).peaks, record.layers[number].peaks
    pairs = [(one, peaks[at]) for one in model if one.name and (at := index_of(peaks, one.name)) is not None]

    def shift_at(time_s: float) -> float:
        return next((b.time_s - a.time_s for a, b in sorted(pairs, key=lambda x: abs(x[0].time_s - time_s))), 0.0)

    def counterpart(key: int | str) -> tuple[int, float] | None:
        """The peak's index in the other layer, and how many seconds later it comes there."""
        own = index_of(model, key) if isinstance(key, str) else key
        if own is None or own >= len(model):
            return None
        peak = model[own]
        time_s = peak.time_s + shift_at(peak.time_s)
        reach_s = peak.half_width_s if peak.half_width_s > 0 else (peak.end_s - peak.start_s) / 4
        near = [at for at, one in enumerate(peaks) if not one.name and abs(one.time_s - time_s) <= reach_s]
        nearest = min(near, key=lambda at: abs(peaks[at].time_s - time_s), default=None)
        if (at := index_of(peaks, peak.name) if peak.name else nearest) is None:
            return None
        return at, peaks[at].time_s - peak.time_s

    found = (None, shift_at(edit.start_s or 0.0)) if edit.peak is None else counterpart(edit.peak)
    other = (None, 0.0) if edit.merge_with is None else counterpart(edit.merge_with)
    if found is None or other is None:
        return None
    index, shift_s = found
    start_s, end_s, split_s = (None if x is None else x + shift_s for x in (edit.start_s, edit.end_s, edit.split_s))
    baseline_s = edit.baseline_s and (edit.baseline_s[0] + shift_s, edit.baseline_s[1] + shift_s)
    return PeakEdit(number, index, edit.name, start_s, end_s, edit.delete, edit.data, split_s, other[0], baseline_s)


def reviewed(record: Record, edits: Sequence[PeakEdit], library: int | None) -> Record:
    """A copy of the record with all edits made. A name given in layer `library` is looked for in all layers."""
    record = record.copy()
    for number in sorted({edit.layer for edit in edits}):
        try:
            review = _Review(record, number, number == library)
            updates = review.run([edit for edit in edits if edit.layer == number])
            record = updated(record, updates)
        except ArgumentError as error:
            raise ArgumentError(f"{record.where(number)}: {error}") from None
    return record


class _Review:
    """One layer's peaks while they are edited, keyed by their first indices."""

    def __init__(self, record: Record, number: int, is_library: bool) -> None:
        self._record, self._number, self._is_library = record, number, is_library
        self._layer = record.layer(number)
        if self._layer.stand_in or not number:
            raise ArgumentError(
                _("it is only a copy of a run of the series, used in place of a trial run. Edit that run instead.")
            )
        self._peaks = dict(enumerate((*self._layer.peaks, *self._layer.measured[len(self._layer.peaks) :])))
        self._updates: list[Update] = []

    def run(self, edits: Sequence[PeakEdit]) -> list[Update]:
        """Change the record's layer, and give the changes of data that go with it."""
        first_new, journal = len(self._peaks), self._record.journal
        keyed = [
            (first_new + place if edit.peak is None else self._key(edit.peak), edit) for place, edit in enumerate(edits)
        ]
        for key in {key for key, edit in keyed if edit.delete and key in self._peaks}:
            self._delete(key)
        left = [(key, edit) for key, edit in keyed if not edit.delete and (key in self._peaks or edit.peak is None)]
        for key, edit in left:
            if edit.merge_with is not None:
                self._merge(key, edit.merge_with)
        left = [(key, edit) for key, edit in left if key in self._peaks or edit.peak is None]
        for key, edit in left:
            if edit.baseline_s:
                self._draw_baseline(key, *edit.baseline_s)
        for key, edit in sorted(left, key=lambda pair: pair[1].peak is None):
            if edit.start_s is not None or edit.end_s is not None or edit.peak is None:
                self._draw(key, edit)
        for key, edit in left:
            if edit.split_s is not None:
                self._split(key, edit.split_s, first_new + len(edits))
        for key, edit in left:
            if edit.name is not None and edit.name.strip() != self._peaks[key].name:
                self._rename(key, edit.name.strip())
        self._settle_names()
        for key, edit in left:
            if edit.data and not self._peaks[key].name:
                raise ArgumentError(_("a peak needs a name before its concentration or other data can be entered."))
            for datum, value in edit.data.items():
                self._updates.append(
                    Update(self._number if datum in AMOUNTS else None, datum, value, self._peaks[key].name)
                )
        if self._record.journal != journal:
            peaks = sorted(self._real(), key=lambda peak: peak.time_s)
            properties = {**self._layer.properties, REVIEWED: 1.0}
            self._record.layers[self._number] = replace(self._layer, peaks=tuple(peaks), properties=properties)
        return self._updates

    def _key(self, peak: int | str) -> int:
        index = index_of(self._layer.measured, peak) if isinstance(peak, str) else peak
        if index is None or index not in self._peaks:
            raise ArgumentError(_("it has no peak «{peak}». List its peaks, and choose one of them.").format(peak=peak))
        return index

    def _real(self, without: int = -1) -> list[Peak]:
        return [peak for key, peak in self._peaks.items() if key != without and State.FICTIVE not in peak.state]

    def _note(self, action: str, peak: Peak, **details: float | str) -> None:
        figures: dict[str, float | str] = {
            "time_s": peak.time_s,
            "area": peak.area * THOUSANDTHS,
            "name": peak.name,
            **details,
        }
        known = {key: value for key, value in figures.items() if isinstance(value, str) or math.isfinite(value)}
        self._record.note(action, self._number, **known)

    def _move_amounts(self, old: str, new: str) -> None:
        amounts = data_of(self._layer.amounts, old) if old else {}
        self._updates[:0] = [Update(self._number, key, None, old) for key in amounts]
        self._updates += [Update(self._number, key, value, new) for key, value in amounts.items() if new]

    def _delete(self, key: int) -> None:
        peak = self._peaks.pop(key)
        self._move_amounts(peak.name, "")
        if State.FICTIVE not in peak.state:
            self._note("delete_peak", peak)

    def _draw(self, key: int, edit: PeakEdit) -> None:
        old = self._peaks.get(key)
        were = (old.start_s, old.end_s) if old else (math.nan, math.nan)
        start_s, end_s = (
            was if new is None else new for new, was in zip((edit.start_s, edit.end_s), were, strict=True)
        )
        if not math.isfinite(start_s + end_s):
            raise ArgumentError(_("give both the start and the end of the peak."))
        self._put(key, by_hand.with_limits(self._layer.unfiltered, start_s, end_s, old, self._real(key)), "move_peak")

    def _put(self, key: int, peak: Peak, action: str) -> None:
        """Store a peak under the name of the one that it replaces.

        The area that a rider gains is taken from its host.
        """
        old = self._peaks.get(key)
        if old is None:
            self._peaks[key] = peak
            self._note("add_peak", peak, start_s=peak.start_s, end_s=peak.end_s)
            return
        kept = State.RENAMED if State.FICTIVE in old.state else old.state & State.RENAMED
        self._peaks[key] = peak = replace(peak, name=old.name, state=peak.state | kept)
        before = {"old_start_s": old.start_s, "old_end_s": old.end_s, "old_area": old.area * THOUSANDTHS}
        self._note(action, peak, start_s=peak.start_s, end_s=peak.end_s, **before)
        for other, host in self._peaks.items() if action in ("move_peak", "baseline") else ():
            if by_hand.is_rider(peak, host) and by_hand.is_rider(old, host) and State.VENDOR not in host.state:
                self._peaks[other] = replace(
                    host, area=host.area + old.area - peak.area, state=host.state | State.MANUAL
                )

    def _split(self, key: int, at_s: float, first_free: int) -> None:
        """A second perpendicular may fall on the piece that the first cut off. One through a rider replaces it."""
        pieces = (one for one, peak in self._peaks.items() if one >= first_free and peak.start_s < at_s < peak.end_s)
        key = next(pieces, key)
        for other, rider in list(self._peaks.items()):
            if by_hand.is_rider(rider, self._peaks[key]) and rider.start_s < at_s < rider.end_s:
                if rider.name:
                    message = _("The perpendicular passes through the peak «{name}». Take that peak's name away first.")
                    raise ArgumentError(message.format(name=rider.name))
                self._delete(other)
        own, piece = by_hand.split(self._layer.unfiltered, self._peaks[key], at_s, self._real(key))
        self._put(key, own, "split_peak")
        self._put(max(first_free, max(self._peaks) + 1), piece, "split_peak")

    def _merge(self, key: int, wanted: int | str) -> None:
        other_key = self._key(wanted)
        if other_key == key or key not in self._peaks:
            raise ArgumentError(_("Choose two different peaks to merge."))
        peak, other = self._peaks[key], self._peaks.pop(other_key)
        if peak.name and other.name:
            raise ArgumentError(_("Both peaks have names. Take one name away first."))
        self._peaks[key] = replace(peak, name=peak.name or other.name, state=peak.state | other.state & State.RENAMED)
        self._put(key, by_hand.merged(self._layer.unfiltered, peak, other, self._real(key)), "merge_peaks")

    def _draw_baseline(self, key: int, start_s: float, end_s: float) -> None:
        keys = [own for own, peak in self._peaks.items() if State.FICTIVE not in peak.state]
        drawn = by_hand.on_one_baseline(self._layer.unfiltered, start_s, end_s, self._real())
        if key not in (keys[index] for index in drawn):
            message = _(
                "A baseline from {begin:g} to {end:g} s does not pass under this peak. Give a time on each side of it."
            )
            raise ArgumentError(message.format(begin=start_s, end=end_s))
        for index, peak in drawn.items():
            self._put(keys[index], peak, "baseline")

    def _rename(self, key: int, name: str) -> None:
        old = self._peaks[key]
        self._move_amounts(old.name, name)
        self._peaks[key] = peak = replace(old, name=name, state=old.state | State.RENAMED)
        if State.FICTIVE in old.state:
            return
        self._note("rename_peak", peak, old_name=old.name)
        if self._is_library and name:
            gone = (name, old.name)
            kept = [one for one in self._record.names if not any(same_name(one.name, word) for word in gone)]
            self._record.names = (*kept, PeakName(name, peak.time_s))

    def _settle_names(self) -> None:
        """A name that the verifier gives leaves the peak that had it automatically."""
        given = [peak for peak in self._real() if peak.name and State.RENAMED in peak.state]
        for place, peak in enumerate(given):
            if index_of(given[:place], peak.name) is not None:
                raise ArgumentError(_("Two peaks are named «{name}». Give each its own name.").format(name=peak.name))
        for key, peak in self._peaks.items():
            if not peak.state & (State.RENAMED | State.FICTIVE) and index_of(given, peak.name) is not None:
                self._peaks[key] = replace(peak, name="")
