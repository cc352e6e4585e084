"""The time of injection as a file prints it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import AmbiguousDateError, from_serial, parse_moment


def _shown_order(texts: Iterable[str]) -> bool | None:
    """Whether the day comes first, if one of these dates shows it."""
    pairs = [(int(match[1]), int(match[2])) for text in texts if (match := re.match(r"\s*(\d\d?)/(\d\d?)/", text))]
    orders = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    return orders.pop() if len(orders) == 1 else None


@dataclass(frozen=True)
class Stamp:
    """A time that cannot be told is None: the signal is good without it.

    `unsettled` is the text of a date in which either the day or the month may come first.
    """

    moment: datetime | None = None
    warnings: tuple[str, ...] = ()
    unsettled: str = ""


def read_stamp(text: str, day_first: bool | None, others: Iterable[str] = ()) -> Stamp:
    """`others` are more dates from the same file, which may show the order of day and month."""
    shown, text, unsettled = _shown_order(others), text.strip()[:100], ""
    if not text:
        return Stamp()
    try:
        moment = _moment(text, day_first if shown is None else shown)
        if moment.time() != time():
            return Stamp(moment)
        warning = _("the injection date «{text}» has no time of day, so it is not used.")
    except AmbiguousDateError:
        unsettled = text
        warning = _(
            "in the injection date «{text}» either the day or the month may come first, so it is not used. "
            "Settle it with --date-order dmy or --date-order mdy."
        )
    except ArgumentError:
        warning = _("the injection date «{text}» is not understood, so it is not used.")
    return Stamp(None, (warning.format(text=text),), unsettled)


def _moment(text: str, day_first: bool | None) -> datetime:
    if re.fullmatch(r"[3-6][0-9]{4}([.,][0-9]+)?", text):  # Excel's day number, from a cell with no format
        return from_serial(float(text.replace(",", ".")))
    if day_first is False:  # dashes put the day first unless the user says otherwise
        text = re.sub(r"^(\d\d?)-(\d\d?)-", r"\1/\2/", text)
    if re.search(r"[^\W\da-zA-Zа-яА-ЯёЁ]", text):  # such as a Chinese word for the afternoon
        raise ArgumentError(text)
    return parse_moment(re.sub(r"\s+(?![AP]M$)[A-Z]{2,5}$", "", text), day_first)
