"""The lab's own details, kept once in the user's configuration folder and copied into each new workbook."""

import difflib
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.typed import folded, parse_moment
from workbooks.form.inputs import Section
from workbooks.keys import Keys
from workbooks.vocabulary import MEANS, VERIFIERS, Lifetime
from xladdin.book import Book, date_of, text_of
from xladdin.book.locks import locked
from xladdin.book.saving import write_atomically
from xladdin.commands.inputs import rules_of, typed_inputs
from xladdin.commands.lifetimes import usual_form
from xladdin.commands.means import OF_THE_ITEM, SLOTS, is_other_item

FORMAT = 1
_VERIFIERS = [f"verifier_{number}" for number in range(1, VERIFIERS + 1)]


@cache
def profile_keys() -> list[str]:
    """The inputs that hold for the whole lab, with the means last."""
    sections = sorted(usual_form().sections.items(), key=lambda pair: pair[0] is Section.MEANS)
    return [one.key for _section, inputs in sections for one in inputs if one.lifetime is Lifetime.LAB]


def _details() -> list[str]:
    """Those that are in no list."""
    return [key for key in profile_keys() if key not in _VERIFIERS and not key.startswith(tuple(SLOTS))]


def config_folder() -> Path:
    from platformdirs import user_config_path

    return Path(os.environ.get("XLCHROM_CONFIG") or user_config_path("xlchrom", appauthor=False, roaming=True))


def own_profile() -> Path:
    return config_folder() / "lab.toml"


def _spelt_out(values: Mapping[str, str]) -> dict[str, str]:
    """`verifiers` stands for the whole list, with semicolons between the names."""
    values = {key.casefold(): text.strip() for key, text in values.items()}
    if "verifiers" in values:
        names = [name.strip() for name in values.pop("verifiers").split(";") if name.strip()]
        if len(names) > VERIFIERS:
            raise ArgumentError(_("The list holds at most {most} verifiers.").format(most=VERIFIERS))
        values = dict.fromkeys(_VERIFIERS, "") | dict(zip(_VERIFIERS, names, strict=False)) | values
    for key in values.keys() - set(profile_keys()):
        near = ", ".join(difflib.get_close_matches(key, profile_keys(), 3) or _details())
        raise ArgumentError(f"{key}: " + _("there is no such key. Did you mean {known}?").format(known=near))
    return values


def read_profile(path: Path | None = None) -> dict[str, str]:
    """As typed. With no `path` it is the user's own, which may be absent."""
    if path is None and not own_profile().exists():
        return {}
    try:
        values = Keys.of_file(path or own_profile()).as_typed(lists=["verifiers"])
        if values.pop("format", "1") != str(FORMAT):
            raise ArgumentError(_("the file was written for a newer xlchrom. Update xlchrom."))
        return {key: text for key, text in _spelt_out(values).items() if text}
    except (ProcedureError, ArgumentError) as error:
        raise ProcedureError(f"{path or own_profile()}: {error}") from None


def change_profile(path: Path, settings: Mapping[str, str], template: Book) -> None:
    """An empty value removes its key. `template` judges the values. The file's comments are kept."""
    import tomlkit

    from pyfuncs.text import decode

    settings = _spelt_out(settings)
    typed_inputs(template, settings)
    with locked(path):
        old = read_profile(path) if path.exists() else {}
        document = tomlkit.parse(decode(path.read_bytes()) if path.exists() else f"format = {FORMAT}\n")
        if "verifiers" in document:
            del document["verifiers"]
            settings = {key: old[key] for key in _VERIFIERS if key in old} | settings
        for key, text in settings.items():
            if text:
                document[key] = text
            elif key in document:
                del document[key]
        write_atomically(path, tomlkit.dumps(document).encode(errors="replace"))


def with_profile(
    book: Book, profile: Mapping[str, str], settings: Mapping[str, str], renews: bool = False
) -> dict[str, str]:
    """`settings`, after what the profile gives. Filled cells stay, unless the profile `renews` the lab's details.

    A means that the workbook or the settings name keeps its place, and takes the profile's dates only by its number.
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
    for kind in MEANS:
        slots = [slot for slot in SLOTS if slot.startswith(kind)]
        known = {folded(profile[slot]): slot for slot in slots if slot in profile}
        has_own = any(text_of(book, slot) for slot in slots)
        for slot in slots:
            number = settings.get(slot, text_of(book, slot) if has_own else profile.get(slot, "")).strip()
            source = slot if number == profile.get(slot) else known.get(folded(number))
            if source and (renews or folded(number) != folded(text_of(book, slot))):
                own = {part: profile.get(source + part, "") for part in SLOTS[slot]}
                own |= dict.fromkeys(OF_THE_ITEM * is_other_item(slot, own, settings), "")
                taken |= {slot + part: text for part, text in own.items()}
    return {key: text for key, text in taken.items() if key in rules and book.locate(key)} | dict(settings)


def unlike_the_profile(book: Book, profile: Mapping[str, str], renewed: bool = False) -> list[str]:
    """Warnings of means whose dates the workbook lacks or has otherwise; if it was `renewed`, of what it kept too."""
    warnings, numbers = [], {slot: text_of(book, slot) for slot in SLOTS if text_of(book, slot)}
    for slot, number in numbers.items():
        days = [profile.get(f"{one}_until", "") for one in SLOTS if folded(profile.get(one, "")) == folded(number)]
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
    own = (text_of(book, key) for key in keys if key not in ("certificate_title", "means"))
    if kept := [text for text in own if text and folded(text) not in known]:
        warnings.append(
            _("Kept from the old workbook, though not in the lab's profile: {texts}.").format(texts="; ".join(kept))
        )
    return warnings
