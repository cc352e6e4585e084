"""What follows every command and every save: the journal notes the verifier's typing, and the sheets are arranged."""

from collections.abc import Collection

from pyfuncs.functions import Cell
from pyfuncs.layers import Record
from workbooks.vocabulary import PROGRAM, PROGRAM_NAME, UNAPPLIED_NAME
from xladdin.book import Area, Book, value_of
from xladdin.book.detectors import place_of, whole_name
from xladdin.book.record import read_record
from xladdin.commands.entries.decisions import bind_reasons, note_decisions
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.entries.peak_names import rename_to_cells
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.history import list_history
from xladdin.commands.listings.peak_table import has_edits, show_one_layer
from xladdin.commands.listings.rows_and_sheets import arrange
from xladdin.commands.structure.description import is_described
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.structure.storing import store_record
from xladdin.commands.verdict.formula_edits import note_edits


def bring_up_to_date(book: Book, given: Collection[str] = ()) -> None:
    """Journal the typing in a freshly calculated workbook, and arrange its sheets. `given` are the inputs just set."""
    detectors = detectors_in(book)
    if not is_first_format(book):
        _note_typing(book, given)
    changed = [list_history(detector) for detector in detectors]
    changed.append(_write_program_version(book))
    if any(changed):
        book.recalculate()
    arrange(book)
    for detector in detectors:
        show_one_layer(detector)


def _write_program_version(book: Book) -> bool:
    """Write this release's name, which the protocol prints. Returns whether the cell had another."""
    if (cell := book.locate(PROGRAM_NAME)) is None or not is_described(book) or value_of(book, PROGRAM_NAME) == PROGRAM:
        return False
    book.write(cell.corner, [[PROGRAM]])
    return True


def _note_typing(book: Book, given: Collection[str] = ()) -> None:
    """Tell the rules and the journal of changed formulas and of new reasons. The workbook is freshly calculated."""
    cells, is_stale = (is_described(book) and "; ".join(note_edits(book)[1])) or "—", False
    for detector in detectors_in(book):
        record, rules = read_record(detector), rules_of(detector)
        journal = record.journal
        noted = next((one.details.get("cells") for one in reversed(journal) if one.action == "formula"), "—")
        if is_described(book) and cells != noted and not place_of(detector).index:
            record.note("formula", cells=cells)
        is_stale |= bind_reasons(detector, rules, record, [key for key in rules if whole_name(detector, key) in given])
        if record.journal != journal:
            store_record(detector, record)
    if is_stale:
        book.recalculate()


def catch_up(book: Book) -> None:
    """Journal the verifier's typing as a command would. The workbook is recalculated only if the verdict may change."""
    if is_first_format(book):
        return
    changed = [_catch_up_detector(detector) for detector in detectors_in(book)]
    if any(changed):
        book.recalculate()
    bring_up_to_date(book)


def _catch_up_detector(book: Book) -> bool:
    record = read_record(book)
    journal = record.journal
    rename_to_cells(book, record, {})
    is_renamed = record.journal != journal
    note_decisions(book, rules_of(book), record, {})
    if record.journal != journal:
        store_record(book, record)
    for area, value in (cells := unapplied_flag(book, record)).items():
        book.write(area, [[value]])
    return bool(cells) or is_renamed


def unapplied_flag(book: Book, record: Record) -> dict[Area, Cell]:
    """The cell that tells the rules of unapplied edits on Пики, with its new value; empty if it is right."""
    area = book.locate(UNAPPLIED_NAME)
    flag = float(area is not None and has_edits(book, record))
    return {area.corner: flag} if area and value_of(book, UNAPPLIED_NAME) != flag else {}
