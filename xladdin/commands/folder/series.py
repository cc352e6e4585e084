"""Which runs form a series: those made one after another, or, with no times, those named alike."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from xladdin.commands.folder.contents import Group, Recording
from xladdin.commands.folder.names import FEWEST, family, is_named_like, strangers

_APART_HOURS = 3.0
"""A pause longer than this ends a series, since two series start at least 4 h apart."""
_SLACK_HOURS = 1 / 6


def _hour(one: Recording) -> float:
    return one.hour() or 0.0


def longest_pause(runs: Group) -> float:
    """The longest pause, in hours, between runs that still count as consecutive."""
    hours = sorted(filter(None, (one.hour() for one in runs)))
    usual = statistics.median_low([after - before for before, after in pairwise(hours)] or [0.0])
    return max(3 * usual, usual + _SLACK_HOURS)


def hours_from(one: Recording, group: Group) -> float | None:
    """Hours from a recording to the group's first or last run; 0 if it lies among them, None if times are unknown."""
    hours, own = [_hour(run) for run in group if run.hour()], one.hour()
    return max(0.0, min(hours) - own, own - max(hours)) if hours and own else None


def _group_by(key: Callable[[Recording], object], runs: Iterable[Recording]) -> list[Group]:
    groups: dict[object, Group] = {}
    for one in runs:
        groups.setdefault(key(one), []).append(one)
    return list(groups.values())


def _split(runs: Group, hours: float, between: Sequence[Recording] = ()) -> list[Group]:
    groups = [runs[:1]]
    for before, after in pairwise(runs):
        if _hour(after) - _hour(before) > hours or any(_hour(before) < _hour(one) < _hour(after) for one in between):
            groups.append([])
        groups[-1].append(after)
    return groups


def parted(series: Group, between: Group) -> list[Group]:
    """Split a series wherever one of the recordings `between` was injected among its runs."""
    return _split(sorted(series, key=_hour), math.inf, between) if between and all(map(_hour, series)) else [series]


def _split_by_folder_or_name(runs: Group, least: int) -> list[Group]:
    """Split the runs by subfolder or by name, if the parts are series themselves, even if recorded back to back."""
    for key in (lambda one: one.path.parent, family):
        parts = _group_by(key, runs)
        sizes = [len(part) for part in parts if len(part) >= FEWEST]
        if sizes[1:] and max(sizes) >= least:
            return parts
    return [runs]


def _join_bursts(bursts: list[Group], least: int, most: int) -> list[Group]:
    """Join bursts of runs into one series, leaving out a run or two before it and differently named runs after it."""
    before, after = list[Group](), list[Group]()
    whole = [one for burst in bursts for one in burst]
    odd = strangers(whole)
    while bursts[1:] and all(one in odd for one in bursts[-1]) and len(whole) - len(odd) >= least:
        after.insert(0, bursts.pop())
    while bursts[1:] and len(bursts[0]) < FEWEST and (rest := sum(map(len, bursts[1:]))) >= FEWEST:
        if rest < least <= rest + len(bursts[0]) and not all(one in odd for one in bursts[0]):
            break
        before.append(bursts.pop(0))
    whole = [one for burst in bursts for one in burst]
    if sum(len(burst) >= least for burst in bursts) > 1 or len(whole) > most:
        return [*before, *bursts, *after]
    return [*before, whole, *after]


def _by_time(runs: Group, baselines: Group, least: int, most: int) -> list[Group]:
    runs, pause = sorted(runs, key=_hour), longest_pause(runs)
    return [
        group
        for day in _split(runs, max(_APART_HOURS, pause))
        for part in _split_by_folder_or_name(day, least)
        for group in _join_bursts(_split(part, pause, baselines), least, most)
    ]


def _by_name(runs: Group) -> list[Group]:
    """Group runs that have no times. A table of several runs is one series, as is a folder with no two names alike."""
    rows = Counter(one.path for one in runs)
    groups = []
    for folder in _group_by(lambda one: one.path if rows[one.path] > 1 else one.path.parent, runs):
        families = _group_by(family, folder)
        groups += families if max(map(len, families)) > 1 or len(folder) < FEWEST else [folder]
    return groups


def grouped(runs: Group, baselines: Group, least: int, most: int) -> tuple[list[Group], Group]:
    """The series, in order of time where that is known, and the runs that stand alone.

    `least` and `most` are how many runs a series has. A baseline between two runs parts them.
    """
    timed = [one for one in runs if one.hour()]
    groups = _by_time(timed, baselines, max(FEWEST, least), most) if timed else []
    untimed = [one for one in runs if not one.hour()]
    lost = [one for one in untimed if any(is_named_like(one.path, x) for x in groups if len(x) >= FEWEST)]
    groups += [[one] for one in lost] + _by_name([one for one in untimed if one not in lost])
    fewest = FEWEST if any(len(group) >= FEWEST for group in groups) else 2
    series = [group for group in groups if len(group) >= fewest]
    alone = [one for group in groups if len(group) < fewest for one in group]
    if series and len(series[0]) == most + 1:  # the first of one run too many is the trial run
        alone.append(series[0].pop(0))
    return series, alone


def completed_series(groups: list[Group], count: int, least: int, most: int) -> list[Group]:
    """Reduce the groups to `count` series of at least `least` runs, where only one way of doing so fits.

    The two parts of a series that a long pause has split are joined. Beside complete series, a few runs that are named
    differently, such as a calibration's, are dropped.
    """
    whole, short = ([one for one in groups if (len(one) >= least) is is_whole] for is_whole in (True, False))
    if len(whole) == count and not any(is_named_like(one[0].path, other) for one in short for other in whole):
        return whole
    if len(whole) == count - 1 > 0 and len(short) == 2 and is_named_like(short[0][0].path, short[1]):
        joined, pause = short[0] + short[1], hours_from(short[1][0], short[0])
        if least <= len(joined) <= most and pause and not any(hours_from(one[0], joined) == 0 for one in whole):
            return [*whole, joined]
    return groups
