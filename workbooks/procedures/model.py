"""A verification procedure as data. docs/procedures.md describes its file."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _

REFERENCE_LAYER, TRIAL_LAYER, NOISE_LAYER, FIRST_RUN_LAYER = 1, 2, 3, 4
"""UniChrom's order. The series follows from the fourth layer, and the repeat follows the series."""

CHECKS = (
    "noise", "drift", "detection_limit", "rsd_time", "rsd_height", "rsd_area",
    "change_time", "change_height", "change_area",
)  # fmt: skip

AMBIENT = ("air_temperature", "air_pressure", "humidity", "voltage", "frequency")

_LOOK_ALIKES = str.maketrans("авекмнорстух", "abekmhopctyx", " -_\u00a0‐‑–—")


def folded(name: str) -> str:
    """A name as it is compared: no case, no spaces or dashes, and like letters of both alphabets as one."""
    return name.casefold().translate(_LOOK_ALIKES)


@dataclass(frozen=True)
class Detector:
    name: str
    aliases: tuple[str, ...]


@dataclass(frozen=True)
class Runs:
    """`best` is how many runs the automatic choice keeps; `selection` is the mode a new book starts in.

    The first `dropped` runs never count, nor does one with a time over `time_percent` from the series' median.
    """

    least: int
    most: int
    best: int
    selection: str
    dropped: int = 0
    peaks: int = 1
    time_percent: float = 0.0


@dataclass(frozen=True)
class Procedure:
    """What every kind of procedure has. An `assessment` only judges readiness."""

    id: str
    title: str
    document: str
    assessment: bool
    interval_months: int
    runs: Runs
    repeat_hours: tuple[float, ...]
    noise_type: int
    drift_type: int
    detectors: tuple[Detector, ...]
    ambient: Mapping[str, tuple[float, ...]]

    @property
    def series_layers(self) -> range:
        return range(FIRST_RUN_LAYER, FIRST_RUN_LAYER + self.runs.most)

    @property
    def repeat_layers(self) -> range:
        return range(self.series_layers.stop, self.series_layers.stop + self.runs.most)

    def detector(self, wanted: str) -> Detector:
        """With only one detector there is no need to name it."""
        for detector in self.detectors:
            if folded(wanted) in map(folded, (detector.name, *detector.aliases, *[""] * (len(self.detectors) == 1))):
                return detector
        message = _("{procedure} has no detector «{name}». Choose one of {known}.")
        if not wanted:
            message = _("{procedure} needs --detector, one of {known}.")
        raise ProcedureError(
            message.format(procedure=self.id, name=wanted, known=", ".join(one.name for one in self.detectors))
        )
