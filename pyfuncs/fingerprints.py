"""Fingerprints that recognize a recording, even if it was exported again rounded, zeroed or in another unit."""

import json
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from pyfuncs.errors import UnitError
from pyfuncs.layers import Layer
from pyfuncs.quantiles import median
from pyfuncs.similarity import floor_of
from pyfuncs.trace import Floats
from pyfuncs.units import conversion_factor

_SAMPLES, _FEWEST_SAMPLES = 48, 24
_PARTS = 16
"""Values are kept as whole sixteenths of the noise's deviation."""
_MOST_APART = 0.35
"""The greatest RMS difference between two exports of one recording, in standard deviations of the noise.

Independent recordings differ by 1.4, and come this near on 24 samples less than once in 10⁹.
"""
_ROUNDING = 1e-4
"""The rounding allowed for, as a share of a sample's height. An export with few digits rounds peaks coarsely."""


@dataclass(frozen=True)
class SignalPrint:
    """One signal's fingerprint: its values at even times, and then its maximum.

    `values` are differences from the first value, in multiples of `step`, which is in `unit`.
    """

    digest: str
    unit: str
    first_s: float
    every_s: float
    top_s: float
    step: float
    values: tuple[int, ...]

    @classmethod
    def of(cls, layer: Layer) -> "SignalPrint":
        trace, step = layer.unfiltered, floor_of(layer).usual / _PARTS
        every, top = max(1, len(trace) // _SAMPLES), int(trace.signal.argmax())
        signal = np.append(trace.signal[::every][:_SAMPLES], trace.signal[top])
        is_telling = step > 0 and np.count_nonzero(np.diff(signal)) > signal.size / 3  # a coarse converter's is not
        values = tuple(round(value / step) for value in (signal - signal[0]).tolist()) if is_telling else ()
        return cls(
            layer.signal_digest[:16], layer.unit, trace.t0_s, every * trace.dt_s, trace.time_at(top), step, values
        )

    def fits(self, layer: Layer) -> bool:
        if self not in layer.memo:
            layer.memo[self] = layer.signal_digest.startswith(self.digest) or self._has_its_values(layer)
        return bool(layer.memo[self])

    def _has_its_values(self, layer: Layer) -> bool:
        trace, factor = layer.unfiltered, _factor(self.unit, layer.unit)
        times_s = np.append(self.first_s + self.every_s * np.arange(len(self.values) - 1), self.top_s)
        places = np.rint((times_s - trace.t0_s) / trace.dt_s)
        inside = (places >= 0) & (places < len(trace))
        if np.count_nonzero(inside) < _FEWEST_SAMPLES:
            return False
        own = np.array(self.values, dtype=np.float64)[inside]
        return _is_near(trace.signal[places[inside].astype(int)] / (factor * self.step) - own, own)

    def is_like(self, other: "SignalPrint") -> bool:
        """Whether two fingerprints that were taken at the same times are of one recording."""
        if self.digest == other.digest or not (self.values and len(self.values) == len(other.values)):
            return self.digest == other.digest
        scale = other.step * _factor(other.unit, self.unit) / self.step
        if abs(scale * other.values[-1] - self.values[-1]) > 4 * _PARTS + 2 * _ROUNDING * abs(self.values[-1]):
            return False
        own = np.array(self.values, dtype=np.float64)
        return _is_near(scale * np.array(other.values, dtype=np.float64) - own, own)


def _factor(source: str, target: str) -> float:
    """The factor between two units. It is 1 if they cannot be converted, since they may be one unit named two ways."""
    with suppress(UnitError):
        return 1.0 if source == target else conversion_factor(source, target)
    return 1.0


def _is_near(gaps: Floats, own: Floats) -> bool:
    """Whether the differences `gaps` from the values `own` are only rounding. Both are in sixteenths of the noise."""
    excess = np.maximum(0, np.abs(gaps - median(gaps)) - _ROUNDING * np.abs(own - median(own)))
    return bool(excess.max() < 4 * _PARTS and math.sqrt(np.square(excess).mean()) < _MOST_APART * _PARTS)


def row_print(time_s: float, area: float) -> str:
    """The fingerprint of a row of results. The area's power of ten is left out, since it depends on the unit."""
    return f"{time_s:.5g} {f'{area:.5e}'.partition('e')[0]}"


@dataclass(frozen=True)
class Fingerprint:
    """The fingerprints of all signals and rows of results that one verification used."""

    signals: Sequence[SignalPrint] = field(default_factory=tuple)
    rows: Sequence[str] = field(default_factory=tuple)

    @classmethod
    def parse(cls, data: Any) -> "Fingerprint":
        """A fingerprint from the JSON of `asdict`. Raises TypeError or LookupError."""
        signals = (SignalPrint(**(one | {"values": tuple(one["values"])})) for one in data["signals"])
        return cls(tuple(signals), tuple(data["rows"]))

    @classmethod
    def from_text(cls, text: str) -> "Fingerprint":
        """The fingerprint that was stored as this text, or an empty one if the text is not valid."""
        with suppress(ValueError, TypeError, LookupError):
            return cls.parse(json.loads(text))
        return cls()

    @property
    def text(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"))

    def __or__(self, other: "Fingerprint") -> "Fingerprint":
        return Fingerprint((*self.signals, *other.signals), (*self.rows, *other.rows))

    def has_signal(self, layer: Layer) -> bool:
        return layer.has_signal and any(one.fits(layer) for one in self.signals)

    def rows_among(self, rows: Iterable[str]) -> set[str]:
        """Which of these rows this verification used too. One or two may agree by chance, and are ignored."""
        shared = set(rows) & set(self.rows)
        return shared if len(shared) >= min(3, max(2, len(self.rows))) else set()


def sharing(fingerprints: Sequence[Fingerprint]) -> set[tuple[int, int]]:
    """The pairs of indices of the verifications that have a recording in common."""
    by_times: dict[object, list[tuple[int, SignalPrint]]] = {}
    for place, fingerprint in enumerate(fingerprints):
        for one in fingerprint.signals:
            for key in (one.digest, (round(one.every_s, 2), round(one.top_s, 2))):
                by_times.setdefault(key, []).append((place, one))
    pairs = (pair for prints in by_times.values() for pair in combinations(prints, 2))
    found = {(first, second) for (first, one), (second, other) in pairs if first != second and one.is_like(other)}
    tabled = [(place, one) for place, one in enumerate(fingerprints) if one.rows]
    return found | {(first, second) for (first, one), (second, x) in combinations(tabled, 2) if one.rows_among(x.rows)}
