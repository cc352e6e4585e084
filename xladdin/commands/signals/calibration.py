"""Setting up a peak's calibration."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pyfuncs.calibration import EQUATIONS, Calibration
from pyfuncs.layers import Record
from pyfuncs.peaks.naming import same_name
from pyfuncs.standards import fitted
from pyfuncs.substances import AMOUNTS
from pyfuncs.updates import Update, updated
from xladdin.commands.listings.layer_tables import RESPONSES


@dataclass(frozen=True)
class Calibrating:
    """A calibration to make. `amounts` are concentrations to enter first, by layer; None takes a layer out."""

    calibration: Calibration
    amounts: Mapping[int, float | None] = field(default_factory=dict)


def calibrated(record: Record, wanted: Calibrating) -> Record:
    """A copy of the record with the calibration. Raises an error if the curve cannot be fitted."""
    new = wanted.calibration
    for number in wanted.amounts:
        record.layer(number)
    record = updated(record, [Update(number, new.amount, value, new.name) for number, value in wanted.amounts.items()])
    fitted(record, new)
    if new not in record.calibrations:
        record.calibrations = (*(old for old in record.calibrations if not same_name(old.name, new.name)), new)
        words = f"{EQUATIONS[new.curve]}; {RESPONSES[new.response]}; {AMOUNTS[new.amount].lower()}"
        record.note("calibration", peak=new.name, value=words)
    return record
