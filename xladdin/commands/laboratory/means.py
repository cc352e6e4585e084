"""The means of verification (reference materials, standards, auxiliary instruments), in a lab's list and in cells.

Each has a type number, and details of the particular item, such as its serial number and last valid day.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import folded
from workbooks.vocabulary import MEANS
from xladdin.book import Book, date_of, text_of

SLOTS = {f"{kind}_{n}": ("", *parts) for kind, (count, parts) in MEANS.items() for n in range(1, count + 1)}
"""The workbook's places for means, such as `standard_1`, each with the endings of its cells' names."""

OF_THE_ITEM = ("_year", "_until")
_ITEM = ("_serial", "_inventory")


_KEY = re.compile(rf"({'|'.join(MEANS)})_([1-9][0-9]{{0,4}})(_[a-z]+)?")


@dataclass(frozen=True)
class Means:
    """One means of verification. `kind` is a key of MEANS; `parts` are its texts by cell ending, "" for its number."""

    kind: str
    parts: Mapping[str, str]

    def is_same(self, other: "Means") -> bool:
        """Whether both are the same item, whatever their titles and dates."""
        keys = ("", *_ITEM) if self.parts.get("") else ("", "_title", *_ITEM)
        return self.kind == other.kind and all(
            folded(self.parts.get(x, "")) == folded(other.parts.get(x, "")) for x in keys
        )

    @property
    def words(self) -> str:
        """Its description, for a list to pick from."""
        leads = {"": "", "_title": "", "_serial": "№ ", "_inventory": "инв. № ", "_until": "до "}
        return ", ".join(lead + self.parts[part] for part, lead in leads.items() if self.parts.get(part))


def split_key(key: str) -> tuple[str, int, str] | None:
    """Split a key such as `standard_7_until` into its kind, place and ending. A lab's list may use any place from 1."""
    match = _KEY.fullmatch(key)
    return (match[1], int(match[2]), match[3] or "") if match and match[3] in (None, *MEANS[match[1]][1]) else None


def means_of(texts: Mapping[str, str]) -> list[Means]:
    """The means that these keys and texts describe, in order of kind and place."""
    found: dict[tuple[int, int, str], dict[str, str]] = {}
    for key, text in texts.items():
        if text and (parts := split_key(key)):
            found.setdefault((list(MEANS).index(parts[0]), parts[1], parts[0]), {})[parts[2]] = text
    return [Means(kind, parts) for (_order, _place, kind), parts in sorted(found.items())]


def means_in(book: Book) -> list[Means]:
    keys = (slot + part for slot, parts in SLOTS.items() for part in parts)
    days = {key: date_of(book, key) if key.endswith("_until") else None for key in keys}
    return means_of({key: f"{day:%d.%m.%Y}" if day else text_of(book, key) for key, day in days.items()})


def as_settings(book: Book, picked: Sequence[Means]) -> dict[str, str]:
    """The settings that make the `picked` means the workbook's only ones."""
    settings = {slot + part: "" for slot, parts in SLOTS.items() for part in parts}
    for kind in MEANS:
        own, room = (
            [one for one in picked if one.kind == kind],
            sum(slot.startswith(kind) and bool(book.locate(slot)) for slot in SLOTS),
        )
        if own[room:]:
            message = _(
                "A workbook has room for {most} means of one kind. Name the rest under «Другие средства поверки»."
            )
            raise ArgumentError(message.format(most=room))
        settings |= {f"{kind}_{n}{part}": text for n, one in enumerate(own, 1) for part, text in one.parts.items()}
    return {key: text for key, text in settings.items() if book.locate(key)}


def is_other(old: str, new: str | None) -> bool:
    return bool(old) and new is not None and folded(old) != folded(new.strip())


def is_other_item(slot: str, old: Mapping[str, str], settings: Mapping[str, str]) -> bool:
    """Whether the settings give the slot another serial or inventory number. `old` are its texts by cell ending."""
    return any(is_other(old.get(part, ""), settings.get(slot + part)) for part in _ITEM)


def without_stale_details(book: Book, settings: Mapping[str, str], warnings: list[str]) -> dict[str, str]:
    """`settings`, and blanks for the details of a means that they replace by another type or another item."""
    blanks: dict[str, str] = {}
    for slot, parts in SLOTS.items():
        if not any(slot + part in settings for part in parts):
            continue
        old = {part: text_of(book, slot + part) for part in parts}
        if is_other(old[""], settings.get(slot)):
            stale = parts
        elif is_other_item(slot, old, settings):
            stale = OF_THE_ITEM
        else:
            continue
        if keys := [slot + part for part in stale if old.get(part) and slot + part not in settings]:
            message = _(
                "These details belonged to {means}, which was entered here before, so they are emptied: {keys}."
            )
            warnings.append(message.format(means=old[""], keys=", ".join(keys)))
            blanks |= dict.fromkeys(keys, "")
    return blanks | dict(settings)
