"""The button that says why a cell shows an error, or stays empty."""

from pyfuncs.functions import CellError
from pyfuncs.i18n import N_, _
from xladdin.book.record import read_record
from xladdin.buttons.desk import Bench, LiveBook
from xladdin.commands.verdict.results import read_results, remaining

_MOST_LINES = 12
_MEANINGS = {
    CellError.NAME: N_("The formula has a name that is not known. Check the spelling of its functions and names."),
    CellError.REF: N_("The formula refers to a cell that was deleted."),
    CellError.DIV: N_("The formula divides by zero or by an empty cell."),
}


def explain(bench: Bench) -> None:
    book = bench.book()
    state = bench.books[book.key()]
    state.is_explaining = True
    try:
        _explain(bench, book)
    finally:
        state.is_explaining = False


def _explain(bench: Bench, book: LiveBook) -> None:
    record, cell, reasons = read_record(book), book.active_cell(), bench.books[book.key()].reasons
    reasons.clear()
    if cell is None:
        bench.tell(_("No cell is selected. Click the cell that shows an error."), *_what_is_left(book))
        return
    if book.formulas(cell)[0][0] and (record.layers or not remaining(book)):
        book.recalculate_cell(cell)
    value = book.read(cell)[0][0]
    if reasons:
        bench.tell(f"{cell}:", *list(reasons)[:_MOST_LINES])
    elif isinstance(value, CellError) and value in _MEANINGS:
        bench.tell(f"{cell}:", _(_MEANINGS[value]))
    elif isinstance(value, CellError):
        book.recalculate()
        passed_on = _(
            "The error does not come from an xlchrom function in this cell. Look at the cells that it refers to."
        )
        others = _("In the whole workbook, xlchrom's functions report:") if reasons else ""
        bench.tell(f"{cell}:", passed_on, others, "\n".join(list(reasons)[:_MOST_LINES]))
    else:
        bench.tell(_("This cell has no error."), *_what_is_left(book))


def _what_is_left(book: LiveBook) -> list[str]:
    results = read_results(book)
    if not results.checks:
        return []
    if (items := remaining(book)) and results.verdict == "incomplete":
        return [_("Conclusion: {words}.").format(words=results.words), "\n".join(items[:_MOST_LINES])]
    left = [
        f"{one.title}: {one.words or '—'}" for one in results.every_check.values() if one.status in ("fail", "missing")
    ]
    return [_("Conclusion: {words}.").format(words=results.words), "\n".join(left), results.faults]
