"""Each input lasts as long as its operation declares. Here it is forgotten when that time is over."""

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
    """The inputs about the lab and the instrument are the same in every procedure that issues a certificate."""
    return form_of(find_procedure("stb-1287"))


def lasting(book: Book, lifetime: Lifetime) -> list[str]:
    """The keys of its inputs that last so long. Formats 1 and 2 say only which last for one verification."""
    rules = rules_of(book)
    if lifetime is Lifetime.VERIFICATION:
        return [key for key, rule in rules.items() if rule.resets]
    declared = (form_in(book) if is_described(book) else usual_form()).inputs if rules else {}
    return [key for key in rules if key in declared and declared[key].lifetime is lifetime]


def entered_for_this_verification(book: Book) -> list[str]:
    """The keys of those that hold something else than their default."""
    rules = rules_of(book)
    return [key for key in lasting(book, Lifetime.VERIFICATION) if text_of(book, key) != (rules[key].default or "")]


def end_verification(book: Book) -> None:
    """Forget what held for the last one only: inspection, date, conditions, marks, reasons, a lab's own checks."""
    rules = rules_of(book)
    for key in lasting(book, Lifetime.VERIFICATION):
        if area := book.locate(key):
            book.write(area.corner, [[rules[key].default] * area.width] * area.height)
    reset_own_rows(book)


def instrument_text(book: Book, more: Iterable[str] = ()) -> str:
    """Its serial number and what was entered of it, for a record to keep as OF_THE_INSTRUMENT."""
    return json.dumps({key: text_of(book, key) for key in ("serial", *lasting(book, Lifetime.INSTRUMENT), *more)})


def serve_as_model(book: Book, record: Record) -> None:
    """A filled workbook that is given another series may be meant for another instrument, with other papers."""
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
    """Blanks for those entries. From then on the `record` is the new instrument's."""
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
