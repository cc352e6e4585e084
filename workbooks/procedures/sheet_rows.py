"""The rows of the sheet Методика, and what a procedure's table puts into them. `sheet_reading` goes the other way.

A part of the sheet has a row for each key, and a column for each item: an operation, a detector or a solution.
A row's key is `<part>:<key of the file>`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pyfuncs.typed import NO
from workbooks.form import Form
from workbooks.form.checks import Bound, Check
from workbooks.form.entries import (
    FLAG,
    NUMBER,
    POSITIVE,
    RANGE,
    TEXT,
    UNLIKE_RUNS,
    ProcedureEntry,
    Shown,
    Spelling,
    choice,
    named,
    rare,
    several,
)
from workbooks.form.procedure import Operation, Procedure
from workbooks.operations import OPERATIONS
from workbooks.operations.detection_limit import DetectionLimit
from workbooks.operations.implied.ambient import AMBIENT
from workbooks.procedures.reading import unabridged
from workbooks.vocabulary import NOT_LIMITED

Table = Mapping[str, Any]
HEAD, DETECTORS, CONDITIONS = "procedure", "detectors", "conditions"
WHEN, ORDER, OF_DETECTOR = "only", "order", "detector"
BY_INSTRUMENT, OMITTED = "по документам прибора", "не определяется"
LIMIT_WORDS = (NOT_LIMITED, BY_INSTRUMENT, OMITTED)
NOT_DONE = "no"

WHEN_DONE = choice({"": "да", "primary": "при первичной", "periodic": "при периодической", NOT_DONE: NO})
RESPONSE = choice(
    {"mass": "на массу (ПИД, ЭЗД)", "concentration": "на концентрацию (ДТП)", "element": "на элемент (ТИД, ПФД)"}
)
_LIMIT = Spelling(lambda limit: limit if isinstance(limit, str) else NUMBER.show(limit), str, LIMIT_WORDS, True)

HEAD_ENTRIES = (
    ProcedureEntry("title", "Название", hint="например: Хроматографы жидкостные Agilent 1260"),
    ProcedureEntry("document", "Обозначение документа", hint="так оно печатается во всех документах: МП 123-2020"),
    ProcedureEntry("interval_months", "Интервал между поверками, месяцев", POSITIVE, "пусто — 12"),
    *(
        ProcedureEntry(f"ambient.{key}", f"{title}, {unit}", RANGE, f"например, {example}; пусто — не проверяется")
        for (key, (title, unit, _bounds)), example in zip(
            AMBIENT.items(), ("от 15 до 25", "от 84 до 106", "до 80", "220 ± 22", "50 ± 1"), strict=True
        )
    ),
    rare("ambient_clause", "Пункт методики об условиях"),
    rare("open_ambient", "Допустимые условия вводит поверитель", FLAG),
    rare("assessment", "Это оценка готовности, без свидетельства", FLAG),
    rare("report", "Название отчёта, если это не поверка", hint="тогда любую операцию можно выключить на листе «Ввод»"),
    rare("rounding", "Округлять результат до разряда нормы", FLAG, "да или нет — выбор будет на листе «Ввод»"),
    ProcedureEntry("id", "Имя для команд", shown=Shown.NEVER),
)
CONDITION_ENTRIES = (
    ProcedureEntry(OF_DETECTOR, "Детектор", hint="пусто — тот, что выше в этом же столбце"),
    ProcedureEntry("substance", "Контрольное вещество", hint="если столбец пуст, пробу вводит поверитель"),
    ProcedureEntry("concentration", "Концентрация, мг/дм³", POSITIVE),
    ProcedureEntry("volume", "Объём пробы, мкл", POSITIVE),
    ProcedureEntry("flow", "Поток элюента, см³/мин", POSITIVE),
    rare("eluent", "Элюент"),
    rare("mode", "Режим для пиков"),
    rare("baseline_mode", "Режим для шума"),
    rare("solution", "Раствор", hint="его обозначение"),
)


@dataclass(frozen=True)
class Part:
    """One section of Методика. `items` has a table for each column, and `is_list` allows several.

    An operation's first entry says whether it is done, and stands in the heading's row.
    """

    key: str
    heading: str
    entries: Sequence[ProcedureEntry]
    items: Sequence[Table]
    is_list: bool = False
    hint: str = ""
    is_idle: bool = False
    """Whether the procedure does not use this part. Only its heading is shown, until something is typed into it."""

    def texts(self, entry: ProcedureEntry) -> list[str]:
        values = (value_at(item, entry.key) for item in self.items)
        return ["" if value is None else entry.spelling.show(value) for value in values]


def value_at(table: Table, key: str) -> Any:
    head, dot, rest = key.partition(".")
    return value_at(table.get(head, {}), rest) if dot else table.get(key)


def operation_entries(kind: type[Operation], checks: Sequence[tuple[str, str]] = ()) -> list[ProcedureEntry]:
    """An operation's rows. `checks` has the key and title of each check that may cite its own clause."""
    when = ProcedureEntry(WHEN, "Выполняется", WHEN_DONE, "да, нет, или только при одном виде поверки")
    return [
        *([*kind.entries, replace(when, hint="пусто — всегда")] if kind.is_repeatable else [when, *kind.entries]),
        ProcedureEntry("clause", "Пункт методики", hint="печатается в протоколе"),
        *(rare(f"clauses.{key}", f"Пункт для строки «{title}»") for key, title in checks),
        rare("required", "Записи нужны, даже если норм нет", FLAG),
        ProcedureEntry(ORDER, "Место в протоколе", POSITIVE, shown=Shown.NEVER),
    ]


def detector_entries(limits: Sequence[ProcedureEntry] = ()) -> list[ProcedureEntry]:
    return [
        ProcedureEntry("names", "Детектор", several(TEXT), "имя для печати, затем другие написания: ПИД; FID"),
        ProcedureEntry("unit", "Единица сигнала", hint="в ней нормы шума и дрейфа: е.о.п., mAU, пА, мВ"),
        ProcedureEntry(
            "response", "Отклик, если детектор газовый", RESPONSE, "для ПИД, ДТП, ЭЗД, ФИД, ТИД и ПФД заполнится сам"
        ),
        *limits,
        rare("signal_to_noise", "Сигнал/шум", choice({"rms": "по хроматограмме", "raman": "по тесту детектора"})),
        rare("manual_limits", "Другие нормы при ручном дозировании", named(POSITIVE, "rsd_area = 3"), "rsd_area = 3"),
        rare("per_volt", "Единиц сигнала в одном вольте", POSITIVE),
        rare("peak_per_volt", "То же при записи пиков", POSITIVE),
        UNLIKE_RUNS,
    ]


def _limit_entry(check: Check) -> ProcedureEntry:
    unit = f", {check.unit}" if isinstance(check.unit, str) and check.unit else ""
    hint = "пусто — её введёт поверитель"
    if check.unit_follows_files:
        hint = f"в единице сигнала{' за час' if check.may_be_zero else ''} или со своей; {hint}"
    elif check.key == DetectionLimit.kind:  # its unit depends on what is yet to be typed
        unit, hint = "", f"в г/с, а у ДТП и жидкостных в г/см³, или со своей единицей; {hint}"
    side = "не менее" if check.bound is Bound.LEAST else "не более"
    return ProcedureEntry(f"limits.{check.key}", f"{check.title}{unit}, {side}", _LIMIT, hint)


def _detector_items(procedure: Procedure, characteristics: Sequence[Check]) -> Iterator[Table]:
    """A table for each detector's column, one for each of `models`. Where there is no limit, its cell says why."""
    omitted = {key for operation in procedure.operations for key in operation.omit}
    for table in procedure.table["detectors"]:
        words = {
            check.key: OMITTED
            if check.key in omitted
            else None
            if check.key in table.get("open_limits", ())
            else BY_INSTRUMENT
            if check.key in procedure.instrument_limits
            else NOT_LIMITED
            for check in characteristics
        }
        for names in table.get("models") or [table["names"]]:
            yield {**table, "names": names, "limits": words | dict(table.get("limits", {}))}


def _operation_parts(whole: Form, kind: type[Operation]) -> Iterator[Part]:
    listed = zip(whole.procedure.operations, whole.procedure.table["operations"], strict=True)
    own = [(one, {WHEN: "", **table, ORDER: n}) for n, (one, table) in enumerate(listed, 1) if one.kind == kind.kind]
    checks = {check.key: check.title for one, _table in own for check in whole.checks_of(one)}
    cited = {key: whole.checks[key].title for one, _table in own for key in one.clauses}
    entries = operation_entries(kind, list((cited | (checks if len(checks) > len(own) else {})).items()))
    items = [table for _one, table in own] or ([] if kind.is_repeatable else [{WHEN: NOT_DONE}])
    hint = "" if own or not kind.is_repeatable else "чтобы добавить, нажмите «Показать всё»"
    yield Part(kind.kind, kind.heading, entries, items, kind.is_repeatable, hint, not own)
    for one in kind.lists:
        tables = [item for _one, table in own for item in table.get(one.key, ())]
        yield Part(f"{kind.kind}.{one.key}", one.heading, one.entries, tables, True, is_idle=not own)


def parts_of(procedure: Procedure) -> list[Part]:
    whole = unabridged(procedure)
    detectors = list(_detector_items(procedure, whole.characteristics))
    limits = [
        *map(_limit_entry, whole.characteristics),
        *(rare(f"limits.{key}", f"{whole.checks[key].title}, не менее", _LIMIT) for key in whole.limit_keys),
    ]
    names = ((one["names"] if isinstance(one["names"], str) else one["names"][0], one) for one in detectors)
    conditions = [{**item, OF_DETECTOR: name} for name, one in names for item in one.get("conditions", ())]
    return [
        Part(HEAD, "Документ и условия поверки", HEAD_ENTRIES, [procedure.table]),
        Part(DETECTORS, "Детекторы и нормы", detector_entries(limits), detectors, True, "по столбцу на детектор"),
        *(part for kind in OPERATIONS for part in _operation_parts(whole, kind)),
        Part(
            CONDITIONS, "Проба жидкостного хроматографа", CONDITION_ENTRIES, conditions, True, is_idle=procedure.is_gas
        ),
    ]
