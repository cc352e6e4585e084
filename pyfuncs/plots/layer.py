"""One layer with its peaks."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pyfuncs.errors import XlchromError
from pyfuncs.fragments import chord, whole_part
from pyfuncs.layers import Layer
from pyfuncs.peaks import Peak, State
from pyfuncs.plots.chart import BASELINE, SIGNAL, Chart, envelope
from pyfuncs.trace import Trace

_MOST_PEAKS = 60
_REVIEW_PT = 600, 240  # a picture this wide or this tall shows each peak's index
_FILL = "#bdd7ee"


def _visible(layer: Layer, shown: Trace) -> list[Peak]:
    """The peaks worth marking, even if only a part of each is shown. On a record of bare baseline that is none."""
    inside = [peak for peak in layer.measured if shown.t0_s < peak.end_s and peak.start_s < shown.t_last_s]
    drawn = [peak for peak in inside if math.isfinite(peak.base_start + peak.base_end + peak.height)]
    least = 0.01 * float(np.ptp(shown.signal))
    chosen = [peak for peak in drawn if peak.name or State.MANUAL in peak.state]
    tall = [peak for peak in drawn if peak not in chosen and abs(peak.height) > least]
    return (chosen + tall)[:_MOST_PEAKS] if chosen or len(tall) < 12 else []


def _label(index: int, peak: Peak, numbered: bool) -> str:
    return f"{index} {peak.name[:40]}".strip() if numbered else peak.name[:40]


def _mark(chart: Chart, trace: Trace, peaks: Sequence[Peak], spans_s: Sequence[tuple[float, float]]) -> None:
    lines = []
    for peak in (one for one in peaks if one.half_width_s > 0):
        part = trace.part(peak.start_s, peak.end_s)
        is_under = (part.signal - peak.baseline_at(part.times_s)) / peak.height < 0.5
        start_s = part.times_s[is_under & (part.times_s < peak.time_s)].max(initial=peak.start_s)
        ends = np.array((start_s, start_s + peak.half_width_s)) + trace.dt_s / 2
        lines.append((ends, peak.baseline_at(ends) + peak.height / 2))
    for begin_s, end_s in spans_s:
        with suppress(XlchromError):
            part = whole_part(trace, begin_s, end_s)
            lines.append((part.times_s[[0, -1]], chord(part)[[0, -1]]))
    for ends, levels in lines:
        chart.plot(ends, levels, BASELINE, 1.0)
        chart.marks(ends, levels, BASELINE)


def draw_layer(
    layer: Layer,
    caption: str,
    width_pt: float,
    height_pt: float,
    time_unit_s: float = 1.0,
    fragment_s: tuple[float, float] = (0.0, 0.0),
    power: int = 0,
    spans_s: Sequence[tuple[float, float]] | None = None,
) -> bytes:
    """The chromatogram with each peak's baseline and limits; named peaks are filled and labelled.

    Where a solvent dwarfs the named peaks, the scale follows the named peaks. With `spans_s`, even none, only
    the named peaks are drawn, with their half-widths; and each span gets the line through its ends.
    """
    trace = layer.trace.part(*fragment_s)
    times = trace.times_s
    low, high = float(trace.signal.min()), float(trace.signal.max())
    peaks = _visible(layer, trace)
    named = [peak for peak in peaks if peak.name]
    peaks = peaks if spans_s is None else named
    for peak in named:  # a zoom into a peak's top still shows what it stands on
        levels = peak.baseline_at(np.clip(times[[0, -1]], peak.start_s, peak.end_s))
        low, high = min(low, float(levels.min())), max(high, float(levels.max()))
    if named and high - low > 5 * (tallest := max(abs(peak.height) for peak in named)):
        low = max(
            low,
            min(min(peak.base_start, peak.base_end) + min(peak.height, 0) for peak in named) - tallest / 4,
        )
        high = min(
            high,
            max(max(peak.base_start, peak.base_end) + max(peak.height, 0) for peak in named) + tallest / 2,
        )
    chart = Chart((width_pt, height_pt), (times[0], times[-1]), (low, high), time_unit_s, caption, power)
    is_review = width_pt >= _REVIEW_PT[0] or height_pt >= _REVIEW_PT[1]
    for peak in named:
        inside = slice(max(0, round(trace.position_of(peak.start_s))), round(trace.position_of(peak.end_s)) + 1)
        chart.fill(times[inside], peak.baseline_at(times[inside]), trace.signal[inside], _FILL)
    chart.plot(*envelope(times, trace.signal, int(width_pt * 2)), SIGNAL)
    chart.baselines(peaks)
    if spans_s is not None:
        _mark(chart, layer.trace, named, spans_s)
    for index, peak in sorted(enumerate(layer.measured), key=lambda one: (not one[1].name, -abs(one[1].height))):
        theirs = State.VENDOR in peak.state and trace.t0_s <= peak.time_s <= trace.t_last_s
        if theirs and (peak.name or is_review):  # the vendor's baseline is not known
            limits = np.array([at for at in (peak.start_s, peak.end_s) if math.isfinite(at)])
            chart.marks(limits, np.interp(limits, times, trace.signal), BASELINE)
        is_shown = theirs or (peak in peaks and trace.t0_s <= peak.time_s <= trace.t_last_s)
        if is_shown and (label := _label(index, peak, is_review)):
            chart.label(label, peak.time_s, float(trace.signal[round(trace.position_of(peak.time_s))]))
    return chart.png(layer.unit)
