"""Steps in the baseline beside a peak: a valve's switching, or the ramp of a gradient.

Where the signal comes down from a peak onto a step's upper level and then falls again, the second fall looks like more
of the flank. A flank only ever eases, and a shoulder stands above the baseline on the peak's other side. So a shelf no
higher than that baseline is where the peak ends. Positions are sample numbers.
"""

import math
from dataclasses import replace

import numpy as np

from pyfuncs.peaks.flank_model import Flank
from pyfuncs.peaks.ground import Ground
from pyfuncs.peaks.limits import Span
from pyfuncs.peaks.noise_levels import SIGNIFICANT
from pyfuncs.peaks.outline import Outline
from pyfuncs.trace import Floats

_LEAST_STEP = 0.005  # of the height: a lower one moves the area by about 1 % at most
_LEVEL_WITH = 0.25  # of the step: how far a shelf may stand above the other side, for the flank that is left on it
_MATTERS = 0.04  # of the area: what a hidden step may change before the peak is flagged
_RAMP = 0.05  # of the height: between limits that differ by less, a pedestal is the peak's own tail
_HIDDEN_STEP = 0.02  # of the height: a real peak's long tail leaves less than this between its two sides


def off_the_steps(
    group: list[Span], room: tuple[int, int], smooth: Floats, noise: float
) -> tuple[list[Span], tuple[int, int]]:
    """The group of peaks and the room for its baseline, both cut short at a shelf if the lower side has one."""
    first, last = group[0], group[-1]
    is_front = first.sign * smooth[first.start] < first.sign * smooth[last.end]
    span, way, limit, other = (first, -1, first.start, last.end) if is_front else (last, 1, last.end, first.start)
    lag = max(1, span.width // 4)
    flank = (
        span.sign * smooth[span.apex :: way][: min(abs(limit - span.apex) + lag, abs(room[way > 0] - span.apex)) + 1]
    )
    least = max(_LEAST_STEP * span.height, SIGNIFICANT * noise)
    beyond = int(np.clip(other - way * span.width, *room))
    slope = float(smooth[other] - smooth[beyond]) / max(lag, abs(other - beyond))
    other_side = span.sign * (smooth[other] + slope * (abs(other - span.apex) + np.arange(flank.size)))
    shelf = _shelf(flank, other_side, lag, least)
    if shelf is None:
        return group, room
    at = span.apex + way * (shelf + lag // 2)
    if is_front:
        return [replace(first, start=at), *group[1:]], (at - (lag + 1) // 2, room[1])
    return [*group[:-1], replace(last, end=at)], (room[0], at + (lag + 1) // 2)


def _shelf(flank: Floats, other_side: Floats, lag: int, least: float) -> int | None:
    """Where a flank, which runs from the apex outwards, is gentlest before it falls faster again.

    `other_side` is the baseline beyond the peak, carried on straight under this flank.
    """
    step = other_side[-1] - flank[-1]
    if step < least or flank.size < 4 * lag:
        return None
    falls = flank[:-lag] - flank[lag:]
    low = np.flatnonzero((flank < other_side + _LEVEL_WITH * step)[lag:])
    if not low.size or not low[0]:
        return None
    falls = falls[low[0] :]
    faster = np.flatnonzero(falls - np.minimum.accumulate(falls) > least / 2)
    if not faster.size or not (gentlest := int(falls[: faster[0]].argmin())):
        return None
    return int(low[0]) + gentlest


def is_on_a_step(ground: Ground, outline: Outline, peaks: list[Span], room: tuple[int, int], at_shelf: bool) -> bool:
    """Whether the baseline changes its level under these peaks in a way that may move the area by over 4 %."""
    smooth, (start, end), above = ground.smooth, (outline.start, outline.end), outline.above(ground.smooth)
    rise, width, matters = (
        outline.base_end - outline.base_start,
        min(one.width for one in peaks),
        _MATTERS * above.sum(),
    )
    if abs(rise) < _HIDDEN_STEP * above.max():
        return False
    if not peaks[1:] and abs(rise) > _RAMP * above.max() > 0 and _pedestal(above) > matters:
        return True
    lag = max(2, width // 8 if at_shelf else width // 2)
    if (
        outline.bend
        or start - lag < (0 if at_shelf else room[0])
        or end + lag > (smooth.size - 1 if at_shelf else room[1])
    ):
        return False
    # What the signal would gain between the limits at the slope that it has just outside each.
    least, most = sorted((end - start) / lag * float(smooth[at + lag] - smooth[at]) for at in (start - lag, end))
    chance = SIGNIFICANT * ground.found.noise * (end - start) / lag
    unexplained, bend = max(least - rise, rise - most) - chance, most - least - chance
    return bool(max(unexplained / 2, bend / 12) * (end - start) > matters)


def _pedestal(above: Floats) -> float:
    """The area that lies beyond the feet that a peak's upper flanks point to."""
    top = int(above.argmax())
    flanks = above[top::-1], above[top:]
    return sum(float(flank[math.ceil(Flank.of(flank, 0.6, 0.3).length()) :].sum()) for flank in flanks)
