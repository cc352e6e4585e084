"""What CheckData answers: the findings of a workbook's rules, and every text that follows from them.

The items, by key, are these. `n` counts from 1.

    rules               `id:kind` of each finding, with `:answered` after a doubt that has its reason
    text.<id>           a finding's words; `mark.<id>` is a doubt's fingerprint
    void.<check>        there if the check cannot be judged
    wrong.<input>       what is wrong with an entry
    run.<layer>         a run's note, and `left_out` those of all runs that are not counted
    about.<role>        the blocking findings on that role
    line.n, advice.n    the list on «Замечания», with `kind.n`
    todo.n, cell.n      what remains, and the name of the cell that it leads to
    remarks             all of them; `printed_remarks` and `unprinted_remarks` have those for the papers, and the rest
    data_faults, reasons, summary, todo, and each wording that an operation has added
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Finding, RuleKind, findings_of, void_checks
from pyfuncs.rules.notes import run_notes
from workbooks.form import Form, Todo
from workbooks.rules.entries import SAID_BESIDE_THE_CELL, is_procedure_edited, wrong_entries
from workbooks.sheets.entry import TODO_LINES
from workbooks.sheets.remarks import LINES
from workbooks.vocabulary import DOCUMENT_NAME, NOT_LIMITED

_LONGEST_TEXT, _LONGEST_REASONS = 400, 4500
_LONGEST_LINK = 240  # HYPERLINK shows at most 255 characters


def answer(form: Form, evidence: Evidence) -> dict[str, str]:
    findings, wrong = findings_of(form.rules, evidence), wrong_entries(form, evidence)
    blocking = [one for one in findings if one.is_blocking]
    told = [one for one in findings if not (form.place.index and one.id in form.shared_rules)]  # the first tells those
    items = {
        "rules": " ".join(f"{one.id}:{one.kind.value}{':answered' if one.reason else ''}" for one in findings),
        "data_faults": "; ".join(map(_text, blocking)),
        "remarks": "; ".join(_text(one) for one in told if one.kind is RuleKind.REMARK),
        "printed_remarks": "; ".join(_text(one) for one in told if one.kind is RuleKind.REMARK and one.is_printed),
        "unprinted_remarks": "; ".join(_text(one) for one in told if not one.is_printed),
        "reasons": "; ".join(f"{_text(one)} — «{one.reason}»" for one in told if one.reason)[:_LONGEST_REASONS],
        "summary": f"Мешает заключению: {len(blocking)}" if blocking else "Ошибок и сомнений без ответа нет",
    }
    items |= {f"text.{one.id}": _text(one) for one in findings}
    items |= {f"mark.{one.id}": one.fingerprint for one in findings}
    items |= {f"void.{key}": "1" for key in void_checks(findings, evidence)}
    items |= {f"wrong.{key}": problem for key, problem in wrong.items()}
    notes = run_notes(findings, evidence)
    items |= {f"run.{number}": note for number, note in notes.items()}
    unused = (run.number for one in evidence.series.values() for run in one.runs if not run.is_used)
    items["left_out"] = "; ".join(
        f"{evidence.called([number])} — {notes[number]}" for number in unused if notes.get(number)
    )
    items |= {
        f"about.{role.key}": "; ".join(_text(x) for x in blocking if role.key in x.voids)
        for role in form.layers
        if not role.is_series
    }
    items |= {key: " ".join(filter(None, (one(evidence) for one in parts))) for key, parts in form.wordings.items()}
    todos = _remaining(form, evidence, [one for one in told if one.is_blocking], wrong)
    return items | _listed(findings) | _numbered([replace(x, cell=x.cell and form.name(x.cell)) for x in todos])


def _text(finding: Finding) -> str:
    return finding.text if len(finding.text) <= _LONGEST_TEXT else finding.text[:_LONGEST_TEXT] + "…"


def _listed(findings: Sequence[Finding]) -> dict[str, str]:
    items: dict[str, str] = {}
    for number, one in enumerate(findings[:LINES], 1):
        advice = "Обоснование принято" if one.reason else one.advice
        items |= {f"line.{number}": f"{one.kind.words.capitalize()}: {_text(one)}", f"advice.{number}": advice}
        items[f"kind.{number}"] = RuleKind.REMARK.value if one.reason else one.kind.value
    if findings[LINES:]:
        items[f"advice.{LINES}"] += f". Есть ещё замечания ({len(findings) - LINES}): все они перечислены в протоколе"
    return items


def _numbered(todos: Sequence[Todo]) -> dict[str, str]:
    more = ", первые — ниже" if todos[TODO_LINES:] else ""
    items = {"todo": f". Осталось: {len(todos)}{more}" if todos else ""}
    for number, one in enumerate(todos, 1):
        items |= {f"todo.{number}": one.words[:_LONGEST_LINK], f"cell.{number}": one.cell}
    return items


def _to_load(form: Form, evidence: Evidence) -> Iterator[Todo]:
    def is_empty(role: Role) -> bool:
        if role in evidence.series:
            return all(run.is_empty for run in evidence.series[role].runs)
        return evidence.recording(role) is None

    if not evidence.number("has_data"):
        yield Todo("Загрузите хроматограммы: кнопка «Загрузить папку»")
        return
    asking = (one for one in form.checks.values() if one.asks_for and evidence.cells[f"norm_{one.key}"] != NOT_LIMITED)
    asked = [check.asks_for for check in asking if check.asks_for]
    for role in dict.fromkeys((*asked, *(one for one in form.layers if one.follows in [x.key for x in asked]))):
        if is_empty(role):
            # In a folder, runs with no dates would pass for the first series.
            button = "Повтор" if role is Role.REPEAT else "Загрузить папку"
            yield Todo(f"Загрузите ещё: {role.heading}. Кнопка «{button}»")
    needs_trial = not evidence.series and bool(evidence.resting_on(Role.TRIAL.key))
    if needs_trial and is_empty(Role.TRIAL):
        yield Todo(f"Загрузите ещё: {Role.TRIAL.heading}. Кнопка «Загрузить папку»")
    has_runs = any(run.layer for one in evidence.series.values() for run in one.runs)
    has_runs = has_runs or any(role.any_size and not is_empty(role) for role in form.layers)
    if (has_runs or (needs_trial and not is_empty(Role.TRIAL))) and not evidence.record.names:
        yield Todo("Выберите пик: кнопка «Контрольный пик»")


def _remaining(form: Form, evidence: Evidence, blocking: Sequence[Finding], wrong: dict[str, str]) -> Iterator[Todo]:
    if is_procedure_edited(evidence):
        yield Todo("Заполните лист «Методика» и нажмите «Применить методику»", DOCUMENT_NAME)
        return
    yield from _to_load(form, evidence)
    for entry in (one for entries in form.sections.values() for one in entries if form.builds(one.key)):
        if entry.key in wrong:
            yield Todo(f"Исправьте: {entry.label} — {wrong[entry.key]}", entry.key)
        elif entry.is_lacking(evidence):
            yield Todo(f"Введите: {entry.label}", entry.key)
    for one in blocking if evidence.number("has_data") else ():
        if one.kind is RuleKind.DOUBT:
            yield Todo(f"Проверьте или обоснуйте: {one.text}", "findings_list")
        elif one.id not in SAID_BESIDE_THE_CELL:
            yield Todo(f"Исправьте: {one.text}", one.cell or "findings_list")
    if not form.waiver and all(evidence.cells[f"norm_{one.key}"] == NOT_LIMITED for one in form.characteristics):
        yield Todo("Ни одна характеристика не нормируется: проверьте вид поверки и лист «Методика»", DOCUMENT_NAME)
    for todos in form.todos:
        yield from todos(evidence)
