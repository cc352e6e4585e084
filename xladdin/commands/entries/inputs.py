"""Setting input cells by name, from text as a person types it."""

import difflib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import Scalar
from pyfuncs.quantities import is_unit, parse_quantity, split_quantity
from pyfuncs.rules.model import REASON_PREFIX, is_a_reason
from pyfuncs.typed import folded, parse_moment, parse_number, to_serial
from workbooks.layout import unreadable_service_sheet
from workbooks.vocabulary import INPUTS_NAME, NOT_LIMITED, InputKind
from xladdin.book import Area, Book
from xladdin.book.detectors import whole_name, whole_of
from xladdin.commands.structure.detectors import by_defined_names, detectors_in

_NO_LIMIT_WORDS = {folded(word) for word in (NOT_LIMITED, "none", "not limited")}


@dataclass(frozen=True)
class InputRule:
    """What one input cell accepts. Each of `choices` is a value followed by its other spellings.

    The other fields are as in the sheets' `Input`.
    """

    kind: InputKind
    choices: list[list[Any]]
    resets: bool
    default: Scalar | None
    unit: str = ""
    of_files: bool = False
    roles: Sequence[str] = ()
    layer: int = 0
    reads_units: bool = False
    keeps_places: bool = False


def rules_of(book: Book) -> dict[str, InputRule]:
    """The inputs that a workbook of ours declares, for all its detectors. Any other workbook has none."""
    if (detectors := detectors_in(book))[1:]:  # this also refuses a newer format
        return {whole_name(one, key): rule for one in detectors for key, rule in rules_of(one).items()}
    area = book.locate(INPUTS_NAME)
    try:
        return {str(key): _rule(str(text)) for key, text in (book.read(area) if area else [])}
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise unreadable_service_sheet() from error


@lru_cache(maxsize=2000)
def _rule(text: str) -> InputRule:
    data = json.loads(text)
    choices = [[value, *map(str, others)] for value, *others in data.get("choices", [])]
    known = ("unit", "of_files", "roles", "layer", "reads_units", "keeps_places")
    more = {name: data[name] for name in known if name in data}
    return InputRule(InputKind(data["kind"]), choices, "reset" in data, data.get("reset"), **more)


def parse_settings(texts: Iterable[str], keep_case: bool = False) -> dict[str, str]:
    """Parse `KEY=VALUE` options. If a key is given twice, the last value wins."""
    settings = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not (equals and key.strip()):
            raise ArgumentError(
                _("«{text}» is not of the form KEY=VALUE. Write it like --set volume=0.001.").format(text=text)
            )
        settings[key.strip() if keep_case else key.strip().casefold()] = value
    return settings


def typed_inputs(book: Book, settings: Mapping[str, str]) -> dict[Area, Scalar | None]:
    """Check every setting, and return the cells to write with their values. An empty text empties its cell."""
    rules = rules_of(book)
    marks = {f"run_{rule.layer}": key for key, rule in rules.items() if rule.layer}  # run_204 is the second's run_4
    cells = {}
    for key, text in settings.items():
        key = marks.get(key, key)
        area, rule = book.locate(key), rules.get(key)
        if area is None:
            raise _no_such_input(key, list(rules) or book.names())
        is_result = rule is None and book.formulas(area.corner)[0][0]
        if is_result or key.startswith(("xlchrom_", "_xlnm")):
            raise ArgumentError(_("«{key}» is computed by the workbook, so it cannot be set.").format(key=key))
        is_blank = not text.strip() or (key.startswith(REASON_PREFIX) and rule and not is_a_reason(text))
        try:
            cells[area.corner] = None if is_blank else _parse_by_rule(text, rule) if rule else guessed(text)
        except ArgumentError as error:
            raise ArgumentError(f"{key}: {error}") from None
    return cells


def set_inputs(book: Book, settings: Mapping[str, str]) -> None:
    for area, value in typed_inputs(whole_of(book), by_defined_names(book, settings)).items():
        book.write(area, [[value]])


def _no_such_input(key: str, known: list[str]) -> ArgumentError:
    if key in known:
        message = _("The cell named «{key}» was deleted from the workbook. Restore it, or start from a template.")
        return ArgumentError(message.format(key=key))
    near = difflib.get_close_matches(key, known, 3) or [name for name in known if not name.startswith(("run_", "_"))]
    return ArgumentError(
        _("The workbook has no input cell named «{key}». It has: {known}.").format(
            key=key, known=", ".join(near) or "—"
        )
    )


def guessed(text: str) -> Scalar:
    """The value for a cell with no declared kind: a number if the text reads as one and has no leading zero."""
    try:
        return text if text[:1] == "0" and text[1:2].isdigit() else parse_number(text)
    except ArgumentError:
        return text


def _parse_by_rule(text: str, rule: InputRule) -> Scalar:
    if rule.kind is InputKind.TEXT:
        return text
    if rule.kind is InputKind.DATE:
        return to_serial(parse_moment(text).date())
    if rule.kind is InputKind.MOMENT:
        return to_serial(parse_moment(text))
    if rule.kind is InputKind.CHOICE:
        return _choice(text, rule.choices)
    if rule.kind is InputKind.LIMIT and folded(text) in _NO_LIMIT_WORDS:
        return NOT_LIMITED
    number, unit = (parse_quantity(text, rule.unit), "") if rule.unit else split_quantity(text)
    if unit and not (rule.reads_units and is_unit(unit)):
        parse_number(text)  # raises, since the text is not a plain number
    if rule.kind in (InputKind.POSITIVE, InputKind.LIMIT) and number <= 0:
        raise ArgumentError(_("it must be above zero, not {text}.").format(text=text))
    if rule.kind is InputKind.NOT_NEGATIVE and number < 0:
        raise ArgumentError(_("it must be zero or more, not {text}.").format(text=text))
    return text.strip() if unit or rule.keeps_places else number


def _choice(text: str, choices: list[list[Any]]) -> Scalar:
    for value, *others in choices:
        if isinstance(value, str) and folded(text) in map(folded, (value, *others)):
            return value
        if not isinstance(value, str) and guessed(text.strip()) == value:
            return float(value)
    known = (f"{value} ({others[0]})" if others else f"{value}".removesuffix(".0") for value, *others in choices)
    raise ArgumentError(_("«{value}» is not one of {known}.").format(value=text, known=", ".join(known)))
