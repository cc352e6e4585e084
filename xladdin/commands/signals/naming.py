"""Naming the control peak in every layer, after the trial run."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.i18n import _
from pyfuncs.layers import STRAY_PEAK, Record, peak_not_found
from pyfuncs.peaks import State
from pyfuncs.peaks.naming import TRACE_SHARE, PeakName, index_of, same_name
from pyfuncs.roles import UNICHROM_ROLES
from xladdin.commands.structure.plan import Plan, Role


def with_times(record: Record, plan: Plan, names: Sequence[PeakName], warnings: list[str]) -> list[PeakName]:
    """The names with their times. A name without a time takes that of the peak so named in the files' own tables."""
    numbers = [n for n in (plan.trial, *plan.runs) if n in record.layers and not record.layers[n].stand_in]
    tables = [record.layers[number].file_peaks for number in numbers or sorted(record.layers)]

    def timed(name: str) -> PeakName:
        for table in tables:
            if (index := index_of(table, name)) is not None:
                return PeakName(name, table[index].time_s)
        known = ", ".join(dict.fromkeys(peak.name for table in tables for peak in table if peak.name))
        advice = _("The files name these: {names}.").format(names=known) if known else ""
        problem = _("«{text}» does not name a peak. Write it like пропан@423.5.").format(text=name)
        raise ArgumentError(f"{problem} {advice}".strip())

    for one in (one for one in names if not math.isnan(one.time_s)):
        stated = [table[at].time_s for table in tables if (at := index_of(table, one.name)) is not None]
        if stated and abs(stated[0] - one.time_s) > record.peak_window_percent / 100 * one.time_s:
            message = _("The files have «{name}» at {stated:.1f} s, not at {time:g} s. Check which peak is meant.")
            warnings.append(message.format(name=one.name, stated=stated[0], time=one.time_s))
    return [timed(one.name) if math.isnan(one.time_s) else one for one in names]


def add_names(record: Record, names: Sequence[PeakName], only: bool) -> None:
    """Enter the names; with `only`, in place of all earlier ones."""
    for place, name in enumerate(names):
        if any(same_name(name.name, other.name) for other in names[:place]):
            raise MissingDataError(_("Two peaks are named «{name}». Give each its own name.").format(name=name.name))
        record.note("name", name=name.name, time_s=name.time_s)
    kept = [old for old in record.names if not (only or any(same_name(old.name, new.name) for new in names))]
    record.names = (*kept, *names)
    for number, layer in record.layers.items():  # these names override those that were given by hand
        freed = [
            State.RENAMED in peak.state and (only or any(same_name(new.name, peak.name) for new in names))
            for peak in layer.peaks
        ]
        if any(freed):
            peaks = (
                replace(p, state=p.state & ~State.RENAMED) if free else p
                for p, free in zip(layer.peaks, freed, strict=True)
            )
            record.layers[number] = replace(layer, peaks=tuple(peaks))


def rename(record: Record, old: str, new: str) -> None:
    """Rename a peak, with its substance's data and its calibration. No peak is chosen or measured anew."""

    def named(name: str) -> str:
        return new if same_name(name, old) else name

    record.note("rename_peak", name=new, old_name=old)
    record.names = tuple(replace(one, name=named(one.name)) for one in record.names)
    record.substances = {named(name): data for name, data in record.substances.items()}
    record.calibrations = tuple(replace(one, name=named(one.name)) for one in record.calibrations)
    for number, layer in record.layers.items():
        peaks = tuple(replace(peak, name=named(peak.name)) for peak in layer.peaks)
        amounts = {named(name): data for name, data in layer.amounts.items()}
        record.layers[number] = replace(layer, peaks=peaks, amounts=amounts)


def library_of(record: Record, plan: Plan) -> int | None:
    """The layer whose peaks serve as the model for naming the peaks of all other layers."""
    layers = [number for number, layer in record.layers.items() if not layer.stand_in]
    runs = [number for number in plan.runs if number in layers]
    if plan.procedure:
        sized = [number for number in plan.numbers(lambda role: role.any_size) if number in layers]
        candidates = [plan.trial] if plan.trial in layers else runs or sized
    else:
        candidates = sorted(layers, key=lambda number: (number != plan.trial, number not in runs, number))
    return _first_with_peaks(record, candidates) if candidates else None


def name_peaks(record: Record, plan: Plan, warnings: list[str]) -> None:
    """Name the peaks in all layers. With no trial run, the first run that has the peaks is copied in as a stand-in."""
    trial = record.layers.get(plan.trial)
    if trial and trial.stand_in:
        del record.layers[plan.trial]
    runs = [number for number in plan.runs if number in record.layers]
    library = library_of(record, plan)
    if library is None or not record.names:
        return
    record.name_peaks(library)
    _name_at_any_size(record, plan, library)
    if plan.trial not in record.layers and library in runs:
        record.layers[plan.trial] = replace(record.layers[library], stand_in=True)
    for number in runs if plan.procedure else sorted(set(record.layers) - set(plan.layers[Role.NOISE])):
        layer = record.layers[number]
        if STRAY_PEAK in layer.properties:
            warnings.append(
                _(
                    "{layer} has a peak like the control peak at {time:.1f} s, outside its window. "
                    "Widen peak_window if the time has shifted, or mark the run «нет»."
                ).format(layer=record.where(number), time=layer.properties[STRAY_PEAK])
            )
        for name in record.names:
            if not any(same_name(peak.name, name.name) for peak in layer.peaks):
                warnings.append(
                    _(
                        "{layer} has no peak «{name}» near {time:g} s. A run that lacks a control peak is not counted."
                    ).format(layer=record.where(number), name=name.name, time=name.time_s)
                )


def _name_at_any_size(record: Record, plan: Plan, library: int) -> None:
    """Name the peaks of standards by time alone, since they may be far smaller than the model. Blanks get no names."""
    models = [PeakName(peak.name, peak.time_s) for peak in record.layers[library].peaks if peak.name]
    for role, numbers in plan.layers.items():
        for number in (n for n in numbers if n in record.layers and n != library and role not in UNICHROM_ROLES):
            layer = record.layers[number]
            found = ((layer.peak_for(one, record.peak_window_percent), one.name) for one in reversed(models))
            if role.any_size or not role.has_control_peak:
                record.layers[number] = layer.with_names({at: x for at, x in found if at is not None and role.any_size})


def _first_with_peaks(record: Record, numbers: list[int]) -> int:
    """The first layer that has all the named peaks at their usual size, so that a failed injection is not the model."""
    fit = list(numbers)
    for name in record.names:
        areas = {}
        for number in numbers:
            peaks = record.layers[number].peaks
            if (index := record.layers[number].peak_for(name, record.peak_window_percent)) is not None:
                areas[number] = abs(peaks[index].area)
        notable = [area for area in areas.values() if area >= TRACE_SHARE * max(areas.values())]
        found = [number for number in fit if number in areas and areas[number] >= statistics.median(notable) / 2]
        if not found:
            lacking = next((number for number in numbers if number not in areas), fit[0])
            raise peak_not_found(name, record.layers[lacking], record.where(lacking))
        fit = found
    return fit[0]
