"""The verifier's own changes to peaks: names, limits, additions and deletions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import REVIEWED, Record
from pyfuncs.peaks.model import THOUSANDTHS, Peak, State
from pyfuncs.peaks.naming import PeakName, index_of, same_name
from pyfuncs.peaks.redraw import between
from pyfuncs.substances import AMOUNTS, data_of
from pyfuncs.updates import Update, updated


@dataclass(frozen=True)
class PeakEdit:
    """`peak` is an index before any of the edits, or a name; None adds a peak. Other Nones change nothing.

    `data` are keyed as in substances.py, and there None removes a value.
    """

    layer: int
    peak: int | str | None
    name: str | None = None
    start_s: float | None = None
    end_s: float | None = None
    delete: bool = False
    data: Mapping[str, float | None] = field(default_factory=dict)


def reviewed(record: Record, edits: Sequence[PeakEdit], library: int | None) -> Record:
    """A copy with all edits made, or an error. A name given in layer `library` is looked for in all layers."""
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
            raise ArgumentError(_("it only stands for another layer. Change that one."))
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
            if edit.start_s is not None or edit.end_s is not None or edit.peak is None:
                self._draw(key, edit)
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
            raise ArgumentError(_("give both the begin and the end of the peak."))
        peak = between(self._layer.unfiltered, start_s, end_s, old, self._real(without=key))
        if old:
            kept = State.RENAMED if State.FICTIVE in old.state else old.state & State.RENAMED
            peak = replace(peak, name=old.name, state=peak.state | kept)
        self._peaks[key] = peak
        before = {"old_start_s": old.start_s, "old_end_s": old.end_s, "old_area": old.area * THOUSANDTHS} if old else {}
        self._note("move_peak" if old else "add_peak", peak, start_s=peak.start_s, end_s=peak.end_s, **before)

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
