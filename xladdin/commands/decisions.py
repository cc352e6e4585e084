"""What the verifier decided about the data: marks and reasons. They are journalled, and go when their data do."""

from collections.abc import Collection, Mapping

from pyfuncs.functions import Cell
from pyfuncs.layers import Record
from pyfuncs.rules.model import REASON_ACTION, REASON_PREFIX
from pyfuncs.typed import NO
from xladdin.book import Area, Book, text_of
from xladdin.commands.description import findings_in, is_described
from xladdin.commands.inputs import Rule
from xladdin.commands.plan import Plan

_LEFT_OUT, _TAKEN_BACK = "leave_out", "take_back"


def outdated(book: Book, rules: Mapping[str, Rule], plan: Plan, old: Record, new: Record) -> dict[Area, Cell]:
    """The inputs that spoke of data which are now other, with their defaults.

    A reason cannot come before its data. A mark or a time typed into an empty workbook waits for them.
    """

    def signal(record: Record, number: int) -> str:
        layer = record.layers.get(number)
        return layer.signal_digest if layer and not layer.stand_in else ""

    cells: dict[Area, Cell] = {}
    for key, rule in rules.items():
        numbers = [n for role, own in plan.layers.items() if role.key in rule.roles for n in own] or [rule.layer]
        changed = [number for number in numbers if signal(old, number) != signal(new, number)]
        is_due = changed if key.startswith(REASON_PREFIX) else any(signal(old, number) for number in changed)
        if is_due and (area := book.locate(key)) and book.read(area.corner)[0][0] != rule.default:
            cells[area.corner] = rule.default
    return cells


def note_decisions(book: Book, rules: Mapping[str, Rule], record: Record, cells: Mapping[Area, Cell]) -> None:
    """Journal the marks and reasons that are new, as they will be once `cells` are written."""
    binds_reasons = is_described(book)  # then `bind_reasons` journals them
    left_out: dict[int | None, bool] = {}
    reasons: dict[object, object] = {}
    for entry in record.journal:
        if entry.action == REASON_ACTION:
            reasons[entry.details.get("name")] = entry.details.get("value")
        elif entry.action in (_LEFT_OUT, _TAKEN_BACK, "load", "replace"):
            left_out[entry.layer] = entry.action == _LEFT_OUT
    for key, rule in rules.items():
        is_mark = rule.layer in record.layers
        if not (area := book.locate(key) if is_mark or (key.startswith(REASON_PREFIX) and not binds_reasons) else None):
            continue
        text = str(cells.get(area.corner, book.read(area.corner)[0][0]) or "").strip()
        if is_mark and (text.casefold() == NO) != left_out.get(rule.layer, False):
            record.note(_LEFT_OUT if text.casefold() == NO else _TAKEN_BACK, rule.layer)
        elif not is_mark and text != reasons.get(name := key.removeprefix(REASON_PREFIX), ""):
            record.note(REASON_ACTION, name=name, value=text)


def bind_reasons(book: Book, rules: Mapping[str, Rule], record: Record, given: Collection[str]) -> bool:
    """Journal each new reason with the finding that it answers, and erase one whose finding has become another.

    The workbook is freshly calculated; the answer says whether it must be again. A reason that is `given` with the
    command is new even in the old words.
    """
    items, is_stale = findings_in(book), False
    noted = {one.details.get("name"): one.details for one in record.journal if one.action == REASON_ACTION}
    for key in (key for key in rules if key.startswith(REASON_PREFIX) and items):
        name, text = key.removeprefix(REASON_PREFIX), text_of(book, key)
        last, finding = noted.get(name, {}), items.get(f"mark.{name}", "")
        is_known = text == last.get("value", "")
        has_lapsed = bool(is_known and text and finding and last.get("finding", finding) != finding)
        if has_lapsed and key not in given and (area := book.locate(key)):
            book.write(area.corner, [[None]])
            text = ""
        if has_lapsed or not is_known or (text and "finding" not in last):
            record.note(REASON_ACTION, name=name, value=text, finding=finding)
        is_stale |= has_lapsed
    return is_stale
