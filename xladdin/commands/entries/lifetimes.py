"""Clearing inputs whose lifetime is over. An operation declares how long each of its inputs holds."""

import json
from collections.abc import Iterable, Mapping
from functools import cache

from pyfuncs.i18n import _
from pyfuncs.layers import OF_THE_INSTRUMENT, Record
from pyfuncs.typed import same_serial
from workbooks.form import Form
from workbooks.procedures import find_procedure, form_of
from workbooks.vocabulary import InputKind, Lifetime
from xladdin.book import Book, text_of
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.verdict.check_table import reset_own_rows


@cache
def usual_form() -> Form:
    """A form that stands for any other: inputs about the lab and the instrument are the same for all certificates."""
    return form_of(find_procedure("stb-1287"))


def lasting(book: Book, lifetime: Lifetime) -> list[str]:
    """The keys of the workbook's inputs with this lifetime. Formats 1 and 2 declare only those of one verification."""
    rules = rules_of(book)
    if lifetime is Lifetime.VERIFICATION:
        return [key for key, rule in rules.items() if rule.resets]
    declared = (form_in(book) if is_described(book) else usual_form()).inputs if rules else {}
    return [key for key in rules if key in declared and declared[key].lifetime is lifetime]


def entered_for_this_verification(book: Book) -> list[str]:
    """The keys of the inputs for one verification that differ from their defaults."""
    rules = rules_of(book)
    return [key for key in lasting(book, Lifetime.VERIFICATION) if text_of(book, key) != (rules[key].default or "")]


def end_verification(book: Book) -> None:
    """Clear what held for the last verification only: inspection, date, conditions, marks, reasons, own checks."""
    rules = rules_of(book)
    for key in lasting(book, Lifetime.VERIFICATION):
        if area := book.locate(key):
            book.write(area.corner, [[rules[key].default] * area.width] * area.height)
    reset_own_rows(book)


def instrument_text(book: Book, more: Iterable[str] = ()) -> str:
    """The instrument's serial number and details as JSON, for a record to keep as OF_THE_INSTRUMENT."""
    return json.dumps({key: text_of(book, key) for key in ("serial", *lasting(book, Lifetime.INSTRUMENT), *more)})


def serve_as_model(book: Book, record: Record) -> None:
    """Remember the instrument's entries before a filled workbook gets a new series.

    The series may be of another instrument. If the serial number then changes, these entries are known to be stale.
    """
    rules = rules_of(book)
    texts = (key for key in entered_for_this_verification(book) if rules[key].kind is InputKind.TEXT)
    if not of_another_instrument(book, record, {}):
        record.properties[OF_THE_INSTRUMENT] = instrument_text(book, texts)


def of_another_instrument(book: Book, record: Record, settings: Mapping[str, str]) -> dict[str, str]:
    """The entries that came with a model workbook and are still there, although the serial number is now another.

    In a workbook that has its own data and came from no model, a new serial number is only a correction.
    """
    own = "{}" if record.layers or "serial" not in settings else instrument_text(book)
    was = json.loads(str(record.properties.get(OF_THE_INSTRUMENT, own)))
    old, new = was.pop("serial", ""), settings.get("serial", text_of(book, "serial")).strip()
    if not (old and new) or same_serial(old, new):
        return {}
    return {key: text for key, text in was.items() if text and text == text_of(book, key) and key not in settings}


def left_behind(book: Book, record: Record, settings: Mapping[str, str], warnings: list[str]) -> dict[str, str]:
    """Settings that empty the entries of `of_another_instrument`. The `record` becomes the new instrument's."""
    stale = of_another_instrument(book, record, settings)
    if stale:
        message = _(
            "These entries belonged to the instrument with the old serial number, so they are emptied: {entries}."
        )
        warnings.append(message.format(entries=entries_words(stale)))
    was = json.loads(str(record.properties.get(OF_THE_INSTRUMENT, "{}"))).get("serial", "")
    if was and (new := settings.get("serial", text_of(book, "serial")).strip()) and not same_serial(was, new):
        del record.properties[OF_THE_INSTRUMENT]
        record.note("instrument", value=new, old_name=was)
    return dict.fromkeys(stale, "")


def entries_words(entries: Mapping[str, str]) -> str:
    declared = usual_form().inputs
    return "; ".join(f"{declared[key].label if key in declared else key} — {text}" for key, text in entries.items())
