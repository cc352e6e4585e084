"""What the verifier decided about the data: marks and reasons. They are journalled, and go when their data do."""

from collections.abc import Mapping

from pyfuncs.functions import Cell
from pyfuncs.layers import Record
from workbooks.vocabulary import NO, REASON_PREFIX
from xladdin.book import Area, Book
from xladdin.commands.inputs import Rule
from xladdin.commands.plan import Plan, Role

_LEFT_OUT, _TAKEN_BACK, _REASON = "leave_out", "take_back", "reason"


def outdated(book: Book, rules: Mapping[str, Rule], plan: Plan, old: Record, new: Record) -> dict[Area, Cell]:
    """The inputs that spoke of data which are now other, with their defaults.

    A reason cannot come before its data. A mark or a time typed into an empty workbook waits for them.
    """

    def signal(record: Record, number: int) -> str:
        layer = record.layers.get(number)
        return layer.signal_digest if layer and not layer.stand_in else ""

    cells: dict[Area, Cell] = {}
    for key, rule in rules.items():
        numbers = [number for role in rule.roles for number in plan.layers[Role[role.upper()]]] or [rule.layer]
        changed = [number for number in numbers if signal(old, number) != signal(new, number)]
        is_due = changed if key.startswith(REASON_PREFIX) else any(signal(old, number) for number in changed)
        if is_due and (area := book.locate(key)) and book.read(area.corner)[0][0] != rule.default:
            cells[area.corner] = rule.default
    return cells


def note_decisions(book: Book, rules: Mapping[str, Rule], record: Record, cells: Mapping[Area, Cell]) -> None:
    """Journal the marks and reasons that are new, as they will be once `cells` are written."""
    left_out: dict[int | None, bool] = {}
    reasons: dict[object, object] = {}
    for entry in record.journal:
        if entry.action == _REASON:
            reasons[entry.details.get("name")] = entry.details.get("value")
        elif entry.action in (_LEFT_OUT, _TAKEN_BACK, "load", "replace"):
            left_out[entry.layer] = entry.action == _LEFT_OUT
    for key, rule in rules.items():
        is_mark = rule.layer in record.layers
        if not (area := book.locate(key) if is_mark or key.startswith(REASON_PREFIX) else None):
            continue
        text = str(cells.get(area.corner, book.read(area.corner)[0][0]) or "").strip()
        if is_mark and (text.casefold() == NO) != left_out.get(rule.layer, False):
            record.note(_LEFT_OUT if text.casefold() == NO else _TAKEN_BACK, rule.layer)
        elif not is_mark and text != reasons.get(name := key.removeprefix(REASON_PREFIX), ""):
            record.note(_REASON, name=name, value=text)
