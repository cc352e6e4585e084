"""A record's named peaks, integrated in the same way in all runs of its series."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pyfuncs.layers import MEAN_SHIFT, REVIEWED, RSD_SHIFT, SERIES_METHOD, Layer, Record
from pyfuncs.peaks import Integration, Peak, State, find_peaks
from pyfuncs.peaks.naming import index_of, peak_near
from pyfuncs.peaks.series import Integrated, Method, Replicate, integrate_series

_SETTLED = State.MANUAL | State.VENDOR
_REMEMBERED = 128
_HUMP = 2.5  # times wider than the peak that it carries
_alone: dict[object, tuple[Peak, ...]] = {}


def found_alone(layer: Layer, settings: Integration) -> tuple[Peak, ...]:
    """The layer's peaks as `find_peaks` gives them for this run alone, in the layer's unit and seconds.

    A series always starts from these, so earlier integrations do not affect it. Recent results are cached.
    """
    settings = Integration() if settings.source == "vendor" else settings
    key = (layer.signal_digest, layer.factor, layer.raw.dt_s, layer.raw.t0_s, settings)
    if key not in _alone:
        if len(_alone) >= _REMEMBERED:
            del _alone[next(iter(_alone))]
        _alone[key] = find_peaks(layer.unfiltered, settings)
    return _alone[key]


def integrate_together(record: Record, series: Sequence[Sequence[int]], followers: Sequence[int]) -> None:
    """Integrate each named peak in the same way in all runs, and put the results into the record's layers.

    `series` are the layers' numbers of each series. `followers`, such as the trial run, get the same method but do not
    affect its choice. A peak that was set by hand, or is the vendor's, stays, and the series' result becomes its
    `other_area`.

    Areas are in the layer's unit × s. Each layer also gets the shifts that another integration would cause: of the RSD
    in percentage points, and of the mean in percent. The method is our own; see "A series" in docs/methods.md.
    """
    members = [number for numbers in series for number in numbers]
    results: dict[int, dict[str, Integrated]] = {number: {} for number in (*members, *followers)}
    methods: dict[str, Method] = {}
    settings = Integration() if record.integration.source == "vendor" else record.integration
    for name in (one.name for one in record.names):
        voters, others = (
            {number: run for number in numbers if (run := _run(record, number, name))}
            for numbers in (members, followers)
        )
        done, method = integrate_series(list(voters.values()), list(others.values()), settings)
        for number, one in zip((*voters, *others), done, strict=True):
            results[number] |= {name: one} if one else {}
        methods |= {name: method} if method else {}
    for number, own in results.items():
        record.layers[number] = _with_results(record.layers[number], own, settings)
    for numbers in series:
        _weigh(record, numbers)
    record.properties.pop(SERIES_METHOD, None)
    if methods and record.integration.source != "vendor":
        record.properties[SERIES_METHOD] = _title(methods)


def _named(layer: Layer, name: str) -> Peak | None:
    index = index_of(layer.peaks, name)
    return None if index is None else layer.peaks[index]


def _run(record: Record, number: int, name: str) -> Replicate | None:
    layer = record.layers[number]
    named, alone = _named(layer, name), found_alone(layer, record.integration)
    index = peak_near(alone, named.time_s) if named else None
    if named is None or index is None or abs(alone[index].time_s - named.time_s) > named.half_width_s:
        return None
    return Replicate(layer.unfiltered, alone[index])


def _with_results(layer: Layer, results: Mapping[str, Integrated], settings: Integration) -> Layer:
    peaks, taken = list(layer.peaks), []
    for name, result in results.items():
        index, new = index_of(peaks, name), result.peak
        assert index is not None
        old = peaks[index]
        by_hand = (one for one in peaks if State.MANUAL in one.state)
        if old.state & _SETTLED or any(one.start_s < new.end_s and new.start_s < one.end_s for one in by_hand):
            peaks[index] = replace(old, other_area=new.area)
        else:
            peaks[index] = replace(new, name=old.name, state=new.state | old.state & State.RENAMED)
            taken.append(result)
    if REVIEWED not in layer.properties:  # else its other peaks are as the verifier left them
        for result in taken:
            named = [peak for peak in peaks if peak.name]
            beside = [one for one in result.neighbours if not any(_is_same(one, peak) for peak in named)]
            peaks = [one for one in peaks if one.name or not any(_covers(new, one) for new in (result.peak, *beside))]
            peaks += filter(settings.admits, beside)
    return replace(layer, peaks=tuple(sorted(peaks, key=lambda peak: peak.time_s)))


def _is_same(first: Peak, second: Peak) -> bool:
    return abs(first.time_s - second.time_s) < min(first.half_width_s, second.half_width_s) / 2


def _covers(new: Peak, old: Peak) -> bool:
    return new.start_s <= old.time_s <= new.end_s and not old.half_width_s > _HUMP * new.half_width_s


def _rsd(values: Sequence[float]) -> float:
    return 100 * statistics.stdev(values) / abs(statistics.fmean(values))


def _weigh(record: Record, numbers: Sequence[int]) -> None:
    """Note on a series' layers how far another integration moves its RSD and its mean.

    The vendor's table is that other integration where every run has one and it moves the RSD more.
    """
    shifts: dict[str, list[float]] = {RSD_SHIFT: [], MEAN_SHIFT: []}
    for name in (one.name for one in record.names):
        peaks = {number: peak for number in numbers if (peak := _named(record.layers[number], name))}
        ours = [peak.area for peak in peaks.values()]
        second = [peak.other_area if peak.other_area * peak.area > 0 else peak.area for peak in peaks.values()]
        if len(ours) < 2 or not statistics.fmean(ours):
            continue
        theirs = [_vendors_area(record.layers[number], peak) for number, peak in peaks.items()]
        if all(map(math.isfinite, theirs)) and abs(_rsd(theirs) - _rsd(ours)) > abs(_rsd(second) - _rsd(ours)):
            second = theirs
        for (number, peak), area in zip(peaks.items(), second, strict=True):
            layer = record.layers[number]
            own = tuple(replace(one, other_area=area) if one is peak else one for one in layer.peaks)
            record.layers[number] = replace(layer, peaks=own)
        shifts[RSD_SHIFT].append(_rsd(second) - _rsd(ours))
        shifts[MEAN_SHIFT].append(100 * (statistics.fmean(second) / statistics.fmean(ours) - 1))
    for number in numbers:
        layer = record.layers[number]
        properties = {key: value for key, value in layer.properties.items() if key not in shifts}
        properties |= {key: max(values, key=abs) for key, values in shifts.items() if values}
        record.layers[number] = replace(layer, properties=properties)


def _vendors_area(layer: Layer, ours: Peak) -> float:
    """This peak's area in the file's own table, or NaN.

    An area of quite another size is another peak's, or in another unit.
    """
    alike = [one for one in layer.file_peaks if abs(one.time_s - ours.time_s) <= ours.half_width_s / 2]
    area = max((abs(one.area) for one in alike), default=math.nan)
    return math.copysign(area, ours.area) if 0.5 < area / abs(ours.area) < 2 else math.nan


def _title(methods: Mapping[str, Method]) -> str:
    """The series' method of integration in Russian, as the protocol prints it."""

    def words(method: Method) -> str:
        details = {
            "базовая линия кривая" if method.curved else "базовая линия прямая": True,
            "пик срезан со склона соседнего": method.skimmed,
            "примесь на склоне срезана": method.carries,
            "сосед отделён перпендикуляром": method.dropped,
        }
        return ", ".join(text for text, holds in details.items() if holds)

    each = {name: words(method) for name, method in methods.items()}
    kinds = set(each.values())
    details = kinds.pop() if len(kinds) == 1 else "; ".join(f"{name} — {text}" for name, text in each.items())
    return f"единая для всех вводов ({details})"
