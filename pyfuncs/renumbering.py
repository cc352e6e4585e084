"""Giving a record's layers other numbers, when its detector moves to another place or to another procedure."""

from collections.abc import Mapping
from dataclasses import replace

from pyfuncs.layers import CURRENT_LAYER, Record


def renumbered(record: Record, numbers: Mapping[int, int]) -> Record:
    """A copy with its layers renumbered. `numbers` maps old to new; a layer not in it is removed and journalled."""
    record = record.copy()
    for number in sorted(record.layers.keys() - numbers.keys()):
        record.note("remove", number)
    record.layers = {numbers[old]: layer for old, layer in record.layers.items() if old in numbers}
    record.journal = tuple(replace(entry, layer=numbers.get(entry.layer or 0)) for entry in record.journal)
    if CURRENT_LAYER in record.properties:
        record.properties[CURRENT_LAYER] = float(numbers.get(record.resolve(0), 1))
    return record
