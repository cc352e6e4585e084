"""What each recording is by its shape: a run of the sample, a flat record, or something else."""

import statistics
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pyfuncs.errors import UnitError
from pyfuncs.layers import Layer
from pyfuncs.peaks import Peak
from pyfuncs.peaks.naming import TRACE_SHARE, peak_near
from pyfuncs.similarity import floor_of
from pyfuncs.units import conversion_factor
from xladdin.commands.folder.contents import Group, Recording
from xladdin.commands.signals.control_peak import notable

_DEVIATIONS = 20
_MAIN_PEAKS, _NEAR_PERCENT = 3, 20
_LONG, _SHORT = 1.3, 0.9
"""The lengths, as multiples of a run's, beyond which a recording is long or short."""


@dataclass
class Kinds:
    """The recordings by kind.

    `runs` have the sample's main peaks, whose times are `main_s`. `others` have peaks but not those, and `flat` have
    none. `long` and `short` are recordings of any kind that last notably longer than a run, or end before its peaks do.
    """

    runs: Group = field(default_factory=list)
    flat: Group = field(default_factory=list)
    others: Group = field(default_factory=list)
    long: Group = field(default_factory=list)
    short: Group = field(default_factory=list)
    main_s: Sequence[float] = ()


def peak_at(layer: Layer, time_s: float) -> Peak | None:
    peaks = notable(layer)
    return None if (index := peak_near(peaks, time_s, _NEAR_PERCENT)) is None else peaks[index]


def is_a_run(one: Recording, group: Group, times_s: Sequence[float]) -> bool:
    """Whether a recording has these peaks at about the group's sizes, and not merely as carry-over."""
    pairs = ((peak_at(one.layer, time_s), peak_at(group[len(group) // 2].layer, time_s)) for time_s in times_s)
    return all(own and usual and usual.area and own.area / usual.area > 1 / 3 for own, usual in pairs)


def unit_factors(recordings: Group) -> dict[Recording, float]:
    """Each recording's factor to the most common unit: 1 if it has no unit, and none if it cannot be converted."""
    units = Counter(one.layer.unit for one in recordings if one.layer.unit)
    factors = {}
    for one in recordings:
        with suppress(UnitError):
            factors[one] = conversion_factor(one.layer.unit, units.most_common(1)[0][0]) if one.layer.unit else 1.0
    return factors


def _largest_peak_size(layer: Layer, factor: float) -> tuple[float, float]:
    """The area and the height of the layer's largest peak that stands clear of the noise."""
    clear = (p for p in layer.peaks if not layer.has_signal or abs(p.height) > _DEVIATIONS * floor_of(layer).usual)
    return max(((factor * abs(p.area), factor * abs(p.height)) for p in clear), default=(0.0, 0.0))


def _main_peaks(runs: Sequence[Layer]) -> list[Peak]:
    """The largest peaks that most runs have. A solvent blank lacks one of them, whereas a run lacks only traces."""
    by_count = sorted(runs, key=lambda one: len(notable(one)))
    peaks = sorted(notable(by_count[2 * len(runs) // 3]), key=lambda peak: -abs(peak.area))
    common = [one for one in peaks if 2 * sum(peak_at(run, one.time_s) is not None for run in runs) >= len(runs)]
    return common[:_MAIN_PEAKS]


def kinds_of(recordings: Group, known_runs: Sequence[Layer] = ()) -> Kinds:
    """Classify the recordings. `known_runs`, named or already loaded, show the sample if the folder cannot."""
    factors = unit_factors(recordings)
    sizes = {one: _largest_peak_size(one.layer, factors.get(one, 1.0)) for one in recordings}
    tall = [one.layer for one in recordings if sizes[one][0]]
    models = [one for one in known_runs if _largest_peak_size(one, 1)[0]] if len(tall) < 3 else []
    if not (models := models or tall):
        return Kinds(flat=[one for one in recordings if one.layer.has_signal])
    known = (
        [size for size in sizes.values() if size[0]]
        if models is tall
        else [_largest_peak_size(one, 1) for one in models]
    )
    area, height = (statistics.median_high(size[at] for size in known) for at in (0, 1))
    main = _main_peaks([one for one, size in zip(models, known, strict=True) if size[0] > TRACE_SHARE * area])
    length_s = statistics.median_low([one.raw.t_last_s for one in models if one.has_signal] or [0.0])
    end_s = max((peak.time_s + peak.half_width_s for peak in main if peak.half_width_s > 0), default=0.0)
    kinds = Kinds(main_s=[peak.time_s for peak in main])
    for one in recordings:
        last_s, has_signal = one.layer.raw.t_last_s, one.layer.has_signal
        if is_long := has_signal and last_s > _LONG * length_s:
            kinds.long.append(one)
        elif has_signal and last_s < min(_SHORT * length_s, end_s):
            kinds.short.append(one)
        share = min(sizes[one][0] / area, sizes[one][1] / height if height > 0 else 1.0) if has_signal else 1.0
        if share < TRACE_SHARE * (10 if is_long else 1):  # a long record has time to wander
            kinds.flat.append(one)
        elif not has_signal or all(peak_at(one.layer, time_s) for time_s in kinds.main_s):
            kinds.runs.append(one)
        else:
            kinds.others.append(one)
    return kinds
