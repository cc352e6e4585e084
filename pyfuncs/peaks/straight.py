"""A straight baseline, on stretches as long as the signal allows."""

import math

import numpy as np

from pyfuncs.peaks.background import Footing
from pyfuncs.peaks.flank_model import FOOT
from pyfuncs.peaks.ground import Ground
from pyfuncs.peaks.limits import FLAT, Span
from pyfuncs.peaks.outline import Outline
from pyfuncs.trace import Floats

_QUIET = 2e-4  # of the area or the height: less noise than this is not worth lowering
_SHIFT = 0.002  # of the area: what all runs of a series may lose alike for the sake of less scatter
_LINE_WIDTHS = (2, 6, 18)  # the longer stretches that are tried, in half-widths


def straight(ground: Ground, peaks: list[Span], room: tuple[int, int]) -> Outline:
    """The peaks' outline over a straight baseline. Its limits stay within `room`."""
    found, sign, height = ground.found, peaks[0].sign, min(span.height for span in peaks)
    chord = ground.tangent(
        ground.chord(sign, peaks[0].start, peaks[-1].end), peaks, max(2 * found.noise, FLAT * height)
    )
    start, end = feet = chord.start, chord.end
    flanks = ground.flanks(chord, peaks) if ground.noise > _QUIET * height else None
    if flanks:
        feet = max(room[0], flanks[0].foot(2 * FOOT)), min(room[1], flanks[1].foot(2 * FOOT))
        start, end = _at_feet(ground, chord, feet) if len(ground.runs) > 1 else (start, end)
    radii = []
    for at, span in ((start, peaks[0]), (end, peaks[-1])):
        radius = min(span.width // 2, at, ground.signal.size - 1 - at)
        mean = float(ground.signal[at - radius : at + radius + 1].sum()) / (2 * radius + 1)
        radii.append(radius if abs(mean - ground.smooth[at]) < 3 * found.noise else round(1.4 * int(found.width / 10)))
    footing = Footing.around(start, end, (radii[0], radii[1]), ground.signal.size)
    if flanks:
        footing = Footing(
            footing.before[footing.before <= max(start, feet[0])], footing.after[footing.after >= min(end, feet[1])]
        )
    return Outline.on(_lengthened(ground, footing, chord, (start, end), peaks), ground.signal, sign, start, end)


def _at_feet(ground: Ground, chord: Outline, feet: tuple[int, int]) -> tuple[int, int]:
    """A series' limits, moved out to feet that noise hides, or in to the feet if only noise lies beyond them."""
    start, end = min(chord.start, feet[0]), max(chord.end, feet[1])
    wide = ground.chord(chord.sign, start, end)
    above = wide.above(ground.smooth)
    if above.min() < -4 * ground.found.noise:
        return chord.start, chord.end
    if feet[1] - feet[0] < 3:
        return start, end
    lost = above.sum() - ground.chord(chord.sign, *feet).above(ground.smooth).sum()
    return feet if lost < 2 * _SHIFT * above.sum() + 2 * ground.found.noise * above.size else (start, end)


def _lengthened(
    ground: Ground, footing: Footing, chord: Outline, limits: tuple[int, int], peaks: list[Span]
) -> Footing:
    """The footing lengthened to lower its noise, for as long as the baseline moves by no more than that noise."""
    (start, end), count = limits, len(ground.runs)
    width, height = min(span.width for span in peaks), min(span.height for span in peaks)
    scatter = _QUIET * height * width / (end - start)
    shift = scatter if count == 1 else _SHIFT / _QUIET * scatter
    earlier: list[tuple[Floats, float]] = []

    def levels(one: Footing) -> Floats:
        first, second = (float(side.sum()) / side.size for side in (one.before, one.after))
        low, high = (ground.runs[:, side].sum(axis=1) / side.size for side in (one.before, one.after))
        middle: Floats = low + (high - low) * ((start + end) / 2 - first) / (second - first)
        return middle

    for widths in _LINE_WIDTHS:
        error = ground.noise * math.sqrt(1 / footing.before.size + 1 / footing.after.size) / 2
        if error <= scatter:
            break
        before, after = (
            np.arange(max(0, start - widths * width), start + 1),
            np.arange(end, min(ground.bare.size, end + widths * width)),
        )
        before, after = (
            before[ground.bare[before] | (before >= chord.start)],
            after[ground.bare[after] | (after <= chord.end)],
        )
        longer = Footing(max(before, footing.before, key=len), max(after, footing.after, key=len))
        earlier.append((levels(footing), error))
        level = levels(longer)
        for old, error in earlier:
            moves = level - old
            mean = float(moves.sum()) / count
            if (
                abs(mean) > 3 * error / math.sqrt(count) + shift
                or math.sqrt(max(0.0, float(moves @ moves) / count - mean**2)) > 2 * error + scatter
            ):
                return footing
        footing = longer
    return footing
