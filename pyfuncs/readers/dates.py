"""The time of injection as a file prints it, or as its name has it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import AmbiguousDateError, from_serial, parse_moment

_OFFSET = re.compile(r"\d:\d\d(?:[.,]\d+)?\s*(?:[AP]M)?\s*(?:UTC|GMT)?\s*([+-])(\d\d?):?(\d\d)?$", re.IGNORECASE)
_ZONE = re.compile(r"\s*\(?(?:UTC|GMT)\s*[+-]\d\d?(?::?\d\d)?\)?$|(?<=:\d\d)\s*[+-]\d\d$|\s+(?![AP]M$)[A-ZА-Я]{2,5}$")
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MSK": 3, "МСК": 3}
"""Offsets from UTC, only for the names that mean one time zone the world over."""
_DAY_IN_A_NAME = (
    r"(?P<year>(?:19|20)\d\d)(?P<mark>[-._]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)",
    r"(?P<day>\d\d)(?P<mark>[._-])(?P<month>\d\d)(?P=mark)(?P<year>(?:19|20)\d\d)",
    r"(?<![\d.])(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)",
)
_CLOCK_IN_A_NAME = r"[ _Tt/-]{1,3}(?P<hour>\d\d)(?P<colon>[-._:hч]?)(?P<minute>\d\d)(?:[-._:mм]?(?P<second>\d\d))?"


def _shown_order(texts: Iterable[str]) -> bool | None:
    """Whether the day comes first, if one of these dates shows it."""
    pairs = [(int(match[1]), int(match[2])) for text in texts if (match := re.match(r"\s*(\d\d?)/(\d\d?)/", text))]
    orders = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    return orders.pop() if len(orders) == 1 else None


@dataclass(frozen=True)
class Stamp:
    """A time of injection as it was read. `moment` is None if it cannot be read; the signal is still used.

    `unsettled` is the text of a date in which either the day or the month may come first.
    """

    moment: datetime | None = None
    warnings: tuple[str, ...] = ()
    unsettled: str = ""
    utc_offset_h: float | None = None


def read_stamp(text: str, day_first: bool | None, others: Iterable[str] = ()) -> Stamp:
    """Read a time of injection. `others` are more dates from the file, which may show the order of day and month."""
    shown, text, unsettled = _shown_order(others), text.strip()[:100], ""
    if not text:
        return Stamp()
    try:
        moment = _moment(text, day_first if shown is None else shown)
        if moment.time() != time():
            return Stamp(moment, utc_offset_h=_utc_offset_h(text))
        warning = _(
            "the injection date «{text}» has no time of day, so it is not used. "
            "If the time matters, export the run with it."
        )
    except AmbiguousDateError:
        unsettled = text
        warning = _(
            "in the injection date «{text}» either the day or the month may come first, so it is not used. "
            "Settle it with --date-order dmy or --date-order mdy."
        )
    except ArgumentError:
        warning = _(
            "the injection date «{text}» is not understood, so it is not used. "
            "If the time matters, write it like 21.12.2026 14:30."
        )
    return Stamp(None, (warning.format(text=text),), unsettled)


def _moment(text: str, day_first: bool | None) -> datetime:
    if re.fullmatch(r"[3-6][0-9]{4}([.,][0-9]+)?", text):  # Excel's day number, from a cell with no format
        return from_serial(float(text.replace(",", ".")))
    if day_first is False:  # dashes put the day first unless the user says otherwise
        text = re.sub(r"^(\d\d?)-(\d\d?)-", r"\1/\2/", text)
    if re.search(r"[^\W\da-zA-Zа-яА-ЯёЁ]", text):  # such as a Chinese word for the afternoon
        raise ArgumentError(text)
    return parse_moment(_ZONE.sub("", text), day_first)


def _utc_offset_h(text: str) -> float | None:
    if match := _OFFSET.search(text.replace("(", "").removesuffix(")")):
        return offset_hours(*match.groups("0"))
    zone = re.search(r"[^\W\d]+$", text)
    return float(_ZONE_HOURS[zone[0]]) if zone and zone[0] in _ZONE_HOURS else None


def offset_hours(sign: str, hours: str, minutes: str) -> float | None:
    offset_h = int(hours) + int(minutes) / 60
    return None if offset_h > 14 else -offset_h if sign == "-" else offset_h


def stamp_in_name(name: str) -> Stamp:
    """From «run 2026-03-02 09-15-00+03-00», «20260302_0915» or «02.03.26 09.15». The date may be the folder's name.

    Four digits after a date are as likely a run's number, as in «20260302_0001». They count only from 06:00 on.
    """
    for day in _DAY_IN_A_NAME:
        if match := re.search(rf"(?<!\d){day}{_CLOCK_IN_A_NAME}(?!\d)(?:\+(?P<hours>\d\d)-?(?P<minutes>\d\d))?", name):
            year, month, date, hour, minute, second = (
                int(match[key] or 0) for key in ("year", "month", "day", "hour", "minute", "second")
            )
            is_number = not match["colon"] and (hour < 6 if match["second"] is None else hour + minute == 0)
            offset_h = offset_hours("+", match["hours"], match["minutes"]) if match["hours"] else None
            with suppress(ValueError):
                moment = datetime(year if year > 99 else 2000 + year, month, date, hour, minute, second)
                return Stamp() if is_number or moment.year < 1970 else Stamp(moment, utc_offset_h=offset_h)
    return Stamp()
