"""What commands do to a workbook's sheets, and which of its formulas they watch. The workbook carries this as JSON.

Everything is found by defined name. A condition is one of these texts:

    name        the cell holds something: not nothing, spaces or 0
    !name       it holds nothing
    name<>other it holds something else than the cell `other`
    name~word   its text has this word, between spaces

A list of conditions holds when any of them does. A name of several rows speaks of the row in question if it has that
row, and otherwise of all its cells.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from functools import lru_cache

from pyfuncs.functions import FUNCTIONS, Cell
from pyfuncs.typed import with_comma

Conditions = Sequence[str]
SHEET_PREFIX = "xlchrom_sheet_"
"""A name that starts so lies on the sheet with that key, whatever a lab calls the sheet."""
_CHUNK = 8000


class Watch(StrEnum):
    """What it means when a lab puts something else into a cell."""

    MEASURED = "measured"
    """A constant is used, and marked as typed. A formula that gives another value is a doubt."""
    DECISIVE = "decisive"
    """A limit, a status or what they rest on: a constant is a doubt too."""
    VERDICT = "verdict"
    """A constant is a fault."""
    SHOWN = "shown"
    """A copy for print. It may be erased or deleted, but must not say something else."""


@dataclass(frozen=True)
class Watched:
    """`outlines` are those of its cells' formulas, row by row; an empty one stands for a constant."""

    kind: str
    outlines: Sequence[str]
    place: str


@dataclass(frozen=True)
class SheetRule:
    """A sheet is shown once `shown_if` holds; one that `hides_again` is shown only while it does. None is always."""

    shown_if: Conditions | None = None
    printed_if: Conditions | None = None
    hides_again: bool = False


@dataclass
class Layout:
    """`rows` are shown while all their lists of conditions hold. `texts` give a growing column's width, in its
    font's sizes, and its line's height in points. `digest` is of all that is `watched`, as it was built.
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
    """A row that a lab has inserted has no key. A number may have been pasted where text is typed."""

    def text(cell: Cell) -> str:
        return with_comma(cell) if isinstance(cell, float) else " ".join(str(cell or "").split())

    return {str(key): list(map(text, row)) for key, row in zip(keys, rows, strict=False) if key}


def entries_digest(entries: SheetEntries) -> str:
    """Empty rows and columns make no difference."""
    filled = sorted((key, column, text) for key, texts in entries.items() for column, text in enumerate(texts) if text)
    return "d" + hashlib.sha256(repr(filled).encode(errors="replace")).hexdigest()[:16]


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
    """As every host would agree on it: without a sheet's name, dollars, or a link to the add-in."""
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


def plain_formula(formula: str, with_addresses: bool = True) -> str:
    """The same for one formula in any host; `with_addresses`, only as long as its cells are not moved."""
    return " ".join(token for kind, token in _tokens(formula) if with_addresses or kind != "address")


def outline(formula: str) -> str:
    """The same wherever its cells are moved and in any language: its names, texts, signs and calls of our functions."""
    tokens = [token for kind, token in _tokens(formula) if kind in ("name", "text", "sign", "ours")]
    return hashlib.sha256(repr(tokens).encode()).hexdigest()[:4] if formula else ""


def digest_of(cells: Iterable[tuple[str, Cell]]) -> str:
    """Of cells, each given as its formula and its value. The value counts only where there is no formula."""
    texts = (
        plain_formula(formula) if formula else f"{value:.12g}" if isinstance(value, int | float) else str(value or "")
        for formula, value in cells
    )
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:16]
