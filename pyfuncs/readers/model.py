"""What every reader takes and gives: a file holds runs, and a run holds channels."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from pyfuncs.errors import ArgumentError, ReadError, UnsettledError
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.layers import RESULTS
from pyfuncs.peaks import Peak, State
from pyfuncs.readers.dates import Stamp
from pyfuncs.readers.spectra import Ion, Scans, ion_in, scan_trace
from pyfuncs.trace import Floats, Trace
from pyfuncs.units import seconds_per


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file may leave open. What a file states itself always wins.

    `time_unit` is that of a time column with no unit: s, min or ms. `decimal` is the decimal mark. `day_first` settles
    a date such as 03/04/2026. `sheet` is the title of the workbook's sheet to read; with * or ? it may match several.
    """

    time_unit: str = ""
    decimal: str = ""
    day_first: bool | None = None
    sheet: str = ""

    def __post_init__(self) -> None:
        if self.time_unit and seconds_per(self.time_unit) is None:
            raise ArgumentError(_("«{text}» is not a time unit. Use s, min or ms.").format(text=self.time_unit))
        if self.decimal not in ("", ".", ","):
            raise ArgumentError(_("The decimal mark is a point or a comma, not «{text}».").format(text=self.decimal))


def unsettled_time_unit() -> UnsettledError:
    return UnsettledError(
        _("its time column may be in seconds or minutes. Name the unit in the heading, or give --time-unit s or min."),
        "time_unit",
        ["s", "min"],
    )


class ForeignError(ReadError):
    """The file is no chromatogram at all, as opposed to one that cannot be read."""


def no_detector_signal() -> ForeignError:
    """The error for a file that has only pressures or temperatures."""
    return ForeignError(_("it has no column of detector signal. Export the detector's channel."))


@dataclass(frozen=True)
class Refusal:
    """A channel that cannot be read, in a file whose others may be."""

    name: str
    reason: str
    signal: str = ""

    @classmethod
    def of(cls, name: str, error: ReadError, signal: str) -> "Refusal":
        if isinstance(error, UnsettledError):  # that is a question about the whole file
            raise error
        return cls(name, str(error), signal)

    def said(self, path: str | Path) -> str:
        return f"{path}: {self.name}: {self.reason}"


@dataclass(frozen=True)
class Channel:
    """One signal of one run. `file_peaks` are the vendor's, in the trace's unit and seconds.

    `name` tells it from all others in the file. Where that includes the run, `signal` is the part that every run has.
    `scan_steps_s` are the least and the greatest step of uneven scans that were put on an even one.
    `warnings` matter only if this channel is the one that is used.
    """

    name: str
    trace: Trace
    file_peaks: tuple[Peak, ...] = ()
    file: str = ""
    sha256: str = ""
    signal: str | None = None
    header: Header = field(default_factory=Header)
    stated_ion: Ion = ()
    scan_steps_s: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_results(cls, name: str, signal: str, unit: str, peaks: Iterable[Peak]) -> "Channel":
        """In a table of results a channel has peaks and a unit, and its trace is empty."""
        ordered = sorted((replace(peak, state=State.VENDOR) for peak in peaks), key=lambda peak: peak.time_s)
        return cls(name, Trace([0, 0, 0], 1, unit=unit), tuple(ordered), signal=signal)

    @classmethod
    def of_scans(cls, name: str, times_s: Floats, signal: Floats, unit: str, rounding_s: float = 0.0) -> "Channel":
        """A mass detector's channel, whose scans need not be evenly spaced."""
        trace, steps_s = scan_trace(times_s, signal, unit, rounding_s)
        if not steps_s:
            return cls(name, trace)
        warning = _(
            "its scans lie {least:.3g} to {most:.3g} s apart. "
            "They are put on an even step of {step:.3g} s, where each point takes the nearest scan. "
            "Nothing is averaged, so the noise is not lowered."
        ).format(least=steps_s[0], most=steps_s[1], step=trace.dt_s)
        return cls(name, trace, scan_steps_s=steps_s, warnings=(warning,))

    @property
    def signal_name(self) -> str:
        return self.name if self.signal is None else self.signal

    @property
    def ion(self) -> Ion:
        """What a mass detector recorded here. Empty for its total current, and for other detectors."""
        return self.stated_ion or ion_in(self.signal_name)

    def within(self, run: str) -> "Channel":
        """This channel with its run's name before its own, for a file that holds several runs."""
        return replace(self, name=f"{run} {self.name}", signal=self.signal_name)


@dataclass(frozen=True)
class Injection:
    """One run. `injected` is the instrument's clock time, and `label` is what the file calls the run.

    `unsettled_date` is the text of a date that was not used, because either its day or its month may come first.
    `spectra` reads a mass detector's scans, which is slow, so it waits until an ion is asked for.
    """

    channels: tuple[Channel, ...]
    sample: str = ""
    injected: datetime | None = None
    label: str = ""
    unsettled_date: str = ""
    spectra: Callable[[], Sequence[Scans]] | None = None

    def stamped(self, stamp: Stamp, fields: Mapping[str, str] | None = None) -> "Injection":
        """A copy with this time of injection, and with the conditions that its header's `fields` state."""
        channels = tuple(
            replace(one, header=replace(one.header.with_fields(fields or {}), utc_offset_h=stamp.utc_offset_h))
            for one in self.channels
        )
        return replace(self, channels=channels, injected=stamp.moment, unsettled_date=stamp.unsettled)

    @property
    def peaks(self) -> tuple[Peak, ...]:
        """The vendor's peaks of the first channel."""
        return self.channels[0].file_peaks if self.channels else ()

    @property
    def unit(self) -> str:
        """The unit of the first channel."""
        return self.channels[0].trace.unit if self.channels else ""


@dataclass(frozen=True)
class DataFile:
    """All that was read of a file. `warnings` say what had to be inferred, and `left_out` names what was not read.

    `sample`, `injected` and `unsettled_date` are those of the first run.
    """

    format: str
    injections: tuple[Injection, ...]
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    refused: tuple[Refusal, ...] = ()
    left_out: tuple[str, ...] = ()

    @classmethod
    def of_one_run(
        cls,
        kind: str,
        channels: Iterable[Channel],
        sample: str,
        stamp: Stamp,
        fields: Mapping[str, str] | None = None,
        warnings: Sequence[str] = (),
    ) -> "DataFile":
        run = Injection(tuple(channels), sample).stamped(stamp, fields)
        return cls(kind, (run,), warnings=(*stamp.warnings, *warnings))

    @classmethod
    def of_parts(cls, kind: str, parts: Sequence["DataFile"]) -> "DataFile":
        """The runs of several files, sheets or reports, one after another."""
        return cls(
            kind,
            tuple(run for part in parts for run in part.injections),
            any(part.simulated for part in parts),
            tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
            tuple(refusal for part in parts for refusal in part.refused),
            tuple(dict.fromkeys(name for part in parts for name in part.left_out)),
        )

    def with_runs(self, change: Callable[[Injection], Injection]) -> "DataFile":
        return replace(self, injections=tuple(map(change, self.injections)))

    def with_channels(self, change: Callable[[Channel], Channel]) -> "DataFile":
        return self.with_runs(lambda run: replace(run, channels=tuple(map(change, run.channels))))

    def keeping(self, is_kept: Callable[[Channel], bool]) -> "DataFile":
        return self.with_runs(lambda run: replace(run, channels=tuple(filter(is_kept, run.channels))))

    @property
    def has_signals(self) -> bool:
        """False for a table of results."""
        return self.format != RESULTS

    @property
    def has_spectra(self) -> bool:
        return any(run.spectra for run in self.injections)

    @property
    def all_channels(self) -> tuple[Channel, ...]:
        return tuple(channel for run in self.injections for channel in run.channels)

    @property
    def channels(self) -> tuple[Channel, ...]:
        """The recorded signals of all its runs."""
        return self.all_channels if self.has_signals else ()

    @property
    def signal_names(self) -> list[str]:
        return list(dict.fromkeys(channel.signal_name for channel in self.all_channels))

    @property
    def sample(self) -> str:
        return self.injections[0].sample if self.injections else ""

    @property
    def injected(self) -> datetime | None:
        return self.injections[0].injected if self.injections else None

    @property
    def unsettled_date(self) -> str:
        return next((run.unsettled_date for run in self.injections if run.unsettled_date), "")
