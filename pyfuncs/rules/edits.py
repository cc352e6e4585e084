"""The rules about a lab's changes to our formulas. A command finds the changes, since no formula can see another."""

from collections.abc import Collection, Iterable

from pyfuncs.rules.evidence import Edit, EditKind, Evidence
from pyfuncs.rules.model import EVERY, Found, Outcome, Rule, doubt, fault, remark
from pyfuncs.rules.series import TYPED_ADVICE

_MOST_NAMED = 4


def _listed(texts: Iterable[str]) -> str:
    every = list(dict.fromkeys(texts))
    return "; ".join(every[:_MOST_NAMED]) + (" и другие" if every[_MOST_NAMED:] else "")


def _of_kind(kind: EditKind, evidence: Evidence) -> list[Edit]:
    return [edit for edit in evidence.edits if edit.kind is kind]


@doubt(
    "edited_checks",
    "проверки бланка изменены: {cells}",
    "Исправьте ячейку и нажмите «Пересчитать» или напишите, почему так верно. Наши формулы вернёт «На новый бланк»",
    [EVERY],
)
def changed(evidence: Evidence) -> Outcome:
    """Our formula gives something else, or a row that the lab has added may be wrongly judged."""
    edits, own = _of_kind(EditKind.CHANGED, evidence), _of_kind(EditKind.OWN_CHECK, evidence)
    words = [
        f"в {one.cell} вместо формулы вписано {one.theirs}"
        if one.theirs.split() == one.ours.split() and not one.is_formula
        else f"в {one.cell} стоит {one.theirs}, а формула бланка даёт {one.ours}"
        for one in edits
    ]
    words += [f"своя строка, {one.cell} — {one.theirs}" for one in own]
    subject = [(one.name, one.theirs, one.ours) for one in (*edits, *own)]
    return bool(words) and Found({"cells": _listed(words)}, cell=edits[0].name if edits else "", subject=subject)


@fault("verdict_typed", "заключение введено вручную: {cells}", "Верните формулы кнопкой «На новый бланк»", [EVERY])
def verdict_typed(evidence: Evidence) -> Outcome:
    edits = _of_kind(EditKind.VERDICT, evidence)
    return bool(edits) and Found({"cells": _listed(one.cell for one in edits)}, cell=edits[0].name)


@fault(
    "cell_lost",
    "испорчены ячейки, нужные для расчёта: {cells}",
    "Отмените правку и нажмите «Пересчитать». Ненужный столбец можно скрыть",
    [EVERY],
)
def lost(evidence: Evidence) -> Outcome:
    cells = [f"{one.cell} — {one.theirs}" for one in _of_kind(EditKind.LOST, evidence)]
    words = [evidence.text(name).casefold() for name in evidence.cells if name.removeprefix("word_").isdecimal()]
    if are_alike := "" in words or len(set(words)) < len(words):
        cells.append("на листе «Расчёт» слова выводов стёрты или совпадают")
    return bool(cells) and Found({"cells": _listed(cells)}, cell="word_passed" if are_alike else "")


BLOCKING = (verdict_typed, lost, changed)


def typed(key: str, names: Collection[str], text: str) -> Rule:
    """The remark that one of these cells holds a typed number."""

    def test(evidence: Evidence) -> Outcome:
        return any(edit.name in names for edit in _of_kind(EditKind.TYPED, evidence))

    return remark(key, text, TYPED_ADVICE)(test)


@remark("edited", "РАСЧЁТНЫЕ ЗНАЧЕНИЯ ИЛИ ФОРМУЛЫ ИЗМЕНЕНЫ ВРУЧНУЮ: {cells}", "Формула бланка заменена")
def edited(told_elsewhere: Collection[str], evidence: Evidence) -> Outcome:
    """A lab has replaced a formula. `told_elsewhere` are the names whose typed numbers have a remark of their own."""
    cells = [
        edit.cell
        for edit in evidence.edits
        if edit.kind not in (EditKind.LOST, EditKind.OWN_CHECK)
        and not (edit.kind is EditKind.TYPED and edit.name in told_elsewhere)
    ]
    return bool(cells) and Found({"cells": _listed(cells)})
