"""One peak integrated in the same way in all runs of a series.

The runs' mean decides, once, how the peak is parted from its neighbours and where its baseline is fitted. Each run then
gets those limits at its own time and width, and a baseline of that shape fitted to its own samples. No run's size
enters another's area, so the real scatter is not reduced.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyfuncs.peaks.background import Footing
from pyfuncs.peaks.estimates import Estimates, survey
from pyfuncs.peaks.measure import measure_all
from pyfuncs.peaks.model import Peak, State
from pyfuncs.peaks.noise_levels import noise_floor, quiet_deviation, smoothed
from pyfuncs.peaks.outline import Outline, bend_of, knots
from pyfuncs.peaks.outlining import outlines_of, skimmed
from pyfuncs.peaks.overlay import Match, Overlay, cleaned, match, overlay
from pyfuncs.peaks.settings import Integration
from pyfuncs.peaks.shoulders import find_shoulders
from pyfuncs.trace import Floats, Trace

FEWEST_RUNS = 2

_UNLIKE = 0.08  # a run whose shape misses the mean's by this share of the height, and far more than the others do
_FAR_MORE = 4  # times their median, is integrated alone
_OVERHANG = 0.15  # of its span may a peak reach beyond a record
_MINOR = 0.25  # of its host: a plainer integrator would leave such a rider in
_OTHER_LIMITS = {False: 0.85, True: 0.7}  # of their distance from the apex, for a straight and a curved baseline


@dataclass(frozen=True)
class Replicate:
    """A chromatogram, and the peak in it as it was found alone."""

    trace: Trace
    peak: Peak


@dataclass(frozen=True)
class Integrated:
    """A run's peak, with the `neighbours` that were skimmed from it or share its baseline."""

    peak: Peak
    neighbours: tuple[Peak, ...]


@dataclass(frozen=True)
class Method:
    """How a series' peak was integrated.

    Its baseline is `curved` or straight. It `carries` riders or not, and is `dropped` if a drop line parts it from a
    neighbour.
    """

    curved: bool
    skimmed: bool
    """The peak is skimmed from a neighbour's flank."""
    carries: bool
    dropped: bool


@dataclass(frozen=True)
class _Part:
    """A peak of the mean. Positions are on the overlay's grid."""

    outline: Outline
    apex: float
    width: float

    @property
    def footing(self) -> Footing:
        assert self.outline.footing
        return self.outline.footing


def integrate_series(
    runs: Sequence[Replicate], followers: Sequence[Replicate] = (), settings: Integration | None = None
) -> tuple[list[Integrated | None], Method | None]:
    """Integrate one peak in each of `runs`, then of `followers`, and say which method was used.

    The method is chosen on the mean of `runs`, whose order changes nothing; `followers` do not affect it. A run that is
    unlike the others or too short gives None, and should keep its own integration. Units are as in `Peak`. The method
    is our own; see "A series" in docs/methods.md.
    """
    every = [*runs, *followers]
    order = sorted(range(len(runs)), key=lambda at: (runs[at].peak.time_s, runs[at].peak.area, runs[at].peak.height))
    widths_s = [run.peak.half_width_s for run in runs if run.peak.half_width_s > 0]
    if len(widths_s) < FEWEST_RUNS:
        return [None] * len(every), None
    traces = [cleaned(run.trace) for run in every]
    laid, times_s = overlay([traces[at] for at in order], [runs[at].peak.time_s for at in order], _usual(widths_s))
    sign = 1 if statistics.median(run.peak.height for run in runs) > 0 else -1
    recipe = _Recipe.of(
        laid, sign, statistics.median(noise_floor(run.trace.signal) for run in runs), settings or Integration()
    )
    if recipe is None:
        return [None] * len(every), None
    centres_s = dict(zip(order, times_s, strict=True))
    placed = [
        recipe.place(trace, centres_s.get(at, run.peak.time_s))
        for at, (run, trace) in enumerate(zip(every, traces, strict=True))
    ]
    most = max(_UNLIKE, _FAR_MORE * statistics.median(one.own.misfit for one in placed[: len(runs)]))
    done = [
        recipe.apply(run.trace, one) if one.own.misfit <= most else None for run, one in zip(every, placed, strict=True)
    ]
    return done, recipe.method


def _usual(widths_s: list[float]) -> float:
    """The series' usual half-width. It is above the median, since noise on a top can narrow a peak but not widen it."""
    return sorted(widths_s)[2 * (len(widths_s) - 1) // 3]


def _with_shoulders(outlines: list[Outline], laid: Overlay, sign: int, found: Estimates) -> list[Outline]:
    """The outlines with the central peak's shoulders added. Each replaces a straight skim, which cuts too little."""
    host = next((one for one in outlines if one.sign == sign and one.start < laid.centre < one.end), None)
    if host is None:
        return outlines
    first = next(at for at, one in enumerate(outlines) if one.footing is host.footing)
    rest = skimmed(laid.mean, [one for one in outlines[:first] if one.rider and one.bend])
    shoulders = find_shoulders(host, rest, laid.rows, found)
    earlier = [
        one
        for one in outlines[:first]
        if one.bend or not (one.rider and any(own.start < (one.start + one.end) / 2 < own.end for own in shoulders))
    ]
    return [*earlier, *shoulders, *outlines[first:]]


@dataclass(frozen=True)
class _Placed:
    """A run without its spikes, the time in it of the grid's sample 0, and where it has each part of the recipe."""

    trace: Trace
    origin_s: float
    own: Match
    matches: list[Match]


class _Recipe:
    """The integration that was chosen on the mean, to be applied to each run.

    `parts` are the riders that must be skimmed first, and then the peak with those that share its baseline.
    """

    def __init__(self, laid: Overlay, every: list[_Part], own: _Part) -> None:
        self._laid, self._own, self._model = laid, own, smoothed(laid.mean, laid.width)
        self.parts = [part for part in every if part.footing is own.footing]
        first, last = own.footing.before[0], own.footing.after[-1]
        for part in reversed(every[: every.index(self.parts[0])]):
            if part.outline.rider and part.outline.start < last and first < part.outline.end:
                self.parts.insert(0, part)
                first, last = min(first, part.footing.before[0]), max(last, part.footing.after[-1])
        self._host = next(
            (one for one in every if one.outline.start < own.apex < one.outline.end and not one.footing.shoulder), own
        )
        self._cores = [(part.apex - 1.3 * part.width, part.apex + 1.3 * part.width) for part in every]

    @classmethod
    def of(cls, laid: Overlay, sign: int, floor: float, settings: Integration) -> "_Recipe | None":
        mean = laid.mean
        found = survey(mean, width=laid.width, floor=floor)
        if found is None:
            return None
        outlines = outlines_of(mean, found, settings, laid.rows)
        if len(laid.rows) >= FEWEST_RUNS and settings.separation == "auto":
            outlines = _with_shoulders(outlines, laid, sign, found)
        peaks = measure_all(Trace(mean, 1.0), outlines, found.sample_noise)
        every = [
            _Part(outline, peak.time_s, peak.half_width_s if peak.half_width_s > 0 else laid.width)
            for outline, peak in zip(outlines, peaks, strict=True)
            if peak
        ]
        near = [part for part in every if part.outline.sign == sign and abs(part.apex - laid.centre) < part.width / 2]
        return cls(laid, every, min(near, key=lambda part: abs(part.apex - laid.centre))) if near else None

    @property
    def method(self) -> Method:
        own = self._own.outline
        riders = (part for part in self.parts if part.footing is not own.footing)
        carries = any(own.start < part.apex < own.end for part in riders)
        return Method(self._own.footing.is_curved, own.rider, carries, len(self._cluster(self._own)) > 1)

    def _cluster(self, part: _Part) -> list[int]:
        return [at for at, other in enumerate(self.parts) if other.footing is part.footing]

    def place(self, trace: Trace, centre_s: float) -> _Placed:
        laid, own = self._laid, self._own
        row = smoothed(laid.row(trace, centre_s), laid.width)
        found = match(row, self._model, own.apex, own.width)
        matches = [
            found if part is own else match(row, self._model, part.apex, part.width, found) for part in self.parts
        ]
        return _Placed(trace, centre_s - laid.centre * laid.dt_s, found, matches)

    def _moved(self, part: _Part, placed: _Placed, positions: Floats) -> Floats:
        """Convert positions on the mean's grid to sample positions in one run.

        Each apex goes where the run has it, and the outer limits follow the run's width as far as the neighbours allow.
        """
        cluster = self._cluster(part)
        known = [(self.parts[at].apex, self.parts[at].apex + placed.matches[at].shift) for at in cluster]
        for at, way in ((cluster[0], -1), (cluster[-1], 1)):
            outer, found = self.parts[at], placed.matches[at]
            limit = outer.outline.end if way > 0 else outer.outline.start
            beyond = (way * (core[way < 0] - limit) for core in self._cores if way * (sum(core) / 2 - limit) > 0)
            room = max(1.0, min(beyond, default=math.inf))
            room, step = min(room, 1e7), min((found.scale - 1) * abs(limit - outer.apex), room / 2)
            known += [(limit, limit + way * step + found.shift)]
            known += [(far, far + found.shift) for far in (limit + way * room, way * 1e8)]
        moved = np.interp(positions, *np.array(sorted(known)).T)
        own: Floats = (placed.origin_s - placed.trace.t0_s + self._laid.dt_s * moved) / placed.trace.dt_s
        return own

    def _outline(
        self, part: _Part, placed: _Placed, signal: Floats, like: _Part | None = None, datum: float = 0.0
    ) -> tuple[Outline, float] | None:
        """The part's outline in one run, and the area that is lost by rounding its limits to whole samples."""
        footing, last = part.footing, signal.size - 1
        points = np.concatenate(((part.outline.start, part.outline.end), footing.before, footing.after))
        limits, *sides = np.split(self._moved(like or part, placed, points), (2, 2 + footing.before.size))
        if max(-limits[0], limits[1] - last) > _OVERHANG * (limits[1] - limits[0]):
            return None
        sides = [inside if (inside := side[(side >= 0) & (side <= last)]).size else side for side in sides]
        limits = np.clip(limits, 0, last)
        start, end = round(limits[0]), round(limits[1])
        fewest_samples = 3 if footing.is_curved else 1
        if min(side.size for side in sides) < fewest_samples or end - start < 2:
            return None
        grid = np.arange(signal.size)
        levels = footing.fitted(
            sides, [np.interp(side, grid, signal) for side in sides], knots(start, end, footing), datum
        )
        ends = float(levels[0]), float(levels[-1])
        outline = replace(
            part.outline, start=start, end=end, base_start=ends[0], base_end=ends[1], bend=bend_of(levels)
        )
        between = np.interp((limits + np.array((start, end))) / 2, grid, signal) - ends
        return outline, float((start - limits[0]) * between[0] + (limits[1] - end) * between[1])

    def apply(self, trace: Trace, placed: _Placed) -> Integrated | None:
        signal, drawn = placed.trace.signal, []
        for part in self.parts:
            host = part.footing.shoulder and self._outline(
                self._host, placed, signal, self._host if self._host in self.parts else part
            )
            datum = host[0].level(float(self._moved(part, placed, np.array([part.apex]))[0])) if host else 0.0
            if (one := self._outline(part, placed, signal, datum=datum)) is None:
                return None
            drawn.append(one)
            signal = skimmed(signal, [one[0]]) if part.footing is not self._own.footing else signal
        noise = max(quiet_deviation(trace.signal), noise_floor(trace.signal))
        measured = measure_all(trace, [outline for outline, _sliver in drawn], noise)
        peaks = [
            peak and replace(peak, area=peak.area + sliver * trace.dt_s, state=peak.state | State.SERIES)
            for peak, (_outline, sliver) in zip(measured, drawn, strict=True)
        ]
        own = peaks.pop(self.parts.index(self._own))
        if own is None:
            return None
        others = tuple(peak for peak in peaks if peak)
        riders = (
            one.area
            for one in others
            if own.start_s < one.time_s < own.end_s and abs(one.area) > _MINOR * abs(own.area)
        )
        return Integrated(replace(own, other_area=self._other_area(placed) - sum(riders)), others)

    def _other_area(self, placed: _Placed) -> float:
        """The area by a plainer method: narrower limits, a straight baseline on shorter stretches, and no skim."""
        own, footing = self._own, self._own.footing
        share = _OTHER_LIMITS[footing.is_curved]
        start, end = (round(own.apex + share * (at - own.apex)) for at in (own.outline.start, own.outline.end))
        cluster = self._cluster(own)
        if len(cluster) > 1:  # a drop line moves only a little, and the baseline is the whole cluster's
            nudge = max(1, round(own.width / 20))
            start, end = own.outline.start + nudge, own.outline.end - nudge
        if footing.is_curved and len(cluster) == 1:
            radius = int(own.width / 10)
            footing = Footing.around(start, end, (radius, radius), self._model.size)
        else:
            footing = Footing(
                footing.before[footing.before.size // 2 :], footing.after[: (footing.after.size + 1) // 2]
            )
        other = _Part(replace(own.outline, start=start, end=end, footing=footing), own.apex, own.width)
        drawn = self._outline(other, placed, placed.trace.signal, own)
        if drawn is None:
            return math.nan
        above = drawn[0].above(placed.trace.signal)
        return (own.outline.sign * float(above.sum() - (above[0] + above[-1]) / 2) + drawn[1]) * placed.trace.dt_s
