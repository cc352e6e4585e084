"""Changes to a record's properties and substance data, whether a formula or a person makes them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from pyfuncs.layers import Record, Scalar
from pyfuncs.substances import AMOUNTS, data_of, with_datum


@dataclass(frozen=True)
class Update:
    """A property of a layer, or of the workbook; with `peak`, that peak's datum. A `value` of None removes it."""

    layer: int | None
    name: str
    value: Scalar | None
    peak: str = ""

    @property
    def target(self) -> tuple[int | None, str, str]:
        """What the update changes. Of two updates with one target, the later wins."""
        return self.layer, self.peak.strip().casefold(), self.name.strip().casefold()

    def changes(self, record: Record) -> bool:
        key, record = self.target[2], record.detectors[record.place_of(self.layer or 0)]
        if self.layer is not None and self.layer not in record.layers:
            return False
        layer = None if self.layer is None else record.layers[self.layer]
        if self.peak:
            old: Scalar | None = data_of(
                layer.amounts if layer and key in AMOUNTS else record.substances, self.peak
            ).get(key)
        else:
            old = (layer or record).properties.get(key)
        return (old, isinstance(old, bool)) != (self.value, isinstance(self.value, bool))


def effective(record: Record, updates: Iterable[Update]) -> list[Update]:
    """The last update of each target, where it would change the record."""
    return [update for update in {one.target: one for one in updates}.values() if update.changes(record)]


def updated(record: Record, updates: Iterable[Update]) -> Record:
    """A copy of the record with the updates made and journalled. One that changes nothing is not journalled."""
    record = record.copy()
    for update in effective(record, updates):
        number, key, value = update.layer, update.target[2], update.value
        if place := record.place_of(number or 0):
            record = record.with_detector(place, updated(record.detectors[place], [update]))
            continue
        amount = None if value is None or not update.peak else float(value)
        if update.peak and (number is None or key not in AMOUNTS):
            record.substances = with_datum(record.substances, update.peak, key, amount)
        elif update.peak and number is not None:
            layer = record.layers[number]
            record.layers[number] = replace(layer, amounts=with_datum(layer.amounts, update.peak, key, amount))
        else:
            owner = record if number is None else record.layers[number]
            properties = {own: one for own, one in {**owner.properties, key: value}.items() if one is not None}
            if number is None:
                record.properties = properties
            else:
                record.layers[number] = replace(record.layers[number], properties=properties)
        details = {"name": update.name, "value": "" if value is None else value}
        record.note(
            "datum" if update.peak else "property", number, **details | ({"peak": update.peak} if update.peak else {})
        )
    return record
