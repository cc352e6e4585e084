"""Telling, in formats 1 and 2, which cells are the template's and which of its formulas were typed over."""

import hashlib
import re
from functools import cache
from pathlib import Path

from pyfuncs.functions import Cell
from xladdin.book import Area, Book, value_of

_RESULTS_NAME = "xlchrom_results"
"""A hidden cell with the names of all cells that should hold a formula."""
_FORMULAS_NAME = "xlchrom_formulas"
"""A hidden table with a row for each block of formulas: a reference that follows the block, and how many it has."""
_DECISIVE = ("status_", "norm_", "verdict", "rule", "void_", "judged_", "issued_", "read_", "parsed_")
_GUARDS = ("noise_typed", "drift_typed", "trial_typed", "series_typed", "repeat_typed")
_GUARD = re.compile(r"IF (ISNUMBER \w+ \) 0\.0 IF )?IFERROR ")
"""How a guard starts, as `plain_formula` gives it."""


def typed_over(book: Book) -> list[str]:
    """The named results that were formulas in the template and are constants now."""
    places = ((name, book.locate(name)) for name in str(value_of(book, _RESULTS_NAME) or "").split())
    return [name for name, area in places if area and not book.formulas(area.corner)[0][0]]


def _blocks(book: Book) -> list[tuple[Area, Cell]]:
    table = book.locate(_FORMULAS_NAME)
    rows = zip(book.formulas(table), book.read(table), strict=True) if table else ()
    found = ((Area.parse(texts[0].removeprefix("=ROWS(").removesuffix(")")), values[1]) for texts, values in rows)
    return [(block, count) for block, count in found if block]


def overwritten_cells(book: Book, erased_too: bool) -> list[Area]:
    cells = {area.corner for name in typed_over(book) if (area := book.locate(name))}
    for block, count in _blocks(book):
        if isinstance(count, float) and sum(bool(one) for row in book.formulas(block) for one in row) < count:
            lost = [cell for cell in block.cells() if not book.formulas(cell)[0][0]]
            if constants := [cell for cell in lost if book.read(cell)[0][0] is not None]:
                cells.update(constants)
            elif erased_too:
                cells.add(block)
    return sorted(cells)


def is_guard_raised(book: Book, changed_too: bool) -> bool:
    names = (*_GUARDS, "edited_results", "rule_verdict_typed") if changed_too else _GUARDS
    return any(value_of(book, name) for name in names)


def is_verdict_typed(book: Book) -> bool:
    return any(name.startswith(_DECISIVE) for name in typed_over(book)) or bool(value_of(book, "rule_verdict_typed"))


def template_cells(book: Book) -> set[Area]:
    """The cells that hold the template's formulas, or what commands write."""
    blocks = [*(block for block, _count in _blocks(book)), book.locate("xlchrom_history_figures")]
    return {cell for block in blocks if block for cell in block.cells()}


@cache
def _digests() -> frozenset[str]:
    """The start of the SHA-256 of each constant, loose formula, defined name and sheet's title in their templates."""
    return frozenset(Path(__file__).with_name("wording.txt").read_text(encoding="ascii").split())


def digest(text: Cell) -> str:
    return hashlib.sha256(str(text).encode(errors="replace")).hexdigest()[:8]


def was_ours(text: Cell) -> bool:
    """Whether a text or a formula comes from a template of format 1 or 2, and so was not added by a lab."""
    return bool(_GUARD.match(str(text))) or digest(text) in _digests()
