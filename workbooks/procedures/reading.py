"""A procedure from the table of its file, in format 2. Each mistake is reported by its key."""

import math
from contextlib import nullcontext
from dataclasses import replace

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.quantities import is_unit, split_quantity
from pyfuncs.rules.traits import BASELINE_TRAITS
from pyfuncs.typed import folded
from pyfuncs.units import parse_unit, seconds_per
from workbooks.form import Form
from workbooks.form.checks import Check
from workbooks.form.place import Place
from workbooks.form.procedure import Conditions, Detector, Limit, Operation, Procedure
from workbooks.keys import Keys
from workbooks.operations import OPERATIONS
from workbooks.operations.implied import with_implied
from workbooks.operations.implied.ambient import AMBIENT
from workbooks.operations.solutions import Solutions

FORMAT = 2


def declared(procedure: Procedure, place: Place | None = None) -> Form:
    form = Form(procedure, place)
    for operation in with_implied(procedure):
        with form.of_instrument() if operation.is_of_instrument else nullcontext(), form.switched(operation):
            operation.declare(form)
    return form


def unabridged(procedure: Procedure) -> Form:
    """The procedure's Form with its omitted characteristics put back.

    They are listed in `instrument_limits`, because some checks exist only in a procedure that mentions them.
    """
    named = (*procedure.instrument_limits, *(key for one in procedure.operations for key in one.omit))
    operations = tuple(replace(one, omit=()) for one in procedure.operations)
    return declared(replace(procedure, operations=operations, instrument_limits=named))


def read_form(keys: Keys) -> Form:
    """The Form for a procedure's table. Every key of the table is checked."""
    form = declared(read_procedure(keys))
    _check_keys_of_checks(form, Keys(keys.content))
    return form


def read_procedure(keys: Keys) -> Procedure:
    """Reads a procedure. The keys that refer to checks are not validated here; `read_form` does that."""
    if keys.whole("format", range(1, 1000)) > FORMAT:
        raise keys.mistake("format", _("the file was written for a newer xlchrom. Update xlchrom."))
    tables, detector_tables = keys.tables("operations"), keys.tables("detectors")
    operations = tuple(map(_operation, tables))
    _check_list(operations, tables)
    solutions = [one.key for own in operations if isinstance(own, Solutions) for one in own.solutions]
    left_to_instrument = keys.texts("instrument_limits", ())
    procedure = Procedure(
        keys.text("id"),
        keys.text("title"),
        keys.text("document"),
        operations,
        tuple(one for table in detector_tables for one in _detectors(table, solutions, left_to_instrument)),
        keys.flag("assessment") or bool(keys.text("report", "")),
        keys.whole("interval_months", range(1, 241), 12),
        left_to_instrument,
        _ranges(keys.table("ambient", optional=True)),
        keys.text("ambient_clause", ""),
        keys.flag("open_ambient"),
        keys.content,
        keys.text("report", ""),
        keys.flag("rounding") if "rounding" in keys else None,
    )
    keys.refuse_the_rest()
    _check_names(procedure, keys)
    return procedure


def _operation(keys: Keys) -> Operation:
    kinds = {kind.kind: kind for kind in OPERATIONS}
    return replace(
        kinds[keys.text("kind", among=kinds)].read(keys),
        clause=keys.text("clause", ""),
        clauses=keys.table("clauses", optional=True).all_texts(),
        only=keys.text("only", "", ("", "primary", "periodic")),
        omit=keys.texts("omit", ()),
        required=keys.flag("required"),
    )


def _check_list(operations: tuple[Operation, ...], tables: list[Keys]) -> None:
    kinds = [operation.kind for operation in operations]
    needed = _("this operation also needs the operation «{kind}». Add it.")
    for place, (operation, table) in enumerate(zip(operations, tables, strict=True)):
        if operation.kind in kinds[:place] and not operation.is_repeatable:
            raise table.mistake("kind", _("this value is used twice, but may be used only once."))
        for kind in (kind for kind in operation.needs if kind not in kinds):
            raise table.mistake("kind", needed.format(kind=kind))


def _ranges(ambient: Keys) -> dict[str, tuple[float, ...]]:
    ranges = {key: ambient.numbers(key, -math.inf) for key in AMBIENT if key in ambient}
    for key, ends in ranges.items():
        if len(ends) != 2 or ends[0] > ends[1]:
            raise ambient.mistake(key, _("it must be two numbers: the minimum, then the maximum."))
    return ranges


def _limit(keys: Keys, key: str) -> Limit:
    """Reads a limit. One in quotes must have a unit, so that a number with a decimal comma is not accepted as text."""
    if isinstance(keys.content[key], str):
        try:
            number, unit = split_quantity(text := keys.text(key))
        except ArgumentError:
            number, unit = 0.0, ""
        if number > 0 and unit and is_unit(unit):
            return text
    return keys.number(key)


def _is_signal_unit(text: str) -> bool:
    unit = parse_unit(text)
    return unit is not None and unit.multiple == 1


def _unit_of(limits: dict[str, Limit]) -> str:
    """The unit for a detector that states none: the unit of its noise limit, or else of its drift limit."""
    texts = (limit for key in ("noise", "drift") if isinstance(limit := limits.get(key), str))
    return next(filter(_is_signal_unit, (split_quantity(text)[1].removesuffix("/ч") for text in texts)), "")


def _detectors(keys: Keys, solutions: list[str], left_to_instrument: tuple[str, ...]) -> list[Detector]:
    """The detectors of one table. `names` has one detector's name and aliases; `models` lists several alike."""
    unit = keys.text("unit", "")
    if unit and not _is_signal_unit(unit):
        known = "е.о.п., Б, ед.рефр., См, А, Кл, В; мВ, пА, mAU…"
        raise keys.mistake("unit", _("«{value}» is not one of {known}.").format(value=unit, known=known))
    limits, manual = (
        {key: _limit(table, key) for key in table.content}
        for table in (keys.table(name, optional=True) for name in ("limits", "manual_limits"))
    )
    conditions = tuple(
        Conditions(
            one.text("substance"),
            one.text("solution", "", ["", *solutions]),
            one.number("concentration"),
            one.number("volume"),
            one.number("flow"),
            eluent=one.text("eluent", ""),
            mode=one.text("mode", ""),
            baseline_mode=one.text("baseline_mode", ""),
        )
        for one in keys.tables("conditions", optional=True)
    )
    response, per_volt = (
        keys.text("response", "", ("", "mass", "concentration", "element")),
        keys.number("per_volt", 0.0),
    )
    if response and (conditions or manual):
        other = "conditions" if conditions else "manual_limits"
        raise keys.mistake("response", _("give either this key or {other}, not both.").format(other=other))
    has_ratio = "signal_to_noise" in (*limits, *keys.texts("open_limits", ()), *left_to_instrument)
    shared = Detector(
        "",
        response=response,
        unit=unit or _unit_of(limits),
        per_volt=(per_volt, keys.number("peak_per_volt", per_volt)),
        limits=limits,
        manual_limits=manual,
        open_limits=keys.texts("open_limits", ()),
        signal_to_noise=keys.text("signal_to_noise", "rms" if has_ratio else "", ("", "raman", "rms")),
        conditions=conditions,
        unlike_runs=keys.factors("unlike_runs", BASELINE_TRAITS),
    )
    spellings = keys.spellings("models") if "models" in keys else [keys.several("names", required=True)]
    return [replace(shared, name=name, aliases=tuple(aliases)) for name, *aliases in spellings]


def _check_names(procedure: Procedure, keys: Keys) -> None:
    taken: set[str] = set()
    for detector in procedure.detectors:
        spellings = {folded(name) for name in (detector.name, *detector.aliases)}
        if spellings & taken or "" in spellings:
            problem = _("another detector already has this name or alias.")
            raise keys.mistake("detectors", f"{detector.name}: {problem}")
        taken |= spellings


def _check_keys_of_checks(form: Form, keys: Keys) -> None:
    """Validates the keys that refer to checks, such as limits and clauses. Only the Form knows which checks exist."""
    whole = unabridged(form.procedure) if any(one.omit for one in form.procedure.operations) else form
    limited = {check.key: check for check in form.characteristics}
    keys.texts("instrument_limits", (), limited or ["—"])
    for table in keys.tables("operations"):
        table.table("clauses", optional=True).refuse_others(whole.checks)
        table.texts("omit", (), [check.key for check in whole.characteristics])
    for table in keys.tables("detectors"):
        limits, manual = (table.table(name, optional=True) for name in ("limits", "manual_limits"))
        limits.refuse_others([*limited, *form.limit_keys])
        manual.refuse_others(limited)
        open_limits = table.texts("open_limits", (), limited or ["—"])
        stated = {**limits.content, **manual.content}
        for key, limit in stated.items():
            if key not in limited:
                limits.number(key)
            elif limited[key].unit_follows_files and not (isinstance(limit, str) or table.text("unit", "")):
                raise table.mistake("unit", _("this key is missing. Add it."))
            elif not _suits(limit, limited[key]):
                message = _("«{limit}» cannot be a limit of «{title}». Check the number and its unit.")
                own = limits if key in limits and limits.content[key] == limit else manual
                raise own.mistake(key, message.format(limit=limit, title=limited[key].title))
        if not (limited.keys() & stated or open_limits or form.procedure.instrument_limits):
            raise table.mistake("limits", _("it must not be empty."))


def _suits(limit: Limit, check: Check) -> bool:
    """Whether a limit's unit fits the check, as far as is known without data.

    Only the drift may be per unit of time.
    """
    if not isinstance(limit, str):
        return True
    unit = split_quantity(limit)[1]
    if check.unit_follows_files:
        is_per_time = "/" in unit and bool(seconds_per(unit.rpartition("/")[2].strip()))
        return is_per_time == (check.key == "drift")
    return check.unit != "%" or unit == "%"
