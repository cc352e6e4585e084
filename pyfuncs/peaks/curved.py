"""A curved baseline, where the background plainly bends under a peak."""

import math

from pyfuncs.peaks.background import BackgroundFit, best_curve
from pyfuncs.peaks.flank_model import Flank
from pyfuncs.peaks.ground import Ground
from pyfuncs.peaks.limits import Span
from pyfuncs.peaks.noise_levels import fine_deviation
from pyfuncs.peaks.outline import Outline

_FAINT = 25  # noise deviations: a lower peak does not show where its feet are
_WORTH = 0.002  # of the area: a neighbour's flank that changes it by less is not followed,
_WORTH_ALONE = 0.01  # nor a lone bend that changes it by less than this
_FOOT_COST = 4  # a foot left in a stretch costs the area this many times its share of the height
_HIGHEST_FOOT = 0.01  # of the height: a limit further up the flank would cut off real area
_BETTER = 6.0  # times closer than a line must a curve come to the background
_MOST_DOUBT = 0.5  # of what the curve changes
_STRETCH_WIDTHS = (0.4, 0.7, 1.2, 2, 3.5)  # the stretches that are tried, in half-widths
_FEWEST_SAMPLES = 10  # a curve has four parameters, and fits fewer samples by chance
_SETTLED = 0.05  # of their span: limits that move by less have converged
_UNDERSHOOT = 0.02  # of the height: a baseline that passes further above the signal is wrong
_TURN = 0.1  # of its range: a curve that overshoots its ends by more turns under the peak


def curved(
    ground: Ground, peaks: list[Span], chord: Outline, room: tuple[int, int], on_flank: bool = True
) -> Outline | None:
    """The peaks' outline over a curved baseline fitted within `room`, or None unless that curve clearly fits.

    The curve and the peaks' feet depend on each other, so they are found in turns. Limits that are too narrow would
    confirm themselves, so the search starts from wide ones.
    """
    if max(span.height for span in peaks) < _FAINT * ground.found.noise:
        return None
    best, outline = None, chord
    for attempt, spare in enumerate((1.25, 1, 1)):
        flanks = ground.flanks(outline, peaks)
        limits = flanks and _limits(flanks, spare, room)
        if not (flanks and limits):
            break
        if best and abs(limits[0] - outline.start) + abs(limits[1] - outline.end) < _SETTLED * (limits[1] - limits[0]):
            break
        curve, fits = _curve(ground, outline, flanks, limits, room, on_flank)
        if not curve or (attempt and not fits):
            break
        outline = Outline.on(curve.footing, ground.signal, chord.sign, *limits)
        best = outline if fits and _is_likely(outline, curve, ground) else None
    return best


def _limits(flanks: tuple[Flank, Flank], spare: float, room: tuple[int, int]) -> tuple[int, int] | None:
    """The limits at the flanks' feet, drawn in a little where a neighbour leaves no room to fit a baseline."""
    stretch, limits = max(3, round(_STRETCH_WIDTHS[0] * (flanks[0].half + flanks[1].half))), []
    for flank, bound in zip(flanks, room, strict=True):
        length = min(math.ceil(spare * flank.length()), flank.way * (bound - flank.apex) - stretch)
        if length < flank.length(_HIGHEST_FOOT):
            return None
        limits.append(flank.apex + flank.way * length)
    return limits[0], limits[1]


def _curve(
    ground: Ground,
    outline: Outline,
    flanks: tuple[Flank, Flank],
    limits: tuple[int, int],
    room: tuple[int, int],
    on_flank: bool,
) -> tuple[BackgroundFit | None, bool]:
    """The curve that gives the least uncertain area, and whether it fits well. None if the background does not bend."""
    (start, end), found, smooth = limits, ground.found, ground.smooth
    width, area = flanks[0].half + flanks[1].half, float(outline.above(smooth).sum())
    free = start + 1 - room[0], room[1] + 1 - end
    before, after = (min(math.ceil(width / 2), one - 1) for one in free)
    slope = float(smooth[end] - smooth[start]) / (end - start)
    # How far the signal has left the chord's line, a little way outside each limit.
    off = (
        float(smooth[start - before] - smooth[start]) + slope * before,
        float(smooth[end + after] - smooth[end]) - slope * after,
    )
    sag = (off[0] / before + off[1] / after) * (end - start) ** 2 / 12
    feet = max(flank.share_at(limit) for flank, limit in zip(flanks, limits, strict=True))
    worth = max(_WORTH if on_flank else _WORTH_ALONE, 2 * _FOOT_COST * feet)
    # A real peak's own long feet look like a hump under it, until one looks further out.
    stretches = _STRETCH_WIDTHS if on_flank or outline.sign * sag > 0 else _STRETCH_WIDTHS[2:]
    least, most = sorted(map(abs, off))
    is_bend = most > 3 * found.noise and (off[0] * off[1] > 0 or least < 3 * found.noise)
    if not is_bend or abs(sag) < worth * area or min(free) < 0.7 * stretches[0] * width or sum(free) < _FEWEST_SAMPLES:
        return None, False
    way, curves, tried = 1 if abs(off[0] / before) > abs(off[1] / after) else -1, list[BackgroundFit](), set()
    beside = ground.signal[max(room[0], start - round(width)) : start + 1], ground.signal[end : end + round(width) + 1]
    noise = max(found.sample_noise, fine_deviation(*beside))
    for widths in stretches:
        steep, gentle = max(4, round(widths * width)), max(6, round(2 * widths * width))
        lengths = min(free[0], steep if way > 0 else gentle), min(free[1], gentle if way > 0 else steep)
        if lengths in tried:
            break
        tried.add(lengths)
        curves.append(curve := best_curve(ground.signal, limits, lengths, way, width, noise, len(ground.runs)))
        if curve.doubt < _WORTH * area / 4 or curve.doubt > min(one.doubt for one in curves):
            break
    fitting = [one for one in curves if _BETTER * one.misfit < one.straight and one.doubt < _MOST_DOUBT * abs(sag)]
    return min(fitting or curves, key=lambda one: one.doubt), bool(fitting)


def _is_likely(outline: Outline, curve: BackgroundFit, ground: Ground) -> bool:
    """Whether a curved baseline is plausible: it must not cut through the signal.

    A curve with a maximum or a minimum hidden under the peak must also fit three times better than is usually asked,
    and stay within the range of the signal around the peak.
    """
    above, levels, noise = outline.above(ground.smooth), outline.levels(), ground.found.noise
    if not _UNDERSHOOT * above.max() > -(above.min() + 4 * noise):
        return False
    lowest, highest, ends = float(levels.min()), float(levels.max()), (outline.base_start, outline.base_end)
    turn = max(min(ends) - lowest, highest - max(ends))
    if turn < noise + _TURN * (highest - lowest):
        return True
    around = ground.smooth[max(0, outline.start - 4 * levels.size) : outline.end + 4 * levels.size]
    is_within = around.min() - noise < lowest and highest < around.max() + noise
    return bool(is_within and 3 * _BETTER * curve.misfit < min(curve.straight, turn))
