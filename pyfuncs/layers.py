"""A workbook's chromatograms: numbered layers, their peaks and properties, and the journal."""

import getpass
import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from pyfuncs.calibration import Calibration
from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.filters import Smoothing
from pyfuncs.header import Header
from pyfuncs.i18n import _, speaks_russian
from pyfuncs.limits import DETECTOR_LAYERS, MAX_LAYER
from pyfuncs.peaks.model import Peak, State
from pyfuncs.peaks.naming import DEFAULT_WINDOW_PERCENT, PeakName, counterparts, index_of, peak_near, stray_peak
from pyfuncs.peaks.redraw import after_filter, sample_noise
from pyfuncs.peaks.settings import Integration
from pyfuncs.peaks.undersampling import sampling_warning
from pyfuncs.roles import layer_words
from pyfuncs.substances import Table
from pyfuncs.text import readable
from pyfuncs.trace import Trace
from pyfuncs.units import conversion_factor, seconds_per

Scalar = float | str | bool

CURRENT_LAYER = "currentlayer"
TIME_UNIT = "timeunit"
PEAK_WINDOW = "peakwindow"
STRAY_PEAK = "straypeak"
REVIEWED = "reviewed"
IF_DAY_FIRST, IF_MONTH_FIRST = "injectedifdayfirst", "injectedifmonthfirst"
LONGEST_SCAN_STEP = "longestscanstep"
"""A layer's property: the longest interval in seconds between scans that were put on an even step."""
DEAD_TIME = "deadtime"
COLUMN_LENGTH = "columnlength"
RSD_SHIFT, MEAN_SHIFT = "integrationrsdshift", "integrationmeanshift"
SERIES_METHOD = "xlchrom.seriesmethod"
ROLES = "xlchrom.roles"
"""In our templates: which layers have which role, as `roles.roles_text` writes it."""
IN_THOUSANDTHS = "xlchrom.thousandths"
"""Set in a workbook whose tables hold heights and areas as PeakProperty gives them."""
LAST_UNIT, LAST_CHANNEL, HISTORY = "xlchrom.unit", "xlchrom.channel", "xlchrom.history"
"""The properties that a workbook inherits from the instrument's earlier verifications."""
DETECTOR_LABEL = "xlchrom.label"
"""The detector's printed name, in a workbook with several detectors."""
OF_THE_INSTRUMENT = "xlchrom.instrument"
"""JSON with the serial number from the workbook that was copied, and the inputs specific to that instrument."""

INTEGRATOR = 3
"""The integrator's version. Raise it when results change, so that older peaks are not taken for damaged ones."""
UNTRIED = {"chromeleon-cmbx": "Chromeleon .cmbx", "thermo-raw": "Thermo .raw"}
"""The formats whose reading was never tried on a real file, with their titles."""
RESULTS = "results"
"""The format of a layer that is only a row of a table of results. Its `raw` holds a unit and nothing else."""


@dataclass(frozen=True)
class Source:
    """Where a layer came from. `injected` is the instrument's clock time."""

    file: str = ""
    sha256: str = ""
    format: str = ""
    channel: str = ""
    sample: str = ""
    injected: datetime | None = None
    simulated: bool = False
    header: Header = field(default_factory=Header)


@dataclass(frozen=True, eq=False)
class Layer:
    """One chromatogram. `raw` is as its file had it; `peaks` are in `unit` and seconds, before any filter.

    `properties` are keyed in lower case. `stand_in` marks a trial layer that was filled with a run of
    the series for want of a trial run.
    """

    raw: Trace
    unit: str
    source: Source = field(default_factory=Source)
    peaks: tuple[Peak, ...] = ()
    file_peaks: tuple[Peak, ...] = ()
    properties: Mapping[str, Scalar] = field(default_factory=dict)
    stand_in: bool = False
    amounts: Table = field(default_factory=dict)
    smoothing: Smoothing | None = None
    integrator: int = INTEGRATOR

    @classmethod
    def of_results(cls, source: Source, unit: str, peaks: tuple[Peak, ...]) -> "Layer":
        return cls(Trace([0, 0, 0], 1, unit=unit), unit, source, peaks, peaks)

    @property
    def has_signal(self) -> bool:
        return self.source.format != RESULTS

    def in_unit(self, unit: str) -> "Layer":
        """The layer converted to `unit`. A layer that had no unit is only labelled with it."""
        factor = conversion_factor(self.unit, unit) if self.unit else 1.0
        ours, theirs = (tuple(peak.scaled(factor) for peak in peaks) for peaks in (self.peaks, self.file_peaks))
        return replace(self, unit=unit, peaks=ours, file_peaks=theirs)

    @property
    def factor(self) -> float:
        """The factor from the file's unit to the layer's."""
        return conversion_factor(self.raw.unit, self.unit) if self.raw.unit else 1.0

    @cached_property
    def unfiltered(self) -> Trace:
        """The signal that peaks are found on."""
        if not self.has_signal:
            raise MissingDataError(
                _("{file} is a table of results, which has no signal.").format(file=self.source.file)
            )
        signal = self.raw.signal if self.factor == 1 else self.raw.signal * self.factor
        return Trace(signal, self.raw.dt_s, self.raw.t0_s, self.unit)

    @cached_property
    def trace(self) -> Trace:
        """The signal that everything is measured on."""
        trace = self.unfiltered
        return Trace(self.smoothing.apply(trace.signal), trace.dt_s, trace.t0_s, self.unit) if self.smoothing else trace

    @cached_property
    def measured(self) -> tuple[Peak, ...]:
        """The peaks that a sheet sees: `peaks` after the filter, then the fictive ones.

        A fictive peak is a name in `amounts` that no real peak has.
        """
        peaks = self.peaks
        if self.smoothing:
            noise = sample_noise(self.unfiltered) / math.sqrt(self.smoothing.points)
            peaks = tuple(after_filter(peak, self.unfiltered, self.trace, noise) for peak in peaks)
        absent = (name for name in self.amounts if index_of(peaks, name) is None)
        return (*peaks, *(Peak(math.nan, math.nan, math.nan, name=name, state=State.FICTIVE) for name in absent))

    @cached_property
    def signal_digest(self) -> str:
        """A hash that is equal for two layers with the same recording, or with the same row of a table."""
        if not self.has_signal:
            return hashlib.sha256(f"{self.source.sha256} {self.source.channel}".encode()).hexdigest()
        return hashlib.sha256(self.raw.signal.astype("<f8").tobytes()).hexdigest()

    @cached_property
    def memo(self) -> dict[object, object]:
        """A cache of results that depend on this layer alone. A changed layer is a new object, with an empty cache."""
        return {}

    def with_names(self, names: Mapping[int, str], stray: Peak | None = None) -> "Layer":
        """This layer with just these peaks named. `stray` looks like a named peak, but is out of its window.

        Names that the verifier gave stay, and no other peak gets one of them.
        """
        given = {index: peak.name for index, peak in enumerate(self.peaks) if State.RENAMED in peak.state}
        kept = [self.peaks[index] for index in given]
        settled = all(index_of(kept, name) is not None for name in names.values()) and any(given.values())
        names = {index: name for index, name in names.items() if index_of(kept, name) is None} | given
        stray = None if settled else stray
        properties = {key: value for key, value in self.properties.items() if key != STRAY_PEAK}
        properties |= {STRAY_PEAK: stray.time_s} if stray else {}
        if properties == self.properties and all(peak.name == names.get(n, "") for n, peak in enumerate(self.peaks)):
            return self
        peaks = tuple(replace(peak, name=names.get(index, "")) for index, peak in enumerate(self.peaks))
        return replace(self, peaks=peaks, properties=properties)

    def vendors_name(self, peak: Peak) -> str:
        """What the file's own table calls this peak, if anything."""
        reach_s = peak.half_width_s / 2 if self.has_signal else 0.0
        near = (one for one in self.file_peaks if one.name and abs(one.time_s - peak.time_s) <= reach_s)
        return max(near, key=lambda one: abs(one.area), default=replace(peak, name="")).name

    def named_after(self, model: "Layer", percent: float) -> "Layer":
        """A copy in which each peak that matches a named peak of `model` has that name.

        `percent` is the window of retention time. In a table of results the vendor has identified the components, so
        its names outrank the times.
        """
        found, stray = counterparts(self.peaks, model.peaks, percent), stray_peak(self.peaks, model.peaks, percent)
        theirs = [] if self.has_signal else [replace(peak, name=self.vendors_name(peak)) for peak in self.peaks]
        for own, peak in enumerate(model.peaks if any(one.name for one in theirs) else ()):
            if name := peak.name and model.vendors_name(peak):
                if (index := index_of(theirs, name)) is not None:
                    found[own], stray = index, None
                elif own in found and index_of(model.file_peaks, theirs[found[own]].name) is not None:
                    del found[own]
        return self.with_names({index: model.peaks[own].name for own, index in found.items()}, stray)

    def peak_for(self, wanted: PeakName, percent: float) -> int | None:
        """The peak that the verifier gave this name, else the one near its time that has not been renamed."""
        index = index_of(self.peaks, wanted.name)
        if index is not None and State.RENAMED in self.peaks[index].state:
            return index
        index = peak_near(self.peaks, wanted.time_s, percent)
        return None if index is None or State.RENAMED in self.peaks[index].state else index


@dataclass(frozen=True)
class Entry:
    """One line of the journal. `action` is a fixed English word; `details` hold what it acted on."""

    time: datetime
    user: str
    action: str
    layer: int | None = None
    details: Mapping[str, Scalar] = field(default_factory=dict)


@dataclass
class Record:
    """All that a workbook stores of one detector. `properties` are the workbook's own, keyed in lower case.

    The first detector's record stands for the whole store, and holds the other detectors' records in `others`.
    """

    layers: dict[int, Layer] = field(default_factory=dict)
    properties: dict[str, Scalar] = field(default_factory=dict)
    names: tuple[PeakName, ...] = ()
    journal: tuple[Entry, ...] = ()
    smoothing: Smoothing | None = None
    integration: Integration = field(default_factory=Integration)
    substances: Table = field(default_factory=dict)
    calibrations: tuple[Calibration, ...] = ()
    others: tuple["Record", ...] = ()

    @property
    def detectors(self) -> tuple["Record", ...]:
        return (self, *self.others)

    def place_of(self, number: int) -> int:
        """Which of the `detectors` has this layer, counted from 0."""
        place = (number - 1) // DETECTOR_LAYERS
        return place if 0 < place <= len(self.others) else 0

    def holder(self, number: int) -> tuple["Record", int]:
        """For a layer argument: the record of the detector that has the layer, and the layer's number."""
        number = self.resolve(number)
        return self.detectors[self.place_of(number)], number

    def with_detector(self, place: int, record: "Record") -> "Record":
        """A copy of the whole store in which that detector has this record."""
        every = [*self.detectors, *(Record() for _missing in range(place - len(self.others)))]
        every[place] = replace(record, others=())
        return replace(every[0], others=tuple(every[1:])).copy()

    def copy(self) -> "Record":
        """A record that can be changed without touching this one."""
        return replace(self, layers=dict(self.layers), properties=dict(self.properties))

    def resolve(self, number: int) -> int:
        """A layer argument as a layer number: 0 is the current layer."""
        if not 0 <= number <= MAX_LAYER:
            raise ArgumentError(
                _("There is no layer {number}. Layers count from 1 to {limit}; 0 is the current one.").format(
                    number=number, limit=MAX_LAYER
                )
            )
        return number or int(self.properties.get(CURRENT_LAYER, 1))

    def role_of(self, number: int) -> str:
        """A layer's Russian name on the sheets, such as «ввод № 3». It is empty outside our templates."""
        return layer_words(str(self.properties.get(ROLES, "")), number)

    def title(self, number: int) -> str:
        """A layer's name in a message: its role in Russian, and its number in English or if it has no role."""
        return (speaks_russian() and self.role_of(number)) or _("layer {number}").format(number=number)

    def titles(self, numbers: Iterable[int]) -> str:
        return ", ".join(map(self.title, numbers))

    def where(self, number: int) -> str:
        """A layer's `title` with its file, capitalized to start a sentence."""
        title, layer = self.title(number), self.layers.get(number)
        return title[0].upper() + title[1:] + (f" ({layer.source.file})" if layer else "")

    @property
    def shown_power(self) -> int:
        """The power of ten of the signal's unit in which tables and pictures show peaks.

        It makes the named peak 0.1 to 10,000 tall. If the workbook's tables are in thousandths it is −3, as long as an
        axis has room for the digits.
        """
        layers = (self.layers[number] for number in sorted(self.layers))
        height = next((abs(p.height) for one in layers for p in one.peaks if p.name and abs(p.height) > 0), 1.0)
        if IN_THOUSANDTHS in self.properties and 1e-4 <= height < 1e3:
            return -3
        return 0 if 0.1 <= height < 1e4 or math.isinf(height) else 3 * math.floor(math.log10(height) / 3)

    @property
    def untried_formats(self) -> str:
        return ", ".join(sorted({UNTRIED[x.source.format] for x in self.layers.values() if x.source.format in UNTRIED}))

    def layer(self, number: int) -> Layer:
        number = self.resolve(number)
        if number not in self.layers:
            raise MissingDataError(_("{layer} is empty. Load a chromatogram into it.").format(layer=self.where(number)))
        return self.layers[number]

    @property
    def time_unit_s(self) -> float:
        """Seconds in the unit that worksheet functions take and give times in."""
        return seconds_per(str(self.properties.get(TIME_UNIT, "s"))) or 1.0

    @property
    def peak_window_percent(self) -> float:
        return float(self.properties.get(PEAK_WINDOW, DEFAULT_WINDOW_PERCENT))

    def note(self, action: str, layer: int | None = None, **details: Scalar) -> None:
        """Add a line to the journal. One about a layer names that layer's source."""
        if layer is not None and layer in self.layers:
            details = {"file": self.layers[layer].source.file, "sha256": self.layers[layer].source.sha256} | details
        details = {key: readable(one) if isinstance(one, str) else one for key, one in details.items()}
        now = datetime.now().astimezone().replace(microsecond=0)
        self.journal += (Entry(now, _user(), action, layer, details),)

    def name_peaks(self, library: int) -> None:
        """Name the peaks of layer `library` by `names`, and those of all other layers after it."""
        trial = self.layers[library]
        chosen: dict[int, str] = {}
        for wanted in self.names:
            index = trial.peak_for(wanted, self.peak_window_percent)
            if index is None or index in chosen:
                raise peak_not_found(wanted, trial, self.where(library))
            chosen[index] = wanted.name
        trial = self.layers[library] = trial.with_names(chosen)
        for number, layer in self.layers.items():
            if number != library:
                self.layers[number] = layer.named_after(trial, self.peak_window_percent)


def peak_not_found(wanted: PeakName, layer: Layer, where: str) -> MissingDataError:
    largest = sorted(layer.peaks, key=lambda peak: -abs(peak.area))[:8]
    times = ", ".join(f"{time_s:.1f}" for time_s in sorted(peak.time_s for peak in largest))
    advice = (
        _("Its largest peaks are at {times} s. Name one of them, as in --peak NAME@SECONDS.").format(times=times)
        if largest
        else _("It has no peaks at all. Check the file and the channel.")
    )
    if layer.has_signal and (coarse := sampling_warning(layer.unfiltered, layer.peaks)):
        advice += f" {coarse[0].upper()}{coarse[1:]}"
    problem = _("{layer} has no peak for «{name}» near {time:g} s.").format(
        layer=where, name=wanted.name, time=wanted.time_s
    )
    return MissingDataError(f"{problem} {advice}")


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
