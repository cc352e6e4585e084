"""Where formats 1 and 2 keep their findings, what remains, and what makes a document a draft."""

from collections.abc import Iterator, Sequence

from pyfuncs.rules.model import RuleKind
from pyfuncs.typed import BLANKS
from workbooks.form.checks import Bound
from workbooks.vocabulary import MEANS
from xladdin.book import Book, text_of, value_of, values_of
from xladdin.commands.legacy import is_first_format
from xladdin.commands.legacy.sheets import SKIP_PREFIX

_LIMITED = (
    "noise", "drift", "detection_limit", "rsd_time", "rsd_height", "rsd_area",
    "change_time", "change_height", "change_area",
)  # fmt: skip
BOUNDS = {prefix + key: Bound.MOST for key in _LIMITED for prefix in ("", "repeat_")} | {"signal_to_noise": Bound.LEAST}
"""The metrological characteristics of formats 1 and 2, each with the side on which it is limited."""
_DOCUMENT_NEEDS = {
    "verified_on": "дата",
    "air_temperature": "температура воздуха",
    "air_pressure": "атмосферное давление",
    "humidity": "влажность",
    "verifier": "поверитель",
    "instrument": "тип хроматографа",
    "serial": "заводской номер",
    "organization": "организация",
    "standard_1": "стандартный образец или эталон",
}


def findings(book: Book) -> Iterator[tuple[str, RuleKind, str, str]]:
    """Each finding's id, kind, text and reason. Format 1 has no rules, but a text of faults and one of remarks."""
    if book.locate("rules_ids") is None:
        for name, kind in (("data_faults", RuleKind.FAULT), ("remarks", RuleKind.REMARK)):
            if text := text_of(book, name):
                yield name, kind, text, ""
        return
    kinds = {one.words: one for one in RuleKind}
    columns = (values_of(book, f"rules_{name}") for name in ("ids", "kinds", "apply", "texts", "reasons"))
    for key, word, applies, words, typed in zip(*columns, strict=False):
        if key and applies != 0:
            kind = kinds.get(str(word), RuleKind.FAULT)
            reason = (f"{typed:.15g}" if isinstance(typed, float) else str(typed or "")).strip()
            yield str(key), kind, str(words), reason if kind is RuleKind.DOUBT else ""


def remaining(book: Book) -> list[tuple[str, str]]:
    """Each remaining item's words and its cell's name. The sheet's running count goes up at each that remains."""
    counts, words, targets = (values_of(book, f"remaining_{name}") for name in ("numbers", "words", "targets"))
    rows = zip([0.0, *counts], counts, words, targets, strict=False)
    return [(str(text).removesuffix(" →"), str(name)) for before, count, text, name in rows if count != before]


def draft_gaps(book: Book) -> str:
    """The blank entries that make the certificate a draft. Forms of format 1 do not list them themselves."""
    if not book.locate(f"{SKIP_PREFIX}certificate"):
        return ""
    standards = [f"standard_{number + 1}" for number in range(MEANS["standard"][0])]
    return ", ".join(
        words
        for key, words in _DOCUMENT_NEEDS.items()
        if all(text_of(book, name).casefold() in BLANKS for name in (standards if key in standards else [key]))
    )


def tells_of_typing(book: Book) -> bool:
    """Whether the protocol says that something was typed over. Format 1 has no sign of it but the words."""
    return "ВРУЧНУЮ" in text_of(book, "remarks").upper()


def follows_own_procedure(book: Book) -> bool:
    """Whether the workbook follows a lab's own procedure, which these formats show only by a remark's words."""
    return "нормы взяты из файла методики" in text_of(book, "remarks")


def is_former_default(book: Book, key: str, choices: Sequence[Sequence[object]]) -> bool:
    """Whether the input is format 1's default noise type, set even where the procedure allows only others."""
    return key == "noise_type" and is_first_format(book) and value_of(book, key) not in [one[0] for one in choices]
