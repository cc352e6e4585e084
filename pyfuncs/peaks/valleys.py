"""What a valley between two peaks means: baseline, a drop line, or one peak standing on the other's flank."""

from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from pyfuncs.peaks.extrema import crossing
from pyfuncs.peaks.flank_model import Flank
from pyfuncs.peaks.limits import Span
from pyfuncs.trace import Floats

_RESOLVED = 0.15  # a valley over this share of a peak's height leaves too little of its flank to judge by
_OWN = 0.25  # a flank that accounts for less than this share of a valley's height has ended before it
_FLAT = 0.5  # half-widths in which a valley doubles its height; overlapping flanks do so sooner
_SLOWER = 1.7  # times as long as the other's must a flank take to do so, to go on under the other peak
_TAIL = 0.35  # of its height: higher up, a flank is no exponential yet
_PERCHED = 0.5  # a peak whose valley is this high sits on its neighbour,
_LOWER = 0.65  # if it is under this share of that neighbour;
_BROADER = 4  # and so does one high on a neighbour this many times wider,
_LEAST_HUMP = 0.05  # unless that is under this share of its height, and may well stand on its tail


class Parting(Enum):
    BACKGROUND = auto()
    """Both flanks have ended, and what lifts the valley belongs to neither peak."""
    DROP = auto()
    SECOND_RIDES = auto()
    FIRST_RIDES = auto()


@dataclass(frozen=True)
class Valley:
    """A valley between two peaks, and how they are parted there.

    `lift` is its height over the baseline. `climb` is the distance in samples in which the host's flank doubles that
    height. A rider that is `perched` sits high on its host.
    """

    parting: Parting
    lift: float
    climb: float = 0.0
    perched: bool = False
    settled: bool = False
    """A skim was tried at this valley and did not fit."""


def valleys_of(group: list[Span], above: Floats, origin: int) -> list[Valley]:
    """The valleys of a group of peaks. `above` is its signal over its baseline, from the sample `origin` on."""
    return [_valley(first, second, above, origin) for first, second in pairwise(group)]


def _valley(first: Span, second: Span, above: Floats, origin: int) -> Valley:
    at = first.end - origin
    lift = float(above[at])
    flanks = above[first.apex - origin : at + 1], above[at : second.apex - origin + 1][::-1]
    heights = [float(flank[0]) for flank in flanks]
    climbs = [
        crossing(-flank[::-1], -min(2 * lift, lift + 0.9 * (height - lift)))
        for flank, height in zip(flanks, heights, strict=True)
    ]
    widths = first.width, second.width
    if sum(climbs) / 2 > _FLAT * min(widths) and all(_has_ended(flank, lift) for flank in flanks):
        return Valley(Parting.BACKGROUND, lift, min(climbs))
    ways = ((0, 1, Parting.SECOND_RIDES), (1, 0, Parting.FIRST_RIDES))
    for host, rider, parting in ways:
        is_lower = _PERCHED * heights[rider] < lift and heights[rider] < _LOWER * heights[host]
        is_hump = widths[host] > _BROADER * widths[rider] and heights[host] > _LEAST_HUMP * heights[rider]
        if is_lower or (is_hump and lift > _TAIL * heights[host]):
            return Valley(parting, lift, climbs[host], perched=True)
    for host, rider, parting in ways:
        matters = heights[host] > _LOWER * heights[rider] or climbs[host] > widths[rider]
        if climbs[host] > _SLOWER * climbs[rider] and lift < _TAIL * heights[host] and matters:
            return Valley(parting, lift, climbs[host])
    return Valley(Parting.DROP, lift)


def _has_ended(flank: Floats, lift: float) -> bool:
    """Whether a flank, which runs from its apex to a valley, is too short to account for that valley's height."""
    share = lift / float(flank[0])
    return share < _RESOLVED and Flank.of(flank, 0.5, max(0.12, 2 * share)).length(_OWN * share) < flank.size
