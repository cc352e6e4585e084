"""Steps in the baseline beside a peak: a valve's switching, or the ramp of a gradient.

Where the signal comes down from a peak onto a step's upper level and then falls again, the second fall looks like more
of the flank. A flank only ever eases, and a shoulder stands above the baseline on the peak's other side. So a shelf no
higher than that baseline is where the peak ends. Positions are sample numbers.
"""

from dataclasses import replace

import numpy as np

from pyfuncs.peaks.limits import Span
from pyfuncs.peaks.outline import Outline
from pyfuncs.peaks.roughness import SIGNIFICANT
from pyfuncs.trace import Floats

_LEAST_STEP = 0.005  # of the height: a lower one moves the area by about 1 % at most
_LEVEL_WITH = 0.25  # of the step: how far a shelf may stand above the other side, for the flank that is left on it
_MATTERS = 0.04  # of the area: what a hidden step may change before the peak is flagged
_HIDDEN_STEP = 0.02  # of the height: a real peak's long tail leaves less than this between its two sides


def off_the_steps(
    group: list[Span], room: tuple[int, int], smooth: Floats, noise: float
) -> tuple[list[Span], tuple[int, int]]:
    """Peaks that touch, and the room for their baseline, both ending at a shelf if the lower side has one."""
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


def hides_a_step(outline: Outline, smooth: Floats, room: tuple[int, int], width: int, noise: float) -> bool:
    """Whether a straight baseline climbs more, or less, than the signal does on either side of it.

    Then the baseline changes its level somewhere under the peak, and where it does decides the area.
    """
    start, end, lag = outline.start, outline.end, max(2, width)
    if outline.bend or start - lag < room[0] or end + lag > room[1]:
        return False
    outside = sorted((end - start) / lag * (smooth[at + lag] - smooth[at]) for at in (start - lag, end))
    rise, above = outline.base_end - outline.base_start, outline.above(smooth)
    step = max(outside[0] - rise, rise - outside[1]) - SIGNIFICANT * noise * (end - start) / lag
    return bool(step > _HIDDEN_STEP * above.max() and step * (end - start) / 2 > _MATTERS * above.sum())


def is_on_a_ramp(outline: Outline, smooth: Floats, width: int) -> bool:
    """Whether a straight baseline that ends at a shelf leaves out a bend that matters, since the shelf is not level."""
    start, end, lag = outline.start, outline.end, max(1, width // 8)
    if outline.bend or start < lag or end + lag >= smooth.size:
        return False
    first, second = ((smooth[at + lag] - smooth[at - lag]) / (2 * lag) for at in (start, end))
    sag = abs(first - second) * (end - start) ** 2 / 12
    return bool(sag > _MATTERS * outline.above(smooth).sum())
