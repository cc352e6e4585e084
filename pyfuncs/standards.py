"""A record's calibrations, fitted from its layers of known concentration whenever they are asked for."""

import math
from dataclasses import dataclass

from pyfuncs.calibration import Calibration, Fit, Response, fit_curve
from pyfuncs.errors import ArgumentError, MissingDataError, UnitError
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.peaks.model import THOUSANDTHS, Peak
from pyfuncs.peaks.naming import index_of, same_name
from pyfuncs.substances import data_of
from pyfuncs.units import same_unit


@dataclass(frozen=True)
class Point:
    """One standard's point. `response` is its area or height in thousandths, as PeakProperty gives it."""

    layer: int
    response: float
    amount: float


def response_of(peak: Peak, calibration: Calibration, record: Record) -> float:
    return THOUSANDTHS * (peak.height if calibration.response is Response.HEIGHT else peak.area / record.time_unit_s)


def calibrations(record: Record) -> list[Calibration]:
    """The calibrations that were set up, then y = B·x by area for other peaks with a mass or volume concentration."""
    found = list(record.calibrations)
    for amount in ("mass", "volume"):
        for _number, layer in sorted(record.layers.items()):
            for name, data in layer.amounts.items():
                is_new = not any(same_name(name, one.name) for one in found)
                if is_new and data.get(amount) and index_of(layer.peaks, name) is not None:
                    found.append(Calibration(name, amount=amount))
    return found


def points_of(record: Record, calibration: Calibration) -> list[Point]:
    """A calibration's points, one for each standard. A blank, with a concentration of 0 and no peak, gives none."""
    points: list[Point] = []
    for number, layer in sorted(record.layers.items()):
        amount = data_of(layer.amounts, calibration.name).get(calibration.amount)
        index = index_of(layer.peaks, calibration.name)
        if amount is None or layer.stand_in or (index is None and amount == 0):
            continue
        response = math.nan if index is None else response_of(layer.measured[index], calibration, record)
        if not math.isfinite(response):
            raise MissingDataError(
                _(
                    "Layer {number} has a concentration, but no peak of this name. Name the peak, or delete the value."
                ).format(number=number)
            )
        if points and not same_unit(layer.unit, record.layers[points[0].layer].unit):
            message = _("Layers {first} and {second} are in different units. Load the standards in one unit.")
            raise UnitError(message.format(first=points[0].layer, second=number))
        points.append(Point(number, response, amount))
    return points


def fitted(record: Record, calibration: Calibration) -> Fit:
    try:
        points = points_of(record, calibration)
        return fit_curve(calibration.curve, [one.response for one in points], [one.amount for one in points])
    except (MissingDataError, ArgumentError, UnitError) as error:
        raise type(error)(_("Calibration of «{name}»:").format(name=calibration.name) + f" {error}") from None
