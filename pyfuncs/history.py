"""An instrument's earlier verifications, as its workbook's record keeps them."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from functools import lru_cache

from pyfuncs import store
from pyfuncs.errors import XlchromError
from pyfuncs.fingerprints import Fingerprint
from pyfuncs.layers import HISTORY, Record
from pyfuncs.quantities import parse_quantity
from pyfuncs.typed import folded, same_serial
from pyfuncs.units import without_multiple

_CORRECTED_DAYS = 14


@dataclass(frozen=True)
class Past:
    """An earlier verification. `figures` give each check's value, its limit or None, and their unit, by its key.

    `fingerprint` is empty if an earlier release wrote the entry.
    """

    day: str
    words: str
    serial: str
    detector: str
    figures: dict[str, tuple[float, float | None, str]]
    fingerprint: Fingerprint = field(default_factory=Fingerprint)

    def figure(self, key: str, wanted_unit: str) -> tuple[float | None, float | None]:
        """A check's value and limit in the wanted unit, or None if they are absent or cannot be converted."""
        value, limit, unit = self.figures.get(key, (None, None, ""))
        if value is not None:
            with suppress(XlchromError):
                multiple, plain = without_multiple(unit)
                factor = 1.0 if unit == wanted_unit else multiple * parse_quantity(f"1 {plain}", wanted_unit)
                return value * factor, limit and limit * factor
        return None, None


def history_of(record: Record) -> list[Past]:
    """The earlier verifications in a record, the oldest first."""
    return list(_parsed(str(record.properties.get(HISTORY, "[]"))))


@lru_cache(maxsize=8)
def _parsed(text: str) -> tuple[Past, ...]:
    try:
        return tuple(
            Past(**(one | {"fingerprint": Fingerprint.parse(one.get("fingerprint", asdict(Fingerprint())))}))
            for one in json.loads(text)
        )
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise store.damaged() from error


def add_to_history(record: Record, past: Past) -> None:
    record.properties[HISTORY] = json.dumps([asdict(one) for one in (*history_of(record), past)], ensure_ascii=False)


def earlier_years(record: Record, serial: str, detector: str, day: date | None) -> list[Past]:
    """The earlier verifications of this instrument and this detector.

    A workbook that was copied from another instrument's also holds that one's history, which is left out. So are
    earlier attempts on the same `day`, unless there is nothing else.
    """
    own = [one for one in history_of(record) if folded(one.serial) in (folded(serial), "") and one.detector == detector]
    return [one for one in own if not day or one.day != f"{day:%d.%m.%Y}"] or own


def other_verifications(record: Record, serial: str, day: date | None) -> list[Past]:
    """The history without earlier attempts at the current verification, whose recordings may be used again.

    An attempt is an entry for the same instrument within two weeks of `day`, since the date may have been corrected.
    With no `day`, that of the last injection serves. In a workbook that was started as the next verification, only an
    entry of exactly `day` is an attempt.
    """
    is_next = any(entry.action == "next" for entry in record.journal)
    day = day if is_next else day or last_injection_day(record)
    reach = range(1) if is_next else range(-_CORRECTED_DAYS, _CORRECTED_DAYS + 1)
    days = {f"{day + timedelta(days=shift):%d.%m.%Y}" for shift in reach} if day else ()
    tries = [x for x in history_of(record) if x.day[:10] in days and (not x.serial or same_serial(x.serial, serial))]
    return [one for one in history_of(record) if not any(one is other for other in tries)]


def last_injection_day(record: Record) -> date | None:
    return max((one.source.injected.date() for one in record.layers.values() if one.source.injected), default=None)
