"""The buttons that start a workbook."""

import re
from datetime import date
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from xladdin.book.saving import named_after
from xladdin.buttons import recent_folders
from xladdin.buttons.desk import Bench
from xladdin.buttons.detectors import chosen_detectors
from xladdin.buttons.lab import ticked_means
from xladdin.buttons.procedures import chosen_procedure, ticked_operations
from xladdin.buttons.reopening import point_at_what_remains
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.profile import (
    read_profile,
    with_profile,
)
from xladdin.commands.listings.procedure_sheet import empty_the_unnamed, entry_cell, is_procedure_edited
from xladdin.file import FileBook
from xladdin.file.backups import is_same_file
from xladdin.file.templates import blank_book
from xladdin.papers.next_verification import renewed


def _open_new(bench: Bench, book: FileBook, path: Path, warnings: list[str]) -> None:
    book.save(path)
    bench.progress(_("Opening the workbook…"), 0.7)
    (opened := bench.desk.open_book(path)).recalculate()
    if is_procedure_edited(book) and (title := entry_cell(book, "procedure:title")):
        opened.show(title)
        advice = _("Fill in «Методика», and press «Применить методику».")
    else:
        point_at_what_remains(opened)
        advice = _("Now press «Загрузить папку».")
    bench.done(_("Saved: {path}").format(path=path) + f". {advice}", *warnings)


def new_verification(bench: Bench) -> None:
    listed = chosen_procedure(bench, may_be_new=True)
    procedure = listed or ticked_operations(bench)
    blank = blank_book(procedure, detectors := chosen_detectors(bench, procedure))
    if listed is None:
        empty_the_unnamed(blank)
    profile = read_profile()
    settings = with_profile(blank, profile, {"detector": detectors[0]}) | ticked_means(bench, blank, profile)
    path = bench.target(_("Save the new workbook"), Path(f"Поверка {date.today():%Y-%m-%d}.xlsx"))
    _open_new(bench, blank, path, fill(blank, Filling(settings=settings)))


def new_from_model(bench: Bench) -> None:
    """Start a workbook from last year's or from a lab's blank, proposing a name with today's date beside that file."""
    model = bench.files(_("Last year's workbook, or your own blank"), False, recent_folders.BOOKS)[0]
    bench.progress(_("Preparing the workbook…"), 0.2)
    book, warnings = renewed(FileBook.open(model), model.name, read_profile(), {})
    stem = re.sub(r"[ _-]*(20\d\d-\d\d-\d\d( \(\d+\))?)$", "", model.stem)
    ending = f" {date.today():%Y-%m-%d}{book.suffix.replace('xlt', 'xls')}"
    proposed = named_after(model.with_stem(stem), ending) if stem else model.with_name(ending.strip())
    if is_same_file(path := bench.target(_("Save the new workbook"), proposed.absolute()), model):
        raise WorkbookError(
            _(
                "{path} is one of this command's source files, so it cannot be overwritten. Choose another name for "
                "the result."
            ).format(path=path)
        )
    _open_new(bench, book, path, warnings)
