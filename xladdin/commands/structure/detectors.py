"""A workbook's detectors, and how an option, a key or a message says which one it is about."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from pyfuncs.errors import ArgumentError, XlchromError
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.typed import folded
from workbooks.procedures import carried_form
from workbooks.vocabulary import PROCEDURE_TEXT_NAME
from xladdin.book import Book, text_of, values_of
from xladdin.book.detectors import AnyBook, as_detector, is_one_of_several, place_of, whole_name, whole_of
from xladdin.commands.structure.description import form_in, is_described


def detectors_in(book: AnyBook) -> list[AnyBook]:
    """The workbook's detectors, each as a Book of its own. A single detector gives a list of just itself."""
    if is_one_of_several(book) or not is_described(book) or not (place := form_in(book).place).is_among_others:
        return [book]
    return [as_detector(book, carried_form(values_of(book, PROCEDURE_TEXT_NAME + one.suffix))) for one in place.every]


def place_of_layer(book: Book, number: int) -> int:
    """The index of the detector that has this layer, whether or not anything is stored for it yet."""
    return Record(others=(Record(),) * (len(detectors_in(whole_of(book))) - 1)).place_of(number)


def label_of(detector: Book) -> str:
    """The detector's label, as it is printed."""
    return place_of(detector).label or text_of(detector, "detector")


def name_of(detector: Book) -> str:
    """The detector's name in its procedure."""
    return place_of(detector).detector or text_of(detector, "detector")


def spellings_of(detector: Book) -> list[str]:
    """All names that the detector answers to. The second of one type has its number after each: «ПИД 2», «FID 2»."""
    name, ordinal = name_of(detector), place_of(detector).ordinal
    listed = form_in(detector).procedure.detectors if is_described(detector) else ()
    names = next(([one.name, *one.aliases] for one in listed if one.name == name), [name])
    return [f"{one} {ordinal}" if ordinal > 1 else one for one in names]


def index_named(book: Book, word: str) -> int | None:
    """Which of the workbook's detectors has this name, counted from 0."""
    spellings = (map(folded, spellings_of(one)) for one in detectors_in(whole_of(book)))
    return next((index for index, own in enumerate(spellings) if word.strip() and folded(word) in own), None)


def detector_named(book: AnyBook, word: str) -> AnyBook:
    detectors = detectors_in(whole_of(book))
    if (index := index_named(book, word)) is None:
        message = _("The workbook has no detector «{name}». It has: {known}.")
        raise ArgumentError(message.format(name=word, known=", ".join(filter(None, map(label_of, detectors))) or "—"))
    return detectors[index]


def addressed(book: Book, text: str) -> tuple[int | None, str]:
    """Split a text such as `TCD:азот@120` into its detector's index and the rest; None if it names no detector."""
    for at in (at for at, letter in enumerate(text) if letter == ":"):
        if (index := index_named(book, text[:at])) is not None:
            return index, text[at + 1 :].strip()
    return None, text


def by_defined_names(book: Book, settings: Mapping[str, str]) -> dict[str, str]:
    """The settings, with keys such as `TCD:limit_noise` turned into the whole workbook's defined names."""
    named = {}
    for key, text in settings.items():
        word, colon, own = key.rpartition(":")
        named[whole_name(detector_named(book, word) if colon else book, own.strip())] = text
    return named


def about(detector: Book, text: str) -> str:
    """A message that says which detector it is about, where there are several."""
    return f"{label_of(detector)}: {text}" if is_one_of_several(detector) else text


@contextmanager
def named_messages(detector: Book, warnings: list[str] | None = None) -> Iterator[None]:
    """Put the detector's label before any error raised inside the block, and before the warnings added there."""
    count = len(warnings or ())
    try:
        yield
    except XlchromError as error:
        error.args = (about(detector, str(error)), *error.args[1:])
        raise
    if warnings:
        warnings[count:] = [about(detector, text) for text in warnings[count:]]
