"""Finding ladders: runs of one substance at several levels, as in a calibration. They are never replicates."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from pyfuncs.header import amount_in
from xladdin.commands.folder.contents import Group, Recording
from xladdin.commands.folder.kinds import peak_at
from xladdin.commands.folder.names import FEWEST, kind_of_name
from xladdin.commands.signals.control_peak import notable

ALIKE = 1.12
"""Areas of one level are within this factor of one another."""
_SPAN, _NARROW_STEP, _NARROW_SPAN = 1.8, 1.05, 1.3
"""A ladder's areas span at least `_SPAN`. A narrow one, such as 80 to 120 %, rises by `_NARROW_STEP` at every run."""
_MAIN_PEAKS, _MOST_AT_A_LEVEL, _TRACE = 3, 3, 0.04


def size_of(one: Recording) -> float:
    """The area of the recording's largest peak."""
    return max((abs(peak.area) for peak in notable(one.layer)), default=0.0)


def area_at(one: Recording, time_s: float) -> float:
    return abs(peak.area) if (peak := peak_at(one.layer, time_s)) else 0.0


def main_times(group: Group) -> list[float]:
    """The times of the largest peaks that most of the group's runs have, the largest first."""
    model = sorted(group, key=size_of)[2 * len(group) // 3]
    peaks = sorted(notable(model.layer), key=lambda peak: -abs(peak.area))[:_MAIN_PEAKS]
    return [x.time_s for x in peaks if 2 * sum(area_at(one, x.time_s) > 0 for one in group) > len(group)]


def _amount(one: Recording) -> float:
    return one.layer.source.header.amount or amount_in(one.layer.source.sample) or 0.0


def _sample_words(one: Recording) -> str:
    return re.sub(r"[\W\d_]+", "", one.layer.source.sample.casefold())


def _is_graded(areas: Sequence[float]) -> bool:
    """Whether the areas rise from level to level. A series with a few failed injections has most runs at one level."""
    levels: list[list[float]] = []
    for area in areas:
        if not (levels and levels[-1][0] / ALIKE <= area <= levels[-1][0] * ALIKE):
            levels.append([])
        levels[-1].append(area)
    rises = all(after[0] > before[0] for before, after in pairwise(levels))
    is_spread = len(levels) >= FEWEST and 2 * max(map(len, levels)) <= len(areas)
    return is_spread and rises and 0 < _SPAN * areas[0] <= areas[-1]


def _is_narrow(areas: Sequence[float]) -> bool:
    rises = all(after >= _NARROW_STEP * before for before, after in pairwise(areas))
    return len(areas) > FEWEST and rises and 0 < _NARROW_SPAN * areas[0] <= areas[-1]


def is_ladder(group: Group, in_any_order: bool = False) -> bool:
    """Whether the runs are a ladder. Only the largest peak may fall or be unordered, since carry-over falls too."""
    if len(group) < FEWEST or not (times_s := main_times(group)):
        return False
    largest, *others = ([area_at(one, time_s) for one in group] for time_s in times_s)
    orders = [largest, largest[::-1]]
    if all(map(_amount, group)):
        orders.append([area_at(one, times_s[0]) for one in sorted(group, key=_amount)])
    is_sure = any(_is_graded(one) or _is_narrow(one) for one in orders) or any(map(_is_graded, others))
    return is_sure or (in_any_order and _is_graded(sorted(largest)))


def _is_replicate(one: Recording, other: Recording, times_s: Sequence[float]) -> bool:
    pairs = ((area_at(one, time_s), area_at(other, time_s)) for time_s in times_s)
    is_alike = all(theirs / ALIKE <= own <= theirs * ALIKE for own, theirs in pairs)
    return is_alike and (_amount(one) == _amount(other) or _sample_words(one) == _sample_words(other) != "")


def _between_replicates(group: Group) -> list[Group]:
    """The stretches of runs that are left when long rows of replicates are taken out."""
    times_s, levels = main_times(group), list[Group]()
    for one in group:
        if not (levels and _is_replicate(one, levels[-1][0], times_s)):
            levels.append([])
        levels[-1].append(one)
    stretches: list[Group] = [[]]
    for level in levels:
        if len(level) > _MOST_AT_A_LEVEL:
            stretches.append([])
        elif all(area_at(level[0], time_s) for time_s in times_s):
            stretches[-1] += level
    return stretches


def _without_blanks(group: Group) -> Group:
    """The group without its blanks. A blank has only a trace of the run before it, or is far under every standard."""
    for time_s in main_times(group) if group[FEWEST:] else ():
        areas = [area_at(one, time_s) for one in group]
        least, second = sorted(areas)[:2]
        place = areas.index(least)
        is_trace = least < _TRACE * second or (place == len(group) - 1 and least < _TRACE * areas[place - 1])
        if is_trace and not _amount(group[place]):
            return _without_blanks([one for one in group if one is not group[place]])
    return group


def _with_lost_levels(ladder: Group, recordings: Group) -> Group:
    """The ladder with the standards whose peak is missing, if their samples' names show that they belong to it."""
    words, time_s = {_sample_words(one) for one in ladder}, main_times(ladder)[0]
    if len(words) > 1 or not all(map(_amount, ladder)):
        return ladder
    lost = [x for x in recordings if _amount(x) and _sample_words(x) in words and not area_at(x, time_s)]
    return [one for one in recordings if one in ladder or one in lost]


def _candidate_ladders(runs: Group, key: Callable[[Recording], object]) -> Iterator[Group]:
    groups: dict[object, Group] = {}
    for one in runs:
        groups.setdefault(key(one), []).append(one)
    for group in (group for group in groups.values() if len(group) >= FEWEST):
        yield from map(_without_blanks, _between_replicates(group))


def ladders(recordings: Group, in_any_order: bool = False) -> list[Group]:
    """Find ladders among runs whose files and samples are named alike, or else among a folder's consecutive runs."""
    runs = [one for one in recordings if size_of(one)]
    runs = sorted(runs, key=lambda one: one.hour() or 0.0) if all(one.hour() for one in runs) else runs
    keys: tuple[Callable[[Recording], object], ...] = (
        lambda one: (kind_of_name(one.path), _sample_words(one)),
        lambda one: kind_of_name(one.path),
        lambda one: one.path.parent,
    )
    for key in keys:
        if found := [part for part in _candidate_ladders(runs, key) if is_ladder(part, in_any_order)]:
            return [_with_lost_levels(one, recordings) for one in found]
    return []
