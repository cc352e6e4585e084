"""The steps of a change to one detector's record. `filling.py` runs them in one transaction.

A step changes a copy of the record, and writes to the sheets only in `show`, once every step has succeeded.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from pathlib import Path
from typing import ClassVar

from pyfuncs.errors import ArgumentError
from pyfuncs.functions.properties import property_update
from pyfuncs.i18n import _
from pyfuncs.layers import Entry, Layer, Record, Scalar
from pyfuncs.peaks.naming import PeakName
from pyfuncs.review import PeakEdit, in_every_run, reviewed
from pyfuncs.updates import updated
from xladdin.book import Book
from xladdin.commands.listings.layer_tables import list_calibrations, list_layers
from xladdin.commands.listings.peak_table import edits_in
from xladdin.commands.signals.calibration import Calibrating, calibrated
from xladdin.commands.signals.loading import LoadOptions, check_units, fill_role, on_one_clock, put_layers, read_layers
from xladdin.commands.signals.naming import add_names, library_of, name_peaks, with_times
from xladdin.commands.signals.processing import (
    earlier_layers,
    integrate_as_series,
    process,
    recorded_runs,
    set_processing,
)
from xladdin.commands.structure.plan import Plan, Role
from xladdin.commands.verdict.joined_detectors import Companion, set_companions

Sources = Sequence[str | Path | Layer]
"""Files, folders and patterns to read, or layers already read."""


@dataclass
class Change:
    """The record while it is being changed. `stored` is the record as the workbook still has it."""

    book: Book
    plan: Plan
    stored: Record
    record: Record
    warnings: list[str]
    needs_new_peaks: bool = False
    needs_series: bool = False
    has_peak_edits: bool = False
    lists_peaks: bool = False


class Stage(IntEnum):
    """Steps run in this order, whatever order they were given in."""

    SETTINGS = 1
    FILES = 2
    NAMES = 3
    DETAILS = 4
    SERIES = 5
    CALIBRATION = 6


class Step:
    stage: ClassVar[Stage] = Stage.DETAILS

    def apply(self, change: Change) -> None:
        """Change `change.record`, or raise XlchromError."""

    def show(self, change: Change) -> None:
        """Write the step's own table."""

    def parts(self, detector_of: Callable[[int], int]) -> dict[int, "Step"]:
        """The step's part for each detector. `detector_of` takes a layer's number, or 0 for no layer."""
        return {detector_of(0): self}


@dataclass(frozen=True)
class SetProcessing(Step):
    """The filter and the integration settings, as they are typed. An empty one stays as it is."""

    stage = Stage.SETTINGS
    smoothing: str = ""
    integration: Mapping[str, str] = field(default_factory=dict)

    def apply(self, change: Change) -> None:
        change.needs_new_peaks |= set_processing(change.record, self.smoothing, self.integration)


@dataclass(frozen=True)
class LoadFiles(Step):
    """Load files: `roles` replace whole roles, and `layers` fill layers from a number on. Then apply the settings."""

    stage = Stage.FILES
    roles: Mapping[Role, Sources]
    layers: Sequence[tuple[int, Sources]]
    options: LoadOptions

    def apply(self, change: Change) -> None:
        record, plan, before = change.record, change.plan, dict(change.record.layers)
        for role, sources in self.roles.items():
            if sources:
                fill_role(record, plan, role, self._read(sources, change.warnings))
        for first, sources in self.layers:
            layers = self._read(sources, change.warnings)
            _check_room(plan, first, len(layers), layers[0].source.file)
            roles = [role for role in plan.series if plan.procedure and plan.first(role) == first]
            if roles and 1 < len(layers) <= len(plan.layers[roles[0]]):  # a new series, not a run to replace
                fill_role(record, plan, roles[0], layers)
            else:
                put_layers(record, first, layers)
        touched = [n for n in sorted({*before, *record.layers}) if record.layers.get(n) is not before.get(n)]
        record.layers = dict(zip(record.layers, on_one_clock(list(record.layers.values())), strict=True))
        process(record, plan, touched, change.needs_new_peaks, change.warnings)
        change.needs_series |= change.needs_new_peaks or bool(set(touched) & {plan.trial, *plan.runs})

    def _read(self, sources: Sources, warnings: list[str]) -> list[Layer]:
        paths = [source for source in sources if not isinstance(source, Layer)]
        return [source for source in sources if isinstance(source, Layer)] + read_layers(paths, self.options, warnings)


def _check_room(plan: Plan, first: int, count: int, path: str) -> None:
    """Refuse runs that would overflow their series in our templates, as a thirteenth run would into the repeat."""
    for role in plan.series if plan.procedure else ():
        whole_plan = first == plan.runs[0] and count == len(plan.runs)
        if first in plan.layers[role] and first + count - 1 > plan.layers[role][-1] and not whole_plan:
            raise ArgumentError(
                _(
                    "{path}: its {count} runs from layer {first} do not fit {role}, which ends at layer {last}. "
                    "Load fewer runs, or start at an earlier layer."
                ).format(path=path, count=count, first=first, role=role.title, last=plan.layers[role][-1])
            )


@dataclass(frozen=True)
class NamePeaks(Step):
    stage = Stage.NAMES
    peaks: Sequence[PeakName]

    def apply(self, change: Change) -> None:
        if self.peaks:
            names = with_times(change.record, change.plan, self.peaks, change.warnings)
            add_names(change.record, names, only=bool(change.plan.procedure))
            change.needs_series = True


@dataclass(frozen=True)
class SetProperty(Step):
    """Set a property. A `layer` of −1 means the workbook, and a `value` of None deletes the property."""

    layer: int
    name: str
    value: Scalar | None

    def apply(self, change: Change) -> None:
        change.record = updated(change.record, [property_update(change.record, self.name, self.value, self.layer)])

    def parts(self, detector_of: Callable[[int], int]) -> dict[int, Step]:
        return {detector_of(self.layer): self}


@dataclass(frozen=True)
class SetJoinedDetectors(Step):
    """Replace the list of the detectors that were verified in workbooks of their own."""

    detectors: Sequence[Companion]

    def apply(self, change: Change) -> None:
        set_companions(change.record, self.detectors)


@dataclass(frozen=True)
class EditPeaks(Step):
    """Edit peaks. With `from_table`, the edits typed on Пики come first, and `for_all_runs` applies to those.

    All edits refer to peaks by the indices that the peaks had before any edit.
    """

    edits: Sequence[PeakEdit] = ()
    from_table: bool = False
    for_all_runs: bool = False

    def apply(self, change: Change) -> None:
        typed = edits_in(change.book, change.stored) if self.from_table else []
        change.lists_peaks |= self.from_table
        if edits := [*(replace(one, for_all_runs=self.for_all_runs) for one in typed), *self.edits]:
            record, plan = change.record, change.plan
            edits = in_every_run(record, edits, recorded_runs(record, plan), change.warnings)
            change.record, change.has_peak_edits = reviewed(record, edits, library_of(record, plan)), True


class ListPeaks(Step):
    """List the layers and their peaks anew. Edits that were typed on Пики and not applied are lost."""

    def apply(self, change: Change) -> None:
        change.lists_peaks = True

    def show(self, change: Change) -> None:
        list_layers(change.book, change.record)


@dataclass(frozen=True)
class IntegrateSeries(Step):
    """After any change: integrate the series if that is due, and name the peaks of every run.

    `journal` is the record's before the first step, and `is_forced` names the peaks even if it has not grown.
    """

    stage = Stage.SERIES
    journal: Sequence[Entry]
    is_forced: bool

    def apply(self, change: Change) -> None:
        record, plan = change.record, change.plan
        if not self.is_forced and record.journal == self.journal:
            return
        check_units(record, plan, change.warnings)
        earlier = earlier_layers(record, [plan.trial, *plan.runs])
        # Peaks that an earlier release stored are kept until the series itself changes.
        if change.needs_series or ((change.has_peak_edits or self.is_forced) and not earlier):
            integrate_as_series(record, plan)
            if redone := sorted(set(earlier) - set(earlier_layers(record, earlier))):
                message = _(
                    "An earlier xlchrom integrated {layers}. Their peaks have now been integrated anew, with the whole "
                    "series."
                )
                change.warnings.append(message.format(layers=record.titles(redone)))
        name_peaks(record, plan, change.warnings)


@dataclass(frozen=True)
class Calibrate(Step):
    stage = Stage.CALIBRATION
    wanted: Calibrating

    def apply(self, change: Change) -> None:
        change.record = calibrated(change.record, self.wanted)

    def show(self, change: Change) -> None:
        list_calibrations(change.book, change.record)

    def parts(self, detector_of: Callable[[int], int]) -> dict[int, Step]:
        return {detector_of(next(iter(self.wanted.amounts), 0)): self}
