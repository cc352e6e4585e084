"""The lab's profile: its details, kept once in the user's configuration folder and copied into each new workbook.

The lab's means of verification are in a table beside the profile, from which each verification picks. The profile's own
file may list means too. Those with keys that a workbook also has are copied into a workbook that names none.
"""

import difflib
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.typed import folded, parse_moment
from workbooks.keys import Keys
from workbooks.vocabulary import VERIFIERS, Lifetime
from xladdin.book import Book, date_of, text_of
from xladdin.book.locks import locked
from xladdin.book.saving import named_after, write_atomically, written_together
from xladdin.commands.entries.inputs import rules_of, typed_inputs
from xladdin.commands.entries.lifetimes import usual_form
from xladdin.commands.laboratory.means import OF_THE_ITEM, SLOTS, Means, is_other_item, means_in, means_of, split_key
from xladdin.commands.laboratory.means_table import read_table, table_file
from xladdin.commands.laboratory.number_patterns import PATTERN_KEY, check_pattern

FORMAT = 2
LEDGER_KEY = "number_ledger"
"""The only key of the profile that is not an input of a workbook."""
_VERIFIERS = [f"verifier_{number}" for number in range(1, VERIFIERS + 1)]


@cache
def detail_keys() -> list[str]:
    """The keys of the inputs that hold for the whole lab, except its means of verification."""
    inputs = (one for inputs in usual_form().sections.values() for one in inputs)
    return [one.key for one in inputs if one.lifetime is Lifetime.LAB and not split_key(one.key)]


def profile_keys() -> list[str]:
    """The keys that a profile may have, except those of further means, such as `standard_7`."""
    return [*detail_keys(), LEDGER_KEY, *(slot + part for slot, parts in SLOTS.items() for part in parts)]


def _details() -> list[str]:
    """The keys of the lab's details, without the list of verifiers."""
    return [key for key in detail_keys() if key not in _VERIFIERS]


def config_folder() -> Path:
    from platformdirs import user_config_path

    return Path(os.environ.get("XLCHROM_CONFIG") or user_config_path("xlchrom", appauthor=False, roaming=True))


def own_profile() -> Path:
    return config_folder() / "lab.toml"


def _normalised(values: Mapping[str, str]) -> dict[str, str]:
    """Check the keys, and expand `verifiers`, a list with semicolons between the names, into one key for each name."""
    values = {key.casefold(): text.strip() for key, text in values.items()}
    if "verifiers" in values:
        names = [name.strip() for name in values.pop("verifiers").split(";") if name.strip()]
        if len(names) > VERIFIERS:
            raise ArgumentError(_("The list holds at most {most} verifiers.").format(most=VERIFIERS))
        values = dict.fromkeys(_VERIFIERS, "") | dict(zip(_VERIFIERS, names, strict=False)) | values
    known = profile_keys()
    for key in (key for key in values if key not in known and not split_key(key)):
        near = ", ".join(difflib.get_close_matches(key, known, 3) or _details())
        raise ArgumentError(f"{key}: " + _("there is no such key. Did you mean {known}?").format(known=near))
    return values


def means_table(profile: Path) -> Path:
    return named_after(profile, ".means.xlsx")


def _read_file(path: Path) -> dict[str, str]:
    try:
        values = Keys.of_file(path).as_typed(lists=["verifiers"])
        if values.pop("format", "1") not in map(str, range(1, FORMAT + 1)):
            raise ArgumentError(_("the file was written for a newer xlchrom. Update xlchrom."))
        return {key: text for key, text in _normalised(values).items() if text}
    except (ProcedureError, ArgumentError) as error:
        raise ProcedureError(f"{path}: {error}") from None


def read_profile(path: Path | None = None) -> dict[str, str]:
    """The profile's texts by key. With no `path` it is the user's own profile, which may be absent.

    The means in its table are added under further places, such as `standard_7`.
    """
    values = _read_file(path or own_profile()) if path or own_profile().exists() else {}
    if (table := means_table(path or own_profile())).exists():
        taken = [parts[1] for parts in map(split_key, (*values, *SLOTS)) if parts]
        for place, one in enumerate(read_table(table), max(taken) + 1):
            values |= {f"{one.kind}_{place}{part}": text for part, text in one.parts.items()}
    return values


def made_means_table(profile: Path, more: Sequence[Means] = ()) -> Path:
    """The path of the table of means. If there is none yet, one is made from the profile's means and `more`."""
    with locked(profile):
        if not (table := means_table(profile)).exists():
            values = _read_file(profile) if profile.exists() else {}
            listed = means_of(values)
            data = table_file([*listed, *(one for one in more if not any(map(one.is_same, listed)))])
            with written_together({table: data}):
                _rewrite(profile, dict.fromkeys(filter(split_key, values), ""))
    return table


def change_profile(path: Path, settings: Mapping[str, str], template: Book) -> None:
    """Change the profile, keeping its comments. An empty value removes its key; `template` validates the values."""
    settings = _normalised(settings)
    for key, text in settings.items():
        if key != LEDGER_KEY:
            typed_inputs(
                template,
                {f"{parts[0]}_1{parts[2]}" if (parts := split_key(key)) and not template.locate(key) else key: text},
            )
        if key == PATTERN_KEY and text:
            check_pattern(text)
        if key == LEDGER_KEY and text and not (Path(text).is_absolute() and Path(text).suffix == ".jsonl"):
            raise ArgumentError(f"{key}: " + _("it must be the full path of a file whose name ends in .jsonl."))
    with locked(path):
        _rewrite(path, settings)


def _is_of_first_format(key: str) -> bool:
    parts = split_key(key)
    if parts is None:
        return key not in (PATTERN_KEY, LEDGER_KEY)
    return f"{parts[0]}_{parts[1]}" in SLOTS and (parts[0], parts[2]) != ("standard", "_title")


def _rewrite(path: Path, settings: Mapping[str, str]) -> None:
    """Write the settings. The file keeps format 1, which the last release reads too, while it has no newer key."""
    import tomlkit

    from pyfuncs.text import decode

    old = _read_file(path) if path.exists() else {}
    document = tomlkit.parse(decode(path.read_bytes()) if path.exists() else "format = 1\n")
    if "verifiers" in document:
        del document["verifiers"]
        settings = {key: old[key] for key in _VERIFIERS if key in old} | dict(settings)
    for key, text in settings.items():
        if text:
            document[key] = text
        elif key in document:
            del document[key]
    if not all(map(_is_of_first_format, document)):
        document["format"] = FORMAT
    write_atomically(path, tomlkit.dumps(document).encode(errors="replace"))


def with_profile(
    book: Book, profile: Mapping[str, str], settings: Mapping[str, str], renews: bool = False
) -> dict[str, str]:
    """The profile's values for the workbook, overridden by `settings`.

    Filled cells stay, unless the profile `renews` the lab's details. A means that the workbook or the settings name
    keeps its place, and takes its dates from the profile's item with the same number.
    """
    rules = rules_of(book)
    names = [profile[key] for key in _VERIFIERS if key in profile]
    profile = {"verifier": names[0], **profile} if len(names) == 1 else profile

    def is_free(key: str) -> bool:
        return (key == "certificate_title" and text_of(book, key) == rules[key].choices[0][0]) or not text_of(book, key)

    taken = {
        key: text
        for key, text in profile.items()
        if key in _details() and key in rules and (is_free(key) or (renews and key not in ("verifier", "means")))
    }
    taken |= {key: profile.get(key, "") for key in _VERIFIERS if names}
    listed = means_of(profile)
    is_picked = bool(means_in(book)) or any(
        folded(settings.get(slot, "")) == folded(x.parts.get("", "?")) for slot in SLOTS for x in listed
    )
    for slot in SLOTS:
        present = text_of(book, slot)
        number = settings.get(slot, present if is_picked else profile.get(slot, "")).strip()
        item = {part: settings.get(slot + part, text_of(book, slot + part)) for part in SLOTS[slot]}
        own = _item_named(
            listed, slot, number, item if is_picked else {x: profile.get(slot + x, "") for x in SLOTS[slot]}
        )
        if own and (renews or folded(number) != folded(present)):
            parts = {part: own.parts.get(part, "") for part in SLOTS[slot]}
            if is_other_item(slot, parts, settings):
                parts |= dict.fromkeys(OF_THE_ITEM, "")
            taken |= {slot + part: text for part, text in parts.items()}
    return {key: text for key, text in taken.items() if key in rules and book.locate(key)} | dict(settings)


def _item_named(listed: Sequence[Means], slot: str, number: str, parts: Mapping[str, str]) -> Means | None:
    """The listed means with this number. If several lots have it, the serial or inventory number must match too."""
    kind = slot.rpartition("_")[0]
    namesakes = [
        one for one in listed if number and one.kind == kind and folded(one.parts.get("", "")) == folded(number)
    ]
    same = filter(Means(kind, {**parts, "": number}).is_same, namesakes)
    return next(same, namesakes[0] if len(namesakes) == 1 else None)


def unpicked(book: Book, profile: Mapping[str, str], settings: Mapping[str, str]) -> list[str]:
    """A warning where `with_profile` is about to enter all the profile's standards, since none is named."""
    entered = [
        x
        for key, x in with_profile(book, profile, settings).items()
        if key.startswith("standard") and key in SLOTS and x
    ]
    message = _("No standard was picked, so all the profile's are entered: {means}. Pick with --set standard_1=NUMBER.")
    is_blind = entered[1:] and not (means_in(book) or settings.keys() & SLOTS)
    return [message.format(means="; ".join(entered))] if is_blind else []


def with_listed_details(book: Book, profile: Mapping[str, str], settings: Mapping[str, str]) -> dict[str, str]:
    """`settings`, completed from the lab's list with the details of the means that they name."""
    named = tuple(f"{slot}_" for slot in SLOTS if settings.get(slot))
    return {key: text for key, text in with_profile(book, profile, settings).items() if key.startswith(named)} | dict(
        settings
    )


def _is_in_a_slot(profile: Mapping[str, str], number: str) -> bool:
    return any(folded(profile.get(slot, "")) == folded(number) for slot in SLOTS)


def unlike_the_profile(book: Book, profile: Mapping[str, str], renewed: bool = False) -> list[str]:
    """Warn of means whose dates in the workbook are missing or differ from the profile's.

    For a `renewed` workbook, also warn of details that it kept although the profile does not have them.
    """
    warnings, numbers = [], {slot: text_of(book, slot) for slot in SLOTS if text_of(book, slot)}
    for slot, number in numbers.items():
        days = [
            one.parts.get("_until", "") for one in means_of(profile) if folded(one.parts.get("", "")) == folded(number)
        ]
        if days and not any(days) and not text_of(book, f"{slot}_until") and not _is_in_a_slot(profile, number):
            warnings.append(
                _(
                    "The lab's list has no last valid day for {means}, so it is not checked. Enter the date in the "
                    "list."
                ).format(means=number)
            )
        with suppress(ArgumentError):
            if days and all(day and parse_moment(day).date() != date_of(book, f"{slot}_until") for day in days):
                message = (
                    _("The lab's profile has {means} as valid until {day}, but the workbook does not. Check its date.")
                    if book.locate(f"{slot}_until")
                    else _("{means} is valid until {day}. This older workbook cannot check that; upgrade it.")
                )
                warnings.append(message.format(means=number, day=days[0]))
    known = {folded(text) for text in profile.values()}
    keys = (*_details(), *numbers) if renewed and profile else ()
    own = {key: text_of(book, key) for key in keys if key not in ("certificate_title", "means")}
    cells = {key: area.corner for key in own if (area := book.locate(key))}
    if kept := [f"{text} ({cells[key]})" for key, text in own.items() if text and folded(text) not in known]:
        warnings.append(
            _("Kept from the old workbook, though not in the lab's profile: {texts}.").format(texts="; ".join(kept))
        )
    return warnings
