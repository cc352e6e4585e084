"""What every reader takes and gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from pyfuncs.errors import ArgumentError, ReadError, UnsettledError
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.dates import Stamp
from pyfuncs.trace import Trace
from pyfuncs.units import seconds_per


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file may leave open. What a file states itself always wins."""

    time_unit: str = ""
    decimal: str = ""
    day_first: bool | None = None

    def __post_init__(self) -> None:
        if self.time_unit and seconds_per(self.time_unit) is None:
            raise ArgumentError(_("«{text}» is no time unit. Use s, min or ms.").format(text=self.time_unit))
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
    """For a record of pressures or temperatures alone."""
    return ForeignError(_("it has no column of detector signal. Export the detector's channel."))


@dataclass(frozen=True)
class Member:
    """In a file that may hold several injections: the one that a channel belongs to, and the channel's name there."""

    key: str
    signal: str
    sample: str = ""
    injected: datetime | None = None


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
    """One detector's signal. `file_peaks` are the vendor's, in the trace's unit and seconds."""

    name: str
    trace: Trace
    file_peaks: tuple[Peak, ...] = ()
    file: str = ""
    sha256: str = ""
    member: Member | None = None
    header: Header = field(default_factory=Header)

    @property
    def signal_name(self) -> str:
        """The same in each injection of a file."""
        return self.member.signal if self.member else self.name


@dataclass(frozen=True)
class Injection:
    """A run in a table of results, from this `line` on. Its peaks are in `unit` and seconds."""

    line: int
    unit: str
    peaks: tuple[Peak, ...]
    injected: datetime | None = None
    file: str = ""
    sha256: str = ""
    detector: str = ""
    header: Header = field(default_factory=Header)


@dataclass(frozen=True)
class Run:
    """One injection. `injected` is the instrument's clock time; `warnings` say what had to be inferred.

    A table of results has `injections` in place of channels. `unsettled_date` is the text of a date that was not
    used, because either its day or its month may come first.
    """

    format: str
    channels: tuple[Channel, ...]
    sample: str = ""
    injected: datetime | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    injections: tuple[Injection, ...] = ()
    unsettled_date: str = ""
    refused: tuple[Refusal, ...] = ()

    @classmethod
    def of_members(
        cls, kind: str, channels: Sequence[Channel], refused: Sequence[Refusal], warnings: tuple[str, ...]
    ) -> "Run":
        """Its sample and time are the first injection's."""
        first = next((one.member for one in channels if one.member), Member("", ""))
        return cls(kind, tuple(channels), first.sample, first.injected, warnings=warnings, refused=tuple(refused))

    def stamped(self, stamp: Stamp, fields: Mapping[str, str] | None = None) -> "Run":
        """With its time of injection, and with what the `fields` of its header say."""
        channels = tuple(
            replace(one, header=replace(one.header.with_fields(fields or {}), utc_offset_h=stamp.utc_offset_h))
            for one in self.channels
        )
        warnings = stamp.warnings + self.warnings
        return replace(
            self, channels=channels, injected=stamp.moment, warnings=warnings, unsettled_date=stamp.unsettled
        )
