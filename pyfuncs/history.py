"""An instrument's earlier verifications, as its workbook's record keeps them."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date

from pyfuncs import store
from pyfuncs.errors import XlchromError
from pyfuncs.layers import HISTORY, Record
from pyfuncs.quantities import parse_quantity
from pyfuncs.typed import folded


@dataclass(frozen=True)
class Past:
    """One verification. `figures` hold a value, a limit or None, and their unit, by the check's key."""

    day: str
    words: str
    serial: str
    detector: str
    figures: dict[str, tuple[float, float | None, str]]

    def figure(self, key: str, wanted_unit: str) -> tuple[float | None, float | None]:
        """A check's value and limit in the wanted unit; None where they cannot be had in it."""
        value, limit, unit = self.figures.get(key, (None, None, ""))
        if value is not None:
            with suppress(XlchromError):
                factor = 1.0 if unit == wanted_unit else parse_quantity(f"1 {unit}", wanted_unit)
                return value * factor, limit and limit * factor
        return None, None


def history_of(record: Record) -> list[Past]:
    """The oldest first."""
    try:
        return [Past(**one) for one in json.loads(str(record.properties.get(HISTORY, "[]")))]
    except (ValueError, TypeError) as error:
        raise store.damaged() from error


def add_to_history(record: Record, past: Past) -> None:
    record.properties[HISTORY] = json.dumps([asdict(one) for one in (*history_of(record), past)], ensure_ascii=False)


def earlier_years(record: Record, serial: str, detector: str, day: date | None) -> list[Past]:
    """Without the years of another instrument or detector, whose workbook served as a model.

    A first try of the verification of this very `day` does not stand between it and the year before.
    """
    own = [one for one in history_of(record) if folded(one.serial) in (folded(serial), "") and one.detector == detector]
    return [one for one in own if not day or one.day != f"{day:%d.%m.%Y}"] or own
