"""The buttons for the lab's own details and its list of means of verification (standards and instruments)."""

from collections.abc import Mapping

from pyfuncs.errors import ArgumentError, WorkbookError
from pyfuncs.i18n import _
from workbooks.procedures import find_procedure, form_of
from xladdin.book import Book, text_of
from xladdin.buttons.desk import Bench, CancelledError
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.laboratory.means import as_settings, means_in, means_of
from xladdin.commands.laboratory.profile import (
    LEDGER_KEY,
    change_profile,
    detail_keys,
    made_means_table,
    own_profile,
    read_profile,
    unlike_the_profile,
    with_profile,
)
from xladdin.file.templates import blank_book


def open_means_table(bench: Bench) -> None:
    book = bench.desk.active_book()
    bench.desk.open_book(made_means_table(own_profile(), means_in(book) if book else []))
    bench.done(
        _(
            "Enter the lab's reference standards and instruments, one to a row, and save the table. Then pick from it "
            "with «Средства поверки»."
        )
    )


def ticked_means(bench: Bench, book: Book, profile: Mapping[str, str]) -> dict[str, str]:
    """Ask which means this verification uses, and return the inputs to set. Those in the workbook start ticked."""
    listed, own = means_of(profile), means_in(book)
    if not listed or book.locate("standard_1") is None:
        return {}
    offered = [*listed, *(one for one in own if not any(map(one.is_same, listed)))]
    ticked = [place for place, one in enumerate(offered) if any(map(one.is_same, own))]
    picked = bench.tick(
        _("Tick the reference standards and instruments that this verification uses."),
        [one.words for one in offered],
        ticked,
    )
    return as_settings(book, [offered[place] for place in picked])


def pick_means(bench: Bench) -> None:
    if (book := bench.book()).locate("standard_1") is None:
        raise WorkbookError(
            _("This workbook has no cells for the means of verification, since it issues no certificate.")
        )
    if not (settings := ticked_means(bench, book, read_profile())):
        raise WorkbookError(
            _("The lab's list of means is empty. Press «Список средств», fill in the table, and save it.")
        )
    warnings = fill_or_undo(book, Filling(settings=settings))
    bench.done(_("Means of verification: {means}.").format(means=text_of(book, "used_means") or "—"), *warnings)


def edit_lab(bench: Bench) -> None:
    """Let the user edit the lab's profile. Each change is saved at once."""
    procedure = find_procedure("stb-1287")
    entries, template, chosen = form_of(procedure).inputs, blank_book(procedure), 0
    labels = {key: entries[key].label for key in detail_keys()} | {
        LEDGER_KEY: _("A ledger of numbers for several PCs (its path)")
    }
    actions = [
        _("Done"),
        _("Take all from the open workbook"),
        _("Put all into the open workbook"),
        _("The list of means…"),
    ]
    while True:
        profile = read_profile()
        lines = [f"{label}: {profile.get(key, '—')}" for key, label in labels.items()]
        chosen = bench.choose(_("The lab's details. Choose a line to change it."), actions + lines, chosen)
        if chosen in (0, 2, 3):
            break
        try:
            if chosen == 1:
                book = bench.book()
                settings = {key: text_of(book, key) for key in detail_keys() if book.locate(key)}
            else:
                key = list(labels)[chosen - len(actions)]
                options = [str(one) for one in entries[key].choices] if key in entries else []
                hint = entries[key].hint if key in entries and not options else ""
                prompt = f"{labels[key]} ({hint}):" if hint else f"{labels[key]}:"
                settings = {
                    key: options[bench.choose(prompt, options)] if options else bench.ask(prompt, profile.get(key, ""))
                }
            change_profile(own_profile(), settings, template)
        except CancelledError:
            continue
        except ArgumentError as error:
            bench.desk.tell(str(error), True)
    if chosen == 2:
        book = bench.book()
        warnings = fill_or_undo(book, Filling(settings=with_profile(book, profile, {}, True)))
        bench.done(_("The lab's details are entered."), *warnings, *unlike_the_profile(book, profile, renewed=True))
    elif chosen == 3:
        open_means_table(bench)
