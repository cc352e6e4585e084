"""Which recordings are baselines, which form series, and which stand alone. Names count only where time cannot tell."""

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pyfuncs.layers import IF_DAY_FIRST, Layer
from pyfuncs.likeness import floor_of
from pyfuncs.peaks.naming import peak_near
from pyfuncs.typed import to_serial
from xladdin.commands.control_peak import notable
from xladdin.commands.plan import Role
from xladdin.commands.surveying import Recording

Group = list[Recording]

_HINTS = {
    Role.REFERENCE: r"reference|образц",
    Role.TRIAL: r"trial|опроб|oprob|пробн|probn",
    Role.NOISE: r"noise|baseline|drift|шум|shum|нул|дрейф",
    Role.REPEAT: r"repeat(?!ab)|after|повтор(?!яем)|povtor(?![yji]a)|воспр|стабильн|"
    r"через|day.?[2-9]|день.?[2-9]|\d ?(h|ч)\b",
}
_APART_HOURS = 3.0  # the shortest wait between series is 8 h, and a series takes a few
_TRACE_SHARE, _DEVIATIONS = 0.02, 20
_FEWEST, _MAIN_PEAKS, _NEAR_PERCENT = 3, 3, 20


@dataclass(frozen=True)
class Groups:
    """`series` are in order of time, where that is known."""

    baselines: Group
    series: list[Group]
    singles: Group


def hints_at(one: Recording, role: Role) -> bool:
    return bool(re.search(_HINTS[role], f"{one.path} {one.layer.source.sample}".casefold()))


def layers_hour(layer: Layer, reading: str = IF_DAY_FIRST) -> float | None:
    """A date that reads two ways gives this one of its readings."""
    day = to_serial(layer.source.injected) if layer.source.injected else layer.properties.get(reading)
    return None if day is None else 24 * float(day)


def hour_of(one: Recording, reading: str = IF_DAY_FIRST) -> float | None:
    return layers_hour(one.layer, reading)


def _hour(one: Recording) -> float:
    return hour_of(one) or 0.0


def _size(layer: Layer) -> tuple[float, float]:
    """The height and area of its largest peak that stands clear of the noise."""
    clear = (p for p in layer.peaks if not layer.has_signal or abs(p.height) > _DEVIATIONS * floor_of(layer).usual)
    return max(((abs(p.height), abs(p.area)) for p in clear), key=lambda pair: pair[1], default=(0.0, 0.0))


def has_peaks_of(layer: Layer, run: Layer) -> bool:
    """Whether it is of the run's sample, as a blank is not."""
    main = sorted(notable(run), key=lambda peak: -abs(peak.area))[:_MAIN_PEAKS]
    return all(peak_near(layer.peaks, peak.time_s, _NEAR_PERCENT) is not None for peak in main)


def _flat(recordings: Group) -> Group:
    """Those with no peak to speak of, and those called a baseline, or far longer than the runs, with none like theirs.

    A long record with a tall swing is only a rival to another baseline: alone, it may be any sample.
    """
    sizes = {one: _size(one.layer) for one in recordings if one.layer.has_signal}
    tall = [one for one in sizes if sizes[one][0]]
    if not tall:
        return list(sizes)
    height, area = (statistics.median_high(sizes[one][at] for one in tall) for at in (0, 1))
    length = statistics.median_low(one.layer.raw.t_last_s for one in tall)

    usual = next(one.layer for one in tall if sizes[one][1] == area)

    def is_long(one: Recording) -> bool:
        return one.layer.raw.t_last_s > 1.9 * length

    def is_flat(one: Recording) -> bool:
        share = min(sizes[one][0] / height, sizes[one][1] / area)
        is_spiked = hints_at(one, Role.NOISE) and is_unlike(one)
        return is_spiked or share < _TRACE_SHARE * (10 if is_long(one) else 1)

    def is_unlike(one: Recording) -> bool:
        main = max(notable(usual), key=lambda peak: abs(peak.area))
        return peak_near(notable(one.layer), main.time_s, _NEAR_PERCENT) is None

    flat = list(filter(is_flat, sizes))
    return [one for one in sizes if one in flat or (flat and is_long(one) and is_unlike(one))]


def _family(one: Recording) -> object:
    """Its folder, and its name without the last number in it."""
    return one.path.parent, re.sub(r"\d+(?=\D*$)", "", one.path.stem.casefold())


def strangers(runs: Group) -> Group:
    """Those named unlike the rest, where most are named alike."""
    (family, count), *_others = Counter(map(_family, runs)).most_common(1)
    return [one for one in runs if _family(one) != family and count >= _FEWEST and 2 * count > len(runs)]


def _by_name(recordings: Group) -> list[Group]:
    families: dict[object, Group] = {}
    for one in recordings:
        families.setdefault(
            _family(one) if one.layer.has_signal or _is_one_row(one, recordings) else one.path, []
        ).append(one)
    return list(families.values())


def _is_one_row(one: Recording, recordings: Group) -> bool:
    return sum(other.path == one.path for other in recordings) == 1


def _split(runs: Group, hours: float, between: Sequence[Recording] = ()) -> list[Group]:
    groups = [runs[:1]]
    for before, after in pairwise(runs):
        if _hour(after) - _hour(before) > hours or any(_hour(before) < _hour(one) < _hour(after) for one in between):
            groups.append([])
        groups[-1].append(after)
    return groups


def _called_apart(day: Group) -> Group:
    """Runs at either end that are called a trial or a reference run, and the warm-up runs before those."""
    middle = day[len(day) // 2]
    roles = [role for role in (Role.TRIAL, Role.REFERENCE) if day[_FEWEST:] and not hints_at(middle, role)]
    odd = [_family(one) != _family(middle) for one in day]
    called = [any(hints_at(one, role) for role in roles) for one in day]
    lead = max((at + 1 for at in range(odd.index(False)) if called[at]), default=0)
    return day[:lead] + day[-1:] * (odd[-1] and called[-1])


def _by_time(runs: Group, baselines: Group, least: int, most: int) -> list[Group]:
    """A pause within a series does not end it. A run or two before the first series, and apart from it, stand alone."""
    runs = sorted(runs, key=_hour)
    pause = statistics.median_low([_hour(after) - _hour(before) for before, after in pairwise(runs)] or [0.0])
    groups: list[Group] = []
    for day in _split(runs, max(_APART_HOURS, 3 * pause)):
        is_first = all(len(group) < _FEWEST for group in groups)
        groups += [[one] for one in _called_apart(day)]
        day = [one for one in day if [one] not in groups]
        bursts, odd = _split(day, max(3 * pause, pause + 1 / 6), baselines), strangers(day)
        while len(day) - len(odd) >= least and all(one in odd for one in bursts[-1]):  # other work, done afterwards
            groups += [[one] for one in bursts.pop()]
        while is_first and bursts[1:] and len(bursts[0]) < _FEWEST and (rest := sum(map(len, bursts[1:]))) >= _FEWEST:
            if rest < least <= rest + len(bursts[0]):  # the series needs them
                break
            groups.append(bursts.pop(0))
        whole = [one for burst in bursts for one in burst]
        if sum(len(burst) >= least for burst in bursts) > 1 or (len(whole) > most and bursts[1:]):
            groups += bursts
        elif len(whole) > most and sum(len(family) >= _FEWEST for family in _by_name(whole)) > 1:
            groups += _by_name(whole)
        else:
            groups += [whole[:1], whole[1:]] if is_first and len(whole) == most + 1 else [whole]
    return groups


def grouped(recordings: Group, least: int, most: int) -> Groups:
    """`least` and `most` are how many runs a series has."""
    flat = _flat(recordings)
    runs = [one for one in recordings if one not in flat]
    failed = [one for one in flat if _is_a_failed_run(one, runs, flat)]
    baselines, runs = [one for one in flat if one not in failed], [one for one in recordings if one in runs + failed]
    timed = [one for one in runs if hour_of(one)]
    groups = (_by_time(timed, baselines, least, most) if timed else []) + _by_name(
        [one for one in runs if one not in timed]
    )
    fewest = _FEWEST if any(len(group) >= _FEWEST for group in groups) else 2
    singles = [one for group in groups if len(group) < fewest for one in group]
    return Groups(baselines, [group for group in groups if len(group) >= fewest], singles)


def _is_a_failed_run(one: Recording, runs: Group, flat: Group) -> bool:
    """An injection that gave no peak stays in its series, where the sheet shows it."""

    def is_as_long(record: Recording) -> bool:
        return any(
            abs(record.layer.raw.t_last_s - run.layer.raw.t_last_s) < 0.1 * run.layer.raw.t_last_s for run in runs
        )

    kin = [run for run in runs if _family(run) == _family(one)]
    near = [_hour(run) - _hour(one) for run in runs if hour_of(one) and abs(_hour(run) - _hour(one)) < _APART_HOURS]
    is_within = sum(hours < 0 for hours in near) >= _FEWEST - 1 and any(hours > 0 for hours in near)
    has_other = any(other is not one and (not is_as_long(other) or hints_at(other, Role.NOISE)) for other in flat)
    is_like = is_as_long(one) and not hints_at(one, Role.NOISE)
    return is_like and (is_within or (has_other and len(kin) >= _FEWEST and (bool(near) or not hour_of(one))))
