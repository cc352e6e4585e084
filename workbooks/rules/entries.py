"""The rules about the input cells. Each test that needs the Form takes it first."""

from pyfuncs.functions import CellError
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import EVERY, MEASURED, REASON_PREFIX, Found, Outcome, alone, fault, remark
from workbooks.form import Form
from workbooks.form.checks import Check, CheckKind
from workbooks.form.inputs import Input
from workbooks.formulas import FREE
from workbooks.vocabulary import (
    DOCUMENT_NAME,
    NOT_LIMITED,
    PROCEDURE_DIGEST_NAME,
    PROCEDURE_SHEET_NAME,
    UNAPPLIED_NAME,
    InputKind,
)

SAID_BESIDE_THE_CELL = ("wrong_input", "wrong_limit", "no_detector")
"""The rules that the to-do list leaves out, because it already names the wrong cell."""
_LONGEST_REASONS = 3500
_ON_THE_SHEET = "Найдите ячейку, выделенную красным, на листе «Ввод»"


def _problem(entry: Input, evidence: Evidence) -> str:
    cell = evidence.cells[entry.key]
    if isinstance(cell, CellError):
        return "ячейка удалена или содержит ошибку"
    if entry.kind is not InputKind.LIMIT:
        return entry.problem(cell)
    key = entry.key.removeprefix("limit_")
    unit, stated = evidence.text(f"unit_{key}"), evidence.cells[f"stated_{key}"]
    if (
        cell in (None, "")
        and isinstance(stated, str)
        and stated not in ("", NOT_LIMITED)
        and evidence.number("has_data")
    ):
        return f"норма методики, {stated}, не переводится в «{unit}». Проверьте файлы и лист «Методика»"
    return "" if evidence.holds(entry.key, NOT_LIMITED) else entry.problem(cell, unit)


def wrong_entries(form: Form, evidence: Evidence) -> dict[str, str]:
    """The problem with each wrong input, by the input's key."""
    entries = (one for inputs in form.sections.values() for one in inputs if one.kind is not InputKind.TEXT)
    return {one.key: problem for one in entries if (problem := _problem(one, evidence))}


def _wrong(form: Form, evidence: Evidence, is_limit: bool) -> tuple[list[Input], dict[str, str]]:
    wrong = wrong_entries(form, evidence)
    entries = (one for section, inputs in form.sections.items() if not section.is_paperwork for one in inputs)
    found = [one for one in entries if one.key in wrong and (one.kind is InputKind.LIMIT) == is_limit]
    return found, {"cells": "; ".join(f"«{one.label}» — {wrong[one.key]}" for one in found)}


@fault("wrong_input", "ошибка на листе исходных данных: {cells}", _ON_THE_SHEET)
def wrong_input(form: Form, evidence: Evidence) -> Outcome:
    entries, details = _wrong(form, evidence, is_limit=False)
    return bool(entries) and Found(details, [MEASURED, *(one.key for one in entries)], cell=entries[0].key)


@fault("wrong_limit", "норма введена неверно или без единицы: {cells}", _ON_THE_SHEET)
def wrong_limit(form: Form, evidence: Evidence) -> Outcome:
    entries, details = _wrong(form, evidence, is_limit=True)
    voids = [alone(one.key.removeprefix("limit_")) for one in entries]
    return bool(entries) and Found(details, voids, cell=entries[0].key)


@fault("no_detector", "не выбран детектор", "Выберите значение на листе «Ввод»")
def no_detector(evidence: Evidence) -> Outcome:
    return not evidence.is_filled("detector")


def conditions_of(form: Form) -> list[Check]:
    """The entered conditions. A missed one keeps the measurements from being judged, but never fails the instrument."""
    return [check for check in form.checks.values() if check.kind is CheckKind.STEP and not check.fails]


def is_missed(check: Check) -> str:
    """The formula that `conditions` reads as `missed_<key>`."""
    return f"IF(OR(norm_{check.key}={FREE},{check.lacks_value}),0,IF({check.comparison},0,1))"


@fault(
    "conditions",
    "нарушены условия поверки: {conditions}",
    "Проверьте введённые условия. Если они верны, повторите измерения в допустимых",
    [MEASURED],
)
def conditions(form: Form, evidence: Evidence) -> Outcome:
    missed = [check for check in conditions_of(form) if evidence.cells[f"missed_{check.key}"] != 0]
    words = (f"{one.title} — {_against_its_norm(one, evidence)}" for one in missed)
    return bool(missed) and Found({"conditions": "; ".join(words)}, cell=missed[0].key)


def _against_its_norm(check: Check, evidence: Evidence) -> str:
    value, norm = (evidence.text(f"{part}_{check.key}").replace(".", ",") for part in ("value", "norm"))
    sign = "" if evidence.number(f"norm_{check.key}") is None else f"{check.bound.value} "
    return f"{value} (нужно {sign}{norm})" if norm else value


@fault(
    "inputs_sorted",
    "строки листа «Ввод» переставлены сортировкой, и значения достались другим ячейкам («{label}»)",
    "Отмените сортировку или начните новую книгу",
    [EVERY],
)
def inputs_sorted(form: Form, evidence: Evidence) -> Outcome:
    """Finds sorted rows by a label that stands beside another input. A label that a lab reworded does not count."""
    built = {key: evidence.cells.get(f"built_label_{key}") for key in form.inputs}
    labels = {entry.label for entries in form.sections.values() for entry in entries}
    for key in filter(built.get, built):
        if (now := evidence.cells[f"label_{key}"]) != built[key] and now in labels:
            return Found({"label": str(now)}, cell=key)
    return None


@fault("reasons_long", "обоснования не умещаются в протоколе", "Сократите их")
def reasons_long(evidence: Evidence) -> Outcome:
    return sum(len(evidence.text(name)) for name in evidence.cells if name.startswith(REASON_PREFIX)) > _LONGEST_REASONS


def is_procedure_edited(evidence: Evidence) -> bool:
    return evidence.cells[PROCEDURE_SHEET_NAME] != evidence.cells[PROCEDURE_DIGEST_NAME]


@fault(
    "unapplied_edits",
    "правки на листе {sheet} не применены",
    "Для листа «Методика» нажмите «Применить методику». "
    "Для листа «Пики» нажмите «Применить правки» или выведите таблицу заново кнопкой «Пики»",
    [MEASURED],
)
def unapplied_edits(evidence: Evidence) -> Outcome:
    if is_procedure_edited(evidence):
        return Found({"sheet": "«Методика»"}, [EVERY], cell=DOCUMENT_NAME)
    return evidence.cells[UNAPPLIED_NAME] != 0 and Found({"sheet": "«Пики»"})


@remark(
    "own_procedure",
    "операции и нормы внесены по тексту методики самой лабораторией",
    "Это не методика из поставки xlchrom. Сверьте лист «Методика» с документом",
)
def own_procedure(evidence: Evidence) -> Outcome:
    return evidence.cells["xlchrom_own_procedure"] != 0
