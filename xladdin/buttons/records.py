"""The buttons that treat the workbook as a record: its journal, its check, and its layers as files."""

from pathlib import Path

from pyfuncs.i18n import N_, _
from workbooks.procedures import find_procedure
from xladdin.book.locks import locked
from xladdin.book.record import read_store
from xladdin.book.saving import named_after
from xladdin.buttons.desk import Bench
from xladdin.commands.listings.journal import list_journal
from xladdin.commands.signals.export import export_layers
from xladdin.commands.structure.undoing import undone_on_failure
from xladdin.file.backups import save_keeping
from xladdin.papers.audit import audit
from xladdin.papers.upgrading import OwnProcedureError, upgraded

_MOST_LINES = 15
_KINDS = {"cdf": N_("AIA/ANDI (.cdf)"), "csv": N_("A table (.csv)"), "png": N_("Pictures (.png)")}


def show_journal(bench: Bench) -> None:
    book = bench.book()
    with undone_on_failure(book) as undoing:
        area = list_journal(undoing, read_store(book))
    book.show(area.corner)


def check_book(bench: Bench) -> None:
    """Run `xlchrom check` on a copy of the workbook, which checks the spreadsheet's own arithmetic too."""
    findings, limits = audit(bench.copy_of(bench.book()))
    lines = "\n".join(one.line for one in findings[:_MOST_LINES])
    summary = _("Faults found: {count}.").format(count=len(findings)) if findings else _("No fault was found.")
    if findings:
        bench.desk.tell("\n\n".join((summary, lines, *limits[:_MOST_LINES])), True)
    else:
        bench.done(summary, *limits)


def upgrade(bench: Bench) -> None:
    book = bench.book()
    path = book.path() or Path("Поверка.xlsx")
    old = bench.copy_of(book)
    try:
        done = upgraded(old, path.name)
    except OwnProcedureError:
        done = upgraded(old, path.name, find_procedure(str(bench.files(_("The procedure's TOML file"), many=False)[0])))
    target = bench.target(_("Save the new workbook"), named_after(path, " (новый бланк).xlsx"))
    with locked(target):
        kept = save_keeping(done.book, target, False, [path])
    bench.desk.open_book(target).recalculate()
    bench.tell(*done.paragraphs, *kept.warnings)


def export(bench: Bench) -> None:
    record = read_store(bench.book())
    kind = list(_KINDS)[bench.choose(_("Choose the format."), [_(title) for title in _KINDS.values()])]
    folder = bench.folder(_("The folder to write to."))
    bench.done(
        _("Files written to {path}: {count}.").format(path=folder, count=len(export_layers(record, folder, kind)))
    )
