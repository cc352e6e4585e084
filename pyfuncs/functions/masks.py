"""The properties of a peak that PeakProperty gives."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from pyfuncs.errors import MissingDataError
from pyfuncs.functions.context import Context
from pyfuncs.i18n import _
from pyfuncs.layers import COLUMN_LENGTH, DEAD_TIME, Layer, Record
from pyfuncs.peaks import shape
from pyfuncs.peaks.model import THOUSANDTHS, Peak
from pyfuncs.peaks.naming import same_name
from pyfuncs.standards import fitted, points_of, response_of
from pyfuncs.substances import AMOUNTS, data_of
from pyfuncs.units import same_unit

_MM_PER_M = 1000


class Mask(IntEnum):
    NAME = 1
    TIME = 2
    INDEX = 4
    GROUP = 8
    WEIGHT = 16
    TEMPERATURE = 32
    DENSITY = 64
    LEFT = 128
    RIGHT = 256
    AREA = 512
    AMPLITUDE = 1024
    FACTOR = 2048
    VOLUME = 4096
    MASS = 8192
    MOLAR = 16384
    TITRE = 32768
    MOLARITY = 65536
    STATE = 131072
    PLATES = 262144
    EFF_PLATES = 524288
    HEIGHT_ETP = 1048576
    TAILING_5 = 2097152
    HALF_WIDTH = 4194304
    EXTRACTION = 8388608
    RES_TO_NEXT = 16777216
    TAILING_10 = 33554432
    OTHER_AREA = 67108864


@dataclass(frozen=True)
class Asked:
    """The peak that a call is about."""

    context: Context
    record: Record
    layer: Layer
    index: int

    @property
    def peak(self) -> Peak:
        return self.layer.measured[self.index]

    @property
    def unit_s(self) -> float:
        return self.record.time_unit_s

    def column(self, key: str, name: str) -> float:
        """A property of the column, such as its dead time: the layer's own, or else the workbook's."""
        value = self.layer.properties.get(key, self.record.properties.get(key))
        if not isinstance(value, float):
            raise MissingDataError(_("This needs the property {name}. Set it first.").format(name=name))
        return value

    def effective_plates(self) -> float:
        return shape.plates(self.peak, self.column(DEAD_TIME, "DeadTime"))

    def resolution(self) -> float:
        if self.index + 1 >= len(self.layer.peaks):
            raise MissingDataError(
                _(
                    "No peak follows this one. "
                    "Resolution is measured to the next peak, so ask for the earlier peak of the pair."
                )
            )
        return shape.resolution(self.peak, self.layer.measured[self.index + 1])

    def entered(self, key: str) -> float:
        """A value entered for the peak. A missing concentration is read off its calibration, if one was set up."""
        name, record = self.peak.name, self.record
        data = data_of(self.layer.amounts if key in AMOUNTS else record.substances, name)
        if key in data:
            return data[key]
        for calibration in (one for one in record.calibrations if same_name(one.name, name) and one.amount == key):
            fit, points = fitted(record, calibration), points_of(record, calibration)
            response, known = response_of(self.peak, calibration, record), [point.response for point in points]
            if len(known) > 1 and not min(known) <= response <= max(known):
                self.context.warn(
                    MissingDataError(
                        _(
                            "«{name}» is outside its calibration's range. "
                            "Its concentration is extrapolated; dilute the sample or add a standard."
                        ).format(name=name)
                    )
                )
            if same_unit(self.layer.unit, record.layers[points[0].layer].unit):
                return fit.amount(response)
        raise MissingDataError(_("No value of {key} has been entered for this peak.").format(key=key))


@dataclass(frozen=True)
class PeakFigure:
    meaning: str
    value: Callable[[Asked], float | str]


def _entered(key: str, meaning: str) -> PeakFigure:
    return PeakFigure(f"{meaning}; entered as `{key}`", lambda asked: asked.entered(key))


MASKS = {
    Mask.NAME: PeakFigure("Name", lambda a: a.peak.name),
    Mask.TIME: PeakFigure("Time of the apex", lambda a: a.peak.time_s / a.unit_s),
    Mask.INDEX: _entered("index", "Retention index"),
    Mask.GROUP: _entered("group", "Group number"),
    Mask.WEIGHT: _entered("weight", "Molar mass"),
    Mask.TEMPERATURE: _entered("temperature", "Boiling point"),
    Mask.DENSITY: _entered("density", "Density"),
    Mask.LEFT: PeakFigure("Start", lambda a: a.peak.start_s / a.unit_s),
    Mask.RIGHT: PeakFigure("End", lambda a: a.peak.end_s / a.unit_s),
    Mask.AREA: PeakFigure("Area", lambda a: a.peak.area * THOUSANDTHS / a.unit_s),
    Mask.AMPLITUDE: PeakFigure("Height", lambda a: a.peak.height * THOUSANDTHS),
    Mask.FACTOR: _entered("factor", "Response factor"),
    Mask.VOLUME: _entered("volume", "Volume concentration"),
    Mask.MASS: _entered("mass", "Mass concentration"),
    Mask.MOLAR: _entered("molar", "Mole concentration"),
    Mask.TITRE: _entered("titre", "Titre"),
    Mask.MOLARITY: _entered("molarity", "Molarity"),
    Mask.STATE: PeakFigure(
        "State, the sum of: 1 fused with a neighbour, 2 clipped, 4 cut by the record's end, 8 limits set by hand, "
        "16 named by hand, 32 fictive, 64 from the vendor's table, 128 sampled too coarsely, "
        "256 integrated with its series, 512 on a step of the baseline",
        lambda a: float(a.peak.state),
    ),
    Mask.PLATES: PeakFigure(
        "Theoretical plates, 8·ln 2·(t/w)², w being the half-width", lambda a: shape.plates(a.peak)
    ),
    Mask.EFF_PLATES: PeakFigure("Effective plates: the same with t less `DeadTime`", Asked.effective_plates),
    Mask.HEIGHT_ETP: PeakFigure(
        "Height of an effective plate in mm: `ColumnLength` over the effective plates",
        lambda a: _MM_PER_M * a.column(COLUMN_LENGTH, "ColumnLength") / a.effective_plates(),
    ),
    Mask.TAILING_5: PeakFigure(
        "Tailing: the width at 5 % of the height over twice its front part",
        lambda a: shape.tailing(a.peak, a.layer.trace, 0.05),
    ),
    Mask.HALF_WIDTH: PeakFigure("Width at half height", lambda a: a.peak.half_width_s / a.unit_s),
    Mask.EXTRACTION: _entered("extraction", "Extraction factor"),
    Mask.RES_TO_NEXT: PeakFigure("Resolution to the next peak, √(2·ln 2)·Δt/(w₁ + w₂)", Asked.resolution),
    Mask.TAILING_10: PeakFigure("Tailing, the same at 10 %", lambda a: shape.tailing(a.peak, a.layer.trace, 0.1)),
    Mask.OTHER_AREA: PeakFigure(
        "Not in Unichrom.xla. The area by [another integration](methods.md#how-much-the-integration-matters)",
        lambda a: a.peak.other_area * THOUSANDTHS / a.unit_s,
    ),
}
