"""The baseline under each peak. Riders are skimmed first; what is left of a group is parted by drop lines."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pyfuncs.peaks.background import Footing
from pyfuncs.peaks.curved import curved
from pyfuncs.peaks.estimates import Estimates
from pyfuncs.peaks.extrema import reach
from pyfuncs.peaks.ground import Ground
from pyfuncs.peaks.limits import Span
from pyfuncs.peaks.outline import Outline
from pyfuncs.peaks.steps import is_on_a_step, off_the_steps
from pyfuncs.peaks.straight import straight
from pyfuncs.peaks.valleys import Parting, Valley, valleys_of
from pyfuncs.trace import Floats

_SHARP_VALLEY = 0.002  # of the lower neighbour's height
_DWARFS = 5  # a neighbour this many times taller may have a tail that goes on past its limit
_TOP = 0.25  # of a peak's height is too round to carry a baseline
_TOUCH = 0.01  # a background under this share of a peak's height does not make it fused


def draw_baselines(
    spans: list[Span], found: Estimates, signal: Floats, separation: str, runs: Floats | None = None
) -> list[Outline]:
    """The outline of each peak, with each rider before its host. `signal` may be the mean of `runs`.

    A `separation` of `drop` skims no rider, and `valley` draws the baseline straight through every valley.
    """
    groups: list[list[Span]] = []
    for span in spans:
        if groups and groups[-1][-1].end == span.start and groups[-1][-1].sign == span.sign:
            groups[-1].append(span)
        else:
            groups.append([span])
    drawing = _Drawing(Ground.of(found, signal, runs, spans), spans, separation)
    groups.sort(key=lambda group: max(span.height for span in group))
    while groups:
        groups += drawing.draw(groups.pop())
    return drawing.outlines


class _Drawing:
    def __init__(self, ground: Ground, spans: list[Span], separation: str) -> None:
        self._ground, self._separation = ground, separation
        self._spans = {span.apex: span for span in spans}
        self._before = {second.apex: first.apex for first, second in pairwise(spans)}
        self._after = {first.apex: second.apex for first, second in pairwise(spans)}
        self._gone: set[int] = set()
        self.outlines: list[Outline] = []

    def draw(self, group: list[Span]) -> list[list[Span]]:
        """Draw a group of peaks that touch; or, if one of its valleys is baseline, give its two parts instead."""
        ground, valleys = self._ground, []
        if all(span.apex in self._gone for span in group):
            return []
        if len(group) > 1:
            above = ground.chord(group[0].sign, group[0].start, group[-1].end).above(ground.smooth)
            lifts = [float(above[span.end - group[0].start]) for span in group[:-1]]
            low = [self._is_baseline(*pair, lift) for pair, lift in zip(pairwise(group), lifts, strict=True)]
            if not any(low):
                valleys = self._valleys(group)
                low = [valley.parting is Parting.BACKGROUND for valley in valleys]
            if any(low):
                cut = min((lift, place) for place, lift in enumerate(lifts) if low[place])[1] + 1
                return [group[:cut], group[cut:]]
        if self._separation == "valley" and len(group) > 1:
            self.outlines += [replace(straight(ground, [one], (one.start, one.end)), fused=True) for one in group]
            return []
        carries = False
        while self._separation == "auto" and (rider := _outermost_rider(valleys)):
            carries |= self._skim(group, valleys, *rider)
        self._stand(group, carries)
        return []

    def _valleys(self, group: list[Span]) -> list[Valley]:
        """The group's valleys, measured over its fitted straight baseline.

        Beside a very tall peak a chord would mislead.
        """
        start, end = group[0].start, group[-1].end
        line = straight(self._ground, group, self._room(group)).levels(np.arange(start, end + 1.0))
        return valleys_of(group, group[0].sign * (self._ground.smooth[start : end + 1] - line), start)

    def _is_baseline(self, first: Span, second: Span, lift: float) -> bool:
        found = self._ground.found
        over_quiet = first.sign * (found.smooth[first.end] - found.baseline[first.end])
        return bool(min(lift, over_quiet) < 2 * found.noise or lift < _SHARP_VALLEY * min(first.height, second.height))

    def _room(self, peaks: list[Span], hosts: list[Span] | None = None) -> tuple[int, int]:
        """The range of samples that these peaks' baseline may be fitted to.

        It reaches halfway to the neighbours. Given `hosts`, it reaches right up to the neighbours, and up the flanks of
        those that are hosts.
        """
        room = [0, self._ground.signal.size - 1]
        for side, (own, other) in enumerate(((peaks[0], self._before), (peaks[-1], self._after))):
            if neighbour := self._spans.get(other.get(own.apex, -1)):
                limit, ours = (neighbour.start, own.end) if side else (neighbour.end, own.start)
                room[side] = (limit + ours) // 2 if hosts is None else limit
                if hosts and neighbour in hosts:
                    way = -1 if side else 1
                    flank = (
                        neighbour.sign * self._ground.smooth[neighbour.apex :: way][: abs(limit - neighbour.apex) + 1]
                    )
                    top = reach(flank, flank[0] - _TOP * neighbour.height)
                    beyond = self._spans.get(other.get(neighbour.apex, -1))
                    if beyond in hosts and beyond.height > _DWARFS * neighbour.height:  # it is a rider itself
                        top = min(flank.size - 1, 2 * neighbour.width)
                    room[side] = neighbour.apex + way * top
        return room[0], room[1]

    def _stand(self, group: list[Span], carries: bool) -> None:
        smooth, noise, whole_room = self._ground.smooth, self._ground.found.noise, self._room(group)
        group, room = off_the_steps(group, whole_room, smooth, noise)
        base, height = straight(self._ground, group, room), max(span.height for span in group)
        beside = [
            self._spans.get(at) for at in (self._before.get(group[0].apex, -1), self._after.get(group[-1].apex, -1))
        ]
        near = [one for one in beside if one and one.start - group[-1].end < group[-1].width > group[0].start - one.end]
        # What a peak leaves of a dip's recovery looks like a small dip of its own.
        scraps = [one for one in near if one.sign != base.sign and _DWARFS * one.height < height]
        hosts = [one for one in near if one.height > (_DWARFS * height if one.sign == base.sign else height / _DWARFS)]
        if self._separation == "auto" and not carries:
            whole = sorted([*group, *scraps], key=lambda span: span.apex)
            bounds = zip(room, whole_room, self._room(whole, hosts), strict=True)
            start, end = (wider if own == before else own for own, before, wider in bounds)
            if curve := curved(self._ground, group, base, (start, end), on_flank=bool(hosts)):
                base = curve
                self._gone |= {one.apex for one in scraps}
        on_step = is_on_a_step(self._ground, base, group, room, at_shelf=room != whole_room)
        self._part(group, replace(base, fused=carries, on_step=on_step))

    def _part(self, peaks: list[Span], base: Outline) -> None:
        assert base.footing
        edges = [base.start, *(span.end for span in peaks[:-1]), base.end]
        for start, end in pairwise(edges):
            if len(peaks) == 1:
                self.outlines.append(base)
            elif end - start > 1:
                own = Outline.on(base.footing, self._ground.signal, base.sign, start, end)
                self.outlines.append(replace(own, fused=True, rider=base.rider, on_step=base.on_step))

    def _skim(self, group: list[Span], valleys: list[Valley], first: int, last: int, at: int) -> bool:
        """Skim group[first:last] off the flank that rises from valleys[at]. False if no skim fits there."""
        ground, peaks, valley = self._ground, group[first:last], valleys[at]
        host = group[first - 1 if at < first else last]
        # On a steep flank a rider begins before the valley, where the skim touches the flank.
        start, end = peaks[0].start, peaks[-1].end
        if at < first:
            start = max(start - peaks[0].width // 2, (start + host.apex) // 2)
        else:
            end = min(end + peaks[-1].width // 2, (end + host.apex) // 2)
        chord = ground.tangent(ground.chord(host.sign, start, end), peaks, 0.0)
        above = chord.above(ground.smooth)
        for place, span in enumerate(peaks[:-1], first):
            under = chord.start < span.end < chord.end and above[span.end - chord.start] < 0
            if under:  # they ride each on its own, and on a chord if no curve would do
                valleys[place] = replace(
                    valley, lift=valleys[place].lift, perched=valley.perched or valleys[place].settled
                )
                return False
        base = curved(ground, peaks, chord, self._room(peaks, group))
        if not base and (valley.perched or valley.climb > (peaks[-1].apex - peaks[0].apex + peaks[0].width)):
            radius = round(1.4 * int(ground.found.width / 10))
            footing = Footing.around(chord.start, chord.end, (radius, radius), ground.signal.size)
            base = Outline.on(footing, ground.signal, host.sign, chord.start, chord.end)
        if not base:
            valleys[at] = Valley(Parting.DROP, valley.lift, settled=True)
            return False
        self._part(peaks, replace(base, fused=valley.lift > _TOUCH * peaks[0].height, rider=True))
        ground.signal[base.start : base.end + 1] = ground.smooth[base.start : base.end + 1] = base.levels()
        self._absorb(host, peaks, group)
        del valleys[min(at, first) : max(at + 1, last - 1)]
        if 0 < first <= len(valleys):  # they lay between two peaks, which now meet
            valleys[first - 1] = self._new_valley(group, first - 1)
        return True

    def _new_valley(self, group: list[Span], place: int) -> Valley:
        """The valley between group[place] and the next peak, once the riders between them are skimmed."""
        smooth, (one, other) = self._ground.smooth, group[place : place + 2]
        low = one.apex + 1 + int((one.sign * smooth[one.apex + 1 : other.apex]).argmin())
        group[place : place + 2] = replace(one, end=low), replace(other, start=low)
        self._spans |= {span.apex: span for span in group}
        valley = self._valleys(group)[place]
        return Valley(Parting.DROP, valley.lift, settled=True) if valley.parting is Parting.BACKGROUND else valley

    def _absorb(self, host: Span, peaks: list[Span], group: list[Span]) -> None:
        """Widen the host's limits over its skimmed riders, and take them out of the group."""
        wider = replace(host, start=min(host.start, peaks[0].start), end=max(host.end, peaks[-1].end))
        group[:] = [wider if span is host else span for span in group if span not in peaks]
        self._spans[host.apex] = wider
        before, after = self._before.get(peaks[0].apex, -1), self._after.get(peaks[-1].apex, -1)
        self._after[before], self._before[after] = after, before


def _outermost_rider(valleys: list[Valley]) -> tuple[int, int, int] | None:
    """The next riders to skim, which carry no riders: their slice of the group, and the valley to their host."""
    cuts = [-1, *(place for place, valley in enumerate(valleys) if valley.parting is not Parting.DROP), len(valleys)]
    for before, after in pairwise(cuts):
        sides = []
        if before >= 0:
            sides.append((before, Parting.SECOND_RIDES))
        if after < len(valleys):
            sides.append((after, Parting.FIRST_RIDES))
        if sides and all(valleys[place].parting is parting for place, parting in sides):
            return before + 1, after + 1, max((place for place, _parting in sides), key=lambda at: valleys[at].lift)
    return None
