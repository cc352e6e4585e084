"""A procedure from the entries of the sheet Методика. Each mistake is reported by its cell."""

import copy
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from pyfuncs.detectors import GAS_DETECTORS, GAS_RESPONSES, LIQUID_DETECTORS, names_detector
from pyfuncs.errors import ArgumentError, ProcedureError
from pyfuncs.i18n import _
from pyfuncs.quantities import is_unit, split_quantity
from pyfuncs.typed import folded
from pyfuncs.units import parse_unit
from workbooks.form.checks import Bound, Check
from workbooks.form.entries import POSITIVE, STEP_KEY, TEXT, ProcedureEntry, Shown
from workbooks.form.procedure import Operation, Procedure
from workbooks.keys import Keys
from workbooks.layout import SheetEntries
from workbooks.operations import OPERATIONS
from workbooks.operations.detection_limit import DetectionLimit
from workbooks.procedures import sheet_rows, shipped_ids, shipped_name_in
from workbooks.procedures.reading import FORMAT, read_form, read_procedure, unabridged
from workbooks.procedures.sheet_rows import BY_INSTRUMENT, CONDITIONS, DETECTORS, HEAD, OMITTED, ORDER, WHEN
from workbooks.vocabulary import NOT_LIMITED

Table = dict[str, Any]
_SIGN = re.compile(r"(?i)^(не более|не менее|[≤≥<>=±\s])+")
_SIGNS = {Bound.MOST: r"(?i)более|[≤<±]", Bound.LEAST: r"(?i)менее|[≥>]"}


class SheetError(ProcedureError):
    """A mistake on Методика. `row` is the key of its row, if that is known, and `column` counts from 0."""

    def __init__(self, problem: str, row: str = "", column: int = 0) -> None:
        super().__init__(problem)
        self.row, self.column = row, column


def procedure_from(entries: SheetEntries, before: Procedure) -> Procedure:
    """The procedure that is typed on the sheet. `before` is the procedure that the sheet was written from."""
    reading = _Reading(entries)
    try:
        procedure = reading.procedure(before)
    except SheetError:
        raise
    except ProcedureError as error:
        raise reading.located(str(error)) from None
    if key := shipped_name_in(procedure):
        message = _("a procedure that comes with xlchrom has this name. Give your changed copy another.")
        raise SheetError(message, f"{HEAD}:{key}")
    return procedure


def id_for(document: str) -> str:
    """
    >>> id_for("МП 123/2020")
    'мп-123-2020'
    """
    return re.sub(r"[\W_]+", "-", document.casefold()).strip("-")[:60] or "procedure"


class _Reading:
    def __init__(self, entries: SheetEntries) -> None:
        self._entries = entries
        self._detector_columns: list[int] = []
        self._origins: dict[str, tuple[str, int]] = {"": (HEAD, 0)}
        """Where each table is on the sheet, as its part and column, by its path in the file reader's messages."""

    def procedure(self, before: Procedure) -> Procedure:
        table: Table = {"format": FORMAT, "id": "", **self._item(HEAD, sheet_rows.HEAD_ENTRIES, 0)}
        if table["id"] in ("", *shipped_ids()) or table.get("document") != before.document:
            table["id"] = id_for(table.get("document", ""))
        table["operations"] = self._operations()
        table["detectors"] = self._detectors()
        self._settle_formula(table)
        self._add_limits(table)
        return read_form(Keys(table)).procedure

    def located(self, message: str) -> SheetError:
        """Turns a message of the file reader into an error that points at the sheet's cell."""
        path, _colon, problem = message.partition(": ")
        if problem == _("this key is missing. Add it."):
            problem = _("it is empty. Fill it in.")
        start = max((one for one in self._origins if path.startswith(one)), key=len)
        (part, column), key = self._origins[start], re.split(r"[,\[]", path.removeprefix(start))[0]
        rows = (f"{part}:{key}", f"{key}:{WHEN}", f"{part}:{key}.", f"{key}:", *([f"{part}:"] if start else []))
        row = next((known for one in rows for known in self._entries if known.startswith(one)), "")
        for kind in OPERATIONS:
            problem = problem.replace(f"«{kind.kind}»", f"«{kind.heading}»")
        return SheetError(problem, row, column) if row else SheetError(message)

    def _text(self, row: str, column: int) -> str:
        return "".join(self._entries.get(row, ())[column : column + 1])

    def _item(self, part: str, entries: Sequence[ProcedureEntry], column: int) -> Table:
        table: Table = {}
        for entry in entries:
            if text := self._text(row := f"{part}:{entry.key}", column):
                head, _dot, key = entry.key.rpartition(".")
                try:
                    (table.setdefault(head, {}) if head else table)[key] = entry.spelling.read(text)
                except ArgumentError as error:
                    raise SheetError(str(error), row, column) from None
        return table

    def _columns(self, part: str, entries: Sequence[ProcedureEntry]) -> list[int]:
        """The columns that hold an item. A drop-down choice or a hidden row alone does not make one."""
        telling = (one for one in entries if one.shown is not Shown.NEVER and not one.spelling.offered)
        rows = [self._entries.get(f"{part}:{one.key}", ()) for one in telling]
        return sorted({column for texts in rows for column, text in enumerate(texts) if text})

    def _keys(self, start: str) -> list[str]:
        return [key.removeprefix(start) for key in self._entries if key.startswith(start)]

    def _operations(self) -> list[Table]:
        found = [item for kind in OPERATIONS for item in self._of_kind(kind)]
        found.sort(key=lambda item: item[0].pop(ORDER, float("inf")))
        taken = {table.get("key") for table, _column in found}
        spare = (key for number in range(1, 2 * len(found) + 2) if (key := f"step_{number}") not in taken)
        kinds = {kind.kind: kind for kind in OPERATIONS}
        for number, (table, column) in enumerate(found, 1):
            kind = kinds[table["kind"]]
            self._origins[f"operations[{number}]."] = kind.kind, column
            if STEP_KEY in kind.entries and "key" not in table:
                table["key"] = next(spare)
            for one in kind.lists:
                if items := self._list(f"{kind.kind}.{one.key}", one.entries, f"operations[{number}].{one.key}"):
                    table[one.key] = items
        if not found:
            raise SheetError(_("no operation is selected. Enter «да» beside at least one."))
        return [table for table, _column in found]

    def _of_kind(self, kind: type[Operation]) -> Iterator[tuple[Table, int]]:
        """The tables of this kind of operation, with their columns. One with no keys typed gets its `usual` keys."""
        entries = sheet_rows.operation_entries(kind, [(key, "") for key in self._keys(f"{kind.kind}:clauses.")])
        for column in self._columns(kind.kind, entries) if kind.is_repeatable else [0]:
            table = self._item(kind.kind, entries, column)
            when = table.pop(WHEN, "" if kind.is_repeatable else sheet_rows.NOT_DONE)
            usual = {} if table.keys() - {"clause"} else copy.deepcopy(dict(kind.usual))
            if when != sheet_rows.NOT_DONE:
                yield {"kind": kind.kind, **usual, **table, **({WHEN: when} if when else {})}, column

    def _list(self, part: str, entries: Sequence[ProcedureEntry], path: str) -> list[Table]:
        columns = self._columns(part, entries)
        self._origins |= {f"{path}[{number}].": (part, column) for number, column in enumerate(columns, 1)}
        return [self._item(part, entries, column) for column in columns]

    def _detectors(self) -> list[Table]:
        limits = [ProcedureEntry(f"limits.{key}", "", TEXT) for key in self._keys(f"{DETECTORS}:limits.")]
        entries = sheet_rows.detector_entries()
        numbers = (self._entries[f"{DETECTORS}:{one.key}"] for one in limits)
        typed = {column for texts in numbers for column, text in enumerate(texts) if re.search(r"\d", text)}
        self._detector_columns = sorted({*self._columns(DETECTORS, entries), *typed}) or [0]
        tables = [self._item(DETECTORS, entries, column) for column in self._detector_columns]
        for number, column in enumerate(self._detector_columns, 1):
            self._origins[f"detectors[{number}]."] = DETECTORS, column
        for column in self._columns(CONDITIONS, sheet_rows.CONDITION_ENTRIES):
            item = self._item(CONDITIONS, sheet_rows.CONDITION_ENTRIES, column)
            at = self._detector_of(item.pop(sheet_rows.OF_DETECTOR, ""), column, tables)
            tables[at].setdefault("conditions", []).append(item)
            self._origins[f"detectors[{at + 1}].conditions[{len(tables[at]['conditions'])}]."] = CONDITIONS, column
        return tables

    def _settle_formula(self, table: Table) -> None:
        """Makes sure that the detection limit's formula is known for each detector.

        The formula decides the unit of a limit that is typed without one, so it is never guessed for an unknown
        detector.
        """
        limit = next((one for one in table["operations"] if one["kind"] == DetectionLimit.kind), None)
        if limit and limit.get("by", "response") != "response":
            return
        if limit is None and any(_looks_liquid(one, "") for one in table["detectors"]):
            return  # one gas detector among them must not give them all its units
        for detector, column in zip(table["detectors"], self._detector_columns, strict=True):
            _know_a_gas_detector(detector)
            texts = (self._text(f"{DETECTORS}:limits.{key}", column) for key in ("detection_limit", "noise"))
            is_limited, noise = _plain_word(next(texts)) not in (NOT_LIMITED, OMITTED), next(texts)
            is_liquid = limit and "by" not in limit and _looks_liquid(detector, noise)
            if limit and is_limited and "names" in detector and not ("response" in detector or is_liquid):
                message = _(
                    "choose the response of a gas detector. For a liquid one, choose the detection limit's «Формула»."
                )
                raise SheetError(message, f"{DETECTORS}:response", column)

    def _detector_of(self, name: str, column: int, tables: Sequence[Table]) -> int:
        for at, table in enumerate(tables):
            if folded(name) in map(folded, table.get("names", ())) if name else self._detector_columns[at] == column:
                return at
        known = ", ".join(table["names"][0] for table in tables if "names" in table)
        problem = _("«{value}» is not one of {known}.").format(value=name, known=known)
        raise SheetError(problem, f"{CONDITIONS}:{sheet_rows.OF_DETECTOR}", column)

    def _add_limits(self, table: Table) -> None:
        """Adds the typed limits to `table`. A limit with an empty cell, or with no row yet, is left to the verifier."""
        rows = self._keys(f"{DETECTORS}:limits.")  # the heights of several peaks are taken only if they are named
        whole = unabridged(read_procedure(Keys(table | {"instrument_limits": rows})))
        for operation, own in zip(whole.procedure.operations, table["operations"], strict=True):
            checks = whole.checks_of(operation)
            if omitted := [one.key for one in checks if one.is_characteristic and self._add_limit(table, one)]:
                own["omit"] = omitted
            if "clauses" in own:
                own["clauses"] = {key: text for key, text in own["clauses"].items() if key in whole.checks}
        for key in whole.limit_keys:
            for detector, column in zip(table["detectors"], self._detector_columns, strict=True):
                if text := self._text(row := f"{DETECTORS}:limits.{key}", column):
                    detector.setdefault("limits", {})[key] = _limit(text, row, column)

    def _add_limit(self, table: Table, check: Check) -> bool:
        """Adds one characteristic's limits to `table`, and returns whether the characteristic is omitted."""
        key, row = check.key, f"{DETECTORS}:limits.{check.key}"
        texts = [_plain_word(self._text(row, column)) for column in self._detector_columns]
        if set(texts) - {""} == {OMITTED}:
            return True
        if BY_INSTRUMENT in texts:
            table.setdefault("instrument_limits", []).append(key)
        for detector, column, text in zip(table["detectors"], self._detector_columns, texts, strict=True):
            if not text:
                detector.setdefault("open_limits", []).append(key)
            elif text not in sheet_rows.LIMIT_WORDS:
                detector.setdefault("limits", {})[key] = limit = _limit(text, row, column)
                if not _is_meant(text, limit, check):
                    message = _("«{limit}» cannot be a limit of «{title}». Check the number and its unit.")
                    raise SheetError(message.format(limit=text, title=check.title), row, column)
            elif text != BY_INSTRUMENT and BY_INSTRUMENT in texts:
                message = _("«{word}» applies to the whole row. Enter the same words or a number here.")
                raise SheetError(message.format(word=BY_INSTRUMENT), row, column)
        return False


def _plain_word(text: str) -> str:
    """The standard spelling of a word in a limit's cell. A dash or «нет» means «не нормируется»."""
    words = {folded(word): word for word in sheet_rows.LIMIT_WORDS} | dict.fromkeys(("", folded("нет")), NOT_LIMITED)
    return words.get(folded(text), text) if text else ""


def _is_meant(text: str, limit: float | str, check: Check) -> bool:
    """Whether a typed limit fits its check: no opposite sign, no stray «%», and no implausibly large number."""
    if any(re.search(signs, text) for bound, signs in _SIGNS.items() if bound is not check.bound):
        return False
    return isinstance(limit, str) or (
        limit <= (check.greatest_limit or limit) and ("%" not in text or check.unit == "%")
    )


def _limit(text: str, row: str, column: int) -> float | str:
    """Parses a typed limit, which may start with a sign or words such as «≤», «±» or «не более»."""
    text = _SIGN.sub("", text)
    try:
        number, unit = split_quantity(text)
        if not is_unit(unit) and unit:
            raise ArgumentError(_("xlchrom does not know the unit «{unit}». Check its spelling.").format(unit=unit))
        bare: float = POSITIVE.read(repr(number))
        return text if unit and unit != "%" else bare
    except ArgumentError as error:
        raise SheetError(str(error), row, column) from None


def _know_a_gas_detector(table: Table) -> None:
    """Gives a known gas detector, such as ПИД, its response and aliases, unless it has a liquid sample."""
    names = table.get("names", [])
    for spellings, response in zip(GAS_DETECTORS, GAS_RESPONSES, strict=True):
        own = folded(re.sub(r"[\W\d]+$", "", names[0])) if names else ""  # «ПИД-1» is one too
        if own in map(folded, spellings) and not table.keys() & {"response", "conditions"}:
            table["response"] = response
            if own == folded(names[0]):
                names += [one for one in spellings[:2] if folded(one) not in map(folded, names)]


def _looks_liquid(table: Table, noise_limit: str) -> bool:
    """Whether a detector seems a liquid one: by its sample, its name, or a signal that is no current or voltage."""
    unit = parse_unit(table.get("unit", ""))
    with suppress(ArgumentError):
        unit = unit or parse_unit(split_quantity(_SIGN.sub("", noise_limit))[1])
    is_named = any(names_detector(name, chain(*LIQUID_DETECTORS)) for name in table.get("names", ()))
    return "conditions" in table or is_named or bool(unit and unit.quantity not in ("A", "V"))
