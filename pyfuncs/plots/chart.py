"""What every picture has: axes with decimal commas, a caption, and labels that keep clear of one another."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pyfuncs.peaks import Peak
from pyfuncs.trace import Floats
from pyfuncs.units import russian_name

SIGNAL, BASELINE = "#1f3864", "#c00000"
POINTS_PER_INCH = 72

_DPI = 150
_LABEL_PT = 7
Rectangle = tuple[float, float, float, float]
"""Left, bottom, right and top, in points."""


def envelope(times: Floats, signal: Floats, columns: int) -> tuple[Floats, Floats]:
    """At most a few points a pixel column, keeping each column's extremes."""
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
    """A box for each label, given as its point and its width; None where no place nearby is free. First come first."""
    height, boxes = _LABEL_PT + 1.5, list[Rectangle | None]()
    for x, y, width in wanted:
        y = min(max(y, frame[1]), frame[3] - height)
        places = [
            (left, y + row * height, left + width, y + (row + 1) * height)
            for row in (0, 1, -1, 2, -2, 3, -3, -4, -5)
            for left in (x + 3, x - 3 - width)
        ]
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


class Chart:
    """Times are given to it in seconds, and shown in the workbook's unit."""

    def __init__(
        self, size_pt: tuple[float, float], times_s: tuple[float, float], levels: tuple[float, float], unit_s: float
    ) -> None:
        from matplotlib.figure import Figure

        self._size_pt, self._unit_s = size_pt, unit_s
        self._figure = Figure((size_pt[0] / POINTS_PER_INCH, size_pt[1] / POINTS_PER_INCH), dpi=_DPI)
        self.axes: Any = self._figure.add_axes((0, 0, 1, 1))
        self._span = (levels[1] - levels[0]) or abs(levels[1]) or 1.0
        limits = levels[0] - 0.06 * self._span, levels[1] + 0.12 * self._span
        self.axes.set(xlim=[at / unit_s for at in times_s], ylim=limits)
        self._labels: list[tuple[str, float, float, str]] = []

    def plot(self, times_s: Floats, levels: Floats, style: str = "-", **look: object) -> None:
        self.axes.plot(times_s / self._unit_s, levels, style, **{"linewidth": 0.6, "markersize": 5, "mew": 0.6} | look)

    def fill(self, times_s: Floats, low: Floats, high: Floats, color: str) -> None:
        self.axes.fill_between(times_s / self._unit_s, low, high, color=color, linewidth=0)

    def baselines(self, peaks: Sequence[Peak], color: str = BASELINE) -> None:
        """Each with a tick at both limits."""
        times = [np.linspace(peak.start_s, peak.end_s, len(peak.bend) + 2) for peak in peaks]
        self.plot(*joined((own, peak.baseline_at(own)) for own, peak in zip(times, peaks, strict=True)), color=color)
        ends = np.array([(p.start_s, p.base_start, p.end_s, p.base_end) for p in peaks]).reshape(-1, 2)
        self.plot(ends[:, 0], ends[:, 1], "|", color=color)

    def label(self, text: str, time_s: float, level: float, color: str = "black") -> None:
        """Those given first get the best places."""
        self._labels.append((text, time_s / self._unit_s, level, color))

    def png(self, caption: str, unit: str) -> bytes:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.ticker import FuncFormatter, MaxNLocator

        def with_comma(value: float, _position: int) -> str:
            return f"{0.0 if abs(value) < 1e-9 * self._span else value:.10g}".replace(".", ",").replace("-", "−")

        axes, (width_pt, height_pt), canvas = self.axes, self._size_pt, FigureCanvasAgg(self._figure)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(with_comma))
        axes.tick_params(labelsize=6.5, length=2, pad=1.5)
        axes.grid(color="#e0e0e0", linewidth=0.4)
        axes.set_xlabel("Время, мин" if self._unit_s == 60 else "Время, с", fontsize=7, labelpad=1)
        axes.set_ylabel(f"Сигнал, {russian_name(unit)}", fontsize=7, labelpad=2, parse_math=False)
        self._figure.text(0.5, 1 - 4 / height_pt, caption[:120], ha="center", va="top", fontsize=7.5, parse_math=False)
        digits = max(len(with_comma(tick, 0)) for tick in axes.get_yticks())
        left, bottom = min(0.5, (17 + 4.2 * digits) / width_pt), min(0.4, 23 / height_pt)
        top = min(0.3, (16 if caption else 5) / height_pt)
        axes.set_position((left, bottom, 1 - left - min(0.1, 9 / width_pt), 1 - bottom - top))
        self._write_labels(canvas.get_renderer())  # type: ignore[no-untyped-call]
        image = io.BytesIO()
        canvas.print_png(image, metadata={"Software": None})  # type: ignore[no-untyped-call]
        return image.getvalue()

    def _write_labels(self, renderer: Any) -> None:
        """A label that has had to move away gets a line to its peak."""
        from matplotlib.font_manager import FontProperties

        axes, scale, font = self.axes, POINTS_PER_INCH / _DPI, FontProperties(size=_LABEL_PT)
        wanted = [
            (
                *scale * axes.transData.transform((x, y)),
                scale * renderer.get_text_width_height_descent(text, font, False)[0] + 2,
            )
            for text, x, y, _color in self._labels
        ]
        to_data = axes.transData.inverted().transform
        boxes = clear_places(wanted, tuple(scale * axes.bbox.extents))
        for (text, _x, _y, color), (x, y, _width), box in zip(self._labels, wanted, boxes, strict=True):
            if box:
                ground = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0}
                corner = to_data((box[0] / scale, box[1] / scale))
                axes.text(*corner, text, va="bottom", font=font, color=color, parse_math=False, bbox=ground)
            if box and box[1] > y + 1:
                ends = to_data(np.array(((x, y), (box[0] if box[0] > x else box[2], box[1] + 2))) / scale)
                axes.plot(*ends.T, color="#808080", linewidth=0.3, scalex=False, scaley=False)
