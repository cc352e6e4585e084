"""The runs of a series over one another, around one peak."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from pyfuncs.layers import Layer
from pyfuncs.peaks import Peak
from pyfuncs.peaks.naming import index_of
from pyfuncs.plots.chart import BASELINE, SIGNAL, Chart, envelope, joined

_LEFT_OUT = "#e07b00"
_MARGIN = 0.25  # of the peak's span, on each side


def draw_overlay(
    counted: Mapping[int, Layer],
    left_out: Mapping[int, Layer],
    name: str,
    size_pt: tuple[float, float],
    time_unit_s: float = 1.0,
    power: int = 0,
    role_of: Callable[[int], str] = lambda _number: "",
) -> bytes | None:
    """A PNG of the runs around the named peak, each with its baseline. None if no run has the peak.

    The runs that are `left_out` are dashed and labelled.
    """
    layers = {**counted, **left_out}
    peaks = {n: one.measured[at] for n, one in layers.items() if (at := index_of(one.peaks, name)) is not None}
    if not peaks:
        return None
    first_s, last_s = min(_span(peak)[0] for peak in peaks.values()), max(_span(peak)[1] for peak in peaks.values())
    times_s = first_s - _MARGIN * (last_s - first_s), last_s + _MARGIN * (last_s - first_s)
    lines = {}
    for number, layer in layers.items():
        times = layer.trace.times_s
        if (inside := (times >= times_s[0]) & (times <= times_s[1])).sum() > 1:
            lines[number] = envelope(times[inside], layer.trace.signal[inside], int(size_pt[0]))
    # A solvent's front at the picture's edge must not set its scale.
    own = np.concatenate([levels[(at >= first_s) & (at <= last_s)] for at, levels in lines.values()])
    drawn = {number: peak for number, peak in peaks.items() if math.isfinite(peak.base_start + peak.base_end)}
    own = np.concatenate(
        [own, *(peak.baseline_at(np.linspace(peak.start_s, peak.end_s, 9)) for peak in drawn.values())]
    )
    caption = f"{name[:40]}: все вводы"
    if left_out:
        caption += "; пунктир — не учтённые"
    chart = Chart(
        size_pt,
        times_s,
        (float(own.min()), float(own.max())),
        time_unit_s,
        caption if size_pt[0] > 250 else name[:40],
        power,
    )
    for numbers, color, under in ((counted, SIGNAL, BASELINE), (left_out, _LEFT_OUT, _LEFT_OUT)):
        chart.plot(*joined(lines[n] for n in numbers if n in lines), color, 0.5, is_dashed=numbers is left_out)
        chart.baselines([drawn[n] for n in numbers if n in drawn], under)
        chart.baselines([one for n in numbers if n in drawn for one in _riders(layers[n], drawn[n])], under)
    for number in (number for number in left_out if number in lines):
        at_s = peaks[number].time_s if number in peaks else (first_s + last_s) / 2
        chart.label(role_of(number) or f"слой {number}", at_s, float(np.interp(at_s, *lines[number])), _LEFT_OUT)
    return chart.png(layers[next(iter(peaks))].unit)


def _span(peak: Peak) -> tuple[float, float]:
    """A peak's limits in seconds, estimated if the vendor's table gives none."""
    if math.isfinite(peak.start_s + peak.end_s):
        return peak.start_s, peak.end_s
    reach_s = 3 * peak.half_width_s if peak.half_width_s > 0 else 0.05 * abs(peak.time_s) + 1
    return peak.time_s - reach_s, peak.time_s + reach_s


def _riders(layer: Layer, host: Peak) -> list[Peak]:
    inside = (one for one in layer.peaks if host.start_s < one.start_s and one.end_s < host.end_s)
    return [one for one in inside if math.isfinite(one.base_start + one.base_end)]
