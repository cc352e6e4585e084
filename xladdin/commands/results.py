"""The verdict and the checks as the workbook's own formulas gave them. Nothing is judged here."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date

from pyfuncs.functions import Cell
from pyfuncs.typed import figure_words
from workbooks.procedures.liquid import SIGNAL_TO_NOISE
from workbooks.procedures.model import CHECKS
from workbooks.vocabulary import BLANKS, FAILED, INFO, PASSED, RESULTS_NAME, RuleKind
from xladdin.book import Area, Book, date_of, text_of, value_of, values_of

_STATUSES: dict[Cell, str] = {PASSED: "pass", FAILED: "fail", INFO: "info"}
_STATUS_PREFIX = "status_"


@dataclass(frozen=True)
class CheckResult:
    """`status` is pass, fail, missing or info; `words` is how the sheet says it."""

    title: str
    value: Cell
    unit: str
    limit: Cell
    status: str
    words: str
    key: str = ""

    @property
    def is_characteristic(self) -> bool:
        """A metrological characteristic, as opposed to a step or a condition."""
        return self.key.removeprefix("repeat_") in (*CHECKS, SIGNAL_TO_NOISE)

    @property
    def margin(self) -> float | None:
        """How far inside its limit a characteristic is, in percent of the limit. Negative when outside."""
        if not (self.is_characteristic and isinstance(self.value, float) and isinstance(self.limit, float)):
            return None
        if self.status not in ("pass", "fail") or self.limit <= 0:
            return None
        return 100 * (self.value / self.limit - 1 if self.key == SIGNAL_TO_NOISE else 1 - abs(self.value) / self.limit)

    def as_json(self) -> dict[str, object]:
        value, limit = (cell if isinstance(cell, float) else None for cell in (self.value, self.limit))
        return {"value": value, "unit": self.unit, "limit": limit, "status": self.status}

    @property
    def in_words(self) -> str:
        """In Russian, for a document."""

        def said(cell: Cell, is_exact: bool = False) -> str:
            is_exact = is_exact or not self.is_characteristic
            return figure_words(cell, self.limit, is_exact) if isinstance(cell, float) else str(cell or "")

        norm = f"(норма {said(self.limit, True)})" if self.limit else ""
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
    """`verdict` is pass, fail or incomplete. `run_notes` say, by layer, why a run is dropped or marked."""

    verdict: str
    words: str
    checks: dict[str, CheckResult]
    run_notes: dict[int, str]
    faults: str
    remarks: str
    simulated: bool
    doubts: Sequence[Doubt] = ()

    @property
    def reasons(self) -> str:
        """Why the instrument fails."""
        return "; ".join(check.in_words for check in self.checks.values() if check.status == "fail")

    @property
    def closest(self) -> CheckResult | None:
        """The characteristic with the least margin."""
        limited = [check for check in self.checks.values() if check.margin is not None]
        return min(limited, key=lambda check: check.margin or 0.0, default=None)

    def as_json(self) -> dict[str, object]:
        checks = {key: check.as_json() for key, check in self.checks.items()}
        return {"verdict": self.verdict, "checks": checks, "doubts": [asdict(one) for one in self.doubts]}


def _left(book: Book, column: str) -> list[str]:
    """Of the items that could remain, those that do: the running count goes up at each."""
    counts = values_of(book, "remaining_numbers")
    rows = zip([0.0, *counts], counts, values_of(book, f"remaining_{column}"), strict=False)
    return [str(cell) for before, count, cell in rows if count != before]


def remaining(book: Book) -> list[str]:
    """What Ввод lists as still to be done."""
    return [words.removesuffix(" →") for words in _left(book, "words")]


def first_lacking(book: Book) -> Area | None:
    """The topmost input that the list of what remains asks for."""
    areas = map(book.locate, _left(book, "targets"))
    found = [area.corner for area in areas if area]
    return min((area for area in found if area.sheet == found[0].sheet), default=None)


def typed_over(book: Book) -> list[str]:
    """The named results that were formulas in the template and are constants now."""
    places = ((name, book.locate(name)) for name in str(value_of(book, RESULTS_NAME) or "").split())
    return [name for name, area in places if area and not book.formulas(area.corner)[0][0]]


def reduced_scope(book: Book) -> str:
    """Empty for a verification in full."""
    scope = text_of(book, "scope")
    is_whole = re.fullmatch(r"(в )?полн\w+( объ[её]м\w*)?( мп| методики( поверки)?)?\.?", scope.casefold())
    return "" if is_whole or scope.casefold() in BLANKS else scope


def detectors_of(book: Book) -> str:
    """The workbook's own, then those that were joined to it."""
    return ", ".join(filter(None, (text_of(book, name) for name in ("detector", "value_other_detectors"))))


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


def _doubts(book: Book) -> list[Doubt]:
    """A workbook of format 1 has no rules, but a text of faults and one of remarks."""
    if book.locate("rules_ids") is None:
        texts = ((name, kind, text_of(book, name)) for name, kind in (("data_faults", "fault"), ("remarks", "remark")))
        return [Doubt(name, kind, kind == "fault", text) for name, kind, text in texts if text]
    kinds = {one.value: one.name.lower() for one in RuleKind}
    columns = (values_of(book, f"rules_{name}") for name in ("ids", "kinds", "apply", "texts", "reasons"))
    found = []
    for key, word, applies, text, typed in zip(*columns, strict=False):
        if key and applies != 0:
            kind = kinds.get(str(word), "fault")
            reason = (f"{typed:.15g}" if isinstance(typed, float) else str(typed or "")).strip() * (kind == "doubt")
            found.append(Doubt(str(key), kind, kind != "remark" and not reason, str(text), reason or None))
    return found


def read_results(book: Book) -> Results:
    """A workbook with no such cells is incomplete and has no checks."""

    def text(name: str) -> str:
        value = value_of(book, name)
        return value if isinstance(value, str) else ""

    names = [name.casefold() for name in book.names() if name.casefold().startswith(_STATUS_PREFIX)]
    places = {name: book.locate(name) for name in names}
    checks = {}
    for name in sorted(names, key=lambda name: (area.sheet, area.row) if (area := places[name]) else ("", 0)):
        key = name.removeprefix(_STATUS_PREFIX)
        status = _STATUSES.get(text(name), "missing")
        value, limit = value_of(book, f"value_{key}"), value_of(book, f"norm_{key}")
        checks[key] = CheckResult(
            text(f"title_{key}") or key, value, text(f"unit_{key}"), limit, status, text(name), key
        )
    notes = {
        int(layer): note
        for series in ("series", "repeat")
        for layer, note in zip(values_of(book, f"{series}_layers"), values_of(book, f"{series}_notes"), strict=False)
        if isinstance(layer, float) and isinstance(note, str) and note
    }
    code = text("issued_code" if book.locate("issued_code") else "verdict_code")
    verdict = code if code in ("pass", "fail") else "incomplete"
    simulated = value_of(book, "simulated") == 1
    return Results(
        verdict, text("verdict"), checks, notes, text("data_faults"), text("remarks"), simulated, _doubts(book)
    )
