"""Digital filters. They leave the signal's unit unchanged, and their lengths are in samples.

UniChrom's own filter is unpublished. Ours are sized so that N `points` lower white noise √N times, whatever the kind,
and are tested against figure 29 of UniChrom's verification manual. docs/methods.md gives each window.
"""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from pyfuncs import rolling
from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.trace import Floats

MOST_POINTS, MOST_PASSES = 500, 10
_USUAL_POINTS = 20


class FilterKind(Enum):
    AVERAGE = "average"
    SAVITZKY_GOLAY = "savgol"
    GAUSSIAN = "gaussian"
    MEDIAN = "median"


FILTER_TITLES = {
    FilterKind.AVERAGE: "скользящее среднее",
    FilterKind.SAVITZKY_GOLAY: "Савицкого–Голея",
    FilterKind.GAUSSIAN: "гауссов",
    FilterKind.MEDIAN: "медианный",
}


@dataclass(frozen=True)
class Smoothing:
    """A filter of one kind that lowers white noise √`points` times, as the mean of `points` samples does."""

    kind: FilterKind
    points: int

    def __post_init__(self) -> None:
        if not 2 <= self.points <= MOST_POINTS:
            raise _wrong_points(self.points)

    @classmethod
    def parse(cls, text: str) -> "Smoothing | None":
        """The filter that a text such as `gaussian:20` names. A bare `gaussian` has 20 points; `none` gives None."""
        word, colon, count = (part.strip() for part in text.lower().partition(":"))
        if word in ("none", "нет") and not colon:
            return None
        kinds = {kind.value: kind for kind in FilterKind}
        if word not in kinds:
            message = _(
                "«{text}» is not a filter. Write it like gaussian:20, with one of {known}. For no filter, write none."
            )
            raise ArgumentError(message.format(text=text, known=", ".join(kinds)))
        if colon and not (count.isdecimal() and len(count) < 9):
            raise _wrong_points(count)
        return cls(kinds[word], int(count) if colon else _USUAL_POINTS)

    @property
    def radius(self) -> int:
        """How many samples the window takes on each side of the one being filtered."""
        per_point = {
            FilterKind.AVERAGE: 0.5,
            FilterKind.SAVITZKY_GOLAY: 9 / 8,  # a parabola through w samples leaves 9/(4w) of the variance
            FilterKind.GAUSSIAN: 2 / math.sqrt(math.pi),  # four of its deviations
            FilterKind.MEDIAN: math.pi / 4,  # a median of w samples leaves π/(2w)
        }
        return math.floor(per_point[self.kind] * self.points)

    @property
    def title(self) -> str:
        """The filter's description in Russian, as the protocol prints it."""
        return f"{FILTER_TITLES[self.kind]}, точек: {self.points} (окно {2 * self.radius + 1})"

    def _weights(self) -> Floats:
        radius = self.radius
        offsets = np.arange(-radius, radius + 1, dtype=np.float64)
        if self.kind is FilterKind.GAUSSIAN:
            weights = np.exp(-2 * math.pi * (offsets / self.points) ** 2)
        elif self.kind is FilterKind.SAVITZKY_GOLAY:
            weights = 3 * radius**2 + 3 * radius - 1 - 5 * offsets**2
        else:  # an even count takes half of each end, so that no peak moves
            weights = np.minimum(1, (self.points + 1) / 2 - np.abs(offsets))
        return np.asarray(weights / weights.sum(), dtype=np.float64)

    def apply(self, signal: Floats) -> Floats:
        """The filtered signal, with the same shape (n,) and unit. The module's docstring gives the method."""
        radius = self.radius
        if signal.size <= 2 * radius:
            message = _("The filter's window of {window} samples is longer than the record. Choose fewer points.")
            raise ArgumentError(message.format(window=2 * radius + 1))
        padded = _padded(signal - signal[0], radius)
        if self.kind is FilterKind.MEDIAN:
            from scipy.ndimage import median_filter

            smooth = median_filter(padded, 2 * radius + 1)[radius:-radius]
        else:
            smooth = np.convolve(padded, self._weights(), "valid")
        return np.asarray(smooth + signal[0], dtype=np.float64)


def moving_average(signal: Floats, samples: float, passes: int) -> Floats:
    """The signal after `passes` of a centred moving average, with the same shape (n,) and unit.

    The window is `samples` wide, which may be fractional: its end samples then count in part. A window of one sample or
    less changes nothing. Two passes of 3 s are our reading of LabSolutions' undescribed "Standard" smoothing; see
    docs/methods.md.
    """
    if (radius := math.ceil((samples - 1) / 2 - 1e-9)) < 1:
        return signal
    if signal.size <= 2 * radius:
        message = _("The filter's window of {window} samples is longer than the record. Choose fewer points.")
        raise ArgumentError(message.format(window=2 * radius + 1))
    weights = np.minimum(1, (samples + 1) / 2 - np.abs(np.arange(-radius, radius + 1)))
    level = signal - signal[0]
    for _pass in range(passes):
        level = np.convolve(_padded(level, radius), weights / weights.sum(), "valid")
    return np.asarray(level + signal[0], dtype=np.float64)


def _padded(signal: Floats, radius: int) -> Floats:
    return np.concatenate([_beyond(signal, radius)[::-1], signal, _beyond(signal[::-1], radius)])


def _beyond(signal: Floats, radius: int) -> Floats:
    """Samples to pad the record's start with, nearest first. They mirror the noise and continue the slope."""
    return signal[1 : radius + 1] - 2 * rolling.slope(signal[: 2 * radius + 1]) * np.arange(1, radius + 1)


def _wrong_points(points: object) -> ArgumentError:
    message = _("A filter takes from 2 to {most} points, not «{points}».")
    return ArgumentError(message.format(most=MOST_POINTS, points=points))
