"""The buttons for a lab's own forms: putting a field on one, bringing one in, and choosing each paper's sheets."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import N_, _
from workbooks.form.fields import Field
from xladdin.book.saving import write_atomically
from xladdin.buttons import recent_folders
from xladdin.buttons.desk import Bench, CancelledError, LiveBook
from xladdin.buttons.reopening import named_copy, reopen
from xladdin.commands.filling import Filling, fill
from xladdin.commands.listings.rows_and_sheets import arrange
from xladdin.commands.structure.undoing import undone_on_failure
from xladdin.file import FileBook
from xladdin.file.templates import EXAMPLE
from xladdin.papers import composition
from xladdin.papers.composition import TITLES
from xladdin.papers.fields import area_for, fields_of, insert_field, is_taken, value_words
from xladdin.papers.own_forms import bring_forms, own_sheets
from xladdin.papers.rebuilding import Rebuilt

_INSTEAD = {
    "protocol": N_("The protocol, instead of ours"),
    "certificate": N_("The certificate, instead of ours"),
    "notice": N_("The notice, instead of ours"),
}
_last_line = [1]
"""The line that was last chosen in the list of fields, where the list opens next time."""


def _chosen_field(bench: Bench, book: LiveBook) -> Field:
    lines: list[tuple[str, Field | None]] = []
    for kind, fields in groupby(fields_of(book), lambda one: one.kind):
        lines.append((f"—— {kind.value.upper()} ——", None))
        lines += [(" = ".join(filter(None, (one.title, value_words(book, one)))), one) for one in fields]
    prompt, field = _("Choose what to put at the cursor. Typing the first letters finds a line."), None
    while field is None:
        _last_line[0] = bench.choose(prompt, [text for text, _field in lines], min(_last_line[0], len(lines) - 1))
        field = lines[_last_line[0]][1]
    return field


def put_field(bench: Bench) -> None:
    if (cell := (book := bench.book()).active_cell()) is None:
        raise WorkbookError(_("Select the cell where the field is to go."))
    field = _chosen_field(bench, book)
    if is_taken(book, area := area_for(field, cell.corner)):
        bench.agree(
            _("The field needs the cells {area}, which are not empty. Replace what is there?").format(
                area=area.address()
            )
        )
    insert_field(book, field, cell.corner)
    book.recalculate()
    arrange(book)
    bench.done(_("«{title}» is in {cell}.").format(title=field.title, cell=cell.address()))


def bring_form(bench: Bench) -> None:
    papers = composition.choosable_papers(book := bench.book())
    source = FileBook.open(bench.files(_("The workbook with your form"), False, recent_folders.BOOKS)[0])
    copy, roles = named_copy(bench, book), dict[str, str]()
    options = [*(_(_INSTEAD[paper]) for paper in papers), _("Leave the papers' sheets as they are")]
    for title in own_sheets(source):
        if title in own_sheets(copy):
            bench.agree(_("The workbook has a sheet «{title}» already. Replace it?").format(title=title))
        prompt = _("What is the sheet «{title}» to be?").format(title=title)
        if title in source.shown_sheets() and (choice := bench.choose(prompt, options)) < len(papers):
            roles[title] = papers[choice]
    titles = bring_forms(source, copy, warnings := list[str]())
    for paper in papers:
        own = [titles[title] for title, role in roles.items() if role == paper]
        if not set(own) <= set(composition.chosen_sheets(copy).get(paper, ())):
            composition.choose_sheets(copy, paper, own)
    warnings += fill(copy, Filling())
    reopen(bench, book, Rebuilt(copy, [], [], warnings), _("Your form is in the workbook."))


def compose_papers(bench: Bench) -> None:
    """Let the user choose the sheets of each paper. Each change is applied at once."""
    papers = composition.choosable_papers(book := bench.book())
    copy, line = bench.copy_of(book), 1
    while True:
        lines = [f"{TITLES[paper]}: {', '.join(composition.sheets_of(copy, paper))}" for paper in papers]
        if not (
            line := bench.choose(_("The sheets of each paper. Choose a line to change it."), [_("Done"), *lines], line)
        ):
            return
        with suppress(CancelledError):
            titles = _chosen_sheets(bench, copy, paper := papers[line - 1])
            with undone_on_failure(book) as undoing:
                composition.choose_sheets(undoing, paper, titles)
            composition.choose_sheets(copy, paper, titles)
            line = 0


def _chosen_sheets(bench: Bench, book: FileBook, paper: str) -> list[str]:
    present = composition.sheets_of(book, paper)
    offered = list(dict.fromkeys((*present, *composition.sheets_on_offer(book, paper))))
    prompt = _("Tick the sheets of «{paper}». If you tick none, the standard form is used.").format(paper=TITLES[paper])
    return _ask_order(bench, [offered[place] for place in bench.tick(prompt, offered, range(len(present)))])


def _ask_order(bench: Bench, titles: Sequence[str]) -> list[str]:
    order, prompt = list(titles), _("They are printed in this order. Choose a sheet to put it first.")
    while order[1:] and (line := bench.choose(prompt, [_("Done"), *(f"{n}. {x}" for n, x in enumerate(order, 1))])):
        order.insert(0, order.pop(line - 1))
    return order


def open_example(bench: Bench) -> None:
    path = bench.target(_("Save the new workbook"), Path("Свой расчёт.xlsx"))
    write_atomically(path, EXAMPLE.read_bytes())
    bench.desk.open_book(path).recalculate()
    bench.done(_("Saved: {path}").format(path=path) + ". " + _("Now press «Загрузить папку»."))
