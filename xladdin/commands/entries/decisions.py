"""The verifier's marks on runs and reasons for doubts. They are journalled, and erased when their data change."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from pyfuncs.functions import Cell
from pyfuncs.layers import Record
from pyfuncs.rules.model import REASON_ACTION, REASON_PREFIX
from pyfuncs.typed import NO
from xladdin.book import Area, Book, text_of
from xladdin.book.detectors import whole_name
from xladdin.commands.entries.inputs import InputRule
from xladdin.commands.structure.description import findings_in, is_described
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.structure.plan import Plan
from xladdin.commands.verdict.results import read_results

_LEFT_OUT, _TAKEN_BACK = "leave_out", "take_back"


def outdated(book: Book, rules: Mapping[str, InputRule], plan: Plan, old: Record, new: Record) -> dict[Area, Cell]:
    """The cells of the inputs that concern recordings which have changed, each with its default value.

    A reason typed before its data were loaded is erased. A mark or a time typed into an empty workbook is kept.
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


def note_decisions(book: Book, rules: Mapping[str, InputRule], record: Record, cells: Mapping[Area, Cell]) -> None:
    """Journal the runs that are newly left out or taken back, as the marks will be once `cells` are written.

    A reason that an earlier release journalled is tied to its finding now, before the `cells` can change that.
    """
    left_out: dict[int | None, bool] = {}
    for entry in record.journal:
        if entry.action in (_LEFT_OUT, _TAKEN_BACK, "load", "replace"):
            left_out[entry.layer] = entry.action == _LEFT_OUT
    for key, rule in rules.items():
        if rule.layer in record.layers and (area := book.locate(key)):
            is_out = str(cells.get(area.corner, book.read(area.corner)[0][0]) or "").strip().casefold() == NO
            if is_out != left_out.get(rule.layer, False):
                record.note(_LEFT_OUT if is_out else _TAKEN_BACK, rule.layer)
    for reason in () if is_described(book) else _reasons(book, rules, record):
        if reason.text and reason.finding and reason.answered is None and book.locate(reason.key) not in cells:
            reason.note(book, record, reason.text)


def finding_marks(book: Book) -> dict[str, str]:
    """A text that identifies each finding, by the key of its reason. In format 2 it is the finding's wording."""
    if (detectors := detectors_in(book))[1:]:
        return {whole_name(one, key): mark for one in detectors[::-1] for key, mark in finding_marks(one).items()}
    if is_described(book):
        items = findings_in(book).items()
        return {key.replace("mark.", REASON_PREFIX, 1): mark for key, mark in items if key.startswith("mark.")}
    return {REASON_PREFIX + one.id: one.text for one in read_results(book).doubts}


def _finding_key(book: Book) -> str:
    """The journal's key for a finding's identity. It differs by format, so that a reason survives an upgrade."""
    return "finding" if is_described(book) else "words"


@dataclass(frozen=True)
class _Reason:
    """One reason's cell. `finding` is the present finding, and `answered` the one journalled with this text, if any."""

    key: str
    text: str
    is_journalled: bool
    finding: str
    answered: object

    @property
    def has_lapsed(self) -> bool:
        return bool(self.text and self.finding) and self.answered not in (None, self.finding)

    def note(self, book: Book, record: Record, text: str) -> None:
        details = {"name": self.key.removeprefix(REASON_PREFIX), "value": text, _finding_key(book): self.finding}
        record.note(REASON_ACTION, None, **details)


def _reasons(book: Book, rules: Mapping[str, InputRule], record: Record) -> Iterator[_Reason]:
    keys = [key for key in rules if key.startswith(REASON_PREFIX)]
    if not keys or (is_described(book) and not findings_in(book)):  # then the rules could not run
        return
    marks, detail = finding_marks(book), _finding_key(book)
    noted = {one.details.get("name"): one.details for one in record.journal if one.action == REASON_ACTION}
    for key in keys:
        last, text = noted.get(key.removeprefix(REASON_PREFIX), {}), text_of(book, key)
        is_journalled = text == last.get("value", "")
        yield _Reason(key, text, is_journalled, marks.get(key, ""), last.get(detail) if is_journalled else None)


def lapsed_reasons(book: Book, rules: Mapping[str, InputRule], record: Record) -> list[str]:
    """The keys of the reasons whose finding has changed since. The workbook must be freshly calculated."""
    return [one.key for one in _reasons(book, rules, record) if one.has_lapsed]


def bind_reasons(book: Book, rules: Mapping[str, InputRule], record: Record, given: Collection[str]) -> bool:
    """Journal each new reason with the finding that it answers, and erase a reason whose finding has changed.

    The workbook must be freshly calculated. Returns whether it must be recalculated. A reason that is `given` with the
    command counts as new, even if its words are the old ones.
    """
    reasons = list(_reasons(book, rules, record))
    for one in reasons:
        if one.has_lapsed and one.key not in given and (area := book.locate(one.key)):
            book.write(area.corner, [[None]])
            one.note(book, record, "")
        elif one.has_lapsed or not one.is_journalled or (one.text and one.answered is None):
            one.note(book, record, one.text)
    return any(one.has_lapsed for one in reasons)
