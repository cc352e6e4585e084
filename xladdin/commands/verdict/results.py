"""The verdict and the checks as the workbook's own formulas gave them. Nothing is judged here."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date

from pyfuncs.functions import Cell
from pyfuncs.layers import Record
from pyfuncs.roles import Role
from pyfuncs.rules.edits import lost, verdict_typed
from pyfuncs.rules.evidence import EditKind, Evidence
from pyfuncs.rules.model import REASON_PREFIX, RuleKind, findings_of
from pyfuncs.typed import BLANKS, figure_words
from pyfuncs.units import without_multiple
from workbooks.form.checks import Bound
from workbooks.form.place import Place
from workbooks.vocabulary import CHECK_COLUMNS, OWN_PREFIX, STATUS_WORDS
from xladdin.book import Area, Book, date_of, text_of, value_of, values_of
from xladdin.book.detectors import is_one_of_several, place_of
from xladdin.book.record import read_record
from xladdin.commands.legacy import results as legacy
from xladdin.commands.structure.description import findings_in, form_in, is_described
from xladdin.commands.structure.detectors import about, detectors_in, label_of
from xladdin.commands.verdict.check_table import own_rows
from xladdin.commands.verdict.formula_edits import noted_edits
from xladdin.commands.verdict.joined_detectors import Companion, joined

_STATUSES = {"word_passed": "pass", "word_failed": "fail", "word_info": "info"}
_STATUS_PREFIX = "status_"
_OTHERS = "other_detectors"
_NOT_CHECKED = "данные не проверены: надстройка не установлена или устарела, или в расчёте есть ошибка"


@dataclass(frozen=True)
class CheckResult:
    """One check's result. `status` is pass, fail, missing or info; `words` is how the sheet says it.

    Only a metrological characteristic has a `bound`, as opposed to a step or a condition.
    """

    title: str
    value: Cell
    unit: str
    limit: Cell
    status: str
    words: str
    key: str = ""
    bound: Bound | None = None
    cell: str = field(default="", compare=False)

    @property
    def is_characteristic(self) -> bool:
        return self.bound is not None

    @property
    def margin(self) -> float | None:
        """How far inside its limit a characteristic is, in percent of the limit. Negative when outside."""
        if not (self.is_characteristic and isinstance(self.value, float) and isinstance(self.limit, float)):
            return None
        if self.status not in ("pass", "fail") or self.limit <= 0:
            return None
        return 100 * (self.value / self.limit - 1 if self.bound is Bound.LEAST else 1 - abs(self.value) / self.limit)

    def as_json(self) -> dict[str, object]:
        value, limit = (cell if isinstance(cell, float) else None for cell in (self.value, self.limit))
        return {"value": value, "unit": self.unit, "limit": limit, "status": self.status}

    @property
    def plain(self) -> "CheckResult":
        """The result as the papers print it: in «мкВ», where the files have «25 мкВ»."""
        multiple, unit = without_multiple(self.unit)
        value, limit = (x * multiple if isinstance(x, float) else x for x in (self.value, self.limit))
        return replace(self, value=value, limit=limit, unit=unit)

    @property
    def in_words(self) -> str:
        """The title, value and limit in Russian, for a document."""
        if self.plain.unit != self.unit:
            return self.plain.in_words

        def said(cell: Cell, is_exact: bool = False) -> str:
            is_exact = is_exact or not self.is_characteristic
            return figure_words(cell, self.limit, is_exact) if isinstance(cell, float) else str(cell or "")

        sign = f"{self.bound.value} " if self.bound and isinstance(self.limit, float) else ""
        norm = f"(норма {sign}{said(self.limit, True)})" if self.limit else ""
        return " ".join(filter(None, (f"{self.title}:", said(self.value), self.unit, norm)))


@dataclass(frozen=True)
class Doubt:
    """A rule that applies. `kind` is fault, doubt or remark; a doubt with a `reason` no longer blocks."""

    id: str
    kind: str
    blocking: bool
    text: str
    reason: str | None = None


@dataclass(frozen=True)
class Results:
    """The results of a workbook or of one detector.

    `verdict` is pass, fail or incomplete. `run_notes` say, by layer, why a run is dropped or marked. `name` is the
    detector's printed label.

    A whole workbook's results have the instrument's verdict, and the first detector's checks and doubts. If there are
    several detectors, `detectors` has the results of each.
    """

    verdict: str
    words: str
    checks: dict[str, CheckResult]
    run_notes: dict[int, str]
    faults: str
    remarks: str
    simulated: bool
    doubts: Sequence[Doubt] = ()
    name: str = ""
    detectors: Sequence["Results"] = ()
    joined: Sequence[Companion] = ()

    @property
    def each_detector(self) -> Sequence["Results"]:
        return self.detectors or [self]

    @property
    def every_check(self) -> dict[str, CheckResult]:
        """The checks of all detectors, by the workbook's keys such as `noise_det2`. Each title names its detector."""
        if not self.detectors:
            return self.checks
        cells = Counter(check.cell for one in self.detectors for check in one.checks.values())
        every = {_OTHERS: self.checks[_OTHERS]} if self.joined else {}
        for index, one in enumerate(self.detectors):
            for key, check in one.checks.items():
                if cells[check.cell] == 1:
                    every[key + Place(index=index).suffix] = replace(check, title=f"{one.name}: {check.title}")
                elif not index:
                    every[key] = check
        return every

    @property
    def reasons(self) -> str:
        """Why the instrument fails."""
        return "; ".join(check.in_words for check in self.every_check.values() if check.status == "fail")

    @property
    def closest_key(self) -> str:
        """The key of the characteristic with the least margin; empty if none is judged."""
        margins = {key: check.margin for key, check in self.every_check.items() if check.margin is not None}
        return min(margins, key=margins.__getitem__, default="")

    @property
    def closest(self) -> CheckResult | None:
        return self.every_check.get(self.closest_key)

    def as_json(self) -> dict[str, object]:
        """The results for `--json`. Of a detector that an older workbook has `joined`, only the verdict is known."""
        each = [
            {"name": one.name, **one._own_json()} for one in self.detectors or [self._without_joined()] if self.checks
        ]
        each += [{"name": one.name, "verdict": one.verdict, "checks": {}, "doubts": []} for one in self.joined]
        return self._own_json() | {"detectors": each}

    def _own_json(self) -> dict[str, object]:
        checks = {key: check.as_json() for key, check in self.checks.items()}
        return {"verdict": self.verdict, "checks": checks, "doubts": [asdict(one) for one in self.doubts]}

    def _without_joined(self) -> "Results":
        """The results of the workbook's own detector, without the failure of a joined one.

        No cell holds that verdict.
        """
        statuses = {one.status for key, one in self.checks.items() if key != _OTHERS}
        if self.verdict != "fail" or "fail" in statuses:
            return self
        return replace(self, verdict="incomplete" if "missing" in statuses else "pass")


def _remaining_items(book: Book) -> list[tuple[str, str]]:
    """The words of each item that remains, and the name of its cell."""
    if not is_described(book):
        return legacy.remaining(book)
    if (detectors := detectors_in(book))[1:]:
        items_left = ((one, *item) for one in detectors for item in _remaining_items(one))
        return [(words if form_in(one).is_shared(name) else about(one, words), name) for one, words, name in items_left]
    if not (items := findings_in(book)):
        return [(one.text, "") for one in _doubts(book)]
    return [
        (text, items.get(key.replace("todo", "cell"), "")) for key, text in items.items() if key.startswith("todo.")
    ]


def remaining(book: Book) -> list[str]:
    """What Ввод lists as still to be done."""
    return [words for words, _name in _remaining_items(book)]


def first_lacking(book: Book) -> Area | None:
    """The topmost input that the list of what remains asks for."""
    found = [area.corner for _words, name in _remaining_items(book) if name and (area := book.locate(name))]
    return min((area for area in found if area.sheet == found[0].sheet), default=None)


def reduced_scope(book: Book) -> str:
    """The scope of a reduced verification, as typed; empty for a verification in full."""
    scope = text_of(book, "scope")
    is_whole = re.fullmatch(r"(в )?полн\w+( объ[её]м\w*)?( мп| методики( поверки)?)?\.?", scope.casefold())
    return "" if is_whole or scope.casefold() in BLANKS else scope


def detectors_of(book: Book) -> str:
    """The detectors' labels as one text: the workbook's own, then those that were joined to it."""
    own = map(label_of, detectors_in(book))
    return ", ".join(filter(None, (*own, *(one.name for one in joined(read_record(book))))))


@dataclass(frozen=True)
class Identity:
    """Whose verification it is, and when."""

    instrument: str = ""
    serial: str = ""
    owner: str = ""
    detector: str = ""
    verified_on: date | None = None
    valid_until: date | None = None

    @classmethod
    def of(cls, book: Book) -> "Identity":
        instrument, serial, owner = (text_of(book, name) for name in ("instrument", "serial", "owner"))
        return cls(
            instrument, serial, owner, detectors_of(book), date_of(book, "verified_on"), date_of(book, "valid_until")
        )


def _findings(book: Book) -> Iterator[tuple[str, RuleKind, str, str]]:
    """Each finding's id, kind, text and reason. If the rules could not run, the noted edits may say why."""
    if not (items := findings_in(book)):
        found = findings_of((verdict_typed, lost), Evidence(Record(), edits=noted_edits(book)))
        yield from [(one.id, one.kind, one.text, "") for one in found] or [
            ("old_add_in", RuleKind.FAULT, _NOT_CHECKED, "")
        ]
    for key, kind, *answered in (one.split(":") for one in items.get("rules", "").split()):
        yield key, RuleKind(kind), items.get(f"text.{key}", ""), text_of(book, REASON_PREFIX + key) if answered else ""


def _doubts(book: Book) -> list[Doubt]:
    return [
        Doubt(key, kind.value, kind is not RuleKind.REMARK and not reason, text, reason or None)
        for key, kind, text, reason in (_findings if is_described(book) else legacy.findings)(book)
    ]


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else ""


def _checks(book: Book) -> dict[str, CheckResult]:
    """The checks in the order of their rows. A lab's row with no name `status_<key>` gets the key `own_<number>`."""
    bounds = {one.key: one.bound for one in form_in(book).characteristics} if is_described(book) else legacy.BOUNDS
    statuses = {(text_of(book, name) or STATUS_WORDS[name]).casefold(): code for name, code in _STATUSES.items()}
    found: list[tuple[Area, str, list[Cell]]] = []
    for name in (name for name in map(str.casefold, book.names()) if name.startswith(_STATUS_PREFIX)):
        key = name.removeprefix(_STATUS_PREFIX)
        found.append(
            (book.locate(name) or Area("", 0, 0), key, [value_of(book, f"{part}_{key}") for part in CHECK_COLUMNS])
        )
    for number, row in enumerate(own_rows(book), 1):
        title, unit, norm, value, words = (book.read(row[part])[0][0] for part in CHECK_COLUMNS)
        is_lacking = norm not in (None, "") and value in (None, "") and statuses.get(_text(words).casefold()) != "info"
        key = next((key for area, key, _cells in found if area == row["status"]), f"{OWN_PREFIX}{number}")
        found.append(
            (row["status"], key, [title, unit, norm, value, text_of(book, "word_no_data") if is_lacking else words])
        )
    protocol = table.sheet if (table := book.locate(CHECK_COLUMNS["status"])) else ""
    found.sort(key=lambda one: (one[0].sheet != protocol, one[0].sheet, one[0].row))
    return {
        key: CheckResult(
            _text(title) or key,
            value,
            _text(unit),
            norm,
            statuses.get(_text(words).casefold(), "missing"),
            _text(words),
            key,
            bounds.get(key),
            str(area),
        )
        for area, key, (title, unit, norm, value, words) in found
    }


def read_results(book: Book) -> Results:
    """The results of a whole workbook, or of one detector. A workbook with no verdict is incomplete, with no checks."""
    first, *others = detectors = detectors_in(book)
    if not others:
        return _results(book)
    each = list(map(_results, detectors))
    verdict, verdicts = text_of(book, "issued_code"), {one.verdict for one in each}
    verdicts |= {one.verdict for one in each[0].joined}
    is_borne_out = verdicts == {"pass"} if verdict == "pass" else verdict == "fail" and "fail" in verdicts
    if any(edit.kind in (EditKind.VERDICT, EditKind.LOST) for edit in noted_edits(book)) or not is_borne_out:
        verdict = "incomplete"
    return replace(
        each[0],
        verdict=verdict,
        words=text_of(book, "word_incomplete" if verdict == "incomplete" else "verdict"),
        checks=_checks(first),
        run_notes={number: note for one in each for number, note in one.run_notes.items()},
        faults="; ".join(f"{one.name}: {one.faults}" for one in each if one.faults),
        remarks="; ".join(f"{one.name}: {one.remarks}" for one in each if one.remarks),
        detectors=each,
    )


def _results(book: Book) -> Results:
    checks, doubts = _checks(book), _doubts(book)
    notes = {
        int(layer): note
        for role in (form_in(book).series if is_described(book) else (Role.SERIES, Role.REPEAT))
        for layer, note in zip(values_of(book, role.layers_name), values_of(book, f"{role.key}_notes"), strict=False)
        if isinstance(layer, float) and isinstance(note, str) and note
    }
    names = "issued_code" if book.locate("issued_code") else "verdict_code", "verdict"
    if is_one_of_several(book):
        names, checks = ("detector_code", "detector_verdict"), {x: checks[x] for x in checks if x != _OTHERS}
    code, words = (_text(value_of(book, name)) for name in names)
    verdict = code if code in ("pass", "fail") else "incomplete"
    if is_described(book) and not _agrees_with_statuses(book, verdict, checks, doubts):
        verdict, words = "incomplete", text_of(book, "word_incomplete")
    faults, remarks = (_text(value_of(book, name)) for name in ("data_faults", "remarks"))
    companions = joined(read_record(book)) if book.locate(f"status_{_OTHERS}") and not place_of(book).index else []
    is_simulated = value_of(book, "simulated") == 1
    return Results(
        verdict, words, checks, notes, faults, remarks, is_simulated, doubts, label_of(book), joined=companions
    )


def _agrees_with_statuses(book: Book, verdict: str, checks: dict[str, CheckResult], doubts: Sequence[Doubt]) -> bool:
    """Whether the verdict agrees with the statuses.

    With our formulas it always does, but a lab may have changed them.
    """
    statuses = {one.status for one in checks.values()}
    if any(edit.kind in (EditKind.VERDICT, EditKind.LOST) for edit in noted_edits(book)):
        return False
    if verdict == "pass":
        return statuses <= {"pass", "info"} and not any(one.blocking for one in doubts)
    return verdict != "fail" or "fail" in statuses
