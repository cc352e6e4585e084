"""Whether a record is sampled too coarsely for its peaks."""

import math
from collections.abc import Sequence

import numpy as np

from pyfuncs.i18n import _
from pyfuncs.peaks.model import Peak, State
from pyfuncs.peaks.noise_levels import without_spikes
from pyfuncs.trace import Floats, Trace

_NOTABLE = 0.2  # of the tallest peak
_ONE_WAY = 4  # times more scattered than its lows are the highs of narrow peaks, and never those of noise


def sampling_warning(trace: Trace, peaks: Sequence[Peak]) -> str:
    """A warning that the trace is sampled too coarsely for its main `peaks`, or an empty text.

    A peak of one or two samples cannot be told from a spike, nor a row of such peaks from noise.
    """
    least = _NOTABLE * max((abs(peak.height) for peak in peaks), default=0.0)
    coarse = [peak.time_s for peak in peaks if State.COARSE in peak.state and abs(peak.height) >= least]
    spikes = np.abs(trace.signal - without_spikes(trace.signal))
    if coarse:
        problem = _("too few samples lie across the peak at {time:.1f} s, so its figures may be wrong.")
    elif spikes.max() > least:
        problem = _("the jump at {time:.1f} s is too narrow for a peak, and is taken for a spike.")
        coarse = [trace.time_at(int(spikes.argmax()))]
    elif not peaks and _leaps_one_way(trace.signal):
        problem, coarse = _("no peaks were found, but single samples stand out as very narrow peaks would."), [math.nan]
    else:
        return ""
    advice = _("If the signal is sampled too coarsely (every {step:g} s), record or export it at a higher rate.")
    return f"{problem.format(time=coarse[0])} {advice.format(step=trace.dt_s)}"


def _leaps_one_way(signal: Floats) -> bool:
    """Whether the signal looks like narrow peaks on a common baseline. In noise, minima scatter as much as maxima."""
    if signal.size < 12:
        return False
    inner, steps = signal[1:-1], np.diff(signal)
    lows, highs = inner[(steps[:-1] < 0) & (steps[1:] > 0)], inner[(steps[:-1] > 0) & (steps[1:] < 0)]
    if min(lows.size, highs.size) < 4:
        return False
    spreads = sorted(float(np.abs(np.diff(turns)).mean()) for turns in (lows, highs))
    return spreads[1] > _ONE_WAY * spreads[0]
