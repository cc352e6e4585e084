"""The buttons that start a workbook, and the lab's details that it starts with."""

import re
from datetime import date
from pathlib import Path

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from workbooks.procedures import find_procedure, form_of
from xladdin.book import Book, date_of, text_of
from xladdin.book.saving import named_after
from xladdin.buttons import places
from xladdin.buttons.desk import Bench, CancelledError
from xladdin.buttons.detectors import chosen_detectors
from xladdin.buttons.procedures import chosen_procedure, ticked_operations
from xladdin.buttons.reopening import point_at_what_remains
from xladdin.commands.filling import Filling, fill, fill_or_undo
from xladdin.commands.lab import (
    change_profile,
    own_profile,
    profile_keys,
    read_profile,
    unlike_the_profile,
    with_profile,
)
from xladdin.commands.procedure_sheet import empty_the_unnamed, entry_cell, is_procedure_edited
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.papers.renewing import renewed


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
    settings = with_profile(blank, read_profile(), {"detector": detectors[0]})
    path = bench.target(_("Save the new workbook"), Path(f"Поверка {date.today():%Y-%m-%d}.xlsx"))
    _open_new(bench, blank, path, fill(blank, Filling(settings=settings)))


def new_from_model(bench: Bench) -> None:
    """The new workbook is put beside its model, under a free name with today's date."""
    model = bench.files(_("Last year's workbook, or your own blank"), False, places.BOOKS)[0]
    bench.progress(_("Preparing the workbook…"), 0.2)
    book, warnings = renewed(FileBook.open(model), model.name, read_profile(), {})
    stem = re.sub(r"[ _-]*(20\d\d-\d\d-\d\d( \(\d+\))?)$", "", model.stem)
    ending = f" {date.today():%Y-%m-%d}{book.suffix.replace('xlt', 'xls')}"
    path = bench.free(named_after(model.with_stem(stem), ending) if stem else model.with_name(ending.strip()))
    _open_new(bench, book, path, warnings)


def _in_book(book: Book) -> dict[str, str]:
    days = {key: date_of(book, key) for key in profile_keys() if key.endswith("_until")}
    return {
        key: f"{day:%d.%m.%Y}" if (day := days.get(key)) else text_of(book, key)
        for key in profile_keys()
        if book.locate(key)
    }


def edit_lab(bench: Bench) -> None:
    """Each change is saved at once."""
    procedure = find_procedure("stb-1287")
    entries, template, chosen = form_of(procedure).inputs, blank_book(procedure), 0
    actions = [_("Done"), _("Take all from the open workbook"), _("Put all into the open workbook")]
    while True:
        profile = read_profile()
        labels = [f"{entries[key].label}: {profile.get(key, '—')}" for key in profile_keys()]
        chosen = bench.choose(_("The lab's details. Choose a line to change it."), actions + labels, chosen)
        if chosen == 0:
            return
        if chosen == 2:
            book = bench.book()
            bench.done(
                _("The lab's details are entered."),
                *fill_or_undo(book, Filling(settings=with_profile(book, profile, {}, True))),
                *unlike_the_profile(book, profile, renewed=True),
            )
            return
        try:
            if chosen == 1:
                settings = _in_book(bench.book())
            else:
                entry = entries[profile_keys()[chosen - len(actions)]]
                options = [str(one) for one in entry.choices]
                prompt = f"{entry.label}:"
                settings = {
                    entry.key: options[bench.choose(prompt, options)]
                    if options
                    else bench.ask(prompt, profile.get(entry.key, ""))
                }
            change_profile(own_profile(), settings, template)
        except CancelledError:
            continue
        except ArgumentError as error:
            bench.desk.tell(str(error), True)
