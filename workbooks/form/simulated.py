"""A made-up verification for the demo, which each operation adds to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pyfuncs.peaks.naming import PeakName
from pyfuncs.roles import Role
from pyfuncs.trace import Floats
from workbooks.form.procedure import Detector, Procedure


@dataclass
class SimulatedInstrument:
    """The demo's instrument. Each peak is (time in s, height, half-width in s). Scatter and change are fractions."""

    unit: str = ""
    level: float = 0.0
    noise: float = 0.0
    drift_per_hour: float = 0.0
    peaks: Sequence[tuple[float, float, float]] = ()
    run_s: float = 0.0
    dt_s: float = 0.1
    time_scatter: float = 0.001
    size_scatter: float = 0.004
    size_change: float = 0.006


@dataclass(frozen=True)
class Injections:
    """A role's simulated recordings: one for each of `sizes`, which scale the peaks.

    Each lasts `length_s`, or else as long as a run. They follow the previous role's recordings, unless `after` gives
    another role and the hours since its start. `signal` is a function of time that is added to each of them.
    """

    sizes: Sequence[float] = (1.0,)
    length_s: float = 0.0
    after: tuple[Role, float] | None = None
    signal: Callable[[Floats], Floats] | None = None


@dataclass
class Demo:
    procedure: Procedure
    detector: Detector
    instrument: SimulatedInstrument = field(default_factory=SimulatedInstrument)
    recordings: dict[Role, Injections] = field(default_factory=dict)
    peaks: list[PeakName] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)

    def peak_names(self, count: int, usual: Sequence[str]) -> list[str]:
        """Names for `count` peaks: those that the procedure states, or else the `usual` ones."""
        stated = (getattr(operation, "peak_names", ()) for operation in self.procedure.operations)
        names = [*next(filter(None, stated), usual), *(f"пик {number + 1}" for number in range(len(usual), count))]
        return names[:count]

    def offer_limit(self, key: str, limit: float) -> None:
        """Enters a made-up limit for the demo, if the procedure leaves this limit to the verifier."""
        is_open = key in self.detector.open_limits or self.procedure.instrument_limits
        if is_open and key not in self.detector.limits:
            self.settings[f"limit_{key}"] = str(limit)
