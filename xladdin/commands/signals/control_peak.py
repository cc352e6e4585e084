"""The control peak of a run: the one that the vendor's table names, last year's, or the only candidate."""

import re
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from pyfuncs.i18n import _
from pyfuncs.layers import Layer
from pyfuncs.peaks import Peak, State
from pyfuncs.peaks.naming import DEFAULT_WINDOW_PERCENT, TRACE_SHARE, PeakName, index_of, peak_near
from pyfuncs.similarity import floor_of
from pyfuncs.typed import folded
from xladdin.book import Book, text_of
from xladdin.commands.entries.peak_names import name_cells_in_use

_MOST_OFFERED = 20
_MOVES = 0.25  # of its time, from one year to the next
_DEVIATIONS, _LEAST_SHARE = 20, 1e-4
_RIVAL_SHARE, _RIDER_SHARE = 0.01, 0.001  # of the largest peak's area, and of its height


def notable(layer: Layer) -> list[Peak]:
    """The layer's peaks in order of time, without noise and traces."""
    if "notable" not in layer.memo:
        layer.memo["notable"] = _notable(layer)
    return cast(list[Peak], layer.memo["notable"])


def _notable(layer: Layer) -> list[Peak]:
    noise = floor_of(layer).usual if layer.has_signal else 0.0
    largest = sorted(layer.peaks, key=lambda peak: -abs(peak.area))[:_MOST_OFFERED]
    clear = [
        p
        for p in largest
        if not abs(p.height) <= _DEVIATIONS * noise and abs(p.area) >= _LEAST_SHARE * abs(largest[0].area)
    ]
    return sorted({*clear, *(peak for peak in layer.peaks if peak.name)} or largest[:1], key=lambda peak: peak.time_s)


def peak_words(peak: Peak, peaks: Sequence[Peak]) -> str:
    share = 100 * abs(peak.area) / (sum(abs(one.area) for one in peaks) or 1)
    words = _("{time:.1f} s ({minutes:.2f} min), {share:.2f} % of all area  {name}")
    return words.format(time=peak.time_s, minutes=peak.time_s / 60, share=share, name=peak.name).strip()


def wanted_names(book: Book, settings: Mapping[str, str], known: Sequence[PeakName]) -> list[str]:
    """Each control peak's name: from the settings, its cell, last year or the procedure. Empty if none gives it."""
    keys = name_cells_in_use(book, settings)
    substance = settings.get("substance") or text_of(book, "substance") or text_of(book, "preset_substance")
    stated = re.split(r", | и ", re.split(r" в | \(", substance)[0])
    return [
        settings.get(key, "").strip()
        or text_of(book, key)
        or "".join(one.name for one in known[place : place + 1])
        or "".join(stated[place : place + 1])
        for place, key in enumerate(keys)
    ]


def likely(
    layer: Layer,
    names: Sequence[str],
    known: Sequence[PeakName],
    percent: float = DEFAULT_WINDOW_PERCENT,
    are_in_order: bool = True,
) -> tuple[list[Peak], bool]:
    """A peak for each name, as far as the run has peaks, and whether they are beyond doubt.

    Unless the names `are_in_order` of time, the peaks' sizes alone settle nothing.
    """
    peaks = notable(layer)
    by_vendor = _by_vendor(layer.file_peaks, names)
    last_year = [one.time_s for one, name in zip(known, names, strict=False) if folded(name) == folded(one.name)]
    for times in (by_vendor, last_year):
        found = [peaks[at] for time_s in times if (at := peak_near(peaks, time_s, percent)) is not None]
        if len(set(found)) == len(names):
            return found, times is by_vendor or not _may_have_moved(found, peaks)
    ranked = sorted(peaks, key=lambda peak: -abs(peak.area))
    leaders, rest = ranked[: len(names)], ranked[len(names) :]
    is_moved = bool(known) and bool(rest)  # last year's peak is not where it was, and several could be it
    is_lone = len(leaders) == len(names) and not any(_is_a_rival(peak, leaders) for peak in rest)
    is_lone = is_lone and (bool(leaders[1:]) or not _has_a_rider(layer, leaders[0]))
    return sorted(leaders, key=lambda peak: peak.time_s), is_lone and are_in_order and not is_moved


def _by_vendor(table: Sequence[Peak], names: Sequence[str]) -> list[float]:
    """The times of the vendor's peaks with these names; «н-гептан» matches «гептан» too.

    With no names given, the vendor's named peaks serve, if there are just as many.
    """
    named = [peak for peak in table if peak.name]
    if not any(names):
        return [peak.time_s for peak in named] if len(named) == len(names) else []
    times = []
    for name in names:
        alike = [peak for peak in named if folded(name) in map(folded, re.split(r"[\s,()-]+", peak.name))]
        exact = index_of(named, name)
        times += [named[exact].time_s] if exact is not None else [peak.time_s for peak in alike if not alike[1:]]
    return times


def _is_a_rival(peak: Peak, leaders: Sequence[Peak]) -> bool:
    """Whether a smaller peak may be the control peak rather than one of the `leaders`, the largest peaks.

    A solvent comes out first and may dwarf the substance, so even a trace after the largest peak is a candidate. A dip
    before it comes from water or from the injection.
    """
    if peak.time_s > leaders[0].time_s:
        return not leaders[1:] or abs(peak.area) >= TRACE_SHARE * abs(leaders[-1].area)
    is_dip = peak.area < 0 < leaders[-1].area
    return not is_dip and (abs(peak.area) >= _RIVAL_SHARE * abs(leaders[-1].area) or State.CLIPPED in leaders[0].state)


def _has_a_rider(layer: Layer, peak: Peak) -> bool:
    """Whether the peak's tail rises again. The integrator counts such a bump in, but it may be the substance."""
    if not (layer.has_signal and peak.time_s + peak.half_width_s + 3 * layer.raw.dt_s < peak.end_s):
        return False
    tail = np.sign(peak.height) * layer.unfiltered.fragment(peak.time_s + peak.half_width_s, peak.end_s)
    rise = float((tail - np.minimum.accumulate(tail)).max())
    return rise > max(_DEVIATIONS * floor_of(layer).usual, _RIDER_SHARE * abs(peak.height))


def _may_have_moved(found: Sequence[Peak], peaks: Sequence[Peak]) -> bool:
    """Whether a larger peak is nearby. That may be the substance, and the peak at last year's time an impurity."""
    return any(
        abs(other.area) > abs(one.area) and abs(other.time_s - one.time_s) < _MOVES * one.time_s
        for one in found
        for other in peaks
        if other not in found
    )


def name_in_table(table: Sequence[Peak], time_s: float, percent: float = DEFAULT_WINDOW_PERCENT) -> str:
    """The name that the vendor's table gives the peak within ±`percent` of this time, if any."""
    return "" if (at := peak_near(table, time_s, percent)) is None else table[at].name


def named(names: Sequence[str], peaks: Sequence[Peak], table: Sequence[Peak] = ()) -> list[PeakName]:
    """Pair the names with the peaks. A peak with no name takes the one in the vendor's `table`, or «контроль»."""
    found = []
    for place, (name, peak) in enumerate(zip(names, peaks, strict=False), 1):
        theirs = name_in_table(table, peak.time_s)
        found.append(
            PeakName(name or peak.name or theirs or (f"контроль {place}" if names[1:] else "контроль"), peak.time_s)
        )
    return found
