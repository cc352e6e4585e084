"""Naming peaks: in the trial run by the time the verifier gives, in other runs by the trial run."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.peaks.model import Peak
from pyfuncs.typed import parse_number

DEFAULT_WINDOW_PERCENT = 5.0
_HUMP = 5.0  # times wider than the peak that it carries
_FAR_WINDOWS = 4  # a peak further off than this many windows is another substance
TRACE_SHARE = 0.02
"""A peak under this share of the trial run's area is carry-over or noise, not the substance."""


@dataclass(frozen=True)
class PeakName:
    """The name that the verifier gives to the trial run's peak near `time_s`."""

    name: str
    time_s: float

    @classmethod
    def parse(cls, text: str) -> "PeakName":
        """Read `NAME@SECONDS`.

        A bare `NAME` is one from the vendor's table, and its time is NaN until it is looked up.
        """
        if "@" not in text and re.search(r"[^\W\d]", text):
            return cls(text.strip(), math.nan)
        name, at, time = text.rpartition("@")
        if not (at and name.strip()):
            raise ArgumentError(_("«{text}» does not name a peak. Write it like пропан@423.5.").format(text=text))
        return cls(name.strip(), parse_number(time))


def same_name(first: str, second: str) -> bool:
    return first.strip().casefold() == second.strip().casefold()


def index_of(peaks: Sequence[Peak], name: str) -> int | None:
    return next((index for index, peak in enumerate(peaks) if peak.name and same_name(peak.name, name)), None)


def _window_s(time_s: float, peak: Peak, percent: float) -> float:
    share = abs(time_s) * percent / 100
    return max(share, min(peak.half_width_s, 4 * share)) if peak.half_width_s > 0 else share


def _is_notable(peaks: Sequence[Peak], index: int, among: list[int]) -> bool:
    return abs(peaks[index].height) >= TRACE_SHARE * max(abs(peaks[other].height) for other in among)


def peak_near(peaks: Sequence[Peak], time_s: float, percent: float = DEFAULT_WINDOW_PERCENT) -> int | None:
    """The index of the peak at `time_s` seconds, within a window of ±`percent` of that time, or None.

    It is the tallest peak whose upper half spans that time, ignoring a hump under a narrow peak. Failing that, it is
    the nearest peak in the window that has at least 2 % of the largest area there.
    """
    near = [index for index, peak in enumerate(peaks) if abs(peak.time_s - time_s) <= _window_s(time_s, peak, percent)]
    if on_top := [index for index in near if abs(peaks[index].time_s - time_s) <= peaks[index].half_width_s / 2]:
        narrowest = min(peaks[index].half_width_s for index in on_top if _is_notable(peaks, index, on_top))
        return max(
            (index for index in on_top if peaks[index].half_width_s <= _HUMP * narrowest),
            key=lambda index: abs(peaks[index].height),
        )
    largest = max((abs(peaks[index].area) for index in near), default=0.0)
    notable = [index for index in near if not abs(peaks[index].area) < TRACE_SHARE * largest]
    return min(notable, key=lambda index: abs(peaks[index].time_s - time_s), default=None)


def counterparts(
    peaks: Sequence[Peak], library: Sequence[Peak], percent: float = DEFAULT_WINDOW_PERCENT
) -> dict[int, int]:
    """Match the named peaks of `library` to `peaks` by time and area, within ±`percent` of the retention time.

    The result maps an index in `library` to an index in `peaks`. A doubtful match is left out.
    """
    found = _pairs(peaks, library, percent)
    strays = _strays(peaks, library, percent, found)
    return {own: index for own, index in found.items() if library[own].name and own not in strays}


def stray_peak(peaks: Sequence[Peak], library: Sequence[Peak], percent: float = DEFAULT_WINDOW_PERCENT) -> Peak | None:
    """A peak that looks like a named one which has moved out of its window."""
    return next(iter(_strays(peaks, library, percent, _pairs(peaks, library, percent)).values()), None)


def _strays(peaks: Sequence[Peak], library: Sequence[Peak], percent: float, found: dict[int, int]) -> dict[int, Peak]:
    """The peaks that look like a named peak moved out of its window, by that peak's index in `library`.

    A named peak that was matched can have one too, if its match is really its neighbour, which moved as well.
    """

    def alike(peak: Peak, model: Peak, around: Peak) -> bool:
        is_near = abs(peak.time_s - around.time_s) <= _FAR_WINDOWS * _window_s(around.time_s, around, percent)
        return is_near and bool(model.area) and 0.5 <= peak.area / model.area <= 2

    strays = {}
    for own, model in enumerate(library):
        spare = [peak for index, peak in enumerate(peaks) if model.name and index not in found.values()]
        lost = [other for place, other in enumerate(library) if place not in found] if own in found else []
        for peak in (peak for peak in spare if alike(peak, model, model)):
            if own not in found or any(
                alike(peaks[found[own]], other, other) and (other.time_s > model.time_s) == (peak.time_s < model.time_s)
                for other in lost
            ):
                strays[own] = peak
    return strays


def _pairs(peaks: Sequence[Peak], library: Sequence[Peak], percent: float) -> dict[int, int]:
    """Pair the peaks of `library` with `peaks`, the nearest in time and area first.

    Unnamed library peaks compete too, so when the control peak is absent its neighbour is not taken for it.
    """
    pairs = []
    named = [peak.time_s for peak in library if peak.name]
    for own, model in enumerate(library):
        window_s = _window_s(model.time_s, model, percent)
        if not any(abs(model.time_s - time_s) <= 2 * _FAR_WINDOWS * window_s for time_s in named):
            continue
        for index, peak in enumerate(peaks):
            ratio = peak.area / model.area if model.area else math.nan
            if abs(peak.time_s - model.time_s) <= window_s and ratio >= TRACE_SHARE and window_s > 0:
                pairs.append(((2 * (peak.time_s - model.time_s) / window_s) ** 2 + math.log(ratio) ** 2, own, index))
    found: dict[int, int] = {}
    for _distance, own, index in sorted(pairs):
        if own not in found and index not in found.values():
            found[own] = index
    return found
