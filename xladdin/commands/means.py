"""The means of verification as groups of cells: a number, and the details that belong to that very item."""

from collections.abc import Mapping

from pyfuncs.i18n import _
from pyfuncs.typed import folded
from workbooks.vocabulary import MEANS
from xladdin.book import Book, text_of

SLOTS = {f"{kind}_{n}": ("", *parts) for kind, (count, parts) in MEANS.items() for n in range(1, count + 1)}
"""The endings of each one's cells."""

OF_THE_ITEM = ("_year", "_until")
_ITEM = ("_serial", "_inventory")


def is_other(old: str, new: str | None) -> bool:
    return bool(old) and new is not None and folded(old) != folded(new.strip())


def is_other_item(slot: str, old: Mapping[str, str], settings: Mapping[str, str]) -> bool:
    """`old` are by ending."""
    return any(is_other(old.get(part, ""), settings.get(slot + part)) for part in _ITEM)


def without_stale_details(book: Book, settings: Mapping[str, str], warnings: list[str]) -> dict[str, str]:
    """`settings`, and blanks for the details of a means that they replace by another type or another item."""
    blanks: dict[str, str] = {}
    for slot, parts in SLOTS.items():
        if not any(slot + part in settings for part in parts):
            continue
        old = {part: text_of(book, slot + part) for part in parts}
        stale = parts if is_other(old[""], settings.get(slot)) else OF_THE_ITEM * is_other_item(slot, old, settings)
        if keys := [slot + part for part in stale if old.get(part) and slot + part not in settings]:
            message = _("These were of the earlier {means}, and are emptied: {keys}.")
            warnings.append(message.format(means=old[""], keys=", ".join(keys)))
            blanks |= dict.fromkeys(keys, "")
    return blanks | dict(settings)
