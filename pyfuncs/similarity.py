"""How alike two recordings are: the same injection exported twice, or signals of one detector in one state."""

import math
import re
from dataclasses import dataclass
from pathlib import PurePath
from typing import cast

import numpy as np

from pyfuncs.layers import Layer
from pyfuncs.noise import longest_flat_s
from pyfuncs.quantiles import quantile
from pyfuncs.roles import UNICHROM_ROLES
from pyfuncs.trace import Floats, Trace

_WINDOW_S, _FEWEST_POINTS = 5.0, 10
_QUIET_PERCENTILE = 10
_DIGITS = np.arange(1, 15)
_PROBE = 300
_CONCENTRATION = re.compile(r"(\d+(?:[.,]\d+)?) ?((?:[mµμun]g|мк?г|нг)(?:/\w+)?|ppm|mm|%)(?!\w)")
_PLACE_IN_THE_WORK = re.compile(
    "|".join(role.hints for role in UNICHROM_ROLES)
    + r"|^(inj|samp|stand|test|contr|check|verif|calib|rep|run|befor|second|later|hour|morn|even|final|init|start|"
    r"ввод|проб|образ|станд|тест|контр|повер|повт|измер|анал|хромат|раств|смес|посл|втор|день|час|сут|утр|веч|нача|кон)"
)


@dataclass(frozen=True)
class Floor:
    """A signal's noise and level between its peaks, in its unit, from windows of 5 s with a parabola removed.

    `quiet` is the deviation in the quietest tenth of the windows, which peaks cannot raise. `usual` is the median
    deviation, and at least that of the converter's rounding. `low` and `high` bound the level of the quiet windows, and
    `span` is the whole signal's range.
    """

    quiet: float
    usual: float
    low: float
    high: float
    span: float

    def gap(self, other: "Floor") -> float:
        """How far apart the two levels are; 0 if they overlap."""
        return max(0.0, self.low - other.high, other.low - self.high)

    @property
    def level(self) -> float:
        return max(abs(self.low), abs(self.high))


def floor_of(layer: Layer, window_s: float = _WINDOW_S) -> Floor:
    if (key := ("floor", window_s)) not in layer.memo:
        layer.memo[key] = _floor(layer.unfiltered, window_s)
    return cast(Floor, layer.memo[key])


def _floor(trace: Trace, window_s: float) -> Floor:
    width = min(len(trace), max(_FEWEST_POINTS, round(window_s / trace.dt_s)))
    windows = trace.signal[: len(trace) // width * width].reshape(-1, width)
    levels = windows.mean(axis=1)
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, width), 3))[0]
    centred = windows - levels[:, None]
    deviations = np.sqrt(np.square(centred - centred @ basis @ basis.T).sum(axis=1) / max(1, width - 3))
    quiet, median = (quantile(deviations, percent / 100) for percent in (_QUIET_PERCENTILE, 50))
    steps = np.abs(np.diff(trace.signal))
    step = steps.min(where=steps > 0, initial=math.inf)
    calm = levels[deviations <= 3 * quiet]
    usual = max(median, step / math.sqrt(12) if math.isfinite(step) else 0.0)
    return Floor(*map(float, (quiet, usual, calm.min(), calm.max(), np.ptp(trace.signal))))


def _rounding(one: Floor, other: Floor) -> float:
    """The least noise that counts. Below it a computed signal has only rounding errors."""
    return 1e-6 * max(one.span, other.span)


def is_noisier(one: Floor, other: Floor) -> bool:
    """Whether either run is ten times noisier between its peaks."""
    least = _rounding(one, other)
    return one.quiet > 10 * max(other.usual, least) or other.quiet > 10 * max(one.usual, least)


def is_other_level(one: Floor, other: Floor) -> bool:
    """Whether two runs lie five times apart in level, and far beyond their noise."""
    noise = max(one.usual, other.usual, _rounding(one, other))
    return one.gap(other) > max(0.8 * max(one.level, other.level), 1000 * noise)


def is_other_signal(one: Floor, other: Floor) -> bool:
    """Whether two runs differ between their peaks as two detectors do."""
    return is_noisier(one, other) or is_other_level(one, other)


def channel_of(layer: Layer) -> str:
    """The channel's name, or an empty text if the file gave it none. ChemStation's is in the file's name: FID1A.ch."""
    name, file = layer.source.channel, PurePath(layer.source.file)
    is_chemstations = re.fullmatch(r"(?i)[a-z]{3}\d[a-z]\.ch", file.name)
    return "" if name == "signal" or (name == file.stem and not is_chemstations) else name


def is_other_channel(one: Layer, other: Layer) -> bool:
    """Whether two layers name different channels. Only files of one format are compared, since spellings differ."""
    ours, theirs = one.source, other.source
    if ours.format != theirs.format or ours.channel.casefold() == theirs.channel.casefold():
        return False
    return bool(channel_of(one) and channel_of(other))


def is_other_sample(one: str, other: str) -> bool:
    """Whether two samples' names state different concentrations, or have no word in common.

    Words for a sample's place in the work, such as «ввод 3» or «after 8 h», are ignored.

    >>> is_other_sample("Кофеин 1", "кофеин повтор"), is_other_sample("кофеин", "антрацен"), is_other_sample("a", "b")
    (False, True, False)
    """
    amounts, words = zip(*map(_sample_words, (one, other)), strict=True)
    if all(amounts) and amounts[0].keys() == amounts[1].keys() and amounts[0] != amounts[1]:
        return True
    is_one_alphabet = len({word.isascii() for own in words for word in own}) == 1
    return all(words) and is_one_alphabet and words[0].isdisjoint(words[1])


def _sample_words(name: str) -> tuple[dict[str, float], set[str]]:
    """The concentrations in a sample's name, by their units, and the first letters of each meaningful word."""
    name = name.casefold().replace("_", " ")
    amounts = {unit: float(number.replace(",", ".")) for number, unit in _CONCENTRATION.findall(name)}
    words = re.findall(r"[^\W\d]{4,}", name)
    return amounts, {word[:4] for word in words if not _PLACE_IN_THE_WORK.search(word)}


def is_same_injection(one: Layer, other: Layer) -> bool:
    """Whether two layers are the same recording, or one injection that was exported in two formats."""
    ours, theirs = one.source, other.source
    is_export = ours.injected and ours.format != theirs.format and one.has_signal and other.has_signal
    if is_export and (ours.injected, ours.sample) == (theirs.injected, theirs.sample):
        return True
    key = ("same as", other.signal_digest, other.unit, other.raw.dt_s, other.raw.t0_s)
    if key not in one.memo:
        one.memo[key] = is_same_recording(one, other)
    return bool(one.memo[key])


def flat_stretch_s(layer: Layer) -> tuple[float, float]:
    """The start and the end, in seconds, of the layer's longest stretch with no noise at all."""
    if "flat" not in layer.memo:
        layer.memo["flat"] = longest_flat_s(layer.unfiltered)
    return cast(tuple[float, float], layer.memo["flat"])


def is_same_recording(one: Layer, other: Layer) -> bool:
    """Whether two signals differ by no more than their files' rounding, on the samples that both have."""
    if one.signal_digest == other.signal_digest:
        return True
    if not (one.has_signal and other.has_signal):
        return False
    fine, coarse = sorted((one, other), key=lambda layer: layer.raw.dt_s)
    every, shift = round(coarse.raw.dt_s / fine.raw.dt_s), round((coarse.raw.t0_s - fine.raw.t0_s) / fine.raw.dt_s)
    if abs(coarse.raw.dt_s / (every * fine.raw.dt_s) - 1) > 1e-3:
        return False
    skipped = max(0, -(shift // every))
    parts = slice(shift + skipped * every, None, every), slice(skipped, None)
    first, second = fine.unfiltered.signal[parts[0]], coarse.unfiltered.signal[parts[1]]
    size = min(first.size, second.size)
    if size < len(coarse.raw) / 2 or not np.ptp(second[:size]):
        return False
    precisions, top = (_precision(fine), _precision(coarse)), int(second[:size].argmax())
    if abs(first[top] - second[top]) > precisions[0].coarsest + precisions[1].coarsest:
        return False
    ours, theirs = (
        precisions[0].steps(fine.raw.signal[parts[0]][:size]),
        precisions[1].steps(coarse.raw.signal[parts[1]][:size]),
    )
    # Files of one precision hold one injection only if they are equal.
    allowed = np.where(np.abs(ours - theirs) <= 1e-6 * ours, 0, 0.501 * (ours + theirs))
    return bool((np.abs(first[:size] - second[:size]) <= allowed + 1e-14 * np.abs(second[:size])).all())


def is_scaled_copy(one: Layer, other: Layer) -> bool:
    """Whether one is the other times a number and plus a number, noise and all, to within their files' rounding."""
    if not (one.has_signal and other.has_signal) or len(one.raw) != len(other.raw):
        return False
    if abs(int(one.raw.signal.argmax()) - int(other.raw.signal.argmax())) > 1:
        return False
    (ours, our_steps), (theirs, their_steps) = _probe(one), _probe(other)
    if not ours.any():
        return False
    scale = float(ours @ theirs / (ours @ ours))
    rounding, rest = abs(scale) * our_steps + their_steps, theirs - scale * ours
    if rest @ rest >= rounding @ rounding / 4:
        return False
    return floor_of(other).quiet > max(quantile(rounding, 0.5), 1e-7 * floor_of(other).span)


def _probe(layer: Layer) -> tuple[Floats, Floats]:
    """Some evenly spread samples less their mean, and the steps to which the file rounded them."""
    if "probe" not in layer.memo:
        places = slice(None, None, 1 + len(layer.raw) // _PROBE)
        signal = layer.unfiltered.signal[places]
        steps = _precision(layer).steps(layer.raw.signal[places]) + 1e-13 * np.abs(signal).max()
        layer.memo["probe"] = signal - signal.mean(), steps
    return cast(tuple[Floats, Floats], layer.memo["probe"])


@dataclass(frozen=True)
class _Precision:
    """How a file wrote its samples: to a `fixed` step, to a `share` of each one's decade, or in single precision."""

    fixed: float
    share: float
    is_single: bool
    factor: float
    coarsest: float

    def steps(self, raw: Floats) -> Floats:
        """The rounding step of each of these raw samples, in the layer's unit."""
        single = np.spacing(np.abs(raw).astype(np.float32)) if self.is_single else 0.0
        return np.asarray(self.factor * np.maximum(np.maximum(self.fixed, single), self.share * _decades(np.abs(raw))))


def _decades(sizes: Floats) -> Floats:
    return np.asarray(10 ** np.ceil(np.log10(np.maximum(sizes, 1e-200))))


def _precision(layer: Layer) -> _Precision:
    if "precision" not in layer.memo:
        sizes = np.abs(layer.raw.signal)
        probe = np.append(sizes[:: 1 + sizes.size // _PROBE], sizes.max())
        decades = _decades(probe)
        fixed, share = decades[-1] * _least_share(probe / decades[-1]), _least_share(probe / decades)
        is_single = bool(probe[-1] < 1e38 and (probe == probe.astype(np.float32)).all())
        coarsest = layer.factor * max(fixed, decades[-1] * max(share, 1e-14, 2e-7 if is_single else 0.0))
        layer.memo["precision"] = _Precision(fixed, share, is_single, layer.factor, coarsest)
    return cast(_Precision, layer.memo["precision"])


def _least_share(shares: Floats) -> float:
    """The greatest power of ten of which all are multiples."""
    counts = shares * 10.0 ** _DIGITS[:, None]
    is_whole = (np.abs(counts - np.rint(counts)) <= 1e-15 * counts).all(axis=1)
    return float(10.0 ** -_DIGITS[is_whole].min(initial=16))
