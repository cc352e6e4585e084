"""A few numbers by which a recording is known again, after another export too: rounded, zeroed or in another unit."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyfuncs.errors import UnitError
from pyfuncs.layers import Layer
from pyfuncs.likeness import floor_of
from pyfuncs.units import conversion_factor

_SAMPLES, _FEWEST_SAMPLES = 48, 24
_PARTS = 16
"""Values are kept as whole sixteenths of the noise's deviation."""
_MOST_APART = 0.35
"""In deviations. Two independent recordings are 1.4 apart, and come this near on 24 samples less than once in 10⁹."""
_ROUNDING = 1e-4
"""Of a value's height over the rest: an export with few digits rounds a peak more coarsely than the noise."""


@dataclass(frozen=True)
class SignalPrint:
    """The signal at even times, and last at its greatest. `values` count from the first, in `step`s of `unit`."""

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
        trace, factor = layer.unfiltered, 1.0
        with suppress(UnitError):
            factor = conversion_factor(self.unit, layer.unit)
        times_s = np.append(self.first_s + self.every_s * np.arange(len(self.values) - 1), self.top_s)
        places = np.rint((times_s - trace.t0_s) / trace.dt_s)
        inside = (places >= 0) & (places < len(trace))
        if np.count_nonzero(inside) < _FEWEST_SAMPLES:
            return False
        own = np.array(self.values, dtype=np.float64)[inside]
        gaps = trace.signal[places[inside].astype(int)] / (factor * self.step) - own
        excess = np.maximum(0, np.abs(gaps - np.median(gaps)) - _ROUNDING * np.abs(own - np.median(own)))
        return bool(excess.max() < 4 * _PARTS and math.sqrt(np.square(excess).mean()) < _MOST_APART * _PARTS)


def row_print(time_s: float, area: float) -> str:
    """Of a run that is only a row of results. The area's power of ten is left out, since it follows the unit."""
    return f"{time_s:.5g} {f'{area:.5e}'.partition('e')[0]}"


@dataclass(frozen=True)
class Fingerprint:
    """Of all that one verification measured."""

    signals: Sequence[SignalPrint] = field(default_factory=tuple)
    rows: Sequence[str] = field(default_factory=tuple)

    @classmethod
    def parse(cls, data: Any) -> "Fingerprint":
        """From the JSON of `asdict`. Raises TypeError or LookupError."""
        signals = (SignalPrint(**(one | {"values": tuple(one["values"])})) for one in data["signals"])
        return cls(tuple(signals), tuple(data["rows"]))

    def has_signal(self, layer: Layer) -> bool:
        return layer.has_signal and any(one.fits(layer) for one in self.signals)

    def rows_among(self, rows: Iterable[str]) -> set[str]:
        """One or two rows may agree by chance, where a table has few digits."""
        shared = set(rows) & set(self.rows)
        return shared if len(shared) >= min(3, max(2, len(self.rows))) else set()
