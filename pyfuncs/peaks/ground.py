"""The working signal on which baselines are drawn, and the chords and flanks from which each baseline starts."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyfuncs.peaks.estimates import Estimates
from pyfuncs.peaks.flank_model import Flank
from pyfuncs.peaks.limits import Span
from pyfuncs.peaks.noise_levels import quiet_deviation, smoothed
from pyfuncs.peaks.outline import Outline
from pyfuncs.quantiles import median
from pyfuncs.trace import Floats

_LOW = 0.04  # of the height: over a curve that fits, a flank can be read down to here
_CLEAR = 10  # noise deviations, which that level must stand above
_WHITE = 1.5  # times the noise of the samples: a baseline that moves less over a peak's width does not wander


@dataclass(frozen=True)
class Ground:
    """The working signal while baselines are drawn. Each rider is taken out of `signal` and `smooth` when skimmed.

    `signal` is the mean of `runs`, shape (runs, samples), which will each get a baseline of the same shape. `bare`
    marks the samples outside all peaks.
    """

    found: Estimates
    signal: Floats
    smooth: Floats
    runs: Floats
    bare: NDArray[np.bool_]
    noise: float
    """The deviation of one run's samples that a longer stretch of baseline would average out.

    It is 0 for a single run whose baseline wanders, since only a series can tell whether the wander averages out.
    """

    @classmethod
    def of(cls, found: Estimates, signal: Floats, runs: Floats | None, spans: list[Span]) -> "Ground":
        bare = np.ones(signal.size, dtype=bool)
        for span in spans:
            bare[span.start + 1 : span.end] = False
        if runs is None:
            is_white = found.noise < _WHITE * found.sample_noise or found.noise == found.floor
            noise = found.sample_noise if is_white else 0.0
            return cls(found, signal.copy(), found.smooth.copy(), signal[None], bare, noise)
        fast = median([quiet_deviation(run) for run in runs])
        slow = median([quiet_deviation(smoothed(run, found.width), max(16, round(2 * found.width))) for run in runs])
        noise = max(found.floor, float(fast), float(slow) * math.sqrt(found.width / 3))
        return cls(found, signal.copy(), found.smooth.copy(), runs, bare, noise)

    def chord(self, sign: int, start: int, end: int) -> Outline:
        return Outline(sign, start, end, float(self.smooth[start]), float(self.smooth[end]))

    def tangent(self, chord: Outline, peaks: list[Span], slack: float) -> Outline:
        """The chord with its ends moved inwards until the signal no longer dips under it by more than `slack`.

        The worse end moves first, because while it is high on a flank the other end cannot be judged.
        """
        for _attempt in range(12):
            above = chord.above(self.smooth)
            start = int(above[: peaks[0].apex - chord.start].argmin())
            end = peaks[-1].apex + 1 - chord.start + int(above[peaks[-1].apex + 1 - chord.start :].argmin())
            if min(above[start], above[end]) >= -slack:
                break
            limits = (chord.start + start, chord.end) if above[start] < above[end] else (chord.start, chord.start + end)
            if limits == (chord.start, chord.end):
                break
            chord = self.chord(chord.sign, *limits)
        return chord

    def flanks(self, outline: Outline, peaks: list[Span]) -> tuple[Flank, Flank] | None:
        """The outer flanks of these peaks over the outline's baseline."""
        above = outline.above(self.smooth)
        middle = (peaks[0].apex + peaks[-1].apex) // 2 - outline.start
        first = int(above[: (peaks[0].end - outline.start if peaks[1:] else above.size) + 1].argmax())
        last = first if not peaks[1:] else max(middle, peaks[-1].start - outline.start)
        last += int(above[last:].argmax())
        if not (above[first] > 0 and above[last] > 0):
            return None
        clear = outline.bend and _LOW * min(above[first], above[last]) > _CLEAR * self.found.noise
        sides = above[first::-1], above[last:]
        front, back = (Flank.of(side, 0.3, _LOW) if clear else Flank.of(side) for side in sides)
        return front.at(outline.start + first, -1), back.at(outline.start + last, 1)
