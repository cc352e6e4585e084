"""The plateaus of a gradient's staircase. Every window is a share of the record, so the time grows as its length."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.i18n import _
from pyfuncs.trace import Floats, Trace
from pyfuncs.typed import parse_number

MOST_STEPS = 16
RIPPLE_S = 60.0
_BLOCKS_PER_STEP, _WINDOW = 120, 10
_FLAT, _SETTLED = 0.01, 0.0002
"""Shares of the staircase's height, by which two neighbouring windows of a plateau may differ."""
_USUAL_STEPS = 0.0, 10.0, 20.0, 50.0, 80.0, 100.0


@dataclass(frozen=True)
class Plateau:
    """The signal has settled between the two times. `level` is its mean over the later half of that."""

    begin_s: float
    end_s: float
    level: float


def parse_steps(text: str) -> list[float]:
    """The settings in percent, in the order of the programme.

    >>> parse_steps("0; 2,5; 50 %; 100")
    [0.0, 2.5, 50.0, 100.0]
    """
    plain = text.replace("%", " ").strip()
    steps = [parse_number(part) for part in re.split(";" if ";" in plain else r",?\s+", plain) if part.strip()]
    are_apart = all(before != after for before, after in pairwise(steps))
    if not (3 <= len(steps) <= MOST_STEPS and (min(steps), max(steps)) == (0, 100) and are_apart):
        message = _("Give 3 to {most} steps in percent, including 0 and 100, as in 0; 20; 40; 100.")
        raise ArgumentError(message.format(most=MOST_STEPS))
    return steps


def _stretches(flags: np.ndarray) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def _settled(change: Floats, first: int, last: int, height: float) -> tuple[int, int]:
    """A plateau's limits, without the end of the transition on either side."""
    own = change[first:last]
    calm = np.flatnonzero(own <= max(3 * float(np.median(own)), _SETTLED * height))
    return first + int(calm[0]), first + int(calm[-1]) + 1


def find_plateaus(trace: Trace, steps: Sequence[float] = _USUAL_STEPS) -> list[Plateau]:
    """All plateaus of the record, however many. `steps`, in percent, only set the scales of time and of height."""
    size = max(1, len(trace) // (_BLOCKS_PER_STEP * len(steps)))
    blocks = trace.signal[: len(trace) // size * size].reshape(-1, size).mean(axis=1)
    if blocks.size < 4 * _WINDOW:
        return []
    means = np.convolve(blocks, np.full(_WINDOW, 1 / _WINDOW), "valid")
    change, height = np.abs(means[_WINDOW:] - means[:-_WINDOW]), float(np.ptp(means))
    least = height * min(abs(after - before) for before, after in pairwise(steps)) / 100
    is_flat = change <= max(min(_FLAT * height, least / 4), 3 * float(np.median(change)))
    spans: list[tuple[int, int]] = []
    for first, last in (one for one in _stretches(is_flat) if one[1] - one[0] >= _WINDOW):
        if spans and abs(means[first + _WINDOW] - means[spans[-1][1] - 1]) <= least / 3:  # a bubble parted them
            first = spans.pop()[0]
        spans.append((first, last))
    limits = ([(at + _WINDOW) * size for at in _settled(change, *span, height)] for span in spans)
    return [
        Plateau(trace.time_at(a), trace.time_at(b - 1), float(trace.signal[(a + b) // 2 : b].mean())) for a, b in limits
    ]


def plateaus_of(trace: Trace, steps: Sequence[float]) -> list[Plateau]:
    """The plateau of each listed step. A return to the first level at the end need not be listed."""
    found = find_plateaus(trace, steps)
    if found[2:] and steps[-1] != steps[0]:
        nearest = min(found[:-1], key=lambda one: abs(one.level - found[-1].level))
        found = found[:-1] if nearest is found[0] and _is_level(found[-1], found[0], found) else found
    if len(found) != len(steps):
        message = _(
            "The record has {found} plateaus, but {count} steps are listed. "
            "Check the list against the pump's programme."
        )
        raise MissingDataError(message.format(found=len(found), count=len(steps)))
    rise = found[steps.index(100)].level - found[steps.index(0)].level
    pairs = combinations(zip(steps, found, strict=True), 2)
    if any(a != b and (a - b) * (one.level - other.level) * rise <= 0 for (a, one), (b, other) in pairs):
        raise MissingDataError(
            _(
                "The plateaus do not rise and fall as the listed steps do. "
                "List the steps in the order of the pump's programme."
            )
        )
    return found


def _is_level(one: Plateau, other: Plateau, every: Sequence[Plateau]) -> bool:
    return abs(one.level - other.level) <= 3 * _FLAT * float(np.ptp([plateau.level for plateau in every]))


def ripple_of(trace: Trace, plateau: Plateau) -> float:
    """The signal's range over the plateau's last minute, in the trace's unit."""
    if plateau.end_s - plateau.begin_s < RIPPLE_S - 2 * trace.dt_s:
        raise MissingDataError(
            _("This plateau is steady for less than a minute. Hold each step longer and record the gradient again.")
        )
    return float(np.ptp(trace.fragment(plateau.end_s - RIPPLE_S, plateau.end_s)))


def is_still_moving(trace: Trace, plateau: Plateau) -> bool:
    """Whether most of the range in the plateau's last minute is a steady rise or fall, and not ripple."""
    minute = trace.fragment(max(plateau.begin_s, plateau.end_s - RIPPLE_S), plateau.end_s)
    trend = np.diff([part.mean() for part in np.array_split(minute, min(4, minute.size))])
    return bool(abs(np.sign(trend).sum()) == trend.size and abs(trend.sum()) > 0.4 * np.ptp(minute))


def is_staircase(trace: Trace) -> bool:
    """Whether the signal stays at three levels or more, which together span most of its range."""
    found = find_plateaus(trace)
    return bool(found[2:]) and float(np.ptp([one.level for one in found])) > 0.7 * float(np.ptp(trace.signal))
