"""Which sheets and rows commands show, and which formulas they check for edits. The workbook stores this as JSON.

Everything is found by defined name. A condition is one of these texts:

    name        the cell holds something: not nothing, spaces or 0
    !name       it holds nothing
    name<>other it holds something else than the cell `other`
    name~word   its text has this word, between spaces

A list of conditions holds when any of them does. If a name covers several rows, only the row being shown or hidden
is tested; if that row is outside the name, all its cells are.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from functools import lru_cache

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import FUNCTIONS, Cell
from pyfuncs.i18n import _
from pyfuncs.typed import with_comma

Conditions = Sequence[str]
SHEET_PREFIX = "xlchrom_sheet_"
"""A name that starts so lies on the sheet with that key, whatever a lab calls the sheet."""
_CHUNK = 8000


class Watch(StrEnum):
    """How to treat a cell whose formula a lab has replaced."""

    MEASURED = "measured"
    """A measured value. A typed number is used and marked as typed. A formula that gives another value is a doubt."""
    DECISIVE = "decisive"
    """A limit, a status, or a step towards one. Here a typed constant is a doubt too."""
    VERDICT = "verdict"
    """A part of the verdict. A typed constant is a fault."""
    SHOWN = "shown"
    """A printed copy of another cell. It may be erased or deleted, but must not show another value."""


@dataclass(frozen=True)
class Watched:
    """A range that is checked for edits. `outlines` has each cell's `outline`, or an empty text for a constant."""

    kind: str
    outlines: Sequence[str]
    place: str


@dataclass(frozen=True)
class SheetRule:
    """When a sheet is shown and printed. None means always.

    The sheet appears once `shown_if` holds. With `hides_again`, it is hidden when that stops holding.
    """

    shown_if: Conditions | None = None
    printed_if: Conditions | None = None
    hides_again: bool = False


@dataclass
class Layout:
    """The rules for one workbook's sheets and rows, by defined name.

    Each of `rows` is shown while all its lists of conditions hold. `texts` are the cells whose rows grow with their
    text, each with its width in font sizes and its line height in points. `digest` is a hash of all `watched` cells as
    they were built.
    """

    sheets: dict[str, SheetRule] = field(default_factory=dict)
    rows: dict[str, Sequence[Conditions]] = field(default_factory=dict)
    texts: dict[str, tuple[float, float]] = field(default_factory=dict)
    watched: dict[str, Watched] = field(default_factory=dict)
    digest: str = ""

    def as_text(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def parse(cls, text: str) -> "Layout":
        """Raises ValueError, TypeError or LookupError."""
        data = json.loads(text)
        sheets = {key: SheetRule(**rule) for key, rule in data["sheets"].items()}
        watched = {name: Watched(**one) for name, one in data["watched"].items()}
        return cls(sheets, data["rows"], data["texts"], watched, data["digest"])


SheetEntries = Mapping[str, Sequence[str]]
"""What is typed on Методика: each row's texts, by the row's key."""


def sheet_entries(keys: Iterable[Cell], rows: Iterable[Sequence[Cell]]) -> dict[str, list[str]]:
    """The texts typed on Методика, by row key. Rows that a lab inserted have no key and are skipped."""

    def text(cell: Cell) -> str:
        return with_comma(cell) if isinstance(cell, float) else " ".join(str(cell or "").split())

    return {str(key): list(map(text, row)) for key, row in zip(keys, rows, strict=False) if key}


def entries_digest(entries: SheetEntries) -> str:
    """A hash of what is typed on Методика. Empty rows and columns do not change it."""
    filled = sorted((key, column, text) for key, texts in entries.items() for column, text in enumerate(texts) if text)
    return "d" + hashlib.sha256(repr(filled).encode(errors="replace")).hexdigest()[:16]


def unreadable_service_sheet() -> WorkbookError:
    message = _(
        "the workbook's hidden sheet «xlchrom» was changed, and xlchrom can no longer read it. Restore the "
        "workbook from a copy, or start a new one."
    )
    return WorkbookError(message)


def chunks(text: str) -> list[str]:
    """A long text for a column of cells. Each piece stands between bars, so that no program trims it."""
    return [f"|{text[start : start + _CHUNK]}|" for start in range(0, len(text), _CHUNK)]


def unchunked(cells: Iterable[Cell]) -> str:
    return "".join(str(cell)[1:-1] for cell in cells if cell)


_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")|(?P<number>(?<![\w$])\d+\.?\d*(?:E[+-]?\d+)?)"""
    r"""|(?P<word>(?:'(?:[^']|'')*'|[\w.$!:\[\]\#])+\(?)|(?P<sign>[-+*/^&<>=%)])""",
    re.IGNORECASE,
)
_ADDRESS = re.compile(r"(?:^|[!.:])\$?([A-Z]{1,3})\$?(\d+)(?=:|$)")


def _tokens(formula: str) -> Iterator[tuple[str, str]]:
    return (_plain_token(match.lastgroup or "", match[0]) for match in _TOKEN.finditer(formula.removeprefix("=")))


@lru_cache(maxsize=10_000)
def _plain_token(kind: str, token: str) -> tuple[str, str]:
    """A formula's token in the same form for every host: with no sheet name, dollar signs or link to the add-in."""
    if kind == "number":
        return kind, repr(float(token))
    if kind != "word":
        return kind, token
    if token.endswith("("):  # Calc has EDATE in an add-in of its own
        name = re.split(r"[.!:]", token[:-1].upper().replace(".ANALYSIS.GET", "."))[-1]
        return "ours" if name in FUNCTIONS else "function", name
    if addresses := _ADDRESS.findall(token):
        return "address", ":".join(column + row for column, row in addresses)
    return "name" if token.isascii() else "function", token.casefold()


@lru_cache(maxsize=50_000)
def plain_formula(formula: str, with_addresses: bool = True) -> str:
    """The formula in the same form for every host. With `with_addresses`, moving its cells changes the result."""
    return " ".join(token for kind, token in _tokens(formula) if with_addresses or kind != "address")


@lru_cache(maxsize=50_000)
def outline(formula: str) -> str:
    """A short hash of the formula's names, texts, operators and calls of our functions.

    It does not change when cells are moved, or with the spreadsheet's language.
    """
    tokens = [token for kind, token in _tokens(formula) if kind in ("name", "text", "sign", "ours")]
    return hashlib.sha256(repr(tokens).encode()).hexdigest()[:4] if formula else ""


def digest_of(cells: Iterable[tuple[str, Cell]]) -> str:
    """A hash of cells, each given as its formula and its value. The value counts only where there is no formula."""
    texts = (
        plain_formula(formula) if formula else f"{value:.12g}" if isinstance(value, int | float) else str(value or "")
        for formula, value in cells
    )
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:16]
