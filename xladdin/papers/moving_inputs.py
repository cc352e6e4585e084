"""Carrying one detector's entries into a workbook that was built anew, perhaps for another procedure."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from pyfuncs.errors import XlchromError
from pyfuncs.functions import Cell, Rows
from pyfuncs.i18n import _
from pyfuncs.quantities import is_unit, parse_quantity
from workbooks.form import Form
from workbooks.operations.detection_limit import SAMPLE
from workbooks.procedures import find_procedure, form_of, shipped_ids
from workbooks.vocabulary import NOT_LIMITED, InputKind
from xladdin.book import Book, text_of, value_of
from xladdin.book.record import read_record
from xladdin.commands.entries.bare_limits import bare_value, with_unit
from xladdin.commands.entries.decisions import lapsed_reasons
from xladdin.commands.entries.inputs import InputRule, rules_of
from xladdin.commands.legacy.results import is_former_default
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.plan import Plan


@dataclass(frozen=True)
class InputMove:
    """Moves the inputs of one detector from `source` to `target`. The detector is called `name` in the new procedure.

    `layers` maps the old layer numbers to the new. With `another_procedure`, only what the verifier entered is moved,
    and not what the old procedure had preset.
    """

    source: Book
    target: Book
    name: str
    layers: Mapping[int, int]
    another_procedure: bool

    def carry(self, shared: bool) -> Iterator[str]:
        """Move the instrument's entries if `shared`, or else the detector's own. Yields a line for each left behind."""
        source, old_rules, rules = self.source, rules_of(self.source), rules_of(self.target)
        form, old_form = form_in(self.target), _form_of(source)
        lapsed = lapsed_reasons(source, old_rules, read_record(source))
        marks = {rule.layer: key for key, rule in rules.items() if rule.layer}
        for key, rule in old_rules.items():
            area = source.locate(key)
            is_shared = (old_form if old_form and key not in rules else form).is_shared(key)
            if area is None or key == "detector" or is_shared != shared:
                continue
            own = marks.get(self.layers.get(_layer_of(key, rule), 0), "") if _layer_of(key, rule) else key
            rows = source.read(area)
            if key in lapsed:
                yield _(
                    "The reason {key} was given for another finding, so it no longer counts. If the data are right, "
                    "give a new reason."
                ).format(key=key)
            elif self._is_preset(key, rule, rows) or is_former_default(
                source, key, rules[key].choices if key in rules else []
            ):
                continue
            elif own in rules and self._write(own, rule, rules[own], rows):
                if any(formula for row in source.formulas(area) for formula in row):
                    yield _("{key} was a formula; only its value is carried over.").format(key=key)
            elif any(cell not in (None, rule.default) for row in rows for cell in row):
                yield _("The input {key} has no place in the new workbook.").format(key=key)

    def _is_preset(self, key: str, rule: InputRule, rows: Rows) -> bool:
        """Whether an input is just the old procedure's preset. An injected preset sample counts as entered."""
        if not self.another_procedure or (key in SAMPLE and self._injected(key) is not None):
            return False
        old = _form_of(self.source)
        entry = old.inputs.get(key) if old else None
        return rows == [[None]] or (entry is not None and rows == [[entry.default]] and not key.startswith("peak_name"))

    def _injected(self, key: str) -> Cell:
        used = value_of(self.source, f"used_{key}") if read_record(self.source).layers else None
        return used if isinstance(used, float) else None

    def _write(self, key: str, old: InputRule, new: InputRule, rows: Rows) -> bool:
        """Write an entry into the target. Returns False if it does not fit."""
        area = self.target.locate(key)
        if area is None or len(rows[0]) != area.width or any(x is not None for row in rows[area.height :] for x in row):
            return False
        if self.another_procedure and area.height == 1:
            if (value := self._converted(key, old, new, rows[0][0])) is None:
                return False
            rows = [[value]]
        self.target.write(area.corner, rows[: area.height])
        return True

    def _converted(self, key: str, old: InputRule, new: InputRule, value: Cell) -> Cell:
        """The value as the new procedure takes it; None if that procedure has no use for it."""
        procedure = form_in(self.target).procedure
        setups = [one for one in procedure.setups if one.detector.name == self.name]
        if new.kind is InputKind.LIMIT:
            check, unit = key.removeprefix("limit_"), text_of(self.source, key.replace("limit_", "unit_", 1))
            if any(procedure.stated_limit(one, check) not in ("", NOT_LIMITED) for one in setups):
                return None
            number = bare_value(value)
            return with_unit(number, unit) if number is not None and not old.unit and is_unit(unit) else value
        if key == "unit_factor" and any(one.detector.unit != text_of(self.source, "preset_unit") for one in setups):
            return None
        value = self._injected(key) if key in SAMPLE and value is None else value
        if old.unit != new.unit and old.unit and isinstance(value, float):
            with suppress(XlchromError):
                return parse_quantity(with_unit(value, old.unit), new.unit)
            return None
        return value if not new.choices or value in [one[0] for one in new.choices] else None


def _layer_of(key: str, rule: InputRule) -> int:
    """The layer that a run's mark is for, or 0 for another input. Format 1 has the number only in the key."""
    number = key.removeprefix("run_")
    return rule.layer or (int(number) if number.isdecimal() else 0)


def _form_of(book: Book) -> Form | None:
    if is_described(book):
        return form_in(book)
    return form_of(find_procedure(own)) if (own := Plan.of(book).procedure) in shipped_ids() else None
