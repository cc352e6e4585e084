"""What every picture has: axes with decimal commas, a caption, and labels that keep clear of one another."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from pyfuncs.peaks import Peak
from pyfuncs.plots.canvas import Canvas, Rectangle, text_width
from pyfuncs.trace import Floats
from pyfuncs.units import russian_name

SIGNAL, BASELINE = "#1f3864", "#c00000"

_GRID = "#e0e0e0"
_LABEL_PT, _TICK_PT, _GAP_PT = 8, 8, 3


def envelope(times: Floats, signal: Floats, columns: int) -> tuple[Floats, Floats]:
    """The signal thinned to a few points for each pixel column, keeping each column's extremes."""
    if signal.size <= 4 * columns:
        return times, signal
    starts = np.linspace(0, signal.size, 2 * columns, endpoint=False).astype(int)
    extremes = np.column_stack([np.minimum.reduceat(signal, starts), np.maximum.reduceat(signal, starts)])
    return np.repeat(times[starts], 2), extremes.ravel()


def joined(lines: Iterable[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Many lines as one with gaps, which is drawn far faster."""
    pieces = [np.column_stack((np.array(line), (math.nan, math.nan))) for line in lines]
    times, levels = np.concatenate(pieces, axis=1) if pieces else np.zeros((2, 0))
    return times, levels


def clear_places(wanted: Sequence[tuple[float, float, float]], frame: Rectangle) -> list[Rectangle | None]:
    """A free box for each label, given as its point and its width, or None. Earlier labels get the better places.

    A place over or under another label's point comes last, since it would seem to name that peak.
    """
    height, boxes = _LABEL_PT + 1.5, list[Rectangle | None]()
    for x, y, width in wanted:
        y = min(max(y, frame[1]), frame[3] - height)
        places = [
            (left, y + row * height, left + width, y + (row + 1) * height)
            for gap in (_GAP_PT, _GAP_PT + width / 2, _GAP_PT + width)
            for row in (0, 1, -1, 2, -2, 3, -3, -4, -5)
            for left in (x + gap, x - gap - width)
        ]
        others = [at for at, _y, _width in wanted if abs(at - x) > _GAP_PT]
        places.sort(key=lambda one: any(one[0] - _GAP_PT < at < one[2] + _GAP_PT for at in others))
        free = (
            one
            for one in places
            if frame[0] <= one[0] and one[2] <= frame[2] and frame[1] <= one[1] and one[3] <= frame[3]
            if not any(
                box and one[0] < box[2] and box[0] < one[2] and one[1] < box[3] and box[1] < one[3] for box in boxes
            )
        )
        boxes.append(next(free, None))
    return boxes


def ticks(low: float, high: float, steps: float = 5) -> list[float]:
    """Round values from `low` to `high`, at most so many `steps` apart.

    >>> ticks(-0.1, 1.1), ticks(178, 186)
    ([0.0, 0.5, 1.0], [178.0, 180.0, 182.0, 184.0, 186.0])
    """
    power = math.floor(math.log10((high - low) / steps))
    digit = next(digit for digit in (1, 2, 5, 10) if digit * 10.0**power >= (high - low) / steps)
    step = digit * 10.0**power
    return [float(f"{digit * count}e{power}") for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _with_comma(value: float) -> str:
    return f"{value:.10g}".replace(".", ",").replace("-", "−")


class Chart:
    """A chart of a signal. Times are given to it in seconds, and shown in the workbook's unit."""

    def __init__(
        self,
        size_pt: tuple[float, float],
        times_s: tuple[float, float],
        levels: tuple[float, float],
        unit_s: float,
        caption: str,
        power: int = 0,
    ) -> None:
        """Levels are given in the signal's unit, and shown in that × 10^`power`."""
        self._power, self._step = power, 10.0**power
        span = max(levels[1] - levels[0], 1e-9 * abs(levels[1])) if levels[1] > levels[0] else abs(levels[1]) or 1.0
        self._times, self._levels = times_s, (levels[0] - 0.06 * span, levels[1] + 0.12 * span)
        self._size_pt, self._unit_s, self._caption = size_pt, unit_s, caption[:120]
        self._ticks = (
            ticks(times_s[0] / unit_s, times_s[1] / unit_s, max(5, size_pt[0] / 45)),
            ticks(*(level / self._step for level in self._levels)),
        )
        (width, height), digits = size_pt, max(text_width(_with_comma(tick), _TICK_PT) for tick in self._ticks[1])
        right, top = width - min(width / 10, 9), height - min(0.3 * height, 16 if caption else 5)
        self._frame: Rectangle = min(width / 2, 16 + digits), min(0.4 * height, 23), right, top
        self._canvas = Canvas(*size_pt)
        self._labels: list[tuple[str, float, float, str]] = []
        for x in self._x(unit_s * np.array(self._ticks[0])):
            self._stroke(x, 0, x, height, _GRID, 0.4)
        for y in self._y(self._step * np.array(self._ticks[1])):
            self._stroke(0, y, width, y, _GRID, 0.4)

    def _x(self, times_s: Floats) -> Floats:
        return self._frame[0] + (times_s - self._times[0]) * (self._frame[2] - self._frame[0]) / (
            self._times[1] - self._times[0]
        )

    def _y(self, levels: Floats) -> Floats:
        return self._frame[1] + (levels - self._levels[0]) * (self._frame[3] - self._frame[1]) / (
            self._levels[1] - self._levels[0]
        )

    def _stroke(self, x0: float, y0: float, x1: float, y1: float, color: str = "black", width_pt: float = 0.6) -> None:
        self._canvas.line(np.array((x0, x1)), np.array((y0, y1)), color, width_pt)

    def plot(self, times_s: Floats, levels: Floats, color: str, width_pt: float = 0.6, is_dashed: bool = False) -> None:
        self._canvas.line(self._x(times_s), self._y(levels), color, width_pt, is_dashed)

    def marks(self, times_s: Floats, levels: Floats, color: str) -> None:
        for x, y in zip(self._x(times_s), self._y(levels), strict=True):
            self._stroke(x, y - 2.5, x, y + 2.5, color)

    def dots(self, times_s: Floats, levels: Floats, color: str) -> None:
        for x, y in zip(self._x(times_s), self._y(levels), strict=True):
            self._canvas.box((x - 1.8, y - 1.8, x + 1.8, y + 1.8), color)

    def fill(self, times_s: Floats, low: Floats, high: Floats, color: str) -> None:
        self._canvas.polygon(self._x(np.append(times_s, times_s[::-1])), self._y(np.append(low, high[::-1])), color)

    def baselines(self, peaks: Sequence[Peak], color: str = BASELINE) -> None:
        """Draw the peaks' baselines, each with a tick at both limits."""
        times = [np.linspace(peak.start_s, peak.end_s, len(peak.bend) + 2) for peak in peaks]
        self.plot(*joined((own, peak.baseline_at(own)) for own, peak in zip(times, peaks, strict=True)), color)
        ends = np.array([(p.start_s, p.base_start, p.end_s, p.base_end) for p in peaks]).reshape(-1, 2)
        self.marks(ends[:, 0], ends[:, 1], color)

    def label(self, text: str, time_s: float, level: float, color: str = "black") -> None:
        """Add a label at a point. Earlier labels get the better places."""
        self._labels.append((text, float(self._x(np.array(time_s))), float(self._y(np.array(level))), color))

    def png(self, unit: str) -> bytes:
        time = "Время, мин" if self._unit_s == 60 else "Время, с"
        return self.titled_png(time, f"Сигнал, {russian_name(unit, shift=self._power)}")

    def titled_png(self, x_title: str, y_title: str) -> bytes:
        canvas, (left, bottom, right, top), (width, height) = self._canvas, self._frame, self._size_pt
        for margin in ((0, 0, left, height), (right, 0, width, height), (0, 0, width, bottom), (0, top, width, height)):
            canvas.box(margin, "white")
        canvas.upright_text(y_title[:60], (bottom + top) / 2, _LABEL_PT)
        canvas.text(x_title[:120], (left + right) / 2, 2, _LABEL_PT, "md")
        canvas.text(self._caption, width / 2, height - 3, 7.5, "ma")
        canvas.line(
            np.array((left, right, right, left, left)), np.array((bottom, bottom, top, top, bottom)), "black", 0.6
        )
        for tick, x in zip(self._ticks[0], self._x(self._unit_s * np.array(self._ticks[0])), strict=True):
            self._stroke(x, bottom, x, bottom - 2)
            canvas.text(_with_comma(tick), x, bottom - 3, _TICK_PT, "ma")
        for tick, y in zip(self._ticks[1], self._y(self._step * np.array(self._ticks[1])), strict=True):
            self._stroke(left, y, left - 2, y)
            canvas.text(_with_comma(tick), left - 3.5, y, _TICK_PT, "rm")
        self._write_labels()
        return canvas.png()

    def _write_labels(self) -> None:
        """A label that has had to move away gets a line to its peak."""
        wanted = [(x, y, text_width(text, _LABEL_PT) + 2) for text, x, y, _color in self._labels]
        for (text, x, y, color), box in zip(self._labels, clear_places(wanted, self._frame), strict=True):
            if box:
                self._canvas.box(box, "#ffffffb0")
                self._canvas.text(text, box[0], box[1], _LABEL_PT, "ld", color)
            if box and y >= self._frame[1] and max(box[1] - y - 1, box[0] - x - 4, x - box[2] - 4) > 0:
                self._stroke(x, y, box[0] if box[0] > x else box[2], box[1] + 2, "#808080", 0.3)
